//! Frames in a host's command buffer, on the example host.
#![allow(unsafe_code)]

#[path = "../common/mod.rs"]
mod common;
#[path = "../../examples/host/mod.rs"]
mod host;
mod own_pipelines;
mod rounds;
mod scene_in_engine;
mod scenes;
mod shading;

use common::{EXACT, Gpu, assert_color, flat_scene, matching_share, pane};
use host::{Attachments, Host};
use pellucid::ash::vk::{self, Format};
use pellucid::embed::{
    Embedded, HostAttribute, HostCamera, HostDevice, HostDraw, HostGeometry, HostTarget, placeholder,
};
use pellucid::glam::{Mat4, Vec3, Vec4};
use pellucid::gpu::{Capability, Probe};
use pellucid::scene::{Camera, Draw, Material, Mesh, MeshData, Scene, Stage};
use pellucid::state::{Blend, CullMode, StencilFace, Stipple, TargetFormat};
use pellucid::{Method, Picture, Report, Settings};

/// Fields drop in this order, so the host outlives what it lent.
struct Engine {
    embedded: Embedded,
    probe: Probe,
    host: Host,
}

impl Engine {
    fn without(disabled: &[Capability]) -> Self {
        Self::described(Host::without(disabled).unwrap(), |host| host)
    }

    fn described(host: Host, change: impl Fn(HostDevice) -> HostDevice) -> Self {
        let probe = Probe::new();
        // SAFETY: the host made its device with our requirements, and every frame is waited for.
        let embedded =
            unsafe { Embedded::new(&change(host.describe().with_probe(probe.clone())), &host.device) }
                .unwrap();
        Self { embedded, probe, host }
    }

    fn new() -> Self {
        Self::without(&[])
    }

    fn attachments(&self, size: [u32; 2]) -> Attachments {
        self.host.attachments(size, self.embedded.device().depth_format().into(), 1).unwrap()
    }

    fn frame(
        &mut self,
        frame: &Attachments,
        scene: &Scene,
        settings: &Settings,
        draws: &[HostDraw],
    ) -> pellucid::Result<Report> {
        let commands = self.host.begin().unwrap();
        self.host.draw(commands, frame, Some(if frame.target.reversed_depth { 0.0 } else { 1.0 }), &[]);
        // SAFETY: outside a render pass, with both images in their layouts; submitted and waited for below.
        unsafe {
            let ticket = self.embedded.record(commands, &frame.target, scene, settings, draws);
            self.host.read_back(commands, frame);
            self.host.run(&[commands]).unwrap();
            self.embedded.finish(ticket?)
        }
    }
}

fn settings(method: Method) -> Settings {
    Settings::new(48, 32).with_method(method).with_memory(2 << 20)
}

fn picture(frame: &Attachments, [left, top]: [u32; 2]) -> Picture {
    let pixels: Vec<_> = (0..48 * 32).map(|at| frame.pixel(left + at % 48, top + at / 48)).collect();
    Picture::new([48, 32], TargetFormat::Rgba32F, &pixels).unwrap()
}

fn whole(frame: &Attachments) -> Picture {
    let vk::Extent2D { width, height } = frame.target.extent;
    let pixels: Vec<_> = (0..width * height).map(|at| frame.pixel(at % width, at / width)).collect();
    Picture::new([width, height], TargetFormat::Rgba32F, &pixels).unwrap()
}

