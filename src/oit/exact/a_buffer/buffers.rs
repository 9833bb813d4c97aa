//! The memory of the fragment lists: see `shaders/include/fragment_lists.glsl`.

use crate::error::Result;
use crate::gpu::{Buffer, BufferUse, ResourcePool};
use crate::shaders::a_buffer_deep::SORTS_STRIDE;
use crate::shaders::a_buffer_rounds::Plan;
use crate::shaders::fragment_lists::{
    DEEP_FLAGS_STRIDE, HEADS_STRIDE, LINKS_STRIDE, LIST_STATES_STRIDE, MAX_SHORT_LIST, PAYLOADS_STRIDE,
    SHARED_LINKS_STRIDE, STATUS_STRIDE,
};
use crate::shaders::list_layout::{ARENA_COUNTS, ARENA_SPACING, MAX_ARENAS};
use ash::vk::Format;

/// Slabs pay only in long lists, so the buffer of list heads has one for every this many nodes.
pub(super) const NODES_PER_SLAB_HEAD: u64 = 4;
pub(super) const STATUS_BYTES: u64 = STATUS_STRIDE * (ARENA_COUNTS + MAX_ARENAS * ARENA_SPACING) as u64;
pub(super) const PLAN_BYTES: u64 = size_of::<Plan>() as u64;

/// How a pixel's samples are stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ListFormat {
    pub samples: u32,
    /// Whether they share one list.
    pub is_shared: bool,
}

impl ListFormat {
    pub fn lists_per_pixel(self) -> u64 {
        if self.is_shared { 1 } else { self.samples.into() }
    }

    fn link_bytes(self) -> u64 {
        if self.is_shared { SHARED_LINKS_STRIDE } else { LINKS_STRIDE }
    }

    /// The fragments that would fill `bytes` if nothing else were stored.
    pub fn fragments_in(self, bytes: u64) -> u64 {
        bytes / (self.link_bytes() + PAYLOADS_STRIDE)
    }

    /// A node also pays a byte for the deep lists' sorts, and its share of the slabs' heads.
    pub fn nodes_in(self, bytes: u64, largest_buffer: u64) -> u64 {
        let slab_heads = u64::from(!self.is_shared) * HEADS_STRIDE / NODES_PER_SLAB_HEAD;
        let nodes = bytes / (self.link_bytes() + PAYLOADS_STRIDE + 1 + slab_heads);
        // 1 GiB is safely under every device's limit on one allocation.
        nodes.min(largest_buffer.min(1 << 30) / PAYLOADS_STRIDE)
    }

    /// A bit for each sample, in whole words.
    pub(super) fn deep_flag_bytes(self, pixels: u64) -> u64 {
        DEEP_FLAGS_STRIDE * (pixels * u64::from(self.samples)).div_ceil(32).max(1)
    }

    /// All that does not grow with the nodes.
    pub fn fixed_bytes(self, pixels: u64, has_later_rounds: bool) -> u64 {
        let lists = pixels * self.lists_per_pixel();
        let for_rounds = if has_later_rounds { PLAN_BYTES + LIST_STATES_STRIDE * lists } else { 0 };
        STATUS_BYTES + 2 * SORTS_STRIDE + HEADS_STRIDE * lists + self.deep_flag_bytes(pixels) + for_rounds
    }
}

/// What later rounds need.
#[derive(Clone)]
pub(super) struct RoundBuffers {
    pub list_states: Buffer,
    pub plan: Buffer,
}

#[derive(Clone)]
pub(crate) struct ListBuffers {
    pub(super) format: ListFormat,
    /// In nodes.
    pub(super) capacity: u64,
    pub(super) status: Buffer,
    pub(super) heads: Buffer,
    pub(super) links: Buffer,
    pub(super) payloads: Buffer,
    pub(super) sorts: Buffer,
    pub(super) deep_flags: Buffer,
    pub(super) rounds: Option<RoundBuffers>,
}

impl ListBuffers {
    /// For regions of at most `pixels`, with room for `capacity` nodes.
    pub fn new(
        pool: &mut ResourcePool,
        format: ListFormat,
        pixels: u64,
        capacity: u64,
        has_later_rounds: bool,
    ) -> Result<Self> {
        let reads_texels = pool.device().workarounds().read_lists_as_texels;
        let list_use = |texel| if reads_texels { BufferUse::Texels(texel) } else { BufferUse::Storage };
        let lists = pixels * format.lists_per_pixel();
        let heads = lists.max(if format.is_shared { 0 } else { capacity / NODES_PER_SLAB_HEAD });
        let link = if format.is_shared { Format::R32G32B32A32_UINT } else { Format::R32G32_UINT };
        let sorts = capacity / MAX_SHORT_LIST as u64 + 1;
        let mut storage = |name, bytes| pool.buffer(name, bytes, BufferUse::Storage);
        let rounds = if has_later_rounds {
            let list_states = storage("a-buffer: list states", LIST_STATES_STRIDE * lists)?;
            Some(RoundBuffers { list_states, plan: storage("a-buffer: plan", PLAN_BYTES)? })
        } else {
            None
        };
        Ok(Self {
            format,
            capacity,
            rounds,
            status: storage("a-buffer: status", STATUS_BYTES)?,
            sorts: storage("a-buffer: sorts", SORTS_STRIDE * sorts)?,
            deep_flags: storage("a-buffer: deep flags", format.deep_flag_bytes(pixels))?,
            heads: pool.buffer("a-buffer: heads", HEADS_STRIDE * heads, list_use(Format::R32_UINT))?,
            links: pool.buffer("a-buffer: links", format.link_bytes() * capacity, list_use(link))?,
            payloads: pool.buffer(
                "a-buffer: payloads",
                PAYLOADS_STRIDE * capacity,
                list_use(Format::R32G32B32A32_UINT),
            )?,
        })
    }
}
