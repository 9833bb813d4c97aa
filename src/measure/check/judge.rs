//! Deciding whether a check's picture is right.

use super::case::{Agreement, Check};
use crate::measure::FrameSource;
use crate::render::{Frame, Picture};
use crate::{Method, MethodKind, Result};
use glam::Vec4;

const STEP: f32 = 1.0 / 255.0;
/// Vulkan leaves a blender's rounding open by a step, and a check may blend twice.
const TOLERANCE: f32 = 2.01 * STEP;
/// Three standard deviations of the mean of 4,096 coin tosses.
const TOLERANCE_OF_MEAN: f32 = 0.024;

/// What is wrong with the picture of `method`, if anything. The reference is drawn once, and kept.
pub fn fault(
    source: &mut impl FrameSource,
    check: &Check,
    method: Method,
    reference: &mut Option<Frame>,
) -> Result<Option<String>> {
    let mut render = |method| source.render(&check.scene, &check.settings.clone().with_method(method));
    let frame = render(method)?;
    let reference = match reference {
        Some(frame) => frame,
        None => reference.insert(render(Method::Reference)?),
    };
    let fault = wrong_answer(check, &frame.picture)
        .or_else(|| disagreement(check.agreement, &frame.picture, &reference.picture))
        .or_else(|| wrong_stencil(check.agreement, &frame, reference));
    if fault.is_some() || method.kind() != MethodKind::Exact {
        return Ok(fault);
    }
    Ok(if !frame.report.exact {
        Some(format!("the frame is not exact: {}", frame.report.notes.join("; ")))
    } else {
        (render(method)?.picture != frame.picture).then(|| "a second frame has other bytes".into())
    })
}

fn wrong_answer(check: &Check, picture: &Picture) -> Option<String> {
    let [width, height] = picture.size().map(|side| side as f32);
    let tolerance = if picture.format().is_float() { STEP } else { TOLERANCE };
    check.answers.iter().find_map(|&(place, answer)| {
        let x = ((1.0 + place.x) / 2.0 * width) as u32;
        let y = ((1.0 - place.y) / 2.0 * height) as u32;
        let found = picture.pixel(x, y);
        (!found.abs_diff_eq(answer, tolerance))
            .then(|| format!("pixel ({x}, {y}) is {found:.4}, but the formula gives {answer:.4}"))
    })
}

fn disagreement(agreement: Agreement, found: &Picture, expected: &Picture) -> Option<String> {
    if let Agreement::Mean = agreement {
        let [found, expected] =
            [found, expected].map(|it| it.pixels().sum::<Vec4>() / it.pixels().len() as f32);
        return (!found.abs_diff_eq(expected, TOLERANCE_OF_MEAN))
            .then(|| format!("the mean is {found:.4}, but the reference has {expected:.4}"));
    }
    let pairs = found.pixels().zip(expected.pixels());
    let wrong =
        pairs.map(|(a, b)| (!a.abs_diff_eq(b, TOLERANCE)).then(|| [format!("{a:.4}"), format!("{b:.4}")]));
    too_many("pixels", agreement, found.size(), wrong)
}

fn wrong_stencil(agreement: Agreement, found: &Frame, expected: &Frame) -> Option<String> {
    let pairs = found.stencil.as_ref()?.iter().zip(expected.stencil.as_ref()?);
    let wrong = pairs.map(|(a, b)| (a != b).then(|| [a, b].map(u8::to_string)));
    too_many("stencil values", agreement, found.picture.size(), wrong)
}

/// `values` has the found and the expected one for each pixel where they differ.
fn too_many(
    what: &str,
    agreement: Agreement,
    size: [u32; 2],
    values: impl Iterator<Item = Option<[String; 2]>>,
) -> Option<String> {
    let mut wrong = (0_u32..).zip(values).filter_map(|(index, pair)| Some((index, pair?)));
    let (index, [found, expected]) = wrong.next()?;
    let count = 1 + wrong.count() as u32;
    let total = size[0] * size[1];
    let x = index % size[0];
    let y = index / size[0];
    let allowed = if let Agreement::ExceptEdges = agreement { total / 100 } else { 0 };
    (count > allowed).then(|| {
        format!(
            "{count} of {total} {what} are wrong; ({x}, {y}) is {found}, but the reference has {expected}"
        )
    })
}
