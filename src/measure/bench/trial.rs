//! The things that a benchmark sets against each other.

use crate::Method;
use crate::render::Settings;
use crate::scene::Scene;

/// One way to draw a trial's picture.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Tells it from other results of the same scene and method. Often empty.
    pub variant: String,
    /// What is drawn.
    pub scene: Scene,
    /// How it is drawn.
    pub settings: Settings,
}

impl Entry {
    /// An entry from its three parts. A scene without a camera is framed now, so that no frame pays for that.
    pub fn new(variant: &str, mut scene: Scene, settings: Settings) -> Self {
        if scene.camera.is_none() && scene.check().is_ok() && settings.check().is_ok() {
            let still = scene.clone().with_camera_animation(None);
            scene.camera = Some(still.camera_at(settings.aspect(), 0.0));
        }
        Self { variant: variant.into(), scene, settings }
    }

    /// The same scene under `settings`, without their limit on layers if their method does not peel.
    fn with_settings(&self, mut settings: Settings) -> Self {
        if settings.check().is_err() && settings.max_layers != Some(0) {
            settings.max_layers = None;
        }
        Self { settings, ..self.clone() }
    }
}

/// Several ways to draw one picture, to be timed in turns.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Trial {
    /// The scene's name in reports.
    pub scene: String,
    /// Tells it from other trials of the same scene, such as `samples=4`. Often empty.
    pub variant: String,
    /// The exact picture is taken from the first.
    pub entries: Vec<Entry>,
    /// Whether the entries differ in more than their method.
    pub(super) has_alternatives: bool,
    /// What a custom method draws if there is no entry to copy.
    shared: Option<Entry>,
}

impl Trial {
    /// One scene under each of `methods`. A limit on layers applies to those that peel.
    pub fn methods(name: &str, scene: &Scene, settings: &Settings, methods: &[Method]) -> Self {
        // Counting fills the cache in `Steps`. Later clones share it, so a renderer sees them as one scene.
        scene.triangle_count();
        let shared = Entry::new("", scene.clone(), settings.clone());
        let entry = |&method: &Method| shared.with_settings(settings.clone().with_method(method));
        let trial = Self::alternatives(name, methods.iter().map(entry));
        Self { has_alternatives: false, shared: Some(shared), ..trial }
    }

    /// Entries with scenes or settings of their own. Each timed frame follows an untimed one of the
    /// same entry, so that the cost of switching is not counted.
    pub fn alternatives(name: &str, entries: impl IntoIterator<Item = Entry>) -> Self {
        let entries = entries.into_iter().collect();
        Self { scene: name.into(), variant: String::new(), entries, has_alternatives: true, shared: None }
    }

    /// Adds an entry for the method that [`Renderer::add_method`](crate::Renderer::add_method) added
    /// under `name`, with the scene and settings of the first entry. Measure it on that renderer.
    #[must_use]
    pub fn with_custom_method(mut self, name: &'static str) -> Self {
        if let Some(first) = self.entries.first().or(self.shared.as_ref()) {
            let mut entry = first.with_settings(first.settings.clone().with_custom_method(name));
            // Reports tell alternatives apart by their variant.
            if self.has_alternatives {
                entry.variant = name.into();
            }
            self.entries.push(entry);
        }
        self
    }

    /// Sets `variant`.
    #[must_use]
    pub fn with_variant(self, variant: &str) -> Self {
        Self { variant: variant.into(), ..self }
    }

    /// Its scene and variant, as one text.
    pub fn title(&self) -> String {
        joined(&self.scene, &self.variant)
    }
}

/// The two with a space between, unless one is empty.
pub(super) fn joined(first: &str, second: &str) -> String {
    let space = if first.is_empty() || second.is_empty() { "" } else { " " };
    format!("{first}{space}{second}")
}
