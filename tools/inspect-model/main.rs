//! Loads one model and prints what it holds and what that cost, as JSON. For `check-models` and `bench-load`.

use pellucid::glam::Vec3;
use pellucid::import::{self, LoadOptions};
use pellucid::scene::{Bounds, Scene};
use pellucid::{Method, Renderer, Settings};
use std::sync::OnceLock;
use std::time::Instant;

/// Takes the milliseconds of the search for coplanar faces from the library's log.
struct SearchTime(OnceLock<f64>);

impl log::Log for SearchTime {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        let line = record.args().to_string();
        let time = line.split_once("shared planes in ").and_then(|(_, rest)| rest.strip_suffix(" ms"));
        if let Some(milliseconds) = time.and_then(|time| time.parse().ok()) {
            self.0.get_or_init(|| milliseconds);
        }
    }

    fn flush(&self) {}
}

fn search_seconds(mut scene: Scene) -> Result<f64, Box<dyn std::error::Error>> {
    static TIME: SearchTime = SearchTime(OnceLock::new());
    log::set_logger(&TIME).map_err(|error| error.to_string())?;
    log::set_max_level(log::LevelFilter::Debug);
    scene.make_translucent(0.3);
    Renderer::without_device().render(&scene, &Settings::new(1, 1).with_method(Method::Reference))?;
    Ok(TIME.0.get().ok_or("the search was not logged")? / 1e3)
}

/// The most memory that this process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? * 1024)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: inspect-model MODEL [--search]")?;
    let times_search = std::env::args_os().nth(2).is_some_and(|option| option == "--search");
    let start = Instant::now();
    let loaded = import::load(path, &LoadOptions::new().with_animation("none"))?;
    let (seconds, peak_bytes) = (start.elapsed().as_secs_f64(), peak_bytes());

    let (mut bounds, mut area) = (None::<Bounds>, 0.0);
    for draw in loaded.scene.draws() {
        let (data, place) = (draw.mesh.data(), |point: Vec3| draw.transform.transform_point3(point));
        let own = Bounds::around(data.indices.iter().map(|&id| place(data.positions[id as usize])));
        bounds = bounds.into_iter().chain(own).reduce(Bounds::union);
        let corners = draw.mesh.triangles().map(|triangle| triangle.map(|point| place(point).as_dvec3()));
        area += corners.map(|[a, b, c]| (b - a).cross(c - a).length() / 2.0).sum::<f64>();
    }
    let facts = serde_json::json!({
        "triangles": loaded.scene.triangle_count(),
        "draws": loaded.scene.steps.len(),
        "bounds": bounds.map(|bounds| [bounds.min.to_array(), bounds.max.to_array()]),
        "area": area,
        "warnings": loaded.warnings,
        "seconds": seconds,
        "peak_bytes": peak_bytes,
        "search_seconds": times_search.then(|| search_seconds(loaded.scene.clone())).transpose()?,
    });
    println!("{facts}");
    Ok(())
}
