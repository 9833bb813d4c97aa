//! What one model may ask for. `docs/formats.md` states these.

/// In one file, and in all the buffers of a glTF file together.
pub(super) const FILE_BYTES: u64 = 8 << 30;
/// Vertices and indices, each, in all meshes together.
pub(super) const ELEMENTS: u64 = 1_000_000_000;
/// Draws, after instancing.
pub(super) const INSTANCES: usize = 5_000_000;
/// Corners of one polygon.
pub(super) const POLYGON_CORNERS: usize = 65_536;
/// The width or height of an image.
pub(super) const IMAGE_SIDE: u32 = 16_384;
/// Texels in all images together.
pub(super) const TEXELS: u64 = 1 << 31;
/// Scene files within scene files.
pub(super) const SCENE_FILE_NESTING: u32 = 8;
