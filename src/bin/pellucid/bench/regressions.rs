//! `--baseline`: failing a run that is worse than an earlier one.

use crate::context::{CheckFailed, Usage, warn};
use crate::parse;
use anyhow::Result;
use pellucid::measure::{Baseline, Benchmark, Measurement, Outcome, Trial, Verdict};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(next_help_heading = "Regressions")]
pub struct BaselineArgs {
    /// Exit with 3 if a result is slower or less accurate than in this earlier --json
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,
    /// The slowdown to put up with, on top of the noise
    #[arg(long, value_name = "PERCENT", default_value = "20", value_parser = parse::positive, requires = "baseline")]
    threshold: f32,
}

impl BaselineArgs {
    pub fn gate(&self) -> Result<Option<RegressionGate>> {
        let baseline = self.baseline.as_ref().map(Baseline::read);
        let threshold = f64::from(self.threshold) / 100.0;
        Ok(baseline.transpose()?.map(|baseline| RegressionGate {
            baseline,
            threshold,
            regressions: Vec::new(),
        }))
    }
}

pub struct RegressionGate {
    baseline: Baseline,
    threshold: f64,
    regressions: Vec<String>,
}

fn is_slower(result: &Measurement) -> bool {
    result.baseline.is_some_and(|change| change.verdict == Verdict::Slower)
}

impl RegressionGate {
    /// Refuses a baseline that has none of these results, as it could never fail.
    pub fn check_fit(&self, benchmark: &Benchmark, trials: &[Trial]) -> Result<()> {
        let is_known = |trial: &Trial| {
            trial.entries.iter().any(|entry| {
                let variant = [&*trial.variant, &entry.variant].join(" ");
                self.baseline.has(&trial.scene, variant.trim(), entry.settings.method)
            })
        };
        if !trials.iter().any(is_known) {
            return Err(Usage("the baseline has no result for any of these scenes and methods".into()).into());
        }
        if let Some((then, now)) = self.baseline.device().zip(benchmark.device.as_ref())
            && then != now.name
        {
            warn(&format!("the baseline was measured on {then}, not on {}", now.name));
        }
        Ok(())
    }

    /// Another program's burst of work looks like a slowdown, so one counts only if it shows `again`.
    pub fn judge(&mut self, outcome: &mut Outcome, again: impl FnOnce() -> Outcome) {
        self.baseline.judge(outcome, self.threshold);
        if outcome.results.iter().any(is_slower) {
            let mut second = again();
            self.baseline.judge(&mut second, self.threshold);
            for repeat in second.results {
                let is_same =
                    |it: &&mut Measurement| (it.method, &it.variant) == (repeat.method, &repeat.variant);
                if let Some(first) = outcome.results.iter_mut().find(is_same).filter(|first| is_slower(first))
                {
                    *first = repeat;
                }
            }
        }
        let name =
            |scene: &str, variant: &str, method| format!("{} {method}", [scene, variant].join(" ").trim());
        for result in &outcome.results {
            let name = name(&result.scene, &result.variant, result.method);
            match result.baseline {
                None => warn(&format!("the baseline has no result for {name}")),
                Some(change) if change.verdict == Verdict::Slower => {
                    let now = result.frame_ms.median;
                    let then = change.median_ms;
                    self.regressions.push(format!("{name} takes {now:.2} ms, and took {then:.2} ms"));
                }
                Some(change) if change.verdict.is_regression() => {
                    self.regressions.push(format!("{name} is less accurate than it was"));
                }
                Some(_) => {}
            }
        }
        if outcome.results.iter().filter_map(|result| result.baseline).any(|change| !change.same_settings) {
            warn(&format!("the baseline of {} has other settings or geometry", outcome.title()));
        }
        for failure in &outcome.failures {
            if let Some(method) =
                failure.method.filter(|&it| self.baseline.has(&failure.scene, &failure.variant, it))
            {
                self.regressions
                    .push(format!("{} no longer runs", name(&failure.scene, &failure.variant, method)));
            }
        }
    }

    pub fn finish(self) -> Result<()> {
        if self.regressions.is_empty() {
            return Ok(());
        }
        Err(CheckFailed(format!("regression against the baseline:\n  {}", self.regressions.join("\n  ")))
            .into())
    }
}
