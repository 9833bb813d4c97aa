//! The fragment lists of one region in one round, and the passes over them.

use super::buffers::{ListBuffers, NODES_PER_SLAB_HEAD, STATUS_BYTES};
use super::status::{PendingStatus, STAMP};
use crate::draw::{FragmentProgram, RenderTarget};
use crate::error::Result;
use crate::gpu::{Binding, Buffer, Constants, Indirect, Pass, Recorder, Rect, Shader};
use crate::shaders::a_buffer_deep::{
    A_BUFFER_FIND_DEEP_WORKGROUP, A_BUFFER_SORT_DEEP_WORKGROUP, SORTS, SORTS_STRIDE,
};
use crate::shaders::fragment_lists::{self as glsl, HEADS_STRIDE};
use crate::shaders::list_layout::{self as layout, Region};
use crate::shaders::sort_key::FARTHEST_SORT_KEY;
use crate::shaders::{common, entry};
use bytemuck::Zeroable;
use std::sync::atomic::{AtomicU32, Ordering};

/// Enough to sort a list of some thousands of fragments.
const SORT_DISPATCHES_AT_A_TIME: u32 = 4;
/// A smaller region has too few fragments to fill several arenas evenly.
const MIN_PIXELS_FOR_ARENAS: u64 = 1 << 14;

/// See `shaders/include/fragment_lists.glsl`. With `gate`, a pass runs only if the GPU has said so.
#[derive(Clone)]
pub(crate) struct Lists {
    pub(super) buffers: ListBuffers,
    pub(super) region: Rect,
    /// The part of the region in which there can be fragments.
    visible: Option<Rect>,
    pub uniform: Region,
}

impl Lists {
    /// For the first round.
    pub fn new(buffers: &ListBuffers, region: Rect, visible: Option<Rect>) -> Self {
        let has_arenas = region.area() >= MIN_PIXELS_FOR_ARENAS;
        let arenas = if has_arenas { layout::MAX_ARENAS } else { 1 };
        let uniform = Region {
            options: buffers.format.samples << layout::SAMPLES_SHIFT
                | (u32::from(has_arenas) * layout::HAS_ARENAS),
            arena_nodes: buffers.capacity as u32 / arenas,
            states_per_row: region.size[0] * buffers.format.lists_per_pixel() as u32,
            ..region_uniform(region)
        };
        Self { buffers: buffers.clone(), region, visible, uniform }
    }

    /// Cuts the lists into slabs between two sort depths, if about `nodes` fragments make them long enough.
    pub fn with_slabs(mut self, sort_depths: Option<[f32; 2]>, nodes: u64) -> Self {
        let heads = nodes.min(self.buffers.capacity) / NODES_PER_SLAB_HEAD;
        // The samples of one fragment in a shared list may lie in different slabs, so it has none.
        let is_deep = !self.buffers.format.is_shared && self.list_count() * u64::from(layout::SLABS) <= heads;
        let sort_key = |depth: f32| FARTHEST_SORT_KEY.saturating_sub(depth.min(0.0).abs().to_bits());
        if let Some([near, far]) = sort_depths.filter(|_| is_deep).map(|depths| depths.map(sort_key)) {
            self.uniform.nearest_key = near.cast_signed();
            self.uniform.slabs_per_key = layout::SLABS as f32 / (far.saturating_sub(near) + 1) as f32;
        }
        self
    }

    /// Has the fragments that do not fit counted, for the later rounds over `area`.
    pub fn counting_within(mut self, area: Rect) -> Self {
        let per_pixel = self.buffers.format.lists_per_pixel() as u32;
        let [x, y] = [0, 1].map(|axis| self.region.origin[axis] - area.origin[axis]);
        self.uniform.options |= layout::COUNTS_OVERFLOW;
        self.uniform.states_per_row = area.size[0] * per_pixel;
        self.uniform.first_state = (y * area.size[0] + x) * per_pixel;
        self
    }

