//! A benchmark for the terminal, in three parts so that it can be shown as it runs.

use super::text::{device_line, figure};
use crate::measure::{Benchmark, Measurement, Outcome, PassTotal};

impl Benchmark {
    /// The program, the device and the warnings.
    pub fn heading(&self) -> String {
        let warnings = self.warnings().into_iter().map(|warning| format!("! {warning}\n"));
        format!("{}\n{}", device_line(self.device.as_ref()), warnings.collect::<String>())
    }

    /// For each trial, the fastest exact method and the fastest within the plan's limit.
    pub fn conclusion(&self) -> String {
        let mut rows = Vec::new();
        for outcome in self.outcomes.iter().filter(|outcome| !outcome.results.is_empty()) {
            let titles = std::iter::once(outcome.title()).chain(std::iter::repeat(String::new()));
            rows.extend(
                titles.zip(outcome.conclusions(self.plan.limit)).map(|(title, line)| vec![title, line]),
            );
        }
        aligned(&rows, usize::MAX, "")
    }
}

impl Outcome {
    /// Its figures, the GPU time of each pass, and its notes and failures.
    pub fn to_table(&self) -> String {
        let mut text = format!("{}: {}\n", printable(&self.title()), self.workload());
        if !self.results.is_empty() {
            text += &aligned(&self.rows(false), 1, "  ");
        }
        let passes: Vec<_> = self.results.iter().filter_map(|result| self.pass_row(result)).collect();
        if !passes.is_empty() {
            text += &format!("  GPU ms by pass\n{}", aligned(&passes, usize::MAX, "    "));
        }
        text.extend(self.remarks().iter().map(|remark| format!("  ! {}\n", printable(remark))));
        text
    }

    fn pass_row(&self, result: &Measurement) -> Option<Vec<String>> {
        let pass = |&PassTotal { name, count, ms }: &PassTotal| match count {
            1 => format!("{name} {}", figure(ms)),
            _ => format!("{name} {} (x{count})", figure(ms)),
        };
        let passes = result.pass_ms.as_ref().map(|it| it.iter().map(pass).collect::<Vec<_>>().join(", "));
        let text = passes.into_iter().chain(result.invocations()).reduce(|a, b| format!("{a}; {b}"))?;
        Some(vec![self.label(result).into(), text])
    }
}

/// Without the control characters that a file's name may hold.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}

/// Columns two spaces apart, of which the first `left` are set to the left and the rest to the right.
pub fn aligned(rows: &[Vec<String>], left: usize, indent: &str) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < left { format!("{cell:<width$}  ") } else { format!("{cell:>width$}  ") }
        });
        format!("{indent}{}\n", printable(cells.collect::<String>().trim_end()))
    };
    rows.iter().map(line).collect()
}
