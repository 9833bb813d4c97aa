//! Records render and compute passes.

use super::binding::{Binding, check_bindings, check_descriptors};
use super::descriptor::{BindGroup, pipeline_layout};
use super::encoder::{RenderEncoder, push_constants};
use super::pacing::Pacer;
use super::pass::{DepthUse, Load, Pass, PassLayout, color_clear_value, depth_clear_value};
use super::recorder::Recorder;
use super::submission::Submission;
use crate::error::{Result, ensure_usage};
use crate::gpu::pipeline::{Constants, Shader};
use crate::gpu::rect::Rect;
use crate::gpu::resource::{Image, Use};
use ash::vk::{self, AttachmentLoadOp as LoadOp, PipelineStageFlags2 as Stages};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

fn attachment(image: &Image, usage: Use) -> vk::RenderingAttachmentInfo<'static> {
    vk::RenderingAttachmentInfo::default()
        .image_view(image.0.view)
        .image_layout(usage.layout)
        .load_op(LoadOp::LOAD)
        .store_op(vk::AttachmentStoreOp::STORE)
}

/// A pass's attachments, whose uses have been declared.
pub(super) struct Attachments {
    colors: Vec<vk::RenderingAttachmentInfo<'static>>,
    depth: Option<vk::RenderingAttachmentInfo<'static>>,
}

impl Attachments {
    /// Begins rendering. The barriers have been recorded.
    pub fn begin(&self, submission: &Submission, layout: &PassLayout) {
        let mut info = vk::RenderingInfo::default()
            .render_area(layout.render_area.into())
            .layer_count(1)
            .color_attachments(&self.colors);
        if let Some(depth) = &self.depth {
            info = info.depth_attachment(depth);
            if layout.formats.stencil != vk::Format::UNDEFINED {
                info = info.stencil_attachment(depth);
            }
        }
        // SAFETY: the attachments are held, are in the layouts that were declared, and contain the render area.
        unsafe { submission.raw().cmd_begin_rendering(submission.commands, &info) };
        submission.set_bounds(layout);
    }
}

