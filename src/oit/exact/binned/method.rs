//! `binned` as a method: how a frame is recorded, and when it goes to `a-buffer` instead.

use super::layout::{Layout, coarsely};
use super::passes::{Rounds, Triangles, release_buffers};
use super::status::Status;
use crate::draw::{FragmentBound, InstanceList, Obstacle};
use crate::error::Result;
use crate::gpu::{Capability, Rect};
use crate::oit::context::Context;
use crate::oit::exact::a_buffer::ABuffer;
use crate::oit::exact::peel::Peel;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::oit::method::TransparencyMethod;
use crate::oit::recent_max::RecentMax;
use crate::settings::{DEFAULT_MEMORY_MULTIPLE, Method};
use crate::shaders::binned_layout::TILE_SIDE;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

const TOO_LITTLE_MEMORY: Obstacle = "so many triangles or pixels in this memory";
const TOO_DEEP: Obstacle = "so many triangles in one tile";
/// Clipping cuts a triangle into at most this many.
const MAX_PIECES: u64 = 7;
/// The records beyond one a triangle, for those pieces. A frame of our own is drawn again if they are too few, and has
/// none if it is so large that culling is likely to free as many.
const SPARE_RECORDS: u64 = 16_384;
const HOSTS_SPARE_RECORDS: u64 = 4 * SPARE_RECORDS;
/// For a frame of our own that does not wait. It is drawn again if they are too few.
const SPARE_ROUNDS: u32 = 2;

/// Whether to set up more triangles than are sure to fit. Many are culled, but the time is lost if too few are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::oit) enum Attempt {
    Always,
    IfItFits,
}

/// What the frames that have finished needed.
#[derive(Clone, Copy, Default)]
struct History {
    /// `None` before the first frame, and after one that fell short.
    last: Option<Status>,
    records: u64,
    /// Once a frame has needed the repair, all get it.
    repairs: bool,
    /// The memory in which a host's frame fell short. Trying again in as much would make the picture flicker.
    failed_memory: Option<u64>,
}

#[derive(Clone, Default)]
struct SharedHistory(Arc<Mutex<History>>);

impl SharedHistory {
    fn lock(&self) -> MutexGuard<'_, History> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn add(&self, status: Status, is_complete: bool) {
        log::debug!("binned: {status:?}");
        let mut history = self.lock();
        history.last = Some(status).filter(|_| is_complete);
        history.records = status.records;
        history.repairs |= status.late_pixels > 0;
    }
}

/// What a frame that does not wait records.
struct Reserves {
    entries: u64,
    rounds: u32,
    repairs: bool,
}

#[derive(Default)]
pub(in crate::oit) struct Binned {
    history: SharedHistory,
    /// The entries that the last frame of our own had room for.
    entries: u64,
    /// Of a host's frames, so that views which take turns share their buffers.
    recent_records: RecentMax,
    recent_entries: RecentMax,
    a_buffer: ABuffer,
    peel: Peel,
}

impl TransparencyMethod for Binned {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let obstacle = self.try_record(context, region, Attempt::Always)?;
        // A host's next frame may meet an obstacle that this one does not.
        if obstacle.is_none() && !context.recorder().is_dry_run() {
            return Ok(());
        }
        let frame = context.frame();
        let peels = !frame.has(Capability::FragmentAtomics) || ABuffer::must_peel(frame);
        let method = if peels { Method::Peel } else { Method::ABuffer };
        context.outcome.method = method;
        if let Some(obstacle) = obstacle {
            context.note(format!("binned cannot draw {obstacle}, so {method} drew this frame"));
        }
        if peels { self.peel.record(context, region) } else { self.a_buffer.record(context, region) }
    }
}

impl Binned {
    /// Draws the frame, or else leaves it as it is and says why.
    pub fn try_record(
        &mut self,
        context: &mut Context,
        region: Rect,
        attempt: Attempt,
    ) -> Result<Option<Obstacle>> {
        let frame = context.frame();
        let list = match context.instance_list(region)? {
            Ok(list) => list,
            Err(obstacle) => return Ok(Some(obstacle)),
        };
        let mut obstacle = None;
        if let Some((list, bounds)) = list.zip(frame.screen_bounds(region)) {
            obstacle = self.record_list(context, &list, bounds, attempt)?;
        }
        match obstacle {
            Some(_) => release_buffers(context),
            None => context.outcome.method = Method::Binned,
        }
        Ok(obstacle)
    }

    fn record_list(
        &mut self,
        context: &mut Context,
        list: &InstanceList,
        bounds: Rect,
        attempt: Attempt,
    ) -> Result<Option<Obstacle>> {
        let frame = context.frame();
        if (list.needs.tests_depth || list.needs.tests_stencil) && !frame.target.depth.has_sampled_depth() {
            return Ok(Some("frames whose depth image cannot be sampled"));
        }
        if frame.samples() > 1 && !frame.can_resolve() {
            context.require(Capability::SampleShading)?;
        }
        let layout = Layout::new(frame, list, bounds);
        if layout.max_records() < if attempt == Attempt::Always { 1 } else { list.triangles } {
            return Ok(Some(TOO_LITTLE_MEMORY));
        }
        let history = *self.history.lock();
        let records_with = |spare: u64| {
            (list.triangles + spare)
                .max(history.records + history.records / 32)
                .min(MAX_PIECES * list.triangles)
        };
        if frame.sync_mode() == SyncMode::SingleTry {
            let records = records_with(list.triangles / 4 + HOSTS_SPARE_RECORDS);
            return self.record_for_host(context, list, layout, bounds, records);
        }
        let spare = if list.triangles < 4 * SPARE_RECORDS { SPARE_RECORDS } else { 0 };
        let layout = layout.with_records(records_with(spare));
        if !context.goes_without_waits(history.last.is_some()) {
            return self.record_with_waits(context, list, layout, bounds);
        }
        let needed =
            history.last.map_or(2 * list.triangles + 8 * u64::from(layout.tile_count()), |it| it.entries);
        let entries = self.room_for(needed);
        let capacity = u64::from(layout.with_entries(entries).bins.entry_capacity);
        let rounds = history.last.filter(|_| capacity < needed).map_or(1, |it| it.rounds) + SPARE_ROUNDS;
        let repairs = history.repairs || frame.sync_mode() == SyncMode::CanRetry;
        self.record_without_waits(context, list, layout, bounds, Reserves { entries, rounds, repairs })?;
        Ok(None)
    }

