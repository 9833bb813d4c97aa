//! Numbered frames. Each depends on its number alone, so a range can be split over machines.

use crate::context::Usage;
use crate::parse;
use anyhow::Result;
use pellucid::Settings;
use pellucid::scene::{Animation, Motion, Scene, Track};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Sequences")]
pub struct SequenceArgs {
    /// Draw these frames, both ends included. Each number replaces the #### in file names, or is appended
    #[arg(long, value_name = "FIRST..LAST", value_parser = range)]
    frames: Option<RangeInclusive<u32>>,
    /// Frame N shows the moment --time + N / FPS
    #[arg(long, default_value = "30", value_parser = parse::positive)]
    fps: f32,
    /// Carry the camera once around its look-at point in this time
    #[arg(long, value_name = "SECONDS", value_parser = parse::positive)]
    turntable: Option<f32>,
}

fn range(text: &str) -> Result<RangeInclusive<u32>, String> {
    let (first, last) = text.split_once("..").or(text.split_once('-')).unwrap_or((text, text));
    match [first, last.trim_start_matches('=')].map(str::parse) {
        [Ok(first), Ok(last)] if first <= last => Ok(first..=last),
        _ => Err("expected a frame number or a rising range, such as 0..59".into()),
    }
}

impl SequenceArgs {
    pub fn numbers(&self) -> RangeInclusive<u32> {
        self.frames.clone().unwrap_or(0..=0)
    }

    pub fn animate(&self, scene: &mut Scene) -> Result<()> {
        if let Some((seconds, camera)) = self.turntable.zip(scene.camera) {
            let turn =
                Track::new([(0.0, glam::Vec3::ZERO), (seconds, glam::Vec3::Y * 360.0)])?.with_repeat(true);
            let motion = Motion::default().with_rotate(turn).with_pivot(camera.look_at);
            scene.camera_animation = Some(Animation::default().with_motion(motion));
        }
        Ok(())
    }

    pub fn settings(&self, first: &Settings, number: u32) -> Settings {
        let time = f64::from(first.time) + f64::from(number) / f64::from(self.fps);
        first.clone().with_frame(number).with_time(time as f32)
    }

    /// The file of frame `number`.
    pub fn path(&self, pattern: &Path, number: u32) -> Result<PathBuf> {
        if self.frames.is_none() {
            return Ok(pattern.into());
        }
        let stem = pattern.file_stem().and_then(|stem| stem.to_str());
        let stem = stem.ok_or_else(|| {
            Usage(format!("{} is no name that frames can be numbered by", pattern.display()))
        })?;
        let name = match stem.rfind('#') {
            Some(last) => {
                let before = stem[..last].trim_end_matches('#');
                format!("{before}{number:0width$}{}", &stem[last + 1..], width = last + 1 - before.len())
            }
            None => format!("{stem}_{number:04}"),
        };
        Ok(pattern.with_file_name(name).with_added_extension(pattern.extension().unwrap_or_default()))
    }
}
