//! Verdicts on figures that are made up, so that no noise can reach them.

use crate::fake::outcome;
use pellucid::Method;
use pellucid::measure::{Baseline, Measurement, Summary, Verdict};
use serde_json::{Value, json};

pub fn read(bytes: &[u8]) -> pellucid::Result<Baseline> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    Baseline::read(&file)
}

fn file(frame_ms: Value) -> String {
    let result = json!({"scene": "pane", "method": "peel", "frame_ms": frame_ms, "exact": true, "error": {"rmse": 0.0}});
    json!({"version": 1, "results": [result]}).to_string()
}

fn verdict(old: Value, new: &[f64], change: impl Fn(&mut Measurement)) -> Verdict {
    let mut outcome = outcome(&[Method::Peel, Method::Weighted]);
    outcome.results[0].frame_ms = Summary::of(new.iter().copied()).unwrap();
    change(&mut outcome.results[0]);
    read(file(old).as_bytes()).unwrap().judge(&mut outcome, 0.2);
    assert_eq!(outcome.results[1].baseline, None);
    outcome.results[0].baseline.unwrap().verdict
}

#[test]
fn only_a_change_beyond_threshold_and_noise_counts() {
    let around = |median: f64, noise: f64| json!(Summary::of([median - noise, median, median + noise]));
    for (old, new, expected) in [
        (around(10.0, 0.1), [9.9, 10.0, 10.1], Verdict::Same),
        (around(10.0, 0.1), [11.8, 11.9, 12.0], Verdict::Same),
        (around(10.0, 0.1), [12.2, 12.3, 12.4], Verdict::Slower),
        (around(10.0, 0.1), [20.0, 21.0, 900.0], Verdict::Slower),
        (around(10.0, 0.1), [10.0, 14.0, 15.0], Verdict::Same),
        (around(10.0, 4.0), [14.0, 14.1, 14.2], Verdict::Same),
        (around(10.0, 0.1), [5.0, 5.1, 5.2], Verdict::Faster),
        (around(0.02, 0.0), [0.04, 0.04, 0.04], Verdict::Same),
        (json!({"median": 10, "p95": 11}), [12.5, 12.6, 12.7], Verdict::Same),
        (json!({"median": 10, "p95": 11}), [13.5, 13.6, 13.7], Verdict::Slower),
    ] {
        assert_eq!(verdict(old.clone(), &new, |_| {}), expected, "{old} to {new:?}");
    }
}

#[test]
fn a_worse_picture_is_a_regression_however_fast() {
    let old = || json!({"median": 10, "p95": 10});
    assert_eq!(verdict(old(), &[1.0], |result| result.exact = false), Verdict::LessAccurate);
    assert_eq!(
        verdict(old(), &[1.0], |result| result.error.as_mut().unwrap().rmse = 0.01),
        Verdict::LessAccurate
    );
}

#[test]
fn a_byte_order_mark_is_read_and_other_files_are_refused_by_cause() {
    let good = file(json!({"median": 1, "p95": 1}));
    let marked = format!("\u{feff}{good}");
    for bytes in [marked.clone().into_bytes(), marked.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        assert!(read(&bytes).unwrap().has("pane", "", Method::Peel));
    }
    for (text, cause) in [
        (good[..40].into(), "EOF"),
        ("[]".into(), "no version"),
        (good.replace(r#""version":1"#, r#""version":2"#), "version 2"),
        (file(json!({"p95": 1})), "median"),
        (file(json!({"median": 0, "p95": 1})), "not above 0"),
    ] {
        let message = read(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
