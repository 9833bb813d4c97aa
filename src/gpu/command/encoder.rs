//! The commands inside a render pass. State that is set already is not set again.

use super::binding::check_descriptors;
use super::descriptor::{BindGroup, pipeline_layout};
use super::pacing::Pacer;
use super::pass::{
    DepthUse, Indirect, Pass, PassLayout, check_clear_depth, color_clear_value, depth_clear_value,
};
use super::query::Query;
use super::submission::Submission;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::pipeline::{DynamicState, GraphicsPipeline, PUSH_CONSTANT_BYTES, PipelineKey, SHADER_STAGES};
use crate::gpu::resource::{Buffer, BufferRange, Use};
use crate::state::{CompareOp, StencilFace, StencilState};
use ash::vk::{self, BufferUsageFlags, ImageAspectFlags as Aspect};
use std::ops::Range;

/// Sets the push constants to `bytes` and then zeros, unless there are no bytes.
pub(super) fn push_constants(submission: &Submission, bytes: &[u8]) -> Result<()> {
    let mut padded = [0; PUSH_CONSTANT_BYTES as usize];
    ensure_usage!(
        bytes.len() <= padded.len(),
        "push constants have at most {PUSH_CONSTANT_BYTES} bytes, not {}",
        bytes.len()
    );
    if !bytes.is_empty() {
        padded[..bytes.len()].copy_from_slice(bytes);
        let layout = submission.device.pipelines.layout(&[])?;
        // SAFETY: every layout has this one range, so the values hold for any pipeline.
        unsafe {
            submission.raw().cmd_push_constants(submission.commands, layout, SHADER_STAGES, 0, &padded)
        };
    }
    Ok(())
}

/// Records the draws of one render pass: see [`Recorder::render`](crate::gpu::Recorder::render).
///
/// ```
#[doc = gpu_example!()]
/// let stencil = Image::new(&device, "stencil", ImageDesc::new([4, 4], device.info().depth_format()))?;
/// let masked = pipeline.with_stencil(StencilFace::test(CompareOp::Equal, 0));
/// let pixels = queue.run(|recorder| {
///     let indices = recorder.upload_indices("corners", &[0, 1, 2])?;
///     let pass = Pass::new("masked").color(&image, Load::ZERO).depth(&stencil, DepthUse::Keep);
///     recorder.render(&pass, |encoder| {
///         encoder.clear(&[], Some(1.0), Some(0b0110))?;
///         encoder.set_pipeline(&masked)?;
///         encoder.set_vertex_buffer(0, &triangle)?;
///         encoder.set_stencil_compare_mask(0b0011)?;
///         // Only the first reference matches the two low bits.
///         for (reference, grey) in [(0b10, 0.2_f32), (0b11, 1.0)] {
///             encoder.set_stencil_reference(reference)?;
///             encoder.set_push_constants(&[grey; 4])?;
///             encoder.draw_indexed(&indices, 0..3, 0..1)?;
///         }
///         Ok(())
///     })?;
///     recorder.download_image(&image)
/// })?;
/// assert_eq!(pixels.bytes()?, [51; 64]);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct RenderEncoder<'a> {
    submission: &'a mut Submission,
    pass: &'a Pass<'a>,
    pass_layout: &'a PassLayout,
    pass_group: BindGroup,
    pacer: Pacer,
    /// The pass's occlusion query, and whether it has begun.
    query: Option<(Query, bool)>,
    push_constant_bytes: usize,
    indirect_draws: u64,
    /// What is bound.
    pipeline: Option<(PipelineKey, vk::PipelineLayout)>,
    groups: Vec<BindGroup>,
    layout: vk::PipelineLayout,
    dynamic: Option<DynamicState>,
    indices: Option<(BufferRange, vk::IndexType)>,
    /// By slot, for the checks of the public draws. It is 0 where no buffer is set.
    vertex_buffer_sizes: Vec<u64>,
}