/// Nothing in it is symmetric, and it has something of every stage.
fn still_life() -> Scene {
    let glass = |color: [f32; 4]| Draw::new(Mesh::cube(), Material::lit(color)).with_blend(Blend::Alpha);
    let tag = Draw::fullscreen([1.0, 1.0, 0.0, 1.0])
        .scaled([0.25; 3])
        .translated([-0.5, 0.5, 0.0])
        .with_stipple(Stipple::bits([0xf0f0_f0f0; 32]));
    Scene::new()
        .with_target(TargetFormat::Rgba32F)
        .with_camera(Camera::new([0.0, 0.0, 6.0], Vec3::ZERO).with_depth_range(1.0, 20.0))
        .with_steps([
            Draw::new(Mesh::cube(), Material::lit([0.2, 0.8, 0.2, 1.0]))
                .with_cull(CullMode::Back)
                .rotated([20.0, 30.0, 0.0])
                .translated([0.9, -0.7, -1.0]),
            glass([1.0, 0.2, 0.1, 0.5]).rotated([40.0, 10.0, 5.0]),
            glass([0.1, 0.2, 1.0, 0.4])
                .rotated([10.0, 50.0, 25.0])
                .translated([-0.8, 0.5, 0.2])
                .with_cull(CullMode::Front),
            tag.with_stage(Stage::Overlay),
        ])
}

fn gpu_methods() -> impl Iterator<Item = Method> {
    Method::ALL.iter().copied().filter(|&method| method != Method::Reference)
}

#[test]
fn the_embedded_picture_is_the_stand_alone_one_under_every_method() {
    let (mut engine, mut gpu, scene) = (Engine::new(), Gpu::new(), still_life());
    let frame = engine.attachments([48, 32]);
    for method in gpu_methods() {
        let report = engine.frame(&frame, &scene, &settings(method), &[]).unwrap();
        let alone = gpu.frame(&scene, &settings(method), method);
        assert_eq!((picture(&frame, [0, 0]), report.exact), (alone.picture, alone.report.exact), "{method}");
    }
}

#[test]
fn a_hosts_viewport_samples_depth_format_and_conventions_change_nothing() {
    let (mut engine, mut gpu, scene) = (Engine::new(), Gpu::new(), still_life());
    let viewport =
        vk::Rect2D { offset: vk::Offset2D { x: 6, y: 10 }, extent: vk::Extent2D { width: 48, height: 32 } };
    let zoom = 1.0 / 22.5_f32.to_radians().tan();
    // Reversed depth with no far plane, and y up.
    let projection =
        [[zoom / 1.5, 0.0, 0.0, 0.0], [0.0, zoom, 0.0, 0.0], [0.0, 0.0, 0.0, -1.0], [0.0, 0.0, 1.0, 0.0]];
    let camera = HostCamera::new(Mat4::from_translation(Vec3::Z * -6.0).to_cols_array_2d(), projection);
    type Convention<'a> = &'a dyn Fn(HostTarget) -> HostTarget;
    let cases: [(Format, u32, Convention); 3] = [
        (Format::D16_UNORM, 1, &|target| target.with_flipped_viewport(true)),
        (Format::D32_SFLOAT, 4, &|target| target.with_reversed_depth(true)),
        (Format::D32_SFLOAT, 1, &|target| {
            target.with_reversed_depth(true).with_flipped_viewport(true).with_camera(camera)
        }),
    ];
    for (case, (format, samples, convention)) in cases.into_iter().enumerate() {
        let mut frame = engine.host.attachments([60, 50], format, samples).unwrap();
        frame.target = convention(frame.target.with_viewport(viewport));
        for method in [Method::ABuffer, Method::DualPeel, Method::KBuffer, Method::Weighted, Method::Bsp] {
            let report = engine.frame(&frame, &scene, &settings(method), &[]).unwrap();
            let alone = gpu.frame(&scene, &settings(method).with_samples(samples), method);
            let share = matching_share(&picture(&frame, [6, 10]), &alone.picture);
            assert!(share >= 0.995, "case {case}, {method}: {share}");
            assert_eq!(vk::Format::from(report.depth_format), format);
            assert_eq!(
                [frame.pixel(5, 25), frame.pixel(30, 9), frame.pixel(54, 25), frame.pixel(30, 42)],
                [Vec4::W; 4]
            );
        }
    }

    let mut frame = engine.attachments([48, 32]);
    frame.target = frame.target.with_reversed_depth(true).with_camera(camera);
    engine.frame(&frame, &scene, &settings(Method::Auto), &[]).unwrap();
    let upright = gpu.frame(&scene, &settings(Method::Auto), Method::Auto).picture;
    let flipped: Vec<_> = (0..48 * 32).map(|at| upright.pixel(at % 48, 31 - at / 48)).collect();
    let share = matching_share(
        &picture(&frame, [0, 0]),
        &Picture::new([48, 32], TargetFormat::Rgba32F, &flipped).unwrap(),
    );
    assert!(share >= 0.995, "upside down: {share}");
}

