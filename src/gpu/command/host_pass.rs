//! A pass whose draws a host records, with pipelines of its own.

use super::binding::check_bindings;
use super::pass::{Pass, PassLayout};
use super::recorder::Recorder;
use super::submission::Submission;
use crate::error::Result;
use crate::gpu::device::Device;
use crate::gpu::driver::Owned;
use crate::gpu::resource::{Buffer, Image, ImageDesc, Use};
use ash::vk::{self, AttachmentLoadOp as LoadOp, AttachmentStoreOp as StoreOp};

/// How a host's draws get their attachments.
pub(crate) enum HostRendering {
    Dynamic,
    /// This render pass, from [`Self::classic`].
    Classic(Owned<vk::RenderPass>),
    /// The host begins and ends a pass of its own.
    Own,
}

impl HostRendering {
    /// For passes that clear their colour attachments to 0, and keep their depth and stencil.
    pub fn classic(device: &Device, colors: &[vk::Format], depth: vk::Format, samples: u32) -> Result<Self> {
        let describe = |format, load| {
            let layout = ImageDesc::new([1, 1], format).attachment_layout();
            vk::AttachmentDescription::default()
                .format(format)
                .samples(vk::SampleCountFlags::from_raw(samples))
                .load_op(load)
                .store_op(StoreOp::STORE)
                .stencil_load_op(LoadOp::LOAD)
                .stencil_store_op(StoreOp::STORE)
                .initial_layout(layout)
                .final_layout(layout)
        };
        let cleared = colors.iter().map(|&format| describe(format, LoadOp::CLEAR));
        let attachments: Vec<_> = cleared.chain([describe(depth, LoadOp::LOAD)]).collect();
        let reference = |(attachment, described): (u32, &vk::AttachmentDescription)| {
            vk::AttachmentReference { attachment, layout: described.initial_layout }
        };
        let references: Vec<_> = (0..).zip(&attachments).map(reference).collect();
        let subpasses = [vk::SubpassDescription::default()
            .color_attachments(&references[..colors.len()])
            .depth_stencil_attachment(&references[colors.len()])];
        let info = vk::RenderPassCreateInfo::default().attachments(&attachments).subpasses(&subpasses);
        let device = device.logical();
        // SAFETY: the caller has checked that these formats and samples suit attachments.
        let create = || unsafe { device.raw().create_render_pass(&info, None) };
        Owned::new(device, "a host's translucent draws", create).map(Self::Classic)
    }

    /// Null unless it is classic.
    pub fn render_pass(&self) -> vk::RenderPass {
        if let Self::Classic(pass) = self { pass.handle } else { vk::RenderPass::null() }
    }
}

/// A pass that has begun. Give it to [`Recorder::end_host_pass`].
#[must_use]
pub(crate) struct OpenHostPass {
    pub set: vk::DescriptorSet,
    pub set_layout: vk::DescriptorSetLayout,
    is_conditional: bool,
}

