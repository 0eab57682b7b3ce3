//! The fine unevenness that any photograph of a tube has. It is the same in every frame, so it costs a video little.

use super::canvas::Canvas;
use crate::noise;
use crate::simd::level;
use fearless_simd::{Simd, dispatch};
use fearless_simd_macros::simd;
use std::sync::LazyLock;

/// The pattern repeats after so many pixels each way.
const SIDE: usize = 128;
/// Half of it is single pixels, and half is clumps of this many.
const CLUMP: f64 = 2.0;

/// Levels above this lose no more than it does.
const BRIGHT: u8 = 96;

/// For each byte of each pixel.
static PATTERN: LazyLock<Vec<[u8; 4]>> = LazyLock::new(|| {
    let speck = |at: usize| {
        let (x, y) = (at % SIDE, at / SIDE);
        let clump = noise::smooth(x as f64 / CLUMP + 0.25, y as f64 / CLUMP + 0.25);
        [((noise::white(x as i32, y as i32) + clump) * 63.0 + 128.0) as u8; 4]
    };
    (0..SIDE * SIDE).map(speck).collect()
});

/// Speckles the first `width` pixels in each row of `canvas`, whose first row is the frame's row `top`.
pub fn apply(amount: f64, top: usize, width: usize, canvas: &mut Canvas<'_, u32>) {
    let amount = (amount * 128.0) as u16;
    for (y, row) in (top..).zip(canvas.pixels.chunks_mut(canvas.stride)) {
        let pattern = PATTERN[y % SIDE * SIDE..][..SIDE].as_flattened();
        let levels = bytemuck::cast_slice_mut(&mut row[..width]);
        dispatch!(level(), simd => speckle(simd, levels, pattern, amount));
    }
}

/// It only darkens, so black stays black and no two levels end up further apart. `amount` is out of 256.
#[simd]
fn speckle<S: Simd>(_: S, levels: &mut [u8], pattern: &[u8], amount: u16) {
    for levels in levels.chunks_mut(pattern.len()) {
        for (level, &speck) in levels.iter_mut().zip(pattern) {
            // None of this can overflow, and a check for that would keep it from being done many at a time.
            let share = u16::from(speck).wrapping_mul(amount) >> 8;
            let lost = u16::from(BRIGHT.min(*level)).wrapping_mul(share) >> 8;
            *level = level.wrapping_sub(lost as u8);
        }
    }
}
