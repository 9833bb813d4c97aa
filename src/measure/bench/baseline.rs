//! Judging a run against an earlier one.

use super::schema::{FORMAT_VERSION, settings_json};
use super::{Change, Measurement, Outcome, Verdict};
use crate::Result;
use crate::import::{format_error, read_error};
use serde::Deserialize;
use serde_json::Value;
use std::path::Path;

/// A smaller change of time is taken to be scheduling noise.
const MIN_CHANGE_MS: f64 = 0.05;
/// A smaller change of error, about a quarter of an 8-bit step, is ignored.
const MIN_CHANGE_RMSE: f64 = 0.001;

/// The JSON of an earlier benchmark.
#[derive(Clone, Debug, Deserialize)]
pub struct Baseline {
    #[serde(default)]
    device: Value,
    results: Vec<BaselineResult>,
}

/// Only the fields of the first release's contract are required.
#[derive(Clone, Debug, Deserialize)]
struct BaselineResult {
    scene: String,
    #[serde(default)]
    variant: String,
    method: String,
    frame_ms: Times,
    #[serde(default)]
    exact: bool,
    error: Option<BaselineError>,
    triangles: Option<u64>,
    settings: Option<Value>,
}

#[derive(Clone, Debug, Deserialize)]
struct Times {
    median: f64,
    p95: f64,
    ci_low: Option<f64>,
    ci_high: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
struct BaselineError {
    rmse: f64,
}

impl Baseline {
    /// Reads what [`Benchmark::to_json`](super::Benchmark::to_json) wrote.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let bytes = std::fs::read(path).map_err(|cause| read_error(path, cause))?;
        // This heeds a byte-order mark: PowerShell redirects as UTF-16.
        let text = encoding_rs::UTF_8.decode(&bytes).0;
        Self::parse(&text).map_err(|problem| format_error(path, problem))
    }

    fn parse(text: &str) -> Result<Self, String> {
        let misread = |error| format!("it is not the JSON of `pellucid bench --json`: {error}");
        match &serde_json::from_str::<Value>(text).map_err(misread)?["version"] {
            version if version.as_f64() == Some(FORMAT_VERSION.into()) => {}
            Value::Null => return Err("it has no version, so it is not from `pellucid bench --json`".into()),
            version => {
                return Err(format!("it has version {version}, but this program reads {FORMAT_VERSION}"));
            }
        }
        let baseline: Self = serde_json::from_str(text).map_err(misread)?;
        match baseline.results.iter().find(|earlier| earlier.frame_ms.median <= 0.0) {
            Some(BaselineResult { scene, method, .. }) => {
                Err(format!("the median of {scene} {method} is not above 0"))
            }
            None => Ok(baseline),
        }
    }

    /// The name of the device that it was measured on.
    pub fn device(&self) -> Option<&str> {
        self.device["name"].as_str()
    }

    /// Whether it has a result for this scene, variant and method.
    pub fn has(&self, scene: &str, variant: &str, method: crate::Method) -> bool {
        self.find(scene, variant, method.name()).is_some()
    }

    fn find(&self, scene: &str, variant: &str, method: &str) -> Option<&BaselineResult> {
        self.results.iter().find(|it| it.scene == scene && it.variant == variant && it.method == method)
    }

    /// Fills [`Measurement::baseline`] in each result that it has too, by scene, variant and method.
    ///
    /// A result is slower when its whole confidence interval lies above the old median, raised by the
    /// share `threshold` and by half of the old interval's width.
    pub fn judge(&self, outcome: &mut Outcome, threshold: f64) {
        for result in &mut outcome.results {
            let earlier = self.find(&result.scene, &result.variant, result.method_name());
            result.baseline = earlier.map(|earlier| earlier.change_to(result, threshold));
        }
    }
}

impl BaselineResult {
    fn change_to(&self, now: &Measurement, threshold: f64) -> Change {
        let Times { median, p95, ci_low, ci_high } = self.frame_ms;
        let noise = ci_high.zip(ci_low).map_or(p95 - median, |(high, low)| (high - low) / 2.0);
        let noise = noise.max(MIN_CHANGE_MS);
        let has_more_error = (self.error.as_ref().zip(now.error))
            .is_some_and(|(old, new)| new.rmse > old.rmse * (1.0 + threshold) + MIN_CHANGE_RMSE);
        let verdict = if has_more_error || (self.exact && !now.exact) {
            Verdict::LessAccurate
        } else if now.frame_ms.ci_low > median * (1.0 + threshold) + noise {
            Verdict::Slower
        } else if now.frame_ms.ci_high < median / (1.0 + threshold) - noise {
            Verdict::Faster
        } else {
            Verdict::Same
        };
        let same_settings = self.triangles.is_none_or(|triangles| triangles == now.triangles)
            && self.settings.as_ref().is_none_or(|settings| *settings == settings_json(&now.settings));
        Change { median_ms: median, ratio: now.frame_ms.median / median, verdict, same_settings }
    }
}
