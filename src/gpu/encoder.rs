//! The commands inside a render pass. State that is set already is not set again.

use super::pacing::Pacer;
use super::pipeline::{Formats, PUSH_CONSTANT_BYTES, STAGES};
use super::{BindGroup, Geometry, HostSlice, Pipeline, Pipelines, Query, Recorder, Rect, STREAMS};
use crate::error::Result;
use crate::state::{DrawState, PolygonOffset};
use ash::vk;
use std::ops::Range;

/// The state that changes without a new pipeline.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DynamicState {
    /// Reference, compare mask and write mask, for front and back faces.
    stencil: [[u8; 3]; 2],
    blend_constant: [f32; 4],
    depth_offset: PolygonOffset,
}

impl DynamicState {
    pub fn new(state: &DrawState) -> Self {
        Self {
            stencil: [state.stencil.front, state.stencil.back]
                .map(|face| [face.reference, face.compare_mask, face.write_mask]),
            blend_constant: state.blend_constant.into(),
            depth_offset: state.depth.offset,
        }
    }
}

pub(crate) struct Encoder<'a> {
    recorder: &'a Recorder,
    formats: Formats,
    area: Rect,
    pass_group: BindGroup,
    pacer: Pacer,
    pipeline: Option<(Pipeline, vk::PipelineLayout)>,
    groups: Vec<BindGroup>,
    layout: vk::PipelineLayout,
    dynamic: Option<DynamicState>,
    streams: [(vk::Buffer, u64); STREAMS],
    indices: (vk::Buffer, u64, vk::IndexType),
}

impl<'a> Encoder<'a> {
    pub(super) fn new(
        recorder: &'a Recorder,
        formats: Formats,
        area: Rect,
        pass_group: BindGroup,
        pacer: Pacer,
    ) -> Self {
        let (layout, streams, indices) = Default::default();
        Self {
            recorder,
            formats,
            area,
            pass_group,
            pacer,
            pipeline: None,
            groups: Vec::new(),
            layout,
            dynamic: None,
            streams,
            indices,
        }
    }

    pub fn pipelines(&self) -> &Pipelines {
        &self.recorder.pipelines
    }

    fn target(&self) -> (&'a ash::Device, vk::CommandBuffer) {
        (self.recorder.raw(), self.recorder.commands)
    }

    /// Binds `pipeline`, with the pass's own bindings as set 0 and `groups` after it.
    pub fn bind(&mut self, pipeline: &Pipeline, groups: &[BindGroup], dynamic: &DynamicState) -> Result<()> {
        let ((device, commands), graphics) = (self.target(), vk::PipelineBindPoint::GRAPHICS);
        if self.groups.get(1..) != Some(groups) {
            self.groups = [&[self.pass_group], groups].concat();
            self.layout = self
                .recorder
                .pipelines
                .layout(&self.groups.iter().map(|group| group.layout).collect::<Vec<_>>())?;
            let sets: Vec<_> = self.groups.iter().map(|group| group.set).collect();
            let offsets: Vec<_> = self.groups.iter().filter_map(|group| group.uniform_offset).collect();
            // SAFETY: the layout was made from these groups, which are valid for this frame.
            unsafe { device.cmd_bind_descriptor_sets(commands, graphics, self.layout, 0, &sets, &offsets) };
        }
        if self.pipeline != Some((*pipeline, self.layout)) {
            let handle = self.recorder.pipelines.graphics(pipeline, self.formats, self.layout)?;
            // SAFETY: the pipeline was made for this pass's formats, and the cache keeps it.
            unsafe { device.cmd_bind_pipeline(commands, graphics, handle) };
            let before = self.pipeline.replace((*pipeline, self.layout));
            // A pipeline with baked values undoes the dynamic ones.
            if before.is_some_and(|(before, _)| before.state.baked_stencil) {
                self.dynamic = None;
            }
        }
        if self.dynamic.replace(*dynamic) != Some(*dynamic) {
            let faces = [vk::StencilFaceFlags::FRONT, vk::StencilFaceFlags::BACK];
            let faces = faces.into_iter().filter(|_| !pipeline.state.baked_stencil);
            let away = if self.formats.reversed_depth { -1.0 } else { 1.0 };
            // SAFETY: the pipeline has these states dynamic, and none of the values needs a feature.
            unsafe {
                for (face, [reference, compare_mask, write_mask]) in faces.zip(dynamic.stencil) {
                    device.cmd_set_stencil_reference(commands, face, reference.into());
                    device.cmd_set_stencil_compare_mask(commands, face, compare_mask.into());
                    device.cmd_set_stencil_write_mask(commands, face, write_mask.into());
                }
                device.cmd_set_blend_constants(commands, &dynamic.blend_constant);
                device.cmd_set_depth_bias(
                    commands,
                    dynamic.depth_offset.units * away,
                    0.0,
                    dynamic.depth_offset.factor * away,
                );
            }
        }
        Ok(())
    }

    /// Draws one triangle over the whole pass.
    pub fn draw_fullscreen(&mut self, pipeline: &Pipeline) -> Result<()> {
        self.draw_fullscreen_watched(pipeline, None)
    }

