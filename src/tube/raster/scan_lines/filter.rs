//! Filters a scan line to the columns of the output, eight at a time.
//!
//! A pixel is a steady current for its whole width, so its image is a box, blurred. For each place that
//! eight columns can have among the pixels, a table holds the weight of every nearby pixel in all eight.

use crate::simd::Aligned;
use fearless_simd::{f32x8, i32x8, prelude::*};
use std::ops::Range;
use std::sync::OnceLock;

/// Columns that are filtered at once.
pub const GROUP: usize = 8;
/// From the middle of a group to the centre of its last column.
const HALF_GROUP: f64 = (GROUP - 1) as f64 / 2.0;
/// Places in a table for each column of output: a weight is for a position within 1/14 column of the true one.
const PLACES: f64 = 7.0;

/// The share of a point's light that falls to the left of a distance, in columns.
pub type Edge = Box<dyn Fn(f64) -> f64 + Send + Sync>;

/// What a line is filtered by. Lengths are in columns of the output.
pub struct Blur<const PARTS: usize> {
    /// One for each part of a layer's energy.
    pub edges: [Edge; PARTS],
    pub radius: f64,
    /// How far each layer lands to the right of the one before.
    pub miss: f64,
}

pub struct ScanFilter<const PARTS: usize> {
    edges: [Edge; PARTS],
    pixels: usize,
    /// The least and the greatest width of a pixel, in columns. The bulge makes it differ from line to line.
    widths: [f64; 2],
    /// Pixels that are read for one group, and how many of them lie before its middle.
    taps: usize,
    lead: f64,
    /// There are two to this power of places in each pixel.
    shift: u32,
    /// The miss in places, and the entries from one layer's table to the next, which may overlap.
    miss: usize,
    layer_step: usize,
    /// For evenly spread widths of pixel: by entry, then tap, then part.
    tables: Vec<OnceLock<Aligned>>,
}

/// How one line lies on the output.
#[derive(Clone, Copy)]
pub struct Stretch {
    /// Where the first tap lies, in places, is `x * rate + origin` for a group x columns from the line's middle.
    rate: f32,
    origin: f32,
    table: usize,
}