impl RenderEncoder<'_> {
    /// Sets the pipeline, and with it the stencil references and masks that it was described with.
    pub fn set_pipeline(&mut self, pipeline: &GraphicsPipeline) -> Result<()> {
        let name = self.pass.name;
        let key = &pipeline.key;
        let formats = &self.pass_layout.formats;
        let uses_depth = key.depth_write || key.depth_compare != CompareOp::Always;
        ensure_usage!(
            !uses_depth || formats.depth != vk::Format::UNDEFINED,
            "a pipeline uses depth, which {name} lacks"
        );
        let uses_stencil = key.stencil != StencilState::default();
        ensure_usage!(
            !uses_stencil || formats.stencil != vk::Format::UNDEFINED,
            "a pipeline uses stencil, which {name} lacks"
        );
        if pipeline.writes_depth_or_stencil() {
            self.require_writable_depth()?;
        }
        // This refuses unknown formats before the driver is asked about them.
        key.vertex_layouts.iter().try_for_each(|layout| layout.bytes_read(0, 0).map(drop))?;
        self.bind(pipeline, &[])
    }

    /// Sets the stencil reference of both faces, until the next [`Self::set_pipeline`].
    pub fn set_stencil_reference(&mut self, reference: u8) -> Result<()> {
        self.change_stencil(|face| face.reference = reference)
    }

    /// Sets the bits that the stencil test compares, until the next [`Self::set_pipeline`].
    pub fn set_stencil_compare_mask(&mut self, mask: u8) -> Result<()> {
        self.change_stencil(|face| face.compare_mask = mask)
    }

    /// Sets the stencil bits that draws may change, until the next [`Self::set_pipeline`].
    pub fn set_stencil_write_mask(&mut self, mask: u8) -> Result<()> {
        self.change_stencil(|face| face.write_mask = mask)
    }

    /// Sets the push constants: at most 128 bytes. They outlast a change of pipeline.
    pub fn set_push_constants(&mut self, values: &impl bytemuck::NoUninit) -> Result<()> {
        self.set_push_constant_bytes(bytemuck::bytes_of(values))
    }

    /// Sets the buffer for the pipeline's vertex layout at `slot`. It outlasts a change of pipeline.
    pub fn set_vertex_buffer(&mut self, slot: u32, buffer: &Buffer) -> Result<()> {
        let limit = self.submission.device.logical().limits.max_vertex_input_bindings;
        ensure_usage!(
            slot < limit,
            "the device has {limit} slots for vertex buffers, so there is no slot {slot}"
        );
        self.track_geometry(buffer, BufferUsageFlags::VERTEX_BUFFER)?;
        self.bind_vertex_buffers(slot, &[buffer.range_from(0)]);
        let sizes = &mut self.vertex_buffer_sizes;
        sizes.resize(sizes.len().max(slot as usize + 1), 0);
        sizes[slot as usize] = buffer.size();
        Ok(())
    }

    /// Draws triangles of three `vertices` each, once for each of `instances`.
    pub fn draw(&mut self, vertices: Range<u32>, instances: Range<u32>) -> Result<()> {
        if !vertices.is_empty() && !instances.is_empty() {
            self.check_draw(vertices.end - 1, instances.end - 1)?;
            self.draw_unchecked(None, vertices, 0, instances);
        }
        Ok(())
    }

    /// Draws a `range` of an index buffer, once for each of `instances`. Every index in the buffer, even
    /// outside the range, must lie within the vertex buffers.
    pub fn draw_indexed(&mut self, indices: &Buffer, range: Range<u32>, instances: Range<u32>) -> Result<()> {
        self.track_geometry(indices, BufferUsageFlags::INDEX_BUFFER)?;
        ensure_usage!(
            4 * u64::from(range.end) <= indices.size(),
            "indices {range:?} are past the end of {indices:?}"
        );
        let limit = self.submission.device.logical().limits.max_draw_indexed_index_value;
        ensure_usage!(
            indices.0.max_index <= limit,
            "{indices:?} has an index above the device's limit of {limit}"
        );
        if !range.is_empty() && !instances.is_empty() {
            self.check_draw(indices.0.max_index, instances.end - 1)?;
            self.draw_unchecked(Some((indices.range_from(0), vk::IndexType::UINT32)), range, 0, instances);
        }
        Ok(())
    }

    /// Clears the first colour attachments to `colors`, and depth and stencil in one operation. Masks do
    /// not apply. A depth or a stencil value is ignored where the pass has no such attachment.
    pub fn clear(&mut self, colors: &[[f32; 4]], depth: Option<f32>, stencil: Option<u8>) -> Result<()> {
        let PassLayout { formats, render_area, .. } = self.pass_layout;
        ensure_usage!(
            colors.len() <= formats.colors.len(),
            "{} has fewer than {} colour attachments",
            self.pass.name,
            colors.len()
        );
        let color = |(color_attachment, &color)| vk::ClearAttachment {
            aspect_mask: Aspect::COLOR,
            color_attachment,
            clear_value: color_clear_value(color),
        };
        let mut clears: Vec<_> = (0..).zip(colors).map(color).collect();
        let depth = depth.filter(|_| formats.depth != vk::Format::UNDEFINED);
        let stencil = stencil.filter(|_| formats.stencil != vk::Format::UNDEFINED);
        let aspect_mask =
            depth.map_or(Aspect::NONE, |_| Aspect::DEPTH) | stencil.map_or(Aspect::NONE, |_| Aspect::STENCIL);
        if aspect_mask != Aspect::NONE {
            self.require_writable_depth()?;
            check_clear_depth(depth.unwrap_or(1.0))?;
            let clear_value = depth_clear_value(depth.unwrap_or(1.0), stencil.unwrap_or(0), formats);
            clears.push(vk::ClearAttachment { aspect_mask, color_attachment: 0, clear_value });
        }
        if !clears.is_empty() {
            let rect = vk::ClearRect { rect: (*render_area).into(), base_array_layer: 0, layer_count: 1 };
            // SAFETY: the rectangle is the render area, and the attachments and the depth were checked.
            unsafe {
                self.submission.raw().cmd_clear_attachments(self.submission.commands, &clears, &[rect])
            };
        }
        Ok(())
    }
}

