//! `sorted`: whole objects from far to near, each with its back faces first.

use crate::draw::DrawItem;
use crate::error::Result;
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;
use crate::scene::Topology;
use crate::state::CullMode;

pub(in crate::oit) struct SortedObjects;

impl TransparencyMethod for SortedObjects {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let view = context.frame().view();
        let distance = |DrawItem { draw, .. }| {
            let center = view.mesh(draw).bounds()?.center();
            Some(view.distance_along_axis(view.pose(draw).model_view.transform_point3(center), draw.space))
        };
        let mut objects: Vec<_> =
            context.frame().translucent_draws().filter_map(|item| Some((distance(item)?, item))).collect();
        // A stable sort: at equal distance, the later stays later.
        objects.sort_by(|a, b| b.0.total_cmp(&a.0));
        let items = objects.into_iter().flat_map(|(_, item)| {
            let has_two_sides = item.draw.state.cull == CullMode::None
                && item.draw.mesh.data().topology == Topology::Triangles;
            let back = has_two_sides.then(|| item.with_cull(CullMode::Front));
            back.into_iter().chain([if has_two_sides { item.with_cull(CullMode::Back) } else { item }])
        });
        let list = context.ordered_draw_list(region, items)?;
        context.blend(&list)
    }
}
