//! Recording and submitting commands: passes, transfers, barriers and queries.

mod binding;
mod buffer_pool;
mod descriptor;
mod encoder;
mod host_pass;
mod indirect;
mod pacing;
mod pass;
mod profile;
mod query;
mod queue;
mod readback;
mod recorder;
mod render;
mod submission;
mod tracker;
mod transfer;
mod upload_arena;

pub use binding::Binding;
pub use encoder::RenderEncoder;
pub use pass::{DepthUse, Load, Pass};
pub use profile::{PassTime, PipelineStatistics, Profile};
pub use query::OcclusionQuery;
pub use queue::Queue;
pub use readback::Readback;
pub use recorder::Recorder;

pub(crate) use binding::{check_bindings, check_set};
pub(crate) use descriptor::{BindGroup, SampledImage};
pub(crate) use host_pass::{HostRendering, OpenHostPass};
pub(crate) use pass::{Indirect, Viewport};
pub(crate) use submission::Submission;
