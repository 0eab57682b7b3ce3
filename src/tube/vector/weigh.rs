//! From strokes in picture heights and seconds to runs of energy in output pixels.

use super::deposit::PointRun;
use super::stroke::Stroke;
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect};
use crate::hardware::Tube;
use crate::simd::{LANES, Lanes, load};
use crate::tube::exposure::Target;
use crate::tube::face::Face;
use crate::tube::spot::{self, Bell};
use crate::tube::tiling::{BAND, Rows, each_row, rows_in};
use crate::units::Hertz;
use fearless_simd::{i32x16, prelude::*};
use fearless_simd_macros::simd;

/// Pieces that are turned into runs at once.
const BATCH: usize = 4 * LANES;
/// A spot that has grown by less than this share of its variance is taken not to have grown.
const LEAST_GROWTH: f64 = 0.1;
/// Below each share of white, a line's points are this many deviations of the spot apart, and each pair is
/// pushed apart by this share of that. For 1/√3 − ½ a pair is a Gauss-Legendre rule, which makes the ends
/// exact; a faint line can do without. The error is at most 0.3% of white. The shares are not round, so that
/// no ordinary intensity lies on a border, where rounding would decide.
const SPACINGS: [(f64, f64, f32); 3] = [
    (f64::INFINITY, 0.72, 0.077_35),
    (0.0473, 1.4, 0.0),
    (0.00791, 2.4, 0.0),
];

pub struct Landing {
    pub face: Face,
    /// The beam positions that can land on the output.
    visible: Rect,
    /// Light times pixels, for each second of unit current.
    power: f64,
    /// The spot in output pixels, and its variance with the pixel's own.
    pub sigma: f64,
    pub variance: f64,
    /// For each of [`SPACINGS`]: the energy on each pixel of length, the pairs of points on each, and the push.
    densities: [(f64, f64, f32); 3],
    /// How far each gun lands to the right of where it should.
    misses: [f64; 3],
    /// The square of the longest chord, in picture heights, that follows the bulge to a thirtieth of a pixel.
    longest_squared: f64,
}

impl Landing {
    /// A full-intensity line drawn at `speed` picture heights a second, `refresh` times a second, peaks at 1.
    pub fn new(tube: &Tube, face: Face, speed: f64, refresh: Hertz) -> Self {
        let sigma = tube.spot / tube.focus * face.scale;
        let (variance, half) = (
            spot::pixel_variance(sigma),
            face.bounds.size() / face.scale * (0.5 + 2.0 * face.curvature),
        );
        let miss = spot::miss(tube) * face.scale;
        let white = (std::f64::consts::TAU * variance).sqrt() / tube.exposure;
        Self {
            face,
            visible: Rect::new(-half.width, -half.height, half.width, half.height)
                .inflate(3.0 / face.scale, 3.0 / face.scale),
            power: tube.intensity * speed / refresh.0 / spot::line_peak(tube)
                * face.scale
                * face.scale,
            sigma,
            variance,
            densities: SPACINGS.map(|(share, spacing, push)| {
                (share * white, 0.5 / (spacing * variance.sqrt()), push)
            }),
            misses: [-miss, 0.0, miss],
            longest_squared: face.bounds.size().min_side()
                / (45.0 * face.curvature * face.scale * face.scale),
        }
    }

    /// Calls `piece` with each part of `path` that can be seen and stays straight, and its shares of `path`.
    pub fn cut(&self, path: Segment, mut piece: impl FnMut(Segment, [f64; 2])) {
        let Some(((from, to), [enter, leave])) = clip_with_shares(path, self.visible) else {
            return;
        };
        let pieces = ((to - from).hypot2() / self.longest_squared).sqrt() as u32 + 1;
        for index in 0..pieces {
            let shares = [index, index + 1].map(|index| f64::from(index) / f64::from(pieces));
            piece(
                shares.map(|share| from.lerp(to, share)).into(),
                shares.map(|share| enter + (leave - enter) * share),
            );
        }
    }

    /// The variance that a spot so much wider than usual has beyond the usual.
    fn blur(&self, defocus: f32) -> f32 {
        let blur = spot::pixel_variance(self.sigma * f64::from(defocus)) - self.variance;
        if blur > LEAST_GROWTH * self.variance {
            blur as f32
        } else {
            0.0
        }
    }
}

