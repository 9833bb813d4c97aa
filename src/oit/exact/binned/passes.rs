//! Records each of the passes.

use super::layout::{Layout, has_float_layers};
use super::status::PendingStatus;
use crate::draw::{FragmentProgram, InstanceList};
use crate::error::Result;
use crate::gpu::{
    BindGroup, Binding, Buffer, BufferUse, Constants, Indirect, Pass, Rect, SampledImage, Shader,
    interpolates_unsnapped,
};
use crate::oit::context::Context;
use crate::oit::frame_info::{FrameInfo, SyncMode};
use crate::shaders::binned_bin::Task;
use crate::shaders::binned_layout::{
    BINS, CLAMPS_SORT_DEPTH, COLORED_TRANSMISSION, ENTRIES, FLOAT_LAYERS, GEOMETRY, HAS_DEPTH_PLANE, LANES,
    LAYERS, ROW_SLICES, VARYINGS, WORKGROUP_SIZE_ID,
};
use crate::shaders::binned_plan::{BIN_WORKGROUPS, DISPATCHES, Dispatches};
use crate::shaders::{
    binned_blend, binned_composite, binned_loops, binned_setup, binned_shading, binned_window, entry,
};
use std::mem::offset_of;

const GEOMETRY_NAME: &str = "binned: triangles";
const ENTRIES_NAME: &str = "binned: lists";
const LAYERS_NAME: &str = "binned: layers";
/// The fragments that wait for their turn at each sample.
const WINDOW: u32 = 2;
/// Likewise in the repair, for all of a pixel's samples.
const REPAIR_WINDOWS: u32 = 8;
const MAX_UNROLLED_LIGHTS: usize = 4;
/// Vulkan guarantees this many workgroups along each axis.
const MAX_WORKGROUPS: u32 = 65_535;

/// Gives the memory back, for another method to use in this frame.
pub(super) fn release_buffers(context: &mut Context) {
    context.with_pool(|pool| pool.release(&[GEOMETRY_NAME, ENTRIES_NAME, LAYERS_NAME]));
}

/// Those of every compute pass.
fn constants(frame: FrameInfo) -> Constants {
    let workarounds = frame.device().workarounds();
    let lanes: u32 = if workarounds.narrow_workgroups { 8 } else { 32 };
    (frame.constants().with(LANES, lanes).with(WORKGROUP_SIZE_ID, lanes))
        .with(binned_loops::LIMITS_LOOPS, workarounds.limits_loops)
}

fn with_layer_format(constants: Constants, frame: FrameInfo) -> Constants {
    constants
        .with(COLORED_TRANSMISSION, frame.has_colored_transmission())
        .with(FLOAT_LAYERS, has_float_layers(frame))
}

/// Those of the passes that need all of a record, and the materials.
fn scene_constants(frame: FrameInfo, list: &InstanceList) -> Result<Constants> {
    let mut constants =
        constants(frame).with(VARYINGS, list.needs.varyings).with(HAS_DEPTH_PLANE, list.has_depth_planes());
    constants.extend(&list.constants)?;
    Ok(constants)
}

/// The triangles of a frame, once they have been set up and counted.
pub(super) struct Triangles<'a> {
    pub layout: Layout,
    list: &'a InstanceList,
    geometry: Buffer,
}

impl<'a> Triangles<'a> {
    pub fn set_up(context: &mut Context, list: &'a InstanceList, layout: Layout) -> Result<Self> {
        let frame = context.frame();
        let geometry = context.buffer(GEOMETRY_NAME, layout.geometry_bytes(), BufferUse::Storage)?;
        let this = Self { layout, list, geometry };
        let mut recorder = context.recorder();
        recorder.fill(&this.geometry, layout.cleared_bytes(), 0)?;

        let snaps_depth = !interpolates_unsnapped(frame.device().info());
        let for_setup = scene_constants(frame, list)?.with(binned_setup::SNAPS_DEPTH, snaps_depth);
        let rows = list.groups.div_ceil(MAX_WORKGROUPS);
        let groups = [list.groups.div_ceil(rows), rows, 1];
        for (name, shader) in [("set up", &entry::BINNED_SETUP), ("clip", &entry::BINNED_CLIP)] {
            let pass = this.pass(name).bind(binned_setup::MESHES, Binding::StorageRead(&list.meshes));
            let constants = for_setup.clone().only(&shader.interface().constant_ids);
            recorder.dispatch_with(&pass, &[list.scene_group], shader, &constants, groups)?;
        }
        // Counting writes no entry, so any buffer fills that binding.
        let count = this.pass("count large").bind(ENTRIES, Binding::StorageReadWrite(&this.geometry));
        let count = count.push_constants(&Task { lists: 0 });
        recorder.dispatch(&count, &entry::BINNED_BIN, &constants(frame), [BIN_WORKGROUPS, 1, 1])?;
        recorder.dispatch(&this.pass("sum counts"), &entry::BINNED_SCAN, &constants(frame), [1; 3])?;
        Ok(this)
    }

