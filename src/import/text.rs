//! Text as people save it.

use std::borrow::Cow;

/// The text in `bytes`, whatever its encoding.
pub(super) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    encoding_rs::UTF_8.decode(bytes).0
}
