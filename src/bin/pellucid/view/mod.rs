//! `pellucid view`.

mod actions;
mod app;
pub mod bench_window;
mod command;
mod interface;
mod loader;
mod navigation;
mod pane;
mod pointer;
mod session;
mod subject;
mod timings;
mod typed;
mod ui;
mod viewer;
mod views;

use crate::context::{Context, Usage};
use crate::frame_args::FrameArgs;
use crate::parse;
use crate::scene_args::SceneArgs;
use anyhow::{Result, anyhow};
use loader::{Loader, Source};
use pellucid::Method;
use pellucid::render::window::PresentMode;
use session::Session;
use std::path::PathBuf;
use subject::Subject;
use typed::Typed;
use views::View;
use winit::event_loop::EventLoop;

/// The largest image of many devices.
const LARGEST_SIDE: u32 = 16384;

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
    sources: Vec<PathBuf>,
    /// How translucent surfaces are composited
    #[arg(long, default_value = "auto", ignore_case = true, value_parser = parse::named(Method::ALL, Method::name))]
    method: Method,
    /// Show this method too, to the right of a divider
    #[arg(long, value_name = "METHOD", ignore_case = true, value_parser = parse::named(Method::ALL, Method::name))]
    compare: Option<Method>,
    /// What to show of each frame
    #[arg(long, value_name = "VIEW", default_value = "picture", value_parser = parse::named(&View::ALL, View::name))]
    show: View,
    /// Start with the panel hidden
    #[arg(long)]
    no_panel: bool,
    /// When pictures reach the screen; fifo where the window lacks the mode
    #[arg(long, value_name = "MODE", default_value = "fifo", value_parser = parse::named(PresentMode::ALL, PresentMode::name))]
    present_mode: PresentMode,
    #[command(flatten)]
    frame: Typed<FrameArgs>,
    #[command(flatten)]
    scene: Typed<SceneArgs>,
}

fn check_size(size: [u32; 2]) -> Result<()> {
    if size.iter().any(|&side| side > LARGEST_SIDE) {
        return Err(Usage(format!("a window has at most {LARGEST_SIDE} pixels a side")).into());
    }
    Ok(())
}

/// `instead` says what to do where there is no display.
fn event_loop<T>(instead: &str) -> Result<EventLoop<T>> {
    EventLoop::with_user_event().build().map_err(|error| {
        // winit puts the place in its own source code before the cause.
        let error = error.to_string();
        let cause =
            error.split_once(".rs:").and_then(|(_, rest)| rest.split_once(": ")).map_or(&*error, |it| it.1);
        anyhow!("there is no display to open a window on ({}). {instead}", cause.trim_end_matches('.'))
    })
}

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let settings = args.frame.args.settings(1).with_method(args.method);
    settings.check()?;
    check_size(settings.size)?;
    let events = event_loop("Use `pellucid render SCENE -o picture.png` to draw to a file")?;

    let source = Source::new(&args.sources, args.scene.options.clone());
    let aspect = ui::picture_aspect(settings.size, !args.no_panel);
    let proxy = events.create_proxy();
    let (loader, scene) = Loader::start(&source, aspect, move |news| proxy.send_event(news).is_ok())?;
    let session = Session::new(args, settings, Subject::new(source, scene)?);
    app::run(events, args, &context.options, session, loader)
}
