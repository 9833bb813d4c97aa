//! The fragment lists of one region, and the passes over them.

use super::plan::{
    Budget, MOST_ARENAS, NODES_A_HEAD, PAINT_BYTES, SHORT_LIST, SLABS, SORT_BYTES, STATUS_BYTES, link_bytes,
    mark_bytes,
};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, BufferUse, Capability, Pass, shader, shader_for};
use crate::render::{DrawList, Patience, Program, Translucent};
use ash::vk::Format;
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

/// Enough to sort a list of some thousands of fragments.
const COLLAPSES_AT_A_TIME: u32 = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Region {
    origin: [u16; 2],
    size_less_one: [u16; 2],
    deep_sample: u32,
    nearest_key: u32,
    slabs_per_key: f32,
}

impl Region {
    /// The stage's area, with slabs if its depths are known and `heads` are enough for them.
    fn new(stage: &Translucent, budget: Budget, heads: u64) -> Self {
        let area = stage.area;
        // A host's frame has room for all that its budget allows, which says nothing of its depth.
        let is_deep =
            stage.job.patience != Patience::Once && area.area() * budget.lists_a_pixel * SLABS <= heads;
        let keys =
            stage.reached_depths().filter(|_| is_deep).map(|depths| depths.map(|it| it.abs().to_bits()));
        Self {
            origin: area.origin.map(|at| at as u16),
            size_less_one: area.size.map(|side| (side - 1) as u16),
            deep_sample: 0,
            nearest_key: keys.map_or(0, |[near, _]| near),
            slabs_per_key: keys.map_or(0.0, |[near, far]| SLABS as f32 / (far - near + 1) as f32),
        }
    }

    fn has_slabs(&self) -> bool {
        self.slabs_per_key > 0.0
    }
}

/// How a region's passes went.
pub(super) struct Status {
    pub overflowed: bool,
    pub has_deep_lists: bool,
    /// Whether [`Lists::resolve_pixels`] met a list that it could not sort.
    pub is_unsettled: bool,
    deep_lists: u32,
    collapsed: u32,
    /// The nodes that it takes for every arena to have room.
    pub needed: u64,
}

/// A status that will be there when the submission has finished.
pub(super) struct StatusCopy {
    copy: Arc<Buffer>,
    arenas: u64,
    capacity: u64,
}

impl StatusCopy {
    pub fn read(&self) -> Status {
        let word =
            |at: u64| bytemuck::pod_read_unaligned::<u32>(&self.copy.downloaded()[4 * at as usize..][..4]);
        let fullest = (1..=self.arenas).map(|arena| word(32 * arena)).max().unwrap_or(0);
        let needed = u64::from(fullest) * self.arenas;
        Status {
            overflowed: needed > self.capacity,
            has_deep_lists: word(0) != 0,
            deep_lists: word(1),
            collapsed: word(2),
            is_unsettled: word(3) != 0,
            needed,
        }
    }
}

impl Status {
    /// Whether every deep list has been composited this many times.
    pub fn has_collapsed(&self, times: u32) -> bool {
        self.collapsed == self.deep_lists * times
    }
}

pub(super) struct Lists {
    /// Status, heads, links, paints, sorts and marks.
    buffers: [Arc<Buffer>; 6],
    region: Region,
    arenas: u64,
    capacity: u64,
    budget: Budget,
}

impl Lists {
    /// For the stage's area.
    pub fn new(stage: &mut Translucent, budget: Budget, capacity: u64) -> Result<Self> {
        // The samples of one fragment in a shared list may lie in different slabs, so it has none.
        let slab_heads = if budget.is_shared { 0 } else { capacity / NODES_A_HEAD };
        let (area, region) = (stage.area, Region::new(stage, budget, slab_heads));
        let has_texels = stage.has(Capability::LargeTexelBuffers);
        let texels = |format| if has_texels { BufferUse::Texels(format) } else { BufferUse::Storage };
        let link_format = if budget.is_shared { Format::R32G32B32A32_UINT } else { Format::R32G32_UINT };
        let sorts = capacity / SHORT_LIST + 1;
        let marks = mark_bytes(budget.most_pixels * u64::from(stage.samples()));
        let buffers = [
            stage.buffer("a-buffer: status", STATUS_BYTES, BufferUse::Storage)?,
            stage.buffer(
                "a-buffer: heads",
                4 * slab_heads.max(budget.most_pixels * budget.lists_a_pixel),
                texels(Format::R32_UINT),
            )?,
            stage.buffer("a-buffer: links", link_bytes(budget.is_shared) * capacity, texels(link_format))?,
            stage.buffer("a-buffer: paints", PAINT_BYTES * capacity, texels(Format::R32G32B32A32_UINT))?,
            stage.buffer("a-buffer: sorts", SORT_BYTES * sorts, BufferUse::Storage)?,
            stage.buffer("a-buffer: marks", marks, BufferUse::Storage)?,
        ];
        let arenas = if area.area() >= 1 << 14 { MOST_ARENAS } else { 1 };
        Ok(Self { buffers, region, arenas, capacity, budget })
    }

    /// The constants after the part.
    fn constants(&self, stage: &Translucent) -> [u32; 2] {
        [stage.has_colored_transmission().into(), self.budget.is_shared.into()]
    }

    fn for_writing(&self) -> [Binding<'_>; 6] {
        self.buffers.each_ref().map(Binding::ReadWrite)
    }