/// One line, ready to be filtered.
pub struct Filtering<'a, const PARTS: usize, const LAYERS: usize> {
    values: [[&'a [f32]; PARTS]; LAYERS],
    weights: [&'a [[[f32; GROUP]; PARTS]]; LAYERS],
    taps: usize,
    shift: u32,
}

impl<const PARTS: usize> ScanFilter<PARTS> {
    pub fn new(
        pixels: usize,
        widths: [f64; 2],
        Blur {
            edges,
            radius,
            miss,
        }: Blur<PARTS>,
    ) -> Self {
        let shift = (PLACES * widths[1]).log2().ceil().clamp(0.0, 10.0) as u32;
        let places = 1_usize << shift;
        let miss_in_places = if miss * PLACES < 0.5 {
            0
        } else {
            (miss / widths[1] * places as f64).round() as usize
        };
        let lead = (HALF_GROUP + radius + miss) / widths[0];
        // The outer columns of a group stay within 1/32 column of where their line would have them.
        let tables = ((1.0 - widths[0] / widths[1]) * HALF_GROUP * 16.0) as usize + 1;
        Self {
            edges,
            pixels,
            widths,
            taps: (2.0 * lead).ceil() as usize + 1,
            lead,
            shift,
            miss: miss_in_places,
            layer_step: miss_in_places.min(places),
            tables: (0..tables).map(|_| OnceLock::new()).collect(),
        }
    }

    /// For a line whose pixels are `width` columns wide, and whose middle is `middle` pixels from its start.
    pub fn stretch(&self, width: f64, middle: f64) -> Stretch {
        let (places, [least, most]) = (f64::from(1 << self.shift), self.widths);
        let table =
            ((width - least) / (most - least).max(1e-300) * self.tables.len() as f64) as usize;
        Stretch {
            rate: (places / width) as f32,
            // Counting from a whole window before the line keeps the place positive wherever there is light.
            origin: ((middle - self.lead + self.taps as f64) * places) as f32,
            table: table.min(self.tables.len() - 1),
        }
    }

    /// The places of groups whose middles are `x` columns from the line's.
    #[inline(always)]
    pub fn places<S: Simd>(&self, stretch: &Stretch, x: f32x8<S>) -> [i32; 8] {
        let end = ((self.pixels + self.taps) << self.shift) as f32;
        x.mul_add(stretch.rate, stretch.origin)
            .max(0.0)
            .min(end)
            .to_int::<i32x8<S>>()
            .to_array()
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
        line: &'a [f32],
        stride: usize,
    ) -> Filtering<'a, PARTS, LAYERS> {
        let table = self.tables[stretch.table].get_or_init(|| self.tabulate(stretch.table));
        let table = table.as_chunks::<GROUP>().0.as_chunks::<PARTS>().0;
        let (mut weights, mut values) = ([table; LAYERS], [[line; PARTS]; LAYERS]);
        for (layer, (weights, values)) in weights.iter_mut().zip(&mut values).enumerate() {
            *weights =
                &table[(2 - layer) * self.layer_step * self.taps..][..self.taps << self.shift];
            for (part, values) in values.iter_mut().enumerate() {
                *values = &line[(layer * PARTS + part) * stride..][..self.pixels];
            }
        }
        Filtering {
            values,
            weights,
            taps: self.taps,
            shift: self.shift,
        }
    }

    #[cold]
    fn tabulate(&self, index: usize) -> Aligned {
        let (places, [least, most]) = (1_usize << self.shift, self.widths);
        let width = least + (most - least) * (index as f64 + 0.5) / self.tables.len() as f64;
        let mut table = Aligned::zeroed((places + 2 * self.layer_step) * self.taps * PARTS * GROUP);
        for (entry, weights) in table.chunks_mut(self.taps * PARTS * GROUP).enumerate() {
            let place = if self.miss < places {
                entry
            } else {
                entry % places + entry / places * self.miss
            };
            let middle = self.lead + (place as f64 - self.miss as f64 + 0.5) / places as f64;
            for (lane, edge) in (0..GROUP * PARTS).map(|lane| (lane, &self.edges[lane / GROUP])) {
                let up_to = |tap: usize| {
                    edge((tap as f64 - middle) * width + HALF_GROUP - (lane % GROUP) as f64)
                };
                // Each column's weights sum to 1, so that a flat field stays flat.
                let (mut before, total) = (up_to(0), up_to(self.taps) - up_to(0));
                for tap in 0..self.taps {
                    let weight = (-std::mem::replace(&mut before, up_to(tap + 1)) + before) / total;
                    weights[tap * PARTS * GROUP + lane] =
                        if weight > 1e-10 { weight as f32 } else { 0.0 };
                }
            }
        }
        table
    }
}

impl<const PARTS: usize, const LAYERS: usize> Filtering<'_, PARTS, LAYERS> {
    /// Each part of each layer in the columns of the group at `place`, whose window is `pixels`.
    #[inline(always)]
    pub fn apply<S: Simd>(
        &self,
        simd: S,
        place: i32,
        pixels: Range<usize>,
    ) -> [[f32x8<S>; PARTS]; LAYERS] {
        let (end, within) = (
            place as u32 as usize >> self.shift,
            place as usize & ((1 << self.shift) - 1),
        );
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

    #[inline(always)]
    fn sum<S: Simd>(
        &self,
        simd: S,
        weight: usize,
        pixel: usize,
        count: usize,
    ) -> [[f32x8<S>; PARTS]; LAYERS] {
        let (mut weights, mut values) = (self.weights, self.values);
        for (weights, values) in weights.iter_mut().zip(&mut values) {
            *weights = &weights[weight..][..count];
            for values in values {
                *values = &values[pixel..][..count];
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
