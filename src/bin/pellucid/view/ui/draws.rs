//! One draw's blend, depth and stencil state.

use super::widgets::{choice, list, one_of, row, segments};
use crate::view::session::Session;
use egui::{DragValue, RichText, ScrollArea, Ui};
use pellucid::scene::Step;
use pellucid::state::{
    Blend, BlendEquation, BlendFactor, BlendOp, BlendState, ColorMask, CompareOp, CullMode, DrawState,
    StencilFace, StencilOp,
};

pub const TITLE: &str = "BLEND AND STENCIL";

const BLENDS: [(&str, Blend); 7] = [
    ("none", Blend::None),
    ("alpha", Blend::Alpha),
    ("premultiplied", Blend::Premultiplied),
    ("additive", Blend::Additive),
    ("multiply", Blend::Multiply),
    ("glass", Blend::Glass),
    ("explicit", Blend::Explicit(BlendState::new(BlendFactor::SrcAlpha, BlendFactor::OneMinusSrcAlpha))),
];

pub fn show(ui: &mut Ui, session: &mut Session) {
    let subject = &mut session.subject;
    let steps = &subject.original.steps;
    let draw_at = |step: usize| Some((step, steps.get(step).and_then(Step::as_draw)?));
    let Some((step, draw)) =
        session.selected.and_then(draw_at).or_else(|| (0..steps.len()).find_map(draw_at))
    else {
        ui.weak("The scene has no draws");
        return;
    };
    row(ui, "Draw", |ui| {
        list(ui, &subject.label(step), |ui| {
            // A model can have a great many, so only the rows on show are laid out.
            let draws: Vec<_> = (0..steps.len()).filter(|&it| draw_at(it).is_some()).collect();
            ScrollArea::vertical().max_height(360.0).show_rows(
                ui,
                ui.spacing().interact_size.y,
                draws.len(),
                |ui, rows| {
                    for &other in &draws[rows] {
                        if ui.selectable_label(other == step, subject.label(other)).clicked() {
                            session.selected = Some(other);
                        }
                    }
                },
            );
        });
    });
    let mut state = subject.edits.states.remove(&step).unwrap_or_else(|| draw.state.clone());
    blend(ui, &mut state);
    row(ui, "Cull", |ui| one_of(ui, &mut state.cull, CullMode::ALL));
    row(ui, "Depth", |ui| {
        ui.checkbox(&mut state.depth.write, "write");
        choice(ui, &mut state.depth.compare, CompareOp::ALL);
    });
    stencil(ui, &mut state);
    if state != draw.state && !ui.button("Undo the changes to this draw").clicked() {
        subject.edits.states.insert(step, state);
    }
}

fn blend(ui: &mut Ui, state: &mut DrawState) {
    let current =
        BLENDS.iter().find(|it| std::mem::discriminant(&it.1) == std::mem::discriminant(&state.blend));
    let current = current.map_or("", |it| it.0);
    row(ui, "Blend", |ui| {
        list(ui, current, |ui| {
            for (name, blend) in BLENDS {
                if ui.selectable_label(name == current, name).clicked() && name != current {
                    state.blend = blend;
                }
            }
        });
    });
    if let Blend::Explicit(BlendState { color, alpha, .. }) = &mut state.blend {
        equation(ui, ["src", "dst", "op"], color);
        equation(ui, ["src alpha", "dst alpha", "alpha op"], alpha);
        row(ui, "Constant", |ui| {
            ui.spacing_mut().interact_size.x = 36.0;
            ui.spacing_mut().button_padding.x = 3.0;
            for value in state.blend_constant.as_mut() {
                ui.add(
                    DragValue::new(value)
                        .speed(0.01)
                        .range(0.0..=1.0)
                        .clamp_existing_to_range(false)
                        .max_decimals(2),
                );
            }
        });
    }
    let before = state.color_mask.channels();
    let mut after = before;
    row(ui, "Write", |ui| {
        segments(
            ui,
            &[0, 1, 2, 3],
            |at| ("RGBA"[at..=at].into(), before[at]),
            |at, it| after[at] ^= it.clicked(),
        );
    });
    state.color_mask = ColorMask::new(after[0], after[1], after[2], after[3]);
}

fn equation(ui: &mut Ui, [src, dst, op]: [&str; 3], equation: &mut BlendEquation) {
    row(ui, src, |ui| choice(ui, &mut equation.src, BlendFactor::ALL));
    row(ui, dst, |ui| choice(ui, &mut equation.dst, BlendFactor::ALL));
    row(ui, op, |ui| choice(ui, &mut equation.op, BlendOp::ALL));
}

fn stencil(ui: &mut Ui, state: &mut DrawState) {
    let stencil = &mut state.stencil;
    let id = ui.id().with("faces");
    let usual = if stencil.front == stencil.back { "both" } else { "front" };
    let mut faces = ui.data(|data| data.get_temp(id)).filter(|&faces| faces != "both").unwrap_or(usual);
    let before = faces;
    row(ui, "Stencil faces", |ui| one_of(ui, &mut faces, &["both", "front", "back"]));
    if faces != before {
        ui.data_mut(|data| data.insert_temp(id, faces));
    }
    face(ui, if faces == "back" { &mut stencil.back } else { &mut stencil.front });
    if faces == "both" {
        stencil.back = stencil.front;
    }
    if state.blend.is_translucent() {
        ui.label(
            RichText::new("The translucent stage tests depth and stencil, and writes neither.")
                .small()
                .weak(),
        );
    }
}

fn face(ui: &mut Ui, face: &mut StencilFace) {
    row(ui, "Test", |ui| {
        ui.add(DragValue::new(&mut face.reference)).on_hover_text("The reference");
        choice(ui, &mut face.compare, CompareOp::ALL);
    });
    row(ui, "Masks", |ui| {
        ui.add(DragValue::new(&mut face.compare_mask).hexadecimal(2, false, true).prefix("compare "));
        ui.add(DragValue::new(&mut face.write_mask).hexadecimal(2, false, true).prefix("write "));
    });
    for (label, op) in
        [("Fail", &mut face.fail), ("Depth fail", &mut face.depth_fail), ("Pass", &mut face.pass)]
    {
        row(ui, label, |ui| choice(ui, op, StencilOp::ALL));
    }
}
