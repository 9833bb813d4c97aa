//! One method's picture: drawn when the view changes, refined while it is still, and then left alone.

use super::session::Session;
use super::timings::Timings;
use super::views::{Legend, View};
use anyhow::Result;
use pellucid::render::window::{Presenter, Slide};
use pellucid::scene::{Camera, Scene};
use pellucid::state::Fog;
use pellucid::{Error, Report, Settings};
use std::time::{Duration, Instant};

/// The first samples lie off centre, and the picture would jump if their mean were shown at once.
const SAMPLES_BEFORE_SHOWING: u32 = 4;

/// All that a picture depends on.
#[derive(Clone, PartialEq)]
pub struct FrameKey {
    revision: u64,
    camera: Camera,
    fog: Option<Fog>,
    settings: Settings,
    view: View,
}

impl FrameKey {
    pub fn of(session: &Session, side: usize) -> Self {
        let subject = &session.subject;
        let settings = session.settings_of(side).with_profile(true);
        let camera = subject.camera(settings.time);
        Self {
            revision: subject.revision,
            camera,
            fog: subject.scene.fog.clone(),
            settings,
            view: session.view,
        }
    }

    /// The frames that follow the first while the view is still.
    fn refinements(&self) -> u32 {
        match self.settings.accumulation.samples {
            samples @ 2.. if self.view.is_color() => samples,
            _ => (self.view == View::Error).into(),
        }
    }
}

#[derive(Default)]
pub struct Pane {
    key: Option<FrameKey>,
    preview: Slide,
    refined: Slide,
    /// The refinements that have been drawn, and how many there are to be.
    pub progress: [u32; 2],
    pub report: Option<Report>,
    pub legend: Legend,
    pub timings: Timings,
    /// Why the frame cannot be drawn. The picture before it stays.
    pub problem: Option<String>,
}

impl Pane {
    pub fn slide(&self) -> &Slide {
        let [done, wanted] = self.progress;
        if done > 0 && done >= wanted.min(SAMPLES_BEFORE_SHOWING) { &self.refined } else { &self.preview }
    }

    pub fn shows(&self, key: &FrameKey) -> bool {
        self.key.as_ref() == Some(key)
    }

    /// Draws at most one frame toward `key`, and says whether it did. Only a lost device is an error.
    pub fn advance(
        &mut self,
        presenter: &mut Presenter,
        scene: &Scene,
        key: FrameKey,
        may_refine: bool,
    ) -> Result<bool> {
        let is_new = !self.shows(&key);
        if is_new {
            (self.progress, self.legend) = ([0, key.refinements()], Legend::default());
        } else if may_refine && self.progress[0] < self.progress[1] {
            self.progress[0] += 1;
        } else {
            return Ok(false);
        }
        let drawn = self.draw(presenter, scene, &key);
        self.key = Some(key);
        match drawn {
            Ok((mut report, took)) => {
                self.timings.record(took, report.profile.as_ref());
                report.exact &= is_new || self.report.as_ref().is_some_and(|earlier| earlier.exact);
                (self.report, self.problem) = (Some(report), None);
            }
            Err(error) if matches!(error.downcast_ref(), Some(Error::DeviceLost)) => return Err(error),
            Err(error) => {
                (self.report, self.problem, self.progress) = (None, Some(format!("{error:#}")), [0; 2])
            }
        }
        Ok(true)
    }

    /// Draws the step that `progress` has reached, and says how long its frame took.
    fn draw(
        &mut self,
        presenter: &mut Presenter,
        scene: &Scene,
        key: &FrameKey,
    ) -> Result<(Report, Duration)> {
        let sample = self.progress[0].checked_sub(1);
        let once = key.settings.clone().with_accumulation(1);
        let slide = if sample.is_some() { &mut self.refined } else { &mut self.preview };
        if key.view.is_color() {
            let started = Instant::now();
            let report = match sample {
                Some(index) => presenter.refine(slide, scene, &key.settings, index)?,
                None => presenter.draw(slide, scene, &once)?,
            };
            return Ok((report, started.elapsed()));
        }
        let found = key.view.debug_image(presenter.renderer_mut(), scene, &once, sample.is_some())?;
        presenter.upload(slide, found.picture)?;
        self.legend = found.legend;
        Ok((found.report, found.took))
    }
}
