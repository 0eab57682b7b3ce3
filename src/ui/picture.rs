//! The pointer on the picture itself: clicks, the wheel, the ends of lines and the wipe.

use super::console::Console;
use super::icons;
use super::layout::Mapping;
use super::theme::{self, AMBER, TEXT};
use super::widgets::{self, Tip};
use crate::geometry::Point;
use crate::player::{Command, Direction, FrontCommand};
use egui::{
    Align2, Color32, CursorIcon, FontId, Id, Pos2, Rect, Response, Sense, Stroke, Ui, WidgetType,
    pos2, vec2,
};

/// In points.
const GRIP_RADIUS: f32 = 9.0;
const KNOB_RADIUS: f32 = 15.0;
const WIPE_REACH: f32 = 10.0;
/// The wipe moves by thousandths, which keeps an export's command short.
const WIPE_DIVISIONS: f64 = 1000.0;

#[derive(Default)]
pub struct PictureArea {
    /// What the player was last told of the pointer.
    place: Option<Point>,
    is_down: bool,
    /// Whether the button went down on the end of a line, and so is no click.
    is_on_grip: bool,
}

impl PictureArea {
    /// `presence` is how much of the bars is seen.
    pub fn show(
        &mut self,
        ui: &mut Ui,
        console: &mut Console<'_>,
        area: Rect,
        mapping: Mapping,
        presence: f32,
    ) {
        let response = ui.interact(area, Id::new("picture"), Sense::CLICK | Sense::DRAG);
        let response = response.named(WidgetType::Image, "Picture");
        self.follow_pointer(&response, console, mapping);
        if response.clicked() && !self.is_on_grip {
            // The second click of two takes back the pause of the first.
            console.send(Command::Pause);
            if response.double_clicked() {
                console.send(Command::Front(FrontCommand::Fullscreen));
            }
        }
        turn(&response, console, Command::Zoom);
        if response.dragged() && console.status.zoom > 1.0 {
            ui.set_cursor_icon(CursorIcon::Grabbing);
        }

        let grips = &console.status.grips;
        if presence > 0.0 && !grips.places.is_empty() {
            ui.set_cursor_icon(CursorIcon::Grab);
            for &place in &grips.places {
                draw_grip(ui, mapping.to_points(place), grips.is_held);
            }
        }
        if let Some(face) = console.status.wipe_face {
            let corners = [face.origin(), Point::new(face.x1, face.y1)];
            let face = Rect::from_points(&corners.map(|corner| mapping.to_points(corner)));
            wipe(ui, console, face, presence);
        }
    }

    fn follow_pointer(&mut self, response: &Response, console: &mut Console<'_>, mapping: Mapping) {
        let is_down = response.is_pointer_button_down_on();
        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let place = pointer.map(|place| mapping.to_pixels(place));
        if is_down && !self.is_down {
            self.is_on_grip = !console.status.grips.places.is_empty();
        }
        if (place, is_down) != (self.place, self.is_down) {
            console.send(Command::Point { place, is_down });
        }
        if self.is_down && !is_down {
            console.send(Command::Release);
        }
        self.place = place;
        self.is_down = is_down;
    }
}

/// Sends a `command` for each notch of the wheel over a widget.
pub fn turn(response: &Response, console: &mut Console<'_>, command: fn(Direction) -> Command) {
    let notches = widgets::notches(response);
    let direction = if notches > 0 {
        Direction::Forward
    } else {
        Direction::Back
    };
    for _ in 0..notches.abs() {
        console.send(command(direction));
    }
}

fn draw_grip(ui: &Ui, center: Pos2, is_held: bool) {
    let painter = ui.painter_at(Rect::from_center_size(center, vec2(4.0, 4.0) * GRIP_RADIUS));
    let fill = AMBER.gamma_multiply(if is_held { 0.4 } else { 0.15 });
    painter.circle_stroke(
        center,
        GRIP_RADIUS - 1.0,
        Stroke::new(4.0, Color32::from_black_alpha(160)),
    );
    painter.circle(center, GRIP_RADIUS, fill, Stroke::new(2.0, AMBER));
}

/// The line is part of the picture. Its knob comes and goes with the bars.
fn wipe(ui: &mut Ui, console: &mut Console<'_>, face: Rect, presence: f32) {
    let x = face.left() + face.width() * console.status.sides.split.wipe as f32;
    let center = pos2(x, face.center().y);
    let knob = Rect::from_center_size(center, vec2(2.0, 2.0) * KNOB_RADIUS);
    let line = Rect::from_center_size(center, vec2(2.0 * WIPE_REACH, face.height()));
    let response = ui.interact(line, Id::new("wipe"), Sense::DRAG)
        | ui.interact(knob, Id::new("wipe knob"), Sense::DRAG);
    let response = response.named(WidgetType::Slider, "Wipe line");
    if response.dragged()
        && let Some(place) = response.interact_pointer_pos()
    {
        let share = f64::from((place.x - face.left()) / face.width()).clamp(0.0, 1.0);
        let rounded = (share * WIPE_DIVISIONS).round() / WIPE_DIVISIONS;
        if rounded != console.status.sides.split.wipe {
            console.send(Command::Wipe(rounded));
        }
    }
    console.release_after(&response);
    if presence == 0.0 {
        return;
    }

    let is_lit = response.hovered() || response.dragged();
    let color = if is_lit { AMBER } else { TEXT };
    let mut painter = ui.painter_at(line.union(knob).expand(2.0));
    painter.set_opacity(presence);
    if is_lit {
        ui.set_cursor_icon(CursorIcon::ResizeHorizontal);
        painter.vline(x, face.y_range(), Stroke::new(2.0, color));
    }
    painter.circle(
        center,
        KNOB_RADIUS - 1.0,
        theme::BAR,
        Stroke::new(1.5, color),
    );
    let font = FontId::new(theme::ICON_SIZE, theme::icon_family());
    painter.text(center, Align2::CENTER_CENTER, icons::SWAP, font, color);
}
