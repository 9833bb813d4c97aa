//! The plots of the HTML report, as inline SVG.

use super::markup::escaped;
use super::text::{UNAVAILABLE, figure};
use crate::Method;
use crate::measure::{ErrorLimit, Measurement, Outcome};
use std::collections::BTreeSet;

const WIDTH: f64 = 560.0;
const HEIGHT: f64 = 320.0;
/// The edges of the area inside the axes.
const LEFT: f64 = 48.0;
const RIGHT: f64 = WIDTH - 60.0;
const TOP: f64 = 12.0;
const BOTTOM: f64 = HEIGHT - 28.0;
const LINE_HEIGHT: f64 = 12.0;

/// Successive hues lie a golden angle apart.
fn color(index: usize) -> String {
    format!("hsl({}, 55%, {}%)", (210 + index * 137) % 360, [46, 52, 36][index % 3])
}

fn key(index: usize, name: &str) -> String {
    format!("<span class=\"key\"><i style=\"background: {}\"></i>{}</span>", color(index), escaped(name))
}

fn text(class: &str, [x, y]: [f64; 2], anchor: &str, words: &str) -> String {
    format!(
        "<text class=\"{class}\" x=\"{x:.1}\" y=\"{:.1}\" text-anchor=\"{anchor}\">{}</text>",
        y + 4.0,
        escaped(words)
    )
}

fn line(style: &str, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> String {
    format!("<line {style} x1=\"{x1:.1}\" y1=\"{y1:.1}\" x2=\"{x2:.1}\" y2=\"{y2:.1}\"/>")
}

fn dot([x, y]: [f64; 2], color: &str, result: &Measurement) -> String {
    let hint = format!("{}: {} ms", escaped(result.method_name()), figure(result.frame_ms.median));
    format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"4\" fill=\"{color}\"><title>{hint}</title></circle>")
}

fn framed(title: &str, height: f64, shapes: &str, keys: &str) -> String {
    let title = escaped(title);
    format!(
        "<figure><figcaption><b>{title}</b></figcaption>\
         <svg viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{title}\">{shapes}</svg>\
         <figcaption>{keys}</figcaption></figure>\n"
    )
}

/// A logarithmic axis of milliseconds, whose ticks are 1, 2 and 5 times powers of ten.
struct TimeAxis {
    ticks: Vec<f64>,
    ends: [f64; 2],
}

impl TimeAxis {
    fn around<'a>(results: impl Iterator<Item = &'a Measurement>, ends: [f64; 2]) -> Self {
        let (min, max) = results.fold((f64::MAX, 0.0_f64), |(min, max), result| {
            (min.min(result.frame_ms.ci_low), max.max(result.frame_ms.ci_high))
        });
        let all: Vec<_> =
            (-4..8).flat_map(|power| [1.0, 2.0, 5.0].map(|it| it * 10_f64.powi(power))).collect();
        let first = all.iter().rposition(|&tick| tick <= min).unwrap_or(0).min(all.len() - 2);
        let last = all.iter().position(|&tick| tick >= max).unwrap_or(all.len() - 1).max(first + 1);
        Self { ticks: all[first..=last].to_vec(), ends }
    }

    fn place(&self, ms: f64) -> f64 {
        let first = self.ticks[0];
        let last = self.ticks[self.ticks.len() - 1];
        self.ends[0] + (self.ends[1] - self.ends[0]) * (ms.max(first) / first).ln() / (last / first).ln()
    }

    fn labels(&self) -> impl Iterator<Item = (f64, String)> {
        self.ticks.iter().map(|&tick| (self.place(tick), (tick as f32).to_string()))
    }
}

/// Grid lines, with their labels below and to the left.
fn grid(columns: impl Iterator<Item = (f64, String)>, rows: impl Iterator<Item = (f64, String)>) -> String {
    let style = "class=\"grid\"";
    let columns = columns
        .map(|(x, it)| line(style, [x, TOP], [x, BOTTOM]) + &text("tick", [x, BOTTOM + 16.0], "middle", &it));
    let rows =
        rows.map(|(y, it)| line(style, [LEFT, y], [RIGHT, y]) + &text("tick", [LEFT - 6.0, y], "end", &it));
    columns.chain(rows).collect()
}

