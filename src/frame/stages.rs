//! Records the three stages of a frame, into our images or into a host's.

use super::layer_counts::{PendingCounts, count_layers};
use super::report::Report;
use super::resolve::{Resolve, resolve_samples};
use crate::draw::{Assets, DrawListBuilder, FrameInputs, Numbering, RenderTarget};
use crate::error::Result;
use crate::gpu::{
    Capability, DepthUse, Device, DeviceInfo, Load, Pass, Recorder, ResourcePool, Submission, depth_format,
};
use crate::oit::{Context, DeferredCheck, FrameInfo, Outcome, Registry, SyncMode};
use crate::scene::{FaceTable, Scene, Stage};
use ash::vk;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// A frame whose commands have not finished yet.
pub(crate) struct RecordedFrame {
    pub report: Report,
    checks: Vec<DeferredCheck>,
    later_passes: Arc<AtomicU32>,
    skipped_waits: bool,
    layer_counts: Option<PendingCounts>,
}

/// The results of a finished frame, other than its pictures.
pub(crate) struct FinishedFrame {
    pub report: Report,
    pub layer_counts: Option<Vec<u32>>,
    /// Whether a method that could not wait for the GPU recorded too little.
    pub is_incomplete: bool,
    /// Whether it could have waited.
    pub skipped_waits: bool,
}

impl RecordedFrame {
    /// Once `submission` has finished it.
    pub fn finish(self, submission: &Submission) -> Result<FinishedFrame> {
        let mut report = self.report;
        let shortfalls =
            self.checks.into_iter().filter_map(|check| check().transpose()).collect::<Result<Vec<_>>>()?;
        let is_incomplete = !shortfalls.is_empty();
        report.exact &= !is_incomplete;
        report.notes.extend(shortfalls);
        report.passes += self.later_passes.load(Ordering::Relaxed);
        let layer_counts = self.layer_counts.as_ref().map(PendingCounts::read).transpose()?;
        if let Some(counts) = &layer_counts {
            report.set_layer_counts(counts);
        }
        report.pipelines = submission.device().pipeline_count();
        report.validation_messages = submission.device().validation_messages();
        report.profile = submission.profile();
        Ok(FinishedFrame { report, layer_counts, is_incomplete, skipped_waits: self.skipped_waits })
    }
}

/// What lasts from frame to frame.
pub(crate) struct Stages {
    pub methods: Registry,
    assets: Assets,
    pool: ResourcePool,
    device: Device,
    /// Set while a frame is being recorded, so that it stays set after a panic in a custom method.
    has_unsubmitted_frame: bool,
}

impl Stages {
    pub fn new(device: &Device) -> Self {
        Self {
            methods: Registry::default(),
            assets: Assets::new(),
            pool: ResourcePool::new(device),
            device: device.clone(),
            has_unsubmitted_frame: false,
        }
    }

    /// After a frame that was recorded but will not run: what it meant to upload is not there.
    pub fn reset(&mut self) {
        self.methods.reset();
        self.assets = Assets::new();
        self.pool = ResourcePool::new(&self.device);
        self.has_unsubmitted_frame = false;
    }

    /// Says that the last frame that was recorded will run.
    pub fn confirm(&mut self) {
        self.has_unsubmitted_frame = false;
    }

