//! Where scan lines lie on the curved face, and the spot that draws them.

mod average;
mod filter;
mod spread;

use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::simd::{Aligned, LANES};
use crate::tube::coarse_light::CELL;
use crate::tube::face::Face;
use crate::tube::spot::{self, pixel_variance};
use fearless_simd::{f32x8, i32x8, prelude::*};
use filter::{Blur, Edge, ScanFilter, Stretch};
use std::ops::Range;

/// Pixels that a row of energy is a multiple of.
pub const PADDING: usize = 2 * LANES;

/// The exposed energy of one scan line.
pub struct Line {
    /// For each layer, the narrow and then the wide part, each padded to a multiple of [`PADDING`].
    pub energy: Aligned,
    pub is_lit: bool,
    /// A bit for each pixel that has any energy, and eight spare bytes.
    pub lit_pixels: Vec<u8>,
}

impl Line {
    #[inline(always)]
    fn is_dark(&self, pixels: &Range<usize>) -> bool {
        let bits = self
            .lit_pixels
            .get(pixels.start / 8..)
            .and_then(<[u8]>::first_chunk);
        let bits = bits.map_or(0, |bytes| u64::from_le_bytes(*bytes)) >> (pixels.start % 8);
        pixels.is_empty() || pixels.len() <= 56 && bits.trailing_zeros() as usize >= pixels.len()
    }
}

pub struct ScanSpot {
    face: Face,
    layers: usize,
    columns: usize,
    /// From line to line on a flat face, in output pixels.
    pitch: f64,
    /// For each line: how far it is below the centre on a flat face, and its pixels' width on the curved one.
    places: Vec<(f32, f64)>,
    /// The narrow and the wide spot, in output pixels.
    sigmas: [f64; 2],
    /// How far blue lands to the right of green, and red to the left, in output pixels.
    miss: f64,
    /// For a usual exposure and for a dazzling one, once needed, and which of them this is.
    spots: [Option<Filtered<2>>; 2],
    is_dazzling: bool,
    /// The glass needs so little detail that pixels are first summed in pairs, this many times.
    halvings: u32,
    cells: Filtered<1>,
}

/// A filter, and how each line lies in it.
struct Filtered<const PARTS: usize> {
    filter: ScanFilter<PARTS>,
    stretches: Vec<Stretch>,
}

impl<const PARTS: usize> Filtered<PARTS> {
    /// `pixels` is the length of a line, and `scale` takes the widths in `places` to the filter's columns.
    fn new(places: &[(f32, f64)], pixels: f64, scale: f64, blur: Blur<PARTS>) -> Self {
        let widths = || places.iter().map(|place| place.1 * scale);
        let extremes = [
            widths().fold(f64::INFINITY, f64::min),
            widths().fold(0.0, f64::max),
        ];
        let filter = ScanFilter::new(pixels.ceil() as usize, extremes, blur);
        Self {
            stretches: widths()
                .map(|width| filter.stretch(width, pixels / 2.0))
                .collect(),
            filter,
        }
    }
}

impl ScanSpot {
    pub fn new(tube: &Tube, face: Face, mode: &Mode, raster: Rect) -> Self {
        let (columns, lines) = (mode.resolution.width, mode.scan_lines());
        let (pixel_width, pitch) = (
            raster.width() * face.scale / columns as f64,
            raster.height() * face.scale / lines as f64,
        );
        let place = |line: usize| {
            let y = (line as f64 + 0.5 - lines as f64 / 2.0) * pitch;
            (
                y as f32,
                pixel_width * face.foreshortening(2.0 * y / face.bounds.height()),
            )
        };
        let places: Vec<(f32, f64)> = (0..lines).map(place).collect();
        let sigma = |pitches: f64| {
            pixel_variance((pitches * pitch).max(tube.spot * face.scale) / tube.focus).sqrt()
        };
        let halvings = (1.5 * CELL as f64 / pixel_width).log2().clamp(0.0, 12.0) as u32;
        let (summed, tent) = (f64::from(1 << halvings), |x: f64| {
            x.clamp(-1.0, 1.0) * (1.0 - x.abs().min(1.0) / 2.0)
        });
        let blur = Blur {
            edges: [Box::new(tent) as Edge],
            radius: 1.0,
            miss: 0.0,
        };
        Self {
            face,
            layers: tube.phosphor.layers.len(),
            columns,
            pitch,
            sigmas: [tube.line_dim, tube.line_bright].map(sigma),
            miss: spot::miss(tube) * face.scale,
            spots: [None, None],
            is_dazzling: false,
            halvings,
            cells: Filtered::new(&places, columns as f64 / summed, summed / CELL as f64, blur),
            places,
        }
    }

    /// Follows the spot out as far as one as bright as `peak` can be seen.
    pub fn set_peak(&mut self, peak: f32) {
        self.is_dazzling = peak > spot::DAZZLING;
        let which = usize::from(self.is_dazzling);
        if self.spots[which].is_some() {
            return;
        }
        let edge = |sigma: f64| {
            Box::new(move |x: f64| libm::erf(x / sigma / std::f64::consts::SQRT_2)) as Edge
        };
        let blur = Blur {
            edges: self.sigmas.map(edge),
            radius: self.radius(),
            miss: self.miss,
        };
        self.spots[which] = Some(Filtered::new(&self.places, self.columns as f64, 1.0, blur));
    }

    fn radius(&self) -> f64 {
        self.sigmas[0].max(self.sigmas[1]) * spot::reach(self.is_dazzling)
    }

    /// The lines that pass between two heights from the centre, where the bulge scales heights by `squeezes`.
    #[inline(always)]
    fn lines_between(&self, top: f32, bottom: f32, [least, most]: [f32; 2]) -> Range<usize> {
        let (count, per_pitch) = (self.places.len() as f32, 1.0 / self.pitch as f32);
        let line = |y: f32| (y * per_pitch + count / 2.0 + 0.5).clamp(0.0, count) as usize;
        line(top / if top < 0.0 { least } else { most })
            ..line(bottom / if bottom < 0.0 { most } else { least })
    }

    /// How much the bulge shortens heights at `x` output pixels from the centre.
    #[inline(always)]
    fn squeeze<S: Simd>(&self, x: f32x8<S>) -> f32x8<S> {
        let across = (x.abs() * (2.0 / self.face.bounds.width() as f32)).min(1.0);
        (across * across).mul_add(-self.face.curvature as f32, 1.0)
    }

    /// The least and the most of that over each of eight groups, which reach `reach` either way from `middles`.
    #[inline(always)]
    fn squeezes<S: Simd>(&self, middles: f32x8<S>, reach: f32) -> [f32x8<S>; 2] {
        [
            self.squeeze(middles.abs() + reach),
            self.squeeze((middles.abs() - reach).max(0.0)),
        ]
    }
}

/// Eight values `step` apart, whose middle is 0.
#[inline(always)]
fn centered<S: Simd>(simd: S, step: f32) -> f32x8<S> {
    f32x8::simd_from(simd, [-3.5, -2.5, -1.5, -0.5, 0.5, 1.5, 2.5, 3.5]) * step
}

/// Whole rows from 0 to `count`.
#[inline(always)]
fn rows<S: Simd>(heights: f32x8<S>, count: usize) -> [i32; 8] {
    heights
        .max(0.0)
        .min(count as f32)
        .to_int::<i32x8<S>>()
        .to_array()
}
