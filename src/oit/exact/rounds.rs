//! How many rounds of peeling to record.
//!
//! Rounds are recorded in groups, the first as long as the last frame needed. An occlusion query at
//! the end of a group tells whether any layer is left, so a steady frame need not wait at all.
//!
//! A host's frame records all the rounds that it may need. Beyond the first group, each runs only if the GPU
//! finds that the one before it left a layer.
//!
//! With `Workarounds::shrink_peeled_region` the groups are short, and each is confined to the part of
//! the picture that still has layers.

use super::layer_images::{DepthMask, LayerImages};
use crate::draw::{DrawList, FragmentBound, Numbering};
use crate::error::Result;
use crate::gpu::{Image, OcclusionQuery, Rect};
use crate::oit::context::Context;
use crate::oit::frame_info::SyncMode;
use crate::oit::gate::GatedDraws;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

pub(super) const LAYERS_LEFT_OUT: &str = "some layers were left out, as asked";
/// The layers that are peeled in a host's frame, unless the settings say.
const HOST_LAYERS: u32 = 32;
const USUAL_ROUNDS: u32 = 2;
/// To shrink a region, it is queried in this many columns and this many rows.
const STRIPS: u32 = 8;
const MIN_PIXELS_TO_SHRINK: u64 = 4096;

pub(super) trait Peeler {
    const LAYERS_PER_ROUND: u32;

    /// Peels the depths that the round before found, and finds the next. Round 0 only finds, and
    /// has no query. Any other has its `query` tell whether it peeled anything.
    fn round<'frame>(
        &self,
        context: &mut Context<'frame>,
        list: &DrawList<'frame>,
        number: u32,
        query: Option<&OcclusionQuery>,
    ) -> Result<()>;

    /// The layers that have been peeled from the front.
    fn sum(&self) -> &LayerImages;

    /// The two images that rounds write their depths to in turn.
    fn depths(&self) -> &[Image; 2];

    fn depths_found_by(&self, round: u32) -> &Image {
        &self.depths()[round as usize % 2]
    }

    /// Has `query` tell whether round `number` found any depth in `region`.
    fn query_depths(
        &self,
        context: &mut Context,
        region: Rect,
        number: u32,
        query: &OcclusionQuery,
    ) -> Result<()> {
        self.sum().query(context, region, DepthMask { depths: self.depths_found_by(number), query })
    }
}

/// The rounds that the last frame needed, or 0 if that is not known.
#[derive(Default)]
pub(super) struct Rounds(Arc<AtomicU32>);

fn shortfall(layers: u32) -> String {
    format!("peeling stopped after {layers} layers, and more were left")
}

fn count_passed(queries: &[OcclusionQuery]) -> Result<u32> {
    queries.iter().map(|query| query.any_samples_passed().map(u32::from)).sum()
}

impl Rounds {
    pub fn record<P: Peeler>(&self, context: &mut Context, region: Rect, peeler: &P) -> Result<()> {
        let frame = context.frame();
        let settings = frame.settings();
        let is_unlimited = settings.max_layers.is_none() && settings.only_layer.is_none();
        let last = self.0.load(Ordering::Relaxed);
        let expected = if last == 0 { USUAL_ROUNDS } else { last };
        let shrinks =
            frame.device().workarounds().shrink_peeled_region && region.area() >= MIN_PIXELS_TO_SHRINK;
        let mut list = context.draw_list(region, Numbering::Unnumbered)?;
        peeler.round(context, &list, 0, None)?;
        let max_rounds = settings.layers().end.div_ceil(P::LAYERS_PER_ROUND);
        if frame.sync_mode() == SyncMode::SingleTry {
            let possible = FragmentBound::new(frame.inputs).layers.try_into().unwrap_or(u32::MAX);
            let allowed = if is_unlimited { HOST_LAYERS } else { settings.layers().end };
            let rounds = possible.min(allowed).max(1).div_ceil(P::LAYERS_PER_ROUND);
            let [certain, all] =
                if context.recorder().is_dry_run() { [1, 2] } else { [expected.min(rounds), rounds] };
            return self.record_without_waits(context, &list, peeler, certain, all);
        }
        if context.goes_without_waits(last > 0 && is_unlimited && !shrinks) {
            let all = if is_unlimited { expected + 1 + expected / 8 } else { max_rounds };
            return self.record_without_waits(context, &list, peeler, expected.min(all), all);
        }
        let mut done = 0;
        let mut needed = 0;
        loop {
            let group = if done >= expected {
                2 + done / 8
            } else if shrinks {
                (expected - done).min(1 + done.min(2))
            } else {
                expected
            };
            let mut peeled = Vec::new();
            for _ in 0..group.min(max_rounds - done) {
                done += 1;
                peeled.push(OcclusionQuery::new());
                peeler.round(context, &list, done, peeled.last())?;
            }
            let remaining = OcclusionQuery::new();
            peeler.query_depths(context, list.region(), done, &remaining)?;
            let layers = done * P::LAYERS_PER_ROUND;
            // The strips query the previous round's depths. Then both depth images are empty outside the
            // smaller region, and neither holds stale depths there.
            let strips = if shrinks && done != expected {
                query_strips(context, list.region(), peeler, done - 1)?
            } else {
                Vec::new()
            };
            context.wait()?;
            needed += count_passed(&peeled)?;
            self.0.store(needed.max(1), Ordering::Relaxed);
            if !remaining.any_samples_passed()? {
                return Ok(());
            }
            if done == max_rounds {
                context.note_inexact(if settings.only_layer.is_some() {
                    LAYERS_LEFT_OUT.into()
                } else {
                    shortfall(layers)
                });
                return Ok(());
            }
            if let Some(region) =
                region_with_depths(list.region(), &strips)?.filter(|&region| region != list.region())
            {
                log::trace!("peeling: after {layers} layers, the region is {region}");
                list = context.draw_list(region, Numbering::Unnumbered)?;
            }
        }
    }

