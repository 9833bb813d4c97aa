//! The numbers of a PLY file's body, one after another.

use super::header::Scalar;
use crate::import::{Parsed, text};

const TRUNCATED: &str = "the file is truncated";

pub(super) trait Values {
    fn next(&mut self, scalar: Scalar) -> Parsed<f64>;
    /// In bytes.
    fn left(&self) -> usize;
}

pub(super) struct Words<'a>(pub &'a str);

impl Values for Words<'_> {
    fn next(&mut self, _: Scalar) -> Parsed<f64> {
        let rest = self.0.trim_start();
        ensure!(!rest.is_empty(), "{TRUNCATED}");
        let (word, rest) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        self.0 = rest;
        text::number(word)
    }

    fn left(&self) -> usize {
        self.0.len()
    }
}

pub(super) struct Binary<'a, const BIG_ENDIAN: bool>(pub &'a [u8]);

impl<const BIG_ENDIAN: bool> Values for Binary<'_, BIG_ENDIAN> {
    #[inline(always)]
    fn next(&mut self, scalar: Scalar) -> Parsed<f64> {
        macro_rules! take {
            ($type:ty) => {{
                let (&bytes, rest) = self.0.split_first_chunk().ok_or(TRUNCATED)?;
                self.0 = rest;
                if BIG_ENDIAN { <$type>::from_be_bytes(bytes) } else { <$type>::from_le_bytes(bytes) }
            }};
        }
        Ok(match scalar {
            Scalar::I8 => take!(i8).into(),
            Scalar::U8 => take!(u8).into(),
            Scalar::I16 => take!(i16).into(),
            Scalar::U16 => take!(u16).into(),
            Scalar::I32 => take!(i32).into(),
            Scalar::U32 => take!(u32).into(),
            Scalar::I64 => take!(i64) as f64,
            Scalar::U64 => take!(u64) as f64,
            Scalar::F32 => take!(f32).into(),
            Scalar::F64 => take!(f64),
        })
    }

    fn left(&self) -> usize {
        self.0.len()
    }
}
