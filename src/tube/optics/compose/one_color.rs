//! The path for a phosphor of one colour. It has no mask, so a pixel is a function of one number.

use super::Composer;
use super::cell_rows::BandCells;
use crate::simd::Lanes;
use crate::tube::coarse_light::{CELL, CELL_ROWS, SPLINE, widen};
use crate::tube::optics::canvas::Canvas;
use crate::tube::optics::tone_table::ToneTable;
use crate::tube::tiling::{BAND, Tile, each_row};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// Writes all the pixels of `tile`, and leaves it dark. `keys` is working space.
#[simd]
pub fn look_up<S: Simd>(
    simd: S,
    composer: &Composer,
    table: &ToneTable,
    scattered: BandCells<'_>,
    tile: &mut Tile,
    keys: &mut [Lanes<S>; BAND],
    out: &mut Canvas<'_, u32>,
) {
    interpolate_keys(simd, scattered, composer.exposure, keys);
    let direct_gain = composer.direct * composer.exposure;
    for row in each_row(std::mem::take(&mut tile.lit)) {
        // The remainder changes nothing, and spares the bounds checks.
        let row = row % BAND;
        let direct = Lanes::load_array_ref(simd, &std::mem::take(&mut tile.light[row][0]));
        keys[row] = ToneTable::key(simd, direct.mul_add(direct_gain, keys[row]));
    }
    // Reading the keys back from memory is quicker than taking them out of registers one by one.
    for (row, keys) in std::hint::black_box(keys).iter().enumerate() {
        table.show(row, keys.as_array(), out.tile_row(simd, row));
    }
}

/// Sets `keys` to those of the scattered light alone.
#[inline(always)]
fn interpolate_keys<S: Simd>(
    simd: S,
    scattered: BandCells<'_>,
    exposure: f32,
    keys: &mut [Lanes<S>; BAND],
) {
    let mut last_three = [Lanes::splat(simd, 0.0); 3];
    for row in 0..CELL_ROWS {
        let light = widen(simd, &scattered.values[row * scattered.width..]);
        let light = light.mul_add(exposure, ToneTable::FLOOR);
        last_three = [last_three[1], last_three[2], ToneTable::key(simd, light)];
        let Some(cell_row) = row.checked_sub(2) else {
            continue;
        };
        let [above, own, below] = last_three;
        for (within, weights) in SPLINE.iter().enumerate() {
            keys[cell_row * CELL + within] =
                below.mul_add(weights[2], own.mul_add(weights[1], above * weights[0]));
        }
    }
}
