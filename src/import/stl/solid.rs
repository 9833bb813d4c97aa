//! Turning one solid's triangles into a draw.

use crate::import::Source;
use crate::import::geometry::{self, ZeroArea};
use crate::scene::{Draw, Mesh, MeshData, PartKind, PartName};
use glam::Vec4;

/// Makes a draw from welded triangles of one colour, unless repair leaves none.
pub(super) fn solid(mut data: MeshData, color: Option<Vec4>, name: &str, source: &Source) -> Option<Draw> {
    geometry::repair(&mut data, ZeroArea::Drop, source);
    source.progress(0.6);
    geometry::smooth_welded(&mut data, geometry::crease_angle(source));
    source.progress(0.9);
    let mut material = geometry::plain_material(&data);
    material.color = color.unwrap_or(material.color);
    let part = (!name.is_empty()).then(|| PartName::new(name, PartKind::Solid, None));
    (!data.indices.is_empty())
        .then(|| Draw { part, ..geometry::draw(Mesh::from_valid(data), material.into(), name) })
}