impl<'a> RenderEncoder<'a> {
    pub(super) fn new(
        submission: &'a mut Submission,
        pass: &'a Pass<'a>,
        pass_layout: &'a PassLayout,
        pass_group: BindGroup,
        pacer: Pacer,
        query: Option<Query>,
    ) -> Self {
        Self {
            submission,
            pass,
            pass_layout,
            pass_group,
            pacer,
            query: query.map(|query| (query, false)),
            push_constant_bytes: pass.push_constants.len(),
            indirect_draws: 0,
            pipeline: None,
            groups: Vec::new(),
            layout: vk::PipelineLayout::null(),
            dynamic: None,
            indices: None,
            vertex_buffer_sizes: Vec::new(),
        }
    }

    /// Ends the occlusion query, if there is one.
    pub(super) fn finish(self) {
        let Some(((query, has_begun), result)) = self.query.zip(self.pass.occlusion_query) else { return };
        if has_begun {
            // SAFETY: the query began in this pass.
            unsafe { self.submission.raw().cmd_end_query(self.submission.commands, query.pool, query.index) };
            self.submission.occlusion_queries.push(result.clone());
        } else {
            self.submission.occlusion_pools.give_back();
            result.set_result(false);
        }
    }

    /// Binds `pipeline`, with the pass's own bindings as set 0 and `groups` after it.
    pub(crate) fn bind(&mut self, pipeline: &GraphicsPipeline, groups: &[BindGroup]) -> Result<()> {
        let Submission { device, commands, .. } = &*self.submission;
        let graphics = vk::PipelineBindPoint::GRAPHICS;
        if self.groups.get(1..) != Some(groups) {
            let all = [&[self.pass_group], groups].concat();
            self.layout = pipeline_layout(device, &all)?;
            let sets: Vec<_> = all.iter().map(|group| group.set).collect();
            let offsets: Vec<_> = all.iter().flat_map(BindGroup::dynamic_offsets).copied().collect();
            // SAFETY: the layout was made from these groups, which are valid for this frame.
            unsafe {
                self.submission.raw().cmd_bind_descriptor_sets(
                    *commands,
                    graphics,
                    self.layout,
                    0,
                    &sets,
                    &offsets,
                )
            };
            self.groups = all;
        }
        let key = &pipeline.key;
        if !self.pipeline.as_ref().is_some_and(|(bound, layout)| bound == key && *layout == self.layout) {
            for shader in [&key.vertex, &key.fragment] {
                check_descriptors(device, shader, &self.pass.bindings, self.groups.len())?;
            }
            let handle = device.pipelines.graphics(key, &self.pass_layout.formats, self.layout)?;
            // SAFETY: the pipeline was made for this pass's formats, and the cache keeps it.
            unsafe { self.submission.raw().cmd_bind_pipeline(*commands, graphics, handle) };
            // A pipeline with baked values undoes the dynamic ones.
            if self
                .pipeline
                .replace((key.clone(), self.layout))
                .is_some_and(|(before, _)| before.baked_stencil)
            {
                self.dynamic = None;
            }
        }
        self.set_dynamic_state(pipeline.dynamic, key.baked_stencil);
        Ok(())
    }