    /// Likewise, and has `query` tell whether any sample was drawn: see [`Recorder::drew`].
    pub fn draw_fullscreen_watched(&mut self, pipeline: &Pipeline, query: Option<Query>) -> Result<()> {
        // Bound first, as lavapipe 22 can crash on a query that begins before any pipeline.
        self.bind(pipeline, &[], &DynamicState::new(&DrawState::default()))?;
        let (device, commands) = self.target();
        // SAFETY: a pipeline without vertex input is bound, and the query was reset when it was handed out.
        unsafe {
            query.inspect(|query| {
                device.cmd_begin_query(commands, query.pool, query.index, Default::default())
            });
            device.cmd_draw(commands, 3, 1, 0, 0);
            query.inspect(|query| device.cmd_end_query(commands, query.pool, query.index));
        }
        Ok(())
    }

    /// Sets the push constants of a user's shading.
    pub fn push(&mut self, bytes: &[u8]) {
        let (device, commands) = self.target();
        assert!(bytes.len() <= PUSH_CONSTANT_BYTES as usize && bytes.len().is_multiple_of(4));
        if !bytes.is_empty() {
            // SAFETY: the range was just checked, and a pipeline is bound with this layout.
            unsafe { device.cmd_push_constants(commands, self.layout, STAGES, 0, bytes) };
        }
    }

    pub fn bind_instances(&mut self, slice: HostSlice) {
        let (device, commands) = self.target();
        // SAFETY: the slice is valid for this frame, in a buffer that is made for vertices.
        unsafe { device.cmd_bind_vertex_buffers(commands, STREAMS as u32, &[slice.buffer], &[slice.offset]) };
    }

    /// Draws `geometry`, which was declared with [`Recorder::will_draw`]: all of it, or a range of
    /// 32-bit indices that the CPU wrote.
    pub fn draw(
        &mut self,
        geometry: &Geometry,
        chosen: Option<(HostSlice, Range<u32>)>,
        instances: Range<u32>,
    ) {
        let (device, commands) = self.target();
        let (indices, range) = match chosen {
            Some((slice, range)) => (Some((slice.buffer, slice.offset, vk::IndexType::UINT32)), range),
            None => (geometry.indices, geometry.range.clone()),
        };
        // SAFETY: the recorder holds the buffers, or a host vouches for them.
        unsafe {
            if std::mem::replace(&mut self.streams, geometry.sources) != geometry.sources {
                device.cmd_bind_vertex_buffers(
                    commands,
                    0,
                    &self.streams.map(|it| it.0),
                    &self.streams.map(|it| it.1),
                );
            }
            if let Some(indices) =
                indices.filter(|&indices| std::mem::replace(&mut self.indices, indices) != indices)
            {
                device.cmd_bind_index_buffer(commands, indices.0, indices.1, indices.2);
            }
        }
        for (corners, copies) in self.pacer.slices(range, instances) {
            let (count, copy_count) = (corners.len() as u32, copies.len() as u32);
            // SAFETY: a `Mesh` has checked its indices, and each instance was written with its draw.
            unsafe {
                match indices {
                    Some(_) => device.cmd_draw_indexed(
                        commands,
                        count,
                        copy_count,
                        corners.start,
                        geometry.vertex_offset,
                        copies.start,
                    ),
                    None => device.cmd_draw(commands, count, copy_count, corners.start, copies.start),
                }
            }
            if let Some(Query { pool, index, .. }) =
                self.pacer.drawn(u64::from(count / 3) * u64::from(copy_count))
            {
                // SAFETY: the query was reset when it was handed out, and the queue has timestamps.
                unsafe {
                    device.cmd_write_timestamp2(commands, vk::PipelineStageFlags2::ALL_COMMANDS, pool, index)
                };
            }
        }
    }

    /// Clears the first colour attachments to `colors`. Depth and stencil go in one operation.
    pub fn clear(&mut self, colors: &[[f32; 4]], depth: Option<f32>, stencil: Option<u8>) {
        use vk::ImageAspectFlags as Aspect;
        let stencil = stencil.filter(|_| self.formats.stencil != vk::Format::UNDEFINED);
        let color = |(color_attachment, &float32)| {
            let clear_value = vk::ClearValue { color: vk::ClearColorValue { float32 } };
            vk::ClearAttachment { aspect_mask: Aspect::COLOR, color_attachment, clear_value }
        };
        let mut clears: Vec<_> = (0..).zip(colors).map(color).collect();
        let aspect_mask =
            depth.map_or(Aspect::NONE, |_| Aspect::DEPTH) | stencil.map_or(Aspect::NONE, |_| Aspect::STENCIL);
        if aspect_mask != Aspect::NONE {
            let depth_stencil = vk::ClearDepthStencilValue {
                depth: depth
                    .map_or(1.0, |depth| if self.formats.reversed_depth { 1.0 - depth } else { depth }),
                stencil: stencil.unwrap_or(0).into(),
            };
            clears.push(vk::ClearAttachment {
                aspect_mask,
                color_attachment: 0,
                clear_value: vk::ClearValue { depth_stencil },
            });
        }
        if !clears.is_empty() {
            let (device, commands) = self.target();
            let rect = vk::ClearRect { rect: self.area.into(), base_array_layer: 0, layer_count: 1 };
            // SAFETY: the rectangle is the render area, and the scene's check keeps depth within 0..1.
            unsafe { device.cmd_clear_attachments(commands, &clears, &[rect]) };
        }
    }
}
