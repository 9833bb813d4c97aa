//! The fragment lists of one region, and the passes over them.

use super::plan::{Budget, LONGEST_LIST, MOST_ARENAS, SORT_BYTES, STATUS_BYTES};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, BufferUse, Capability, Pass, Rect, shader, shader_for};
use crate::render::{DrawList, Patience, Program, Translucent};
use ash::vk::Format;
use bytemuck::{Pod, Zeroable};
use std::sync::Arc;

/// Enough to sort a list of some thousands of fragments.
const COLLAPSES_AT_A_TIME: u32 = 4;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Region {
    origin: [u32; 2],
    size: [u32; 2],
    arena_mask: u32,
    arena_nodes: u32,
    shows_overflow: u32,
    deep_sample: u32,
}

/// How a region's passes went.
pub(super) struct Status {
    pub overflowed: bool,
    pub has_deep_lists: bool,
    deep_lists: u32,
    collapsed: u32,
    /// The nodes that it takes for every arena to have room.
    pub needed: u64,
}

/// A status that will be there when the submission has finished.
pub(super) struct StatusCopy(Arc<Buffer>, u64);

impl StatusCopy {
    pub fn read(&self) -> Status {
        let word =
            |at: u64| bytemuck::pod_read_unaligned::<u32>(&self.0.downloaded()[4 * at as usize..][..4]);
        let fullest = (1..=self.1).map(|arena| word(32 * arena)).max().unwrap_or(0);
        Status {
            overflowed: word(0) != 0,
            has_deep_lists: word(1) != 0,
            deep_lists: word(2),
            collapsed: word(3),
            needed: u64::from(fullest) * self.1,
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
    /// Status, heads, nodes, ranks, slopes and sorts.
    buffers: [Arc<Buffer>; 6],
    region: Region,
    budget: Budget,
}

impl Lists {
    pub fn new(stage: &mut Translucent, budget: Budget, capacity: u64, area: Rect) -> Result<Self> {
        let arenas = if area.area() >= 1 << 17 { MOST_ARENAS } else { 1 };
        let region = Region {
            origin: area.origin,
            size: area.size,
            arena_mask: arenas as u32 - 1,
            arena_nodes: (capacity / arenas) as u32,
            shows_overflow: (stage.job.patience == Patience::Once).into(),
            deep_sample: 0,
        };
        let has_texels = stage.has(Capability::LargeTexelBuffers);
        let texels = |format| if has_texels { BufferUse::Texels(format) } else { BufferUse::Storage };
        let buffers = [
            stage.buffer("a-buffer: status", STATUS_BYTES, BufferUse::Storage)?,
            stage.buffer(
                "a-buffer: heads",
                4 * budget.most_pixels * budget.lists_a_pixel,
                BufferUse::Storage,
            )?,
            stage.buffer("a-buffer: nodes", 16 * capacity, texels(Format::R32G32B32A32_UINT))?,
            stage.buffer("a-buffer: ranks", 4 * capacity, texels(Format::R32_UINT))?,
            stage.buffer(
                "a-buffer: slopes",
                8 * if budget.is_shared { capacity } else { 1 },
                texels(Format::R32G32_UINT),
            )?,
            stage.buffer(
                "a-buffer: sorts",
                SORT_BYTES * (capacity / LONGEST_LIST + 1),
                BufferUse::Storage,
            )?,
        ];
        Ok(Self { buffers, region, budget })
    }

    /// The constants after the part.
    fn constants(&self, stage: &Translucent) -> [u32; 2] {
        [stage.is_tinted().into(), self.budget.is_shared.into()]
    }

    fn for_writing(&self) -> [Binding<'_>; 6] {
        self.buffers.each_ref().map(Binding::ReadWrite)
    }

    fn for_reading(&self) -> [Binding<'_>; 6] {
        let mut bindings = self.buffers.each_ref().map(Binding::Read);
        bindings[0] = Binding::ReadWrite(&self.buffers[0]);
        bindings
    }

    /// Stores `list`, and lays the result over the frame: all but the deep lists, and nothing on overflow.
    pub fn store_and_resolve(&self, stage: &mut Translucent, list: &DrawList) -> Result<()> {
        let (samples, [tinted, shared]) = (stage.samples(), self.constants(stage));
        stage.recorder.fill(&self.buffers[0], STATUS_BYTES, 0)?;
        stage.recorder.fill(&self.buffers[1], 4 * stage.area.area() * self.budget.lists_a_pixel, u32::MAX)?;
        let store = if self.budget.is_shared {
            shader!("a_buffer_store_shared")
        } else {
            shader_for!(samples, "a_buffer_store")
        };
        stage.draw(
            Pass::new("store").uniform(&self.region).bind(&self.for_writing()),
            list,
            &Program::new(store, &[0, tinted, shared]),
        )?;
        let (mut bindings, mut resolve) = (self.for_reading(), shader_for!(samples, "a_buffer_resolve"));
        if stage.has(Capability::LargeTexelBuffers) {
            (2..5).for_each(|at| bindings[at] = Binding::Texels(&self.buffers[at]));
            resolve = shader_for!(samples, "a_buffer_resolve_texels");
        }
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
            self.region.size.map(|side| side.div_ceil(8)),
        )?;
        let groups = [(self.buffers[5].size / SORT_BYTES).div_ceil(64) as u32, 1];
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
        Ok(StatusCopy(
            stage.recorder.download_buffer(&self.buffers[0])?,
            u64::from(self.region.arena_mask) + 1,
        ))
    }

    pub fn await_status(&self, stage: &mut Translucent) -> Result<Status> {
        let copy = self.copy_status(stage)?;
        stage.wait().map(|()| copy.read())
    }
}
