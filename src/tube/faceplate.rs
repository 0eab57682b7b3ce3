//! From the phosphor's light to the finished frame: mask, glass, outline and tone, a band at a time.

use super::band::{Aligned, BAND, BandLight, Emission, LANES, Lanes, load};
use super::face::Face;
use super::glass::Glass;
use super::graticule::engrave;
use super::grid::{CELL, row_weights, widen};
use super::mask::MaskPattern;
use super::tone::{self, ToneTable};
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

    /// Turns red, green and blue into `pixels`. All are whole runs of lanes.
    fn write<S: Simd>(simd: S, y: usize, light: [&[f32]; 3], pixels: &mut [Self]);

    /// These pixels, if they are for display.
    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]>;
}

impl Pixel for u32 {
    const FOR_DISPLAY: bool = true;

    #[inline(always)]
    fn write<S: Simd>(simd: S, y: usize, [red, green, blue]: [&[f32]; 3], pixels: &mut [Self]) {
        let dither = tone::dither(simd, y);
        for (pixels, x) in pixels.chunks_exact_mut(LANES).zip((0..).step_by(LANES)) {
            tone::pack([load(simd, red, x), load(simd, green, x), load(simd, blue, x)], dither)
                .cast_unsigned()
                .store_slice(pixels);
        }
    }

    fn packed(pixels: &mut [Self]) -> Option<&mut [u32]> {
        Some(pixels)
    }
}

impl Pixel for [f32; 3] {
    const FOR_DISPLAY: bool = false;

    #[inline(always)]
    fn write<S: Simd>(_: S, _: usize, light: [&[f32]; 3], pixels: &mut [Self]) {
        pixels.iter_mut().enumerate().for_each(|(x, pixel)| *pixel = light.map(|channel| channel[x]));
    }

    fn packed(_: &mut [Self]) -> Option<&mut [u32]> {
        None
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
    ambient: [f32; 3],
    /// For a phosphor of one layer.
    table: Option<ToneTable>,
    /// For each row, the runs of `LANES` columns that touch the face and those wholly on it.
    spans: Vec<[Range<usize>; 2]>,
    graticule: Vec<(usize, usize, u32)>,
}

thread_local! {
    /// A band's direct light, and room for its scattered light at full width and for one row's sums.
    static WORKSPACE: RefCell<(BandLight, Aligned)> = RefCell::default();
}

impl Faceplate {
    pub fn new(tube: &Tube, face: Face) -> Self {
        let ambient = ROOM.map(|share| share * tube.ambient as f32);
        Self {
            face,
            colors: tube.phosphor.layers.iter().map(|layer| layer.color).collect(),
            mask: MaskPattern::new(tube, &face),
            glass: Glass::new(tube, &face),
            exposure: tube.exposure as f32,
            ambient,
            table: if let [only] = &tube.phosphor.layers[..] {
                Some(dispatch!(Level::new(), simd => ToneTable::new(simd, only.color, ambient)))
            } else {
                None
            },
            spans: dispatch!(Level::new(), simd => spans(simd, &face)),
            graticule: engrave(tube.graticule, &face),
        }
    }

    /// Works out the light that the glass scatters, for pixels of type `P`.
    pub fn scatter<P: Pixel>(&mut self, emission: &impl Emission) {
        self.glass.scatter(emission, if P::FOR_DISPLAY { BRIGHTEST_SOURCE / self.exposure } else { f32::INFINITY });
    }

