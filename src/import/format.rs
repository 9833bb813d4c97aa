//! Telling the formats apart.

use super::{Parsed, stl, text};
use std::path::Path;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Gltf,
    Obj,
    Ply,
    Stl,
}

/// In lower case, and empty where there is none.
pub(super) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Format {
    /// By the file's signature, or else its extension, or else what it looks like.
    pub fn of(path: &Path, bytes: &[u8]) -> Parsed<Self> {
        ensure!(!bytes.is_empty(), "the file is empty");
        ensure!(
            !bytes.starts_with(b"version https://git-lfs"),
            "it is a Git LFS pointer, not the model; run `git lfs pull`"
        );
        let start = text::decode(&bytes[..bytes.len().min(4096)]).to_ascii_lowercase();
        let first_word = start.split_ascii_whitespace().next().unwrap_or_default();
        // The header of a binary STL file is free text, so its length outweighs any signature.
        let fits_stl = stl::has_binary_length(bytes);
        let is_obj_line = |line: &str| matches!(line.split_ascii_whitespace().next(), Some("v" | "mtllib"));
        Ok(match extension(path).as_str() {
            "stl" if fits_stl => Self::Stl,
            _ if bytes.starts_with(b"glTF\x02\0\0\0") => Self::Gltf,
            _ if first_word == "ply" && start.contains("format") => Self::Ply,
            "gltf" | "glb" => Self::Gltf,
            "obj" => Self::Obj,
            "ply" => Self::Ply,
            "stl" => Self::Stl,
            _ if fits_stl || first_word == "solid" => Self::Stl,
            _ if first_word.starts_with('{') => Self::Gltf,
            _ if text::lines(&start).any(is_obj_line) => Self::Obj,
            _ => {
                return Err(
                    "this kind of file cannot be read; use glTF, GLB, OBJ, PLY, STL or a .toml scene".into(),
                );
            }
        })
    }
}
