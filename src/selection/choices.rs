//! Which tubes show an input, and how they are set.

use super::Input;
use crate::error::{Error, Result};
use crate::hardware::{Display, Setting, Tube};
use crate::monitor::{Monitor, Setup};
use crate::notation::{Keyword, same_name};
use crate::scene::Displays;
use crate::stage::{Overlays, Stage};
use crate::units::Resolution;
use std::path::{Path, PathBuf};

/// What the user asked for; the rest is left to the input.
#[derive(Clone, Debug, Default)]
pub struct Choices {
    pub displays: Option<Displays>,
    /// Whether something was asked for that only a raster has.
    pub prefers_raster: bool,
    /// Presets or files.
    pub tubes: Vec<PathBuf>,
    /// Keys and values.
    pub settings: Vec<(String, String)>,
    pub setup: Setup,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shown {
    Left,
    Right,
    Both,
}

/// The two tubes that could be shown, the raster usually on the left, and which of them are.
#[derive(Clone, Debug)]
pub struct Sides {
    pub tubes: [Tube; 2],
    pub shown: Shown,
    pub setup: Setup,
}

impl Choices {
    /// The tube files among the choices.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.tubes.iter().filter(|name| name.is_file())
    }

    pub fn sides(&self, input: &Input) -> Result<Sides> {
        let named = self
            .tubes
            .iter()
            .map(|name| open_tube(name))
            .collect::<Result<Vec<Tube>>>()?;
        let asked = self.displays.filter(|displays| *displays != Displays::Both);
        if let Some((tube, asked)) = named
            .iter()
            .find(|tube| asked.is_some_and(|asked| asked != tube.display.into()))
            .zip(asked)
        {
            let error = Error::new(format!(
                "`{}` is a {} tube, so it cannot be a {} display",
                tube.name,
                tube.display.name(),
                asked.name()
            ));
            return Err(error.help("--tube implies the display, so --display can be left out"));
        }
        let displays = match &named[..] {
            [_, _] => Displays::Both,
            [only] => self.displays.unwrap_or(only.display.into()),
            _ if self.prefers_raster && input.displays == Displays::Vector => {
                self.displays.unwrap_or(Displays::Raster)
            }
            _ => self.displays.unwrap_or(input.displays),
        };
        let choose = |display: Display| match named
            .iter()
            .chain(&input.tubes)
            .find(|tube| tube.display == display)
        {
            Some(tube) => Ok(tube.clone()),
            None => Tube::preset(suitable_tube(display, input)),
        };
        let tubes = match (&named[..], &input.tubes[..]) {
            ([left, right], _) => [left.clone(), right.clone()],
            ([], [left, right]) if displays == Displays::Both => [left.clone(), right.clone()],
            _ => [choose(Display::Raster)?, choose(Display::Vector)?],
        };
        let shown = match displays {
            Displays::Raster => Shown::Left,
            Displays::Vector => Shown::Right,
            Displays::Both => Shown::Both,
        };
        let mut sides = Sides {
            tubes,
            shown,
            setup: self.setup,
        };
        for (key, _) in &self.settings {
            let setting = Setting::named(key)?;
            if !sides
                .visible()
                .iter()
                .any(|tube| setting.scope.covers(tube.display))
            {
                return Err(Error::new(format!(
                    "a {} tube has no `{}`",
                    sides.visible()[0].display.name(),
                    setting.key
                )));
            }
        }
        sides
            .tubes
            .iter_mut()
            .try_for_each(|tube| self.adjust(tube, input))?;
        Ok(sides)
    }

    /// Gives `tube` those of the settings that it has.
    pub fn adjust(&self, tube: &mut Tube, input: &Input) -> Result<()> {
        tube.fixed_mode |= input.needs_scaling && tube.display == Display::Raster;
        for (key, value) in &self.settings {
            if Setting::named(key)?.scope.covers(tube.display) {
                tube.set(key, value)?;
            }
        }
        Ok(())
    }

    /// The tube that suits `input` on `display`, with the settings.
    pub fn default_tube(&self, display: Display, input: &Input) -> Result<Tube> {
        let mut tube = Tube::preset(suitable_tube(display, input))?;
        self.adjust(&mut tube, input).map(|()| tube)
    }

    /// The first tube named, with the settings.
    pub fn tube(&self) -> Result<Tube> {
        let mut tube = open_tube(self.tubes.first().map_or(Path::new(""), PathBuf::as_path))?;
        self.settings
            .iter()
            .try_for_each(|(key, value)| tube.set(key, value))?;
        Ok(tube)
    }
}

fn suitable_tube(display: Display, input: &Input) -> &'static str {
    match display {
        Display::Raster if input.source.drawing().size().height <= 300 => "pvm",
        Display::Raster => "vga",
        Display::Vector => "color-vector",
    }
}

/// A file if there is one of that name or it looks like a path, and otherwise a preset.
fn open_tube(name: &Path) -> Result<Tube> {
    let text = name.to_string_lossy();
    let is_preset = Tube::preset_names().any(|preset| same_name(preset, &text));
    let is_path = name.extension().is_some() || name.components().count() > 1;
    if name.is_file() || is_path && !is_preset {
        Tube::open(name)
    } else {
        Tube::preset(&text)
    }
}

impl Sides {
    fn range(&self) -> std::ops::Range<usize> {
        usize::from(self.shown == Shown::Right)..2 - usize::from(self.shown == Shown::Left)
    }

    pub fn visible(&self) -> &[Tube] {
        &self.tubes[self.range()]
    }

    pub fn visible_mut(&mut self) -> &mut [Tube] {
        let range = self.range();
        &mut self.tubes[range]
    }

    /// A frame size that suits these tubes: `scale` times 720 lines for one.
    pub fn natural_size(&self, input: &Input, scale: f64) -> Resolution {
        let is_square = self.shown == Shown::Right && input.signal().is_some();
        let (width, height) = if self.shown == Shown::Both || input.stepper.is_some() {
            (1280.0, 576.0)
        } else {
            (if is_square { 720.0 } else { 960.0 }, 720.0)
        };
        Resolution::new((width * scale) as usize, (height * scale) as usize)
    }

    pub fn stage(&self, input: &Input, overlays: Overlays) -> Stage {
        let monitor = |tube: &Tube| {
            Monitor::new(
                input.source.clone(),
                tube.clone(),
                self.setup,
                Resolution::new(1, 1),
            )
        };
        let mut stage = Stage::new(self.visible().iter().map(monitor).collect(), overlays);
        stage.heading.clone_from(&input.heading);
        stage.stepper.clone_from(&input.stepper);
        stage
    }
}

impl From<Display> for Displays {
    fn from(display: Display) -> Self {
        if display == Display::Raster {
            Self::Raster
        } else {
            Self::Vector
        }
    }
}