    /// Writes the picture, which has been through [`Self::scatter`].
    pub fn develop<P: Pixel>(&self, emission: &impl Emission, film: Film<'_, P>) {
        let (size, stride) = (self.face.size, film.stride);
        let pixels = &mut film.pixels[..(size.height - 1) * stride + size.width];
        pixels.par_chunks_mut(BAND * stride).with_max_len(1).enumerate().for_each(|(index, pixels)| {
            WORKSPACE.with_borrow_mut(|(band, scattered)| {
                band.begin(index * BAND..size.height.min((index + 1) * BAND), self.colors.len(), size.width);
                emission.band_light(band);
                let work =
                    Work { plate: self, flood: emission.flood(), band, scattered, film: Film { pixels, stride } };
                dispatch!(Level::new(), simd => match self.colors.len() {
                    1 => finish::<_, P, 1>(simd, work),
                    2 => finish::<_, P, 2>(simd, work),
                    _ => finish::<_, P, 3>(simd, work),
                });
            });
        });
        if let Some(pixels) = P::packed(pixels) {
            for &(y, x, color) in &self.graticule {
                pixels[y * stride + x] = lighter(pixels[y * stride + x], color);
            }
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

/// Each row goes through a few short loops in the nearest cache. One long loop would wait on itself.
#[simd]
fn finish<S: Simd, P: Pixel, const LAYERS: usize>(simd: S, work: Work<'_, P>) {
    let Work { plate, flood, band, scattered, film } = work;
    let (width, stride, cell_rows) = (plate.face.size.width, band.stride, band.rows.len().div_ceil(CELL) + 2);
    let exposure = if P::FOR_DISPLAY { plate.exposure } else { 1.0 };
    scattered.grow((cell_rows * LAYERS + 3) * stride);
    let (sums, scattered) = scattered.split_at_mut(3 * stride);
    for (index, row) in scattered.chunks_mut(stride).take(cell_rows * LAYERS).enumerate() {
        match plate.glass.light(index / cell_rows) {
            Some(grid) => widen(grid.row(band.rows.start / CELL + index % cell_rows), row),
            None => row.fill(0.0),
        }
    }
    let rows = band.light.chunks_mut(LAYERS * stride).zip(film.pixels.chunks_mut(film.stride));
    for ((row, y), (direct, pixels)) in band.rows.clone().enumerate().zip(rows) {
        let [touched, covered] = plate.spans[y].clone().map(|span| span.start * LANES..span.end * LANES);
        for (layer, (sums, direct)) in sums.chunks_mut(stride).zip(direct.chunks_mut(stride)).enumerate() {
            let nearby = &scattered[(layer * cell_rows + row / CELL) * stride..][..3 * stride];
            let (weights, base) =
                (row_weights(y).map(|weight| weight * exposure), Lanes::splat(simd, flood * exposure));
            let cells = nearby
                .chunks_exact(LANES)
                .zip(nearby[stride..].chunks_exact(LANES))
                .zip(nearby[2 * stride..].chunks_exact(LANES));
            for (sum, ((above, level), below)) in sums.chunks_exact_mut(LANES).zip(cells) {
                let (above, level, below) =
                    (Lanes::from_slice(simd, above), Lanes::from_slice(simd, level), Lanes::from_slice(simd, below));
                above.mul_add(weights[0], level.mul_add(weights[1], below.mul_add(weights[2], base))).store_slice(sum);
            }
            add_direct::<S, P>(simd, plate, (y, layer), band.lit.iter().map(|lit| lit >> row & 1 == 1), direct, sums);
        }
        let pixels = &mut pixels[..width];
        pixels[..touched.start].fill(P::default());
        pixels[touched.end.min(width)..].fill(P::default());
        // The table cannot shade the face's edge, nor write a part of a run.
        let inner = covered.start..covered.end.min(width / LANES * LANES).max(covered.start);
        match plate.table.as_ref().zip(P::packed(pixels)).filter(|_| !inner.is_empty()) {
            Some((table, packed)) => {
                table.show(simd, y, &mut sums[inner.clone()], &mut packed[inner.clone()]);
                for edge in [touched.start..inner.start, inner.end..touched.end] {
                    write::<S, P, LAYERS>(simd, plate, y, [edge, 0..0], sums, pixels);
                }
            }
            None => write::<S, P, LAYERS>(simd, plate, y, [touched, covered], sums, pixels),
        }
    }
}

/// Moves one row of one layer's `direct` light through the mask into `sums`, where it is `lit`.
#[inline(always)]
fn add_direct<S: Simd, P: Pixel>(
    simd: S,
    plate: &Faceplate,
    (y, layer): (usize, usize),
    lit: impl Iterator<Item = bool>,
    direct: &mut [f32],
    sums: &mut [f32],
) {
    let share = plate.glass.direct * if P::FOR_DISPLAY { plate.exposure } else { 1.0 };
    let mask = plate.mask.as_ref().map(|mask| (mask.row(y, layer), 1.0 / mask.excess));
    for (block, ((direct, sum), lit)) in
        direct.chunks_exact_mut(LANES).zip(sums.chunks_exact_mut(LANES)).zip(lit).enumerate()
    {
        if lit {
            let own = Lanes::from_slice(simd, direct) * share;
            Lanes::splat(simd, 0.0).store_slice(direct);
            let mut light = own + Lanes::from_slice(simd, sum);
            if let Some((pattern, per_excess)) = mask {
                let patterned = if P::FOR_DISPLAY {
                    own.mul_add(-per_excess, MASK_CEILING * per_excess).max(0.0).min(own)
                } else {
                    own
                };
                light = load(simd, pattern, block * LANES).mul_add(patterned, light);
            }
            light.store_slice(sum);
        }
    }
}

/// Colours the layers' `sums` in the first of the two ranges of columns, and writes them as pixels.
/// The second range is wholly on the face.
#[inline(always)]
fn write<S: Simd, P: Pixel, const LAYERS: usize>(
    simd: S,
    plate: &Faceplate,
    y: usize,
    [columns, covered]: [Range<usize>; 2],
    sums: &mut [f32],
    pixels: &mut [P],
) {
    let (colors, room): ([[f32; 3]; LAYERS], _) =
        (std::array::from_fn(|layer| plate.colors[layer]), if P::FOR_DISPLAY { plate.ambient } else { [0.0; 3] });
    let (red, rest) = sums.split_at_mut(sums.len() / 3);
    let (green, blue) = rest.split_at_mut(red.len());
    let runs = red[columns.clone()]
        .chunks_exact_mut(LANES)
        .zip(green[columns.clone()].chunks_exact_mut(LANES))
        .zip(blue[columns.clone()].chunks_exact_mut(LANES));
    for (((first, second), third), x) in runs.zip(columns.clone().step_by(LANES)) {
        let mut light = [Lanes::splat(simd, room[0]), Lanes::splat(simd, room[1]), Lanes::splat(simd, room[2])];
        for (sum, color) in [&*first, &*second, &*third].into_iter().zip(colors) {
            let sum = Lanes::from_slice(simd, sum);
            light = [sum.mul_add(color[0], light[0]), sum.mul_add(color[1], light[1]), sum.mul_add(color[2], light[2])];
        }
        if !covered.contains(&x) {
            let coverage = plate.face.coverage(simd, centers(simd, x / LANES), y as f32 + 0.5);
            light = [light[0] * coverage, light[1] * coverage, light[2] * coverage];
        }
        let light = if P::FOR_DISPLAY { tone::compress(simd, light) } else { light };
        light[0].store_slice(first);
        light[1].store_slice(second);
        light[2].store_slice(third);
    }
    let whole = columns.end.min(pixels.len() / LANES * LANES).max(columns.start).min(pixels.len());
    let from = |x: usize| [&red[x..], &green[x..], &blue[x..]];
    P::write(simd, y, from(columns.start), &mut pixels[columns.start.min(whole)..whole]);
    if whole < columns.end.min(pixels.len()) {
        let (mut run, rest) = ([P::default(); LANES], &mut pixels[whole..]);
        P::write(simd, y, from(whole), &mut run);
        rest.copy_from_slice(&run[..rest.len()]);
    }
}
