//! The fine unevenness that any photograph of a tube has. It is the same in every frame, so it costs a video little.

use super::canvas::Canvas;
use crate::noise;
use crate::simd::{LANES, level};
use fearless_simd::{dispatch, prelude::*, u16x32, u32x16};
use fearless_simd_macros::simd;
use std::sync::LazyLock;

/// The pattern repeats after so many pixels each way.
const SIDE: usize = 128;
/// Half of it is single pixels, and half is clumps of this many.
const CLUMP: f64 = 2.0;

/// Levels above this lose no more than it does.
const BRIGHT: u16 = 96;

/// Each pixel's speck, out of 256. It is there twice, once for each 16-bit half of the pixel.
static PATTERN: LazyLock<Vec<[u16; 2]>> = LazyLock::new(|| {
    let speck = |at: usize| {
        let (x, y) = (at % SIDE, at / SIDE);
        let clump = noise::smooth(x as f64 / CLUMP + 0.25, y as f64 / CLUMP + 0.25);
        [((noise::white(x as i32, y as i32) + clump) * 63.0 + 128.0) as u16; 2]
    };
    (0..SIDE * SIDE).map(speck).collect()
});

/// Speckles the first `width` pixels in each row of `canvas`, whose first row is the frame's row `top`.
pub fn apply(amount: f64, top: usize, width: usize, canvas: &mut Canvas<'_, u32>) {
    let amount = (amount * 128.0) as u16;
    for (y, row) in (top..).zip(canvas.pixels.chunks_mut(canvas.stride)) {
        let pattern = PATTERN[y % SIDE * SIDE..][..SIDE].as_flattened();
        dispatch!(level(), simd => speckle_row(simd, &mut row[..width], pattern, amount));
    }
}

/// `amount` is out of 256.
#[simd]
fn speckle_row<S: Simd>(simd: S, row: &mut [u32], pattern: &[u16], amount: u16) {
    let (specks, _) = pattern.as_chunks();
    let specks = |run: usize| &specks[run % (SIDE / LANES)];
    let (runs, rest) = row.as_chunks_mut::<LANES>();
    for (index, run) in runs.iter_mut().enumerate() {
        speckle(simd, run, specks(index), amount);
    }
    if !rest.is_empty() {
        let mut whole = [0; LANES];
        whole[..rest.len()].copy_from_slice(rest);
        speckle(simd, &mut whole, specks(runs.len()), amount);
        rest.copy_from_slice(&whole[..rest.len()]);
    }
}

/// It only darkens, so black stays black and no two levels end up further apart.
#[inline(always)]
fn speckle<S: Simd>(simd: S, pixels: &mut [u32; LANES], specks: &[u16; 2 * LANES], amount: u16) {
    let shares = (u16x32::load_array_ref(simd, specks) * amount) >> 8;
    // Each lane has two levels, and there is room to multiply one at a time.
    let levels: u16x32<S> = u32x16::load_array_ref(simd, pixels).bitcast();
    let lost_low = ((levels & 0xff).min(BRIGHT) * shares) >> 8;
    let lost_high = ((levels >> 8).min(BRIGHT) * shares) & 0xff00;
    (levels - lost_low - lost_high)
        .bitcast::<u32x16<S>>()
        .store_array(pixels);
}
