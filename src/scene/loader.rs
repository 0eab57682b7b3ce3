//! How a scene gets the files that it places, without knowing where files are kept.

use crate::display_list::DisplayList;
use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::units::Resolution;
use std::sync::Arc;

pub trait Loader {
    /// `name` is as the scene wrote it. Each name is asked for once.
    fn load(&mut self, name: &str) -> Result<Loaded>;

    /// The same for a model, which is centred in a sphere of radius 1, and may come with a warning.
    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)>;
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

    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)> {
        Err(Error::cannot("read", name, "this scene has no folder"))
    }
}
