//! Windows. minifb makes the window and pumps its messages, and [`procedure`] answers them.

#![allow(unsafe_code)]

mod procedure;

use super::system::{Opening, Report, System, open_minifb};
use super::{Asked, Wanted, dialog};
use crate::error::Result;
use crate::ui::Cursor;
use crate::units::Resolution;
use std::path::Path;
use std::ptr::null_mut;
use windows_sys::Win32::Foundation::{HWND, RECT, TRUE};
use windows_sys::Win32::Graphics::Dwm::{DWMWA_USE_IMMERSIVE_DARK_MODE, DwmSetWindowAttribute};
use windows_sys::Win32::Graphics::Gdi::{
    GetMonitorInfoW, MONITOR_DEFAULTTONEAREST, MONITORINFO, MonitorFromWindow,
};
use windows_sys::Win32::UI::HiDpi::{
    AdjustWindowRectExForDpi, DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE,
    DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2, GetDpiForWindow, SetProcessDpiAwarenessContext,
};
use windows_sys::Win32::UI::Input::Ime::ImmAssociateContext;
use windows_sys::Win32::UI::WindowsAndMessaging::{
    GWL_STYLE, GetWindowLongW, GetWindowPlacement, SWP_FRAMECHANGED, SWP_NOMOVE, SWP_NOSIZE,
    SWP_NOZORDER, SetWindowLongW, SetWindowPlacement, SetWindowPos, USER_DEFAULT_SCREEN_DPI,
    WINDOWPLACEMENT, WS_MAXIMIZE, WS_OVERLAPPEDWINDOW,
};

pub struct Windows {
    minifb: minifb::Window,
    /// Valid for as long as `minifb` lives.
    window: HWND,
    /// While it fills the screen, where it goes back to.
    old_placement: Option<WINDOWPLACEMENT>,
}

impl Windows {
    fn dpi(&self) -> u32 {
        // SAFETY: the window is live.
        unsafe { GetDpiForWindow(self.window) }.max(USER_DEFAULT_SCREEN_DPI)
    }

    /// The one that the window is mostly on.
    fn monitor(&self) -> MONITORINFO {
        let mut info = MONITORINFO {
            cbSize: size_of::<MONITORINFO>() as u32,
            ..Default::default()
        };
        // SAFETY: the window is live, and `info` says how large it is.
        unsafe {
            let monitor = MonitorFromWindow(self.window, MONITOR_DEFAULTTONEAREST);
            GetMonitorInfoW(monitor, &mut info);
        }
        info
    }

    /// minifb allows for neither the monitor's scale nor its edges.
    fn place_in_the_middle(&self, opening: Opening) {
        let room = self.monitor().rcWork;
        let (width, height) = (room.right - room.left, room.bottom - room.top);
        let screen = Resolution::new(width as usize, height as usize);
        let inside = opening.size_on(screen, self.scale());
        let mut frame = RECT {
            right: inside.width as i32,
            bottom: inside.height as i32,
            ..Default::default()
        };
        // SAFETY: `frame` outlives the call.
        unsafe { AdjustWindowRectExForDpi(&mut frame, WS_OVERLAPPEDWINDOW, 0, 0, self.dpi()) };
        let (outer_width, outer_height) = (frame.right - frame.left, frame.bottom - frame.top);
        let left = room.left + (width - outer_width).max(0) / 2;
        let top = room.top + (height - outer_height).max(0) / 2;
        let outside = RECT {
            left,
            top,
            right: left + outer_width,
            bottom: top + outer_height,
        };
        move_window(self.window, outside);
    }

    fn change_style(&self, change: impl FnOnce(u32) -> u32) {
        // SAFETY: the window is live.
        unsafe {
            let style = change(GetWindowLongW(self.window, GWL_STYLE) as u32);
            SetWindowLongW(self.window, GWL_STYLE, style as i32);
        }
    }

