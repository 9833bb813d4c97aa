//! Copies that the CPU can read.

use crate::error::{Result, ensure_usage};
use crate::gpu::resource::Buffer;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A copy of a buffer or an image, which the CPU can read once the GPU has made it.
///
/// ```
#[doc = gpu_example!()]
/// let copy = queue.submit(|recorder| {
///     recorder.render(&Pass::new("clear").color(&image, Load::ZERO), |_| Ok(()))?;
///     recorder.download_image(&image)
/// })?;
/// assert!(copy.bytes().is_err());
/// queue.wait()?;
/// assert_eq!(copy.bytes()?, [0; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Readback {
    pub(super) buffer: Buffer,
    pub(super) has_finished: Arc<AtomicBool>,
}

impl Readback {
    /// Fails until its commands have been waited for.
    pub fn bytes(&self) -> Result<&[u8]> {
        ensure_usage!(
            self.has_finished.load(Ordering::Acquire),
            "the commands of this read-back have not been waited for"
        );
        Ok(self.buffer.0.mapped())
    }
}
