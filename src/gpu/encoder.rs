//! The commands inside a render pass. State that is set already is not set again.

use super::pipeline::Formats;
use super::{BindGroup, Buffer, Capability, HostSlice, OcclusionQueries, Pipeline, Recorder, Rect};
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
    pipeline: Option<(Pipeline, vk::PipelineLayout)>,
    groups: Vec<BindGroup>,
    layout: vk::PipelineLayout,
    dynamic: Option<DynamicState>,
    geometry: vk::Buffer,
}

impl<'a> Encoder<'a> {
    pub(super) fn new(recorder: &'a Recorder, formats: Formats, area: Rect, pass_group: BindGroup) -> Self {
        let (layout, geometry) = Default::default();
        Self {
            recorder,
            formats,
            area,
            pass_group,
            pipeline: None,
            groups: Vec::new(),
            layout,
            dynamic: None,
            geometry,
        }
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
            self.pipeline = Some((*pipeline, self.layout));
        }
        if self.dynamic.replace(*dynamic) != Some(*dynamic) {
            let faces = [vk::StencilFaceFlags::FRONT, vk::StencilFaceFlags::BACK];
            // SAFETY: every pipeline has these states dynamic, and none of the values needs a feature.
            unsafe {
                for (face, [reference, compare_mask, write_mask]) in faces.into_iter().zip(dynamic.stencil) {
                    device.cmd_set_stencil_reference(commands, face, reference.into());
                    device.cmd_set_stencil_compare_mask(commands, face, compare_mask.into());
                    device.cmd_set_stencil_write_mask(commands, face, write_mask.into());
                }
                device.cmd_set_blend_constants(commands, &dynamic.blend_constant);
                device.cmd_set_depth_bias(
                    commands,
                    dynamic.depth_offset.units,
                    0.0,
                    dynamic.depth_offset.factor,
                );
            }
        }
        Ok(())
    }

    /// Draws one triangle over the whole pass.
    pub fn draw_fullscreen(&mut self, pipeline: &Pipeline) -> Result<()> {
        self.bind(pipeline, &[], &DynamicState::new(&DrawState::default()))?;
        let (device, commands) = self.target();
        // SAFETY: a pipeline without vertex input is bound.
        unsafe { device.cmd_draw(commands, 3, 1, 0, 0) };
        Ok(())
    }

    /// Binds the stream at `binding` to bytes that the CPU wrote.
    pub fn bind_stream(&mut self, binding: u32, slice: HostSlice) {
        let (device, commands) = self.target();
        // SAFETY: the slice is valid for this frame, in a buffer that is made for vertices.
        unsafe { device.cmd_bind_vertex_buffers(commands, binding, &[slice.buffer], &[slice.offset]) };
    }

    /// Binds the first streams, and 32-bit indices, to offsets in `buffer`, which was declared with
    /// [`Recorder::will_draw`]. A buffer must always come with the same offsets.
    pub fn bind_geometry<const N: usize>(&mut self, buffer: &Buffer, streams: &[u64; N], indices: u64) {
        let ((device, commands), handle) = (self.target(), buffer.raw.handle);
        if std::mem::replace(&mut self.geometry, handle) != handle {
            // SAFETY: the recorder holds the buffer, which is made for both uses.
            unsafe {
                device.cmd_bind_vertex_buffers(commands, 0, &[handle; N], streams);
                device.cmd_bind_index_buffer(commands, handle, indices, vk::IndexType::UINT32);
            }
        }
    }

    pub fn draw_indexed(&mut self, indices: Range<u32>, instances: Range<u32>) {
        let (device, commands) = self.target();
        // SAFETY: a `Mesh` has checked its indices, and each instance was written with its batch.
        unsafe {
            device.cmd_draw_indexed(
                commands,
                indices.len() as u32,
                instances.len() as u32,
                indices.start,
                0,
                instances.start,
            )
        };
    }

    /// Clears the first colour attachments to `colors`. Depth and stencil go in one operation.
    pub fn clear(&mut self, colors: &[[f32; 4]], depth: Option<f32>, stencil: Option<u8>) {
        use vk::ImageAspectFlags as Aspect;
        let color = |(color_attachment, &float32)| {
            let clear_value = vk::ClearValue { color: vk::ClearColorValue { float32 } };
            vk::ClearAttachment { aspect_mask: Aspect::COLOR, color_attachment, clear_value }
        };
        let mut clears: Vec<_> = (0..).zip(colors).map(color).collect();
        let aspect_mask =
            depth.map_or(Aspect::NONE, |_| Aspect::DEPTH) | stencil.map_or(Aspect::NONE, |_| Aspect::STENCIL);
        if aspect_mask != Aspect::NONE {
            let depth_stencil = vk::ClearDepthStencilValue {
                depth: depth.unwrap_or(1.0),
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

    /// Counts the samples that `record` draws, in a query that was reset for this submission.
    pub fn counting(
        &mut self,
        queries: &OcclusionQueries,
        query: u32,
        record: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        assert!(query < queries.count);
        let (device, commands) = self.target();
        let precise = self.recorder.device().info.has(Capability::PreciseOcclusion);
        let flags = if precise { vk::QueryControlFlags::PRECISE } else { vk::QueryControlFlags::empty() };
        // SAFETY: the query exists, and ends below, in this same pass.
        unsafe { device.cmd_begin_query(commands, queries.pool.handle, query, flags) };
        let recorded = record(self);
        // SAFETY: this ends the query begun above.
        unsafe { device.cmd_end_query(commands, queries.pool.handle, query) };
        recorded
    }
}
