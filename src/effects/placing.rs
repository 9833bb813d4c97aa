//! Transforming a draw together with its animation, clip planes and projected textures.

use crate::scene::{Coordinates, Draw, Mesh, MeshData, Texture};
use crate::state::Plane;
use glam::Mat4;
use std::sync::Arc;

/// Bakes the draw's transform and motion into one animated placement, so that later transforms apply on top.
pub(crate) fn with_baked_motion(draw: Draw) -> Draw {
    let Some(animation) = draw.animation.as_deref().filter(|it| it.motion.is_some()) else { return draw };
    let original = draw.clone();
    let animation =
        animation.clone().with_motion(None).with_placement(move |time| original.transform_at(time));
    draw.with_animation(animation).with_transform(Mat4::IDENTITY)
}

/// `draw` after `transform`, with its motion, clip planes and projected textures carried along.
pub(crate) fn transformed_with_state(draw: Draw, transform: Mat4) -> Draw {
    let mut draw = with_baked_motion(draw).transformed(transform);
    let inverse = transform.inverse();
    if !inverse.is_finite() {
        return draw;
    }
    for plane in &mut draw.state.clip_planes {
        let normal = inverse.transpose().transform_vector3(plane.normal);
        *plane = Plane { point: transform.transform_point3(plane.point), normal, ..*plane };
    }
    if draw.lighting_transform != Mat4::IDENTITY {
        draw.lighting_transform = transform * draw.lighting_transform * inverse;
    }
    let is_projected = |texture: &Texture| texture.coordinates == Coordinates::World;
    if draw.material.texture_slots().into_iter().flatten().any(is_projected) {
        let material = Arc::make_mut(&mut draw.material);
        for texture in material.textures_mut().filter(|texture| is_projected(texture)) {
            texture.matrix *= inverse;
        }
    }
    draw
}

/// Whether the draw's place or shape changes with time.
pub(super) fn is_dynamic(draw: &Draw) -> bool {
    draw.is_deformed()
        || draw.animation.as_ref().is_some_and(|animation| animation.transform_at(0.0).is_some())
}

/// `draw` with `mesh`, which has the same vertices as its own and so follows its skin and morph targets.
pub(super) fn with_mesh(draw: Draw, mesh: Mesh) -> Draw {
    let Some(animation) = draw.animation.as_deref().filter(|_| draw.is_deformed()) else {
        return Draw { mesh, ..draw };
    };
    let original = draw.clone();
    let still = mesh.clone();
    let deformed = move |time| {
        let now = original.mesh_at(time);
        let still = still.data();
        let indices = still.indices.clone();
        let colors = still.colors.clone();
        Mesh::from_valid(MeshData { topology: still.topology, indices, colors, ..now.data().clone() })
    };
    let animation = animation.clone().with_deformation(mesh.clone(), deformed);
    Draw { mesh, ..draw }.with_animation(animation)
}
