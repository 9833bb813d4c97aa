//! The figures of one entry, from its timed frames.

use super::Change;
use super::preview::Preview;
use super::schema::settings_json;
use crate::Method;
use crate::measure::{Difference, Summary};
use crate::render::{PassTime, PipelineStatistics, Report, Settings};
use serde::{Serialize, Serializer};
use std::time::Duration;

/// The share of pixels that may differ in an exact frame, as devices may rasterise edges differently
/// from the reference.
const MAX_WRONG_WHEN_EXACT: f64 = 0.01;

fn milliseconds(duration: Duration) -> f64 {
    duration.as_nanos() as f64 / 1e6
}

/// One timed frame.
#[derive(Clone, Debug)]
pub struct Sample {
    /// When it started, counted from the start of the benchmark.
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

/// Everything that was recorded while one entry ran.
#[derive(Default)]
pub(super) struct Recording {
    pub first_frame: Duration,
    pub error: Option<Difference>,
    pub previews: Vec<Preview>,
    pub samples: Vec<Sample>,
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
    /// As asked. [`Self::method_name`] tells custom methods apart.
    #[serde(skip)]
    pub method: Method,
    /// The method that ran: never `auto`.
    #[serde(skip)]
    pub method_used: Method,
    #[serde(rename = "method")]
    method_name: &'static str,
    #[serde(rename = "method_used")]
    pub(in crate::measure) used_name: &'static str,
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
    #[serde(serialize_with = "serialize_settings")]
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

fn serialize_settings<S: Serializer>(settings: &Settings, serializer: S) -> Result<S::Ok, S::Error> {
    settings_json(settings).serialize(serializer)
}

fn serialize_durations<S: Serializer>(samples: &[Sample], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(samples.iter().map(|sample| milliseconds(sample.duration)))
}

impl Measurement {
    /// The name of the method that was asked for, built-in or custom, as every report gives it.
    pub fn method_name(&self) -> &'static str {
        self.method_name
    }

    /// `None` if no frame was timed.
    pub(super) fn new(
        scene: &str,
        variant: String,
        settings: &Settings,
        recording: Recording,
        exact: Option<&Report>,
    ) -> Option<Self> {
        let Recording { first_frame, error, previews, samples } = recording;
        let last = &samples.last()?.report;
        let reports = || samples.iter().map(|sample| &sample.report);
        let summary = |time: fn(&Sample) -> Option<Duration>| {
            Summary::of(samples.iter().filter_map(time).map(milliseconds))
        };
        // Notes may hold counts that change with the camera, so they are taken from one frame only.
        let inexact = reports().find(|report| !report.exact);
        let mut notes = inexact.unwrap_or(last).notes.clone();
        let refuted = error.filter(|error| inexact.is_none() && error.wrong > MAX_WRONG_WHEN_EXACT);
        notes.extend(refuted.map(|error| {
            let percent = 100.0 * error.wrong;
            format!("it claims to be exact, but {percent:.1}% of the pixels differ from the reference")
        }));
        Some(Self {
            scene: scene.into(),
            variant,
            method: settings.method,
            method_used: last.method,
            method_name: settings.method_name(),
            used_name: if last.method == settings.method {
                settings.method_name()
            } else {
                last.method.name()
            },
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
            settings: settings.clone(),
            notes,
            baseline: None,
            samples,
            previews,
        })
    }
}

/// The passes of the frame with the median GPU time, or the mean of the middle two frames.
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
