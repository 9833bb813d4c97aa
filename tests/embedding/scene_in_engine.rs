//! An unlit scene as the example engine's own meshes, so that its frames can be compared with ours.

use crate::host::translucent::{Batch, Blending, Instance, Meshes, Vertex};
use pellucid::embed::{HostCamera, PassView};
use pellucid::glam::{Mat4, Vec3, Vec4};
use pellucid::scene::{Draw, Projection, Scene, Stage};
use pellucid::state::Blend;

/// How an engine lays out its view space and its depth.
#[derive(Clone, Copy, Debug, Default)]
pub struct Conventions {
    pub is_reversed: bool,
    pub is_left_handed: bool,
}

pub struct EngineScene {
    /// The opaque draws, for `Embedded::record` with `camera`.
    pub opaque: Scene,
    pub camera: HostCamera,
    pub translucent: Meshes,
    pub view: PassView,
}

/// The scene's camera has a near and a far plane.
pub fn in_engine(scene: &Scene, aspect: f32, conventions: Conventions) -> EngineScene {
    let camera = scene.camera.unwrap();
    let (near, far) = (camera.near.unwrap(), camera.far.unwrap());
    let back = (camera.eye - camera.look_at).normalize();
    let right = camera.up.cross(back).normalize();
    let world_to_view = Mat4::from_cols(
        right.extend(0.0),
        back.cross(right).extend(0.0),
        back.extend(0.0),
        camera.eye.extend(1.0),
    )
    .inverse();
    let (zoom, depth, w) = match camera.projection {
        Projection::Orthographic { height } => {
            (2.0 / height, Vec4::new(0.0, 0.0, 1.0, near) / (near - far), Vec4::W)
        }
        Projection::Perspective { fov } => (
            (fov / 2.0).to_radians().tan().recip(),
            Vec4::new(0.0, 0.0, far, near * far) / (near - far),
            Vec4::NEG_Z,
        ),
        _ => unreachable!(),
    };
    let depth = if conventions.is_reversed { w - depth } else { depth };
    let projection = Mat4::from_cols(Vec4::X * zoom / aspect, Vec4::Y * -zoom, depth, w).transpose();

    let is_translucent = |draw: &&Draw| draw.effective_stage() == Stage::Translucent;
    let mut translucent = Meshes::default();
    let mut distances = [f32::INFINITY, 0.0];
    let mut previous: Option<&Draw> = None;
    for draw in scene.draws().filter(is_translucent) {
        let to_view = world_to_view * draw.transform;
        for corner in draw.mesh.bounds().unwrap().corners() {
            let distance = -to_view.transform_point3(corner).z;
            distances = [distances[0].min(distance), distances[1].max(distance)];
        }
        let instance = Instance {
            to_clip: (projection * to_view).to_cols_array_2d(),
            color: draw.material.color.into(),
        };
        add(&mut translucent, draw, instance, previous.replace(draw));
    }
    let handedness = Mat4::from_scale(Vec3::ONE.with_z(if conventions.is_left_handed { -1.0 } else { 1.0 }));
    EngineScene {
        opaque: Scene::new().with_steps(scene.draws().filter(|draw| !is_translucent(draw)).cloned()),
        camera: HostCamera::new(world_to_view.to_cols_array_2d(), projection.to_cols_array_2d()),
        translucent,
        view: PassView::new((projection * handedness).to_cols_array_2d())
            .with_left_handed(conventions.is_left_handed)
            .with_distances(distances),
    }
}

fn add(meshes: &mut Meshes, draw: &Draw, instance: Instance, previous: Option<&Draw>) {
    meshes.instances.push(instance);
    let end = meshes.instances.len() as u32;
    if previous.is_some_and(|last| last.mesh == draw.mesh && last.state.blend == draw.state.blend) {
        meshes.batches.last_mut().unwrap().instances.end = end;
        return;
    }
    let data = draw.mesh.data();
    let (first_vertex, first_index) = (meshes.vertices.len() as u32, meshes.indices.len() as u32);
    let vertex = |(at, position): (usize, &Vec3)| Vertex {
        position: position.to_array(),
        sway: 0.0,
        color: data.colors.get(at).copied().unwrap_or(Vec4::ONE).into(),
    };
    meshes.vertices.extend(data.positions.iter().enumerate().map(vertex));
    meshes.indices.extend(data.indices.iter().map(|index| first_vertex + index));
    let blending = match draw.state.blend {
        Blend::Premultiplied => Blending::Premultiplied,
        Blend::Additive => Blending::Additive,
        Blend::Multiply => Blending::Multiply,
        Blend::Glass => Blending::Glass,
        _ => Blending::Alpha,
    };
    meshes.batches.push(Batch {
        blending,
        indices: first_index..meshes.indices.len() as u32,
        instances: end - 1..end,
    });
}
