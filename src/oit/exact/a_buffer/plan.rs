//! What the last frame tells of the next: its regions, and the room that they need.

use super::budget::Budget;
use crate::gpu::Rect;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A host's views take turns, and those with different viewports have different plans.
const MAX_PLANS: usize = 8;

/// What a frame found.
#[derive(Default)]
pub(super) struct Findings {
    /// Each region in its order, with the nodes that it needed.
    pub needs: Vec<(Rect, u64)>,
    /// In all regions. Unlike the sum of their needs, it does not depend on how they were cut.
    pub fragments: u64,
    pub has_deep_lists: bool,
    /// Whether it took more than a frame can do without waiting for the GPU.
    pub needs_waits: bool,
}

/// The regions that are drawn one after another, and the nodes that there is room for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Plan {
    pub budget: Budget,
    /// In the order of the budget's parts, and each within one.
    pub regions: Vec<Rect>,
    pub capacity: u64,
    pub has_deep_lists: bool,
    /// Whether a frame like the last can do without waiting for the GPU.
    pub is_steady: bool,
}

impl Plan {
    pub fn first(budget: Budget) -> Self {
        let capacity = budget.capacity_for(4 * budget.max_pixels * budget.format.lists_per_pixel());
        Self { budget, regions: budget.parts(), capacity, has_deep_lists: false, is_steady: false }
    }

    /// The plan for a frame like that one. Regions are no use beyond `max_total` fragments.
    pub fn after(&self, findings: &Findings, max_total: u64) -> Self {
        let budget = self.budget;
        let total: u64 = findings.needs.iter().map(|entry| entry.1).sum();
        // Regions that were cut at different places never join, so a frame that fits starts afresh.
        let (regions, largest) = if budget.fits_with_room(total) || findings.fragments > max_total {
            (budget.parts(), total)
        } else {
            let regions = regions_for(budget, &findings.needs);
            (
                regions.iter().map(|entry| entry.0).collect(),
                regions.iter().map(|entry| entry.1).max().unwrap_or(0),
            )
        };
        let wanted = budget.capacity_for(largest);
        let still_fits = self.capacity >= (largest + largest / 16).min(wanted) && self.capacity <= 2 * wanted;
        Self {
            budget,
            regions,
            capacity: if still_fits { self.capacity } else { wanted },
            has_deep_lists: findings.has_deep_lists,
            is_steady: !findings.needs_waits,
        }
    }
}

/// Cuts the regions that overflowed, and joins neighbours that fit together.
fn regions_for(budget: Budget, needs: &[(Rect, u64)]) -> Vec<(Rect, u64)> {
    let mut parts = budget.parts().into_iter().peekable();
    let mut regions: Vec<(Rect, u64)> = Vec::new();
    for &(region, nodes) in needs {
        while parts.next_if(|part| !part.contains(region)).is_some() {}
        if nodes > budget.max_nodes {
            // The count does not tell where in the region they lie, so each strip is taken to be full.
            regions.extend(region.strips(budget.strips_for(nodes)).map(|strip| (strip, budget.max_nodes)));
            continue;
        }
        regions.push((region, nodes));
        while let [.., (first, first_nodes), (second, second_nodes)] = regions[..]
            && let Some(both) = first.joined(second)
            && parts.peek().is_some_and(|part| part.contains(both))
            && budget.fits_with_room(first_nodes + second_nodes)
        {
            regions.truncate(regions.len() - 2);
            regions.push((both, first_nodes + second_nodes));
        }
    }
    regions
}

/// Shared with the frames in flight, each of which leaves a better plan when it has finished.
#[derive(Clone, Default)]
pub(super) struct Plans(Arc<Mutex<Vec<Plan>>>);

impl Plans {
    fn latest_first(&self) -> MutexGuard<'_, Vec<Plan>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn get(&self, budget: Budget) -> Plan {
        let known = self.latest_first().iter().find(|plan| plan.budget == budget).cloned();
        known.unwrap_or_else(|| Plan::first(budget))
    }

    pub fn set(&self, plan: Plan) {
        let mut plans = self.latest_first();
        let Plan { regions, capacity, budget, .. } = &plan;
        if !plans.iter().any(|known| (&known.regions, &known.capacity) == (regions, capacity)) {
            let limit = budget.max_nodes;
            log::debug!(
                "a-buffer: {} regions, with room for {capacity} of at most {limit} fragments",
                regions.len()
            );
            regions.iter().for_each(|region| log::trace!("a-buffer: region {region}"));
        }
        plans.retain(|known| known.budget != *budget);
        plans.truncate(MAX_PLANS - 1);
        plans.insert(0, plan);
    }
}

#[cfg(test)]
mod tests {
    use super::super::buffers::ListFormat;
    use super::*;

    #[test]
    fn a_plan_splits_what_overflowed_and_joins_it_again_when_the_view_empties() {
        let area = Rect::of_size([100, 60]);
        let format = ListFormat { samples: 1, is_shared: false };
        let first =
            Plan::first(Budget { area, format, has_later_rounds: true, max_pixels: 6000, max_nodes: 10_000 });
        let needing = |needs| Findings { needs, fragments: 25_000, ..Findings::default() };
        let busy = first.after(&needing(vec![(area, 30_000)]), u64::MAX);
        assert_eq!((busy.regions.len(), busy.capacity), (8, 10_000));
        assert_eq!(busy.regions.iter().map(Rect::area).sum::<u64>(), area.area());
        let calm = busy.after(&needing(busy.regions.iter().map(|&region| (region, 10)).collect()), u64::MAX);
        assert_eq!((calm.regions, calm.capacity), (vec![area], 1024));
        assert_eq!(first.after(&needing(vec![(area, 30_000)]), 20_000).regions, [area]);
        assert_eq!(first.after(&needing(vec![(area, 30_000)]), 26_000).regions.len(), 8);
    }
}
