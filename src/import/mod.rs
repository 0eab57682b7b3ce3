//! Other people's files as drawings. Each is recognised by its content, and checked once, here.

pub mod ffmpeg;
mod picture;

use crate::display_list::{Drawing, Still};
use crate::error::{Error, Result};
use crate::notation::read_limited;
use std::path::Path;
use std::sync::Arc;

/// The drawing in `bytes`, or `None` if they are in no format that this module knows.
pub fn drawing(bytes: &[u8], name: &str) -> Option<Result<Arc<dyn Drawing>>> {
    picture::is_picture(bytes).then(|| Ok(Arc::new(picture::read(bytes, name)?) as Arc<dyn Drawing>))
}

/// A file that a scene places, with anything that its reader should be warned of.
pub fn artwork(path: &Path) -> Result<(Still, Vec<String>)> {
    let file = std::fs::File::open(path).map_err(|cause| Error::io("read", path, cause))?;
    let bytes = read_limited(file, path)?;
    Ok((picture::read(&bytes, &path.display().to_string())?, Vec::new()))
}
