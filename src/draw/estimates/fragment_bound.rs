//! The most fragments that a frame's translucent draws can have, from the size of their meshes.

use crate::draw::frame_inputs::FrameInputs;
use crate::scene::{Draw, Mesh, Space, Stage, View};
use glam::{DVec2, DVec3, UVec2, Vec2, Vec4Swizzles};

#[derive(Clone, Copy)]
pub(crate) struct FragmentBound {
    /// With one for each pixel that a triangle touches.
    pub fragments: u64,
    /// At any one sample.
    pub layers: u64,
}

impl FragmentBound {
    pub fn new(inputs: FrameInputs) -> Self {
        Self::on_grid(inputs, inputs.view.size, inputs.settings.samples > 1)
    }

    /// As if the view had `size` pixels. With `counts_touches`, a triangle need not cover a pixel's centre.
    pub fn on_grid(inputs: FrameInputs, size: [u32; 2], counts_touches: bool) -> Self {
        let FrameInputs { scene, view, overrides, .. } = inputs;
        let pixels = f64::from(size[0]) * f64::from(size[1]);
        let mut fragments = 0.0;
        let mut layers = 0;
        let steps = scene.steps.iter().enumerate().filter(|(_, step)| step.stage() == Stage::Translucent);
        for (step, draw) in steps.filter_map(|(number, step)| Some((number, step.as_draw()?))) {
            let mesh = &if draw.is_remeshed() { view.mesh(draw).into_owned() } else { draw.mesh.clone() };
            let hosts = overrides.get(&step).and_then(|overridden| overridden.geometry.as_ref());
            let primitives = hosts.map_or(mesh.primitive_count(), |geometry| geometry.range.len() / 3) as u64;
            let covered =
                hosts.is_none().then(|| covered_pixels(draw, mesh, view, size, counts_touches)).flatten();
            let parts = draw.state.blend.parts().len() as u64;
            fragments += parts as f64 * covered.unwrap_or(f64::INFINITY).min(primitives as f64 * pixels);
            layers += parts * primitives;
        }
        Self { fragments: fragments.ceil() as u64, layers }
    }
}

/// The sum over its triangles, or `None` where nothing is known of it.
fn covered_pixels(
    draw: &Draw,
    mesh: &Mesh,
    view: &View,
    size: [u32; 2],
    counts_touches: bool,
) -> Option<f64> {
    let is_plain = draw.space == Space::World && !draw.state.smooth && draw.state.screen_offset == Vec2::ZERO;
    let bounds = mesh.bounds().filter(|_| is_plain && mesh.triangle_count() > 0 && !draw.is_deformed())?;
    let to_clip = view.projection.as_dmat4() * view.pose(draw).model_view.as_dmat4();
    let [x, y, w] = [0, 1, 3].map(|row| to_clip.row(row));
    let least_w =
        w.dot(bounds.center().as_dvec3().extend(1.0)) - w.xyz().abs().dot(bounds.size().as_dvec3()) / 2.0;
    // Within the view, no length in the mesh spans more pixels across and down than this many times itself.
    let stretch = |row: DVec3| (row - w.xyz()).length().max((row + w.xyz()).length()) / least_w;
    let scale = DVec2::new(stretch(x.xyz()), stretch(y.xyz())) * UVec2::from(size).as_dvec2() / 2.0;
    let [area, perimeter] = mesh.area_and_perimeter();
    // A convex shape holds at most area + perimeter / 2 + 1 pixel centres. It touches more pixels than that.
    let [rim, corners] = if counts_touches { [1.0, 4.0] } else { [0.6, 1.0] };
    let rims = rim * perimeter * scale.max_element() + corners * mesh.triangle_count() as f64;
    (least_w > 0.0).then_some(area * scale.element_product() + rims)
}
