//! `--window`: frames that are presented too.

use super::measuring::{is_validating, measure_all};
use super::regressions::RegressionGate;
use super::{Args, selection};
use crate::context::{Context, warn};
use crate::view::bench_window::BenchWindow;
use anyhow::Result;
use pellucid::measure::Benchmark;

pub fn run(args: &Args, context: &Context, gate: Option<RegressionGate>) -> Result<()> {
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
