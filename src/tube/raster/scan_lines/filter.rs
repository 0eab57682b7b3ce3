//! Filters a scan line to the columns of the output, eight at a time.
//!
//! A pixel is a steady current for its whole width, so its image is a box, blurred. For each place that
//! eight columns can have among the pixels, a table holds the weight of every nearby pixel in all eight.
//! A [`LineFilter`] applies those.

use super::line_filter::LineFilter;
use crate::simd::{Aligned, LANES};
use crate::tube::tiling::TILES;
use fearless_simd::{f32x8, i32x8, prelude::*};
use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

/// Columns that are filtered at once.
pub const GROUP: usize = LANES / 2;
/// From the middle of a group to the centre of its last column.
pub const HALF_GROUP: f64 = (GROUP - 1) as f64 / 2.0;
/// Places in a table for each column of output: a weight is for a position within 1/14 column of the true one.
const PLACES: f64 = 7.0;
/// A wide spot needs no more than this many in its standard deviation.
const PLACES_IN_SIGMA: f64 = 50.0;
/// A pixel has no more than two to this power of places.
const MOST_SHIFT: f64 = 10.0;
/// Tables for each column by which the widths of pixel can move the outer columns of a group. Those then
/// stay within 1/32 column of where their line would have them.
const TABLES_PER_COLUMN: f64 = 16.0;
/// A smaller weight is taken as zero.
const LEAST_WEIGHT: f64 = 1e-10;

/// The share of a point's light that falls to the left of a distance in columns, at any offset and scale.
pub type EdgeProfile = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// What a line is filtered by. Lengths are in columns of the output.
pub struct Blur<const PARTS: usize> {
    /// From the middle of the face to its corners.
    pub spots: Vec<Spot<PARTS>>,
    pub least_sigma: f64,
    /// The widest is followed so far, and then so much further with no change to where any weight lies.
    pub radius: f64,
    pub tail: f64,
    /// The farthest that a layer lands to the right of the one before.
    pub most_miss: f64,
}

/// The blur at one distance from the middle of the face.
pub struct Spot<const PARTS: usize> {
    /// One for each part of a layer's energy.
    pub edges: [EdgeProfile; PARTS],
    /// How far it is followed.
    pub radius: f64,
}

/// The taps of one spot, which are those of a group's window that it reaches.
struct Kernel<const PARTS: usize> {
    edges: [EdgeProfile; PARTS],
    /// Of values, in the pixels that it reaches.
    pairs: usize,
    /// The places from the start of the window to its first tap.
    inset: i32,
    /// For evenly spread widths of pixel: by place, then pair, then column, then value.
    tables: Vec<OnceLock<Aligned>>,
}

pub struct ScanFilter<const PARTS: usize> {
    kernels: Vec<Kernel<PARTS>>,
    /// Of a line, in pixels, and that rounded up.
    length: f64,
    pixels: usize,
    /// The least and the greatest width of a pixel, in columns. The bulge makes it differ from line to line.
    narrowest: f64,
    widest: f64,
    /// The widths between those that have tables.
    widths: usize,
    /// The pixels that can light one group, and how many of them lie before its middle.
    window: usize,
    lead: f64,
    /// There are two to this power of places in each pixel.
    shift: u32,
    places_per_column: f64,
    /// For each line.
    pub stretches: Vec<Stretch>,
}

/// How one line lies on the output.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Where the window starts, in places, is `x * rate + origin` for a group x columns from the line's middle.
    rate: f32,
    origin: f32,
    table: usize,
}

/// What the spot is like where some groups lie.
#[derive(Clone, Copy, Default)]
pub struct Locality {
    pub remoteness: f64,
    /// In columns.
    pub miss: f64,
}

impl<const PARTS: usize> ScanFilter<PARTS> {
    /// For lines that are `length` pixels long, whose pixels have any of these `widths` in columns.
    pub fn new(length: f64, widths: &RangeInclusive<f64>, blur: Blur<PARTS>) -> Self {
        let (narrowest, widest) = widths.clone().into_inner();
        let fineness = PLACES.min(PLACES_IN_SIGMA / blur.least_sigma);
        let shift = (fineness * widest).log2().ceil().clamp(0.0, MOST_SHIFT) as u32;
        let places_per_column = f64::from(1 << shift) / widest;
        let places_per_pixel = f64::from(1 << shift);
        let tail = (blur.tail / narrowest * places_per_pixel).ceil() / places_per_pixel;
        let lead = (HALF_GROUP + blur.radius + blur.most_miss) / narrowest + tail;
        let drift = (1.0 - narrowest / widest) * HALF_GROUP;
        let widths = (drift * TABLES_PER_COLUMN * fineness / PLACES) as usize + 1;
        let window = (2.0 * lead).ceil() as usize + 1;
        let kernel = |spot: Spot<PARTS>| {
            let reach = (HALF_GROUP + spot.radius) / narrowest;
            let inset = ((lead - reach) * places_per_pixel).floor();
            let taps = (lead - inset / places_per_pixel + reach).ceil() as usize + 1;
            Kernel {
                edges: spot.edges,
                pairs: (taps * PARTS).div_ceil(2),
                inset: inset as i32,
                tables: (0..widths).map(|_| OnceLock::new()).collect(),
            }
        };
        Self {
            kernels: blur.spots.into_iter().map(kernel).collect(),
            length,
            pixels: length.ceil() as usize,
            narrowest,
            widest,
            widths,
            window,
            lead,
            shift,
            places_per_column,
            stretches: Vec::new(),
        }
    }