#[test]
fn coplanar_faces_keep_their_order_in_a_hosts_frame() {
    let mut engine = Engine::new();
    let sheet = |color, turn: f32| pane(color, 0.0).scaled([3.0; 3]).rotated([0.0, 0.0, turn]);
    let floor = sheet([0.0, 1.0, 0.0, 1.0], 5.0).with_blend(Blend::None);
    // The stray pane keeps `auto` from sorting parallel planes.
    let stray = pane([1.0; 4], 0.0).rotated([80.0, 0.0, 0.0]).translated([0.0, 0.0, -2.0]);
    let steps = [floor, sheet([1.0, 0.0, 0.0, 0.5], 20.0), sheet([0.0, 0.0, 1.0, 0.5], 55.0), stray];
    let scene = Scene::new()
        .with_camera(Camera::new([0.7, 0.4, 2.0], Vec3::ZERO))
        .with_steps(steps.map(|draw| draw.rotated([13.0, -17.0, 0.0])));
    let viewport =
        vk::Rect2D { offset: vk::Offset2D { x: 6, y: 10 }, extent: vk::Extent2D { width: 48, height: 32 } };
    let cases = [(Format::D16_UNORM, 1, false), (Format::D32_SFLOAT, 4, true), (Format::D32_SFLOAT, 1, true)];
    for (format, samples, is_turned) in cases {
        let mut frame = engine.host.attachments([60, 50], format, samples).unwrap();
        frame.target = frame
            .target
            .with_viewport(viewport)
            .with_reversed_depth(is_turned)
            .with_flipped_viewport(is_turned);
        for method in EXACT {
            assert!(engine.frame(&frame, &scene, &settings(method), &[]).unwrap().exact);
            for (x, y) in (20..40).flat_map(|x| (18..34).map(move |y| (x, y))) {
                assert_color(frame.pixel(x, y), [0.25, 0.25, 0.5, 1.0], format_args!("{method}, {format:?}"));
            }
        }
    }
}

fn stack(count: u32, alpha: f32) -> Scene {
    flat_scene(
        (0..count).map(|at| pane([1.0, 1.0, 1.0, alpha], (at * 7 % count) as f32 * 8.0 / count as f32)),
    )
}

#[test]
fn a_budget_that_is_hit_is_reported_and_the_a_buffer_then_adapts() {
    let mut engine = Engine::new();
    let (frame, scene, white) =
        (engine.attachments([48, 48]), stack(40, 0.05), Vec3::splat(1.0 - 0.95_f32.powi(40)).extend(1.0));
    let tight = settings(Method::ABuffer).with_memory(128 << 10);
    let first = engine.frame(&frame, &scene, &tight, &[]).unwrap();
    assert!(!first.exact && first.notes[0].contains("memory limit"), "{first:?}");
    let second = engine.frame(&frame, &scene, &tight, &[]).unwrap();
    assert!(second.exact && second.peak_bytes <= 128 << 10, "{second:?}");
    picture(&frame, [0, 0]).pixels().for_each(|pixel| assert_color(pixel, white, "a-buffer"));

    for method in [Method::Peel, Method::DualPeel] {
        let short = engine.frame(&frame, &scene, &settings(method), &[]).unwrap();
        assert!(!short.exact && short.notes[0].contains("32 layers"), "{short:?}");
        assert!(engine.frame(&frame, &scene, &settings(method).with_max_layers(40), &[]).unwrap().exact);
        assert_color(frame.pixel(24, 16), white, method);
    }
}

