//! `a-buffer`: see `shaders/a_buffer.glsl`.
//!
//! Where the fragments do not fit the memory limit or the device's largest buffer, the picture is
//! drawn in regions that do. A single pixel that does not fit is peeled.

mod lists;
mod plan;

use super::peel::Peel;
use super::{Method, Technique};
use crate::error::Result;
use crate::gpu::Capability;
use crate::render::{Numbering, Patience, Translucent};
use lists::Lists;
use plan::{Budget, Plan};
use std::sync::{Arc, Mutex, PoisonError};

/// With less room than this, peeling is faster than so many regions.
const FEWEST_NODES: u64 = 512;
/// The submission rank has 30 bits.
const MOST_NUMBERS: u64 = 1 << 30;

#[derive(Default)]
pub(super) struct ABuffer {
    /// Shared with the frames in flight, each of which leaves a better one when it has finished.
    plan: Arc<Mutex<Option<Plan>>>,
    peel: Peel,
}

impl Technique for ABuffer {
    fn method(&self, stage: &Translucent) -> Method {
        if Budget::new(stage).most_nodes < FEWEST_NODES { Method::Peel } else { Method::ABuffer }
    }

    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let budget = Budget::new(stage);
        if budget.most_nodes < FEWEST_NODES {
            return self.peel.composite(stage);
        }
        stage.require(Capability::FragmentAtomics)?;
        let kept = self.plan.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let plan = kept.filter(|plan| plan.budget == budget).unwrap_or_else(|| Plan::first(budget));
        let drawn = if stage.job.patience == Patience::Waits {
            self.until_it_fits(stage, plan)
        } else {
            self.as_planned(stage, plan)
        };
        stage.area = budget.area;
        drawn
    }
}

fn resolve_with_waits(stage: &mut Translucent, lists: &Lists) -> Result<()> {
    if lists.suits_whole_pixels(stage) {
        lists.resolve_pixels(stage)?;
        if !lists.await_status(stage)?.is_unsettled {
            stage.keep_resolved();
            return Ok(());
        }
    }
    lists.resolve(stage)?;
    if lists.await_status(stage)?.has_deep_lists { lists.resolve_deep(stage) } else { Ok(()) }
}

impl ABuffer {
    fn until_it_fits(&mut self, stage: &mut Translucent, mut plan: Plan) -> Result<()> {
        let (budget, mut measured) = (plan.budget, Vec::new());
        let mut waiting: Vec<_> = plan.regions.iter().rev().copied().collect();
        while let Some(region) = waiting.pop() {
            stage.area = region;
            let list = stage.list(Numbering::ByPrimitive)?;
            if list.numbers > MOST_NUMBERS {
                self.peel.composite(stage)?;
                measured.push((region, 0));
                continue;
            }
            let lists = Lists::new(stage, budget, plan.capacity)?;
            lists.store(stage, &list)?;
            let status = lists.await_status(stage)?;
            if !status.overflowed {
                resolve_with_waits(stage, &lists)?;
                measured.push((region, status.needed));
            } else if plan.capacity < status.needed && status.needed <= budget.most_nodes {
                plan.capacity = budget.capacity_for(status.needed);
                waiting.push(region);
            } else if region.area() > 1 {
                plan.capacity = budget.most_nodes;
                waiting.extend(
                    region.strips(budget.parts_for(status.needed)).collect::<Vec<_>>().into_iter().rev(),
                );
            } else {
                self.peel.composite(stage)?;
                measured.push((region, status.needed));
            }
        }
        *self.plan.lock().unwrap_or_else(PoisonError::into_inner) = Some(plan.after(&measured));
        Ok(())
    }

    fn as_planned(&mut self, stage: &mut Translucent, mut plan: Plan) -> Result<()> {
        let is_only_try = stage.job.patience == Patience::Once;
        if is_only_try {
            plan.capacity = plan.budget.most_nodes;
        }
        let (mut copies, mut deep_rounds) = (Vec::new(), None);
        for &region in &plan.regions {
            stage.area = region;
            let list = stage.list(Numbering::ByPrimitive)?;
            let lists = Lists::new(stage, plan.budget, plan.capacity)?;
            lists.store(stage, &list)?;
            if lists.suits_whole_pixels(stage) {
                lists.resolve_pixels(stage)?;
                stage.keep_resolved();
            } else {
                lists.resolve(stage)?;
            }
            if is_only_try {
                lists.resolve_deep(stage)?;
                deep_rounds = Some(lists.deep_rounds(stage));
            }
            copies.push((region, lists.copy_status(stage)?, list.numbers));
        }
        let next_plan = self.plan.clone();
        stage.check_later(move |_| {
            let (mut measured, mut shortfall) = (Vec::new(), None);
            for (region, copy, numbers) in copies {
                let status = copy.read();
                measured.push((region, status.needed));
                if status.overflowed {
                    shortfall = Some("the fragments did not fit the memory limit, and some were lost; the next frames take more passes");
                } else if status.is_unsettled || (status.has_deep_lists && !deep_rounds.is_some_and(|rounds| status.has_collapsed(rounds))) {
                    shortfall = Some("some pixels have too many layers to be sorted without waiting for the GPU");
                } else if numbers > MOST_NUMBERS {
                    shortfall = Some("there are too many triangles to keep their order at equal depth");
                }
            }
            *next_plan.lock().unwrap_or_else(PoisonError::into_inner) = Some(plan.after(&measured));
            shortfall.map(String::from)
        });
        Ok(())
    }
}
