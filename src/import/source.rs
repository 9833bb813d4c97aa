//! The model being read: its size budgets, warnings and progress.

use super::{LoadOptions, Model, Parsed, limits};
use crate::error::{Error, Result};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// More warnings than this about one model tell nothing new.
const MAX_WARNINGS: usize = 100;

/// A running total that has a limit.
pub(super) struct Budget {
    spent: AtomicU64,
    limit: u64,
    unit: &'static str,
}

impl Budget {
    fn new(limit: u64, unit: &'static str) -> Self {
        Self { spent: AtomicU64::new(0), limit, unit }
    }

    pub fn spend(&self, amount: usize) -> Parsed<()> {
        let Self { limit, unit, .. } = self;
        let add = |spent: u64| spent.checked_add(amount as u64).filter(|sum| sum <= limit);
        ensure!(
            self.spent.fetch_update(Relaxed, Relaxed, add).is_ok(),
            "it is over the limit of {limit} {unit}"
        );
        Ok(())
    }
}

pub(super) struct Source<'a> {
    pub path: &'a Path,
    pub options: &'a LoadOptions,
    pub bytes: Budget,
    pub vertices: Budget,
    pub indices: Budget,
    pub texels: Budget,
    warnings: Mutex<Vec<String>>,
    /// The share that was last reported.
    loaded: Mutex<f32>,
    degenerate: AtomicU64,
    non_finite: AtomicU64,
}

impl<'a> Source<'a> {
    pub fn new(path: &'a Path, options: &'a LoadOptions) -> Self {
        Self {
            path,
            options,
            bytes: Budget::new(limits::FILE_BYTES, "bytes of buffers in a model"),
            vertices: Budget::new(limits::ELEMENTS, "vertices in a model"),
            indices: Budget::new(limits::ELEMENTS, "indices in a model"),
            texels: Budget::new(limits::TEXELS, "texels in a model"),
            warnings: Mutex::default(),
            loaded: Mutex::default(),
            degenerate: AtomicU64::new(0),
            non_finite: AtomicU64::new(0),
        }
    }

    pub fn error(&self, problem: String) -> Error {
        super::format_error(self.path, problem)
    }

    /// Each warning is given once.
    pub fn warn(&self, message: impl std::fmt::Display) {
        let message = format!("{}: {message}", self.path.display());
        let mut warnings = self.warnings.lock().unwrap_or_else(PoisonError::into_inner);
        if warnings.len() < MAX_WARNINGS && !warnings.contains(&message) {
            warnings.push(message);
        }
    }

    pub fn count_dropped(&self, degenerate: u64, non_finite: u64) {
        self.degenerate.fetch_add(degenerate, Relaxed);
        self.non_finite.fetch_add(non_finite, Relaxed);
    }

    /// Reports `share`, unless more was reported before.
    pub fn progress(&self, share: f32) {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        if share > *loaded {
            *loaded = share;
            self.options.report(self.path, share);
        }
    }

    /// The path and the bytes of the file that `base_file` calls `reference`.
    pub fn read_named(&self, base_file: &Path, reference: &str) -> Parsed<(PathBuf, Vec<u8>)> {
        let path = super::resolve(base_file, reference, self.options).map_err(|error| error.to_string())?;
        let bytes = super::read(&path, self.options).map_err(|error| error.to_string())?;
        Ok((path, bytes))
    }

    /// The model with its warnings, or the error with its file's name.
    pub fn finish(self, parsed: Parsed<Model>) -> Result<Model> {
        let mut model = parsed.map_err(|problem| self.error(problem))?;
        model.scene.check().map_err(|error| self.error(error.to_string()))?;
        match self.degenerate.load(Relaxed) {
            0 => {}
            1 => self.warn("dropped 1 degenerate triangle"),
            count => self.warn(format_args!("dropped {count} degenerate triangles")),
        }
        match self.non_finite.load(Relaxed) {
            0 => {}
            1 => self.warn("dropped 1 triangle, line or point with a non-finite position"),
            count => self
                .warn(format_args!("dropped {count} triangles, lines or points with non-finite positions")),
        }
        if model.scene.steps.is_empty() {
            self.warn("it holds nothing to draw");
        }
        self.progress(1.0);
        model.path = self.path.into();
        model.warnings = self.warnings.into_inner().unwrap_or_else(PoisonError::into_inner);
        Ok(model)
    }
}
