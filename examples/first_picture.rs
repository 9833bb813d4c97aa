//! Two panes that cut through each other: `cargo run --example first_picture`.

use pellucid::scene::{Draw, Material, Mesh, Scene};
use pellucid::{Renderer, Settings, state::Blend};

fn main() -> pellucid::Result<()> {
    let pane = |color| Draw::new(Mesh::quad(), Material::lit(color)).with_blend(Blend::Alpha);
    let red = pane([1.0, 0.1, 0.05, 0.6]).rotated([0.0, 50.0, 0.0]);
    let blue = pane([0.05, 0.3, 1.0, 0.6]).rotated([0.0, -30.0, 0.0]);
    let scene = Scene::new().with_background([1.0, 1.0, 1.0, 1.0]).with_steps([red, blue]);
    let frame = Renderer::new()?.render(&scene, &Settings::new(640, 360).with_samples(4))?;
    assert!(frame.report.exact);
    frame.picture.save("first_picture.png")
}

#[test]
fn it_writes_its_picture() {
    let folder = tempfile::tempdir().unwrap();
    std::env::set_current_dir(&folder).unwrap();
    main().unwrap();
    assert!(std::fs::read("first_picture.png").unwrap().starts_with(b"\x89PNG"));
}
