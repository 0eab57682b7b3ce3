//! From what the user asked for to the tubes that show an input.

use super::pace::slow_beam;
use super::{Assignment, Input, Shown, Side, Sides};
use crate::display_list::Camera;
use crate::error::{Error, Result};
use crate::hardware::{Display, Link, Tube};
use crate::monitor::Setup;
use crate::notation::Keyword;
use crate::scene::Displays;
use crate::stage::{Background, Split};
use crate::units::{Hertz, Seconds};
use std::slice::from_ref;

/// A picture of more lines than this is shown on a computer monitor rather than a video one.
const MOST_VIDEO_LINES: usize = 300;
/// The share by which a refresh rate gives way to a video's.
const LOCK_RANGE: f64 = 0.005;

/// What the user asked for; the rest is left to the input.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub displays: Option<Displays>,
    /// Whether something was asked for that only a raster has.
    pub prefers_raster: bool,
    /// At most two.
    pub tubes: Vec<Tube>,
    pub settings: Vec<Assignment>,
    pub split: Split,
    pub setup: Setup,
    pub camera: Camera,
    pub background: Option<Background>,
    /// With `--speed auto`, the time whose picture a vector beam is slowed for.
    pub paced_at: Option<Seconds>,
}

impl Choices {
    pub fn sides(&self, input: &Input) -> Result<Sides> {
        self.check_displays()?;
        let displays = self.displays_for(input);
        let tubes = match (&self.tubes[..], &input.tubes[..]) {
            ([left, right], _) => [left.clone(), right.clone()],
            ([], [left, right]) if displays == Displays::Both => [left.clone(), right.clone()],
            _ => [
                self.tube_for(Display::Raster, input)?,
                self.tube_for(Display::Vector, input)?,
            ],
        };
        let shown = match displays {
            Displays::Raster => Shown::Left,
            Displays::Vector => Shown::Right,
            Displays::Both => Shown::Both,
        };
        let mut sides = Sides {
            untuned: tubes.clone(),
            tubes,
            shown,
            split: self.split,
            setup: self.setup,
            camera: self.camera,
            background: self.background.clone(),
            beam_slowed: None,
        };
        self.check_settings(&sides)?;
        for (tube, &side) in sides.tubes.iter_mut().zip(Side::ALL) {
            self.apply(tube, Some(side), input)?;
        }
        if let Some(time) = self.paced_at.filter(|_| !self.sets_beam_speed()) {
            let factors = sides
                .visible_mut()
                .iter_mut()
                .filter_map(|tube| slow_beam(tube, input, time));
            sides.beam_slowed = factors.reduce(f64::max);
        }
        sides.untuned = sides.tubes.clone();
        Ok(sides)
    }

    fn sets_beam_speed(&self) -> bool {
        let settings = self
            .settings
            .iter()
            .filter_map(|assignment| assignment.target().ok()?.setting);
        settings
            .map(|setting| setting.key)
            .any(|key| key == "writing_speed")
    }

    /// Refuses a tube that is not the display that was asked for.
    fn check_displays(&self) -> Result<()> {
        let Some(asked @ (Displays::Raster | Displays::Vector)) = self.displays else {
            return Ok(());
        };
        let Some(tube) = self.tubes.iter().find(|tube| asked != tube.display.into()) else {
            return Ok(());
        };
        let error = Error::new(format!(
            "`{}` is a {} tube, so it cannot be a {} display",
            tube.name,
            tube.display.name(),
            asked.name()
        ));
        Err(error.help("--tube implies the display, so --display can be left out"))
    }

