//! `pellucid view`.

mod actions;
mod app;
mod args;
pub mod bench_window;
mod command;
mod display;
mod interface;
mod loader;
mod navigation;
mod pane;
mod part_browser;
mod pointer;
mod session;
mod subject;
mod timings;
mod ui;
mod viewer;
mod views;

pub use args::Args;

use crate::context::Context;
use anyhow::Result;
use display::{check_size, event_loop};
use loader::{Loader, Source};
use session::Session;
use subject::EditedScene;

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let settings = args.frame.args.settings(1).with_method(args.method).with_display_referred(true);
    settings.check()?;
    check_size(settings.size)?;
    let events = event_loop("Use `pellucid render SCENE -o picture.png` to draw to a file")?;

    let source = Source::new(&args.sources, args.scene.options.clone());
    let aspect = ui::picture_aspect(settings.size, !args.no_panel);
    let proxy = events.create_proxy();
    let (loader, scene) = Loader::start(&source, aspect, move |result| proxy.send_event(result).is_ok())?;
    let session = Session::new(args, settings, EditedScene::new(source, scene)?);
    app::run(events, args, &context.options, session, loader)
}
