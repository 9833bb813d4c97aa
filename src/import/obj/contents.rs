//! What an OBJ file's statements say.

use super::statements::{self, numbers, unquote, words};
use crate::import::{Parsed, Source, text};
use glam::{DVec3, Vec2, Vec3};
use std::collections::HashMap;

/// Some exporters name every face. Beyond this many groups, names no longer start a draw of their own.
const MAX_NAMED_GROUPS: usize = 10_000;
const ARRAY_NAMES: [&str; 3] = ["vertices", "texture coordinates", "normals"];

/// An index that a corner does not give.
pub(super) const ABSENT: u32 = u32::MAX;

/// The indices of a position, texture coordinates and a normal, from 0.
pub(super) type Corner = [u32; 3];

/// Polygons, polylines or points.
#[derive(Default)]
pub(super) struct Shapes {
    pub corners: Vec<Corner>,
    /// Each shape's number of corners, and its group.
    pub runs: Vec<(u32, u32)>,
}

/// What becomes one draw.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Group {
    pub object: String,
    pub name: String,
    pub material: String,
}

#[derive(Default)]
pub(super) struct Contents {
    pub positions: Vec<DVec3>,
    /// As written, for the first vertices. `None` where a vertex has no colour.
    pub colors: Vec<Option<glam::Vec4>>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub faces: Shapes,
    pub lines: Shapes,
    pub points: Shapes,
    pub groups: Vec<Group>,
    /// The rest of each `mtllib` line.
    pub libraries: Vec<String>,
}

#[derive(Default)]
struct Reader {
    contents: Contents,
    group: Group,
    /// The place of `group`, once a shape has needed it.
    group_place: Option<u32>,
    group_has_shapes: bool,
    group_places: HashMap<Group, u32>,
    /// For each array, the highest index so far that referred past its end, and the byte offset of its line.
    forward_references: [Option<(usize, usize)>; 3],
}

pub(super) fn read(text: &str, source: &Source) -> Parsed<Contents> {
    let mut reader = Reader::default();
    let mut count = 0_usize;
    statements::for_each(text, |keyword, rest, line| {
        count += 1;
        if count.is_multiple_of(1 << 16) {
            source.progress(0.5 * text::share_of(line, text));
        }
        let offset = line.as_ptr().addr() - text.as_ptr().addr();
        let is_cut_short = keyword == "f" && offset + line.len() == text.len() && words(rest).count() < 3;
        ensure!(!is_cut_short, "the file is truncated within a face");
        reader.statement(keyword, rest, offset, source)
    })?;
    ensure!(!reader.contents.positions.is_empty(), "it is not OBJ, or it has no vertices");
    for (array, forward_references) in reader.forward_references.into_iter().enumerate() {
        let length = reader.lengths()[array];
        let name = ARRAY_NAMES[array];
        match forward_references {
            Some(_) if length == 0 => source.warn(format_args!("its faces use {name}, but it has none")),
            Some((index, offset)) if index > length => {
                let line = text::line_of(&text[offset..], text);
                return Err(format!("line {line}: index {index} is beyond the {length} {name}"));
            }
            _ => {}
        }
    }
    Ok(reader.contents)
}

impl Reader {
    fn lengths(&self) -> [usize; 3] {
        [self.contents.positions.len(), self.contents.uvs.len(), self.contents.normals.len()]
    }

    fn statement(&mut self, keyword: &str, rest: &str, offset: usize, source: &Source) -> Parsed<()> {
        let contents = &mut self.contents;
        match keyword {
            "v" => {
                let ([x, y, z, red, green, blue, alpha], count) = numbers(rest, 3)?;
                if count >= 6 {
                    let color = glam::dvec4(red, green, blue, if count == 7 { alpha } else { f64::NAN });
                    contents.colors.resize(contents.positions.len(), None);
                    contents.colors.push(Some(color.as_vec4()));
                }
                contents.positions.push(DVec3::new(x, y, z));
            }
            "vt" => {
                let ([u, v], _) = numbers(rest, 1)?;
                contents.uvs.push(Vec2::new(u as f32, 1.0 - v as f32));
            }
            "vn" => contents.normals.push(DVec3::from(numbers(rest, 3)?.0).as_vec3()),
            "f" | "fo" => self.shape(rest, offset, |contents| &mut contents.faces)?,
            "l" => self.shape(rest, offset, |contents| &mut contents.lines)?,
            "p" => self.shape(rest, offset, |contents| &mut contents.points)?,
            "o" | "g" => {
                let name = if contents.groups.len() < MAX_NAMED_GROUPS { unquote(rest) } else { "" };
                if keyword == "g" {
                    self.group.name = name.into();
                } else {
                    self.group.object = name.into();
                    // Few exporters mean a group to go on into the next object.
                    if self.group_has_shapes {
                        self.group.name.clear();
                    }
                }
                (self.group_place, self.group_has_shapes) = (None, false);
            }
            "usemtl" => (self.group.material, self.group_place) = (unquote(rest).into(), None),
            "mtllib" => contents.libraries.push(rest.into()),
            "curv" | "surf" => {
                source.warn("its free-form curves and surfaces are left out; export them as polygons")
            }
            _ => {}
        }
        Ok(())
    }

    fn shape(&mut self, rest: &str, offset: usize, shapes: fn(&mut Contents) -> &mut Shapes) -> Parsed<()> {
        let mut count = 0;
        for word in words(rest) {
            let mut corner = [ABSENT; 3];
            for (array, part) in word.splitn(3, '/').enumerate() {
                corner[array] = self.index(part, array, offset)?;
            }
            shapes(&mut self.contents).corners.push(corner);
            count += 1;
        }
        let group = *self.group_place.get_or_insert_with(|| {
            *self.group_places.entry(self.group.clone()).or_insert_with(|| {
                self.contents.groups.push(self.group.clone());
                self.contents.groups.len() as u32 - 1
            })
        });
        self.group_has_shapes = true;
        shapes(&mut self.contents).runs.push((count, group));
        Ok(())
    }

    fn index(&mut self, word: &str, array: usize, offset: usize) -> Parsed<u32> {
        if array > 0 && matches!(word, "" | "0") {
            return Ok(ABSENT);
        }
        let index: i32 = word.parse().map_err(|_| format!("{} is not an index", text::quote(word)))?;
        ensure!(index != 0, "index 0 names no vertex: they count from 1");
        let length = self.lengths()[array];
        let steps = index.unsigned_abs() as usize;
        if index < 0 {
            ensure!(steps <= length, "index {index} is beyond the {length} {} so far", ARRAY_NAMES[array]);
            return Ok((length - steps) as u32);
        }
        if steps > length && self.forward_references[array].is_none_or(|(highest, _)| steps > highest) {
            self.forward_references[array] = Some((steps, offset));
        }
        Ok(steps as u32 - 1)
    }
}
