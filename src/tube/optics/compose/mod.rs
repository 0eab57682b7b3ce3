//! The last pass over a band: direct light through the mask, plus scattered light, to pixels.
//!
//! Each tile takes the quickest of four paths that gives its pixels.
//!
//! | Path | For |
//! |---|---|
//! | [`blank`] | A tile that is off the face |
//! | [`one_color`] | A phosphor of one layer, whose pixels are looked up in a table |
//! | [`smooth_glow`] | Rows with no direct light and an even glow, which are interpolated after the tone curve |
//! | [`full`] | All the rest, and so every tile that the outline crosses, and all linear light |

mod cell_rows;
mod full;
mod masking;
mod mixer;
mod one_color;
mod smooth_glow;

use super::canvas::{Canvas, PixelFormat};
use super::grain::Grain;
use super::mask::{ShadowMask, Shares};
use super::palette::Palette;
use super::tone_table::ToneTable;
use crate::hardware::Tube;
use crate::simd::{Aligned, LANES, Lanes, level};
use crate::tube::coarse_light::CELL_ROWS;
use crate::tube::emission::Emission;
use crate::tube::face::{Face, Outline};
use crate::tube::spot::core_and_tail;
use crate::tube::tiling::{BAND, TILES, Tile};
use cell_rows::{BandCells, CellRows, TileCells};
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use mixer::Mixer;
use smooth_glow::SmoothGlow;

/// All that composing needs to know of a tube, worked out once.
pub struct Composer {
    pub face: Face,
    pub exposure: f32,
    pub shown: Palette,
    measured: Palette,
    mask: Option<ShadowMask>,
    grain: Option<Grain>,
    /// What the toned picture is multiplied by, to make room for a mask's brightest phosphors.
    pub stop: f32,
    /// The share of light that the glass does not scatter.
    direct: f32,
    /// For a phosphor of one layer.
    table: Option<ToneTable>,
    /// For each tile of each band.
    outlines: Vec<Vec<Outline>>,
}

/// The light of one band.
pub struct Band<'a> {
    pub index: usize,
    pub emission: &'a dyn Emission,
    /// [`CELL_ROWS`] rows of cells, each with its layers one after another.
    pub scattered: &'a [f32],
    pub space: &'a mut Aligned,
}

/// Where a tile lies.
#[derive(Clone, Copy)]
struct TilePlace {
    /// Its first row of pixels.
    top: usize,
    /// In tiles from the left.
    column: usize,
    outline: Outline,
}

impl Composer {
    pub fn new(tube: &Tube, face: Face) -> Self {
        let shown = Palette::shown(tube);
        let table = (shown.layers.len() == 1).then(|| ToneTable::new(&shown));
        let mask = ShadowMask::new(tube, &face);
        let bands = 0..face.size.height.div_ceil(BAND);
        Self {
            face,
            exposure: tube.exposure as f32,
            shown,
            measured: Palette::measured(tube),
            stop: mask.as_ref().map_or(1.0, |mask| mask.stop),
            // Behind a mask, that is the texture that shows.
            grain: Grain::new(tube, &face).filter(|_| mask.is_none()),
            mask,
            direct: core_and_tail(tube).0 as f32,
            table,
            outlines: bands.map(|band| face.outlines(band)).collect(),
        }
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        self.exposure = tube.exposure as f32;
        self.direct = core_and_tail(tube).0 as f32;
    }

    /// Writes the pixels of `band` to `canvas`, which starts at the band's first row.
    pub fn compose<P: PixelFormat>(&self, band: Band<'_>, canvas: Canvas<'_, P>) {
        dispatch!(level(), simd => match self.shown.layers.len() {
            1 => compose_band::<_, P, 1>(simd, self, band, canvas),
            2 => compose_band::<_, P, 2>(simd, self, band, canvas),
            _ => compose_band::<_, P, 3>(simd, self, band, canvas),
        });
    }
}

#[simd]
fn compose_band<S: Simd, P: PixelFormat, const LAYERS: usize>(
    simd: S,
    composer: &Composer,
    band: Band<'_>,
    mut canvas: Canvas<'_, P>,
) {
    let size = composer.face.size;
    let top = band.index * BAND;
    let mut paths = Paths::<S, LAYERS>::new::<P>(simd, composer, band.scattered, band.space);
    let mut tiles = [Tile::DARK; TILES];
    let mut aside = [[P::default(); LANES]; BAND];

    for (group, outlines) in composer.outlines[band.index].chunks(TILES).enumerate() {
        let first = group * TILES;
        if outlines.iter().any(|outline| *outline != Outline::Outside) {
            band.emission.light(band.index, first, &mut tiles);
        }
        for ((column, &outline), tile) in (first..).zip(outlines).zip(&mut tiles) {
            let left = column * LANES;
            // A tile that hangs over the edge of the frame is written aside.
            let is_whole = left + LANES <= size.width && top + BAND <= size.height;
            let mut out = if is_whole {
                canvas.right_of(left)
            } else {
                Canvas {
                    pixels: aside.as_flattened_mut(),
                    stride: LANES,
                }
            };
            let place = TilePlace {
                top,
                column,
                outline,
            };
            paths.compose_tile(simd, place, tile, &mut out);
            if !is_whole {
                canvas.copy_tile(left..size.width.min(left + LANES), &aside);
            }
        }
    }
}