    fn for_reading(&self) -> [Binding<'_>; 6] {
        let mut bindings = self.buffers.each_ref().map(Binding::Read);
        [0, 5].into_iter().for_each(|at| bindings[at] = Binding::ReadWrite(&self.buffers[at]));
        bindings
    }

    pub fn store(&self, stage: &mut Translucent, list: &DrawList) -> Result<()> {
        let (samples, [tinted, shared]) = (stage.samples(), self.constants(stage));
        stage.recorder.fill(&self.buffers[0], STATUS_BYTES, 0)?;
        let has_slabs = self.region.has_slabs();
        let heads = stage.area.area() * self.budget.lists_a_pixel * if has_slabs { SLABS } else { 1 };
        stage.recorder.fill(&self.buffers[1], 4 * heads, u32::MAX)?;
        stage.recorder.fill(&self.buffers[5], mark_bytes(stage.area.area() * u64::from(samples)), 0)?;
        let store = if self.budget.is_shared {
            shader!("a_buffer_store_shared")
        } else {
            shader_for!(samples, "a_buffer_store")
        };
        stage.draw(
            Pass::new("store").uniform(&self.region).bind(&self.for_writing()),
            list,
            &Program::new(store, &[self.arenas as u32 | u32::from(has_slabs) << 8, tinted, shared]),
        )
    }

    fn as_texels(&self) -> [Binding<'_>; 6] {
        let mut bindings = self.for_reading();
        (1..4).for_each(|at| bindings[at] = Binding::Texels(&self.buffers[at]));
        bindings
    }

    /// Whether [`Self::resolve_pixels`] is possible, and known to pay.
    pub fn suits_whole_pixels(&self, stage: &Translucent) -> bool {
        let has_lists =
            self.budget.is_shared && stage.samples() == 4 && stage.has(Capability::LargeTexelBuffers);
        has_lists && stage.is_software() && stage.can_resolve()
    }

    /// Gives the finished picture, unless the status then says that it is unsettled.
    pub fn resolve_pixels(&self, stage: &mut Translucent) -> Result<()> {
        let bindings = [&self.as_texels()[..], &[Binding::fetched(&stage.canvas.colors[0].0)]].concat();
        let [tinted, shared] = self.constants(stage);
        let pass = Pass::new("sort and composite").uniform(&self.region).bind(&bindings);
        stage.resolve(pass, shader!("a_buffer_pixel"), &[0, tinted, shared])
    }

    /// Lays all but the deep lists over the frame.
    pub fn resolve(&self, stage: &mut Translucent) -> Result<()> {
        let (samples, [tinted, shared]) = (stage.samples(), self.constants(stage));
        let (bindings, resolve) = if stage.has(Capability::LargeTexelBuffers) {
            (self.as_texels(), shader_for!(samples, "a_buffer_resolve_texels"))
        } else {
            (self.for_reading(), shader_for!(samples, "a_buffer_resolve"))
        };
        stage.lay_over_frame(
            Pass::new("sort and composite").uniform(&self.region).bind(&bindings),
            resolve,
            &[tinted, shared],
        )
    }

    /// How often each deep list is sorted: once for each sample that shares it.
    pub fn deep_rounds(&self, stage: &Translucent) -> u32 {
        if self.budget.is_shared { stage.samples() } else { 1 }
    }

    pub fn resolve_deep(&self, stage: &mut Translucent) -> Result<()> {
        let (samples, [tinted, shared], bindings) =
            (stage.samples(), self.constants(stage), self.for_writing());
        let constants = [0, tinted, shared, 0, samples, stage.canvas.viewport.reversed_depth.into()];
        let find = Pass::new("find deep lists").uniform(&self.region).bind(&bindings);
        stage.recorder.dispatch(
            &find,
            shader!("a_buffer_find_deep"),
            &constants,
            stage.area.size.map(|side| side.div_ceil(8)),
        )?;
        let groups = [(self.buffers[4].size / SORT_BYTES).div_ceil(64) as u32, 1];
        for deep_sample in 0..self.deep_rounds(stage) {
            let region = Region { deep_sample, ..self.region };
            let collapse = Pass::new("sort deep lists").uniform(&region).bind(&bindings);
            loop {
                (0..COLLAPSES_AT_A_TIME).try_for_each(|_| {
                    stage.recorder.dispatch(&collapse, shader!("a_buffer_collapse"), &constants, groups)
                })?;
                if stage.job.patience != Patience::Waits
                    || self.await_status(stage)?.has_collapsed(deep_sample + 1)
                {
                    break;
                }
            }
            let paint = shader_for!(samples, "a_buffer_paint_deep");
            stage.lay_over_frame(
                Pass::new("composite deep lists").uniform(&region).bind(&self.for_reading()),
                paint,
                &[tinted, shared],
            )?;
        }
        Ok(())
    }

    pub fn copy_status(&self, stage: &mut Translucent) -> Result<StatusCopy> {
        let copy = stage.recorder.download_buffer(&self.buffers[0])?;
        Ok(StatusCopy { copy, arenas: self.arenas, capacity: self.capacity })
    }

    pub fn await_status(&self, stage: &mut Translucent) -> Result<Status> {
        let copy = self.copy_status(stage)?;
        stage.wait().map(|()| copy.read())
    }
}
