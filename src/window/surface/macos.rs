//! macOS. minifb makes the window, pumps its events and draws through Metal; a monitor sees each event first.

#![allow(unsafe_code)]

use super::keyboard::macos::KeyDown;
use super::system::{Opening, Report, System, cannot_draw, no_display, open_minifb};
use super::{Asked, Wanted, dialog};
use crate::error::Result;
use crate::geometry::{Point, Vec2};
use crate::ui::Cursor;
use crate::units::Resolution;
use block2::RcBlock;
use objc2::rc::{Retained, autoreleasepool};
use objc2::runtime::AnyObject;
use objc2::{MainThreadMarker, MainThreadOnly};
use objc2_app_kit::{
    NSApplication, NSCursor, NSEvent, NSEventMask, NSEventType, NSScreen, NSView, NSWindow,
    NSWindowCollectionBehavior, NSWindowStyleMask,
};
use objc2_foundation::{NSSize, NSString};
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use std::cell::{Cell, RefCell};
use std::path::Path;
use std::ptr::{NonNull, null_mut};
use std::rc::Rc;
use std::time::{Duration, Instant};

/// A trackpad scrolls by points. This many are worth a notch of a wheel.
const POINTS_IN_A_NOTCH: f64 = 40.0;
/// AppKit ignores a toggle while the last one's animation runs, or before the window is up.
const BETWEEN_TOGGLES: Duration = Duration::from_secs(1);
const MOST_TOGGLES: u8 = 3;

pub struct MacOs {
    minifb: minifb::Window,
    window: Retained<NSWindow>,
    listener: Rc<Listener>,
    monitor: Retained<AnyObject>,
    /// A change of full screen that has yet to happen.
    wish: Option<Wish>,
    next_toggle: Instant,
}

struct Wish {
    is_on: bool,
    toggles: u8,
}

struct Listener {
    /// Where the picture is.
    view: Retained<NSView>,
    reports: RefCell<Vec<Report>>,
    is_closed: Cell<bool>,
}

impl MacOs {
    fn fills_the_screen(&self) -> bool {
        let style = self.window.styleMask();
        style.contains(NSWindowStyleMask::FullScreen)
    }

    fn pursue_wish(&mut self) {
        let is_on = self.fills_the_screen();
        self.wish.take_if(|wish| wish.is_on == is_on);
        if Instant::now() < self.next_toggle {
            return;
        }
        self.wish.take_if(|wish| wish.toggles == MOST_TOGGLES);
        if let Some(wish) = &mut self.wish {
            wish.toggles += 1;
            self.next_toggle = Instant::now() + BETWEEN_TOGGLES;
            self.window.toggleFullScreen(None);
        }
    }
}

impl System for MacOs {
    fn open(opening: Opening) -> Result<Self> {
        let main = MainThreadMarker::new().ok_or_else(|| no_display("not on the main thread"))?;
        // AppKit must be started before it is asked about screens.
        NSApplication::sharedApplication(main);
        let screen = NSScreen::mainScreen(main).ok_or_else(|| no_display("there is no screen"))?;
        let scale = screen.backingScaleFactor();
        let pixels = opening.size_on(in_pixels(screen.visibleFrame().size, scale), scale);
        let points = |side: usize| (side as f64 / scale).ceil() as usize;
        let minifb = open_minifb(Resolution::new(points(pixels.width), points(pixels.height)))?;

        let view = view_of(&minifb).ok_or_else(|| no_display("the window has no view"))?;
        let window = view.window();
        let window = window.ok_or_else(|| no_display("the view has no window"))?;
        window.setCollectionBehavior(NSWindowCollectionBehavior::FullScreenPrimary);
        let listener = Rc::new(Listener {
            view,
            reports: RefCell::default(),
            is_closed: Cell::new(false),
        });
        let monitor = listen(Rc::clone(&listener));
        Ok(Self {
            minifb,
            window,
            listener,
            monitor: monitor.ok_or_else(|| no_display("its events cannot be read"))?,
            wish: None,
            next_toggle: Instant::now(),
        })
    }

    fn is_open(&self) -> bool {
        self.minifb.is_open() && !self.listener.is_closed.get()
    }

    fn size(&self) -> Resolution {
        in_pixels(self.listener.view.bounds().size, self.scale())
    }

    fn scale(&self) -> f64 {
        self.window.backingScaleFactor()
    }

    fn pump(&mut self) -> Vec<Report> {
        autoreleasepool(|_| {
            self.minifb.update();
            self.pursue_wish();
        });
        let mut reports = self.listener.reports.take();
        if !self.window.isKeyWindow() {
            reports.push(Report::KeyboardTaken);
        }
        reports
    }

    /// minifb stretches the frame over the view, which puts it on a Retina screen pixel for pixel.
    fn present(&mut self, pixels: &[u32], size: Resolution) -> Result<()> {
        let minifb = &mut self.minifb;
        autoreleasepool(|_| minifb.update_with_buffer(pixels, size.width, size.height))
            .map_err(cannot_draw)
    }

    fn set_title(&mut self, title: &str) {
        self.window.setTitle(&NSString::from_str(title));
    }

