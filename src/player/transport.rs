//! The one time control: emulated time, its speed, pausing, stepping and seeking.

use super::commands::Direction;
use crate::monitor::{Shot, Shutter};
use crate::units::{Interval, Seconds};

pub const SLOWEST: f64 = 1e-7;
pub const FASTEST: f64 = 16.0;
/// The speeds within each decade.
const LADDER: [f64; 3] = [1.0, 2.0, 5.0];
/// A step is shown as slow motion, however long it is.
const FASTEST_STEP: f64 = 0.5;
/// Frames a second that the window aims for.
const FPS: f64 = 60.0;

/// Real seconds for the speed to cover most of the way to a new setting.
const GLIDE: f64 = 0.12;
/// Within this share of its setting, the speed has arrived.
const GLIDE_END: f64 = 0.01;
/// After a stall, only this much real time is exposed; the rest is skipped.
const LONGEST_FRAME: f64 = 0.1;
const SHORTEST_FRAME: f64 = 1e-4;

/// The most by which time runs fast or slow to meet the sound.
const MOST_HASTE: f64 = 0.08;
/// Real seconds between sound and picture beyond which the sound's clock is not believed.
const LARGEST_GAP: f64 = 0.5;

/// How far the picture keeps behind a live input: at least, after a jump, and at most.
const LEAST_LAG: Seconds = Seconds(0.002);
const USUAL_LAG: Seconds = Seconds(0.08);
const MOST_LAG: Seconds = Seconds(0.25);

pub struct Transport {
    /// What is on screen.
    pub shot: Shot,
    pub is_paused: bool,
    /// The speed that `shot.speed` is gliding to.
    pub target_speed: f64,
    /// Set whenever time does not follow on, until the sound has been told.
    pub has_jumped: bool,
    /// The share by which the next frame runs fast, to meet the sound.
    haste: f64,
}

impl Transport {
    pub fn new(start: Seconds, speed: f64, shutter: Shutter) -> Self {
        Self {
            shot: Shot::of_clip(start, 0, speed, FPS, shutter),
            is_paused: false,
            target_speed: speed,
            has_jumped: false,
            haste: 0.0,
        }
    }

    pub fn now(&self) -> Seconds {
        self.shot.interval.end
    }

    /// Lets `elapsed` real seconds pass.
    pub fn advance(&mut self, elapsed: f64) {
        if self.is_paused {
            return;
        }
        self.glide(elapsed);
        let elapsed = elapsed * (1.0 + std::mem::take(&mut self.haste));
        let skipped = (elapsed - LONGEST_FRAME).max(0.0);
        let exposed = elapsed.clamp(SHORTEST_FRAME, LONGEST_FRAME);
        let start = self.now() + Seconds(skipped * self.shot.speed);
        self.expose(start, start + Seconds(exposed * self.shot.speed));
    }

    /// The speed glides by ratio, so every decade passes at the same pace.
    fn glide(&mut self, elapsed: f64) {
        let left = (-elapsed / GLIDE).exp();
        let ratio = (self.shot.speed / self.target_speed).powf(left);
        let has_arrived = (ratio - 1.0).abs() < GLIDE_END;
        self.shot.speed = self.target_speed * if has_arrived { 1.0 } else { ratio };
    }

    /// Runs a little fast or slow so as to meet `time`.
    pub fn lean_towards(&mut self, time: Seconds) {
        let behind = (time - self.now()).0 / self.shot.speed;
        self.haste = if behind.abs() < LARGEST_GAP {
            behind.clamp(-MOST_HASTE, MOST_HASTE)
        } else {
            0.0
        };
    }

    /// Does not pass a live input that has got as far as `arrived`.
    pub fn stay_behind(&mut self, arrived: Seconds) {
        if self.now() > arrived - LEAST_LAG {
            self.seek(arrived - USUAL_LAG);
        }
    }

    /// Does not fall far behind a live input, unless the user has asked to.
    pub fn keep_up_with(&mut self, arrived: Seconds) {
        let is_real_time = !self.is_paused && self.target_speed == 1.0;
        if is_real_time && self.now() < arrived - MOST_LAG {
            self.seek(arrived - USUAL_LAG);
        }
    }

    pub fn toggle_pause(&mut self) {
        self.is_paused = !self.is_paused;
        self.has_jumped = true;
    }

    fn expose(&mut self, start: Seconds, end: Seconds) {
        self.shot.interval = Interval::new(start, end.max(Seconds(start.0.next_up())));
        self.shot.nominal = Seconds(self.shot.speed / FPS);
    }

    /// One rung up or down the ladder.
    pub fn change_speed(&mut self, direction: Direction) {
        let rungs = LADDER.len() as i32;
        let current = (self.target_speed.log10() * f64::from(rungs)).round() as i32;
        let rung = current + i32::from(direction.sign());
        let decade = 10.0_f64.powi(rung.div_euclid(rungs));
        let speed = LADDER[rung.rem_euclid(rungs) as usize] * decade;
        self.set_speed(speed);
    }

    pub fn set_speed(&mut self, speed: f64) {
        self.target_speed = speed.clamp(SLOWEST, FASTEST);
        // A paused frame has no time to glide in, and should show what playing would.
        if self.is_paused {
            self.shot.speed = self.target_speed;
            self.shot.nominal = Seconds(self.shot.speed / FPS);
            self.seek(self.shot.interval.start);
        }
    }

    /// Jumps to `time`.
    pub fn seek(&mut self, time: Seconds) {
        let start = time.max(Seconds::ZERO);
        self.has_jumped = true;
        self.expose(start, start + self.shot.nominal);
    }

    /// Pauses on the next frame, or the one before.
    pub fn step_frame(&mut self, direction: Direction) {
        self.is_paused = true;
        self.shot.speed = self.target_speed;
        self.shot.nominal = Seconds(self.shot.speed / FPS);
        self.seek(match direction {
            Direction::Back => self.shot.interval.start - self.shot.nominal,
            Direction::Forward => self.now(),
        });
    }

    /// Pauses on exactly `interval`, as slow motion would show it.
    pub fn step_to(&mut self, interval: Interval) {
        self.is_paused = true;
        self.has_jumped = true;
        self.shot.speed = (interval.length().0 * FPS).clamp(SLOWEST, FASTEST_STEP);
        self.expose(interval.start, interval.end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_glides_to_the_slowest_and_back_with_no_gap_in_time() {
        let mut transport = Transport::new(Seconds(5.0), 1.0, Shutter::Eye);
        for (direction, expected) in [(Direction::Back, 1e-7), (Direction::Forward, 1.0)] {
            for frame in 0..300 {
                if frame % 10 == 0 && frame < 210 {
                    transport.change_speed(direction);
                }
                let before = transport.shot;
                transport.advance(1.0 / 60.0);
                assert_eq!(transport.shot.interval.start, before.interval.end);
                assert!((0.8..1.25).contains(&(transport.shot.speed / before.speed)));
            }
            let speed = transport.shot.speed;
            assert!((speed / expected - 1.0).abs() < 1e-9, "{speed}");
        }
    }

    #[test]
    fn a_stall_skips_frames_but_not_time() {
        let mut transport = Transport::new(Seconds::ZERO, 1.0, Shutter::Eye);
        let before = transport.now();
        transport.advance(3.0);
        assert!(((transport.now() - before).0 - 3.0).abs() < 1e-9);
        assert!(transport.shot.interval.length().0 < 0.11);
    }
}
