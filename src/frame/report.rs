//! What a frame says about itself.

use crate::gpu::Profile;
use crate::scene::{Scene, View};
use crate::settings::{Method, Settings};
use crate::state::DepthFormat;

/// How a frame was drawn, and whether it is exact. With the `files` feature it can be serialized.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "files", derive(serde::Serialize))]
#[non_exhaustive]
pub struct Report {
    /// The method that ran: never `auto`.
    pub method: Method,
    /// With [`Method::Custom`], the method's name.
    #[cfg_attr(feature = "files", serde(skip_serializing_if = "Option::is_none"))]
    pub custom_method: Option<&'static str>,
    /// Whether the picture is known to be the exact one.
    pub exact: bool,
    /// What the method did in place of something that it cannot do, or why it stopped short.
    pub notes: Vec<String>,
    /// The device's name. `None` for `reference`.
    pub device: Option<String>,
    /// Width and height, in pixels.
    pub size: [u32; 2],
    /// Samples a pixel.
    pub samples: u32,
    /// The pictures that were accumulated.
    pub accumulated: u32,
    /// The tiles that it was drawn in.
    pub tiles: u32,
    /// In the scene, after instancing.
    pub triangles: u64,
    /// Translucent fragments that passed their tests, at each pixel's first sample.
    /// Known with [`Settings::count_layers`](crate::Settings::count_layers).
    pub fragments: Option<u64>,
    /// The most of those in one pixel.
    pub most_layers: Option<u32>,
    /// How often the translucent geometry was drawn.
    pub passes: u32,
    /// The most device memory that the method held at once.
    pub peak_bytes: u64,
    /// The part of `peak_bytes` that is full-frame images, which the memory limit does not cover.
    pub image_bytes: u64,
    /// The format of the depth and stencil attachment.
    pub depth_format: DepthFormat,
    /// The pipelines that the renderer has made so far.
    pub pipelines: usize,
    /// The validation layer's messages so far, where it is on.
    pub validation_messages: u64,
    /// Known with [`Settings::profile`](crate::Settings::profile).
    #[cfg_attr(feature = "files", serde(skip))]
    pub profile: Option<Profile>,
}

impl Report {
    /// For an exact frame that has cost nothing yet.
    pub(super) fn new(
        method: Method,
        scene: &Scene,
        view: &View,
        settings: &Settings,
        depth_format: DepthFormat,
    ) -> Self {
        Self {
            method,
            custom_method: settings.custom_method.filter(|_| method == Method::Custom),
            exact: true,
            notes: Vec::new(),
            device: None,
            size: view.size,
            samples: settings.samples,
            accumulated: 1,
            tiles: 1,
            triangles: scene.triangle_count(),
            fragments: None,
            most_layers: None,
            passes: 0,
            peak_bytes: 0,
            image_bytes: 0,
            depth_format,
            pipelines: 0,
            validation_messages: 0,
            profile: None,
        }
    }

    pub(super) fn note_shortfall(&mut self, reason: Option<&str>) {
        self.exact &= reason.is_none();
        self.notes.extend(reason.map(String::from));
    }

    pub(super) fn set_layer_counts(&mut self, layer_counts: &[u32]) {
        self.fragments = Some(layer_counts.iter().copied().map(u64::from).sum());
        self.most_layers = layer_counts.iter().copied().max();
    }

    /// Adds another tile, or another accumulated sample, of the same picture.
    pub(crate) fn append(&mut self, part: Self) {
        self.method = part.method;
        self.exact &= part.exact;
        for note in part.notes {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        self.fragments = self.fragments.into_iter().chain(part.fragments).reduce(|a, b| a + b);
        self.most_layers = self.most_layers.max(part.most_layers);
        self.passes += part.passes;
        (self.peak_bytes, self.image_bytes) =
            (self.peak_bytes, self.image_bytes).max((part.peak_bytes, part.image_bytes));
        self.pipelines = part.pipelines;
        self.validation_messages = part.validation_messages;
        if let Some((whole, part)) = self.profile.as_mut().zip(part.profile) {
            whole.append(part);
        }
    }
}
