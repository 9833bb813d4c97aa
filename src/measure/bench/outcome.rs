//! What a trial found.

use super::Change;
use super::runner::Contender;
use super::trial::joined;
use crate::Method;
use crate::error::Error;
use crate::measure::format::Preview;
use crate::measure::{Difference, ErrorLimit, Summary};
use crate::render::{PassTime, PipelineStatistics, Report, Settings};
use serde::Serialize;
use std::time::Duration;

/// Devices may rasterise an edge differently from the reference. Beyond this share of wrong pixels,
/// that is no excuse.
const MOST_WRONG_WHEN_EXACT: f64 = 0.01;

fn milliseconds(duration: Duration) -> f64 {
    duration.as_nanos() as f64 / 1e6
}

/// One timed frame.
#[derive(Clone, Debug)]
pub struct Sample {
    /// Since the benchmark began.
    pub start: Duration,
    pub duration: Duration,
    pub report: Report,
}

impl Sample {
    /// `None` without timestamps.
    pub fn gpu(&self) -> Option<(Duration, &[PassTime])> {
        let profile = self.report.profile.as_ref()?;
        profile.gpu().zip(profile.passes.as_deref())
    }
}

/// The passes of one name in a frame.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PassTotal {
    /// Their label.
    pub name: &'static str,
    /// How many there were.
    pub count: u32,
    /// Their GPU time together.
    pub ms: f64,
}

/// The figures of one scene under one method. It serializes as a result in [`to_json`](super::Benchmark::to_json).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The scene's name.
    pub scene: String,
    /// Tells it from other results of the same scene and method. Often empty.
    pub variant: String,
    /// As asked.
    pub method: Method,
    /// The method that ran: never `auto`.
    pub method_used: Method,
    /// Whether every frame said that it was exact, and the reference does not contradict that.
    pub exact: bool,
    /// The frames that were timed.
    pub frames: usize,
    /// From before a frame's CPU work until the GPU has finished it, without read-back.
    pub frame_ms: Summary,
    /// Culling, sorting and recording. `None` without profiling.
    pub cpu_ms: Option<Summary>,
    /// By the GPU's timestamps. `None` where there are none.
    pub gpu_ms: Option<Summary>,
    /// The passes of the frame whose GPU time is the median, so that they add up to it.
    pub pass_ms: Option<Vec<PassTotal>>,
    /// The untimed first frame, which makes pipelines, uploads the scene and reads the picture back.
    pub first_frame_ms: f64,
    /// Of the last frame. `None` where the device has none.
    pub statistics: Option<PipelineStatistics>,
    /// How often the translucent geometry was drawn: the most in any frame.
    pub passes: u32,
    /// The most device memory that the method held in any frame.
    pub peak_bytes: u64,
    /// Against the picture of the `reference` method.
    pub error: Option<Difference>,
    /// In the scene, after instancing.
    pub triangles: u64,
    /// Translucent fragments, as the `reference` method counts them.
    pub fragments: Option<u64>,
    /// The most of those in one pixel.
    pub most_layers: Option<u32>,
    /// How it was drawn.
    #[serde(serialize_with = "crate::measure::format::serialize_settings")]
    pub settings: Settings,
    /// What the frames' reports noted.
    pub notes: Vec<String>,
    /// Filled by [`Baseline::judge`](super::Baseline::judge).
    pub baseline: Option<Change>,
    #[serde(rename = "samples_ms", serialize_with = "serialize_durations")]
    pub(in crate::measure) samples: Vec<Sample>,
    /// The picture, then its error map.
    #[serde(skip)]
    pub(in crate::measure) previews: Vec<Preview>,
}

fn serialize_durations<S: serde::Serializer>(samples: &[Sample], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(samples.iter().map(|sample| milliseconds(sample.duration)))
}

impl Measurement {
    /// `None` if no frame was timed.
    pub(super) fn new(
        scene: &str,
        variant: String,
        timed: Contender,
        exact: Option<&Report>,
    ) -> Option<Self> {
        let Contender { entry, first_frame, error, previews, samples, .. } = timed;
        let (last, reports) = (&samples.last()?.report, || samples.iter().map(|sample| &sample.report));
        let summary = |time: fn(&Sample) -> Option<Duration>| {
            Summary::of(samples.iter().filter_map(time).map(milliseconds))
        };
        // Notes may hold counts that change with the camera, so one frame speaks for all.
        let inexact = reports().find(|report| !report.exact);
        let mut notes = inexact.unwrap_or(last).notes.clone();
        let refuted = error.filter(|error| inexact.is_none() && error.wrong > MOST_WRONG_WHEN_EXACT);
        notes.extend(refuted.map(|error| {
            let percent = 100.0 * error.wrong;
            format!("it claims to be exact, but {percent:.1}% of the pixels differ from the reference")
        }));
        Some(Self {
            scene: scene.into(),
            variant,
            method: entry.settings.method,
            method_used: last.method,
            exact: inexact.is_none() && refuted.is_none(),
            frames: samples.len(),
            frame_ms: summary(|sample| Some(sample.duration))?,
            cpu_ms: summary(|sample| Some(sample.report.profile.as_ref()?.cpu)),
            gpu_ms: summary(|sample| Some(sample.gpu()?.0)),
            pass_ms: median_passes(&samples),
            first_frame_ms: milliseconds(first_frame),
            statistics: last.profile.as_ref().and_then(|profile| profile.statistics),
            passes: reports().map(|report| report.passes).max()?,
            peak_bytes: reports().map(|report| report.peak_bytes).max()?,
            error,
            triangles: last.triangles,
            fragments: exact.and_then(|report| report.fragments),
            most_layers: exact.and_then(|report| report.most_layers),
            settings: entry.settings.clone(),
            notes,
            baseline: None,
            samples,
            previews,
        })
    }
}

