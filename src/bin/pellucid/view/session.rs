//! All that the user can change in the window.

use super::Args;
use super::part_browser::PartBrowser;
use super::subject::EditedScene;
use super::views::View;
use crate::parse::raw::Options;
use pellucid::render::Hit;
use pellucid::scene::{Camera, Scene};
use pellucid::{Method, Settings};
use std::time::{Duration, Instant};

const MESSAGE_TIME: Duration = Duration::from_secs(4);
/// Scenes do not say how long they are, so the timeline grows by this many seconds at a time.
const TIMELINE_STEP: f32 = 10.0;

/// A request that the viewer carries out, because it needs more than the session.
#[derive(Clone, Copy)]
pub enum Action {
    Open(&'static str),
    Screenshot,
    CopyCommand,
    Quit,
}

/// The surfaces under a pixel.
pub struct Pick {
    pub pixel: [u32; 2],
    pub hits: Vec<Hit>,
}

pub struct Session {
    pub subject: EditedScene,
    /// These hold the picture's size. Their method is ignored in favour of `methods`.
    pub settings: Settings,
    /// The frame options that were typed.
    pub frame_options: Options,
    /// Left and right of the divider.
    pub methods: [Method; 2],
    pub is_comparing: bool,
    /// As a share of the picture's width.
    pub divider: f32,
    pub view: View,
    /// From 1 for the nearest.
    pub layer: u32,
    pub is_playing: bool,
    /// The seconds that the timeline shows.
    pub timeline: f32,
    pub has_panel: bool,
    pub has_help: bool,
    pub has_checker: bool,
    /// The step whose state the panel shows.
    pub selected: Option<usize>,
    pub browser: PartBrowser,
    pub pick: Option<Pick>,
    /// What is wrong with the file that was last read.
    pub problem: Option<String>,
    pub loading: Option<String>,
    /// A message, and the moment at which it disappears.
    pub message: Option<(String, Instant)>,
    /// What keys and buttons have asked for in this frame.
    pub requests: Vec<Action>,
}

impl Session {
    pub fn new(args: &Args, settings: Settings, subject: EditedScene) -> Self {
        Self {
            subject,
            settings,
            frame_options: args.frame.options.clone(),
            methods: [args.method, args.compare.unwrap_or(Method::Sorted)],
            is_comparing: args.compare.is_some(),
            divider: 0.5,
            view: args.show,
            layer: 1,
            is_playing: args.frame.options.get("time").is_none(),
            timeline: TIMELINE_STEP,
            has_panel: !args.no_panel,
            has_help: false,
            has_checker: true,
            selected: None,
            browser: PartBrowser::default(),
            pick: None,
            problem: None,
            loading: None,
            message: None,
            requests: Vec::new(),
        }
    }

    /// How many methods are on show.
    pub fn sides(&self) -> usize {
        1 + usize::from(self.is_comparing)
    }

    /// The first column of pixels right of the divider.
    pub fn divider_column(&self) -> u32 {
        (self.settings.size[0] as f32 * self.divider).round() as u32
    }

    pub fn settings_of(&self, side: usize) -> Settings {
        let mut settings = self.settings.clone();
        let method = self.methods[side];
        if self.view == View::Layer {
            let peeler = if method == Method::Reference { method } else { Method::Peel };
            return settings.with_method(peeler).with_max_layers(None).with_only_layer(self.layer - 1);
        }
        settings.method = method;
        // A limit on layers is for the methods that peel.
        if settings.check().is_err() {
            settings.max_layers = None;
        }
        settings
    }

    pub fn is_running(&self) -> bool {
        self.is_playing && self.subject.is_animated
    }

    pub fn pass_time(&mut self, seconds: f32) {
        self.settings.time += seconds;
        self.timeline = self.timeline.max((self.settings.time / TIMELINE_STEP).ceil() * TIMELINE_STEP);
    }

    pub fn rewind(&mut self) {
        (self.settings.time, self.timeline) = (0.0, TIMELINE_STEP);
    }

    pub fn move_camera(&mut self, change: impl FnOnce(Camera, &Scene) -> Camera) {
        self.subject.move_camera(self.settings.time, change);
        self.pick = None;
    }

    pub fn show_message(&mut self, text: impl Into<String>) {
        self.message = Some((text.into(), Instant::now() + MESSAGE_TIME));
    }
}
