//! How to open a device.

use super::probe::Probe;
use super::validation::ValidationLog;
use crate::gpu::device_info::{Capability, DeviceSelector};

/// How to open a device.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// Default: a real GPU before a software one.
    pub device: DeviceSelector,
    /// Turns on the validation layer, with synchronization validation, and collects its messages here.
    pub validation: Option<ValidationLog>,
    /// Capabilities to do without although the device has them: for testing fallbacks and drivers.
    pub disabled: Vec<Capability>,
    /// What an earlier renderer's [`pipeline_cache`](crate::Renderer::pipeline_cache) gave. Bytes that
    /// are damaged, or from another driver, are ignored. Drivers trust the rest, so keep it where nobody
    /// else can write.
    pub pipeline_cache: Vec<u8>,
    /// Counts objects and memory, and injects faults.
    pub probe: Probe,
    /// Turns off the workarounds that only make a software driver faster, so that it runs the code that a
    /// GPU does. Those that keep the picture right stay on. Default: no.
    pub no_workarounds: bool,
}

impl DeviceOptions {
    /// The best device, without validation.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        with_device => device: DeviceSelector,
        with_validation => validation: Option<ValidationLog>,
        with_disabled => disabled: Vec<Capability>,
        with_pipeline_cache => pipeline_cache: Vec<u8>,
        with_probe => probe: Probe,
        with_no_workarounds => no_workarounds: bool,
    }
}
