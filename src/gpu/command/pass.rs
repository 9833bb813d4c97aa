//! The description of a pass: what it reads and writes.

use super::binding::Binding;
use super::query::OcclusionQuery;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::device::Device;
use crate::gpu::pipeline::PassFormats;
use crate::gpu::rect::Rect;
use crate::gpu::resource::{Buffer, Image, ImageDesc};
use ash::vk::{self, ImageUsageFlags};

/// What a colour attachment holds when a [`Pass`] begins. It is always stored afterwards.
///
/// ```
#[doc = gpu_example!()]
/// let pixels = queue.run(|recorder| {
///     for load in [Load::Clear([0.2; 4]), Load::Keep] {
///         recorder.render(&Pass::new("load").color(&image, load), |_| Ok(()))?;
///     }
///     recorder.download_image(&image)
/// })?;
/// assert_eq!(pixels.bytes()?, [51; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Load {
    /// What it held before.
    Keep,
    /// This colour.
    Clear([f32; 4]),
    /// Anything, for a pass that writes all of it.
    DontCare,
}

impl Load {
    /// Transparent black.
    pub const ZERO: Self = Self::Clear([0.0; 4]);
}

/// How a [`Pass`] uses its depth and stencil attachment.
///
/// ```
#[doc = gpu_example!()]
/// let depth = Image::new(&device, "depth", ImageDesc::new([4, 4], device.info().depth_format()))?;
/// queue.run(|recorder| {
///     let clear = DepthUse::Clear { depth: 1.0, stencil: 0 };
///     recorder.render(&Pass::new("clear").depth(&depth, clear), |_| Ok(()))?;
///     let test = Pass::new("test").depth(&depth, DepthUse::ReadOnly);
///     assert!(recorder.render(&test, |encoder| encoder.clear(&[], Some(0.5), None)).is_err());
///     Ok(())
/// })?;
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum DepthUse {
    /// What it held before.
    Keep,
    /// These values. Both are cleared in one operation, which is the fast way on a combined format.
    Clear {
        /// From 0 to 1.
        depth: f32,
        /// Ignored by a format without stencil.
        stencil: u8,
    },
    /// As `Keep`, for a pass that tests them and writes neither.
    ReadOnly,
}

/// Where clip space lands in the attachments, and which way its axes run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Viewport {
    pub rect: Rect,
    /// A negative height, so that clip space has y up.
    pub flipped: bool,
    /// Whether the picture is a mirror image, so that windings are the other way.
    pub mirrored: bool,
    /// Depth is 1 at the near plane. Callers give their state as if it were 0, and the pass converts it.
    pub reversed_depth: bool,
}

impl Viewport {
    pub fn new(rect: Rect) -> Self {
        Self { rect, flipped: false, mirrored: false, reversed_depth: false }
    }

    pub(super) fn raw(self) -> vk::Viewport {
        let [x, y] = self.rect.origin.map(|at| at as f32);
        let [width, height] = self.rect.size.map(|side| side as f32);
        let (y, height) = if self.flipped { (y + height, -height) } else { (y, height) };
        vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 }
    }
}

/// Where a pass finds the arguments of its dispatch, or of each of its draws.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Indirect<'a> {
    /// From `Recorder::argument_buffer`.
    pub buffer: &'a Buffer,
    pub offset: u64,
    /// From one draw's to the next one's. With 0, all draws are alike.
    pub stride: u64,
}

