//! Rules that change the opacity, colour and visibility of parts.

use crate::scene::Scene;
use crate::scene::draw::{Draw, Step};
use crate::scene::error::SceneError;
use crate::scene::material::{Combine, Material};
use crate::scene::mesh::{Mesh, MeshData};
use crate::scene::texture::ColorSpace;
use crate::state::{DepthState, DrawState};
use glam::{Vec3, Vec4};
use std::collections::HashMap;
use std::sync::Arc;

/// A change to the parts that a pattern picks. As text it is `PATTERN:KEY=VALUE,...`, with the keys
/// `opacity`, `color`, `hide` and `show`.
///
/// ```
/// use pellucid::scene::{Draw, Material, Mesh, PartRule, Scene, Stage};
///
/// let part = |name| Draw::new(Mesh::cube(), Material::default()).with_name(name);
/// let mut scene = Scene::new().with_steps(["Housing", "Gear 1", "Gear 2"].map(part));
/// scene.make_translucent(0.2);
/// scene.apply_part_rules(&[PartRule::new("gear*").with_opacity(1.0), "*2:color=#d08020".parse()?])?;
/// let stages: Vec<_> = scene.draws().map(Draw::effective_stage).collect();
/// assert_eq!(stages, [Stage::Translucent, Stage::Base, Stage::Base]);
/// # Ok::<(), pellucid::scene::SceneError>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PartRule {
    /// A glob over the names of [`Scene::parts`], with `*` and `?`, in any letter case. A part picks all that lies
    /// beneath it. Where no name matches, `#N` is the Nth part, from 1.
    pub pattern: String,
    /// Replaces the draws' opacity. Below 1 it makes them translucent and two-sided, and 1 undoes that.
    pub opacity: Option<f32>,
    /// An sRGB colour that replaces the materials' own, their vertex colours and their opaque textures.
    pub color: Option<[u8; 3]>,
    /// Hides the parts, or shows those that an earlier rule of the same list hid.
    pub hidden: Option<bool>,
}

impl PartRule {
    /// A rule that changes nothing yet.
    pub fn new(pattern: impl Into<String>) -> Self {
        Self { pattern: pattern.into(), opacity: None, color: None, hidden: None }
    }

    setters! {
        with_opacity => opacity: Option<f32>,
        with_color => color: Option<[u8; 3]>,
        with_hidden => hidden: Option<bool>,
    }

    /// Sets one key from its text. A flag, such as `hide`, has no value.
    pub(crate) fn set(&mut self, key: &str, value: Option<&str>) -> Result<(), String> {
        match (key.to_ascii_lowercase().as_str(), value) {
            ("opacity", Some(text)) => {
                let opacity = text.parse().ok().filter(|opacity| (0.0..=1.0).contains(opacity));
                self.opacity = Some(opacity.ok_or(format!("opacity must be from 0 to 1, not {text:?}"))?);
            }
            ("color" | "colour", Some(text)) => {
                let digits = text.strip_prefix('#').unwrap_or(text);
                let is_hex = digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
                let number = u32::from_str_radix(digits, 16).ok().filter(|_| is_hex);
                let [_, color @ ..] =
                    number.ok_or(format!("color must be #rrggbb, not {text:?}"))?.to_be_bytes();
                self.color = Some(color);
            }
            ("hide", None) => self.hidden = Some(true),
            ("show", None) => self.hidden = Some(false),
            ("opacity" | "color" | "colour", None) => return Err(format!("{key} needs a value")),
            ("hide" | "show", Some(_)) => return Err(format!("{key} takes no value")),
            _ => {
                return Err(format!(
                    "{key:?} is not a key; the keys are opacity=0..1, color=#rrggbb, hide and show"
                ));
            }
        }
        Ok(())
    }
}

impl std::str::FromStr for PartRule {
    type Err = SceneError;

    fn from_str(text: &str) -> Result<Self, SceneError> {
        // Names may hold colons, and keys do not.
        let split = text.rsplit_once(':').filter(|(pattern, _)| !pattern.is_empty());
        let shape =
            || SceneError::Part("expected PATTERN:KEY=VALUE,..., such as 'housing*:opacity=0.2'".into());
        let (pattern, keys) = split.ok_or_else(shape)?;
        let mut rule = Self::new(pattern);
        for entry in keys.split(',') {
            let (key, value) =
                entry.split_once('=').map_or((entry, None), |(key, value)| (key, Some(value.trim())));
            rule.set(key.trim(), value).map_err(SceneError::Part)?;
        }
        Ok(rule)
    }
}

