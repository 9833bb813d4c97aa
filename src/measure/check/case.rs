//! One check: a scene, and what its picture must show.

use crate::scene::Scene;
use crate::{Method, Settings};
use glam::{Vec2, Vec4};

pub(super) const EXACT: &[Method] =
    &[Method::Auto, Method::Peel, Method::DualPeel, Method::ABuffer, Method::Binned];

named_enum! {
    /// What a check is about.
    pub enum CheckGroup {
        /// Blend factors, operations and masks.
        Blend = "blend",
        /// Stencil comparisons, operations, masks and clears.
        Stencil = "stencil",
        /// Fog, alone and under blending.
        Fog = "fog",
        /// The methods of the translucent stage.
        Transparency = "transparency",
    }
}

/// What a picture must have in common with that of the reference.
#[derive(Clone, Copy, Debug)]
pub(super) enum Agreement {
    EveryPixel,
    /// All but 1% of the pixels: devices may rasterise a slanted edge differently.
    ExceptEdges,
    /// For methods that turn alpha into noise.
    Mean,
}

/// A scene whose right picture is known.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    /// What it is about.
    pub group: CheckGroup,
    /// Unique in its group.
    pub name: String,
    pub(super) scene: Scene,
    pub(super) settings: Settings,
    pub(super) methods: &'static [Method],
    pub(super) agreement: Agreement,
    /// Places from −1 to 1, with y up, and their colours by the formulas.
    pub(super) answers: Vec<(Vec2, Vec4)>,
}

impl Check {
    pub(super) fn new(group: CheckGroup, name: &str, scene: Scene) -> Self {
        Self {
            group,
            name: name.into(),
            scene,
            settings: Settings::new(64, 64).with_read_depth(group == CheckGroup::Stencil),
            methods: if group == CheckGroup::Transparency { EXACT } else { &[Method::Auto] },
            agreement: Agreement::EveryPixel,
            answers: Vec::new(),
        }
    }

    pub(super) fn by(self, methods: &'static [Method]) -> Self {
        Self { methods, ..self }
    }

    pub(super) fn agreeing(self, agreement: Agreement) -> Self {
        Self { agreement, ..self }
    }

    pub(super) fn with_settings(self, change: impl FnOnce(Settings) -> Settings) -> Self {
        Self { settings: change(self.settings), ..self }
    }

    pub(super) fn at(mut self, place: [f32; 2], color: impl Into<Vec4>) -> Self {
        self.answers.push((place.into(), color.into()));
        self
    }

    pub(super) fn gives(self, color: impl Into<Vec4>) -> Self {
        self.at([0.0; 2], color)
    }
}
