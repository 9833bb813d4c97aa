//! `bsp`: see `shaders/direct.glsl`.

mod tree;

use super::Technique;
use super::shared::{Soup, SoupKey};
use crate::error::{Error, Result};
use crate::render::Translucent;
use tree::{MOST_SPLITS, Tree};

/// Kept while the geometry stands still. So is a refusal, as `None`.
#[derive(Default)]
pub(super) struct Bsp(Option<(SoupKey, Option<(Soup, Tree)>)>);

impl Technique for Bsp {
    fn composite(&mut self, stage: &mut Translucent) -> Result<()> {
        let key = SoupKey::of(stage);
        if self.0.take_if(|kept| kept.0 != key).is_some() || self.0.is_none() {
            let mut soup = Soup::new(stage);
            let built = Tree::build(&mut soup).map(|tree| soup.seal().map(|()| (soup, tree)));
            self.0 = Some((key, built.transpose()?));
        }
        let Some((_, Some((soup, tree)))) = &self.0 else {
            return Err(Error::Unsupported(format!(
                "the bsp method would cut this scene's triangles more than {MOST_SPLITS} times; use auto or sorted-triangles"
            )));
        };
        soup.blend(stage, &tree.far_to_near(soup, stage.job.view))
    }
}