/// What the paths keep from one tile of a band to the next.
struct Paths<'a, S: Simd, const LAYERS: usize> {
    composer: &'a Composer,
    mixer: Mixer<LAYERS>,
    blend: full::Blend<LAYERS>,
    scattered: BandCells<'a>,
    smooth_glow: SmoothGlow<'a, S>,
    /// Working space for the full path.
    tile_cells: TileCells<S, LAYERS>,
    shares: Shares,
    colors: full::Colors<S>,
    /// Working space for the path of one colour.
    keys: [Lanes<S>; BAND],
}

impl<'a, S: Simd, const LAYERS: usize> Paths<'a, S, LAYERS> {
    #[inline(always)]
    fn new<P: PixelFormat>(
        simd: S,
        composer: &'a Composer,
        scattered: &'a [f32],
        space: &'a mut Aligned,
    ) -> Self {
        let width = scattered.len() / (CELL_ROWS * LAYERS);
        let mixer = if P::FOR_DISPLAY {
            Mixer::new(&composer.shown, composer.exposure)
        } else {
            Mixer::new(&composer.measured, 1.0)
        };
        Self {
            composer,
            blend: full::Blend::new(&mixer, composer.direct),
            mixer,
            scattered: BandCells {
                values: scattered,
                width,
            },
            smooth_glow: SmoothGlow::new(simd, width, space),
            tile_cells: TileCells::new(simd),
            shares: [[[0.0; LANES]; 3]; BAND],
            colors: full::Colors::new(simd),
            keys: [Lanes::splat(simd, 0.0); BAND],
        }
    }

    /// Writes the pixels of `tile` to `out`, and leaves no row of the tile lit.
    #[inline(always)]
    fn compose_tile<P: PixelFormat>(
        &mut self,
        simd: S,
        place: TilePlace,
        tile: &mut Tile,
        out: &mut Canvas<'_, P>,
    ) {
        if place.outline == Outline::Outside {
            return blank(simd, tile, out);
        }
        tile.clear_stale();
        if tile.lit != 0
            && let Some(grain) = &self.composer.grain
        {
            grain.apply(place.top, place.column, tile);
        }
        let cells = self.scattered.at_tile(place.column);
        let mut remaining = CellRows::ALL;
        if place.outline == Outline::Inside
            && let Some(mut out) = out.for_display()
        {
            if LAYERS == 1
                && let Some(table) = &self.composer.table
            {
                let keys = &mut self.keys;
                return one_color::look_up(simd, self.composer, table, cells, tile, keys, &mut out);
            }
            let unlit = CellRows::ALL.without(CellRows::holding(tile.lit));
            if LAYERS > 1 && !unlit.is_empty() {
                self.smooth_glow
                    .prepare(simd, &self.mixer, self.composer.stop, self.scattered);
                let written = self.smooth_glow.write(simd, place.column, unlit, &mut out);
                remaining = remaining.without(written);
            }
        }
        if remaining.is_empty() {
            return;
        }
        self.tile_cells.widen(simd, cells, remaining);
        let mask = match &self.composer.mask {
            Some(mask) if LAYERS == 3 && tile.lit != 0 => {
                Some(mask.tile(simd, place.top, place.column, &mut self.shares))
            }
            _ => None,
        };
        let light = full::TileLight {
            direct: tile,
            scattered: &self.tile_cells,
            mask,
            cell_rows: remaining,
        };
        full::compose(
            simd,
            self.composer,
            &self.blend,
            place,
            light,
            &mut self.colors,
            out,
        );
    }
}

/// The path for a tile that is off the face.
#[inline(always)]
fn blank<S: Simd, P: PixelFormat>(simd: S, tile: &mut Tile, out: &mut Canvas<'_, P>) {
    for row in 0..BAND {
        *out.tile_row(simd, row) = [P::default(); LANES];
    }
    if tile.lit != 0 {
        *tile = Tile::DARK;
    }
}
