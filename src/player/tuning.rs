//! The commands that change the tubes: presets, knobs and the frame buffer.

use super::Player;
use super::commands::Direction;
use crate::error::Result;
use crate::hardware::{Display, LARGEST_FRAME_BUFFER, Setting, Tube};
use crate::raster::Layout;
use crate::selection::Shown;
use crate::units::Resolution;

/// Multiplying could never leave zero, so a knob's scale is shifted by this much.
const KNOB_OFFSET: f64 = 0.01;
/// A knob's value is rounded to thousandths.
const KNOB_DIVISIONS: f64 = 1e3;
const SMALLEST_FRAME_BUFFER: usize = 4;

struct Knob {
    setting: &'static str,
    value: fn(&mut Tube) -> &mut f64,
    /// The factor of one click.
    click: f64,
}

const KNOBS: [Knob; 4] = [
    Knob {
        setting: "intensity",
        value: |tube| &mut tube.intensity,
        click: 1.15,
    },
    Knob {
        setting: "focus",
        value: |tube| &mut tube.focus,
        click: 1.1,
    },
    Knob {
        setting: "persistence",
        value: |tube| &mut tube.persistence,
        click: 1.6,
    },
    Knob {
        setting: "glow",
        value: |tube| &mut tube.glow,
        click: 1.25,
    },
];

impl Player {
    pub(super) fn change_display(&mut self) {
        let shown = &mut self.showing.sides.shown;
        *shown = Direction::Forward.cycle(&[Shown::Both, Shown::Left, Shown::Right], *shown);
        self.restage();
    }

    /// Moves each visible tube that is one of `displays` to the neighbouring preset of its kind.
    pub(super) fn change_tubes(
        &mut self,
        displays: &[Display],
        direction: Direction,
    ) -> Result<()> {
        let showing = &mut self.showing;
        let mut descriptions = Vec::new();
        let sides = showing.sides.visible_sides();
        for (tube, &side) in showing.sides.visible_mut().iter_mut().zip(sides) {
            if displays.contains(&tube.display) {
                *tube = neighbouring_preset(tube, direction)?;
                showing.choices.adjust(tube, side, &showing.input)?;
            }
            descriptions.push(format!("{}: {}", tube.name, tube.description));
        }
        self.notify(descriptions.join("\n"));
        self.restage();
        Ok(())
    }

    /// Halves or doubles the frame buffer.
    pub(super) fn change_resolution(&mut self, direction: Direction) {
        let sides = &mut self.showing.sides;
        let Some(tube) = sides.first(Display::Raster) else {
            return;
        };
        let Some(drawing) = self.showing.input.drawing() else {
            return;
        };
        let buffer = |asked| Layout::new(tube, drawing.size(), asked).mode.resolution;
        let own = buffer(None);
        let current = buffer(sides.setup.resolution);
        // Always from the buffer's own size, so that halving and doubling come back to it exactly.
        let doublings = (current.height as f64 / own.height as f64).log2().round();
        let scale = (doublings + f64::from(direction.sign())).exp2();
        let scaled = |side: usize| (side as f64 * scale).round() as usize;
        let size = Resolution::new(scaled(own.width), scaled(own.height));

        let allowed = SMALLEST_FRAME_BUFFER..=LARGEST_FRAME_BUFFER / 2;
        if allowed.contains(&size.width) && allowed.contains(&size.height) {
            sides.setup.resolution = (size != own).then_some(size);
            self.notify(format!("frame buffer {size}"));
            self.restage();
        }
    }

    pub(super) fn choose_knob(&mut self) -> Result<()> {
        self.dials.knob = Direction::Forward.around(self.dials.knob, KNOBS.len());
        self.turn_knob_by(0)
    }

    pub(super) fn turn_knob(&mut self, direction: Direction) -> Result<()> {
        self.restage();
        self.turn_knob_by(direction.sign().into())
    }

    fn turn_knob_by(&mut self, clicks: i32) -> Result<()> {
        let knob = &KNOBS[self.dials.knob];
        let range = Setting::named(knob.setting)?.range.clone();
        let (least, most) = range.unwrap_or(0.0..=1.0).into_inner();
        let mut readings = Vec::new();
        for tube in self.showing.sides.visible_mut() {
            let value = (knob.value)(tube);
            let turned = (*value + KNOB_OFFSET) * knob.click.powi(clicks) - KNOB_OFFSET;
            let rounded = (turned * KNOB_DIVISIONS).round() / KNOB_DIVISIONS;
            *value = rounded.clamp(least, most);
            readings.push(value.to_string());
        }
        self.notify(format!("{} {}", knob.setting, readings.join(" | ")));
        Ok(())
    }
}

fn neighbouring_preset(tube: &Tube, direction: Direction) -> Result<Tube> {
    let mut alike = Vec::new();
    for name in Tube::preset_names() {
        if Tube::preset(name)?.display == tube.display {
            alike.push(name);
        }
    }
    Tube::preset(direction.cycle(&alike, &tube.name))
}
