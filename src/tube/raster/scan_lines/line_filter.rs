//! Applies a filter's weights to one scan line, two groups of columns at a time.
//!
//! The line's values are taken in pairs, so that a group fills sixteen lanes. A pair is the two parts of one
//! pixel, or two pixels that have one part each.

use crate::simd::{Lanes, Run};
use fearless_simd::{f64x8, prelude::*};

pub struct LineFilter<'a, const PARTS: usize, const LAYERS: usize> {
    pub values: [&'a [f32]; LAYERS],
    /// By place in a pixel, then pair.
    pub weights: &'a [Run],
    /// For each layer, the places from a group's own to that of its first tap.
    pub offsets: [i32; LAYERS],
    /// How many light one group.
    pub pairs: usize,
    /// There are two to this power of places in each pixel.
    pub shift: u32,
}

impl<const PARTS: usize, const LAYERS: usize> LineFilter<'_, PARTS, LAYERS> {
    /// Only a spot's filter often has many taps, as on a television's lines. The page is built for size.
    const UNROLLS_MANY: bool = PARTS == 2 && !cfg!(target_family = "wasm");

    /// For each layer, the sums of the first and of the second of the pairs, in the columns of the two groups
    /// at `places`.
    #[inline(always)]
    pub fn apply<S: Simd>(&self, simd: S, places: [i32; 2]) -> [[Lanes<S>; 2]; LAYERS] {
        let leftmost = self.first_value(LAYERS - 1, places[0]);
        let rightmost = self.first_value(0, places[1]);
        let mut sums = if leftmost < 0 || rightmost as usize + 2 * self.pairs > self.values[0].len()
        {
            self.sum_at_an_end(simd, places)
        } else {
            // With a length that is known, the loop is unrolled.
            match self.pairs {
                4 => self.sum(simd, places, 4),
                5 => self.sum(simd, places, 5),
                6 => self.sum(simd, places, 6),
                _ if !Self::UNROLLS_MANY => self.sum_by_layer(simd, places),
                7 => self.sum(simd, places, 7),
                8 => self.sum(simd, places, 8),
                9 => self.sum(simd, places, 9),
                10 => self.sum(simd, places, 10),
                11 => self.sum(simd, places, 11),
                12 => self.sum(simd, places, 12),
                13 => self.sum(simd, places, 13),
                _ => self.sum_by_layer(simd, places),
            }
        };
        for groups in &mut sums {
            *groups = groups[0].deinterleave(groups[1]).into();
        }
        sums
    }

    /// Where the taps of `layer` start among its values, for the group at `place`.
    #[inline(always)]
    fn first_value(&self, layer: usize, place: i32) -> isize {
        ((place + self.offsets[layer]) >> self.shift) as isize * PARTS as isize
    }

    /// Their weights.
    #[inline(always)]
    fn entry(&self, layer: usize, place: i32, pairs: usize) -> &[Run] {
        let within = (place + self.offsets[layer]) as usize & ((1 << self.shift) - 1);
        &self.weights[within * pairs..][..pairs]
    }

    /// Each layer's sums for each group. They all go together, so that no sum waits for its last term.
    #[inline(always)]
    fn sum<S: Simd>(&self, simd: S, places: [i32; 2], pairs: usize) -> [[Lanes<S>; 2]; LAYERS] {
        let mut sums = [[Lanes::splat(simd, 0.0); 2]; LAYERS];
        let mut taps = [[Taps::default(); 2]; LAYERS];
        for (layer, taps) in taps.iter_mut().enumerate() {
            *taps = [
                self.taps(layer, places[0], pairs),
                self.taps(layer, places[1], pairs),
            ];
        }
        for index in 0..pairs {
            for ([left, right], [left_taps, right_taps]) in sums.iter_mut().zip(&taps) {
                *left = left_taps.add(simd, index, *left);
                *right = right_taps.add(simd, index, *right);
            }
        }
        sums
    }

    /// The same for a loop that is not unrolled, which has too few registers to point at the taps of all layers.
    #[inline(always)]
    fn sum_by_layer<S: Simd>(&self, simd: S, places: [i32; 2]) -> [[Lanes<S>; 2]; LAYERS] {
        let mut sums = [[Lanes::splat(simd, 0.0); 2]; LAYERS];
        for (layer, [left, right]) in sums.iter_mut().enumerate() {
            let left_taps = self.taps(layer, places[0], self.pairs);
            let right_taps = self.taps(layer, places[1], self.pairs);
            for index in 0..self.pairs {
                *left = left_taps.add(simd, index, *left);
                *right = right_taps.add(simd, index, *right);
            }
        }
        sums
    }

    #[inline(always)]
    fn taps(&self, layer: usize, place: i32, pairs: usize) -> Taps<'_> {
        let first = self.first_value(layer, place) as usize;
        Taps {
            weights: self.entry(layer, place, pairs),
            pairs: self.values[layer][first..][..2 * pairs].as_chunks().0,
        }
    }

    /// The same where some taps fall beyond the line.
    #[inline(always)]
    fn sum_at_an_end<S: Simd>(&self, simd: S, places: [i32; 2]) -> [[Lanes<S>; 2]; LAYERS] {
        let mut sums = [[Lanes::splat(simd, 0.0); 2]; LAYERS];
        for (layer, (sums, values)) in sums.iter_mut().zip(self.values).enumerate() {
            let value = |index: isize| values.get(index as usize).copied().unwrap_or(0.0);
            for (sum, place) in sums.iter_mut().zip(places) {
                let firsts = (self.first_value(layer, place)..).step_by(2);
                for (first, weights) in firsts.zip(self.entry(layer, place, self.pairs)) {
                    let pair = in_every_column(simd, [value(first), value(first + 1)]);
                    *sum = Lanes::load_array_ref(simd, weights).mul_add(pair, *sum);
                }
            }
        }
        sums
    }
}

/// The pairs that light one group, and their weights.
#[derive(Clone, Copy, Default)]
struct Taps<'a> {
    weights: &'a [Run],
    pairs: &'a [[f32; 2]],
}

impl Taps<'_> {
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, index: usize, sum: Lanes<S>) -> Lanes<S> {
        let pair = in_every_column(simd, self.pairs[index]);
        Lanes::load_array_ref(simd, &self.weights[index]).mul_add(pair, sum)
    }
}

/// Moved as one double, a pair takes one instruction.
#[inline(always)]
fn in_every_column<S: Simd>(simd: S, pair: [f32; 2]) -> Lanes<S> {
    f64x8::splat(simd, bytemuck::cast(pair)).bitcast()
}
