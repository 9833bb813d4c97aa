//! `a-buffer`: see `shaders/oit/exact/a_buffer.glsl`.
//!
//! Where the fragments do not fit the memory limit or the device's largest buffer, the picture is
//! drawn in regions that do. A single pixel that does not fit is peeled.

mod lists;
mod plan;

use super::peel::Peel;
use crate::draw::Numbering;
use crate::error::Result;
use crate::gpu::{Capability, Rect};
use crate::oit::context::Context;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::oit::method::TransparencyMethod;
use lists::{Lists, Status};
use plan::{Budget, Plan};
use std::sync::{Arc, Mutex, PoisonError};

/// With less room than this, peeling is faster than so many regions.
const MIN_NODES: u64 = 512;
/// `submissionRank()` has 30 bits for a primitive's number.
const MAX_PRIMITIVE_NUMBERS: u64 = 1 << 30;

/// Shared with the frames in flight, each of which leaves a better plan when it has finished.
#[derive(Clone, Default)]
struct LatestPlan(Arc<Mutex<Option<Plan>>>);

impl LatestPlan {
    fn get(&self, budget: Budget) -> Plan {
        let latest = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        latest.filter(|plan| plan.budget == budget).unwrap_or_else(|| Plan::first(budget))
    }

    fn set(&self, plan: Plan) {
        let mut latest = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if latest.as_ref() != Some(&plan) {
            let Plan { regions, capacity, budget } = &plan;
            log::debug!(
                "a-buffer: {} regions, with room for {capacity} of at most {} fragments",
                regions.len(),
                budget.max_nodes
            );
            regions.iter().for_each(|region| log::trace!("a-buffer: region {region}"));
            *latest = Some(plan);
        }
    }
}

#[derive(Default)]
pub(in crate::oit) struct ABuffer {
    plan: LatestPlan,
    peel: Peel,
}

impl TransparencyMethod for ABuffer {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        if Self::must_peel(frame) {
            return self.peel.record(context, region);
        }
        context.require(Capability::FragmentAtomics)?;
        let plan = self.plan.get(Budget::new(frame, region));
        if frame.sync_mode() == SyncMode::CanWait {
            self.record_until_it_fits(context, plan)
        } else {
            self.record_as_planned(context, plan)
        }
    }
}

impl ABuffer {
    pub fn must_peel(frame: FrameInfo) -> bool {
        Budget::new(frame, frame.target.viewport.rect).max_nodes < MIN_NODES
    }

    /// Waits for each region's count of fragments, and stores them again in more room or in smaller regions.
    fn record_until_it_fits(&mut self, context: &mut Context, mut plan: Plan) -> Result<()> {
        let budget = plan.budget;
        let mut measured = Vec::new();
        let mut waiting: Vec<_> = plan.regions.iter().rev().copied().collect();
        while let Some(region) = waiting.pop() {
            let list = context.draw_list(region, Numbering::ByPrimitive)?;
            if list.number_count > MAX_PRIMITIVE_NUMBERS {
                self.peel.record(context, region)?;
                measured.push((region, 0));
                continue;
            }
            let lists = Lists::new(context, region, budget, plan.capacity)?;
            lists.store(context, &list)?;
            let status = lists.wait_for_status(context)?;
            if !status.overflowed {
                composite_with_waits(context, region, &lists)?;
                measured.push((region, status.needed));
            } else if plan.capacity < status.needed && status.needed <= budget.max_nodes {
                plan.capacity = budget.capacity_for(status.needed);
                waiting.push(region);
            } else if region.area() > 1 {
                plan.capacity = budget.max_nodes;
                waiting.extend(
                    region.strips(budget.parts_for(status.needed)).collect::<Vec<_>>().into_iter().rev(),
                );
            } else {
                self.peel.record(context, region)?;
                measured.push((region, status.needed));
            }
        }
        self.plan.set(plan.after(&measured));
        Ok(())
    }

    /// Records the plan without a wait, and learns afterwards whether it was enough.
    fn record_as_planned(&mut self, context: &mut Context, mut plan: Plan) -> Result<()> {
        let frame = context.frame();
        let is_single_try = frame.sync_mode() == SyncMode::SingleTry;
        if is_single_try {
            plan.capacity = plan.budget.max_nodes;
        }
        let mut pending = Vec::new();
        let mut deep_sort_count = None;
        for &region in &plan.regions {
            let list = context.draw_list(region, Numbering::ByPrimitive)?;
            let lists = Lists::new(context, region, plan.budget, plan.capacity)?;
            lists.store(context, &list)?;
            if lists.sorts_once_per_pixel(frame) {
                lists.composite_pixels(context)?;
                context.keep_resolved(region);
            } else {
                lists.composite(context)?;
            }
            if is_single_try {
                lists.composite_deep(context)?;
                deep_sort_count = Some(lists.deep_sort_count(frame));
            }
            pending.push((region, lists.download_status(context)?, list.number_count));
        }
        let latest = self.plan.clone();
        context.when_finished(move || {
            let mut measured = Vec::new();
            let mut reason = None;
            for (region, status, number_count) in pending {
                let status = status.read()?;
                measured.push((region, status.needed));
                reason = shortfall(&status, deep_sort_count, number_count).or(reason);
            }
            latest.set(plan.after(&measured));
            Ok(reason.map(String::from))
        });
        Ok(())
    }
}

fn composite_with_waits(context: &mut Context, region: Rect, lists: &Lists) -> Result<()> {
    if lists.sorts_once_per_pixel(context.frame()) {
        lists.composite_pixels(context)?;
        if !lists.wait_for_status(context)?.has_unsorted_pixels {
            context.keep_resolved(region);
            return Ok(());
        }
    }
    lists.composite(context)?;
    if lists.wait_for_status(context)?.has_deep_lists { lists.composite_deep(context) } else { Ok(()) }
}

/// `deep_sort_count` is `None` where the passes for deep lists were not recorded.
fn shortfall(status: &Status, deep_sort_count: Option<u32>, number_count: u64) -> Option<&'static str> {
    let has_unsorted_lists =
        status.has_deep_lists && !deep_sort_count.is_some_and(|count| status.has_sorted_deep_lists(count));
    if status.overflowed {
        Some(
            "the fragments did not fit the memory limit, and some were lost; the next frames take more passes",
        )
    } else if status.has_unsorted_pixels || has_unsorted_lists {
        Some("some pixels have too many layers to be sorted without waiting for the GPU")
    } else if number_count > MAX_PRIMITIVE_NUMBERS {
        Some("there are too many triangles to keep their order at equal depth")
    } else {
        None
    }
}
