//! What is heard, and the commands that change it.

use super::Player;
use super::commands::Direction;
use super::request::{Playback, Request};
use crate::monitor::Source;
use crate::selection::Listening;
use crate::sound::{SAMPLE_RATE, Voice};
use crate::units::Seconds;

/// The factor of one click, about 3 dB.
const VOLUME_CLICK: f32 = 1.4;
/// Multiplying could never leave zero, so a click starts from at least this.
const LEAST_VOLUME: f32 = 0.01;

pub struct Hearing {
    pub listening: Listening,
    /// Whether the user has been told that the sound is over.
    pub has_ended: bool,
}

impl Player {
    /// What should be heard; `None` for silence.
    pub fn voice(&self) -> Option<Box<dyn Voice>> {
        let input = self.showing.edited_input();
        let listening = &self.hearing.listening;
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

    fn volume(&self) -> f32 {
        self.hearing.listening.volume(&self.showing.input)
    }

    pub(super) fn change_volume(&mut self, direction: Direction) {
        let factor = VOLUME_CLICK.powi(direction.sign().into());
        let volume = (self.volume().max(LEAST_VOLUME) * factor).min(1.0);
        self.hearing.listening.volume = Some(volume);
        self.notify(format!("volume {:.0}%", 100.0 * volume));
    }

    pub(super) fn toggle_sound(&mut self) {
        let was_on = self.voice().is_some();
        let listening = &mut self.hearing.listening;
        listening.is_muted = was_on;
        if listening.sound.is_none() && self.showing.input.soundtrack.is_none() {
            listening.sound = Some(self.showing.sides.natural_sound());
        }
        self.requests.push(Request::Revoice);
        self.notify(if was_on { "sound off" } else { "sound on" });
    }

    pub(super) fn toggle_loop(&mut self) {
        let input = &mut self.showing.input;
        let Source::Signal(track) = &mut input.source else {
            return self.notify("only XY audio has an end to loop from");
        };
        let loops = !track.knobs.loops;
        track.knobs.loops = loops;
        self.playlist.options.knobs.loops = loops;
        input.soundtrack = Some(track.clone());
        if let Some(length) = track.known_duration()
            && length > Seconds::ZERO
        {
            let within = Seconds(self.transport.now().0 % length.0);
            self.transport.seek(within);
        }
        self.switch();
        self.notify(if loops { "looping" } else { "not looping" });
    }

    /// Keeps the clock to XY audio that is still arriving, and says when any has ended.
    pub(super) fn follow_signal(&mut self) {
        let Some(track) = self.showing.input.signal() else {
            return;
        };
        if let Some(frames) = track.samples.arrived() {
            let arrived = track.time_of(frames);
            self.transport.stay_behind(arrived);
            // A microphone has no name, and no pipe to hold back what has not been shown.
            if self.playlist.is_empty() {
                self.transport.keep_up_with(arrived);
            }
        }
        let length = track.known_duration().filter(|_| !track.knobs.loops);
        let has_ended = length.is_some_and(|length| self.transport.now() > length);
        if has_ended && !self.hearing.has_ended {
            self.notify("the sound has ended: Home starts it again, l loops it");
        }
        self.hearing.has_ended = has_ended;
    }
}
