//! STL as text.

use super::solid::solid;
use crate::import::geometry::{self, Triangulator};
use crate::import::{Model, Parsed, Source, text};
use crate::scene::{MeshData, Scene};
use glam::DVec3;

const UNCLOSED: &str = "it is truncated: it ends without \"endsolid\"";

/// The facets of a text file.
#[derive(Default)]
struct Facets<'a> {
    corners: Vec<DVec3>,
    /// Where each facet ends in `corners`.
    ends: Vec<usize>,
    /// Each solid's name and first facet.
    solids: Vec<(&'a str, usize)>,
}

fn read_facets<'a>(text: &'a str, source: &Source) -> Parsed<Facets<'a>> {
    // From the end, so that a long file that was cut short is refused at once.
    let is_keyword =
        |word: &&str| ["endsolid", "solid", "vertex"].iter().any(|key| word.eq_ignore_ascii_case(key));
    let is_closed =
        text.split_whitespace().rfind(is_keyword).is_some_and(|word| !word.eq_ignore_ascii_case("vertex"));
    ensure!(is_closed, "{UNCLOSED}");
    let mut facets = Facets::default();
    let mut is_open = false;
    let mut words = text.split_whitespace().peekable();
    let at = |word: &str, problem: &str| format!("line {}: {problem}", text::line_of(word, text));
    while let Some(word) = words.next() {
        let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
        let start = facets.ends.last().copied().unwrap_or(0);
        if is("vertex") {
            let mut number = || text::number(words.next().ok_or("it is truncated within a vertex")?);
            let mut corner = || Parsed::Ok(DVec3::new(number()?, number()?, number()?));
            facets.corners.push(corner().map_err(|problem| at(word, &problem))?);
        } else if is("endloop") || is("endfacet") || is("loop") || is("facet") {
            let count = facets.corners.len() - start;
            ensure!(count == 0 || count >= 3, "{}", at(word, &format!("a facet has only {count} vertices")));
            facets.ends.extend((count > 0).then_some(start + count));
            if count > 0 && facets.ends.len().is_multiple_of(1 << 15) {
                source.progress(0.5 * text::share_of(word, text));
            }
        } else if is("end") && words.next_if(|next| next.eq_ignore_ascii_case("solid")).is_some()
            || is("endsolid")
        {
            is_open = false;
            take_name(word, &mut words, text);
        } else if is("solid") {
            is_open = true;
            // Any facets before the first solid belong to it.
            let first = if facets.solids.is_empty() { 0 } else { facets.ends.len() };
            facets.solids.push((take_name(word, &mut words, text), first));
        }
    }
    ensure!(!facets.solids.is_empty(), "it is not STL: it has no \"solid\"");
    ensure!(!is_open, "{UNCLOSED}");
    Ok(facets)
}

/// The words after `keyword` on its line, up to any facet or solid there.
fn take_name<'a>(
    keyword: &str,
    words: &mut std::iter::Peekable<std::str::SplitWhitespace<'a>>,
    text: &'a str,
) -> &'a str {
    let offset = |word: &str| word.as_ptr().addr() - text.as_ptr().addr();
    let start = offset(keyword) + keyword.len();
    let mut end = start;
    while let Some(word) = words.next_if(|word| {
        !text[end..offset(word)].contains(['\n', '\r'])
            && !["facet", "endsolid"].iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
    }) {
        end = offset(word) + word.len();
    }
    text[start..end].trim()
}

pub(super) fn parse(text: &str, source: &Source) -> Parsed<Model> {
    let Facets { corners, ends, solids } = read_facets(text, source)?;
    source.indices.spend(corners.len())?;
    let (corners, origin) = geometry::localize(corners);
    let mut scene = Scene::new();
    let mut triangulator = Triangulator::default();
    for (at, &(name, first)) in solids.iter().enumerate() {
        let mut points = Vec::new();
        for facet in first..solids.get(at + 1).map_or(ends.len(), |next| next.1) {
            let polygon = &corners[facet.checked_sub(1).map_or(0, |before| ends[before])..ends[facet]];
            let triangles = triangulator.cut(polygon.len(), |corner| polygon[corner])?;
            points.extend(triangles.iter().flatten().map(|&corner| polygon[corner as usize]));
        }
        let (positions, indices) = geometry::weld_points(points.len(), |at| points[at]);
        scene.extend(solid(MeshData::new(positions, indices), None, name, source));
    }
    Ok(Model::new(scene, origin))
}
