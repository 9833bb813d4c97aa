//! The measuring loop.

use super::measurement::{Recording, Sample};
use super::preview::Preview;
use super::trial::joined;
use super::{Entry, Failure, Measurement, Outcome, Plan, Trial};
use crate::measure::{Comparison, FrameSource};
use crate::render::{Frame, Report, Settings};
use crate::scene::{Camera, Scene};
use crate::{Error, Method, Result};
use glam::{DVec3, Quat};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

const MIN_FRAMES: f64 = 3.0;
/// Alternatives are often close, and are told apart only by their confidence intervals.
const MIN_ALTERNATIVE_FRAMES: f64 = 9.0;
const MAX_FRAMES: f64 = 500.0;
const MAX_WARMUP_FRAMES: u32 = 10;
/// The share of the reported progress that is given to warming up.
const WARMUP_SHARE: f32 = 0.3;

type Progress<'a> = dyn FnMut(f32) -> ControlFlow<()> + 'a;

/// An entry while it is measured.
struct EntryRun<'a> {
    entry: &'a Entry,
    /// Copies of the entry's scene and settings, whose camera and frame number change in every frame.
    scene: Scene,
    settings: Settings,
    recording: Recording,
    spent: Duration,
    min_frames: f64,
    failure: Option<Error>,
}

impl EntryRun<'_> {
    /// Reaches 1 when it has had all its frames.
    fn progress(&self, plan: &Plan) -> f64 {
        let count = self.recording.samples.len() as f64;
        let by_time = self.spent.as_secs_f64() / plan.budget.as_secs_f64().max(1e-9);
        match plan.frames {
            _ if self.failure.is_some() => 1.0,
            Some(frames) => count / f64::from(frames.max(1)),
            None => by_time.clamp(count / MAX_FRAMES, count / self.min_frames).min(1.0),
        }
    }

    fn draw(&mut self, source: &mut dyn FrameSource) -> Result<(Instant, Duration, Report)> {
        self.settings.frame = self.settings.frame.wrapping_add(1);
        self.scene.camera = self.entry.scene.camera.map(|camera| jittered(camera, self.settings.frame));
        let start = Instant::now();
        let report = source.draw(&self.scene, &self.settings)?;
        Ok((start, start.elapsed(), report))
    }
}

/// Turns the camera by up to half a degree, differently in every frame. So no method can reuse a
/// sort, and the amount of work stays the same.
fn jittered(mut camera: Camera, frame: u32) -> Camera {
    let angle = 0.5_f64.to_radians() * (0.7 * f64::from(frame)).sin();
    let arm = camera.eye - camera.look_at;
    let up = camera.up.as_dvec3().reject_from(arm.as_dvec3()).normalize_or(DVec3::NEG_Z);
    camera.eye = camera.look_at + Quat::from_axis_angle(up.as_vec3(), angle as f32) * arm;
    camera
}

pub(super) struct Runner<'a> {
    source: &'a mut dyn FrameSource,
    trial: &'a Trial,
    plan: &'a Plan,
    epoch: Instant,
    exact: Option<Frame>,
    notes: Vec<String>,
    runs: Vec<EntryRun<'a>>,
}

impl<'a> Runner<'a> {
    pub fn new(source: &'a mut dyn FrameSource, trial: &'a Trial, plan: &'a Plan, epoch: Instant) -> Self {
        Self { source, trial, plan, epoch, exact: None, notes: Vec::new(), runs: Vec::new() }
    }

