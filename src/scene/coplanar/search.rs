//! The search over a whole scene, and what it keeps.

use super::boxes::{Aabb, link_overlapping};
use super::contacts::FaceList;
use super::faces::MeshFaces;
use super::objects::{Object, Placement, Role, placements};
use super::planes::{Member, SharedPlane, share_planes};
use super::split_mesh::split_by_faces;
use crate::scene::draw::Step;
use crate::scene::mesh::Mesh;
use glam::{DVec3, Mat4};
use rayon::prelude::*;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::Arc;

/// This bounds the search's memory. A float also holds every face's number up to here.
const MAX_FACES: usize = (1 << 24) - 1;

/// The faces of a scene that share planes.
#[derive(Default)]
pub(crate) struct CoplanarFaces {
    /// What was searched.
    placements: Vec<Placement>,
    /// Whether there were too many faces to search.
    pub was_skipped: bool,
    pub planes: Vec<SharedPlane>,
    /// Each distinct plane and bias.
    pub uses: Vec<(usize, i8)>,
    /// For each face of each object, its place in `uses` from 1, or 0. The first block is all zeros.
    pub entries: Vec<u32>,
    /// By step, where its block of `entries` starts. A step without one uses the first.
    pub first_entries: Vec<u32>,
    /// The blocks of the steps that move, with their transforms at time 0.
    pub moving: BTreeMap<usize, (Range<usize>, Mat4)>,
    /// By the address of a mesh, its copy with numbered faces.
    pub split_meshes: HashMap<usize, Mesh>,
}

impl std::fmt::Debug for CoplanarFaces {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "CoplanarFaces({} planes)", self.planes.len())
    }
}

impl CoplanarFaces {
    /// `previous` is kept if the steps differ from its own in nothing that the search reads.
    pub fn find(steps: &[Step], previous: Option<&Arc<Self>>) -> Arc<Self> {
        let placements = placements(steps);
        if let Some(previous) = previous.filter(|previous| previous.placements == placements) {
            return previous.clone();
        }
        let start = std::time::Instant::now();
        let found = Self::search(&placements);
        let milliseconds = start.elapsed().as_secs_f64() * 1e3;
        log::debug!("found {} shared planes in {milliseconds:.1} ms", found.planes.len());
        Arc::new(Self { placements, ..found })
    }

    fn search(all: &[Placement]) -> Self {
        let (originals, copies) = without_copies(all);
        let boxes: Vec<Aabb> = originals.par_iter().map(|placement| placement.bounds()).collect();
        let has_neighbor = link_overlapping(&boxes, |_, _| true);
        let may_touch = |(placement, has_neighbor): &(&&Placement, bool)| {
            *has_neighbor
                || (placement.orders_own_faces() && (boxes.len() == 1 || overlaps_itself(placement)))
        };
        let searched: Vec<&Placement> =
            originals.iter().zip(has_neighbor).filter(may_touch).map(|(placement, _)| *placement).collect();
        let meshes: HashMap<usize, &Mesh> =
            searched.iter().map(|placement| (placement.mesh.address(), &placement.mesh)).collect();
        let faces: HashMap<usize, MeshFaces> =
            meshes.into_par_iter().map(|(address, mesh)| (address, MeshFaces::new(mesh))).collect();
        let faces_of = |placement: &Placement| &faces[&placement.mesh.address()];
        if searched.iter().map(|placement| faces_of(placement).faces.len()).sum::<usize>() > MAX_FACES {
            return Self { was_skipped: true, ..Self::default() };
        }
        let bounds = boxes.iter().flat_map(|aabb| [aabb.min, aabb.max]).fold(Aabb::EMPTY, Aabb::with_point);
        let origin = DVec3::ZERO.max(bounds.min).min(bounds.max);
        let shares_translation =
            searched.iter().all(|it| it.transform.w_axis == searched[0].transform.w_axis);
        let objects: Vec<Object> =
            searched.iter().map(|it| Object::new(it, faces_of(it), origin, shares_translation)).collect();
        let list = FaceList::new(&objects);
        let (planes, members) = share_planes(&list, &list.contacts());
        let mut found = Self { planes, ..Self::default() };
        if !members.is_empty() {
            found.first_entries = vec![0; all.last().map_or(0, |last| last.step + 1)];
            found.number_faces(&objects, &list, &members);
            for (copy, original) in copies {
                found.first_entries[copy] = found.first_entries[original];
            }
        }
        found
    }

