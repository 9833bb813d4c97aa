//! A band of framebuffer rows, and the tests and blending that write to it.

use super::RasterConfig;
use super::blending::{self, BlendInputs};
use super::geometry::PreparedDraw;
use super::raster::{Triangle, sample_positions};
use super::shading::{Shaded, shade};
use super::translucent::TranslucentFragment;
use crate::scene::{Clear, Scene, Stage, View};
use crate::state::{BlendPart, DepthFormat, TargetFormat};
use glam::{BVec4A, DVec4, Vec4};
use std::ops::Range;

/// The attachments of a finished band or frame, row by row from the top.
#[derive(Default)]
pub(crate) struct Framebuffer {
    /// For each colour attachment, the mean of each pixel's samples.
    pub colors: Vec<Vec<Vec4>>,
    /// The depth and stencil values of each pixel's first sample.
    pub depth: Vec<f32>,
    pub stencil: Vec<u8>,
    /// The translucent fragments at each pixel's first sample.
    pub layer_counts: Vec<u32>,
    /// Whether `RasterConfig::layers` left any fragment out.
    pub skipped_layers: bool,
    /// Any other reason why the picture may not be exact.
    pub shortfall: Option<&'static str>,
}

pub(super) struct Band<'a> {
    config: &'a RasterConfig,
    width: u32,
    rows: Range<u32>,
    /// What `depth` holds at the near plane. Reversed depth is negated, so that it too rises with distance.
    near_depth: f32,
    /// Each of these holds a value for every sample of every pixel.
    colors: Vec<(TargetFormat, Vec<Vec4>)>,
    depth: Vec<f32>,
    stencil: Vec<u8>,
    /// The translucent fragments with their sort depths, in the order of submission.
    fragments: Vec<Vec<(f32, TranslucentFragment)>>,
    skipped_layers: bool,
}

impl<'a> Band<'a> {
    pub fn new(scene: &Scene, view: &View, config: &'a RasterConfig, rows: Range<u32>) -> Self {
        let width = view.size[0];
        let near_depth = if view.reversed_depth { -1.0 } else { 0.0 };
        let count = width as usize * rows.len() * config.samples as usize;
        let colors =
            scene.targets().map(|it| (it.format, vec![blending::stored(it.format, it.clear_value()); count]));
        let depth = vec![near_depth + 1.0; count];
        let stencil = vec![0; count];
        let fragments = vec![Vec::new(); count];
        Self {
            config,
            width,
            rows,
            near_depth,
            colors: colors.collect(),
            depth,
            stencil,
            fragments,
            skipped_layers: false,
        }
    }

    fn stored_depth(&self, depth: f32) -> f32 {
        let steps = f64::from((1 << 24) - 1);
        match self.config.depth_format {
            DepthFormat::D24S8 => ((f64::from(depth) * steps).round() / steps) as f32,
            _ => depth,
        }
    }

    pub fn clear(&mut self, clear: &Clear) {
        if let Some(color) = clear.color {
            self.colors.iter_mut().for_each(|(format, values)| values.fill(blending::stored(*format, color)));
        }
        if let Some(depth) = clear.depth.map(|depth| self.stored_depth(self.near_depth + depth)) {
            self.depth.fill(depth);
        }
        if let Some(stencil) = clear.stencil {
            self.stencil.fill(stencil);
        }
    }

