//! Wavefront OBJ, with its MTL materials.

mod contents;
mod maps;
mod mtl;
mod statements;

use super::geometry::{self, Triangulator, gather};
use super::{Model, Parsed, Source};
use crate::scene::{Draw, MeshData, PartKind, PartName, Scene, Topology};
use crate::state::Blend;
use contents::{ABSENT, Contents, Corner, Group, Shapes};
use glam::{Vec3, Vec4};
use std::collections::HashMap;
use std::sync::Arc;

/// The corners of triangles, lines or points, each with its group.
type Batch = Vec<(Corner, u32)>;

pub(super) fn parse(text: &str, source: &Source) -> Parsed<Model> {
    let mut contents = contents::read(text, source)?;
    source.vertices.spend(contents.positions.len())?;
    let (positions, origin) = geometry::localize(std::mem::take(&mut contents.positions));
    let colors = vertex_colors(&contents.colors, positions.len());
    if contents.groups.is_empty() {
        make_cloud(&mut contents, positions.len());
    }
    let mut meshes = Vec::new();
    for (topology, batch) in batches(&mut contents, &positions, source)? {
        if batch.is_empty() {
            continue;
        }
        let (vertices, indices) = geometry::weld(batch.len(), |at| batch[at]);
        drop(batch);
        let ids = |array: usize| vertices.iter().map(move |(corner, _)| corner[array]);
        let data = MeshData {
            topology,
            uv0: gather_optional(&contents.uvs, ids(1)),
            normals: gather_optional(&contents.normals, ids(2)),
            colors: gather(&colors, ids(0)),
            ..MeshData::new(gather(&positions, ids(0)), indices)
        };
        meshes.extend(geometry::meshes(data, vertices.iter().map(|vertex| vertex.1).collect(), source)?);
    }
    meshes.sort_by_key(|&(group, _)| group);

    let mut library = mtl::Library::read(&contents.libraries, source);
    let mut scene = Scene::new();
    let mut parts = HashMap::<_, Arc<PartName>>::new();
    for (group, mesh) in meshes {
        let Group { object, name, material } = &contents.groups[group as usize];
        let names = [(object, PartKind::Object), (name, PartKind::Group), (material, PartKind::Material)];
        let part =
            names.into_iter().filter(|(name, _)| !name.is_empty()).fold(None, |parent, (name, kind)| {
                let key = (parent.as_ref().map(Arc::as_ptr), name, kind);
                Some(parts.entry(key).or_insert_with(|| PartName::new(name, kind, parent)).clone())
            });
        let plain = || (geometry::plain_material(mesh.data()).into(), false);
        let (material, is_masked) = library.get(material, mesh.data()).unwrap_or_else(plain);
        let draw =
            Draw { part, ..geometry::draw(mesh, material, if name.is_empty() { object } else { name }) };
        scene.push(if is_masked { draw.with_blend(Blend::Alpha) } else { draw });
    }
    Ok(Model::new(scene, origin))
}

/// Linear colours for all `count` vertices, or none. They are written from 0 to 1, or to 255.
fn vertex_colors(stated: &[Option<Vec4>], count: usize) -> Vec<Vec4> {
    if stated.is_empty() {
        return Vec::new();
    }
    let maximum = stated
        .iter()
        .flatten()
        .fold(Vec4::ZERO, |maximum, &color| maximum.max(color.map(|value| value.max(0.0))));
    let [full, full_alpha] =
        [maximum.truncate().max_element(), maximum.w].map(|maximum| if maximum > 2.0 { 255.0 } else { 1.0 });
    let color = |at: usize| {
        let color = stated.get(at).copied().flatten()?;
        Some(geometry::linear(color / full).with_w(if color.w.is_nan() { 1.0 } else { color.w / full_alpha }))
    };
    (0..count).map(|at| color(at).unwrap_or(Vec4::ONE)).collect()
}

/// A file of vertices alone is a point cloud.
fn make_cloud(contents: &mut Contents, count: usize) {
    let has_normals = contents.normals.len() == count;
    let corners = (0..count as u32).map(|id| [id, ABSENT, if has_normals { id } else { ABSENT }]).collect();
    contents.points = Shapes { corners, runs: vec![(count as u32, 0)] };
    contents.groups.push(Group::default());
}

/// The values at `ids`, with zero for absent ones, or none if all are absent.
fn gather_optional<T: Copy + Default>(values: &[T], ids: impl Iterator<Item = u32> + Clone) -> Vec<T> {
    let found = ids.map(|id| values.get(id as usize).copied());
    if found.clone().any(|value| value.is_some()) {
        found.map(Option::unwrap_or_default).collect()
    } else {
        Vec::new()
    }
}

fn for_each_shape(shapes: Shapes, mut visit: impl FnMut(&[Corner], u32) -> Parsed<()>) -> Parsed<()> {
    let mut rest = &shapes.corners[..];
    for (count, group) in shapes.runs {
        let (corners, later) = rest.split_at(count as usize);
        visit(corners, group)?;
        rest = later;
    }
    Ok(())
}

/// Triangles with normals, triangles that need them, lines and points.
fn batches(contents: &mut Contents, positions: &[Vec3], source: &Source) -> Parsed<[(Topology, Batch); 4]> {
    use std::mem::take;
    let [mut shaded, mut bare, mut lines, mut points] = <[Batch; 4]>::default();
    let mut triangulator = Triangulator::default();
    for_each_shape(take(&mut contents.faces), |corners, group| {
        source.count_dropped(u64::from(corners.len() < 3), 0);
        let cut = triangulator.cut(corners.len(), |corner| positions[corners[corner][0] as usize])?;
        let cut = cut.iter().flatten().map(|&corner| corners[corner as usize]);
        if corners.iter().all(|corner| (corner[2] as usize) < contents.normals.len()) {
            shaded.extend(cut.map(|corner| (corner, group)));
        } else {
            bare.extend(cut.map(|[position, uv, _]| ([position, uv, ABSENT], group)));
        }
        Ok(())
    })?;
    for_each_shape(take(&mut contents.lines), |corners, group| {
        lines.extend(corners.windows(2).flatten().map(|&corner| (corner, group)));
        Ok(())
    })?;
    for_each_shape(take(&mut contents.points), |corners, group| {
        points.extend(corners.iter().map(|&corner| (corner, group)));
        Ok(())
    })?;
    Ok([
        (Topology::Triangles, shaded),
        (Topology::Triangles, bare),
        (Topology::Lines, lines),
        (Topology::Points, points),
    ])
}