    /// The room of the last frame, unless it is too small or much too large.
    fn room_for(&mut self, entries: u64) -> u64 {
        if !(entries..=entries + entries / 2).contains(&self.entries) {
            self.entries = entries + entries / 32;
        }
        self.entries
    }

    /// Records all that the scene can need, up to the host's multiple of its memory. No earlier frame counts, as the
    /// camera may have jumped.
    fn record_for_host(
        &mut self,
        context: &mut Context,
        list: &InstanceList,
        layout: Layout,
        bounds: Rect,
        records: u64,
    ) -> Result<Option<Obstacle>> {
        let frame = context.frame();
        if self.history.lock().failed_memory >= Some(frame.settings().memory) {
            return Ok(Some("frames after one that it fell short on"));
        } else if layout.max_records() < records {
            return Ok(Some(TOO_LITTLE_MEMORY));
        }
        let layout = layout.with_records(self.recent_records.with(records));
        let most = max_entries(frame);
        let entries = self.recent_entries.with(coarsely((most / 4).max(records)));
        let capacity = u64::from(layout.with_entries(entries).bins.entry_capacity);
        let multiple = frame.settings().memory_multiple.unwrap_or(DEFAULT_MEMORY_MULTIPLE);
        // Two rounds in a row hold more than one round has room for.
        let rounds = (2 * most.div_ceil(capacity).clamp(1, multiple.max(1).into()) - 1) as u32;
        self.record_without_waits(
            context,
            list,
            layout,
            bounds,
            Reserves { entries, rounds, repairs: true },
        )?;
        Ok(None)
    }

    fn record_without_waits(
        &self,
        context: &mut Context,
        list: &InstanceList,
        layout: Layout,
        bounds: Rect,
        reserves: Reserves,
    ) -> Result<()> {
        let rounds = Triangles::set_up(context, list, layout)?.begin_rounds(context, reserves.entries)?;
        for _ in 0..reserves.rounds {
            rounds.record(context)?;
            if reserves.repairs {
                rounds.repair(context)?;
            }
        }
        rounds.composite(context, bounds)?;
        let pending = rounds.triangles.download_status(context)?;
        let history = self.history.clone();
        let passes = context.outcome.later_passes.clone();
        let is_hosts = context.frame().sync_mode() == SyncMode::SingleTry;
        let memory = context.frame().settings().memory;
        context.when_finished(move || {
            let status = pending.read()?;
            passes.fetch_add(status.rounds, Ordering::Relaxed);
            let has_all_tiles = status.finished_tiles == layout.tile_count();
            let is_complete =
                has_all_tiles && !status.gave_up && (reserves.repairs || status.late_pixels == 0);
            history.add(status, is_complete);
            if is_hosts && !is_complete {
                history.lock().failed_memory = Some(memory);
            }
            let cause = if status.gave_up { TOO_DEEP } else { TOO_LITTLE_MEMORY };
            Ok((!is_complete).then(|| format!("binned left out some surfaces, as it cannot draw {cause}")))
        });
        Ok(())
    }

    fn record_with_waits(
        &mut self,
        context: &mut Context,
        list: &InstanceList,
        mut layout: Layout,
        bounds: Rect,
    ) -> Result<Option<Obstacle>> {
        let (triangles, mut status) = loop {
            let triangles = Triangles::set_up(context, list, layout)?;
            let status = status_now(context, &triangles)?;
            if status.records <= layout.bins.record_capacity.into() {
                break (triangles, status);
            } else if status.records > layout.max_records() {
                return Ok(Some(TOO_LITTLE_MEMORY));
            }
            layout = layout.with_records(status.records);
        };
        let rounds = triangles.begin_rounds(context, self.room_for(status.entries))?;
        while status.finished_tiles < layout.tile_count() && !status.gave_up {
            status = finish_round(context, &rounds, status)?;
        }
        self.history.add(status, !status.gave_up);
        if status.gave_up {
            return Ok(Some(TOO_DEEP));
        }
        context.outcome.passes += status.rounds;
        rounds.composite(context, bounds).map(|()| None)
    }
}

fn status_now(context: &mut Context, triangles: &Triangles) -> Result<Status> {
    let pending = triangles.download_status(context)?;
    context.wait()?;
    pending.read()
}

/// The repair's pipeline is slow to build, so it is used only if the round needs it.
fn finish_round(context: &mut Context, rounds: &Rounds, before: Status) -> Result<Status> {
    rounds.record(context)?;
    let status = status_now(context, &rounds.triangles)?;
    if status.late_pixels == before.late_pixels {
        return Ok(status);
    }
    rounds.repair(context)?;
    status_now(context, &rounds.triangles)
}

/// The most entries that the frame's lists can have, unless clipping adds some.
fn max_entries(frame: FrameInfo) -> u64 {
    let tiles = frame.view().size.map(|side| side.div_ceil(TILE_SIDE) + 1);
    FragmentBound::on_grid(frame.inputs, tiles, true).fragments
}
