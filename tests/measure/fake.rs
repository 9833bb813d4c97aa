//! A frame source whose behaviour a test decides.

use crate::common::{flat_scene, pane};
use pellucid::measure::{Benchmark, FrameSource, Outcome, Plan, Trial};
use pellucid::scene::{Camera, Scene};
use pellucid::{Frame, Method, Renderer, Report, Result, Settings};
use std::ops::ControlFlow;

/// Draws with the reference, and lets `alter` change each frame of any other method.
pub struct Fake<F> {
    alter: F,
    /// The method and the camera of each frame without read-back.
    pub drawn: Vec<(Method, Camera)>,
    pub references: usize,
}

impl<F: FnMut(&Settings, &mut Frame) -> Result<()>> Fake<F> {
    pub fn new(alter: F) -> Self {
        Self { alter, drawn: Vec::new(), references: 0 }
    }

    pub fn measure(&mut self, plan: Plan, methods: &[Method]) -> Benchmark {
        let mut benchmark = Benchmark::new(None, false, plan);
        let outcome = benchmark.measure(self, &trial(methods), |_| ControlFlow::Continue(()));
        benchmark.outcomes.push(outcome);
        benchmark
    }
}

impl<F: FnMut(&Settings, &mut Frame) -> Result<()>> FrameSource for Fake<F> {
    fn draw(&mut self, scene: &Scene, settings: &Settings) -> Result<Report> {
        self.drawn.push((settings.method, scene.camera.unwrap()));
        Ok(self.render(scene, settings)?.report)
    }

    fn render(&mut self, scene: &Scene, settings: &Settings) -> Result<Frame> {
        let mut frame =
            Renderer::without_device().render(scene, &settings.clone().with_method(Method::Reference))?;
        if settings.method == Method::Reference {
            self.references += 1;
        } else {
            frame.report.method = settings.method;
            frame.report.custom_method = settings.custom_method;
            (self.alter)(settings, &mut frame)?;
        }
        Ok(frame)
    }
}

pub fn trial(methods: &[Method]) -> Trial {
    Trial::methods("pane", &flat_scene([pane([1.0, 0.0, 0.0, 0.5], 0.0)]), &Settings::new(8, 8), methods)
}

/// An outcome of these methods, with figures that a test may then overwrite.
pub fn outcome(methods: &[Method]) -> Outcome {
    Fake::new(|_, _| Ok(())).measure(Plan::new().with_frames(1), methods).outcomes.remove(0)
}
