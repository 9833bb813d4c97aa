//! What every subcommand shares: the device, validation and the terminal.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressStyle};
use pellucid::gpu::{Capability, DeviceOptions, ValidationLog};
use pellucid::{Error, Method, Renderer};
use std::io::{ErrorKind, Write};

/// The command line is wrong: exit status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Usage(pub String);

/// The command ran, and found a fault: exit status 3.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct CheckFailed(pub String);

#[derive(clap::Args)]
#[command(next_help_heading = "Device")]
pub struct DeviceArgs {
    /// The device to use, as `pellucid devices` lists it [default: a real GPU before a software one]
    #[arg(long, global = true, value_name = "INDEX|NAME")]
    device: Option<String>,
    /// Run under the Vulkan validation layer, and exit with 3 on any message
    #[arg(long, global = true)]
    validate: bool,
    /// Do without these capabilities of the device, to test fallbacks
    #[arg(long, global = true, value_name = "NAME,NAME", value_delimiter = ',', hide_possible_values = true,
          value_parser = crate::parse::named(Capability::ALL, Capability::name))]
    without: Vec<Capability>,
    /// Turn off the shortcuts for software drivers, and run the code that a GPU does
    #[arg(long, global = true)]
    no_workarounds: bool,
    /// Log the device, formats, memory, regions and pipeline builds; twice, each frame's regions too
    #[arg(short, long, global = true, action = clap::ArgAction::Count)]
    verbose: u8,
}

pub struct Context {
    pub options: DeviceOptions,
}

impl Context {
    pub fn new(args: DeviceArgs) -> Self {
        start_log(args.verbose);
        let options = DeviceOptions::new()
            .with_device(
                args.device.as_deref().map(Into::into).unwrap_or(pellucid::gpu::DeviceSelector::Best),
            )
            .with_validation(args.validate.then(ValidationLog::new))
            .with_disabled(args.without)
            .with_no_workarounds(args.no_workarounds)
            .with_pipeline_cache(crate::pipeline_cache::load());
        Self { options }
    }

    /// A renderer for `methods`. `reference` imitates the device where there is one, and needs none.
    pub fn renderer(&self, methods: &[Method]) -> Result<Renderer> {
        let needs_device = methods.iter().any(|&method| method != Method::Reference);
        match Renderer::with_options(&self.options) {
            Err(Error::NoVulkan(_) | Error::NoValidationLayer) if !needs_device => {
                Ok(Renderer::without_device())
            }
            other => Ok(other?),
        }
    }

    /// Shows the validation layer's messages, and fails if there were any.
    pub fn finish(self) -> Result<()> {
        let Some(log) = self.options.validation.filter(|log| log.count() > 0) else { return Ok(()) };
        log.messages().iter().for_each(|message| eprintln!("validation: {message}"));
        Err(CheckFailed(format!("the validation layer gave {} messages", log.count())).into())
    }
}

/// Sends the library's log to standard error, with the seconds since now.
fn start_log(verbosity: u8) {
    let level = match verbosity {
        0 => return,
        1 => log::LevelFilter::Debug,
        _ => log::LevelFilter::Trace,
    };
    let start = std::time::Instant::now();
    env_logger::Builder::new()
        .filter_module("pellucid", level)
        .format(move |out, record| writeln!(out, "[{:7.3}] {}", start.elapsed().as_secs_f32(), record.args()))
        .init();
}

/// Writes to standard output. A reader that has left, such as `head`, is no error.
pub fn print(text: &str) -> Result<()> {
    match std::io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn warn(message: &str) {
    eprintln!("warning: {message}");
}

/// A bar on standard error, drawn only on a terminal and gone when dropped.
pub fn progress_bar(length: u64, message: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}% {eta}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_message(message.to_owned())
}
