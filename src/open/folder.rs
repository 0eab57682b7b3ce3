//! The files that a scene places, found in its folder.

use super::content::{Content, Reader};
use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::host::files::cannot_read;
use crate::host::video::Decoded;
use crate::import::obj;
use crate::notation::{decode_text, read_limited};
use crate::scene::{Loaded, Loader};
use crate::selection::{ReadOptions, Trouble};
use std::fs::File;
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

    fn plain_file(&self, name: &str) -> Result<PathBuf> {
        let path = self.path.join(name);
        let metadata = path.metadata().map_err(|cause| cannot_read(&path, cause))?;
        // A pipe or a device could make a scene wait for ever.
        if !metadata.is_file() {
            return Err(cannot_read(&path, "it is not a plain file"));
        }
        Ok(path)
    }
}

impl Loader for Folder {
    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)> {
        let path = self.plain_file(name)?;
        let file = File::open(&path).map_err(|cause| cannot_read(&path, cause))?;
        let shown = path.display().to_string();
        let text = decode_text(&read_limited(file, &shown)?);
        // Noted first, so that mending it reloads the scene.
        self.files.push(path);
        if !obj::is_obj(&text) {
            return Err(Error::new(format!("{shown} is not an OBJ model")));
        }
        let model = obj::read(&text, &shown)?;
        Ok((Arc::new(model.solid), model.warning))
    }

    fn load(&mut self, name: &str) -> Result<Loaded> {
        let path = self.plain_file(name)?;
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
