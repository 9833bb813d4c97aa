//! `pellucid bench`.

mod advice;
mod capture;
mod export;
mod given;
pub mod outputs;
mod regressions;
pub mod reopening;
mod selection;
mod suite;
mod sweep;
#[cfg(feature = "viewer")]
mod window;

use crate::context::{Context, progress_bar};
use crate::frame_args::FrameArgs;
use crate::parse;

use crate::scene_args::SceneArgs;
use anyhow::{Result, bail};
use capture::Capture;
use given::Given;
use outputs::OutputArgs;
use pellucid::Method;
use pellucid::measure::{Benchmark, ErrorLimit, FrameSource, Outcome, Plan, Trial};
use regressions::BaselineArgs;
use reopening::Reopening;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;
use sweep::Sweep;

const EXAMPLES: &str = "\
Examples:
  pellucid bench                                           the built-in suite
  pellucid bench engine.glb --opacity 0.3 --html report.html
  pellucid bench hair --method a-buffer,k-buffer --frames 50 --trace trace.json
  pellucid bench --sweep layers=1,8,64 --csv layers.csv
  pellucid bench engine.glb --method auto --baseline old.json";

/// Each method's share of the two minutes that the whole suite may take on a software device.
const SUITE_BUDGET: Duration = Duration::from_millis(300);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[arg(value_name = "SCENE", help = format!(
        "Models, .toml scenes or built-in scenes, each measured by itself [default: the suite, of {}]",
        suite::names().collect::<Vec<_>>().join(", ")))]
    sources: Vec<PathBuf>,
    /// The methods to measure [default: all but reference]
    #[arg(long = "method", value_name = "M,M", value_delimiter = ',', ignore_case = true,
          value_parser = parse::named(Method::ALL, Method::name))]
    methods: Vec<Method>,
    /// The frames to time for each method [default: as many as fit --budget, from 3 to 500]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// The time for each method on each scene [default: 1.5, and 0.3 for the suite]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, conflicts_with = "frames")]
    budget: Option<Duration>,
    /// Untimed frames after the first [default: 1 to 10, as many as fit a tenth of the budget]
    #[arg(long, value_name = "N")]
    warmup: Option<u32>,
    /// Name the fastest method within this error: rmse, max, wrong or flip
    #[arg(long, value_name = "[METRIC=]VALUE", default_value_t = Plan::default().limit)]
    max_error: ErrorLimit,
    /// Do not compare with the exact picture
    #[arg(long, conflicts_with = "max_error")]
    no_error: bool,
    /// Time frames without timestamp and statistics queries
    #[arg(long)]
    no_profile: bool,
    /// Vary resolution, samples, layers or triangles, such as layers=1,8,64; may be repeated
    #[arg(long = "sweep", value_name = "AXIS[=V,V]", value_parser = Sweep::parse)]
    sweeps: Vec<Sweep>,
    /// Test the classic advice on clears, stencil state, passes and alpha testing
    #[arg(long)]
    advice: bool,
    /// Multiplies the geometry of the five workloads [default: 1, and 0.25 for the suite on a software device]
    #[arg(long, value_name = "FACTOR", value_parser = parse::positive)]
    scale: Option<f32>,
    /// Chooses the workloads' random shapes
    #[arg(long, value_name = "N", default_value = "1")]
    seed: u64,
    /// Capture one frame of each result, when run under RenderDoc
    #[arg(long)]
    capture: bool,
    /// Write the workloads into this folder for another renderer, and measure nothing
    #[arg(long, value_name = "FOLDER")]
    export: Option<PathBuf>,
    #[cfg(feature = "viewer")]
    #[command(flatten)]
    window: window::WindowArgs,
    #[command(flatten)]
    outputs: OutputArgs,
    #[command(flatten)]
    baseline: BaselineArgs,
    #[command(flatten)]
    frame: FrameArgs,
    #[command(flatten)]
    scene: Given<SceneArgs>,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let milliseconds = (f64::from(parse::positive(text)?) * 1e3).ceil();
    Ok(Duration::from_millis(milliseconds as u64))
}

impl Args {
    fn is_suite(&self) -> bool {
        self.sources.is_empty() && self.sweeps.is_empty() && !self.advice
    }

    fn plan(&self) -> Plan {
        let usual_budget = if self.is_suite() { SUITE_BUDGET } else { Plan::default().budget };
        Plan::new()
            .with_frames(self.frames)
            .with_budget(self.budget.unwrap_or(usual_budget))
            .with_warmup(self.warmup)
            .with_profile(!self.no_profile)
            .with_error(!self.no_error)
            .with_pictures(self.outputs.wants_pictures())
            .with_limit(self.max_error)
    }
}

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

/// `is_stopped` is asked between frames, and acts as Ctrl-C does.
fn measure_all(
    args: &Args,
    mut benchmark: Benchmark,
    (trials, unread): (Vec<Trial>, Vec<Outcome>),
    mut gate: Option<regressions::Gate>,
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
    gate.map_or(Ok(()), regressions::Gate::finish)?;
    // Not every device has every method, so a refusal fails the run only if the method was asked for.
    let excuses = args.methods.is_empty() && benchmark.results().next().is_some();
    let mut failures = benchmark.failures().filter(|failure| !(failure.unsupported && excuses));
    match (failures.next(), failures.count()) {
        (None, _) => Ok(()),
        (Some(first), 0) => bail!("{}", first.message),
        (Some(first), more) => bail!("{}; and {more} more failed", first.message),
    }
}

/// The loader can also be told to validate by the environment.
fn is_validating(context: &Context) -> bool {
    let names_it = |variable| std::env::var(variable).is_ok_and(|layers| layers.contains("validation"));
    context.options.validation.is_some()
        || names_it("VK_INSTANCE_LAYERS")
        || names_it("VK_LOADER_LAYERS_ENABLE")
}

static STOPPED: AtomicBool = AtomicBool::new(false);

/// The first lets the frame finish and the reports be written. The second leaves at once.
fn stop_on_ctrl_c() -> Result<()> {
    Ok(ctrlc::set_handler(|| {
        if STOPPED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    })?)
}
