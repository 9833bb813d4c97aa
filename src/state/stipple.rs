//! Polygon stipple.

/// Which pixels of each 32×32 block a stipple keeps.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StipplePattern {
    /// Rows from the top; the highest bit is the leftmost pixel, and a set bit keeps it.
    Bits(Box<[u32; 32]>),
    /// An ordered dither keeps a share of the pixels equal to the fragment's alpha, and makes them opaque.
    Dither,
}

/// Drops fragments by a 32×32 pattern that repeats over the screen.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stipple {
    /// The pixels that are kept.
    pub pattern: StipplePattern,
    /// Moves the pattern right and down, in pixels, so that two objects do not hide each other.
    pub offset: [i32; 2],
    /// Added to `offset` once for each frame number.
    pub offset_per_frame: [i32; 2],
}

impl Stipple {
    /// A fixed pattern: see [`StipplePattern::Bits`].
    pub fn bits(rows: [u32; 32]) -> Self {
        Self { pattern: StipplePattern::Bits(Box::new(rows)), ..Self::dither() }
    }

    /// A pattern that follows alpha: see [`StipplePattern::Dither`].
    pub fn dither() -> Self {
        Self { pattern: StipplePattern::Dither, offset: [0; 2], offset_per_frame: [0; 2] }
    }

    setters! { exactly
        with_offset => offset: [i32; 2],
        with_offset_per_frame => offset_per_frame: [i32; 2],
    }

    /// How far the pattern has moved in frame number `frame`, in 0..32.
    pub fn offset_in_frame(&self, frame: u32) -> [u32; 2] {
        [0, 1].map(|axis| {
            let moved = self.offset_per_frame[axis].cast_unsigned().wrapping_mul(frame);
            moved.wrapping_add_signed(self.offset[axis]) % 32
        })
    }
}
