//! `--export`: the workloads as files that another renderer can draw.

use super::Args;
use crate::context::Usage;
use anyhow::{Context, Result};
use glam::Vec4;
use pellucid::measure::Workload;
use pellucid::render::write_file;
use pellucid::scene::{Draw, Projection, Scene};
use pellucid::state::TargetFormat;
use pellucid::{Method, Renderer};
use std::path::Path;

/// For each workload: `NAME.json` with its camera, a PLY file each for its opaque and its translucent
/// draws, and `NAME.png`, the exact picture without an sRGB curve.
pub fn write(args: &Args, folder: &Path) -> Result<()> {
    let named = |source: &std::path::PathBuf| {
        let workload = source.to_str().and_then(Workload::from_name);
        workload.ok_or_else(|| Usage(format!("--export takes the five workloads, not {}", source.display())))
    };
    let named = args.sources.iter().map(named).collect::<Result<Vec<_>, _>>()?;
    std::fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    for workload in if named.is_empty() { Workload::ALL } else { &named } {
        let scene = workload.scene(args.seed, args.scale.unwrap_or(1.0));
        let mut description = camera_json(&scene);
        for (part, is_translucent) in [("opaque", false), ("translucent", true)] {
            let draws: Vec<_> =
                scene.draws().filter(|it| it.state.blend.is_translucent() == is_translucent).collect();
            let file = (!draws.is_empty()).then(|| format!("{workload}-{part}.ply"));
            file.iter().try_for_each(|file| write_file(folder.join(file), &merged_ply(&draws)))?;
            description[part] = file.into();
        }
        let settings = args.frame.settings(1).with_method(Method::Reference);
        let exact = Renderer::without_device().render(&scene.with_target(TargetFormat::Rgb8), &settings)?;
        exact.picture.save(folder.join(format!("{workload}.png")))?;
        write_file(folder.join(format!("{workload}.json")), format!("{description:#}\n").as_bytes())?;
    }
    Ok(())
}

fn camera_json(scene: &Scene) -> serde_json::Value {
    let camera = scene.camera_at(1.0, 0.0);
    let fov = if let Projection::Perspective { fov } = camera.projection { Some(fov) } else { None };
    let eye = camera.eye.to_array();
    let look_at = camera.look_at.to_array();
    serde_json::json!({"eye": eye, "look_at": look_at, "fov": fov, "near": camera.near, "far": camera.far})
}

/// One mesh in world space, with linear colours and straight alpha.
fn merged_ply(draws: &[&Draw]) -> Vec<u8> {
    let mut vertices = Vec::new();
    let mut faces = Vec::new();
    let mut vertex_count = 0;
    let mut face_count = 0;
    for draw in draws {
        let data = draw.mesh.data();
        for (index, &position) in data.positions.iter().enumerate() {
            let color = draw.material.color * data.colors.get(index).unwrap_or(&Vec4::ONE);
            vertices
                .extend(draw.transform.transform_point3(position).to_array().map(f32::to_le_bytes).concat());
            vertices.extend(color.to_array().map(|value| (value * 255.0).round() as u8));
        }
        for corners in data.indices.chunks(3) {
            faces.push(3);
            faces.extend(corners.iter().flat_map(|index| (vertex_count + index).to_le_bytes()));
        }
        vertex_count += data.positions.len() as u32;
        face_count += draw.mesh.triangle_count();
    }
    let header = format!(
        "ply\nformat binary_little_endian 1.0\n\
         element vertex {vertex_count}\nproperty float x\nproperty float y\nproperty float z\n\
         property uchar red\nproperty uchar green\nproperty uchar blue\nproperty uchar alpha\n\
         element face {face_count}\nproperty list uchar int vertex_indices\nend_header\n"
    );
    [header.into_bytes(), vertices, faces].concat()
}
