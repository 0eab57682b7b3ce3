//! Filters a scan line to the columns of the output, eight at a time.
//!
//! A pixel is a steady current for its whole width, so its image is a box, blurred. For each place that
//! eight columns can have among the pixels, a table holds the weight of every nearby pixel in all eight.

use super::GROUPS;
use crate::simd::Aligned;
use fearless_simd::{f32x8, i32x8, prelude::*};
use std::ops::{Range, RangeInclusive};
use std::sync::OnceLock;

/// Columns that are filtered at once.
pub const GROUP: usize = 8;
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
    /// From the middle of the face to its corners, one for each part of a layer's energy.
    pub edges: Vec<[EdgeProfile; PARTS]>,
    pub least_sigma: f64,
    pub radius: f64,
    /// It is followed so much further, with no change to where any weight lies.
    pub tail: f64,
    /// The farthest that a layer lands to the right of the one before.
    pub most_miss: f64,
}

pub struct ScanFilter<const PARTS: usize> {
    edges: Vec<[EdgeProfile; PARTS]>,
    /// Of a line, in pixels, and that rounded up.
    length: f64,
    pixels: usize,
    /// The least and the greatest width of a pixel, in columns. The bulge makes it differ from line to line.
    narrowest: f64,
    widest: f64,
    /// Pixels that are read for one group, and how many of them lie before its middle.
    taps: usize,
    lead: f64,
    /// There are two to this power of places in each pixel.
    shift: u32,
    /// A table has so many places more at each end, for the layers that miss.
    most_miss: usize,
    places_per_column: f64,
    /// For evenly spread widths of pixel, and then for each of the edges: by entry, then tap, then part.
    tables: Vec<Vec<OnceLock<Aligned>>>,
    /// For each line.
    pub stretches: Vec<Stretch>,
}

/// How one line lies on the output.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Where the first tap lies, in places, is `x * rate + origin` for a group x columns from the line's middle.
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

/// One line, ready to be filtered.
pub struct LineFilter<'a, const PARTS: usize, const LAYERS: usize> {
    values: [[&'a [f32]; PARTS]; LAYERS],
    weights: [&'a [[[f32; GROUP]; PARTS]]; LAYERS],
    taps: usize,
    shift: u32,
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
        let count = (drift * TABLES_PER_COLUMN * fineness / PLACES) as usize + 1;
        let unmade = |_| blur.edges.iter().map(|_| OnceLock::new()).collect();
        Self {
            tables: (0..count).map(unmade).collect(),
            edges: blur.edges,
            length,
            pixels: length.ceil() as usize,
            narrowest,
            widest,
            taps: (2.0 * lead).ceil() as usize + 1,
            lead,
            shift,
            most_miss: (blur.most_miss * places_per_column).round() as usize,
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
        let table = ((width - self.narrowest) / range * self.tables.len() as f64) as usize;
        Stretch {
            rate: (places_per_pixel / width) as f32,
            // Counting from a whole window before the line keeps the place positive wherever there is light.
            origin: ((middle - self.lead + self.taps as f64) * places_per_pixel) as f32,
            table: table.min(self.tables.len() - 1),
        }
    }

    /// The places of groups whose middles are `x` columns from the line's.
    #[inline(always)]
    pub fn places<S: Simd>(&self, stretch: &Stretch, x: f32x8<S>) -> [i32; GROUPS] {
        let end = ((self.pixels + self.taps) << self.shift) as f32;
        let places = x.mul_add(stretch.rate, stretch.origin);
        let places: i32x8<S> = places.max(0.0).min(end).to_int();
        places.to_array()
    }

    /// The pixels that light the group at `place`.
    #[inline(always)]
    pub fn window(&self, place: i32) -> Range<usize> {
        let end = place as u32 as usize >> self.shift;
        end.saturating_sub(self.taps)..end.min(self.pixels)
    }

    /// In `line` the parts of the layers follow one another, `stride` apart.
    #[inline(always)]
    pub fn line<'a, const LAYERS: usize>(
        &'a self,
        stretch: &Stretch,
        locality: Locality,
        line: &'a [f32],
        stride: usize,
    ) -> LineFilter<'a, PARTS, LAYERS> {
        let edges = (locality.remoteness * (self.edges.len() - 1) as f64 + 0.5) as usize;
        let miss = ((locality.miss * self.places_per_column + 0.5) as usize).min(self.most_miss);
        let table =
            self.tables[stretch.table][edges].get_or_init(|| self.tabulate(stretch.table, edges));
        let (groups, _) = table.as_chunks::<GROUP>();
        let (table, _) = groups.as_chunks::<PARTS>();
        let mut weights = [table; LAYERS];
        let mut values = [[line; PARTS]; LAYERS];
        for (layer, (weights, values)) in weights.iter_mut().zip(&mut values).enumerate() {
            // The third layer lands furthest right, and so has the earliest entries.
            let first_entry = self.most_miss + miss - layer * miss;
            *weights = &table[first_entry * self.taps..][..self.taps << self.shift];
            for (part, values) in values.iter_mut().enumerate() {
                *values = &line[(layer * PARTS + part) * stride..][..self.pixels];
            }
        }
        LineFilter {
            values,
            weights,
            taps: self.taps,
            shift: self.shift,
        }
    }

    #[cold]
    fn tabulate(&self, index: usize, edges: usize) -> Aligned {
        let places = 1_usize << self.shift;
        let range = self.widest - self.narrowest;
        let width = self.narrowest + range * (index as f64 + 0.5) / self.tables.len() as f64;
        let entry_length = self.taps * PARTS * GROUP;
        let mut table = Aligned::zeroed((places + 2 * self.most_miss) * entry_length);
        for (entry, weights) in table.chunks_mut(entry_length).enumerate() {
            let middle = self.lead + (entry as f64 - self.most_miss as f64 + 0.5) / places as f64;
            self.fill_entry(edges, width, middle, weights);
        }
        table
    }

    /// The weights for a group whose middle is `middle` pixels, of `width` each, from its first tap.
    fn fill_entry(&self, edges: usize, width: f64, middle: f64, weights: &mut [f32]) {
        for (part, edge) in self.edges[edges].iter().enumerate() {
            for column in 0..GROUP {
                let up_to =
                    |tap: usize| edge((tap as f64 - middle) * width + HALF_GROUP - column as f64);
                // Each column's weights sum to 1, so that a flat field stays flat.
                let total = up_to(self.taps) - up_to(0);
                let mut before = up_to(0);
                for tap in 0..self.taps {
                    let after = up_to(tap + 1);
                    let weight = (after - before) / total;
                    if weight > LEAST_WEIGHT {
                        weights[(tap * PARTS + part) * GROUP + column] = weight as f32;
                    }
                    before = after;
                }
            }
        }
    }
}

