//! The parts that a file's nodes, meshes and materials make.

use super::schema::Document;
use crate::scene::{PartKind, PartName};
use std::collections::HashMap;
use std::sync::Arc;

pub(super) struct Names<'a> {
    document: &'a Document,
    /// For each node in use, the part that its primitives lie beneath: its mesh, or else itself.
    meshes: Vec<Option<Arc<PartName>>>,
    /// By node and material.
    materials: HashMap<(usize, usize), Arc<PartName>>,
}

impl<'a> Names<'a> {
    /// Each of `nodes` comes before its children.
    pub fn new(document: &'a Document, nodes: &[usize]) -> Self {
        let mut parents: Vec<Option<Arc<PartName>>> = vec![None; document.nodes.len()];
        let mut meshes = parents.clone();
        for &index in nodes {
            let node = &document.nodes[index];
            let own = PartName::new(&node.name, PartKind::Node, parents[index].take());
            node.children.iter().for_each(|&child| parents[child] = Some(own.clone()));
            let mesh =
                node.mesh.and_then(|mesh| document.meshes.get(mesh)).filter(|mesh| !mesh.name.is_empty());
            meshes[index] =
                Some(mesh.map_or(own.clone(), |mesh| PartName::new(&mesh.name, PartKind::Mesh, Some(own))));
        }
        Self { document, meshes, materials: HashMap::new() }
    }

    /// The innermost part of a primitive on `node`. A material without a name is one only where it has siblings.
    pub fn of_primitive(&mut self, node: usize, material: Option<usize>) -> Option<Arc<PartName>> {
        let document = self.document;
        let parent = self.meshes[node].clone();
        let has_siblings =
            document.nodes[node].mesh.is_some_and(|mesh| document.meshes[mesh].primitives.len() > 1);
        let Some(material) =
            material.filter(|&index| has_siblings || !document.materials[index].name.is_empty())
        else {
            return parent;
        };
        let new = || PartName::new(&document.materials[material].name, PartKind::Material, parent);
        Some(self.materials.entry((node, material)).or_insert_with(new).clone())
    }
}
