//! Small scenes that test a driver, against the CPU reference and against answers from the formulas.

mod blend;
mod fog;
mod judge;
mod stencil;
mod transparency;

use super::FrameSource;
use crate::Method;
use crate::error::Error;
use crate::gpu::{DeviceInfo, ValidationLog};
use crate::render::Settings;
use crate::scene::{Camera, Draw, Material, Mesh, Scene, Step};
use crate::state::{Blend, DepthState};
use glam::{Vec2, Vec3, Vec4};
use std::time::{Duration, Instant};

const EXACT: &[Method] = &[Method::Auto, Method::Peel, Method::DualPeel, Method::ABuffer];

named_enum! {
    /// What a check is about.
    pub enum CheckGroup {
        /// Blend factors, operations and masks.
        Blend = "blend",
        /// Stencil comparisons, operations, masks and clears.
        Stencil = "stencil",
        /// Fog, alone and under blending.
        Fog = "fog",
        /// The methods of the translucent stage.
        Transparency = "transparency",
    }
}

named_enum! {
    /// How a check ended.
    pub enum CheckStatus {
        /// The picture is right, and the validation layer said nothing.
        Passed = "passed",
        /// It is wrong, or could not be drawn, or the layer objected.
        Failed = "failed",
        /// The device lacks an optional feature that it needs.
        Skipped = "skipped",
    }
}

/// What a picture must have in common with that of the reference.
#[derive(Clone, Copy, Debug)]
enum Agreement {
    EveryPixel,
    /// All but 1% of the pixels: devices may rasterise a slanted edge differently.
    ButForEdges,
    /// For methods that turn alpha into noise.
    Mean,
}

/// A scene whose right picture is known.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// What it is about.
    pub group: CheckGroup,
    /// Unique in its group.
    pub name: String,
    scene: Scene,
    settings: Settings,
    methods: &'static [Method],
    agreement: Agreement,
    /// Places from −1 to 1, with y up, and their colours by the formulas.
    answers: Vec<(Vec2, Vec4)>,
}

impl Check {
    /// Every check, group by group.
    pub fn all() -> Vec<Self> {
        [blend::checks(), stencil::checks(), fog::checks(), transparency::checks()].concat()
    }

    fn new(group: CheckGroup, name: &str, scene: Scene) -> Self {
        Self {
            group,
            name: name.into(),
            scene,
            settings: Settings::new(64, 64).with_read_depth(group == CheckGroup::Stencil),
            methods: if group == CheckGroup::Transparency { EXACT } else { &[Method::Auto] },
            agreement: Agreement::EveryPixel,
            answers: Vec::new(),
        }
    }

    fn by(self, methods: &'static [Method]) -> Self {
        Self { methods, ..self }
    }

    fn agreeing(self, agreement: Agreement) -> Self {
        Self { agreement, ..self }
    }

    fn with_settings(self, change: impl FnOnce(Settings) -> Settings) -> Self {
        Self { settings: change(self.settings), ..self }
    }

    fn at(mut self, place: [f32; 2], color: impl Into<Vec4>) -> Self {
        self.answers.push((place.into(), color.into()));
        self
    }

    fn gives(self, color: impl Into<Vec4>) -> Self {
        self.at([0.0; 2], color)
    }
}

/// One check under one method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckResult {
    /// The check's group.
    pub group: CheckGroup,
    /// The check's name.
    pub name: String,
    /// The method of the translucent stage.
    pub method: Method,
    /// How it ended.
    pub status: CheckStatus,
    /// Why it failed or was skipped.
    pub detail: String,
    /// How long it took.
    pub duration: Duration,
}

/// The results of checks on one device, which can be written as a table or as JUnit XML.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckReport {
    /// The device.
    pub device: Option<DeviceInfo>,
    /// In the order in which they ran.
    pub results: Vec<CheckResult>,
    pub(super) validation: Option<ValidationLog>,
    /// The validation messages that are laid to a check.
    blamed_messages: u64,
}

