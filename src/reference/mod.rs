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

use crate::scene::{FaceTable, PixelGrid, Scene, Stage, Step, View};
use band::Band;
use geometry::{FrameInputs, PreparedDraw, layer_forms};
use glam::{UVec2, Vec3, Vec4};
use raster::PIXEL_CENTER;
use rayon::prelude::*;
use std::sync::Arc;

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

fn face_table(scene: &Scene, view: &View, config: &RasterConfig) -> FaceTable {
    let found = if config.finds_coplanar_faces { scene.steps.coplanar_faces(None) } else { Arc::default() };
    let grid =
        PixelGrid { half_size: UVec2::from(view.size).as_dvec2() / 2.0, subpixel_bits: config.subpixel_bits };
    FaceTable::new(found, &scene.steps, view, grid)
}

/// The scene's draws after their vertex stage, by their place in its steps.
fn prepared_draws(inputs: FrameInputs) -> Vec<Option<PreparedDraw>> {
    // Textures come first, one by one, so that no two threads make the same mipmaps.
    let draws: Vec<_> =
        inputs.scene.steps.iter().map(|step| step.as_draw().map(|it| (it, layer_forms(it)))).collect();
    let prepare = |(step, draw): (usize, Option<_>)| {
        draw.map(|(draw, forms)| PreparedDraw::new(inputs, step, draw, forms))
    };
    draws.into_par_iter().enumerate().map(prepare).collect()
}

pub(crate) fn draw(scene: &Scene, view: &View, config: &RasterConfig) -> Framebuffer {
    let faces = &face_table(scene, view, config);
    let prepared_draws = prepared_draws(FrameInputs { scene, view, config, faces });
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
        let mut band = Band::new(scene, view, config, top..(top + BAND_ROWS).min(view.size[1]));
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
    let mut whole = Framebuffer {
        colors: vec![Vec::new(); scene.targets().count()],
        shortfall: faces.shortfall(),
        ..Framebuffer::default()
    };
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
    let faces = &face_table(scene, view, &config);
    for (step, prepared) in
        prepared_draws(FrameInputs { scene, view, config: &config, faces }).iter().enumerate()
    {
        let Some(prepared) = prepared else { continue };
        for triangle in prepared.triangles.iter().filter(|triangle| triangle.coverage(pixel, 1) != 0) {
            hits.extend(shading::shade(prepared, triangle, pixel).map(|shaded| {
                (
                    prepared.sort_depth(triangle, pixel, PIXEL_CENTER),
                    Hit {
                        step,
                        stage: prepared.draw.effective_stage(),
                        primitive: triangle.primitive,
                        depth: prepared.depth(triangle, pixel, PIXEL_CENTER) + f32::from(view.reversed_depth),
                        position: prepared.world_position(triangle, pixel),
                        color: shaded.color,
                        front_facing: triangle.front_facing,
                    },
                )
            }));
        }
    }
    // At equal depth, the later lies on top.
    hits.reverse();
    hits.sort_by(|a, b| a.0.total_cmp(&b.0));
    hits.into_iter().map(|(_, hit)| hit).collect()
}