/// Pieces of the path that can be seen and stay straight, gathered to be turned into runs together.
struct Pieces {
    /// By quantity, in the order of [`Self::push`].
    values: [[f32; BATCH]; 7],
    count: usize,
}

impl Pieces {
    /// `energies` are what the whole piece would get at the weights of its two ends. Says whether it is now full.
    #[inline(always)]
    fn push(&mut self, from: [f32; 2], to: [f32; 2], energies: [f32; 2], blur: f32) -> bool {
        for (values, value) in self.values.iter_mut().zip([
            from[0],
            from[1],
            to[0],
            to[1],
            energies[0],
            energies[1],
            blur,
        ]) {
            values[self.count % BATCH] = value;
        }
        self.count += 1;
        self.count == BATCH
    }
}

/// Sorts the energy that `strokes` give `target` into bands. `shift` takes their times to the target's.
#[simd]
pub fn weigh<S: Simd>(
    simd: S,
    landing: &Landing,
    strokes: &[Stroke],
    shift: f64,
    target: &Target,
    bands: &mut [Vec<PointRun>],
) {
    let (mut ramps, mut pieces) = (
        target.ramps(f64::NEG_INFINITY, f64::INFINITY),
        Pieces {
            values: [[0.0; BATCH]; 7],
            count: 0,
        },
    );
    let (right, top, longest) = (
        landing.visible.x1 as f32,
        landing.visible.y1 as f32,
        landing.longest_squared as f32,
    );
    let (gun, is_visible) = (target.gun % 3, |[x, y]: [f32; 2]| {
        (x.abs() < right) & (y.abs() < top)
    });
    for stroke in strokes.iter().filter(|stroke| stroke.current[gun] > 0.0) {
        let (start, end) = (stroke.start + shift, stroke.end() + shift);
        while let [first, later @ ..] = ramps
            && first.end <= start
        {
            ramps = later;
        }
        let Some(ramp) = ramps.first() else { break };
        let (power, blur) = (
            landing.power * f64::from(stroke.current[gun]),
            if stroke.defocus > 1.0 {
                landing.blur(stroke.defocus)
            } else {
                0.0
            },
        );
        let [across, up] = [stroke.to[0] - stroke.from[0], stroke.to[1] - stroke.from[1]];
        let is_short = across * across + up * up < longest;
        // Most strokes need no cutting.
        if (ramp.start <= start)
            & (end <= ramp.end)
            & is_short
            & is_visible(stroke.from)
            & is_visible(stroke.to)
        {
            let charge = power * f64::from(stroke.duration);
            if pieces.push(
                stroke.from,
                stroke.to,
                [
                    (charge * ramp.at(start)) as f32,
                    (charge * ramp.at(end)) as f32,
                ],
                blur,
            ) {
                dab(simd, landing, target, &mut pieces, bands);
            }
            continue;
        }
        for ramp in ramps.iter().take_while(|ramp| ramp.start < end) {
            let (from, to) = (start.max(ramp.start), end.min(ramp.end));
            let (first, last) = (
                power * (to - from) * ramp.at(from),
                power * (to - from) * ramp.at(to),
            );
            landing.cut(
                (stroke.at(from - shift), stroke.at(to - shift)),
                |(a, b), [p, q]| {
                    let energies =
                        [p, q].map(|share| ((first + (last - first) * share) * (q - p)) as f32);
                    if pieces.push(
                        [a.x as f32, a.y as f32],
                        [b.x as f32, b.y as f32],
                        energies,
                        blur,
                    ) {
                        dab(simd, landing, target, &mut pieces, bands);
                    }
                },
            );
        }
    }
    dab(simd, landing, target, &mut pieces, bands);
}

/// The shares of a step from `from` at which it enters and leaves the pixels up to `size`, and two more each side.
#[inline(always)]
fn clip<S: Simd>(simd: S, from: Lanes<S>, step: Lanes<S>, size: usize) -> [Lanes<S>; 2] {
    let per_step = Lanes::splat(simd, 1.0) / step.abs().max(1e-12).copysign(step);
    let (low, high) = (
        (-from - 2.0) * per_step,
        (-from + (size as f32 + 2.0)) * per_step,
    );
    [low.min(high), low.max(high)]
}

