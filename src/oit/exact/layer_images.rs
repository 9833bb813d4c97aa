//! One layer at each sample, in 32-bit floats, so that hundreds of faint fragments add up without loss.

use crate::draw::FragmentProgram;
use crate::error::Result;
use crate::gpu::{Binding, Capability, Image, ImageDesc, Load, OcclusionQuery, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::frame_info::FrameInfo;
use crate::shaders::layer::WHOLE_LAYER;
use crate::shaders::layer_image::{self, LIGHT_BEHIND, NO_PART};
use crate::shaders::{composite, entry, layer_resolve};
use crate::state::{BlendState, ColorMask};
use ash::vk::Format;

const FORMAT: Format = Format::R32G32B32A32_SFLOAT;

/// Confines a pass to the samples at which an image has a depth, and asks whether there are any.
#[derive(Clone, Copy)]
pub(super) struct DepthMask<'a> {
    pub depths: &'a Image,
    pub query: &'a OcclusionQuery,
}

/// The light that a layer adds, with its opacity in alpha. With coloured transmission, a second image has
/// the opacity of each channel.
pub(super) struct LayerImages {
    color: Image,
    blocked: Option<Image>,
}

impl LayerImages {
    pub fn new(context: &mut Context, names: [&'static str; 2]) -> Result<Self> {
        context.require(Capability::Float32Blend)?;
        let blocked = context
            .frame()
            .has_colored_transmission()
            .then(|| context.image(names[1], FORMAT))
            .transpose()?;
        Ok(Self { color: context.image(names[0], FORMAT)?, blocked })
    }

    /// The memory that they would take.
    pub fn bytes(frame: FrameInfo) -> u64 {
        ImageDesc { format: FORMAT, ..frame.target.depth.desc() }.bytes()
            * (1 + u64::from(frame.has_colored_transmission()))
    }

    /// The pass with these as its next attachments.
    pub fn attach<'a>(&'a self, pass: Pass<'a>, load: Load) -> Pass<'a> {
        self.blocked.iter().fold(pass.color(&self.color, load), |pass, blocked| pass.color(blocked, load))
    }

    /// The program with next outputs that composite each fragment over these.
    pub fn add_outputs(&self, program: FragmentProgram) -> FragmentProgram {
        let program = program.with_layer_output();
        if self.blocked.is_some() { program.with_output(BlendState::SCREEN) } else { program }
    }

    /// Adds `behind` under these.
    pub fn merge(
        &self,
        context: &mut Context,
        region: Rect,
        behind: &Self,
        mask: Option<DepthMask>,
    ) -> Result<()> {
        let Some((blocked, blocked_behind)) = self.blocked.as_ref().zip(behind.blocked.as_ref()) else {
            return blend_part(
                context,
                region,
                &self.color,
                [&behind.color; 2],
                (WHOLE_LAYER, BlendState::DST_OVER),
                mask,
            );
        };
        blend_part(
            context,
            region,
            &self.color,
            [&behind.color, blocked],
            (LIGHT_BEHIND, BlendState::PLUS),
            mask,
        )?;
        blend_part(context, region, blocked, [blocked_behind; 2], (WHOLE_LAYER, BlendState::SCREEN), None)
    }

    /// Changes nothing, and only answers the mask's query.
    pub fn query(&self, context: &mut Context, region: Rect, mask: DepthMask) -> Result<()> {
        blend_part(context, region, &self.color, [mask.depths; 2], (NO_PART, BlendState::DST), Some(mask))
    }

    pub fn composite(&self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        let blocked = self.blocked.as_ref().unwrap_or(&self.color);
        if !frame.can_resolve() {
            let pass = bind_sources(Pass::new("composite"), [&self.color, blocked], None);
            return context.composite(
                pass,
                region,
                &FragmentProgram::new(entry::LAYER_IMAGE.for_samples(frame.samples())),
            );
        }
        let pass = Pass::new("composite")
            .bind(layer_resolve::COLORS, Binding::fetched(&self.color))
            .bind(layer_resolve::BLOCKED, Binding::fetched(blocked))
            .bind(layer_resolve::FRAME, Binding::fetched(frame.target.color()));
        let program = FragmentProgram::new(&entry::LAYER_RESOLVE)
            .with_constant(layer_resolve::COUNT, frame.samples())
            .with_constant(layer_resolve::COLORED_TRANSMISSION, frame.has_colored_transmission());
        context.composite_and_resolve(pass, region, &program)?;
        context.keep_resolved(region);
        Ok(())
    }
}

/// The bindings of `layer_image.glsl`. Without a mask, any image fills the binding of the depths.
fn bind_sources<'a>(
    pass: Pass<'a>,
    [colors, blocked]: [&'a Image; 2],
    mask: Option<DepthMask<'a>>,
) -> Pass<'a> {
    let pass = pass
        .bind(layer_image::COLORS, Binding::fetched(colors))
        .bind(layer_image::BLOCKED, Binding::fetched(blocked))
        .bind(layer_image::DEPTHS, Binding::fetched(mask.map_or(colors, |mask| mask.depths)));
    mask.into_iter().fold(pass, |pass, mask| pass.occlusion_query(mask.query))
}

/// Blends one part of the layer in `sources` into `target`.
fn blend_part(
    context: &mut Context,
    region: Rect,
    target: &Image,
    sources: [&Image; 2],
    (part, blend): (u32, BlendState),
    mask: Option<DepthMask>,
) -> Result<()> {
    let (name, channels) =
        if part == NO_PART { ("look for layers", ColorMask::NONE) } else { ("merge layer", ColorMask::ALL) };
    let program = FragmentProgram::new(entry::LAYER_IMAGE.for_samples(context.frame().samples()))
        .with_constant(composite::PART, part)
        .with_constant(layer_image::MASKED, mask.is_some())
        .with_masked_output(blend, channels);
    context.fullscreen(
        bind_sources(Pass::new(name).color(target, Load::Keep), sources, mask),
        region,
        &program,
    )
}
