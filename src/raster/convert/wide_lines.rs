//! Wide lines, as fills: a rectangle for each segment and a disc at each joint, and the caps at the ends.

use super::{Converter, TOLERANCE};
use crate::display_list::{Cap, Ellipse, Pen, Primitive, visible_pieces};
use crate::geometry::{Affine, Chain, FillRule, Point, Rect, Vec2, pixel_bounds};
use crate::raster::frame_buffer::Ink;

/// How far, in pixels, the chords of a joint may stray from its circle.
const DISC_TOLERANCE: f64 = TOLERANCE / 4.0;
/// The work of a corner that is kept for later, which is set so high that their memory stays small.
const KEPT_CORNER_WORK: u64 = 100;

impl Converter<'_> {
    pub(super) fn wide_outline(&mut self, shape: &Primitive, pen: &Pen, ink: Ink) {
        let tolerance = TOLERANCE / self.scale();
        self.wide_lines(
            &shape.chains(Affine::IDENTITY, self.reach(pen), tolerance),
            pen,
            ink,
        );
    }

    /// Joins the points of each of `chains`, which are in scene coordinates.
    pub(super) fn wide_lines(&mut self, chains: &[Chain], pen: &Pen, ink: Ink) {
        self.pieces = pen.is_antialiased.then(Vec::new);
        for chain in chains {
            self.wide_line(chain, pen, ink);
        }
        if let Some(pieces) = self.pieces.take() {
            self.smooth_fill(&pieces, FillRule::NonZero, ink);
        }
    }

    fn wide_line(&mut self, chain: &[Point], pen: &Pen, ink: Ink) {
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
        self.piece(rings, ink);
    }

    fn bar(&mut self, from: Point, to: Point, radius: f64, ink: Ink) {
        let side = (to - from).normalize().turn_90() * radius;
        let corners = [from - side, to - side, to + side, from + side];
        let ring = corners.map(|corner| self.to_buffer * corner).to_vec();
        self.piece(vec![ring], ink);
    }

    /// Every piece runs counter-clockwise, so that where two overlap they do not cancel.
    fn piece(&mut self, rings: Vec<Chain>, ink: Ink) {
        let is_exhausted = self.is_exhausted();
        match &mut self.pieces {
            Some(_) if is_exhausted => {}
            Some(pieces) => {
                self.work += KEPT_CORNER_WORK * rings.iter().map(Vec::len).sum::<usize>() as u64;
                pieces.extend(rings);
            }
            None => self.fill(&rings, FillRule::NonZero, ink),
        }
    }
}
