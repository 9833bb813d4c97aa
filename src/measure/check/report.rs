//! Running checks, and keeping their results.

use super::{Check, CheckGroup, judge};
use crate::gpu::{DeviceInfo, ValidationLog};
use crate::measure::FrameSource;
use crate::{Error, Method};
use std::time::{Duration, Instant};

named_enum! {
    /// How a check ended.
    pub enum CheckStatus {
        /// The picture is right, and the validation layer said nothing.
        Passed = "passed",
        /// It is wrong, or could not be drawn, or the validation layer objected.
        Failed = "failed",
        /// The device lacks an optional feature that it needs.
        Skipped = "skipped",
    }
}

/// One check under one method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckResult {
    /// The check's group.
    pub group: CheckGroup,
    /// The check's name.
    pub name: String,
    /// The method of the translucent stage.
    pub method: Method,
    /// How it ended.
    pub status: CheckStatus,
    /// Why it failed or was skipped.
    pub detail: String,
    /// How long it took.
    pub duration: Duration,
}

/// The results of checks on one device, which can be written as a table or as JUnit XML.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckReport {
    /// The device.
    pub device: Option<DeviceInfo>,
    /// In the order in which they ran.
    pub results: Vec<CheckResult>,
    pub(in crate::measure) validation: Option<ValidationLog>,
    /// The validation messages that were counted against a check.
    attributed_messages: u64,
}

impl CheckReport {
    /// No results yet. `validation` is the log that the device was opened with.
    pub fn new(device: Option<&DeviceInfo>, validation: Option<ValidationLog>) -> Self {
        Self { device: device.cloned(), results: Vec::new(), validation, attributed_messages: 0 }
    }

    /// Runs `check` under each of its methods, and adds the results.
    pub fn run(&mut self, source: &mut impl FrameSource, check: &Check) {
        let mut reference = None;
        for &method in check.methods {
            let start = Instant::now();
            let earlier = self.message_count();
            let (mut status, mut detail) = match judge::fault(source, check, method, &mut reference) {
                Ok(None) => (CheckStatus::Passed, String::new()),
                Ok(Some(fault)) => (CheckStatus::Failed, fault),
                Err(Error::Unsupported(reason)) => (CheckStatus::Skipped, reason),
                Err(error) => (CheckStatus::Failed, error.to_string()),
            };
            if let Some(log) = self.validation.as_ref().filter(|log| log.count() > earlier) {
                let first = log.messages().into_iter().nth(earlier as usize).unwrap_or_default();
                let messages = format!("{} validation messages. {first}", log.count() - earlier);
                detail = if detail.is_empty() { messages } else { format!("{detail}; {messages}") };
                status = CheckStatus::Failed;
                self.attributed_messages += log.count() - earlier;
            }
            let group = check.group;
            let name = check.name.clone();
            self.results.push(CheckResult { group, name, method, status, detail, duration: start.elapsed() });
        }
    }

    /// The results that have `status`.
    pub fn count(&self, status: CheckStatus) -> usize {
        self.results.iter().filter(|result| result.status == status).count()
    }

    /// Whether nothing failed, and there was no validation message at all. Drop the renderer first,
    /// so that its destruction counts too.
    pub fn passed(&self) -> bool {
        self.count(CheckStatus::Failed) == 0 && self.message_count() == 0
    }

    fn message_count(&self) -> u64 {
        self.validation.as_ref().map_or(0, ValidationLog::count)
    }

    /// What the validation layer said outside any check, if anything.
    pub(in crate::measure) fn stray_messages(&self) -> Option<String> {
        let count = Some(self.message_count() - self.attributed_messages).filter(|&count| count > 0)?;
        let last = self.validation.as_ref()?.messages().pop().unwrap_or_default();
        Some(format!("{count} validation messages while the device was made or destroyed. {last}"))
    }
}
