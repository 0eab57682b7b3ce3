//! Scales video smoothly, down and then across, on its signal levels as a standards converter does.

use super::Converter;
use crate::display_list::Image;
use crate::geometry::Affine;
use crate::simd::level;
use fearless_simd::{Simd, dispatch};
use glam::Vec4;
use std::ops::RangeInclusive;

/// Scaling a pixel is as much work as filling so many.
const SCALE_WORK: u64 = 24;

/// The weights of the source's pixels, for each of the buffer's along one axis.
struct Taps {
    /// How many each has.
    count: usize,
    firsts: Vec<usize>,
    weights: Vec<f32>,
}

impl Taps {
    /// Pixel n of `outputs` is centred `offset + step * n` along a source of `length` pixels.
    fn new(outputs: RangeInclusive<i64>, step: f64, offset: f64, length: usize) -> Self {
        // A triangle, widened when shrinking so that no pixel is passed over.
        let reach = step.abs().max(1.0);
        let count = ((2.0 * reach).ceil() as usize).min(length);
        let mut taps = Self {
            count,
            firsts: Vec::new(),
            weights: Vec::new(),
        };
        for output in outputs {
            let center = (offset + step * output as f64 - 0.5).clamp(0.0, (length - 1) as f64);
            let first = (((center - reach).floor() + 1.0) as usize).min(length - count);
            let weight = |source: usize| (reach - (source as f64 - center).abs()).max(0.0);
            let sum: f64 = (first..first + count).map(weight).sum();
            taps.firsts.push(first);
            taps.weights
                .extend((first..first + count).map(|source| (weight(source) / sum) as f32));
        }
        taps
    }

    #[inline(always)]
    fn each(&self) -> impl Iterator<Item = (&usize, &[f32])> {
        self.firsts
            .iter()
            .zip(self.weights.chunks_exact(self.count))
    }
}

impl Converter<'_> {
    /// Draws `image` if it is upright and opaque. `to_image` is from the buffer to its pixels, with y up.
    pub(super) fn try_scale(&mut self, image: &Image, to_image: Affine) -> bool {
        let [across, skew, lean, up, left, bottom] = to_image.as_coeffs();
        if skew != 0.0 || lean != 0.0 || across <= 0.0 || up <= 0.0 || !image.is_opaque() {
            return false;
        }
        let size = image.size();
        let columns = covered(&self.columns, across, left, size.width);
        let rows = covered(&self.rows, up, bottom, size.height);
        if columns.is_empty() {
            return true;
        }
        let first_column = *columns.start();
        let horizontal = Taps::new(columns, across, left, size.width);
        let vertical = Taps::new(rows.clone(), -up, size.height as f64 - bottom, size.height);
        let mut mixed = vec![[0.0; 4]; size.width];
        let mut scaled = vec![[0; 4]; horizontal.firsts.len()];
        for (y, (&first, weights)) in rows.zip(vertical.each()) {
            dispatch!(level(), simd => {
                mix_rows(simd, image, first, weights, &mut mixed);
                scale_row(simd, &mixed, &horizontal, &mut scaled);
            });
            self.buffer.copy_row((first_column, y), &scaled);
            self.work += self.buffer.span_work(SCALE_WORK * scaled.len() as u64);
        }
        true
    }
}

/// Those of `pixels` whose centres lie on a source of `length`.
fn covered(
    pixels: &RangeInclusive<i64>,
    step: f64,
    offset: f64,
    length: usize,
) -> RangeInclusive<i64> {
    let first = (-offset / step).ceil() as i64;
    let last = ((length as f64 - offset) / step).ceil() as i64 - 1;
    first.max(*pixels.start())..=last.min(*pixels.end())
}

#[inline(always)]
fn mix_rows<S: Simd>(_: S, image: &Image, first: usize, weights: &[f32], mixed: &mut [[f32; 4]]) {
    let mixed = mixed.as_flattened_mut();
    mixed.fill(0.0);
    for (row, weight) in (first..).zip(weights) {
        for (sum, &level) in mixed.iter_mut().zip(image.row(row).as_flattened()) {
            *sum += weight * f32::from(level);
        }
    }
}

#[inline(always)]
fn scale_row<S: Simd>(_: S, mixed: &[[f32; 4]], taps: &Taps, scaled: &mut [[u8; 4]]) {
    /// Adding this leaves a small number, rounded, in the low bits of a float.
    const ROUNDER: f32 = (1 << 23) as f32;
    for (pixel, (&first, weights)) in scaled.iter_mut().zip(taps.each()) {
        let mut sum = Vec4::ZERO;
        for (levels, &weight) in mixed[first..].iter().zip(weights) {
            sum += Vec4::from_array(*levels) * weight;
        }
        *pixel = (sum + ROUNDER)
            .to_array()
            .map(|level| level.to_bits() as u8);
    }
}
