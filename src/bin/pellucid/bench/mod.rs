//! `pellucid bench`.

mod advice;
mod args;
mod capture;
mod export;
mod measuring;
pub mod outputs;
mod regressions;
pub mod reopening;
mod selection;
mod suite;
mod sweep;
#[cfg(feature = "viewer")]
mod window;

pub use args::Args;

use crate::context::Context;
use anyhow::Result;
use measuring::{is_validating, measure_all};
use pellucid::Method;
use pellucid::measure::Benchmark;
use reopening::Reopening;

pub fn run(args: &Args, context: &Context) -> Result<()> {
    if let Some(folder) = &args.export {
        return export::write(args, folder);
    }
    args.frame.settings(1).check()?;
    args.outputs.check()?;
    let gate = args.baseline.gate()?;
    #[cfg(feature = "viewer")]
    if args.window.is_on {
        return window::run(args, context, gate);
    }
    let renderer = context.renderer(if args.methods.is_empty() { Method::ALL } else { &args.methods })?;
    let benchmark = Benchmark::new(renderer.device(), is_validating(context), args.plan());
    let selected = selection::trials(args, benchmark.is_software())?;
    measure_all(args, benchmark, selected, gate, Reopening::new(renderer, context.options.clone()), || false)
}