    pub(crate) fn set_push_constant_bytes(&mut self, bytes: &[u8]) -> Result<()> {
        push_constants(self.submission, bytes)?;
        if !bytes.is_empty() {
            self.push_constant_bytes = bytes.len();
        }
        Ok(())
    }

    /// The ranges stay valid and ready for this frame.
    pub(crate) fn bind_vertex_buffers(&mut self, first_slot: u32, ranges: &[BufferRange]) {
        let (buffers, offsets): (Vec<_>, Vec<_>) =
            ranges.iter().map(|range| (range.buffer, range.offset)).unzip();
        // SAFETY: the submission holds the buffers, or a host vouches for them.
        unsafe {
            self.submission.raw().cmd_bind_vertex_buffers(
                self.submission.commands,
                first_slot,
                &buffers,
                &offsets,
            )
        };
    }

    /// Draws `range` of the `indices`, or of the vertices if there are none. The caller has bound a
    /// pipeline, and buffers that hold all that is drawn.
    pub(crate) fn draw_unchecked(
        &mut self,
        indices: Option<(BufferRange, vk::IndexType)>,
        range: Range<u32>,
        vertex_offset: i32,
        instances: Range<u32>,
    ) {
        let device = self.submission.raw();
        let commands = self.submission.commands;
        // It begins only now, as lavapipe 22 can crash on a query that begins before any pipeline is bound.
        if let Some((query, has_begun @ false)) = &mut self.query {
            *has_begun = true;
            // SAFETY: the query was reset when it was handed out, and `finish` ends it.
            unsafe { device.cmd_begin_query(commands, query.pool, query.index, Default::default()) };
        }
        if let Some((buffer, kind)) = indices.filter(|_| indices != self.indices) {
            self.indices = indices;
            // SAFETY: the caller's promise.
            unsafe { device.cmd_bind_index_buffer(commands, buffer.buffer, buffer.offset, kind) };
        }
        if let Some(Indirect { buffer, offset, stride }) = self.pass.indirect {
            let offset = offset + stride * self.indirect_draws;
            self.indirect_draws += 1;
            // SAFETY: whoever made the pass indirect gives this draw the arguments above, or no instances.
            return unsafe {
                match indices {
                    Some(_) => device.cmd_draw_indexed_indirect(commands, buffer.0.raw.handle, offset, 1, 0),
                    None => device.cmd_draw_indirect(commands, buffer.0.raw.handle, offset, 1, 0),
                }
            };
        }
        for (range, instances) in self.pacer.slices(range, instances) {
            let count = range.len() as u32;
            let instance_count = instances.len() as u32;
            // SAFETY: the caller's promise.
            unsafe {
                match indices {
                    Some(_) => device.cmd_draw_indexed(
                        commands,
                        count,
                        instance_count,
                        range.start,
                        vertex_offset,
                        instances.start,
                    ),
                    None => device.cmd_draw(commands, count, instance_count, range.start, instances.start),
                }
            }
            if let Some(Query { pool, index }) =
                self.pacer.timestamp_after(u64::from(count / 3) * u64::from(instance_count))
            {
                // SAFETY: the query was reset when it was handed out, and the queue has timestamps.
                unsafe {
                    device.cmd_write_timestamp2(commands, vk::PipelineStageFlags2::ALL_COMMANDS, pool, index)
                };
            }
        }
    }

