//! What the integration tests share. `tools/test` runs the GPU tests once on each driver.
#![allow(dead_code, reason = "each test program uses a part of this")]

pub mod files;

use pellucid::glam::{Vec3, Vec4};
use pellucid::gpu::{Capability, DeviceOptions, ValidationLog};
use pellucid::scene::{Camera, Draw, Material, Mesh, Scene};
use pellucid::state::Blend;
use pellucid::{Frame, Method, Picture, Renderer, Settings};
use std::ops::{Deref, DerefMut};
use std::process::{Command, Output};

pub const EXACT: [Method; 5] =
    [Method::Auto, Method::Peel, Method::DualPeel, Method::ABuffer, Method::Binned];

/// A renderer under synchronization validation. Any message, up to its destruction, fails the test.
pub struct Gpu {
    renderer: Option<Renderer>,
    log: ValidationLog,
}

impl Gpu {
    pub fn new() -> Self {
        Self::without(&[])
    }

    pub fn without(disabled: &[Capability]) -> Self {
        Self::with_options(DeviceOptions::new().with_disabled(disabled))
    }

    /// With the workarounds for speed, and then without them, as on a GPU.
    pub fn both_ways(disabled: &[Capability]) -> impl Iterator<Item = Self> {
        let options = DeviceOptions::new().with_disabled(disabled);
        [false, true]
            .into_iter()
            .map(move |is_off| Self::with_options(options.clone().with_no_workarounds(is_off)))
    }

    pub fn with_options(mut options: DeviceOptions) -> Self {
        // `tools/test --no-workarounds` sets this.
        options.no_workarounds |= std::env::var_os("PELLUCID_TEST_NO_WORKAROUNDS").is_some();
        let log = ValidationLog::new();
        let renderer = Renderer::with_options(&options.with_validation(log.clone()));
        Self { renderer: Some(renderer.unwrap_or_else(|error| panic!("{error}"))), log }
    }

    #[track_caller]
    pub fn frame(&mut self, scene: &Scene, settings: &Settings, method: Method) -> Frame {
        let frame = self.render(scene, &settings.clone().with_method(method));
        assert_eq!(self.log.messages(), [""; 0], "{method}");
        frame.unwrap_or_else(|error| panic!("{method}: {error}"))
    }

    /// Asserts that each of `methods` is within 2/255 of `reference` on `share` of the pixels.
    #[track_caller]
    pub fn assert_matches_reference(
        &mut self,
        scene: &Scene,
        settings: &Settings,
        methods: &[Method],
        share: f64,
    ) {
        let expected = self.frame(scene, settings, Method::Reference).picture;
        for &method in methods {
            let found = matching_share(&self.frame(scene, settings, method).picture, &expected);
            assert!(found >= share, "{method} equals reference on {found} of the pixels");
        }
    }
}

impl Deref for Gpu {
    type Target = Renderer;

    fn deref(&self) -> &Renderer {
        self.renderer.as_ref().unwrap()
    }
}

impl DerefMut for Gpu {
    fn deref_mut(&mut self) -> &mut Renderer {
        self.renderer.as_mut().unwrap()
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.renderer = None;
        if !std::thread::panicking() {
            assert_eq!(self.log.messages(), [""; 0]);
        }
    }
}

/// The share of pixels whose linear values are all within 2/255.
pub fn matching_share(found: &Picture, expected: &Picture) -> f64 {
    assert_eq!(found.size(), expected.size());
    let matching = found.pixels().zip(expected.pixels()).filter(|(a, b)| a.abs_diff_eq(*b, 2.0 / 255.0));
    matching.count() as f64 / found.pixels().len() as f64
}

/// Within half an 8-bit step.
#[track_caller]
pub fn assert_color(found: Vec4, expected: impl Into<Vec4>, label: impl std::fmt::Display) {
    let expected = expected.into();
    assert!(found.abs_diff_eq(expected, 0.5 / 255.0), "{label}: found {found}, expected {expected}");
}

/// An orthographic view of −1..1 from +z, which a quad fills. z may be from −9 to 9.
pub fn flat_scene(draws: impl IntoIterator<Item = Draw>) -> Scene {
    let camera = Camera::new([0.0, 0.0, 10.0], Vec3::ZERO).with_ortho_height(2.0).with_depth_range(0.5, 19.5);
    Scene::new().with_camera(camera).with_steps(draws)
}

/// An unlit, alpha-blended quad at `z`.
pub fn pane(color: [f32; 4], z: f32) -> Draw {
    static QUAD: std::sync::LazyLock<Mesh> = std::sync::LazyLock::new(Mesh::quad);
    Draw::new(QUAD.clone(), Material::unlit(color)).with_blend(Blend::Alpha).translated([0.0, 0.0, z])
}

/// The program, to be run in `folder`.
pub fn program(folder: &std::path::Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pellucid"));
    command.current_dir(folder);
    command
}

/// Asserts the exit status and that there was no panic. Returns standard error.
#[track_caller]
pub fn assert_status(output: &Output, status: i32) -> String {
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(status), "{errors}");
    assert!(!errors.contains("panicked"), "{errors}");
    errors
}
