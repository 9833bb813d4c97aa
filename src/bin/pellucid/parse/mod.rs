//! Values on the command line.

#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the viewer edits options"))]
pub mod raw;

use clap::builder::{PossibleValuesParser, TypedValueParser};

/// One of `all`, by its name.
pub fn named<T: Copy + Send + Sync>(
    all: &'static [T],
    name: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(move |&value| name(value))).try_map(move |text| {
        all.iter().copied().find(|&value| name(value).eq_ignore_ascii_case(&text)).ok_or("unknown name")
    })
}

/// `WxH`.
pub fn size(text: &str) -> Result<[u32; 2], String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .map(|(width, height)| [width, height].map(|side| side.trim().parse()));
    match sides {
        Some([Ok(width @ 1..), Ok(height @ 1..)]) => Ok([width, height]),
        _ => Err("expected a width and a height of 1 or more, such as 1280x720".into()),
    }
}

/// A finite number.
pub fn number(text: &str) -> Result<f32, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f32| value.is_finite())
        .ok_or_else(|| format!("{text:?} is not a number"))
}

/// A number above 0.
pub fn positive(text: &str) -> Result<f32, String> {
    Some(number(text)?).filter(|&value| value > 0.0).ok_or_else(|| "expected a number above 0".into())
}

/// A number from 0 to 1.
pub fn share(text: &str) -> Result<f32, String> {
    Some(number(text)?)
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or_else(|| "expected a number from 0 to 1".into())
}

/// `N` numbers with commas between.
pub fn numbers<const N: usize>(text: &str) -> Result<[f32; N], String> {
    let values = text.split(',').map(number).collect::<Result<Vec<_>, _>>()?;
    values.try_into().map_err(|_| format!("expected {N} numbers with commas between"))
}

/// `R,G,B,A`, or `R,G,B` for an opaque colour.
pub fn color(text: &str) -> Result<[f32; 4], String> {
    let color =
        numbers(text).or_else(|error| numbers(text).map(|[r, g, b]| [r, g, b, 1.0]).map_err(|_| error))?;
    if (0.0..=1.0).contains(&color[3]) { Ok(color) } else { Err("alpha must be from 0 to 1".into()) }
}

/// `X,Y` in pixels.
pub fn pixel(text: &str) -> Result<[u32; 2], String> {
    match text.split_once(',').map(|(x, y)| [x, y].map(|side| side.trim().parse())) {
        Some([Ok(x), Ok(y)]) => Ok([x, y]),
        _ => Err("expected two whole numbers, such as 640,360".into()),
    }
}
