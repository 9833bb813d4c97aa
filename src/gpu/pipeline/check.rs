//! Refuses a pipeline that Vulkan forbids, or that needs what the device lacks.

use super::graphics::{PassFormats, PipelineKey};
use super::interface::{Scalar, ShaderStage};
use super::shader::Shader;
use crate::error::{Error, Result, ensure_usage};
use crate::gpu::device_info::Capability;
use crate::gpu::driver::LogicalDevice;
use crate::gpu::format::is_integer;
use crate::state::ColorMask;
use ash::vk;

/// The newest SPIR-V of Vulkan 1.2, and of Vulkan 1.3.
const SPIRV_1_5: u32 = 0x0001_0500;
const SPIRV_1_6: u32 = 0x0001_0600;

/// Whether a SPIR-V capability can be used on a device that we have opened.
fn is_enabled(device: &LogicalDevice, capability: spirv::Capability) -> bool {
    use spirv::Capability::*;
    match capability {
        Matrix | Shader | Sampled1D | SampledBuffer | ImageQuery | DerivativeControl | DeviceGroup => true,
        SampleRateShading | InterpolationFunction => device.info.has(Capability::SampleShading),
        SampledImageArrayDynamicIndexing => device.info.has(Capability::ImageArrayIndexing),
        SampleMaskPostDepthCoverage => device.info.has(Capability::PostDepthCoverage),
        // Subgroup operations are properties of a device, with nothing to enable.
        _ => (GroupNonUniform as u32..=GroupNonUniformQuad as u32).contains(&(capability as u32)),
    }
}

pub(super) fn check_shader(device: &LogicalDevice, shader: &Shader, stage: ShaderStage) -> Result<()> {
    shader.require_stage(stage)?;
    let name = shader.name();
    let interface = shader.interface();
    let unsupported = |problem: String| Err(Error::Unsupported(format!("{name} {problem}")));
    if interface.version > if device.info.has(Capability::Vulkan13) { SPIRV_1_6 } else { SPIRV_1_5 } {
        return unsupported("is newer SPIR-V than the device takes; compile it for Vulkan 1.2".into());
    }
    if interface.is_per_sample {
        device.info.require(Capability::SampleShading, || name.into())?;
    }
    // A host may have enabled more than we asked for.
    for &number in interface.capabilities.iter().filter(|_| !device.is_external()) {
        let capability = spirv::Capability::from_u32(number);
        if !capability.is_some_and(|capability| is_enabled(device, capability)) {
            let label = capability.map_or(number.to_string(), |capability| format!("{capability:?}"));
            return unsupported(format!(
                "needs the SPIR-V capability {label}, which is not enabled on this device"
            ));
        }
    }
    let size = interface.workgroup_size;
    let invocations = size.iter().fold(1_u32, |product, &side| product.saturating_mul(side));
    let limits = &device.limits;
    if invocations > limits.max_compute_work_group_invocations
        || size.iter().zip(limits.max_compute_work_group_size).any(|(&side, limit)| side > limit)
    {
        return unsupported(format!("has workgroups of {size:?}, which are too large for the device"));
    }
    Ok(())
}

pub(super) fn check_graphics(device: &LogicalDevice, key: &PipelineKey, formats: &PassFormats) -> Result<()> {
    check_shader(device, &key.vertex, ShaderStage::Vertex)?;
    check_shader(device, &key.fragment, ShaderStage::Fragment)?;
    check_vertex_layouts(device, key)?;
    check_varyings(&key.vertex, &key.fragment)?;
    check_attachments(device, key, formats)
}

fn check_varyings(vertex: &Shader, fragment: &Shader) -> Result<()> {
    for input in fragment.interface().inputs.iter().filter(|input| input.is_used) {
        let mut outputs =
            vertex.interface().outputs.iter().filter(|output| output.location == input.location);
        ensure_usage!(
            outputs.any(|output| output.scalar == input.scalar && output.components >= input.components),
            "{} reads {} components of type {:?} at location {}, which {} does not write",
            fragment.name(),
            input.components,
            input.scalar,
            input.location,
            vertex.name()
        );
    }
    Ok(())
}