    pub fn run(&mut self, progress: &mut Progress) -> ControlFlow<()> {
        progress(0.0)?;
        self.draw_exact_picture();
        let count = self.trial.entries.len();
        let min_frames = if self.trial.has_alternatives { MIN_ALTERNATIVE_FRAMES } else { MIN_FRAMES };
        for (index, entry) in self.trial.entries.iter().enumerate() {
            let mut tick = || progress(WARMUP_SHARE * index as f32 / count as f32);
            tick()?;
            let mut run = EntryRun {
                entry,
                scene: entry.scene.clone(),
                settings: entry.settings.clone().with_profile(self.plan.profile).with_count_layers(false),
                recording: Recording::default(),
                spent: Duration::ZERO,
                min_frames,
                failure: None,
            };
            run.failure = self.warm_up(&mut run, &mut tick).err();
            self.runs.push(run);
        }
        let mut previous = None;
        while let Some(index) = self.furthest_behind() {
            let done: f64 = self.runs.iter().map(|run| run.progress(self.plan)).sum();
            progress(WARMUP_SHARE + (1.0 - WARMUP_SHARE) * done as f32 / count as f32)?;
            let switches = previous.replace(index) != Some(index);
            self.runs[index].failure = self.time(index, switches && self.trial.has_alternatives).err();
        }
        ControlFlow::Continue(())
    }

    fn draw_exact_picture(&mut self) {
        let Some(Entry { scene, settings, .. }) = self.trial.entries.first().filter(|_| self.plan.error)
        else {
            return;
        };
        let settings = settings.clone().with_method(Method::Reference).with_max_layers(None);
        match self.source.render(scene, &settings.with_count_layers(true)) {
            Ok(frame) => self.exact = Some(frame),
            Err(error) => self.notes.push(format!("no exact picture to compare with: {error}")),
        }
    }

    /// The first frame makes the pipelines and gives the picture.
    fn warm_up(&mut self, run: &mut EntryRun, tick: &mut dyn FnMut() -> ControlFlow<()>) -> Result<()> {
        let start = Instant::now();
        let picture = self.source.render(&run.scene, &run.settings)?.picture;
        run.recording.first_frame = start.elapsed();
        let compare = |exact: &Frame| Comparison::new(&picture, &exact.picture, Comparison::TOLERANCE);
        let comparison = self.exact.as_ref().map(compare).transpose()?;
        run.recording.error = comparison.as_ref().map(|comparison| comparison.difference);
        if self.plan.pictures {
            run.recording.previews.push(Preview::of_picture(&picture)?);
            if let Some(comparison) = comparison {
                run.recording.previews.push(Preview::of_error_map(&comparison.error_map()?)?);
            }
        }
        let start = Instant::now();
        for done in 0..self.plan.warmup.unwrap_or(MAX_WARMUP_FRAMES) {
            let is_warm = self.plan.warmup.is_none() && done > 0 && start.elapsed() > self.plan.budget / 10;
            if is_warm || tick().is_break() {
                break;
            }
            run.draw(self.source)?;
        }
        Ok(())
    }

    /// The entry with the least progress. Drawing it next spreads every entry's frames over the same
    /// stretch of time. Ties rotate, so that no entry always follows the same one.
    fn furthest_behind(&self) -> Option<usize> {
        let count = self.runs.len();
        let keys = self.runs.iter().enumerate().map(|(index, run)| {
            (run.progress(self.plan), (index + run.recording.samples.len()) % count, index)
        });
        let behind = keys.filter(|key| key.0 < 1.0).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        behind.map(|key| key.2)
    }

    fn time(&mut self, index: usize, settles: bool) -> Result<()> {
        let run = &mut self.runs[index];
        if settles {
            run.draw(self.source)?;
        }
        let (start, duration, report) = run.draw(self.source)?;
        run.spent += duration;
        run.recording.samples.push(Sample { start: start - self.epoch, duration, report });
        Ok(())
    }

    pub fn finish(self) -> Outcome {
        let mut outcome = Outcome::new(&self.trial.scene, &self.trial.variant);
        outcome.has_alternatives = self.trial.has_alternatives;
        outcome.notes = self.notes;
        for run in self.runs {
            let variant = joined(&self.trial.variant, &run.entry.variant);
            if let Some(error) = &run.failure {
                outcome.failures.push(Failure::new(&self.trial.scene, &variant, Some(&run.settings), error));
            } else {
                let exact = self.exact.as_ref().map(|frame| &frame.report);
                outcome.results.extend(Measurement::new(
                    &self.trial.scene,
                    variant,
                    &run.entry.settings,
                    run.recording,
                    exact,
                ));
            }
        }
        outcome
    }
}
