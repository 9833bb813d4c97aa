//! Reads scenes in the background, and again whenever their files are saved.

use crate::built_in;
use crate::parse::raw::Options;
use crate::scene_args::SceneArgs;
use anyhow::Result;
use pellucid::scene::Scene;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, SystemTime};

/// Polling works on every system, and on network drives, which send no notifications.
const POLL_INTERVAL: Duration = Duration::from_millis(150);

/// Scene options that the panel takes over, and so are applied after loading.
pub const LIVE_OPTIONS: &[&str] =
    &["opacity", "xray", "part", "section", "section-color", "edges", "edge-color", "edge-width"];

/// Where a scene comes from.
#[derive(Clone, Debug, PartialEq)]
pub struct Source {
    /// Files, or names of built-in scenes. Never empty.
    pub paths: Vec<PathBuf>,
    pub options: Options,
}

impl Source {
    pub fn new(paths: &[PathBuf], options: Options) -> Self {
        Self { paths: if paths.is_empty() { vec![built_in::NAMES[0].into()] } else { paths.into() }, options }
    }

    /// Other files, with those options that are not about one model.
    pub fn replaced(&self, paths: &[PathBuf]) -> Self {
        Self::new(
            paths,
            self.options.only(&["background", "up", "crease-angle", "confine-to", "keep-origin"]),
        )
    }

    pub fn title(&self) -> String {
        let names =
            self.paths.iter().map(|path| path.file_name().unwrap_or(path.as_os_str()).to_string_lossy());
        names.collect::<Vec<_>>().join(", ")
    }

    fn load(&self, aspect: f32) -> Result<Scene> {
        // Hidden parts and sections are applied here too, so that the camera frames what they leave.
        let options = self.options.without(&["opacity", "xray", "edges", "edge-color", "edge-width"]);
        let [scene, _] = options.parse::<SceneArgs>()?.load_with_original(&self.paths, aspect)?;
        scene.check()?;
        Ok(scene)
    }
}

/// A scene that was asked for or saved, or what is wrong with it.
pub struct LoadResult {
    pub source: Source,
    pub scene: Result<Scene>,
}

pub struct Loader(Sender<(Source, f32)>);

impl Loader {
    /// Loads the first scene at once. Later ones go to `notify`, which returns false to stop the thread.
    pub fn start(
        source: &Source,
        aspect: f32,
        notify: impl Fn(LoadResult) -> bool + Send + 'static,
    ) -> Result<(Self, Scene)> {
        let watch = Watch::new(source.clone(), aspect);
        let scene = source.load(aspect)?;
        let (sender, requests) = mpsc::channel();
        std::thread::Builder::new().name("loader".into()).spawn(move || serve(watch, &requests, notify))?;
        Ok((Self(sender), scene))
    }

    /// A model without a camera is framed for a picture of `aspect`.
    pub fn open(&self, source: Source, aspect: f32) {
        // The thread ends only when the window has.
        let _ = self.0.send((source, aspect));
    }
}

fn serve(mut watch: Watch, requests: &Receiver<(Source, f32)>, notify: impl Fn(LoadResult) -> bool) {
    loop {
        let (next, is_reload) = match requests.recv_timeout(POLL_INTERVAL) {
            Ok(request) => {
                let (source, aspect) = requests.try_iter().last().unwrap_or(request);
                (Watch::new(source, aspect), false)
            }
            Err(RecvTimeoutError::Timeout) if watch.was_saved() => {
                (Watch::new(watch.source.clone(), watch.aspect), true)
            }
            Err(RecvTimeoutError::Timeout) => continue,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        let result = LoadResult { source: next.source.clone(), scene: next.source.load(next.aspect) };
        // If a new file fails to load, the old scene stays on screen, so keep watching the old one.
        if is_reload || result.scene.is_ok() {
            watch = next;
        }
        if !notify(result) {
            return;
        }
    }
}

type Stamps = Vec<Option<(SystemTime, u64)>>;

struct Watch {
    source: Source,
    aspect: f32,
    files: BTreeSet<PathBuf>,
    loaded: Stamps,
    seen: Stamps,
}

impl Watch {
    fn new(source: Source, aspect: f32) -> Self {
        let mut files = BTreeSet::new();
        source.paths.iter().for_each(|path| gather(path, &mut files));
        let loaded = stamps(&files);
        Self { source, aspect, files, seen: loaded.clone(), loaded }
    }

    /// Whether a file has changed and then held still, so that it is not read half written.
    fn was_saved(&mut self) -> bool {
        let before = std::mem::replace(&mut self.seen, stamps(&self.files));
        self.seen != self.loaded && self.seen == before
    }
}

fn stamps(files: &BTreeSet<PathBuf>) -> Stamps {
    let stamp = |file: &PathBuf| file.metadata().ok().and_then(|it| Some((it.modified().ok()?, it.len())));
    files.iter().map(stamp).collect()
}

/// Adds `path` and, for a scene file, each file that a string in it may name.
fn gather(path: &Path, files: &mut BTreeSet<PathBuf>) {
    // The folder is resolved, so that a cycle ends. The file is not, as it may be missing for now.
    let folder = path.parent().and_then(|folder| Path::new(".").join(folder).canonicalize().ok());
    let Some((folder, name)) = folder.zip(path.file_name()) else { return };
    let is_scene_file = path.is_file() && path.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
    if files.insert(folder.join(name)) && is_scene_file {
        let text = std::fs::read_to_string(path).unwrap_or_default();
        let strings = text.lines().flat_map(|line| line.split(['"', '\'']).skip(1).step_by(2));
        // As in the importers: on Windows, so much as looking at //server/share is a network request.
        let is_local_file = |text: &&str| text.contains('.') && !text.replace('\\', "/").contains("//");
        strings.filter(is_local_file).for_each(|name| gather(&folder.join(name), files));
    }
}
