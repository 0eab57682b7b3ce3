//! The two tubes that an input could be shown on, and which of them it is.

use super::Input;
use crate::display_list::Camera;
use crate::hardware::{Display, Tube};
use crate::monitor::{Monitor, Setup};
use crate::notation::{Keyword, keyword};
use crate::sound::Sound;
use crate::stage::{Background, Overlays, Pairing, Split, Stage};
use crate::units::{Resolution, Seconds};
use std::ops::Range;

const ONE_TUBE: Resolution = Resolution::new(960, 720);
const OSCILLOSCOPE: Resolution = Resolution::new(720, 720);
const TWO_PANES: Resolution = Resolution::new(1280, 576);
const WIDESCREEN: Resolution = Resolution::new(1280, 720);
const TWO_PANES_OVER_PANELS: Resolution = Resolution::new(1280, 960);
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
    pub camera: Camera,
    pub background: Option<Background>,
    /// By how much `--speed auto` has slowed a vector beam.
    pub beam_slowed: Option<f64>,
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
    pub fn natural_size(&self, input: &Input, overlays: Overlays) -> Resolution {
        let is_side_by_side = self.shown == Shown::Both && self.split.pairing == Pairing::Side;
        if input.stepper.is_some() || overlays.has_panels() && self.shown != Shown::Both {
            WIDESCREEN
        } else if overlays.has_panels() && is_side_by_side {
            TWO_PANES_OVER_PANELS
        } else if self.shown == Shown::Both {
            match self.split.pairing {
                Pairing::Side => TWO_PANES,
                Pairing::Stack => STACKED,
                Pairing::Wipe => WIPED,
            }
        } else if self.shown == Shown::Right && input.signal().is_some() {
            OSCILLOSCOPE
        } else {
            self.setup.rotation.turn_size(ONE_TUBE)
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

    /// With every setting standing still at time 0, so that a still can wait for the phosphor.
    pub fn held(&self) -> Self {
        Self {
            tubes: self.tubes.each_ref().map(|tube| tube.at(Seconds::ZERO)),
            ..self.clone()
        }
    }

    pub fn stage(&self, input: &Input, overlays: Overlays) -> Stage {
        // The stage gives each monitor its size when it lays out a frame.
        let size = Resolution::new(1, 1);
        let monitor =
            |tube: &Tube| Monitor::new(input.source.clone(), tube.clone(), self.setup, size);
        let mut stage = Stage::new(self.visible().iter().map(monitor).collect(), overlays);
        stage.split = self.split;
        stage.camera = self.camera;
        // In a window the captions would jump at the first click of the wheel.
        let camera = self.camera.or(input.source.drawing().camera(Seconds::ZERO));
        stage.is_close_up = !self.setup.is_live && camera.zoom.is_some();
        // A window cannot be seen through.
        let can_be_shown =
            |background: &Background| !self.setup.is_live || *background != Background::Clear;
        stage.background = self.background.clone().filter(can_be_shown);
        stage.heading.clone_from(&input.heading);
        stage.beam_slowed = self.beam_slowed;
        stage.stepper.clone_from(&input.stepper);
        stage
    }
}
