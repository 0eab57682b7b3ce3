//! X11, through a connection of our own beside minifb's.

mod fullscreen;
mod keymap;
mod screen;
mod shared_image;

use super::system::{Opening, Report, System, cannot_draw, no_display, open_minifb};
use super::{Asked, Wanted};
use crate::error::Result;
use crate::geometry::{Point, Vec2};
use crate::ui::Cursor;
use crate::units::Resolution;
use fullscreen::Fullscreen;
use keymap::Keyboard;
use screen::Screen;
use shared_image::SharedImage;
use std::path::Path;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ButtonPressEvent, ChangeWindowAttributesAux, ConnectionExt, CreateWindowAux, EventMask,
    NotifyMode, Window, WindowClass,
};
use x11rb::rust_connection::RustConnection;

/// Only the close button comes by minifb's connection, and each look there costs a round trip.
const BETWEEN_LOOKS_AT_MINIFB: Duration = Duration::from_millis(100);

type Outcome<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

pub struct X11 {
    /// None once the window has been destroyed from outside.
    minifb: Option<minifb::Window>,
    last_look: Instant,
    server: RustConnection,
    screen: Screen,
    window: Window,
    size: Resolution,
    keyboard: Keyboard,
    fullscreen: Fullscreen,
    /// None if the server cannot share memory with us.
    image: Option<SharedImage>,
}

impl X11 {
    fn attach(mut minifb: minifb::Window, server: RustConnection, screen: Screen) -> Outcome<Self> {
        // This waits until the server has made the window.
        minifb.update();
        let window = minifb.get_window_handle() as Window;
        listen(&server, window)?;
        let geometry = server.get_geometry(window)?.reply()?;
        Ok(Self {
            minifb: Some(minifb),
            last_look: Instant::now(),
            window,
            size: Resolution::new(geometry.width.into(), geometry.height.into()),
            keyboard: Keyboard::new(&server)?,
            fullscreen: Fullscreen::new(&server, screen.root, window)?,
            image: SharedImage::new(&server, window, geometry.depth).ok(),
            screen,
            server,
        })
    }

    fn look_at_minifb(&mut self) {
        self.last_look = Instant::now();
        if let Some(minifb) = &mut self.minifb {
            minifb.update();
        }
    }

    /// Xlib would end the process at the next use of a window that has gone, even to drop it.
    fn abandon(&mut self) {
        std::mem::forget(self.minifb.take());
    }

    fn read_events(&mut self, reports: &mut Vec<Report>) -> Outcome {
        while let Some(event) = self.server.poll_for_event()? {
            self.read(event, reports)?;
        }
        Ok(self.server.flush()?)
    }

