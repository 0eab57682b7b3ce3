//! What is heard, and the commands that change it.

use super::Player;
use super::commands::Direction;
use super::request::{Playback, Request};
use crate::sound::{SAMPLE_RATE, Voice};
use crate::units::Seconds;

/// The factor of one click, about 3 dB.
const VOLUME_CLICK: f32 = 1.4;
/// Multiplying could never leave zero, so a click starts from at least this.
const LEAST_VOLUME: f32 = 0.01;

impl Player {
    /// What should be heard; `None` for silence.
    pub fn voice(&self) -> Option<Box<dyn Voice>> {
        let input = self.showing.edited_input();
        let listening = &self.listening;
        listening.voice(&input, &self.showing.sides, SAMPLE_RATE)
    }

    pub fn playback(&self) -> Playback {
        let transport = &self.transport;
        Playback {
            from: transport.shot.interval.start,
            now: transport.now(),
            speed: if transport.is_paused {
                0.0
            } else {
                transport.shot.speed
            },
            volume: self.volume(),
            has_jumped: transport.has_jumped,
        }
    }

    /// Says that the sound has followed the [`playback`](Self::playback), and what is being `heard`.
    pub fn sound_has_followed(&mut self, heard: Option<Seconds>) {
        self.transport.has_jumped = false;
        if let Some(time) = heard {
            self.transport.lean_towards(time);
        }
    }

    /// Whether there is a [`voice`](Self::voice).
    pub(super) fn is_audible(&self) -> bool {
        self.listening.has_sound(&self.showing.input) && !self.listening.is_muted
    }

    pub(super) fn volume(&self) -> f32 {
        self.listening.volume(&self.showing.input)
    }

    pub(super) fn change_volume(&mut self, direction: Direction) {
        let factor = VOLUME_CLICK.powi(direction.sign().into());
        let volume = (self.volume().max(LEAST_VOLUME) * factor).min(1.0);
        self.listening.volume = Some(volume);
        self.notify(format!("Volume {:.0}%", 100.0 * volume));
    }

    pub(super) fn toggle_sound(&mut self) {
        let was_on = self.is_audible();
        let listening = &mut self.listening;
        listening.is_muted = was_on;
        if !listening.has_sound(&self.showing.input) {
            listening.sound = Some(self.showing.sides.natural_sound());
        }
        self.requests.push_back(Request::Revoice);
        self.notify(if was_on { "Sound off" } else { "Sound on" });
    }
}
