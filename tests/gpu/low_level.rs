//! The low-level API, under validation: what it draws, and that misuse never reaches the driver.
#![allow(unsafe_code)]

use pellucid::ash::vk::Format;
use pellucid::gpu::*;
use pellucid::state::{
    AttachmentState, BlendFactor, BlendState, ColorMask, CompareOp, DepthState, StencilFace,
};
use pellucid::{Error, Result};

macro_rules! shader {
    ($name:literal) => {
        // SAFETY: glslc compiled it, and it stays within its buffers.
        unsafe {
            Shader::from_spirv($name, include_bytes!(concat!("../../examples/shaders/spv/", $name, ".spv")))
        }
        .unwrap()
    };
}

const CORNERS: [[f32; 2]; 3] = [[-1.0, -1.0], [3.0, -1.0], [-1.0, 3.0]];
const WHITE: [f32; 4] = [1.0; 4];

/// A 2x2 target, and a triangle that covers it.
struct Fixture {
    device: Device,
    color: Image,
    depth: Image,
    triangle: Buffer,
    pipeline: GraphicsPipeline,
}

fn flat(fragment: &Shader) -> GraphicsPipeline {
    GraphicsPipeline::new(&shader!("flat_vertex"), fragment)
        .with_vertex_layouts([VertexLayout::per_vertex(8).with_attribute(0, Format::R32G32_SFLOAT, 0)])
}

/// Fails on any validation message, and on any object that is left afterwards.
fn with_fixture(test: impl FnOnce(&Fixture) -> Result<()>) {
    let log = ValidationLog::new();
    let probe = Probe::new();
    let device =
        Device::open(&DeviceOptions::new().with_validation(log.clone()).with_probe(probe.clone())).unwrap();
    let fixture = Fixture {
        color: Image::new(&device, "colour", ImageDesc::new([2, 2], Format::R8G8B8A8_UNORM)).unwrap(),
        depth: Image::new(&device, "depth", ImageDesc::new([2, 2], device.info().depth_format())).unwrap(),
        triangle: Queue::new(&device)
            .unwrap()
            .run(|recorder| recorder.upload_vertices("triangle", &CORNERS))
            .unwrap(),
        pipeline: flat(&shader!("flat_fragment")),
        device,
    };
    test(&fixture).unwrap();
    drop(fixture);
    assert_eq!(log.messages(), [""; 0]);
    assert_eq!(probe.live_objects(), 0);
}

impl Fixture {
    fn run<T>(&self, record: impl FnOnce(&mut Recorder) -> Result<T>) -> Result<T> {
        Queue::new(&self.device)?.run(record)
    }