    fn read(&mut self, event: Event, reports: &mut Vec<Report>) -> Outcome {
        match event {
            Event::MotionNotify(at) => reports.push(Report::Moved(point(at.event_x, at.event_y))),
            Event::EnterNotify(at) => reports.push(Report::Moved(point(at.event_x, at.event_y))),
            // A window manager grabs the pointer for a moment at each click.
            Event::LeaveNotify(at) if at.mode != NotifyMode::GRAB => reports.push(Report::Left),
            Event::ButtonPress(event) => reports.extend(button(event, true)),
            Event::ButtonRelease(event) => reports.extend(button(event, false)),
            Event::KeyPress(event) => self.keyboard.press(&self.server, event, reports)?,
            Event::KeyRelease(event) => {
                self.keyboard.release(event.detail);
                reports.push(Report::Released(event.detail.into()));
            }
            Event::FocusOut(_) => reports.push(Report::KeyboardTaken),
            Event::KeymapNotify(event) => self.keyboard.set_held(event.keys),
            Event::XkbMapNotify(_) | Event::XkbNewKeyboardNotify(_) => self.keyboard.forget_map(),
            Event::Expose(_) => reports.push(Report::Uncovered),
            Event::ConfigureNotify(event) => {
                self.size = Resolution::new(event.width.into(), event.height.into());
            }
            Event::MapNotify(_) => self.fullscreen.window_is_mapped(&self.server)?,
            Event::UnmapNotify(_) => reports.push(Report::PointerTaken),
            Event::DestroyNotify(_) => self.abandon(),
            Event::PropertyNotify(event) => self.fullscreen.notice(&self.server, event.atom)?,
            Event::ShmCompletion(_) => {
                if let Some(image) = &mut self.image {
                    image.has_been_read();
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl System for X11 {
    fn open(opening: Opening) -> Result<Self> {
        let (server, number) = RustConnection::connect(None).map_err(no_display)?;
        let screen = Screen::new(&server, number).map_err(no_display)?;
        let minifb = open_minifb(opening.size_on(screen.monitor, screen.scale))?;
        let mut opened = Self::attach(minifb, server, screen).map_err(no_display)?;
        opened.set_cursor(Cursor::Arrow);
        Ok(opened)
    }

    fn is_open(&self) -> bool {
        self.minifb.as_ref().is_some_and(minifb::Window::is_open)
    }

    fn size(&self) -> Resolution {
        self.size
    }

    fn scale(&self) -> f64 {
        self.screen.scale
    }

    fn pump(&mut self) -> Vec<Report> {
        let mut reports = Vec::new();
        // Nothing asked here fails unless the window or the server has gone.
        if self.read_events(&mut reports).is_err() {
            self.abandon();
        }
        if self.last_look.elapsed() >= BETWEEN_LOOKS_AT_MINIFB {
            self.look_at_minifb();
        }
        reports
    }

    fn present(&mut self, pixels: &[u32], size: Resolution) -> Result<()> {
        if let Some(image) = &mut self.image {
            if size != self.size {
                _ = image.wait(&self.server);
            } else if image.put(&self.server, pixels, size).is_ok() {
                return Ok(());
            } else {
                self.image = None;
            }
        }
        // It stretches to the last size that it has heard of.
        self.look_at_minifb();
        let Some(minifb) = &mut self.minifb else {
            return Ok(());
        };
        let drawn = minifb.update_with_buffer(pixels, size.width, size.height);
        drawn.map_err(cannot_draw)
    }

    fn set_title(&mut self, title: &str) {
        if let Some(minifb) = &mut self.minifb {
            minifb.set_title(title);
        }
        self.look_at_minifb();
    }

    fn set_cursor(&mut self, cursor: Cursor) {
        // At worst the pointer keeps its shape.
        _ = self.screen.set_cursor(&self.server, self.window, cursor);
    }

    fn set_fullscreen(&mut self, is_on: bool) {
        if self.fullscreen.set(&self.server, is_on).is_err() {
            self.abandon();
        }
    }

    fn is_fullscreen(&self) -> bool {
        self.fullscreen.is_on
    }

    fn ask_for(&mut self, _: Wanted, _: &Path) -> Asked {
        Asked::NoDialog
    }
}

/// Only one client may take a window's buttons, and minifb has. So ours come from an invisible child.
fn listen(server: &RustConnection, window: Window) -> Outcome {
    let keys = EventMask::KEY_PRESS
        | EventMask::KEY_RELEASE
        | EventMask::KEYMAP_STATE
        | EventMask::FOCUS_CHANGE;
    let changes = EventMask::EXPOSURE | EventMask::STRUCTURE_NOTIFY | EventMask::PROPERTY_CHANGE;
    let attributes = ChangeWindowAttributesAux::new().event_mask(keys | changes);
    server.change_window_attributes(window, &attributes)?;

    let buttons = EventMask::BUTTON_PRESS | EventMask::BUTTON_RELEASE;
    let motion = EventMask::POINTER_MOTION | EventMask::ENTER_WINDOW | EventMask::LEAVE_WINDOW;
    let attributes = CreateWindowAux::new().event_mask(buttons | motion);
    // Its parent clips it, so it need never be resized.
    let side = i16::MAX as u16 / 2;
    let child = server.generate_id()?;
    let class = WindowClass::INPUT_ONLY;
    server.create_window(0, child, window, 0, 0, side, side, 0, class, 0, &attributes)?;
    server.map_window(child)?;
    Ok(())
}

fn point(x: i16, y: i16) -> Point {
    Point::new(x.into(), y.into())
}

/// Each notch of a wheel is a press of a button.
fn button(event: ButtonPressEvent, is_down: bool) -> Option<Report> {
    let place = point(event.event_x, event.event_y);
    match event.detail {
        1 => Some(Report::Button { place, is_down }),
        4 if is_down => Some(Report::Wheel(Vec2::new(0.0, 1.0))),
        5 if is_down => Some(Report::Wheel(Vec2::new(0.0, -1.0))),
        6 if is_down => Some(Report::Wheel(Vec2::new(1.0, 0.0))),
        7 if is_down => Some(Report::Wheel(Vec2::new(-1.0, 0.0))),
        _ => None,
    }
}
