//! Rectangles of pixels.

use ash::vk;

/// A rectangle of pixels.
///
/// ```
/// use pellucid::gpu::Rect;
/// let inside = Rect::of_size([8, 8]).intersection(Rect::new([6, 2], [10, 3]));
/// assert_eq!(inside, Some(Rect::new([6, 2], [2, 3])));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Rect {
    /// Its top left pixel.
    pub origin: [u32; 2],
    /// Its width and height.
    pub size: [u32; 2],
}

impl Rect {
    /// From its two fields.
    pub const fn new(origin: [u32; 2], size: [u32; 2]) -> Self {
        Self { origin, size }
    }

    /// The whole of an image of this size.
    pub const fn of_size(size: [u32; 2]) -> Self {
        Self { origin: [0; 2], size }
    }

    /// The pixels that are in both, if there are any.
    pub fn intersection(self, other: Self) -> Option<Self> {
        self.between(other.origin, other.end())
    }

    /// Whether `other` has pixels, and all of them are in this one.
    pub(crate) fn contains(self, other: Self) -> bool {
        self.intersection(other) == Some(other)
    }

    /// The number of its pixels.
    pub fn area(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1])
    }

    /// At most `count` nearly equal strips, cut across the longer side.
    pub(crate) fn strips(self, count: u64) -> impl Iterator<Item = Self> {
        let axis = usize::from(self.size[1] >= self.size[0]);
        let length = u64::from(self.size[axis]);
        let count = count.clamp(1, length);
        let edge = move |strip: u64| (length * strip / count) as u32;
        (0..count).map(move |strip| {
            let mut part = self;
            part.origin[axis] += edge(strip);
            part.size[axis] = edge(strip + 1) - edge(strip);
            part
        })
    }

    /// Strips, and strips of those, of at most `pixels` each.
    pub(crate) fn parts_of_at_most(self, pixels: u64) -> Vec<Self> {
        if self.area() <= pixels.max(1) {
            return vec![self];
        }
        let line = u64::from(self.size[0].min(self.size[1]));
        let count = (self.area() / line).div_ceil((pixels / line).max(1));
        self.strips(count).flat_map(|strip| strip.parts_of_at_most(pixels)).collect()
    }

    /// Rows of nearly equal tiles of at most `largest`. They start at even pixels where they can, so
    /// that derivatives are taken over the same 2×2 blocks as in the whole.
    pub(crate) fn tiles(self, largest: [u32; 2]) -> Vec<Self> {
        let [columns, rows] = [0, 1].map(|axis| {
            let length = self.size[axis];
            let even = (largest[axis] & !1).max(2);
            let side = if length <= largest[axis] {
                length
            } else {
                length.div_ceil(length.div_ceil(even)).next_multiple_of(2)
            };
            (0..length)
                .step_by(side as usize)
                .map(move |start| (self.origin[axis] + start, side.min(length - start)))
        });
        rows.flat_map(|(y, height)| {
            columns.clone().map(move |(x, width)| Self { origin: [x, y], size: [width, height] })
        })
        .collect()
    }

    /// The part of this one between the corners `low` and `high`, if there is any.
    pub(crate) fn between(self, low: [u32; 2], high: [u32; 2]) -> Option<Self> {
        let origin = [0, 1].map(|axis| self.origin[axis].max(low[axis]));
        let size = [0, 1].map(|axis| self.end()[axis].min(high[axis]).saturating_sub(origin[axis]));
        (!size.contains(&0)).then_some(Self { origin, size })
    }

    /// What of this one lies outside `hole`, in at most four parts.
    pub(crate) fn without(self, hole: Self) -> impl Iterator<Item = Self> {
        let [left, top] = hole.origin;
        let [right, bottom] = hole.end();
        let (low, high) = (self.origin, self.end());
        let parts = match self.between(hole.origin, hole.end()) {
            None => [Some(self), None, None, None],
            Some(_) => [
                self.between(low, [high[0], top]),
                self.between([low[0], top], [left, bottom]),
                self.between([right, top], [high[0], bottom]),
                self.between([low[0], bottom], high),
            ],
        };
        parts.into_iter().flatten()
    }

    pub(crate) fn end(&self) -> [u32; 2] {
        [0, 1].map(|axis| self.origin[axis].saturating_add(self.size[axis]))
    }

    /// The two together, if `next` continues this one to the right or below.
    pub(crate) fn joined(mut self, next: Self) -> Option<Self> {
        let continues = |&along: &usize| {
            let across = 1 - along;
            (self.origin[across], self.size[across]) == (next.origin[across], next.size[across])
                && self.origin[along] + self.size[along] == next.origin[along]
        };
        let axis = (0..2).find(continues)?;
        self.size[axis] += next.size[axis];
        Some(self)
    }
}

impl std::fmt::Display for Rect {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{}x{} at {},{}", self.size[0], self.size[1], self.origin[0], self.origin[1])
    }
}

impl From<Rect> for vk::Rect2D {
    fn from(Rect { origin: [x, y], size: [width, height] }: Rect) -> Self {
        Self { offset: vk::Offset2D { x: x as i32, y: y as i32 }, extent: vk::Extent2D { width, height } }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_around_a_hole_cover_every_other_pixel_once() {
        let whole = Rect { origin: [2, 2], size: [3, 3] };
        let pixels = || (0..49).map(|at| [at % 7, at / 7]);
        let has = |rect: Rect, [x, y]: [u32; 2]| rect.between([x, y], [x + 1, y + 1]).is_some();
        for hole in
            pixels().flat_map(|origin| [[1, 1], [2, 5], [5, 2], [6, 6]].map(|size| Rect { origin, size }))
        {
            for pixel in pixels() {
                let count = whole.without(hole).filter(|&part| has(part, pixel)).count();
                assert_eq!(
                    count,
                    usize::from(has(whole, pixel) && !has(hole, pixel)),
                    "{hole:?} at {pixel:?}"
                );
            }
        }
    }
}
