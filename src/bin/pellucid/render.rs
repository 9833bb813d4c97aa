//! `pellucid render`.

use crate::context::{Context, Usage, print, progress_bar, warn};
use crate::frame_args::FrameArgs;
use crate::parse;
use crate::scene_args::SceneArgs;
use crate::sequence::SequenceArgs;
use anyhow::Result;
use pellucid::render::{FileFormat, check_writable, write_file};
use pellucid::scene::Scene;
use pellucid::{Frame, Method, Renderer, Settings};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pellucid render -o glass.png
  pellucid render engine.glb --opacity 0.3 --background 1,1,1,1 -o xray.png
  pellucid render scene.toml --method weighted --report weighted.json -o weighted.exr
  pellucid render lamp.glb --accumulate 64 --aperture 0.02 -o soft.png
  pellucid render lamp.glb --turntable 2 --frames 0..59 -o turn_##.png";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(value_name = "SCENE", help = format!(
        "Model files, a .toml scene, or a built-in scene: {}", crate::built_in::NAMES.join(", ")))]
    sources: Vec<PathBuf>,
    /// The picture: a .png or .exr file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// How translucent surfaces are composited
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = parse::named(Method::ALL, Method::name))]
    method: Method,
    /// Write the frame's report as JSON
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    #[command(flatten)]
    frame: FrameArgs,
    #[command(flatten)]
    scene: SceneArgs,
    #[command(flatten)]
    sequence: SequenceArgs,
    #[command(flatten)]
    inspect: InspectArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Inspecting")]
struct InspectArgs {
    /// Draw only this translucent layer, from 1 for the nearest
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    layer: Option<u32>,
    /// Write a picture of each pixel's number of translucent layers
    #[arg(long, value_name = "FILE")]
    heat_map: Option<PathBuf>,
    /// Write the depth buffer: its values in an .exr, or stretched to be seen in a .png
    #[arg(long, value_name = "FILE")]
    depth: Option<PathBuf>,
    /// Write the stencil buffer, as greys
    #[arg(long, value_name = "FILE")]
    stencil: Option<PathBuf>,
    /// Write the scene's next extra colour attachment; may be repeated
    #[arg(long, value_name = "FILE")]
    extra_output: Vec<PathBuf>,
    /// Print every surface under this pixel, from near to far, as lines of JSON
    #[arg(long, value_name = "X,Y", value_parser = parse::pixel)]
    pick: Option<[u32; 2]>,
}

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let InspectArgs { layer, heat_map, depth, stencil, extra_output, pick } = &args.inspect;
    let settings = args
        .frame
        .settings(4)
        .with_method(args.method)
        .with_display_referred(matches!(FileFormat::of(&args.output), Ok(FileFormat::Png)))
        .with_only_layer(layer.map(|layer| layer - 1))
        .with_read_depth(depth.is_some() || stencil.is_some())
        .with_count_layers(args.report.is_some() || heat_map.is_some());
    settings.check()?;
    let numbers = args.sequence.numbers();
    let pictures =
        || [heat_map, depth, stencil].into_iter().flatten().chain(extra_output).chain([&args.output]);
    pictures().try_for_each(|path| FileFormat::of(path).map(drop))?;
    for path in pictures().chain(&args.report) {
        check_writable(args.sequence.path(path, *numbers.start())?)?;
    }

    let mut scene = args.scene.load(&args.sources, settings.aspect())?;
    args.sequence.animate(&mut scene)?;
    if extra_output.len() > scene.extra_targets.len() {
        return Err(Usage(format!(
            "--extra-output: the scene has {} extra colour attachments",
            scene.extra_targets.len()
        ))
        .into());
    }
    let is_blurred =
        settings.accumulation.shutter > 0.0 || scene.camera.is_some_and(|camera| camera.lens.is_some());
    if is_blurred && settings.accumulation.samples == 1 {
        warn("depth of field and motion blur show only with --accumulate, such as --accumulate 64");
    }
    let mut renderer = context.renderer(&[args.method])?;

    let count = u64::from(numbers.end() - numbers.start()) + 1;
    let bar = progress_bar(count * 1000, "rendering");
    let mut notes = Vec::new();
    for (done, number) in (0_u64..).zip(numbers) {
        let settings = args.sequence.settings(&settings, number);
        if let Some(pixel) = *pick {
            print_hits(&renderer, &scene, &settings, pixel)?;
        }
        let frame = renderer.render_with_progress(&scene, &settings, |share| {
            bar.set_position(done * 1000 + (share * 1000.0) as u64)
        })?;
        for note in &frame.report.notes {
            if !notes.contains(note) {
                bar.suspend(|| warn(note));
                notes.push(note.clone());
            }
        }
        save(args, &frame, number)?;
    }
    crate::pipeline_cache::store(&renderer, &context.options.pipeline_cache);
    Ok(())
}

fn save(args: &Args, frame: &Frame, number: u32) -> Result<()> {
    let path = |pattern| args.sequence.path(pattern, number);
    let InspectArgs { heat_map, depth, stencil, extra_output, .. } = &args.inspect;
    for (pattern, picture) in [&args.output]
        .into_iter()
        .chain(extra_output)
        .zip([&frame.picture].into_iter().chain(&frame.extra_pictures))
    {
        picture.save(path(pattern)?)?;
    }
    let wants_values =
        depth.as_deref().is_some_and(|path| matches!(FileFormat::of(path), Ok(FileFormat::Exr)));
    let depth_picture = if wants_values { Frame::depth_picture } else { Frame::depth_map };
    for (pattern, make) in
        [(depth, depth_picture), (stencil, Frame::stencil_picture), (heat_map, Frame::heat_map)]
    {
        if let Some((pattern, picture)) = pattern.as_ref().and_then(|pattern| Some((pattern, make(frame)?))) {
            picture.save(path(pattern)?)?;
        }
    }
    if let Some(pattern) = &args.report {
        write_file(path(pattern)?, (serde_json::to_string_pretty(&frame.report)? + "\n").as_bytes())?;
    }
    Ok(())
}

fn print_hits(renderer: &Renderer, scene: &Scene, settings: &Settings, pixel: [u32; 2]) -> Result<()> {
    for hit in renderer.pick(scene, settings, pixel)? {
        let line = serde_json::json!({
            "draw": hit.step + 1,
            "name": scene.steps[hit.step].as_draw().and_then(|draw| draw.name.as_deref()),
            "stage": hit.stage,
            "primitive": hit.primitive,
            "depth": hit.depth,
            "position": hit.position.to_array(),
            "color": hit.color.to_array(),
            "front_facing": hit.front_facing,
        });
        print(&format!("{line}\n"))?;
    }
    Ok(())
}
