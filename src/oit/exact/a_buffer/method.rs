//! `a-buffer` as a method: how a frame is recorded, and what it holds in reserve.

use super::budget::Budget;
use super::plan::{Plan, Plans};
use super::rounds::{nodes_to_average, rounds_for};
use super::scene_passes::sorts_once_per_pixel;
use super::with_waits::record_with_waits;
use super::without_waits::{Reserves, record_without_waits};
use crate::draw::FragmentBound;
use crate::error::Result;
use crate::gpu::{Capability, Rect};
use crate::oit::context::Context;
use crate::oit::exact::peel::Peel;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::oit::method::TransparencyMethod;
use crate::oit::recent_max::RecentMax;
use crate::oit::weights::{depth_range, translucent_distances};
use crate::settings::DEFAULT_MEMORY_MULTIPLE;
use crate::shaders::fragment_lists::MAX_SHORT_LIST;
use glam::Vec3;

/// With less room than this, peeling is faster than so many regions.
const MIN_NODES: u64 = 512;
/// For `Renderer::submit`, where drawing a frame again would stall the next. A frame that is waited for at its end
/// has none: drawing it again costs no more than they would, and needs no further pipelines.
const OWN_LATER_ROUNDS: u32 = 2;
/// The multiple of its memory that a host's frames grow to, unless the host has set one.
const MAX_MEMORY_MULTIPLE: u32 = 64;

#[derive(Default)]
pub(in crate::oit) struct ABuffer {
    plans: Plans,
    peel: Peel,
    /// Of a host's frames, so that views which take turns share their buffers.
    recent_pixels: RecentMax,
    recent_nodes: RecentMax,
}

impl TransparencyMethod for ABuffer {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        if Self::must_peel(frame) {
            return self.peel.record(context, region);
        }
        context.require(Capability::FragmentAtomics)?;
        if frame.samples() > 1 {
            context.require(Capability::SampleShading)?;
        }
        let is_hosts = frame.sync_mode() == SyncMode::SingleTry;
        let pixels = if is_hosts { self.recent_pixels.with(region.area()) } else { region.area() };
        let plan = self.plans.get(Budget::new(frame, region, pixels));
        let reserves = if is_hosts {
            let reserves = self.hosts_reserves(frame, plan.budget);
            let smallest =
                Reserves { capacity: MIN_NODES, later_rounds: 1, sorts_deep_lists: true, ..reserves };
            if context.recorder().is_dry_run() { smallest } else { reserves }
        } else if context.goes_without_waits(plan.is_steady) {
            own_reserves(frame, &plan)
        } else {
            return record_with_waits(context, plan, &mut self.peel).map(|next| self.plans.set(next));
        };
        record_without_waits(context, plan, reserves, self.plans.clone())
    }
}

impl ABuffer {
    pub fn must_peel(frame: FrameInfo) -> bool {
        let area = frame.target.viewport.rect;
        Budget::new(frame, area, area.area()).max_nodes < MIN_NODES
    }

    /// All that the scene can need, up to the host's multiple of its memory. No earlier frame counts, as the
    /// camera may have jumped.
    fn hosts_reserves(&mut self, frame: FrameInfo, budget: Budget) -> Reserves {
        let settings = frame.settings();
        let nodes_in =
            |multiple: u32| budget.format.fragments_in(settings.memory.saturating_mul(multiple.into()));
        let bound = FragmentBound::new(frame.inputs);
        let lists_per_pixel = budget.format.lists_per_pixel();
        let most = bound.fragments.saturating_mul(lists_per_pixel);
        // It grows in steps of at most a quarter, so that a moving camera seldom makes a new buffer.
        let wanted = most.min(budget.max_nodes).max(MIN_NODES);
        let capacity =
            self.recent_nodes.with(wanted.next_multiple_of(1 << (wanted.ilog2() - 2))).min(budget.max_nodes);
        let allowed = nodes_in(settings.memory_multiple.unwrap_or(DEFAULT_MEMORY_MULTIPLE));
        let view = frame.view();
        let depth_at = |distance: f32| view.projection.project_point3(Vec3::NEG_Z * distance).z;
        Reserves {
            capacity,
            later_rounds: rounds_for(
                allowed.max(nodes_to_average(budget.max_pixels * lists_per_pixel)).min(most),
                capacity,
            ),
            sorts_deep_lists: bound.layers > MAX_SHORT_LIST as u64,
            depth_range: depth_range(translucent_distances(frame), view.orthographic, depth_at),
            max_total: nodes_in(settings.memory_multiple.unwrap_or(MAX_MEMORY_MULTIPLE)),
        }
    }
}

fn own_reserves(frame: FrameInfo, plan: &Plan) -> Reserves {
    // The shortcut writes every pixel of its region, so no round can follow it.
    let has_rounds = frame.sync_mode() == SyncMode::CanRetry
        && plan.budget.has_later_rounds
        && !sorts_once_per_pixel(frame, plan.budget.format.is_shared);
    Reserves {
        capacity: plan.capacity,
        later_rounds: if has_rounds { OWN_LATER_ROUNDS } else { 0 },
        sorts_deep_lists: plan.has_deep_lists,
        // A frame that averages is drawn again, so any weights will do.
        depth_range: depth_range([1.0; 2], true, |_| 0.0),
        max_total: u64::MAX,
    }
}
