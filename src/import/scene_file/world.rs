//! All that is not a draw: targets, camera, lighting and fog.

use super::choice::choose;
use super::reader::{FromNode, Node, Table};
use super::values::{Rgb, Rgba, number};
use crate::error::Result;
use crate::scene::{Animation, Camera, ColorSpace, Lens, Light, Lighting, Motion, Scene, Target};
use crate::state::{Fog, FogMode, TargetFormat};
use glam::{Vec3, Vec4};

pub(super) const KEYS: &[&str] = &["target", "background", "extra_target", "camera", "lighting", "fog"];
pub(super) const VIEWPOINT_KEYS: &[&str] = &["eye", "look_at", "up", "fov", "ortho_height"];

/// Runs the scene's own check on the one `part` that `table` gave, so that a fault gets its line.
fn check(table: &Table, part: Scene) -> Result<()> {
    part.check().map_err(|problem| table.error_at_key(problem))
}

pub(super) fn viewpoint(table: &Table) -> Result<Camera> {
    let mut camera = Camera::new(table.or("eye", Vec3::Z * 10.0)?, table.or("look_at", Vec3::ZERO)?);
    table.set("up", &mut camera.up)?;
    camera = match table.one_of(&["fov", "ortho_height"])? {
        Some(node) if node.key == "fov" => camera.with_fov(node.read()?),
        Some(node) => camera.with_ortho_height(node.read()?),
        None => camera,
    };
    check(table, Scene::new().with_camera(camera))?;
    Ok(camera)
}

fn camera(table: &Table, scene: &mut Scene) -> Result<()> {
    let mut camera = viewpoint(table)?;
    camera.near = table.get("near")?;
    if let Some(far) = table.node("far") {
        camera.far = Some(number(far).ok_or_else(|| far.expected("a number, or inf"))? as f32);
    }
    if let Some(aperture) = table.get("aperture")? {
        camera.lens = Some(Lens::new(aperture).with_focus(table.get::<f32>("focus")?));
    }
    scene.camera_animation = table.get::<Motion>("animation")?.map(|it| Animation::default().with_motion(it));
    table.finish("without `aperture`")?;
    scene.camera = Some(camera);
    check(table, Scene::new().with_camera(camera))
}

impl FromNode<'_> for Fog {
    fn from_node(node: Node) -> Result<Self> {
        let keys = ["mode", "start", "end", "density", "profile", "color", "distance", "per_vertex"];
        type Mode = fn(&Table) -> Result<FogMode>;
        let modes: [(&str, Mode); 4] = [
            ("linear", |it| Ok(FogMode::Linear { start: it.or("start", 0.0)?, end: it.or("end", 1.0)? })),
            ("exp", |it| Ok(FogMode::Exp { density: it.or("density", 1.0)? })),
            ("exp2", |it| Ok(FogMode::Exp2 { density: it.or("density", 1.0)? })),
            ("height", |it| Ok(FogMode::Height { profile: it.require("profile")? })),
        ];
        node.table(&[&keys], |table| {
            let mode = table.node("mode");
            let read_mode = mode.map_or(Ok(modes[1].1), |mode| choose(mode, &modes))?;
            let mut fog = Self::new(read_mode(table)?, table.or("color", Rgb(Vec3::ZERO))?.0);
            table.set("distance", &mut fog.distance)?;
            table.set("per_vertex", &mut fog.per_vertex)?;
            table.finish(format!("in {} fog", mode.and_then(Node::as_str).unwrap_or("exp")))?;
            check(table, Scene::new().with_fog(fog.clone()))?;
            Ok(fog)
        })
    }
}

impl FromNode<'_> for Light {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["direction", "position", "color", "softness", "range", "beam", "cone"]], |table| {
            let Rgb(color) = table.or("color", Rgb(Vec3::ONE))?;
            let place = table.one_of(&["direction", "position"])?;
            let place = place.ok_or_else(|| node.error("a light needs a `direction` or a `position`"))?;
            let vector: Vec3 = place.read()?;
            let light = if place.key == "direction" {
                Self::directional(vector, color)
            } else if let Some(beam) = table.get::<Vec3>("beam")? {
                Self::spot(vector, beam, table.or("cone", [0.0, 45.0])?, color)
                    .with_range(table.get::<f32>("range")?)
            } else {
                Self::point(vector, color).with_range(table.get::<f32>("range")?)
            };
            let light = light.with_softness(table.or("softness", 0.0)?);
            table.finish(if light.position.is_some() { "without `beam`" } else { "on a distant light" })?;
            check(table, Scene::new().with_lighting(Lighting::new([light], Vec3::ZERO)))?;
            Ok(light)
        })
    }
}

impl FromNode<'_> for Lighting {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["light", "ambient", "sky", "horizon", "ground", "follows_camera"]], |table| {
            let mut lighting = Self::default();
            if let Some(lights) = table.get("light")? {
                (lighting.lights, lighting.follows_camera) = (lights, false);
            }
            let around = [
                ("sky", &mut lighting.sky),
                ("horizon", &mut lighting.horizon),
                ("ground", &mut lighting.ground),
            ];
            for (key, color) in around {
                let key = if table.peek(key).is_some() { key } else { "ambient" };
                *color = table.or(key, Rgb(*color))?.0;
            }
            table.set("follows_camera", &mut lighting.follows_camera)?;
            check(table, Scene::new().with_lighting(lighting.clone()))?;
            Ok(lighting)
        })
    }
}

impl FromNode<'_> for Target {
    fn from_node(node: Node) -> Result<Self> {
        node.table(&[&["format", "background"]], |table| {
            Ok(Self::new(
                table.or("format", TargetFormat::default())?,
                table.or("background", Rgba(Vec4::W))?.0,
            ))
        })
    }
}

/// The scene without its draws.
pub(super) fn read(root: &Table) -> Result<Scene> {
    let mut scene = Scene::new();
    root.set("target", &mut scene.target)?;
    root.node.source.color_space.set(if scene.target.is_float() {
        ColorSpace::Srgb
    } else {
        ColorSpace::Linear
    });
    scene.background = root.or("background", Rgba(scene.background))?.0;
    root.peek("background").unwrap_or(root.node).locate(scene.check())?;
    root.set("extra_target", &mut scene.extra_targets)?;
    root.peek("extra_target").unwrap_or(root.node).locate(scene.check())?;
    if let Some(node) = root.node("camera") {
        let keys = ["near", "far", "aperture", "focus", "animation"];
        node.table(&[VIEWPOINT_KEYS, &keys], |table| camera(table, &mut scene))?;
    }
    root.set("lighting", &mut scene.lighting)?;
    root.set("fog", &mut scene.fog)?;
    Ok(scene)
}
