//! Draw calls that are ready to be recorded, any number of times and with any method's shader.

use super::constants::{Numbering, blend_constant};
use super::geometry::{Geometry, Instance, STREAMS};
use super::material_binding::MaterialBinding;
use super::program::FragmentProgram;
use super::render_target::RenderTarget;
use crate::error::Result;
use crate::gpu::{BindGroup, BufferRange, Pass, Recorder, Rect, RenderEncoder};
use crate::scene::Clear;
use crate::shaders::{entry, surface};
use crate::state::{BlendPart, ColorMask, CullMode};
use ash::vk;
use std::ops::Range;
use std::sync::Arc;

/// With a geometry's vertex layouts, this decides a call's pipeline.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct CallState {
    /// An index into the list's materials.
    pub material: usize,
    pub part: BlendPart,
    pub mirrored: bool,
    pub cull: Option<CullMode>,
}

/// What must be equal for instances to share a call.
#[derive(Clone)]
pub(super) struct Call {
    pub state: CallState,
    pub geometry: Arc<Geometry>,
    /// A range of the list's own indices, in place of the mesh's.
    pub index_override: Option<Range<u32>>,
}

pub(super) enum Command {
    Clear(Clear),
    Draw { call: Call, instances: Range<u32> },
}

/// Draws that are culled for one region, uploaded and ready to record. It can be drawn any number of
/// times within its frame, with any shader: see [`Context::draw`](crate::oit::Context::draw).
///
/// ```
#[doc = method_example!()]
/// struct LeftHalf;
///
/// impl TransparencyMethod for LeftHalf {
///     fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
///         let left = Rect::new(region.origin, [region.size[0] / 2, region.size[1]]);
///         let list: DrawList = context.draw_list(left, Numbering::Unnumbered)?;
///         assert_eq!(list.region(), left);
///         context.blend(&list)
///     }
/// }
/// let picture = frame_of(&scene, LeftHalf)?.picture;
/// assert_eq!([3, 4].map(|x| picture.pixel(x, 4).x), [0.5, 0.0]);
/// # Ok::<(), pellucid::Error>(())
/// ```
pub struct DrawList<'frame> {
    pub(super) target: &'frame RenderTarget,
    pub(super) region: Rect,
    pub(super) frame_group: BindGroup,
    pub(super) materials: Vec<MaterialBinding>,
    pub(super) commands: Vec<Command>,
    pub(super) instances: BufferRange,
    pub(super) indices: BufferRange,
    /// Above every number that a primitive gets.
    pub(crate) number_count: u64,
    pub(crate) numbering: Numbering,
}

