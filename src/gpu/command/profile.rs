//! Times each pass with timestamps, and counts a frame's work with pipeline statistics.

use super::query::{Query, QueryPools};
use crate::error::Result;
use crate::gpu::device_info::Capability;
use crate::gpu::driver::{Clock, LogicalDevice};
use ash::vk;
use std::sync::Arc;
use std::time::Duration;

/// Where a frame's time went.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Profile {
    /// Culling, sorting and recording, without any wait for the GPU.
    pub cpu: Duration,
    /// Each pass in order, with its barriers. `None` where the device has no timestamps.
    pub passes: Option<Vec<PassTime>>,
    /// `None` where the device has no pipeline statistics.
    pub statistics: Option<PipelineStatistics>,
}

impl Profile {
    /// The GPU's time for the whole frame, if it is known.
    pub fn gpu(&self) -> Option<Duration> {
        Some(self.passes.as_ref()?.last().map_or(Duration::ZERO, |pass| pass.start + pass.duration))
    }

    /// Adds a later submission.
    pub(crate) fn append(&mut self, later: Self) {
        let so_far = self.gpu().unwrap_or_default();
        self.cpu += later.cpu;
        if let Some(passes) = later.passes {
            let shifted = passes.into_iter().map(|pass| PassTime { start: so_far + pass.start, ..pass });
            self.passes.get_or_insert_default().extend(shifted);
        }
        if let Some(later) = later.statistics {
            let sum = self.statistics.get_or_insert_default();
            sum.primitives += later.primitives;
            sum.vertex_invocations += later.vertex_invocations;
            sum.rasterized_primitives += later.rasterized_primitives;
            sum.fragment_invocations += later.fragment_invocations;
        }
    }
}

/// One pass, by the GPU's timestamps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassTime {
    /// Its label in RenderDoc and other profilers.
    pub name: &'static str,
    /// Since the GPU began the frame. Time in which it waited for the CPU is left out.
    pub start: Duration,
    /// Until it had finished.
    pub duration: Duration,
}

/// The device's own counts for a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "files", derive(serde::Serialize))]
#[non_exhaustive]
pub struct PipelineStatistics {
    /// Triangles that were assembled.
    pub primitives: u64,
    /// Runs of a vertex shader.
    pub vertex_invocations: u64,
    /// Triangles that left the clipper.
    pub rasterized_primitives: u64,
    /// Runs of a fragment shader.
    pub fragment_invocations: u64,
}

/// `timestamps` are the start, and then the end of each pass.
fn pass_times(clock: Clock, names: &[&'static str], timestamps: &[u64]) -> Option<Vec<PassTime>> {
    let mut start = Duration::ZERO;
    let pass = |(&name, ends): (&&'static str, &[u64])| {
        let duration = clock.interval(ends[0], ends[1])?;
        start += duration;
        Some(PassTime { name, start: start - duration, duration })
    };
    names.iter().zip(timestamps.windows(2)).map(pass).collect()
}

/// Results are read only once their submission has finished, so measuring stalls nothing.
pub(super) struct Profiler {
    pub is_on: bool,
    pub profile: Profile,
    timestamps: QueryPools<1>,
    names: Vec<&'static str>,
    statistics: QueryPools<4>,
    active_statistics: Option<Query>,
}

impl Profiler {
    pub fn new() -> Self {
        use vk::QueryPipelineStatisticFlags as Count;
        let counts = Count::INPUT_ASSEMBLY_PRIMITIVES
            | Count::VERTEX_SHADER_INVOCATIONS
            | Count::CLIPPING_PRIMITIVES
            | Count::FRAGMENT_SHADER_INVOCATIONS;
        Self {
            is_on: false,
            profile: Profile::default(),
            timestamps: QueryPools::new(vk::QueryType::TIMESTAMP, Count::empty()),
            names: Vec::new(),
            statistics: QueryPools::new(vk::QueryType::PIPELINE_STATISTICS, counts),
            active_statistics: None,
        }
    }

    /// At the start of a submission's commands.
    pub fn begin(&mut self, device: &Arc<LogicalDevice>, commands: vk::CommandBuffer) -> Result<()> {
        self.timestamps.restart();
        self.statistics.restart();
        self.names.clear();
        self.active_statistics = None;
        if self.is_on && device.info.has(Capability::PipelineStatistics) {
            let query = self.statistics.next(device, commands)?;
            // SAFETY: the query is reset, and `end` ends it, outside a render pass as here.
            unsafe {
                device.raw().cmd_begin_query(
                    commands,
                    query.pool,
                    query.index,
                    vk::QueryControlFlags::empty(),
                )
            };
            self.active_statistics = Some(query);
        }
        self.write_timestamp(device, commands)
    }

    pub fn end_pass(
        &mut self,
        device: &Arc<LogicalDevice>,
        commands: vk::CommandBuffer,
        name: &'static str,
    ) -> Result<()> {
        if self.is_on {
            self.names.push(name);
        }
        self.write_timestamp(device, commands)
    }

    fn write_timestamp(&mut self, device: &Arc<LogicalDevice>, commands: vk::CommandBuffer) -> Result<()> {
        if self.is_on && device.info.has(Capability::Timestamps) {
            let Query { pool, index, .. } = self.timestamps.next(device, commands)?;
            // SAFETY: the query is reset, and the queue has timestamps.
            unsafe {
                device.raw().cmd_write_timestamp2(
                    commands,
                    vk::PipelineStageFlags2::ALL_COMMANDS,
                    pool,
                    index,
                )
            };
        }
        Ok(())
    }

    pub fn end(&mut self, device: &LogicalDevice, commands: vk::CommandBuffer) {
        if let Some(query) = self.active_statistics.take() {
            // SAFETY: `begin` began it in these commands.
            unsafe { device.raw().cmd_end_query(commands, query.pool, query.index) };
        }
    }

    /// Adds a finished submission to the profile.
    pub fn collect(&mut self, device: &LogicalDevice) -> Result<()> {
        let stamps = self.timestamps.collect()?;
        let passes =
            pass_times(device.clock, &self.names, stamps.as_flattened()).filter(|_| !stamps.is_empty());
        let statistics = self.statistics.collect()?.first().map(
            |&[primitives, vertex_invocations, rasterized_primitives, fragment_invocations]| {
                PipelineStatistics {
                    primitives,
                    vertex_invocations,
                    rasterized_primitives,
                    fragment_invocations,
                }
            },
        );
        self.profile.append(Profile { cpu: Duration::ZERO, passes, statistics });
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_counter_of_36_bits_that_wraps_gives_the_right_intervals() {
        let clock = Clock { valid_bits: 36, nanoseconds_per_tick: 2.5 };
        let passes =
            pass_times(clock, &["first", "second"], &[(1 << 36) - 300, (1 << 36) - 100, 300]).unwrap();
        let times: Vec<_> =
            passes.iter().map(|pass| [pass.start, pass.duration].map(|time| time.as_nanos())).collect();
        assert_eq!(times, [[0, 500], [500, 1000]]);
        assert_eq!(
            Clock { valid_bits: 64, ..clock }.interval(u64::MAX - 1, 2),
            Some(Duration::from_nanos(10))
        );
    }

    #[test]
    fn a_counter_without_valid_bits_is_unavailable_rather_than_zero() {
        assert_eq!(pass_times(Clock { valid_bits: 0, nanoseconds_per_tick: 1.0 }, &["pass"], &[0, 0]), None);
    }
}
