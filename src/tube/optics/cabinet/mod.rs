//! The housing round the tube, and the room's light on it and in the glass.
//!
//! All that the room does is worked out once for a view. A frame adds only the picture's light on the bezel.
//!
//! | File | Job |
//! |---|---|
//! | [`shape`] | Where the parts are |
//! | [`shading`] | How they look in the room's light |
//! | [`spill`] | The picture's light on the bezel |

mod shading;
mod shape;
mod spill;

pub use shape::Shape;
pub use spill::{Sources, Spill};

use super::canvas::Canvas;
use super::tone;
use crate::geometry::{Point, Rotation};
use crate::hardware::Tube;
use crate::noise;
use crate::simd::{LANES, Strip, StripBits, StripInts, counting, level, strips};
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
use crate::units::Resolution;
use fearless_simd::{dispatch, prelude::*};
use fearless_simd_macros::simd;
use shading::Shader;
use std::ops::Range;
use std::sync::OnceLock;

/// More than the pixels from the middle of a tile to any part of it, with room for the bulge.
const TILE_REACH: f64 = 26.0;
/// The spilt light is worked out at the corners of squares of [`LANES`] pixels: so many rows of two in a tile.
const NODE_ROWS: usize = BAND / LANES + 1;

/// The room's light as `0x00RRGGBB`, with the share of the spilt light, out of 255, in the top byte.
type Pixels = [[u32; LANES]; BAND];
const SPILL_SHIFT: u32 = 24;
/// At the left and the right of each row of nodes.
type Nodes<T> = [[T; 2]; NODE_ROWS];

/// A tile that the cabinet adds something to.
struct CabinetTile {
    column: usize,
    pixels: Box<Pixels>,
    part: Part,
}

enum Part {
    /// No light of the picture's is in it.
    Front,
    Glass,
    Bezel(Box<Nodes<Sources>>),
}

/// A cabinet, as one camera sees it.
pub struct Cabinet {
    shader: Shader,
    size: Resolution,
    /// What the camera multiplies all light by.
    stop: f32,
    /// Each is shaded when it is first needed.
    bands: Vec<OnceLock<Vec<CabinetTile>>>,
}

impl Cabinet {
    pub fn new(tube: &Tube, face: Face, rotation: Rotation, is_on: bool, stop: f32) -> Self {
        let bands = 0..face.size.height.div_ceil(BAND);
        Self {
            shader: Shader::new(tube, face, rotation, is_on),
            size: face.size,
            stop,
            bands: bands.map(|_| OnceLock::new()).collect(),
        }
    }

    /// Adds it to the finished pixels of `band`. `spilt` gives the bezel's linear light at a place.
    pub fn draw(
        &self,
        band: usize,
        canvas: &mut Canvas<'_, u32>,
        spilt: impl Fn(&Sources) -> [f32; 3],
    ) {
        // Levels are close to square roots of light, so light is added as their squares.
        let squared_levels = |sources: Sources| {
            spilt(&sources).map(|light| 255.0 * self.stop * light / (1.0 + light))
        };
        for tile in self.bands[band].get_or_init(|| self.shade_band(band)) {
            let left = tile.column * LANES;
            let columns = left..self.size.width.min(left + LANES);
            let spill = match &tile.part {
                Part::Front => {
                    canvas.copy_tile(columns, &tile.pixels);
                    continue;
                }
                Part::Glass => None,
                Part::Bezel(nodes) => Some(nodes.map(|row| row.map(squared_levels))),
            };
            dispatch!(level(), simd => add(simd, &tile.pixels, spill.as_ref(), canvas, columns));
        }
    }

    fn shade_band(&self, band: usize) -> Vec<CabinetTile> {
        let columns = 0..self.size.width.div_ceil(LANES);
        columns
            .filter_map(|column| self.shade_tile(band * BAND, column))
            .collect()
    }