    fn pass(&self, name: &'static str) -> Pass<'_> {
        Pass::new(name)
            .bind(BINS, Binding::uniform(&self.layout.bins))
            .bind(GEOMETRY, Binding::StorageReadWrite(&self.geometry))
    }

    pub fn download_status(&self, context: &mut Context) -> Result<PendingStatus> {
        PendingStatus::download(&mut context.recorder(), &self.geometry)
    }

    /// Makes room for about `entries` in each round, and reads the base stage's depth.
    pub fn begin_rounds(mut self, context: &mut Context, entries: u64) -> Result<Rounds<'a>> {
        self.layout = self.layout.with_entries(entries);
        let rounds = Rounds {
            entries: context.buffer(ENTRIES_NAME, self.layout.entries_bytes(), BufferUse::Storage)?,
            layers: context.with_pool(|pool| pool.sample_buffer(LAYERS_NAME, self.layout.layer_bytes))?,
            dispatches: context.recorder().argument_buffer(size_of::<Dispatches>() as u64)?,
            triangles: self,
        };
        rounds.read_depth(context)?;
        Ok(rounds)
    }
}

pub(super) struct Rounds<'a> {
    pub triangles: Triangles<'a>,
    entries: Buffer,
    layers: Buffer,
    dispatches: Buffer,
}