/// Passes.
impl Recorder<'_> {
    /// A render pass, whose draws `record` gives. [`RenderEncoder`] has an example.
    pub fn render(
        &mut self,
        pass: &Pass,
        record: impl FnOnce(&mut RenderEncoder) -> Result<()>,
    ) -> Result<()> {
        let layout = pass.layout(self.device())?;
        let group = self.prepare(pass)?;
        let submission = &mut *self.submission;
        let device = submission.device.logical();
        let pacer =
            Pacer::new(device, submission.commands, &mut submission.pacing_timestamps, pass.triangles)?;
        let query = match pass.occlusion_query {
            Some(query) => query
                .claim()
                .and_then(|()| submission.occlusion_pools.next(device, submission.commands))
                .map(Some)?,
            None => None,
        };

        // Nothing fails from here until the barriers are recorded.
        let vertex_stage = if pass.binds_for_fragments_only { Stages::NONE } else { Stages::VERTEX_SHADER };
        self.use_bindings(pass, vertex_stage | Stages::FRAGMENT_SHADER);
        let attachments = self.use_attachments(pass, &layout);
        let recorded = self.submission.with_label(pass.name, |this| {
            attachments.begin(this, &layout);
            let mut encoder = RenderEncoder::new(this, pass, &layout, group, pacer, query);
            // The pass is ended even after a panic, so that the command buffer stays valid.
            let recorded = catch_unwind(AssertUnwindSafe(|| record(&mut encoder)));
            encoder.finish();
            // SAFETY: this ends the pass begun above.
            unsafe { this.raw().cmd_end_rendering(this.commands) };
            recorded
        })?;
        recorded.unwrap_or_else(|panic| resume_unwind(panic))
    }

    /// A compute pass of this many `workgroups` along each axis. [`Binding`] has an example.
    pub fn dispatch(
        &mut self,
        pass: &Pass,
        shader: &Shader,
        constants: &Constants,
        workgroups: [u32; 3],
    ) -> Result<()> {
        self.dispatch_with(pass, &[], shader, constants, workgroups)
    }

    /// As [`Self::dispatch`], with `groups` as the descriptor sets after the pass's own.
    pub(crate) fn dispatch_with(
        &mut self,
        pass: &Pass,
        groups: &[BindGroup],
        shader: &Shader,
        constants: &Constants,
        workgroups: [u32; 3],
    ) -> Result<()> {
        let name = pass.name;
        let only_binds = pass.colors.is_empty() && pass.depth.is_none() && pass.occlusion_query.is_none();
        ensure_usage!(only_binds, "the compute pass {name} cannot have attachments or an occlusion query");
        let limits = self.device().logical().limits.max_compute_work_group_count;
        let fits = workgroups.iter().zip(limits).all(|(&count, limit)| count <= limit);
        ensure_usage!(fits, "{name} has {workgroups:?} workgroups, but the device takes {limits:?}");
        shader.require_push_constants(pass.push_constants.len())?;
        check_descriptors(self.device(), shader, &pass.bindings, 1 + groups.len())?;
        let groups = [&[self.prepare(pass)?], groups].concat();
        let sets: Vec<_> = groups.iter().map(|group| group.set).collect();
        let offsets: Vec<_> = groups.iter().flat_map(BindGroup::dynamic_offsets).copied().collect();
        let layout = pipeline_layout(self.device(), &groups)?;
        let pipeline = self.device().pipelines.compute(shader, constants, layout)?;
        self.use_bindings(pass, Stages::COMPUTE_SHADER);
        let compute = vk::PipelineBindPoint::COMPUTE;
        // SAFETY: the pipeline's layout was made from these groups, whose resources are held.
        self.submission.with_label(name, |this| unsafe {
            this.raw().cmd_bind_pipeline(this.commands, compute, pipeline);
            this.raw().cmd_bind_descriptor_sets(this.commands, compute, layout, 0, &sets, &offsets);
            match pass.indirect {
                Some(at) => {
                    this.raw().cmd_dispatch_indirect(this.commands, at.buffer.0.raw.handle, at.offset)
                }
                None => this.raw().cmd_dispatch(this.commands, workgroups[0], workgroups[1], workgroups[2]),
            }
        })
    }

    /// Copies the first sample of each pixel's depth and stencil. The images differ in their samples only.
    pub(crate) fn resolve_depth(&mut self, source: &Image, target: &Image) -> Result<()> {
        self.submission.use_image(source, Use::DEPTH_RESOLVE, false);
        self.submission.use_image(target, Use::DEPTH_RESOLVE, true);
        let both = attachment(source, Use::DEPTH_RESOLVE)
            .resolve_mode(vk::ResolveModeFlags::SAMPLE_ZERO)
            .resolve_image_view(target.0.view)
            .resolve_image_layout(Use::DEPTH_RESOLVE.layout);
        let area = Rect::of_size(source.desc().size).into();
        let info = vk::RenderingInfo::default()
            .render_area(area)
            .layer_count(1)
            .depth_attachment(&both)
            .stencil_attachment(&both);
        // SAFETY: both images are held and have one size and format. Every device has this mode.
        self.submission.with_label("resolve depth", |this| unsafe {
            this.raw().cmd_begin_rendering(this.commands, &info);
            this.raw().cmd_end_rendering(this.commands);
        })
    }

    /// Pushes the pass's constants, and returns its set 0.
    fn prepare(&mut self, pass: &Pass) -> Result<BindGroup> {
        self.submission.require_recording()?;
        check_bindings(self.device(), &pass.bindings)?;
        for &(_, binding) in &pass.bindings {
            if let Binding::Sampled(image, _) = binding {
                self.submission.tracker.require_uploaded(image)?;
            }
        }
        push_constants(self.submission, pass.push_constants)?;
        self.bind_group(&pass.bindings)
    }

    pub(super) fn use_attachments(&mut self, pass: &Pass, layout: &PassLayout) -> Attachments {
        Attachments { colors: self.use_colors(pass, layout), depth: self.use_depth(pass, layout) }
    }

    pub(super) fn use_bindings(&mut self, pass: &Pass, stages: Stages) {
        pass.indirect.iter().for_each(|at| self.submission.tracker.use_buffer(at.buffer, Use::INDIRECT));
        for &(_, binding) in &pass.bindings {
            match binding {
                Binding::StorageRead(buffer) | Binding::Texels(buffer) => {
                    self.submission.tracker.use_buffer(buffer, Use::shader_read(stages))
                }
                Binding::Sampled(image, _) => {
                    self.submission.use_image(image, Use::shader_read(stages), false)
                }
                // Submitting makes the CPU's writes visible.
                Binding::Uniform(_) | Binding::StorageBytes(_) | Binding::StorageReadWrite(_) => {}
            }
        }
        // Writes come last, so that a buffer that is bound both ways is left as written.
        for &(_, binding) in &pass.bindings {
            if let Binding::StorageReadWrite(buffer) = binding {
                self.submission.tracker.use_buffer(buffer, Use::shader_write(stages));
            }
        }
    }

    fn use_colors(&mut self, pass: &Pass, layout: &PassLayout) -> Vec<vk::RenderingAttachmentInfo<'static>> {
        let describe = |&(image, load): &(&Image, Load)| {
            self.submission.use_image(
                image,
                Use::COLOR_ATTACHMENT,
                load != Load::Keep && layout.covers_attachments,
            );
            let info = attachment(image, Use::COLOR_ATTACHMENT);
            match load {
                Load::Keep => info,
                Load::Clear(color) => info.load_op(LoadOp::CLEAR).clear_value(color_clear_value(color)),
                Load::DontCare => info.load_op(LoadOp::DONT_CARE),
            }
        };
        pass.colors.iter().map(describe).collect()
    }

    fn use_depth(
        &mut self,
        pass: &Pass,
        layout: &PassLayout,
    ) -> Option<vk::RenderingAttachmentInfo<'static>> {
        let (image, load) = pass.depth?;
        let overwrites = matches!(load, DepthUse::Clear { .. }) && layout.covers_attachments;
        self.submission.use_image(image, Use::DEPTH_ATTACHMENT, overwrites);
        let info = attachment(image, Use::DEPTH_ATTACHMENT);
        Some(match load {
            DepthUse::Keep => info,
            DepthUse::Clear { depth, stencil } => {
                info.load_op(LoadOp::CLEAR).clear_value(depth_clear_value(depth, stencil, &layout.formats))
            }
            DepthUse::ReadOnly => info.store_op(vk::AttachmentStoreOp::NONE),
        })
    }
}
