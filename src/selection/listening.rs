//! Which sound goes with a picture.

use super::{Input, Sides};
use crate::hardware::Display;
use crate::raster::Layout;
use crate::sound::{Hum, Plotter, Sound, Voice};

/// Sound made from a scene starts at this volume: a full-scale XY signal is very loud.
const QUIET: f32 = 0.15;

/// What the user asked to hear.
#[derive(Clone, Copy, Debug, Default)]
pub struct Listening {
    /// Sound to be made from the scene.
    pub sound: Option<Sound>,
    pub is_muted: bool,
    pub volume: Option<f32>,
    /// Whether XY sound has a channel for intensity.
    pub has_z: bool,
}

impl Listening {
    /// A recording's own sound unless another was asked for; made for `sample_rate` if it is synthesised.
    pub fn voice(&self, input: &Input, sides: &Sides, sample_rate: u32) -> Option<Box<dyn Voice>> {
        let tube = |display: Display| {
            sides
                .visible()
                .iter()
                .chain(&sides.tubes)
                .find(|tube| tube.display == display)
        };
        match (self.sound, input.drawing()) {
            _ if self.is_muted => None,
            (Some(Sound::Xy), Some(drawing)) => {
                let tube = tube(Display::Vector).unwrap_or(&sides.tubes[1]);
                Some(Box::new(Plotter::new(
                    drawing.clone(),
                    tube,
                    sample_rate,
                    self.has_z,
                )))
            }
            (Some(Sound::Hum), _) => {
                let tube = tube(Display::Raster).unwrap_or(&sides.tubes[0]);
                Some(Box::new(Hum::new(
                    &Layout::new(tube, input.source.drawing().size(), sides.setup.resolution).mode,
                )))
            }
            _ => input.soundtrack.clone().map(|track| Box::new(track) as _),
        }
    }

    pub fn volume(&self, input: &Input) -> f32 {
        let is_made =
            self.sound == Some(Sound::Hum) || self.sound.is_some() && input.drawing().is_some();
        self.volume.unwrap_or(if is_made { QUIET } else { 1.0 })
    }
}

impl Sides {
    /// The sound that the tubes on show would make.
    pub fn natural_sound(&self) -> Sound {
        if self
            .visible()
            .iter()
            .any(|tube| tube.display == Display::Vector)
        {
            Sound::Xy
        } else {
            Sound::Hum
        }
    }
}
