//! The picture's light on the bezel: a blurred mirror image, and a matt glow.

use super::shading::Shader;
use crate::geometry::Point;
use crate::hardware::{MOST_LAYERS, Tube};
use crate::simd::{Aligned, SET, level, weighted_sum};
use crate::tube::coarse_light::{CELL, Cells};
use crate::tube::face::Face;
use crate::tube::optics::glass::Glass;
use crate::tube::optics::halation::Blocks;
use crate::tube::optics::palette::Palette;
use crate::tube::spot::gaussian;
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;

/// The standard deviation of the matt glow, in face heights.
const SPREAD: f64 = 0.085;
const REACH: f64 = 2.8;
/// The wall is steep, so a step up it mirrors a place so many steps further into the picture.
const MIRROR_DEPTH: f64 = 2.6;
/// In face heights: where the mirror image starts, and the way up the wall in which it melts into the glow.
const MIRROR_START: f64 = 0.02;
const MIRROR_FADE: f64 = 0.1;
/// The share of the mirror image that is sharp at the foot of the wall.
const MIRROR_SHARPNESS: f32 = 0.35;
/// The matt glow comes from about this far into the picture.
const GLOW_DEPTH: f64 = 0.1;
/// The shares of the light that come back from a white matt wall, and from one of full gloss.
const MATT: f64 = 0.4;
const GLOSSY: f64 = 0.5;

/// Where one place on the bezel gets its light from. The points are in face heights, from the middle.
#[derive(Clone, Copy)]
pub struct Sources {
    mirrored: Point,
    /// How much of that is sharp.
    sharpness: f32,
    glowing: Point,
}

impl Sources {
    pub fn of(shader: &Shader, pixel: Point) -> Self {
        let place = shader.place(pixel);
        let past_glass = shader.past_glass(pixel);
        let uphill = shader.shape.uphill(place);
        let on_glass = place - uphill * past_glass;
        let up_the_wall = past_glass.max(0.0);
        Self {
            mirrored: on_glass - uphill * (MIRROR_START + MIRROR_DEPTH * up_the_wall),
            sharpness: MIRROR_SHARPNESS * (1.0 - up_the_wall / MIRROR_FADE).max(0.0) as f32,
            glowing: on_glass - uphill * GLOW_DEPTH,
        }
    }
}

/// The whole picture, blurred.
pub struct Spill {
    /// For each layer, laid out as its blocks but with no margins.
    blurred: [Aligned; MOST_LAYERS],
    row: Aligned,
    matt: [f32; 3],
    glossy: f32,
}

impl Spill {
    pub fn new(tube: &Tube) -> Self {
        Self {
            blurred: Default::default(),
            row: Aligned::default(),
            matt: tube
                .bezel_color
                .to_linear()
                .map(|albedo| (MATT * albedo) as f32),
            glossy: (GLOSSY * tube.bezel_gloss) as f32,
        }
    }

    /// Blurs what `glass` has taken in.
    pub fn gather(&mut self, glass: &Glass) {
        for (blocks, blurred) in glass.blocks().zip(&mut self.blurred) {
            let sigma = SPREAD * glass.face().bounds.height() / (blocks.step * CELL) as f64;
            let weights = gaussian(sigma * sigma, REACH);
            let row = self.row.first(blocks.size.width + weights.len());
            let blurred = blurred.first(blocks.size.pixels());
            dispatch!(level(), simd => blur(simd, blocks, &weights, row, blurred));
        }
    }

    /// The linear red, green and blue that the bezel gives back at one place, before any exposure.
    /// `flood` is light from the whole face.
    pub fn light(
        &self,
        glass: &Glass,
        palette: &Palette,
        flood: f32,
        sources: &Sources,
    ) -> [f32; 3] {
        let mut light = [0.0; 3];
        for ((sharp, blurred), color) in glass.blocks().zip(&self.blurred).zip(&palette.layers) {
            let blurred = Blocks {
                values: blurred,
                stride: sharp.size.width,
                ..sharp
            };
            let read =
                |blocks: Blocks<'_>, place: Point| sample(blocks, glass.face(), place) + flood;
            let mirrored = read(sharp, sources.mirrored) * sources.sharpness
                + read(blurred, sources.mirrored) * (1.0 - sources.sharpness);
            let glowing = read(blurred, sources.glowing);
            for (channel, light) in light.iter_mut().enumerate() {
                *light += color[channel] * (self.glossy * mirrored + self.matt[channel] * glowing);
            }
        }
        light
    }
}

/// `row` is working space, longer than a row by the length of `weights`.
#[simd]
fn blur<S: Simd>(
    simd: S,
    blocks: Blocks<'_>,
    weights: &[f32],
    row: &mut [f32],
    blurred: &mut [f32],
) {
    let radius = weights.len() / 2;
    let width = blocks.size.width;
    row.fill(0.0);
    for (y, blurred) in blurred.chunks_mut(width).enumerate() {
        let rows = y.saturating_sub(radius)..(y + radius + 1).min(blocks.size.height);
        let down = &weights[rows.start + radius - y..][..rows.len()];
        let source = &blocks.values[rows.start * blocks.stride..];
        weighted_sum::<S, SET>(
            simd,
            source,
            blocks.stride,
            down,
            &mut row[radius..][..width],
        );
        weighted_sum::<S, SET>(simd, row, 1, weights, blurred);
    }
}

/// The light at a `place` on `face`, between the four nearest blocks.
fn sample(blocks: Blocks<'_>, face: &Face, place: Point) -> f32 {
    let pixel = face.bounds.center() + place.to_vec2() * face.bounds.height();
    let per_block = 1.0 / (blocks.step * CELL) as f64;
    let between = |pixels: f64, count: usize| {
        let place = (pixels * per_block).clamp(0.0, (count - 1) as f64) as f32;
        let first = (place as usize).min(count - 2);
        (first, place - first as f32)
    };
    let (left, across) = between(pixel.x - Cells::center_x(0.0), blocks.size.width);
    let (top, down) = between(pixel.y - Cells::center_y(0.0), blocks.size.height);
    let along = |y: usize| {
        let pair = &blocks.values[y * blocks.stride + left..][..2];
        pair[0] + (pair[1] - pair[0]) * across
    };
    along(top) * (1.0 - down) + along(top + 1) * down
}
