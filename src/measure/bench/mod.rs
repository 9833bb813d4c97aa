//! Benchmarks: what is measured, how, and what came of it.

mod baseline;
mod outcome;
mod runner;
mod trial;

pub use baseline::{Baseline, Change, Verdict};
use outcome::Sample;
pub use outcome::{Failure, Measurement, Outcome, PassTotal};
pub use trial::{Entry, Trial};

use super::{ErrorLimit, FrameSource, Metric};
use crate::gpu::{DeviceInfo, DeviceKind};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

/// How each entry of a trial is measured.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// The frames to time. Default: none, so as many as fit `budget`, from 3 (9 for
    /// [`Trial::alternatives`]) to 500.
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
    /// Keeps small pictures and error maps for [`Benchmark::to_html`]. Default: off.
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

/// A run of trials on one device, which can be written as JSON, CSV, HTML or a Chrome trace.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Benchmark {
    /// `None` where only the `reference` method ran.
    pub device: Option<DeviceInfo>,
    /// Whether the validation layer was on.
    pub validation: bool,
    /// How it measures.
    pub plan: Plan,
    /// What its reports hold.
    pub outcomes: Vec<Outcome>,
    /// Whether it was stopped before its end.
    pub interrupted: bool,
    started: Instant,
}

impl Benchmark {
    /// A benchmark with no outcomes yet.
    pub fn new(device: Option<&DeviceInfo>, validation: bool, plan: Plan) -> Self {
        let (device, started) = (device.cloned(), Instant::now());
        Self { device, validation, plan, outcomes: Vec::new(), interrupted: false, started }
    }

    /// Warms up each entry of `trial`, then times them in turns. Push the outcome to `outcomes` to keep it.
    ///
    /// Between frames, `progress` is told the share that is done. If it breaks, the outcome holds what
    /// was measured so far. An entry that fails is listed, and the others go on.
    pub fn measure(
        &mut self,
        source: &mut impl FrameSource,
        trial: &Trial,
        mut progress: impl FnMut(f32) -> ControlFlow<()>,
    ) -> Outcome {
        let mut runner = runner::Runner::new(source, trial, &self.plan, self.started);
        self.interrupted |= runner.run(&mut progress).is_break();
        runner.finish()
    }

    /// Whether the frames were drawn by a CPU.
    pub fn is_software(&self) -> bool {
        self.device.as_ref().is_none_or(|device| device.kind == DeviceKind::Software)
    }

    /// What a reader must know before trusting the figures. Every report carries these.
    pub fn warnings(&self) -> Vec<&'static str> {
        let warnings = [
            (self.is_software(), "software device: these are a CPU's times, and say little about a GPU"),
            (self.validation, "validation is on: it slows every frame"),
            (cfg!(debug_assertions), "debug build: CPU times are too high"),
            (self.interrupted, "interrupted: some results are missing or have fewer frames"),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }

    /// Every measurement of every outcome.
    pub fn results(&self) -> impl Iterator<Item = &Measurement> {
        self.outcomes.iter().flat_map(|outcome| &outcome.results)
    }

    /// Every failure of every outcome.
    pub fn failures(&self) -> impl Iterator<Item = &Failure> {
        self.outcomes.iter().flat_map(|outcome| &outcome.failures)
    }
}