    /// Refuses a setting that reaches none of the visible tubes.
    fn check_settings(&self, sides: &Sides) -> Result<()> {
        for assignment in &self.settings {
            let target = assignment.target()?;
            let meant = match target.side {
                None => sides.visible(),
                Some(side) if sides.shown == Shown::Both => from_ref(&sides.tubes[side as usize]),
                Some(_) => return Err(assignment.lacks_a_comparison()),
            };
            if let Some(setting) = target.setting
                && !meant.iter().any(|tube| setting.scope.covers(tube.display))
            {
                let display = meant[0].display.name();
                let error = Error::new(format!("a {display} tube has no `{}`", setting.key));
                return Err(match target.side {
                    Some(_) => error.context(&assignment.key),
                    None => error,
                });
            }
        }
        Ok(())
    }

    fn displays_for(&self, input: &Input) -> Displays {
        let implied = match &self.tubes[..] {
            [_, _] => return Displays::Both,
            [only] => only.display.into(),
            _ if self.prefers_raster && input.displays == Displays::Vector => Displays::Raster,
            _ => input.displays,
        };
        self.displays.unwrap_or(implied)
    }

    /// The user's tube for `display`, or else the input's, or else one that suits.
    fn tube_for(&self, display: Display, input: &Input) -> Result<Tube> {
        let mut named = self.tubes.iter().chain(&input.tubes);
        match named.find(|tube| tube.display == display) {
            Some(tube) => Ok(tube.clone()),
            None => suitable_tube(display, input),
        }
    }

    /// Gives the settings to a `tube` that takes the place of the one on `side`.
    /// It keeps its name, since one that was given described the other tube.
    pub fn adjust(&self, tube: &mut Tube, side: Side, input: &Input) -> Result<()> {
        let name = tube.name.clone();
        self.apply(tube, Some(side), input)?;
        tube.name = name;
        Ok(())
    }

    /// Gives `tube`, which is on `side` or on neither, those of the settings that reach it.
    fn apply(&self, tube: &mut Tube, side: Option<Side>, input: &Input) -> Result<()> {
        tube.fixed_mode |= input.needs_scaling && tube.display == Display::Raster;
        for assignment in &self.settings {
            let target = assignment.target()?;
            if target.reaches(tube, side) {
                target.assign(tube, &assignment.value)?;
            }
        }
        lock_refresh(tube, input);
        Ok(())
    }

    /// The tube that suits `input` on `display`, with the settings.
    pub fn default_tube(&self, display: Display, input: &Input) -> Result<Tube> {
        let mut tube = suitable_tube(display, input)?;
        self.apply(&mut tube, None, input)?;
        Ok(tube)
    }
}

/// A receiver loses its hold on fields that come faster than this.
const FASTEST_TELEVISION: Hertz = Hertz(60.5);

/// A set follows the sync of its source, if that is close enough to its own rate or a whole part of it.
/// It keeps up with a stream of scenes in any case, so that none is lost.
pub fn lock_refresh(tube: &mut Tube, input: &Input) {
    let Some(source) = input.footage.as_ref().map(|footage| footage.rate()) else {
        return;
    };
    if input.is_streamed && source > FASTEST_TELEVISION {
        tube.signal = Link::Rgb;
    }
    let locked = |own: f64| {
        let nearest = (own / source.0).round() * source.0;
        if (nearest / own - 1.0).abs() < LOCK_RANGE {
            nearest
        } else if input.is_streamed {
            own.max(source.0)
        } else {
            own
        }
    };
    match tube.display {
        Display::Raster => {
            tube.mode = tube
                .mode
                .at_field_rate(Hertz(locked(tube.mode.field_rate().0)))
        }
        Display::Vector => tube.refresh_hz = locked(tube.refresh_hz),
    }
}

fn suitable_tube(display: Display, input: &Input) -> Result<Tube> {
    let lines = input.subject().pixels().height;
    Tube::preset(match display {
        Display::Raster if lines <= MOST_VIDEO_LINES => "pvm",
        Display::Raster => "vga",
        Display::Vector => "color-vector",
    })
}

impl From<Display> for Displays {
    fn from(display: Display) -> Self {
        match display {
            Display::Raster => Self::Raster,
            Display::Vector => Self::Vector,
        }
    }
}
