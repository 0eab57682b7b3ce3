//! Wide lines, as fills: a rectangle for each segment and a disc at each joint, and the caps at the ends.

use super::{Converter, TOLERANCE};
use crate::display_list::{Cap, Ellipse, Pen, Primitive, visible_pieces};
use crate::geometry::{Affine, FillRule, Point, Rect, Vec2, pixel_bounds};
use crate::raster::frame_buffer::Ink;

/// How far, in pixels, the chords of a joint may stray from its circle.
const DISC_TOLERANCE: f64 = TOLERANCE / 4.0;

impl Converter<'_> {
    pub(super) fn wide_outline(&mut self, shape: &Primitive, pen: &Pen, ink: Ink) {
        let tolerance = TOLERANCE / self.scale();
        for chain in shape.chains(Affine::IDENTITY, self.reach(pen), tolerance) {
            self.wide_line(&chain, pen, ink);
        }
    }

    /// Joins the points of `chain`, which are in scene coordinates.
    pub(super) fn wide_line(&mut self, chain: &[Point], pen: &Pen, ink: Ink) {
        let radius = f64::from(pen.width) / 2.0;
        let mut last_end = None;
        visible_pieces(chain, self.reach(pen), pen.dashes(), |(from, to)| {
            if last_end == Some(from) || from == to {
                self.disc(from, radius, ink);
            }
            let closes = chain.len() > 2 && to == chain[0];
            if closes {
                self.disc(to, radius, ink);
            }
            if from != to {
                self.bar(from, to, radius, ink);
            }
            last_end = Some(to);
        });
        self.caps(chain, pen, ink);
    }

    fn caps(&mut self, chain: &[Point], pen: &Pen, ink: Ink) {
        let &[first, .., last] = chain else {
            return;
        };
        let second = chain.iter().find(|&&point| point != first);
        let last_but_one = chain.iter().rfind(|&&point| point != last);
        match second.zip(last_but_one) {
            Some(_) if first == last => {}
            Some((&second, &last_but_one)) => {
                self.cap(first, first - second, pen, ink);
                self.cap(last, last - last_but_one, pen, ink);
            }
            // A line of no length is taken to be level.
            None => {
                self.cap(first, Vec2::new(-1.0, 0.0), pen, ink);
                self.cap(first, Vec2::new(1.0, 0.0), pen, ink);
            }
        }
    }

    fn cap(&mut self, end: Point, outward: Vec2, pen: &Pen, ink: Ink) {
        let radius = f64::from(pen.width) / 2.0;
        match pen.cap {
            Cap::Butt => {}
            Cap::Round => self.disc(end, radius, ink),
            Cap::Square => self.bar(end, end + outward.normalize() * radius, radius, ink),
        }
    }

    /// The part of the scene's plane from which `pen` can touch the buffer.
    fn reach(&self, pen: &Pen) -> Rect {
        let width = f64::from(pen.width);
        let buffer = pixel_bounds(self.buffer.size());
        self.to_scene
            .transform_rect_bbox(buffer)
            .inflate(width, width)
    }

    fn disc(&mut self, center: Point, radius: f64, ink: Ink) {
        let disc = Primitive::Ellipse(Ellipse::whole(center, Vec2::new(radius, radius)));
        let window = pixel_bounds(self.buffer.size());
        let rings = disc.chains(self.to_buffer, window, DISC_TOLERANCE);
        self.fill(&rings, FillRule::NonZero, ink);
    }

    fn bar(&mut self, from: Point, to: Point, radius: f64, ink: Ink) {
        let side = (to - from).normalize().turn_90() * radius;
        let corners = [from + side, to + side, to - side, from - side];
        let ring = corners.map(|corner| self.to_buffer * corner).to_vec();
        self.fill(&[ring], FillRule::NonZero, ink);
    }
}
