//! The timed frames in Chrome's trace event format, which Perfetto opens.

use crate::measure::Benchmark;
use serde_json::{Value, json};
use std::time::Duration;

const CPU_TRACK: u32 = 1;
const GPU_TRACK: u32 = 2;

impl Benchmark {
    /// Every timed frame on a CPU track, and its passes on a GPU track.
    ///
    /// The two clocks are not calibrated: a frame's CPU work is drawn at its start, and its passes
    /// so that they end with it.
    pub fn to_trace(&self) -> String {
        let named = |what: &str, track: u32, name: &str| json!({"ph": "M", "name": what, "pid": 1, "tid": track, "args": {"name": name}});
        let title = [&[self.device_name()][..], &self.warnings()].concat().join(" | ");
        let mut events = vec![
            named("process_name", CPU_TRACK, &format!("Pellucid on {title}")),
            named("thread_name", CPU_TRACK, "CPU"),
            named("thread_name", GPU_TRACK, "GPU"),
        ];
        for outcome in &self.outcomes {
            let frames =
                outcome.results.iter().flat_map(|it| it.samples.iter().map(move |frame| (it, frame)));
            let mut frames: Vec<_> = frames.collect();
            frames.sort_by_key(|frame| frame.1.start);
            for (result, sample) in frames {
                let args =
                    json!({"scene": result.scene, "variant": result.variant, "method": result.method_name()});
                let mut add = |track, category: &str, name: &str, start: Duration, duration: Duration| {
                    let [start, duration] = [start, duration].map(|time| time.as_nanos() as f64 / 1e3);
                    events.push(json!({
                        "ph": "X", "pid": 1, "tid": track, "cat": category, "name": name,
                        "ts": start, "dur": duration, "args": args,
                    }));
                };
                let name = format!("{}: {}", outcome.title(), outcome.label(result));
                add(CPU_TRACK, "frame", &name, sample.start, sample.duration);
                if let Some(profile) = &sample.report.profile {
                    add(
                        CPU_TRACK,
                        "cpu",
                        "cull, sort and record",
                        sample.start,
                        profile.cpu.min(sample.duration),
                    );
                }
                let Some((gpu, passes)) = sample.gpu() else { continue };
                let begin = sample.start + sample.duration.saturating_sub(gpu);
                for pass in passes {
                    add(GPU_TRACK, "gpu", pass.name, begin + pass.start, pass.duration);
                }
            }
        }
        let trace: Value =
            json!({"displayTimeUnit": "ms", "otherData": self.metadata(), "traceEvents": events});
        format!("{trace}\n")
    }
}
