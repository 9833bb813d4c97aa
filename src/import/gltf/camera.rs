//! The file's cameras.

use super::schema::entry;
use super::skeleton::{Skeleton, narrow};
use super::{File, choose, within};
use crate::import::{Choice, Parsed};
use crate::scene::{Animation, Camera, Scene};
use glam::{DMat4, DVec3, Mat4, Vec3};
use std::sync::Arc;

/// The place and direction of a node, without its scale.
fn rigid(world: DMat4) -> DMat4 {
    let back = world.z_axis.truncate().normalize_or(DVec3::Z);
    let right = world.y_axis.truncate().cross(back).normalize_or(back.any_orthonormal_vector());
    DMat4::from_cols(right.extend(0.0), back.cross(right).extend(0.0), back.extend(0.0), world.w_axis)
}

/// The chosen camera and the node that carries it.
fn find(file: &File, nodes: &[usize]) -> Parsed<Option<(usize, usize)>> {
    let document = file.document;
    let choice = &file.source.options.camera;
    let mut placed: Vec<_> =
        nodes.iter().filter_map(|&node| Some((document.nodes[node].camera?, node))).collect();
    placed.sort_by_key(|&(camera, _)| camera);
    for &(camera, node) in &placed {
        entry(&document.cameras, camera, "camera").map_err(within("node", node))?;
    }
    let is_wanted_node = |&&(_, node): &&(usize, usize)| matches!(choice, Choice::Name(name) if *name == document.nodes[node].name);
    if let Some(&found) = placed.iter().find(is_wanted_node) {
        return Ok(Some(found));
    }
    let names: Vec<_> = document.cameras.iter().map(|camera| camera.name.as_str()).collect();
    let Some(index) = choose(choice, &names, "camera")? else {
        return Ok(placed.first().copied().filter(|_| *choice == Choice::Auto));
    };
    let found = placed.into_iter().find(|&(camera, _)| camera == index);
    found.map(Some).ok_or_else(|| format!("camera {index} is not in the scene"))
}

/// Gives `scene`, which has its draws, the chosen camera. `root` leads from the file's world to the scene's.
pub(super) fn add(
    scene: &mut Scene,
    file: &File,
    skeleton: &Arc<Skeleton>,
    nodes: &[usize],
    root: DMat4,
) -> Parsed<()> {
    let Some((index, node)) = find(file, nodes)? else { return Ok(()) };
    let start = rigid(root * skeleton.pose(0.0).world[node]);
    let placement: Mat4 = start.as_mat4();
    let eye = placement.w_axis.truncate();
    let forward = -placement.z_axis.truncate();
    // The look-at point is at the depth of the model's centre, for orbits and focus. It is kept far enough
    // from the eye that rounding cannot turn the camera.
    let middle = scene.bounds_at(0.0).map_or(Vec3::ZERO, |bounds| bounds.center());
    let least = (eye.length() / 64.0).max(eye.distance(middle) / 4.0);
    let distance =
        Some((middle - eye).dot(forward).max(least)).filter(|&distance| distance > 0.0).unwrap_or(1.0);
    let aimed = Camera::new(eye, eye + forward * distance).with_up(placement.y_axis.truncate());
    let stated = &file.document.cameras[index];
    let camera = match (&stated.perspective, &stated.orthographic) {
        (Some(lens), _) => {
            let near = Some(lens.znear).filter(|&near| near > 0.0);
            Camera { near, far: lens.zfar, ..aimed.with_fov(lens.yfov.to_degrees()) }
        }
        (None, Some(lens)) => Camera {
            near: Some(lens.znear),
            far: lens.zfar,
            ..aimed.with_ortho_height(2.0 * lens.ymag.abs())
        },
        (None, None) => aimed,
    };
    if let Err(error) = Scene::new().with_camera(camera).check() {
        file.source.warn(format_args!("camera {index} is left out: {error}"));
        return Ok(());
    }
    scene.camera = Some(camera);
    if skeleton.moves[node] {
        let skeleton = skeleton.clone();
        let back = start.inverse();
        let path = move |time| narrow(rigid(root * skeleton.pose(time).world[node]) * back);
        scene.camera_animation = Some(Animation::default().with_placement(path));
    }
    Ok(())
}
