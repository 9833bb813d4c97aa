//! What keys and buttons do.

use super::navigation;
use super::session::{Action, Session};
use super::views::View;
use crate::built_in;
use egui::{Event, Key};
use pellucid::Method;

const FRAME_SECONDS: f32 = 1.0 / 30.0;

/// For the help overlay.
pub const HELP: [&[(&str, &str)]; 2] = [
    &[
        ("Drag", "Orbit"),
        ("Right drag", "Pan; also Shift and drag"),
        ("Wheel", "Zoom"),
        ("Click", "Select a part, list fragments"),
        ("Drop a file", "Open it"),
        ("F", "Frame the model"),
        ("R", "Back to the scene's camera"),
        ("Space", "Play or pause"),
        (", and .", "Step through time"),
        ("Home", "Rewind"),
        ("X and E", "X-ray, and edges"),
    ],
    &[
        ("M", "Next method; Shift goes back"),
        ("B", "Two methods side by side"),
        ("1 to 6", "Picture, error, layers…"),
        ("[ and ]", "Nearer or farther layer"),
        ("N", "Next built-in scene"),
        ("T", "The tree of parts"),
        ("S", "Save a screenshot"),
        ("C", "Copy the render command"),
        ("P", "Show or hide the panel"),
        ("H", "This help"),
        ("Q", "Quit"),
    ],
];

fn neighbour<T: Copy + PartialEq>(all: &[T], current: T, backward: bool) -> T {
    let step = if backward { all.len() - 1 } else { 1 };
    all[all.iter().position(|&it| it == current).map_or(0, |at| (at + step) % all.len())]
}

/// Applies this frame's keys, unless something is being typed.
pub fn follow_keys(egui: &egui::Context, session: &mut Session) {
    if egui.text_edit_focused() {
        return;
    }
    for event in egui.input(|input| input.events.clone()) {
        match event {
            Event::Key { key: Key::Q | Key::W, pressed: true, modifiers, .. } if modifiers.command => {
                session.requests.push(Action::Quit);
            }
            Event::Key { key, pressed: true, repeat, modifiers, .. } if !modifiers.command => {
                let repeats = matches!(key, Key::Comma | Key::Period | Key::OpenBracket | Key::CloseBracket);
                if repeats || !repeat {
                    press(key, modifiers.shift, session);
                }
            }
            _ => {}
        }
    }
}

fn press(key: Key, shift: bool, session: &mut Session) {
    let digits = [Key::Num1, Key::Num2, Key::Num3, Key::Num4, Key::Num5, Key::Num6];
    if let Some(at) = digits.iter().position(|&digit| digit == key) {
        session.view = View::ALL[at];
    }
    match key {
        Key::M => {
            let side = session.sides() - 1;
            session.methods[side] = neighbour(Method::ALL, session.methods[side], shift);
        }
        Key::N => {
            let title = session.loading.clone().unwrap_or_else(|| session.subject.source.title());
            let current = built_in::NAMES.iter().find(|&&name| name == title).unwrap_or(&"");
            session.requests.push(Action::Open(neighbour(built_in::NAMES, current, shift)));
        }
        Key::F => {
            let aspect = session.settings.aspect();
            session.move_camera(|camera, scene| navigation::frame(camera, scene, aspect));
        }
        Key::R => {
            session.subject.reset_camera();
            session.pick = None;
        }
        Key::Comma | Key::Period if session.subject.is_animated => {
            session.is_playing = false;
            session.pass_time(if key == Key::Comma { -FRAME_SECONDS } else { FRAME_SECONDS });
        }
        Key::OpenBracket => (session.view, session.layer) = (View::Layer, (session.layer - 1).max(1)),
        Key::CloseBracket => (session.view, session.layer) = (View::Layer, session.layer + 1),
        Key::Home => session.rewind(),
        Key::Space => session.is_playing ^= true,
        Key::B => session.is_comparing ^= true,
        Key::T => {
            (session.browser.is_open, session.has_panel) =
                (!session.browser.is_open || !session.has_panel, true)
        }
        Key::X => session.subject.edits.parts.xray ^= true,
        Key::E => session.subject.edits.has_edges ^= true,
        Key::P => session.has_panel ^= true,
        Key::H | Key::F1 | Key::Questionmark => session.has_help ^= true,
        Key::Escape => (session.has_help, session.pick, session.problem) = (false, None, None),
        Key::S => session.requests.push(Action::Screenshot),
        Key::C => session.requests.push(Action::CopyCommand),
        Key::Q => session.requests.push(Action::Quit),
        _ => {}
    }
}
