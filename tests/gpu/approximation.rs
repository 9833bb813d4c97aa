//! The methods that are not exact, by how close they come.

use super::*;

#[test]
fn errors_rank_as_the_papers_say() {
    let (mut gpu, scene, settings) = (Gpu::new(), Workload::Spheres.scene(1, 0.5), Settings::new(128, 72));
    let exact = gpu.frame(&scene, &settings, Method::Reference).picture;
    let mut error_of =
        |method, settings: Settings| error(&gpu.frame(&scene, &settings, method).picture, &exact);
    let [k8, six, weighted, unsorted] =
        [Method::KBuffer, Method::Moments, Method::Weighted, Method::Unsorted]
            .map(|method| error_of(method, settings.clone()));
    let (k2, four) = (
        error_of(Method::KBuffer, settings.clone().with_k(2)),
        error_of(Method::Moments, settings.clone().with_moments(4)),
    );
    assert!(
        k8 < k2 && k2 < weighted && six < four && four < weighted && weighted < unsorted,
        "{:?}",
        [k8, k2, six, four, weighted, unsorted]
    );
    let [triangles, objects] =
        [Method::SortedTriangles, Method::Sorted].map(|method| error_of(method, settings.clone()));
    assert!(triangles < objects && objects < unsorted, "{:?}", [triangles, objects]);
}

#[test]
fn moments_tell_two_distant_layers_apart() {
    let (mut gpu, scene) = (Gpu::new(), stack(&[RED, BLUE]));
    // A quarter of each layer's own optical depth counts as in front of it, for both alike.
    for moments in [4, 6] {
        let found = gpu.frame(&scene, &tiny().with_moments(moments), Method::Moments).picture.pixel(4, 4);
        assert!(found.abs_diff_eq(Vec4::new(0.5, 0.0, 0.25, 1.0), 0.01), "{moments}: {found}");
    }
}

#[test]
fn a_bsp_tree_orders_panes_that_cut_through_each_other_from_any_side() {
    let (mut gpu, mut scene) = (Gpu::new(), Workload::Panes.scene(1, 1.0));
    let given = scene.camera.unwrap();
    for camera in [given, Camera::new([-9.0, 5.0, -7.0], Vec3::ZERO), given.with_ortho_height(12.0)] {
        scene.camera = Some(camera);
        gpu.assert_matches_reference(&scene, &Settings::new(384, 216), &[Method::Bsp], 0.99);
    }
}

#[test]
fn a_bsp_tree_past_its_budget_is_refused() {
    let error =
        Gpu::new().render(&Workload::Panes.scene(1, 40.0), &tiny().with_method(Method::Bsp)).unwrap_err();
    assert!(error.to_string().contains("more than 500000 times"), "{error}");
}

#[test]
fn a_screen_door_keeps_a_share_of_the_pixels_equal_to_alpha() {
    let (mut gpu, scene) = (Gpu::new(), stack(&[white(0.25)]));
    let picture = gpu.frame(&scene, &Settings::new(32, 32), Method::ScreenDoor).picture;
    assert_eq!(
        [Vec4::ONE, Vec4::W].map(|color| picture.pixels().filter(|&pixel| pixel == color).count()),
        [256, 768]
    );
    let multisampled = gpu.frame(&scene, &tiny().with_samples(4), Method::ScreenDoor).picture;
    multisampled.pixels().for_each(|pixel| assert_color(pixel, grey(0.25), "4 samples"));
}

#[test]
fn stochastic_transparency_converges_under_accumulation() {
    let (mut gpu, scene) =
        (Gpu::new(), stack(&[RED, [0.0, 1.0, 0.0, 0.3], [0.0, 0.0, 1.0, 0.7], RED, GREEN]));
    let exact = gpu.frame(&scene, &Settings::new(16, 16), Method::Reference).picture;
    let [few, many] = [4, 256].map(|count| {
        error(
            &gpu.frame(&scene, &Settings::new(16, 16).with_accumulation(count), Method::Stochastic).picture,
            &exact,
        )
    });
    assert!(many < few / 5.0 && many < 0.006, "{few} and {many}");
}

#[test]
fn a_method_that_cannot_mix_a_mode_says_what_it_did_instead() {
    let mut gpu = Gpu::new();
    let filter =
        flat_scene([pane([1.0, 0.5, 0.25, 1.0], 0.0).with_blend(Blend::Multiply)]).with_background(grey(0.8));
    let light =
        flat_scene([pane([0.1, 0.2, 0.0, 1.0], 0.0).with_blend(Blend::Additive)]).with_background(grey(0.5));
    for method in [Method::KBuffer, Method::Weighted, Method::Moments, Method::Stochastic, Method::ScreenDoor]
    {
        let frame = gpu.frame(&filter, &tiny(), method);
        assert_color(frame.picture.pixel(4, 4), [0.8, 0.4, 0.2, 1.0], method);
        assert!(frame.report.notes[0].contains("multiply"), "{method}");
        assert_color(gpu.frame(&light, &tiny(), method).picture.pixel(4, 4), [0.6, 0.7, 0.5, 1.0], method);
        assert_eq!(gpu.frame(&stack(&[RED]), &tiny(), method).report.notes, [""; 0]);
    }
}
