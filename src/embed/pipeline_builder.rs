//! Builds a scene's pipelines before its first frame.

use super::draw::HostDraw;
use super::frame::HostFrame;
use super::target::HostTarget;
use crate::error::Result;
use crate::frame::Stages;
use crate::gpu::{Device, Recorder, Submission};
use crate::oit::SyncMode;
use crate::scene::Scene;
use crate::settings::Settings;

/// Builds pipelines for an [`Embedded`](super::Embedded), on any thread, while that goes on drawing. It comes from
/// [`Embedded::pipeline_builder`](super::Embedded::pipeline_builder).
#[derive(Clone, Debug)]
pub struct PipelineBuilder(pub(super) Device);

impl PipelineBuilder {
    /// Builds the pipelines that [`Embedded::record`](super::Embedded::record) would need for these arguments, from
    /// any viewpoint and at any size. Of the target's images only the formats count, so their handles may be null.
    /// It also finds the scene's coplanar faces. A custom method's pipelines cannot be built ahead.
    ///
    /// # Safety
    /// The host's device is alive, and what `draws` name is valid until this returns.
    pub unsafe fn build(
        &self,
        target: &HostTarget,
        scene: &Scene,
        settings: &Settings,
        draws: &[HostDraw],
    ) -> Result<()> {
        let target = target.shrunk();
        // SAFETY: the caller's promise.
        let frame = unsafe { HostFrame::new(&self.0, &target, scene, settings, draws) }?;
        let stand_in = target.stand_in(&self.0, frame.viewport)?;
        let recorder = &mut Submission::dry_run(&self.0)?;
        Stages::new(&self.0).record(
            &mut Recorder::new(recorder),
            frame.inputs(),
            &stand_in,
            SyncMode::SingleTry,
            false,
        )?;
        Ok(())
    }
}
