//! Spreads scan lines by the spot: each is filtered to the output's columns, then shared among its rows.

use super::filter::GROUP;
use super::{Filtered, Line, PADDING, ScanSpot, centered, rows};
use crate::simd::{LANES, level};
use crate::tube::spot::Bell;
use crate::tube::tiling::{BAND, Rows, TILES, Tile};
use fearless_simd::{dispatch, f32x8, prelude::*};
use fearless_simd_macros::simd;

impl ScanSpot {
    pub fn spread(&self, lines: &[Line], band: usize, first: usize, tiles: &mut [Tile; TILES]) {
        dispatch!(level(), simd => match self.layers {
            1 => spread::<_, 1>(simd, self, lines, (band, first), tiles),
            2 => spread::<_, 2>(simd, self, lines, (band, first), tiles),
            _ => spread::<_, 3>(simd, self, lines, (band, first), tiles),
        });
    }
}

#[simd]
fn spread<S: Simd, const LAYERS: usize>(
    simd: S,
    spot: &ScanSpot,
    lines: &[Line],
    (band, first): (usize, usize),
    tiles: &mut [Tile; TILES],
) {
    let Some(Filtered { filter, stretches }) = &spot.spots[usize::from(spot.is_dazzling)] else {
        return;
    };
    let (center, radius, stride) = (
        spot.face.bounds.center(),
        spot.radius() as f32,
        spot.columns.next_multiple_of(PADDING),
    );
    let bells = [
        Bell::new(spot.sigmas[0] as f32),
        Bell::new(spot.sigmas[1] as f32),
    ];
    // The centre of the band's first row and the middle of each group, from the centre of the face.
    let top = (band * BAND) as f32 + 0.5 - center.y as f32;
    let middles =
        centered(simd, GROUP as f32) + ((first * LANES + 4 * GROUP) as f32 - center.x as f32);
    let ([least, most], mut squeezes) = (
        spot.squeezes(middles, 3.5),
        [middles; TILES * LANES / GROUP],
    );
    for (group, squeeze) in squeezes.iter_mut().enumerate() {
        *squeeze = spot.squeeze(centered(simd, 1.0) + middles[group]);
    }
    let peaks = [
        bells[0].peak * spot.pitch as f32,
        bells[1].peak * spot.pitch as f32,
    ];
    let near = spot.lines_between(
        top - radius,
        top + (BAND - 1) as f32 + radius,
        [least.reduce_min(), most.reduce_max()],
    );
    for ((line, stretch), &(y, _)) in lines[near.clone()]
        .iter()
        .zip(&stretches[near.clone()])
        .zip(&spot.places[near])
    {
        let places = filter.places(stretch, middles);
        if !line.is_lit
            || line.is_dark(&(filter.window(places[0]).start..filter.window(places[7]).end))
        {
            continue;
        }
        let filtering = filter.line::<LAYERS>(stretch, &line.energy, stride);
        let starts = rows((least * y).min(most * y) + (1.0 - top - radius), BAND);
        let ends = rows((least * y).max(most * y) + (1.0 - top + radius), BAND);
        for (group, &squeeze) in squeezes.iter().enumerate() {
            let (start, end, pixels) = (starts[group], ends[group], filter.window(places[group]));
            if start >= end || line.is_dark(&pixels) {
                continue;
            }
            let mut parts = filtering.apply(simd, places[group], pixels);
            // Where the bulge crowds the lines together each gives less, as a matt surface looks evenly bright.
            let gains = [squeeze * peaks[0], squeeze * peaks[1]];
            for parts in &mut parts {
                *parts = [parts[0] * gains[0], parts[1] * gains[1]];
            }
            let (tile, mut distance) = (
                &mut tiles[group / 2],
                squeeze.mul_add(y, -top - start as f32),
            );
            for row in &mut tile.light[start as usize..end as usize] {
                let (narrow, wide) = (bells[0].shape(distance), bells[1].shape(distance));
                distance -= 1.0;
                for (run, parts) in row.iter_mut().zip(&parts) {
                    let light = &mut run.as_chunks_mut::<GROUP>().0[group % 2];
                    parts[0]
                        .mul_add(
                            narrow,
                            parts[1].mul_add(wide, f32x8::load_array_ref(simd, light)),
                        )
                        .store_array(light);
                }
            }
            tile.lit |= ((1_u64 << end) - (1 << start)) as Rows;
        }
    }
}