    pub fn record(
        &mut self,
        recorder: &mut Recorder,
        inputs: FrameInputs,
        target: &RenderTarget,
        sync_mode: SyncMode,
        may_redraw: bool,
    ) -> Result<RecordedFrame> {
        if self.has_unsubmitted_frame {
            self.reset();
        }
        self.has_unsubmitted_frame = true;
        let Self { methods, assets, pool, device, .. } = self;
        let FrameInputs { scene, settings, .. } = inputs;
        check_capabilities(device.info(), scene, target)?;
        let method = methods.select(settings)?;
        let found = assets.coplanar_faces(&scene.steps, settings.find_coplanar_faces);
        let faces = &FaceTable::new(found, &scene.steps, inputs.view, target.pixel_grid(device));
        assets.begin_frame();
        pool.begin_frame(target.depth.desc().size);
        let mut builder = DrawListBuilder::new(recorder, assets, inputs, target, faces)?;
        draw_stage_in_order(recorder, &mut builder, scene, target, Stage::Base)?;

        let frame = FrameInfo {
            inputs,
            target,
            device,
            faces,
            bounds: builder.screen_bounds(),
            sync_mode,
            may_redraw,
        };
        let new_outcome = || Outcome::new(settings.method, target.viewport.rect);
        let mut outcome = new_outcome();
        method.record(&mut Context::new(
            frame,
            recorder.reborrow(),
            builder.reborrow(),
            pool,
            &mut outcome,
        ))?;
        let mut layer_counts = None;
        if settings.count_layers {
            // Counting is no part of the method's cost, so its outcome is dropped.
            let counts = count_layers(&mut Context::new(
                frame,
                recorder.reborrow(),
                builder.reborrow(),
                pool,
                &mut new_outcome(),
            ))?;
            layer_counts = Some(PendingCounts::download(recorder, pool, counts)?);
        }

        if scene.steps.summary().has_overlay {
            draw_stage_in_order(recorder, &mut builder, scene, target, Stage::Overlay)?;
        }
        if let Some(resolved) = &target.resolved {
            for &region in &outcome.unresolved {
                resolve_samples(recorder, target.color(), resolved, Resolve::mean(target), region)?;
            }
        }
        let Outcome {
            method,
            exact,
            notes,
            passes,
            peak_bytes,
            image_bytes,
            checks,
            later_passes,
            skipped_waits,
            ..
        } = outcome;
        let depth_format = depth_format(target.depth.desc().format).unwrap_or_default();
        let empty = Report::new(method, scene, inputs.view, settings, depth_format);
        let mut report = Report {
            exact,
            notes,
            passes,
            peak_bytes,
            image_bytes,
            device: Some(device.info().name.clone()),
            ..empty
        };
        report.note_shortfall(faces.shortfall());
        Ok(RecordedFrame { report, checks, later_passes, skipped_waits, layer_counts })
    }
}

/// Refuses a scene by the first step that needs what the device lacks.
fn check_capabilities(device: &DeviceInfo, scene: &Scene, target: &RenderTarget) -> Result<()> {
    let summary = scene.steps.summary();
    let has_floats =
        target.colors.iter().any(|(image, _)| image.desc().format == vk::Format::R32G32B32A32_SFLOAT);
    let needs = [
        (Capability::DualSourceBlend, summary.dual_source),
        (Capability::DepthClamp, summary.depth_clamp),
        (Capability::Float32Blend, summary.blending.filter(|_| has_floats)),
    ];
    needs.into_iter().try_for_each(|(capability, step)| {
        step.map_or(Ok(()), |step| device.require(capability, || scene.step_label(step)))
    })
}

/// Draws the base or the overlay stage, with exactly the state that its draws have.
fn draw_stage_in_order(
    recorder: &mut Recorder,
    builder: &mut DrawListBuilder,
    scene: &Scene,
    target: &RenderTarget,
    stage: Stage,
) -> Result<()> {
    let list = builder.stage(recorder, stage, target.viewport.rect, Numbering::Unnumbered)?;
    let clears = target.clears && stage == Stage::Base;
    if !clears && list.is_empty() {
        return Ok(());
    }
    let depth_use = if clears { DepthUse::Clear { depth: 1.0, stencil: 0 } } else { DepthUse::Keep };
    let mut pass = Pass::new(stage.name()).depth(&target.depth, depth_use);
    for ((image, _), described) in target.colors.iter().zip(scene.targets()) {
        pass =
            pass.color(image, if clears { Load::Clear(described.clear_value().into()) } else { Load::Keep });
    }
    list.record(recorder, pass, None)
}
