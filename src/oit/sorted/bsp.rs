//! `bsp`: triangles in the order of a binary space partition, which is right from any view.

use super::bsp_tree::{MAX_SPLITS, Tree};
use super::soup::{Soup, SoupKey};
use crate::error::{Error, Result};
use crate::gpu::Rect;
use crate::oit::context::Context;
use crate::oit::method::TransparencyMethod;

/// Kept while the geometry stands still. So is a refusal, as `None`.
#[derive(Default)]
pub(in crate::oit) struct Bsp(Option<(SoupKey, Option<(Soup, Tree)>)>);

impl TransparencyMethod for Bsp {
    fn record(&mut self, context: &mut Context, region: Rect) -> Result<()> {
        let key = SoupKey::of(context.frame());
        if self.0.take_if(|kept| kept.0 != key).is_some() || self.0.is_none() {
            let mut soup = Soup::new(context.frame());
            let built = Tree::build(&mut soup).map(|tree| soup.make_meshes().map(|()| (soup, tree)));
            self.0 = Some((key, built.transpose()?));
        }
        let Some((_, Some((soup, tree)))) = &self.0 else {
            return Err(Error::Unsupported(format!(
                "the bsp method would cut this scene's triangles more than {MAX_SPLITS} times; use auto or sorted-triangles"
            )));
        };
        soup.blend(context, region, &tree.far_to_near(soup, context.frame().view()))
    }
}
