//! From the command line to a list of trials.

use super::{Args, advice, suite};
use crate::context::{Usage, warn};
use anyhow::Result;
use pellucid::Method;
use pellucid::measure::{Outcome, Trial, Workload};
use pellucid::scene::Scene;
use std::path::{Path, PathBuf};

/// The share of the workloads' geometry with which the suite fits two minutes on two cores.
const SOFTWARE_SCALE: f32 = 0.25;
/// One of each family, since a sweep has many steps.
const SWEEP_METHODS: &[Method] =
    &[Method::ABuffer, Method::Binned, Method::DualPeel, Method::KBuffer, Method::Weighted, Method::Unsorted];

/// The trials, and an outcome for each scene that could not be read.
pub fn trials(args: &Args, is_software: bool) -> Result<(Vec<Trial>, Vec<Outcome>)> {
    let settings = args.frame.settings(1);
    let scale = args.scale.unwrap_or(if args.is_suite() && is_software { SOFTWARE_SCALE } else { 1.0 });
    let (own_scenes, scene_sweeps): (Vec<_>, Vec<_>) = args.sweeps.iter().partition(|it| it.has_own_scenes());
    let sources: Vec<PathBuf> = match &args.sources[..] {
        [] if args.is_suite() => suite::names().map(Into::into).collect(),
        [] if !scene_sweeps.is_empty() => vec![Workload::Spheres.name().into()],
        given => without_repeats(given),
    };
    // The usual workloads are built-in scenes of every command, and are loaded as those are.
    let is_usual = |name: &str| Workload::from_name(name).is_some() && (args.seed, scale) == (1, 1.0);
    let generated_name = |source: &Path| suite_name(source).filter(|name| !is_usual(name));
    if let Some(option) = args.scene.options.first_name()
        && (sources.is_empty() || sources.iter().any(|source| generated_name(source).is_some()))
    {
        return Err(Usage(format!("--{option} does not apply to the benchmark's generated scenes")).into());
    }

    let every_method: Vec<_> = Method::ALL.iter().copied().filter(|&it| it != Method::Reference).collect();
    let asked = without_repeats(&args.methods);
    let methods = |usual: &[Method]| if asked.is_empty() { usual.to_vec() } else { asked.clone() };
    let mut trials = Vec::new();
    let mut unread = Vec::new();
    for source in &sources {
        let name = stem(source);
        let mut settings = settings.clone();
        let mut usual = &every_method[..];
        // Two files may share a stem.
        let is_ambiguous = sources.iter().filter(|other| stem(other) == name).count() > 1;
        let mut variant = if is_ambiguous { source.display().to_string() } else { String::new() };
        let generated = generated_name(source);
        let scene: Scene = if let Some(workload) = generated.and_then(Workload::from_name) {
            variant = workload_variant(args.seed, scale);
            workload.scene(args.seed, scale)
        } else if let Some(scene) = generated.and_then(|name| suite::stage_scene(name, &mut settings)) {
            usual = &[Method::Auto];
            scene
        } else {
            match args.scene.args.load(std::slice::from_ref(source), settings.aspect()) {
                Ok(scene) => scene,
                Err(error) if sources.len() == 1 => return Err(error),
                Err(error) => {
                    warn(&format!("{error:#}"));
                    unread.push(Outcome::failed(&name, &format!("{error:#}")));
                    continue;
                }
            }
        };
        if scene_sweeps.is_empty() {
            trials.push(Trial::methods(&name, &scene, &settings, &methods(usual)).with_variant(&variant));
        }
        for (step, settings) in scene_sweeps.iter().flat_map(|sweep| sweep.settings(&settings)) {
            settings.check()?;
            let trial = Trial::methods(&name, &scene, &settings, &methods(SWEEP_METHODS));
            trials.push(trial.with_variant(format!("{variant} {step}").trim_start()));
        }
    }
    for sweep in own_scenes {
        for (name, step, scene) in sweep.scenes(args.seed) {
            trials.push(Trial::methods(name, &scene, &settings, &methods(SWEEP_METHODS)).with_variant(&step));
        }
    }
    if args.advice || (args.is_suite() && asked.is_empty()) {
        trials.extend(advice::trials(&settings.with_method(methods(&[Method::Auto])[0]))?);
    }
    if trials.is_empty() {
        anyhow::bail!("none of the scenes could be read");
    }
    Ok((trials, unread))
}

fn stem(source: &Path) -> String {
    source.file_stem().unwrap_or(source.as_os_str()).to_string_lossy().into_owned()
}

/// The scene of the suite that `source` names, unless a file has that name.
fn suite_name(source: &Path) -> Option<&'static str> {
    suite::names().find(|&name| source == name && !source.is_file())
}

/// Names a scale or seed that is not the default, so that a baseline never matches other geometry.
fn workload_variant(seed: u64, scale: f32) -> String {
    let parts =
        [(scale != 1.0).then(|| format!("scale={scale}")), (seed != 1).then(|| format!("seed={seed}"))];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

fn without_repeats<T: Clone + PartialEq>(items: &[T]) -> Vec<T> {
    let is_first = |&index: &usize| !items[..index].contains(&items[index]);
    (0..items.len()).filter(is_first).map(|index| items[index].clone()).collect()
}
