//! The example engine's translucent meshes: instanced, animated in the vertex shader, and drawn indirectly.
//! Its shaders are in `shaders/own_pipelines.glsl`.

use super::pipelines::PipelineDesc;
use super::{Host, Result};
use bytemuck::{Pod, Zeroable, cast_slice};
use pellucid::Method;
use pellucid::ash::vk;
use pellucid::embed::{PassDesc, Round, TransparencyPass};
use std::ops::Range;

/// `PELLUCID_SET` of the fragment shader. The engine keeps set 0 for itself.
const PELLUCID_SET: u32 = 1;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: [f32; 3],
    /// It moves along z by this times the sine of the time.
    pub sway: f32,
    pub color: [f32; 4],
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Instance {
    pub to_clip: [[f32; 4]; 4],
    pub color: [f32; 4],
}

/// In the order of the fragment shader's `BLEND`.
#[derive(Clone, Copy, PartialEq)]
pub enum Blending {
    Alpha,
    Premultiplied,
    Additive,
    Multiply,
    Glass,
}

pub struct Batch {
    pub blending: Blending,
    pub indices: Range<u32>,
    pub instances: Range<u32>,
}

#[derive(Default)]
pub struct Meshes {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub instances: Vec<Instance>,
    pub batches: Vec<Batch>,
}

/// Meshes on the device, with their pipelines.
pub struct TranslucentDraws {
    layout: vk::PipelineLayout,
    /// One for each batch.
    pipelines: Vec<vk::Pipeline>,
    vertices_and_instances: [vk::Buffer; 2],
    indices: vk::Buffer,
    arguments: vk::Buffer,
}

pub fn fragment_shader(desc: &PassDesc) -> &'static [u8] {
    match desc.method {
        Method::Weighted => include_bytes!("../shaders/spv/own_pipelines_weighted.spv"),
        _ if desc.samples == vk::SampleCountFlags::TYPE_1 => {
            include_bytes!("../shaders/spv/own_pipelines.spv")
        }
        _ if desc.post_depth_coverage => {
            include_bytes!("../shaders/spv/own_pipelines_post_depth_coverage.spv")
        }
        _ => include_bytes!("../shaders/spv/own_pipelines_sample_shading.spv"),
    }
}

impl TranslucentDraws {
    pub fn new(
        host: &Host,
        pass: &TransparencyPass,
        desc: &PassDesc,
        is_reversed: bool,
        meshes: &Meshes,
    ) -> Result<Self> {
        Self::with_shader(host, pass, fragment_shader(desc), desc.samples, is_reversed, meshes)
    }

    pub fn with_shader(
        host: &Host,
        pass: &TransparencyPass,
        fragment_shader: &[u8],
        samples: vk::SampleCountFlags,
        is_reversed: bool,
        meshes: &Meshes,
    ) -> Result<Self> {
        let state = pass.pipeline_state(fragment_shader)?;
        let layout =
            host.pipeline_layout(&[host.uniform_set(&[0; 16])?.1, pass.set_layout()], size_of::<f32>())?;
        let binding = |binding, stride: usize, input_rate| vk::VertexInputBindingDescription {
            binding,
            stride: stride as u32,
            input_rate,
        };
        let bindings = [
            binding(0, size_of::<Vertex>(), vk::VertexInputRate::VERTEX),
            binding(1, size_of::<Instance>(), vk::VertexInputRate::INSTANCE),
        ];
        let attributes: [_; 7] = std::array::from_fn(|location| {
            let location = location as u32;
            let (binding, place) = if location < 2 { (0, location) } else { (1, location - 2) };
            vk::VertexInputAttributeDescription {
                location,
                binding,
                format: vk::Format::R32G32B32A32_SFLOAT,
                offset: 16 * place,
            }
        });
        let make = |blending: Blending| {
            host.pipeline(PipelineDesc {
                vertex_shader: include_bytes!("../shaders/spv/own_pipelines_vertex.spv"),
                fragment_shader,
                constant: blending as u32,
                layout,
                vertices: vk::PipelineVertexInputStateCreateInfo::default()
                    .vertex_binding_descriptions(&bindings)
                    .vertex_attribute_descriptions(&attributes),
                topology: vk::PrimitiveTopology::TRIANGLE_LIST,
                samples,
                depth_compare: if is_reversed {
                    vk::CompareOp::GREATER_OR_EQUAL
                } else {
                    vk::CompareOp::LESS_OR_EQUAL
                },
                writes_depth: false,
                blend_attachments: &state.blend_attachments,
                formats: vk::PipelineRenderingCreateInfo::default()
                    .color_attachment_formats(&state.color_formats)
                    .depth_attachment_format(state.depth_format)
                    .stencil_attachment_format(state.stencil_format),
                render_pass: state.render_pass,
            })
        };
        let mut made = [None; 5];
        let mut pipeline_of = |batch: &Batch| -> Result<_> {
            let known = &mut made[batch.blending as usize];
            Ok(*known.insert(known.map_or_else(|| make(batch.blending), Ok)?))
        };
        let arguments_of = |Batch { indices, instances, .. }: &Batch| {
            [indices.len() as u32, instances.len() as u32, indices.start, 0, instances.start]
        };
        Ok(Self {
            layout,
            pipelines: meshes.batches.iter().map(&mut pipeline_of).collect::<Result<_>>()?,
            vertices_and_instances: [
                host.buffer(cast_slice(&meshes.vertices))?.0,
                host.buffer(cast_slice(&meshes.instances))?.0,
            ],
            indices: host.buffer(cast_slice(&meshes.indices))?.0,
            arguments: host.buffer(cast_slice(&Vec::from_iter(meshes.batches.iter().map(arguments_of))))?.0,
        })
    }

    /// Records them for one of Pellucid's rounds.
    pub fn record(&self, host: &Host, commands: vk::CommandBuffer, round: Round, time: f32) {
        let graphics = vk::PipelineBindPoint::GRAPHICS;
        let device = &host.device;
        // SAFETY: the round has begun its pass, for which the pipelines were made. The buffers hold all that is drawn.
        unsafe {
            device.cmd_bind_descriptor_sets(
                commands,
                graphics,
                self.layout,
                PELLUCID_SET,
                &[round.descriptor_set],
                &[],
            );
            device.cmd_push_constants(
                commands,
                self.layout,
                vk::ShaderStageFlags::ALL_GRAPHICS,
                0,
                &time.to_ne_bytes(),
            );
            device.cmd_bind_vertex_buffers(commands, 0, &self.vertices_and_instances, &[0; 2]);
            device.cmd_bind_index_buffer(commands, self.indices, 0, vk::IndexType::UINT32);
            for (offset, &pipeline) in
                (0..).step_by(size_of::<vk::DrawIndexedIndirectCommand>()).zip(&self.pipelines)
            {
                device.cmd_bind_pipeline(commands, graphics, pipeline);
                device.cmd_draw_indexed_indirect(commands, self.arguments, offset, 1, 0);
            }
        }
    }
}
