//! Every read from the file system: regular files only, within the size limit and the allowed folder.

use super::{LoadOptions, limits, text};
use crate::error::{Error, Result};
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Component, Path, PathBuf};

pub(crate) fn read_error(path: &Path, cause: io::Error) -> Error {
    Error::Read { path: path.into(), cause }
}

pub(crate) fn format_error(path: &Path, problem: String) -> Error {
    Error::Format { path: path.into(), problem }
}

/// The bytes of a file, within the limits of `options`.
pub(super) fn read(path: &Path, options: &LoadOptions) -> Result<Vec<u8>> {
    let read = || {
        let real = permitted(path, options)?;
        // Checked before opening, because opening a named pipe blocks.
        let metadata = fs::metadata(&real)?;
        if !metadata.is_file() {
            let what = if metadata.is_dir() { "it is a folder" } else { "it is not a regular file" };
            return Err(io::Error::other(what));
        }
        if metadata.len() > limits::FILE_BYTES {
            return Err(io::Error::other(format!(
                "it is over the limit of {} GiB",
                limits::FILE_BYTES >> 30
            )));
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(metadata.len() as usize)?;
        File::open(real)?.take(metadata.len()).read_to_end(&mut bytes)?;
        Ok(bytes)
    };
    read().map_err(|cause| read_error(path, cause))
}

/// `path`, with links followed if it has to be inside a folder.
fn permitted(path: &Path, options: &LoadOptions) -> io::Result<PathBuf> {
    let Some(folder) = &options.confine_to else { return Ok(path.into()) };
    let real_folder = folder.canonicalize().map_err(|cause| {
        io::Error::other(format!(
            "reads are confined to {}, which cannot be found: {cause}",
            folder.display()
        ))
    })?;
    // A missing file is judged by the nearest folder that exists, so the answer never tells what lies outside.
    let whole = std::path::absolute(path)?;
    let nearest = whole.ancestors().find_map(|part| part.canonicalize().ok());
    if nearest.is_some_and(|nearest| nearest.starts_with(&real_folder)) {
        return path.canonicalize();
    }
    let problem = format!("it is outside {}, to which reads are confined", folder.display());
    Err(io::Error::new(ErrorKind::PermissionDenied, problem))
}

/// The file that `base_file` means by `reference`.
///
/// Backslashes, wrong case and legacy code pages are forgiven. A file that is not where it is said
/// to be, as after a move from another machine, is looked for beside `base_file` and in `textures` there.
pub(super) fn resolve(base_file: &Path, reference: &str, options: &LoadOptions) -> Result<PathBuf> {
    let folder = base_file.parent().unwrap_or(Path::new(""));
    // Decode the path before splitting it: in East Asian code pages, a second byte can be a backslash.
    let decodings: Vec<String> =
        text::decodings(reference.trim()).iter().map(|reading| local(reading)).collect();
    let stated = &decodings[0];
    if stated.contains("://") {
        let cause = io::Error::other("a model is never allowed to use the network");
        return Err(Error::Read { path: reference.into(), cause });
    }
    let moved = decodings
        .iter()
        .map(|path| file_name(path))
        .flat_map(|name| [name.into(), format!("textures/{name}")]);
    let found = (decodings.iter().cloned().chain(moved))
        .filter_map(|relative| find(folder, Path::new(&relative)))
        .find(|path| permitted(path, options).is_ok());
    found.ok_or_else(|| {
        let path = folder.join(stated);
        let cause = permitted(&path, options).err().filter(|cause| cause.kind() != ErrorKind::NotFound);
        read_error(&path, cause.unwrap_or_else(|| io::Error::new(ErrorKind::NotFound, "no such file")))
    })
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or_default()
}

/// `reference` as a path with forward slashes.
fn local(reference: &str) -> String {
    let slashed = reference.replace('\\', "/");
    let path = slashed.strip_prefix("file://").filter(|path| path.starts_with('/')).unwrap_or(&slashed);
    // On Windows, so much as looking at //server/share is a network request.
    if path.starts_with("//") || path.starts_with("/??/") { file_name(path) } else { path }.to_owned()
}

fn find(folder: &Path, relative: &Path) -> Option<PathBuf> {
    relative.components().try_fold(folder.to_owned(), |path, part| {
        let exact = path.join(part);
        match part {
            Component::Normal(name) if !exact.exists() => find_misspelt(&path, &name.to_string_lossy()),
            _ => Some(exact),
        }
    })
}

fn find_misspelt(folder: &Path, name: &str) -> Option<PathBuf> {
    let wanted = text::fold(name);
    let entries = fs::read_dir(if folder == Path::new("") { Path::new(".") } else { folder }).ok()?;
    let names = entries.flatten().map(|entry| entry.file_name());
    names
        .filter(|name| text::fold(&text::decode(name.as_encoded_bytes())) == wanted)
        .min()
        .map(|name| folder.join(name))
}