impl DrawList<'_> {
    /// The part of the picture that it is confined to.
    pub fn region(&self) -> Rect {
        self.region
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// Records `pass` over the region. Without a `program`, each draw has its own shader and blend state.
    pub(crate) fn record(
        &self,
        recorder: &mut Recorder,
        pass: Pass,
        program: Option<&FragmentProgram>,
    ) -> Result<()> {
        let pass =
            pass.oriented_viewport(self.target.viewport).scissor(self.region).bind_for_fragments_only();
        let is_indirect = pass.is_indirect();
        let pass = pass.triangles(if is_indirect { 0 } else { self.triangles() });
        recorder.render(&pass, |encoder| self.encode(encoder, program, is_indirect))
    }

    /// Those of each call, for an indirect pass.
    pub(crate) fn arguments(&self) -> impl Iterator<Item = [u32; 5]> {
        self.commands.iter().filter_map(|command| {
            let Command::Draw { call, instances } = command else { return None };
            let (indices, range) = self.indices_of(call, true);
            let vertex_offset =
                if indices.is_some() { call.geometry.vertex_offset.cast_unsigned() } else { 0 };
            Some([range.len() as u32, instances.len() as u32, range.start, vertex_offset, 0])
        })
    }

    fn indices_of(
        &self,
        call: &Call,
        is_indirect: bool,
    ) -> (Option<(BufferRange, vk::IndexType)>, Range<u32>) {
        let (indices, range) = match &call.index_override {
            Some(range) => (Some((self.indices, vk::IndexType::UINT32)), range.clone()),
            None => (call.geometry.indices, call.geometry.range.clone()),
        };
        let Some((source, kind)) = indices.filter(|_| is_indirect) else { return (indices, range) };
        // In an indirect draw, lavapipe 22 ignores the offset that an index buffer was bound with.
        let index_bytes = match kind {
            vk::IndexType::UINT32 => 4,
            vk::IndexType::UINT16 => 2,
            _ => 1,
        };
        let first = (source.offset / index_bytes) as u32;
        (Some((BufferRange { offset: 0, ..source }, kind)), first + range.start..first + range.end)
    }

    fn triangles(&self) -> u64 {
        let count = |command: &Command| match command {
            Command::Draw { call, instances } => {
                call.index_override.as_ref().unwrap_or(&call.geometry.range).len() as u64 / 3
                    * instances.len() as u64
            }
            Command::Clear(_) => 0,
        };
        self.commands.iter().map(count).sum()
    }

    fn encode(
        &self,
        encoder: &mut RenderEncoder,
        program: Option<&FragmentProgram>,
        is_indirect: bool,
    ) -> Result<()> {
        let mut previous: Option<&Call> = None;
        for command in &self.commands {
            let (call, instances) = match command {
                Command::Draw { call, instances } => (call, instances.clone()),
                Command::Clear(clear) => {
                    self.clear(encoder, clear)?;
                    continue;
                }
            };
            let geometry = &call.geometry;
            if previous.is_none() || is_indirect {
                // An indirect draw that starts at another instance than 0 would need a feature.
                let skipped =
                    if is_indirect { u64::from(instances.start) * size_of::<Instance>() as u64 } else { 0 };
                let source = BufferRange { offset: self.instances.offset + skipped, ..self.instances };
                encoder.bind_vertex_buffers(STREAMS as u32, &[source]);
            }
            if !previous.is_some_and(|last| last.state == call.state && last.geometry.has_layout_of(geometry))
            {
                self.bind(encoder, call, program)?;
            }
            if !previous.is_some_and(|last| last.geometry.sources == geometry.sources) {
                encoder.bind_vertex_buffers(0, &geometry.sources);
            }
            let (indices, range) = self.indices_of(call, is_indirect);
            // A `Mesh` has checked its indices, and a host vouches for its own.
            encoder.draw_unchecked(indices, range, geometry.vertex_offset, instances);
            previous = Some(call);
        }
        Ok(())
    }

    fn clear(&self, encoder: &mut RenderEncoder, clear: &Clear) -> Result<()> {
        let value = |(_, channels): &(_, ColorMask)| {
            clear
                .color
                .map(|color| if *channels == ColorMask::ALL { color } else { color.with_w(1.0) }.to_array())
        };
        encoder.clear(
            &self.target.colors.iter().filter_map(value).collect::<Vec<_>>(),
            clear.depth,
            clear.stencil,
        )
    }

    fn bind(
        &self,
        encoder: &mut RenderEncoder,
        Call { state, geometry, .. }: &Call,
        program: Option<&FragmentProgram>,
    ) -> Result<()> {
        let material = &self.materials[state.material];
        let mut pipeline = material.pipeline.clone();
        let key = &mut pipeline.key;
        key.vertex_layouts = geometry.layouts.clone();
        key.constants.set(surface::ATTRIBUTES, geometry.attributes);
        key.constants.set(surface::BLEND, blend_constant(state.part));
        key.clockwise_front = state.mirrored;
        key.cull = state.cull.unwrap_or(key.cull);
        if let Some(program) = program {
            let needs_mask = material.masks_samples && *program.shader() == *entry::DIRECT_1;
            key.fragment = if needs_mask { &entry::DIRECT_1_COVERAGE } else { program.shader() }.clone();
            key.constants.extend(&program.constants)?;
            key.attachments = program.attachment_states(state.part.is_filter()).collect();
        }
        let Some(own) = &material.shading_override else {
            return encoder.bind(&pipeline, &[self.frame_group, material.group]);
        };
        key.fragment = own.shading.variant_of(&key.fragment)?;
        let groups: Vec<_> = [self.frame_group, material.group].into_iter().chain(own.group).collect();
        encoder.bind(&pipeline, &groups)?;
        encoder.set_push_constant_bytes(&own.push_constants)
    }
}

impl std::fmt::Debug for DrawList<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "DrawList({} calls in {})", self.commands.len(), self.region)
    }
}
