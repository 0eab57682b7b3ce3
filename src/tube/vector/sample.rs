//! Step 2: samples each piece of the path as a run of points in output pixels, and sorts the runs into bands.
//!
//! Pieces are worked on [`LANES`] at a time, one in each lane.

use super::landing::Landing;
use crate::hardware::Tube;
use crate::simd::{LANES, Lanes, load};
use crate::tube::exposure::{DARK, Target};
use crate::tube::spot::Bell;
use crate::tube::tiling::{BAND, Rows, each_row, rows_in};
use fearless_simd::{i32x16, mask32x16, prelude::*};
use fearless_simd_macros::simd;
use std::f64::consts::TAU;

/// Pieces that are gathered before any is sampled.
const BATCH: usize = 4 * LANES;
/// Pixels from a point that laying it down can touch. Points so far outside the output are kept.
const POINT_REACH: f32 = 2.0;
/// Pixels that a defocused point can touch beyond its own spot.
const DEFOCUSED_MARGIN: f32 = 3.0;
/// A piece that calls for fewer pairs of points than this gets a single point.
const FEWEST_PAIRS: f32 = 0.1;

/// How far apart the points of a line are.
struct Spacing {
    /// For lines fainter than this share of white.
    below: f64,
    /// In standard deviations of the spot.
    apart: f64,
    /// As for a [`PointRun`].
    push: f32,
}

/// With a push of 1/√3 − ½ a pair is a Gauss-Legendre rule, which makes the ends exact; a faint line can
/// do without. The error is at most 0.3% of white, and the faintest lines break into beads
/// of at most 0.05%. The shares of white are not round, so that no ordinary
/// intensity lies on a border, where rounding would decide.
const SPACINGS: [Spacing; 5] = [
    Spacing {
        below: f64::INFINITY,
        apart: 0.72,
        push: 0.077_35,
    },
    Spacing {
        below: 0.0473,
        apart: 1.4,
        push: 0.0,
    },
    Spacing {
        below: 0.00791,
        apart: 2.4,
        push: 0.0,
    },
    Spacing {
        below: 0.000_487,
        apart: 5.0,
        push: 0.0,
    },
    Spacing {
        below: 0.000_097_1,
        apart: 15.0,
        push: 0.0,
    },
];

/// A [`Spacing`] for one spot, in output pixels.
struct Density {
    /// For lines with less energy than this on each pixel of length.
    below: f64,
    /// Pairs of points on each pixel of length.
    pairs: f64,
    push: f32,
}

pub struct Sampler {
    pub landing: Landing,
    /// From the brightest lines to the faintest.
    densities: [Density; 5],
    /// A line with less energy than this on each pixel of length is left out.
    darkest: f64,
}

impl Sampler {
    pub fn new(tube: &Tube, landing: Landing) -> Self {
        let white = (TAU * landing.variance).sqrt() / tube.highest_exposure();
        let densities = SPACINGS.map(|spacing| Density {
            below: spacing.below * white,
            pairs: 0.5 / (spacing.apart * landing.variance.sqrt()),
            push: spacing.push,
        });
        Self {
            landing,
            densities,
            darkest: f64::from(DARK) * white,
        }
    }
}

/// A piece of the path that can be seen and stays straight, in picture heights.
pub struct Piece {
    pub from: [f32; 2],
    pub to: [f32; 2],
    /// What the whole piece would get at the weight of its start, and at that of its end.
    pub first_energy: f32,
    pub last_energy: f32,
    /// As for a [`PointRun`].
    pub blur: f32,
}

/// Evenly spaced points of energy along a straight line, in output pixels.
#[derive(Clone, Copy, Debug)]
pub struct PointRun {
    pub first: [f32; 2],
    pub step: [f32; 2],
    /// One, or pairs.
    pub points: u32,
    /// The share of a step by which each of a pair is moved away from the other.
    pub push: f32,
    /// Of the first point.
    pub energy: f32,
    /// The change in energy from one point to the next.
    pub gain: f32,
    /// The variance of a defocused spot beyond the usual, in pixels squared.
    pub blur: f32,
    /// How far from its points it reaches.
    pub reach: f32,
}

