//! Passes: each names what it reads and writes, and gets its barriers and its label from that.

use super::access::Use;
use super::pipeline::{Formats, PUSH_CONSTANT_BYTES, STAGES, constants};
use super::{BindGroup, Binding, Encoder, Image, ImageDesc, Recorder, Rect, Shader};
use crate::error::Result;
use ash::vk;
use std::sync::Arc;

/// What a colour attachment holds when a pass begins.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Load {
    Keep,
    Clear([f32; 4]),
    /// Anything: the pass writes all of it.
    Discard,
}

impl Load {
    pub const ZERO: Self = Self::Clear([0.0; 4]);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthUse {
    /// Depth to 1 and stencil to 0, in one operation.
    Clear,
    Keep,
    /// As `Keep`, for a pass that writes neither.
    Test,
}

/// Where clip space lands in the attachments, and which way its axes run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Viewport {
    pub area: Rect,
    /// A negative height, so that clip space has y up.
    pub flipped: bool,
    /// Whether the picture is a mirror image, so that windings are the other way.
    pub mirrored: bool,
    /// Depth is 1 at the near plane. State is given as ever, and turned round here.
    pub reversed_depth: bool,
}

impl Viewport {
    pub fn of_size(size: [u32; 2]) -> Self {
        Self { area: Rect::of_size(size), flipped: false, mirrored: false, reversed_depth: false }
    }

    fn raw(self) -> vk::Viewport {
        let ([x, y], [width, height]) =
            (self.area.origin.map(|at| at as f32), self.area.size.map(|side| side as f32));
        let (y, height) = if self.flipped { (y + height, -height) } else { (y, height) };
        vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Pass<'a> {
    name: &'static str,
    viewport: Option<Viewport>,
    area: Option<Rect>,
    colors: Vec<(&'a Arc<Image>, Load)>,
    depth: Option<(&'a Arc<Image>, DepthUse)>,
    bindings: &'a [Binding<'a>],
    triangles: u64,
    uniform: &'a [u8],
    push_constants: &'a [u8],
}

impl<'a> Pass<'a> {
    pub fn new(name: &'static str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Default: the whole image. The pass is confined to it.
    pub fn viewport(self, viewport: Viewport) -> Self {
        Self { viewport: Some(viewport), ..self }
    }

    /// Confines the pass further, its clears included.
    pub fn within(self, area: Rect) -> Self {
        Self { area: Some(area), ..self }
    }

    pub fn color(mut self, image: &'a Arc<Image>, load: Load) -> Self {
        self.colors.push((image, load));
        self
    }

    pub fn depth(self, image: &'a Arc<Image>, usage: DepthUse) -> Self {
        Self { depth: Some((image, usage)), ..self }
    }

    /// About how many it draws, so that a software driver can be paced.
    pub fn triangles(self, triangles: u64) -> Self {
        Self { triangles, ..self }
    }

    /// Descriptor set 0.
    pub fn bind(self, bindings: &'a [Binding<'a>]) -> Self {
        Self { bindings, ..self }
    }

    /// Binding 0, before the others: for a pass that leaves the push constants to a user's shading.
    pub fn uniform(self, values: &'a impl bytemuck::Pod) -> Self {
        Self { uniform: bytemuck::bytes_of(values), ..self }
    }

    pub fn push(self, constants: &'a impl bytemuck::Pod) -> Self {
        Self { push_constants: bytemuck::bytes_of(constants), ..self }
    }

    fn formats(&self, samples: u32, viewport: Viewport) -> Formats {
        let Viewport { reversed_depth, mirrored, .. } = viewport;
        let mut formats = Formats {
            color_count: self.colors.len(),
            samples,
            reversed_depth,
            mirrored,
            ..Formats::default()
        };
        for (format, (image, _)) in formats.colors.iter_mut().zip(&self.colors) {
            *format = image.desc.format;
        }
        if let Some((image, _)) = self.depth {
            formats.depth = image.desc.format;
            formats.stencil = if image.desc.has_stencil() { formats.depth } else { vk::Format::UNDEFINED };
        }
        formats
    }
}

fn attachment(
    image: &Image,
    usage: Use,
    clear: Option<vk::ClearValue>,
) -> vk::RenderingAttachmentInfo<'static> {
    vk::RenderingAttachmentInfo::default()
        .image_view(image.view)
        .image_layout(usage.layout)
        .load_op(if clear.is_some() { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD })
        .store_op(vk::AttachmentStoreOp::STORE)
        .clear_value(clear.unwrap_or_default())
}

impl Recorder {
    /// Declares the pass's bindings, pushes its constants, and returns its set 0.
    fn prepare(&mut self, pass: &Pass, stage: vk::PipelineStageFlags2) -> Result<BindGroup> {
        for binding in pass.bindings {
            match *binding {
                // Submission makes the CPU's writes visible.
                Binding::Uniform(_) | Binding::Table(_) => {}
                Binding::Read(buffer) | Binding::Texels(buffer) => {
                    self.use_buffer(buffer, Use::shader_read(stage))
                }
                Binding::ReadWrite(buffer) => self.use_buffer(buffer, Use::shader_write(stage)),
                Binding::Sampled(image, _) => self.use_image(image, Use::shader_read(stage), false),
            }
        }
        // A block's size is rounded up to whole vectors.
        let padding = &[0; 16][..pass.uniform.len().wrapping_neg() % 16];
        let uniform = (!pass.uniform.is_empty())
            .then(|| self.write(&[pass.uniform, padding]).map(Binding::Uniform))
            .transpose()?;
        let group = self.bind_group(&[uniform.as_slice(), pass.bindings].concat())?;
        if !pass.push_constants.is_empty() {
            assert!(pass.push_constants.len() <= PUSH_CONSTANT_BYTES as usize);
            let layout = self.pipelines.layout(&[group.layout])?;
            // SAFETY: every layout has this range.
            unsafe { self.raw().cmd_push_constants(self.commands, layout, STAGES, 0, pass.push_constants) };
        }
        Ok(group)
    }

