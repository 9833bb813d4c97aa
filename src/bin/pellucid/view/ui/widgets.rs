//! The pieces that the panel is made of.

use super::theme;
use egui::{
    Align, Align2, Area, Button, Color32, ComboBox, Id, Label, Layout, Pos2, Rect, Response, RichText, Sense,
    Shape, Slider, Stroke, Ui, vec2,
};
use std::fmt::Display;

pub const LABEL_WIDTH: f32 = 84.0;
const CARD_MARGIN: f32 = 14.0;
const NUMBER_WIDTH: f32 = 62.0;

/// A heading that folds `body` away.
pub fn section(ui: &mut Ui, title: &str, starts_open: bool, body: impl FnOnce(&mut Ui)) {
    ui.add_space(3.0);
    let id = Id::new(title);
    let (rect, response) = ui.allocate_exact_size(vec2(ui.available_width(), 18.0), Sense::click());
    let is_open = ui.data(|data| data.get_temp(id).unwrap_or(starts_open)) ^ response.clicked();
    ui.data_mut(|data| data.insert_temp(id, is_open));
    let color = if response.hovered() { theme::TEXT } else { theme::DIM };
    let text = ui.painter().text(
        rect.left_center(),
        egui::Align2::LEFT_CENTER,
        title,
        egui::FontId::proportional(11.0),
        color,
    );
    ui.painter().hline(
        text.right() + 8.0..=rect.right() - 16.0,
        rect.center().y,
        Stroke::new(1.0, theme::LINE),
    );
    arrow(ui, rect.right_center() - vec2(5.0, 0.0), is_open, color);
    if is_open {
        ui.push_id(title, body);
    }
}

/// It points down where something is unfolded, and otherwise right.
pub fn arrow(ui: &Ui, middle: Pos2, is_open: bool, color: Color32) {
    let points = if is_open {
        [(-4.0, -2.0), (0.0, 2.0), (4.0, -2.0)]
    } else {
        [(-2.0, -4.0), (2.0, 0.0), (-2.0, 4.0)]
    };
    ui.painter().add(Shape::line(points.map(|(x, y)| middle + vec2(x, y)).into(), Stroke::new(1.2, color)));
}

/// Opens a [`section`] from elsewhere.
pub fn unfold(ui: &Ui, title: &str) {
    ui.data_mut(|data| data.insert_temp(Id::new(title), true));
}

fn labelled<T>(ui: &mut Ui, label: impl FnOnce(&mut Ui), control: impl FnOnce(&mut Ui) -> T) -> T {
    let row = ui.horizontal(|ui| {
        let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
            ui.set_min_size(size);
            label(ui);
        });
        ui.spacing_mut().slider_width = ui.available_width() - NUMBER_WIDTH;
        control(ui)
    });
    row.inner
}

pub fn row<T>(ui: &mut Ui, label: &str, control: impl FnOnce(&mut Ui) -> T) -> T {
    labelled(ui, |ui| _ = ui.weak(label), |ui| ui.push_id(label, control).inner)
}

/// A row that a tick turns on.
pub fn switch(ui: &mut Ui, label: &str, is_on: &mut bool, control: impl FnOnce(&mut Ui)) {
    let was_on = *is_on;
    labelled(
        ui,
        |ui| _ = ui.checkbox(is_on, label),
        |ui| ui.push_id(label, |ui| ui.add_enabled_ui(was_on, control)),
    );
}

/// As [`switch`], for a value that starts as `usual`.
pub fn optional<T>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    usual: T,
    control: impl FnOnce(&mut Ui, &mut T),
) {
    let mut is_on = value.is_some();
    let mut shown = value.take().unwrap_or(usual);
    switch(ui, label, &mut is_on, |ui| control(ui, &mut shown));
    *value = is_on.then_some(shown);
}

/// A slider that does not clamp an out-of-range value until the user edits it.
pub fn slider<T: egui::emath::Numeric>(value: &mut T, range: std::ops::RangeInclusive<T>) -> Slider<'_> {
    Slider::new(value, range).clamping(egui::SliderClamping::Edits)
}

/// A list that drops down, across the rest of the row.
pub fn choice<T: Copy + PartialEq + Display>(ui: &mut Ui, value: &mut T, all: &[T]) {
    list(ui, &value.to_string(), |ui| {
        all.iter().for_each(|&it| _ = ui.selectable_value(value, it, it.to_string()))
    });
}

pub fn list(ui: &mut Ui, chosen: &str, entries: impl FnOnce(&mut Ui)) {
    ComboBox::from_id_salt("list")
        .width(ui.available_width())
        .truncate()
        .selected_text(chosen)
        .show_ui(ui, entries);
}

/// Equal buttons across the rest of the row. `each` gets every button's response.
pub fn segments<T: Copy>(
    ui: &mut Ui,
    all: &[T],
    describe: impl Fn(T) -> (String, bool),
    mut each: impl FnMut(T, Response),
) {
    ui.horizontal(|ui| {
        (ui.spacing_mut().item_spacing.x, ui.spacing_mut().button_padding.x) = (4.0, 2.0);
        let size = vec2(
            ((ui.available_width() + 4.0) / all.len() as f32 - 4.0).floor(),
            ui.spacing().interact_size.y,
        );
        for &value in all {
            let (text, is_chosen) = describe(value);
            each(value, ui.add_sized(size, Button::new(text).selected(is_chosen)));
        }
    });
}

/// Segments, of which one is chosen.
pub fn one_of<T: Copy + PartialEq + Display>(ui: &mut Ui, value: &mut T, all: &[T]) {
    let chosen = *value;
    segments(
        ui,
        all,
        |it| (it.to_string(), it == chosen),
        |it, response| {
            if response.clicked() {
                *value = it;
            }
        },
    );
}

/// A line of small print: a name, perhaps with its colour in a graph, and a value at the right.
pub fn figure(ui: &mut Ui, key: Option<Color32>, name: &str, value: &str) {
    let size = vec2(ui.available_width(), 13.0);
    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
        ui.label(RichText::new(value).size(12.5));
        ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
            key.iter().for_each(|&color| swatch(ui, 8.0, color));
            ui.add(Label::new(RichText::new(name).size(12.5).weak()).truncate());
        });
    });
}

pub fn swatch(ui: &mut Ui, side: f32, color: Color32) {
    let rect = ui.allocate_space(vec2(side, side)).1;
    ui.painter().rect_filled(rect, 2, color);
}

pub fn card(root: &Ui, name: &str, within: Rect, place: Align2, contents: impl FnOnce(&mut Ui)) {
    let area =
        Area::new(Id::new(name)).pivot(place).fixed_pos(place.pos_in_rect(&within.shrink(CARD_MARGIN)));
    area.fade_in(false).show(root.ctx(), |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        theme::card().show(ui, contents);
    });
}
