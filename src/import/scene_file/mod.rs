//! The TOML scene file.

use super::{LoadOptions, Loaded};
use crate::error::{Error, Result};
use std::path::Path;

pub(super) fn load(path: &Path, options: &LoadOptions) -> Result<Loaded> {
    let _ = super::text::decode(&super::read(path, options)?);
    Err(Error::Format { path: path.into(), problem: "this kind of file cannot be read".into() })
}
