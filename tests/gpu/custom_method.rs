//! Methods from outside the library.

use super::*;
use pellucid::gpu::{BufferUse, Pass, Rect};
use pellucid::oit::{Context, FragmentProgram, Numbering, SyncMode, TransparencyMethod};
use pellucid::{Error, MethodKind, Renderer, Result};
use std::sync::{Arc, Mutex};

struct FromFn<F>(F);

impl<F: FnMut(&mut Context, Rect) -> Result<()> + Send + 'static> TransparencyMethod for FromFn<F> {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        self.0(context, region)
    }
}

fn add(
    gpu: &mut Gpu,
    kind: MethodKind,
    record: impl FnMut(&mut Context, Rect) -> Result<()> + Send + 'static,
) {
    gpu.add_method("mine", kind, FromFn(record)).unwrap();
}

fn mine() -> Settings {
    tiny().with_custom_method("mine")
}

/// Exact for parallel panes.
fn blend_far_to_near(context: &mut Context, region: Rect) -> Result<()> {
    let frame = context.frame();
    let depth = |draw: &Draw| (frame.world_to_view() * draw.transform_at(frame.time()).as_dmat4()).w_axis.z;
    let mut items: Vec<_> = frame.translucent_draws().collect();
    items.sort_by(|a, b| depth(a.draw()).total_cmp(&depth(b.draw())));
    let list = context.ordered_draw_list(region, items)?;
    context.blend(&list)
}

#[test]
fn a_custom_method_serves_tiles_multisampling_and_accumulation_under_its_own_name() {
    let mut gpu = Gpu::new();
    add(&mut gpu, MethodKind::Exact, blend_far_to_near);
    let scene = stack(&[RED, GREEN, BLUE]);
    for settings in
        [mine(), mine().with_samples(4), mine().with_tile_size([4, 4]), mine().with_accumulation(3)]
    {
        let frame = gpu.render(&scene, &settings).unwrap();
        assert_color(frame.picture.pixel(5, 5), [0.5, 0.25, 0.125, 1.0], "mine");
        assert_eq!(
            (frame.report.method, frame.report.custom_method, frame.report.exact),
            (Method::Custom, Some("mine"), true)
        );
    }
    add(&mut gpu, MethodKind::Sorted, blend_far_to_near);
    assert!(!gpu.render(&scene, &mine()).unwrap().report.exact);
    add(&mut gpu, MethodKind::Exact, |context, _| {
        context.buffer("mine", 1000, BufferUse::Storage)?;
        context.note_inexact("it drew nothing");
        Ok(())
    });
    let report = gpu.render(&scene, &mine()).unwrap().report;
    assert_eq!(
        (report.exact, report.notes, report.peak_bytes),
        (false, vec!["it drew nothing".into()], 1000)
    );
}

#[test]
fn a_frame_in_flight_that_falls_short_is_drawn_again_with_waits() {
    let mut gpu = Gpu::new();
    let modes = Arc::new(Mutex::new(Vec::new()));
    let seen = modes.clone();
    add(&mut gpu, MethodKind::Exact, move |context, region| {
        seen.lock().unwrap().push(context.frame().sync_mode());
        if context.wait().is_ok() {
            return blend_far_to_near(context, region);
        }
        context.when_finished(|| Ok(Some("it could not wait".into())));
        Ok(())
    });
    gpu.submit(&stack(&[RED, BLUE]), &mine()).unwrap();
    let frame = gpu.receive().unwrap().unwrap();
    assert_eq!(*modes.lock().unwrap(), [SyncMode::CanRetry, SyncMode::CanWait]);
    assert!(frame.report.exact);
    assert_color(frame.picture.pixel(4, 4), [0.5, 0.0, 0.25, 1.0], "mine");
}

