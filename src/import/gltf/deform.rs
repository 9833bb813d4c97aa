//! Skins and morph targets, applied on the CPU.

use super::File;
use super::primitive::{Geometry, Influences};
use super::schema::{self, entry};
use super::skeleton::Pose;
use crate::import::Parsed;
use crate::scene::{Mesh, MeshData};
use glam::{DMat4, Mat3, Mat4, Vec4};
use std::sync::Arc;

/// Each joint's node and inverse bind matrix.
pub(super) struct Skin(Vec<(usize, DMat4)>);

impl Skin {
    pub fn read(skin: &schema::Skin, file: &File) -> Parsed<Self> {
        ensure!(!skin.joints.is_empty(), "it has no joints");
        let matrices = skin.inverse_bind_matrices.map(|index| file.array(index, &[16])).transpose()?;
        let enough = matrices.as_ref().is_none_or(|matrices| matrices.count >= skin.joints.len());
        ensure!(enough, "it has fewer inverse bind matrices than joints");
        let joint = |(at, &node): (usize, &usize)| {
            entry(&file.document.nodes, node, "node")?;
            Ok((
                node,
                matrices.as_ref().map_or(DMat4::IDENTITY, |all| schema::affine(all.get(at).map(f64::from))),
            ))
        };
        skin.joints.iter().enumerate().map(joint).collect::<Parsed<_>>().map(Self)
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        self.0.iter().map(|joint| joint.0)
    }

    /// Whether the skin has every joint that influences `geometry`.
    pub fn check(&self, geometry: &Geometry) -> Parsed<()> {
        for set in &geometry.influences {
            let weighted_joints =
                set.joints.iter().flatten().zip(set.weights.iter().flat_map(Vec4::to_array));
            for (&joint, weight) in weighted_joints {
                let count = self.0.len();
                ensure!(
                    weight == 0.0 || usize::from(joint) < count,
                    "joint {joint} is beyond its skin's {count}"
                );
            }
        }
        Ok(())
    }

    /// What a skinned mesh's vertices are relative to. It follows the first joint, so that they
    /// stay small numbers and mirror with the skeleton.
    pub fn frame(&self, pose: &Pose) -> DMat4 {
        let first = pose.world[self.0[0].0] * self.0[0].1;
        let mirror = glam::DVec3::new(1.0_f64.copysign(first.determinant()), 1.0, 1.0);
        DMat4::from_translation(first.w_axis.truncate()) * DMat4::from_scale(mirror)
    }

    fn apply(&self, influences: &[Influences], pose: &Pose, data: &mut MeshData) {
        let to_frame = self.frame(pose).inverse();
        let joints: Vec<Mat4> =
            self.0.iter().map(|&(node, bind)| (to_frame * pose.world[node] * bind).as_mat4()).collect();
        for (at, position) in data.positions.iter_mut().enumerate() {
            let weighted_joints =
                influences.iter().flat_map(|set| set.joints[at].into_iter().zip(set.weights[at].to_array()));
            let sum: Mat4 = weighted_joints
                .filter(|pair| pair.1 > 0.0)
                .map(|(joint, weight)| joints[usize::from(joint)] * weight)
                .sum();
            // The last element is the sum of the weights, which exporters do not always bring to 1.
            let matrix = if sum.w_axis.w > 0.0 { sum / sum.w_axis.w } else { joints[0] };
            *position = matrix.transform_point3(*position);
            let Mat3 { x_axis: x, y_axis: y, z_axis: z } = Mat3::from_mat4(matrix);
            if let Some(normal) = data.normals.get_mut(at) {
                *normal =
                    (Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * *normal).normalize_or(*normal);
            }
            if let Some(tangent) = data.tangents.get_mut(at) {
                *tangent = matrix.transform_vector3(tangent.truncate()).normalize_or_zero().extend(tangent.w);
            }
        }
    }
}

/// A primitive under one node's skin and morph weights.
pub(super) struct Deformer {
    pub geometry: Arc<Geometry>,
    pub node: usize,
    pub skin: Option<Arc<Skin>>,
}

impl Deformer {
    /// The mesh in `pose`, or the undeformed one where that is not finite.
    pub fn mesh(&self, pose: &Pose) -> Mesh {
        let Geometry { mesh, influences, targets } = &*self.geometry;
        let mut active =
            targets.iter().zip(&pose.weights[self.node]).filter(|(_, weight)| **weight != 0.0).peekable();
        if active.peek().is_none() && self.skin.is_none() {
            return mesh.clone();
        }
        let mut data = mesh.data().clone();
        active.for_each(|(target, &weight)| target.apply(weight, &mut data));
        if let Some(skin) = &self.skin {
            skin.apply(influences, pose, &mut data);
        }
        Mesh::new(data).unwrap_or_else(|_| mesh.clone())
    }
}
