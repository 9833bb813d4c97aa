//! Loads one model and prints what it holds and what that cost, as JSON. For `check-models` and `bench-load`.

use pellucid::glam::Vec3;
use pellucid::import::{self, LoadOptions};
use pellucid::scene::Bounds;
use std::time::Instant;

/// The most memory that this process has held, where the system tells.
fn peak_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find(|line| line.starts_with("VmHWM:"))?;
    Some(line.split_whitespace().nth(1)?.parse::<u64>().ok()? * 1024)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: inspect-model MODEL")?;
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
    });
    println!("{facts}");
    Ok(())
}