/// Of the middle frame by GPU time, or the mean of the middle two.
fn median_passes(samples: &[Sample]) -> Option<Vec<PassTotal>> {
    let mut frames: Vec<_> = samples.iter().filter_map(Sample::gpu).collect();
    frames.sort_by_key(|frame| frame.0);
    let middle = [frames.len().checked_sub(1)? / 2, frames.len() / 2];
    let mut totals = Vec::<PassTotal>::new();
    for pass in middle.iter().flat_map(|&index| frames[index].1) {
        let ms = milliseconds(pass.duration) / 2.0;
        match totals.iter_mut().find(|total| total.name == pass.name) {
            Some(total) => (total.count, total.ms) = (total.count + 1, total.ms + ms),
            None => totals.push(PassTotal { name: pass.name, count: 1, ms }),
        }
    }
    totals.iter_mut().for_each(|total| total.count = total.count.div_ceil(2));
    Some(totals)
}

/// Something that could not be measured.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The scene's name.
    pub scene: String,
    /// As in [`Measurement::variant`].
    pub variant: String,
    /// `None` where the whole scene failed.
    pub method: Option<Method>,
    /// The cause.
    pub message: String,
    /// Whether it was refused, for a feature or a limit, rather than broken.
    pub unsupported: bool,
}

impl Failure {
    pub(super) fn new(scene: &str, variant: &str, method: Option<Method>, error: &Error) -> Self {
        let (message, unsupported) = (error.to_string(), matches!(error, Error::Unsupported(_)));
        Self { scene: scene.into(), variant: variant.into(), method, message, unsupported }
    }
}

/// The results of one trial.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The trial's scene.
    pub scene: String,
    /// The trial's variant.
    pub variant: String,
    /// In the order of the trial's entries.
    pub results: Vec<Measurement>,
    /// The entries that failed.
    pub failures: Vec<Failure>,
    pub(super) notes: Vec<String>,
    pub(in crate::measure) has_alternatives: bool,
}

impl Outcome {
    pub(super) fn new(scene: &str, variant: &str) -> Self {
        let (results, failures, notes) = Default::default();
        Self {
            scene: scene.into(),
            variant: variant.into(),
            results,
            failures,
            notes,
            has_alternatives: false,
        }
    }

    /// The outcome of a scene that could not be tried at all, such as a file that is missing.
    pub fn failed(scene: &str, message: &str) -> Self {
        let failure = Failure::new(scene, "", None, &Error::Settings(message.into()));
        Self { failures: vec![failure], ..Self::new(scene, "") }
    }

    /// Its scene and variant, as one text.
    pub fn title(&self) -> String {
        joined(&self.scene, &self.variant)
    }

    /// What tells `result` from the others here: its method, or its variant.
    pub(in crate::measure) fn label<'a>(&self, result: &'a Measurement) -> &'a str {
        if self.has_alternatives { &result.variant } else { result.method.name() }
    }

    /// The exact result with the lowest median.
    pub fn fastest_exact(&self) -> Option<&Measurement> {
        self.fastest(|result| result.exact)
    }

    /// The result with the lowest median among those that are exact or within `limit`.
    pub fn fastest_within(&self, limit: ErrorLimit) -> Option<&Measurement> {
        self.fastest(|result| result.exact || result.error.is_some_and(|error| limit.allows(&error)))
    }

    pub(in crate::measure) fn fastest(&self, counts: impl Fn(&Measurement) -> bool) -> Option<&Measurement> {
        let counted = self.results.iter().filter(|result| counts(result));
        counted.min_by(|a, b| a.frame_ms.median.total_cmp(&b.frame_ms.median))
    }

    /// Its notes, those of its results and its failures, each as a line.
    pub(in crate::measure) fn remarks(&self) -> Vec<String> {
        let noted = self.results.iter().flat_map(|result| {
            result.notes.iter().map(move |note| format!("{}: {note}", self.label(result)))
        });
        let failed = self.failures.iter().map(|failure| {
            let subject = failure.method.map_or(&*failure.scene, |method| method.name());
            let subject = if self.has_alternatives { &failure.variant } else { subject };
            let verb = if failure.unsupported { "is unsupported" } else { "failed" };
            format!("{subject} {verb}: {}", failure.message)
        });
        self.notes.iter().cloned().chain(noted).chain(failed).collect()
    }
}
