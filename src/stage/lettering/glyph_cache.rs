//! Glyphs as pixels, each rasterised once for a size.

use super::shaping::Shaped;
use super::{FACE, unit};
use crate::geometry::{Affine, Point, Rect};
use crate::sync::lock;
use ab_glyph_rasterizer::Rasterizer;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use ttf_parser::{GlyphId, OutlineBuilder};

/// Heights, and places along a line, are whole numbers of these parts of a pixel.
const PARTS: f64 = 4.0;
/// A window that is being resized asks for ever more sizes, so beyond this the cache starts again.
const MOST_BYTES: usize = 8 << 20;

static CACHE: Mutex<Cache> = Mutex::new(Cache {
    masks: BTreeMap::new(),
    bytes: 0,
});

struct Cache {
    masks: BTreeMap<Key, Arc<Mask>>,
    bytes: usize,
}

/// All that a mask depends on, so that it is the same whatever was drawn before.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    glyph: GlyphId,
    /// Of a capital, in [`PARTS`].
    height: u32,
    /// From a pixel's left edge to the glyph's origin, in [`PARTS`].
    phase: u8,
}

#[derive(Default)]
struct Mask {
    /// Whole pixels from the glyph's origin.
    bounds: Rect,
    opacities: Vec<u8>,
}

/// A glyph in its place in a frame.
pub struct GlyphImage {
    /// Whole pixels.
    pub area: Rect,
    mask: Arc<Mask>,
}

impl GlyphImage {
    /// From 0 to 1, for a `pixel` in its area.
    pub fn opacity(&self, pixel: Point) -> f32 {
        let offset = pixel - self.area.origin();
        let index = offset.y as usize * self.area.width() as usize + offset.x as usize;
        f32::from(self.mask.opacities[index]) / 255.0
    }
}

/// For a line whose baseline begins at `start`, and whose capitals are `height` pixels.
pub fn glyph_images(line: &Shaped, start: Point, height: f64) -> Vec<GlyphImage> {
    let mut cache = lock(&CACHE);
    let mut images = Vec::new();
    for glyph in &line.glyphs {
        let x = ((start.x + glyph.x * height) * PARTS).round() / PARTS;
        // A baseline between two rows would blur the foot of every letter.
        let y = start.y.round() + (glyph.drop * height).round();
        let mask = cache.mask(Key {
            glyph: glyph.id,
            height: (height * glyph.scale * PARTS) as u32,
            phase: ((x - x.floor()) * PARTS) as u8,
        });
        let area = mask.bounds + Point::new(x.floor(), y).to_vec2();
        images.push(GlyphImage { area, mask });
    }
    images
}

impl Cache {
    fn mask(&mut self, key: Key) -> Arc<Mask> {
        if self.bytes > MOST_BYTES {
            self.masks.clear();
            self.bytes = 0;
        }
        let mask = self.masks.entry(key).or_insert_with(|| {
            let mask = rasterize(key).unwrap_or_default();
            self.bytes += size_of::<Mask>() + mask.opacities.len();
            Arc::new(mask)
        });
        Arc::clone(mask)
    }
}

/// `None` for a space.
fn rasterize(key: Key) -> Option<Mask> {
    let scale = f64::from(key.height) / PARTS * unit();
    let to_pixels = Affine::new([scale, 0.0, 0.0, -scale, f64::from(key.phase) / PARTS, 0.0]);
    let own = FACE.glyph_bounding_box(key.glyph)?;
    let [x0, y0, x1, y1] = [own.x_min, own.y_min, own.x_max, own.y_max].map(f64::from);
    let bounds = to_pixels
        .transform_rect_bbox(Rect::new(x0, y0, x1, y1))
        .expand();

    let mut tracer = Tracer {
        rasterizer: Rasterizer::new(bounds.width() as usize, bounds.height() as usize),
        to_mask: to_pixels.then_translate(-bounds.origin().to_vec2()),
        pen: Default::default(),
    };
    FACE.outline_glyph(key.glyph, &mut tracer)?;
    let mut opacities = vec![0; bounds.area() as usize];
    tracer
        .rasterizer
        .for_each_pixel(|index, coverage| opacities[index] = opacity(coverage));
    Some(Mask { bounds, opacities })
}

/// Levels are mixed after the tone curve, which thins bright letters on a dark ground.
/// The square root would undo that exactly over black, but clogs small type, so this goes half way.
fn opacity(coverage: f32) -> u8 {
    // Rounding first keeps the rasteriser's specks out of the root.
    let coverage = (coverage.min(1.0) * 255.0).round() / 255.0;
    (coverage.midpoint(coverage.sqrt()) * 255.0).round() as u8
}

/// Hands an outline to the rasteriser.
struct Tracer {
    rasterizer: Rasterizer,
    to_mask: Affine,
    pen: ab_glyph_rasterizer::Point,
}

impl Tracer {
    fn place(&self, x: f32, y: f32) -> ab_glyph_rasterizer::Point {
        let point = self.to_mask * Point::new(x.into(), y.into());
        ab_glyph_rasterizer::point(point.x as f32, point.y as f32)
    }
}

impl OutlineBuilder for Tracer {
    fn move_to(&mut self, x: f32, y: f32) {
        self.pen = self.place(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        let end = self.place(x, y);
        self.rasterizer.draw_line(self.pen, end);
        self.pen = end;
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        let (control, end) = (self.place(x1, y1), self.place(x, y));
        self.rasterizer.draw_quad(self.pen, control, end);
        self.pen = end;
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        let (first, second, end) = (self.place(x1, y1), self.place(x2, y2), self.place(x, y));
        self.rasterizer.draw_cubic(self.pen, first, second, end);
        self.pen = end;
    }

    /// A TrueType contour has already come back to its start.
    fn close(&mut self) {}
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_capital_stands_on_the_baseline_and_a_missing_character_shows() {
        let images = glyph_images(&Shaped::new("H漢"), Point::new(3.0, 30.2), 20.0);
        let area = images[0].area;
        assert_eq!([area.y0, area.y1], [10.0, 30.0]);
        // The left stem, and the gap over the crossbar.
        assert_eq!(images[0].opacity(Point::new(area.x0 + 1.5, 12.5)), 1.0);
        assert_eq!(images[0].opacity(Point::new(area.center().x, 12.5)), 0.0);
        assert!(images[1].mask.opacities.contains(&255));
    }

    #[test]
    fn every_glyph_can_be_drawn_at_any_size() {
        for glyph in (0..FACE.number_of_glyphs()).map(GlyphId) {
            for (height, phase) in [(0, 0), (1, 3), (28, 0), (61, 1)] {
                let Some(mask) = rasterize(Key {
                    glyph,
                    height,
                    phase,
                }) else {
                    continue;
                };
                assert!(height < 28 || mask.opacities.iter().any(|&level| level > 0));
            }
        }
    }
}
