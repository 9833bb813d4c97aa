//! STL, as text and binary. Its facet normals are often wrong or zero, so they are not used.

mod ascii;
mod solid;

use super::geometry;
use super::model::Extent;
use super::{Model, Parsed, Source, text};
use crate::scene::{ColorSpace, Draw, MeshData, Scene};
use glam::{Vec3, Vec4};
use solid::solid;

const HEADER_BYTES: usize = 84;
const FACET_BYTES: usize = 50;

pub(super) fn parse(bytes: Vec<u8>, source: &Source) -> Parsed<Model> {
    if is_text(&bytes) { ascii::parse(&text::decode(&bytes), source) } else { parse_binary(bytes, source) }
}

fn stated_facets(bytes: &[u8]) -> Option<usize> {
    Some(u32::from_le_bytes(*bytes.get(HEADER_BYTES - 4..)?.first_chunk()?) as usize)
}

/// Whether the file is exactly as long as a binary file with its header would be.
pub(super) fn has_binary_length(bytes: &[u8]) -> bool {
    stated_facets(bytes)
        .is_some_and(|count| count.checked_mul(FACET_BYTES) == Some(bytes.len() - HEADER_BYTES))
}

/// Binary files start with "solid" too, but their count and numbers are not free of control characters.
fn is_text(bytes: &[u8]) -> bool {
    let start = text::decode(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    let is_plain = || !start.chars().any(|letter| letter.is_ascii_control() && !letter.is_whitespace());
    let has_facet = ["facet", "outer", "vertex"].iter().all(|keyword| start.contains(keyword));
    !has_binary_length(bytes) && start.contains("solid") && (has_facet || is_plain())
}

fn parse_binary(bytes: Vec<u8>, source: &Source) -> Parsed<Model> {
    let count = stated_facets(&bytes).ok_or("it is not STL, or it is truncated within its header")?;
    let facets = bytes[HEADER_BYTES..].as_chunks::<FACET_BYTES>().0;
    let held = facets.len();
    ensure!(
        count <= held,
        "it is truncated, or its count is wrong: it holds {held} of its {count} triangles"
    );
    // Programs that write to a pipe cannot go back to fill in the count.
    let is_uncounted = count == 0 && bytes.len() == HEADER_BYTES + held * FACET_BYTES;
    let facets = if is_uncounted { facets } else { &facets[..count] };
    source.indices.spend(3 * facets.len())?;
    source.progress(0.1);
    let corner = |at: usize| {
        let numbers = facets[at / 3][12 + 12 * (at % 3)..].as_chunks().0;
        Vec3::from([0, 1, 2].map(|axis| f32::from_le_bytes(numbers[axis])))
    };
    let (mut positions, indices) = geometry::weld_points(3 * facets.len(), corner);
    source.progress(0.4);
    let origin = Extent::around(positions.iter().map(|position| position.as_dvec3())).origin();
    positions.iter_mut().for_each(|position| *position = (position.as_dvec3() - origin).as_vec3());
    let colors = Colors::new(&bytes[..HEADER_BYTES], facets);
    let data = MeshData { positions, indices, ..MeshData::default() };
    let draws: Vec<Draw> = if facets.iter().any(|facet| colors.of_facet(facet) != colors.of_facet(&facets[0]))
    {
        let (vertices, indices) =
            geometry::weld(data.indices.len(), |at| (data.indices[at], colors.of_facet(&facets[at / 3])));
        let plain = geometry::plain_material(&data).color;
        let colored = MeshData {
            colors: vertices.iter().map(|&(_, color)| color.map_or(plain, decode_color)).collect(),
            ..MeshData::new(
                geometry::gather(&data.positions, vertices.iter().map(|vertex| vertex.0)),
                indices,
            )
        };
        let material = std::sync::Arc::new(geometry::plain_material(&colored));
        let meshes = geometry::meshes(colored, Vec::new(), source)?;
        meshes.into_iter().map(|(_, mesh)| geometry::draw(mesh, material.clone(), "")).collect()
    } else {
        let color = facets.first().and_then(|facet| colors.of_facet(facet)).map(decode_color);
        drop(bytes);
        solid(data, color, "", source).into_iter().collect()
    };
    Ok(Model::new(Scene::new().with_steps(draws), origin))
}

fn decode_color([red, green, blue]: [u8; 3]) -> Vec4 {
    ColorSpace::Srgb.decode_texel([red, green, blue, u8::MAX])
}

/// The two rival ways to put a colour in a facet's spare 16 bits.
#[derive(Clone, Copy)]
enum Colors {
    /// A set top bit marks a colour, with blue lowest.
    VisCam,
    /// A clear top bit marks a colour, with red lowest. The header gives that of the other facets.
    Magics { whole: [u8; 3], has_own: bool },
}

impl Colors {
    fn new(header: &[u8], facets: &[[u8; FACET_BYTES]]) -> Self {
        match header.windows(9).find(|window| window.starts_with(b"COLOR=")) {
            // Bits that are all zero were left unset, not painted black.
            Some(&[.., red, green, blue]) => Self::Magics {
                whole: [red, green, blue],
                has_own: facets.iter().any(|facet| facet[48..] != [0, 0]),
            },
            _ => Self::VisCam,
        }
    }

    fn of_facet(self, facet: &[u8; FACET_BYTES]) -> Option<[u8; 3]> {
        let bits = u16::from_le_bytes([facet[48], facet[49]]);
        let channels = |shifts: [u16; 3]| shifts.map(|shift| ((bits >> shift & 31) * 255 / 31) as u8);
        match self {
            Self::VisCam => (bits >> 15 == 1).then(|| channels([10, 5, 0])),
            Self::Magics { has_own: true, .. } if bits >> 15 == 0 => Some(channels([0, 5, 10])),
            Self::Magics { whole, .. } => Some(whole),
        }
    }
}
