//! The checks of `pellucid check`: they pass on this driver, and fail on a broken one.

use crate::common::{Gpu, assert_status, program};
use crate::fake::Fake;
use pellucid::glam::Vec4;
use pellucid::gpu::Capability;
use pellucid::measure::{Check, CheckGroup, CheckReport, CheckStatus, FrameSource};
use pellucid::{Error, Picture};

fn run(source: &mut impl FrameSource, wanted: impl Fn(&Check) -> bool) -> CheckReport {
    let mut report = CheckReport::new(None, None);
    Check::all().iter().filter(|check| wanted(check)).for_each(|check| report.run(source, check));
    assert!(!report.results.is_empty());
    report
}

fn assert_passes(group: CheckGroup) {
    let mut gpu = Gpu::new();
    let report = run(&mut *gpu, |check| check.group == group);
    let lacks_dual_source = !gpu.device().unwrap().has(Capability::DualSourceBlend);
    for result in &report.results {
        let is_skipped = lacks_dual_source && result.name.contains("src1");
        let expected = if is_skipped { CheckStatus::Skipped } else { CheckStatus::Passed };
        assert_eq!(result.status, expected, "{result:?}\n{}", report.to_table());
    }
}

#[test]
fn blend() {
    assert_passes(CheckGroup::Blend);
}

#[test]
fn stencil() {
    assert_passes(CheckGroup::Stencil);
}

#[test]
fn fog() {
    assert_passes(CheckGroup::Fog);
}

#[test]
fn transparency() {
    assert_passes(CheckGroup::Transparency);
}

#[test]
fn the_reference_gives_every_known_answer() {
    let report = run(&mut Fake::new(|_, _| Ok(())), |_| true);
    assert!(report.passed(), "{}", report.to_table());
}

#[test]
fn every_check_notices_a_wrong_colour() {
    let mut tinted = Fake::new(|_, frame| {
        let shift = |pixel: Vec4| pixel + Vec4::X * if pixel.x > 0.5 { -0.03 } else { 0.03 };
        let pixels: Vec<_> = frame.picture.pixels().map(shift).collect();
        frame.picture = Picture::new(frame.picture.size(), frame.picture.format(), &pixels)?;
        Ok(())
    });
    let report = run(&mut tinted, |_| true);
    assert_eq!(report.count(CheckStatus::Failed), report.results.len(), "{}", report.to_table());
    assert!(!report.passed() && report.to_table().contains("FAIL"));
    assert_eq!(report.to_junit().matches("<failure ").count(), report.results.len());
}

#[test]
fn stencil_values_flicker_inexact_frames_and_errors_fail_and_a_refusal_skips() {
    let mut frames = 0;
    type Fault<'a> = &'a mut dyn FnMut(&mut pellucid::Frame) -> pellucid::Result<()>;
    let faults: [(Fault, _, _); 5] = [
        (
            &mut |frame| {
                frame.stencil.as_mut().unwrap()[65] = 7;
                Ok(())
            },
            CheckStatus::Failed,
            "(1, 1) is 7",
        ),
        (
            &mut |frame| {
                frames += 1;
                let pixels: Vec<_> =
                    frame.picture.pixels().map(|pixel| pixel + 1e-3 * frames as f32).collect();
                frame.picture = Picture::new(frame.picture.size(), frame.picture.format(), &pixels)?;
                Ok(())
            },
            CheckStatus::Failed,
            "other bytes",
        ),
        (
            &mut |frame| {
                frame.report.exact = false;
                Ok(())
            },
            CheckStatus::Failed,
            "not exact",
        ),
        (&mut |_| Err(Error::DeviceLost), CheckStatus::Failed, "lost"),
        (&mut |_| Err(Error::Unsupported("no <such> thing".into())), CheckStatus::Skipped, "no <such> thing"),
    ];
    for (fault, status, detail) in faults {
        let report = run(&mut Fake::new(|_, frame| fault(frame)), |check| check.name == "compare equal");
        assert!(report.results[0].status == status && report.to_table().contains(detail), "{report:?}");
        assert!(!report.to_junit().contains("<such>"));
    }
}

#[test]
fn the_program_validates_by_itself_and_writes_junit() {
    let folder = tempfile::tempdir().unwrap();
    let arguments =
        ["check", "inversion", "src1_alpha on rgba8", "--without", "dual-source-blend", "--junit", "c.xml"];
    let output = program(folder.path()).args(arguments).output().unwrap();
    assert_status(&output, 0);
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(
        table.contains("validation: on") && table.ends_with("1 passed, 0 failed, 2 skipped\n"),
        "{table}"
    );
    let junit = std::fs::read_to_string(folder.path().join("c.xml")).unwrap();
    assert!(junit.contains(r#"tests="3" failures="0" errors="0" skipped="2""#), "{junit}");
    assert!(
        assert_status(&program(folder.path()).args(["check", "fgo"]).output().unwrap(), 2).contains("fgo")
    );
}
