//! What one scan line holds, pixel by pixel: the light of this frame, and the energy of its afterglow.

use crate::hardware::MOST_LAYERS;
use crate::simd::{Aligned, LANES, Lanes, load, prefetch_all, runs_mut};
use crate::tube::exposure::{Target, Weights};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use std::ops::Range;

/// Pixels that a row of energy is a multiple of.
const PADDING: usize = 2 * LANES;

/// The pixels that a line of `width` pixels has room for.
#[inline(always)]
pub fn padded(width: usize) -> usize {
    width.next_multiple_of(PADDING)
}

/// The energy of one scan line that the exposure sees.
pub struct LineLight {
    /// By layer, then pixel: the narrow and the wide part.
    pub energy: Aligned,
    /// For each layer, the sum of its parts, averaged in pairs as often as suits the glass.
    pub totals: Aligned,
    pub is_lit: bool,
    /// For each layer, whether it still holds an old frame. Most are written over, which saves clearing them.
    pub is_stale: [bool; MOST_LAYERS],
    /// A bit for each pixel that has any energy, and spare bytes so that a word can be read from any.
    lit_pixels: Vec<u8>,
}

impl LineLight {
    pub fn new(width: usize, layers: usize) -> Self {
        let stride = padded(width);
        Self {
            energy: Aligned::zeroed(2 * layers * stride),
            totals: Aligned::zeroed(layers * stride),
            is_lit: false,
            is_stale: [false; MOST_LAYERS],
            lit_pixels: vec![0; stride / 8 + size_of::<u64>()],
        }
    }

    /// Each layer has this `length`.
    #[inline(always)]
    fn clear_if_stale(&mut self, layer: usize, length: usize) {
        if std::mem::take(&mut self.is_stale[layer]) {
            self.energy[layer * length..][..length].fill(0.0);
        }
    }

    /// Asks for the energy of `pixels` ahead of its use.
    #[inline(always)]
    pub fn prefetch<S: Simd, const LAYERS: usize>(&self, simd: S, pixels: Range<usize>) {
        let energy = &*self.energy;
        for layer in 0..LAYERS {
            let start = layer * (energy.len() / LAYERS);
            prefetch_all(
                simd,
                energy,
                start + 2 * pixels.start..start + 2 * pixels.end,
            );
        }
    }

    #[inline(always)]
    pub fn prefetch_totals<S: Simd, const LAYERS: usize>(&self, simd: S, halvings: u32) {
        prefetch_all(simd, &self.lit_pixels, 0..self.lit_pixels.len());
        for totals in self.totals.chunks(self.totals.len() / LAYERS) {
            prefetch_all(simd, totals, 0..totals.len() >> halvings);
        }
    }

    /// Whether `pixels` have no energy. For more of them than a word can tell of, the answer is no.
    #[inline(always)]
    pub fn is_dark(&self, pixels: &Range<usize>) -> bool {
        // A word that starts on a byte has so many bits left, wherever in that byte the pixels start.
        const MOST_PIXELS: usize = 56;
        let bytes = self.lit_pixels.get(pixels.start / 8..);
        let word = bytes.and_then(<[u8]>::first_chunk);
        let bits = word.map_or(0, |word| u64::from_le_bytes(*word)) >> (pixels.start % 8);
        let dark_pixels = bits.trailing_zeros() as usize;
        pixels.is_empty() || (pixels.len() <= MOST_PIXELS && dark_pixels >= pixels.len())
    }
}

/// The energy that one scan line keeps from frame to frame.
pub struct LineStores {
    /// By lasting term, then pixel: the narrow and the wide part.
    pub energy: Aligned,
    /// For each, whether any of it is not zero.
    pub lit: Vec<bool>,
}

impl LineStores {
    pub fn new(width: usize, terms: usize) -> Self {
        Self {
            energy: Aligned::zeroed(2 * terms * padded(width)),
            lit: vec![false; terms],
        }
    }

    /// The sum of the parts of one store, for each of `width` pixels.
    pub fn totals(&self, store: usize, width: usize) -> impl Iterator<Item = f32> {
        let (pixels, _) = self.energy[2 * store * padded(width)..].as_chunks();
        pixels[..width].iter().map(|[narrow, wide]| narrow + wide)
    }

