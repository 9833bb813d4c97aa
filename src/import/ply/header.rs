//! What a PLY file says that it holds.

use crate::import::{Parsed, text};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Scalar {
    fn named(name: &str) -> Parsed<Self> {
        Ok(match name {
            "char" | "int8" => Self::I8,
            "uchar" | "uint8" => Self::U8,
            "short" | "int16" => Self::I16,
            "ushort" | "uint16" => Self::U16,
            "int" | "int32" => Self::I32,
            "uint" | "uint32" => Self::U32,
            "int64" => Self::I64,
            "uint64" => Self::U64,
            "float" | "float32" => Self::F32,
            "double" | "float64" => Self::F64,
            _ => return Err(format!("{} is not a type", text::quote(name))),
        })
    }

    pub fn size(self) -> usize {
        match self {
            Self::I8 | Self::U8 => 1,
            Self::I16 | Self::U16 => 2,
            Self::I32 | Self::U32 | Self::F32 => 4,
            Self::I64 | Self::U64 | Self::F64 => 8,
        }
    }
}

pub(super) struct Property {
    /// In lower case.
    pub name: String,
    pub scalar: Scalar,
    /// The type of the length, for a list.
    pub length: Option<Scalar>,
}

pub(super) struct Element {
    /// In lower case.
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub texture_files: Vec<String>,
}

/// The header's bytes and those after it, if it ends.
pub(super) fn split(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
    const END: &[u8] = b"end_header";
    let starts_line =
        |at: usize| matches!(bytes[..at].iter().rfind(|byte| !b" \t".contains(byte)), Some(b'\n' | b'\r'));
    let (at, _) = bytes
        .windows(END.len())
        .enumerate()
        .find(|&(at, word)| word.eq_ignore_ascii_case(END) && starts_line(at))?;
    let header = &bytes[..at];
    let rest = &bytes[at + END.len()..];
    let rest = &rest[rest.iter().take_while(|byte| b" \t".contains(byte)).count()..];
    // Where lines end in CR alone, an LF after the last one is already data.
    let ends = if header.contains(&b'\n') && rest.starts_with(b"\r\n") { 2 } else { 1 };
    Some((header, rest.get(ends..).unwrap_or_default()))
}

impl Header {
    pub fn parse(header: &str) -> Parsed<Self> {
        let mut encoding = None;
        let mut elements = Vec::<Element>::new();
        let mut texture_files = Vec::new();
        let mut read_line = |line: &str| {
            let lower = line.to_lowercase();
            match lower.split_whitespace().collect::<Vec<_>>()[..] {
                ["format", "ascii", ..] => encoding = Some(Encoding::Text),
                ["format", "binary_little_endian", ..] => encoding = Some(Encoding::LittleEndian),
                ["format", "binary_big_endian", ..] => encoding = Some(Encoding::BigEndian),
                ["comment", "texturefile", _, ..] => {
                    texture_files.push(text::split_word(text::split_word(line).1).1.to_owned())
                }
                ["element", name, count] => {
                    let count =
                        count.parse().map_err(|_| format!("{} is not a count", text::quote(count)))?;
                    elements.push(Element { name: name.into(), count, properties: Vec::new() });
                }
                ["property", "list", length, scalar, name, ..] => {
                    let length = Some(Scalar::named(length)?);
                    let scalar = Scalar::named(scalar)?;
                    let element = elements.last_mut().ok_or("a property comes before any element")?;
                    element.properties.push(Property { name: name.into(), scalar, length });
                }
                ["property", scalar, name, ..] => {
                    let element = elements.last_mut().ok_or("a property comes before any element")?;
                    element.properties.push(Property {
                        name: name.into(),
                        scalar: Scalar::named(scalar)?,
                        length: None,
                    });
                }
                ["format" | "element" | "property", ..] => {
                    return Err(format!("{} is not understood", text::quote(line)));
                }
                // Comments, with or without their keyword.
                _ => {}
            }
            Ok(())
        };
        for line in text::lines(header) {
            read_line(line).map_err(|problem| format!("line {}: {problem}", text::line_of(line, header)))?;
        }
        Ok(Self { encoding: encoding.ok_or("its header has no format")?, elements, texture_files })
    }

    /// Refuses counts that `size` bytes cannot hold, so that it is safe to make room for them.
    pub fn check_counts(&self, size: usize) -> Parsed<()> {
        // Each word of text needs a space after it, but for the last.
        let mut left = size + usize::from(self.encoding == Encoding::Text);
        let least = |property: &Property| match self.encoding {
            Encoding::Text => 2,
            _ => property.length.unwrap_or(property.scalar).size(),
        };
        for Element { name, count, properties } in &self.elements {
            let needed = count.saturating_mul(properties.iter().map(least).sum());
            ensure!(
                needed <= left,
                "it is truncated, or its count is wrong: {count} of element {name} cannot fit in the {left} bytes left"
            );
            left -= needed;
        }
        Ok(())
    }
}