impl CheckReport {
    /// No results yet. `validation` is the log that the device was opened with.
    pub fn new(device: Option<&DeviceInfo>, validation: Option<ValidationLog>) -> Self {
        Self { device: device.cloned(), results: Vec::new(), validation, blamed_messages: 0 }
    }

    /// Runs `check` under each of its methods, and adds the results.
    pub fn run(&mut self, source: &mut impl FrameSource, check: &Check) {
        let mut reference = None;
        for &method in check.methods {
            let (start, earlier) = (Instant::now(), self.message_count());
            let (mut status, mut detail) = match judge::fault(source, check, method, &mut reference) {
                Ok(None) => (CheckStatus::Passed, String::new()),
                Ok(Some(fault)) => (CheckStatus::Failed, fault),
                Err(Error::Unsupported(reason)) => (CheckStatus::Skipped, reason),
                Err(error) => (CheckStatus::Failed, error.to_string()),
            };
            if let Some(log) = self.validation.as_ref().filter(|log| log.count() > earlier) {
                let first = log.messages().into_iter().nth(earlier as usize).unwrap_or_default();
                let messages = format!("{} validation messages. {first}", log.count() - earlier);
                detail = if detail.is_empty() { messages } else { format!("{detail}; {messages}") };
                status = CheckStatus::Failed;
                self.blamed_messages += log.count() - earlier;
            }
            let (group, name) = (check.group, check.name.clone());
            self.results.push(CheckResult { group, name, method, status, detail, duration: start.elapsed() });
        }
    }

    /// The results that have `status`.
    pub fn count(&self, status: CheckStatus) -> usize {
        self.results.iter().filter(|result| result.status == status).count()
    }

    /// Whether nothing failed, and there was no validation message at all. Drop the renderer first,
    /// so that its destruction counts too.
    pub fn passed(&self) -> bool {
        self.count(CheckStatus::Failed) == 0 && self.message_count() == 0
    }

    fn message_count(&self) -> u64 {
        self.validation.as_ref().map_or(0, ValidationLog::count)
    }

    /// What the layer said outside any check, if anything.
    pub(super) fn stray_messages(&self) -> Option<String> {
        let count = Some(self.message_count() - self.blamed_messages).filter(|&count| count > 0)?;
        let last = self.validation.as_ref()?.messages().pop().unwrap_or_default();
        Some(format!("{count} validation messages while the device was made or destroyed. {last}"))
    }
}

/// An orthographic view of −1..1 from +z, which a quad fills. z may be from −9 to 9.
fn flat(steps: impl IntoIterator<Item: Into<Step>>) -> Scene {
    let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_ortho_height(2.0).with_depth_range(0.5, 19.5);
    Scene::new().with_camera(camera).with_steps(steps)
}

/// An unlit quad without a depth test.
fn wash(color: impl Into<Vec4>) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color)).with_depth(DepthState::OFF)
}

/// An unlit, alpha-blended quad at `z`.
fn pane(color: impl Into<Vec4>, z: f32) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color)).with_blend(Blend::Alpha).translated([0.0, 0.0, z])
}

/// The middle of strip `index` of `count` across −1..1.
fn middle(index: usize, count: usize) -> f32 {
    (2 * index + 1) as f32 / count as f32 - 1.0
}

/// `draw`, squeezed into one of `count` columns.
fn column(draw: Draw, index: usize, count: usize) -> Draw {
    draw.scaled([1.0 / count as f32, 1.0, 1.0]).translated([middle(index, count), 0.0, 0.0])
}

/// `draw`, squeezed into one of `count` rows, from the bottom.
fn row(draw: Draw, index: usize, count: usize) -> Draw {
    draw.scaled([1.0, 1.0 / count as f32, 1.0]).translated([0.0, middle(index, count), 0.0])
}

fn grey(value: f32) -> Vec4 {
    Vec3::splat(value).extend(1.0)
}
