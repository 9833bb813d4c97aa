//! A queue's timestamp counter.

use std::time::Duration;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub valid_bits: u32,
    pub nanoseconds_per_tick: f32,
}

impl Clock {
    /// The time between two timestamps, allowing for one wrap. `None` where the counter has no valid bits.
    pub fn interval(self, start: u64, end: u64) -> Option<Duration> {
        let ticks = end.wrapping_sub(start) & u64::MAX.checked_shr(64 - self.valid_bits.min(64))?;
        Some(Duration::from_nanos((ticks as f64 * f64::from(self.nanoseconds_per_tick)).round() as u64))
    }
}
