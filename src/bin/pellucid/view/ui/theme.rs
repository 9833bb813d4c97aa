//! Colours, type and spacing.

use egui::style::HandleShape;
use egui::{Color32, Context, CornerRadius, FontId, Frame, Margin, Stroke, Style, TextStyle, Theme, vec2};

pub const PANEL: Color32 = Color32::from_rgb(17, 20, 30);
pub const WELL: Color32 = Color32::from_rgb(10, 12, 19);
pub const CONTROL: Color32 = Color32::from_rgb(34, 39, 56);
pub const LINE: Color32 = Color32::from_rgb(44, 50, 70);
pub const TEXT: Color32 = Color32::from_rgb(226, 231, 243);
pub const DIM: Color32 = Color32::from_rgb(148, 157, 182);
pub const ACCENT: Color32 = Color32::from_rgb(58, 108, 214);
pub const GOOD: Color32 = Color32::from_rgb(96, 220, 160);
pub const CAUTION: Color32 = Color32::from_rgb(255, 186, 84);
pub const BAD: Color32 = Color32::from_rgb(255, 122, 122);
/// For the passes of a frame, in turn.
pub const SERIES: [Color32; 4] = [
    Color32::from_rgb(84, 148, 255),
    Color32::from_rgb(236, 104, 160),
    Color32::from_rgb(255, 186, 84),
    Color32::from_rgb(80, 204, 180),
];

pub fn context() -> Context {
    let context = Context::default();
    context.set_theme(Theme::Dark);
    context.all_styles_mut(restyle);
    context
}

/// What floats over the picture.
pub fn card() -> Frame {
    let frame = Frame::new().fill(PANEL.gamma_multiply(0.92)).stroke(Stroke::new(1.0, LINE));
    frame.corner_radius(8).inner_margin(Margin::symmetric(12, 7))
}

fn restyle(style: &mut Style) {
    let sizes = [
        (TextStyle::Body, 13.5),
        (TextStyle::Button, 13.5),
        (TextStyle::Small, 11.5),
        (TextStyle::Heading, 21.0),
    ];
    style.text_styles.extend(sizes.map(|(kind, size)| (kind, FontId::proportional(size))));
    style.text_styles.insert(TextStyle::Monospace, FontId::monospace(11.5));
    // Each step of an animation would cost a frame, which can be slow.
    style.animation_time = 0.0;
    style.interaction.selectable_labels = false;

    let spacing = &mut style.spacing;
    (spacing.item_spacing, spacing.button_padding) = (vec2(6.0, 5.0), vec2(8.0, 3.0));
    (spacing.interact_size, spacing.slider_rail_height, spacing.combo_height) =
        (vec2(56.0, 22.0), 4.0, 420.0);

    let visuals = &mut style.visuals;
    (visuals.window_fill, visuals.window_stroke, visuals.extreme_bg_color) =
        (PANEL, Stroke::new(1.0, LINE), WELL);
    (visuals.selection.bg_fill, visuals.selection.stroke) = (ACCENT, Stroke::new(1.0, Color32::WHITE));
    (visuals.slider_trailing_fill, visuals.handle_shape) = (true, HandleShape::Rect { aspect_ratio: 0.55 });
    visuals.weak_text_color = Some(DIM);
    let widgets = &mut visuals.widgets;
    let lit = Color32::from_rgb(50, 58, 84);
    for (widget, fill) in [
        (&mut widgets.noninteractive, PANEL),
        (&mut widgets.inactive, CONTROL),
        (&mut widgets.hovered, lit),
        (&mut widgets.open, lit),
        (&mut widgets.active, ACCENT),
    ] {
        (widget.bg_fill, widget.weak_bg_fill, widget.expansion) = (fill, fill, 0.0);
        (widget.fg_stroke, widget.bg_stroke) = (Stroke::new(1.2, TEXT), Stroke::NONE);
        widget.corner_radius = CornerRadius::same(4);
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, LINE);
}
