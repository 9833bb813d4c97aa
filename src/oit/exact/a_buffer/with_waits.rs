//! A frame that waits for each region's count of fragments, and stores them again in more room or in smaller
//! regions. It is exact at any depth and in any memory.

use super::buffers::ListBuffers;
use super::lists::Lists;
use super::plan::{Findings, Plan};
use super::scene_passes::{MAX_PRIMITIVE_NUMBERS, composite_pixels, sorts_once_per_pixel, store};
use super::status::Status;
use crate::draw::Numbering;
use crate::error::Result;
use crate::gpu::Recorder;
use crate::oit::context::Context;
use crate::oit::exact::peel::Peel;
use crate::oit::method::TransparencyMethod;

/// Returns the plan for the next frame. `peel` takes a single pixel that does not fit.
pub(super) fn record_with_waits(context: &mut Context, mut plan: Plan, peel: &mut Peel) -> Result<Plan> {
    let frame = context.frame();
    let budget = plan.budget;
    let mut findings = Findings::default();
    let mut waiting: Vec<_> = plan.regions.iter().rev().copied().collect();
    while let Some(region) = waiting.pop() {
        let draws = context.draw_list(region, Numbering::ByPrimitive)?;
        let mut needed = 0;
        if draws.number_count <= MAX_PRIMITIVE_NUMBERS {
            let buffers = context.with_pool(|pool| {
                ListBuffers::new(pool, budget.format, budget.max_pixels, plan.capacity, false)
            })?;
            let lists = Lists::new(&buffers, region, frame.screen_bounds(region))
                .with_slabs(frame.bounds.sort_depths, plan.capacity);
            lists.clear(&mut context.recorder())?;
            store(context, &lists, &draws)?;
            let status = wait_for_status(&mut context.recorder(), &lists)?;
            needed = status.needed;
            if !status.overflowed {
                composite(context, &lists, &mut findings)?;
                findings.needs.push((region, needed));
                continue;
            } else if needed <= budget.max_nodes {
                plan.capacity = budget.capacity_for(needed);
                waiting.push(region);
                continue;
            } else if region.area() > 1 {
                plan.capacity = budget.max_nodes;
                waiting.extend(Vec::from_iter(region.strips(budget.strips_for(needed))).into_iter().rev());
                continue;
            }
        }
        peel.record(context, region)?;
        findings.needs.push((region, needed));
        findings.needs_waits = true;
    }
    Ok(plan.after(&findings, u64::MAX))
}

fn wait_for_status(recorder: &mut Recorder, lists: &Lists) -> Result<Status> {
    let pending = lists.download_status(recorder)?;
    recorder.submit_and_resume()?;
    pending.read()
}

fn composite(context: &mut Context, lists: &Lists, findings: &mut Findings) -> Result<()> {
    let frame = context.frame();
    if sorts_once_per_pixel(frame, lists.buffers.format.is_shared) {
        composite_pixels(context, lists)?;
        if !wait_for_status(&mut context.recorder(), lists)?.has_unsorted_pixels {
            context.keep_resolved(lists.region);
            return Ok(());
        }
        findings.needs_waits = true;
    }
    let recorder = &mut context.recorder();
    let is_colored = frame.has_colored_transmission();
    lists.composite(recorder, frame.target, is_colored, None)?;
    if !wait_for_status(recorder, lists)?.has_deep_lists {
        return Ok(());
    }
    findings.has_deep_lists = true;
    lists.composite_deep(recorder, frame.target, is_colored, [None; 3], |recorder, times| {
        let is_sorted = wait_for_status(recorder, lists)?.has_sorted_deep_lists(times);
        findings.needs_waits |= !is_sorted;
        Ok(is_sorted)
    })
}
