//! The `effect` key of a draw.

use super::assets::Assets;
use super::choice::choose;
use super::reader::{FromNode, Node, Table};
use super::spelling::suggestion;
use super::values::{Fraction, PerAxis, Rgb, Rgba};
use super::{material, state, texture};
use crate::effects::{self, Cut, Edges, Stroke};
use crate::error::Result;
use crate::scene::{Draw, Light, Material, Scene, Step};
use glam::{Vec2, Vec3, Vec4};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    // These work on the entry's own draws.
    Mask,
    Portal,
    Mirror,
    Outline,
    BlendOnce,
    Decals,
    StippleByStencil,
    LightMap,
    DiffuseThenSpecular,
    HighlightedGlass,
    // These work on the draws above.
    Section,
    Edges,
    ShadowVolumes,
    Overdraw,
    // These are draws.
    Darken,
    Tint,
    Invert,
    CrossFade,
    ScaleAndBias,
    Brush,
    Eraser,
}

/// Each effect, and its keys beside `type`.
const KINDS: &[(&str, (Kind, &[&str]))] = &[
    ("mask", (Kind::Mask, &[])),
    ("portal", (Kind::Portal, &["background"])),
    ("mirror", (Kind::Mirror, &[])),
    ("outline", (Kind::Outline, &["color", "width"])),
    ("blend_once", (Kind::BlendOnce, &[])),
    ("decals", (Kind::Decals, &[])),
    ("stipple_by_stencil", (Kind::StippleByStencil, &[])),
    ("light_map", (Kind::LightMap, &["texture"])),
    ("diffuse_then_specular", (Kind::DiffuseThenSpecular, &[])),
    ("highlighted_glass", (Kind::HighlightedGlass, &[])),
    ("section", (Kind::Section, &["cuts"])),
    ("edges", (Kind::Edges, &["color", "width", "crease_angle"])),
    ("shadow_volumes", (Kind::ShadowVolumes, &["direction", "position", "shade", "casters"])),
    ("overdraw", (Kind::Overdraw, &["most"])),
    ("darken", (Kind::Darken, &["amount"])),
    ("tint", (Kind::Tint, &["color"])),
    ("invert", (Kind::Invert, &[])),
    ("cross_fade", (Kind::CrossFade, &["texture", "amount"])),
    ("scale_and_bias", (Kind::ScaleAndBias, &["scale", "bias"])),
    ("brush", (Kind::Brush, &["path", "width", "spacing", "color"])),
    ("eraser", (Kind::Eraser, &["path", "width", "spacing", "amount"])),
];

/// Reads a list of draws inside an effect, with the fog, lights and camera of the given scene.
type ReadDraws = fn(Node, &Scene, &Assets) -> Result<Vec<Step>>;

/// An effect's name, or a table with that as its `type`.
pub(super) struct Effect<'a> {
    node: Node<'a>,
    name: &'a str,
    kind: Kind,
    keys: &'static [&'static str],
}

impl<'a> FromNode<'a> for Effect<'a> {
    fn from_node(node: Node<'a>) -> Result<Self> {
        let named = if node.is_table() {
            node.entries()?.into_iter().find(|it| it.key.eq_ignore_ascii_case("type"))
        } else {
            Some(node)
        };
        let named = named.ok_or_else(|| node.error("`effect` needs the key `type`"))?;
        let (kind, keys) = choose(named, KINDS)?;
        Ok(Self { node, name: named.read()?, kind, keys })
    }
}

fn stroke(options: &Table) -> Result<Stroke> {
    let mut stroke = Stroke::new(options.require::<Vec<Vec2>>("path")?, options.or("width", 16.0)?);
    options.set("spacing", &mut stroke.spacing)?;
    Ok(stroke)
}

fn cut(node: Node, assets: &Assets) -> Result<Cut> {
    node.table(&[&["point", "normal", "part_color"], material::KEYS, material::MAP_KEYS], |table| {
        let mut cap = Material::default();
        material::apply(table, &mut cap, assets)?;
        Ok(Cut::new(state::plane(table)?, cap).with_part_color(table.or("part_color", false)?))
    })
}

