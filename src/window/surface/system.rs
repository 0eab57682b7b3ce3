//! What each window system provides. Sizes and places here are in the window's real pixels.

use super::keyboard::Stroke;
use super::{Asked, Wanted};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::ui::Cursor;
use crate::units::Resolution;
use std::fmt::Display;
use std::path::Path;

/// How much of the screen's width or height a new window may take, leaving room for its frame and for panels.
const SHARE_OF_SCREEN: f64 = 0.9;

/// As the methods of [`super::Surface`], which calls a setter only for a change.
pub trait System: Sized {
    fn open(opening: Opening) -> Result<Self>;
    fn is_open(&self) -> bool;
    fn size(&self) -> Resolution;
    fn scale(&self) -> f64;
    fn pump(&mut self) -> Vec<Report>;
    /// There are exactly as many `pixels` as `size` says, and at least one.
    fn present(&mut self, pixels: &[u32], size: Resolution) -> Result<()>;
    fn set_title(&mut self, title: &str);
    fn set_cursor(&mut self, cursor: Cursor);
    fn set_fullscreen(&mut self, is_on: bool);
    fn is_fullscreen(&self) -> bool;
    fn ask_for(&mut self, wanted: Wanted, folder: &Path) -> Asked;
}

/// An event, as the system tells it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    Moved(Point),
    Left,
    Button {
        place: Point,
        is_down: bool,
    },
    /// The button's release will not be told, since something else has taken the pointer.
    PointerTaken,
    Wheel(Vec2),
    Stroke(Stroke),
    /// The key with this code has come up.
    Released(u32),
    /// No release will be told, since something else has taken the keyboard.
    KeyboardTaken,
    /// What the last stroke wrote, which may be a control character.
    Text(char),
    /// Only X11 has need of it.
    Uncovered,
}

/// The size that was asked for.
#[derive(Clone, Copy)]
pub struct Opening {
    pub size: Resolution,
    pub is_exact: bool,
}

impl Opening {
    pub fn size_on(self, screen: Resolution, scale: f64) -> Resolution {
        if self.is_exact {
            return self.size;
        }
        let across = SHARE_OF_SCREEN * screen.width as f64 / self.size.width as f64;
        let down = SHARE_OF_SCREEN * screen.height as f64 / self.size.height as f64;
        let factor = scale.min(across).min(down);
        let scaled = |side: usize| ((side as f64 * factor).round() as usize).max(1);
        Resolution::new(scaled(self.size.width), scaled(self.size.height))
    }
}

/// `size` is in whatever units minifb has on this system.
pub fn open_minifb(size: Resolution) -> Result<minifb::Window> {
    let options = minifb::WindowOptions {
        resize: true,
        ..minifb::WindowOptions::default()
    };
    let opened = minifb::Window::new("glowtube", size.width, size.height, options);
    let mut window = opened.map_err(|cause| no_display(format_args!("{cause:?}")))?;
    // The caller keeps time instead.
    window.set_target_fps(0);
    Ok(window)
}

pub fn no_display(cause: impl Display) -> Error {
    Error::new(format!("there is no display to open a window on ({cause})"))
}

pub fn cannot_draw(cause: impl Display) -> Error {
    Error::cannot("draw", "the window", cause)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_follows_the_scale_and_keeps_its_shape_within_the_screen() {
        let size = Resolution::new(1000, 500);
        let on = |is_exact, width, height| {
            Opening { size, is_exact }.size_on(Resolution::new(width, height), 2.0)
        };
        assert_eq!(on(false, 3840, 2160), Resolution::new(2000, 1000));
        assert_eq!(on(false, 1000, 2160), Resolution::new(900, 450));
        assert_eq!(on(false, 3840, 400), Resolution::new(720, 360));
        assert_eq!(on(true, 640, 480), size);
    }
}
