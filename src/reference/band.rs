//! A band of framebuffer rows, and the tests and blending that write to it.

use super::Rules;
use super::blending::{self, Sources};
use super::geometry::Shape;
use super::layer::Layer;
use super::raster::{Triangle, sample_positions};
use super::shading::{Shaded, shade};
use crate::scene::{Clear, Scene, Stage};
use crate::state::{BlendPart, DepthFormat, TargetFormat};
use glam::{BVec4A, DVec4, Vec4};
use std::ops::Range;

/// The attachments of a finished band or frame, row by row from the top.
#[derive(Default)]
pub(crate) struct Drawn {
    /// For each colour attachment, the mean of each pixel's samples.
    pub colors: Vec<Vec<Vec4>>,
    /// The depth and stencil values of each pixel's first sample.
    pub depth: Vec<f32>,
    pub stencil: Vec<u8>,
    /// The translucent fragments at each pixel's first sample.
    pub layer_counts: Vec<u32>,
    /// Whether `Rules::layers` left any fragment out.
    pub skipped_layers: bool,
}

pub(super) struct Band<'a> {
    rules: &'a Rules,
    width: u32,
    rows: Range<u32>,
    /// Each of these holds a value for every sample of every pixel.
    colors: Vec<(TargetFormat, Vec<Vec4>)>,
    depth: Vec<f32>,
    stencil: Vec<u8>,
    /// The translucent fragments with their depths, in the order of submission.
    layers: Vec<Vec<(f32, Layer)>>,
    skipped_layers: bool,
}

impl<'a> Band<'a> {
    pub fn new(scene: &Scene, rules: &'a Rules, width: u32, rows: Range<u32>) -> Self {
        let count = width as usize * rows.len() * rules.samples as usize;
        let colors =
            scene.targets().map(|it| (it.format, vec![blending::stored(it.format, it.clear_value()); count]));
        let (depth, stencil, layers) = (vec![1.0; count], vec![0; count], vec![Vec::new(); count]);
        Self { rules, width, rows, colors: colors.collect(), depth, stencil, layers, skipped_layers: false }
    }

    fn stored_depth(&self, depth: f32) -> f32 {
        let steps = f64::from((1 << 24) - 1);
        match self.rules.depth_format {
            DepthFormat::D24S8 => ((f64::from(depth) * steps).round() / steps) as f32,
            _ => depth,
        }
    }

    pub fn clear(&mut self, clear: &Clear) {
        if let Some(color) = clear.color {
            self.colors.iter_mut().for_each(|(format, values)| values.fill(blending::stored(*format, color)));
        }
        if let Some(depth) = clear.depth.map(|depth| self.stored_depth(depth)) {
            self.depth.fill(depth);
        }
        if let Some(stencil) = clear.stencil {
            self.stencil.fill(stencil);
        }
    }

    pub fn draw<'t>(&mut self, shape: &Shape, triangles: impl Iterator<Item = &'t Triangle> + Clone) {
        for &part in shape.draw.state.blend.parts() {
            for triangle in triangles.clone() {
                for y in triangle.pixel_range(1, self.rows.clone()) {
                    for x in triangle.pixel_range(0, 0..self.width) {
                        self.draw_pixel(shape, triangle, part, [x, y]);
                    }
                }
            }
        }
    }

    fn draw_pixel(&mut self, shape: &Shape, triangle: &Triangle, part: BlendPart, pixel: [u32; 2]) {
        let covered = triangle.coverage(pixel, self.rules.samples);
        let Some(shaded) = (covered != 0).then(|| shade(shape, triangle, pixel)).flatten() else { return };
        let (state, writes) = (&shape.draw.state, shape.draw.effective_stage() != Stage::Translucent);
        let face = if triangle.front_facing { &state.stencil.front } else { &state.stencil.back };
        let first = ((pixel[1] - self.rows.start) as usize * self.width as usize + pixel[0] as usize)
            * self.rules.samples as usize;
        for (sample, &position) in sample_positions(self.rules.samples).iter().enumerate() {
            if (covered & shaded.sample_mask) >> sample & 1 == 0 {
                continue;
            }
            let (at, depth) = (first + sample, triangle.depth(pixel, position));
            let stencil_passes = blending::compare(
                face.compare,
                face.reference & face.compare_mask,
                self.stencil[at] & face.compare_mask,
            );
            let passes = stencil_passes
                && blending::compare(state.depth.compare, self.stored_depth(depth), self.depth[at]);
            if writes {
                let op = if passes {
                    face.pass
                } else if stencil_passes {
                    face.depth_fail
                } else {
                    face.fail
                };
                self.stencil[at] = blending::stencil_after(face, op, self.stencil[at]);
            }
            if passes && writes {
                if state.depth.write {
                    self.depth[at] = self.stored_depth(depth);
                }
                self.blend(shape, part, &shaded, at);
            } else if passes {
                self.layers[at].push((depth, Layer::new(part, &shaded)));
            }
        }
    }

    fn blend(&mut self, shape: &Shape, part: BlendPart, shaded: &Shaded, at: usize) {
        let color = if part == BlendPart::AsWritten {
            shaded.color
        } else {
            Layer::new(part, shaded).for_blender(part)
        };
        let sources = Sources {
            color,
            second: shape.draw.material.second_color,
            constant: shape.draw.state.blend_constant,
        };
        for (index, (format, values)) in self.colors.iter_mut().enumerate() {
            let state = shape.draw.state.attachment(index);
            let blended =
                state.blend.map_or(color, |blend| blending::blend(blend, *format, sources, values[at]));
            let masked = Vec4::select(BVec4A::from_array(state.color_mask.channels()), blended, values[at]);
            values[at] = blending::stored(*format, masked);
        }
    }

    /// Applies each sample's translucent fragments from far to near.
    pub fn composite(&mut self) {
        let (format, values) = &mut self.colors[0];
        for (value, layers) in
            values.iter_mut().zip(&mut self.layers).filter(|(_, layers)| !layers.is_empty())
        {
            // A stable sort: at equal depth, the later stays later and lies on top.
            layers.sort_by(|a, b| b.0.total_cmp(&a.0));
            let depths = || layers.chunk_by(|a, b| a.0 == b.0);
            let mut color = value.as_dvec4();
            for (rank, coplanar) in (0..depths().count() as u32).rev().zip(depths()) {
                if self.rules.layers.contains(&rank) {
                    let apply = |behind: DVec4, (_, layer): &(f32, Layer)| {
                        layer.adds.as_dvec4() + layer.lets_through.as_dvec4() * behind
                    };
                    color = coplanar.iter().fold(color, apply);
                } else {
                    self.skipped_layers = true;
                }
            }
            *value = blending::stored(*format, color.as_vec4());
        }
    }

    pub fn resolve(self) -> Drawn {
        let samples = self.rules.samples as usize;
        let means = |(format, values): &(TargetFormat, Vec<Vec4>)| {
            values
                .chunks(samples)
                .map(|pixel| blending::stored(*format, pixel.iter().sum::<Vec4>() / samples as f32))
                .collect()
        };
        Drawn {
            colors: self.colors.iter().map(means).collect(),
            depth: self.depth.into_iter().step_by(samples).collect(),
            stencil: self.stencil.into_iter().step_by(samples).collect(),
            layer_counts: self.layers.iter().step_by(samples).map(|layers| layers.len() as u32).collect(),
            skipped_layers: self.skipped_layers,
        }
    }
}
