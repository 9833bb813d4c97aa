//! The example engine's way to make a pipeline.

use super::{Host, Result};
use pellucid::ash::{util::read_spv, vk};
use std::io::Cursor;

/// All that differs between the engine's pipelines.
#[derive(Default)]
pub struct PipelineDesc<'a> {
    pub vertex_shader: &'a [u8],
    pub fragment_shader: &'a [u8],
    /// Specialization constant 0 of the fragment shader.
    pub constant: u32,
    pub layout: vk::PipelineLayout,
    pub vertices: vk::PipelineVertexInputStateCreateInfo<'a>,
    pub topology: vk::PrimitiveTopology,
    pub samples: vk::SampleCountFlags,
    pub depth_compare: vk::CompareOp,
    pub writes_depth: bool,
    pub blend_attachments: &'a [vk::PipelineColorBlendAttachmentState],
    /// With a render pass, the formats are ignored.
    pub formats: vk::PipelineRenderingCreateInfo<'a>,
    pub render_pass: vk::RenderPass,
}

impl Host {
    /// With push constants of `bytes` for all stages.
    pub fn pipeline_layout(
        &self,
        sets: &[vk::DescriptorSetLayout],
        bytes: usize,
    ) -> Result<vk::PipelineLayout> {
        let ranges = [vk::PushConstantRange::default()
            .stage_flags(vk::ShaderStageFlags::ALL_GRAPHICS)
            .size(bytes as u32)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&ranges);
        // SAFETY: the set layouts are this device's.
        unsafe {
            let layout = self.device.create_pipeline_layout(&info, None)?;
            self.at_exit(move |device| device.destroy_pipeline_layout(layout, None));
            Ok(layout)
        }
    }

    fn shader_stage(
        &self,
        stage: vk::ShaderStageFlags,
        code: &[u8],
    ) -> Result<vk::PipelineShaderStageCreateInfo<'static>> {
        let code = read_spv(&mut Cursor::new(code))?;
        // SAFETY: glslc compiled the engine's shaders.
        unsafe {
            let module =
                self.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
            self.at_exit(move |device| device.destroy_shader_module(module, None));
            Ok(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"))
        }
    }

    pub fn pipeline(&self, mut desc: PipelineDesc) -> Result<vk::Pipeline> {
        let entries = [vk::SpecializationMapEntry { constant_id: 0, offset: 0, size: 4 }];
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::bytes_of(&desc.constant));
        let stages = [
            self.shader_stage(vk::ShaderStageFlags::VERTEX, desc.vertex_shader)?,
            self.shader_stage(vk::ShaderStageFlags::FRAGMENT, desc.fragment_shader)?
                .specialization_info(&constants),
        ];
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(desc.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let rasterization = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let multisample =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(desc.samples);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(true)
            .depth_write_enable(desc.writes_depth)
            .depth_compare_op(desc.depth_compare);
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(desc.blend_attachments);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .layout(desc.layout)
            .vertex_input_state(&desc.vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterization)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .render_pass(desc.render_pass);
        if desc.render_pass == vk::RenderPass::null() {
            info = info.push_next(&mut desc.formats);
        }
        // SAFETY: the shaders fit the layout and the vertex inputs.
        unsafe {
            let made = self.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
            let pipeline = made.map_err(|failure| failure.1)?[0];
            self.at_exit(move |device| device.destroy_pipeline(pipeline, None));
            Ok(pipeline)
        }
    }
}
