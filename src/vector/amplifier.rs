//! Deflection amplifiers: a slew limit, then a second-order response. Corners round and ring here.

use crate::geometry::{Point, Vec2};
use crate::hardware::Tube;
use crate::tube::Stroke;
use crate::units::Seconds;
use std::f64::consts::TAU;
use std::sync::Arc;

/// How far a stroke may stray from the beam's true path, in picture heights: 0.1 pixel at 1080 lines.
const TOLERANCE: f64 = 1e-4;
/// A path of so many strokes takes 200 MB, and its picture is far too dense for a corner to be seen.
const MOST_STROKES: usize = 4_000_000;
const LEAST_BANDWIDTH_MHZ: f64 = 1e-3;
/// A signal is not visibly changed by a delay of this share of a sample, nor by amplifiers that turn
/// through so many radians in one.
const UNSEEN_DELAY: f64 = 0.02;
const UNSEEN_RADIANS: f64 = 20.0;
/// Ringing is over after this many time constants.
const RINGING_TIME_CONSTANTS: f64 = 12.0;
/// The farthest that the beam has to slew, in picture heights.
const LONGEST_SLEW: f64 = 4.0;
const LONGEST_MEMORY: Seconds = Seconds(0.05);
/// The slew limit has caught up with a voltage that is nearer than this, in picture heights.
const CAUGHT_UP: f64 = 1e-7;
/// Two beams that are nearer than this, in picture heights, go on alike.
const ALIKE: f64 = TOLERANCE / 10.0;
/// A ringing stroke that is dark or nearly true, and longer than twice this, is cut at this. In radians.
const COARSE_STEP: f64 = 6.0;
/// An oscillation is taken to be gone after this many time constants.
const GONE_TIME_CONSTANTS: f64 = 20.0;

#[derive(Clone, Copy, Debug)]
pub struct Amplifiers {
    /// Radians a second, if the bandwidth is limited.
    natural: Option<f64>,
    damping: f64,
    /// Picture heights a second.
    slew: f64,
}

impl Amplifiers {
    pub fn new(tube: &Tube) -> Self {
        let natural = TAU * tube.amplifier_mhz.max(LEAST_BANDWIDTH_MHZ) * 1e6;
        Self {
            natural: (tube.amplifier_mhz > 0.0).then_some(natural),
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
        let lags = self.delay().0 * sample_rate > UNSEEN_DELAY;
        let is_slow = |natural| natural < UNSEEN_RADIANS * sample_rate;
        lags || self.natural.is_some_and(is_slow) || self.slew < sample_rate
    }

    /// The time after which they have forgotten where they started, up to [`LONGEST_MEMORY`].
    pub fn memory(&self) -> Seconds {
        let slowest = (2.0 * self.damping).max(1.0 / self.damping);
        let ringing = match self.natural {
            Some(natural) => RINGING_TIME_CONSTANTS / natural * slowest,
            None => 0.0,
        };
        Seconds(ringing + LONGEST_SLEW / self.slew).min(LONGEST_MEMORY)
    }

    /// How far the beam runs behind a steady ramp. Intensity is delayed to match, as in real displays.
    pub fn delay(&self) -> Seconds {
        match self.natural {
            Some(natural) => Seconds(2.0 * self.damping / natural),
            None => Seconds::ZERO,
        }
    }

    /// The beam's path for `ramps`, which follow on from one another, starting at rest.
    ///
    /// `None` if it is too long to keep, and the ramps must stand for it.
    pub fn follow(&self, ramps: &[Stroke]) -> Option<Vec<Stroke>> {
        self.follow_knowing(ramps, &[])
    }

    /// The same, where the path over some stretches is `known`. They come in order, each with its first ramp.
    pub fn follow_knowing(
        &self,
        ramps: &[Stroke],
        known: &[(usize, Arc<Followed>)],
    ) -> Option<Vec<Stroke>> {
        let mut motion = Motion::at_rest(*self, ramps)?;
        let mut next = 0;
        for (first, followed) in known {
            let settled = first + followed.run_up;
            motion.follow(&ramps[next..settled])?;
            next = settled;
            if motion.is_like(followed.settled) {
                next = first + followed.ramps.len();
                motion.take_over(followed, ramps[*first].start, ramps[next - 1].end());
            }
        }
        motion.follow(&ramps[next..])?;
        let last = ramps.last()?;
        let (_, rest) = last.ends();
        motion.chase(rest, Vec2::ZERO, last.end() + self.delay().0);
        Some(motion.strokes)
    }

    /// The path for `ramps` wherever and whenever the beam comes to them. `None` if they are over before
    /// it has forgotten that, or are too many.
    pub fn follow_alone(&self, ramps: &[Stroke]) -> Option<Followed> {
        let mut time = 0.0;
        let mut ramps = ramps.to_vec();
        for ramp in &mut ramps {
            ramp.start = time;
            time = ramp.end();
        }
        let memory = (self.memory() + self.delay()).0;
        let run_up = ramps.iter().position(|ramp| ramp.start > memory)?;
        let mut motion = Motion::at_rest(*self, &ramps)?;
        motion.follow(&ramps[..run_up])?;
        let settled = motion.state();
        motion.strokes.clear();
        motion.follow(&ramps[run_up..])?;
        Some(Followed {
            run_up,
            settled,
            last: motion.state(),
            strokes: motion.strokes,
            ramps,
        })
    }
}

/// The beam's path over some ramps that will come again. Times count from the first of them.
#[derive(Debug)]
pub struct Followed {
    ramps: Vec<Stroke>,
    /// The ramps in which the amplifiers forget what came before, and their state after those.
    run_up: usize,
    settled: State,
    /// From there on, and the state at their end.
    strokes: Vec<Stroke>,
    last: State,
}

impl Followed {
    /// Whether `ramps` are its own, at any time.
    pub fn is_of(&self, ramps: &[Stroke]) -> bool {
        let is_same = |(own, other): (&Stroke, &Stroke)| {
            let start = own.start;
            *own == Stroke { start, ..*other }
        };
        self.ramps.len() == ramps.len() && self.ramps.iter().zip(ramps).all(is_same)
    }
}

/// Those fields of a [`Motion`].
#[derive(Clone, Copy, Debug)]
struct State {
    drive: Point,
    position: Point,
    velocity: Vec2,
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

impl<'a> Motion<'a> {
    /// At the start of `ramps`. `None` if there are none, or too many.
    fn at_rest(amplifiers: Amplifiers, ramps: &'a [Stroke]) -> Option<Self> {
        let first = ramps.first().filter(|_| ramps.len() < MOST_STROKES)?;
        let (start, _) = first.ends();
        Some(Self {
            amplifiers,
            time: first.start,
            drive: start,
            position: start,
            velocity: Vec2::ZERO,
            delayed: ramps,
            strokes: Vec::with_capacity(MOST_STROKES.min(2 * ramps.len())),
        })
    }