    fn shade_tile(&self, top: usize, column: usize) -> Option<CabinetTile> {
        let shader = &self.shader;
        let left = column * LANES;
        let corner = Point::new(left as f64, top as f64);
        let middle = corner + ((LANES / 2) as f64, (BAND / 2) as f64);
        let nodes: Nodes<Point> = std::array::from_fn(|row| {
            [0, LANES].map(|x| corner + (x as f64, (row * LANES) as f64))
        });
        let reach = TILE_REACH * shader.pixel;
        let past_glass = shader.past_glass(middle);
        let reflects = |node: &Point| shader.reflection(shader.place(*node)).max_element() > 0.0;
        if shader.shape.outline(shader.place(middle)).distance > reach
            || past_glass < -reach && !nodes.as_flattened().iter().any(reflects)
        {
            return None;
        }

        let mut pixels = Box::new([[0; LANES]; BAND]);
        if past_glass < -reach {
            let reflection =
                |node: Point| shader.reflection(shader.place(node)).as_vec3().to_array();
            let lights = nodes.map(|row| row.map(reflection));
            dispatch!(level(), simd => self.shade_glass(simd, corner, &lights, &mut pixels));
        } else {
            for (y, row) in (top..).zip(pixels.iter_mut()) {
                dispatch!(level(), simd => self.shade_row(simd, left, y, row));
            }
        }
        let has_spill = |pixel: &u32| pixel >> SPILL_SHIFT != 0;
        let part = if pixels.as_flattened().iter().any(has_spill) {
            Part::Bezel(Box::new(
                nodes.map(|row| row.map(|node| Sources::of(shader, node))),
            ))
        } else if past_glass > reach {
            Part::Front
        } else {
            Part::Glass
        };
        Some(CabinetTile {
            column,
            pixels,
            part,
        })
    }

    #[inline(always)]
    fn shade_row<S: Simd>(&self, simd: S, left: usize, y: usize, row: &mut [u32; LANES]) {
        let middle = |x: usize| Point::new((left + x) as f64 + 0.5, y as f64 + 0.5);
        let shades: [_; LANES] = std::array::from_fn(|x| self.shader.shade(middle(x)));
        for lanes in strips::<S>() {
            let shades = &shades[lanes.clone()];
            let channel =
                |channel: usize| Strip::<S>::from_fn(simd, |x| shades[x].light[channel] as f32);
            let light = [channel(0), channel(1), channel(2)];
            let spill =
                StripBits::<S>::from_fn(simd, |x| u32::from((shades[x].spill * 255.0) as u8));
            let packed = self.encode(simd, left + lanes.start, y, light);
            (packed | spill << SPILL_SHIFT).store_slice(&mut row[lanes]);
        }
    }

    /// The room's image in the glass is so soft that it is worked out only at the nodes.
    #[inline(always)]
    fn shade_glass<S: Simd>(
        &self,
        simd: S,
        corner: Point,
        lights: &Nodes<[f32; 3]>,
        pixels: &mut Pixels,
    ) {
        for lanes in strips::<S>() {
            let field = Field::new(simd, lights, lanes.start);
            for (y, row) in pixels.iter_mut().enumerate() {
                let left = corner.x as usize + lanes.start;
                let packed = self.encode(simd, left, corner.y as usize + y, field.row(y));
                packed.store_slice(&mut row[lanes.clone()]);
            }
        }
    }

    /// Makes pixels of the linear `light` in row `y`, from column `left` on.
    #[inline(always)]
    fn encode<S: Simd>(
        &self,
        simd: S,
        left: usize,
        y: usize,
        light: [Strip<S>; 3],
    ) -> StripBits<S> {
        // Noise, since a regular dither would show on so much that is smooth and dark.
        let dither = Strip::<S>::from_fn(simd, |x| {
            0.5 + 0.49 * noise::white((left + x) as i32, y as i32)
        });
        let mut levels = light;
        for level in &mut levels {
            *level = tone::encode(simd, (*level * self.stop).min(1.0), dither);
        }
        tone::pack::<S>(levels)
    }
}

