//! The wording and the columns that the terminal and the HTML report share.

use super::PROGRAM_VERSION;
use crate::gpu::DeviceInfo;
use crate::measure::{Benchmark, ErrorLimit, Measurement, Outcome, Verdict};

pub const UNAVAILABLE: &str = "unavailable";

/// With three significant digits, or more above 1000.
pub fn figure(value: f64) -> String {
    let decimals = [99.95, 9.995, 0.9995].iter().filter(|&&bound| value < bound).count();
    format!("{value:.decimals$}")
}

/// Such as `262 k`.
pub fn count(value: u64) -> String {
    match value {
        0..10_000 => value.to_string(),
        10_000..999_500 => format!("{} k", figure(value as f64 / 1e3)),
        _ => format!("{} M", figure(value as f64 / 1e6)),
    }
}

impl Benchmark {
    pub(super) fn device_name(&self) -> &str {
        self.device.as_ref().map_or("CPU reference", |device| &device.name)
    }
}

/// The program, the device and its driver.
pub fn device_line(device: Option<&DeviceInfo>) -> String {
    let Some(DeviceInfo { name, kind, driver, api_version: [major, minor, patch], .. }) = device else {
        return format!("Pellucid {PROGRAM_VERSION} without Vulkan");
    };
    format!("Pellucid {PROGRAM_VERSION} on {name}: {kind}, {driver}, Vulkan {major}.{minor}.{patch}")
}

impl Outcome {
    /// What was drawn: the picture's size, the triangles and the translucent fragments.
    pub(super) fn workload(&self) -> String {
        let Some(first) = self.results.first() else { return "no results".into() };
        let [width, height] = first.settings.size;
        let accumulated = first.settings.accumulation.samples;
        let parts = [
            Some(format!("{width}x{height}")),
            Some(first.settings.samples).filter(|&it| it > 1).map(|it| format!("{it} samples")),
            Some(accumulated).filter(|&it| it > 1).map(|it| format!("accumulated {it} times")),
            Some(format!("{} triangles", count(first.triangles))),
            first.fragments.filter(|&it| it > 0).map(|it| format!("{} translucent fragments", count(it))),
            first.most_layers.filter(|&it| it > 0).map(|it| format!("up to {it} layers")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// A header, and a row for each result. A column that none of them fills is left out, and so
    /// are those that a terminal has no room for, unless `is_wide`.
    pub(super) fn rows(&self, is_wide: bool) -> Vec<Vec<String>> {
        type Cell<'a> = &'a dyn Fn(&Measurement) -> Option<String>;
        let name = |it: &Measurement| match self.label(it) {
            label if it.method == it.method_used || self.has_alternatives => Some(label.into()),
            label => Some(format!("{label} ({})", it.used_name)),
        };
        let columns: [(&str, Cell); _] = [
            (if self.has_alternatives { "variant" } else { "method" }, &name),
            ("median ms", &|it| Some(figure(it.frame_ms.median))),
            ("95% CI", &|it| {
                let mark = if it.has_interval() { "" } else { "~" };
                Some(format!("{mark}{}-{}", figure(it.frame_ms.ci_low), figure(it.frame_ms.ci_high)))
            }),
            ("p95", &|it| Some(figure(it.frame_ms.p95))),
            ("frames", &|it| Some(it.frames.to_string())),
            ("CPU", &|it| Some(figure(it.cpu_ms?.median))),
            ("GPU", &|it| it.cpu_ms.map(|_| it.gpu_ms.map_or(UNAVAILABLE.into(), |gpu| figure(gpu.median)))),
            ("passes", &|it| Some(it.passes.to_string())),
            ("MiB", &|it| Some(format!("{:.1}", it.peak_bytes as f64 / f64::from(1 << 20)))),
            ("vertex runs", &|it| Some(count(it.statistics.filter(|_| is_wide)?.vertex_invocations))),
            ("fragment runs", &|it| Some(count(it.statistics.filter(|_| is_wide)?.fragment_invocations))),
            ("exact", &|it| Some(if it.exact { "yes" } else { "no" }.into())),
            ("RMSE", &|it| Some(format!("{:.4}", it.error?.rmse))),
            ("max", &|it| Some(format!("{:.3}", it.error?.max))),
            ("wrong", &|it| Some(format!("{:.2}%", 100.0 * it.error?.wrong))),
            ("FLIP", &|it| Some(format!("{:.4}", it.error?.flip))),
            ("baseline", &|it| {
                let change = it.baseline?;
                let verdict = Some(change.verdict).filter(|&verdict| verdict != Verdict::Same);
                let verdict = verdict.map(|verdict| format!(" {verdict}")).unwrap_or_default();
                Some(format!("{:+.0}%{verdict}", 100.0 * (change.ratio - 1.0)))
            }),
        ];
        let filled = || columns.iter().filter(|column| self.results.iter().any(|it| column.1(it).is_some()));
        let row = |result| filled().map(|column| column.1(result).unwrap_or("-".into())).collect();
        let header = filled().map(|column| column.0.into()).collect();
        std::iter::once(header).chain(self.results.iter().map(row)).collect()
    }

    /// What the figures amount to.
    pub(super) fn conclusions(&self, limit: ErrorLimit) -> Vec<String> {
        if self.has_alternatives {
            return self.faster_alternative().into_iter().collect();
        }
        let name = |result: Option<&Measurement>| {
            result.map_or("none".into(), |it| {
                format!("{}, {} ms", it.method_name(), figure(it.frame_ms.median))
            })
        };
        let exact = self.fastest_exact();
        let ties = self.results.iter().filter(|other| {
            exact.is_some_and(|it| {
                other.exact
                    && it.method_name() != other.method_name()
                    && it.frame_ms.overlaps(&other.frame_ms)
            })
        });
        let ties = ties.map(Measurement::method_name).collect::<Vec<_>>().join(", ");
        let ties = if ties.is_empty() { ties } else { format!(" (within the noise of {ties})") };
        let mut lines = vec![format!("fastest exact: {}{ties}", name(exact))];
        if self.results.iter().any(|result| result.error.is_some()) {
            lines.push(format!("fastest within {limit}: {}", name(self.fastest_within(limit))));
        }
        lines
    }

    fn faster_alternative(&self) -> Option<String> {
        let best = self.fastest(|_| true)?;
        let next = self.fastest(|other| !std::ptr::eq(other, best))?;
        let [fast, slow] =
            [best, next].map(|it| format!("{} ({} ms)", it.variant, figure(it.frame_ms.median)));
        Some(if !(best.has_interval() && next.has_interval()) {
            format!("too few frames to tell {fast} from {slow}")
        } else if best.frame_ms.overlaps(&next.frame_ms) {
            format!("no clear difference between {fast} and {slow}")
        } else {
            format!("{fast} is {:.2} times as fast as {slow}", next.frame_ms.median / best.frame_ms.median)
        })
    }
}

impl Measurement {
    /// With fewer frames, even their whole range holds the true median less than 95% of the time.
    fn has_interval(&self) -> bool {
        self.frames >= 6
    }

    /// The device's own counts, where it has them.
    pub(super) fn invocations(&self) -> Option<String> {
        let counts = self.statistics?;
        let [vertices, fragments] = [counts.vertex_invocations, counts.fragment_invocations].map(count);
        Some(format!("{vertices} vertex and {fragments} fragment shader runs"))
    }
}
