//! `pellucid compare`.

use crate::bench::outputs::{check_report, show, write_report};
use crate::context::CheckFailed;
use anyhow::Result;
use pellucid::measure::{Comparison, ErrorLimit, read_picture};
use pellucid::render::{FileFormat, check_writable};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  pellucid compare weighted.png exact.png -o error.png
  pellucid compare new.exr old.exr --max-error flip=0.02 --json -

Exits with 3 if the pictures differ in size, or by more than --max-error.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A PNG, EXR, JPEG, WebP, BMP or TGA file
    a: PathBuf,
    /// The picture to compare it with
    b: PathBuf,
    /// Write the error map: a .png or .exr file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the figures as JSON; - is standard output
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// A pixel is wrong if a channel differs by more than this many 8-bit steps
    #[arg(long, value_name = "STEPS", default_value = "2")]
    tolerance: u8,
    /// The most rmse, max, wrong or flip that passes; may be repeated
    #[arg(long, value_name = "[METRIC=]VALUE", default_value = "wrong=0", value_delimiter = ',')]
    max_error: Vec<ErrorLimit>,
}

pub fn run(args: &Args) -> Result<()> {
    args.output.iter().try_for_each(|path| FileFormat::of(path).and_then(|_| check_writable(path)))?;
    args.json.iter().try_for_each(|path| check_report(path))?;
    let a = read_picture(&args.a)?;
    let b = read_picture(&args.b)?;
    let comparison = Comparison::new(&a, &b, f32::from(args.tolerance) / 255.0)
        .map_err(|mismatch| CheckFailed(mismatch.to_string()))?;
    let error = comparison.difference;
    let [width, height] = a.size();
    let exceeded = args.max_error.iter().find(|limit| !limit.allows(&error));
    let text = format!(
        "rmse   {:.6}\nmax    {:.6} ({:.1} of 255 steps)\nwrong  {:.6} ({:.0} of {width}x{height} pixels)\nflip   {:.6}\n",
        error.rmse,
        error.max,
        error.max * 255.0,
        error.wrong,
        error.wrong * f64::from(width) * f64::from(height),
        error.flip,
    );
    show(&text, &args.json)?;
    if let Some(path) = &args.output {
        comparison.error_map()?.save(path)?;
    }
    if let Some(path) = &args.json {
        let report =
            serde_json::json!({"version": 1, "size": a.size(), "error": error, "passed": exceeded.is_none()});
        write_report(path, &format!("{report:#}\n"))?;
    }
    match exceeded {
        Some(limit) => Err(CheckFailed(format!("the pictures differ by more than {limit}")).into()),
        None => Ok(()),
    }
}