/// Each result as a dot, with its confidence interval as a bar.
pub fn time_against_error(outcome: &Outcome, limit: ErrorLimit) -> String {
    let mut points: Vec<_> =
        outcome.results.iter().filter_map(|it| Some((it, it.error?.get(limit.metric)))).collect();
    if points.is_empty() || outcome.has_alternatives {
        return String::new();
    }
    points.sort_by(|a, b| a.1.total_cmp(&b.1).then(b.0.frame_ms.median.total_cmp(&a.0.frame_ms.median)));
    let time = TimeAxis::around(outcome.results.iter(), [LEFT, RIGHT]);
    // A cube root has room for zero, and still spreads the small errors.
    let max = points.iter().map(|point| point.1).fold(limit.value.max(1e-3), f64::max) * 1.1;
    let height = |error: f64| BOTTOM - (BOTTOM - TOP) * (error / max).cbrt();
    let ticks = [0.0, 1e-4, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0].into_iter();
    let ticks = ticks.filter(|&tick| tick == 0.0 || (max / 2000.0..=max).contains(&tick));
    let mut shapes = grid(time.labels(), ticks.map(|tick| (height(tick), tick.to_string())));
    shapes += &line("class=\"limit\"", [LEFT, height(limit.value)], [RIGHT, height(limit.value)]);

    let places: Vec<_> =
        points.iter().map(|(it, error)| [time.place(it.frame_ms.median), height(*error)]).collect();
    // As left end, right end and height: dots and labels that a new label must keep clear of.
    let mut taken: Vec<_> = places.iter().map(|&[x, y]| [x - 4.0, x + 4.0, y]).collect();
    for ((result, _), &[x, y]) in points.iter().zip(&places) {
        let color = color(usize::from(!result.exact));
        let name = result.method_name();
        let [low, high] = [result.frame_ms.ci_low, result.frame_ms.ci_high].map(|ms| [time.place(ms), y]);
        let left = x + 7.0;
        let right = x + 7.0 + 6.2 * name.len() as f64;
        let is_free = |&at: &f64| {
            (0.0..BOTTOM + 4.0).contains(&at)
                && taken
                    .iter()
                    .all(|it| it[1] < left || right < it[0] || (it[2] - at).abs() >= LINE_HEIGHT - 1.0)
        };
        let mut heights =
            (0..14).flat_map(|step| [-1.0, 1.0].map(|way| y - 5.0 + way * f64::from(step) * LINE_HEIGHT));
        let label = heights.find(is_free).unwrap_or(y);
        taken.push([left, right, label]);
        if (label - y).abs() > 6.0 {
            shapes += &line(&format!("stroke=\"{color}\" opacity=\".5\""), [x, y], [left - 1.0, label]);
        }
        shapes += &line(&format!("stroke=\"{color}\" stroke-width=\"1.5\""), low, high);
        shapes += &(dot([x, y], &color, result) + &text("name", [left, label], "start", name));
    }
    let keys = format!(
        "{}{} The dashed line is {limit}; lower left is better.",
        key(0, "exact"),
        key(1, "not exact")
    );
    framed(&format!("Error ({}) against frame time (ms)", limit.metric), HEIGHT, &shapes, &keys)
}

/// A bar for each result, divided among its passes. Times differ too much to share one scale.
pub fn pass_bars(outcome: &Outcome) -> String {
    const START: f64 = 112.0;
    const LENGTH: f64 = WIDTH - START - 76.0;
    const ROW: f64 = 23.0;
    let mut names = Vec::new();
    let mut shapes = String::new();
    for (row, result) in outcome.results.iter().enumerate() {
        let y = TOP + ROW * row as f64;
        let mut x = START;
        shapes += &text("name", [START - 8.0, y], "end", outcome.label(result));
        let Some((passes, gpu)) = result.pass_ms.as_ref().zip(result.gpu_ms) else {
            shapes += &text("tick", [START, y], "start", UNAVAILABLE);
            continue;
        };
        for pass in passes {
            let index = names.iter().position(|&name| name == pass.name).unwrap_or_else(|| {
                names.push(pass.name);
                names.len() - 1
            });
            let width = LENGTH * pass.ms / gpu.median.max(1e-9);
            let name = escaped(pass.name);
            shapes += &format!(
                "<rect x=\"{x:.1}\" y=\"{:.1}\" width=\"{width:.1}\" height=\"17\" fill=\"{}\">\
                 <title>{name}: {} ms in {}</title></rect>",
                y - 8.5,
                color(index),
                figure(pass.ms),
                pass.count,
            );
            let label = format!("{} {}", pass.name, figure(pass.ms));
            if width > 6.0 * label.len() as f64 + 8.0 {
                shapes += &text("inside", [x + 4.0, y], "start", &label);
            }
            x += width;
        }
        shapes += &text("name", [WIDTH - 4.0, y], "end", &format!("{} ms", figure(gpu.median)));
    }
    let keys: String = names.iter().enumerate().map(|(index, name)| key(index, name)).collect();
    framed("Each pass's share of the GPU time", TOP + ROW * outcome.results.len() as f64, &shapes, &keys)
}

/// A plot for each run of trials whose variants differ only after their last `=`.
pub fn sweep_plots(outcomes: &[Outcome]) -> String {
    let subject = |it: &Outcome| Some(format!("{} by {}", it.scene, it.variant.rsplit_once('=')?.0));
    let sweeps = outcomes.chunk_by(|a, b| subject(a) == subject(b)).filter(|steps| steps.len() > 1);
    sweeps.filter_map(|steps| Some(sweep_plot(&subject(&steps[0])?, steps))).collect()
}

fn sweep_plot(subject: &str, steps: &[Outcome]) -> String {
    let across = |step: usize| LEFT + 24.0 + (RIGHT - LEFT - 48.0) * step as f64 / (steps.len() - 1) as f64;
    let results =
        || steps.iter().enumerate().flat_map(|(step, it)| it.results.iter().map(move |it| (step, it)));
    let time = TimeAxis::around(results().map(|result| result.1), [BOTTOM, TOP]);
    let value = |it: &Outcome| it.variant.rsplit('=').next().unwrap_or_default().to_owned();
    let mut shapes =
        grid(steps.iter().enumerate().map(|(step, it)| (across(step), value(it))), time.labels());
    let mut keys = String::new();
    // Built-in methods in their usual order, then custom ones by name.
    let rank = |method| Method::ALL.iter().position(|&it| it == method).unwrap_or(usize::MAX);
    let methods: BTreeSet<_> = results().map(|(_, it)| (rank(it.method), it.method_name())).collect();
    for (index, (_, name)) in methods.into_iter().enumerate() {
        let color = color(index);
        let mut previous = None;
        for (step, result) in results().filter(|it| it.1.method_name() == name) {
            let place = [across(step), time.place(result.frame_ms.median)];
            let style = format!("stroke=\"{color}\" stroke-width=\"2\"");
            shapes.extend(previous.replace(place).map(|previous| line(&style, previous, place)));
            shapes += &dot(place, &color, result);
        }
        keys += &key(index, name);
    }
    framed(&format!("Frame time (ms) of {subject}"), HEIGHT, &shapes, &keys)
}
