//! The choice of scene, method and view.

use super::theme;
use super::widgets::{LABEL_WIDTH, list, row, segments, slider, switch};
use crate::built_in;
use crate::view::session::{Action, Session};
use crate::view::views::View;
use egui::{Button, Color32, RichText, Ui};
use pellucid::Method;

pub fn heading(ui: &mut Ui, session: &mut Session) {
    ui.horizontal(|ui| {
        let name = ui.label(RichText::new("Pellucid").heading().color(Color32::WHITE));
        ui.add_space((LABEL_WIDTH - name.rect.width()).max(0.0));
        let parts = ui.add(Button::new("Parts").selected(session.browser.is_open));
        session.browser.is_open ^= parts.on_hover_text("The tree of the model's parts (T)").clicked();
        let title = session.subject.source.title();
        list(ui, &title, |ui| {
            for &name in built_in::NAMES {
                if ui.selectable_label(name == title, name).clicked() {
                    session.requests.push(Action::Open(name));
                }
            }
            ui.label(RichText::new("Or drop a file on the window").small().weak());
        });
    });
}

fn method(ui: &mut Ui, value: &mut Method) {
    list(ui, value.name(), |ui| {
        for &method in Method::ALL {
            let kind = RichText::new(method.kind().name()).small().color(if method.is_exact() {
                theme::GOOD
            } else {
                theme::DIM
            });
            if ui.add(Button::selectable(*value == method, method.name()).right_text(kind)).clicked() {
                *value = method;
            }
        }
    });
}

pub fn methods(ui: &mut Ui, session: &mut Session) {
    let [left, right] = &mut session.methods;
    row(ui, "Method", |ui| method(ui, left));
    switch(ui, "Compare", &mut session.is_comparing, |ui| method(ui, right));
    if session.methods[..session.sides()].contains(&Method::KBuffer) {
        row(ui, "k", |ui| ui.add(slider(&mut session.settings.k, 1..=32)));
    }
}

pub fn views(ui: &mut Ui, session: &mut Session) {
    let chosen = session.view;
    for line in View::ALL.chunks(3) {
        segments(
            ui,
            line,
            |view| (view.title().into(), view == chosen),
            |view, response| {
                if response.on_hover_text(view.explanation()).clicked() {
                    session.view = view;
                }
            },
        );
    }
    if session.view == View::Layer {
        row(ui, "Layer", |ui| ui.add(slider(&mut session.layer, 1..=128).logarithmic(true)));
    }
    if session.subject.scene.background.w < 1.0 {
        ui.checkbox(&mut session.has_checker, "Checkered backdrop");
    }
}

pub fn buttons(ui: &mut Ui, session: &mut Session) {
    let buttons = [
        ("Screenshot", "Save the picture in the current folder (S)", Some(Action::Screenshot)),
        ("Command", "Copy and print the render command for this view (C)", Some(Action::CopyCommand)),
        ("Help", "The mouse and the keys (H)", None),
    ];
    segments(
        ui,
        &buttons,
        |button| (button.0.into(), false),
        |(_, explanation, action), response| {
            if response.on_hover_text(explanation).clicked() {
                session.requests.extend(action);
                session.has_help ^= action.is_none();
            }
        },
    );
}
