//! The pointer over the picture. It follows each event, so a drag is the same however slow frames are.

use super::navigation;
use super::session::Session;
use egui::{CursorIcon, Event, MouseWheelUnit, Order, PointerButton, Pos2, Rect};
use glam::vec2;

/// A press that moves no further than this, in points, is a click.
const CLICK_RADIUS: f32 = 4.0;
const DIVIDER_GRAB_DISTANCE: f32 = 12.0;
const ZOOM_PER_LINE: f32 = 1.12;
const POINTS_PER_LINE: f32 = 40.0;

#[derive(Clone, Copy, PartialEq)]
enum Gesture {
    Click,
    Orbit,
    Pan,
    Divider,
}

#[derive(Default)]
pub struct Pointer {
    /// With the place up to which it has been applied.
    gesture: Option<(Gesture, Pos2)>,
}

impl Pointer {
    pub fn is_down(&self) -> bool {
        self.gesture.is_some()
    }

    /// Applies this frame's events to `session`, and returns where the picture was clicked.
    pub fn follow(&mut self, egui: &egui::Context, picture: Rect, session: &mut Session) -> Option<Pos2> {
        let is_on_picture = |at| {
            picture.contains(at) && egui.layer_id_at(at).is_none_or(|layer| layer.order == Order::Background)
        };
        let divider = session.is_comparing.then(|| picture.width() * session.divider);
        let is_on_divider = |at: Pos2| divider.is_some_and(|x| (at.x - x).abs() < DIVIDER_GRAB_DISTANCE);
        let hover = egui.pointer_latest_pos().filter(|&at| is_on_picture(at));
        let mut clicked = None;
        for event in egui.input(|input| input.events.clone()) {
            match event {
                Event::PointerButton { pos, button, pressed: true, modifiers }
                    if is_on_picture(pos) && !egui::Popup::is_any_open(egui) =>
                {
                    let gesture = if button != PointerButton::Primary || modifiers.shift {
                        Gesture::Pan
                    } else if is_on_divider(pos) {
                        Gesture::Divider
                    } else {
                        Gesture::Click
                    };
                    self.gesture = Some((gesture, pos));
                }
                Event::PointerButton { pressed: false, .. } | Event::WindowFocused(false) => {
                    clicked =
                        self.gesture.take().filter(|it| it.0 == Gesture::Click).map(|it| it.1).or(clicked);
                }
                Event::PointerMoved(to) => self.drag(to, picture, session),
                Event::MouseWheel { unit, delta, .. } if hover.is_some() => {
                    let lines =
                        if unit == MouseWheelUnit::Point { delta.y / POINTS_PER_LINE } else { delta.y };
                    session.move_camera(|camera, _| navigation::zoom(camera, ZOOM_PER_LINE.powf(lines)));
                }
                Event::Zoom(factor) => session.move_camera(|camera, _| navigation::zoom(camera, factor)),
                _ => {}
            }
        }
        match self.gesture {
            Some((Gesture::Divider, _)) => egui.set_cursor_icon(CursorIcon::ResizeHorizontal),
            Some((Gesture::Orbit | Gesture::Pan, _)) => egui.set_cursor_icon(CursorIcon::Grabbing),
            None if hover.is_some_and(is_on_divider) => egui.set_cursor_icon(CursorIcon::ResizeHorizontal),
            _ => {}
        }
        clicked
    }

    fn drag(&mut self, to: Pos2, picture: Rect, session: &mut Session) {
        let Some((gesture, from)) = &mut self.gesture else { return };
        let drag = vec2(to.x - from.x, to.y - from.y) / picture.height();
        match gesture {
            Gesture::Click if from.distance(to) <= CLICK_RADIUS => return,
            Gesture::Click | Gesture::Orbit => {
                *gesture = Gesture::Orbit;
                session.move_camera(|camera, _| navigation::orbit(camera, drag));
            }
            Gesture::Pan => session.move_camera(|camera, _| navigation::pan(camera, drag)),
            Gesture::Divider => session.divider = (to.x / picture.width()).clamp(0.0, 1.0),
        }
        *from = to;
    }
}