/// A colour that goes straight from node to node, in one strip of a tile.
struct Field<S: Simd>([[Strip<S>; 3]; NODE_ROWS]);

impl<S: Simd> Field<S> {
    /// The strip starts in column `first` of the tile.
    #[inline(always)]
    fn new(simd: S, nodes: &Nodes<[f32; 3]>, first: usize) -> Self {
        let across = (counting::<S, Strip<S>>(simd) + (first as f32 + 0.5)) / LANES as f32;
        let mut rows = [[across; 3]; NODE_ROWS];
        for (row, [left, right]) in rows.iter_mut().zip(nodes) {
            for channel in 0..3 {
                row[channel] = across.mul_add(right[channel] - left[channel], left[channel]);
            }
        }
        Self(rows)
    }

    #[inline(always)]
    fn row(&self, y: usize) -> [Strip<S>; 3] {
        let down = ((y % LANES) as i32 as f32 + 0.5) / LANES as f32;
        let mut color = self.0[y / LANES];
        for (above, below) in color.iter_mut().zip(self.0[y / LANES + 1]) {
            *above = (below - *above).mul_add(down, *above);
        }
        color
    }
}

/// Adds the room's light and any `spill` to the `columns` of `canvas`.
#[simd]
fn add<S: Simd>(
    simd: S,
    room: &Pixels,
    spill: Option<&Nodes<[f32; 3]>>,
    canvas: &mut Canvas<'_, u32>,
    columns: Range<usize>,
) {
    let zero = Strip::<S>::splat(simd, 0.0);
    for lanes in strips::<S>() {
        let start = columns.start + lanes.start;
        let count = columns.end.saturating_sub(start).min(lanes.len());
        if count == 0 {
            return;
        }
        let field = Field::new(
            simd,
            spill.unwrap_or(&[[[0.0; 3]; 2]; NODE_ROWS]),
            lanes.start,
        );
        for (y, (row, room)) in canvas
            .pixels
            .chunks_mut(canvas.stride)
            .zip(room)
            .enumerate()
        {
            let room = StripBits::<S>::from_slice(simd, &room[lanes.clone()]);
            let mut light = [zero; 3];
            if spill.is_some() {
                let share = byte::<S>(room, SPILL_SHIFT);
                let [red, green, blue] = field.row(y);
                light = [red * share, green * share, blue * share];
            }
            let pixels = &mut row[start..][..count];
            if count == lanes.len() {
                add_strip(simd, y, room, light, pixels);
            } else {
                let mut whole = [0; LANES];
                whole[..count].copy_from_slice(pixels);
                add_strip(simd, y, room, light, &mut whole[..lanes.len()]);
                pixels.copy_from_slice(&whole[..count]);
            }
        }
    }
}

/// `spilt` is in squared levels.
#[inline(always)]
fn add_strip<S: Simd>(
    simd: S,
    y: usize,
    room: StripBits<S>,
    spilt: [Strip<S>; 3],
    pixels: &mut [u32],
) {
    let picture = StripBits::<S>::from_slice(simd, pixels);
    let dither = tone::dither(simd, y);
    let mut levels = spilt;
    for (level, shift) in levels.iter_mut().zip([16, 8, 0]) {
        let picture = byte::<S>(picture, shift);
        let room = byte::<S>(room, shift);
        let square = picture.mul_add(picture, room.mul_add(room, *level));
        *level = square.sqrt().min(255.0) + dither;
    }
    tone::pack::<S>(levels).store_slice(pixels);
}

#[inline(always)]
fn byte<S: Simd>(pixels: StripBits<S>, shift: u32) -> Strip<S> {
    let bytes: StripInts<S> = (pixels >> shift & 0xff).cast_signed();
    bytes.to_float()
}
