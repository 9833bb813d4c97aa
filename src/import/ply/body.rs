//! The elements of a PLY file, as arrays.

use super::header::{Element, Header, Property, Scalar};
use super::values::Values;
use crate::import::{Parsed, Source, geometry};
use crate::scene::ColorSpace;
use glam::{DVec3, Vec2, Vec3, Vec4};

// Where each known property goes in a row.
const POSITION: usize = 0;
const NORMAL: usize = 3;
const UV: usize = 6;
const COLOR: usize = 8;
const ALPHA: usize = 11;
const ENDS: usize = 12;
const TEXTURE: usize = 14;
const UNUSED: usize = 15;

/// In a strip: it starts anew.
pub(super) const RESTART: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Number(usize),
    Corners,
    CornerUvs,
    UnusedList,
}

fn role(property: &Property) -> Role {
    let name = property.name.as_str();
    if property.length.is_some() {
        return match name {
            "vertex_indices" | "vertex_index" => Role::Corners,
            "texcoord" => Role::CornerUvs,
            _ => Role::UnusedList,
        };
    }
    Role::Number(match name.strip_prefix("diffuse_").unwrap_or(name) {
        "x" => POSITION,
        "y" => POSITION + 1,
        "z" => POSITION + 2,
        "nx" | "normal_x" => NORMAL,
        "ny" | "normal_y" => NORMAL + 1,
        "nz" | "normal_z" => NORMAL + 2,
        "s" | "u" | "texture_u" | "texture_s" => UV,
        "t" | "v" | "texture_v" | "texture_t" => UV + 1,
        "red" | "r" => COLOR,
        "green" | "g" => COLOR + 1,
        "blue" | "b" => COLOR + 2,
        "alpha" | "a" => ALPHA,
        "vertex1" => ENDS,
        "vertex2" => ENDS + 1,
        "texnumber" => TEXTURE,
        _ => UNUSED,
    })
}

/// What the rows of one element hold. An array is empty where the element lacks its property.
#[derive(Default)]
pub(super) struct Table {
    pub positions: Vec<DVec3>,
    pub normals: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    /// Linear.
    pub colors: Vec<Vec4>,
    pub textures: Vec<u32>,
    /// Vertex numbers, row after row. They are in range, or `RESTART` in a strip.
    pub corners: Vec<u32>,
    /// How many corners each row has.
    pub lengths: Vec<u32>,
    /// One for each corner.
    pub corner_uvs: Vec<Vec2>,
}

#[derive(Default)]
pub(super) struct Body {
    pub vertices: Table,
    pub faces: Table,
    pub strips: Table,
    pub edges: Table,
}

pub(super) fn read(header: &Header, mut values: impl Values, source: &Source) -> Parsed<Body> {
    let vertices =
        header.elements.iter().rfind(|element| element.name == "vertex").ok_or("it has no vertex element")?;
    let has =
        |name| vertices.properties.iter().any(|property| property.name == name && property.length.is_none());
    ensure!(has("x") && has("y"), "its vertices have no x and y");
    source.vertices.spend(vertices.count)?;
    let mut body = Body::default();
    let size = values.left();
    for element in header.elements.iter().filter(|element| !element.properties.is_empty()) {
        let mut reader = Reader::new(element, vertices.count);
        for row in 0..element.count {
            reader
                .read_row(&mut values)
                .map_err(|problem| format!("{} {row} of {}: {problem}", element.name, element.count))?;
            if row % (1 << 16) == 0 {
                source.progress(0.5 - 0.45 * values.left() as f32 / size as f32);
            }
        }
        match element.name.as_str() {
            "vertex" => body.vertices = reader.finish(),
            "face" => body.faces = reader.finish(),
            "tristrips" => body.strips = reader.finish(),
            "edge" => body.edges = reader.finish(),
            _ => {}
        }
    }
    // A line ending after the last row is not extra data.
    if values.left() > 2 && values.next(Scalar::U8).is_ok() {
        source.warn("it holds more than its header says; the rest is left out");
    }
    Ok(body)
}

struct Reader {
    properties: Vec<(Role, Scalar, Scalar)>,
    /// The type of each number of a row that the element has.
    types: [Option<Scalar>; UNUSED + 1],
    vertex_count: usize,
    has_restarts: bool,
    has_corner_uvs: bool,
    table: Table,
    uv_list: Vec<f32>,
}