fn casters(options: &Table, scene: &Scene) -> Result<Vec<Draw>> {
    let Some(wanted) = options.get::<Vec<Node>>("casters")? else {
        return Ok(scene.draws().filter(|draw| effects::casts_shadow(draw)).cloned().collect());
    };
    let names: Vec<&str> = scene.draws().filter_map(|draw| draw.name.as_deref()).collect();
    let mut casters = Vec::new();
    for node in wanted {
        let name: &str = node.read()?;
        if !names.contains(&name) {
            return Err(
                node.error(format!("no draw above has the name {name:?}.{}", suggestion(name, &names)))
            );
        }
        casters.extend(scene.draws().filter(|draw| draw.name.as_deref() == Some(name)).cloned());
    }
    Ok(casters)
}

fn shadow_light(options: &Table) -> Result<Light> {
    match options.one_of(&["direction", "position"])? {
        Some(node) if node.key == "position" => Ok(Light::point(node.read::<Vec3>()?, Vec3::ONE)),
        Some(node) => Ok(Light::directional(node.read::<Vec3>()?, Vec3::ONE)),
        None => Err(options.node.error("shadow volumes need the light's `direction` or `position`")),
    }
}

impl<'a> Effect<'a> {
    fn is_filter(&self) -> bool {
        use Kind::{Brush, CrossFade, Darken, Eraser, Invert, ScaleAndBias, Tint};
        matches!(self.kind, Darken | Tint | Invert | CrossFade | ScaleAndBias | Brush | Eraser)
    }

    /// Whether the entry has a shape, model, mesh or group for the effect to work on.
    pub fn takes_draws(&self) -> bool {
        !self.is_filter()
            && !matches!(self.kind, Kind::Section | Kind::Edges | Kind::ShadowVolumes | Kind::Overdraw)
    }

    pub fn changes_earlier_draws(&self) -> bool {
        matches!(self.kind, Kind::Portal | Kind::Mirror | Kind::Section | Kind::Overdraw)
    }

