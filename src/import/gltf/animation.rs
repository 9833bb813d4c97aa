//! Keyframes.

use super::schema::{self, entry};
use super::{File, choose, within};
use crate::import::{Choice, Parsed};
use glam::{DQuat, DVec4};
use std::collections::HashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Property {
    Translation,
    Rotation,
    Scale,
    Weights,
}

#[derive(Clone, Copy, PartialEq)]
enum Interpolation {
    Step,
    Linear,
    /// Each key is three values: the slope before it, itself, and the slope after it.
    CubicSpline,
}

/// One property of one node over time.
pub(super) struct Channel {
    pub node: usize,
    pub property: Property,
    interpolation: Interpolation,
    times: Vec<f32>,
    values: Vec<f32>,
    /// The numbers in one value.
    width: usize,
    /// The length of the whole animation, after which it starts again.
    pub period: f32,
}

fn target(channel: &schema::Channel) -> Option<(usize, Property)> {
    let property = match channel.target.path.as_str() {
        "translation" => Property::Translation,
        "rotation" => Property::Rotation,
        "scale" => Property::Scale,
        "weights" => Property::Weights,
        _ => return None,
    };
    Some((channel.target.node?, property))
}

/// The channels of the chosen animations.
pub(super) fn read(file: &File) -> Parsed<Vec<Channel>> {
    let animations = &file.document.animations;
    let choice = &file.source.options.animation;
    let names: Vec<_> = animations.iter().map(|animation| animation.name.as_str()).collect();
    let chosen = choose(choice, &names, "animation")?;
    let mut driven = HashSet::new();
    let mut all = Vec::new();
    for (index, animation) in animations.iter().enumerate() {
        // Clips that drive the same property are alternatives. Those that do not overlap play together.
        let is_free = || !animation.channels.iter().filter_map(target).any(|target| driven.contains(&target));
        if chosen != Some(index) && !(*choice == Choice::Auto && is_free()) {
            continue;
        }
        let channels = animation.channels.iter().filter_map(|channel| {
            let target = target(channel)?;
            Some(
                entry(&animation.samplers, channel.sampler, "sampler")
                    .and_then(|keys| Channel::read(target, keys, file)),
            )
        });
        let channels = channels.collect::<Parsed<Vec<_>>>().map_err(within("animation", index))?;
        let period =
            channels.iter().flat_map(|channel| channel.times.last()).fold(0.0, |a: f32, &b| a.max(b));
        driven.extend(channels.iter().map(|channel| (channel.node, channel.property)));
        all.extend(channels.into_iter().map(|channel| Channel { period, ..channel }));
    }
    Ok(all)
}

impl Channel {
    fn read((node, property): (usize, Property), keys: &schema::Keys, file: &File) -> Parsed<Self> {
        entry(&file.document.nodes, node, "node")?;
        let interpolation = match keys.interpolation.as_str() {
            "STEP" => Interpolation::Step,
            "LINEAR" => Interpolation::Linear,
            "CUBICSPLINE" => Interpolation::CubicSpline,
            other => return Err(format!("{other:?} is not an interpolation")),
        };
        let input = file.array(keys.input, &[1])?;
        let output = match property {
            Property::Translation | Property::Scale => file.array(keys.output, &[3])?,
            Property::Rotation => file.array(keys.output, &[4])?.normalized(),
            Property::Weights => file.array(keys.output, &[1])?.normalized(),
        };
        file.source.bytes.spend(4 * (input.count + output.count * output.width))?;
        let times: Vec<f32> = input.iter().map(|[time]| time).collect();
        ensure!(!times.is_empty(), "a sampler has no keys");
        ensure!(
            times.iter().all(|time| time.is_finite()) && times.is_sorted(),
            "the times of its keys must rise"
        );
        let values: Vec<f32> =
            output.iter::<4>().flat_map(|value| value.into_iter().take(output.width)).collect();
        ensure!(values.iter().all(|value| value.is_finite()), "a key is not a finite number");
        let count = times.len() * if interpolation == Interpolation::CubicSpline { 3 } else { 1 };
        let width = if property == Property::Weights { output.count / count } else { output.width };
        ensure!(
            values.len() == count * width,
            "a sampler has {} values for {} keys",
            output.count,
            times.len()
        );
        Ok(Self { node, property, interpolation, times, values, width, period: 0.0 })
    }

    fn value(&self, at: usize) -> impl Iterator<Item = f64> {
        self.values[at * self.width..][..self.width].iter().map(|&number| number.into())
    }

    /// Whether the value is the same at all times.
    pub fn is_constant(&self) -> bool {
        self.interpolation != Interpolation::CubicSpline
            && self.values.iter().zip(&self.values[self.width..]).all(|(earlier, later)| earlier == later)
    }

    /// Puts the value at `time` in `out`. A rotation may not be of unit length.
    pub fn sample(&self, time: f32, out: &mut Vec<f64>) {
        let time = if time > self.period && self.period > 0.0 { time % self.period } else { time };
        let next = self.times.partition_point(|&key| key <= time);
        let from = next.saturating_sub(1);
        let to = next.min(self.times.len() - 1);
        let span = f64::from(self.times[to]) - f64::from(self.times[from]);
        let t = if span > 0.0 { (f64::from(time) - f64::from(self.times[from])) / span } else { 0.0 };
        let terms: &[(usize, f64)] = match self.interpolation {
            Interpolation::Step => &[(from, 1.0)],
            Interpolation::Linear if self.property == Property::Rotation => {
                let [from, to] = [from, to].map(|key| {
                    let turn = glam::Vec4::from_slice(&self.values[key * 4..]).as_dvec4();
                    DQuat::from_vec4(turn.normalize_or(DVec4::W))
                });
                out.clear();
                return out.extend(from.slerp(to, t).to_array());
            }
            Interpolation::Linear => &[(from, 1.0 - t), (to, t)],
            Interpolation::CubicSpline => {
                let eased = t * t * (3.0 - 2.0 * t);
                let leaving = span * t * (1.0 - t) * (1.0 - t);
                let arriving = span * t * t * (t - 1.0);
                &[
                    (3 * from + 1, 1.0 - eased),
                    (3 * from + 2, leaving),
                    (3 * to, arriving),
                    (3 * to + 1, eased),
                ]
            }
        };
        out.clear();
        out.resize(self.width, 0.0);
        for &(at, weight) in terms {
            out.iter_mut().zip(self.value(at)).for_each(|(sum, number)| *sum += number * weight);
        }
    }
}
