//! Writing pictures and other files. A file is replaced whole or not at all.

use super::Picture;
use crate::error::{Error, Result};
use image::codecs::openexr::OpenExrEncoder;
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError};
use std::fs;
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};

named_enum! {
    /// A kind of picture file.
    pub enum FileFormat {
        /// Eight bits a channel: see [`Picture::to_rgba8`].
        Png = "png",
        /// The colour target's values unchanged, as 32-bit floats.
        Exr = "exr",
    }
}

impl FileFormat {
    /// The format that the extension of `path` names, in any letter case.
    pub fn of(path: &Path) -> Result<Self> {
        let extension = path.extension().unwrap_or_default();
        let found = Self::ALL.iter().copied().find(|format| extension.eq_ignore_ascii_case(format.name()));
        found.ok_or_else(|| Error::Settings(format!("{} must end in .png or .exr", path.display())))
    }
}

impl Picture {
    /// The bytes of a file that holds this picture.
    pub fn encode(&self, format: FileFormat) -> Result<Vec<u8>> {
        let [width, height] = self.size();
        let mut file = Cursor::new(Vec::new());
        let encoded = match format {
            FileFormat::Png => {
                PngEncoder::new_with_quality(&mut file, CompressionType::Level(2), FilterType::Adaptive)
                    .write_image(self.to_rgba8().as_flattened(), width, height, ExtendedColorType::Rgba8)
            }
            FileFormat::Exr => {
                let pixels: Vec<_> = self.pixels().collect();
                OpenExrEncoder::new(&mut file).write_image(
                    bytemuck::cast_slice(&pixels),
                    width,
                    height,
                    ExtendedColorType::Rgba32F,
                )
            }
        };
        encoded.map_err(|error: ImageError| {
            Error::Unsupported(format!("cannot encode {self:?} as {format}: {error}"))
        })?;
        Ok(file.into_inner())
    }

    /// Writes a PNG or an EXR file, as the extension of `path` says.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(&path, &self.encode(FileFormat::of(path.as_ref())?)?)
    }
}

/// Writes `bytes` beside `path` and then renames them over it, so that a failure loses nothing.
/// A symbolic link is followed, and a device or a pipe, such as `/dev/stdout`, is written in place.
pub fn write_file(path: impl AsRef<Path>, bytes: &[u8]) -> Result<()> {
    let path = path.as_ref();
    let write = || {
        if is_stream(path) {
            return fs::write(path, bytes);
        }
        let (target, mut file) = stage(path)?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| Error::Write { path: path.into(), cause })
}

/// Fails now where [`write_file`] would fail later, so that no long job is lost to a mistyped path.
pub fn check_writable(path: impl AsRef<Path>) -> Result<()> {
    let path = path.as_ref();
    if is_stream(path) {
        Ok(())
    } else {
        stage(path).map(drop).map_err(|cause| Error::Write { path: path.into(), cause })
    }
}

fn is_stream(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file() && !found.is_dir())
}

/// The file that `path` leads to, and a temporary one beside it with the permissions it should end with.
fn stage(path: &Path) -> io::Result<(PathBuf, tempfile::NamedTempFile)> {
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
    let folder = target.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    if target.is_dir() {
        return Err(io::Error::new(io::ErrorKind::IsADirectory, "it is a folder"));
    }
    if !folder.is_dir() {
        return Err(io::Error::new(
            io::ErrorKind::NotFound,
            format!("there is no folder {}", folder.display()),
        ));
    }
    let file =
        tempfile::Builder::new().prefix(".pellucid-").make_in(folder, |path| fs::File::create_new(path))?;
    if let Ok(existing) = fs::metadata(&target) {
        file.as_file().set_permissions(existing.permissions())?;
    }
    Ok((target, file))
}