    pub fn draw<'t>(
        &mut self,
        prepared: &PreparedDraw,
        triangles: impl Iterator<Item = &'t Triangle> + Clone,
    ) {
        for &part in prepared.draw.state.blend.parts() {
            for triangle in triangles.clone() {
                for y in triangle.pixel_range(1, self.rows.clone()) {
                    for x in triangle.pixel_range(0, 0..self.width) {
                        self.draw_pixel(prepared, triangle, part, [x, y]);
                    }
                }
            }
        }
    }

    fn draw_pixel(&mut self, prepared: &PreparedDraw, triangle: &Triangle, part: BlendPart, pixel: [u32; 2]) {
        let covered = triangle.coverage(pixel, self.config.samples);
        let Some(shaded) = (covered != 0).then(|| shade(prepared, triangle, pixel)).flatten() else { return };
        let state = &prepared.draw.state;
        let writes = prepared.draw.effective_stage() != Stage::Translucent;
        let face = if triangle.front_facing { &state.stencil.front } else { &state.stencil.back };
        let first = ((pixel[1] - self.rows.start) as usize * self.width as usize + pixel[0] as usize)
            * self.config.samples as usize;
        for (sample, &position) in sample_positions(self.config.samples).iter().enumerate() {
            if (covered & shaded.sample_mask) >> sample & 1 == 0 {
                continue;
            }
            let at = first + sample;
            let depth = prepared.depth(triangle, pixel, position);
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
                self.blend(prepared, part, &shaded, at);
            } else if passes {
                let depth = prepared.sort_depth(triangle, pixel, position);
                self.fragments[at].push((depth, TranslucentFragment::new(part, &shaded)));
            }
        }
    }

    fn blend(&mut self, prepared: &PreparedDraw, part: BlendPart, shaded: &Shaded, at: usize) {
        let color = if part == BlendPart::AsWritten {
            shaded.color
        } else {
            TranslucentFragment::new(part, shaded).source_color(part)
        };
        let sources = BlendInputs {
            color,
            second: prepared.draw.material.second_color,
            constant: prepared.draw.state.blend_constant,
        };
        for (index, (format, values)) in self.colors.iter_mut().enumerate() {
            let state = prepared.draw.state.attachment(index);
            let blended =
                state.blend.map_or(color, |blend| blending::blend(blend, *format, sources, values[at]));
            let masked = Vec4::select(BVec4A::from_array(state.color_mask.channels()), blended, values[at]);
            values[at] = blending::stored(*format, masked);
        }
    }

    /// Applies each sample's translucent fragments from far to near.
    pub fn composite(&mut self) {
        let (format, values) = &mut self.colors[0];
        for (value, fragments) in
            values.iter_mut().zip(&mut self.fragments).filter(|(_, fragments)| !fragments.is_empty())
        {
            // A stable sort: at equal depth, the later stays later and lies on top.
            fragments.sort_by(|a, b| b.0.total_cmp(&a.0));
            let depths = || fragments.chunk_by(|a, b| a.0 == b.0);
            let mut color = value.as_dvec4();
            for (rank, coplanar) in (0..depths().count() as u32).rev().zip(depths()) {
                if self.config.layers.contains(&rank) {
                    let apply = |behind: DVec4, (_, fragment): &(f32, TranslucentFragment)| {
                        fragment.light.as_dvec4() + fragment.transmittance.as_dvec4() * behind
                    };
                    color = coplanar.iter().fold(color, apply);
                } else {
                    self.skipped_layers = true;
                }
            }
            *value = blending::stored(*format, color.as_vec4());
        }
    }

    pub fn resolve(self) -> Framebuffer {
        let samples = self.config.samples as usize;
        let limit = if self.config.clamps_samples && samples > 1 { Vec4::ONE } else { Vec4::INFINITY };
        let means = |(format, values): &(TargetFormat, Vec<Vec4>)| {
            values
                .chunks(samples)
                .map(|pixel| {
                    blending::stored(
                        *format,
                        pixel.iter().map(|sample| sample.min(limit)).sum::<Vec4>() / samples as f32,
                    )
                })
                .collect()
        };
        Framebuffer {
            colors: self.colors.iter().map(means).collect(),
            depth: self.depth.iter().step_by(samples).map(|depth| depth - self.near_depth).collect(),
            stencil: self.stencil.into_iter().step_by(samples).collect(),
            layer_counts: self
                .fragments
                .iter()
                .step_by(samples)
                .map(|fragments| fragments.len() as u32)
                .collect(),
            skipped_layers: self.skipped_layers,
            shortfall: None,
        }
    }
}
