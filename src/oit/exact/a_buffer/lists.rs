//! The fragment lists of one region, and the passes over them.

use super::plan::{Budget, NODES_PER_SLAB_HEAD, STATUS_BYTES, deep_flag_bytes, link_bytes};
use crate::draw::{DrawList, FragmentProgram};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, BufferUse, Pass, Readback, Rect, Shader};
use crate::oit::context::Context;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::shaders::a_buffer_deep::{
    A_BUFFER_FIND_DEEP_WORKGROUP, A_BUFFER_SORT_DEEP_WORKGROUP, SORTS, SORTS_STRIDE,
};
use crate::shaders::fragment_lists::{self as glsl, HEADS_STRIDE, PAYLOADS_STRIDE, SLABS};
use crate::shaders::{a_buffer, a_buffer_pixel, entry};
use ash::vk::Format;

/// Enough to sort a list of some thousands of fragments.
const SORT_DISPATCHES_AT_A_TIME: u32 = 4;
/// A smaller region has too few fragments to fill several arenas evenly.
const MIN_PIXELS_FOR_ARENAS: u64 = 1 << 14;

/// A region's lists are cut into slabs of depth if its fragments' depths are bounded, and if `slab_heads`
/// list heads are enough for every slab of every pixel.
fn region_uniform(frame: FrameInfo, region: Rect, budget: Budget, slab_heads: u64) -> glsl::Region {
    // Many heads mean many fragments a pixel, except in a host's frame, which always takes its whole budget.
    let is_deep = frame.sync_mode() != SyncMode::SingleTry
        && region.area() * budget.lists_per_pixel * u64::from(SLABS) <= slab_heads;
    let keys =
        frame.depth_bounds().filter(|_| is_deep).map(|depths| depths.map(|depth| depth.abs().to_bits()));
    let packed = |[x, y]: [u32; 2]| x & 0xffff | y << 16;
    glsl::Region {
        packed_origin: packed(region.origin),
        packed_size: packed(region.size.map(|side| side - 1)),
        deep_sample: 0,
        nearest_key: keys.map_or(0, |[near, _]| near.cast_signed()),
        slabs_per_key: keys.map_or(0.0, |[near, far]| SLABS as f32 / (far - near + 1) as f32),
    }
}

/// How a region's passes went.
pub(super) struct Status {
    pub overflowed: bool,
    pub has_deep_lists: bool,
    /// Whether [`Lists::composite_pixels`] met a list that it could not sort.
    pub has_unsorted_pixels: bool,
    /// The nodes that it takes for every arena to have room.
    pub needed: u64,
    deep_lists: u32,
    sorted_lists: u32,
}

impl Status {
    /// Whether every deep list has been sorted this many times.
    pub fn has_sorted_deep_lists(&self, times: u32) -> bool {
        self.sorted_lists == self.deep_lists * times
    }
}

/// A status that can be read once its commands have finished.
pub(super) struct PendingStatus {
    copy: Readback,
    arenas: u32,
    capacity: u64,
}

impl PendingStatus {
    pub fn read(&self) -> Result<Status> {
        let status: glsl::Status = bytemuck::pod_read_unaligned(self.copy.bytes()?);
        let counts = status.arena_counts.iter().step_by(glsl::ARENA_SPACING as usize);
        let needed = u64::from(counts.copied().max().unwrap_or(0)) * u64::from(self.arenas);
        Ok(Status {
            overflowed: needed > self.capacity,
            has_deep_lists: status.has_deep_lists != 0,
            has_unsorted_pixels: status.has_unsorted_pixels != 0,
            needed,
            deep_lists: status.deep_lists,
            sorted_lists: status.sorted_lists,
        })
    }
}

/// See `shaders/include/fragment_lists.glsl`.
pub(super) struct Lists {
    status: Buffer,
    heads: Buffer,
    links: Buffer,
    payloads: Buffer,
    sorts: Buffer,
    deep_flags: Buffer,
    region: Rect,
    uniform: glsl::Region,
    arenas: u32,
    capacity: u64,
    budget: Budget,
}