    /// `None` once the strokes are too many.
    fn follow(&mut self, ramps: &[Stroke]) -> Option<()> {
        for ramp in ramps {
            let (from, to) = ramp.ends();
            self.chase(from, (to - from) / f64::from(ramp.duration), ramp.end());
            if self.strokes.len() > MOST_STROKES {
                break;
            }
        }
        (self.strokes.len() <= MOST_STROKES).then_some(())
    }

    fn state(&self) -> State {
        State {
            drive: self.drive,
            position: self.position,
            velocity: self.velocity,
        }
    }

    /// A slew limit that never catches up does not forget, so this has to be asked.
    fn is_like(&self, other: State) -> bool {
        let slip = (self.velocity - other.velocity).hypot();
        let swing = self
            .amplifiers
            .natural
            .map_or(0.0, |natural| slip / natural);
        self.drive.distance(other.drive) + self.position.distance(other.position) + swing < ALIKE
    }

    /// Goes on as the beam did over the rest of `followed`, whose ramps now last from `start` to `end`.
    fn take_over(&mut self, followed: &Followed, start: f64, end: f64) {
        self.strokes
            .extend(followed.strokes.iter().map(|stroke| Stroke {
                start: start + stroke.start,
                ..*stroke
            }));
        self.time = end;
        self.drive = followed.last.drive;
        self.position = followed.last.position;
        self.velocity = followed.last.velocity;
    }

    /// Follows a voltage that starts at `from` and changes at `rate`, each axis no faster than it can slew.
    fn chase(&mut self, from: Point, rate: Vec2, until: f64) {
        let slew = self.amplifiers.slew;
        if slew.is_infinite() {
            self.drive = from;
            return self.respond(rate, until);
        }
        let begun = self.time;
        while self.time < until {
            let gap = from + rate * (self.time - begun) - self.drive;
            let x = Pursuit::new(gap.x, rate.x, slew);
            let y = Pursuit::new(gap.y, rate.y, slew);
            let changes = (self.time + x.lasts.min(y.lasts)).max(self.time.next_up());
            self.respond(Vec2::new(x.speed, y.speed), until.min(changes));
        }
    }

