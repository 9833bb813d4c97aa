//! `auto`: the fastest exact route. That is plain blending where the order can be proved, and otherwise
//! `binned` on a driver where that is known to be faster, the A-buffer, or peeling.

use super::a_buffer::ABuffer;
use super::binned::{Attempt, Binned};
use super::layer_images::LayerImages;
use super::parallel_planes::ParallelPlanes;
use super::peel::Peel;
use crate::draw::FragmentProgram;
use crate::error::Result;
use crate::gpu::{Capability, Load, Pass, Rect};
use crate::oit::context::Context;
use crate::oit::frame_info::FrameInfo;
use crate::oit::method::TransparencyMethod;
use crate::settings::Method;
use crate::shaders::entry;

#[derive(Default)]
pub(in crate::oit) struct Auto {
    a_buffer: ABuffer,
    binned: Binned,
    peel: Peel,
}

fn wants_all_layers(frame: FrameInfo) -> bool {
    frame.settings().layers() == (0..u32::MAX)
}

/// Whether the device can blend into layer images, and they fit the memory limit.
fn can_blend(frame: FrameInfo) -> bool {
    let is_colored = frame.has_colored_transmission();
    let has_state =
        frame.has(Capability::Float32Blend) && (!is_colored || frame.has(Capability::IndependentBlend));
    has_state && LayerImages::bytes(frame) <= frame.settings().memory && wants_all_layers(frame)
}

/// Whether `binned` is known to beat the A-buffer on this driver and on such a frame. No timing counts, so that a
/// frame is the same on every run. The limits are estimated from the scenes in `docs/performance.md`.
fn binned_is_faster(context: &mut Context) -> bool {
    // A lighter frame saves too little to be worth building its pipelines.
    const MIN_SAMPLES: f32 = 500_000.0;
    // It pays for each pixel within the draws' bounds, and more than the A-buffer does for each unlit triangle.
    const FRAGMENTS_PER_PIXEL: f32 = 0.5;
    const FRAGMENTS_PER_TRIANGLE: f32 = 3.0;
    // It saves about this many times as much on a lit fragment.
    const LIT_WEIGHT: f32 = 3.0;
    let frame = context.frame();
    if !frame.device().workarounds().prefer_binned || !frame.target.depth.has_sampled_depth() {
        return false;
    } else if context.recorder().is_dry_run() {
        return true;
    }
    let load = context.load_estimate();
    let pixels = frame.screen_bounds(frame.target.viewport.rect).map_or(0, |bounds| bounds.area()) as f32;
    let for_triangles = if load.has_lit_draws || frame.samples() > 1 { 0.0 } else { FRAGMENTS_PER_TRIANGLE };
    let weight = load.fragments * if load.has_lit_draws { LIT_WEIGHT } else { 1.0 };
    weight * frame.samples() as f32 >= MIN_SAMPLES
        && weight >= FRAGMENTS_PER_PIXEL * pixels + for_triangles * load.triangles
}

impl Auto {
    pub fn must_peel(frame: FrameInfo) -> bool {
        !wants_all_layers(frame) || !frame.has(Capability::FragmentAtomics)
    }
}

impl TransparencyMethod for Auto {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let frame = context.frame();
        if let Some(planes) = can_blend(frame).then(|| ParallelPlanes::of(frame)).flatten() {
            blend_planes(context, region, &planes)?;
            // From another viewpoint the order may be beyond proof.
            if !context.recorder().is_dry_run() {
                return Ok(());
            }
        }
        if wants_all_layers(frame)
            && binned_is_faster(context)
            && self.binned.try_record(context, region, Attempt::IfItFits)?.is_none()
            && !context.recorder().is_dry_run()
        {
            return Ok(());
        }
        if Self::must_peel(frame) {
            self.peel.record(context, region)
        } else {
            self.a_buffer.record(context, region)
        }
    }
}

fn blend_planes(context: &mut Context, region: Rect, planes: &ParallelPlanes) -> Result<()> {
    context.outcome.method = Method::SortedTriangles;
    let list = context.ordered_draw_list(region, planes.far_to_near())?;
    let layers = LayerImages::new(context, ["auto: layers", "auto: layers' tint"])?;
    let shader = if context.frame().has_colored_transmission() {
        &entry::BLEND_LAYER_TINTED
    } else {
        &entry::DIRECT_1
    };
    context.draw(
        layers.attach(Pass::new("blend"), Load::ZERO),
        &list,
        &layers.add_outputs(FragmentProgram::new(shader)),
    )?;
    layers.composite(context, region)
}
