//! Deflection amplifiers: a slew limit, then a second-order response. Corners round and ring here.

use crate::geometry::{Point, Vec2};
use crate::hardware::Tube;
use crate::tube::Stroke;
use crate::units::Seconds;
use std::f64::consts::TAU;

/// How far a stroke may stray from the beam's true path, in picture heights: 0.1 pixel at 1080 lines.
const TOLERANCE: f64 = 1e-4;
/// A path of so many strokes takes 200 MB, and its picture is far too dense for a corner to be seen.
const MOST_STROKES: usize = 4_000_000;

#[derive(Clone, Copy, Debug)]
pub struct Amplifiers {
    /// Radians a second, if the bandwidth is limited.
    natural: Option<f64>,
    damping: f64,
    /// Picture heights a second.
    slew: f64,
}

/// The beam on its way: each stroke starts where the last one ended.
struct Motion<'a> {
    amplifiers: Amplifiers,
    time: f64,
    /// The voltage after the slew limit.
    drive: Point,
    position: Point,
    velocity: Vec2,
    /// The ramps whose intensity is still to come out of the delay line.
    delayed: &'a [Stroke],
    strokes: Vec<Stroke>,
}

impl Amplifiers {
    pub fn new(tube: &Tube) -> Self {
        Self {
            natural: (tube.amplifier_mhz > 0.0).then(|| TAU * tube.amplifier_mhz.max(1e-3) * 1e6),
            damping: tube.damping,
            slew: if tube.slew > 0.0 {
                tube.slew * 1e3
            } else {
                f64::INFINITY
            },
        }
    }

    pub fn are_perfect(&self) -> bool {
        self.natural.is_none() && self.slew.is_infinite()
    }

    /// Whether they would visibly change a signal of `sample_rate` that stays on the screen.
    pub fn can_distort(&self, sample_rate: f64) -> bool {
        self.delay().0 * sample_rate > 0.02
            || self
                .natural
                .is_some_and(|natural| natural < 20.0 * sample_rate)
            || self.slew < sample_rate
    }

    /// The time after which they have forgotten where they started, up to a twentieth of a second.
    pub fn memory(&self) -> Seconds {
        let ringing = self.natural.map_or(0.0, |natural| {
            12.0 / natural * (2.0 * self.damping).max(1.0 / self.damping)
        });
        Seconds((ringing + 4.0 / self.slew).min(0.05))
    }

    /// How far the beam runs behind a steady ramp. Intensity is delayed to match, as in real displays.
    pub fn delay(&self) -> Seconds {
        Seconds(
            self.natural
                .map_or(0.0, |natural| 2.0 * self.damping / natural),
        )
    }

    /// The beam's path for `ramps`, which follow on from one another, starting at rest.
    ///
    /// `None` if it is too long to keep, and the ramps must stand for it.
    pub fn follow(&self, ramps: &[Stroke]) -> Option<Vec<Stroke>> {
        let (first, last) = ramps
            .first()
            .zip(ramps.last())
            .filter(|_| ramps.len() < MOST_STROKES)?;
        let start = first.ends().0;
        let strokes = Vec::with_capacity(MOST_STROKES.min(2 * ramps.len()));
        let mut motion = Motion {
            amplifiers: *self,
            time: first.start,
            drive: start,
            position: start,
            velocity: Vec2::ZERO,
            delayed: ramps,
            strokes,
        };
        for ramp in ramps {
            let (from, to) = ramp.ends();
            motion.chase(from, (to - from) / f64::from(ramp.duration), ramp.end());
            if motion.strokes.len() > MOST_STROKES {
                return None;
            }
        }
        motion.chase(last.ends().1, Vec2::ZERO, last.end() + self.delay().0);
        Some(motion.strokes)
    }
}

