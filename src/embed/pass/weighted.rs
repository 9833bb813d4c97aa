//! A host's draws under `weighted`: see `shaders/oit/approximate/weighted.glsl`.

use crate::draw::{FragmentProgram, RenderTarget};
use crate::error::Result;
use crate::gpu::{Binding, Image, ImageDesc, Load, Pass, Recorder, ResourcePool};
use crate::oit::sum_formats;
use crate::shaders::list_layout::{REGION, Region};
use crate::shaders::{average, entry};

/// A host's shader may filter light at any time, so optical depth always has four channels.
pub(super) struct WeightedFrame {
    sums: [Image; 2],
    uniform: Region,
}

impl WeightedFrame {
    pub fn new(pool: &mut ResourcePool, target: &RenderTarget, uniform: Region) -> Result<Self> {
        let desc = ImageDesc { format: sum_formats(pool.device().info())[0], ..target.depth.desc() };
        Ok(Self { sums: [pool.image("weighted sum", desc)?, pool.image("optical depth", desc)?], uniform })
    }

    pub fn pass(&self) -> Pass<'_> {
        let pass = Pass::new("weigh").bind(REGION, Binding::uniform(&self.uniform));
        self.sums.iter().fold(pass, |pass, sum| pass.color(sum, Load::ZERO))
    }

    pub fn composite(&self, recorder: &mut Recorder, target: &RenderTarget) -> Result<()> {
        let pass = Pass::new("composite")
            .bind(average::WEIGHTED_SUM, Binding::fetched(&self.sums[0]))
            .bind(average::DEPTH_SUM, Binding::fetched(&self.sums[1]));
        let program = FragmentProgram::new(entry::AVERAGE.for_samples(target.samples()));
        target.composite(recorder, pass, target.viewport.rect, &program, true)
    }
}
