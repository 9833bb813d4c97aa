//! The library's presentation API, in a window of the test's own.

use crate::common::{flat_scene, pane};
use crate::display::{Display, Pixels, same, screen, wait_for};
use pellucid::glam::Vec4;
use pellucid::gpu::{DeviceOptions, Probe, ValidationLog};
use pellucid::render::window::{Backdrop, Layer, PresentMode, Presented, Presenter, Slide, Vertex};
use pellucid::scene::Scene;
use pellucid::state::TargetFormat;
use pellucid::{Error, Method, Picture, Settings};
use std::path::PathBuf;
use std::process::Command;
use std::sync::Arc;
use winit::dpi::PhysicalSize;
use winit::event_loop::EventLoop;
use winit::platform::x11::EventLoopBuilderExtX11;
use winit::window::Window;

const SIZE: [u32; 2] = [128, 128];
const SCREEN_FOLDER: &str = "PELLUCID_TEST_SCREEN";

struct Desk {
    window: Arc<Window>,
    options: DeviceOptions,
    folder: PathBuf,
}

impl Desk {
    fn presenter(&self) -> Presenter {
        Presenter::new(self.window.clone(), &self.options).unwrap()
    }

    #[track_caller]
    fn shows(&self, expected: &Pixels) {
        wait_for(|| same(&screen(&self.folder, SIZE), expected));
    }
}

/// winit finds its display in the environment, and opens one a process. So the test runs itself again there.
fn in_a_window(test: impl FnOnce(&Desk)) {
    let Some(folder) = std::env::var_os(SCREEN_FOLDER) else {
        let (display, mut again) = (Display::start(), Command::new(std::env::current_exe().unwrap()));
        again
            .args(["--exact", std::thread::current().name().unwrap()])
            .env(SCREEN_FOLDER, display.folder.path());
        let output = display.attach(&mut again).output().unwrap();
        let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        return assert!(output.status.success() && printed.contains("1 passed"), "{printed}");
    };
    let events = EventLoop::builder().with_any_thread(true).build().unwrap();
    #[expect(deprecated, reason = "this window needs no events")]
    let window =
        events.create_window(Window::default_attributes().with_inner_size(PhysicalSize::<u32>::from(SIZE)));
    let (log, probe) = (ValidationLog::new(), Probe::new());
    let options = DeviceOptions::new().with_validation(log.clone()).with_probe(probe.clone());
    test(&Desk { window: Arc::new(window.unwrap()), options, folder: folder.into() });
    assert_eq!((log.messages(), probe.live_objects()), (Vec::new(), 0));
}

fn in_png(picture: &Picture) -> Pixels {
    picture.to_rgba8().into_iter().map(|[red, green, blue, _]| [red, green, blue]).collect()
}

fn settings() -> Settings {
    Settings::default().with_size(SIZE)
}

fn half_white() -> (Scene, Pixels) {
    (flat_scene([pane([1.0, 1.0, 1.0, 0.5], 0.0)]), vec![[188; 3]; 128 * 128])
}

#[test]
fn every_value_of_every_format_is_shown_as_its_png_holds_it() {
    in_a_window(|desk| {
        let (mut presenter, mut slide) = (desk.presenter(), Slide::new());
        // Red is every half from 0 to nearly 2.
        let color = |at: u16| {
            let share = f32::from(at) / 16383.0;
            Vec4::new(half::f16::from_bits(at).to_f32(), share, 1.1 - 1.2 * share, 1.0)
        };
        for &format in TargetFormat::ALL {
            let picture = Picture::new(SIZE, format, &(0..128 * 128).map(color).collect::<Vec<_>>()).unwrap();
            presenter.upload(&mut slide, picture.clone()).unwrap();
            assert_eq!(presenter.present(SIZE, &[Layer::picture(&slide)]).unwrap(), Presented::Shown);
            desk.shows(&in_png(&picture));
        }
    });
}

#[test]
fn drawn_and_refined_slides_hold_the_rendered_picture() {
    in_a_window(|desk| {
        let (mut presenter, mut slide) = (desk.presenter(), Slide::new());
        let scene = flat_scene([pane([1.0, 0.3, 0.1, 0.7], 0.0).rotated([0.0, 0.0, 20.0])]);
        for (method, target, samples) in [
            (Method::Auto, TargetFormat::Rgba16F, 1),
            (Method::Peel, TargetFormat::Rgba16F, 7),
            (Method::Reference, TargetFormat::Rgba16F, 3),
            (Method::Auto, TargetFormat::Rgb8, 5),
        ] {
            let (scene, settings) = (
                scene.clone().with_target(target),
                settings().with_method(method).with_accumulation(samples),
            );
            let expected = presenter.renderer_mut().render(&scene, &settings).unwrap().picture;
            presenter.draw(&mut slide, &scene, &settings).unwrap();
            assert_eq!(presenter.download(&slide).unwrap().as_ref(), Some(&expected));
            (0..samples)
                .for_each(|index| _ = presenter.refine(&mut slide, &scene, &settings, index).unwrap());
            assert_eq!(presenter.download(&slide).unwrap().as_ref(), Some(&expected));
            presenter.present(SIZE, &[Layer::picture(&slide)]).unwrap();
            desk.shows(&in_png(&expected));
        }
    });
}

