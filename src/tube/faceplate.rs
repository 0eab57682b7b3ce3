//! From the phosphor's light to the finished frame: mask, glass, outline and tone, fused in one pass.

use super::band::{Aligned, BAND, BandLight, Emission, LANES, Lanes, load, store};
use super::face::Face;
use super::glass::Glass;
use super::graticule::engrave;
use super::grid::{CELL, row_weights, widen};
use super::mask::MaskPattern;
use super::tone;
use crate::display_list::lighter;
use crate::hardware::Tube;
use fearless_simd::{Level, dispatch, prelude::*};
use fearless_simd_macros::simd;
use rayon::prelude::*;
use std::cell::RefCell;
use std::ops::Range;

/// For display the mask fades as its brightest stripes near this, so that highlights keep their light.
const MASK_CEILING: f32 = 1.12;
/// In slow motion the spot is thousands of times white. For display, the glass scatters no more than this.
const BRIGHTEST_SOURCE: f32 = 10.0;
/// The colour of room light after two passes through tinted glass.
const ROOM: [f32; 3] = [0.9, 1.0, 1.05];

/// What a frame is made of: `0x00RRGGBB` for display, or linear red, green and blue for measuring.
pub trait Pixel: Copy + Default + Send + Sync {
    const FOR_DISPLAY: bool;

    /// Stores as many of the lanes as `pixels` has room for.
    fn write<S: Simd>(simd: S, light: [Lanes<S>; 3], dither: Lanes<S>, pixels: &mut [Self]);

    fn engrave(&mut self, _color: u32) {}
}

impl Pixel for u32 {
    const FOR_DISPLAY: bool = true;

    #[inline(always)]
    fn write<S: Simd>(simd: S, light: [Lanes<S>; 3], dither: Lanes<S>, pixels: &mut [Self]) {
        let packed = tone::pack(tone::compress(simd, light), dither).cast_unsigned();
        match pixels.first_chunk_mut::<LANES>() {
            Some(whole) => packed.store_slice(whole),
            None => pixels.copy_from_slice(&packed.as_slice()[..pixels.len()]),
        }
    }

    fn engrave(&mut self, color: u32) {
        *self = lighter(*self, color);
    }
}

impl Pixel for [f32; 3] {
    const FOR_DISPLAY: bool = false;

    #[inline(always)]
    fn write<S: Simd>(_: S, light: [Lanes<S>; 3], _: Lanes<S>, pixels: &mut [Self]) {
        for (lane, pixel) in pixels.iter_mut().take(LANES).enumerate() {
            *pixel = [light[0][lane], light[1][lane], light[2][lane]];
        }
    }
}

/// The part of a frame that one tube fills: `pixels` starts at its top left corner.
pub struct Film<'a, P> {
    pub pixels: &'a mut [P],
    /// Pixels from one row of the frame to the next.
    pub stride: usize,
}

pub struct Faceplate {
    face: Face,
    /// Linear sRGB of each phosphor layer.
    colors: Vec<[f32; 3]>,
    mask: Option<MaskPattern>,
    glass: Glass,
    exposure: f32,
    ambient: f32,
    /// For each row, the runs of `LANES` columns that touch the face and those wholly on it.
    spans: Vec<[Range<usize>; 2]>,
    graticule: Vec<(usize, usize, u32)>,
}

thread_local! {
    /// A band's direct light, and its rows of scattered light at full width.
    static WORKSPACE: RefCell<(BandLight, Aligned)> = RefCell::default();
}

impl Faceplate {
    pub fn new(tube: &Tube, face: Face) -> Self {
        Self {
            face,
            colors: tube.phosphor.layers.iter().map(|layer| layer.color).collect(),
            mask: MaskPattern::new(tube, &face),
            glass: Glass::new(tube, &face),
            exposure: tube.exposure as f32,
            ambient: tube.ambient as f32,
            spans: dispatch!(Level::new(), simd => spans(simd, &face)),
            graticule: engrave(tube.graticule, &face),
        }
    }

    pub fn develop<P: Pixel>(&mut self, emission: &impl Emission, film: Film<'_, P>) {
        self.glass.scatter(emission, if P::FOR_DISPLAY { BRIGHTEST_SOURCE / self.exposure } else { f32::INFINITY });
        let (this, size, stride) = (&*self, self.face.size, film.stride);
        let pixels = &mut film.pixels[..(size.height - 1) * stride + size.width];
        pixels.par_chunks_mut(BAND * stride).with_max_len(1).enumerate().for_each(|(index, pixels)| {
            WORKSPACE.with_borrow_mut(|(band, scattered)| {
                band.begin(index * BAND..size.height.min((index + 1) * BAND), this.colors.len(), size.width);
                emission.band_light(band);
                let work =
                    Work { plate: this, flood: emission.flood(), band, scattered, film: Film { pixels, stride } };
                dispatch!(Level::new(), simd => match this.colors.len() {
                    1 => finish::<_, P, 1>(simd, work),
                    2 => finish::<_, P, 2>(simd, work),
                    _ => finish::<_, P, 3>(simd, work),
                });
            });
        });
        for &(y, x, color) in &self.graticule {
            pixels[y * stride + x].engrave(color);
        }
    }
}

