//! The command line of `pellucid bench`.

use super::outputs::OutputArgs;
use super::regressions::BaselineArgs;
use super::suite;
use super::sweep::Sweep;
use crate::frame_args::FrameArgs;
use crate::parse::{self, raw::WithRaw};
use crate::scene_args::SceneArgs;
use pellucid::Method;
use pellucid::measure::{ErrorLimit, Plan};
#[cfg(feature = "viewer")]
use pellucid::render::window::PresentMode;
use std::path::PathBuf;
use std::time::Duration;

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
    pub(super) sources: Vec<PathBuf>,
    /// The methods to measure [default: all but reference]
    #[arg(long = "method", value_name = "M,M", value_delimiter = ',', ignore_case = true,
          value_parser = parse::named(Method::ALL, Method::name))]
    pub(super) methods: Vec<Method>,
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
    pub(super) sweeps: Vec<Sweep>,
    /// Test the classic advice on clears, stencil state, passes and alpha testing
    #[arg(long)]
    pub(super) advice: bool,
    /// Multiplies the geometry of the five workloads [default: 1, and 0.25 for the suite on a software device]
    #[arg(long, value_name = "FACTOR", value_parser = parse::positive)]
    pub(super) scale: Option<f32>,
    /// Chooses the workloads' random shapes
    #[arg(long, value_name = "N", default_value = "1")]
    pub(super) seed: u64,
    /// Capture one frame of each result, when run under RenderDoc
    #[arg(long)]
    pub(super) capture: bool,
    /// Write the workloads into this folder for another renderer, and measure nothing
    #[arg(long, value_name = "FOLDER")]
    pub(super) export: Option<PathBuf>,
    #[cfg(feature = "viewer")]
    #[command(flatten)]
    pub(super) window: WindowArgs,
    #[command(flatten)]
    pub(super) outputs: OutputArgs,
    #[command(flatten)]
    pub(super) baseline: BaselineArgs,
    #[command(flatten)]
    pub(super) frame: FrameArgs,
    #[command(flatten)]
    pub(super) scene: WithRaw<SceneArgs>,
}

#[cfg(feature = "viewer")]
#[derive(clap::Args)]
pub struct WindowArgs {
    /// Show every frame in a window, and time its presentation too
    #[arg(id = "window", long = "window", conflicts_with = "export")]
    pub is_on: bool,
    /// When those frames reach the screen; fifo where the window lacks the mode
    #[arg(long, value_name = "MODE", default_value = "immediate", requires = "window",
          value_parser = parse::named(PresentMode::ALL, PresentMode::name))]
    pub present_mode: PresentMode,
}

fn seconds(text: &str) -> Result<Duration, String> {
    let milliseconds = (f64::from(parse::positive(text)?) * 1e3).ceil();
    Ok(Duration::from_millis(milliseconds as u64))
}

impl Args {
    pub(super) fn is_suite(&self) -> bool {
        self.sources.is_empty() && self.sweeps.is_empty() && !self.advice
    }

    pub(super) fn plan(&self) -> Plan {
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
