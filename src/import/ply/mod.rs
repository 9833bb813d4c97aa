//! PLY: polygons, strips, edges and point clouds, as text or binary.

mod body;
mod header;
mod values;

use super::geometry::{self, Triangulator, gather};
use super::{Model, Parsed, Source, images, text};
use crate::scene::{ColorSpace, Material, MeshData, Scene, Texture, Topology};
use body::{Body, RESTART, Table};
use glam::{Vec2, Vec3, Vec4};
use header::{Encoding, Header};
use values::{Binary, Words};

pub(super) fn parse(bytes: Vec<u8>, source: &Source) -> Parsed<Model> {
    let (header, Body { mut vertices, faces, strips, edges }) = read(bytes, source)?;
    let (positions, origin) = geometry::localize(std::mem::take(&mut vertices.positions));
    let Table { normals, uvs: uv0, colors, .. } = vertices;
    let vertices = MeshData { positions, normals, uv0, colors, ..MeshData::default() };
    let mut pieces = Vec::new();
    for (table, kind) in [(faces, Kind::Faces), (strips, Kind::Strips), (edges, Kind::Edges)] {
        if !table.corners.is_empty() {
            pieces.push(Primitives::new(table, kind, &vertices.positions, source)?);
        }
    }
    if pieces.is_empty() {
        let indices = (0..vertices.positions.len() as u32).collect();
        pieces.push(Primitives { topology: Topology::Points, indices, ..Primitives::default() });
    }
    let texture = |name: &String| {
        let image = images::opaque(images::referenced(source, source.path, name)?);
        images::texture(image, ColorSpace::Srgb).ok().map(Texture::new)
    };
    let textures: Vec<Option<Texture>> = header.texture_files.iter().map(texture).collect();

    let mut scene = Scene::new();
    for (vertices, piece) in std::iter::repeat_n(vertices, pieces.len()).zip(pieces) {
        let (mut data, tags) = piece.attach(vertices);
        let is_textured = !data.uv0.is_empty() && textures.iter().any(Option::is_some);
        if is_textured {
            // Colours beside a texture repeat it, or are a scanner's default grey.
            data.colors.iter_mut().for_each(|color| *color = Vec3::ONE.extend(color.w));
        }
        for (tag, mesh) in geometry::meshes(data, tags, source)? {
            let material = match textures.get(tag as usize) {
                Some(Some(texture)) if is_textured => {
                    Material::default().with_roughness(0.7).with_layer(texture.clone())
                }
                _ => geometry::plain_material(mesh.data()),
            };
            scene.push(geometry::draw(mesh, material.into(), ""));
        }
    }
    Ok(Model::new(scene, origin))
}

fn read(mut bytes: Vec<u8>, source: &Source) -> Parsed<(Header, Body)> {
    let start = text::decode(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    ensure!(start.split_whitespace().next() == Some("ply"), "it is not PLY: it does not start with \"ply\"");
    if bytes.iter().take(4).any(|&byte| byte == 0) {
        // UTF-16 or UTF-32.
        bytes = text::decode(&bytes).into_owned().into_bytes();
    }
    let (header, rest) = header::split(&bytes).ok_or("it is truncated: its header has no \"end_header\"")?;
    let header = Header::parse(&text::decode(header))?;
    header.check_counts(rest.len())?;
    let body = match header.encoding {
        Encoding::Text => body::read(&header, Words(&text::decode(rest)), source),
        Encoding::LittleEndian => body::read(&header, Binary::<false>(rest), source),
        Encoding::BigEndian => body::read(&header, Binary::<true>(rest), source),
    };
    Ok((header, body?))
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Faces,
    Strips,
    Edges,
}

/// Triangles, lines or points, with what their element gives each of their corners.
#[derive(Default)]
struct Primitives {
    topology: Topology,
    indices: Vec<u32>,
    /// For each index, or empty.
    uvs: Vec<Vec2>,
    /// For each primitive, or empty.
    colors: Vec<Vec4>,
    /// For each primitive, or empty.
    textures: Vec<u32>,
}

impl Primitives {
    fn new(table: Table, kind: Kind, positions: &[Vec3], source: &Source) -> Parsed<Self> {
        let Table { corners, lengths, corner_uvs, colors, textures, .. } = table;
        let topology = if kind == Kind::Edges { Topology::Lines } else { Topology::Triangles };
        if kind != Kind::Strips && lengths.iter().all(|&length| length as usize == topology.corners()) {
            return Ok(Self { topology, indices: corners, uvs: corner_uvs, colors, textures });
        }
        let mut all = Self { topology, ..Self::default() };
        let mut triangulator = Triangulator::default();
        let mut start = 0;
        for (row, &length) in lengths.iter().enumerate() {
            let ids = &corners[start..][..length as usize];
            match kind {
                Kind::Faces if length < 3 => source.count_dropped(1, 0),
                Kind::Faces => {
                    let cut =
                        triangulator.cut(ids.len(), |corner| positions[ids[corner] as usize])?.as_flattened();
                    all.indices.extend(cut.iter().map(|&corner| ids[corner as usize]));
                    all.uvs.extend(cut.iter().filter_map(|&corner| corner_uvs.get(start + corner as usize)));
                }
                Kind::Strips => all
                    .indices
                    .extend(ids.split(|&id| id == RESTART).flat_map(geometry::strip_triangles).flatten()),
                Kind::Edges => all.indices.extend(ids.windows(2).flatten()),
            }
            let count = all.indices.len() / topology.corners();
            colors.get(row).into_iter().for_each(|&color| all.colors.resize(count, color));
            textures.get(row).into_iter().for_each(|&texture| all.textures.resize(count, texture));
            start += ids.len();
        }
        Ok(all)
    }

    /// The mesh of these primitives on `vertices`, and the number of each vertex's texture.
    fn attach(mut self, vertices: MeshData) -> (MeshData, Vec<u32>) {
        // Exporters write both kinds of colour when only one was painted.
        let varies = |colors: &[Vec4]| colors.iter().any(|&color| color != colors[0]);
        if !vertices.colors.is_empty() && (varies(&vertices.colors) || !varies(&self.colors)) {
            self.colors.clear();
        }
        let Self { topology, indices, uvs, colors, textures } = self;
        if uvs.is_empty() && colors.is_empty() && textures.is_empty() {
            return (MeshData { topology, indices, ..vertices }, Vec::new());
        }
        let (keys, indices) = geometry::weld(indices.len(), |at| {
            let primitive = at / topology.corners();
            let uv = uvs.get(at).map_or([0; 2], |uv| uv.to_array().map(f32::to_bits));
            let color = colors.get(primitive).map_or([0; 4], |color| color.to_array().map(f32::to_bits));
            (indices[at], uv, color, textures.get(primitive).copied().unwrap_or(0))
        });
        let ids = || keys.iter().map(|key| key.0);
        let own_uvs = || keys.iter().map(|key| key.1.map(f32::from_bits).into()).collect();
        let own_colors = || keys.iter().map(|key| key.2.map(f32::from_bits).into()).collect();
        let data = MeshData {
            topology,
            normals: gather(&vertices.normals, ids()),
            uv0: if uvs.is_empty() { gather(&vertices.uv0, ids()) } else { own_uvs() },
            colors: if colors.is_empty() { gather(&vertices.colors, ids()) } else { own_colors() },
            ..MeshData::new(gather(&vertices.positions, ids()), indices)
        };
        (data, keys.iter().map(|key| key.3).collect())
    }
}