    /// The same lists in a later round, which has one arena and no slabs.
    pub fn in_round(&self, number: u32) -> Self {
        let kept =
            self.uniform.options & !(layout::MAX_ROUNDS | layout::HAS_ARENAS | layout::COUNTS_OVERFLOW);
        let arena_nodes = self.buffers.capacity as u32;
        let uniform = Region { options: kept | number, arena_nodes, slabs_per_key: 0.0, ..self.uniform };
        Self { uniform, ..self.clone() }
    }

    pub fn round(&self) -> u32 {
        self.uniform.options & layout::MAX_ROUNDS
    }

    pub(super) fn has_slabs(&self) -> bool {
        self.uniform.slabs_per_key > 0.0
    }

    pub(super) fn list_count(&self) -> u64 {
        self.region.area() * self.buffers.format.lists_per_pixel()
    }

    /// Empties them for the first round.
    pub fn clear(&self, recorder: &mut Recorder) -> Result<()> {
        let ListBuffers { status, heads, deep_flags, format, .. } = &self.buffers;
        let slabs = if self.has_slabs() { layout::SLABS.into() } else { 1 };
        recorder.fill(status, STATUS_BYTES, 0)?;
        recorder.fill(heads, HEADS_STRIDE * self.list_count() * slabs, u32::MAX)?;
        recorder.fill(deep_flags, format.deep_flag_bytes(self.region.area()), 0)
    }

