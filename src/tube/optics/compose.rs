//! The last pass over a band: direct light through the mask, plus scattered light, to pixels.

use super::canvas::{Canvas, Pixel};
use super::mask::MaskPattern;
use super::tone::{self, ToneTable};
use crate::simd::{
    Aligned, Floats, HALF, Half, LANES, Lanes, Run, larger, load, prefetch, smaller, store,
};
use crate::tube::coarse_light::{BORDER, CELL, CELL_ROWS, SPLINE, widen};
use crate::tube::emission::Emission;
use crate::tube::face::{Face, Outline};
use crate::tube::tiling::{BAND, Rows, TILES, Tile, each_row};
use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

/// For display the mask fades as its brightest stripes near this, so that highlights keep their light.
const MASK_CEILING: f32 = 1.12;
/// Scattered light is smooth where its 8-bit level changes by less than this over two cells.
const SMOOTH: f32 = 10.0;
/// The rows of one cell.
const ONE_CELL: Rows = (1 << CELL) - 1;

pub struct Surface {
    pub face: Face,
    /// Linear sRGB of each phosphor layer.
    pub colors: Vec<[f32; 3]>,
    pub mask: Option<MaskPattern>,
    /// The share of light that the glass does not scatter.
    pub direct: f32,
    pub exposure: f32,
    pub ambient: [f32; 3],
    /// For a phosphor of one layer.
    pub table: Option<ToneTable>,
    /// For each tile of each band.
    pub outlines: Vec<Vec<Outline>>,
}

pub struct Band<'a> {
    pub index: usize,
    pub emission: &'a dyn Emission,
    /// Its scattered light: [`CELL_ROWS`] rows, each with its layers one after another.
    pub cells: &'a [f32],
    pub space: &'a mut Aligned,
}

/// The constants that turn the layers' light into red, green and blue.
struct Mixer<const LAYERS: usize> {
    colors: [[f32; 3]; LAYERS],
    room: [f32; 3],
    /// Whether the first and last of three layers are pure red and pure blue, as P22's are.
    has_pure_ends: bool,
}

impl<const LAYERS: usize> Mixer<LAYERS> {
    #[inline(always)]
    fn mix<S: Simd, V: Floats<S>>(&self, simd: S, sums: &[V; LAYERS]) -> [V; 3] {
        let [red, green, blue] = self.room;
        let room = [
            V::splat(simd, red),
            V::splat(simd, green),
            V::splat(simd, blue),
        ];
        let (middle, last) = (LAYERS / 2, LAYERS - 1);
        let light = Self::tint(room, sums[middle], self.colors[middle]);
        match LAYERS {
            1 => light,
            2 => Self::tint(light, sums[0], self.colors[0]),
            _ if self.has_pure_ends => [
                sums[0].mul_add(self.colors[0][0], light[0]),
                light[1],
                sums[last].mul_add(self.colors[last][2], light[2]),
            ],
            _ => Self::tint(
                Self::tint(light, sums[0], self.colors[0]),
                sums[last],
                self.colors[last],
            ),
        }
    }

    #[inline(always)]
    fn tint<S: Simd, V: Floats<S>>(light: [V; 3], sum: V, color: [f32; 3]) -> [V; 3] {
        [
            sum.mul_add(color[0], light[0]),
            sum.mul_add(color[1], light[1]),
            sum.mul_add(color[2], light[2]),
        ]
    }
}

/// Where one tile's pixels go.
struct Target<'a, P> {
    pixels: &'a mut [P],
    stride: usize,
}

impl<P> Target<'_, P> {
    #[inline(always)]
    fn row<S: Simd>(&mut self, simd: S, row: usize) -> &mut [P; LANES] {
        // The hardware does not foresee so many rows being written a little at a time.
        prefetch(simd, self.pixels, row * self.stride + 2 * LANES);
        &mut self.pixels[row * self.stride..][..LANES].as_chunks_mut().0[0]
    }
}

/// The mask on one tile, and the most that it adds.
type Masking<'a> = (&'a [[Run; 3]; BAND], f32);

/// Cells interpolated to the columns of a tile: by row of cells, then layer or channel.
type Widened<S, const PLANES: usize> = [[[Half<S>; 2]; PLANES]; CELL_ROWS];

