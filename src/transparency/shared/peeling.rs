//! How many rounds of peeling to record.
//!
//! Rounds are recorded in batches, the first as long as the last frame needed. An occlusion query at
//! the end of a batch tells whether any layer is left, so a steady frame asks only once.
//!
//! A software driver loses nothing by being asked more often. There the batches are short, and each
//! is confined to the part of the picture that still has layers.

use crate::error::Result;
use crate::gpu::{Query, Recorder, Rect};
use crate::render::{DrawList, Numbering, Patience, Translucent};
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

/// As in `shaders/include/common.glsl`.
pub(in crate::transparency) const NO_DEPTH: f32 = 2.0;
pub(in crate::transparency) const LEFT_OUT: &str = "some layers were left out, as asked";
/// The layers that are peeled in a host's frame, unless the settings say.
const HOST_LAYERS: u32 = 32;
const BANDS: u32 = 8;
const LEAST_PIXELS_TO_SHRINK: u64 = 4096;

pub(in crate::transparency) trait Peeler {
    /// Peels the depths that the round before found, and finds the next. Round 0 only finds, and
    /// has no query. Any other has its `query` tell whether it peeled anything.
    fn round(
        &self,
        stage: &mut Translucent,
        list: &DrawList,
        number: u32,
        query: Option<Query>,
    ) -> Result<()>;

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
        let whole = stage.area;
        let peeled = self.run_in_batches(stage, peeler, layers_a_round);
        stage.area = whole;
        peeled
    }

    fn run_in_batches(
        &self,
        stage: &mut Translucent,
        peeler: &dyn Peeler,
        layers_a_round: u32,
    ) -> Result<()> {
        let (settings, patience) = (stage.job.settings, stage.job.patience);
        let unlimited = settings.max_layers.is_none() && settings.only_layer.is_none();
        let layers =
            if unlimited && patience == Patience::Once { HOST_LAYERS } else { settings.layers().end };
        let (most, expected) = (layers.div_ceil(layers_a_round), self.0.load(Ordering::Relaxed).max(1));
        let shrinks =
            patience == Patience::Waits && stage.is_software() && stage.area.area() >= LEAST_PIXELS_TO_SHRINK;
        let mut list = stage.list(Numbering::Unnumbered)?;
        peeler.round(stage, &list, 0, None)?;
        let (mut done, mut needed) = (0, 0);
        loop {
            let batch = match patience {
                Patience::Waits if done >= expected => 2 + done / 8,
                Patience::Waits if shrinks => (expected - done).min(1 + done.min(2)),
                Patience::Waits => expected,
                Patience::Retries if unlimited => expected + 1 + expected / 8,
                _ => most,
            };
            let mut queries = Vec::new();
            for _ in 0..batch.min(most - done) {
                done += 1;
                queries.push(stage.recorder.occlusion_query()?);
                peeler.round(stage, &list, done, queries.last().copied())?;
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
            // By the round before, so that both depth images are empty wherever the area is given up.
            let bands =
                if shrinks && done != expected { probe_bands(stage, peeler, done - 1)? } else { Vec::new() };
            stage.wait()?;
            needed += used(stage.recorder);
            self.0.store(needed, Ordering::Relaxed);
            if !stage.recorder.drew(left) {
                return Ok(());
            }
            if done == most {
                stage.report.exact = false;
                stage.note(if settings.only_layer.is_some() {
                    LEFT_OUT.into()
                } else {
                    shortfall(done * layers_a_round)
                });
                return Ok(());
            }
            if let Some(area) = still_busy(stage, &bands).filter(|&area| area != stage.area) {
                stage.area = area;
                list = stage.list(Numbering::Unnumbered)?;
            }
        }
    }
}

/// Asks of each column and each row of the area, with its axis, whether round `number` found a depth in it.
fn probe_bands(
    stage: &mut Translucent,
    peeler: &dyn Peeler,
    number: u32,
) -> Result<Vec<(usize, Rect, Query)>> {
    let (whole, mut bands) = (stage.area, Vec::new());
    for axis in 0..2 {
        let step = whole.size[axis].div_ceil(BANDS);
        for start in (whole.origin[axis]..whole.end()[axis]).step_by(step as usize) {
            let (mut low, mut high) = (whole.origin, whole.end());
            (low[axis], high[axis]) = (start, start + step);
            stage.area = whole.between(low, high).unwrap_or(whole);
            let query = stage.recorder.occlusion_query()?;
            peeler.probe(stage, number, query)?;
            bands.push((axis, stage.area, query));
        }
    }
    stage.area = whole;
    Ok(bands)
}

fn still_busy(stage: &Translucent, bands: &[(usize, Rect, Query)]) -> Option<Rect> {
    let (mut low, mut high) = ([u32::MAX; 2], [0; 2]);
    for &(axis, band, _) in bands.iter().filter(|band| stage.recorder.drew(band.2)) {
        (low[axis], high[axis]) = (low[axis].min(band.origin[axis]), high[axis].max(band.end()[axis]));
    }
    stage.area.between(low, high)
}
