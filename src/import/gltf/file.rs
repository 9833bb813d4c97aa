//! An opened glTF file.

use super::schema::{Document, entry};
use crate::import::{Parsed, Source};
use std::borrow::Cow;

/// The document with its data.
pub(super) struct File<'a> {
    pub document: &'a Document,
    pub views: Vec<Cow<'a, [u8]>>,
    /// The size of all buffers together.
    pub stored_bytes: usize,
    pub source: &'a Source<'a>,
}

impl File<'_> {
    pub fn view(&self, index: usize) -> Parsed<&[u8]> {
        Ok(entry(&self.views, index, "bufferView")?)
    }
}
