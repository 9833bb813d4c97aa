//! Typed arrays: interleaved, quantised or sparse.

use super::schema::{self, entry};
use super::{File, within};
use crate::import::Parsed;
use std::borrow::Cow;

/// An accessor without data is all zeros, so its count costs the file nothing. It may have this
/// many elements, or one for each byte that the file does hold.
const MAX_UNBACKED_ELEMENTS: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    U32,
    F32,
}

impl Component {
    pub fn from_code(code: u32) -> Parsed<Self> {
        Ok(match code {
            5120 => Self::I8,
            5121 => Self::U8,
            5122 => Self::I16,
            5123 => Self::U16,
            5125 => Self::U32,
            5126 => Self::F32,
            _ => return Err(format!("{code} is not a componentType")),
        })
    }

    fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::U32 | Self::F32 => 4,
        }
    }

    /// The stored value that means 1 in a normalised accessor.
    pub fn unit(self) -> f32 {
        match self {
            Self::I8 => 127.0,
            Self::U8 => 255.0,
            Self::I16 => 32767.0,
            Self::U16 => 65535.0,
            Self::U32 => u32::MAX as f32,
            Self::F32 => 1.0,
        }
    }

    fn read(self, bytes: &[u8]) -> f64 {
        match self {
            Self::I8 => (bytes[0] as i8).into(),
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            Self::U32 => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
            Self::F32 => f32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]).into(),
        }
    }
}

/// Elements that are known to lie within their bytes.
pub(super) struct Array<'a> {
    bytes: Cow<'a, [u8]>,
    stride: usize,
    component: Component,
    /// What integers are divided by, where they are normalised.
    unit: Option<f32>,
    /// The components in an element.
    pub width: usize,
    pub count: usize,
}

impl<'a> Array<'a> {
    pub fn from_floats(values: &[f32], width: usize, unit: Option<f32>) -> Self {
        let bytes = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        Self { bytes, stride: 4 * width, component: Component::F32, unit, width, count: values.len() / width }
    }

    /// The array with its integers normalised, for values that make no sense otherwise.
    pub fn normalized(self) -> Self {
        Self { unit: self.unit.or((self.component != Component::F32).then(|| self.component.unit())), ..self }
    }

    fn element_size(&self) -> usize {
        self.width * self.component.size()
    }

    /// The same layout, laid over `view` from `offset`.
    fn over(self, view: &'a [u8], offset: usize) -> Parsed<Self> {
        let count = self.count;
        let size = self.element_size();
        ensure!(self.stride >= size, "its elements of {size} bytes overlap at a stride of {}", self.stride);
        let length =
            count.checked_sub(1).map_or(0, |last| last.saturating_mul(self.stride).saturating_add(size));
        let bytes = view.get(offset..).and_then(|rest| rest.get(..length)).ok_or_else(|| {
            format!("its count of {count} is more than its bufferView of {} bytes can hold", view.len())
        })?;
        Ok(Self { bytes: bytes.into(), ..self })
    }

    /// Element `at`. Components that it lacks are 1, as for the alpha of a colour.
    pub fn get<const N: usize>(&self, at: usize) -> [f32; N] {
        let element = &self.bytes[at * self.stride..];
        std::array::from_fn(|part| {
            if part >= self.width {
                return 1.0;
            }
            let value = self.component.read(&element[part * self.component.size()..]) as f32;
            self.unit.map_or(value, |unit| (value / unit).max(-1.0))
        })
    }

    pub fn iter<const N: usize>(&self) -> impl Iterator<Item = [f32; N]> {
        (0..self.count).map(|at| self.get(at))
    }

    pub fn indices(&self) -> Parsed<Vec<u32>> {
        let is_unsigned = matches!(self.component, Component::U8 | Component::U16 | Component::U32);
        ensure!(is_unsigned, "indices must be unsigned integers");
        Ok((0..self.count).map(|at| self.component.read(&self.bytes[at * self.stride..]) as u32).collect())
    }
}

impl File<'_> {
    /// Accessor `index`, whose elements must have one of `widths` components.
    pub(super) fn array(&self, index: usize, widths: &[usize]) -> Parsed<Array<'_>> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        let max_zeros = self.stored_bytes.max(MAX_UNBACKED_ELEMENTS);
        self.read_accessor(accessor, widths, max_zeros).map_err(within("accessor", index))
    }

    /// [`Self::array`], which must have one element for each of `count` things.
    pub(super) fn array_of(&self, count: usize, index: usize, widths: &[usize]) -> Parsed<Array<'_>> {
        let accessor = entry(&self.document.accessors, index, "accessor")?;
        let found = accessor.count;
        ensure!(found == count, "accessor {index} has a count of {found} where {count} is needed");
        self.read_accessor(accessor, widths, count).map_err(within("accessor", index))
    }

    fn read_accessor(
        &self,
        accessor: &schema::Accessor,
        widths: &[usize],
        max_zeros: usize,
    ) -> Parsed<Array<'_>> {
        let kinds = [("SCALAR", 1), ("VEC2", 2), ("VEC3", 3), ("VEC4", 4), ("MAT4", 16)];
        let kind = kinds.iter().find(|(name, width)| *name == accessor.kind && widths.contains(width));
        let &(_, width) =
            kind.ok_or_else(|| format!("its type {:?} does not suit its use", accessor.kind))?;
        let component = Component::from_code(accessor.component_type)?;
        let unit = (accessor.normalized && component != Component::F32).then(|| component.unit());
        let size = width * component.size();
        let count = accessor.count;
        let packed = |count| Array { bytes: Cow::default(), stride: size, component, unit, width, count };
        let dense = match accessor.buffer_view {
            Some(index) => {
                let bytes = self.view(index)?;
                let stride = self.document.buffer_views[index].byte_stride;
                Array { stride: if stride == 0 { size } else { stride }, ..packed(count) }
                    .over(bytes, accessor.byte_offset)?
            }
            None => {
                ensure!(count <= max_zeros, "its count of {count} is more than the file could hold");
                Array { bytes: vec![0; size].into(), stride: 0, ..packed(count) }
            }
        };
        let Some(sparse) = &accessor.sparse else { return Ok(dense) };

        let values =
            packed(sparse.count).over(self.view(sparse.values.buffer_view)?, sparse.values.byte_offset)?;
        let component = Component::from_code(sparse.indices.component_type)?;
        let places = Array { stride: component.size(), component, width: 1, ..packed(sparse.count) };
        let places =
            places.over(self.view(sparse.indices.buffer_view)?, sparse.indices.byte_offset)?.indices()?;
        let mut bytes: Vec<u8> =
            (0..count).flat_map(|at| &dense.bytes[at * dense.stride..][..size]).copied().collect();
        for (&place, value) in places.iter().zip(values.bytes.chunks(size)) {
            ensure!((place as usize) < count, "sparse index {place} is beyond its {count} elements");
            bytes[place as usize * size..][..size].copy_from_slice(value);
        }
        Ok(Array { bytes: bytes.into(), ..packed(count) })
    }
}
