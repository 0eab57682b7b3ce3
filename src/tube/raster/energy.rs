//! What one scan line holds, pixel by pixel: the light of this frame, and the energy of its afterglow.

use crate::simd::{Aligned, LANES, Lanes, load};
use crate::tube::exposure::{Target, Weights};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;
use std::ops::Range;

/// Pixels that a row of energy is a multiple of.
pub const PADDING: usize = 2 * LANES;

/// From one part of a line of `width` pixels to the next.
#[inline(always)]
pub fn part_stride(width: usize) -> usize {
    width.next_multiple_of(PADDING)
}

/// The energy of one scan line that the exposure sees.
pub struct LineLight {
    /// For each layer, the narrow and then the wide part.
    pub energy: Aligned,
    pub is_lit: bool,
    /// A bit for each pixel that has any energy, and spare bytes so that a word can be read from any.
    lit_pixels: Vec<u8>,
}

impl LineLight {
    pub fn new(width: usize, layers: usize) -> Self {
        let stride = part_stride(width);
        Self {
            energy: Aligned::zeroed(2 * layers * stride),
            is_lit: false,
            lit_pixels: vec![0; stride / 8 + size_of::<u64>()],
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
    /// For each lasting term, the narrow and then the wide part.
    pub energy: Aligned,
    /// For each, whether any of it is not zero.
    pub lit: Vec<bool>,
}

impl LineStores {
    pub fn new(width: usize, terms: usize) -> Self {
        Self {
            energy: Aligned::zeroed(2 * terms * part_stride(width)),
            lit: vec![false; terms],
        }
    }
}

/// Clears the light, gives it what the stores release, and lets the stores decay.
#[simd]
pub fn release<S: Simd>(_: S, light: &mut LineLight, stores: &mut LineStores, weights: &Weights) {
    if std::mem::take(&mut light.is_lit) {
        light.energy.fill(0.0);
    }
    let length = light.energy.len() / weights.layers;
    let targets = &weights.targets[weights.layers..];
    let stores = stores.energy.chunks_mut(length).zip(&mut stores.lit);
    for ((store, is_lit), target) in stores.zip(targets) {
        if *is_lit {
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

/// Brings [`LineLight::is_dark`] up to date, if the line is lit at all.
#[simd]
pub fn mark_lit_pixels<S: Simd>(simd: S, light: &mut LineLight, width: usize) {
    if !light.is_lit {
        return;
    }
    let stride = part_stride(width);
    let energy = &*light.energy;
    let (runs, _) = light.lit_pixels.as_chunks_mut::<{ LANES / 8 }>();
    for (at, bits) in (0..stride).step_by(LANES).zip(runs) {
        let mut sum = Lanes::splat(simd, 0.0);
        let mut in_part = at;
        while in_part < energy.len() {
            sum += load(simd, energy, in_part);
            in_part += stride;
        }
        *bits = (sum.simd_gt(0.0).to_bitmask() as u16).to_le_bytes();
    }
}
