//! The window procedure, in place of minifb's, which forgets short clicks and keeps a pointer to the frame.
//!
//! Windows may call it from within any call of ours, so no borrow of the state is held across one that sends messages.

use super::move_window;
use crate::geometry::{Point, Vec2};
use crate::ui::Cursor;
use crate::units::Resolution;
use crate::window::surface::keyboard::windows::{self as keys, KeyStates, Layout};
use crate::window::surface::system::Report;
use std::cell::RefCell;
use std::ptr::{null, null_mut};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, RECT, WPARAM};
use windows_sys::Win32::Graphics::Gdi::*;
use windows_sys::Win32::UI::Controls::WM_MOUSELEAVE;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// Has `ToUnicode` leave a dead key waiting.
const CHANGE_NOTHING: u32 = 1 << 2;

struct State {
    is_open: bool,
    size: Resolution,
    reports: Vec<Report>,
    cursor: Cursor,
    has_pointer: bool,
    /// The first half of a character that takes two messages.
    surrogate: Option<u16>,
    /// Kept for painting while Windows runs a loop of its own: for a dialog, or while the window is dragged.
    frame: Vec<u32>,
    frame_size: Resolution,
}

thread_local! {
    static STATE: RefCell<State> = const { RefCell::new(State::NEW) };
}

impl State {
    const NEW: Self = Self {
        is_open: true,
        size: Resolution::new(1, 1),
        reports: Vec::new(),
        cursor: Cursor::Arrow,
        has_pointer: false,
        surrogate: None,
        frame: Vec::new(),
        frame_size: Resolution::new(0, 0),
    };

    fn write(&mut self, unit: u16) {
        let units = self.surrogate.take().into_iter().chain([unit]);
        match char::decode_utf16(units).last() {
            Some(Ok(character)) => self.reports.push(Report::Text(character)),
            _ => self.surrogate = Some(unit),
        }
    }
}

/// # Safety
/// `window` is live, and is the only one of this thread's that this is done to.
pub unsafe fn install(window: HWND) {
    STATE.set(State::NEW);
    let procedure: unsafe extern "system" fn(HWND, u32, WPARAM, LPARAM) -> LRESULT = procedure;
    // SAFETY: `procedure` has the type that Windows expects.
    unsafe { SetWindowLongPtrW(window, GWLP_WNDPROC, procedure as usize as _) };
}

pub fn is_open() -> bool {
    STATE.with_borrow(|state| state.is_open)
}

pub fn size() -> Resolution {
    STATE.with_borrow(|state| state.size)
}

pub fn take_reports() -> Vec<Report> {
    STATE.with_borrow_mut(|state| std::mem::take(&mut state.reports))
}

pub fn present(window: HWND, pixels: &[u32], size: Resolution) {
    STATE.with_borrow_mut(|state| {
        pixels.clone_into(&mut state.frame);
        state.frame_size = size;
    });
    paint(window);
}

pub fn set_cursor(cursor: Cursor) {
    STATE.with_borrow_mut(|state| state.cursor = cursor);
    if STATE.with_borrow(|state| state.has_pointer) {
        show_cursor();
    }
}

/// A minimised window has no size, and keeps the one that it had.
pub fn measure(window: HWND) {
    let mut inside = RECT::default();
    // SAFETY: `inside` outlives the call.
    unsafe { GetClientRect(window, &mut inside) };
    if inside.right > 0 && inside.bottom > 0 {
        let size = Resolution::new(inside.right as usize, inside.bottom as usize);
        STATE.with_borrow_mut(|state| state.size = size);
    }
}

unsafe extern "system" fn procedure(
    window: HWND,
    message: u32,
    word: WPARAM,
    long: LPARAM,
) -> LRESULT {
    match message {
        WM_CLOSE => STATE.with_borrow_mut(|state| state.is_open = false),
        WM_SIZE => measure(window),
        WM_PAINT => paint(window),
        // SAFETY: this message's `lParam` points to the place that suits the new scale.
        WM_DPICHANGED => move_window(window, unsafe { *(long as *const RECT) }),
        WM_SETCURSOR if long as u16 == HTCLIENT as u16 => show_cursor(),
        WM_MOUSEMOVE => pointer_moved(window, place(long)),
        WM_MOUSELEAVE => {
            STATE.with_borrow_mut(|state| state.has_pointer = false);
            report(Report::Left);
        }
        WM_LBUTTONDOWN | WM_LBUTTONUP => button(window, place(long), message == WM_LBUTTONDOWN),
        WM_CAPTURECHANGED => report(Report::PointerTaken),
        WM_MOUSEWHEEL => report(Report::Wheel(Vec2::new(0.0, notches(word)))),
        WM_MOUSEHWHEEL => report(Report::Wheel(Vec2::new(-notches(word), 0.0))),
        WM_KEYDOWN => key_down(word as u32, long as u32),
        WM_KEYUP => report(Report::Released(word as u32)),
        // With Alt down a release is the system's, as is the loss of the keyboard.
        WM_SYSKEYUP | WM_KILLFOCUS => {
            report(Report::KeyboardTaken);
            // SAFETY: the arguments are as Windows gave them.
            return unsafe { DefWindowProcW(window, message, word, long) };
        }
        WM_CHAR => STATE.with_borrow_mut(|state| state.write(word as u16)),
        // Alt alone would wait for a choice from a menu that is not there. With Space it opens the window's.
        WM_SYSCOMMAND if word & 0xfff0 == SC_KEYMENU as usize && long != ' ' as LPARAM => {}
        // SAFETY: the arguments are as Windows gave them. Alt+F4 is among these.
        _ => return unsafe { DefWindowProcW(window, message, word, long) },
    }
    (message == WM_SETCURSOR).into()
}