impl<const PARTS: usize, const LAYERS: usize> LineFilter<'_, PARTS, LAYERS> {
    /// Each part of each layer in the columns of the group at `place`, whose window is `pixels`.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        place: i32,
        pixels: Range<usize>,
    ) -> [[f32x8<S>; PARTS]; LAYERS] {
        let end = place as u32 as usize >> self.shift;
        let within = place as usize & ((1 << self.shift) - 1);
        // The taps that fall before the start of the line are skipped.
        let first = within * self.taps + self.taps.saturating_sub(end);
        // With a length that is known, the loop is unrolled.
        match pixels.len() {
            4 => self.sum(simd, first, pixels.start, 4),
            5 => self.sum(simd, first, pixels.start, 5),
            6 => self.sum(simd, first, pixels.start, 6),
            8 => self.sum(simd, first, pixels.start, 8),
            10 => self.sum(simd, first, pixels.start, 10),
            count => self.sum(simd, first, pixels.start, count),
        }
    }

    /// Weighs `count` pixels from `first_pixel` by as many taps from `first_weight`.
    #[inline(always)]
    fn sum<S: Simd>(
        &self,
        simd: S,
        first_weight: usize,
        first_pixel: usize,
        count: usize,
    ) -> [[f32x8<S>; PARTS]; LAYERS] {
        let mut weights = self.weights;
        let mut values = self.values;
        for (weights, values) in weights.iter_mut().zip(&mut values) {
            *weights = &weights[first_weight..][..count];
            for values in values {
                *values = &values[first_pixel..][..count];
            }
        }
        let mut sums = [[f32x8::splat(simd, 0.0); PARTS]; LAYERS];
        for tap in 0..count {
            for ((sums, weights), values) in sums.iter_mut().zip(&weights).zip(&values) {
                for ((sum, weights), values) in sums.iter_mut().zip(&weights[tap]).zip(values) {
                    *sum = f32x8::load_array_ref(simd, weights).mul_add(values[tap], *sum);
                }
            }
        }
        sums
    }
}
