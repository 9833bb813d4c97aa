//! Times frames in the example engine against our own. Run by `tools/bench-embedding`.
#![allow(unsafe_code)]

#[path = "../../examples/host/mod.rs"]
mod host;
#[path = "../../tests/embedding/scene_in_engine.rs"]
mod scene_in_engine;

use host::translucent::TranslucentDraws;
use host::{Attachments, Host, Result};
use pellucid::ash::vk;
use pellucid::embed::{Embedded, PassDesc, TransparencyPass};
use pellucid::measure::Workload;
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::state::{Blend, TargetFormat};
use pellucid::{Method, Renderer, Settings};
use scene_in_engine::{Conventions, in_engine};
use std::time::Instant;

const WARM_UP_FRAMES: usize = 4;
const FRAMES: usize = 9;

/// The median milliseconds of each. They take turns, so that the machine's drift is the same for all.
fn medians<const N: usize>(mut frames: [&mut dyn FnMut() -> Result<()>; N]) -> Result<[f64; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..WARM_UP_FRAMES + FRAMES {
        for (frame, times) in frames.iter_mut().zip(&mut times) {
            let start = Instant::now();
            frame()?;
            times.push(start.elapsed().as_secs_f64() * 1e3);
        }
    }
    Ok(times.map(|mut times| *times[WARM_UP_FRAMES..].select_nth_unstable_by(FRAMES / 2, f64::total_cmp).1))
}

fn embedded(host: &Host) -> Result<Embedded> {
    // SAFETY: the host made its device with our requirements, and every frame is waited for.
    Ok(unsafe { Embedded::new(&host.describe(), &host.device) }?)
}

fn scene_frame(
    host: &Host,
    embedded: &mut Embedded,
    frame: &Attachments,
    scene: &Scene,
    settings: &Settings,
) -> Result<()> {
    let commands = host.begin()?;
    host.draw(commands, frame, Some(1.0), &[]);
    // SAFETY: outside a render pass, with both images in their layouts; submitted and waited for.
    let report = unsafe {
        let ticket = embedded.record(commands, &frame.target, scene, settings, &[])?;
        host.run(&[commands])?;
        embedded.finish(ticket)?
    };
    if report.exact { Ok(()) } else { Err(report.notes.concat().into()) }
}

/// Our renderer, a scene in the host's frame, and the host's own pipelines.
fn workload_times(host: &Host, workload: Workload) -> Result<[f64; 3]> {
    let settings = Settings::new(1280, 720).with_method(Method::ABuffer);
    let frame = host.attachments(settings.size, vk::Format::D32_SFLOAT, 1)?;
    let mut scene = workload.scene(1, 1.0).with_target(TargetFormat::Rgba32F);
    scene.camera = Some(scene.camera_at(settings.aspect(), 0.0).with_depth_range(1.0, 40.0));
    let own = in_engine(&scene, settings.aspect(), Conventions::default());
    let desc = PassDesc::new(frame.target.color.format, frame.target.depth.format)
        .with_memory(settings.memory.min(200 << 20));
    let mut renderer = Renderer::new()?;
    let [mut for_scene, mut for_opaque] = [embedded(host)?, embedded(host)?];
    // SAFETY: as for `embedded`.
    let mut pass = unsafe { TransparencyPass::new(&for_opaque, &desc) }?;
    let draws = TranslucentDraws::new(host, &pass, &desc, false, &own.translucent)?;
    let mut with_own_pipelines = || -> Result<()> {
        let commands = host.begin()?;
        let target = frame.target.with_camera(own.camera);
        let draw = |round| draws.record(host, commands, round, 0.0);
        host.draw(commands, &frame, Some(1.0), &[]);
        // SAFETY: as in `scene_frame`.
        let report = unsafe {
            let opaque = for_opaque.record(commands, &target, &own.opaque, &settings, &[])?;
            draw(pass.begin(commands, &target, &own.view)?);
            let translucent = pass.resolve(draw)?;
            host.run(&[commands])?;
            for_opaque.finish(opaque)?;
            pass.finish(translucent)?
        };
        if report.exact { Ok(()) } else { Err(report.notes.concat().into()) }
    };
    medians([
        &mut || Ok(renderer.draw(&scene, &settings).map(drop)?),
        &mut || scene_frame(host, &mut for_scene, &frame, &scene, &settings),
        &mut with_own_pipelines,
    ])
}

/// Two layers of `mesh` under `peel`: as far as the scene may need, and for just two layers.
fn peel_times(host: &Host, mesh: Mesh) -> Result<[f64; 2]> {
    let frame = host.attachments([640, 360], vk::Format::D32_SFLOAT, 1)?;
    let layer = |turn: f32| {
        Draw::new(mesh.clone(), Material::unlit([0.5; 4])).with_blend(Blend::Alpha).rotated([0.0, turn, 0.0])
    };
    let turns: &[f32] = if mesh.triangle_count() == 2 { &[30.0, -30.0] } else { &[0.0] };
    let scene = Scene::new()
        .with_camera(Camera::new([0.0, 0.0, 3.0], [0.0; 3]))
        .with_steps(turns.iter().copied().map(layer));
    let settings = Settings::default().with_method(Method::Peel);
    let [mut unlimited, mut limited] = [embedded(host)?, embedded(host)?];
    medians([&mut || scene_frame(host, &mut unlimited, &frame, &scene, &settings), &mut || {
        scene_frame(host, &mut limited, &frame, &scene, &settings.clone().with_max_layers(2))
    }])
}

