//! The `pellucid` program.

mod bench;
mod built_in;
mod check;
mod compare;
mod context;
mod devices;
mod effect_args;
mod frame_args;
mod parse;
mod part_args;
mod parts;
mod pipeline_cache;
mod render;
mod scene_args;
mod sequence;
mod source_args;
#[cfg(feature = "viewer")]
mod view;

use clap::{CommandFactory, Parser, Subcommand};
use context::{CheckFailed, Context, DeviceArgs, Usage};
use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  pellucid render -o glass.png                         the built-in scene
  pellucid render engine.glb --opacity 0.3 -o x.png    an X-ray of a model
  pellucid bench engine.glb --html report.html         which method suits it?

Exit status: 0 done, 1 failed, 2 wrong usage, 3 a check failed.";

/// The exact picture of any see-through scene, on Vulkan.
#[derive(Parser)]
#[command(name = "pellucid", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    device: DeviceArgs,
}

#[derive(Subcommand)]
enum Command {
    /// Draw a scene to a PNG or EXR file
    Render(Box<render::Args>),
    /// Explore a scene in a window
    #[cfg(feature = "viewer")]
    View(Box<view::Args>),
    /// List the names of a model's parts, for --part
    Parts(parts::Args),
    /// Measure the time, error and memory of each method
    Bench(Box<bench::Args>),
    /// Measure the difference between two pictures
    Compare(compare::Args),
    /// List the Vulkan devices and what each supports
    Devices,
    /// Test a device's blending, stencil, fog and transparency against the CPU reference
    Check(check::Args),
    /// Print a shell's completion script
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

fn run(command: Command, context: &Context) -> anyhow::Result<()> {
    match command {
        Command::Render(args) => render::run(&args, context),
        #[cfg(feature = "viewer")]
        Command::View(args) => view::run(&args, context),
        Command::Parts(args) => parts::run(&args),
        Command::Bench(args) => bench::run(&args, context),
        Command::Compare(args) => compare::run(&args),
        Command::Devices => devices::run(context),
        Command::Check(args) => check::run(&args, context),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "pellucid", &mut script);
            context::print(&String::from_utf8_lossy(&script))
        }
    }
}

fn main() -> ExitCode {
    let cli = Cli::parse();
    let context = Context::new(cli.device);
    let result = run(cli.command, &context);
    // Only now, as every device is gone, has the validation layer said all that it has to say.
    let validated = context.finish();
    let Err(error) = result.and(validated) else { return ExitCode::SUCCESS };
    eprintln!("error: {error:#}");
    let is_usage = error.is::<Usage>() || matches!(error.downcast_ref(), Some(pellucid::Error::Settings(_)));
    ExitCode::from(if error.is::<CheckFailed>() {
        3
    } else if is_usage {
        2
    } else {
        1
    })
}
