//! The measuring loop.

use super::trial::joined;
use super::{Entry, Failure, Measurement, Outcome, Plan, Sample, Trial};
use crate::Method;
use crate::error::{Error, Result};
use crate::measure::format::Preview;
use crate::measure::{Comparison, Difference, FrameSource};
use crate::render::{Frame, Report, Settings};
use crate::scene::{Camera, Scene};
use glam::Quat;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

const FEWEST_FRAMES: f64 = 3.0;
/// Alternatives are often close, and are told apart only by their confidence intervals.
const FEWEST_FRAMES_OF_ALTERNATIVES: f64 = 9.0;
const MOST_FRAMES: f64 = 500.0;
const MOST_WARMUP_FRAMES: u32 = 10;
/// The part of the progress that warming up is taken to be.
const WARMUP_SHARE: f32 = 0.3;

type Progress<'a> = dyn FnMut(f32) -> ControlFlow<()> + 'a;

/// An entry while it is measured.
pub(super) struct Contender<'a> {
    pub entry: &'a Entry,
    /// The entry's own, with the camera and the frame number moving on.
    scene: Scene,
    settings: Settings,
    pub first_frame: Duration,
    pub error: Option<Difference>,
    pub previews: Vec<Preview>,
    pub samples: Vec<Sample>,
    spent: Duration,
    fewest_frames: f64,
    failure: Option<Error>,
}

impl Contender<'_> {
    /// Reaches 1 when it has had all its frames.
    fn progress(&self, plan: &Plan) -> f64 {
        let count = self.samples.len() as f64;
        let by_time = self.spent.as_secs_f64() / plan.budget.as_secs_f64().max(1e-9);
        match plan.frames {
            _ if self.failure.is_some() => 1.0,
            Some(frames) => count / f64::from(frames.max(1)),
            None => by_time.clamp(count / MOST_FRAMES, count / self.fewest_frames).min(1.0),
        }
    }

    fn draw(&mut self, source: &mut dyn FrameSource) -> Result<(Instant, Duration, Report)> {
        self.settings.frame = self.settings.frame.wrapping_add(1);
        self.scene.camera = self.entry.scene.camera.map(|camera| swayed(camera, self.settings.frame));
        let start = Instant::now();
        let report = source.draw(&self.scene, &self.settings)?;
        Ok((start, start.elapsed(), report))
    }
}

/// Within half a degree of where it was, and elsewhere in every frame: no sort can be reused, and
/// the work stays the same.
fn swayed(camera: Camera, frame: u32) -> Camera {
    let angle = 0.5_f64.to_radians() * (0.7 * f64::from(frame)).sin();
    let turn = Quat::from_axis_angle(camera.axes().y_axis.as_vec3(), angle as f32);
    Camera { eye: camera.look_at + turn * (camera.eye - camera.look_at), ..camera }
}

pub(super) struct Runner<'a> {
    source: &'a mut dyn FrameSource,
    trial: &'a Trial,
    plan: &'a Plan,
    epoch: Instant,
    exact: Option<Frame>,
    notes: Vec<String>,
    contenders: Vec<Contender<'a>>,
}

impl<'a> Runner<'a> {
    pub fn new(source: &'a mut dyn FrameSource, trial: &'a Trial, plan: &'a Plan, epoch: Instant) -> Self {
        Self { source, trial, plan, epoch, exact: None, notes: Vec::new(), contenders: Vec::new() }
    }

    pub fn run(&mut self, progress: &mut Progress) -> ControlFlow<()> {
        progress(0.0)?;
        self.draw_exact_picture();
        let count = self.trial.entries.len();
        let fewest_frames =
            if self.trial.has_alternatives { FEWEST_FRAMES_OF_ALTERNATIVES } else { FEWEST_FRAMES };
        for (index, entry) in self.trial.entries.iter().enumerate() {
            let mut tick = || progress(WARMUP_SHARE * index as f32 / count as f32);
            tick()?;
            let mut contender = Contender {
                entry,
                scene: entry.scene.clone(),
                settings: entry.settings.clone().with_profile(self.plan.profile).with_count_layers(false),
                first_frame: Duration::ZERO,
                error: None,
                previews: Vec::new(),
                samples: Vec::new(),
                spent: Duration::ZERO,
                fewest_frames,
                failure: None,
            };
            contender.failure = self.warm_up(&mut contender, &mut tick).err();
            self.contenders.push(contender);
        }
        let mut previous = None;
        while let Some(index) = self.furthest_behind() {
            let done: f64 = self.contenders.iter().map(|contender| contender.progress(self.plan)).sum();
            progress(WARMUP_SHARE + (1.0 - WARMUP_SHARE) * done as f32 / count as f32)?;
            let switches = previous.replace(index) != Some(index);
            self.contenders[index].failure = self.time(index, switches && self.trial.has_alternatives).err();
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
    fn warm_up(
        &mut self,
        contender: &mut Contender,
        tick: &mut dyn FnMut() -> ControlFlow<()>,
    ) -> Result<()> {
        let start = Instant::now();
        let picture = self.source.render(&contender.scene, &contender.settings)?.picture;
        contender.first_frame = start.elapsed();
        let compare = |exact: &Frame| Comparison::new(&picture, &exact.picture, Comparison::TOLERANCE);
        let comparison = self.exact.as_ref().map(compare).transpose()?;
        contender.error = comparison.as_ref().map(|comparison| comparison.difference);
        if self.plan.pictures {
            contender.previews.push(Preview::of_picture(&picture)?);
            if let Some(comparison) = comparison {
                contender.previews.push(Preview::of_error_map(&comparison.error_map()?)?);
            }
        }
        let start = Instant::now();
        for done in 0..self.plan.warmup.unwrap_or(MOST_WARMUP_FRAMES) {
            let is_warm = self.plan.warmup.is_none() && done > 0 && start.elapsed() > self.plan.budget / 10;
            if is_warm || tick().is_break() {
                break;
            }
            contender.draw(self.source)?;
        }
        Ok(())
    }

    /// Always drawing this one spreads every entry's frames, few or many, over the same stretch of
    /// time. Ties go round, so that none always follows the same other.
    fn furthest_behind(&self) -> Option<usize> {
        let count = self.contenders.len();
        let keys = self.contenders.iter().enumerate().map(|(index, contender)| {
            (contender.progress(self.plan), (index + contender.samples.len()) % count, index)
        });
        let behind = keys.filter(|key| key.0 < 1.0).min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        behind.map(|key| key.2)
    }

    fn time(&mut self, index: usize, settles: bool) -> Result<()> {
        let contender = &mut self.contenders[index];
        if settles {
            contender.draw(self.source)?;
        }
        let (start, duration, report) = contender.draw(self.source)?;
        contender.spent += duration;
        contender.samples.push(Sample { start: start - self.epoch, duration, report });
        Ok(())
    }

    pub fn finish(self) -> Outcome {
        let mut outcome = Outcome::new(&self.trial.scene, &self.trial.variant);
        outcome.has_alternatives = self.trial.has_alternatives;
        outcome.notes = self.notes;
        for contender in self.contenders {
            let variant = joined(&self.trial.variant, &contender.entry.variant);
            if let Some(error) = &contender.failure {
                let method = Some(contender.settings.method);
                outcome.failures.push(Failure::new(&self.trial.scene, &variant, method, error));
            } else {
                let exact = self.exact.as_ref().map(|frame| &frame.report);
                outcome.results.extend(Measurement::new(&self.trial.scene, variant, contender, exact));
            }
        }
        outcome
    }
}
