//! What a method leaves for the frame's report and for its later passes.

use crate::error::Result;
use crate::gpu::Rect;
use crate::settings::Method;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;

/// Runs when a frame has finished, and says how it fell short, if it did.
pub(crate) type DeferredCheck = Box<dyn FnOnce() -> Result<Option<String>> + Send>;

pub(crate) struct Outcome {
    /// The method that runs, which need not be the one that was asked for.
    pub method: Method,
    pub exact: bool,
    pub notes: Vec<String>,
    pub passes: u32,
    /// The passes that the GPU turned on. The checks count them.
    pub later_passes: Arc<AtomicU32>,
    /// Whether the method went without waits that it was allowed, so that a shortfall calls for a second try.
    pub skipped_waits: bool,
    pub peak_bytes: u64,
    pub image_bytes: u64,
    pub checks: Vec<DeferredCheck>,
    /// The parts of the picture whose samples the method has not resolved.
    pub unresolved: Vec<Rect>,
}

impl Outcome {
    /// Of a frame that has cost nothing yet.
    pub fn new(method: Method, region: Rect) -> Self {
        Self {
            method,
            exact: true,
            notes: Vec::new(),
            passes: 0,
            later_passes: Arc::default(),
            skipped_waits: false,
            peak_bytes: 0,
            image_bytes: 0,
            checks: Vec::new(),
            unresolved: vec![region],
        }
    }
}
