//! The text that the editor is given, and the faults that it marks.

use super::protocol::{Fault, Place, Reply};
use super::tell;
use crate::error::Error;
use crate::notation::decode_text;
use crate::open;
use crate::scene::{BUILT_IN, LESSONS, SHIP};
use std::fs::File;
use std::io::Write;
use std::path::Path;

/// A larger scene plays, but is not put in the editor.
const LARGEST_EDITED: u64 = 4 << 20;

/// An edited copy of the tour looks for its model beside it. One that the user has brought is kept.
pub fn provide_ship() {
    _ = File::create_new("ship.obj").and_then(|mut file| file.write_all(SHIP.as_bytes()));
}

pub fn tell_menu() {
    let names = BUILT_IN.iter().map(|scene| scene.name);
    let (lessons, scenes) = names.partition(|name| LESSONS.contains(name));
    tell(&Reply::Menu { scenes, lessons });
}

/// `None` if `name` is no scene. A scene with faults has its text all the same.
pub fn scene_text(name: &str) -> Option<String> {
    let path = Path::new(name);
    let Ok(file) = path.metadata() else {
        let built_in = open::built_in_scene(path)?;
        return Some(
            BUILT_IN
                .iter()
                .find(|scene| scene.name == built_in)?
                .text
                .into(),
        );
    };
    if file.len() > LARGEST_EDITED {
        return None;
    }
    let text = decode_text(&std::fs::read(path).ok()?);
    let is_scene =
        open::built_in_scene(path).is_some() || text.contains("Scene(") && !text.contains('\0');
    is_scene.then_some(text)
}

/// Of the text of `name`.
pub fn tell_fault(name: &str, error: Option<&Error>) {
    let fault = error.map(|error| {
        let span = error.span().filter(|span| span.file == name);
        Fault {
            text: error.summary(),
            place: span.map(|span| Place {
                line: span.line,
                column: span.column,
                length: span.length,
            }),
        }
    });
    tell(&Reply::Fault { fault });
}
