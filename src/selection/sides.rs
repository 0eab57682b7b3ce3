//! The two tubes that an input could be shown on, and which of them it is.

use super::Input;
use crate::hardware::{Display, Tube};
use crate::monitor::{Monitor, Setup};
use crate::notation::{Keyword, keyword};
use crate::sound::Sound;
use crate::stage::{Overlays, Pairing, Split, Stage};
use crate::units::Resolution;
use std::ops::Range;

const ONE_TUBE: Resolution = Resolution::new(960, 720);
const OSCILLOSCOPE: Resolution = Resolution::new(720, 720);
const TWO_PANES: Resolution = Resolution::new(1280, 576);
/// As tall as fits a 1080-line screen, with a window's frame.
const STACKED: Resolution = Resolution::new(768, 960);
/// One tube, and room for captions.
const WIPED: Resolution = Resolution::new(960, 816);

keyword! {
    /// In a stack, the left tube is on top.
    Side: "side" {
        Left = "left",
        Right = "right",
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shown {
    Left,
    Right,
    Both,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sides {
    /// Left and right. The raster is usually on the left.
    pub tubes: [Tube; 2],
    /// The same as they were chosen, which is what a reset goes back to.
    pub untuned: [Tube; 2],
    pub shown: Shown,
    pub split: Split,
    pub setup: Setup,
}

impl Sides {
    fn visible_range(&self) -> Range<usize> {
        match self.shown {
            Shown::Left => 0..1,
            Shown::Right => 1..2,
            Shown::Both => 0..2,
        }
    }

    pub fn visible(&self) -> &[Tube] {
        &self.tubes[self.visible_range()]
    }

    pub fn visible_mut(&mut self) -> &mut [Tube] {
        let range = self.visible_range();
        &mut self.tubes[range]
    }

    /// Which side each of [`Self::visible`] is.
    pub fn visible_sides(&self) -> &'static [Side] {
        &Side::ALL[self.visible_range()]
    }

    pub fn tube(&self, side: Side) -> &Tube {
        &self.tubes[side as usize]
    }

    pub fn tube_mut(&mut self, side: Side) -> &mut Tube {
        &mut self.tubes[side as usize]
    }

    pub fn shows(&self, display: Display) -> bool {
        self.visible().iter().any(|tube| tube.display == display)
    }

    /// The first tube that is a `display`, whether it is shown or not.
    pub fn first(&self, display: Display) -> Option<&Tube> {
        self.tubes.iter().find(|tube| tube.display == display)
    }

    /// A frame size that suits these tubes.
    pub fn natural_size(&self, input: &Input) -> Resolution {
        if input.stepper.is_some() {
            TWO_PANES
        } else if self.shown == Shown::Both {
            match self.split.pairing {
                Pairing::Side => TWO_PANES,
                Pairing::Stack => STACKED,
                Pairing::Wipe => WIPED,
            }
        } else if self.shown == Shown::Right && input.signal().is_some() {
            OSCILLOSCOPE
        } else {
            ONE_TUBE
        }
    }

    /// The sound that the tubes on show would make.
    pub fn natural_sound(&self) -> Sound {
        if self.shows(Display::Vector) {
            Sound::Xy
        } else {
            Sound::Hum
        }
    }

    pub fn stage(&self, input: &Input, overlays: Overlays) -> Stage {
        // The stage gives each monitor its size when it lays out a frame.
        let size = Resolution::new(1, 1);
        let monitor =
            |tube: &Tube| Monitor::new(input.source.clone(), tube.clone(), self.setup, size);
        let mut stage = Stage::new(self.visible().iter().map(monitor).collect(), overlays);
        stage.split = self.split;
        stage.heading.clone_from(&input.heading);
        stage.stepper.clone_from(&input.stepper);
        stage
    }
}
