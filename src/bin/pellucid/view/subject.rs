//! The scene on show: as it was loaded, and with the changes made in the window.

use super::loader::Source;
use crate::effect_args::EffectArgs;
use crate::parse::raw::Options;
use crate::part_args::PartArgs;
use anyhow::Result;
use pellucid::scene::{Camera, Draw, Parts, Scene, Stage, Step};
use pellucid::state::DrawState;
use std::collections::BTreeMap;

/// A cross-section, in the terms of `--section`.
#[derive(Clone, Copy, PartialEq)]
pub struct Section {
    pub axis: &'static str,
    pub percent: f32,
}

/// The changes that rebuild the scene's steps.
#[derive(Clone, Default, PartialEq)]
pub struct Edits {
    pub parts: PartArgs,
    pub has_edges: bool,
    pub section: Option<Section>,
    /// By step.
    pub states: BTreeMap<usize, DrawState>,
}

pub struct EditedScene {
    pub source: Source,
    pub original: Scene,
    /// What is drawn. Its camera and fog are changed in place, and its steps only through `edits`.
    pub scene: Scene,
    pub edits: Edits,
    /// Those of `original`, which has the same steps as `scene` before its caps and edges.
    pub parts: Parts,
    /// For each of `parts`, whether anything of it is drawn.
    pub is_part_shown: Vec<bool>,
    applied: Option<Edits>,
    /// Rises whenever the steps change.
    pub revision: u64,
    pub is_animated: bool,
    has_moved: bool,
}

fn is_animated(draw: &Draw) -> bool {
    draw.animation.is_some() || draw.material.layers.iter().any(|layer| layer.texture.motion.is_some())
}

impl EditedScene {
    pub fn new(source: Source, mut original: Scene) -> Result<Self> {
        // No command line could give an infinite plane, and a fitted one shows the same.
        original.camera.iter_mut().for_each(|camera| camera.far = camera.far.filter(|far| far.is_finite()));
        let parts = source.options.only(PartArgs::NAMES).parse()?;
        let mut subject = Self {
            is_animated: original.camera_animation.is_some() || original.draws().any(is_animated),
            scene: original.clone(),
            edits: Edits { parts, has_edges: source.options.has("edges"), ..Edits::default() },
            parts: original.parts(),
            is_part_shown: Vec::new(),
            applied: None,
            revision: 0,
            has_moved: false,
            source,
            original,
        };
        subject.apply_edits().map(|()| subject)
    }

    /// Takes another scene. If it is the same one saved again, the viewpoint and the changes to its parts stay.
    pub fn replace(&mut self, source: Source, scene: Scene) -> Result<()> {
        let mut next = Self::new(source, scene)?;
        if next.source == self.source {
            next.edits = Edits { states: BTreeMap::new(), ..self.edits.clone() };
            next.edits.parts.rules.retain(|rule| next.parts.steps(&rule.pattern).is_ok());
            if self.has_moved {
                (next.scene.camera, next.scene.camera_animation, next.has_moved) =
                    (self.scene.camera, None, true);
            }
        }
        next.revision += self.revision;
        *self = next;
        Ok(())
    }

    /// The changes to parts, the sections and the edges, as options of `render`.
    pub fn live_options(&self) -> Options {
        let typed = &self.source.options;
        let mut options = typed.only(&["section", "section-color"]);
        if let Some(Section { axis, percent }) = self.edits.section {
            options.push("section", format!("{axis}={percent}%"));
        }
        let PartArgs { opacity, xray, rules } = &self.edits.parts;
        opacity.iter().for_each(|opacity| options.push("opacity", opacity));
        if *xray {
            options.push_switch("xray");
        }
        rules.iter().for_each(|rule| options.push("part", rule));
        if self.edits.has_edges {
            options.push_switch("edges");
            options.append(typed.only(&["edge-color", "edge-width"]));
        }
        options
    }

    /// Does nothing unless `edits` has changed: new steps make the renderer group its draws again.
    pub fn apply_edits(&mut self) -> Result<()> {
        if self.applied.as_ref() == Some(&self.edits) {
            return Ok(());
        }
        self.applied = Some(self.edits.clone());
        let mut edited = self.original.clone();
        for (&step, state) in &self.edits.states {
            if let Step::Draw(draw) = &mut edited.steps[step] {
                draw.stage = draw.stage.filter(|&stage| stage != Stage::Translucent);
                draw.state = state.clone();
            }
        }
        self.edits.parts.apply(&mut edited)?;
        self.is_part_shown = vec![false; self.parts.len()];
        let is_drawn =
            |step: &usize| edited.steps[*step].as_draw().is_some_and(|it| it.mesh.primitive_count() > 0);
        for step in (0..edited.steps.len()).filter(is_drawn) {
            let mut next = self.parts.part_of(step);
            while let Some(part) = next.filter(|&part| !self.is_part_shown[part]) {
                self.is_part_shown[part] = true;
                next = self.parts[part].parent;
            }
        }
        self.live_options().without(PartArgs::NAMES).parse::<EffectArgs>()?.apply(&mut edited)?;
        self.scene.steps = edited.steps;
        self.revision += 1;
        Ok(())
    }

    /// Where the camera is at `time`. Loading has given the scene one, so the aspect plays no part.
    pub fn camera(&self, time: f32) -> Camera {
        self.scene.camera_at(1.0, time)
    }

    /// Takes the camera off its path, and out of a depth range that was chosen for another viewpoint.
    pub fn move_camera(&mut self, time: f32, change: impl FnOnce(Camera, &Scene) -> Camera) {
        let mut camera = change(self.camera(time), &self.scene);
        camera.near = camera.near.filter(|_| self.source.options.get("near").is_some());
        camera.far = camera.far.filter(|_| self.source.options.get("far").is_some());
        // At the limits of 32-bit numbers, a move can leave the camera without a direction.
        if Scene::new().with_camera(camera).check().is_ok() {
            (self.scene.camera, self.scene.camera_animation, self.has_moved) = (Some(camera), None, true);
        }
    }

    pub fn reset_camera(&mut self) {
        (self.scene.camera, self.has_moved) = (self.original.camera, false);
        self.scene.camera_animation = self.original.camera_animation.clone();
    }

    /// The number in `parts` of a step's part. A cap or an edge belongs to the part that it was made for.
    pub fn part_of(&self, step: usize) -> Option<usize> {
        self.scene.parts().part_of(step).filter(|&part| part < self.parts.len())
    }

    /// A draw's number, as `render --pick` counts, and its name.
    pub fn label(&self, step: usize) -> String {
        let name = self.scene.steps.get(step).and_then(Step::as_draw).and_then(|draw| draw.name.as_deref());
        format!("{}  {}", step + 1, name.unwrap_or("draw"))
    }
}
