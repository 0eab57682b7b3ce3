//! The screen's size, its scale and its theme of pointers.

use super::Outcome;
use crate::ui::Cursor;
use crate::units::Resolution;
use x11rb::connection::Connection;
use x11rb::protocol::randr::ConnectionExt as _;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ConnectionExt as _, CoordMode, CreateGCAux, GcontextWrapper,
    PixmapWrapper, Point, Window,
};
use x11rb::resource_manager;
use x11rb::rust_connection::RustConnection;

/// The `Xft.dpi` at which a point is a pixel.
const USUAL_DPI: f64 = 96.0;
const LARGEST_SCALE: f64 = 8.0;

pub struct Screen {
    pub root: Window,
    /// The main monitor's size.
    pub monitor: Resolution,
    pub scale: f64,
    theme: x11rb::cursor::Handle,
    loaded: Vec<LoadedCursor>,
}

struct LoadedCursor {
    shape: Cursor,
    id: u32,
}

impl Screen {
    pub fn new(server: &RustConnection, number: usize) -> Outcome<Self> {
        let screen = &server.setup().roots[number];
        if screen.root_depth < 24 {
            return Err(format!("it has {} bits a pixel, not 24", screen.root_depth).into());
        }
        let whole = Resolution::new(
            screen.width_in_pixels.into(),
            screen.height_in_pixels.into(),
        );
        let resources = resource_manager::new_from_default(server)?;
        let gdk_scale = std::env::var("GDK_SCALE").ok();
        Ok(Self {
            root: screen.root,
            monitor: main_monitor(server, screen.root).unwrap_or(whole),
            scale: scale(resources.get_string("Xft.dpi", ""), gdk_scale.as_deref()),
            theme: x11rb::cursor::Handle::new(server, number, &resources)?.reply()?,
            loaded: Vec::new(),
        })
    }

    pub fn set_cursor(
        &mut self,
        server: &RustConnection,
        window: Window,
        shape: Cursor,
    ) -> Outcome {
        let id = match self.loaded.iter().find(|loaded| loaded.shape == shape) {
            Some(loaded) => loaded.id,
            None => self.load(server, shape)?,
        };
        server.change_window_attributes(window, &ChangeWindowAttributesAux::new().cursor(id))?;
        Ok(server.flush()?)
    }

    fn load(&mut self, server: &RustConnection, shape: Cursor) -> Outcome<u32> {
        let id = match shape {
            Cursor::Arrow => self.theme.load_cursor(server, "left_ptr")?,
            Cursor::Hand => self.theme.load_cursor(server, "hand2")?,
            Cursor::LeftRight => self.theme.load_cursor(server, "sb_h_double_arrow")?,
            Cursor::Text => self.theme.load_cursor(server, "xterm")?,
            Cursor::Hidden => blank_cursor(server, self.root)?,
        };
        self.loaded.push(LoadedCursor { shape, id });
        Ok(id)
    }
}

/// One pixel, masked out.
fn blank_cursor(server: &RustConnection, root: Window) -> Outcome<u32> {
    let pixmap = PixmapWrapper::create_pixmap(server, 1, root, 1, 1)?;
    let mask = pixmap.pixmap();
    let pen = GcontextWrapper::create_gc(server, mask, &CreateGCAux::new().foreground(0))?;
    server.poly_point(CoordMode::ORIGIN, mask, pen.gcontext(), &[Point::default()])?;
    let id = server.generate_id()?;
    server.create_cursor(id, mask, mask, 0, 0, 0, 0, 0, 0, 0, 0)?;
    Ok(id)
}

fn main_monitor(server: &RustConnection, root: Window) -> Option<Resolution> {
    let reply = server.randr_get_monitors(root, true).ok()?.reply().ok()?;
    let primary = reply.monitors.iter().find(|monitor| monitor.primary);
    let monitor = primary.or(reply.monitors.first())?;
    Some(Resolution::new(monitor.width.into(), monitor.height.into()))
}

/// Desktops set one or the other, or both to say the same.
fn scale(dpi: Option<&str>, gdk_scale: Option<&str>) -> f64 {
    let number = |text: Option<&str>| text?.trim().parse::<f64>().ok();
    let by_dpi = number(dpi).map(|dpi| dpi / USUAL_DPI);
    let scales = by_dpi.into_iter().chain(number(gdk_scale));
    scales.fold(1.0, f64::max).min(LARGEST_SCALE)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_scale_is_the_larger_of_the_two_and_nonsense_is_ignored() {
        assert_eq!(scale(None, None), 1.0);
        assert_eq!(scale(Some("144"), None), 1.5);
        assert_eq!(scale(Some("96"), Some("2")), 2.0);
        assert_eq!(scale(Some("192"), Some("2")), 2.0);
        assert_eq!(scale(Some("NaN"), Some("-1")), 1.0);
        assert_eq!(scale(Some("big"), Some("1000")), 8.0);
    }
}