fn check_attachments(device: &LogicalDevice, key: &PipelineKey, formats: &PassFormats) -> Result<()> {
    let name = key.fragment.name();
    let attachments = key.attachment_states(formats);
    ensure_usage!(
        attachments.len() == formats.colors.len(),
        "the pipeline of {name} has state for {} colour attachments, but its pass has {}",
        attachments.len(),
        formats.colors.len()
    );
    let is_dual_source =
        attachments.iter().any(|state| state.blend.is_some_and(|blend| blend.is_dual_source()));
    ensure_usage!(
        !is_dual_source
            || attachments.len() <= device.limits.max_fragment_dual_src_attachments.max(1) as usize,
        "the pipeline of {name} has too many colour attachments for dual-source blending"
    );
    let outputs = &key.fragment.interface().outputs;
    for (location, _) in (0..).zip(&attachments).filter(|(_, state)| state.color_mask != ColorMask::NONE) {
        let is_written =
            outputs.iter().any(|output| output.location == location && output.scalar == Scalar::Float);
        ensure_usage!(
            is_written,
            "{name} has no float output for colour attachment {location}; mask it with `ColorMask::NONE`"
        );
    }
    let has_second_source = outputs.iter().any(|output| output.is_second_source);
    ensure_usage!(
        !is_dual_source || has_second_source,
        "{name} has no output with index 1 for dual-source blending"
    );
    let needs = [
        (Capability::IndependentBlend, attachments.iter().any(|state| *state != attachments[0])),
        (Capability::DualSourceBlend, is_dual_source),
        (Capability::DepthClamp, key.depth_clamp),
    ];
    for (capability, _) in needs.into_iter().filter(|(_, is_needed)| *is_needed) {
        device.info.require(capability, || format!("the pipeline of {name}"))?;
    }
    for (state, &format) in attachments.iter().zip(&formats.colors) {
        let features = device.format_properties(format).optimal_tiling_features;
        if state.blend.is_some() && !features.contains(vk::FormatFeatureFlags::COLOR_ATTACHMENT_BLEND) {
            return Err(Error::Unsupported(format!("{} cannot blend into {format:?}", device.info.name)));
        }
    }
    Ok(())
}

fn check_vertex_layouts(device: &LogicalDevice, key: &PipelineKey) -> Result<()> {
    let name = key.vertex.name();
    let limits = &device.limits;
    let mut locations = Vec::new();
    for (slot, layout) in (0..).zip(&*key.vertex_layouts) {
        ensure_usage!(
            slot < limits.max_vertex_input_bindings
                && layout.stride <= limits.max_vertex_input_binding_stride,
            "vertex buffer {slot} of {name} is past the device's limits on slots or strides"
        );
        for attribute in &layout.attributes {
            let location = attribute.location;
            ensure_usage!(
                location < limits.max_vertex_input_attributes
                    && attribute.offset <= limits.max_vertex_input_attribute_offset,
                "attribute {location} of {name} is past the device's limits on locations or offsets"
            );
            ensure_usage!(!locations.contains(&location), "{name} is given attribute {location} twice");
            let features = device.format_properties(attribute.format).buffer_features;
            if !features.contains(vk::FormatFeatureFlags::VERTEX_BUFFER) {
                let problem = format!("{} cannot read vertices as {:?}", device.info.name, attribute.format);
                return Err(Error::Unsupported(problem));
            }
            locations.push(location);
        }
    }
    for input in &key.vertex.interface().inputs {
        let location = input.location;
        let mut attributes = key.vertex_layouts.iter().flat_map(|layout| &layout.attributes);
        let Some(format) =
            attributes.find(|attribute| attribute.location == location).map(|attribute| attribute.format)
        else {
            return Err(Error::InvalidUsage(format!(
                "{name} has attribute {location}, which no vertex layout gives"
            )));
        };
        let given = if is_integer(format) { Scalar::Uint } else { Scalar::Float };
        ensure_usage!(
            input.scalar == given,
            "{name} reads attribute {location} as {:?}, but it is {format:?}",
            input.scalar
        );
    }
    Ok(())
}