impl std::fmt::Display for PartRule {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let keys = [
            self.opacity.map(|opacity| format!("opacity={opacity}")),
            self.color.map(|[red, green, blue]| format!("color=#{red:02x}{green:02x}{blue:02x}")),
            self.hidden.map(|hidden| if hidden { "hide" } else { "show" }.into()),
        ];
        write!(formatter, "{}:{}", self.pattern, keys.into_iter().flatten().collect::<Vec<_>>().join(","))
    }
}

impl Scene {
    /// Applies `rules` in their order. Apply them after [`Scene::make_translucent`], and before effects such as
    /// sections and edges. A hidden draw stays in its place with an empty mesh, so the steps keep their numbers.
    ///
    /// # Errors
    /// If a pattern picks nothing, or an opacity is not from 0 to 1. The scene is then unchanged.
    pub fn apply_part_rules(&mut self, rules: &[PartRule]) -> Result<(), SceneError> {
        if rules.is_empty() {
            return Ok(());
        }
        let parts = self.parts();
        let mut changes = vec![PartRule::new(String::new()); self.steps.len()];
        for rule in rules {
            if let Some(opacity) = rule.opacity.filter(|opacity| !(0.0..=1.0).contains(opacity)) {
                return Err(SceneError::Part(format!("opacity must be from 0 to 1, not {opacity}")));
            }
            for step in parts.steps(&rule.pattern)? {
                let change = &mut changes[step];
                change.opacity = rule.opacity.or(change.opacity);
                change.color = rule.color.or(change.color);
                change.hidden = rule.hidden.or(change.hidden);
            }
        }
        // An 8-bit target has no sRGB curve.
        let space = if self.target.is_float() { ColorSpace::Srgb } else { ColorSpace::Linear };
        let nothing = Mesh::from_valid(MeshData::default());
        let mut uncolored = HashMap::new();
        for (step, change) in self.steps.iter_mut().zip(changes) {
            let Step::Draw(draw) = step else { continue };
            if change.hidden == Some(true) {
                let state = DrawState { depth: DepthState::OFF, ..DrawState::default() };
                let empty = Draw::new(nothing.clone(), draw.material.clone()).with_state(state);
                *draw = Draw { name: draw.name.take(), part: draw.part.take(), ..empty };
            } else if draw.is_surface() {
                if let Some([red, green, blue]) = change.color {
                    recolor(draw, space.decode_texel([red, green, blue, u8::MAX]).truncate(), &mut uncolored);
                }
                change.opacity.into_iter().for_each(|opacity| draw.replace_opacity(opacity));
            }
        }
        Ok(())
    }
}

/// `uncolored` has each mesh so far, by its address, and its copy with white vertices.
fn recolor(draw: &mut Draw, color: Vec3, uncolored: &mut HashMap<usize, [Mesh; 2]>) {
    let material: &mut Material = Arc::make_mut(&mut draw.material);
    material.color = color.extend(material.color.w);
    material.layers.retain(|layer| layer.combine != Combine::Decal && layer.has_alpha());
    if draw.mesh.data().colors.is_empty() {
        return;
    }
    let both = || [draw.mesh.clone(), whitened(&draw.mesh)];
    let white = uncolored.entry(draw.mesh.address()).or_insert_with(both)[1].clone();
    if let Some(animation) = draw.animation.as_deref().filter(|_| draw.is_deformed()) {
        let colored = draw.clone();
        let mesh_at = move |time| whitened(&colored.mesh_at(time));
        draw.animation = Some(Arc::new(animation.clone().with_deformation(white.clone(), mesh_at)));
    }
    draw.mesh = white;
}

fn whitened(mesh: &Mesh) -> Mesh {
    let colors = mesh.data().colors.iter().map(|color| Vec4::ONE.with_w(color.w)).collect();
    Mesh::from_valid(MeshData { colors, ..mesh.data().clone() })
}
