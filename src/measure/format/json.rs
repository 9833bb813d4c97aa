//! The JSON report.

use super::PROGRAM_VERSION;
use crate::measure::bench::FORMAT_VERSION;
use crate::measure::{Benchmark, Measurement, Outcome};
use serde_json::{Value, json};

impl Benchmark {
    /// Everything, as `{"version": 1, "device": {...}, "results": [...], ...}`.
    pub fn to_json(&self) -> String {
        let choice = |outcome: &Outcome| {
            let method = |result: Option<&Measurement>| result.map(Measurement::method_name);
            json!({
                "scene": outcome.scene,
                "variant": outcome.variant,
                "fastest_exact": method(outcome.fastest_exact()),
                "fastest_within_error": method(outcome.fastest_within(self.plan.limit)),
            })
        };
        let method_trials = self.outcomes.iter().filter(|it| !it.has_alternatives && !it.results.is_empty());
        let mut report = self.metadata();
        report["results"] = json!(self.results().collect::<Vec<_>>());
        report["failures"] = json!(self.failures().collect::<Vec<_>>());
        report["choices"] = method_trials.map(choice).collect();
        format!("{report:#}\n")
    }

    /// The top-level fields: versions, device, machine and plan.
    pub(super) fn metadata(&self) -> Value {
        let device = self.device.as_ref();
        let plan = &self.plan;
        json!({
            "version": FORMAT_VERSION,
            "program_version": PROGRAM_VERSION,
            "device": {
                "name": self.device_name(),
                "driver": device.map(|device| &device.driver),
                "kind": device.map(|device| device.kind),
                "software": self.is_software(),
                "vulkan": device.map(|device| device.api_version.map(|part| part.to_string()).join(".")),
                "depth_format": device.map(|device| device.depth_format()),
                "capabilities": device.map_or(&[][..], |device| &device.capabilities),
            },
            "host": {
                "os": std::env::consts::OS,
                "arch": std::env::consts::ARCH,
                "threads": std::thread::available_parallelism().ok(),
            },
            "validation": self.validation,
            "interrupted": self.interrupted,
            "warnings": self.warnings(),
            "settings": {
                "frames": plan.frames,
                "budget_seconds": plan.frames.is_none().then_some(plan.budget.as_secs_f64()),
                "warmup": plan.warmup,
                "profile": plan.profile,
                "max_error": plan.limit,
            },
        })
    }
}
