//! Sorts faces into cells by their direction.
//!
//! A large mesh has millions, so an entry is small and holds what the first test needs. Entries are sorted by
//! counting, first into rows of cells and then within each row, so that both sorts stay in the cache.

use super::boxes::Aabb;
use super::objects::PlacedFace;
use glam::{DVec2, DVec3};
use rayon::prelude::*;

/// Cells for each unit of a normal's two coordinates across `POLE`.
const CELLS_PER_UNIT: f64 = 256.0;
/// Cells in a row, and rows. There are spare ones at each end.
const SIDE: usize = 2 * CELLS_PER_UNIT as usize + 8;
/// Opposite normals are turned to the side of this direction, which no likely face is edge-on to.
const POLE: DVec3 = DVec3::new(0.437_16, 0.562_34, 0.701_9);
const ACROSS_POLE: [DVec3; 2] =
    [DVec3::new(0.789_5, -0.613_75, 0.0), DVec3::new(0.430_79, 0.554_15, -0.712_27)];
/// Real errors are well within the tolerance, so a face is put into the cells within this share of it.
const LIKELY_ERROR: f64 = 0.25;
/// In radians. A sliver has no direction to speak of, and would be in every cell.
const MAX_ERROR: f64 = 1.0 / 256.0;
/// Steps across the scene. The sum of two radii then fits 16 bits.
const GRID_STEPS: f64 = 32_000.0;

#[derive(Clone, Copy, Default)]
pub(super) struct CellEntry {
    pub face: u32,
    row: u16,
    column: u16,
    /// Of its bounding sphere, on the [`SphereGrid`].
    center: [u16; 3],
    radius: u16,
}

impl CellEntry {
    #[inline]
    pub fn may_meet(&self, other: &Self) -> bool {
        let apart = |axis: usize| (i64::from(self.center[axis]) - i64::from(other.center[axis])).pow(2);
        apart(0) + apart(1) + apart(2) <= i64::from(self.radius + other.radius).pow(2)
    }
}

/// The cells that a face's direction may be in.
pub(super) struct CellRange {
    first: CellEntry,
    last: [u16; 2],
}

impl CellRange {
    fn push_entries(&self, entries: &mut Vec<CellEntry>) {
        for row in self.first.row..self.last[1] + 1 {
            for column in self.first.column..self.last[0] + 1 {
                entries.push(CellEntry { row, column, ..self.first });
            }
        }
    }
}

/// The grid that bounding spheres are rounded to.
pub(super) struct SphereGrid {
    origin: DVec3,
    steps_per_unit: f64,
}

impl SphereGrid {
    pub fn around(boxes: impl Iterator<Item = Aabb>) -> Self {
        let Aabb { min, max } =
            boxes.flat_map(|aabb| [aabb.min, aabb.max]).fold(Aabb::EMPTY, Aabb::with_point);
        Self { origin: min, steps_per_unit: GRID_STEPS / (max - min).max_element() }
    }

    /// Adds the face's range. One that is nearly edge-on to the pole gets one for each side.
    #[inline(always)]
    pub fn push_ranges(&self, number: u32, face: &PlacedFace, ranges: &mut Vec<CellRange>) {
        let error = (LIKELY_ERROR * face.normal_error()).min(MAX_ERROR);
        let center = ((face.center - self.origin) * self.steps_per_unit).as_u16vec3().into();
        let radius = (face.radius * self.steps_per_unit).min(GRID_STEPS) as u16 + 2;
        let range = |place: DVec2| {
            let cell = |error: f64| ((place + error) * CELLS_PER_UNIT + SIDE as f64 / 2.0).as_u16vec2();
            let first = cell(-error);
            let first = CellEntry { face: number, row: first.y, column: first.x, center, radius };
            CellRange { first, last: cell(error).into() }
        };
        let side = face.normal.dot(POLE);
        let place = DVec2::new(face.normal.dot(ACROSS_POLE[0]), face.normal.dot(ACROSS_POLE[1]));
        // Neither test passes for a face that has no direction.
        if side.abs() > error {
            ranges.push(range(place * 1.0_f64.copysign(side)));
        } else if side.abs() <= error {
            ranges.extend([range(place), range(-place)]);
        }
    }
}

/// Fills `sorted` with `entries` in the order of `key`, and returns where those with each key start.
fn counting_sort<'a>(
    entries: impl Iterator<Item = &'a CellEntry> + Clone,
    key: impl Fn(&CellEntry) -> u16,
    sorted: &mut Vec<CellEntry>,
) -> [u32; SIDE + 1] {
    let mut starts = [0; SIDE + 1];
    entries.clone().for_each(|entry| starts[usize::from(key(entry)) + 1] += 1);
    (1..=SIDE).for_each(|at| starts[at] += starts[at - 1]);
    sorted.resize(starts[SIDE] as usize, CellEntry::default());
    let mut next = starts;
    entries.for_each(|entry| {
        let place = &mut next[usize::from(key(entry))];
        sorted[*place as usize] = *entry;
        *place += 1;
    });
    starts
}

/// The entries of some faces, by row.
pub(super) struct DirectionCells {
    entries: Vec<CellEntry>,
    row_starts: [u32; SIDE + 1],
}

impl DirectionCells {
    /// `unsorted` is scratch space.
    pub fn new(ranges: &[CellRange], unsorted: &mut Vec<CellEntry>) -> Self {
        unsorted.clear();
        ranges.iter().for_each(|range| range.push_entries(unsorted));
        let mut entries = Vec::new();
        let row_starts = counting_sort(unsorted.iter(), |entry| entry.row, &mut entries);
        Self { entries, row_starts }
    }

    fn row(&self, row: usize) -> &[CellEntry] {
        &self.entries[self.row_starts[row] as usize..self.row_starts[row + 1] as usize]
    }

    /// What `visit` adds to its list, over every cell that has several entries in all the `parts` together.
    pub fn search<T: Send>(parts: &[Self], visit: impl Fn(&[CellEntry], &mut Vec<T>) + Sync) -> Vec<T> {
        let search_row = |sorted: &mut Vec<CellEntry>, row: usize| {
            let entries = parts.iter().flat_map(|part| part.row(row));
            let starts = counting_sort(entries, |entry| entry.column, sorted);
            let mut found = Vec::new();
            for cell in starts.windows(2).filter(|cell| cell[1] - cell[0] > 1) {
                visit(&sorted[cell[0] as usize..cell[1] as usize], &mut found);
            }
            found
        };
        let rows: Vec<usize> =
            (0..SIDE).filter(|&row| parts.iter().any(|part| !part.row(row).is_empty())).collect();
        rows.into_par_iter().map_init(Vec::new, search_row).flatten_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_directions_are_orthonormal() {
        let frame = glam::DMat3::from_cols(ACROSS_POLE[0], ACROSS_POLE[1], POLE);
        assert!((frame.transpose() * frame).abs_diff_eq(glam::DMat3::IDENTITY, 1e-4));
    }
}
