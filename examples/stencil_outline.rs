//! Outlines a ball with the stencil buffer, and checks the result.
//!
//! `cargo run --example stencil_outline [-- PICTURE.png]`
//!
//! The state is written out here. `pellucid::effects::outline` is the ready-made kind, for any mesh.

use pellucid::glam::{Vec3, Vec4};
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::state::{CompareOp, DepthState, StencilFace};
use pellucid::{Frame, Renderer, Settings};

const INK: Vec4 = Vec4::new(1.0, 0.5, 0.0, 1.0);
const SIDE: u32 = 200;

fn draw() -> pellucid::Result<Frame> {
    // The ball stores 1 wherever it is drawn.
    let ball =
        Draw::new(Mesh::sphere(), Material::lit([0.1, 0.3, 0.8, 1.0])).with_stencil(StencilFace::write(1));
    // A larger copy is drawn everywhere else, which leaves only its rim.
    let rim = Draw::new(Mesh::sphere(), Material::unlit(INK))
        .scaled([1.1; 3])
        .with_depth(DepthState::OFF)
        .with_stencil(StencilFace::test(CompareOp::NotEqual, 1));
    let camera = Camera::new([0.0, 0.0, 5.0], Vec3::ZERO).with_ortho_height(2.5);
    let scene = Scene::new().with_camera(camera).with_steps([ball, rim]);
    Renderer::new()?.render(&scene, &Settings::new(SIDE, SIDE))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let picture = draw()?.picture;

    // At 80 pixels a unit, the rim lies from 80 to 88 pixels from the middle.
    let from_middle = |pixels: u32| picture.pixel(SIDE / 2 + pixels, SIDE / 2);
    assert!(from_middle(0).z > from_middle(0).x, "the ball is blue");
    assert_eq!(
        (0..SIDE / 2).filter(|&pixels| from_middle(pixels) == INK).collect::<Vec<_>>(),
        Vec::from_iter(80..88)
    );
    assert_eq!(from_middle(90), Vec4::W, "the background is black");
    println!("The outline is 8 pixels wide, and the ball shows inside it.");

    // Under `cargo test`, the arguments are the test runner's.
    #[cfg(all(feature = "files", not(test)))]
    if let Some(path) = std::env::args_os().nth(1) {
        picture.save(path)?;
    }
    Ok(())
}

#[test]
fn runs() {
    main().unwrap();
}