#[test]
fn a_thousand_layers_are_exact_in_the_first_frame() {
    let mut engine = Engine::new();
    let frame = engine.attachments([4, 4]);
    assert!(engine.frame(&frame, &stack(1000, 0.001), &settings(Method::ABuffer), &[]).unwrap().exact);
    assert_color(frame.pixel(2, 2), Vec3::splat(1.0 - 0.999_f32.powi(1000)).extend(1.0), "deep");
}

#[test]
fn frames_may_be_in_flight_together_or_be_abandoned_and_steady_ones_create_nothing() {
    let mut engine = Engine::new();
    let frames = [(); 3].map(|()| engine.attachments([8, 8]));
    let (scenes, settings) = ([1, 2, 3].map(|count| stack(count, 0.5)), settings(Method::ABuffer));
    let mut created = Vec::new();
    // SAFETY: each frame is recorded outside a pass, and is submitted in order and waited for, or never submitted.
    unsafe {
        let unused = engine.host.begin().unwrap();
        let ticket = engine.embedded.record(unused, &frames[0].target, &scenes[0], &settings, &[]).unwrap();
        engine.embedded.abandon(ticket);
        for _ in 0..4 {
            let commands = [(); 3].map(|()| engine.host.begin().unwrap());
            let tickets = [0, 1, 2].map(|at| {
                engine.host.draw(commands[at], &frames[at], Some(1.0), &[]);
                let ticket = engine
                    .embedded
                    .record(commands[at], &frames[at].target, &scenes[at], &settings, &[])
                    .unwrap();
                engine.host.read_back(commands[at], &frames[at]);
                ticket
            });
            engine.host.run(&commands).unwrap();
            assert!(tickets.into_iter().all(|ticket| engine.embedded.finish(ticket).unwrap().exact));
            assert_eq!(frames.each_ref().map(|frame| frame.pixel(4, 4).x), [0.5, 0.75, 0.875]);
            created.push(engine.probe.created());
        }
    }
    assert_eq!(created[2], created[3]);
}

#[test]
fn a_failed_allocation_leaves_the_hosts_commands_valid_and_the_next_frame_right() {
    let mut engine = Engine::new();
    let (frame, scene) = (engine.attachments([8, 8]), stack(2, 0.5));
    let fails = |&successes: &u64| {
        engine.probe.fail_after(successes);
        engine.frame(&frame, &scene, &settings(Method::ABuffer), &[]).is_err()
    };
    assert!((0..).take_while(fails).count() > 10);
    assert_eq!(frame.pixel(4, 4).x, 0.75);
}

#[test]
fn no_fragment_of_a_hosts_geometry_is_lost_where_triangles_share_their_first_vertex() {
    let mut engine = Engine::new();
    let frame = engine.attachments([8, 8]);
    // Interleaved, after one vertex that is not drawn: a position, and a colour in bytes.
    let vertex = |x: f32, y: f32| [x.to_bits(), y.to_bits(), 0, u32::from_ne_bytes([255, 0, 255, 255])];
    let buffer = engine
        .host
        .buffer(bytemuck::bytes_of(&[[0; 4], vertex(-1.0, -1.0), vertex(3.0, -1.0), vertex(-1.0, 3.0)]))
        .unwrap()
        .0;
    let indices = engine.host.buffer(bytemuck::cast_slice(&[[0_u16, 1, 2]; 50])).unwrap().0;
    let geometry = HostGeometry::new(HostAttribute::new(buffer, 0, 16, Format::R32G32B32_SFLOAT), 1..4)
        .with_colors(HostAttribute::new(buffer, 12, 16, Format::R8G8B8A8_UNORM))
        .with_indices(indices, 0, vk::IndexType::UINT16, 30..150);
    let mut scene = flat_scene([pane([1.0, 1.0, 1.0, 0.03], 0.0)]);
    scene.draws_mut().for_each(|draw| draw.mesh = placeholder([-1.0, -1.0, 0.0], [3.0, 3.0, 0.0]).unwrap());
    let covered = 1.0 - 0.97_f32.powi(40);
    for method in EXACT.into_iter().chain([Method::SortedTriangles, Method::Bsp]) {
        let report = engine
            .frame(&frame, &scene, &settings(method), &[HostDraw::new(0).with_geometry(geometry.clone())])
            .unwrap();
        assert_color(frame.pixel(4, 4), [covered, 0.0, covered, 1.0], method);
        assert_eq!(report.triangles, 40);
    }
}

