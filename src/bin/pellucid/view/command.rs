//! The `render` command that draws the current view.

use super::loader::LIVE_OPTIONS;
use super::session::Session;
use super::subject::EditedScene;
use super::views::View;
use crate::parse::raw::Options;
use glam::Vec3;
use pellucid::scene::Projection;
use pellucid::{Method, Settings};
use std::ffi::OsStr;

const VIEWPOINT_OPTIONS: &[&str] =
    &["eye", "look-at", "camera-up", "orbit", "fov", "ortho-height", "near", "far"];
const LENS_OPTIONS: &[&str] = &["aperture", "focus"];
/// `--aperture` must be above 0, and this is as good as none.
const PINHOLE: &str = "1e-30";

/// A line for each method on show, for a POSIX shell.
pub fn lines(session: &Session) -> String {
    let line = |side| {
        let settings = session.settings_of(side);
        let name = if session.is_comparing { ["left", "right"][side] } else { "view" };
        render(session, &settings, name)
            + &if session.view == View::Error {
                let exact =
                    render(session, &settings.with_method(Method::Auto).with_max_layers(None), "exact");
                format!(" && {exact} && pellucid compare {name}.png exact.png\n")
            } else {
                "\n".into()
            }
    };
    (0..session.sides()).map(line).collect()
}

/// The changes that no option of `render` can give.
pub fn omissions(subject: &EditedScene) -> Option<String> {
    let fog = (subject.scene.fog != subject.original.fog).then(|| "the fog".to_owned());
    let draws = subject.edits.states.keys().map(|step| format!("the state of draw {}", step + 1));
    let parts: Vec<_> = fog.into_iter().chain(draws).collect();
    (!parts.is_empty()).then(|| {
        format!("the command leaves out your changes to {}; make them in a scene file", parts.join(", "))
    })
}

fn render(session: &Session, settings: &Settings, name: &str) -> String {
    let subject = &session.subject;
    let mut options = Options::default();
    options.push("method", settings.method);
    options.push("size", format!("{}x{}", settings.size[0], settings.size[1]));
    options.push("msaa", settings.samples);
    if session.view.is_color() && settings.accumulation.samples > 1 {
        options.push("accumulate", settings.accumulation.samples);
    }
    if settings.time != 0.0 {
        options.push("time", settings.time);
    }
    if settings.method == Method::KBuffer {
        options.push("k", settings.k);
    }
    settings.max_layers.iter().for_each(|layers| options.push("max-layers", layers));
    options.append(session.frame_options.without(&["size", "msaa", "accumulate", "time", "max-layers", "k"]));
    options.append(subject.source.options.without(&[LIVE_OPTIONS, VIEWPOINT_OPTIONS, LENS_OPTIONS].concat()));
    options.append(subject.live_options());
    options.append(camera(subject, settings.time));
    match session.view {
        View::Layer => options.push("layer", session.layer),
        View::Layers => options.push("heat-map", format!("{name}-layers.png")),
        View::Depth => options.push("depth", format!("{name}-depth.png")),
        View::Stencil => options.push("stencil", format!("{name}-stencil.png")),
        View::Picture | View::Error => {}
    }
    let paths = subject.source.paths.iter().map(|path| {
        let looks_like_an_option = path.as_os_str().as_encoded_bytes().starts_with(b"-");
        if looks_like_an_option { std::path::Path::new(".").join(path) } else { path.clone() }
            .into_os_string()
    });
    let words: Vec<_> = paths.chain(options.words()).map(|word| quoted(&word)).collect();
    format!("pellucid render {} -o {name}.png", words.join(" "))
}

/// Floats print with just the digits that read back as the same float.
fn camera(subject: &EditedScene, time: f32) -> Options {
    let camera = subject.camera(time);
    let mut options = Options::default();
    if subject.scene.camera_animation.is_some() {
        // It is still on its path, along which motion blur follows it.
        options = subject.source.options.only(VIEWPOINT_OPTIONS);
    } else {
        let triple = |Vec3 { x, y, z }| format!("{x},{y},{z}");
        options.push("eye", triple(camera.eye));
        options.push("look-at", triple(camera.look_at));
        if camera.up != Vec3::Y {
            options.push("camera-up", triple(camera.up));
        }
        match camera.projection {
            Projection::Perspective { fov } => options.push("fov", fov),
            Projection::Orthographic { height } => options.push("ortho-height", height),
            _ => {}
        }
        camera.near.iter().for_each(|near| options.push("near", near));
        camera.far.iter().for_each(|far| options.push("far", far));
    }
    match camera.lens.filter(|lens| lens.aperture > 0.0) {
        Some(lens) => {
            options.push("aperture", lens.aperture);
            options.push("focus", lens.focus.unwrap_or(camera.eye.distance(camera.look_at)));
        }
        None if subject.original.camera.is_some_and(|own| own.lens.is_some()) => {
            options.push("aperture", PINHOLE)
        }
        None => {}
    }
    options
}

fn quoted(word: &OsStr) -> String {
    let word = word.to_string_lossy();
    let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_.,/=%+:@".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.into()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}
