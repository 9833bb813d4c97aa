//! The parts of the JSON report that its writer and the baseline reader share.

use crate::Settings;
use serde_json::{Value, json};

/// The version rises only when a field is removed or changes its meaning.
pub const FORMAT_VERSION: u32 = 1;

pub fn settings_json(settings: &Settings) -> Value {
    json!({
        "size": settings.size,
        "samples": settings.samples,
        "accumulate": settings.accumulation.samples,
        "memory_bytes": settings.memory,
        "max_layers": settings.max_layers,
        "k": settings.k,
        "moments": settings.moments,
        "time": settings.time,
        "baked_stencil": settings.baked_stencil,
    })
}
