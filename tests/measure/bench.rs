//! The measuring loop.

use crate::common::Gpu;
use crate::fake::{Fake, outcome, trial};
use pellucid::Method::{ABuffer, Auto, Moments, Peel, Unsorted, Weighted};
use pellucid::glam::Vec4;
use pellucid::measure::{Benchmark, Plan, Summary, Trial, Workload};
use pellucid::{Error, Picture, Settings};
use serde_json::Value;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

#[test]
fn methods_warm_up_apart_then_take_turns_under_a_moving_camera() {
    let mut fake = Fake::new(|settings, _| {
        assert!(!settings.count_layers, "that pass would be timed");
        Ok(())
    });
    let benchmark = fake.measure(Plan::new().with_frames(4).with_warmup(2), &[Peel, Weighted, Unsorted]);
    assert_eq!(benchmark.results().map(|result| result.frames).collect::<Vec<_>>(), [4; 3]);
    assert_eq!(fake.references, 1);

    let methods: Vec<_> = fake.drawn.iter().map(|frame| frame.0).collect();
    assert_eq!(methods[..6], [Peel, Peel, Weighted, Weighted, Unsorted, Unsorted]);
    assert_eq!(methods.len(), 6 + 12);
    for round in methods[6..].chunks(3) {
        assert!([Peel, Weighted, Unsorted].iter().all(|method| round.contains(method)), "{methods:?}");
    }
    let eyes = |method| fake.drawn.iter().filter(|it| it.0 == method).map(|it| it.1.eye).collect::<Vec<_>>();
    assert_eq!(eyes(Peel), eyes(Weighted));
    assert!(eyes(Peel).windows(2).all(|pair| (1e-4..0.2).contains(&pair[0].distance(pair[1]))));
}

#[test]
fn a_budget_gives_from_3_to_500_frames() {
    for (budget, frames) in [(Duration::ZERO, 3), (Duration::from_secs(1 << 20), 500)] {
        let benchmark = Fake::new(|_, _| Ok(())).measure(Plan::new().with_budget(budget), &[Peel]);
        assert_eq!(benchmark.outcomes[0].results[0].frames, frames);
    }
}

#[test]
fn a_frame_is_timed_whole_and_once() {
    let pause = Duration::from_millis(3);
    let mut fake = Fake::new(|_, _| {
        std::thread::sleep(pause);
        Ok(())
    });
    let start = Instant::now();
    let times = fake.measure(Plan::new().with_frames(5), &[Peel]).outcomes[0].results[0].frame_ms;
    assert!(times.min >= 3.0 && 5.0 * times.mean < start.elapsed().as_secs_f64() * 1e3, "{times:?}");
}

#[test]
fn a_method_that_fails_at_once_or_midway_loses_no_other() {
    let mut fake = Fake::new(|settings, _| match (settings.method, settings.frame) {
        (Peel, _) => Err(Error::Unsupported("no float blending".into())),
        (ABuffer, 3) => Err(Error::DeviceLost),
        _ => Ok(()),
    });
    let benchmark = fake.measure(Plan::new().with_frames(5).with_warmup(1), &[Peel, ABuffer, Weighted]);
    assert_eq!(benchmark.results().map(|it| (it.method, it.frames)).collect::<Vec<_>>(), [(Weighted, 5)]);
    let failures: Vec<_> = benchmark.failures().map(|it| (it.method, it.unsupported)).collect();
    assert_eq!(failures, [(Some(Peel), true), (Some(ABuffer), false)]);
    for report in
        [benchmark.to_json(), benchmark.to_csv(), benchmark.to_html(), benchmark.outcomes[0].to_table()]
    {
        assert!(report.contains("no float blending") && report.contains("device was lost"), "{report}");
    }
}

#[test]
fn an_interruption_keeps_the_frames_so_far() {
    let mut benchmark = Benchmark::new(None, false, Plan::new().with_frames(10));
    let stop = |share| if share > 0.6 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let outcome = benchmark.measure(&mut Fake::new(|_, _| Ok(())), &trial(&[Peel, Weighted]), stop);
    assert!(benchmark.interrupted && benchmark.heading().contains("interrupted"));
    assert_eq!(outcome.results.iter().filter(|result| (1..10).contains(&result.frames)).count(), 2);
}