/// The attachments and bindings of one render or compute pass. Its barriers follow from them.
///
/// Clip space is Vulkan's: y runs down, and depth from 0 to 1.
///
/// ```
#[doc = gpu_example!()]
/// let pixels = queue.run(|recorder| {
///     recorder.render(&Pass::new("black").color(&image, Load::ZERO), |_| Ok(()))?;
///     let corner = Pass::new("white").color(&image, Load::Clear([1.0; 4])).scissor(Rect::of_size([1, 1]));
///     recorder.render(&corner, |_| Ok(()))?;
///     recorder.download_image(&image)
/// })?;
/// assert_eq!(pixels.bytes()?[..8], [255, 255, 255, 255, 0, 0, 0, 0]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Pass<'a> {
    pub(super) name: &'static str,
    pub(super) colors: Vec<(&'a Image, Load)>,
    pub(super) depth: Option<(&'a Image, DepthUse)>,
    /// Sorted by their numbers.
    pub(super) bindings: Vec<(u32, Binding<'a>)>,
    pub(super) push_constants: &'a [u8],
    pub(super) occlusion_query: Option<&'a OcclusionQuery>,
    pub(super) indirect: Option<Indirect<'a>>,
    pub(super) triangles: u64,
    pub(super) binds_for_fragments_only: bool,
    viewport: Option<Viewport>,
    scissor: Option<Rect>,
}

/// The formats and rectangles of a render pass, once they have been checked.
pub(super) struct PassLayout {
    pub formats: PassFormats,
    pub viewport: Viewport,
    pub render_area: Rect,
    pub covers_attachments: bool,
}

impl<'a> Pass<'a> {
    /// `name` is its label in profiles and capture tools.
    pub fn new(name: &'static str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Adds the next colour attachment. All attachments have one size and one number of samples.
    pub fn color(mut self, image: &'a Image, load: Load) -> Self {
        self.colors.push((image, load));
        self
    }

    /// Sets the depth and stencil attachment.
    pub fn depth(self, image: &'a Image, load: DepthUse) -> Self {
        Self { depth: Some((image, load)), ..self }
    }

    /// Sets binding `number`, from 0 to 15, of descriptor set 0.
    pub fn bind(mut self, number: u32, binding: Binding<'a>) -> Self {
        match self.bindings.binary_search_by_key(&number, |&(number, _)| number) {
            Ok(at) => self.bindings[at].1 = binding,
            Err(at) => self.bindings.insert(at, (number, binding)),
        }
        self
    }

    /// Sets the push constants: at most 128 bytes.
    pub fn push_constants(self, values: &'a impl bytemuck::NoUninit) -> Self {
        Self { push_constants: bytemuck::bytes_of(values), ..self }
    }

    /// Maps clip space to a part of the attachments, and confines the pass to it. Default: all.
    pub fn viewport(self, rect: Rect) -> Self {
        self.oriented_viewport(Viewport::new(rect))
    }

    /// Confines the pass, its clears included, to a part of the attachments. Default: the viewport.
    pub fn scissor(self, rect: Rect) -> Self {
        Self { scissor: Some(rect), ..self }
    }

    /// Has `query` tell whether the pass drew any sample.
    pub fn occlusion_query(self, query: &'a OcclusionQuery) -> Self {
        Self { occlusion_query: Some(query), ..self }
    }

    pub(crate) fn oriented_viewport(self, viewport: Viewport) -> Self {
        Self { viewport: Some(viewport), ..self }
    }

    /// Its draws or its dispatch then ignore the counts that they are given.
    pub(crate) fn indirect(self, indirect: Option<Indirect<'a>>) -> Self {
        Self { indirect, ..self }
    }

    pub(crate) fn is_indirect(&self) -> bool {
        self.indirect.is_some()
    }

    /// Has it keep what its colour attachments hold, and returns those that it was to clear.
    pub(crate) fn take_clears(&mut self) -> Vec<(&'a Image, [f32; 4])> {
        let take = |(image, load): &mut (&'a Image, Load)| match std::mem::replace(load, Load::Keep) {
            Load::Clear(value) => Some((*image, value)),
            _ => None,
        };
        self.colors.iter_mut().filter_map(take).collect()
    }

    /// Tells about how many triangles it draws, for `Workarounds::pace_with_timestamps`.
    pub(crate) fn triangles(self, triangles: u64) -> Self {
        Self { triangles, ..self }
    }

    /// Promises that no vertex shader uses a bound buffer or image, so that vertices need not wait for earlier passes.
    pub(crate) fn bind_for_fragments_only(self) -> Self {
        Self { binds_for_fragments_only: true, ..self }
    }

    /// Whether it has a depth attachment, a viewport or a scissor.
    pub(crate) fn has_depth_or_bounds(&self) -> bool {
        self.depth.is_some() || self.viewport.is_some() || self.scissor.is_some()
    }

    pub(crate) fn push_constant_bytes(&self) -> usize {
        self.push_constants.len()
    }

    pub(crate) fn color_count(&self) -> usize {
        self.colors.len()
    }

    /// Refuses attachments that Vulkan would not take together.
    pub(super) fn layout(&self, device: &Device) -> Result<PassLayout> {
        let name = self.name;
        let colors = self.colors.iter().map(|&(image, _)| (image, ImageUsageFlags::COLOR_ATTACHMENT));
        let depth = self.depth.map(|(image, _)| (image, ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT));
        let attachments: Vec<_> = colors.chain(depth).collect();
        ensure_usage!(!attachments.is_empty(), "the render pass {name} has no attachment");
        let ImageDesc { size, samples, .. } = attachments[0].0.desc();
        for (at, &(image, usage)) in attachments.iter().enumerate() {
            image.require(device, usage)?;
            let matches = image.desc().size == size && image.desc().samples == samples;
            ensure_usage!(
                matches,
                "the attachments of {name} differ in size or samples: {:?} and {image:?}",
                attachments[0].0
            );
            let is_same = |other: &Image| other.0.tracking.id == image.0.tracking.id;
            let is_sampled = self
                .bindings
                .iter()
                .any(|(_, binding)| matches!(binding, Binding::Sampled(other, _) if is_same(other)));
            let is_repeated = attachments[..at].iter().any(|(other, _)| is_same(other));
            ensure_usage!(
                !is_sampled && !is_repeated,
                "{name} draws to {}, and so cannot use it in any other way",
                image.0.name
            );
        }
        let limit = device.info().limits.color_attachments;
        if self.colors.len() > limit as usize {
            return Err(Error::Unsupported(format!(
                "{name} has {} colour attachments, but the device takes {limit}",
                self.colors.len()
            )));
        }
        if let Some((_, DepthUse::Clear { depth, .. })) = self.depth {
            check_clear_depth(depth)?;
        }
        let whole = Rect::of_size(size);
        let viewport = self.viewport.unwrap_or(Viewport::new(whole));
        let render_area = self.scissor.unwrap_or(viewport.rect);
        for rect in [viewport.rect, render_area] {
            ensure_usage!(
                whole.contains(rect),
                "{name} is confined to {rect}, which is empty or outside its attachments"
            );
        }
        let depth_with = |aspect| {
            let desc = self.depth.map(|(image, _)| image.desc());
            desc.filter(|desc| desc.aspects().contains(aspect))
                .map_or(vk::Format::UNDEFINED, |desc| desc.format)
        };
        let formats = PassFormats {
            colors: self.colors.iter().map(|(image, _)| image.desc().format).collect(),
            depth: depth_with(vk::ImageAspectFlags::DEPTH),
            stencil: depth_with(vk::ImageAspectFlags::STENCIL),
            samples,
            reversed_depth: viewport.reversed_depth,
            mirrored: viewport.mirrored,
        };
        Ok(PassLayout { formats, viewport, render_area, covers_attachments: render_area == whole })
    }
}

pub(super) fn check_clear_depth(depth: f32) -> Result<()> {
    ensure_usage!((0.0..=1.0).contains(&depth), "depth is cleared to a value from 0 to 1, not {depth}");
    Ok(())
}

pub(super) fn color_clear_value(float32: [f32; 4]) -> vk::ClearValue {
    vk::ClearValue { color: vk::ClearColorValue { float32 } }
}

pub(super) fn depth_clear_value(depth: f32, stencil: u8, formats: &PassFormats) -> vk::ClearValue {
    let depth = if formats.reversed_depth { 1.0 - depth } else { depth };
    vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: stencil.into() } }
}