    /// A render pass, whose draws `record` gives. Its attachments must all have one size.
    pub fn render(&mut self, pass: &Pass, record: impl FnOnce(&mut Encoder) -> Result<()>) -> Result<()> {
        let mut images = pass.colors.iter().map(|color| color.0).chain(pass.depth.map(|depth| depth.0));
        let ImageDesc { size, samples, .. } = images.next().expect("a render pass has an attachment").desc;
        assert!(images.all(|image| (image.desc.size, image.desc.samples) == (size, samples)));
        let (whole, viewport) = (Rect::of_size(size), pass.viewport.unwrap_or(Viewport::of_size(size)));
        let (area, formats) = (pass.area.unwrap_or(viewport.area), pass.formats(samples, viewport));
        let group = self.prepare(pass, vk::PipelineStageFlags2::FRAGMENT_SHADER)?;

        let pacer = self.pacer(pass.triangles)?;

        let mut colors = Vec::new();
        for &(image, load) in &pass.colors {
            let clear = match load {
                Load::Keep | Load::Discard => None,
                Load::Clear(float32) => Some(vk::ClearValue { color: vk::ClearColorValue { float32 } }),
            };
            self.use_image(image, Use::COLOR_ATTACHMENT, !matches!(load, Load::Keep) && area == whole);
            let info = attachment(image, Use::COLOR_ATTACHMENT, clear);
            colors.push(if matches!(load, Load::Discard) {
                info.load_op(vk::AttachmentLoadOp::DONT_CARE)
            } else {
                info
            });
        }
        let depth = pass.depth.map(|(image, usage)| {
            let depth = if viewport.reversed_depth { 0.0 } else { 1.0 };
            let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } };
            self.use_image(image, Use::DEPTH_ATTACHMENT, usage == DepthUse::Clear && area == whole);
            let info = attachment(image, Use::DEPTH_ATTACHMENT, (usage == DepthUse::Clear).then_some(far));
            if usage == DepthUse::Test { info.store_op(vk::AttachmentStoreOp::NONE) } else { info }
        });
        let mut info =
            vk::RenderingInfo::default().render_area(area.into()).layer_count(1).color_attachments(&colors);
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth);
            if formats.stencil != vk::Format::UNDEFINED {
                info = info.stencil_attachment(depth);
            }
        }

        self.labelled(pass.name, |this| {
            // SAFETY: the attachments are held, in the layouts just declared, and contain the area.
            unsafe {
                this.raw().cmd_begin_rendering(this.commands, &info);
                this.raw().cmd_set_viewport(this.commands, 0, &[viewport.raw()]);
                this.raw().cmd_set_scissor(this.commands, 0, &[area.into()]);
            }
            let recorded = record(&mut Encoder::new(this, formats, area, group, pacer));
            // SAFETY: this ends the pass begun above.
            unsafe { this.raw().cmd_end_rendering(this.commands) };
            recorded
        })?
    }

    /// Copies the first sample of each pixel's depth and stencil.
    pub fn resolve_depth(&mut self, source: &Arc<Image>, target: &Arc<Image>) -> Result<()> {
        self.use_image(source, Use::DEPTH_RESOLVE, false);
        self.use_image(target, Use::DEPTH_RESOLVE, true);
        let both = attachment(source, Use::DEPTH_RESOLVE, None)
            .resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO)
            .resolve_image_view(target.view)
            .resolve_image_layout(Use::DEPTH_RESOLVE.layout);
        let area = Rect::of_size(source.desc.size).into();
        let info = vk::RenderingInfo::default()
            .render_area(area)
            .layer_count(1)
            .depth_attachment(&both)
            .stencil_attachment(&both);
        // SAFETY: both images are held and have one size and format. Every device has this mode.
        self.labelled("resolve depth", |this| unsafe {
            this.raw().cmd_begin_rendering(this.commands, &info);
            this.raw().cmd_end_rendering(this.commands);
        })
    }

    /// A compute pass of `groups` workgroups. `leading` are the first specialization constants.
    pub fn dispatch(&mut self, pass: &Pass, shader: Shader, leading: &[u32], groups: [u32; 2]) -> Result<()> {
        let group = self.prepare(pass, vk::PipelineStageFlags2::COMPUTE_SHADER)?;
        let layout = self.pipelines.layout(&[group.layout])?;
        let pipeline = self.pipelines.compute(shader, constants(leading), layout)?;
        let compute = vk::PipelineBindPoint::COMPUTE;
        // SAFETY: the pipeline's layout was made from this group, whose resources are held.
        self.labelled(pass.name, |this| unsafe {
            this.raw().cmd_bind_pipeline(this.commands, compute, pipeline);
            this.raw().cmd_bind_descriptor_sets(
                this.commands,
                compute,
                layout,
                0,
                &[group.set],
                group.uniform_offset.as_slice(),
            );
            this.raw().cmd_dispatch(this.commands, groups[0], groups[1], 1);
        })
    }
}
