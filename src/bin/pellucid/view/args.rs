//! The command line of `pellucid view`.

use super::views::View;
use crate::frame_args::FrameArgs;
use crate::parse;
use crate::parse::raw::WithRaw;
use crate::scene_args::SceneArgs;
use pellucid::Method;
use pellucid::render::window::PresentMode;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pellucid view                                  the built-in scenes
  pellucid view engine.glb --opacity 0.3         an X-ray of a model
  pellucid view hair --compare weighted          two methods, side by side
  pellucid view scene.toml                       reloads whenever it is saved

Press H in the window for its keys.";

#[derive(clap::Args)]
#[command(
    after_help = EXAMPLES,
    mut_arg("size", |it| it.help("The window's size, in pixels of an unscaled display")),
    mut_arg("msaa", |it| it.help("Samples a pixel; 1 turns multisampling off [default: 4, and 1 on a software device]")),
    mut_arg("accumulate", |it| it.help("Refine a still view with N jittered pictures; 1 turns this off").default_value("32")),
    mut_arg("time", |it| it.help("Start paused at this moment of the animation")),
)]
pub struct Args {
    #[arg(value_name = "SCENE", help = format!(
        "Model files, a .toml scene, or a built-in scene: {}", crate::built_in::NAMES.join(", ")))]
    pub(super) sources: Vec<PathBuf>,
    /// How translucent surfaces are composited
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = parse::named(Method::ALL, Method::name))]
    pub(super) method: Method,
    /// Show this method too, to the right of a divider
    #[arg(long, value_name = "METHOD", ignore_case = true, value_parser = parse::named(Method::ALL, Method::name))]
    pub(super) compare: Option<Method>,
    /// What to show of each frame
    #[arg(long, value_name = "VIEW", default_value = "picture", value_parser = parse::named(&View::ALL, View::name))]
    pub(super) show: View,
    /// Start with the panel hidden
    #[arg(long)]
    pub(super) no_panel: bool,
    /// When pictures reach the screen; fifo where the window lacks the mode
    #[arg(long, value_name = "MODE", default_value = "fifo", value_parser = parse::named(PresentMode::ALL, PresentMode::name))]
    pub(super) present_mode: PresentMode,
    #[command(flatten)]
    pub(super) frame: WithRaw<FrameArgs>,
    #[command(flatten)]
    pub(super) scene: WithRaw<SceneArgs>,
}
