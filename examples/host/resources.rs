//! The example engine's images, buffers and one kind of draw.

use super::pipelines::PipelineDesc;
use super::{Host, Result};
use pellucid::ash::vk;
use pellucid::embed::{HostImage, HostTarget};
use pellucid::glam::Vec4;

const COLOR: vk::Format = vk::Format::R32G32B32A32_SFLOAT;
const EVERYWHERE: vk::ShaderStageFlags = vk::ShaderStageFlags::ALL_GRAPHICS;

/// What the engine draws by itself: an opaque rectangle in clip space.
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub struct Rectangle {
    pub corners: [f32; 4],
    pub color: [f32; 4],
    pub depth: f32,
}

/// The engine's frame: its images, and its pipeline for them.
pub struct Attachments {
    pub target: HostTarget,
    resolved: HostImage,
    pipeline: (vk::Pipeline, vk::PipelineLayout),
    pixels: (vk::Buffer, *const [f32; 4]),
}

fn whole(format: vk::Format) -> vk::ImageSubresourceRange {
    let aspect_mask = match format {
        COLOR => vk::ImageAspectFlags::COLOR,
        vk::Format::D32_SFLOAT | vk::Format::D16_UNORM => vk::ImageAspectFlags::DEPTH,
        _ => vk::ImageAspectFlags::DEPTH | vk::ImageAspectFlags::STENCIL,
    };
    vk::ImageSubresourceRange { aspect_mask, level_count: 1, layer_count: 1, ..Default::default() }
}

impl Host {
    fn memory(
        &self,
        needs: vk::MemoryRequirements,
        flags: vk::MemoryPropertyFlags,
    ) -> Result<vk::DeviceMemory> {
        // SAFETY: the type is one that the resource allows.
        unsafe {
            let properties = self.instance.get_physical_device_memory_properties(self.physical_device);
            let suits = |&at: &u32| {
                needs.memory_type_bits >> at & 1 == 1
                    && properties.memory_types[at as usize].property_flags.contains(flags)
            };
            let kind = (0..properties.memory_type_count).find(suits).ok_or("no memory type suits")?;
            let memory = self.device.allocate_memory(
                &vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(kind),
                None,
            )?;
            self.at_exit(move |device| device.free_memory(memory, None));
            Ok(memory)
        }
    }

    /// A mapped buffer for any use, which starts as `bytes`.
    pub fn buffer(&self, bytes: &[u8]) -> Result<(vk::Buffer, *const u8)> {
        use vk::{BufferUsageFlags as Usage, MemoryPropertyFlags as Memory};
        let usage = Usage::VERTEX_BUFFER
            | Usage::INDEX_BUFFER
            | Usage::INDIRECT_BUFFER
            | Usage::UNIFORM_BUFFER
            | Usage::TRANSFER_DST;
        // SAFETY: the mapping is at least as long as `bytes`.
        unsafe {
            let buffer = self.device.create_buffer(
                &vk::BufferCreateInfo::default().size(bytes.len() as u64).usage(usage),
                None,
            )?;
            let memory = self.memory(
                self.device.get_buffer_memory_requirements(buffer),
                Memory::HOST_VISIBLE | Memory::HOST_COHERENT,
            )?;
            self.at_exit(move |device| device.destroy_buffer(buffer, None));
            self.device.bind_buffer_memory(buffer, memory, 0)?;
            let mapped = self.device.map_memory(memory, 0, vk::WHOLE_SIZE, Default::default())?.cast::<u8>();
            mapped.copy_from(bytes.as_ptr(), bytes.len());
            Ok((buffer, mapped))
        }
    }

