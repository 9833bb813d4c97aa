//! Feeds damaged files to each parser. Loading may fail, but it must not panic, hang, exhaust
//! memory or give a scene that cannot be drawn.
//!
//! A case depends only on the seed, the target and its number, so every run can be repeated.

mod mutate;
#[path = "../../tests/import/samples.rs"]
mod samples;
mod scenes;

use clap::Parser;
use pellucid::import::{self, LoadOptions};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Far beyond what a file of a few kilobytes needs, even on a busy machine.
const PATIENCE: Duration = Duration::from_secs(20);
const TARGETS: [&str; 7] = ["gltf", "glb", "obj", "mtl", "ply", "stl", "toml"];

#[derive(Parser)]
#[command(name = "tools/fuzz", about = "Feeds damaged files to each parser")]
struct Args {
    /// The parsers to try [default: all]
    #[arg(value_parser = TARGETS)]
    targets: Vec<String>,
    /// Cases for each target
    #[arg(long, default_value_t = 3000)]
    cases: u64,
    /// Another seed gives other cases
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Where cases are written. One that fails stays there
    #[arg(long, default_value = "target/fuzz")]
    folder: PathBuf,
}

/// Whether the model loads. Panics if it does but is unfit to draw.
fn exercise(model: &Path, options: &LoadOptions) -> bool {
    let Ok(loaded) = import::load(model, options) else { return false };
    loaded.scene.check().expect("a loaded scene can be drawn");
    for time in [-1.0, 0.0, 0.4, 1e9] {
        loaded.scene.camera_at(1.0, time);
        for draw in loaded.scene.draws() {
            assert!(draw.transform_at(time).is_finite(), "a transform is not finite at {time}");
            assert_eq!(draw.mesh_at(time).data().indices, draw.mesh.data().indices);
        }
    }
    true
}

/// The number of cases that loaded.
fn run(target: &str, args: &Args) -> Result<u64, Box<dyn std::error::Error>> {
    let folder = args.folder.join(target);
    std::fs::create_dir_all(&folder)?;
    let mut all: Vec<_> = samples::all().into_iter().map(|(name, bytes)| (name.to_owned(), bytes)).collect();
    if target == "toml" {
        std::fs::create_dir_all(folder.join("parts"))?;
        all.extend(scenes::all()?);
    }
    all.iter().try_for_each(|(name, bytes)| std::fs::write(folder.join(name), bytes))?;
    let originals: Vec<_> = all.iter().filter(|(name, _)| name.ends_with(target)).collect();
    let mut loaded = 0;
    for case in 0..args.cases {
        let mut random = fastrand::Rng::with_seed(args.seed << 32 ^ case);
        let (name, original) = originals[random.usize(..originals.len())];
        let path = folder.join(name);
        let damaged = if target == "toml" {
            let (_, donor) = originals[random.usize(..originals.len())];
            mutate::damage_toml(original, donor, &mut random)
        } else {
            mutate::damage(original, &mut random)
        };
        std::fs::write(&path, damaged)?;
        let model = if target == "mtl" { path.with_extension("obj") } else { path.clone() };
        let options = LoadOptions::new()
            .with_confine_to(folder.clone())
            .with_crease_angle(random.bool().then_some(60.0));
        let (sender, receiver) = mpsc::channel();
        std::thread::spawn(move || sender.send(exercise(&model, &options)));
        loaded += u64::from(receiver.recv_timeout(PATIENCE).map_err(|error| {
            let fault = if error == RecvTimeoutError::Timeout { "hangs" } else { "panics" };
            format!("case {case} of seed {} {fault}: {}", args.seed, path.display())
        })?);
        // Scene files include each other, so the damage must not reach the next case.
        std::fs::write(&path, original)?;
    }
    if loaded == 0 && args.cases >= 100 {
        return Err("no case loaded, so the parser was hardly tried".into());
    }
    Ok(loaded)
}

fn main() -> ExitCode {
    let args = Args::parse();
    let is_wanted = |target: &&str| args.targets.is_empty() || args.targets.iter().any(|name| name == target);
    for target in TARGETS.into_iter().filter(is_wanted) {
        match run(target, &args) {
            Ok(loaded) => println!("{target}: {loaded} loaded, {} refused", args.cases - loaded),
            Err(error) => {
                eprintln!("{target}: {error}");
                return ExitCode::FAILURE;
            }
        }
    }
    ExitCode::SUCCESS
}