    /// Numbers each mesh's faces that touch in any of its objects, and gives each such object a block of entries.
    fn number_faces(&mut self, objects: &[Object], list: &FaceList, members: &[Member]) {
        let mut touching = HashMap::<usize, (&MeshFaces, Vec<usize>)>::new();
        for (object, face) in members.iter().map(|member| list.locate(member.face)) {
            let faces = objects[object].faces;
            touching.entry(faces.mesh.address()).or_insert((faces, Vec::new())).1.push(face);
        }
        for (_, numbers) in touching.values_mut() {
            numbers.sort_unstable();
            numbers.dedup();
        }
        self.entries = vec![0; touching.values().map(|(_, numbers)| numbers.len() + 1).max().unwrap_or(0)];
        let mut places = HashMap::new();
        for own in members.chunk_by(|a, b| list.locate(a.face).0 == list.locate(b.face).0) {
            let placement = objects[list.locate(own[0].face).0].placement;
            let numbers = &touching[&placement.mesh.address()].1;
            let block = self.entries.len()..self.entries.len() + numbers.len() + 1;
            self.entries.resize(block.end, 0);
            for member in own {
                let face = numbers.partition_point(|&number| number < list.locate(member.face).1) + 1;
                self.entries[block.start + face] =
                    *places.entry((member.plane, member.bias)).or_insert_with(|| {
                        self.uses.push((member.plane, member.bias));
                        self.uses.len() as u32
                    });
            }
            self.first_entries[placement.step] = block.start as u32;
            if placement.moves {
                self.moving.insert(placement.step, (block, placement.transform));
            }
        }
        let split = |(address, (faces, numbers)): (usize, (&MeshFaces, Vec<usize>))| {
            let ranges: Vec<_> = numbers.iter().map(|&number| faces.faces[number].triangles()).collect();
            (address, split_by_faces(&faces.mesh, &ranges))
        };
        self.split_meshes = touching.into_par_iter().map(split).collect();
    }
}

/// A translucent draw that repeats another exactly has the same depths anyway, so it only has to be treated
/// alike. Returns the others, and the step of each such copy with that of its original.
fn without_copies(placements: &[Placement]) -> (Vec<&Placement>, Vec<(usize, usize)>) {
    let mut firsts = HashMap::new();
    let mut originals = Vec::new();
    let mut copies = Vec::new();
    for placement in placements {
        let Placement { step, mesh, transform, role, moves } = placement;
        let key = (mesh.address(), transform.to_cols_array().map(f32::to_bits), *role);
        let can_be_copy = matches!(role, Role::Translucent(_)) && !moves;
        match if can_be_copy { *firsts.entry(key).or_insert(*step) } else { *step } {
            original if original == *step => originals.push(placement),
            original => copies.push((*step, original)),
        }
    }
    (originals, copies)
}

/// The mesh remembers the answer, so that objects which stand apart cost little in a scene that keeps changing.
fn overlaps_itself(placement: &Placement) -> bool {
    let mesh = &placement.mesh;
    if let Some(&known) = mesh.known.overlaps_itself.get() {
        return known;
    }
    let alone = Placement { transform: Mat4::IDENTITY, role: Role::Translucent(0), ..placement.clone() };
    let faces = MeshFaces::new(mesh);
    let overlaps = faces.faces.len() > MAX_FACES
        || !FaceList::new(&[Object::new(&alone, &faces, DVec3::ZERO, true)]).contacts().is_empty();
    *mesh.known.overlaps_itself.get_or_init(|| overlaps)
}
