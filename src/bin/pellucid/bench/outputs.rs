//! Where the reports go.

use crate::context::{Usage, print};
use anyhow::Result;
use pellucid::measure::Benchmark;
use pellucid::render::{check_writable, write_file};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Reports (- is standard output)")]
pub struct OutputArgs {
    /// Write every figure as JSON
    #[arg(long, value_name = "FILE")]
    json: Option<PathBuf>,
    /// Write a row for each result as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write one page with plots, pictures and error maps
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write a Chrome trace with CPU and GPU tracks, for Perfetto
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,
}

type Format = fn(&Benchmark) -> String;

pub fn is_standard_output(path: &Path) -> bool {
    path == "-" || path == "/dev/stdout"
}

/// Fails now where [`write_report`] would fail later.
pub fn check_report(path: &Path) -> Result<()> {
    if is_standard_output(path) { Ok(()) } else { Ok(check_writable(path)?) }
}

pub fn write_report(path: &Path, text: &str) -> Result<()> {
    if is_standard_output(path) { print(text) } else { Ok(write_file(path, text.as_bytes())?) }
}

/// Text for a person, which moves to standard error when a report takes standard output.
pub fn show<'a>(text: &str, reports: impl IntoIterator<Item = &'a PathBuf>) -> Result<()> {
    if reports.into_iter().any(|path| is_standard_output(path)) {
        eprint!("{text}");
        return Ok(());
    }
    print(text)
}

impl OutputArgs {
    fn files(&self) -> impl Iterator<Item = (&PathBuf, Format)> {
        let formats: [Format; 4] =
            [Benchmark::to_json, Benchmark::to_csv, Benchmark::to_html, Benchmark::to_trace];
        let paths = [&self.json, &self.csv, &self.html, &self.trace];
        paths.into_iter().zip(formats).filter_map(|(path, format)| Some((path.as_ref()?, format)))
    }

    pub fn wants_pictures(&self) -> bool {
        self.html.is_some()
    }

    pub fn check(&self) -> Result<()> {
        for (index, (path, _)) in self.files().enumerate() {
            if self.files().take(index).any(|earlier| earlier.0 == path) {
                return Err(Usage(format!("two reports cannot both go to {}", path.display())).into());
            }
            check_report(path)?;
        }
        Ok(())
    }

    pub fn show(&self, text: &str) -> Result<()> {
        show(text, self.files().map(|file| file.0))
    }

    /// Tries all of them, even if one fails.
    pub fn write(&self, benchmark: &Benchmark) -> Result<()> {
        let written: Vec<_> =
            self.files().map(|(path, format)| write_report(path, &format(benchmark))).collect();
        written.into_iter().collect()
    }
}
