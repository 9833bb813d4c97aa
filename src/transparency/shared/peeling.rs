//! How many rounds of peeling to record.
//!
//! Rounds are recorded in batches, the first as long as the last frame needed. An occlusion query at
//! the end of a batch tells whether any layer is left, so a steady frame asks only once.

use crate::error::Result;
use crate::gpu::{Query, Recorder};
use crate::render::{Patience, Translucent};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// As in `shaders/include/common.glsl`.
pub(in crate::transparency) const NO_DEPTH: f32 = 2.0;
/// The layers that are peeled in a host's frame, unless the settings say.
const HOST_LAYERS: u32 = 32;

pub(in crate::transparency) trait Peeler {
    /// Peels the depths that the round before found, and finds the next. Round 0 only finds, and
    /// has no query. Any other has its `query` tell whether it peeled anything.
    fn round(&self, stage: &mut Translucent, number: u32, query: Option<Query>) -> Result<()>;

    /// Has `query` tell whether round `number` found any depth.
    fn probe(&self, stage: &mut Translucent, number: u32, query: Query) -> Result<()>;
}

/// The rounds that the last frame needed.
pub(in crate::transparency) struct Rounds(Arc<AtomicU32>);

impl Default for Rounds {
    fn default() -> Self {
        Self(Arc::new(AtomicU32::new(2)))
    }
}

fn shortfall(layers: u32) -> String {
    format!("peeling stopped after {layers} layers, and more were left")
}

impl Rounds {
    pub fn run(&self, stage: &mut Translucent, peeler: &dyn Peeler, layers_a_round: u32) -> Result<()> {
        let (settings, patience) = (stage.job.settings, stage.job.patience);
        let unlimited = settings.max_layers.is_none() && settings.only_layer.is_none();
        let layers =
            if unlimited && patience == Patience::Once { HOST_LAYERS } else { settings.layers().end };
        let (most, expected) = (layers.div_ceil(layers_a_round), self.0.load(Ordering::Relaxed).max(1));
        let mut batch = match patience {
            Patience::Waits => expected,
            Patience::Retries if unlimited => expected + 1 + expected / 8,
            _ => most,
        };
        peeler.round(stage, 0, None)?;
        let (mut done, mut needed) = (0, 0);
        loop {
            let mut queries = Vec::new();
            for _ in 0..batch.min(most - done) {
                done += 1;
                queries.push(stage.recorder.occlusion_query()?);
                peeler.round(stage, done, queries.last().copied())?;
            }
            let left = stage.recorder.occlusion_query()?;
            peeler.probe(stage, done, left)?;
            let used = move |recorder: &Recorder| {
                queries.iter().filter(|&&query| recorder.drew(query)).count() as u32
            };
            if patience != Patience::Waits {
                let rounds = self.0.clone();
                stage.check_later(move |recorder| {
                    rounds.store(used(recorder), Ordering::Relaxed);
                    recorder.drew(left).then(|| shortfall(done * layers_a_round))
                });
                return Ok(());
            }
            stage.wait()?;
            needed += used(stage.recorder);
            self.0.store(needed, Ordering::Relaxed);
            if !stage.recorder.drew(left) {
                return Ok(());
            }
            if done == most {
                stage.report.exact = false;
                stage.note(shortfall(done * layers_a_round));
                return Ok(());
            }
            batch = 2 + done / 8;
        }
    }
}
