//! The HTML report: one page with no script and nothing to fetch.

use super::markup::escaped;
use super::plot::{pass_bars, sweep_plots, time_against_error};
use super::text::device_line;
use crate::measure::{Benchmark, Measurement, Outcome};

const STYLE: &str = include_str!("report.css");
/// Even text that slipped past [`escaped`] could then neither run nor load anything.
const POLICY: &str = "default-src 'none'; img-src data:; style-src 'unsafe-inline'";

/// Each of `texts` in an element that opens with `tag`.
fn each(tag: &str, texts: impl IntoIterator<Item: AsRef<str>>) -> String {
    let name = tag.split(' ').next().unwrap_or(tag);
    texts.into_iter().map(|text| format!("<{tag}>{}</{name}>", escaped(text.as_ref()))).collect()
}

impl Benchmark {
    /// One self-contained page. It has pictures and error maps with [`Plan::pictures`](crate::measure::Plan::pictures).
    pub fn to_html(&self) -> String {
        let mut overview = String::new();
        let mut sections = String::new();
        for (index, outcome) in self.outcomes.iter().enumerate() {
            let lines = if outcome.results.is_empty() {
                outcome.remarks()
            } else {
                outcome.conclusions(self.plan.limit)
            };
            let title = escaped(&outcome.title());
            let lines = each("div", lines);
            overview +=
                &format!("<tr><th><a href=\"#trial-{index}\">{title}</a></th><td>{lines}</td></tr>\n");
            sections += &format!(
                "<section id=\"trial-{index}\"><h2>{title}</h2>\n{}</section>\n",
                self.section(outcome)
            );
        }
        let frames = match self.plan.frames {
            Some(frames) => format!("{frames} timed frames"),
            None => format!("{} s of timed frames, and at least three", self.plan.budget.as_secs_f32()),
        };
        let device_line = escaped(&device_line(self.device.as_ref()));
        let warnings = each("p class=\"warning\"", self.warnings());
        let sweeps = sweep_plots(&self.outcomes);
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">\n\
             <title>Pellucid benchmark</title>\n<style>\n{STYLE}</style></head>\n\
             <body><h1>Pellucid benchmark</h1>\n\
             <p class=\"facts\">{device_line}. Each result has {frames}, after a warm-up. \
             A ~ marks the range of too few frames for a confidence interval.</p>\n{warnings}\n\
             <table class=\"overview\">\n{overview}</table>\n<div class=\"plots\">{sweeps}</div>\n\
             {sections}</body></html>\n"
        )
    }

    fn section(&self, outcome: &Outcome) -> String {
        let workload = escaped(&outcome.workload());
        let remarks = each("p class=\"remark\"", outcome.remarks());
        if outcome.results.is_empty() {
            return remarks;
        }
        let row = |(index, row): (usize, &Vec<String>)| {
            format!("<tr>{}</tr>\n", each(if index == 0 { "th" } else { "td" }, row))
        };
        let rows: String = outcome.rows(true).iter().enumerate().map(row).collect();
        let plots = time_against_error(outcome, self.plan.limit) + &pass_bars(outcome);
        let pictures: String = outcome.results.iter().map(|result| pictures(outcome, result)).collect();
        format!(
            "<p class=\"facts\">{workload}</p>\n<div class=\"scrolls\"><table class=\"figures\">\n{rows}</table></div>\n\
             {remarks}\n<div class=\"plots\">{plots}</div>\n<div class=\"pictures\">\n{pictures}</div>\n"
        )
    }
}

fn pictures(outcome: &Outcome, result: &Measurement) -> String {
    if result.previews.is_empty() {
        return String::new();
    }
    let label = escaped(outcome.label(result));
    let images = result.previews.iter().zip(["picture", "error map"]);
    let images: String =
        images.map(|(it, what)| format!("<img alt=\"{label}: {what}\" src=\"{}\">", it.0)).collect();
    let error = result.error.map(|it| format!("and its error map: RMSE {:.4}, FLIP {:.4}", it.rmse, it.flip));
    let error = error.unwrap_or_default();
    format!("<figure><div>{images}</div><figcaption><b>{label}</b> {error}</figcaption></figure>\n")
}