    fn set_dynamic_state(&mut self, state: DynamicState, has_baked_stencil: bool) {
        if self.dynamic.replace(state) == Some(state) {
            return;
        }
        let device = self.submission.raw();
        let commands = self.submission.commands;
        let faces = [
            (vk::StencilFaceFlags::FRONT, state.stencil.front),
            (vk::StencilFaceFlags::BACK, state.stencil.back),
        ];
        let away = if self.pass_layout.formats.reversed_depth { -1.0 } else { 1.0 };
        // SAFETY: the pipeline has these states dynamic, and none of the values needs a feature.
        unsafe {
            for (flags, face) in faces.into_iter().filter(|_| !has_baked_stencil) {
                device.cmd_set_stencil_reference(commands, flags, face.reference.into());
                device.cmd_set_stencil_compare_mask(commands, flags, face.compare_mask.into());
                device.cmd_set_stencil_write_mask(commands, flags, face.write_mask.into());
            }
            device.cmd_set_blend_constants(commands, &state.blend_constant);
            device.cmd_set_depth_bias(
                commands,
                state.depth_offset.units * away,
                0.0,
                state.depth_offset.factor * away,
            );
        }
    }

    fn change_stencil(&mut self, change: impl Fn(&mut StencilFace)) -> Result<()> {
        let mut state = self.dynamic.ok_or_else(|| self.no_pipeline())?;
        change(&mut state.stencil.front);
        change(&mut state.stencil.back);
        self.set_dynamic_state(state, false);
        Ok(())
    }

    fn no_pipeline(&self) -> Error {
        Error::InvalidUsage(format!("{} has no pipeline yet: call `set_pipeline` first", self.pass.name))
    }

    fn require_writable_depth(&self) -> Result<()> {
        let is_read_only = matches!(self.pass.depth, Some((_, DepthUse::ReadOnly)));
        ensure_usage!(!is_read_only, "depth and stencil are read-only in {}", self.pass.name);
        Ok(())
    }

    fn track_geometry(&mut self, buffer: &Buffer, usage: BufferUsageFlags) -> Result<()> {
        buffer.require(&self.submission.device, usage)?;
        let is_ready = self.submission.tracker.buffer_history(buffer).is_ready_for(Use::GEOMETRY);
        ensure_usage!(is_ready, "the commands that upload {buffer:?} were never submitted");
        Ok(())
    }

    fn check_draw(&self, last_vertex: u32, last_instance: u32) -> Result<()> {
        let (key, _) = self.pipeline.as_ref().ok_or_else(|| self.no_pipeline())?;
        for shader in [&key.vertex, &key.fragment] {
            shader.require_push_constants(self.push_constant_bytes)?;
        }
        for (slot, layout) in key.vertex_layouts.iter().enumerate() {
            let needed = layout.bytes_read(last_vertex, last_instance)?;
            let size = self.vertex_buffer_sizes.get(slot).copied().unwrap_or(0);
            ensure_usage!(size > 0, "a draw in {} has no vertex buffer at slot {slot}", self.pass.name);
            ensure_usage!(
                needed <= size,
                "a draw in {} can reach vertex {last_vertex} and instance {last_instance}, and so needs {needed} bytes of vertex buffer {slot}, which has {size}",
                self.pass.name
            );
        }
        Ok(())
    }
}

impl std::fmt::Debug for RenderEncoder<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "RenderEncoder({})", self.pass.name)
    }
}
