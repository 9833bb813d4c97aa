//! The CSV report: the JSON's fields, with a row for each result and each failure.

use crate::measure::Benchmark;
use serde_json::{Value, json};

/// Each column's name, and where its value is in a result or, failing that, in the whole report.
/// New columns go at the end.
const COLUMNS: &[(&str, &str)] = &[
    ("scene", "/scene"),
    ("variant", "/variant"),
    ("method", "/method"),
    ("method_used", "/method_used"),
    ("exact", "/exact"),
    ("frames", "/frames"),
    ("median_ms", "/frame_ms/median"),
    ("p95_ms", "/frame_ms/p95"),
    ("ci_low_ms", "/frame_ms/ci_low"),
    ("ci_high_ms", "/frame_ms/ci_high"),
    ("mean_ms", "/frame_ms/mean"),
    ("cpu_ms", "/cpu_ms/median"),
    ("gpu_ms", "/gpu_ms/median"),
    ("pass_ms", "/pass_ms"),
    ("first_frame_ms", "/first_frame_ms"),
    ("passes", "/passes"),
    ("peak_bytes", "/peak_bytes"),
    ("rmse", "/error/rmse"),
    ("max_error", "/error/max"),
    ("wrong", "/error/wrong"),
    ("flip", "/error/flip"),
    ("triangles", "/triangles"),
    ("fragments", "/fragments"),
    ("most_layers", "/most_layers"),
    ("primitives", "/statistics/primitives"),
    ("vertex_invocations", "/statistics/vertex_invocations"),
    ("rasterized_primitives", "/statistics/rasterized_primitives"),
    ("fragment_invocations", "/statistics/fragment_invocations"),
    ("baseline_ratio", "/baseline/ratio"),
    ("baseline_verdict", "/baseline/verdict"),
    ("notes", "/notes"),
    ("failure", "/message"),
    ("width", "/settings/size/0"),
    ("height", "/settings/size/1"),
    ("samples", "/settings/samples"),
    ("accumulate", "/settings/accumulate"),
    ("memory_bytes", "/settings/memory_bytes"),
    ("max_layers", "/settings/max_layers"),
    ("k", "/settings/k"),
    ("moments", "/settings/moments"),
    ("device", "/device/name"),
    ("driver", "/device/driver"),
    ("software", "/device/software"),
    ("validation", "/validation"),
    ("warnings", "/warnings"),
    ("program_version", "/program_version"),
    ("version", "/version"),
];

impl Benchmark {
    /// A header, and a row for each result and each failure. What is unknown is left empty.
    pub fn to_csv(&self) -> String {
        let whole = self.metadata();
        let rows = self.results().map(|it| json!(it)).chain(self.failures().map(|it| json!(it))).map(|row| {
            let value = |place| row.pointer(place).or(whole.pointer(place)).unwrap_or(&Value::Null);
            COLUMNS.iter().map(|column| cell(value(column.1))).collect::<Vec<_>>()
        });
        let header = COLUMNS.iter().map(|column| column.0.into()).collect();
        let mut bytes = Vec::new();
        let mut writer = csv::Writer::from_writer(&mut bytes);
        for row in std::iter::once(header).chain(rows) {
            writer.write_record(row).expect("rows of one length, written to memory");
        }
        drop(writer);
        String::from_utf8_lossy(&bytes).into_owned()
    }
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        // A spreadsheet would run these as formulas, even in quotes.
        Value::String(text) if text.trim_start().starts_with(['=', '+', '-', '@']) => format!("'{text}"),
        Value::String(text) if text.starts_with(['\t', '\r']) => format!("'{text}"),
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join("; "),
        Value::Object(pass) => format!("{}={}", cell(&pass["name"]), pass["ms"]),
        other => other.to_string(),
    }
}
