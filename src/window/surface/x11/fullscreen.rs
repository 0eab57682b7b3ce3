//! Filling the screen: by asking the window manager, or by ourselves if there is none that can.

use super::Outcome;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConfigureWindowAux, ConnectionExt, EventMask, MapState,
    Window,
};
use x11rb::rust_connection::RustConnection;

/// Tells the window manager that a request is an ordinary program's.
const FROM_A_PROGRAM: u32 = 1;

x11rb::atom_manager! {
    Atoms: AtomsCookie {
        _NET_SUPPORTED,
        _NET_WM_STATE,
        _NET_WM_STATE_FULLSCREEN,
    }
}

pub struct Fullscreen {
    pub is_on: bool,
    /// What the window manager last said.
    was_said_to_be_on: bool,
    /// A window manager heeds no request about a window that it has yet to show.
    awaits_mapping: bool,
    /// Where the window goes back to, if it was we who moved it.
    old_place: Option<ConfigureWindowAux>,
    root: Window,
    window: Window,
    atoms: Atoms,
}

impl Fullscreen {
    pub fn new(server: &RustConnection, root: Window, window: Window) -> Outcome<Self> {
        let mut fullscreen = Self {
            is_on: false,
            was_said_to_be_on: false,
            awaits_mapping: false,
            old_place: None,
            root,
            window,
            atoms: Atoms::new(server)?.reply()?,
        };
        fullscreen.notice(server, fullscreen.atoms._NET_WM_STATE)?;
        Ok(fullscreen)
    }

    pub fn set(&mut self, server: &RustConnection, is_on: bool) -> Outcome {
        self.is_on = is_on;
        let attributes = server.get_window_attributes(self.window)?.reply()?;
        self.awaits_mapping = attributes.map_state == MapState::UNMAPPED;
        if self.awaits_mapping {
            return Ok(());
        }
        if self.is_listed(server, self.root, self.atoms._NET_SUPPORTED)? {
            self.ask_window_manager(server)?;
        } else {
            self.move_window(server)?;
        }
        Ok(server.flush()?)
    }

    pub fn window_is_mapped(&mut self, server: &RustConnection) -> Outcome {
        if self.awaits_mapping {
            self.set(server, self.is_on)?;
        }
        Ok(())
    }

    /// Takes note that a property of the window has changed.
    pub fn notice(&mut self, server: &RustConnection, property: Atom) -> Outcome {
        if property != self.atoms._NET_WM_STATE {
            return Ok(());
        }
        let is_on = self.is_listed(server, self.window, property)?;
        // The property lists other states too, and one of those may change while our request is on its way.
        if is_on != self.was_said_to_be_on {
            self.was_said_to_be_on = is_on;
            self.is_on = is_on;
        }
        Ok(())
    }

    fn is_listed(&self, server: &RustConnection, window: Window, list: Atom) -> Outcome<bool> {
        let request = server.get_property(false, window, list, AtomEnum::ATOM, 0, u32::MAX / 4)?;
        let reply = request.reply()?;
        let mut atoms = reply.value32().into_iter().flatten();
        Ok(atoms.any(|atom| atom == self.atoms._NET_WM_STATE_FULLSCREEN))
    }

    fn ask_window_manager(&self, server: &RustConnection) -> Outcome {
        let state = self.atoms._NET_WM_STATE_FULLSCREEN;
        let data = [self.is_on.into(), state, 0, FROM_A_PROGRAM, 0];
        let message = ClientMessageEvent::new(32, self.window, self.atoms._NET_WM_STATE, data);
        let listeners = EventMask::SUBSTRUCTURE_REDIRECT | EventMask::SUBSTRUCTURE_NOTIFY;
        server.send_event(false, self.root, listeners, message)?;
        Ok(())
    }

    fn move_window(&mut self, server: &RustConnection) -> Outcome {
        let mut place = self.old_place.take();
        if self.is_on {
            self.old_place = place.or(Some(place_of(server, self.window)?));
            place = Some(place_of(server, self.root)?);
        }
        if let Some(place) = place {
            server.configure_window(self.window, &place)?;
        }
        Ok(())
    }
}

fn place_of(server: &RustConnection, window: Window) -> Outcome<ConfigureWindowAux> {
    let geometry = server.get_geometry(window)?.reply()?;
    let corner = server.translate_coordinates(window, geometry.root, 0, 0)?;
    let corner = corner.reply()?;
    Ok(ConfigureWindowAux::new()
        .x(i32::from(corner.dst_x))
        .y(i32::from(corner.dst_y))
        .width(u32::from(geometry.width))
        .height(u32::from(geometry.height)))
}