#[test]
fn a_method_that_fails_is_reset_and_kept() {
    struct Wary(bool);

    impl TransparencyMethod for Wary {
        fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
            blend_far_to_near(context, region)?;
            if self.0 { Ok(()) } else { Err(Error::Unsupported("not yet".into())) }
        }

        fn reset(&mut self) {
            self.0 = true;
        }
    }

    let mut gpu = Gpu::new();
    gpu.add_method("mine", MethodKind::Exact, Wary(false)).unwrap();
    assert_eq!(gpu.render(&stack(&[RED]), &mine()).unwrap_err().to_string(), "not yet");
    assert_color(
        gpu.render(&stack(&[RED]), &mine()).unwrap().picture.pixel(4, 4),
        [0.5, 0.0, 0.0, 1.0],
        "mine",
    );
}

#[test]
fn a_method_that_panics_leaves_no_mesh_that_was_never_uploaded() {
    let mut gpu = Gpu::new();
    add(&mut gpu, MethodKind::Exact, |context, region| {
        blend_far_to_near(context, region).map(|()| std::panic::resume_unwind(Box::new(())))
    });
    let scene = stack(&[RED]);
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| gpu.render(&scene, &mine()))).is_err());
    assert_color(
        gpu.frame(&scene, &tiny(), Method::Unsorted).picture.pixel(4, 4),
        [0.5, 0.0, 0.0, 1.0],
        "unsorted",
    );
}

#[test]
#[allow(unsafe_code)]
fn a_methods_mistakes_are_errors_that_name_the_cause() {
    let mut gpu = Gpu::new();
    let error = gpu.render(&stack(&[RED]), &mine()).unwrap_err();
    assert!(error.to_string().contains("no method named mine"), "{error}");
    for name in ["", "two words", "peel"] {
        assert!(matches!(
            gpu.add_method(name, MethodKind::Plain, FromFn(blend_far_to_near)),
            Err(Error::Settings(_))
        ));
    }
    let no_device =
        Renderer::without_device().add_method("mine", MethodKind::Plain, FromFn(blend_far_to_near));
    assert!(matches!(no_device, Err(Error::NoDevice(_))));

    fn sum() -> FragmentProgram {
        let spirv = include_bytes!("../../examples/shaders/spv/own_method_sum.spv");
        // SAFETY: glslc compiled it with this release's includes.
        FragmentProgram::new(&unsafe { pellucid::gpu::Shader::from_spirv("sum", spirv) }.unwrap())
    }
    type Mistake = fn(&mut Context, Rect) -> Result<()>;
    let mistakes: [(&str, Mistake); 6] = [
        ("outside the frame", |context, _| {
            context.draw_list(Rect::of_size([9, 8]), Numbering::ByDraw).map(drop)
        }),
        ("has no number 2", |context, region| {
            let items = context.frame().translucent_draws().map(|item| item.with_primitives(&[2]));
            context.ordered_draw_list(region, items).map(drop)
        }),
        ("constant 4 is set by the renderer", |context, region| {
            let list = context.draw_list(region, Numbering::Unnumbered)?;
            context.draw(Pass::new("sum"), &list, &sum().with_constant(4, 1_u32))
        }),
        ("must include composite.glsl", |context, region| {
            context.composite(Pass::new("composite"), region, &sum())
        }),
        ("a viewport or a scissor", |context, region| {
            let list = context.draw_list(region, Numbering::Unnumbered)?;
            context.draw(Pass::new("sum").scissor(region), &list, &sum())
        }),
        ("needs a `Numbering`", |context, region| {
            let list = context.draw_list(region, Numbering::Unnumbered)?;
            let spirv = include_bytes!("../../shaders/spv/a_buffer_store.spv");
            // SAFETY: it is one of this release's own shaders.
            let ranking = unsafe { pellucid::gpu::Shader::from_spirv("store", spirv) }?;
            context.draw(Pass::new("store"), &list, &FragmentProgram::new(&ranking))
        }),
    ];
    for (cause, mistake) in mistakes {
        add(&mut gpu, MethodKind::Plain, mistake);
        let error = gpu.render(&stack(&[RED]), &mine()).unwrap_err();
        assert!(matches!(error, Error::InvalidUsage(_)) && error.to_string().contains(cause), "{error}");
    }
}