/// Pieces that wait to be sampled together, with an array for each quantity.
pub struct Pieces {
    from_x: [f32; BATCH],
    from_y: [f32; BATCH],
    to_x: [f32; BATCH],
    to_y: [f32; BATCH],
    first_energy: [f32; BATCH],
    last_energy: [f32; BATCH],
    blur: [f32; BATCH],
    count: usize,
}

impl Pieces {
    #[inline(always)]
    pub fn new() -> Self {
        Self {
            from_x: [0.0; _],
            from_y: [0.0; _],
            to_x: [0.0; _],
            to_y: [0.0; _],
            first_energy: [0.0; _],
            last_energy: [0.0; _],
            blur: [0.0; _],
            count: 0,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, piece: Piece) {
        // The remainder spares the bounds checks.
        let at = self.count % BATCH;
        [self.from_x[at], self.from_y[at]] = piece.from;
        [self.to_x[at], self.to_y[at]] = piece.to;
        self.first_energy[at] = piece.first_energy;
        self.last_energy[at] = piece.last_energy;
        self.blur[at] = piece.blur;
        self.count += 1;
    }

    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.count == BATCH
    }
}

/// Empties `pieces` into the `bands` that they touch.
#[simd]
pub fn sample<S: Simd>(
    simd: S,
    sampler: &Sampler,
    target: &Target,
    pieces: &mut Pieces,
    bands: &mut [Vec<PointRun>],
) {
    let count = std::mem::take(&mut pieces.count);
    for at in (0..count).step_by(LANES) {
        let landed = LandedPieces::new(simd, &sampler.landing, target.gun, pieces, at);
        let runs = landed.runs(simd, sampler, target.buildup);
        let [top, bottom] = landed.bands(runs.reach, bands.len());
        let is_on_output = landed.enter.simd_lt(landed.leave);
        let is_seen = (is_on_output & !landed.is_fainter(sampler.darkest / target.buildup))
            .to_bitmask() as Rows;
        let exists = rows_in(0..(count - at) as isize);
        for lane in each_row(is_seen & exists) {
            // The remainder spares the bounds checks.
            let lane = lane % LANES;
            let run = runs.lane(lane);
            for band in top[lane]..bottom[lane] + 1 {
                bands[band as usize].push(run);
            }
        }
    }
}

/// A [`Piece`] in each lane, in output pixels.
struct LandedPieces<S: Simd> {
    x: Lanes<S>,
    y: Lanes<S>,
    dx: Lanes<S>,
    dy: Lanes<S>,
    length: Lanes<S>,
    /// The shares of its length between which it is on the output.
    enter: Lanes<S>,
    leave: Lanes<S>,
    first_energy: Lanes<S>,
    last_energy: Lanes<S>,
    blur: Lanes<S>,
}

impl<S: Simd> LandedPieces<S> {
    /// Those of `pieces` from number `at` on.
    #[inline(always)]
    fn new(simd: S, landing: &Landing, gun: usize, pieces: &Pieces, at: usize) -> Self {
        let face = &landing.face;
        let from = landing.land_lanes(
            gun,
            load(simd, &pieces.from_x, at),
            load(simd, &pieces.from_y, at),
        );
        let to = landing.land_lanes(
            gun,
            load(simd, &pieces.to_x, at),
            load(simd, &pieces.to_y, at),
        );
        let (x, y) = (from.x, from.y);
        let (dx, dy) = (to.x - x, to.y - y);
        let [enter_x, leave_x] = clip(simd, x, dx, face.size.width);
        let [enter_y, leave_y] = clip(simd, y, dy, face.size.height);
        Self {
            x,
            y,
            dx,
            dy,
            length: dx.mul_add(dx, dy * dy).sqrt(),
            enter: enter_x.max(enter_y).max(0.0),
            leave: leave_x.min(leave_y).min(1.0),
            first_energy: load(simd, &pieces.first_energy, at) * from.brightness,
            last_energy: load(simd, &pieces.last_energy, at) * to.brightness,
            blur: load(simd, &pieces.blur, at),
        }
    }

    /// Whether each has less than this `energy` on a pixel of its length.
    #[inline(always)]
    fn is_fainter(&self, energy: f64) -> mask32x16<S> {
        let most = self.first_energy.max(self.last_energy);
        most.simd_lt(self.length * energy as f32)
    }

