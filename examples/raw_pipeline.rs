//! A stencil-masked, blended picture on the low-level API: `cargo run --example raw_pipeline`.
//!
//! A diamond is drawn into the stencil buffer alone. Half-transparent red is then blended over white
//! inside it, and blue outside, with one pipeline and two stencil references.
#![allow(unsafe_code)]

use pellucid::ash::vk::Format;
use pellucid::gpu::*;
use pellucid::state::{AttachmentState, BlendState, ColorMask, CompareOp, StencilFace};

const SIZE: u32 = 16;
const DIAMOND: [[f32; 2]; 4] = [[0.0, -0.8], [-0.8, 0.0], [0.0, 0.8], [0.8, 0.0]];
const SQUARE: [[f32; 2]; 4] = [[-1.0, -1.0], [-1.0, 1.0], [1.0, 1.0], [1.0, -1.0]];

fn draw(device: &Device) -> pellucid::Result<Readback> {
    // SAFETY: glslc compiled both from shaders/flat.glsl, which reads no buffer.
    let (vertex, fragment) = unsafe {
        (
            Shader::from_spirv("flat vertex", include_bytes!("shaders/spv/flat_vertex.spv"))?,
            Shader::from_spirv("flat fragment", include_bytes!("shaders/spv/flat_fragment.spv"))?,
        )
    };
    let flat = GraphicsPipeline::new(&vertex, &fragment)
        .with_vertex_layouts([VertexLayout::per_vertex(8).with_attribute(0, Format::R32G32_SFLOAT, 0)]);
    let no_color = AttachmentState::new(None).with_color_mask(ColorMask::NONE);
    let mask = flat.clone().with_attachments([no_color]).with_stencil(StencilFace::write(1));
    let over = AttachmentState::new(Some(BlendState::SRC_OVER));
    let tint = flat.with_attachments([over]).with_stencil(StencilFace::test(CompareOp::Equal, 0));

    let color = Image::new(device, "colour", ImageDesc::new([SIZE; 2], Format::R8G8B8A8_UNORM))?;
    let depth = Image::new(device, "stencil", ImageDesc::new([SIZE; 2], device.info().depth_format()))?;
    Queue::new(device)?.run(|recorder| {
        let diamond = recorder.upload_vertices("diamond", &DIAMOND)?;
        let square = recorder.upload_vertices("square", &SQUARE)?;
        let quad = recorder.upload_indices("quad", &[0, 1, 2, 0, 2, 3])?;
        let pass = Pass::new("masked tints")
            .color(&color, Load::Clear([1.0; 4]))
            .depth(&depth, DepthUse::Clear { depth: 1.0, stencil: 0 })
            .push_constants(&[0.0_f32; 4]);
        recorder.render(&pass, |encoder| {
            encoder.set_pipeline(&mask)?;
            encoder.set_vertex_buffer(0, &diamond)?;
            encoder.draw_indexed(&quad, 0..6, 0..1)?;
            encoder.set_pipeline(&tint)?;
            encoder.set_vertex_buffer(0, &square)?;
            // The colours are premultiplied.
            for (reference, color) in [(1, [0.6_f32, 0.0, 0.0, 0.6]), (0, [0.0, 0.0, 0.6, 0.6])] {
                encoder.set_stencil_reference(reference)?;
                encoder.set_push_constants(&color)?;
                encoder.draw_indexed(&quad, 0..6, 0..1)?;
            }
            Ok(())
        })?;
        recorder.download_image(&color)
    })
}

fn main() -> pellucid::Result<()> {
    let picture = draw(&Device::open(&DeviceOptions::new())?)?;
    for (at, pixel) in (0..).zip(picture.bytes()?.as_chunks::<4>().0) {
        let [x, y] = [at % SIZE, at / SIZE].map(|index| (2 * index + 1) as f32 / SIZE as f32 - 1.0);
        let is_inside = x.abs() + y.abs() < 0.8;
        // The tint leaves 40% of the white, which is 102 of 255.
        let expected = if is_inside { [255, 102, 102, 255] } else { [102, 102, 255, 255] };
        assert!(pixel.iter().zip(expected).all(|(found, expected)| found.abs_diff(expected) <= 1));
        print!(
            "{}{}",
            if pixel[0] > pixel[2] { "##" } else { ". " },
            if at % SIZE == SIZE - 1 { "\n" } else { "" }
        );
    }
    Ok(())
}

#[test]
fn its_pixels_are_right() {
    main().unwrap();
}