#[inline(always)]
fn centers<S: Simd>(simd: S, block: usize) -> Lanes<S> {
    Lanes::from_fn(simd, |lane| lane as f32 + 0.5) + (block * LANES) as f32
}

#[simd]
fn spans<S: Simd>(simd: S, face: &Face) -> Vec<[Range<usize>; 2]> {
    let mut spans = vec![[0..0, 0..0]; face.size.height];
    for (y, spans) in spans.iter_mut().enumerate() {
        for block in 0..face.size.width.div_ceil(LANES) {
            let coverage = face.coverage(simd, centers(simd, block), y as f32 + 0.5);
            for (span, belongs) in spans.iter_mut().zip([coverage.reduce_max() > 0.0, coverage.reduce_min() >= 1.0]) {
                if belongs {
                    *span = if span.end == 0 { block } else { span.start }..block + 1;
                }
            }
        }
    }
    spans
}

struct Work<'a, P> {
    plate: &'a Faceplate,
    flood: f32,
    band: &'a mut BandLight,
    scattered: &'a mut Aligned,
    film: Film<'a, P>,
}

#[simd]
fn finish<S: Simd, P: Pixel, const LAYERS: usize>(simd: S, work: Work<'_, P>) {
    let Work { plate, flood, band, scattered, film } = work;
    let (width, stride) = (plate.face.size.width, band.stride);
    let scattered = widen_scattered(plate, band, scattered);
    let colors: [[f32; 3]; LAYERS] = std::array::from_fn(|layer| plate.colors[layer]);
    let zero = Lanes::splat(simd, 0.0);
    let exposure = if P::FOR_DISPLAY { plate.exposure } else { 1.0 };
    let direct_share = plate.glass.direct * exposure;

    let rows = band.light.chunks_mut(LAYERS * stride).zip(film.pixels.chunks_mut(film.stride));
    for (y, (direct, pixels)) in band.rows.clone().zip(rows) {
        let pixels = &mut pixels[..width];
        let [touched, covered] = plate.spans[y].clone();
        let nearby = &scattered[(y - band.rows.start) / CELL * LAYERS * stride..][..3 * LAYERS * stride];
        let [above, level, below] = row_weights(y).map(|weight| weight * exposure);
        let masks: Option<[&[f32]; LAYERS]> =
            plate.mask.as_ref().map(|mask| std::array::from_fn(|gun| mask.row(y, gun)));
        let per_excess = plate.mask.as_ref().map_or(0.0, |mask| 1.0 / mask.excess);
        let even = even_light(plate, flood * exposure, y, P::FOR_DISPLAY);
        let dither = tone::dither(simd, y);

        for (block, &lit) in band.lit.iter().enumerate() {
            let x = block * LANES;
            let mut own = [zero; LAYERS];
            if lit {
                for (layer, own) in own.iter_mut().enumerate() {
                    *own = load(simd, direct, layer * stride + x) * direct_share;
                    store(zero, direct, layer * stride + x);
                    if let Some(masks) = &masks {
                        let room = ((-*own + MASK_CEILING) * per_excess).max(0.0);
                        *own += load(simd, masks[layer], x) * if P::FOR_DISPLAY { own.min(room) } else { *own };
                    }
                }
            }
            if !touched.contains(&block) {
                pixels[x..width.min(x + LANES)].fill(P::default());
                continue;
            }
            let mut light = [Lanes::splat(simd, even[0]), Lanes::splat(simd, even[1]), Lanes::splat(simd, even[2])];
            for (layer, mut sum) in own.into_iter().enumerate() {
                for (row, weight) in [above, level, below].into_iter().enumerate() {
                    sum = load(simd, nearby, (row * LAYERS + layer) * stride + x).mul_add(weight, sum);
                }
                for (light, share) in light.iter_mut().zip(colors[layer]) {
                    *light = sum.mul_add(share, *light);
                }
            }
            if !covered.contains(&block) {
                let coverage = plate.face.coverage(simd, centers(simd, block), y as f32 + 0.5);
                light = [light[0] * coverage, light[1] * coverage, light[2] * coverage];
            }
            P::write(simd, light, dither, &mut pixels[x..]);
        }
    }
}

/// The rows of cells round a band, by row, then layer, then output column.
#[inline(always)]
fn widen_scattered<'a>(plate: &Faceplate, band: &BandLight, rows: &'a mut Aligned) -> &'a [f32] {
    let count = band.rows.len().div_ceil(CELL) + 2;
    rows.grow(count * band.layers * band.stride);
    for (index, row) in rows.chunks_mut(band.stride).take(count * band.layers).enumerate() {
        match plate.glass.light(index % band.layers) {
            Some(grid) => widen(grid.row(band.rows.start / CELL + index / band.layers), row),
            None => row.fill(0.0),
        }
    }
    rows
}

/// The light that is the same all along row `y`. The room is lit from above.
fn even_light(plate: &Faceplate, flood: f32, y: usize, for_display: bool) -> [f32; 3] {
    let down = (y as f64 - plate.face.bounds.y0) / plate.face.bounds.height();
    let room = if for_display { plate.ambient * (1.35 - 0.7 * down.clamp(0.0, 1.0) as f32) } else { 0.0 };
    [0, 1, 2].map(|channel| room * ROOM[channel] + flood * plate.colors.iter().map(|color| color[channel]).sum::<f32>())
}
