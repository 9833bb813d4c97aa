//! Benchmarks: what is measured, how, and what came of it.

mod baseline;
mod change;
mod measurement;
mod outcome;
mod plan;
mod preview;
mod runner;
mod schema;
mod trial;

pub use baseline::Baseline;
pub use change::{Change, Verdict};
pub use measurement::{Measurement, PassTotal};
pub use outcome::{Failure, Outcome};
pub use plan::Plan;
pub(super) use schema::FORMAT_VERSION;
pub use trial::{Entry, Trial};

use super::FrameSource;
use crate::gpu::{DeviceInfo, DeviceKind};
use std::ops::ControlFlow;
use std::time::Instant;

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
        let device = device.cloned();
        let started = Instant::now();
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
