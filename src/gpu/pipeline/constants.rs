//! Specialization constants.

use crate::error::{Result, ensure_usage};

/// Enough for a material's constants, which are gathered anew in each frame.
const USUAL_COUNT: usize = 32;

/// Values for specialization constants of 32 bits, by `constant_id`. One that is not set keeps the
/// shader's default. Give a float as its `to_bits()`.
///
/// ```
/// let constants = pellucid::gpu::Constants::new().with(0, true).with(7, 64_u32);
/// assert_eq!([0, 1, 7].map(|id| constants.get(id)), [Some(1), None, Some(64)]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Constants {
    /// Ids with their values, sorted by id.
    pub(super) entries: Vec<[u32; 2]>,
}

impl Constants {
    /// With none set.
    pub const fn new() -> Self {
        Self { entries: Vec::new() }
    }

    /// Sets one constant.
    #[must_use]
    pub fn with(mut self, id: u32, value: impl Into<u32>) -> Self {
        self.set(id, value.into());
        self
    }

    /// The value that a constant has been set to.
    pub fn get(&self, id: u32) -> Option<u32> {
        self.position(id).ok().map(|at| self.entries[at][1])
    }

    pub(crate) fn set(&mut self, id: u32, value: u32) {
        if self.entries.capacity() == 0 {
            self.entries.reserve(USUAL_COUNT);
        }
        match self.position(id) {
            Ok(at) => self.entries[at][1] = value,
            Err(at) => self.entries.insert(at, [id, value]),
        }
    }

    /// Adds a caller's constants to ours, and refuses any that would change one of ours.
    pub(crate) fn extend(&mut self, callers: &Self) -> Result<()> {
        for &[id, value] in &callers.entries {
            ensure_usage!(self.get(id).is_none(), "specialization constant {id} is set by the renderer here");
            self.set(id, value);
        }
        Ok(())
    }

    /// Only those whose ids are listed. Pipelines that differ in the others can then be one.
    pub(crate) fn only(mut self, ids: &[u32]) -> Self {
        self.entries.retain(|[id, _]| ids.contains(id));
        self
    }

    fn position(&self, id: u32) -> Result<usize, usize> {
        self.entries.binary_search_by_key(&id, |entry| entry[0])
    }
}
