//! Checks a pipeline's description against the device, and builds it.

use super::constants::Constants;
use super::convert;
use super::graphics::{PassFormats, PipelineKey};
use crate::error::Result;
use crate::gpu::driver::{LogicalDevice, Owned};
use crate::state::{CompareOp, StencilState};
use ash::prelude::VkResult;
use ash::vk;
use std::sync::Arc;

fn stage<'a>(
    stage: vk::ShaderStageFlags,
    module: vk::ShaderModule,
    specialization: &'a vk::SpecializationInfo<'a>,
) -> vk::PipelineShaderStageCreateInfo<'a> {
    vk::PipelineShaderStageCreateInfo::default()
        .stage(stage)
        .module(module)
        .name(c"main")
        .specialization_info(specialization)
}

/// Where each constant's value lies in the bytes of its entries.
fn map_entries(constants: &Constants) -> Vec<vk::SpecializationMapEntry> {
    let entry = |(at, &[constant_id, _]): (u32, &[u32; 2])| vk::SpecializationMapEntry {
        constant_id,
        offset: 8 * at + 4,
        size: 4,
    };
    (0_u32..).zip(&constants.entries).map(entry).collect()
}

fn specialization<'a>(
    constants: &'a Constants,
    entries: &'a [vk::SpecializationMapEntry],
) -> vk::SpecializationInfo<'a> {
    vk::SpecializationInfo::default().map_entries(entries).data(bytemuck::cast_slice(&constants.entries))
}

/// All three handles belong to `device`.
pub(super) fn compute(
    device: &Arc<LogicalDevice>,
    name: &str,
    constants: &Constants,
    module: vk::ShaderModule,
    layout: vk::PipelineLayout,
    driver_cache: vk::PipelineCache,
) -> Result<Owned<vk::Pipeline>> {
    let entries = map_entries(constants);
    let specialization = specialization(constants, &entries);
    let stage = stage(vk::ShaderStageFlags::COMPUTE, module, &specialization);
    let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout);
    // SAFETY: the handles are this device's, and all that `info` points to outlives the call.
    let create = || unsafe { device.raw().create_compute_pipelines(driver_cache, &[info], None) };
    Owned::new(device, name, || only(create()))
}

/// `key` has passed its check, and all the handles belong to `device`.
pub(super) fn graphics(
    device: &Arc<LogicalDevice>,
    key: &PipelineKey,
    formats: &PassFormats,
    [vertex, fragment]: [vk::ShaderModule; 2],
    layout: vk::PipelineLayout,
    driver_cache: vk::PipelineCache,
) -> Result<Owned<vk::Pipeline>> {
    use vk::DynamicState as Dynamic;
    let entries = map_entries(&key.constants);
    let specialization = specialization(&key.constants, &entries);
    let stages = [
        stage(vk::ShaderStageFlags::VERTEX, vertex, &specialization),
        stage(vk::ShaderStageFlags::FRAGMENT, fragment, &specialization),
    ];
    let (bindings, attributes) = vertex_descriptions(key);
    let vertices = vk::PipelineVertexInputStateCreateInfo::default()
        .vertex_binding_descriptions(&bindings)
        .vertex_attribute_descriptions(&attributes);
    let assembly =
        vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
    let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
    let rasterization = vk::PipelineRasterizationStateCreateInfo::default()
        .cull_mode(convert::cull_mode(key.cull))
        .front_face(if key.clockwise_front != formats.mirrored {
            vk::FrontFace::CLOCKWISE
        } else {
            vk::FrontFace::COUNTER_CLOCKWISE
        })
        .depth_bias_enable(key.depth_offset)
        .depth_clamp_enable(key.depth_clamp)
        .line_width(1.0);
    let multisample = vk::PipelineMultisampleStateCreateInfo::default()
        .rasterization_samples(vk::SampleCountFlags::from_raw(formats.samples))
        .sample_shading_enable(key.fragment.interface().is_per_sample)
        .min_sample_shading(1.0);
    let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
        .depth_test_enable(key.depth_write || key.depth_compare != CompareOp::Always)
        .depth_write_enable(key.depth_write)
        .depth_compare_op(
            if formats.reversed_depth { convert::swapped(key.depth_compare) } else { key.depth_compare }
                .into(),
        )
        .stencil_test_enable(key.stencil != StencilState::default())
        .front(convert::stencil_ops(key.stencil.front))
        .back(convert::stencil_ops(key.stencil.back));
    let attachments: Vec<_> =
        key.attachment_states(formats).into_iter().map(convert::blend_attachment).collect();
    let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&attachments);
    let always = [Dynamic::VIEWPORT, Dynamic::SCISSOR, Dynamic::BLEND_CONSTANTS, Dynamic::DEPTH_BIAS];
    let stencil = [Dynamic::STENCIL_REFERENCE, Dynamic::STENCIL_COMPARE_MASK, Dynamic::STENCIL_WRITE_MASK];
    let states = [&always[..], if key.baked_stencil { &[] } else { &stencil }].concat();
    let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
    let mut rendering = vk::PipelineRenderingCreateInfo::default()
        .color_attachment_formats(&formats.colors)
        .depth_attachment_format(formats.depth)
        .stencil_attachment_format(formats.stencil);
    let info = vk::GraphicsPipelineCreateInfo::default()
        .stages(&stages)
        .vertex_input_state(&vertices)
        .input_assembly_state(&assembly)
        .viewport_state(&viewport)
        .rasterization_state(&rasterization)
        .multisample_state(&multisample)
        .depth_stencil_state(&depth_stencil)
        .color_blend_state(&blend)
        .dynamic_state(&dynamic)
        .layout(layout)
        .push_next(&mut rendering);
    // SAFETY: all that `info` points to outlives the call, and `check` has refused any state that
    // the device lacks.
    let create = || unsafe { device.raw().create_graphics_pipelines(driver_cache, &[info], None) };
    Owned::new(device, key.fragment.name(), || only(create()))
}

fn only(created: Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>) -> VkResult<vk::Pipeline> {
    created.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
}

fn vertex_descriptions(
    key: &PipelineKey,
) -> (Vec<vk::VertexInputBindingDescription>, Vec<vk::VertexInputAttributeDescription>) {
    let inputs = &key.vertex.interface().inputs;
    let mut bindings = Vec::new();
    let mut attributes = Vec::new();
    for (binding, layout) in (0..).zip(&*key.vertex_layouts) {
        bindings.push(vk::VertexInputBindingDescription {
            binding,
            stride: layout.stride,
            input_rate: layout.rate,
        });
        let declared = layout
            .attributes
            .iter()
            .filter(|attribute| inputs.iter().any(|input| input.location == attribute.location));
        attributes.extend(declared.map(|attribute| vk::VertexInputAttributeDescription {
            location: attribute.location,
            binding,
            format: attribute.format,
            offset: attribute.offset,
        }));
    }
    (bindings, attributes)
}
