//! What a trial found.

use super::Measurement;
use super::trial::joined;
use crate::measure::ErrorLimit;
use crate::{Error, Method, Settings};
use serde::Serialize;

/// Something that could not be measured.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Failure {
    /// The scene's name.
    pub scene: String,
    /// As in [`Measurement::variant`].
    pub variant: String,
    /// `None` where the whole scene failed.
    #[serde(skip)]
    pub method: Option<Method>,
    #[serde(rename = "method")]
    method_name: Option<&'static str>,
    /// The cause.
    pub message: String,
    /// Whether it was refused, for a feature or a limit, rather than broken.
    pub unsupported: bool,
}

impl Failure {
    pub(super) fn new(scene: &str, variant: &str, settings: Option<&Settings>, error: &Error) -> Self {
        Self {
            scene: scene.into(),
            variant: variant.into(),
            method: settings.map(|settings| settings.method),
            method_name: settings.map(Settings::method_name),
            message: error.to_string(),
            unsupported: matches!(error, Error::Unsupported(_)),
        }
    }
}

/// The results of one trial.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The trial's scene.
    pub scene: String,
    /// The trial's variant.
    pub variant: String,
    /// In the order of the trial's entries.
    pub results: Vec<Measurement>,
    /// The entries that failed.
    pub failures: Vec<Failure>,
    pub(super) notes: Vec<String>,
    pub(in crate::measure) has_alternatives: bool,
}

impl Outcome {
    pub(super) fn new(scene: &str, variant: &str) -> Self {
        let (results, failures, notes) = Default::default();
        Self {
            scene: scene.into(),
            variant: variant.into(),
            results,
            failures,
            notes,
            has_alternatives: false,
        }
    }

    /// The outcome of a scene that could not be tried at all, such as a file that is missing.
    pub fn failed(scene: &str, message: &str) -> Self {
        let failure = Failure::new(scene, "", None, &Error::Settings(message.into()));
        Self { failures: vec![failure], ..Self::new(scene, "") }
    }

    /// Its scene and variant, as one text.
    pub fn title(&self) -> String {
        joined(&self.scene, &self.variant)
    }

    /// What tells `result` from the others here: its method, or its variant.
    pub(in crate::measure) fn label<'a>(&self, result: &'a Measurement) -> &'a str {
        if self.has_alternatives { &result.variant } else { result.method_name() }
    }

    /// The exact result with the lowest median.
    pub fn fastest_exact(&self) -> Option<&Measurement> {
        self.fastest(|result| result.exact)
    }

    /// The result with the lowest median among those that are exact or within `limit`.
    pub fn fastest_within(&self, limit: ErrorLimit) -> Option<&Measurement> {
        self.fastest(|result| result.exact || result.error.is_some_and(|error| limit.allows(&error)))
    }

    pub(in crate::measure) fn fastest(&self, counts: impl Fn(&Measurement) -> bool) -> Option<&Measurement> {
        let counted = self.results.iter().filter(|result| counts(result));
        counted.min_by(|a, b| a.frame_ms.median.total_cmp(&b.frame_ms.median))
    }

    /// Its notes, those of its results and its failures, each as a line.
    pub(in crate::measure) fn remarks(&self) -> Vec<String> {
        let noted = self.results.iter().flat_map(|result| {
            result.notes.iter().map(move |note| format!("{}: {note}", self.label(result)))
        });
        let failed = self.failures.iter().map(|failure| {
            let subject = failure.method_name.unwrap_or(&failure.scene);
            let subject = if self.has_alternatives { &failure.variant } else { subject };
            let verb = if failure.unsupported { "is unsupported" } else { "failed" };
            format!("{subject} {verb}: {}", failure.message)
        });
        self.notes.iter().cloned().chain(noted).chain(failed).collect()
    }
}