impl Lists {
    /// With room for `capacity` nodes.
    pub fn new(context: &mut Context, region: Rect, budget: Budget, capacity: u64) -> Result<Self> {
        let frame = context.frame();
        // The samples of one fragment in a shared list may lie in different slabs, so it has none.
        let slab_heads = if budget.is_shared { 0 } else { capacity / NODES_PER_SLAB_HEAD };
        let heads = slab_heads.max(budget.max_pixels * budget.lists_per_pixel);
        let list_use = |format| {
            if frame.device().workarounds().read_lists_as_texels {
                BufferUse::Texels(format)
            } else {
                BufferUse::Storage
            }
        };
        let link_format = if budget.is_shared { Format::R32G32B32A32_UINT } else { Format::R32G32_UINT };
        let sorts = capacity / glsl::MAX_SHORT_LIST as u64 + 1;
        let flag_bytes = deep_flag_bytes(budget.max_pixels * u64::from(frame.samples()));
        Ok(Self {
            status: context.buffer("a-buffer: status", STATUS_BYTES, BufferUse::Storage)?,
            heads: context.buffer("a-buffer: heads", HEADS_STRIDE * heads, list_use(Format::R32_UINT))?,
            links: context.buffer(
                "a-buffer: links",
                link_bytes(budget.is_shared) * capacity,
                list_use(link_format),
            )?,
            payloads: context.buffer(
                "a-buffer: payloads",
                PAYLOADS_STRIDE * capacity,
                list_use(Format::R32G32B32A32_UINT),
            )?,
            sorts: context.buffer("a-buffer: sorts", SORTS_STRIDE * sorts, BufferUse::Storage)?,
            deep_flags: context.buffer("a-buffer: deep flags", flag_bytes, BufferUse::Storage)?,
            region,
            uniform: region_uniform(frame, region, budget, slab_heads),
            arenas: if region.area() >= MIN_PIXELS_FOR_ARENAS { glsl::MAX_ARENAS } else { 1 },
            capacity,
            budget,
        })
    }

    fn program(&self, frame: FrameInfo, shader: &Shader) -> FragmentProgram {
        FragmentProgram::new(shader)
            .with_constant(glsl::COLORED_TRANSMISSION, frame.has_colored_transmission())
            .with_constant(glsl::SHARED, self.budget.is_shared)
    }