    /// A descriptor set with `bytes` as its one uniform buffer.
    pub fn uniform_set(&self, bytes: &[u8]) -> Result<(vk::DescriptorSet, vk::DescriptorSetLayout)> {
        let (ty, buffers) = (
            vk::DescriptorType::UNIFORM_BUFFER,
            [vk::DescriptorBufferInfo::default().buffer(self.buffer(bytes)?.0).range(vk::WHOLE_SIZE)],
        );
        let bindings = [vk::DescriptorSetLayoutBinding::default()
            .descriptor_type(ty)
            .descriptor_count(1)
            .stage_flags(EVERYWHERE)];
        let sizes = [vk::DescriptorPoolSize { ty, descriptor_count: 1 }];
        // SAFETY: the pool has room for the one set.
        unsafe {
            let layout = self.device.create_descriptor_set_layout(
                &vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings),
                None,
            )?;
            let pool = self.device.create_descriptor_pool(
                &vk::DescriptorPoolCreateInfo::default().max_sets(1).pool_sizes(&sizes),
                None,
            )?;
            self.at_exit(move |device| device.destroy_descriptor_set_layout(layout, None));
            self.at_exit(move |device| device.destroy_descriptor_pool(pool, None));
            let set = self.device.allocate_descriptor_sets(
                &vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&[layout]),
            )?[0];
            self.device.update_descriptor_sets(
                &[vk::WriteDescriptorSet::default().dst_set(set).descriptor_type(ty).buffer_info(&buffers)],
                &[],
            );
            Ok((set, layout))
        }
    }

    fn image(
        &self,
        extent: vk::Extent2D,
        format: vk::Format,
        samples: vk::SampleCountFlags,
    ) -> Result<HostImage> {
        use vk::ImageUsageFlags as Usage;
        let usage = if format == COLOR {
            Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC | Usage::TRANSFER_DST
        } else {
            // `binned` reads it.
            Usage::DEPTH_STENCIL_ATTACHMENT | Usage::SAMPLED
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent.into());
        // SAFETY: the view is of the whole image, once that has its memory.
        unsafe {
            let image = self
                .device
                .create_image(&info.mip_levels(1).array_layers(1).samples(samples).usage(usage), None)?;
            let memory = self.memory(
                self.device.get_image_memory_requirements(image),
                vk::MemoryPropertyFlags::DEVICE_LOCAL,
            )?;
            self.at_exit(move |device| device.destroy_image(image, None));
            self.device.bind_image_memory(image, memory, 0)?;
            let info = vk::ImageViewCreateInfo::default()
                .image(image)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format);
            let view = self.device.create_image_view(&info.subresource_range(whole(format)), None)?;
            self.at_exit(move |device| device.destroy_image_view(view, None));
            Ok(HostImage::new(image, view, format))
        }
    }

    fn opaque_pipeline(&self, target: &HostTarget) -> Result<(vk::Pipeline, vk::PipelineLayout)> {
        let layout = self.pipeline_layout(&[], size_of::<Rectangle>())?;
        let has_stencil = whole(target.depth.format).aspect_mask.contains(vk::ImageAspectFlags::STENCIL);
        let pipeline = self.pipeline(PipelineDesc {
            vertex_shader: include_bytes!("../shaders/spv/host_vertex.spv"),
            fragment_shader: include_bytes!("../shaders/spv/host_fragment.spv"),
            layout,
            topology: vk::PrimitiveTopology::TRIANGLE_STRIP,
            samples: target.samples,
            depth_compare: vk::CompareOp::ALWAYS,
            writes_depth: true,
            blend_attachments: &[vk::PipelineColorBlendAttachmentState::default()
                .color_write_mask(vk::ColorComponentFlags::RGBA)],
            formats: vk::PipelineRenderingCreateInfo::default()
                .color_attachment_formats(&[COLOR])
                .depth_attachment_format(target.depth.format)
                .stencil_attachment_format(if has_stencil {
                    target.depth.format
                } else {
                    vk::Format::UNDEFINED
                }),
            ..PipelineDesc::default()
        })?;
        Ok((pipeline, layout))
    }

    pub fn attachments(
        &self,
        [width, height]: [u32; 2],
        depth: vk::Format,
        samples: u32,
    ) -> Result<Attachments> {
        let (extent, samples) = (vk::Extent2D { width, height }, vk::SampleCountFlags::from_raw(samples));
        let target =
            HostTarget::new(self.image(extent, COLOR, samples)?, self.image(extent, depth, samples)?, extent)
                .with_sampled_depth(true)
                .with_samples(samples);
        let (buffer, mapped) = self.buffer(&vec![0; 16 * width as usize * height as usize])?;
        let resolved = self.image(extent, COLOR, vk::SampleCountFlags::TYPE_1)?;
        Ok(Attachments {
            target,
            resolved,
            pipeline: self.opaque_pipeline(&target)?,
            pixels: (buffer, mapped.cast()),
        })
    }

    /// A barrier against everything, which also moves each image from one layout to another.
    fn barrier(&self, commands: vk::CommandBuffer, moves: &[(HostImage, vk::ImageLayout, vk::ImageLayout)]) {
        let (all, access) = (
            vk::PipelineStageFlags::ALL_COMMANDS,
            vk::AccessFlags::MEMORY_READ | vk::AccessFlags::MEMORY_WRITE,
        );
        let moved = |&(image, from, to): &(HostImage, _, _)| {
            let barrier =
                vk::ImageMemoryBarrier::default().image(image.image).subresource_range(whole(image.format));
            barrier.old_layout(from).new_layout(to).src_access_mask(access).dst_access_mask(access)
        };
        let memory = [vk::MemoryBarrier::default()
            .src_access_mask(access)
            .dst_access_mask(access | vk::AccessFlags::HOST_READ)];
        let images: Vec<_> = moves.iter().map(moved).collect();
        // SAFETY: recording is outside a render pass.
        unsafe {
            self.device.cmd_pipeline_barrier(
                commands,
                all,
                all | vk::PipelineStageFlags::HOST,
                Default::default(),
                &memory,
                &[],
                &images,
            )
        };
    }

    /// Draws `rectangles`. A frame's first pass gives the depth to clear to, and clears to opaque black.
    pub fn draw(
        &self,
        commands: vk::CommandBuffer,
        frame: &Attachments,
        clear: Option<f32>,
        rectangles: &[Rectangle],
    ) {
        use vk::ImageLayout as Layout;
        let HostTarget { color, depth, extent, .. } = frame.target;
        let layouts = [Layout::COLOR_ATTACHMENT_OPTIMAL, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL];
        if clear.is_some() {
            self.barrier(
                commands,
                &[(color, Layout::UNDEFINED, layouts[0]), (depth, Layout::UNDEFINED, layouts[1])],
            );
        }
        let attachment = |image: HostImage, layout, value| {
            let load = if clear.is_some() { vk::AttachmentLoadOp::CLEAR } else { vk::AttachmentLoadOp::LOAD };
            vk::RenderingAttachmentInfo::default()
                .image_view(image.view)
                .image_layout(layout)
                .load_op(load)
                .clear_value(value)
        };
        let colors = [attachment(
            color,
            layouts[0],
            vk::ClearValue { color: vk::ClearColorValue { float32: [0.0, 0.0, 0.0, 1.0] } },
        )];
        let depths = attachment(
            depth,
            layouts[1],
            vk::ClearValue {
                depth_stencil: vk::ClearDepthStencilValue { depth: clear.unwrap_or(1.0), stencil: 0 },
            },
        );
        let mut info = vk::RenderingInfo::default()
            .render_area(extent.into())
            .layer_count(1)
            .color_attachments(&colors)
            .depth_attachment(&depths);
        if whole(depth.format).aspect_mask.contains(vk::ImageAspectFlags::STENCIL) {
            info = info.stencil_attachment(&depths);
        }
        let viewport = vk::Viewport {
            width: extent.width as f32,
            height: extent.height as f32,
            max_depth: 1.0,
            ..Default::default()
        };
        // SAFETY: the pipeline was made for these attachments, and all its state is set here.
        unsafe {
            self.device.cmd_begin_rendering(commands, &info);
            self.device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, frame.pipeline.0);
            self.device.cmd_set_viewport(commands, 0, &[viewport]);
            self.device.cmd_set_scissor(commands, 0, &[extent.into()]);
            for rectangle in rectangles {
                self.device.cmd_push_constants(
                    commands,
                    frame.pipeline.1,
                    EVERYWHERE,
                    0,
                    bytemuck::bytes_of(rectangle),
                );
                self.device.cmd_draw(commands, 4, 1, 0, 0);
            }
            self.device.cmd_end_rendering(commands);
        }
    }

    /// Ends the frame with a copy of its picture, for [`Attachments::pixel`].
    pub fn read_back(&self, commands: vk::CommandBuffer, frame: &Attachments) {
        use vk::ImageLayout as Layout;
        let (from, to, extent) =
            (Layout::TRANSFER_SRC_OPTIMAL, Layout::TRANSFER_DST_OPTIMAL, frame.target.extent.into());
        let layer =
            vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let mut source = frame.target.color;
        self.barrier(
            commands,
            &[(source, Layout::COLOR_ATTACHMENT_OPTIMAL, from), (frame.resolved, Layout::UNDEFINED, to)],
        );
        // SAFETY: the images are in the layouts just given, and the buffer holds one whole.
        unsafe {
            if frame.target.samples != vk::SampleCountFlags::TYPE_1 {
                let region =
                    vk::ImageResolve::default().src_subresource(layer).dst_subresource(layer).extent(extent);
                self.device.cmd_resolve_image(
                    commands,
                    source.image,
                    from,
                    frame.resolved.image,
                    to,
                    &[region],
                );
                source = frame.resolved;
                self.barrier(commands, &[(source, to, from)]);
            }
            let region = vk::BufferImageCopy::default().image_subresource(layer).image_extent(extent);
            self.device.cmd_copy_image_to_buffer(commands, source.image, from, frame.pixels.0, &[region]);
        }
        self.barrier(commands, &[]);
    }
}

impl Attachments {
    /// A pixel of the last frame that was read back and has finished.
    pub fn pixel(&self, x: u32, y: u32) -> Vec4 {
        let vk::Extent2D { width, height } = self.target.extent;
        assert!(x < width && y < height);
        // SAFETY: the mapping holds the whole picture, and lasts as long as the host.
        unsafe { self.pixels.1.add((y * width + x) as usize).read_unaligned() }.into()
    }
}