#[test]
fn layers_are_placed_clipped_and_blended_over_a_backdrop() {
    in_a_window(|desk| {
        let (mut presenter, mut red, mut white) = (desk.presenter(), Slide::new(), Slide::new());
        let scene = flat_scene([pane([1.0, 0.0, 0.0, 0.5], 0.0)]).with_background([0.0; 4]);
        presenter.draw(&mut red, &scene, &settings()).unwrap();
        presenter
            .upload(&mut white, Picture::new([1, 1], TargetFormat::Rgba8, &[Vec4::ONE]).unwrap())
            .unwrap();
        let corners =
            [[0.0, 0.0], [300.0, 0.0], [0.0, 300.0]].map(|at| Vertex::new(at, [0.0; 2], [0, 51, 0, 51]));
        let mut backdrop = Backdrop::checker(64);
        backdrop.colors = [[0; 3], [255; 3]];
        let layers = [
            Layer::picture(&red).at([8, 0]).over(backdrop),
            Layer::triangles(&corners, &[0, 1, 2], &white).within([0, 100], [8, 9000]),
        ];
        presenter.present(SIZE, &layers).unwrap();
        // The PNG holds (255, 0, 0, 128).
        let expected = |at: usize| match (at % 128, at / 128) {
            (..8, y) => [0, if y < 100 { 0 } else { 51 }, 0],
            (x, y) if (x < 72) == (y < 64) => [128, 0, 0],
            _ => [255, 127, 127],
        };
        desk.shows(&(0..128 * 128).map(expected).collect());
        let refused = presenter.present(SIZE, &[Layer::triangles(&corners, &[0, 1, 3], &white)]);
        assert!(refused.unwrap_err().to_string().contains("vertex 3"));
    });
}

#[test]
fn zero_sizes_pause_and_a_missing_present_mode_is_reported() {
    in_a_window(|desk| {
        let (mut presenter, (scene, expected)) = (desk.presenter(), half_white());
        for &mode in PresentMode::ALL {
            let is_offered = presenter.present_modes().contains(&mode);
            assert_eq!(presenter.set_present_mode(mode), if is_offered { mode } else { PresentMode::Fifo });
            // More frames than images, so that every semaphore is used again.
            for _ in 0..12 {
                let notes = presenter.show(&scene, &settings()).unwrap().notes;
                assert_eq!(notes.iter().any(|note| note.contains("fifo is used")), !is_offered);
            }
            desk.shows(&expected);
            for (size, outcome) in
                [([0, 0], Presented::Paused), ([120, 0], Presented::Paused), (SIZE, Presented::Shown)]
            {
                assert_eq!(presenter.present(size, &[]).unwrap(), outcome);
            }
            desk.shows(&vec![[0; 3]; 128 * 128]);
        }
    });
}

#[test]
fn a_failure_at_any_point_leaks_nothing_and_the_next_frame_is_right() {
    in_a_window(|desk| {
        let (probe, (scene, expected)) = (&desk.options.probe, half_white());
        for successes in 0.. {
            probe.fail_after(successes);
            match Presenter::new(desk.window.clone(), &desk.options) {
                Ok(_) => break,
                Err(error) => assert!(matches!(error, Error::OutOfMemory(_)), "{error}"),
            }
            assert_eq!(probe.live_objects(), 0);
        }
        probe.fail_after(u64::MAX);
        let (mut presenter, mut slide) = (desk.presenter(), Slide::new());
        presenter.draw(&mut slide, &scene, &settings()).unwrap();
        // What was made before a failure is mostly kept, so this fails at each later point in turn.
        let mut failures = 0;
        for successes in (0..16).flat_map(|successes| [successes; 3]) {
            probe.fail_after(successes);
            failures += u32::from(presenter.present(SIZE, &[Layer::picture(&slide)]).is_err());
        }
        assert!(failures > 10, "{failures}");
        probe.fail_after(u64::MAX);
        presenter.present(SIZE, &[Layer::picture(&slide)]).unwrap();
        desk.shows(&expected);
    });
}
