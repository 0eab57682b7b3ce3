//! The currents of one received line, kept small, since its afterglow is struck again in the next frames.
//!
//! As floats, three fields of them would not fit in a processor's cache.

use crate::simd::{LANES, Lanes, load, prefetch, prefetch_all, store};
use fearless_simd::{i32x16, prelude::*};
use std::ops::Range;

/// A current's root is kept in 16 bits, with this for white. That leaves room for all that a gun can be driven to.
const WHITE: f32 = 49_152.0;
const MOST: i32 = u16::MAX as i32;
const PAIR: usize = 2 * LANES;

/// Each value has a pixel of one run in its low half, and the same of the next run in its high half.
#[derive(Default)]
pub struct PackedRow(Vec<Packed>);

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Packed([i32; LANES]);

impl PackedRow {
    /// `roots` is whole pairs of runs.
    #[inline(always)]
    pub fn set<S: Simd>(&mut self, simd: S, roots: &[f32]) {
        let (pairs, _) = roots.as_chunks::<PAIR>();
        self.0.resize(pairs.len(), Packed::default());
        for (Packed(packed), pair) in self.0.iter_mut().zip(pairs) {
            let low = rounded(load(simd, pair, 0));
            let high = rounded(load(simd, pair, LANES));
            (low | high << u16::BITS).store_array(packed);
        }
    }

    /// Asks for these `roots` ahead of their use.
    #[inline(always)]
    pub fn prefetch<S: Simd>(&self, simd: S, roots: Range<usize>) {
        prefetch_all(simd, &self.0, roots.start / PAIR..roots.end / PAIR);
    }

    /// Fills `roots` from number `first` on. Both are whole pairs of runs. It asks for the same of `next` meanwhile.
    #[inline(always)]
    pub fn get<S: Simd>(&self, simd: S, first: usize, roots: &mut [f32], next: &Self) {
        let (pairs, _) = roots.as_chunks_mut::<PAIR>();
        for (index, pair) in (first / PAIR..).zip(pairs) {
            prefetch(simd, &next.0, index);
            let packed = i32x16::load_array_ref(simd, &self.0[index].0);
            store(unrounded(packed), pair, 0);
            store(unrounded(packed >> u16::BITS), pair, LANES);
        }
    }
}

#[inline(always)]
fn rounded<S: Simd>(roots: Lanes<S>) -> i32x16<S> {
    roots.mul_add(WHITE, 0.5).to_int::<i32x16<S>>().min(MOST)
}

/// From the low halves of `packed`.
#[inline(always)]
fn unrounded<S: Simd>(packed: i32x16<S>) -> Lanes<S> {
    (packed & MOST).to_float::<Lanes<S>>() * WHITE.recip()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simd::level;
    use crate::testing::at_each_simd_level;
    use fearless_simd::dispatch;

    #[test]
    fn roots_come_back_within_a_hundredth_of_a_level() {
        // The receiver's headroom, at the highest gamma.
        let highest = 1.2_f32.powf(3.0 / 2.0);
        let roots: Vec<f32> = (0..128).map(|at| highest * at as f32 / 127.0).collect();
        at_each_simd_level(|instructions| {
            let mut row = PackedRow::default();
            let mut second_half = [f32::NAN; 64];
            dispatch!(level(), simd => {
                row.set(simd, &roots);
                row.get(simd, 64, &mut second_half, &row);
            });
            for (kept, root) in second_half.iter().zip(&roots[64..]) {
                assert!(
                    (kept - root).abs() < 0.01 / 255.0,
                    "{instructions}: {kept} for {root}"
                );
            }
        });
    }
}
