//! Records the passes that compose a window from its layers.

use super::slide::Content;
use super::{Layer, Vertex};
use crate::error::{Error, Result};
use crate::gpu::{
    Binding, DynamicState, FixedState, Geometry, Image, Load, Pass, Pipeline, Recorder, Rect, shader,
};
use crate::render::offscreen::Offscreen;
use crate::scene::{ColorSpace, Filter, Sampler, Wrap};
use crate::state::{BlendState, DrawState, TargetFormat};
use ash::vk;
use glam::Vec4;
use std::sync::Arc;

pub(super) struct Painter {
    thresholds: Arc<Image>,
}

/// The least linear value that a PNG file holds as a byte above `byte`. Positive floats sort as their bits do.
fn threshold(byte: u8) -> f32 {
    let (mut low, mut high) = (0, 1.0_f32.to_bits());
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

fn overlap(first: Rect, second: Rect) -> Option<Rect> {
    let end = |rect: Rect, axis: usize| rect.origin[axis].saturating_add(rect.size[axis]);
    let origin = [0, 1].map(|axis| first.origin[axis].max(second.origin[axis]));
    let size = [0, 1].map(|axis| end(first, axis).min(end(second, axis)).saturating_sub(origin[axis]));
    Some(Rect { origin, size }).filter(|rect| rect.area() > 0)
}

impl Painter {
    pub fn new(gpu: &mut Offscreen) -> Result<Self> {
        let values: Vec<f32> = (0..255).map(threshold).collect();
        let texels = [bytemuck::cast_slice(&values)];
        let upload = |recorder: &mut Recorder| {
            recorder.upload_texture("sRGB steps", [255, 1], vk::Format::R32_SFLOAT, &texels)
        };
        Ok(Self { thresholds: gpu.run(upload)? })
    }

    pub fn paint(&self, recorder: &mut Recorder, window: &Arc<Image>, layers: &[Layer]) -> Result<()> {
        recorder.render(
            &Pass::new("clear window").color(window, Load::Clear([0.0, 0.0, 0.0, 1.0])),
            |_| Ok(()),
        )?;
        for layer in layers {
            let Some(content) = layer.slide.on(recorder.device())? else { continue };
            let Some(area) = overlap(layer.clip, Rect::of_size(window.desc.size)) else { continue };
            if let Some(mesh) = layer.triangles {
                triangles(recorder, (window, area), content, mesh, layer.origin)?;
            } else if let Some(area) =
                overlap(area, Rect { origin: layer.origin, size: content.image.desc.size })
            {
                self.picture(recorder, (window, area), content, layer)?;
            }
        }
        Ok(())
    }

    fn picture(
        &self,
        recorder: &mut Recorder,
        (window, area): (&Arc<Image>, Rect),
        Content { image, format, .. }: &Content,
        Layer { origin, backdrop, .. }: &Layer,
    ) -> Result<()> {
        let switches = [window.desc.encodes_srgb(), format.is_float(), *format == TargetFormat::Rgba16F];
        let pipeline = Pipeline::fullscreen(
            shader!("window_picture"),
            &switches.map(u32::from),
            FixedState::blending(None),
        );
        let [first, second] =
            backdrop.colors.map(|[red, green, blue]| u32::from_le_bytes([red, green, blue, 255]));
        let placement = [origin[0], origin[1], first, second, backdrop.square.max(1).into()];
        let bindings = [image, &self.thresholds].map(Binding::fetched);
        let pass =
            Pass::new("show picture").color(window, Load::Keep).within(area).bind(&bindings).push(&placement);
        recorder.render(&pass, |encoder| encoder.draw_fullscreen(&pipeline))
    }
}

fn triangles(
    recorder: &mut Recorder,
    (window, area): (&Arc<Image>, Rect),
    texture: &Content,
    (vertices, indices): (&[Vertex], &[u32]),
    origin: [u32; 2],
) -> Result<()> {
    let Some(&last) = indices.iter().max() else { return Ok(()) };
    if last as usize >= vertices.len() {
        return Err(Error::Settings(format!("a layer names vertex {last}, but has only {}", vertices.len())));
    }
    if size_of_val(vertices) as u64 > recorder.device().info.limits.storage_buffer_bytes {
        return Err(Error::Unsupported(format!("{} vertices are too many for one layer", vertices.len())));
    }
    // Not every device can filter 32-bit floats.
    let filter = if texture.format.is_float() { Filter::Nearest } else { Filter::Linear };
    let sampler =
        Sampler::NEAREST.with_mag_filter(filter).with_min_filter(filter).with_wrap([Wrap::ClampToEdge; 2]);
    let vertices = recorder.write(&[bytemuck::cast_slice(vertices)])?;
    let chosen = (recorder.write(&[bytemuck::cast_slice(indices)])?, 0..indices.len() as u32);
    let (switches, over) =
        ([window.desc.encodes_srgb().into()], FixedState::blending(Some(BlendState::SRC_OVER)));
    let pipeline = Pipeline {
        vertex: shader!("window_vertices"),
        ..Pipeline::fullscreen(shader!("window_triangles"), &switches, over)
    };
    let placement = [origin, window.desc.size].map(|pair| pair.map(|pixels| pixels as f32));
    let bindings = [Binding::Sampled(&texture.image, sampler), Binding::Table(vertices)];
    let pass =
        Pass::new("show triangles").color(window, Load::Keep).within(area).bind(&bindings).push(&placement);
    recorder.render(&pass, |encoder| {
        encoder.bind(&pipeline, &[], &DynamicState::new(&DrawState::default()))?;
        encoder.draw(&Geometry::without_buffers(), Some(chosen), 0..1);
        Ok(())
    })
}
