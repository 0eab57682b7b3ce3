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
use crate::selection::{Kind, ReadAs, ReadOptions, Trouble};
use crate::xy::{Knobs, Track};
use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Folder {
    path: PathBuf,
    options: ReadOptions,
    trouble: Trouble,
    /// Every file that has been loaded.
    pub files: Vec<PathBuf>,
}

impl Folder {
    /// The folder that `file` is in. That was read with these `options`, and has this `trouble`.
    pub fn of(file: &Path, options: &ReadOptions, trouble: &Trouble) -> Self {
        Self {
            path: file.parent().unwrap_or(file).into(),
            options: ReadOptions {
                is_placed: true,
                forbids_programs: options.forbids_programs,
                longest_exposure: options.longest_exposure,
                ..ReadOptions::default()
            },
            trouble: trouble.clone(),
            files: Vec::new(),
        }
    }

    fn read(&mut self, name: &str, read_as: Option<ReadAs>) -> Result<Content> {
        let path = self.plain_file(name)?;
        let reader = Reader {
            options: &ReadOptions {
                read_as,
                ..self.options
            },
            trouble: &self.trouble,
        };
        // With `./` before it, a file called `-` is not standard input.
        let content = reader.read(&Path::new(".").join(&path))?;
        self.files.push(path);
        Ok(content)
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
        self.files.push(path);
        if !obj::is_obj(&text) {
            return Err(Error::new(format!("{shown} is not an OBJ model")));
        }
        let model = obj::read(&text, &shown)?;
        Ok((Arc::new(model.solid), model.warning))
    }

    fn load(&mut self, name: &str) -> Result<Loaded> {
        let (kind, drawing) = match self.read(name, None)? {
            Content::Drawing(kind, drawing) => (kind, drawing),
            Content::Media(Decoded::Video { footage, .. }) => {
                (Kind::Video, footage as Arc<dyn Drawing>)
            }
            Content::Media(Decoded::Sound(_)) => {
                let error = Error::new(format!("{name} is sound, not a picture"));
                return Err(error.help("`Track` draws XY audio"));
            }
            Content::Text(_) | Content::Stream(_) => {
                return Err(Error::new(format!(
                    "{name} is not a picture, a video or a drawing"
                )));
            }
        };
        Ok(Loaded {
            // A terminal's stream is placed for what it ends up showing.
            plays: kind != Kind::Tek && !drawing.is_still(),
            is_decoded: kind == Kind::Video,
            drawing,
        })
    }

    fn load_sound(&mut self, name: &str) -> Result<Track> {
        match self.read(name, Some(ReadAs::Sound))? {
            Content::Media(Decoded::Sound(samples)) => Ok(Track::new(samples, Knobs::default())),
            _ => Err(Error::new(format!("{name} is not sound"))),
        }
    }
}