    /// Records `all` rounds, of which the first `certain` run whether they have work or not.
    fn record_without_waits<'frame, P: Peeler>(
        &self,
        context: &mut Context<'frame>,
        list: &DrawList<'frame>,
        peeler: &P,
        certain: u32,
        all: u32,
    ) -> Result<()> {
        let mut peeled = Vec::new();
        for number in 1..=certain {
            peeled.push(OcclusionQuery::new());
            peeler.round(context, list, number, peeled.last())?;
        }
        let mut remaining = OcclusionQuery::new();
        peeler.query_depths(context, list.region(), certain, &remaining)?;
        // One for each gated round, which tells whether it ran.
        let mut conditions = vec![remaining.clone()];
        if all > certain {
            let gate = GatedDraws::new(&mut context.recorder(), list)?;
            let word = context.recorder().argument_buffer(4)?;
            let follow = |context: &mut Context, query: &OcclusionQuery| {
                context.recorder().copy_query_result(query, &word)?;
                gate.follow(&mut context.recorder(), (&word, 0))
            };
            for number in certain + 1..=all {
                follow(context, &conditions[conditions.len() - 1])?;
                let query = OcclusionQuery::new();
                context.gated(&gate, |context| peeler.round(context, list, number, Some(&query)))?;
                peeled.push(query.clone());
                conditions.push(query);
            }
            follow(context, &conditions[conditions.len() - 1])?;
            remaining = OcclusionQuery::new();
            context.gated(&gate, |context| peeler.query_depths(context, list.region(), all, &remaining))?;
        }
        conditions.pop();
        let rounds = self.0.clone();
        let later_passes = context.outcome.later_passes.clone();
        context.when_finished(move || {
            rounds.store(count_passed(&peeled)?.max(1), Ordering::Relaxed);
            later_passes.fetch_add(count_passed(&conditions)?, Ordering::Relaxed);
            Ok(remaining.any_samples_passed()?.then(|| shortfall(all * P::LAYERS_PER_ROUND)))
        });
        Ok(())
    }
}

/// A column or a row of a region, and whether it has any depth.
struct Strip {
    axis: usize,
    rect: Rect,
    query: OcclusionQuery,
}

fn query_strips(context: &mut Context, region: Rect, peeler: &impl Peeler, round: u32) -> Result<Vec<Strip>> {
    let mut strips = Vec::new();
    for axis in 0..2 {
        let step = region.size[axis].div_ceil(STRIPS);
        for offset in (0..region.size[axis]).step_by(step as usize) {
            let mut strip = Strip { axis, rect: region, query: OcclusionQuery::new() };
            strip.rect.origin[axis] += offset;
            strip.rect.size[axis] = step.min(region.size[axis] - offset);
            peeler.query_depths(context, strip.rect, round, &strip.query)?;
            strips.push(strip);
        }
    }
    Ok(strips)
}

fn region_with_depths(region: Rect, strips: &[Strip]) -> Result<Option<Rect>> {
    let mut low = [u32::MAX; 2];
    let mut high = [0; 2];
    for &Strip { axis, rect, ref query } in strips {
        if query.any_samples_passed()? {
            low[axis] = low[axis].min(rect.origin[axis]);
            high[axis] = high[axis].max(rect.end()[axis]);
        }
    }
    Ok(region.between(low, high))
}
