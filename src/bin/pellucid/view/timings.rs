//! The times of the latest frames.

use pellucid::render::Profile;
use std::collections::VecDeque;
use std::time::Duration;

pub const HISTORY_FRAMES: usize = 48;

/// In milliseconds.
pub struct FrameTime {
    /// From before the CPU's work until the GPU had finished.
    pub total: f32,
    /// The GPU's time in each kind of pass, with the number of them. `None` without timestamps.
    pub passes: Option<Vec<(&'static str, u32, f32)>>,
}

#[derive(Default)]
pub struct Timings {
    /// The newest last.
    pub frames: VecDeque<FrameTime>,
}

impl Timings {
    pub fn record(&mut self, total: Duration, profile: Option<&Profile>) {
        let passes = profile.and_then(|profile| profile.passes.as_ref()).map(|passes| {
            let mut sums: Vec<(&str, u32, f32)> = Vec::new();
            for pass in passes {
                let time = pass.duration.as_secs_f32() * 1e3;
                match sums.iter_mut().find(|sum| sum.0 == pass.name) {
                    Some(sum) => (sum.1, sum.2) = (sum.1 + 1, sum.2 + time),
                    None => sums.push((pass.name, 1, time)),
                }
            }
            sums
        });
        if self.frames.len() == HISTORY_FRAMES {
            self.frames.pop_front();
        }
        self.frames.push_back(FrameTime { total: total.as_secs_f32() * 1e3, passes });
    }

    /// The graph's full height. A rare slow frame, as when pipelines are made, must not flatten the rest.
    pub fn ceiling(&self) -> f32 {
        let mut totals: Vec<_> = self.frames.iter().map(|frame| frame.total).collect();
        totals.sort_by(f32::total_cmp);
        totals.get(totals.len() * 3 / 4).map_or(1.0, |usual| 1.5 * usual.max(0.01))
    }
}
