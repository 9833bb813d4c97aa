//! A host's draws under `a-buffer`: how much room they get, and in how many rounds.

use super::description::{PassDesc, PassView};
use super::shader_check::ShaderKind;
use crate::error::{Error, Result};
use crate::gpu::{Recorder, Rect, ResourcePool};
use crate::oit::RecentMax;
use crate::oit::a_buffer::{Filters, ListBuffers, ListFormat, Lists, Rounds, nodes_to_average, rounds_for};
use crate::shaders::list_layout::{MAX_ROUNDS, Region};

/// Enough for a dry run, and for a small picture.
const MIN_NODES: u64 = 1024;
const NODE_BYTES_AT_MOST: u64 = 33;

/// What the recent frames needed.
#[derive(Default)]
pub(super) struct Demand {
    recent_pixels: RecentMax,
    recent_nodes: RecentMax,
    /// `None` until a frame has finished.
    nodes: Option<u64>,
    /// Whether the rounds of the latest frame followed it.
    pub is_followed: bool,
}

impl Demand {
    pub fn add(&mut self, nodes: u64) {
        self.nodes = Some(self.recent_nodes.with(nodes));
    }

    /// Empty lists for the first round, and the rounds that follow it. `uniform` has what the host's shader is
    /// told of its frame, and `sort_depths` are those of the view's distances.
    pub fn begin(
        &mut self,
        recorder: &mut Recorder,
        pool: &mut ResourcePool,
        desc: &PassDesc,
        view: &PassView,
        (area, uniform, sort_depths): (Rect, Region, Option<[f32; 2]>),
    ) -> Result<(Lists, Rounds)> {
        let is_shared = ShaderKind::of(desc) == ShaderKind::PostDepthCoverage;
        let format = ListFormat { samples: desc.samples.as_raw(), is_shared };
        let to_average = nodes_to_average(area.area() * format.lists_per_pixel());
        let room = format.nodes_in(desc.memory, recorder.device().info().limits.storage_buffer_bytes);
        if room < MIN_NODES || rounds_for(to_average, room) == MAX_ROUNDS {
            let wanted = MIN_NODES.max(to_average / u64::from(MAX_ROUNDS - 5));
            let least = (wanted * NODE_BYTES_AT_MOST).next_power_of_two();
            return Err(Error::Settings(format!(
                "a pass's memory of {} bytes is too little; give it {least}",
                desc.memory
            )));
        }
        let capacity = if recorder.is_dry_run() { MIN_NODES } else { room };
        let allowed = format.fragments_in(desc.memory.saturating_mul(desc.memory_multiple.into()));
        // Without conditional rendering, a round that has no work still draws everything.
        self.is_followed =
            self.nodes.is_some() && !recorder.device().has_conditional_rendering() && !view.is_camera_cut;
        let later_rounds = match self.nodes.filter(|_| self.is_followed).map(|nodes| nodes + nodes / 4) {
            _ if recorder.is_dry_run() => 1,
            Some(nodes) if nodes <= capacity => 0,
            Some(nodes) => rounds_for(nodes.min(allowed.max(to_average)), capacity),
            None => rounds_for(allowed.max(to_average), capacity),
        };
        let buffers = ListBuffers::new(pool, format, self.recent_pixels.with(area.area()), capacity, true)?;
        let expected = self.nodes.map_or(0, |nodes| nodes + nodes / 4);
        let lists = Lists::new(&buffers, area, Some(area)).with_slabs(sort_depths, expected);
        let mut lists = if later_rounds > 0 { lists.counting_within(area) } else { lists };
        lists.uniform.signature = uniform.signature;
        lists.uniform.options |= uniform.options;
        lists.uniform.depth_range = uniform.depth_range;
        let rounds = Rounds::new(recorder, &lists, later_rounds, Filters::Detected, true)?;
        lists.clear(recorder)?;
        Ok((lists, rounds))
    }
}