#[test]
fn the_a_buffer_orders_equal_depths_by_rank_however_they_arrive() {
    let mut engine = Engine::new();
    let frame = engine.attachments([8, 8]);
    let colors: Vec<_> =
        (0..30).map(|at| Vec4::new(at as f32 / 30.0, 1.0 - at as f32 / 30.0, (at % 2) as f32, 0.2)).collect();
    let positions = [[-1.0_f32, -1.0, 0.0], [3.0, -1.0, 0.0], [-1.0, 3.0, 0.0]].repeat(30);
    let shuffled: Vec<u32> =
        (0..30).flat_map(|at| [0, 1, 2].map(|corner| at * 7 % 30 * 3 + corner)).collect();
    let buffer = |bytes: &[u8]| engine.host.buffer(bytes).unwrap().0;
    let per_vertex: Vec<_> = colors.iter().flat_map(|&color| [color; 3]).collect();
    let geometry = HostGeometry::new(
        HostAttribute::new(buffer(bytemuck::cast_slice(&positions)), 0, 12, Format::R32G32B32_SFLOAT),
        0..90,
    )
    .with_colors(HostAttribute::new(
        buffer(bytemuck::cast_slice(&per_vertex)),
        0,
        16,
        Format::R32G32B32A32_SFLOAT,
    ))
    .with_indices(buffer(bytemuck::cast_slice(&shuffled)), 0, vk::IndexType::UINT32, 0..90);
    let scene = flat_scene([pane([1.0; 4], 0.0), pane([1.0, 0.0, 0.0, 0.5], 1.0)]);
    let expected = colors
        .iter()
        .chain(&[Vec4::new(1.0, 0.0, 0.0, 0.5)])
        .fold(Vec4::W, |behind, color| behind.lerp(color.with_w(1.0), color.w));
    for method in [Method::ABuffer, Method::KBuffer] {
        engine
            .frame(
                &frame,
                &scene,
                &settings(method).with_k(32),
                &[HostDraw::new(0).with_geometry(geometry.clone())],
            )
            .unwrap();
        assert_color(frame.pixel(4, 4), expected, method);
    }
}

#[test]
fn a_host_that_enables_nothing_optional_still_gets_what_needs_none() {
    let optional: Vec<_> = Capability::ALL
        .iter()
        .copied()
        .filter(|&it| it != Capability::Vulkan13 && it != Capability::Float32Blend)
        .collect();
    let mut engine = Engine::without(&optional);
    let (frame, scene) = (engine.attachments([8, 8]), stack(2, 0.5));
    assert!(engine.frame(&frame, &scene, &settings(Method::Auto), &[]).unwrap().exact);
    let refusal = engine.frame(&frame, &scene, &settings(Method::ABuffer), &[]).unwrap_err();
    assert!(refusal.to_string().contains("fragment-atomics"), "{refusal}");
}