    /// `access` binds the heads, the links and the payloads.
    fn pass<'a>(&'a self, name: &'static str, access: fn(&'a Buffer) -> Binding<'a>) -> Pass<'a> {
        Pass::new(name)
            .bind(layout::REGION, Binding::uniform(&self.uniform))
            .bind(glsl::STATUS, Binding::StorageReadWrite(&self.buffers.status))
            .bind(glsl::HEADS, access(&self.buffers.heads))
            .bind(glsl::LINKS, access(&self.buffers.links))
            .bind(glsl::PAYLOADS, access(&self.buffers.payloads))
    }

    /// The bindings of `list_store.glsl`.
    pub fn store_pass(&self, name: &'static str) -> Pass<'_> {
        // Without later rounds nothing is counted, and any buffer fills the binding.
        let states =
            self.buffers.rounds.as_ref().map_or(&self.buffers.deep_flags, |rounds| &rounds.list_states);
        self.pass(name, Binding::StorageReadWrite).bind(glsl::LIST_STATES, Binding::StorageReadWrite(states))
    }

    pub(super) fn sort_pass<'a>(
        &'a self,
        name: &'static str,
        access: fn(&'a Buffer) -> Binding<'a>,
    ) -> Pass<'a> {
        self.pass(name, access).bind(glsl::DEEP_FLAGS, Binding::StorageReadWrite(&self.buffers.deep_flags))
    }

    pub(super) fn program(&self, shader: &Shader, is_colored: bool) -> FragmentProgram {
        FragmentProgram::new(shader)
            .with_constant(glsl::COLORED_TRANSMISSION, is_colored)
            .with_constant(glsl::SHARED, self.buffers.format.is_shared)
    }

    /// Those of a compute shader.
    pub(super) fn constants(&self, is_colored: bool) -> Constants {
        Constants::new()
            .with(glsl::COLORED_TRANSMISSION, is_colored)
            .with(glsl::SHARED, self.buffers.format.is_shared)
            .with(common::SAMPLES, self.buffers.format.samples)
    }

    /// Composites all but the deep lists.
    pub(super) fn composite(
        &self,
        recorder: &mut Recorder,
        target: &RenderTarget,
        is_colored: bool,
        gate: Option<Indirect>,
    ) -> Result<()> {
        let Some(visible) = self.visible else { return Ok(()) };
        let (pass, shader) = if recorder.device().workarounds().read_lists_as_texels {
            (self.sort_pass("sort and composite", Binding::Texels), &entry::A_BUFFER_COMPOSITE_TEXELS)
        } else {
            (self.sort_pass("sort and composite", Binding::StorageRead), &entry::A_BUFFER_COMPOSITE)
        };
        let program = self.program(shader.for_samples(target.samples()), is_colored);
        target.composite(recorder, pass.indirect(gate), visible, &program, is_colored)
    }

    /// How often each deep list is sorted: once for each sample that shares it.
    pub(super) fn deep_sort_count(&self) -> u32 {
        if self.buffers.format.is_shared { self.buffers.format.samples } else { 1 }
    }

    pub(super) fn sort_groups(&self) -> u32 {
        ((self.buffers.sorts.size() / SORTS_STRIDE) as u32).div_ceil(A_BUFFER_SORT_DEEP_WORKGROUP[0])
    }

    /// `gates` are for finding, sorting and compositing. `is_sorted` is asked after each few dispatches, with the
    /// number of sorts that each list should have had by then.
    pub(super) fn composite_deep(
        &self,
        recorder: &mut Recorder,
        target: &RenderTarget,
        is_colored: bool,
        gates: [Option<Indirect>; 3],
        mut is_sorted: impl FnMut(&mut Recorder, u32) -> Result<bool>,
    ) -> Result<()> {
        let Some(visible) = self.visible else { return Ok(()) };
        let sorts = &self.buffers.sorts;
        let constants = self.constants(is_colored);
        let writing = |name| {
            self.sort_pass(name, Binding::StorageReadWrite).bind(SORTS, Binding::StorageReadWrite(sorts))
        };
        let [columns, rows] =
            [0, 1].map(|axis| self.region.size[axis].div_ceil(A_BUFFER_FIND_DEEP_WORKGROUP[axis]));
        let find = writing("find deep lists").indirect(gates[0]);
        recorder.dispatch(&find, &entry::A_BUFFER_FIND_DEEP, &constants, [columns, rows, 1])?;

        let program = self.program(entry::A_BUFFER_COMPOSITE_DEEP.for_samples(target.samples()), is_colored);
        for deep_sample in 0..self.deep_sort_count() {
            let uniform = Region { deep_sample, ..self.uniform };
            let sort = writing("sort deep lists")
                .bind(layout::REGION, Binding::uniform(&uniform))
                .indirect(gates[1]);
            loop {
                for _ in 0..SORT_DISPATCHES_AT_A_TIME {
                    recorder.dispatch(
                        &sort,
                        &entry::A_BUFFER_SORT_DEEP,
                        &constants,
                        [self.sort_groups(), 1, 1],
                    )?;
                }
                if is_sorted(recorder, deep_sample + 1)? {
                    break;
                }
            }
            let pass = self
                .sort_pass("composite deep lists", Binding::StorageRead)
                .bind(SORTS, Binding::StorageRead(sorts))
                .bind(layout::REGION, Binding::uniform(&uniform));
            target.composite(recorder, pass.indirect(gates[2]), visible, &program, is_colored)?;
        }
        Ok(())
    }

    /// Call it on the lists of the first round, also after later ones.
    pub fn download_status(&self, recorder: &mut Recorder) -> Result<PendingStatus> {
        Ok(PendingStatus {
            copy: recorder.download_buffer(&self.buffers.status)?,
            arenas: if self.uniform.options & layout::HAS_ARENAS != 0 { layout::MAX_ARENAS } else { 1 },
            capacity: self.buffers.capacity,
            sort_count: self.deep_sort_count(),
            stamp: 0,
        })
    }

    /// Likewise, with a number of its own, by which it can tell that its commands have run.
    pub fn download_stamped_status(&self, recorder: &mut Recorder) -> Result<PendingStatus> {
        static STAMPS: AtomicU32 = AtomicU32::new(1);
        let stamp = STAMPS.fetch_add(1, Ordering::Relaxed);
        recorder.write_buffer(&self.buffers.status, glsl::STATUS_STRIDE * u64::from(STAMP), &[stamp])?;
        Ok(PendingStatus { stamp, ..self.download_status(recorder)? })
    }
}

/// With nothing but the region's place.
pub(crate) fn region_uniform(region: Rect) -> Region {
    let packed = |[x, y]: [u32; 2]| x & 0xffff | y << 16;
    Region {
        packed_origin: packed(region.origin),
        packed_size: packed(region.size.map(|side| side - 1)),
        ..Zeroable::zeroed()
    }
}