    fn set_cursor(&mut self, cursor: Cursor) {
        // To hide it outright would hide it over the menu bar too.
        NSCursor::setHiddenUntilMouseMoves(cursor == Cursor::Hidden);
        let shape = match cursor {
            Cursor::Arrow | Cursor::Hidden => NSCursor::arrowCursor(),
            Cursor::Hand => NSCursor::pointingHandCursor(),
            #[expect(deprecated, reason = "its successor needs macOS 15")]
            Cursor::LeftRight => NSCursor::resizeLeftRightCursor(),
            Cursor::Text => NSCursor::IBeamCursor(),
        };
        shape.set();
    }

    fn set_fullscreen(&mut self, is_on: bool) {
        self.wish = Some(Wish { is_on, toggles: 0 });
    }

    fn is_fullscreen(&self) -> bool {
        match &self.wish {
            Some(wish) => wish.is_on,
            None => self.fills_the_screen(),
        }
    }

    fn ask_for(&mut self, wanted: Wanted, folder: &Path) -> Asked {
        let asked = dialog::ask(rfd::FileDialog::new(), wanted, folder);
        self.window.makeKeyAndOrderFront(None);
        asked
    }
}

impl Drop for MacOs {
    fn drop(&mut self) {
        // SAFETY: it is what adding the monitor gave, and is removed only once.
        unsafe { NSEvent::removeMonitor(&self.monitor) };
    }
}

fn in_pixels(points: NSSize, scale: f64) -> Resolution {
    let pixels = |side: f64| ((side * scale).round() as usize).max(1);
    Resolution::new(pixels(points.width), pixels(points.height))
}

fn view_of(minifb: &minifb::Window) -> Option<Retained<NSView>> {
    let RawWindowHandle::AppKit(handle) = minifb.window_handle().ok()?.as_raw() else {
        return None;
    };
    // SAFETY: the handle points to a live NSView, and minifb's window never leaves the main thread.
    unsafe { Retained::retain(handle.ns_view.as_ptr().cast()) }
}

fn listen(listener: Rc<Listener>) -> Option<Retained<AnyObject>> {
    let handler = RcBlock::new(move |event: NonNull<NSEvent>| {
        // SAFETY: AppKit keeps the event alive during the call.
        listener.hear(unsafe { event.as_ref() });
        // Command-Q must not reach the menu, which would end the process with recordings unfinished.
        if listener.is_closed.get() {
            return null_mut();
        }
        event.as_ptr()
    });
    let buttons = NSEventMask::LeftMouseDown | NSEventMask::LeftMouseUp | NSEventMask::ScrollWheel;
    let motion = NSEventMask::MouseMoved | NSEventMask::LeftMouseDragged | NSEventMask::MouseExited;
    let mask = buttons | motion | NSEventMask::KeyDown | NSEventMask::KeyUp;
    // SAFETY: the handler returns its own event or null, and is only called on the main thread.
    unsafe { NSEvent::addLocalMonitorForEventsMatchingMask_handler(mask, &handler) }
}

impl Listener {
    /// AppKit raises an exception if an event is asked for what its type does not have.
    fn hear(&self, event: &NSEvent) {
        let window = event.window(self.view.mtm());
        let Some(window) = window.filter(|window| self.is_in(window)) else {
            return;
        };
        let place = || self.place_of(event, window.backingScaleFactor());
        let button = |is_down| Report::Button {
            place: place(),
            is_down,
        };
        let reports = match event.r#type() {
            NSEventType::LeftMouseDown => vec![Report::PointerTaken, button(true)],
            NSEventType::LeftMouseUp => vec![button(false)],
            NSEventType::LeftMouseDragged => vec![Report::Moved(place())],
            // The button is up, though AppKit keeps the release that ends a resize to itself.
            NSEventType::MouseMoved => vec![Report::PointerTaken, Report::Moved(place())],
            NSEventType::MouseExited => vec![Report::Left],
            NSEventType::ScrollWheel => vec![Report::Wheel(notches(event))],
            NSEventType::KeyDown => self.key_down(event),
            NSEventType::KeyUp => vec![Report::Released(event.keyCode().into())],
            _ => return,
        };
        self.reports.borrow_mut().extend(reports);
    }

    fn is_in(&self, window: &NSWindow) -> bool {
        let own = self.view.window();
        own.is_some_and(|own| std::ptr::eq(&*own, window))
    }

    /// AppKit measures up from the bottom.
    fn place_of(&self, event: &NSEvent, scale: f64) -> Point {
        let point = self
            .view
            .convertPoint_fromView(event.locationInWindow(), None);
        let from_top = self.view.bounds().size.height - point.y;
        Point::new(point.x * scale, from_top * scale)
    }

    fn key_down(&self, event: &NSEvent) -> Vec<Report> {
        let text = |text: Option<Retained<NSString>>| text.unwrap_or_default().to_string();
        let key = KeyDown {
            code: event.keyCode(),
            modifiers: event.modifierFlags().bits(),
            characters: text(event.characters()),
            unmodified_characters: text(event.charactersIgnoringModifiers()),
            is_repeat: event.isARepeat(),
        };
        if key.closes_the_window() {
            self.is_closed.set(true);
            return Vec::new();
        }
        let mut reports = vec![Report::Stroke(key.stroke())];
        reports.extend(key.text().map(Report::Text));
        reports
    }
}

fn notches(event: &NSEvent) -> Vec2 {
    let distance = Vec2::new(event.scrollingDeltaX(), event.scrollingDeltaY());
    if event.hasPreciseScrollingDeltas() {
        distance / POINTS_IN_A_NOTCH
    } else {
        distance
    }
}
