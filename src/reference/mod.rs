//! The frame on the CPU, written to be plainly right: the ground truth for every other method.
//!
//! It follows the Vulkan specification step by step, and uses nothing here but `state` and `scene`,
//! so it cannot share a fault with the GPU path. Bands of rows are drawn in parallel.

mod band;
mod blending;
mod config;
mod fog;
mod geometry;
mod lighting;
mod outline;
mod raster;
mod shading;
mod texturing;
mod translucent;

pub(crate) use band::Framebuffer;
pub(crate) use config::RasterConfig;

use crate::scene::{Scene, Stage, Step, View};
use band::Band;
use geometry::PreparedDraw;
use glam::{Vec3, Vec4};
use rayon::prelude::*;

const BAND_ROWS: u32 = 8;

/// A surface under a pixel.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The draw's place in [`Scene::steps`].
    pub step: usize,
    /// Its stage.
    pub stage: Stage,
    /// The triangle, line or point of its mesh.
    pub primitive: u32,
    /// From 0 at the near plane to 1 at the far plane.
    pub depth: f32,
    /// In the world, or on the screen plane for a draw that lies there.
    pub position: Vec3,
    /// As shaded: linear, and before blending.
    pub color: Vec4,
    /// Whether its front is seen.
    pub front_facing: bool,
}

/// The scene's draws after their vertex stage, by their place in its steps.
fn prepared_draws<'a>(
    scene: &'a Scene,
    view: &'a View,
    config: &'a RasterConfig,
) -> Vec<Option<PreparedDraw<'a>>> {
    scene.steps.par_iter().map(|step| Some(PreparedDraw::new(scene, step.as_draw()?, view, config))).collect()
}

pub(crate) fn draw(scene: &Scene, view: &View, config: &RasterConfig) -> Framebuffer {
    let prepared_draws = prepared_draws(scene, view, config);
    // Each band gets the step and triangle index of everything that touches it, in submission order.
    let mut bins = vec![Vec::new(); view.size[1].div_ceil(BAND_ROWS) as usize];
    for (step, prepared) in (0_u32..).zip(&prepared_draws) {
        let Some(prepared) = prepared else {
            bins.iter_mut().for_each(|bin| bin.push((step, 0)));
            continue;
        };
        for (index, triangle) in (0_u32..).zip(&prepared.triangles) {
            let rows = triangle.pixel_range(1, 0..view.size[1]);
            for band in rows.start / BAND_ROWS..rows.end.div_ceil(BAND_ROWS) {
                bins[band as usize].push((step, index));
            }
        }
    }
    let draw_band = |(index, bin): (usize, &Vec<(u32, u32)>)| {
        let top = index as u32 * BAND_ROWS;
        let mut band = Band::new(scene, config, view.size[0], top..(top + BAND_ROWS).min(view.size[1]));
        for &stage in Stage::ALL {
            for run in bin.chunk_by(|a, b| a.0 == b.0) {
                let step = run[0].0 as usize;
                match (&scene.steps[step], &prepared_draws[step]) {
                    (step, _) if step.stage() != stage => {}
                    (Step::Clear(clear), _) => band.clear(clear),
                    (_, Some(prepared)) => {
                        band.draw(prepared, run.iter().map(|entry| &prepared.triangles[entry.1 as usize]))
                    }
                    (_, None) => {}
                }
            }
            if stage == Stage::Translucent {
                band.composite();
            }
        }
        band.resolve()
    };
    let bands: Vec<Framebuffer> = bins.par_iter().enumerate().map(draw_band).collect();
    let mut whole =
        Framebuffer { colors: vec![Vec::new(); scene.targets().count()], ..Framebuffer::default() };
    for band in bands {
        whole.colors.iter_mut().zip(band.colors).for_each(|(all, rows)| all.extend(rows));
        whole.depth.extend(band.depth);
        whole.stencil.extend(band.stencil);
        whole.layer_counts.extend(band.layer_counts);
        whole.skipped_layers |= band.skipped_layers;
    }
    whole
}

/// Every surface at the centre of `pixel`, hidden or not, from near to far.
pub(crate) fn pick(scene: &Scene, view: &View, config: &RasterConfig, pixel: [u32; 2]) -> Vec<Hit> {
    let config = RasterConfig { samples: 1, ..config.clone() };
    let mut hits = Vec::new();
    for (step, prepared) in prepared_draws(scene, view, &config).iter().enumerate() {
        let Some(prepared) = prepared else { continue };
        for triangle in prepared.triangles.iter().filter(|triangle| triangle.coverage(pixel, 1) != 0) {
            hits.extend(shading::shade(prepared, triangle, pixel).map(|shaded| Hit {
                step,
                stage: prepared.draw.effective_stage(),
                primitive: triangle.primitive,
                depth: triangle.depth(pixel, raster::sample_positions(1)[0]),
                position: prepared.world_position(triangle, pixel),
                color: shaded.color,
                front_facing: triangle.front_facing,
            }));
        }
    }
    // At equal depth, the later lies on top.
    hits.reverse();
    hits.sort_by(|a, b| a.depth.total_cmp(&b.depth));
    hits
}
