//! The stage, and the picture that it last drew.

use super::showing::Showing;
use crate::display_list::Camera;
use crate::error::Error;
use crate::monitor::Shot;
use crate::stage::{Overlay, Overlays, Stage};
use crate::units::Resolution;
use std::time::Duration;

/// Below this speed the screen is mostly dark, so the guides are shown.
const SLOW: f64 = 0.03;
/// Of the picture: on its way to the window, under the controls, and the system's own.
const COPIES_IN_A_WINDOW: usize = 6;
/// The time constant with which the camera follows the wheel, and the share of its zoom within which it stops.
const GLIDE_SECONDS: f64 = 0.05;
const NEAR_ENOUGH: f64 = 0.004;
const GUIDES: [Overlay; 2] = [Overlay::Beam, Overlay::Ghost];

/// Pixels as `0x00RRGGBB`, row by row from the top.
#[derive(Clone, Copy)]
pub struct Picture<'a> {
    pub pixels: &'a [u32],
    pub size: Resolution,
}

pub struct View {
    pub stage: Stage,
    /// The stage is made again at the next frame, so that many keys at once cost no more than one.
    pub is_stale: bool,
    /// Those that the user has asked for.
    pub overlays: Overlays,
    /// Whether the guides come on by themselves in slow motion.
    guides_slow_motion: bool,
    /// Whether there is memory for this stage at this size. If not, the picture is black.
    has_memory: bool,
    /// Why not, until the user has been told.
    pub shortage: Option<Error>,
    /// On its way to where the user has sent it.
    camera: Camera,
    pixels: Vec<u32>,
    size: Resolution,
}

impl View {
    pub fn new(showing: &Showing, overlays: Overlays, guides_slow_motion: bool) -> Self {
        Self {
            stage: showing.sides.stage(&showing.edited_input(), overlays),
            is_stale: false,
            overlays,
            guides_slow_motion,
            has_memory: true,
            shortage: None,
            camera: showing.sides.camera,
            pixels: vec![0],
            size: Resolution::new(1, 1),
        }
    }

    pub fn picture(&self) -> Picture<'_> {
        Picture {
            pixels: &self.pixels,
            size: self.size,
        }
    }

    /// Moves the camera part of the way to `wanted`, so that a click of the wheel is no jump.
    pub fn glide(&mut self, wanted: Camera, elapsed: Duration) {
        let from = self.camera.or(self.stage.panes[0].monitor.camera());
        // The share of the frame that is seen. Moving it in step with the centre keeps one point still.
        let [seen, wanted_seen] = [from, wanted].map(|camera| 1.0 / camera.zoom.unwrap_or(1.0));
        let has_arrived = (seen / wanted_seen - 1.0).abs() < NEAR_ENOUGH;
        if has_arrived || self.camera == wanted {
            self.camera = wanted;
            return;
        }
        let share = -(-elapsed.as_secs_f64() / GLIDE_SECONDS).exp_m1();
        let center = match (from.center, wanted.center) {
            (Some(from), Some(to)) => Some(from.lerp(to, share)),
            (from, to) => to.or(from),
        };
        let zoom = Some(1.0 / (seen + (wanted_seen - seen) * share));
        self.camera = Camera { zoom, center };
    }

    /// Says whether the picture has changed.
    pub fn render(&mut self, showing: &Showing, shot: &Shot, size: Resolution) -> bool {
        let needs_memory = self.is_stale || size != self.size;
        if std::mem::take(&mut self.is_stale) {
            self.stage = showing.sides.stage(&showing.edited_input(), self.overlays);
        }
        self.stage.split = showing.sides.split;
        self.stage.camera = self.camera;
        self.stage.overlays = self.overlays;
        if self.guides_slow_motion && shot.speed < SLOW {
            self.stage.overlays = self.overlays.union(Overlays::from_iter(GUIDES));
        }
        self.size = size;
        self.pixels.resize(size.pixels(), 0);
        if needs_memory {
            self.check_memory();
        }
        if !self.has_memory {
            return needs_memory;
        }
        self.stage.render(shot, size, &mut self.pixels)
    }

    fn check_memory(&mut self) {
        let copies = COPIES_IN_A_WINDOW * size_of_val(&self.pixels[..]);
        self.shortage = self.stage.check_memory(self.size, copies).err();
        self.has_memory = self.shortage.is_none();
        if !self.has_memory {
            self.pixels.fill(0);
            self.stage.forget_frame();
        }
    }

    /// Shows the input as it now is, keeping what the phosphor holds.
    pub fn switch(&mut self, showing: &Showing) {
        let input = showing.edited_input();
        for pane in &mut self.stage.panes {
            pane.monitor.switch(input.source.clone());
        }
        self.stage.stepper = input.stepper;
    }

    /// Turns `overlays` off if they are all showing, and otherwise on.
    pub fn toggle(&mut self, overlays: &[Overlay]) {
        let is_on = !overlays
            .iter()
            .all(|overlay| self.stage.overlays.has(*overlay));
        for &overlay in overlays {
            self.overlays = self.overlays.with(overlay, is_on);
            self.stage.overlays = self.stage.overlays.with(overlay, is_on);
            // From here on the user decides about the guides.
            if GUIDES.contains(&overlay) {
                self.guides_slow_motion = false;
            }
        }
    }
}