impl Recorder<'_> {
    /// The bindings of `pass` become a descriptor set without dynamic offsets. With a `condition`, which needs
    /// conditional rendering, the host's draws do nothing if the word at that offset is 0.
    ///
    /// A pass of the host's own may use `frame` in any way, so long as it leaves the layouts as they were.
    pub(crate) fn begin_host_pass(
        &mut self,
        pass: &Pass,
        rendering: &HostRendering,
        frame: [&Image; 2],
        condition: Option<(&Buffer, u64)>,
    ) -> Result<OpenHostPass> {
        self.submission.require_recording()?;
        let layout = pass.layout(self.device())?;
        check_bindings(self.device(), &pass.bindings)?;
        let Submission { device, arena, descriptors, .. } = self.submission;
        let group = descriptors.bind_group(device, arena, &pass.bindings, false)?;
        let framebuffer = match rendering {
            HostRendering::Classic(render_pass) => self.framebuffer(pass, render_pass.handle)?,
            _ => vk::Framebuffer::null(),
        };

        // Nothing fails from here on, so the pass is either open or was never begun.
        self.use_bindings(pass, vk::PipelineStageFlags2::FRAGMENT_SHADER);
        condition.iter().for_each(|(buffer, _)| self.submission.tracker.use_buffer(buffer, Use::CONDITION));
        let attachments = if let HostRendering::Own = rendering {
            frame.iter().for_each(|image| self.submission.release(image, image.desc().attachment_layout()));
            None
        } else {
            Some(self.use_attachments(pass, &layout))
        };
        let submission = &mut *self.submission;
        submission.begin_label(pass.name);
        if let Some((buffer, offset)) = condition {
            let info =
                vk::ConditionalRenderingBeginInfoEXT::default().buffer(buffer.0.raw.handle).offset(offset);
            // SAFETY: the buffer was made for this, and `end_host_pass` ends it, also outside a render pass.
            submission.device.logical().conditional_rendering.iter().for_each(|extension| unsafe {
                (extension.fp().cmd_begin_conditional_rendering_ext)(submission.commands, &info)
            });
        }
        match (rendering, attachments) {
            (HostRendering::Classic(render_pass), _) => {
                begin_classic(submission, &layout, render_pass.handle, framebuffer)
            }
            (_, Some(attachments)) => attachments.begin(submission, &layout),
            (_, None) => {}
        }
        Ok(OpenHostPass { set: group.set, set_layout: group.layout, is_conditional: condition.is_some() })
    }

    /// `rendering` is the one that it began with.
    pub(crate) fn end_host_pass(&mut self, open: OpenHostPass, rendering: &HostRendering) {
        let Submission { device, commands, .. } = &*self.submission;
        // SAFETY: these end what `begin_host_pass` began, in the reverse order.
        unsafe {
            match rendering {
                HostRendering::Dynamic => self.submission.raw().cmd_end_rendering(*commands),
                HostRendering::Classic(_) => self.submission.raw().cmd_end_render_pass(*commands),
                HostRendering::Own => {}
            }
            if let Some(extension) =
                device.logical().conditional_rendering.as_ref().filter(|_| open.is_conditional)
            {
                (extension.fp().cmd_end_conditional_rendering_ext)(*commands);
            }
        }
        self.submission.end_label();
    }

    /// It lasts for one frame only, as a host may give a new view the handle of one that it has destroyed.
    fn framebuffer(&mut self, pass: &Pass, render_pass: vk::RenderPass) -> Result<vk::Framebuffer> {
        let images: Vec<&Image> =
            pass.colors.iter().map(|it| it.0).chain(pass.depth.map(|it| it.0)).collect();
        let views: Vec<_> = images.iter().map(|image| image.0.view).collect();
        if let Some((_, known)) = self.submission.framebuffers.iter().find(|(own, _)| *own == views) {
            return Ok(known.handle);
        }
        let [width, height] = images[0].desc().size;
        let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views);
        let info = info.width(width).height(height).layers(1);
        let device = self.submission.device.logical();
        // SAFETY: the attachments have one size, and the formats that the render pass was made for.
        let made = Owned::new(device, pass.name, || unsafe { device.raw().create_framebuffer(&info, None) })?;
        let handle = made.handle;
        self.submission.framebuffers.push((views, made));
        Ok(handle)
    }
}

fn begin_classic(
    submission: &Submission,
    layout: &PassLayout,
    pass: vk::RenderPass,
    framebuffer: vk::Framebuffer,
) {
    let zeros = vec![vk::ClearValue::default(); layout.formats.colors.len()];
    let info = vk::RenderPassBeginInfo::default()
        .render_pass(pass)
        .framebuffer(framebuffer)
        .render_area(layout.render_area.into())
        .clear_values(&zeros);
    // SAFETY: the attachments are held, are in their layouts, and contain the render area.
    unsafe {
        submission.raw().cmd_begin_render_pass(submission.commands, &info, vk::SubpassContents::INLINE)
    };
    submission.set_bounds(layout);
}
