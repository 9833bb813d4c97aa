//! The driver's compiled pipelines, kept between runs. Without the file a run is only slower, so no
//! failure here is an error.

use pellucid::Renderer;
use std::path::PathBuf;

/// Past this the cache starts afresh, rather than grow without end.
const MAX_BYTES: u64 = 64 << 20;

fn path() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let caches = || {
        variable("XDG_CACHE_HOME")
            .or(variable("LOCALAPPDATA"))
            .or(variable("HOME").map(|home| home.join(".cache")))
    };
    Some(variable("PELLUCID_CACHE").or_else(|| Some(caches()?.join("pellucid")))?.join("pipelines.bin"))
}

pub fn load() -> Vec<u8> {
    let is_usable =
        |path: &PathBuf| path.metadata().is_ok_and(|file| file.is_file() && file.len() <= MAX_BYTES);
    path().filter(is_usable).and_then(|path| std::fs::read(path).ok()).unwrap_or_default()
}

/// Writes the renderer's cache, unless it is what was `loaded`.
pub fn store(renderer: &Renderer, loaded: &[u8]) {
    let bytes = renderer.pipeline_cache().unwrap_or_default();
    if let Some(path) = path().filter(|_| !bytes.is_empty() && bytes != loaded) {
        let _ = path.parent().map(std::fs::create_dir_all);
        let _ = pellucid::render::write_file(path, &bytes);
    }
}
