//! A draw for each primitive of each instance of each node.

use super::deform::{Deformer, Skin};
use super::names::Names;
use super::parts::{self, Part};
use super::schema::{self, Node, entry};
use super::skeleton::{Pose, Skeleton, narrow};
use super::{File, within};
use crate::import::model::Extent;
use crate::import::{Parsed, limits};
use crate::scene::{Animation, Draw, LastValue, Material, Mesh, Step};
use glam::{DMat4, DVec3, Mat4};
use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

/// A primitive on a node, as it is at time 0.
struct Placed<'a> {
    node: usize,
    part: &'a Part,
    mesh: Mesh,
    skin: Option<Arc<Skin>>,
    instances: Arc<[DMat4]>,
}

/// Where `node` puts its mesh. A skin overrules the node's own transform.
fn frame(node: usize, skin: Option<&Skin>, pose: &Pose) -> DMat4 {
    skin.map_or(pose.world[node], |skin| skin.frame(pose))
}

/// The draws of `nodes` in their order, and the origin that they are relative to.
pub(super) fn read(file: &File, skeleton: &Arc<Skeleton>, nodes: &[usize]) -> Parsed<(Vec<Step>, DVec3)> {
    let (meshes, count) = count_draws(file, nodes)?;
    let parts = parts::read(file, &meshes)?;
    let pose = skeleton.pose(0.0);
    let skin = |(index, skin)| Skin::read(skin, file).map(Arc::new).map_err(within("skin", index));
    let skins = file.document.skins.iter().enumerate().map(skin).collect::<Parsed<Vec<_>>>()?;
    let mut placed = Vec::new();
    for &node in nodes {
        place(file, node, &parts, &skins, &pose, &mut placed).map_err(within("node", node))?;
    }
    let corners = placed.iter().flat_map(|placed| {
        let frame = frame(placed.node, placed.skin.as_deref(), &pose);
        let ends =
            placed.mesh.bounds().map_or([DVec3::NAN; 2], |bounds| [bounds.min, bounds.max].map(DVec3::from));
        placed
            .instances
            .iter()
            .flat_map(move |instance| ends.map(|end| frame.transform_point3(instance.transform_point3(end))))
    });
    let origin = Extent::around(corners).origin();
    let mut builder = DrawBuilder {
        file,
        skeleton,
        pose: &pose,
        root: DMat4::from_translation(-origin),
        volumes: HashMap::new(),
        names: Names::new(file.document, nodes),
    };
    let mut steps = Vec::with_capacity(count);
    for placed in &placed {
        builder.push_draws(placed, &mut steps).map_err(within("node", placed.node))?;
    }
    Ok((steps, origin))
}

/// The meshes in use and the number of draws, before any is made.
fn count_draws(file: &File, nodes: &[usize]) -> Parsed<(BTreeSet<usize>, usize)> {
    let document = file.document;
    let mut meshes = BTreeSet::new();
    let mut count = 0_usize;
    for &index in nodes {
        let node = &document.nodes[index];
        let Some(mesh) = node.mesh else { continue };
        let primitives =
            entry(&document.meshes, mesh, "mesh").map_err(within("node", index))?.primitives.len();
        let instances = instance_count(file, node).map_err(within("node", index))?;
        count = count.saturating_add(instances.saturating_mul(primitives.max(1)));
        meshes.insert(mesh);
    }
    ensure!(count <= limits::INSTANCES, "its {count} instances are over the limit of {}", limits::INSTANCES);
    Ok((meshes, count))
}

fn instance_count(file: &File, node: &Node) -> Parsed<usize> {
    match node.extensions.instancing.attributes.values().next() {
        Some(&index) => Ok(entry(&file.document.accessors, index, "accessor")?.count),
        None => Ok(1),
    }
}

fn instances(file: &File, node: &Node) -> Parsed<Arc<[DMat4]>> {
    let count = instance_count(file, node)?;
    let attributes = &node.extensions.instancing.attributes;
    let array =
        |name, width| attributes.get(name).map(|&index| file.array_of(count, index, &[width])).transpose();
    let moves = array("TRANSLATION", 3)?;
    let turns = array("ROTATION", 4)?;
    let scales = array("SCALE", 3)?;
    let instance = |at| {
        schema::compose(
            moves.as_ref().map_or([0.0; 3], |all| all.get(at).map(f64::from)),
            turns.as_ref().map_or([0.0; 4], |all| all.get(at).map(f64::from)),
            scales.as_ref().map_or([1.0; 3], |all| all.get(at).map(f64::from)),
        )
    };
    Ok((0..count).map(instance).collect())
}