#[test]
fn the_reference_overrules_a_false_claim_to_be_exact() {
    let mut fake = Fake::new(|settings, frame| {
        if settings.method == Peel {
            frame.picture = Picture::new([8, 8], frame.picture.format(), &[Vec4::W; 64])?;
        }
        Ok(())
    });
    let outcome = fake.measure(Plan::new().with_frames(1), &[Peel, ABuffer]).outcomes.remove(0);
    assert!(!outcome.results[0].exact && outcome.to_table().contains("100.0% of the pixels differ"));
    assert_eq!(outcome.fastest_exact().unwrap().method, ABuffer);
}

#[test]
fn it_chooses_the_fastest_exact_and_the_fastest_within_an_error() {
    let mut outcome = outcome(&[Peel, ABuffer, Moments, Weighted]);
    for (result, (ms, rmse)) in
        outcome.results.iter_mut().zip([(9.0, 0.0), (5.0, 0.0), (3.0, 0.008), (1.0, 0.05)])
    {
        result.frame_ms = Summary::of([ms]).unwrap();
        result.exact = rmse == 0.0;
        result.error.as_mut().unwrap().rmse = rmse;
    }
    let within = |limit: &str| outcome.fastest_within(limit.parse().unwrap()).unwrap().method;
    assert_eq!(outcome.fastest_exact().unwrap().method, ABuffer);
    assert_eq!(["0", "0.01", "rmse=0.05"].map(within), [ABuffer, Moments, Weighted]);
}

#[test]
fn without_timestamps_gpu_time_is_unavailable_and_never_zero() {
    let benchmark = Fake::new(|_, _| Ok(())).measure(Plan::new().with_frames(2), &[Peel]);
    let result = &serde_json::from_str::<Value>(&benchmark.to_json()).unwrap()["results"][0];
    assert_eq!([&result["gpu_ms"], &result["pass_ms"]], [&Value::Null; 2]);
    assert!(
        benchmark.outcomes[0].to_table().contains("unavailable")
            && benchmark.to_html().contains("unavailable")
    );
    assert!(!benchmark.to_trace().contains(r#""cat":"gpu""#));
}

#[test]
fn on_a_device_the_passes_add_up_and_lie_inside_their_frames() {
    let mut gpu = Gpu::new();
    let trial = Trial::methods(
        "panes",
        &Workload::Panes.scene(1, 0.25),
        &Settings::new(96, 54),
        &[Auto, Peel, Weighted],
    );
    let mut benchmark = Benchmark::new(gpu.device(), true, Plan::new().with_frames(4).with_warmup(1));
    let outcome = benchmark.measure(&mut *gpu, &trial, |_| ControlFlow::Continue(()));
    assert_eq!(outcome.failures, []);
    for result in &outcome.results {
        let (whole, passes) = (result.gpu_ms.unwrap().median, result.pass_ms.as_ref().unwrap());
        let sum: f64 = passes.iter().map(|pass| pass.ms).sum();
        assert!(whole > 0.0 && (sum / whole - 1.0).abs() < 0.01, "{passes:?} in {whole}");
        assert!(whole <= result.frame_ms.median && result.cpu_ms.unwrap().median <= result.frame_ms.median);
        assert_eq!(result.exact, result.method != Weighted);
        assert_eq!(result.exact, result.error.unwrap().wrong < 0.01);
    }
    assert!(outcome.results[1].passes >= outcome.results[1].most_layers.unwrap());
    assert!(outcome.results.iter().all(|result| result.peak_bytes > 0));

    benchmark.outcomes.push(outcome);
    let trace: Value = serde_json::from_str(&benchmark.to_trace()).unwrap();
    let spans = |category: &str| -> Vec<_> {
        let events = trace["traceEvents"].as_array().unwrap().iter().filter(|event| event["cat"] == category);
        events
            .map(|it| ["ts", "dur"].map(|key| it[key].as_f64().unwrap()))
            .map(|[at, long]| [at, at + long])
            .collect()
    };
    let (frames, passes) = (spans("frame"), spans("gpu"));
    assert!(frames.len() == 12 && passes.len() > 12);
    assert!(
        passes.windows(2).all(|pair| pair[0][1] <= pair[1][0] + 1e-3),
        "Perfetto drops slices that overlap"
    );
    assert!(
        passes
            .iter()
            .all(|pass| frames.iter().any(|frame| frame[0] <= pass[0] && pass[1] <= frame[1] + 1e-3))
    );
}