fn report(report: Report) {
    STATE.with_borrow_mut(|state| state.reports.push(report));
}

fn place(long: LPARAM) -> Point {
    Point::new((long as i16).into(), ((long >> 16) as i16).into())
}

fn notches(word: WPARAM) -> f64 {
    f64::from((word >> 16) as i16) / f64::from(WHEEL_DELTA)
}

fn pointer_moved(window: HWND, place: Point) {
    report(Report::Moved(place));
    STATE.with_borrow_mut(|state| state.has_pointer = true);
    let mut request = TRACKMOUSEEVENT {
        cbSize: size_of::<TRACKMOUSEEVENT>() as u32,
        dwFlags: TME_LEAVE,
        hwndTrack: window,
        dwHoverTime: 0,
    };
    // SAFETY: `request` outlives the call, and says how large it is.
    unsafe { TrackMouseEvent(&mut request) };
}

/// The pointer is captured so that a drag goes on outside the window.
fn button(window: HWND, place: Point, is_down: bool) {
    if is_down {
        // SAFETY: it takes no pointer, and Windows checks the handle.
        unsafe { SetCapture(window) };
    }
    report(Report::Button { place, is_down });
    if !is_down {
        // SAFETY: it takes nothing.
        unsafe { ReleaseCapture() };
    }
}

fn show_cursor() {
    let name = match STATE.with_borrow(|state| state.cursor) {
        Cursor::Arrow => Some(IDC_ARROW),
        Cursor::Hand => Some(IDC_HAND),
        Cursor::LeftRight => Some(IDC_SIZEWE),
        Cursor::Text => Some(IDC_IBEAM),
        Cursor::Hidden => None,
    };
    // SAFETY: each name is one of the system's own, and no cursor at all hides the pointer.
    unsafe { SetCursor(name.map_or(null_mut(), |name| LoadCursorW(null_mut(), name))) };
}

fn paint(window: HWND) {
    // SAFETY: it takes no pointer, and Windows checks the handle.
    let canvas = unsafe { GetDC(window) };
    STATE.with_borrow(|state| {
        let (width, height) = (state.size.width as i32, state.size.height as i32);
        let (columns, rows) = (
            state.frame_size.width as i32,
            state.frame_size.height as i32,
        );
        let mut format = BITMAPINFO::default();
        format.bmiHeader.biSize = size_of::<BITMAPINFOHEADER>() as u32;
        format.bmiHeader.biWidth = columns;
        // A negative height puts the top row first.
        format.bmiHeader.biHeight = -rows;
        format.bmiHeader.biPlanes = 1;
        format.bmiHeader.biBitCount = 32;
        let pixels = state.frame.as_ptr().cast();
        // SAFETY: the frame has as many pixels as `format` says, and drawing sends no message.
        unsafe {
            if state.frame.is_empty() {
                PatBlt(canvas, 0, 0, width, height, BLACKNESS);
                return;
            }
            SetStretchBltMode(canvas, COLORONCOLOR);
            #[rustfmt::skip]
            StretchDIBits(
                canvas, 0, 0, width, height,
                0, 0, columns, rows, pixels, &format, DIB_RGB_COLORS, SRCCOPY,
            );
        }
    });
    // SAFETY: `canvas` is this window's, and no rectangle means all of it.
    unsafe {
        ReleaseDC(window, canvas);
        ValidateRect(window, null());
    }
}

fn key_down(virtual_key: u32, details: u32) {
    let mut states = [0; 256];
    // SAFETY: it fills 256 bytes. They are as of this message, however long ago it was sent.
    unsafe { GetKeyboardState(states.as_mut_ptr()) };
    let stroke = keys::stroke(virtual_key, details, states, &CurrentLayout);
    report(Report::Stroke(stroke));
}

struct CurrentLayout;

impl Layout for CurrentLayout {
    fn symbol(&self, virtual_key: u32, scan_code: u32, states: &KeyStates) -> Option<char> {
        let mut units = [0; 4];
        let (text, room) = (units.as_mut_ptr(), units.len() as i32);
        let states = states.as_ptr();
        // SAFETY: it reads 256 states, and writes no more than `room` units.
        let count =
            unsafe { ToUnicode(virtual_key, scan_code, states, text, room, CHANGE_NOTHING) };
        char::from_u32(units[0].into()).filter(|_| count == 1)
    }

    fn virtual_key(&self, scan_code: u32) -> u32 {
        // SAFETY: it takes only numbers.
        unsafe { MapVirtualKeyW(scan_code, MAPVK_VSC_TO_VK) }
    }
}
