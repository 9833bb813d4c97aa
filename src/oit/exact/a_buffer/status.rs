//! What the GPU tells of the lists afterwards.

use crate::error::Result;
use crate::gpu::Readback;
use crate::shaders::list_layout as glsl;

/// A word of the status that no shader uses.
pub(super) const STAMP: u32 = glsl::ROUND_COUNTS - 1;

pub(crate) struct Status {
    /// Whether the first round had too little room.
    pub overflowed: bool,
    /// The nodes that it takes for every arena to have room.
    pub needed: u64,
    pub fragments: u64,
    /// The later rounds that had work.
    pub later_rounds: u32,
    pub has_wrong_signature: bool,
    /// If not, its commands have not run, and all the rest is stale.
    pub has_stamp: bool,
    pub(super) has_deep_lists: bool,
    /// Whether `Lists::composite_pixels` met a list that it could not sort.
    pub(super) has_unsorted_pixels: bool,
    deep_lists: u32,
    sorted_lists: u32,
    has_unsorted_lists: bool,
    averaged_lists: u32,
    planned_rounds: u32,
    kept_to_plan: bool,
}

impl Status {
    /// Whether every deep list has been sorted this many times.
    pub(super) fn has_sorted_deep_lists(&self, times: u32) -> bool {
        self.sorted_lists == self.deep_lists * times
    }

    /// Why the picture is not exact, if it is not. `recorded` later rounds followed the first.
    pub fn shortfall(&self, recorded: u32) -> Option<String> {
        let ran_out = if recorded == 0 { self.overflowed } else { self.planned_rounds > recorded };
        Some(if ran_out {
            "the fragments did not fit the memory limit, and some were lost; the next frames take more rounds"
                .into()
        } else if !self.kept_to_plan {
            "a later round had other fragments than the first one counted; draw the same in every round"
                .into()
        } else if self.averaged_lists > 0 {
            "the fragments outgrew the memory limit and its multiple, so the deepest pixels were averaged by weights"
                .into()
        } else if self.has_unsorted_pixels || self.has_unsorted_lists {
            "some pixels have too many layers to be sorted without waiting for the GPU".into()
        } else {
            return None;
        })
    }
}

/// A status that can be read once its commands have finished.
pub(crate) struct PendingStatus {
    pub(super) copy: Readback,
    pub(super) arenas: u32,
    pub(super) capacity: u64,
    /// How often each deep list is to be sorted.
    pub(super) sort_count: u32,
    pub(super) stamp: u32,
}

impl PendingStatus {
    pub fn read(&self) -> Result<Status> {
        let words: Vec<u32> = bytemuck::pod_collect_to_vec(self.copy.bytes()?);
        let word = |place: u32| words[place as usize];
        let arena_counts =
            (0..self.arenas).map(|arena| u64::from(word(glsl::ARENA_COUNTS + arena * glsl::ARENA_SPACING)));
        let round_counts = (1..=glsl::MAX_ROUNDS).map(|round| u64::from(word(glsl::ROUND_COUNTS + round)));
        let needed = arena_counts.clone().max().unwrap_or(0) * u64::from(self.arenas);
        let has_deep_lists = word(glsl::HAS_DEEP_LISTS) != 0;
        let deep_lists = word(glsl::DEEP_LISTS);
        let sorted_lists = word(glsl::SORTED_LISTS);
        Ok(Status {
            overflowed: needed > self.capacity,
            needed,
            fragments: arena_counts.sum(),
            later_rounds: round_counts.clone().filter(|&count| count > 0).count() as u32,
            has_wrong_signature: word(glsl::WRONG_SIGNATURE) != 0,
            has_stamp: word(STAMP) == self.stamp,
            has_deep_lists,
            has_unsorted_pixels: word(glsl::HAS_UNSORTED_PIXELS) != 0,
            deep_lists,
            sorted_lists,
            has_unsorted_lists: word(glsl::HAS_UNSORTED_LISTS) != 0
                || (has_deep_lists && (deep_lists == 0 || sorted_lists != deep_lists * self.sort_count)),
            averaged_lists: word(glsl::AVERAGED_LISTS),
            planned_rounds: word(glsl::PLANNED_ROUNDS),
            kept_to_plan: round_counts.clone().all(|count| count <= self.capacity)
                && round_counts.sum::<u64>() == u64::from(word(glsl::PLANNED_NODES)),
        })
    }
}
