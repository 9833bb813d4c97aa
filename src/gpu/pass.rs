//! Passes: each names what it reads and writes, and gets its barriers and its label from that.

use super::access::Use;
use super::pipeline::{Formats, PUSH_CONSTANT_BYTES, STAGES, constants};
use super::{BindGroup, Binding, Encoder, Image, Recorder, Rect, Shader};
use crate::error::Result;
use ash::vk;
use std::sync::Arc;

/// What a colour attachment holds when a pass begins.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Load {
    Keep,
    Clear([f32; 4]),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum DepthUse {
    /// Depth to 1 and stencil to 0, in one operation.
    Clear,
    Keep,
    /// As `Keep`, for a pass that writes neither.
    Test,
}

#[derive(Default)]
pub(crate) struct Pass<'a> {
    name: &'a str,
    area: Option<Rect>,
    colors: Vec<(&'a Arc<Image>, Load)>,
    depth: Option<(&'a Arc<Image>, DepthUse)>,
    bindings: &'a [Binding<'a>],
    push_constants: &'a [u8],
}

impl<'a> Pass<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, ..Self::default() }
    }

    /// Confines the pass, its clears included. The viewport stays the whole image.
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

    /// Descriptor set 0.
    pub fn bind(self, bindings: &'a [Binding<'a>]) -> Self {
        Self { bindings, ..self }
    }

    pub fn push(self, constants: &'a impl bytemuck::Pod) -> Self {
        Self { push_constants: bytemuck::bytes_of(constants), ..self }
    }

    fn formats(&self) -> Formats {
        let mut formats = Formats { color_count: self.colors.len(), ..Formats::default() };
        for (format, (image, _)) in formats.colors.iter_mut().zip(&self.colors) {
            *format = image.desc.format;
        }
        formats.depth = self.depth.map_or(vk::Format::UNDEFINED, |(image, _)| image.desc.format);
        formats
    }
}

fn attachment(
    image: &Image,
    usage: Use,
    clear: Option<vk::ClearValue>,
) -> vk::RenderingAttachmentInfo<'static> {
    vk::RenderingAttachmentInfo::default()
        .image_view(image.view.handle)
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
                Binding::Read(buffer) => self.use_buffer(buffer, Use::shader_read(stage)),
                Binding::ReadWrite(buffer) => self.use_buffer(buffer, Use::shader_write(stage)),
                Binding::Sampled(image, _) => self.use_image(image, Use::shader_read(stage), false),
            }
        }
        let group = self.bind_group(pass.bindings)?;
        let mut bytes = [0; PUSH_CONSTANT_BYTES as usize];
        bytes[..pass.push_constants.len()].copy_from_slice(pass.push_constants);
        let layout = self.pipelines.layout(&[group.layout])?;
        // SAFETY: every layout has exactly this range.
        unsafe { self.raw().cmd_push_constants(self.commands, layout, STAGES, 0, &bytes) };
        Ok(group)
    }

    /// A render pass, whose draws `record` gives. Its attachments must all have one size.
    pub fn render(&mut self, pass: &Pass, record: impl FnOnce(&mut Encoder) -> Result<()>) -> Result<()> {
        let mut images = pass.colors.iter().map(|color| color.0).chain(pass.depth.map(|depth| depth.0));
        let whole = Rect::of_size(images.next().expect("a render pass has an attachment").desc.size);
        assert!(images.all(|image| image.desc.size == whole.size));
        let area = pass.area.unwrap_or(whole);
        let group = self.prepare(pass, vk::PipelineStageFlags2::FRAGMENT_SHADER)?;

        let mut colors = Vec::new();
        for &(image, load) in &pass.colors {
            let clear = match load {
                Load::Keep => None,
                Load::Clear(float32) => Some(vk::ClearValue { color: vk::ClearColorValue { float32 } }),
            };
            self.use_image(image, Use::COLOR_ATTACHMENT, clear.is_some() && area == whole);
            colors.push(attachment(image, Use::COLOR_ATTACHMENT, clear));
        }
        let depth = pass.depth.map(|(image, usage)| {
            let far = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: 1.0, stencil: 0 } };
            self.use_image(image, Use::DEPTH_ATTACHMENT, usage == DepthUse::Clear && area == whole);
            let info = attachment(image, Use::DEPTH_ATTACHMENT, (usage == DepthUse::Clear).then_some(far));
            if usage == DepthUse::Test { info.store_op(vk::AttachmentStoreOp::NONE) } else { info }
        });
        let mut info =
            vk::RenderingInfo::default().render_area(area.into()).layer_count(1).color_attachments(&colors);
        if let Some(depth) = &depth {
            info = info.depth_attachment(depth).stencil_attachment(depth);
        }
        let [width, height] = whole.size.map(|side| side as f32);
        let viewport = vk::Viewport { x: 0.0, y: 0.0, width, height, min_depth: 0.0, max_depth: 1.0 };

        self.labelled(pass.name, |this| {
            // SAFETY: the attachments are held, in the layouts just declared, and contain the area.
            unsafe {
                this.raw().cmd_begin_rendering(this.commands, &info);
                this.raw().cmd_set_viewport(this.commands, 0, &[viewport]);
                this.raw().cmd_set_scissor(this.commands, 0, &[area.into()]);
            }
            let recorded = record(&mut Encoder::new(this, pass.formats(), area, group));
            // SAFETY: this ends the pass begun above.
            unsafe { this.raw().cmd_end_rendering(this.commands) };
            recorded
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
        });
        Ok(())
    }
}