    /// The exact response to a drive that changes at `rate`, cut into strokes as finely as it curves.
    fn respond(&mut self, rate: Vec2, until: f64) {
        let delay = self.amplifiers.delay().0;
        while self.time < until {
            let (guns, changes) = self.guns(delay, until);
            let start = self.time;
            let from = self.position;
            let end = until.min(changes);
            match self.amplifiers.natural {
                Some(natural) => self.ring(natural, delay, rate, &guns, end),
                None => self.keep_up(rate, end),
            }
            let duration = (self.time - start) as f32;
            if duration > 0.0 {
                self.strokes.push(Stroke {
                    start,
                    duration,
                    from: Stroke::position(from),
                    to: Stroke::position(self.position),
                    ..guns
                });
            }
        }
    }

    /// Moves on to `end`, with no limit on the bandwidth.
    fn keep_up(&mut self, rate: Vec2, end: f64) {
        self.drive += rate * (end - self.time);
        self.position = self.drive;
        self.time = end;
    }

    /// Moves on towards `end`, for as long as a straight stroke can stand for the path.
    fn ring(&mut self, natural: f64, delay: f64, rate: Vec2, guns: &Stroke, end: f64) {
        // What is left after taking away the steady lag dies away as a damped oscillation.
        let error = self.position - (self.drive - rate * delay);
        let slip = self.velocity - rate;
        let size = (error.hypot2() + slip.hypot2() / (natural * natural)).sqrt();

        let start = self.time;
        let after = |radians: f64| (start + radians / natural).max(start.next_up());
        self.time = if size > TOLERANCE && guns.is_lit() {
            // A chord across the angle a strays from its arc by a²/8 of the radius.
            end.min(after((8.0 * TOLERANCE / size).sqrt()))
        } else if size > TOLERANCE / 2.0 && end - start > 2.0 * COARSE_STEP / natural {
            after(COARSE_STEP)
        } else {
            end
        };

        let elapsed = self.time - start;
        let damping = self.amplifiers.damping;
        let FreeResponse { even, odd } = FreeResponse::at(natural * elapsed, damping);
        self.drive += rate * elapsed;
        self.position =
            self.drive - rate * delay + error * even + (slip / natural + error * damping) * odd;
        self.velocity = rate + slip * even - (error * natural + slip * damping) * odd;
    }

    /// The state of the guns now, and when it next changes, looking no further than `until`.
    fn guns(&mut self, delay: f64, until: f64) -> (Stroke, f64) {
        // Rounding can put a ramp's end after the start of the next.
        while let [first, next, ..] = self.delayed
            && first.end().min(next.start) + delay <= self.time
        {
            self.delayed = &self.delayed[1..];
        }
        let now = self.delayed[0];
        if self.time < now.start + delay {
            let blanked = Stroke {
                current: [0.0; 3],
                stores: false,
                ..now
            };
            return (blanked, now.start + delay);
        }
        let differs = |ramp: &&Stroke| {
            ramp.current != now.current || ramp.defocus != now.defocus || ramp.stores != now.stores
        };
        let change = self
            .delayed
            .iter()
            .take_while(|ramp| ramp.start + delay < until)
            .find(differs);
        (now, change.map_or(f64::INFINITY, |ramp| ramp.start + delay))
    }
}

/// How one axis follows its voltage under the slew limit.
struct Pursuit {
    speed: f64,
    /// Seconds until it catches up, and so changes speed.
    lasts: f64,
}

impl Pursuit {
    /// The voltage is `gap` ahead, and changes at `rate`.
    fn new(gap: f64, rate: f64, slew: f64) -> Self {
        if gap.abs() < CAUGHT_UP {
            return Self {
                speed: rate.clamp(-slew, slew),
                lasts: f64::INFINITY,
            };
        }
        let speed = slew.copysign(gap);
        let catches_up = gap / (speed - rate);
        let lasts = if catches_up > 0.0 {
            catches_up
        } else {
            f64::INFINITY
        };
        Self { speed, lasts }
    }
}

/// The two parts of a damped oscillation, where q² = 1 − ζ². They are hyperbolic when it is overdamped.
struct FreeResponse {
    /// e^(−ζφ)·cos(qφ)
    even: f64,
    /// e^(−ζφ)·sin(qφ)/q
    odd: f64,
}

impl FreeResponse {
    fn at(phase: f64, damping: f64) -> Self {
        // Critical damping would divide by zero.
        let q = (1.0 - damping * damping).abs().sqrt().max(1e-6);
        if damping >= 1.0 {
            let slow = ((q - damping) * phase).exp();
            let fast = ((-q - damping) * phase).exp();
            Self {
                even: (slow + fast) / 2.0,
                odd: (slow - fast) / (2.0 * q),
            }
        } else if damping * phase > GONE_TIME_CONSTANTS {
            Self {
                even: 0.0,
                odd: 0.0,
            }
        } else {
            let decay = (-damping * phase).exp();
            let (sine, cosine) = (q * phase).sin_cos();
            Self {
                even: decay * cosine,
                odd: decay * sine / q,
            }
        }
    }
}