    /// Adds a value for each pixel to the wide part of one store.
    pub fn add(&mut self, store: usize, values: &[f32]) {
        let (pixels, _) = self.energy[2 * store * padded(values.len())..].as_chunks_mut();
        for ([_, wide], value) in pixels.iter_mut().zip(values) {
            *wide += value;
            self.lit[store] |= *value > 0.0;
        }
    }
}

/// Starts the light afresh, gives it what the stores release, and lets the stores decay.
#[simd]
pub fn release<S: Simd>(
    simd: S,
    light: &mut LineLight,
    stores: &mut LineStores,
    weights: &Weights,
) {
    if std::mem::take(&mut light.is_lit) {
        prefetch_all(simd, &light.lit_pixels, 0..light.lit_pixels.len());
        light.is_stale = [true; MOST_LAYERS];
    }
    let length = light.energy.len() / weights.layers;
    let targets = &weights.targets[weights.layers..];
    let stores = stores.energy.chunks_mut(length).zip(&mut stores.lit);
    for ((store, is_lit), target) in stores.zip(targets) {
        if *is_lit {
            light.clear_if_stale(target.layer, length);
            *is_lit = release_store(store, target, &mut light.energy[target.layer * length..]);
            light.is_lit = true;
        }
    }
}

/// Says whether any energy stays in `store`.
#[inline(always)]
fn release_store(store: &mut [f32], target: &Target, light: &mut [f32]) -> bool {
    let mut stays = false;
    for (light, energy) in light.iter_mut().zip(store) {
        *light += *energy * target.seen;
        let kept = *energy * target.kept;
        *energy = if kept > target.cutoff { kept } else { 0.0 };
        stays |= *energy > 0.0;
    }
    stays
}

/// Brings [`LineLight::is_dark`] and the totals up to date, if the line is lit at all, while it is in the cache.
#[simd]
pub fn summarize<S: Simd>(
    simd: S,
    light: &mut LineLight,
    width: usize,
    halvings: u32,
    scratch: &mut Aligned,
) {
    if !light.is_lit {
        return;
    }
    let stride = padded(width);
    for layer in 0..light.totals.len() / stride {
        light.clear_if_stale(layer, 2 * stride);
    }
    light.lit_pixels.fill(0);
    let sums = scratch.first(stride);
    for (parts, totals) in light
        .energy
        .chunks(2 * stride)
        .zip(light.totals.chunks_mut(stride))
    {
        if halvings == 0 {
            sum_parts(simd, parts, totals, &mut light.lit_pixels);
        } else {
            prefetch_all(simd, totals, 0..stride / 2);
            sum_parts(simd, parts, sums, &mut light.lit_pixels);
            let mut length = halve(simd, sums, totals);
            for _ in 1..halvings {
                sums[..length].copy_from_slice(&totals[..length]);
                length = halve(simd, &sums[..length], totals);
            }
        }
    }
}

/// Sets `sums` to the whole energy of each pixel, and adds those that have any to `lit_pixels`.
#[inline(always)]
fn sum_parts<S: Simd>(simd: S, parts: &[f32], sums: &mut [f32], lit_pixels: &mut [u8]) {
    let (pairs, _) = parts.as_chunks::<{ 2 * LANES }>();
    let (words, _) = lit_pixels.as_chunks_mut::<{ LANES / 8 }>();
    for ((sums, bits), parts) in runs_mut(sums).zip(words).zip(pairs) {
        let sum = sum_neighbors(simd, parts);
        sum.store_array(sums);
        let lit = sum.simd_gt(0.0).to_bitmask() as u16;
        *bits = (u16::from_le_bytes(*bits) | lit).to_le_bytes();
    }
}

/// Starts `means` with `values` averaged in pairs, and gives the padded length of those.
#[inline(always)]
fn halve<S: Simd>(simd: S, values: &[f32], means: &mut [f32]) -> usize {
    let (pairs, _) = values.as_chunks::<{ 2 * LANES }>();
    for (means, values) in runs_mut(means).zip(pairs) {
        (sum_neighbors(simd, values) * 0.5).store_array(means);
    }
    let length = padded(values.len() / 2);
    means[values.len() / 2..length].fill(0.0);
    length
}

#[inline(always)]
fn sum_neighbors<S: Simd>(simd: S, values: &[f32; 2 * LANES]) -> Lanes<S> {
    let (even, odd) = load(simd, values, 0).deinterleave(load(simd, values, LANES));
    even + odd
}
