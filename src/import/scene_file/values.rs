//! Numbers, vectors, colours, names and transforms.

use super::choice::choose;
use super::reader::{FromNode, Node, Table};
use crate::error::Result;
use crate::scene::{
    ColorSpace, Combine, Coordinates, Filter, Interpolation, Motion, Shading, Space, Stage, Track, Wrap,
};
use crate::state::{BlendFactor, BlendOp, CompareOp, CullMode, FogDistance, StencilOp, TargetFormat};
use glam::{Mat4, Vec2, Vec3, Vec4};
use toml::de::DeValue;

pub(super) const TRANSFORM_KEYS: &[&str] = &["translate", "rotate", "scale", "matrix"];

impl<'a> FromNode<'a> for Node<'a> {
    fn from_node(node: Node<'a>) -> Result<Self> {
        Ok(node)
    }
}

impl<'a> FromNode<'a> for &'a str {
    fn from_node(node: Node<'a>) -> Result<Self> {
        node.as_str().ok_or_else(|| node.expected("a string"))
    }
}

impl FromNode<'_> for bool {
    fn from_node(node: Node) -> Result<Self> {
        node.value.get_ref().as_bool().ok_or_else(|| node.expected("true or false"))
    }
}

/// Any number, infinite ones included.
pub(super) fn number(node: Node) -> Option<f64> {
    match node.value.get_ref() {
        DeValue::Integer(whole) => {
            i64::from_str_radix(whole.as_str(), whole.radix()).ok().map(|it| it as f64)
        }
        DeValue::Float(float) => float.as_str().parse().ok(),
        _ => None,
    }
}

impl FromNode<'_> for f32 {
    fn from_node(node: Node) -> Result<Self> {
        let number = number(node).ok_or_else(|| node.expected("a number"))? as f32;
        if number.is_finite() { Ok(number) } else { Err(node.expected("a finite number")) }
    }
}

macro_rules! whole_numbers {
    ($($type:ty)+) => {$(
        impl FromNode<'_> for $type {
            fn from_node(node: Node) -> Result<Self> {
                let whole = number(node).filter(|&number| f64::from(number as Self) == number);
                let wanted = || format!("a whole number from {} to {}", Self::MIN, Self::MAX);
                whole.map(|number| number as Self).ok_or_else(|| node.expected(wanted()))
            }
        }
    )+};
}
whole_numbers!(u8 u32 i32);

macro_rules! names {
    ($($type:ty)+) => {$(
        impl FromNode<'_> for $type {
            fn from_node(node: Node) -> Result<Self> {
                choose(node, &Self::ALL.iter().map(|&value| (value.name(), value)).collect::<Vec<_>>())
            }
        }
    )+};
}
names!(BlendFactor BlendOp ColorSpace Combine CompareOp Coordinates CullMode Filter FogDistance);
names!(Interpolation Shading Space Stage StencilOp TargetFormat Wrap);

impl<'a, T: FromNode<'a>> FromNode<'a> for Option<T> {
    fn from_node(node: Node<'a>) -> Result<Self> {
        node.read().map(Some)
    }
}

/// A single table or string stands for a list of one.
impl<'a, T: FromNode<'a>> FromNode<'a> for Vec<T> {
    fn from_node(node: Node<'a>) -> Result<Self> {
        if !(node.is_array() || node.is_table() || node.as_str().is_some()) {
            return Err(node.expected("a list"));
        }
        node.items().into_iter().map(Node::read).collect()
    }
}

impl<'a, T: FromNode<'a>, const N: usize> FromNode<'a> for [T; N] {
    fn from_node(node: Node<'a>) -> Result<Self> {
        let wrong = || node.expected(format!("a list of {N} values"));
        if node.items().len() != N {
            return Err(wrong());
        }
        node.read::<Vec<T>>()?.try_into().map_err(|_| wrong())
    }
}

macro_rules! vectors {
    ($($type:ty: $size:literal)+) => {$(
        impl FromNode<'_> for $type {
            fn from_node(node: Node) -> Result<Self> {
                node.read::<[f32; $size]>().map(Self::from)
            }
        }
    )+};
}
vectors!(Vec2: 2 Vec3: 3 Vec4: 4);

/// A number from 0 to 1.
pub(super) struct Fraction(pub f32);

impl FromNode<'_> for Fraction {
    fn from_node(node: Node) -> Result<Self> {
        let share = node.read()?;
        if (0.0..=1.0).contains(&share) { Ok(Self(share)) } else { Err(node.expected("from 0 to 1")) }
    }
}

/// One number for all three axes, or one for each.
pub(super) struct PerAxis(pub Vec3);

impl FromNode<'_> for PerAxis {
    fn from_node(node: Node) -> Result<Self> {
        Ok(Self(if node.is_array() { node.read()? } else { Vec3::splat(node.read()?) }))
    }
}

/// Three or four linear numbers, or hexadecimal bytes in `space`. Alpha is 1 unless given.
pub(super) fn color(node: Node, space: ColorSpace) -> Result<Vec4> {
    let byte =
        |pair: &[u8]| Some(char::from(pair[0]).to_digit(16)? * 16 + char::from(*pair.get(1)?).to_digit(16)?);
    let channels: Option<Vec<f32>> = match node.as_str() {
        Some(text) => text.strip_prefix('#').and_then(|digits| {
            let decode = |(channel, pair): (usize, &[u8])| {
                Some(if channel < 3 { space } else { ColorSpace::Linear }.decode(byte(pair)? as f32 / 255.0))
            };
            digits.as_bytes().chunks(2).enumerate().map(decode).collect()
        }),
        None => node.is_array().then(|| node.read()).transpose()?,
    };
    match channels.as_deref() {
        Some(&[red, green, blue]) => Ok(Vec4::new(red, green, blue, 1.0)),
        Some(&[red, green, blue, alpha]) => Ok(Vec4::new(red, green, blue, alpha)),
        _ => Err(node.expected("a colour: [r, g, b], [r, g, b, a], \"#rrggbb\" or \"#rrggbbaa\"")),
    }
}

pub(super) struct Rgba(pub Vec4);

impl FromNode<'_> for Rgba {
    fn from_node(node: Node) -> Result<Self> {
        color(node, node.source.color_space.get()).map(Self)
    }
}

/// A colour that has no use for alpha.
pub(super) struct Rgb(pub Vec3);

impl FromNode<'_> for Rgb {
    fn from_node(node: Node) -> Result<Self> {
        let Rgba(color) = node.read()?;
        if color.w != 1.0 {
            node.warn(format!("the alpha of `{}` has no effect", node.key));
        }
        Ok(Self(color.truncate()))
    }
}

/// What the table's [`TRANSFORM_KEYS`] come to, if it has any: matrix, then scale, rotate and translate.
pub(super) fn transform(table: &Table) -> Result<Option<Mat4>> {
    let rows = table.get::<[[f32; 4]; 4]>("matrix")?;
    let motion = Motion::default()
        .with_scale(Track::constant(table.or("scale", PerAxis(Vec3::ONE))?.0))
        .with_rotate(Track::constant(table.or("rotate", Vec3::ZERO)?))
        .with_translate(Track::constant(table.or("translate", Vec3::ZERO)?));
    let first = rows.map_or(Mat4::IDENTITY, |rows| Mat4::from_cols_array_2d(&rows).transpose());
    Ok(TRANSFORM_KEYS.iter().any(|key| table.peek(key).is_some()).then(|| motion.at(0.0) * first))
}