fn place<'a>(
    file: &File,
    index: usize,
    parts: &'a [Vec<Part>],
    skins: &[Arc<Skin>],
    pose: &Pose,
    placed: &mut Vec<Placed<'a>>,
) -> Parsed<()> {
    let node = &file.document.nodes[index];
    let Some(mesh) = node.mesh else { return Ok(()) };
    let skin = node.skin.map(|skin| entry(skins, skin, "skin")).transpose()?;
    let instances = instances(file, node)?;
    for part in &parts[mesh] {
        let geometry = part.geometry.clone();
        let skin = skin.filter(|_| !geometry.influences.is_empty()).cloned();
        skin.iter().try_for_each(|skin| skin.check(&geometry))?;
        let mesh = Deformer { geometry, node: index, skin: skin.clone() }.mesh(pose);
        if mesh != part.geometry.mesh {
            file.source.vertices.spend(mesh.data().positions.len())?;
            file.source.indices.spend(mesh.data().indices.len())?;
        }
        placed.push(Placed { node: index, part, mesh, skin, instances: instances.clone() });
    }
    Ok(())
}

struct DrawBuilder<'a> {
    file: &'a File<'a>,
    skeleton: &'a Arc<Skeleton>,
    pose: &'a Pose,
    root: DMat4,
    /// Volumes' materials, by the unscaled material and the bits of the scale.
    volumes: HashMap<(*const Material, u32), Arc<Material>>,
    names: Names<'a>,
}

impl DrawBuilder<'_> {
    fn push_draws(&mut self, placed: &Placed, steps: &mut Vec<Step>) -> Parsed<()> {
        let Placed { node, part, skin, .. } = placed;
        let document = self.file.document;
        let root = self.root;
        let (node, stated) = (*node, &document.nodes[*node]);
        let names = [Some(&stated.name), stated.mesh.map(|mesh| &document.meshes[mesh].name)];
        let name: Option<Arc<str>> =
            names.into_iter().flatten().find(|name| !name.is_empty()).map(|name| name.as_str().into());
        let moves = match skin {
            Some(skin) => skin.nodes().any(|joint| self.skeleton.moves[joint]),
            None => self.skeleton.moves[node],
        };
        let deforms =
            (moves && skin.is_some()) || (self.skeleton.morphs[node] && !part.geometry.targets.is_empty());
        let lasting = Animation::lasting(self.skeleton.duration);
        let deformation = deforms.then(|| Arc::new(self.deformation(placed)));
        let innermost = self.names.of_primitive(node, part.material);
        for &instance in placed.instances.iter() {
            let transform = (root * frame(node, skin.as_deref(), self.pose) * instance).as_mat4();
            ensure!(transform.is_finite(), "its transform is not finite");
            let mut draw = Draw::new(placed.mesh.clone(), self.material(part, &transform));
            (draw.state, draw.name) = (part.surface.state.clone(), name.clone());
            draw.part = innermost.clone();
            if moves {
                let skeleton = self.skeleton.clone();
                let skin = skin.clone();
                let placement =
                    move |time| narrow(root * frame(node, skin.as_deref(), &skeleton.pose(time)) * instance);
                draw.animation = Some(Arc::new(
                    deformation.as_deref().unwrap_or(&lasting).clone().with_placement(placement),
                ));
            } else {
                (draw.transform, draw.animation) = (transform, deformation.clone());
            }
            steps.push(draw.into());
        }
        Ok(())
    }

    fn deformation(&self, placed: &Placed) -> Animation {
        let deformer =
            Deformer { geometry: placed.part.geometry.clone(), node: placed.node, skin: placed.skin.clone() };
        let skeleton = self.skeleton.clone();
        let latest = LastValue::new(Some((0.0, placed.mesh.clone())));
        let deformed = move |time| latest.get(time, || deformer.mesh(&skeleton.pose(time)));
        Animation::lasting(self.skeleton.duration).with_deformation(placed.mesh.clone(), deformed)
    }

    fn material(&mut self, Part { surface, .. }: &Part, transform: &Mat4) -> Arc<Material> {
        if !surface.depends_on_scale() {
            return surface.material.clone();
        }
        // Rounded, so that instances which only turn still share a material.
        let scale = half::f16::from_f64(transform.as_dmat4().determinant().abs().cbrt()).to_f32();
        let key = (Arc::as_ptr(&surface.material), scale.to_bits());
        self.volumes.entry(key).or_insert_with(|| surface.scaled(scale)).clone()
    }
}