/// A renderer's first frames at 640x360 in 16 MiB: the share of pixels that differ from a frame of our own.
fn print_first_frames(host: &Host) -> Result<()> {
    let settings = Settings::new(640, 360).with_memory(16 << 20);
    let frame = host.attachments(settings.size, vk::Format::D32_SFLOAT, 1)?;
    let mut embedded = embedded(host)?;
    let [spheres, panes] = [Workload::Spheres, Workload::Panes]
        .map(|it| it.scene(1, 1.0).with_target(TargetFormat::Rgba32F).with_background([0.0, 0.0, 0.0, 1.0]));
    let close = spheres.with_camera(Camera::new([0.0, 0.0, 6.0], [0.0; 3]).with_depth_range(0.5, 40.0));
    for (name, scene) in [("spheres, close by", &close), ("a cut to panes", &panes), ("and back", &close)] {
        let commands = host.begin()?;
        host.draw(commands, &frame, Some(1.0), &[]);
        // SAFETY: as in `scene_frame`.
        let report = unsafe {
            let ticket = embedded.record(commands, &frame.target, scene, &settings, &[])?;
            host.read_back(commands, &frame);
            host.run(&[commands])?;
            embedded.finish(ticket)?
        };
        let expected =
            Renderer::new()?.render(scene, &settings.clone().with_method(Method::Reference))?.picture;
        let is_wrong = |&at: &u32| {
            !frame.pixel(at % 640, at / 640).abs_diff_eq(expected.pixel(at % 640, at / 640), 2.0 / 255.0)
        };
        let share = (0..640 * 360).filter(is_wrong).count() as f64 / (640.0 * 360.0);
        println!("{name}: {:.3}% wrong, exact: {}, in {} passes", 100.0 * share, report.exact, report.passes);
    }
    Ok(())
}

/// The time that recording takes, for a scene in which each draw has a material and a call of its own.
fn print_recording(host: &Host, draws: u32) -> Result<()> {
    let frame = host.attachments([640, 360], vk::Format::D32_SFLOAT, 1)?;
    let ball = Mesh::sphere();
    let draw = |at: u32| {
        let material = Material::lit([0.5; 4]).with_roughness(at as f32 / draws as f32);
        Draw::new(ball.clone(), material)
            .with_blend(Blend::Alpha)
            .scaled([0.1; 3])
            .translated([at % 32, at / 32, 0].map(|it| it as f32))
    };
    let scene = Scene::new()
        .with_camera(Camera::new([0.0, 0.0, 0.05], [9.0, 9.0, 0.0]))
        .with_steps((0..draws).map(draw));
    let settings = Settings::default().with_memory(16 << 20);
    for builds_ahead in [false, true] {
        let mut embedded = embedded(host)?;
        let mut times = Vec::new();
        // SAFETY: as in `scene_frame`.
        unsafe {
            if builds_ahead {
                embedded.pipeline_builder().build(&frame.target, &scene, &settings, &[])?;
            }
            for _ in 0..2 {
                let (commands, start) = (host.begin()?, Instant::now());
                host.draw(commands, &frame, Some(1.0), &[]);
                let ticket = embedded.record(commands, &frame.target, &scene, &settings, &[])?;
                times.push(start.elapsed());
                host.run(&[commands])?;
                embedded.finish(ticket)?;
            }
        }
        println!(
            "recording {draws} materials, built ahead: {builds_ahead}: first {:.1?}, then {:.1?}",
            times[0], times[1]
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    let host = Host::unvalidated()?;
    println!("{}", embedded(&host)?.device().name);
    println!("workload  renderer ms  scene in host  own pipelines");
    let mut products = [1.0; 2];
    for &workload in Workload::ALL {
        let [renderer, scene, pipelines] = workload_times(&host, workload)?;
        println!("{workload:8}  {renderer:11.1}  {:13.2}  {:13.2}", scene / renderer, pipelines / renderer);
        products = [products[0] * scene / renderer, products[1] * pipelines / renderer];
    }
    let [scene, pipelines] = products.map(|product: f64| product.powf(1.0 / Workload::ALL.len() as f64));
    println!("geometric mean         {scene:13.2}  {pipelines:13.2}");
    for (name, mesh) in [("two quads", Mesh::quad()), ("a cube", Mesh::cube()), ("a sphere", Mesh::sphere())]
    {
        let [unlimited, limited] = peel_times(&host, mesh)?;
        println!("peel, {name}: {:.2} times the {limited:.1} ms of two layers", unlimited / limited);
    }
    print_first_frames(&host)?;
    print_recording(&host, 200)
}
