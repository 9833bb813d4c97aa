//! Running the selected trials, with progress, Ctrl-C and the exit status.

use super::Args;
use super::capture::Capture;
use super::regressions::RegressionGate;
use crate::context::{Context, progress_bar};
use anyhow::{Result, bail};
use pellucid::measure::{Benchmark, FrameSource, Outcome, Trial};
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};

/// Measures every trial and writes the reports. `is_stopped` is polled between frames, and acts as Ctrl-C.
pub fn measure_all(
    args: &Args,
    mut benchmark: Benchmark,
    (trials, unread): (Vec<Trial>, Vec<Outcome>),
    mut gate: Option<RegressionGate>,
    mut source: impl FrameSource,
    mut is_stopped: impl FnMut() -> bool,
) -> Result<()> {
    benchmark.outcomes.extend(unread);
    gate.iter().try_for_each(|gate| gate.check_fit(&benchmark, &trials))?;
    let mut capture = args.capture.then(Capture::connect).flatten();

    stop_on_ctrl_c()?;
    args.outputs.show(&benchmark.heading())?;
    for (index, trial) in trials.iter().enumerate() {
        let bar = progress_bar(1000, &format!("{}/{} {}", index + 1, trials.len(), trial.title()));
        let mut measure = |benchmark: &mut Benchmark| {
            benchmark.measure(&mut source, trial, |share| {
                bar.set_position((share * 1000.0) as u64);
                if STOPPED.load(Ordering::Relaxed) || is_stopped() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            })
        };
        let mut outcome = measure(&mut benchmark);
        if let Some(gate) = &mut gate {
            gate.judge(&mut outcome, || measure(&mut benchmark));
        }
        bar.finish_and_clear();
        if !outcome.results.is_empty() || !outcome.failures.is_empty() {
            args.outputs.show(&format!("\n{}", outcome.to_table()))?;
            benchmark.outcomes.push(outcome);
        }
        if benchmark.interrupted {
            break;
        }
        capture.iter_mut().for_each(|capture| capture.take(&mut source, trial));
    }
    args.outputs.show(&format!("\n{}", benchmark.conclusion()))?;

    // A run that measured nothing must not replace the reports of one that did.
    if benchmark.interrupted && benchmark.results().next().is_none() {
        bail!("interrupted before any frame was timed");
    }
    args.outputs.write(&benchmark)?;
    if benchmark.interrupted {
        bail!("interrupted; the results so far are kept");
    }
    gate.map_or(Ok(()), RegressionGate::finish)?;
    // Not every device has every method, so a refusal fails the run only if the method was asked for.
    let excuses = args.methods.is_empty() && benchmark.results().next().is_some();
    let mut failures = benchmark.failures().filter(|failure| !(failure.unsupported && excuses));
    match (failures.next(), failures.count()) {
        (None, _) => Ok(()),
        (Some(first), 0) => bail!("{}", first.message),
        (Some(first), more) => bail!("{}; and {more} more failed", first.message),
    }
}

/// Whether validation is on. The environment can also make the Vulkan loader enable it.
pub fn is_validating(context: &Context) -> bool {
    let names_it = |variable| std::env::var(variable).is_ok_and(|layers| layers.contains("validation"));
    context.options.validation.is_some()
        || names_it("VK_INSTANCE_LAYERS")
        || names_it("VK_LOADER_LAYERS_ENABLE")
}

static STOPPED: AtomicBool = AtomicBool::new(false);

/// The first Ctrl-C lets the frame finish and the reports be written. A second one exits at once.
fn stop_on_ctrl_c() -> Result<()> {
    Ok(ctrlc::set_handler(|| {
        if STOPPED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    })?)
}