#[test]
fn misuse_is_an_error_that_names_the_cause() {
    let mut engine = Engine::new();
    let mut frame = engine.host.attachments([8, 8], Format::D32_SFLOAT, 1).unwrap();
    let mut refuses =
        |frame: &Attachments, scene: &Scene, settings: Settings, draws: &[HostDraw], cause: &str| {
            let error = engine.frame(frame, scene, &settings, draws).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        };
    let (scene, auto) = (stack(1, 0.5), || settings(Method::Auto));
    refuses(&frame, &scene, settings(Method::Reference), &[], "on the CPU");
    refuses(&frame, &scene, auto().with_accumulation(4), &[], "accumulated");
    refuses(
        &frame,
        &flat_scene([pane([1.0; 4], 0.0).with_stencil(StencilFace::write(1))]),
        auto(),
        &[],
        "stencil, which D32_SFLOAT lacks",
    );
    refuses(&frame, &scene, auto(), &[HostDraw::new(1)], "no draw there");
    refuses(&frame, &scene, auto(), &[HostDraw::new(0), HostDraw::new(0)], "two for it");
    refuses(&frame, &scene, auto(), &[HostDraw::new(0).with_push_constants([0; 132])], "128 bytes");
    let nowhere =
        HostGeometry::new(HostAttribute::new(vk::Buffer::null(), 0, 12, Format::R32G32B32_SFLOAT), 0..3);
    let empty = flat_scene([Draw::new(Mesh::new(MeshData::default()).unwrap(), Material::default())]);
    refuses(&frame, &empty, auto(), &[HostDraw::new(0).with_geometry(nowhere)], "placeholder");
    let perspective = Camera::new([0.0, 0.0, 3.0], Vec3::ZERO).with_depth_range(1.0, 9.0);
    for (camera, is_reversed) in
        [perspective, scene.camera.unwrap()].into_iter().flat_map(|it| [(it, false), (it, true)])
    {
        let conventions = scene_in_engine::Conventions { is_reversed, is_left_handed: false };
        frame.target.camera =
            Some(scene_in_engine::in_engine(&scene.clone().with_camera(camera), 1.0, conventions).camera);
        frame.target.reversed_depth = !is_reversed;
        refuses(&frame, &scene, auto(), &[], "`reversed_depth`");
    }
    frame.target.reversed_depth = false;
    frame.target.camera = Some(HostCamera::new([[0.0; 4]; 4], [[0.0; 4]; 4]));
    refuses(&frame, &scene, auto(), &[], "view matrix");
    frame.target.viewport = Some(vk::Extent2D { width: 9, height: 8 }.into());
    refuses(&frame, &scene, auto(), &[], "viewport");
}

#[test]
fn a_custom_method_draws_in_a_hosts_frame_but_can_neither_wait_nor_submit() {
    use pellucid::gpu::{Queue, Rect};
    use pellucid::oit::{Context, SyncMode, TransparencyMethod};

    struct LastFirst;

    impl TransparencyMethod for LastFirst {
        fn record(&mut self, context: &mut Context, region: Rect) -> pellucid::Result<()> {
            let frame = context.frame();
            assert_eq!(frame.sync_mode(), SyncMode::SingleTry);
            assert!(context.wait().is_err() && Queue::new(frame.device()).is_err());
            let items: Vec<_> = frame.translucent_draws().collect();
            let list = context.ordered_draw_list(region, items.into_iter().rev())?;
            context.blend(&list)
        }
    }

    let mut engine = Engine::new();
    // SAFETY: the method keeps nothing.
    unsafe { engine.embedded.add_method("last-first", pellucid::MethodKind::Sorted, LastFirst) }.unwrap();
    let scene = flat_scene([pane([1.0, 0.0, 0.0, 0.5], 1.0), pane([0.0, 0.0, 1.0, 0.5], 0.0)]);
    let frame = engine.attachments([8, 8]);
    let report =
        engine.frame(&frame, &scene, &Settings::default().with_custom_method("last-first"), &[]).unwrap();
    assert_eq!((report.custom_method, report.exact), (Some("last-first"), false));
    assert_color(frame.pixel(4, 4), [0.5, 0.0, 0.25, 1.0], "last-first");
}
