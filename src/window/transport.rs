//! The one time control: emulated time, its speed, pausing, stepping and seeking.

use crate::monitor::{Shot, Shutter};
use crate::units::{Interval, Seconds};

const SLOWEST: f64 = 1e-7;
const FASTEST: f64 = 16.0;
/// Frames a second that the window aims for.
const FPS: f64 = 60.0;
/// Real seconds for the speed to cover most of the way to a new setting.
const GLIDE: f64 = 0.12;
/// After a stall, only this much real time is exposed; the rest is skipped.
const LONGEST_FRAME: f64 = 0.1;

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
        // The speed glides by ratio, so every decade passes at the same pace.
        let ratio = (self.shot.speed / self.target_speed).powf((-elapsed / GLIDE).exp());
        self.shot.speed = self.target_speed
            * if (ratio - 1.0).abs() < 0.01 {
                1.0
            } else {
                ratio
            };
        let elapsed = elapsed * (1.0 + std::mem::take(&mut self.haste));
        let start = self.now() + Seconds((elapsed - LONGEST_FRAME).max(0.0) * self.shot.speed);
        self.expose(
            start,
            start + Seconds(elapsed.clamp(1e-4, LONGEST_FRAME) * self.shot.speed),
        );
    }

    /// Runs a little fast or slow so as to meet `time`, unless that is too far off to be believed.
    pub fn lean_towards(&mut self, time: Seconds) {
        let behind = (time - self.now()).0 / self.shot.speed;
        self.haste = if behind.abs() < 0.5 {
            behind.clamp(-0.08, 0.08)
        } else {
            0.0
        };
    }

    /// Keeps to a live input that has got as far as `arrived`: never past it, and with `is_urgent` not far behind.
    pub fn keep_within(&mut self, arrived: Seconds, is_urgent: bool) {
        let (latest, earliest) = (arrived - Seconds(0.002), arrived - Seconds(0.25));
        if self.now() > latest
            || is_urgent && self.now() < earliest && !self.is_paused && self.target_speed == 1.0
        {
            self.seek(arrived - Seconds(0.08));
        }
    }

    pub fn toggle_pause(&mut self) {
        (self.is_paused, self.has_jumped) = (!self.is_paused, true);
    }

    fn expose(&mut self, start: Seconds, end: Seconds) {
        self.shot.interval = Interval::new(start, end.max(Seconds(start.0.next_up())));
        self.shot.nominal = Seconds(self.shot.speed / FPS);
    }

    /// Up or down the ladder 1, 2, 5, 10.
    pub fn change_speed(&mut self, direction: i8) {
        let rung = (self.target_speed.log10() * 3.0).round() as i32 + i32::from(direction);
        let speed =
            [1.0, 2.0, 5.0][rung.rem_euclid(3) as usize] * 10.0_f64.powi(rung.div_euclid(3));
        self.target_speed = speed.clamp(SLOWEST, FASTEST);
    }

    /// Jumps to `time`.
    pub fn seek(&mut self, time: Seconds) {
        let start = time.max(Seconds::ZERO);
        self.has_jumped = true;
        self.expose(start, start + self.shot.nominal);
    }

    /// Pauses on the next frame, or the one before.
    pub fn step_frame(&mut self, direction: i8) {
        (self.is_paused, self.shot.speed) = (true, self.target_speed);
        self.shot.nominal = Seconds(self.shot.speed / FPS);
        self.seek(if direction > 0 {
            self.now()
        } else {
            self.shot.interval.start - self.shot.nominal
        });
    }

    /// Pauses on exactly `interval`, as slow motion would show it.
    pub fn step_to(&mut self, interval: Interval) {
        (self.is_paused, self.shot.speed) = (true, (interval.length().0 * FPS).clamp(SLOWEST, 0.5));
        self.has_jumped = true;
        self.expose(interval.start, interval.end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn speed_glides_to_the_slowest_and_back_with_no_gap_in_time() {
        let mut transport = Transport::new(Seconds(5.0), 1.0, Shutter::Eye);
        for (direction, expected) in [(-1, 1e-7), (1, 1.0)] {
            for frame in 0..300 {
                if frame % 10 == 0 && frame < 210 {
                    transport.change_speed(direction);
                }
                let before = transport.shot;
                transport.advance(1.0 / 60.0);
                assert_eq!(transport.shot.interval.start, before.interval.end);
                assert!((0.8..1.25).contains(&(transport.shot.speed / before.speed)));
            }
            assert!(
                (transport.shot.speed / expected - 1.0).abs() < 1e-9,
                "{}",
                transport.shot.speed
            );
        }
    }

    #[test]
    fn a_stall_skips_frames_but_not_time() {
        let mut transport = Transport::new(Seconds::ZERO, 1.0, Shutter::Eye);
        let before = transport.now();
        transport.advance(3.0);
        assert!(
            ((transport.now() - before).0 - 3.0).abs() < 1e-9
                && transport.shot.interval.length().0 < 0.11
        );
    }
}