#[simd]
pub fn finish<S: Simd, P: Pixel, const LAYERS: usize>(
    simd: S,
    optics: &Surface,
    band: Band<'_>,
    canvas: Canvas<'_, P>,
) {
    let (size, top, width) = (
        optics.face.size,
        band.index * BAND,
        band.cells.len() / (CELL_ROWS * LAYERS),
    );
    let (exposure, room) = if P::FOR_DISPLAY {
        (optics.exposure, optics.ambient)
    } else {
        (1.0, [0.0; 3])
    };
    let colors: [[f32; 3]; LAYERS] =
        std::array::from_fn(|layer| optics.colors[layer].map(|share| share * exposure));
    let mixer = Mixer {
        colors,
        room,
        has_pure_ends: matches!(colors[..], [[_, 0.0, 0.0], _, [0.0, 0.0, _]]),
    };
    let (rows, zero) = (BAND.min(size.height - top), Lanes::splat(simd, 0.0));
    let (levels, mut smooth) = (band.space.first(CELL_ROWS * 3 * width + LANES), Vec::new());
    let (mut tiles, mut spare) = ([Tile::DARK; TILES], [[P::default(); LANES]; BAND]);
    let halves = [Half::splat(simd, 0.0); 2];
    let (mut scattered, mut widened_levels) =
        ([[halves; LAYERS]; CELL_ROWS], [[halves; 3]; CELL_ROWS]);
    let mut keys = [zero; BAND];

    for (first, outlines) in (0..)
        .step_by(TILES)
        .zip(optics.outlines[band.index].chunks(TILES))
    {
        if outlines.iter().any(|outline| *outline != Outline::Outside) {
            band.emission.light(band.index, first, &mut tiles);
        }
        for ((column, &outline), tile) in (first..).zip(outlines).zip(&mut tiles) {
            // A tile that hangs over the edge of the frame is written aside.
            let (left, is_whole) = (
                column * LANES,
                (column + 1) * LANES <= size.width && rows == BAND,
            );
            let mut target = match is_whole {
                true => Target {
                    pixels: &mut canvas.pixels[left..],
                    stride: canvas.stride,
                },
                false => Target {
                    pixels: spare.as_flattened_mut(),
                    stride: LANES,
                },
            };
            let lit_cells =
                (tile.lit | tile.lit >> 1 | tile.lit >> 2 | tile.lit >> 3) & (Rows::MAX / ONE_CELL);
            let (cell, mut easy) = (left / CELL + BORDER - 1, 0);
            let inside = P::packed(target.pixels).filter(|_| outline == Outline::Inside);
            let inside = inside.map(|pixels| Target {
                pixels,
                stride: target.stride,
            });
            if LAYERS == 1 {
                if let Some((table, mut target)) = optics.table.as_ref().zip(inside) {
                    look_up(
                        simd,
                        optics,
                        table,
                        (&band.cells[cell..], width),
                        tile,
                        (&mut keys, &mut target),
                    );
                    easy = Rows::MAX;
                }
            } else if let Some(mut target) = inside.filter(|_| lit_cells != Rows::MAX / ONE_CELL) {
                if smooth.is_empty() {
                    smooth = encode_cells(simd, &mixer, band.cells, levels, width);
                }
                easy = smooth[column] & !lit_cells;
                widen_rows(simd, &levels[cell..], width, easy, &mut widened_levels);
                interpolate_levels(simd, &widened_levels, easy, &mut target);
            }
            if outline == Outline::Outside {
                for row in 0..BAND {
                    *target.row(simd, row) = [P::default(); LANES];
                }
                if tile.lit != 0 {
                    *tile = Tile::DARK;
                }
            } else if easy != Rows::MAX {
                let hard = !easy & (Rows::MAX / ONE_CELL);
                widen_rows(simd, &band.cells[cell..], width, hard, &mut scattered);
                let edge = (outline == Outline::Edge).then_some((top, column));
                let pattern = optics
                    .mask
                    .as_ref()
                    .filter(|_| tile.lit != 0)
                    .map(|mask| (mask.tile(top, column), mask.excess));
                develop(
                    simd,
                    (optics, &mixer),
                    (&scattered, hard),
                    (tile, pattern),
                    edge,
                    &mut target,
                );
            }
            if !is_whole {
                let columns = left..size.width.min(left + LANES);
                for (pixels, spare) in canvas.pixels.chunks_mut(canvas.stride).zip(&spare) {
                    pixels[columns.clone()].copy_from_slice(&spare[..columns.len()]);
                }
            }
        }
    }
}

