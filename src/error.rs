//! Everything that can go wrong.

use crate::scene::SceneError;
use std::path::PathBuf;

/// The result of anything here that can fail.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why something could not be done. Each message names the cause and, where there is one, the cure.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scene cannot be drawn on any device.
    #[error(transparent)]
    Scene(#[from] SceneError),
    /// The settings or arguments ask for something impossible.
    #[error("{0}")]
    Settings(String),
    /// There is no Vulkan loader, or no driver behind it.
    #[error(
        "{0}. Install your GPU's Vulkan driver or a software one (on Debian and Ubuntu: libvulkan1 and \
         mesa-vulkan-drivers), or use the `reference` method, which needs none"
    )]
    NoVulkan(String),
    /// No device is the one asked for, or none is usable.
    #[error("{0}")]
    NoDevice(String),
    /// Validation was asked for, but the layer is missing.
    #[error(
        "the Vulkan validation layer (VK_LAYER_KHRONOS_validation) is not installed. Install the Vulkan SDK \
         or, on Debian and Ubuntu, vulkan-validationlayers"
    )]
    NoValidationLayer,
    /// The device lacks a feature, or a limit of its is too low.
    #[error("{0}")]
    Unsupported(String),
    /// A user's own shading does not compile, or lacks a variant.
    #[error("custom shading: {0}")]
    Shader(String),
    /// A host's shader or header belongs to another release.
    #[error("{0}")]
    Version(String),
    /// A call to the low-level API breaks one of its rules. Nothing invalid has reached the driver.
    #[error("{0}")]
    InvalidUsage(String),
    /// CPU or device memory ran out.
    #[error("out of memory for {0}; try a smaller picture or a lower memory limit")]
    OutOfMemory(String),
    /// The device was reset or removed. The renderer must be made anew.
    #[error("the Vulkan device was lost")]
    DeviceLost,
    /// Any other Vulkan call failed.
    #[error("Vulkan failed on {subject}: {result:?}")]
    #[non_exhaustive]
    Vulkan {
        /// What was being made or done.
        subject: String,
        /// What the call returned.
        result: ash::vk::Result,
    },
    /// Every frame slot is busy.
    #[error("two frames are in flight already; receive one before starting another")]
    TooManyFrames,
    /// A file could not be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A file's contents are wrong.
    #[error("{}: {problem}", path.display())]
    #[non_exhaustive]
    Format {
        /// The file.
        path: PathBuf,
        /// What is wrong, and where.
        problem: String,
    },
    /// A file could not be written. Whatever was there before is intact.
    #[error("cannot write {}: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
}

/// Fails with [`Error::InvalidUsage`] and the formatted message unless the condition holds.
macro_rules! ensure_usage {
    ($condition:expr, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::error::Error::InvalidUsage(format!($($message)+)));
        }
    };
}
pub(crate) use ensure_usage;

/// Says what a failed Vulkan call was about.
pub(crate) trait About<T> {
    fn about(self, subject: &str) -> Result<T>;
}

impl<T> About<T> for Result<T, ash::vk::Result> {
    fn about(self, subject: &str) -> Result<T> {
        use ash::vk::Result as Code;
        self.map_err(|result| match result {
            Code::ERROR_OUT_OF_HOST_MEMORY | Code::ERROR_OUT_OF_DEVICE_MEMORY => {
                Error::OutOfMemory(subject.into())
            }
            Code::ERROR_DEVICE_LOST => Error::DeviceLost,
            _ => Error::Vulkan { subject: subject.into(), result },
        })
    }
}