    fn fill_the_monitor(&mut self) {
        let mut placement = WINDOWPLACEMENT {
            length: size_of::<WINDOWPLACEMENT>() as u32,
            ..Default::default()
        };
        // SAFETY: the window is live, and `placement` says how large it is.
        unsafe { GetWindowPlacement(self.window, &mut placement) };
        self.old_placement = Some(placement);
        // The task bar stays in front of a maximised window.
        self.change_style(|style| style & !(WS_OVERLAPPEDWINDOW | WS_MAXIMIZE));
        move_window(self.window, self.monitor().rcMonitor);
    }

    fn go_back_to(&self, placement: WINDOWPLACEMENT) {
        self.change_style(|style| style | WS_OVERLAPPEDWINDOW);
        let only_the_frame = SWP_FRAMECHANGED | SWP_NOMOVE | SWP_NOSIZE | SWP_NOZORDER;
        // SAFETY: the window is live, and `placement` came from Windows.
        unsafe {
            SetWindowPlacement(self.window, &placement);
            SetWindowPos(self.window, null_mut(), 0, 0, 0, 0, only_the_frame);
        }
    }
}

impl System for Windows {
    fn open(opening: Opening) -> Result<Self> {
        // SAFETY: these take only constants. The first that this Windows knows is the one that counts.
        unsafe {
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE_V2);
            SetProcessDpiAwarenessContext(DPI_AWARENESS_CONTEXT_PER_MONITOR_AWARE);
        }
        let minifb = open_minifb(opening.size)?;
        let window = minifb.get_window_handle();
        // SAFETY: the window is live and this thread's, and the attribute is a BOOL of the size given.
        unsafe {
            procedure::install(window);
            let is_dark = TRUE;
            let attribute = DWMWA_USE_IMMERSIVE_DARK_MODE as u32;
            let size = size_of_val(&is_dark) as u32;
            DwmSetWindowAttribute(window, attribute, (&raw const is_dark).cast(), size);
            // An input method would keep the letter keys to itself.
            ImmAssociateContext(window, null_mut());
        }
        let opened = Self {
            minifb,
            window,
            old_placement: None,
        };
        opened.place_in_the_middle(opening);
        procedure::measure(window);
        Ok(opened)
    }

    fn is_open(&self) -> bool {
        procedure::is_open()
    }

    fn size(&self) -> Resolution {
        procedure::size()
    }

    fn scale(&self) -> f64 {
        f64::from(self.dpi()) / f64::from(USER_DEFAULT_SCREEN_DPI)
    }

    fn pump(&mut self) -> Vec<Report> {
        self.minifb.update();
        procedure::take_reports()
    }

    fn present(&mut self, pixels: &[u32], size: Resolution) -> Result<()> {
        procedure::present(self.window, pixels, size);
        Ok(())
    }

    fn set_title(&mut self, title: &str) {
        self.minifb.set_title(title);
    }

    fn set_cursor(&mut self, cursor: Cursor) {
        procedure::set_cursor(cursor);
    }

    fn set_fullscreen(&mut self, is_on: bool) {
        if is_on {
            self.fill_the_monitor();
        } else if let Some(placement) = self.old_placement.take() {
            self.go_back_to(placement);
        }
    }

    fn is_fullscreen(&self) -> bool {
        self.old_placement.is_some()
    }

    fn ask_for(&mut self, wanted: Wanted, folder: &Path) -> Asked {
        let owned = rfd::FileDialog::new().set_parent(&self.minifb);
        dialog::ask(owned, wanted, folder)
    }
}

/// `outside` takes in the window's frame.
fn move_window(window: HWND, outside: RECT) {
    let RECT { left, top, .. } = outside;
    let (width, height) = (outside.right - left, outside.bottom - top);
    let flags = SWP_FRAMECHANGED | SWP_NOZORDER;
    // SAFETY: it takes no pointer, and Windows checks the handle.
    unsafe { SetWindowPos(window, null_mut(), left, top, width, height, flags) };
}