/// The rows of cells in `cells`, which has the bit of each one's first row of pixels.
#[inline(always)]
fn each_cell(cells: Rows) -> impl Iterator<Item = usize> {
    each_row(cells).map(|row| row / CELL % (BAND / CELL))
}

/// Widens those rows of `cells` that the rows `wanted` are interpolated from.
#[inline(always)]
fn widen_rows<S: Simd, const PLANES: usize>(
    simd: S,
    cells: &[f32],
    width: usize,
    wanted: Rows,
    out: &mut Widened<S, PLANES>,
) {
    let wanted = u64::from(wanted) * (1 | 1 << CELL | 1 << (2 * CELL));
    for (row, planes) in out.iter_mut().enumerate() {
        if wanted >> (row * CELL) & u64::from(ONE_CELL) != 0 {
            for (plane, out) in planes.iter_mut().enumerate() {
                *out = widen(simd, &cells[(row * PLANES + plane) * width..]);
            }
        }
    }
}

/// The full way from light to pixels, for the rows of `cells`. `edge` is the tile's place, if the face ends in it.
#[simd]
fn develop<S: Simd, P: Pixel, const LAYERS: usize>(
    simd: S,
    (optics, mixer): (&Surface, &Mixer<LAYERS>),
    (scattered, cells): (&Widened<S, LAYERS>, Rows),
    (tile, pattern): (&mut Tile, Option<Masking<'_>>),
    edge: Option<(usize, usize)>,
    target: &mut Target<'_, P>,
) {
    let (zero, lit, direct) = (
        Half::splat(simd, 0.0),
        std::mem::take(&mut tile.lit),
        optics.direct,
    );
    let per_excess = pattern.map_or(0.0, |(_, excess)| 1.0 / excess);
    let headroom = MASK_CEILING / (optics.exposure * direct) * per_excess;
    let mut lights = [[zero; 3]; 2 * CELL];
    // Several short loops, because one long one would wait on itself.
    for cell in each_cell(cells) {
        let (is_lit, mut most) = (lit >> (cell * CELL) & ONE_CELL != 0, zero);
        for (index, light) in lights.iter_mut().enumerate() {
            let (row, half, mut sums) = (cell * CELL + index / 2, index % 2, [zero; LAYERS]);
            let [above, own, below] = SPLINE[index / 2];
            for (layer, sum) in sums.iter_mut().enumerate() {
                *sum = scattered[cell][layer][half]
                    .mul_add(above, scattered[cell + 2][layer][half] * below);
                *sum = scattered[cell + 1][layer][half].mul_add(own, *sum);
            }
            if is_lit {
                for (layer, sum) in sums.iter_mut().enumerate() {
                    let mut own = Half::load_array_ref(
                        simd,
                        &std::mem::take(&mut tile.light[row][layer].as_chunks_mut().0[half]),
                    );
                    if let Some((pattern, _)) = pattern.filter(|_| LAYERS == 3) {
                        let most = larger(own.mul_add(-per_excess, headroom), zero);
                        let patterned = if P::FOR_DISPLAY {
                            smaller(most, own)
                        } else {
                            own
                        };
                        own = Half::load_array_ref(simd, &pattern[row][layer].as_chunks().0[half])
                            .mul_add(patterned, own);
                    }
                    *sum = own.mul_add(direct, *sum);
                }
            }
            *light = mixer.mix(simd, &sums);
            most = larger(most, tone::brightest(*light));
        }
        if let Some((top, column)) = edge {
            for (row, halves) in (top + cell * CELL..).zip(lights.as_chunks_mut::<2>().0) {
                let (left, right) = optics.face.coverage(simd, column, row).split();
                for (light, share) in halves.iter_mut().zip([left, right]) {
                    *light = [light[0] * share, light[1] * share, light[2] * share];
                }
            }
        }
        if P::FOR_DISPLAY {
            tone::compress_all(simd, most, &mut lights);
        }
        for (within, halves) in lights.as_chunks::<2>().0.iter().enumerate() {
            for (light, pixels) in halves.iter().zip(
                target
                    .row(simd, cell * CELL + within)
                    .as_chunks_mut::<HALF>()
                    .0,
            ) {
                P::write(simd, within, *light, pixels);
            }
        }
    }
}

/// The way for a phosphor of one colour, which has no mask. `keys` is working space.
#[simd]
fn look_up<S: Simd>(
    simd: S,
    optics: &Surface,
    table: &ToneTable,
    (cells, width): (&[f32], usize),
    tile: &mut Tile,
    (keys, target): (&mut [Lanes<S>; BAND], &mut Target<'_, u32>),
) {
    let (lit, direct) = (
        std::mem::take(&mut tile.lit),
        optics.direct * optics.exposure,
    );
    let mut near = [Lanes::splat(simd, 0.0); 3];
    for row in 0..CELL_ROWS {
        let [left, right] = widen(simd, &cells[row * width..]);
        let widened = left
            .combine(right)
            .mul_add(optics.exposure, ToneTable::FLOOR);
        near = [near[1], near[2], ToneTable::key(simd, widened)];
        let Some(cell) = row.checked_sub(2) else {
            continue;
        };
        for (within, &[above, own, below]) in SPLINE.iter().enumerate() {
            keys[cell * CELL + within] =
                near[2].mul_add(below, near[1].mul_add(own, near[0] * above));
        }
    }
    for row in each_row(lit) {
        let own = Lanes::load_array_ref(simd, &std::mem::take(&mut tile.light[row % BAND][0]));
        keys[row % BAND] = ToneTable::key(simd, own.mul_add(direct, keys[row % BAND]));
    }
    // Reading the keys back from memory is quicker than taking them out of registers one by one.
    for (row, keys) in std::hint::black_box(keys).iter().enumerate() {
        table.show(row, keys.as_array(), target.row(simd, row));
    }
}

/// Sets `levels` to the 8-bit red, green and blue of `cells`. Gives, for each tile, the cells where they are smooth.
///
/// There, and with no direct light, interpolating the levels comes within one of interpolating the light,
/// and takes a sixteenth as many trips through the tone curve.
#[simd]
fn encode_cells<S: Simd, const LAYERS: usize>(
    simd: S,
    mixer: &Mixer<LAYERS>,
    cells: &[f32],
    levels: &mut [f32],
    width: usize,
) -> Vec<Rows> {
    let zero = Lanes::splat(simd, 0.0);
    for (cells, levels) in cells
        .chunks_exact(LAYERS * width)
        .zip(levels.chunks_exact_mut(3 * width))
    {
        for at in (0..width).step_by(LANES) {
            let mut sums = [zero; LAYERS];
            for (layer, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, cells, layer * width + at);
            }
            for (channel, light) in tone::compress(simd, mixer.mix(simd, &sums))
                .iter()
                .enumerate()
            {
                store(
                    tone::encode(simd, *light, zero),
                    levels,
                    channel * width + at,
                );
            }
        }
    }
    let mut smooth = vec![0; width / CELL];
    for cell in 0..BAND / CELL {
        for (smooth, at) in smooth
            .as_chunks_mut::<{ LANES / CELL }>()
            .0
            .iter_mut()
            .zip((BORDER..).step_by(LANES))
        {
            let mut change = zero;
            for middle in [0, 1, 2].map(|channel| ((cell + 1) * 3 + channel) * width + at) {
                // Along the diagonals, so that the corner cells count too.
                let (above, below) = (middle - 3 * width, middle + 3 * width);
                let falling = load(simd, levels, below + 1) - load(simd, levels, above - 1);
                let rising = load(simd, levels, above + 1) - load(simd, levels, below - 1);
                change = larger(change, larger(falling.abs(), rising.abs()));
            }
            let rough = change.simd_gt(SMOOTH).to_bitmask() as Rows;
            for (tile, smooth) in smooth.iter_mut().enumerate() {
                *smooth |= Rows::from(rough >> (tile * CELL) & ONE_CELL == 0) << (cell * CELL);
            }
        }
    }
    smooth
}

#[inline(always)]
fn interpolate_levels<S: Simd>(
    simd: S,
    levels: &Widened<S, 3>,
    cells: Rows,
    target: &mut Target<'_, u32>,
) {
    for cell in each_cell(cells) {
        for (within, &[above, own, below]) in SPLINE.iter().enumerate() {
            for (half, pixels) in target
                .row(simd, cell * CELL + within)
                .as_chunks_mut::<HALF>()
                .0
                .iter_mut()
                .enumerate()
            {
                let mut sums = [tone::dither(simd, within); 3];
                for (channel, sum) in sums.iter_mut().enumerate() {
                    *sum = levels[cell][channel][half]
                        .mul_add(above, levels[cell + 2][channel][half].mul_add(below, *sum));
                    *sum = levels[cell + 1][channel][half].mul_add(own, *sum);
                }
                tone::pack(sums).store_array(pixels);
            }
        }
    }
}
