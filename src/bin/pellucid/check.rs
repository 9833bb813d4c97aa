//! `pellucid check`.

use crate::bench::outputs::{check_report, show, write_report};
use crate::bench::reopening::Reopening;
use crate::context::{CheckFailed, Context, Usage, progress_bar, warn};
use anyhow::Result;
use pellucid::gpu::{DeviceOptions, ValidationLog};
use pellucid::measure::{Check, CheckReport};
use pellucid::{Error, Renderer};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pellucid check
  pellucid check stencil fog --device 1 --junit checks.xml

Exits with 3 if a check fails.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Run only the checks whose group (blend, stencil, fog or transparency) is this, or whose name holds it
    #[arg(value_name = "FILTER")]
    filters: Vec<String>,
    /// Write the results as JUnit XML; - is standard output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Do without the validation layer, even where it is installed
    #[arg(long)]
    no_validation: bool,
}

pub fn run(args: &Args, context: &Context) -> Result<()> {
    let checks = selected(&args.filters)?;
    args.junit.iter().try_for_each(|path| check_report(path))?;
    let (renderer, options) = open(args, context)?;
    let mut report = CheckReport::new(renderer.device(), options.validation.clone());
    let mut source = Reopening::new(renderer, options);
    let bar = progress_bar(checks.len() as u64, "");
    for check in &checks {
        // If the driver crashes, this is left on the screen.
        bar.set_message(format!("{}: {}", check.group, check.name));
        report.run(&mut source, check);
        bar.inc(1);
    }
    bar.finish_and_clear();
    drop(source);

    show(&report.to_table(), &args.junit)?;
    args.junit.iter().try_for_each(|path| write_report(path, &report.to_junit()))?;
    if report.passed() {
        Ok(())
    } else {
        Err(CheckFailed("the device did not pass every check".into()).into())
    }
}

fn selected(filters: &[String]) -> Result<Vec<Check>> {
    let mut checks = Check::all();
    let matches = |check: &Check, filter: &String| {
        check.group.name().eq_ignore_ascii_case(filter)
            || check.name.to_lowercase().contains(&filter.to_lowercase())
    };
    if let Some(filter) = filters.iter().find(|filter| !checks.iter().any(|check| matches(check, filter))) {
        return Err(
            Usage(format!("no check matches {filter:?}; try blend, stencil, fog or transparency")).into()
        );
    }
    checks.retain(|check| filters.is_empty() || filters.iter().any(|filter| matches(check, filter)));
    Ok(checks)
}

/// Under validation where the layer is installed. `--validate` insists on it.
fn open(args: &Args, context: &Context) -> Result<(Renderer, DeviceOptions)> {
    let given = context.options.clone();
    match (&given.validation, args.no_validation) {
        (Some(_), true) => return Err(Usage("--no-validation contradicts --validate".into()).into()),
        (None, false) => {
            let validated = given.clone().with_validation(ValidationLog::new());
            match Renderer::with_options(&validated) {
                Err(Error::NoValidationLayer) => {
                    warn("the validation layer is not installed; checking pictures only")
                }
                opened => return Ok((opened?, validated)),
            }
        }
        _ => {}
    }
    Ok((Renderer::with_options(&given)?, given))
}
