//! The error figures, and `pellucid compare`.

use crate::common::{assert_status, program};
use pellucid::Picture;
use pellucid::glam::Vec4;
use pellucid::measure::{Comparison, Difference, read_picture};
use pellucid::state::TargetFormat;

fn picture(format: TargetFormat, color: impl Fn(u32) -> Vec4) -> Picture {
    Picture::new([16, 16], format, &(0..256).map(color).collect::<Vec<_>>()).unwrap()
}

fn difference(a: Vec4, b: Vec4) -> Difference {
    let [a, b] = [a, b].map(|color| picture(TargetFormat::Rgba32F, |_| color));
    Comparison::new(&a, &b, Comparison::TOLERANCE).unwrap().difference
}

#[test]
fn the_figures_follow_their_formulas() {
    let red = |steps: f32| Vec4::new(steps / 255.0, 0.0, 0.0, 1.0);
    // A quarter is off by 51 steps, and a quarter by the two that are tolerated.
    let found = picture(TargetFormat::Rgba8, |at| red([151.0, 102.0, 100.0, 100.0][at as usize / 64]));
    let comparison =
        Comparison::new(&found, &picture(TargetFormat::Rgba8, |_| red(100.0)), Comparison::TOLERANCE)
            .unwrap();
    let Difference { rmse, max, wrong, flip, .. } = comparison.difference;
    assert!((rmse - ((51.0_f64 * 51.0 + 4.0) / 16.0).sqrt() / 255.0).abs() < 1e-6, "{rmse}");
    assert!((max - 0.2).abs() < 1e-6 && wrong == 0.25 && flip > 0.01);
    let map = comparison.error_map().unwrap();
    assert!(map.pixel(0, 0).x > map.pixel(0, 4).x && map.pixel(0, 4).x > 0.0 && map.pixel(0, 8) == Vec4::W);
}

#[test]
fn floats_are_compared_as_shown_and_alpha_counts() {
    assert_eq!(difference(Vec4::ONE, Vec4::ONE), Difference::default());
    assert!((difference(Vec4::W, Vec4::splat(0.5).with_w(1.0)).max - 0.7354).abs() < 1e-4);
    let black_and_white = difference(Vec4::W, Vec4::ONE).flip;
    assert!((0.9..=1.0).contains(&black_and_white), "{black_and_white}");
    // Clear and opaque black differ only over something else.
    let alpha_alone = difference(Vec4::ZERO, Vec4::W);
    assert_eq!([alpha_alone.rmse, alpha_alone.max, alpha_alone.wrong], [0.5, 1.0, 1.0]);
    assert!((alpha_alone.flip - black_and_white).abs() < 1e-6);
    assert!(difference(Vec4::splat(2.0).with_w(1.0), Vec4::splat(4.0).with_w(1.0)).max > 0.4);
    assert_eq!(difference(Vec4::W.with_x(f32::NAN), Vec4::W).max, 1.0);
}

#[test]
fn the_program_reads_png_and_exr_alike_and_exits_with_3_on_a_difference() {
    let folder = tempfile::tempdir().unwrap();
    let ramp = picture(TargetFormat::Rgba16F, |at| Vec4::new(0.1, 0.3, 0.5, 0.5) * at as f32 / 255.0);
    ramp.save(folder.path().join("a.png")).unwrap();
    ramp.save(folder.path().join("a.exr")).unwrap();
    let ramp = picture(TargetFormat::Rgba16F, |at| Vec4::new(0.1, 0.3, 0.5, 0.5) * (at + 64) as f32 / 320.0);
    ramp.save(folder.path().join("b.png")).unwrap();
    ramp.save(folder.path().join("b.exr")).unwrap();
    Picture::new([1, 1], TargetFormat::Rgba8, &[Vec4::W])
        .unwrap()
        .save(folder.path().join("dot.png"))
        .unwrap();
    std::fs::write(folder.path().join("text.png"), "no picture").unwrap();
    let compare = |line: &str| program(folder.path()).arg("compare").args(line.split(' ')).output().unwrap();

    assert_status(&compare("a.png a.png --tolerance 0"), 0);
    assert_status(&compare("b.png b.exr"), 0);
    assert_status(&compare("a.exr b.exr --max-error rmse=0.5,flip=0.9"), 0);
    let output = compare("a.exr b.png -o map.png --json -");
    assert!(assert_status(&output, 3).contains("wrong=0"));
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    assert!(report["passed"] == false && report["error"]["wrong"].as_f64().unwrap() > 0.5, "{report}");
    assert!(read_picture(folder.path().join("map.png")).unwrap().pixel(0, 0).x > 0.1);

    assert!(assert_status(&compare("a.png dot.png"), 3).contains("16x16 and 1x1"));
    assert!(assert_status(&compare("a.png text.png"), 1).contains("text.png"));
    assert!(assert_status(&compare("missing.png a.png"), 1).contains("missing.png"));
    assert_status(&compare("a.png b.png -o map.gif"), 2);
    assert_status(&compare("a.png b.png --max-error psnr=3"), 2);
}
