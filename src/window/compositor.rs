//! Records the passes that compose a window from its layers.

use super::layer::{Layer, Vertex};
use super::slide::Content;
use crate::error::{Error, Result};
use crate::gpu::present::encodes_srgb;
use crate::gpu::{Binding, Constants, Device, GraphicsPipeline, Image, Load, Pass, Queue, Recorder, Rect};
use crate::scene::{ColorSpace, Filter, Sampler, Wrap};
use crate::shaders::{draw_fullscreen, entry, fullscreen_pipeline, window, window_picture, window_triangles};
use crate::state::{AttachmentState, BlendState, TargetFormat};
use ash::vk;
use glam::{UVec2, Vec4};

pub(super) struct Compositor {
    thresholds: Image,
}

/// The least linear value that a PNG file holds as a byte above `byte`. Positive floats sort as their bits do.
fn threshold(byte: u8) -> f32 {
    let mut low = 0;
    let mut high = 1.0_f32.to_bits();
    while low < high {
        let middle = u32::midpoint(low, high);
        if ColorSpace::Srgb.encode_texel(Vec4::splat(f32::from_bits(middle)))[0] > byte {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    f32::from_bits(low)
}

fn window_constants(target: &Image) -> Constants {
    Constants::new().with(window::WINDOW_ENCODES, encodes_srgb(target.desc().format))
}

impl Compositor {
    pub fn new(device: &Device) -> Result<Self> {
        let values: Vec<f32> = (0..255).map(threshold).collect();
        let texels = [bytemuck::cast_slice(&values)];
        let thresholds = Queue::new(device)?.run(|recorder| {
            recorder.upload_texture("sRGB steps", [255, 1], vk::Format::R32_SFLOAT, &texels)
        })?;
        Ok(Self { thresholds })
    }

    pub fn record(&self, recorder: &mut Recorder, target: &Image, layers: &[Layer]) -> Result<()> {
        recorder.render(
            &Pass::new("clear window").color(target, Load::Clear([0.0, 0.0, 0.0, 1.0])),
            |_| Ok(()),
        )?;
        for layer in layers {
            let Some(content) = layer.slide.on(recorder.device())? else { continue };
            let Some(region) = layer.clip.intersection(Rect::of_size(target.desc().size)) else { continue };
            if let Some(mesh) = layer.triangles {
                draw_triangles(recorder, target, region, content, mesh, layer.origin)?;
            } else if let Some(region) =
                region.intersection(Rect::new(layer.origin, content.image.desc().size))
            {
                self.draw_picture(recorder, target, region, content, layer)?;
            }
        }
        Ok(())
    }

    fn draw_picture(
        &self,
        recorder: &mut Recorder,
        target: &Image,
        region: Rect,
        Content { image, format, .. }: &Content,
        Layer { origin, backdrop, .. }: &Layer,
    ) -> Result<()> {
        let constants = window_constants(target)
            .with(window_picture::IS_FLOAT, format.is_float())
            .with(window_picture::IS_HALF, *format == TargetFormat::Rgba16F);
        let placement = window_picture::Placement {
            origin: origin.map(u32::cast_signed),
            backdrop: backdrop.colors.map(|[red, green, blue]| u32::from_le_bytes([red, green, blue, 255])),
            square: backdrop.square.max(1).into(),
        };
        let pass = Pass::new("show picture")
            .color(target, Load::Keep)
            .scissor(region)
            .bind(window_picture::PICTURE, Binding::fetched(image))
            .bind(window_picture::THRESHOLDS, Binding::fetched(&self.thresholds))
            .push_constants(&placement);
        draw_fullscreen(
            recorder,
            pass,
            &[fullscreen_pipeline(&entry::WINDOW_PICTURE).with_constants(constants)],
        )
    }
}

fn draw_triangles(
    recorder: &mut Recorder,
    target: &Image,
    region: Rect,
    texture: &Content,
    (vertices, indices): (&[Vertex], &[u32]),
    origin: [u32; 2],
) -> Result<()> {
    let Some(&last) = indices.iter().max() else { return Ok(()) };
    if last as usize >= vertices.len() {
        return Err(Error::Settings(format!("a layer names vertex {last}, but has only {}", vertices.len())));
    }
    if size_of_val(vertices) as u64 > recorder.device().info().limits.storage_buffer_bytes {
        return Err(Error::Unsupported(format!("{} vertices are too many for one layer", vertices.len())));
    }
    // Not every device can filter 32-bit floats.
    let filter = if texture.format.is_float() { Filter::Nearest } else { Filter::Linear };
    let sampler =
        Sampler::NEAREST.with_mag_filter(filter).with_min_filter(filter).with_wrap([Wrap::ClampToEdge; 2]);
    let pipeline = GraphicsPipeline::new(&entry::WINDOW_VERTICES, &entry::WINDOW_TRIANGLES)
        .with_constants(window_constants(target))
        .with_attachments([AttachmentState::new(Some(BlendState::SRC_OVER))]);
    let placement = window_triangles::Placement {
        origin: UVec2::from(origin).as_vec2(),
        window_size: UVec2::from(target.desc().size).as_vec2(),
    };
    let pass = Pass::new("show triangles")
        .color(target, Load::Keep)
        .scissor(region)
        .bind(window_triangles::IMAGE, Binding::Sampled(&texture.image, sampler))
        .bind(window_triangles::VERTICES, Binding::StorageBytes(bytemuck::cast_slice(vertices)))
        .push_constants(&placement)
        .bind_for_fragments_only();
    let index_range = recorder.write(indices)?;
    recorder.render(&pass, |encoder| {
        encoder.set_pipeline(&pipeline)?;
        // The vertex shader fetches its own vertices, and the indices were checked above.
        encoder.draw_unchecked(Some((index_range, vk::IndexType::UINT32)), 0..indices.len() as u32, 0, 0..1);
        Ok(())
    })
}