/// Empties `pieces` into the bands that they touch.
#[simd]
fn dab<S: Simd>(
    simd: S,
    landing: &Landing,
    target: &Target,
    pieces: &mut Pieces,
    bands: &mut [Vec<PointRun>],
) {
    let (count, face, zero) = (
        std::mem::take(&mut pieces.count),
        &landing.face,
        Lanes::splat(simd, 0.0),
    );
    for at in (0..count).step_by(LANES) {
        let mut values = [zero; 7];
        for (lanes, values) in values.iter_mut().zip(&pieces.values) {
            *lanes = load(simd, values, at);
        }
        let [from_x, from_y, to_x, to_y, first, last, blur] = values;
        let ([x, y], [to_x, to_y]) = (
            face.project_lanes(from_x, from_y),
            face.project_lanes(to_x, to_y),
        );
        let (x, dx, dy) = (x + landing.misses[target.gun] as f32, to_x - x, to_y - y);
        let (across, down) = (
            clip(simd, x, dx, face.size.width),
            clip(simd, y, dy, face.size.height),
        );
        let (enter, leave) = (
            across[0].max(down[0]).max(0.0),
            across[1].min(down[1]).min(1.0),
        );
        let whole = dx.mul_add(dx, dy * dy).sqrt();

        let (mut density, mut push) = (
            zero + landing.densities[0].1 as f32,
            zero + landing.densities[0].2,
        );
        for &(faint, fewer, lesser) in &landing.densities[1..] {
            let is_faint = first
                .max(last)
                .simd_lt(whole * (faint / target.buildup) as f32);
            (density, push) = (
                is_faint.select(zero + fewer as f32, density),
                is_faint.select(zero + lesser, push),
            );
        }
        let pairs = whole * (leave - enter) * density
            / blur.mul_add(1.0 / landing.variance as f32, 1.0).sqrt();
        let is_single = pairs.simd_lt(0.1);
        let points = is_single.select(zero + 1.0, pairs.floor().mul_add(2.0, 2.0));
        let (share, push) = ((leave - enter) / points, is_single.select(zero, push));
        let (middle, rise) = (share.mul_add(0.5, enter), last - first);
        let (first, step) = (
            [dx.mul_add(middle, x), dy.mul_add(middle, y)],
            [dx * share, dy * share],
        );
        let (energy, gain) = (
            rise.mul_add(middle, values[4]) * share,
            rise * share * share,
        );

        let reach = blur
            .simd_gt(0.0)
            .select(blur.sqrt().mul_add(Bell::REACH, 3.0), zero + 2.0);
        let (ends, last_band) = (
            [dy.mul_add(enter, y), dy.mul_add(leave, y)],
            (bands.len() - 1) as f32,
        );
        let top: i32x16<S> = ((ends[0].min(ends[1]) - reach) * (1.0 / BAND as f32))
            .max(0.0)
            .to_int();
        let bottom: i32x16<S> = ((ends[0].max(ends[1]) + reach) * (1.0 / BAND as f32))
            .min(last_band)
            .to_int();
        let points: i32x16<S> = points.to_int();
        for lane in
            each_row(enter.simd_lt(leave).to_bitmask() as Rows & rows_in(0..(count - at) as isize))
        {
            let lane = lane % LANES;
            let dab = PointRun {
                first: [first[0][lane], first[1][lane]],
                step: [step[0][lane], step[1][lane]],
                points: points[lane] as u32,
                push: push[lane],
                energy: energy[lane],
                gain: gain[lane],
                blur: blur[lane],
                reach: reach[lane],
            };
            for band in top[lane]..bottom[lane] + 1 {
                bands[band as usize].push(dab);
            }
        }
    }
}

/// The part of `segment` in `window`, and the shares of its length at which that part starts and ends.
#[inline]
fn clip_with_shares(segment: Segment, window: Rect) -> Option<(Segment, [f64; 2])> {
    if window.contains(segment.0) && window.contains(segment.1) {
        return Some((segment, [0.0, 1.0]));
    }
    let (part, length) = (clip_line(segment, window)?, segment.0.distance(segment.1));
    (length > 0.0).then(|| {
        (
            part,
            [part.0, part.1].map(|end: Point| segment.0.distance(end) / length),
        )
    })
}
