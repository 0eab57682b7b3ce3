//! How a scene gets the files that it places, without knowing where files are kept.

use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::xy::Track;
use std::fmt;
use std::ops::Deref;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// Each `name` is as the scene wrote it. A loader that leaves a method out has no such files.
pub trait Loader {
    fn load(&mut self, name: &str) -> Result<Loaded> {
        Err(no_folder(name))
    }

    /// A model is centred in a sphere of radius 1, and may come with a warning.
    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)> {
        Err(no_folder(name))
    }

    fn load_sound(&mut self, name: &str) -> Result<Track> {
        Err(no_folder(name))
    }
}

#[derive(Clone)]
pub struct Loaded {
    pub drawing: Arc<dyn Drawing>,
    /// If not, its poster is shown.
    pub plays: bool,
    /// Whether a decoder gives its pictures in order, so that any other order is slow.
    pub is_decoded: bool,
}

fn no_folder(name: &str) -> Error {
    Error::cannot("read", name, "this scene has no folder")
}

/// Something that a scene reads while it plays. Its state is behind locks, so a scene stays unwind-safe.
pub struct Reading<T>(AssertUnwindSafe<T>);

impl<T> Reading<T> {
    pub fn new(source: T) -> Self {
        Self(AssertUnwindSafe(source))
    }
}

impl<T> Deref for Reading<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> fmt::Debug for Reading<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Reading")
    }
}
