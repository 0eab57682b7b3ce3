//! The mask from close up: stripes, slots or dots in a black matrix, each where it really is.
//!
//! A phosphor is a Gaussian across, times a profile down. While it is only a few pixels wide that product
//! is used as it is, since it has no detail that could beat against the pixels. As it grows, the product is
//! cut at a level, which gives round dots and slots with round ends.

use super::{Shares, progress};
use crate::hardware::{Mask, Tube};
use crate::simd::{LANES, Lanes, Run};
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use std::f64::consts::SQRT_2;
use std::ops::RangeInclusive;

/// In widths of a triad. The phosphors' width is measured from a macro photograph. The slots' period is chosen, as
/// makers chose it, not to beat against a television's lines.
const HALF_WIDTH: f64 = 0.12;
const SLOT_PERIOD: f64 = 1.3;
const HALF_SLOT: f64 = 0.53;
const DOT_PERIOD: f64 = 0.577_350_269;

/// A Gaussian falls to `LEVEL` at the phosphor's edge if its standard deviation is this share of the half-width.
const SIGMA: f64 = 0.6;
const LEVEL: f32 = 0.25;
/// In pixels. A narrower one would beat.
const LEAST_SIGMA: f64 = 0.62;
/// The cut comes in over these half-widths, in pixels, up to a share that leaves the middle the brightest part.
const CUTTING_WIDTHS: RangeInclusive<f64> = 1.3..=4.0;
const MOST_CUT: f64 = 0.8;
/// Half the cut's edge, in pixels, and the least and the most of it as a share of the level.
const HALF_EDGE: f64 = 1.4;
const EDGE_SHARES: RangeInclusive<f64> = 0.45..=0.9;

/// A grille that is higher than this has two damper wires, and a lower one only the second.
const HIGHEST_WITH_ONE_WIRE_MM: f64 = 230.0;
/// In heights of the face from its middle.
const WIRES: [f64; 2] = [-1.0 / 6.0, 1.0 / 6.0];
/// The width of a wire's shadow, and the standard deviation of its edges.
const WIRE_MM: f64 = 0.04;
const PENUMBRA_MM: f64 = 0.012;
/// Along each side of one repeat of the pattern, for its mean.
const SAMPLES: u32 = 128;

/// Where the phosphors lie, in pixels. There are two sets of them, the second half a repeat across and down.
struct Lattice {
    kind: Mask,
    triad: f64,
    width: f64,
    height: f64,
    sigma: f64,
}

impl Lattice {
    fn new(kind: Mask, triad: f64) -> Self {
        let (width, height) = match kind {
            Mask::Dot => (triad, DOT_PERIOD * triad),
            _ => (2.0 * triad, SLOT_PERIOD * triad),
        };
        let sigma = (SIGMA * HALF_WIDTH * triad).max(LEAST_SIGMA);
        Self {
            kind,
            triad,
            width,
            height,
            sigma,
        }
    }

    /// The profile across each set of the phosphors of `gun`, at `x` from the middle of the face.
    fn across(&self, gun: usize, x: f64) -> [f32; 2] {
        let x = x - (gun as f64 - 1.0) * self.triad / 3.0;
        both_sets(x, self.width, |offset| self.gaussian(offset))
    }

    fn down(&self, y: f64) -> [f32; 2] {
        let edge = |offset: f64| libm::erf(offset / (self.sigma * SQRT_2)) / 2.0;
        let half = HALF_SLOT * self.triad;
        match self.kind {
            Mask::Dot => both_sets(y, self.height, |offset| self.gaussian(offset)),
            Mask::Slot => both_sets(y, self.height, |offset| {
                edge(offset + half) - edge(offset - half)
            }),
            Mask::Grille | Mask::None => [1.0; 2],
        }
    }

    fn gaussian(&self, offset: f64) -> f64 {
        // Far enough out to be nothing, and not so far that products turn subnormal.
        const FARTHEST: f64 = 6.0;
        (-0.5 * (offset / self.sigma).abs().min(FARTHEST).powi(2)).exp()
    }
}

/// For each set, the sum of `profile` over the phosphors on either side of `place`, which repeat every `period`.
fn both_sets(place: f64, period: f64, profile: impl Fn(f64) -> f64) -> [f32; 2] {
    [0.0, period / 2.0].map(|shift| {
        let past = (place - shift).rem_euclid(period);
        (profile(past) + profile(past - period)) as f32
    })
}

/// Turns the product of the profiles into a phosphor with an edge.
#[derive(Clone, Copy)]
struct Cut {
    /// The product at the foot of the edge, and the reciprocal of its rise from there to the top.
    foot: f32,
    per_rise: f32,
    share: f32,
}

impl Cut {
    /// For a phosphor of this `half_width` in pixels.
    fn new(half_width: f64) -> Self {
        let slope = 1.0 / (SIGMA * SIGMA * half_width);
        let edge = (HALF_EDGE * slope).clamp(*EDGE_SHARES.start(), *EDGE_SHARES.end()) as f32;
        Self {
            foot: LEVEL * (1.0 - edge),
            per_rise: 0.5 / (LEVEL * edge),
            share: (MOST_CUT * progress(half_width, CUTTING_WIDTHS)) as f32,
        }
    }

