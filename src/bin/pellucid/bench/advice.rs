//! `--advice`: four old rules of thumb, each as two ways to draw the same picture.

use super::suite::{flat_scene, hue, turns};
use glam::{Vec3, Vec4, vec2, vec3};
use pellucid::measure::{Entry, Trial};
use pellucid::scene::{
    Clear, ColorSpace, Draw, Material, Mesh, Sampler, Scene, Shading, Stage, Texture, TextureImage,
};
use pellucid::state::{AlphaTest, Blend, BlendState, CompareOp, CullMode, DepthState, StencilFace};
use pellucid::{Result, Settings};

pub fn trials(settings: &Settings) -> Result<[Trial; 4]> {
    let entry = |variant, scene| Entry::new(variant, scene, settings.clone());
    let baked = Entry::new("pipeline per value", stencil_values(), settings.clone().with_baked_stencil(true));
    let depth = Clear::new().with_depth(1.0);
    let stencil = Clear::new().with_stencil(0);
    let leaf = leaf()?;
    let tested = leaf.clone().with_alpha_test(AlphaTest::new(CompareOp::Greater, 0.5));
    let blended = leaf.with_blend(Blend::Alpha).with_stage(Stage::Base).with_depth(DepthState::READ_ONLY);
    let pairs = [
        (
            "depth-stencil-clear",
            [
                entry("together", clears(&[depth.with_stencil(0)])),
                entry("separately", clears(&[depth, stencil])),
            ],
        ),
        ("stencil-state", [entry("dynamic", stencil_values()), baked]),
        (
            "lighting-passes",
            [
                entry("one pass", lit_balls(&[Shading::Lit])),
                entry("two passes", lit_balls(&[Shading::Diffuse, Shading::Specular])),
            ],
        ),
        ("cutouts", [entry("alpha test", foliage(&tested)), entry("blending", foliage(&blended))]),
    ];
    Ok(pairs.map(|(name, entries)| Trial::alternatives(name, entries)))
}

/// The middle of cell `index` of a grid that fills a 16:9 picture.
fn cell(index: u32, [columns, rows]: [u32; 2]) -> Vec3 {
    let place =
        (vec2((index % columns) as f32, (index / columns) as f32) + 0.5) / vec2(columns as f32, rows as f32);
    ((place * 2.0 - 1.0) * vec2(16.0 / 9.0, 1.0)).extend(0.0)
}

fn tile(color: Vec4, half_side: f32) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color)).scaled([half_side; 3])
}

/// Fifteen small draws that write depth and stencil, with `clears` after each.
fn clears(clears: &[Clear]) -> Scene {
    let mut scene = flat_scene();
    for (index, turn) in (0..).zip(turns(15)) {
        scene.push(
            tile(hue(turn, 1.0), 0.1).with_stencil(StencilFace::write(1)).translated(cell(index, [5, 3])),
        );
        scene.extend(clears.iter().copied());
    }
    scene
}

/// 576 small draws, each with another of eight stencil references than the one before.
fn stencil_values() -> Scene {
    let draw = |index: u32| {
        let reference = (index + index / 32) % 8;
        tile(hue(reference as f32 / 8.0, 1.0), 0.03)
            .with_stencil(StencilFace::write(reference as u8 + 1))
            .translated(cell(index, [32, 18]))
    };
    flat_scene().with_steps((0..32 * 18).map(draw))
}

/// Eight balls, with each pass after the first added to it.
fn lit_balls(passes: &[Shading]) -> Scene {
    let mut scene = flat_scene();
    for (pass, &shading) in passes.iter().enumerate() {
        for (index, turn) in (0..).zip(turns(8)) {
            let material = Material::lit(hue(turn, 1.0)).with_roughness(0.3).with_shading(shading);
            let ball = Draw::new(Mesh::sphere(), material).with_cull(CullMode::Back);
            let ball = ball.scaled([0.4; 3]).translated(cell(index, [4, 2]));
            scene.push(if pass == 0 {
                ball
            } else {
                ball.with_blend(BlendState::PLUS)
                    .with_color_mask(pellucid::state::ColorMask::RGB)
                    .with_depth(DepthState::new(CompareOp::Equal, false))
            });
        }
    }
    scene
}

/// A card whose texels are opaque or clear, with nothing between.
fn leaf() -> Result<Draw> {
    const SIDE: u32 = 128;
    let texel = |index: u32| {
        let at = (vec2((index % SIDE) as f32, (index / SIDE) as f32) + 0.5) * 2.0 / SIDE as f32 - 1.0;
        [255, 255, 255, if at.x.abs() < 0.6 * (1.0 - at.y * at.y) { 255 } else { 0 }]
    };
    let image = TextureImage::new(SIDE, SIDE, (0..SIDE * SIDE).map(texel).collect(), ColorSpace::Srgb)?;
    let texture = Texture::new(image).with_sampler(Sampler::NEAREST);
    Ok(Draw::new(Mesh::quad(), Material::unlit(Vec4::ONE).with_layer(texture)))
}

/// A spiral of 60 copies of `leaf`, from far to near.
fn foliage(leaf: &Draw) -> Scene {
    let place = |turn: f32| {
        leaf.clone()
            .with_material((*leaf.material).clone().with_color(hue(0.5 + 0.4 * turn, 1.0)))
            .scaled([0.35; 3])
            .translated(vec3(0.0, 0.9 - 0.7 * turn, 8.0 * turn))
            .rotated([0.0, 0.0, 60.0 * 137.5 * turn])
    };
    flat_scene().with_steps(turns(60).map(place))
}
