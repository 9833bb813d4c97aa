//! `--window`: frames that are presented too.

use super::regressions::Gate;
use super::{Args, is_validating, measure_all, selection};
use crate::context::{Context, warn};
use crate::parse;
use crate::view::bench_window::BenchWindow;
use anyhow::Result;
use pellucid::measure::Benchmark;
use pellucid::render::window::PresentMode;

#[derive(clap::Args)]
pub struct WindowArgs {
    /// Show every frame in a window, and time its presentation too
    #[arg(id = "window", long = "window", conflicts_with = "export")]
    pub is_on: bool,
    /// When those frames reach the screen; fifo where the window lacks the mode
    #[arg(long, value_name = "MODE", default_value = "immediate", requires = "window",
          value_parser = parse::named(PresentMode::ALL, PresentMode::name))]
    present_mode: PresentMode,
}

pub fn run(args: &Args, context: &Context, gate: Option<Gate>) -> Result<()> {
    let (mut events, mut window) = BenchWindow::open(args.frame.size, &context.options)?;
    let wanted = args.window.present_mode;
    let used = window.presenter.set_present_mode(wanted);
    if used != wanted {
        warn(&format!("the window has no {wanted} present mode, so {used} is used"));
    }
    let benchmark = Benchmark::new(window.presenter.renderer().device(), is_validating(context), args.plan());
    let (mut trials, unread) = selection::trials(args, benchmark.is_software())?;
    // So every report names the mode, and a baseline is matched only by results of the same one.
    for trial in &mut trials {
        trial.variant = format!("{} present={used}", trial.variant).trim_start().into();
    }
    measure_all(args, benchmark, (trials, unread), gate, window, || events.is_closed())
}
