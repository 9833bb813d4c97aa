//! How files are read.

use super::{Parsed, limits};
use std::path::{Path, PathBuf};
use std::sync::Arc;

named_enum! {
    /// The axis that points up in a model. It is turned to +y.
    #[derive(Default)]
    pub enum UpAxis {
        /// The model's +x becomes +y, and its +y becomes −x.
        X = "x",
        /// As in glTF: nothing is turned.
        #[default]
        Y = "y",
        /// As in most CAD programs and scans: the model's +z becomes +y, and its −y faces the front.
        Z = "z",
    }
}

/// One of a glTF file's scenes, cameras or animations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Choice {
    /// The usual one: see [`LoadOptions`].
    #[default]
    Auto,
    /// None of them.
    None,
    /// By its place in the file, from 0.
    Index(usize),
    /// By its name.
    Name(String),
}

impl From<usize> for Choice {
    fn from(index: usize) -> Self {
        Self::Index(index)
    }
}

/// `auto`, `none`, a number, or else a name.
impl From<&str> for Choice {
    fn from(text: &str) -> Self {
        match text {
            "auto" => Self::Auto,
            "none" => Self::None,
            _ => text.parse().map_or_else(|_| Self::Name(text.into()), Self::Index),
        }
    }
}

type ProgressFn = dyn Fn(&Path, f32) + Send + Sync;

#[derive(Clone)]
struct Progress(Arc<ProgressFn>);

impl std::fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str("Progress")
    }
}

/// How files are read.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// Default: y.
    pub up: UpAxis,
    /// Where a mesh has no normals, faces that meet at less than this many degrees are shaded
    /// smoothly. Default: 30, but 0 (flat) in glTF, whose specification asks for that.
    pub crease_angle: Option<f32>,
    /// Default: the file's own default, or else its first.
    pub scene: Choice,
    /// Default: the scene's first.
    pub camera: Choice,
    /// Default: the first, and each later one that moves only what no earlier one does.
    pub animation: Choice,
    /// No file outside this folder is read, whatever links lead there. Default: no such limit.
    pub confine_to: Option<PathBuf>,
    /// Leaves a model where it is even when that is too far from the origin, for its size, for
    /// 32-bit numbers to frame it. Default: it is moved to the origin, with a warning.
    pub keep_origin: bool,
    progress: Option<Progress>,
    /// How many scene files lead to the file being read.
    nesting: u32,
}

impl LoadOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_up => up: UpAxis,
        with_crease_angle => crease_angle: Option<f32>,
        with_scene => scene: Choice,
        with_camera => camera: Choice,
        with_animation => animation: Choice,
        with_confine_to => confine_to: Option<PathBuf>,
        with_keep_origin => keep_origin: bool,
    }

    /// Has `progress` called now and then, from any thread, with a model and the share of it that is loaded.
    #[must_use]
    pub fn with_progress(self, progress: impl Fn(&Path, f32) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(progress))), ..self }
    }

    pub(super) fn report(&self, path: &Path, share: f32) {
        if let Some(Progress(progress)) = &self.progress {
            progress(path, share);
        }
    }

    /// The options for the files that a scene file names. It places them itself.
    pub(super) fn for_parts(&self) -> Parsed<Self> {
        let maximum = limits::SCENE_FILE_NESTING;
        ensure!(
            self.nesting < maximum,
            "scene files are nested more than {maximum} deep; does one name itself?"
        );
        Ok(Self { keep_origin: true, nesting: self.nesting + 1, ..self.clone() })
    }
}
