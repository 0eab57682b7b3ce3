//! The constructors that read files, which the core's types cannot have themselves.

use crate::error::Result;
use crate::hardware::Tube;
use crate::host::files::read_document;
use crate::notation::Document;
use crate::open::Folder;
use crate::scene::Scene;
use crate::selection::{ReadOptions, Trouble};
use std::path::Path;

impl Scene {
    /// Reads a scene file. The files that it places are found beside it. It starts no other program.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scene, or places what only ffmpeg can read, such as a video.
    /// The error names the place and shows the line.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(
            read_document(path)?,
            &mut folder_of(path, Programs::Forbidden),
        )
    }

    /// The same, but the scene may start ffmpeg and ffprobe, to play the videos that it places.
    ///
    /// ```
    /// let scene = glowtube::Scene::open_with_ffmpeg("scenes/clock.ron")?;
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scene, or needs an ffmpeg that is not installed.
    pub fn open_with_ffmpeg(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(
            read_document(path)?,
            &mut folder_of(path, Programs::Allowed),
        )
    }

    /// Reads a scene from RON text. The files that it places are found in the working directory. It starts no
    /// other program.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(
            Document::new("scene", text),
            &mut folder_of(Path::new(""), Programs::Forbidden),
        )
    }
}

#[derive(PartialEq)]
enum Programs {
    Allowed,
    Forbidden,
}

fn folder_of(file: &Path, programs: Programs) -> Folder {
    let options = ReadOptions {
        forbids_programs: programs == Programs::Forbidden,
        ..ReadOptions::default()
    };
    Folder::of(file, &options, &Trouble::default())
}

impl Tube {
    /// Reads a tube file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_document(&read_document(path.as_ref())?)
    }
}
