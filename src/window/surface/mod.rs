//! A window to put pixels in and to take events from, the same on every system.
//!
//! minifb opens it. But minifb only polls the mouse, knows keys by one layout, and has neither a full
//! screen nor a scale, so all that is asked of the system itself: one file each, behind [`System`].

#[cfg(any(windows, target_os = "macos"))]
mod dialog;
mod held_keys;
mod input;
mod keyboard;
#[cfg(target_os = "macos")]
mod macos;
mod system;
#[cfg(windows)]
mod windows;
#[cfg(all(unix, not(target_os = "macos")))]
mod x11;

#[cfg(target_os = "macos")]
use macos::MacOs as Native;
#[cfg(windows)]
use windows::Windows as Native;
#[cfg(all(unix, not(target_os = "macos")))]
use x11::X11 as Native;

use crate::error::{Error, Result};
use crate::ui::{Cursor, Event, Wanted};
use crate::units::Resolution;
use held_keys::HeldKeys;
pub use held_keys::KeyChange;
use input::Input;
use std::path::{Path, PathBuf};
use system::{Opening, Report, System};

/// A larger window is drawn at this size, and stretched.
const LARGEST: Resolution = Resolution::new(5120, 2880);

#[derive(Clone, Debug, PartialEq)]
#[allow(dead_code, reason = "no system gives every answer")]
pub enum Asked {
    Chosen(PathBuf),
    Cancelled,
    /// The system has no dialog of its own.
    NoDialog,
}

/// Everything that has happened since the last poll, in order.
pub struct Polled {
    pub events: Vec<Event>,
    /// The keyboard again, as a game would have it.
    pub keys: Vec<KeyChange>,
}

/// It belongs to the main thread.
pub struct Surface {
    native: Native,
    input: Input,
    held_keys: HeldKeys,
    title: String,
    cursor: Cursor,
    needs_repaint: bool,
    /// On X11, what was copied lasts only as long as this does.
    clipboard: Option<arboard::Clipboard>,
}

impl Surface {
    /// `size` is in pixels if `is_exact`. Otherwise it follows the screen's scale, and is kept within the screen.
    pub fn open(size: Resolution, is_exact: bool) -> Result<Self> {
        Ok(Self {
            native: Native::open(Opening { size, is_exact })?,
            input: Input::default(),
            held_keys: HeldKeys::default(),
            title: String::new(),
            cursor: Cursor::Arrow,
            needs_repaint: true,
            clipboard: None,
        })
    }

    pub fn is_open(&self) -> bool {
        self.native.is_open()
    }

    /// Of the frame to draw.
    pub fn size(&self) -> Resolution {
        let window = self.native.size();
        let reduced = |side: usize| ((side as f64 / self.stretch()).round() as usize).max(1);
        Resolution::new(reduced(window.width), reduced(window.height))
    }

    /// The frame's pixels to a logical point.
    pub fn scale(&self) -> f64 {
        self.native.scale() / self.stretch()
    }

    /// The window's pixels to each of the frame's.
    fn stretch(&self) -> f64 {
        let window = self.native.size();
        let across = window.width as f64 / LARGEST.width as f64;
        let down = window.height as f64 / LARGEST.height as f64;
        across.max(down).max(1.0)
    }

    pub fn poll(&mut self) -> Polled {
        let reports = self.native.pump();
        self.needs_repaint |= reports.contains(&Report::Uncovered);
        Polled {
            events: self
                .input
                .translate(&reports, self.native.size(), self.stretch()),
            keys: self.held_keys.follow(&reports),
        }
    }

    /// Whether the system has lost some of the frame last presented.
    pub fn needs_repaint(&self) -> bool {
        self.needs_repaint
    }

    /// A frame of another size than [`Self::size`] is stretched. The top byte of a pixel is ignored.
    pub fn present(&mut self, pixels: &[u32], size: Resolution) -> Result<()> {
        let frame = pixels.get(..size.pixels());
        let Some(frame) = frame.filter(|frame| !frame.is_empty()) else {
            return Err(system::cannot_draw("the frame has too few pixels"));
        };
        self.needs_repaint = false;
        self.native.present(frame, size)
    }

    pub fn set_title(&mut self, title: &str) {
        if title != self.title {
            // minifb panics at a NUL.
            self.native.set_title(&title.replace('\0', " "));
            self.title = title.into();
        }
    }

    pub fn set_cursor(&mut self, cursor: Cursor) {
        if cursor != self.cursor {
            self.native.set_cursor(cursor);
            self.cursor = cursor;
        }
    }

    /// The size follows a moment later.
    pub fn set_fullscreen(&mut self, is_on: bool) {
        if is_on != self.is_fullscreen() {
            self.native.set_fullscreen(is_on);
        }
    }

    /// As it was last set, whether here or through the window manager.
    pub fn is_fullscreen(&self) -> bool {
        self.native.is_fullscreen()
    }

    /// Puts `text` on the clipboard.
    pub fn copy(&mut self, text: &str) -> Result<()> {
        let failed = |cause| Error::cannot("copy to", "the clipboard", cause);
        let clipboard = match &mut self.clipboard {
            Some(clipboard) => clipboard,
            none => none.insert(arboard::Clipboard::new().map_err(failed)?),
        };
        clipboard.set_text(text).map_err(failed)
    }

    /// Shows the system's own dialog, beginning in `folder`, and waits for it.
    pub fn ask_for(&mut self, wanted: Wanted, folder: &Path) -> Asked {
        self.native.ask_for(wanted, folder)
    }
}
