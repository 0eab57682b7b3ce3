//! The commands that change the tubes' settings and the frame buffer.

use super::Player;
use super::commands::{Direction, Knob, Value};
use crate::error::Result;
use crate::hardware::{Display, LARGEST_FRAME_BUFFER, Setting, Tube};
use crate::raster::{Layout, Placing, Subject};
use crate::selection::{Side, Sides, lock_refresh};
use crate::units::Resolution;
use std::ops::RangeInclusive;

/// Multiplying could never leave zero, so a knob's scale is shifted by this much.
const KNOB_OFFSET: f64 = 0.01;
/// A knob's value is rounded to thousandths.
const KNOB_DIVISIONS: f64 = 1e3;
/// The sides, in pixels, that the keys and the controls can give a frame buffer.
pub const BUFFER_SIDES: RangeInclusive<usize> = 4..=LARGEST_FRAME_BUFFER / 2;

/// A setting that the keys can turn.
struct KeyKnob {
    setting: &'static str,
    value: fn(&Tube) -> f64,
    /// The factor of one click.
    click: f64,
}

const KNOBS: [KeyKnob; 4] = [
    KeyKnob {
        setting: "intensity",
        value: |tube| tube.intensity,
        click: 1.15,
    },
    KeyKnob {
        setting: "focus",
        value: |tube| tube.focus,
        click: 1.1,
    },
    KeyKnob {
        setting: "persistence",
        value: |tube| tube.persistence,
        click: 1.6,
    },
    KeyKnob {
        setting: "glow",
        value: |tube| tube.glow,
        click: 1.25,
    },
];

impl Player {
    pub(super) fn set(&mut self, knob: Knob, value: Value) -> Result<()> {
        set_knob(&mut self.showing.sides, knob, value)?;
        self.retune(knob.side);
        Ok(())
    }

    pub(super) fn reset(&mut self, knob: Knob) -> Result<()> {
        let sides = &mut self.showing.sides;
        let untuned = sides.untuned[knob.side as usize].clone();
        let tube = sides.tube_mut(knob.side);
        tube.set(knob.key, &untuned.value(knob.key))?;
        // Setting a mode fixes it.
        if knob.key == "mode" {
            tube.fixed_mode = untuned.fixed_mode;
        }
        // Setting a pitch clears the triads.
        if knob.key == "pitch_mm" {
            tube.triads = untuned.triads;
        }
        self.retune(knob.side);
        Ok(())
    }

    pub(super) fn reset_tube(&mut self, side: Side) {
        let sides = &mut self.showing.sides;
        *sides.tube_mut(side) = sides.untuned[side as usize].clone();
        self.restage();
    }

    fn retune(&mut self, side: Side) {
        let showing = &mut self.showing;
        lock_refresh(showing.sides.tube_mut(side), &showing.input);
        self.restage();
    }

    pub(super) fn set_resolution(&mut self, size: Option<Resolution>) {
        self.showing.sides.setup.resolution = size;
        self.restage();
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
        let buffer = |resolution| {
            let placing = Placing {
                resolution,
                ..sides.setup.placing()
            };
            Layout::new(tube, Subject::of(&**drawing), placing)
                .mode
                .resolution
        };
        let own = buffer(None);
        let current = buffer(sides.setup.resolution);
        // Always from the buffer's own size, so that halving and doubling come back to it exactly.
        let doublings = (current.height as f64 / own.height as f64).log2().round();
        let scale = (doublings + f64::from(direction.sign())).exp2();
        let scaled = |side: usize| (side as f64 * scale).round() as usize;
        let size = Resolution::new(scaled(own.width), scaled(own.height));

        if BUFFER_SIDES.contains(&size.width) && BUFFER_SIDES.contains(&size.height) {
            sides.setup.resolution = (size != own).then_some(size);
            self.notify(format!("Frame buffer {size}"));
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
            let turned = ((knob.value)(tube) + KNOB_OFFSET) * knob.click.powi(clicks) - KNOB_OFFSET;
            let rounded = (turned * KNOB_DIVISIONS).round() / KNOB_DIVISIONS;
            if clicks != 0 {
                tube.set(knob.setting, &rounded.clamp(least, most).to_string())?;
            }
            readings.push(tube.value(knob.setting));
        }
        self.notify(format!("{} {}", knob.setting, readings.join(" | ")));
        Ok(())
    }
}

pub fn set_knob(sides: &mut Sides, knob: Knob, value: Value) -> Result<()> {
    let text = match value {
        Value::Number(number) => number.to_string(),
        Value::Word(word) => word.into(),
        Value::Color(color) => color.to_string(),
    };
    sides.tube_mut(knob.side).set(knob.key, &text)
}
