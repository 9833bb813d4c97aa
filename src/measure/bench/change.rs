//! How a result differs from its baseline.

use serde::Serialize;

named_enum! {
    /// How a result stands to its baseline.
    pub enum Verdict {
        /// Within the noise and the threshold.
        Same = "same",
        /// Faster beyond both.
        Faster = "faster",
        /// Slower beyond both: a regression.
        Slower = "slower",
        /// Its picture is no longer exact, or its RMSE has grown beyond the threshold: a regression.
        LessAccurate = "less-accurate",
    }
}

impl Verdict {
    /// Whether it should fail a build.
    pub const fn is_regression(self) -> bool {
        matches!(self, Self::Slower | Self::LessAccurate)
    }
}

/// A result beside its baseline.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// The baseline's median frame time.
    pub median_ms: f64,
    /// The new median over that one.
    pub ratio: f64,
    /// What that amounts to.
    pub verdict: Verdict,
    /// Whether the settings and the number of triangles are those of the baseline.
    pub same_settings: bool,
}
