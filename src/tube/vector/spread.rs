//! Step 4: spreads the planes' light by the spot, along the rows and then down the columns.
//!
//! It starts from the rows that are lit, so its cost follows the length of the beam's path.

use super::deposit::DEPOSIT_VARIANCE;
use super::plane::{MARGIN, PlaneBand, bands_holding, union};
use crate::geometry::Point;
use crate::hardware::{MOST_LAYERS, Tube};
use crate::simd::{Aligned, LANES, Lanes, Run, level, load};
use crate::tube::face::Face;
use crate::tube::spot::{Aberrations, DAZZLING_REACH, USUAL_REACH, gaussian, pixel_variance};
use crate::tube::tiling::{BAND, Rows, TILES, Tile, each_row, rows_in};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use std::cell::RefCell;
use std::ops::Range;

thread_local! {
    /// Room for the rows within the spot's reach of a tile. It is all zeros between uses.
    static BLURRED: RefCell<Aligned> = RefCell::default();
}

/// A spot that widens towards the corners has so many widths, and each tile takes the nearest.
const WIDTHS: usize = 12;

/// How wide the spot is, all over the face.
#[derive(Clone, Copy, PartialEq)]
pub struct SpotShape {
    /// Its standard deviation in the middle, in picture heights.
    sigma: f64,
    aberrations: Aberrations,
}

impl SpotShape {
    pub fn of(tube: &Tube) -> Self {
        Self {
            sigma: tube.spot / tube.focus,
            aberrations: Aberrations::of(tube),
        }
    }

    /// In the pixels of `face`.
    pub fn variance(&self, face: &Face, remoteness: f64) -> f64 {
        pixel_variance(self.sigma * face.scale / self.aberrations.sharpness(remoteness))
    }
}

/// The spot's weights at whole pixels from its centre.
struct Weights {
    usual: Vec<f32>,
    /// The same spot followed further out.
    dazzling: Vec<f32>,
}

pub struct SpotKernels {
    pub shape: SpotShape,
    face: Face,
    /// From the middle of the face to its corners.
    widths: Vec<Weights>,
}

impl SpotKernels {
    pub fn new(shape: SpotShape, face: Face) -> Self {
        let count = if shape.aberrations.softening > 0.0 {
            WIDTHS
        } else {
            1
        };
        let weights = |index: usize| {
            let remoteness = index as f64 / (WIDTHS - 1) as f64;
            let variance = shape.variance(&face, remoteness) - DEPOSIT_VARIANCE;
            Weights {
                usual: gaussian(variance, USUAL_REACH),
                dazzling: gaussian(variance, DAZZLING_REACH),
            }
        };
        Self {
            shape,
            face,
            widths: (0..count).map(weights).collect(),
        }
    }

    #[inline(always)]
    fn largest_radius(&self) -> usize {
        self.widths[self.widths.len() - 1].dazzling.len() / 2
    }

    /// For tile `column` of the band whose first row is `top`.
    #[inline(always)]
    fn at(&self, top: isize, column: usize) -> &Weights {
        let x = (column * LANES + LANES / 2) as f64;
        let y = top as f64 + (BAND / 2) as f64;
        let last = self.widths.len() - 1;
        let place = self.face.remoteness(Point::new(x, y)) * last as f64;
        &self.widths[(place + 0.5) as usize]
    }
}

/// Adds the light that the spot spreads into `tiles`, which are those of `band` from number `first` on.
pub fn spread(
    bands: &[Vec<PlaneBand>],
    layers: usize,
    kernels: &SpotKernels,
    band: usize,
    first: usize,
    tiles: &mut [Tile; TILES],
) {
    BLURRED.with_borrow_mut(|blurred| {
        let rows = BAND + 2 * kernels.largest_radius() + 1;
        let (blurred, _) = blurred.first(rows * LANES).as_chunks_mut();
        for layer in 0..layers {
            let top = (band * BAND) as isize;
            let around = Surroundings { bands, layer, top };
            dispatch!(level(), simd => spread_layer(simd, around, kernels, first, tiles, blurred));
        }
    });
}

#[simd]
fn spread_layer<S: Simd>(
    simd: S,
    around: Surroundings<'_>,
    kernels: &SpotKernels,
    first: usize,
    tiles: &mut [Tile; TILES],
    blurred: &mut [Run],
) {
    let farthest = kernels.largest_radius();
    let within = around.tiles(first..first + TILES, farthest);
    // The next group will reach this many tiles to each side, and what it adds is fetched meanwhile.
    const BESIDE: usize = 1;
    let next = first + TILES + BESIDE;
    let next_within = next..next + TILES;
    let mut any_is_lit = false;
    let mut any_dazzles = false;
    for (plane, wanted) in around.bands(farthest) {
        plane.prefetch(simd, next_within.clone(), wanted, BESIDE);
        any_is_lit |= plane.lit_in(within.clone()) & wanted != 0;
        any_dazzles |= union(&plane.dazzling[within.clone()]) & wanted != 0;
    }
    if !any_is_lit {
        return;
    }
    // A plane has one tile more than the output.
    for (column, tile) in (first..around.tile_count() - 1).zip(tiles) {
        let weights = kernels.at(around.top, column);
        let kernel = if any_dazzles && around.dazzles(column, farthest) {
            &weights.dazzling[..]
        } else {
            &weights.usual[..]
        };
        // With a length that is known, the loops over the kernel are unrolled.
        match kernel.len() {
            5 => around.spread(simd, &kernel[..5], column, blurred, tile),
            7 => around.spread(simd, &kernel[..7], column, blurred, tile),
            9 => around.spread(simd, &kernel[..9], column, blurred, tile),
            11 => around.spread(simd, &kernel[..11], column, blurred, tile),
            13 => around.spread(simd, &kernel[..13], column, blurred, tile),
            _ => around.spread(simd, kernel, column, blurred, tile),
        }
    }
}