impl Reader {
    fn new(element: &Element, vertex_count: usize) -> Self {
        let is_known = ["vertex", "face", "tristrips", "edge"].contains(&element.name.as_str());
        let mut types = [None; UNUSED + 1];
        let mut properties = Vec::<(Role, Scalar, Scalar)>::new();
        let mut has_corners = false;
        for property in &element.properties {
            let role = match role(property) {
                Role::Number(_) if !is_known => Role::Number(UNUSED),
                Role::Number(slot) => Role::Number(slot),
                Role::Corners if is_known && !std::mem::replace(&mut has_corners, true) => Role::Corners,
                Role::CornerUvs if is_known => Role::CornerUvs,
                _ => Role::UnusedList,
            };
            if let Role::Number(slot) = role {
                types[slot] = Some(property.scalar);
            }
            properties.push((role, property.scalar, property.length.unwrap_or(Scalar::U8)));
        }
        if has_corners || element.name != "edge" {
            types[ENDS] = None;
        }
        let has_corner_uvs = properties.iter().any(|property| property.0 == Role::CornerUvs);
        let has_restarts = element.name == "tristrips";
        Self {
            properties,
            types,
            vertex_count,
            has_restarts,
            has_corner_uvs,
            table: Table::default(),
            uv_list: Vec::new(),
        }
    }

    #[inline(always)]
    fn index(&self, number: f64) -> Parsed<u32> {
        let index = number as u32;
        if f64::from(index) == number && (index as usize) < self.vertex_count {
            return Ok(index);
        }
        let is_restart = self.has_restarts && (number == -1.0 || number == f64::from(RESTART));
        ensure!(is_restart, "index {number} is not one of the {} vertices", self.vertex_count);
        Ok(RESTART)
    }

    fn read_row(&mut self, values: &mut impl Values) -> Parsed<()> {
        let mut row = [0.0; UNUSED + 1];
        self.uv_list.clear();
        let first_corner = self.table.corners.len();
        for &(role, scalar, length) in &self.properties {
            if let Role::Number(slot) = role {
                row[slot] = values.next(scalar)?;
                continue;
            }
            let stated = values.next(length)?;
            let length = stated as u32;
            ensure!(f64::from(length) == stated, "{stated} is not the length of a list");
            ensure!(
                length as usize <= values.left(),
                "the file is truncated, or a list's length of {length} is wrong"
            );
            for _ in 0..length {
                let number = values.next(scalar)?;
                match role {
                    Role::Corners => self.table.corners.push(self.index(number)?),
                    Role::CornerUvs => self.uv_list.push(number as f32),
                    _ => {}
                }
            }
            if role == Role::Corners {
                self.table.lengths.push(length);
            }
        }
        if self.types[ENDS].is_some() {
            self.table.corners.extend([self.index(row[ENDS])?, self.index(row[ENDS + 1])?]);
            self.table.lengths.push(2);
        }
        if self.has_corner_uvs {
            self.uv_list.resize(2 * (self.table.corners.len() - first_corner), 0.0);
            self.table.corner_uvs.extend(self.uv_list.chunks(2).map(|uv| Vec2::new(uv[0], 1.0 - uv[1])));
        }
        self.keep_numbers(&row);
        Ok(())
    }

    fn keep_numbers(&mut self, row: &[f64; UNUSED + 1]) {
        let table = &mut self.table;
        let has = |slot: usize| self.types[slot].is_some();
        if has(POSITION) {
            table.positions.push(DVec3::from_slice(&row[POSITION..]));
        }
        if has(NORMAL) {
            table.normals.push(DVec3::from_slice(&row[NORMAL..]).as_vec3());
        }
        if has(UV) && has(UV + 1) {
            table.uvs.push(Vec2::new(row[UV] as f32, 1.0 - row[UV + 1] as f32));
        }
        if has(COLOR) && has(COLOR + 1) {
            table.colors.push(glam::DVec4::from_slice(&row[COLOR..]).as_vec4());
        }
        if has(TEXTURE) {
            table.textures.push(row[TEXTURE] as u32);
        }
    }

    fn finish(mut self) -> Table {
        let maximum = self.table.colors.iter().fold(Vec4::ZERO, |maximum, &color| maximum.max(color));
        // Floats are meant from 0 to 1, but bytes get written in every type.
        let full = |scalar, maximum: f32| match scalar {
            Some(Scalar::F32 | Scalar::F64) if maximum <= 2.0 => 1.0,
            _ if maximum > 255.0 => 65535.0,
            _ => 255.0,
        };
        let full_color = full(self.types[COLOR], maximum.truncate().max_element());
        let full_alpha = full(self.types[ALPHA], maximum.w);
        for color in &mut self.table.colors {
            // Alpha that is zero everywhere was left unset.
            let alpha = if maximum.w > 0.0 { color.w / full_alpha } else { 1.0 };
            *color = match self.types[COLOR] {
                Some(Scalar::U8) => ColorSpace::Srgb.decode_texel(color.to_array().map(|byte| byte as u8)),
                _ => geometry::linear(*color / full_color),
            }
            .with_w(alpha);
        }
        self.table
    }
}
