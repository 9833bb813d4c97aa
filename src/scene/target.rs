//! A scene's colour attachments.

use crate::state::TargetFormat;
use glam::Vec4;

/// The most colour attachments that a scene can have: what every Vulkan device offers.
pub const MAX_TARGETS: usize = 4;

/// A colour attachment. Each receives the same fragments, under blend state of its own.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Target {
    /// Its format.
    pub format: TargetFormat,
    /// What it starts as: linear, with straight alpha.
    pub background: Vec4,
}

impl Target {
    /// An attachment of `format` that starts as `background`.
    pub fn new(format: TargetFormat, background: impl Into<Vec4>) -> Self {
        Self { format, background: background.into() }
    }

    /// The value that the attachment is cleared to.
    pub(crate) fn clear_value(&self) -> Vec4 {
        let color = self.background.truncate() * self.background.w;
        color.extend(if self.format == TargetFormat::Rgb8 { 1.0 } else { self.background.w })
    }
}