/// One layer's plane, as seen from the band of the output whose first row is `top`.
#[derive(Clone, Copy)]
struct Surroundings<'a> {
    bands: &'a [Vec<PlaneBand>],
    layer: usize,
    top: isize,
}

/// What blurring along the rows has found.
struct BlurredRows {
    /// The rows of the output's tile that their light reaches.
    reached: Rows,
    /// The rows of the scratch space that may not be zero.
    used: Range<usize>,
}

impl<'a> Surroundings<'a> {
    /// The plane's bands within `radius` of this one, each with its rows that are so near.
    #[inline(always)]
    fn bands(self, radius: usize) -> impl Iterator<Item = (&'a PlaneBand, Rows)> {
        let rows = self.top - radius as isize..self.top + (BAND + radius) as isize;
        bands_holding(self.bands, self.layer, rows)
    }

    #[inline(always)]
    fn tile_count(self) -> usize {
        self.bands[0][0].lit.len()
    }

    /// The plane's tiles that are within `radius` of some of the output's.
    #[inline(always)]
    fn tiles(self, output: Range<usize>, radius: usize) -> Range<usize> {
        let left = (output.start * LANES + MARGIN).saturating_sub(radius);
        let right = output.end * LANES + MARGIN + radius;
        left / LANES..right.div_ceil(LANES).min(self.tile_count())
    }

    /// Whether there is dazzling light within `radius` of the output's tile number `column`.
    #[inline(always)]
    fn dazzles(self, column: usize, radius: usize) -> bool {
        let within = self.tiles(column..column + 1, radius);
        self.bands(radius)
            .any(|(plane, wanted)| union(&plane.dazzling[within.clone()]) & wanted != 0)
    }

    /// Fills this layer of `tile`, which is number `column` of its band.
    #[inline(always)]
    fn spread<S: Simd>(
        self,
        simd: S,
        kernel: &[f32],
        column: usize,
        blurred: &mut [Run],
        tile: &mut Tile,
    ) {
        let BlurredRows { reached, used } = self.blur_rows(simd, kernel, column, blurred);
        for row in each_row(reached) {
            let rows = &blurred[row..][..kernel.len()];
            let sum = convolve(
                kernel,
                #[inline(always)]
                |tap| Lanes::load_array_ref(simd, &rows[tap]),
            );
            // The remainders spare the bounds checks.
            sum.store_array(&mut tile.light[row % BAND][self.layer % MOST_LAYERS]);
        }
        tile.lit |= reached;
        blurred.get_mut(used).unwrap_or_default().fill([0.0; LANES]);
    }

    /// Blurs the lit rows into `blurred`, which starts the kernel's radius above the band.
    #[inline(always)]
    fn blur_rows<S: Simd>(
        self,
        simd: S,
        kernel: &[f32],
        column: usize,
        blurred: &mut [Run],
    ) -> BlurredRows {
        let radius = kernel.len() / 2;
        let mut reached = 0;
        let mut used = blurred.len()..0;
        for (plane, wanted) in self.bands(radius) {
            let values = &*plane.values;
            let offset = plane.rows.start as isize - self.top + radius as isize;
            let lit = plane.lit_in(self.tiles(column..column + 1, radius)) & wanted;
            let mut with_light = 0;
            // Nothing here waits for a test, so the rows are fetched from memory together.
            for row in each_row(lit) {
                let left = plane.index(row, column * LANES + MARGIN) - radius;
                let values = &values[left..][..2 * radius + LANES];
                let sum = convolve(
                    kernel,
                    #[inline(always)]
                    |tap| load(simd, values, tap),
                );
                sum.store_array(&mut blurred[(offset + row as isize) as usize]);
                with_light |= Rows::from(sum.simd_gt(0.0).any_true()) << row;
            }
            while with_light != 0 {
                let run = take_first_run(&mut with_light);
                let (start, end) = (offset + run.start, offset + run.end);
                reached |= rows_in(start - 2 * radius as isize..end);
                used = used.start.min(start as usize)..end as usize;
            }
        }
        BlurredRows { reached, used }
    }
}

/// Takes the first unbroken run out of `rows`, which must not be empty.
#[inline(always)]
fn take_first_run(rows: &mut Rows) -> Range<isize> {
    let start = rows.trailing_zeros() as isize;
    let end = start + (*rows >> start).trailing_ones() as isize;
    *rows &= !rows_in(start..end);
    start..end
}

/// The weighted sum of `value` at each tap. The two sides are summed first, as they have the same weights.
#[inline(always)]
fn convolve<S: Simd>(kernel: &[f32], value: impl Fn(usize) -> Lanes<S>) -> Lanes<S> {
    let radius = kernel.len() / 2;
    let mut sum = value(radius) * kernel[radius];
    for (tap, &weight) in kernel[..radius].iter().enumerate() {
        sum = (value(tap) + value(2 * radius - tap)).mul_add(weight, sum);
    }
    sum
}
