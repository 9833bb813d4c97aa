//! How many frames a benchmark times, and what it records.

use crate::measure::{ErrorLimit, Metric};
use std::time::Duration;

/// How each entry of a trial is measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The frames to time. Default: none, so as many as fit `budget`, from 3 (9 for
    /// [`Trial::alternatives`](super::Trial::alternatives)) to 500.
    pub frames: Option<u32>,
    /// The time for one entry's timed frames, where `frames` is not given. Default: 1.5 s.
    pub budget: Duration,
    /// Untimed frames after the first, which is never timed. Default: none, so 1 to 10, as many as
    /// fit a tenth of `budget`.
    pub warmup: Option<u32>,
    /// Takes CPU time, timestamps and pipeline statistics in the timed frames. Default: on.
    pub profile: bool,
    /// Compares each picture with that of the `reference` method. Default: on.
    pub error: bool,
    /// Keeps small pictures and error maps for [`Benchmark::to_html`](super::Benchmark::to_html). Default: off.
    pub pictures: bool,
    /// What reports take as close enough to the exact picture. Default: an RMSE of 0.01.
    pub limit: ErrorLimit,
}

impl Default for Plan {
    fn default() -> Self {
        Self {
            frames: None,
            budget: Duration::from_millis(1500),
            warmup: None,
            profile: true,
            error: true,
            pictures: false,
            limit: ErrorLimit::new(Metric::Rmse, 0.01),
        }
    }
}

impl Plan {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_frames => frames: Option<u32>,
        with_budget => budget: Duration,
        with_warmup => warmup: Option<u32>,
        with_profile => profile: bool,
        with_error => error: bool,
        with_pictures => pictures: bool,
        with_limit => limit: ErrorLimit,
    }
}