impl Rounds<'_> {
    fn read_depth(&self, context: &mut Context) -> Result<()> {
        let frame = context.frame();
        let needs = self.triangles.list.needs;
        if !needs.tests_depth && !needs.tests_stencil {
            return Ok(());
        }
        let images: Vec<_> = (0..).zip(SampledImage::aspects(&frame.target.depth)?).collect();
        let shader = if needs.tests_stencil { &entry::BINNED_DEPTH_STENCIL } else { &entry::BINNED_DEPTH };
        let pass = self.triangles.pass("read depth").bind(LAYERS, Binding::StorageReadWrite(&self.layers));
        let constants = with_layer_format(constants(frame), frame);
        let [columns, rows] = self.triangles.layout.bins.tiles;
        let groups = [columns, rows.div_ceil(ROW_SLICES), ROW_SLICES];
        let mut recorder = context.recorder();
        let group = recorder.image_group(&images)?;
        recorder.dispatch_with(&pass, &[group], shader.for_samples(frame.samples()), &constants, groups)
    }

    /// One whose workgroups are those at `offset` in [`Dispatches`].
    fn planned_pass(&self, name: &'static str, offset: usize) -> Pass<'_> {
        let arguments = Indirect { buffer: &self.dispatches, offset: offset as u64, stride: 0 };
        self.triangles
            .pass(name)
            .bind(ENTRIES, Binding::StorageReadWrite(&self.entries))
            .indirect(Some(arguments))
    }

    /// Draws the next tiles that have room. It costs next to nothing if none is left.
    pub fn record(&self, context: &mut Context) -> Result<()> {
        let constants = constants(context.frame());
        let mut recorder = context.recorder();
        let plan = self.triangles.pass("plan").bind(DISPATCHES, Binding::StorageReadWrite(&self.dispatches));
        recorder.dispatch(&plan, &entry::BINNED_PLAN, &constants, [1; 3])?;
        let task = Task { lists: 1 };
        let list = self.planned_pass("list", offset_of!(Dispatches, bin)).push_constants(&task);
        recorder.dispatch(&list, &entry::BINNED_BIN, &constants, [0; 3])?;
        let for_cover = constants.clone().with(CLAMPS_SORT_DEPTH, self.triangles.list.needs.adjusts_depth);
        let each_tile = offset_of!(Dispatches, each_tile);
        for (name, shader, constants, offset) in [
            ("cover", &entry::BINNED_COVER, &for_cover, each_tile),
            ("sort", &entry::BINNED_SORT, &constants, each_tile),
            (
                "sort long lists",
                &entry::BINNED_SORT_LONG,
                &constants,
                offset_of!(Dispatches, each_tile_if_long),
            ),
            ("select", &entry::BINNED_SELECT, &constants, each_tile),
        ] {
            recorder.dispatch(&self.planned_pass(name, offset), shader, constants, [0; 3])?;
        }
        self.blend(context, false)
    }

    /// Draws those pixels of the last round again that came out of order.
    pub fn repair(&self, context: &mut Context) -> Result<()> {
        self.blend(context, true)
    }

    fn blend(&self, context: &mut Context, repairs: bool) -> Result<()> {
        let frame = context.frame();
        let list = self.triangles.list;
        let window = if repairs {
            (REPAIR_WINDOWS / frame.samples()).max(4)
        } else {
            WINDOW + u32::from(frame.has_colored_transmission())
        };
        let mut constants = with_layer_format(scene_constants(frame, list)?, frame)
            .with(CLAMPS_SORT_DEPTH, list.needs.adjusts_depth)
            .with(binned_blend::PREFETCHES, frame.device().workarounds().prefetch_records)
            .with(binned_shading::IMAGE_COUNT, list.images.len() as u32)
            .with(binned_window::WINDOW, window)
            .with(binned_blend::MIRRORS_SAMPLE_DEPTHS, frame.device().workarounds().mirrors_sample_depths)
            .with(binned_blend::REPAIRS, repairs)
            .with(binned_window::ORDERS_TIES, repairs || list.needs.has_ties)
            .with(binned_blend::TESTS_STENCIL, list.needs.tests_stencil);
        // A host's lights may come and go, and a new pipeline would stall its frame.
        let lights = &frame.scene().lighting.lights;
        if frame.sync_mode() != SyncMode::SingleTry
            && lights.len() <= MAX_UNROLLED_LIGHTS
            && list.needs.has_costly_shading
        {
            let with_positions =
                lights.iter().rev().fold(0, |bits, light| bits << 1 | u32::from(light.position.is_some()));
            constants.set(binned_shading::LIGHT_COUNT, lights.len() as u32);
            constants.set(binned_shading::LIGHTS_WITH_POSITIONS, with_positions);
        }
        let mut recorder = context.recorder();
        let mut groups: Vec<BindGroup> = vec![list.scene_group];
        let mut shader: &Shader =
            if list.needs.has_costly_shading { &entry::BINNED_BLEND_MERGED } else { &entry::BINNED_BLEND };
        if !list.images.is_empty() {
            let images: Vec<_> = (list.images.iter())
                .map(|(image, sampler)| (binned_shading::IMAGES, SampledImage::color(image, *sampler)))
                .collect();
            groups.push(recorder.image_group(&images)?);
            shader = &entry::BINNED_BLEND_TEXTURED;
        }
        let pass = self
            .planned_pass(if repairs { "repair" } else { "blend" }, offset_of!(Dispatches, each_tile))
            .bind(LAYERS, Binding::StorageReadWrite(&self.layers));
        recorder.dispatch_with(&pass, &groups, shader, &constants, [0; 3])
    }

    pub fn composite(&self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        let pass = Pass::new("composite")
            .bind(BINS, Binding::uniform(&self.triangles.layout.bins))
            .bind(GEOMETRY, Binding::StorageRead(&self.triangles.geometry))
            .bind(binned_composite::BLENDED_LAYERS, Binding::StorageRead(&self.layers));
        let program = |shader| {
            FragmentProgram::new(shader)
                .with_constant(COLORED_TRANSMISSION, frame.has_colored_transmission())
                .with_constant(FLOAT_LAYERS, has_float_layers(frame))
        };
        if !frame.can_resolve() {
            return context.composite(
                pass,
                region,
                &program(entry::BINNED_COMPOSITE.for_samples(frame.samples())),
            );
        }
        let pass = pass.bind(binned_composite::FRAME, Binding::fetched(frame.target.color()));
        context.composite_and_resolve(pass, region, &program(&entry::BINNED_RESOLVE))?;
        context.keep_resolved(region);
        Ok(())
    }
}