    fn pass(&self) -> Pass<'_> {
        Pass::new("test").color(&self.color, Load::ZERO).push_constants(&WHITE)
    }

    fn fill(&self, encoder: &mut RenderEncoder, pipeline: &GraphicsPipeline) -> Result<()> {
        encoder.set_pipeline(pipeline)?;
        encoder.set_vertex_buffer(0, &self.triangle)?;
        encoder.draw(0..3, 0..1)
    }

    /// The refused call's commands are submitted all the same, so that validation sees what it left.
    #[track_caller]
    fn assert_refused(&self, cause: &str, record: impl FnOnce(&mut Recorder) -> Result<()>) {
        let error = self.run(|recorder| Ok(record(recorder))).unwrap().expect_err(cause);
        assert!(matches!(error, Error::InvalidUsage(_)) && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn each_attachment_has_its_own_blend_state_and_mask() {
    with_fixture(|it| {
        let second = Image::new(&it.device, "second", it.color.desc())?;
        let states = [
            AttachmentState::new(Some(BlendState::PLUS)),
            AttachmentState::new(None).with_color_mask(ColorMask::RGB),
        ];
        let pipeline = flat(&shader!("flat_fragment_twice")).with_attachments(states);
        let copies = it.run(|recorder| {
            let pass = Pass::new("two")
                .color(&it.color, Load::Clear([0.4; 4]))
                .color(&second, Load::Clear([0.4; 4]));
            recorder.render(&pass.push_constants(&[0.2_f32; 4]), |encoder| it.fill(encoder, &pipeline))?;
            Ok([recorder.download_image(&it.color)?, recorder.download_image(&second)?])
        })?;
        assert_eq!(copies[0].bytes()?[..4], [153; 4]);
        assert_eq!(copies[1].bytes()?[..4], [51, 51, 51, 102]);
        Ok(())
    });
}

#[test]
fn stencil_references_and_masks_change_without_a_new_pipeline() {
    with_fixture(|it| {
        let write = it.pipeline.clone().with_stencil(StencilFace::write(0));
        let mut renderer = pellucid::Renderer::with_device(&it.device);
        let mut pipelines =
            || renderer.draw(&pellucid::scene::Scene::new(), &super::tiny()).unwrap().pipelines;
        let before = pipelines();
        let copy = it.run(|recorder| {
            recorder.render(
                &it.pass().depth(&it.depth, DepthUse::Clear { depth: 0.0, stencil: 0x80 }),
                |encoder| {
                    encoder.set_pipeline(&write)?;
                    encoder.set_vertex_buffer(0, &it.triangle)?;
                    [(0xff, 0x03), (0x5a, 0x30)].into_iter().try_for_each(|(reference, mask)| {
                        encoder.set_stencil_reference(reference)?;
                        encoder.set_stencil_write_mask(mask)?;
                        encoder.draw(0..3, 0..1)
                    })
                },
            )?;
            recorder.download_image(&it.depth)
        })?;
        assert_eq!(copy.bytes()?[16..], [0x80 | 0x03 | 0x10; 4]);
        assert_eq!(pipelines(), before + 1);
        Ok(())
    });
}

#[test]
fn queries_tell_a_pass_that_drew_from_one_that_failed_its_test_or_was_empty() {
    with_fixture(|it| {
        let nearer = it.pipeline.clone().with_depth(DepthState::new(CompareOp::Less, false));
        let queries = [(); 3].map(|()| OcclusionQuery::new());
        it.run(|recorder| {
            recorder.render(&it.pass().occlusion_query(&queries[0]), |_| Ok(()))?;
            // The triangle's depth is 0.5.
            for (depth, query) in [0.6, 0.4].into_iter().zip(&queries[1..]) {
                let pass =
                    it.pass().depth(&it.depth, DepthUse::Clear { depth, stencil: 0 }).occlusion_query(query);
                recorder.render(&pass, |encoder| it.fill(encoder, &nearer))?;
            }
            assert!(queries[1].any_samples_passed().is_err());
            Ok(())
        })?;
        assert_eq!(queries.each_ref().map(|query| query.any_samples_passed().unwrap()), [false, true, false]);
        it.assert_refused("one pass only", |recorder| {
            recorder.render(&it.pass().occlusion_query(&queries[1]), |_| Ok(()))
        });
        Ok(())
    });
}

#[test]
fn resources_that_are_dropped_in_flight_last_until_their_commands_finish() {
    with_fixture(|it| {
        let mut queue = Queue::new(&it.device)?;
        let copy = queue.submit(|recorder| {
            let image = Image::new(&it.device, "brief", it.color.desc())?;
            let triangle = recorder.upload_vertices("brief", &CORNERS)?;
            recorder.render(
                &Pass::new("fill").color(&image, Load::DontCare).push_constants(&WHITE),
                |encoder| {
                    encoder.set_pipeline(&it.pipeline)?;
                    encoder.set_vertex_buffer(0, &triangle)?;
                    encoder.draw(0..3, 0..1)
                },
            )?;
            recorder.download_image(&image)
        })?;
        drop(queue);
        assert_eq!(copy.bytes()?, [255; 16]);
        Ok(())
    });
}

#[test]
fn a_wrong_pass_is_refused_with_its_cause() {
    with_fixture(|it| {
        let larger = Image::new(&it.device, "larger", ImageDesc::new([3, 2], Format::R8G8B8A8_UNORM))?;
        let other = Device::open(&DeviceOptions::new())?;
        let foreign = Image::new(&other, "foreign", it.color.desc())?;
        let storage = Buffer::new(&it.device, "storage", 16, BufferUse::Storage)?;
        let five_uniforms =
            (0..5).fold(it.pass(), |pass, number| pass.bind(number, Binding::uniform(&WHITE)));
        for (cause, pass) in [
            ("no attachment", Pass::new("empty")),
            ("differ in size", it.pass().color(&larger, Load::Keep)),
            ("another device", it.pass().color(&foreign, Load::Keep)),
            ("another device", it.pass().bind(0, Binding::fetched(&foreign))),
            ("any other way", it.pass().color(&it.color, Load::Keep)),
            ("any other way", it.pass().bind(0, Binding::fetched(&it.color))),
            ("not made for", it.pass().color(&it.depth, Load::Keep)),
            ("not made for", it.pass().bind(0, Binding::fetched(&it.depth))),
            ("not made for", it.pass().bind(0, Binding::StorageRead(&it.triangle))),
            ("not made for", it.pass().bind(0, Binding::Texels(&storage))),
            ("outside its attachments", it.pass().scissor(Rect::new([1, 1], [2, 1]))),
            ("outside its attachments", it.pass().viewport(Rect::new([u32::MAX, 0], [2, 2]))),
            ("is empty", it.pass().viewport(Rect::of_size([0, 2]))),
            ("from 0 to 1", it.pass().depth(&it.depth, DepthUse::Clear { depth: f32::NAN, stencil: 0 })),
            ("at most 128 bytes", it.pass().push_constants(&[0_u32; 33])),
            ("numbered below", it.pass().bind(16, Binding::StorageRead(&storage))),
            ("has 0 bytes", it.pass().bind(0, Binding::Uniform(&[]))),
            ("at most 4 uniform", five_uniforms),
        ] {
            it.assert_refused(cause, |recorder| recorder.render(&pass, |_| Ok(())));
        }
        Ok(())
    });
}

#[test]
fn a_wrong_draw_is_refused_with_its_cause() {
    with_fixture(|it| {
        let refused_in = |pass: Pass, cause, record: &dyn Fn(&mut RenderEncoder) -> Result<()>| {
            it.assert_refused(cause, |recorder| recorder.render(&pass, record));
        };
        let with_layout = |layout| it.pipeline.clone().with_vertex_layouts([layout]);
        for (cause, pipeline) in [
            ("uses depth", it.pipeline.clone().with_depth(DepthState::default())),
            ("uses stencil", it.pipeline.clone().with_stencil(StencilFace::write(1))),
            ("state for 2 colour", it.pipeline.clone().with_attachments([AttachmentState::new(None); 2])),
            ("no vertex layout", it.pipeline.clone().with_vertex_layouts([])),
            (
                "multiples of 4",
                with_layout(VertexLayout::per_vertex(2).with_attribute(0, Format::R32G32_SFLOAT, 0)),
            ),
            (
                "needs 28 bytes",
                with_layout(VertexLayout::per_vertex(8).with_attribute(0, Format::R32G32_SFLOAT, 4)),
            ),
            ("where a Fragment shader", flat(&shader!("flat_vertex"))),
            ("gives nothing", flat(&shader!("own_method_composite"))),
            ("descriptor set", flat(&shader!("own_method_sum"))),
        ] {
            refused_in(it.pass(), cause, &|encoder| it.fill(encoder, &pipeline));
        }
        refused_in(it.pass(), "no pipeline", &|encoder| encoder.draw(0..3, 0..1));
        refused_in(it.pass(), "no pipeline", &|encoder| encoder.set_stencil_reference(1));
        refused_in(it.pass(), "no vertex buffer", &|encoder| {
            encoder.set_pipeline(&it.pipeline).and_then(|()| encoder.draw(0..3, 0..1))
        });
        refused_in(it.pass(), "fewer than 2", &|encoder| encoder.clear(&[WHITE; 2], None, None));
        refused_in(Pass::new("bare").color(&it.color, Load::ZERO), "but 0 were set", &|encoder| {
            it.fill(encoder, &it.pipeline)
        });
        let read_only = || it.pass().depth(&it.depth, DepthUse::ReadOnly);
        refused_in(read_only(), "read-only", &|encoder| encoder.clear(&[], None, Some(1)));
        refused_in(read_only(), "read-only", &|encoder| {
            it.fill(encoder, &it.pipeline.clone().with_depth(DepthState::default()))
        });

        let beyond = it.run(|recorder| recorder.upload_indices("indices", &[0, 1, 3]))?;
        let mut abandoned = None;
        let _ = it.run(|recorder| {
            abandoned = recorder.upload_indices("abandoned", &[0, 1, 2]).ok();
            Err::<(), _>(Error::TooManyFrames)
        });
        for (cause, indices, range) in [
            ("needs 32 bytes", &beyond, 0..3),
            ("past the end", &beyond, 1..4),
            ("never submitted", &abandoned.unwrap(), 0..3),
            ("not made for", &it.triangle, 0..3),
        ] {
            refused_in(it.pass(), cause, &|encoder| {
                it.fill(encoder, &it.pipeline)
                    .and_then(|()| encoder.draw_indexed(indices, range.clone(), 0..1))
            });
        }
        Ok(())
    });
}

#[test]
fn a_wrong_transfer_or_dispatch_is_refused_with_its_cause() {
    with_fixture(|it| {
        let words = Buffer::new(&it.device, "words", 16, BufferUse::Storage)?;
        let multisampled = Image::new(&it.device, "samples", it.color.desc().with_samples(4))?;
        let texture = |recorder: &mut Recorder, levels: &[&[u8]]| {
            recorder.upload_texture("texture", [2, 1], Format::R8_UNORM, levels).map(drop)
        };
        it.assert_refused("whole words", |recorder| recorder.fill(&words, 6, 0));
        it.assert_refused("whole words", |recorder| recorder.fill(&words, 20, 0));
        it.assert_refused("past the end", |recorder| recorder.write_buffer(&words, u64::MAX, &[1_u8]));
        it.assert_refused("not made for", |recorder| recorder.write_buffer(&it.triangle, 0, &[1_u8]));
        it.assert_refused("multisampled", |recorder| recorder.download_image(&multisampled).map(drop));
        it.assert_refused("takes 2 bytes", |recorder| texture(recorder, &[&[0]]));
        it.assert_refused("from 1 to 2 levels", |recorder| texture(recorder, &[&[0, 0], &[0], &[0]]));
        it.assert_refused("empty buffer", |recorder| recorder.upload_indices("none", &[]).map(drop));
        it.assert_refused("no pixels", |_| {
            Image::new(&it.device, "none", ImageDesc::new([0, 1], Format::R8_UNORM)).map(drop)
        });
        for desc in
            [it.color.desc().with_samples(1 << 20), ImageDesc::new([1, 1], Format::BC1_RGB_UNORM_BLOCK)]
        {
            assert!(matches!(Image::new(&it.device, "odd", desc), Err(Error::Unsupported(_))));
        }

        let add = shader!("add");
        let pass =
            Pass::new("add").bind(0, Binding::uniform(&1_u32)).bind(1, Binding::StorageReadWrite(&words));
        for (cause, pass, workgroups) in [
            ("gives a read-only storage buffer", pass.clone().bind(1, Binding::StorageRead(&words)), [1; 3]),
            ("cannot have attachments", pass.clone().color(&it.color, Load::Keep), [1; 3]),
            ("workgroups", pass.clone(), [1, u32::MAX, 1]),
        ] {
            it.assert_refused(cause, |recorder| {
                recorder.dispatch(&pass, &add, &Constants::new(), workgroups)
            });
        }
        Ok(())
    });
}

#[test]
fn commands_whose_barriers_another_queue_has_outdated_are_not_submitted() {
    with_fixture(|it| {
        let error = it.run(|outer| {
            outer.download_image(&it.color)?;
            it.run(|inner| inner.render(&it.pass(), |_| Ok(())))
        });
        assert!(error.unwrap_err().to_string().contains("another queue used colour"));
        Ok(())
    });
}

#[test]
fn a_pass_is_ended_even_after_a_panic() {
    with_fixture(|it| {
        let copy = it.run(|recorder| {
            let unwind = |encoder: &mut RenderEncoder| {
                it.fill(encoder, &it.pipeline).map(|()| std::panic::resume_unwind(Box::new(())))
            };
            let render = std::panic::AssertUnwindSafe(|| recorder.render(&it.pass(), unwind));
            assert!(std::panic::catch_unwind(render).is_err());
            recorder.download_image(&it.color)
        })?;
        assert_eq!(copy.bytes()?, [255; 16]);
        Ok(())
    });
}

#[test]
fn a_shader_that_does_not_fit_its_pipeline_or_the_device_is_refused() {
    with_fixture(|it| {
        let second = Image::new(&it.device, "second", it.color.desc())?;
        let dual_source =
            AttachmentState::new(Some(BlendState::new(BlendFactor::One, BlendFactor::Src1Color)));
        let integers = VertexLayout::per_vertex(8).with_attribute(0, Format::R32G32_UINT, 0);
        for (cause, pass, pipeline) in [
            (
                "reads 16 bytes of push constants, but 12",
                it.pass().push_constants(&[0.0_f32; 3]),
                it.pipeline.clone(),
            ),
            (
                "no float output for colour attachment 1",
                it.pass().color(&second, Load::Keep),
                it.pipeline.clone(),
            ),
            ("no output with index 1", it.pass(), it.pipeline.clone().with_attachments([dual_source])),
            ("reads attribute 0 as Float", it.pass(), it.pipeline.clone().with_vertex_layouts([integers])),
            ("at location 1, which", it.pass(), flat(&shader!("misfit_varying"))),
            ("no float output", it.pass(), flat(&shader!("misfit_output"))),
            (
                "block of 28 bytes",
                it.pass().bind(0, Binding::uniform(&[0.0_f32; 6])),
                flat(&shader!("misfit_block")),
            ),
        ] {
            it.assert_refused(cause, |recorder| {
                recorder.render(&pass, |encoder| it.fill(encoder, &pipeline))
            });
        }
        let unknown = Format::from_raw(12_345);
        let unknown_vertices = it
            .pipeline
            .clone()
            .with_vertex_layouts([VertexLayout::per_vertex(8).with_attribute(0, unknown, 0)]);
        for pipeline in [flat(&shader!("misfit_feature")), unknown_vertices] {
            let drawn = it.run(|recorder| recorder.render(&it.pass(), |encoder| it.fill(encoder, &pipeline)));
            assert!(matches!(drawn, Err(Error::Unsupported(_))), "{drawn:?}");
        }
        assert!(matches!(
            Buffer::new(&it.device, "odd", 4, BufferUse::Texels(unknown)),
            Err(Error::Unsupported(_))
        ));

        let mut abandoned = None;
        let _ = it.run(|recorder| {
            abandoned = recorder.upload_texture("abandoned", [1, 1], Format::R8_UNORM, &[&[0]]).ok();
            Err::<(), _>(Error::TooManyFrames)
        });
        let pass = it.pass().bind(0, Binding::fetched(abandoned.as_ref().unwrap()));
        it.assert_refused("never submitted", |recorder| recorder.render(&pass, |_| Ok(())));
        Ok(())
    });
}
