//! The connection to a driver: the instance, the logical device, its memory and its handles.

mod adapter;
mod allocator;
mod clock;
mod instance;
mod logical;
mod options;
mod owned;
mod probe;
mod validation;

pub use adapter::devices;
pub use allocator::{Allocation, MemoryAllocator, MemoryRequest, MemoryUse};
pub use options::DeviceOptions;
pub use probe::Probe;
pub use validation::ValidationLog;

pub(crate) use adapter::Adapter;
pub(super) use clock::Clock;
#[cfg(feature = "window")]
pub(super) use instance::entry;
pub(super) use logical::LogicalDevice;
pub(super) use owned::{Destroy, Owned};
