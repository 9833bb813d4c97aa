//! `sorted`: see `shaders/direct.glsl`.

use super::Technique;
use super::shared::blend_in_order;
use crate::error::Result;
use crate::render::{Piece, Translucent};
use crate::scene::{Draw, Topology};
use crate::state::CullMode;

#[derive(Default)]
pub(super) struct Sorted;

impl Technique for Sorted {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let view = stage.job.view;
        let measured = |(step, draw): (usize, &'_ Draw)| {
            let middle =
                view.pose(draw).model_view.transform_point3(draw.mesh_at(view.time).bounds()?.center());
            Some((view.distance_along_axis(middle, draw.space), step))
        };
        let mut objects: Vec<_> = stage.draws().filter_map(measured).collect();
        // A stable sort: at equal distance, the later stays later.
        objects.sort_by(|a, b| b.0.total_cmp(&a.0));
        let steps = &stage.job.scene.steps;
        let pieces = objects
            .iter()
            .filter_map(|&(_, step)| Some(Piece::whole(step, steps[step].as_draw()?)))
            .flat_map(|piece| {
                let has_two_sides = piece.draw.state.cull == CullMode::None
                    && piece.draw.mesh.data().topology == Topology::Triangles;
                let sides: &[_] =
                    if has_two_sides { &[Some(CullMode::Front), Some(CullMode::Back)] } else { &[None] };
                sides.iter().map(move |&cull| Piece { cull, ..piece })
            });
        let list = stage.list_of(pieces)?;
        blend_in_order(stage, &list)
    }
}
