//! The options that say how models are read.

use crate::{built_in, context, parse};
use anyhow::Result;
use indicatif::ProgressBar;
use pellucid::import::{self, LoadOptions, UpAxis};
use pellucid::scene::Scene;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

/// A load that is done by then shows no progress bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(300);
const BAR_STEPS: u64 = 1000;

#[derive(clap::Args)]
#[command(next_help_heading = "Reading models")]
pub struct SourceArgs {
    /// The axis that points up in the models
    #[arg(long, value_name = "AXIS", default_value = "y", ignore_case = true,
          value_parser = parse::named(UpAxis::ALL, UpAxis::name))]
    up: UpAxis,
    /// Where a mesh has no normals, shade edges below this angle smoothly [default: 30; in glTF 0]
    #[arg(long, value_name = "DEGREES", value_parser = angle)]
    crease_angle: Option<f32>,
    /// The scene of a glTF file [default: the file's own choice]
    #[arg(long, value_name = "INDEX|NAME")]
    scene: Option<String>,
    /// The camera of a glTF file; `none` frames the model [default: the first]
    #[arg(long, value_name = "INDEX|NAME")]
    camera: Option<String>,
    /// The animation of a glTF file; `none` is the rest pose [default: the first, and all that do not clash with it]
    #[arg(long, value_name = "INDEX|NAME")]
    animation: Option<String>,
    /// Read no file outside this folder: for models that you do not trust
    #[arg(long, value_name = "FOLDER")]
    confine_to: Option<PathBuf>,
    /// Do not move a model that is very far from the origin to it
    #[arg(long)]
    keep_origin: bool,
}

fn angle(text: &str) -> Result<f32, String> {
    Some(parse::number(text)?)
        .filter(|degrees| (0.0..=180.0).contains(degrees))
        .ok_or_else(|| "expected an angle from 0 to 180".into())
}

impl SourceArgs {
    /// One scene from all of `sources`: files, or names of built-in scenes. Warnings are shown.
    pub fn load(&self, sources: &[PathBuf]) -> Result<Scene> {
        if sources.is_empty() {
            return Ok(built_in::default()?);
        }
        let mut scenes = Vec::new();
        let mut files = Vec::new();
        for source in sources {
            match source.to_str().filter(|_| !source.is_file()).and_then(built_in::named) {
                Some(scene) => scenes.push(scene?),
                None => files.push(source),
            }
        }
        if !files.is_empty() {
            scenes.push(self.load_files(&files)?);
        }
        // The first built-in scene supplies the camera, lights and background.
        let mut scene = scenes.remove(0);
        scenes.into_iter().for_each(|other| scene.extend(other.steps));
        Ok(scene)
    }

    fn load_files(&self, files: &[&PathBuf]) -> Result<Scene> {
        let bar = context::progress_bar(BAR_STEPS, "loading");
        let loaded = import::load_all(files, &self.options().with_progress(show_on(bar.clone())));
        bar.finish_and_clear();
        let loaded = loaded?;
        loaded.warnings.iter().for_each(|warning| context::warn(warning));
        Ok(loaded.scene)
    }

    fn options(&self) -> LoadOptions {
        let [scene, camera, animation] =
            [&self.scene, &self.camera, &self.animation].map(|choice| choice.as_deref().unwrap_or("auto"));
        LoadOptions::new()
            .with_up(self.up)
            .with_crease_angle(self.crease_angle)
            .with_scene(scene)
            .with_camera(camera)
            .with_animation(animation)
            .with_confine_to(self.confine_to.clone())
            .with_keep_origin(self.keep_origin)
    }
}

fn show_on(bar: ProgressBar) -> impl Fn(&Path, f32) + Send + Sync {
    let start = Instant::now();
    move |path, share| {
        if start.elapsed() > PROGRESS_DELAY {
            bar.set_position((share * BAR_STEPS as f32) as u64);
            bar.set_message(format!("loading {}", path.file_name().unwrap_or_default().display()));
        }
    }
}
