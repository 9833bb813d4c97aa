//! Keyframes.

use super::reader::{FromNode, Node, Table};
use super::values::{Fraction, PerAxis, Rgba};
use crate::error::Result;
use crate::scene::{Animation, Interpolation, Motion, Track};
use glam::Vec3;
use std::ops::{Add, Mul};

const MOTION_KEYS: &[&str] = &["translate", "rotate", "scale", "pivot"];
const TIMING_KEYS: &[&str] = &["interpolation", "repeat"];

/// The track at `key`: a list of `[seconds, value]`, or a table of them with a timing of its own.
fn track<'a, V: FromNode<'a>, T: Copy + Add<Output = T> + Mul<f32, Output = T>>(
    table: &Table<'a>,
    key: &str,
    value: fn(V) -> T,
) -> Result<Option<Track<T>>> {
    let Some(node) = table.node(key) else { return Ok(None) };
    let timing = |table: &Table, (interpolation, repeat)| -> Result<_> {
        Ok((table.or("interpolation", interpolation)?, table.or("repeat", repeat)?))
    };
    let shared: (Interpolation, bool) = timing(table, (Interpolation::Linear, false))?;
    let (keys, (interpolation, repeat)) = if node.is_table() {
        node.table(&[&["keys"], TIMING_KEYS], |own| Ok((own.require("keys")?, timing(own, shared)?)))?
    } else {
        (node, shared)
    };
    let keyframe = |pair: Node<'a>| match pair.items()[..] {
        [time, at] => Ok((time.read()?, value(at.read()?))),
        _ => Err(pair.expected("a list of keyframes, each [seconds, value]")),
    };
    let track = Track::new(keys.items().into_iter().map(keyframe).collect::<Result<Vec<_>>>()?);
    Ok(Some(keys.locate(track)?.with_interpolation(interpolation).with_repeat(repeat)))
}

fn motion(table: &Table) -> Result<Option<Motion>> {
    let translate = track(table, "translate", |offset: Vec3| offset)?;
    let rotate = track(table, "rotate", |degrees: Vec3| degrees)?;
    let scale = track(table, "scale", |PerAxis(factors)| factors)?;
    let mut motion = Motion::default();
    if rotate.is_some() || scale.is_some() {
        table.set("pivot", &mut motion.pivot)?;
    } else if translate.is_none() {
        return Ok(None);
    }
    motion.translate = translate.unwrap_or(motion.translate);
    motion.rotate = rotate.unwrap_or(motion.rotate);
    motion.scale = scale.unwrap_or(motion.scale);
    Ok(Some(motion))
}

/// The animation of a camera or a texture.
impl FromNode<'_> for Motion {
    fn from_node(node: Node) -> Result<Self> {
        Ok(node.table(&[MOTION_KEYS, TIMING_KEYS], motion)?.unwrap_or_default())
    }
}

impl FromNode<'_> for Animation {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[MOTION_KEYS, &["color", "opacity"], TIMING_KEYS], |table| {
            Ok(Self::default()
                .with_motion(motion(table)?)
                .with_color(track(table, "color", |Rgba(color)| color)?)
                .with_opacity(track(table, "opacity", |Fraction(opacity)| opacity)?))
        })
    }
}
