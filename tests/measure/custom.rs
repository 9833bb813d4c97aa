//! Methods of the user's own, measured beside the built-in ones.

use crate::baseline::read;
use crate::fake::{Fake, trial};
use pellucid::glam::Vec4;
use pellucid::measure::{Benchmark, Plan, Summary, Trial, Verdict};
use pellucid::{Error, Method, Picture};
use serde_json::Value;
use std::ops::ControlFlow;

/// The method `blank` draws nothing, `broken` fails, and every other is exact.
fn measure(trials: impl IntoIterator<Item = Trial>) -> Benchmark {
    let mut source = Fake::new(|settings, frame| {
        if settings.method_name() == "broken" {
            return Err(Error::DeviceLost);
        }
        if settings.method_name() == "blank" {
            frame.picture = Picture::new([8, 8], frame.picture.format(), &[Vec4::W; 64])?;
            frame.report.exact = false;
        }
        Ok(())
    });
    let mut benchmark = Benchmark::new(None, false, Plan::new().with_frames(2).with_pictures(true));
    for trial in trials {
        let outcome = benchmark.measure(&mut source, &trial, |_| ControlFlow::Continue(()));
        benchmark.outcomes.push(outcome);
    }
    benchmark
}

fn beside_peel(names: &[&'static str]) -> Trial {
    names.iter().fold(trial(&[Method::Peel]), |trial, name| trial.with_custom_method(name))
}

fn names(benchmark: &Benchmark) -> Vec<&'static str> {
    benchmark.results().map(|result| result.method_name()).collect()
}

#[test]
fn each_has_its_own_time_and_error() {
    let benchmark = measure([beside_peel(&["mine", "blank"])]);
    assert_eq!(names(&benchmark), ["peel", "mine", "blank"]);
    for result in benchmark.results() {
        assert!(result.frames == 2 && result.frame_ms.median > 0.0);
        assert_eq!(result.method == Method::Custom, result.method_name() != "peel");
        assert_eq!(result.error.unwrap().rmse > 0.0, result.method_name() == "blank");
    }
}

#[test]
fn one_needs_no_built_in_method_and_ignores_a_limit_on_layers() {
    assert_eq!(names(&measure([trial(&[]).with_custom_method("mine")])), ["mine"]);

    let mut limited = trial(&[Method::Peel]);
    limited.entries[0].settings.max_layers = Some(2);
    limited.with_custom_method("mine").entries[1].settings.check().unwrap();

    let alternatives = Trial::alternatives("pane", trial(&[Method::Peel]).entries).with_custom_method("mine");
    assert!(measure([alternatives]).outcomes[0].to_table().contains("\n  mine "));
}

#[test]
fn every_format_gives_the_name() {
    let mut benchmark = measure([beside_peel(&["mine", "other", "broken"])]);
    for (result, ms) in benchmark.outcomes[0].results.iter_mut().zip([9.0, 1.0, 1.0]) {
        result.frame_ms = Summary::of([ms]).unwrap();
    }
    let json: Value = serde_json::from_str(&benchmark.to_json()).unwrap();
    assert_eq!(json["version"], 1);
    assert_eq!([&json["results"][1]["method"], &json["results"][1]["method_used"]], ["mine"; 2]);
    assert_eq!(json["failures"][0]["method"], "broken");
    assert_eq!(json["choices"][0]["fastest_exact"], "mine");
    for (text, parts) in [
        (benchmark.outcomes[0].to_table(), &["\n  mine ", "! broken failed"][..]),
        (benchmark.conclusion(), &["fastest exact: mine, 1.00 ms (within the noise of other)"]),
        (benchmark.to_csv(), &["\npane,,mine,mine,true,", "\npane,,broken,"]),
        (benchmark.to_html(), &["<td>mine</td>", "<b>mine</b>", "<title>mine: ", "\"start\">mine</text>"]),
        (benchmark.to_trace(), &[r#""name":"pane: mine""#, r#""method":"mine""#]),
        (benchmark.to_json(), &[]),
    ] {
        assert!(parts.iter().all(|part| text.contains(part)) && !text.contains("custom"), "{text}");
    }
}

#[test]
fn a_sweep_has_a_line_for_each_and_names_are_escaped() {
    let steps = ["k=1", "k=2"].map(|step| beside_peel(&["mine", "<script>"]).with_variant(step));
    let html = measure(steps).to_html();
    assert!(!html.contains("<script>"));
    for name in ["peel", "mine", "&lt;script&gt;"] {
        assert_eq!(html.matches(&format!("</i>{name}</span>")).count(), 1, "{name}");
    }
}

#[test]
fn a_baseline_matches_by_name() {
    let baseline = read(measure([beside_peel(&["mine"])]).to_json().as_bytes()).unwrap();
    let mut outcome = measure([beside_peel(&["mine", "other"])]).outcomes.remove(0);
    outcome.results[1].frame_ms = Summary::of([1e6]).unwrap();
    baseline.judge(&mut outcome, 0.2);
    assert_eq!(outcome.results[1].baseline.unwrap().verdict, Verdict::Slower);
    assert_eq!(outcome.results[2].baseline, None);
}
