//! A frame that is recorded in one go: the regions that the last frame needed, and then rounds that the GPU
//! turns on for whatever did not fit.

use super::buffers::ListBuffers;
use super::lists::Lists;
use super::plan::{Findings, Plan, Plans};
use super::rounds::{Filters, Rounds};
use super::scene_passes::{MAX_PRIMITIVE_NUMBERS, composite_pixels, sorts_once_per_pixel, store};
use super::status::PendingStatus;
use crate::draw::{DrawList, Numbering};
use crate::error::Result;
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::gate::GatedDraws;
use glam::Vec3;
use std::sync::atomic::Ordering;

/// What a frame provides for beyond its plan.
pub(super) struct Reserves {
    /// In nodes.
    pub capacity: u64,
    pub later_rounds: u32,
    pub sorts_deep_lists: bool,
    /// For the weights of averaged lists: see `warpedDepthAt`.
    pub depth_range: Vec3,
    /// The most fragments that later frames may plan regions for.
    pub max_total: u64,
}

#[derive(Default)]
struct Pending {
    regions: Vec<(Rect, PendingStatus)>,
    after_later_rounds: Vec<PendingStatus>,
    has_too_many_primitives: bool,
}

/// When the frame has finished, it reports whether that was enough, and leaves the next plan in `plans`.
pub(super) fn record_without_waits(
    context: &mut Context,
    plan: Plan,
    reserves: Reserves,
    plans: Plans,
) -> Result<()> {
    let budget = plan.budget;
    let has_later_rounds = reserves.later_rounds > 0;
    let buffers = context.with_pool(|pool| {
        ListBuffers::new(pool, budget.format, budget.max_pixels, reserves.capacity, has_later_rounds)
    })?;
    let mut pending = Pending::default();
    let mut regions = &plan.regions[..];
    for part in budget.parts() {
        let (own, rest) =
            regions.split_at(regions.iter().take_while(|&&region| part.contains(region)).count());
        record_part(context, &buffers, part, own, &reserves, plan.capacity, &mut pending)?;
        regions = rest;
    }
    let later_passes = context.outcome.later_passes.clone();
    context.when_finished(move || {
        let mut findings = Findings::default();
        let mut reason = pending
            .has_too_many_primitives
            .then(|| "there are too many triangles to keep their order at equal depth".to_string());
        for (region, status) in &pending.regions {
            let status = status.read()?;
            findings.needs.push((*region, status.needed));
            findings.fragments += status.fragments;
            findings.has_deep_lists |= status.has_deep_lists;
            reason = reason.or(status.shortfall(reserves.later_rounds));
        }
        for status in &pending.after_later_rounds {
            let status = status.read()?;
            later_passes.fetch_add(status.later_rounds, Ordering::Relaxed);
            reason = reason.or(status.shortfall(reserves.later_rounds));
        }
        findings.needs_waits = reason.is_some();
        plans.set(plan.after(&findings, reserves.max_total));
        Ok(reason)
    });
    Ok(())
}

/// `expected_nodes` is about what the fullest of the part's `regions` needed in the last frame.
fn record_part<'frame>(
    context: &mut Context<'frame>,
    buffers: &ListBuffers,
    part: Rect,
    regions: &[Rect],
    reserves: &Reserves,
    expected_nodes: u64,
    pending: &mut Pending,
) -> Result<()> {
    let frame = context.frame();
    let mut whole = Lists::new(buffers, part, frame.screen_bounds(part));
    whole.uniform.depth_range = reserves.depth_range;
    let filters = if frame.has_colored_transmission() { Filters::Some } else { Filters::None };
    let rounds = Rounds::new(
        &mut context.recorder(),
        &whole,
        reserves.later_rounds,
        filters,
        reserves.sorts_deep_lists,
    )?;
    let mut draws_of_part: Option<DrawList> = None;
    for &region in regions {
        let draws = context.draw_list(region, Numbering::ByPrimitive)?;
        let lists = Lists::new(buffers, region, frame.screen_bounds(region));
        let lists = lists.with_slabs(frame.bounds.sort_depths, expected_nodes);
        let lists = if reserves.later_rounds > 0 { lists.counting_within(part) } else { lists };
        lists.clear(&mut context.recorder())?;
        store(context, &lists, &draws)?;
        if sorts_once_per_pixel(frame, buffers.format.is_shared) {
            composite_pixels(context, &lists)?;
            context.keep_resolved(region);
        } else {
            rounds.finish(&mut context.recorder(), frame.target, &lists)?;
        }
        pending.regions.push((region, lists.download_status(&mut context.recorder())?));
        pending.has_too_many_primitives |= draws.number_count > MAX_PRIMITIVE_NUMBERS;
        draws_of_part = Some(draws).filter(|_| region == part);
    }
    if reserves.later_rounds == 0 {
        return Ok(());
    }
    let draws = draws_of_part.map_or_else(|| context.draw_list(part, Numbering::ByPrimitive), Ok)?;
    pending.has_too_many_primitives |= draws.number_count > MAX_PRIMITIVE_NUMBERS;
    let gate = GatedDraws::new(&mut context.recorder(), &draws)?;
    for number in 1..=reserves.later_rounds {
        let lists = whole.in_round(number);
        rounds.begin_later(&mut context.recorder(), &lists)?;
        gate.follow(&mut context.recorder(), rounds.condition(number))?;
        context.gated(&gate, |context| store(context, &lists, &draws))?;
        rounds.finish(&mut context.recorder(), frame.target, &lists)?;
    }
    pending.after_later_rounds.push(whole.download_status(&mut context.recorder())?);
    Ok(())
}
