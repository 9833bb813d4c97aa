//! The tree of nodes, and its pose at any time.

use super::animation::{Channel, Property};
use super::schema::{self, Document, entry};
use super::within;
use crate::import::Parsed;
use crate::scene::LastValue;
use glam::{DMat4, Mat4};
use std::sync::Arc;

/// For each node, its transform to the world and the weights of its morph targets.
#[derive(Default)]
pub(super) struct Pose {
    pub world: Vec<DMat4>,
    pub weights: Vec<Vec<f32>>,
}

#[derive(Clone)]
struct Local {
    matrix: Option<Box<DMat4>>,
    translation: [f64; 3],
    rotation: [f64; 4],
    scale: [f64; 3],
}

pub(super) struct Skeleton {
    parents: Vec<Option<usize>>,
    /// Every node, each after its parent.
    order: Vec<usize>,
    rest: Vec<Local>,
    rest_weights: Vec<Vec<f32>>,
    channels: Vec<Channel>,
    /// Whether each node's place in the world changes over time.
    pub moves: Vec<bool>,
    /// Whether its weights do.
    pub morphs: Vec<bool>,
    /// The seconds of its longest animation.
    pub duration: f32,
    latest: LastValue<f32, Arc<Pose>>,
}

/// The nodes from `roots` down, depth first, but for hidden ones if `visible_only`. There must be no cycle below them.
pub(super) fn descend(document: &Document, roots: &[usize], visible_only: bool) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; document.nodes.len()];
    let mut waiting: Vec<usize> = roots.iter().rev().copied().collect();
    while let Some(index) = waiting.pop() {
        let node = &document.nodes[index];
        if !std::mem::replace(&mut seen[index], true) && (node.extensions.visibility.visible || !visible_only)
        {
            order.push(index);
            waiting.extend(node.children.iter().rev());
        }
    }
    order
}

fn parents(document: &Document) -> Parsed<Vec<Option<usize>>> {
    let mut parents = vec![None; document.nodes.len()];
    for (index, node) in document.nodes.iter().enumerate() {
        for &child in &node.children {
            entry(&document.nodes, child, "node").map_err(within("node", index))?;
            if let Some(other) = parents[child].replace(index).filter(|&other| other != index) {
                return Err(format!(
                    "node {child} is a child of both {other} and {index}: nodes must form trees, with no cycle"
                ));
            }
        }
    }
    Ok(parents)
}

impl Skeleton {
    pub fn new(document: &Document, channels: Vec<Channel>) -> Parsed<Self> {
        let nodes = &document.nodes;
        let parents = parents(document)?;
        let roots: Vec<_> = (0..nodes.len()).filter(|&node| parents[node].is_none()).collect();
        let order = descend(document, &roots, false);
        if order.len() < nodes.len() {
            let mut is_rooted = vec![false; nodes.len()];
            order.iter().for_each(|&node| is_rooted[node] = true);
            let stray = is_rooted.iter().position(|&is_rooted| !is_rooted);
            let on_cycle =
                std::iter::successors(stray, |&node| parents[node]).nth(nodes.len()).unwrap_or_default();
            return Err(format!("its nodes form a cycle: node {on_cycle} is its own ancestor"));
        }
        let mut moves = vec![false; nodes.len()];
        let mut morphs = vec![false; nodes.len()];
        for channel in channels.iter().filter(|channel| !channel.is_constant()) {
            (if channel.property == Property::Weights { &mut morphs } else { &mut moves })[channel.node] =
                true;
        }
        order.iter().for_each(|&node| moves[node] |= parents[node].is_some_and(|parent| moves[parent]));
        let local = |node: &schema::Node| Local {
            matrix: node.matrix.as_deref().map(|&columns| schema::affine(columns).into()),
            translation: node.translation,
            rotation: node.rotation,
            scale: node.scale,
        };
        let weights = |node: &schema::Node| match node.mesh.and_then(|mesh| document.meshes.get(mesh)) {
            Some(mesh) if node.weights.is_empty() => {
                mesh.weights.iter().copied().take(MAX_MORPH_WEIGHTS).collect()
            }
            _ => node.weights.clone(),
        };
        let rest = nodes.iter().map(local).collect();
        let rest_weights = nodes.iter().map(weights).collect();
        let latest = LastValue::new(None);
        let duration = channels.iter().map(|channel| channel.period).fold(0.0, f32::max);
        let skeleton = Self { duration, parents, order, rest, rest_weights, channels, moves, morphs, latest };
        Ok(Self { latest: LastValue::new(Some((0.0, Arc::new(skeleton.evaluate(0.0))))), ..skeleton })
    }

    pub fn roots(&self) -> Vec<usize> {
        (0..self.parents.len()).filter(|&node| self.parents[node].is_none()).collect()
    }

    pub fn pose(&self, time: f32) -> Arc<Pose> {
        self.latest.get(time, || Arc::new(self.evaluate(time)))
    }

    fn evaluate(&self, time: f32) -> Pose {
        let mut locals = self.rest.clone();
        let mut weights = self.rest_weights.clone();
        let mut value = Vec::new();
        for channel in &self.channels {
            channel.sample(time, &mut value);
            let local = &mut locals[channel.node];
            match channel.property {
                Property::Translation => local.translation.copy_from_slice(&value),
                Property::Rotation => local.rotation.copy_from_slice(&value),
                Property::Scale => local.scale.copy_from_slice(&value),
                Property::Weights => {
                    weights[channel.node] = value.iter().map(|&weight| weight as f32).collect()
                }
            }
            local.matrix.take_if(|_| channel.property != Property::Weights);
        }
        let mut world = vec![DMat4::IDENTITY; locals.len()];
        for &node in &self.order {
            let Local { matrix, translation, rotation, scale } = &locals[node];
            let local = matrix
                .as_deref()
                .copied()
                .unwrap_or_else(|| schema::compose(*translation, *rotation, *scale));
            world[node] = self.parents[node].map_or(local, |parent| world[parent] * local);
        }
        Pose { world, weights }
    }
}

/// Each node takes a copy of its mesh's weights, so their number must be bounded.
const MAX_MORPH_WEIGHTS: usize = 4096;

/// `transform` in single precision. One that overflows shrinks to nothing.
pub(super) fn narrow(transform: DMat4) -> Mat4 {
    Some(transform.as_mat4()).filter(Mat4::is_finite).unwrap_or(Mat4::from_scale(glam::Vec3::ZERO))
}