    /// `access` binds the heads, the links and the payloads.
    fn pass<'a>(&'a self, name: &'static str, access: fn(&'a Buffer) -> Binding<'a>) -> Pass<'a> {
        Pass::new(name)
            .bind(glsl::REGION, Binding::uniform(&self.uniform))
            .bind(glsl::STATUS, Binding::StorageReadWrite(&self.status))
            .bind(glsl::HEADS, access(&self.heads))
            .bind(glsl::LINKS, access(&self.links))
            .bind(glsl::PAYLOADS, access(&self.payloads))
            .bind(glsl::DEEP_FLAGS, Binding::StorageReadWrite(&self.deep_flags))
    }

    pub fn store<'frame>(&self, context: &mut Context<'frame>, list: &DrawList<'frame>) -> Result<()> {
        let frame = context.frame();
        let has_slabs = self.uniform.slabs_per_key > 0.0;
        let heads =
            self.region.area() * self.budget.lists_per_pixel * if has_slabs { SLABS.into() } else { 1 };
        let mut recorder = context.recorder();
        recorder.fill(&self.status, STATUS_BYTES, 0)?;
        recorder.fill(&self.heads, HEADS_STRIDE * heads, u32::MAX)?;
        recorder.fill(
            &self.deep_flags,
            deep_flag_bytes(self.region.area() * u64::from(frame.samples())),
            0,
        )?;
        let shader = if self.budget.is_shared {
            &entry::A_BUFFER_STORE_SHARED
        } else {
            entry::A_BUFFER_STORE.for_samples(frame.samples())
        };
        let layout = self.arenas + if has_slabs { a_buffer::WITH_SLABS } else { 0 };
        let program = self.program(frame, shader).with_constant(a_buffer::LIST_LAYOUT, layout);
        context.draw(self.pass("store", Binding::StorageReadWrite), list, &program)
    }

    /// Whether to use [`Self::composite_pixels`].
    pub fn sorts_once_per_pixel(&self, frame: FrameInfo) -> bool {
        frame.device().workarounds().sort_once_per_pixel
            && self.budget.is_shared
            && frame.samples() == 4
            && frame.can_resolve()
    }

    /// Gives the resolved picture, unless the status then says that there are unsorted pixels.
    pub fn composite_pixels(&self, context: &mut Context) -> Result<()> {
        let frame = context.frame();
        let pass = self
            .pass("sort and composite", Binding::Texels)
            .bind(a_buffer_pixel::FRAME, Binding::fetched(frame.target.color()));
        context.composite_and_resolve(pass, self.region, &self.program(frame, &entry::A_BUFFER_PIXEL))
    }

    /// Composites all but the deep lists.
    pub fn composite(&self, context: &mut Context) -> Result<()> {
        let frame = context.frame();
        let (pass, shader) = if frame.device().workarounds().read_lists_as_texels {
            (self.pass("sort and composite", Binding::Texels), &entry::A_BUFFER_COMPOSITE_TEXELS)
        } else {
            (self.pass("sort and composite", Binding::StorageRead), &entry::A_BUFFER_COMPOSITE)
        };
        context.composite(pass, self.region, &self.program(frame, shader.for_samples(frame.samples())))
    }

    /// How often each deep list is sorted: once for each sample that shares it.
    pub fn deep_sort_count(&self, frame: FrameInfo) -> u32 {
        if self.budget.is_shared { frame.samples() } else { 1 }
    }

    pub fn composite_deep(&self, context: &mut Context) -> Result<()> {
        let frame = context.frame();
        let program = self.program(frame, entry::A_BUFFER_COMPOSITE_DEEP.for_samples(frame.samples()));
        let mut constants = frame.constants();
        constants.extend(&program.constants)?;
        let writing = |name| {
            self.pass(name, Binding::StorageReadWrite).bind(SORTS, Binding::StorageReadWrite(&self.sorts))
        };
        let [columns, rows] =
            [0, 1].map(|axis| self.region.size[axis].div_ceil(A_BUFFER_FIND_DEEP_WORKGROUP[axis]));
        context.recorder().dispatch(
            &writing("find deep lists"),
            &entry::A_BUFFER_FIND_DEEP,
            &constants,
            [columns, rows, 1],
        )?;

        let workgroups =
            [((self.sorts.size() / SORTS_STRIDE) as u32).div_ceil(A_BUFFER_SORT_DEEP_WORKGROUP[0]), 1, 1];
        for deep_sample in 0..self.deep_sort_count(frame) {
            let uniform = glsl::Region { deep_sample, ..self.uniform };
            let sort = writing("sort deep lists").bind(glsl::REGION, Binding::uniform(&uniform));
            loop {
                for _ in 0..SORT_DISPATCHES_AT_A_TIME {
                    context.recorder().dispatch(&sort, &entry::A_BUFFER_SORT_DEEP, &constants, workgroups)?;
                }
                if frame.sync_mode() != SyncMode::CanWait
                    || self.wait_for_status(context)?.has_sorted_deep_lists(deep_sample + 1)
                {
                    break;
                }
            }
            let pass = self
                .pass("composite deep lists", Binding::StorageRead)
                .bind(SORTS, Binding::StorageRead(&self.sorts));
            context.composite(pass.bind(glsl::REGION, Binding::uniform(&uniform)), self.region, &program)?;
        }
        Ok(())
    }

    pub fn download_status(&self, context: &mut Context) -> Result<PendingStatus> {
        Ok(PendingStatus {
            copy: context.recorder().download_buffer(&self.status)?,
            arenas: self.arenas,
            capacity: self.capacity,
        })
    }

    pub fn wait_for_status(&self, context: &mut Context) -> Result<Status> {
        let pending = self.download_status(context)?;
        context.wait()?;
        pending.read()
    }
}
