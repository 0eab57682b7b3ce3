//! Between our events and egui's.

use super::event::{Cursor, Event, KeyPress};
use crate::geometry::Point;
use crate::player::Key;
use crate::units::Resolution;
use egui::{CursorIcon, Modifiers, Pos2, RawInput, Rect, ViewportId, pos2, vec2};
use std::time::Duration;

/// The largest side that egui's atlas of letters may have.
const LARGEST_TEXTURE: usize = 4096;

/// Splits `events` into those that can share a pass.
///
/// A button or a key has a pass to itself: in one pass egui sees only the pointer's last state, and a click
/// or a key may change what the next event lands on.
pub fn batches(events: &[Event]) -> impl Iterator<Item = &[Event]> {
    let stands_alone = |event: &Event| matches!(event, Event::Button { .. } | Event::Key(_));
    events.chunk_by(move |a, b| !stands_alone(a) && !stands_alone(b))
}

/// egui is given the keyboard only while the user `is_typing` in a field. `scale` is pixels to a point.
pub fn translate(
    events: &[Event],
    is_typing: bool,
    size: Resolution,
    scale: f32,
    now: Duration,
) -> RawInput {
    let points = vec2(size.width as f32, size.height as f32) / scale;
    let mut raw = RawInput {
        screen_rect: Some(Rect::from_min_size(Pos2::ZERO, points)),
        time: Some(now.as_secs_f64()),
        max_texture_side: Some(LARGEST_TEXTURE),
        ..RawInput::default()
    };
    let viewport = raw.viewports.entry(ViewportId::ROOT).or_default();
    viewport.native_pixels_per_point = Some(scale);

    let in_points = |place: Point| pos2(place.x as f32 / scale, place.y as f32 / scale);
    for &event in events {
        let translated = match event {
            Event::PointerMoved(place) => Some(egui::Event::PointerMoved(in_points(place))),
            Event::PointerLeft => Some(egui::Event::PointerGone),
            Event::Button { place, is_down } => Some(egui::Event::PointerButton {
                pos: in_points(place),
                button: egui::PointerButton::Primary,
                pressed: is_down,
                modifiers: Modifiers::NONE,
            }),
            Event::Wheel(notches) => Some(egui::Event::MouseWheel {
                unit: egui::MouseWheelUnit::Line,
                delta: vec2(notches.x as f32, notches.y as f32),
                phase: egui::TouchPhase::Move,
                modifiers: Modifiers::NONE,
            }),
            Event::Key(press) if is_typing => editing_key(press),
            Event::Typed(character) if is_typing => Some(egui::Event::Text(character.into())),
            Event::Key(_) | Event::Typed(_) => None,
        };
        raw.events.extend(translated);
    }
    raw
}

fn editing_key(press: KeyPress) -> Option<egui::Event> {
    let key = match press.key {
        Key::Char('c') if press.has_control => return Some(egui::Event::Copy),
        Key::Char('x') if press.has_control => return Some(egui::Event::Cut),
        Key::Char('a') if press.has_control => egui::Key::A,
        Key::Char('z') if press.has_control => egui::Key::Z,
        Key::Left => egui::Key::ArrowLeft,
        Key::Right => egui::Key::ArrowRight,
        Key::Up => egui::Key::ArrowUp,
        Key::Down => egui::Key::ArrowDown,
        Key::Home => egui::Key::Home,
        Key::End => egui::Key::End,
        Key::Backspace => egui::Key::Backspace,
        Key::Delete => egui::Key::Delete,
        Key::Enter | Key::Tab => egui::Key::Enter,
        Key::Escape => egui::Key::Escape,
        _ => return None,
    };
    Some(egui::Event::Key {
        key,
        physical_key: None,
        pressed: true,
        repeat: press.is_repeat,
        modifiers: Modifiers {
            shift: press.has_shift,
            ctrl: press.has_control,
            command: press.has_control,
            ..Modifiers::NONE
        },
    })
}

pub fn cursor(icon: CursorIcon) -> Cursor {
    match icon {
        CursorIcon::None => Cursor::Hidden,
        CursorIcon::PointingHand | CursorIcon::Grab | CursorIcon::Grabbing => Cursor::Hand,
        CursorIcon::ResizeHorizontal | CursorIcon::ResizeEast | CursorIcon::ResizeWest => {
            Cursor::LeftRight
        }
        CursorIcon::Text => Cursor::Text,
        _ => Cursor::Arrow,
    }
}