    fn with_options<T>(&self, read: impl FnOnce(&Table<'a>) -> Result<T>) -> Result<T> {
        if !self.node.is_table() {
            return read(&Table::empty(self.node));
        }
        self.node.table(&[&["type"], self.keys], |options| {
            options.node("type");
            read(options)
        })
    }

    /// A filter's draws.
    pub fn own_draws(&self, assets: &Assets) -> Result<Vec<Step>> {
        if !self.is_filter() {
            return Ok(Vec::new());
        }
        let node = self.node;
        let space = self.node.source.color_space.get();
        let draws = self.with_options(|options| {
            let amount = |usual| Ok::<_, crate::Error>(options.or("amount", Fraction(usual))?.0);
            Ok(match self.kind {
                Kind::Darken => vec![effects::darken(amount(0.5)?)],
                Kind::Tint => vec![effects::tint(options.require::<Rgb>("color")?.0)],
                Kind::CrossFade => {
                    vec![effects::cross_fade(
                        texture::map(options.require("texture")?, space, assets)?,
                        amount(0.5)?,
                    )]
                }
                Kind::ScaleAndBias => {
                    let scale = options.or("scale", PerAxis(Vec3::ONE))?;
                    let bias = options.or("bias", PerAxis(Vec3::ZERO))?;
                    node.locate(effects::scale_and_bias(scale.0, bias.0))?
                }
                Kind::Brush => vec![
                    node.locate(effects::brush(&stroke(options)?, options.or("color", Rgba(Vec4::ONE))?.0))?,
                ],
                Kind::Eraser => vec![node.locate(effects::eraser(&stroke(options)?, amount(1.0)?))?],
                _ => vec![effects::invert()],
            })
        })?;
        Ok(draws.into_iter().map(Step::from).collect())
    }

    fn only_draws(&self, steps: Vec<Step>) -> Result<Vec<Draw>> {
        let draw = |step| match step {
            Step::Draw(draw) => Ok(draw),
            Step::Clear(_) => Err(self.node.error(format!("the {} effect cannot hold a clear", self.name))),
        };
        steps.into_iter().map(draw).collect()
    }

    /// Appends the effect of the entry `table`, whose own steps are `steps`.
    pub fn apply(
        &self,
        table: &Table,
        steps: Vec<Step>,
        scene: &mut Scene,
        assets: &Assets,
        read_draws: ReadDraws,
    ) -> Result<()> {
        let draws = self.only_draws(steps)?;
        if self.is_filter() {
            scene.extend(draws);
        } else {
            self.with_options(|options| self.append(table, options, &draws, scene, assets, read_draws))?;
        }
        table.finish(format!("with the {} effect", self.name))
    }

    fn append(
        &self,
        table: &Table,
        options: &Table,
        draws: &[Draw],
        scene: &mut Scene,
        assets: &Assets,
        read_draws: ReadDraws,
    ) -> Result<()> {
        let node = self.node;
        let content = |list: Node, scene: &Scene| self.only_draws(read_draws(list, scene, assets)?);
        let single = || match draws {
            [draw] => Ok(draw.clone()),
            _ => Err(node.error(format!("the {} effect takes one draw, not {}", self.name, draws.len()))),
        };
        match self.kind {
            Kind::Mask => {
                if let Some(list) = table.node("outside") {
                    node.locate(effects::mask_out(scene, draws, &content(list, scene)?))?;
                }
                if table.peek("outside").is_none() || table.peek("inside").is_some() {
                    node.locate(effects::mask(scene, draws, &content(table.require("inside")?, scene)?))?;
                }
            }
            Kind::Portal => {
                let Rgba(background) = options.or("background", Rgba(scene.background))?;
                let beyond = content(table.require("inside")?, &scene.clone().with_background(background))?;
                node.locate(effects::portal(scene, single()?, &beyond, background))?;
            }
            Kind::Mirror => node.locate(effects::mirror(scene, single()?))?,
            Kind::Outline => {
                let Rgb(color) = options.or("color", Rgb(Vec3::ONE))?;
                scene.extend(effects::outline(draws, color, options.or("width", 2.0)?));
            }
            Kind::BlendOnce => scene.extend(effects::blend_once(draws)),
            Kind::Decals => scene.extend(effects::decals(draws, &content(table.require("inside")?, scene)?)),
            Kind::StippleByStencil => node.locate(effects::stipple_by_stencil(scene, draws))?,
            Kind::LightMap => {
                let map = texture::map(options.require("texture")?, node.source.color_space.get(), assets)?;
                node.locate(
                    draws.iter().try_for_each(|draw| effects::light_map(scene, draw.clone(), map.clone())),
                )?;
            }
            Kind::DiffuseThenSpecular => {
                for draw in draws {
                    scene.extend(node.locate(effects::diffuse_then_specular(draw))?);
                }
            }
            Kind::HighlightedGlass => scene.extend(draws.iter().flat_map(effects::highlighted_glass)),
            Kind::Section => {
                let cuts = options.require::<Vec<Node>>("cuts")?.into_iter().map(|node| cut(node, assets));
                node.locate(effects::section(scene, &cuts.collect::<Result<Vec<_>>>()?))?;
            }
            Kind::Edges => {
                let mut style = Edges::default().with_color(options.get("color")?.map(|Rgba(color)| color));
                options.set("width", &mut style.width)?;
                options.set("crease_angle", &mut style.crease_angle)?;
                node.locate(effects::edges(scene, &style))?;
            }
            Kind::ShadowVolumes => {
                let light = shadow_light(options)?;
                let Rgb(shade) = options.or("shade", Rgb(Vec3::splat(0.5)))?;
                node.locate(effects::shadow_volumes(scene, &casters(options, scene)?, &light, shade))?;
            }
            _ => effects::overdraw(scene, options.or("most", 8)?),
        }
        Ok(())
    }
}
