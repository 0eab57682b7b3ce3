//! Breaks a display list down into the straight vectors that are all a display processor can draw.

mod areas;
mod hidden;
mod lines;

use super::guns::Guns;
use crate::display_list::{ClipWindow, Color, Item, Pen, Primitive};
use crate::geometry::clip::Segment;
use crate::geometry::hiding::Cover;
use crate::geometry::{Affine, Point, Rect};
use crate::hardware::Tube;
use std::f64::consts::TAU;

/// No more vectors than this are made of one list.
const MOST_VECTORS: usize = 2_000_000;
/// Nor are more than this tried, of which most were black or clipped away.
const MOST_TRIED: usize = 10 * MOST_VECTORS;
pub const TOO_MANY_VECTORS: &str =
    "this picture passes the limit of 2,000,000 vectors, so the vector tube leaves out the rest";
/// How far the chords of a curve may stray from it, in picture heights: an eighth of a pixel at 1080 lines.
const TOLERANCE: f64 = 1.2e-4;
/// Hatching is drawn dimmer than outlines, so that it reads as shade.
const HATCH_INTENSITY: f32 = 0.4;
/// A wide line, or a row of tall pixels, is at most this many lines side by side.
const MOST_ABREAST: f64 = 64.0;
/// Lines side by side are this many line widths apart, and light their band to this share of the pen's intensity.
const PACKING: f64 = 0.8;

/// A lit line in picture heights; a point if its ends are equal.
#[derive(Clone, Copy, Debug)]
pub struct Vector {
    pub from: Point,
    pub to: Point,
    pub guns: Guns,
    /// Its item's place in the display list.
    pub item: u32,
}

/// Makes the beam take `vectors` from the other end.
pub fn reverse(vectors: &mut [Vector]) {
    vectors.reverse();
    for vector in vectors {
        std::mem::swap(&mut vector.from, &mut vector.to);
    }
}

pub struct Vectorizer<'a> {
    tube: &'a Tube,
    to_beam: Affine,
    to_scene: Affine,
    /// The scene's area, in picture heights.
    window: Rect,
    /// The size of one step of the position converters, or 0.
    dac_step: f64,
    /// The clip window of the item in hand, and its place in the list.
    clip: Option<&'a ClipWindow>,
    item: u32,
    pub tried: usize,
    /// The fills that hide what lies under them, if there are any.
    cover: Option<Cover>,
    pub vectors: Vec<Vector>,
}

impl<'a> Vectorizer<'a> {
    pub fn new(tube: &'a Tube, to_beam: Affine, window: Rect, dac_step: f64) -> Self {
        Self {
            tube,
            to_beam,
            to_scene: to_beam.inverse(),
            window,
            dac_step,
            clip: None,
            item: 0,
            tried: 0,
            cover: None,
            vectors: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.vectors.len() >= MOST_VECTORS || self.tried >= MOST_TRIED
    }

    /// `index` is the item's place in the display list.
    pub fn add(&mut self, index: usize, item: &'a Item) {
        if self.is_full() {
            return;
        }
        self.item = index as u32;
        self.clip = item.clip.as_deref();
        let pen = &item.pen;
        match &item.primitive {
            Primitive::Pixels { image, placement } => {
                self.pixel_array(image, self.to_beam * *placement, pen);
            }
            Primitive::Line(from, to) => {
                let guns = self.guns(pen.color, pen.intensity, pen);
                self.outline(&[self.to_beam * *from, self.to_beam * *to], pen, guns);
            }
            _ => self.shape(item),
        }
    }

    /// Adds `vectors` that were made before, of so many `tried`, for the items from `first_item` on.
    ///
    /// Says whether there was room for them all. If not, it adds none.
    pub fn add_kept(&mut self, first_item: usize, vectors: &[Vector], tried: usize) -> bool {
        if self.vectors.len() + vectors.len() >= MOST_VECTORS || self.tried + tried >= MOST_TRIED {
            return false;
        }
        self.tried += tried;
        self.vectors.extend(vectors.iter().map(|vector| Vector {
            item: vector.item + first_item as u32,
            ..*vector
        }));
        true
    }

    /// Hatches the item if it asks for that, and outlines it.
    fn shape(&mut self, item: &Item) {
        let pen = &item.pen;
        let margin = self.width(pen);
        let chains = item.primitive.chains(
            self.to_beam,
            self.window.inflate(margin, margin),
            TOLERANCE.max(self.dac_step / 2.0),
        );
        let mut guns = self.guns(pen.color, pen.intensity, pen);
        if let Some(fill) = &item.fill
            && fill.hatched
        {
            let shade = self.guns(fill.color, pen.intensity * HATCH_INTENSITY, pen);
            self.hatch(&chains, fill.rule, shade);
            if !fill.outlined {
                guns = Guns::BLANK;
            }
        }
        for chain in &chains {
            self.outline(chain, pen, guns);
        }
    }

    fn guns(&self, color: Color, intensity: f32, pen: &Pen) -> Guns {
        Guns::for_color(color, intensity, pen.beam, self.tube)
    }

    /// Picture heights in a unit of the scene.
    fn scale(&self) -> f64 {
        self.to_beam.as_coeffs()[0]
    }

    /// The width of the band that `pen` covers, in picture heights; 0 for a single line.
    fn width(&self, pen: &Pen) -> f64 {
        if pen.is_wide() && !pen.is_single_pass {
            f64::from(pen.width) * self.scale()
        } else {
            0.0
        }
    }

    /// The width of an evenly lit band that gives as much light as one line.
    fn line_width(&self) -> f64 {
        self.tube.spot * TAU.sqrt()
    }

    /// Adds as much of `line` as the item's clip window lets through, and no later fill hides.
    fn push(&mut self, line: Segment, guns: Guns) {
        self.tried += 1;
        if let Some(line) = self.clipped(line)
            && guns.are_lit()
        {
            self.push_unhidden(line, guns);
        }
    }

    fn push_whole(&mut self, (from, to): Segment, guns: Guns) {
        if self.is_full() {
            return;
        }
        let vector = Vector {
            from: self.quantized(from),
            to: self.quantized(to),
            guns,
            item: self.item,
        };
        // A piece of a longer figure that has shrunk to nothing is not a point.
        let continues = |last: &Vector| last.item == vector.item && last.to == vector.from;
        if vector.from == vector.to && self.vectors.last().is_some_and(continues) {
            return;
        }
        self.vectors
            .pop_if(|last| continues(last) && last.from == last.to);
        self.vectors.push(vector);
    }

    fn clipped(&self, (from, to): Segment) -> Option<Segment> {
        let Some(window) = self.clip else {
            return Some((from, to));
        };
        let (from, to) = window.clip((self.to_scene * from, self.to_scene * to))?;
        Some((self.to_beam * from, self.to_beam * to))
    }

    /// The nearest position that the converters can give.
    fn quantized(&self, point: Point) -> Point {
        if self.dac_step > 0.0 {
            ((point.to_vec2() / self.dac_step).round() * self.dac_step).to_point()
        } else {
            point
        }
    }
}