    fn apply(self, product: f32) -> f32 {
        let up = ((product - self.foot) * self.per_rise).clamp(0.0, 1.0);
        product + self.share * (up * up * (3.0 - 2.0 * up) - product)
    }

    #[inline(always)]
    fn apply_lanes<S: Simd>(self, product: Lanes<S>) -> Lanes<S> {
        let up = product
            .mul_add(self.per_rise, -self.foot * self.per_rise)
            .max(0.0)
            .min(1.0);
        let eased = up.mul_add(-2.0 * self.share, 3.0 * self.share) * (up * up);
        product.mul_add(1.0 - self.share, eased)
    }
}

#[derive(Clone, Copy)]
struct Row {
    sets: [f32; 2],
    /// Takes a phosphor's shape to its share of the light. It is less in a wire's shadow.
    gain: f32,
}

pub struct ResolvedMask {
    /// By tile, then gun, then set.
    columns: Vec<[[Run; 2]; 3]>,
    rows: Vec<Row>,
    cut: Cut,
    depth: f32,
    /// The largest share that is added.
    pub excess: f32,
}

impl ResolvedMask {
    /// `triad` is its width in pixels.
    pub fn new(tube: &Tube, face: &Face, triad: f64, depth: f64) -> Self {
        let lattice = Lattice::new(tube.mask, triad);
        let cut = Cut::new(HALF_WIDTH * triad);
        let (mean, peak) = mean_and_peak(&lattice, cut);
        let center = face.bounds.center();

        let mut columns = vec![[[[0.0; LANES]; 2]; 3]; face.size.width.div_ceil(LANES)];
        for x in 0..columns.len() * LANES {
            for (gun, sets) in columns[x / LANES].iter_mut().enumerate() {
                let [first, second] = lattice.across(gun, x as f64 + 0.5 - center.x);
                sets[0][x % LANES] = first;
                sets[1][x % LANES] = second;
            }
        }
        let row = |y: usize| {
            let y = y as f64 + 0.5 - center.y;
            Row {
                sets: lattice.down(y),
                gain: (depth * (1.0 - wire_shadow(tube, face, y))) as f32 / mean,
            }
        };
        Self {
            columns,
            rows: (0..face.size.height.next_multiple_of(BAND))
                .map(row)
                .collect(),
            cut,
            depth: depth as f32,
            excess: depth as f32 * (peak / mean - 1.0),
        }
    }
}

fn mean_and_peak(lattice: &Lattice, cut: Cut) -> (f32, f32) {
    let shares = || (0..SAMPLES).map(|index| f64::from(index) / f64::from(SAMPLES));
    let green = 1;
    let columns: Vec<[f32; 2]> = shares()
        .map(|x| lattice.across(green, x * lattice.width))
        .collect();
    let mut total = 0.0;
    let mut peak = 0.0_f32;
    for down in shares().map(|y| lattice.down(y * lattice.height)) {
        for across in &columns {
            let shape = cut.apply(across[0] * down[0] + across[1] * down[1]);
            total += f64::from(shape);
            peak = peak.max(shape);
        }
    }
    ((total / f64::from(SAMPLES * SAMPLES)) as f32, peak)
}

/// The share of the beam that the damper wires stop, at `y` pixels below the middle of the face.
fn wire_shadow(tube: &Tube, face: &Face, y: f64) -> f64 {
    if tube.mask != Mask::Grille {
        return 0.0;
    }
    let pixels_per_mm = face.scale / tube.height_mm;
    let half = WIRE_MM / 2.0 * pixels_per_mm;
    let sigma = (PENUMBRA_MM * pixels_per_mm).max(LEAST_SIGMA);
    let edge = |offset: f64| libm::erf(offset / (sigma * SQRT_2)) / 2.0;
    let skipped = usize::from(tube.height_mm <= HIGHEST_WITH_ONE_WIRE_MM);
    let offsets = WIRES[skipped..]
        .iter()
        .map(|wire| y - wire * face.bounds.height());
    offsets
        .map(|offset| edge(offset + half) - edge(offset - half))
        .sum()
}

/// Sets `shares` to the pattern on tile `column` of the band whose first row is `top`.
#[simd]
pub fn fill<S: Simd>(simd: S, mask: &ResolvedMask, top: usize, column: usize, shares: &mut Shares) {
    for (gun, [first, second]) in mask.columns[column].iter().enumerate() {
        let first = Lanes::load_array_ref(simd, first);
        let second = Lanes::load_array_ref(simd, second);
        for (row, shares) in mask.rows[top..].iter().zip(shares.iter_mut()) {
            let shape = mask
                .cut
                .apply_lanes(first.mul_add(row.sets[0], second * row.sets[1]));
            shape
                .mul_add(row.gain, -mask.depth)
                .store_array(&mut shares[gun]);
        }
    }
}
