//! The scenes of `scenes/`, compiled in.

use super::Loader;
use crate::error::Result;
use crate::geometry::solid::Solid;
use crate::import::obj;
use crate::notation::{BuiltIn, built_in};
use std::sync::Arc;

/// In the order that the bare `glowtube` plays them.
pub const BUILT_IN: &[BuiltIn] = built_in! {
    "tour" => "../../scenes/tour.ron",
    "ripples" => "../../scenes/ripples.ron",
    "clock" => "../../scenes/clock.ron",
    "lissajous" => "../../scenes/lissajous.ron",
    "sprites" => "../../scenes/sprites.ron",
    "radar" => "../../scenes/radar.ron",
    "close-up" => "../../scenes/close-up.ron",
    "test-card" => "../../scenes/test-card.ron",
    "overload" => "../../scenes/overload.ron",
    "tearing" => "../../scenes/tearing.ron",
    "beams" => "../../scenes/lessons/beams.ron",
    "points" => "../../scenes/lessons/points.ron",
    "octants" => "../../scenes/lessons/octants.ron",
    "algorithms" => "../../scenes/lessons/algorithms.ron",
    "jaggies" => "../../scenes/lessons/jaggies.ron",
    "brightness" => "../../scenes/lessons/brightness.ron",
    "conics" => "../../scenes/lessons/conics.ron",
    "splines" => "../../scenes/lessons/splines.ron",
    "fills" => "../../scenes/lessons/fills.ron",
    "quadrics" => "../../scenes/lessons/quadrics.ron",
    "composite" => "../../scenes/lessons/composite.ron",
    "memory" => "../../scenes/lessons/memory.ron",
    "inside" => "../../scenes/lessons/inside.ron",
    "palette" => "../../scenes/lessons/palette.ron",
    "penetration" => "../../scenes/lessons/penetration.ron",
    "interlace" => "../../scenes/lessons/interlace.ron",
    "shadow-mask" => "../../scenes/lessons/shadow-mask.ron",
    "seed-fill" => "../../scenes/lessons/seed-fill.ron",
    "smoothing" => "../../scenes/lessons/smoothing.ron",
    "starter" => "../../scenes/starter.ron",
};

/// Those among them that teach.
#[cfg(any(test, feature = "controls"))]
pub const LESSONS: [&str; 19] = [
    "beams",
    "points",
    "octants",
    "algorithms",
    "jaggies",
    "brightness",
    "conics",
    "splines",
    "fills",
    "quadrics",
    "composite",
    "memory",
    "inside",
    "palette",
    "penetration",
    "interlace",
    "shadow-mask",
    "seed-fill",
    "smoothing",
];

/// What `glowtube new` writes.
pub const STARTER: &str = include_str!("../../scenes/starter.ron");

/// The one file that a built-in scene places.
pub const SHIP: &str = include_str!("../../scenes/ship.obj");

pub struct BuiltInFiles;

impl Loader for BuiltInFiles {
    fn load_model(&mut self, name: &str) -> Result<(Arc<Solid>, Option<String>)> {
        let model = obj::read(SHIP, name)?;
        Ok((Arc::new(model.solid), model.warning))
    }
}
