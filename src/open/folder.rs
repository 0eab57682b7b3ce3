//! The files that a scene places, found in its folder.

use super::content::{Content, Reader};
use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::host::files::cannot_read;
use crate::host::video::Decoded;
use crate::scene::{Loaded, Loader};
use crate::selection::{ReadOptions, Trouble};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Folder {
    path: PathBuf,
    /// Every file that has been loaded.
    pub files: Vec<PathBuf>,
}

impl Folder {
    /// The folder that `file` is in.
    pub fn of(file: &Path) -> Self {
        Self {
            path: file.parent().unwrap_or(file).into(),
            files: Vec::new(),
        }
    }

    pub fn working() -> Self {
        Self::of(Path::new(""))
    }
}

impl Loader for Folder {
    fn load(&mut self, name: &str) -> Result<Loaded> {
        let path = self.path.join(name);
        let metadata = path.metadata().map_err(|cause| cannot_read(&path, cause))?;
        // A pipe or a device could make a scene wait for ever.
        if !metadata.is_file() {
            return Err(cannot_read(&path, "it is not a plain file"));
        }
        let trouble = Trouble::default();
        let reader = Reader {
            options: &ReadOptions {
                is_placed: true,
                ..ReadOptions::default()
            },
            trouble: &trouble,
        };
        // With `./` before it, a file called `-` is not standard input.
        let drawing: Arc<dyn Drawing> = match reader.read(&Path::new(".").join(&path))? {
            Content::Drawing(_, drawing) => drawing,
            Content::Media(Decoded::Video { footage, .. }) => footage,
            Content::Media(Decoded::Sound(_)) | Content::Text(_) => {
                let name = path.display();
                return Err(Error::new(format!(
                    "{name} is not a picture, an SVG or a Tektronix stream"
                )));
            }
        };
        self.files.push(path);
        Ok(Loaded {
            list: drawing.poster(),
            size: drawing.size(),
            warning: trouble
                .take_warnings()
                .pop()
                .or_else(|| drawing.take_warnings().pop()),
        })
    }
}