impl Motion<'_> {
    /// Follows a voltage that starts at `from` and changes at `rate`, each axis no faster than it can slew.
    fn chase(&mut self, from: Point, rate: Vec2, until: f64) {
        let (begun, slew) = (self.time, self.amplifiers.slew);
        if slew.is_infinite() {
            self.drive = from;
            return self.respond(rate, until);
        }
        while self.time < until {
            let gap = from + rate * (self.time - begun) - self.drive;
            let axis = |gap: f64, rate: f64| {
                let speed = if gap.abs() < 1e-7 {
                    rate.clamp(-slew, slew)
                } else {
                    slew.copysign(gap)
                };
                let catches_up = gap / (speed - rate);
                (
                    speed,
                    if gap.abs() >= 1e-7 && catches_up > 0.0 {
                        catches_up
                    } else {
                        f64::INFINITY
                    },
                )
            };
            let (x, y) = (axis(gap.x, rate.x), axis(gap.y, rate.y));
            self.respond(
                Vec2::new(x.0, y.0),
                until.min((self.time + x.1.min(y.1)).max(self.time.next_up())),
            );
        }
    }

    /// The exact response to a drive that changes at `rate`, cut into strokes as finely as it curves.
    fn respond(&mut self, rate: Vec2, until: f64) {
        let delay = self.amplifiers.delay().0;
        while self.time < until {
            let (guns, changes) = self.guns(delay, until);
            let (start, from) = (self.time, self.position);
            self.time = until.min(changes);
            if let Some(natural) = self.amplifiers.natural {
                // What is left after taking away the steady lag dies away as a damped oscillation.
                let (error, slip) = (
                    self.position - (self.drive - rate * delay),
                    self.velocity - rate,
                );
                let size = (error.hypot2() + slip.hypot2() / (natural * natural)).sqrt();
                if size > TOLERANCE && guns.current != [0.0; 3] {
                    self.time = self.time.min(
                        (start + (8.0 * TOLERANCE / size).sqrt() / natural).max(start.next_up()),
                    );
                } else if size > TOLERANCE / 2.0 && self.time - start > 12.0 / natural {
                    self.time = (start + 6.0 / natural).max(start.next_up());
                }
                let (even, odd) =
                    free_response(natural * (self.time - start), self.amplifiers.damping);
                let damping = self.amplifiers.damping;
                self.drive += rate * (self.time - start);
                self.position = self.drive - rate * delay
                    + error * even
                    + (slip / natural + error * damping) * odd;
                self.velocity = rate + slip * even - (error * natural + slip * damping) * odd;
            } else {
                self.drive += rate * (self.time - start);
                self.position = self.drive;
            }
            let [from, to] = [from, self.position].map(|point| [point.x as f32, point.y as f32]);
            let duration = (self.time - start) as f32;
            if duration > 0.0 {
                self.strokes.push(Stroke {
                    start,
                    duration,
                    from,
                    to,
                    ..guns
                });
            }
        }
    }

    /// The state of the guns now, and when it next changes, looking no further than `until`.
    fn guns(&mut self, delay: f64, until: f64) -> (Stroke, f64) {
        while let [first, later @ ..] = self.delayed
            && !later.is_empty()
            && first.end() + delay <= self.time
        {
            self.delayed = later;
        }
        let now = self.delayed[0];
        if self.time < now.start + delay {
            return (
                Stroke {
                    current: [0.0; 3],
                    stores: false,
                    ..now
                },
                now.start + delay,
            );
        }
        let differs = |ramp: &&Stroke| {
            (ramp.current, ramp.defocus, ramp.stores) != (now.current, now.defocus, now.stores)
        };
        let change = self
            .delayed
            .iter()
            .take_while(|ramp| ramp.start + delay < until)
            .find(differs);
        (now, change.map_or(f64::INFINITY, |ramp| ramp.start + delay))
    }
}

/// e^(−ζφ)·cos(qφ) and e^(−ζφ)·sin(qφ)/q, where q² = 1 − ζ²; hyperbolic when overdamped.
fn free_response(phase: f64, damping: f64) -> (f64, f64) {
    let q = (1.0 - damping * damping).abs().sqrt().max(1e-6);
    if damping >= 1.0 {
        let (slow, fast) = (
            ((q - damping) * phase).exp(),
            ((-q - damping) * phase).exp(),
        );
        ((slow + fast) / 2.0, (slow - fast) / (2.0 * q))
    } else if damping * phase > 20.0 {
        (0.0, 0.0)
    } else {
        let (decay, (sine, cosine)) = ((-damping * phase).exp(), (q * phase).sin_cos());
        (decay * cosine, decay * sine / q)
    }
}
