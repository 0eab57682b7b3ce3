//! Which sound goes with a picture.

use super::{Input, Sides};
use crate::hardware::{Display, Tube};
use crate::raster::Layout;
use crate::sound::{Hum, Plotter, Repeated, Sound, Voice};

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
    /// The sound that is to be made from `input`, if any.
    pub fn made(&self, input: &Input) -> Option<Sound> {
        self.sound.or(input.sings.then_some(Sound::Xy))
    }

    /// Whether there is anything to hear unless it is muted.
    pub fn has_sound(&self, input: &Input) -> bool {
        self.made(input).is_some() || input.soundtrack.is_some()
    }

    /// The input's own sound, unless another was asked for. One that is made is at `sample_rate`.
    pub fn voice(&self, input: &Input, sides: &Sides, sample_rate: u32) -> Option<Box<dyn Voice>> {
        if self.is_muted {
            return None;
        }
        match (self.made(input), input.drawing()) {
            (Some(Sound::Xy), Some(drawing)) => {
                let tube = heard_tube(sides, Display::Vector);
                let plotter = Plotter::new(drawing.clone(), tube, sample_rate, self.has_z);
                Some(Box::new(plotter))
            }
            (Some(Sound::Hum), _) => {
                let tube = heard_tube(sides, Display::Raster);
                let layout = Layout::new(tube, input.subject(), sides.setup.placing());
                Some(Box::new(Hum::new(&layout.mode)))
            }
            (_, drawing) => {
                let track = input.soundtrack.clone()?;
                match drawing.and_then(|drawing| drawing.period()) {
                    Some(period) => Some(Box::new(Repeated { track, period })),
                    None => Some(Box::new(track)),
                }
            }
        }
    }

    pub fn volume(&self, input: &Input) -> f32 {
        let is_made = match self.made(input) {
            Some(Sound::Hum) => true,
            Some(Sound::Xy) => input.drawing().is_some(),
            None => false,
        };
        self.volume.unwrap_or(if is_made { QUIET } else { 1.0 })
    }
}

/// A visible tube of this `display`, or else a hidden one, or else the one on its usual side.
fn heard_tube(sides: &Sides, display: Display) -> &Tube {
    let [left, right] = &sides.tubes;
    let usual = match display {
        Display::Raster => left,
        Display::Vector => right,
    };
    let visible = sides.visible().iter().find(|tube| tube.display == display);
    visible.or(sides.first(display)).unwrap_or(usual)
}
