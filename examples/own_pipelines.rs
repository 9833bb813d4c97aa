//! An engine that keeps its pipelines, instancing, vertex animation and indirect draws:
//! `cargo run --example own_pipelines`. Its draws are in `host/translucent.rs`.
#![allow(unsafe_code)]

mod host;

use host::translucent::{Batch, Blending, Instance, Meshes, TranslucentDraws, Vertex};
use host::{Host, Rectangle, Result};
use pellucid::ash::vk;
use pellucid::embed::{Embedded, PassDesc, PassView, TransparencyPass};
use pellucid::glam::{Mat4, Vec4, vec3};

const SIZE: u32 = 64;
const PANES: u32 = 40;

fn color(pane: u32) -> Vec4 {
    Vec4::new((pane % 3) as f32 / 2.0, pane as f32 / PANES as f32, (pane % 2) as f32, 0.1)
}

/// The panes are listed in no order of depth.
fn depth(pane: u32) -> f32 {
    0.2 + 0.6 * (pane * 7 % PANES) as f32 / PANES as f32
}

/// Even panes sway one way and odd ones the other, so that they pass through each other.
fn sway(pane: u32) -> f32 {
    if pane.is_multiple_of(2) { 0.1 } else { -0.1 }
}

/// Each pane fills the view. Clip space serves as this engine's world.
fn panes() -> Meshes {
    let corner = |[x, y]: [f32; 2]| Vertex { position: [x, y, 0.0], sway: 1.0, color: [1.0; 4] };
    let instance = |pane| {
        let to_clip = Mat4::from_translation(vec3(0.0, 0.0, depth(pane)))
            * Mat4::from_scale(vec3(1.0, 1.0, sway(pane)));
        Instance { to_clip: to_clip.to_cols_array_2d(), color: color(pane).into() }
    };
    Meshes {
        vertices: [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner).into(),
        indices: vec![0, 1, 2, 0, 2, 3],
        instances: (0..PANES).map(instance).collect(),
        batches: vec![Batch { blending: Blending::Alpha, indices: 0..6, instances: 0..PANES }],
    }
}

/// The panes that are nearer than `limit`, blended from far to near over `behind`.
fn expected(time: f32, limit: f32, behind: Vec4) -> Vec4 {
    let depth_now = |pane: &u32| depth(*pane) + sway(*pane) * time.sin();
    let mut seen: Vec<u32> = (0..PANES).filter(|pane| depth_now(pane) < limit).collect();
    seen.sort_by(|a, b| depth_now(b).total_cmp(&depth_now(a)));
    seen.into_iter().fold(behind, |behind, pane| behind.lerp(color(pane).with_w(1.0), color(pane).w))
}

fn main() -> Result<()> {
    let host = Host::new()?;
    let frame = host.attachments([SIZE; 2], vk::Format::D32_SFLOAT, 1)?;
    let target = frame.target;
    // A quarter of what the panes need, to show the later rounds.
    let desc = PassDesc::new(target.color.format, target.depth.format).with_memory(1 << 20);
    // SAFETY: the host made its device with our requirements, outlives the pass, and is idle when that goes.
    let mut pass = unsafe { TransparencyPass::new(&Embedded::new(&host.describe(), &host.device)?, &desc) }?;
    let draws = TranslucentDraws::new(&host, &pass, &desc, false, &panes())?;
    let wall = Rectangle { corners: [-1.0, -1.0, 0.0, 1.0], color: [0.0, 1.0, 0.0, 1.0], depth: 0.505 };

    for time in [0.0, 0.7, 4.0] {
        let commands = host.begin()?;
        host.draw(commands, &frame, Some(1.0), &[wall]);
        let draw = |round| draws.record(&host, commands, round, time);
        // SAFETY: outside a render pass, with both images in their attachment layouts; submitted below.
        let ticket = unsafe {
            draw(pass.begin(
                commands,
                &target,
                &PassView::new(Mat4::IDENTITY.to_cols_array_2d()).with_left_handed(true),
            )?);
            pass.resolve(draw)?
        };
        host.read_back(commands, &frame);
        host.run(&[commands])?;
        // SAFETY: `run` has waited for the frame.
        let report = unsafe { pass.finish(ticket) }?;

        assert!(report.exact && report.rounds > 2, "{report:?}");
        let halves = [expected(time, wall.depth, wall.color.into()), expected(time, 1.0, Vec4::W)];
        for (x, y) in (0..SIZE).flat_map(|x| (0..SIZE).map(move |y| (x, y))) {
            let wanted = halves[usize::from(x >= SIZE / 2)];
            assert!(
                frame.pixel(x, y).abs_diff_eq(wanted, 1e-3),
                "{x},{y}: {} is not {wanted}",
                frame.pixel(x, y)
            );
        }
        println!("at {time} s: {} fragments, exact in {} rounds", report.fragments, report.rounds);
    }
    Ok(())
}

#[test]
fn it_runs() {
    main().unwrap();
}
