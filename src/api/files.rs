//! The constructors that read files, which the core's types cannot have themselves.

use crate::error::Result;
use crate::hardware::Tube;
use crate::host::files::read_document;
use crate::notation::Document;
use crate::open::Folder;
use crate::scene::Scene;
use std::path::Path;

impl Scene {
    /// Reads a scene file. The pictures that it names are found beside it.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scene. The error names the place and shows the line.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(read_document(path)?, &mut Folder::of(path))
    }

    /// Reads a scene from RON text. The pictures that it names are found in the working directory.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Document::new("scene", text), &mut Folder::working())
    }
}

impl Tube {
    /// Reads a tube file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_document(&read_document(path.as_ref())?)
    }
}
