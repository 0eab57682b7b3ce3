//! The scene that shows a model by itself.

use super::{Loader, Scene};
use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::notation::Document;
use std::sync::Arc;

/// Seen a little from above, it turns once.
const TURNTABLE: &str = r#"Scene(size: (640, 480), duration: 15, items: [
    Group(at: (319.5, 239.5), turn: (18, 0, 0), items: [
        Mesh(file: "model", turn: (0, "24 * t - 30", 0), radius: 220),
    ]),
])"#;

struct OneModel(Arc<Solid>);

impl Loader for OneModel {
    fn load_model(&mut self, _: &str) -> Result<(Arc<Solid>, Option<String>)> {
        Ok((Arc::clone(&self.0), None))
    }
}

impl Scene {
    pub(crate) fn turntable(model: Solid, name: &str) -> Result<Self> {
        let scene = Self::new(
            Document::new(name, TURNTABLE),
            &mut OneModel(Arc::new(model)),
        );
        scene.map_err(|_| {
            Error::new(format!(
                "{name} has too many faces behind one another for its hidden lines to be found"
            ))
        })
    }
}
