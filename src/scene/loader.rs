//! How a scene gets the files that it places, without knowing where files are kept.

use crate::display_list::DisplayList;
use crate::error::{Error, Result};
use crate::units::Resolution;
use std::sync::Arc;

pub trait Loader {
    /// `name` is as the scene wrote it. Each name is asked for once.
    fn load(&mut self, name: &str) -> Result<Loaded>;
}

/// What a file shows when it stands still.
pub struct Loaded {
    pub list: Arc<DisplayList>,
    pub size: Resolution,
    pub warning: Option<String>,
}

/// For the built-in scenes, which have no folder.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&mut self, name: &str) -> Result<Loaded> {
        Err(Error::cannot("read", name, "this scene has no folder"))
    }
}
