//! Many cases in one tiny frame, a pixel each.

use crate::common::{Gpu, assert_color};
use pellucid::glam::{Vec3, Vec4};
use pellucid::scene::{ColorSpace, Draw, Material, Mesh, Sampler, Scene, Texture, TextureImage};
use pellucid::{Frame, Method, Settings};

pub const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];
pub const WHITE: [f32; 4] = [1.0; 4];
pub const RED: [f32; 4] = [1.0, 0.0, 0.0, 1.0];
pub const GREEN: [f32; 4] = [0.0, 1.0, 0.0, 1.0];
pub const BLUE: [f32; 4] = [0.0, 0.0, 1.0, 1.0];
pub const STEP: f32 = 1.0 / 255.0;

pub fn grey(level: f32) -> [f32; 4] {
    [level, level, level, 1.0]
}

/// An opaque, unlit quad at the origin.
pub fn quad(color: [f32; 4]) -> Draw {
    Draw::new(Mesh::quad(), Material::unlit(color))
}

pub fn fill(color: impl Into<Vec4>) -> Draw {
    Draw::fullscreen(color)
}

/// A draw over −1..1, shrunk to cell `index` of a grid of `size`, in rows from the top.
pub fn cell(draw: Draw, index: usize, size: [usize; 2]) -> Draw {
    let [width, height] = size.map(|side| side as f32);
    let (x, y) = ((index % size[0]) as f32 + 0.5, (index / size[0]) as f32 + 0.5);
    draw.scaled([1.0 / width, 1.0 / height, 1.0]).translated([
        2.0 * x / width - 1.0,
        1.0 - 2.0 * y / height,
        0.0,
    ])
}

/// The other side of a flat draw.
pub fn turned(draw: Draw) -> Draw {
    draw.transformed(pellucid::glam::Mat4::from_scale(Vec3::new(-1.0, 1.0, -1.0)))
}

/// Unfiltered bytes, without a curve.
pub fn texels(width: u32, texels: &[[u8; 4]]) -> Texture {
    let image = TextureImage::new(width, texels.len() as u32 / width, texels.to_vec(), ColorSpace::Linear);
    Texture::new(image.unwrap()).with_sampler(Sampler::NEAREST)
}

#[track_caller]
pub fn assert_near(found: Vec4, expected: impl Into<Vec4>, tolerance: f32, label: impl std::fmt::Display) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, tolerance), "{label}: found {found}, expected {expected}");
}

impl Gpu {
    /// The frame from `reference` and from the device, with depth and stencil.
    #[track_caller]
    pub fn both(&mut self, scene: &Scene, settings: &Settings) -> [(Method, Frame); 2] {
        let settings = settings.clone().with_read_depth(true);
        [Method::Reference, Method::Auto].map(|method| (method, self.frame(scene, &settings, method)))
    }

    /// Asserts every pixel of a picture that is `width` wide.
    #[track_caller]
    pub fn expect(&mut self, scene: &Scene, width: u32, pixels: &[[f32; 4]]) {
        self.expect_with(scene, &Settings::new(width, pixels.len() as u32 / width), pixels);
    }

    #[track_caller]
    pub fn expect_with(&mut self, scene: &Scene, settings: &Settings, pixels: &[[f32; 4]]) {
        for (method, frame) in self.both(scene, settings) {
            assert_eq!(frame.picture.pixels().len(), pixels.len());
            for (index, (found, &expected)) in frame.picture.pixels().zip(pixels).enumerate() {
                assert_color(found, expected, format_args!("{method}, pixel {index}"));
            }
        }
    }

    /// Asserts a picture that is written as rows of letters: `.` black, `w`, `r`, `g` and `b`.
    #[track_caller]
    pub fn expect_rows(&mut self, scene: &Scene, rows: &[&str]) {
        let letters = [('.', BLACK), ('w', WHITE), ('r', RED), ('g', GREEN), ('b', BLUE)];
        let letter = |pixel: Vec4| {
            letters
                .iter()
                .find(|(_, color)| pixel.abs_diff_eq((*color).into(), STEP / 2.0))
                .map_or('?', |it| it.0)
        };
        for (method, frame) in self.both(scene, &Settings::new(rows[0].len() as u32, rows.len() as u32)) {
            let found: Vec<char> = frame.picture.pixels().map(letter).collect();
            let found: Vec<String> = found.chunks(rows[0].len()).map(String::from_iter).collect();
            assert_eq!(found, rows, "{method}");
        }
    }

    /// Gives each case's draws a pixel of `scene`, and asserts its colour.
    #[track_caller]
    pub fn expect_cases(&mut self, mut scene: Scene, cases: impl IntoIterator<Item = (Vec<Draw>, [f32; 4])>) {
        let (draws, pixels): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        for (index, draws) in draws.into_iter().enumerate() {
            scene.extend(draws.into_iter().map(|draw| cell(draw, index, [pixels.len(), 1])));
        }
        self.expect(&scene, pixels.len() as u32, &pixels);
    }
}