    /// Gives each line its width of pixel, which is one of `widths` times `scale`.
    pub fn stretch_to(&mut self, widths: &[f64], scale: f64) {
        let stretch = |&width: &f64| self.stretch(width * scale, self.length / 2.0);
        self.stretches = widths.iter().map(stretch).collect();
    }

    /// For a line whose pixels are `width` columns wide, and whose middle is `middle` pixels from its start.
    fn stretch(&self, width: f64, middle: f64) -> Stretch {
        // On a flat face all widths are the same, and their range is not to be divided by.
        const LEAST_RANGE: f64 = 1e-300;
        let places_per_pixel = f64::from(1 << self.shift);
        let range = (self.widest - self.narrowest).max(LEAST_RANGE);
        let table = ((width - self.narrowest) / range * self.widths as f64) as usize;
        Stretch {
            rate: (places_per_pixel / width) as f32,
            // Counting from a whole window before the line keeps the place positive wherever there is light.
            origin: ((middle - self.lead + self.window as f64) * places_per_pixel) as f32,
            table: table.min(self.widths - 1),
        }
    }

    /// Tile by tile, the places of groups whose middles are `x` columns from the line's.
    #[inline(always)]
    pub fn places<S: Simd>(&self, stretch: &Stretch, x: f32x8<S>) -> [[i32; 2]; TILES] {
        let end = ((self.pixels + self.window) << self.shift) as f32;
        let places = x.mul_add(stretch.rate, stretch.origin);
        let places: i32x8<S> = places.max(0.0).min(end).to_int();
        bytemuck::cast(places.to_array())
    }

    /// The pixels that light the groups from the `first` place to the `last`.
    #[inline(always)]
    pub fn window(&self, [first, last]: [i32; 2]) -> Range<usize> {
        let end = |place: i32| place as u32 as usize >> self.shift;
        end(first).saturating_sub(self.window)..end(last).min(self.pixels)
    }

    /// `line` has the same room for each of its layers.
    #[inline(always)]
    pub fn line<'a, const LAYERS: usize>(
        &'a self,
        stretch: &Stretch,
        locality: Locality,
        line: &'a [f32],
    ) -> LineFilter<'a, PARTS, LAYERS> {
        let zone = (locality.remoteness * (self.kernels.len() - 1) as f64 + 0.5) as usize;
        let kernel = &self.kernels[zone];
        let miss = (locality.miss * self.places_per_column + 0.5) as i32;
        let table =
            kernel.tables[stretch.table].get_or_init(|| self.tabulate(stretch.table, kernel));
        let (weights, _) = table.as_chunks();
        let mut offsets = [0; LAYERS];
        let mut values = [line; LAYERS];
        for (layer, (offset, values)) in offsets.iter_mut().zip(&mut values).enumerate() {
            // The third layer lands furthest right, and so is read furthest left.
            *offset = kernel.inset + miss * (1 - layer as i32) - (self.window << self.shift) as i32;
            *values = &line[layer * (line.len() / LAYERS)..][..self.pixels * PARTS];
        }
        LineFilter {
            values,
            weights,
            offsets,
            pairs: kernel.pairs,
            shift: self.shift,
        }
    }

    #[cold]
    fn tabulate(&self, index: usize, kernel: &Kernel<PARTS>) -> Aligned {
        let places = 1_usize << self.shift;
        let range = self.widest - self.narrowest;
        let width = self.narrowest + range * (index as f64 + 0.5) / self.widths as f64;
        let entry_length = kernel.pairs * LANES;
        let mut table = Aligned::zeroed(places * entry_length);
        for (entry, weights) in table.chunks_mut(entry_length).enumerate() {
            let middle = self.lead + (entry as f64 - f64::from(kernel.inset) + 0.5) / places as f64;
            kernel.fill_entry(width, middle, weights);
        }
        table
    }
}

impl<const PARTS: usize> Kernel<PARTS> {
    /// The weights for a group whose middle is `middle` pixels, of `width` each, from its first tap.
    fn fill_entry(&self, width: f64, middle: f64, weights: &mut [f32]) {
        let taps = 2 * self.pairs / PARTS;
        for (part, edge) in self.edges.iter().enumerate() {
            for column in 0..GROUP {
                let up_to =
                    |tap: usize| edge((tap as f64 - middle) * width + HALF_GROUP - column as f64);
                // Each column's weights sum to 1, so that a flat field stays flat.
                let total = up_to(taps) - up_to(0);
                let mut before = up_to(0);
                for tap in 0..taps {
                    let after = up_to(tap + 1);
                    let weight = (after - before) / total;
                    if weight > LEAST_WEIGHT {
                        let value = tap * PARTS + part;
                        weights[value / 2 * LANES + 2 * column + value % 2] = weight as f32;
                    }
                    before = after;
                }
            }
        }
    }
}