    /// The pairs of points that each calls for, and their push. Its light adds up `buildup` times over.
    #[inline(always)]
    fn pairs(&self, simd: S, sampler: &Sampler, buildup: f64) -> (Lanes<S>, Lanes<S>) {
        let [bright, fainter @ ..] = &sampler.densities;
        let mut density = Lanes::splat(simd, bright.pairs as f32);
        let mut push = Lanes::splat(simd, bright.push);
        for faint in fainter {
            let is_faint = self.is_fainter(faint.below / buildup);
            density = is_faint.select(Lanes::splat(simd, faint.pairs as f32), density);
            push = is_faint.select(Lanes::splat(simd, faint.push), push);
        }
        let per_variance = 1.0 / sampler.landing.variance as f32;
        let widening = self.blur.mul_add(per_variance, 1.0).sqrt();
        let pairs = self.length * (self.leave - self.enter) * density / widening;
        (pairs, push)
    }

    #[inline(always)]
    fn runs(&self, simd: S, sampler: &Sampler, buildup: f64) -> PointRuns<S> {
        let (pairs, push) = self.pairs(simd, sampler, buildup);
        let is_single = pairs.simd_lt(FEWEST_PAIRS);
        let points = is_single.select(Lanes::splat(simd, 1.0), pairs.floor().mul_add(2.0, 2.0));
        // Each point stands for this share of the piece, and lies in the middle of it.
        let share = (self.leave - self.enter) / points;
        let first = share.mul_add(0.5, self.enter);
        let rise = self.last_energy - self.first_energy;
        let defocused_reach = self.blur.sqrt().mul_add(Bell::REACH, DEFOCUSED_MARGIN);
        let is_defocused = self.blur.simd_gt(0.0);
        PointRuns {
            x: self.dx.mul_add(first, self.x),
            y: self.dy.mul_add(first, self.y),
            step_x: self.dx * share,
            step_y: self.dy * share,
            points: points.to_int(),
            push: is_single.select(Lanes::splat(simd, 0.0), push),
            energy: rise.mul_add(first, self.first_energy) * share,
            gain: rise * share * share,
            blur: self.blur,
            reach: is_defocused.select(defocused_reach, Lanes::splat(simd, POINT_REACH)),
        }
    }

    /// The first and the last of `count` bands that are within `reach` of each.
    #[inline(always)]
    fn bands(&self, reach: Lanes<S>, count: usize) -> [i32x16<S>; 2] {
        let start = self.dy.mul_add(self.enter, self.y);
        let end = self.dy.mul_add(self.leave, self.y);
        let top = (start.min(end) - reach) * (1.0 / BAND as f32);
        let bottom = (start.max(end) + reach) * (1.0 / BAND as f32);
        [
            top.max(0.0).to_int(),
            bottom.min((count - 1) as f32).to_int(),
        ]
    }
}

/// The shares of `step` at which a line from `from` comes within reach of the pixels up to `size`, and leaves it.
#[inline(always)]
fn clip<S: Simd>(simd: S, from: Lanes<S>, step: Lanes<S>, size: usize) -> [Lanes<S>; 2] {
    // The floor keeps a line along the other axis from dividing by zero.
    let per_step = Lanes::splat(simd, 1.0) / step.abs().max(1e-12).copysign(step);
    let low = (-from - POINT_REACH) * per_step;
    let high = (-from + (size as f32 + POINT_REACH)) * per_step;
    [low.min(high), low.max(high)]
}

/// A [`PointRun`] in each lane.
struct PointRuns<S: Simd> {
    x: Lanes<S>,
    y: Lanes<S>,
    step_x: Lanes<S>,
    step_y: Lanes<S>,
    points: i32x16<S>,
    push: Lanes<S>,
    energy: Lanes<S>,
    gain: Lanes<S>,
    blur: Lanes<S>,
    reach: Lanes<S>,
}

impl<S: Simd> PointRuns<S> {
    #[inline(always)]
    fn lane(&self, lane: usize) -> PointRun {
        PointRun {
            first: [self.x[lane], self.y[lane]],
            step: [self.step_x[lane], self.step_y[lane]],
            points: self.points[lane] as u32,
            push: self.push[lane],
            energy: self.energy[lane],
            gain: self.gain[lane],
            blur: self.blur[lane],
            reach: self.reach[lane],
        }
    }
}
