//! Scan conversion: from a display list to the pixels of a frame buffer.

pub mod circle;
pub mod ellipse;
pub mod line;
mod pixel_array;
#[cfg(test)]
mod tests;

use super::Pixel;
use super::frame_buffer::{FrameBuffer, Ink};
use crate::display_list::{
    ClipWindow, Ellipse, Fill, Image, Item, LineAlgorithm, Pen, Primitive, visible_pieces,
};
use crate::geometry::{
    Affine, Chain, FillRule, Point, Rect, Vec2, pixel_bounds, round_half_up, scan_polygon, sides,
};
use crate::units::Resolution;
use ellipse::{LARGEST_RADIUS, Quadrant};
use line::{Walk, nearest_pixel};
use std::f64::consts::TAU;
use std::ops::RangeInclusive;

/// How far, in pixels, the chords of a curve may stray from it.
const TOLERANCE: f64 = 0.12;

/// The work of a pixel that is tested or blended on its own, and of one edge in one row of a fill.
pub const SLOW_PIXEL: u64 = 8;

/// A frame buffer as a scene sees it.
pub struct Canvas<'a> {
    pub buffer: &'a mut FrameBuffer,
    pub to_buffer: Affine,
    to_scene: Affine,
    /// The part of the buffer that the scene covers, in whole pixels.
    columns: RangeInclusive<i64>,
    rows: RangeInclusive<i64>,
    clip: Option<&'a ClipWindow>,
    algorithm: LineAlgorithm,
    /// The work done, in pixels of a plain line. Once it passes what is allowed, nothing more is drawn.
    pub work: u64,
    pub allowed: u64,
}

impl<'a> Canvas<'a> {
    /// `algorithm` draws the lines that name none of their own.
    pub fn new(
        buffer: &'a mut FrameBuffer,
        scene: Resolution,
        to_buffer: Affine,
        algorithm: LineAlgorithm,
    ) -> Self {
        let area = to_buffer.transform_rect_bbox(pixel_bounds(scene));
        let (columns, rows) = (
            area.x0.ceil() as i64..=area.x1.floor() as i64,
            area.y0.ceil() as i64..=area.y1.floor() as i64,
        );
        Self {
            buffer,
            to_buffer,
            to_scene: to_buffer.inverse(),
            columns,
            rows,
            clip: None,
            algorithm,
            work: 0,
            allowed: u64::MAX,
        }
    }

    pub fn draw(&mut self, item: &'a Item) {
        self.clip = item.clip.as_deref();
        let pen = &item.pen;
        let algorithm = pen.algorithm.unwrap_or(self.algorithm);
        let ink = self.buffer.ink(pen.color, pen.intensity);
        match &item.primitive {
            _ if pen.intensity <= 0.0 || self.work >= self.allowed => {}
            Primitive::Pixels { image, placement } => {
                pixel_array::draw(self, image, *placement, pen)
            }
            Primitive::Point(at) if pen.is_wide() => self.wide(&[*at, *at], pen, ink),
            Primitive::Point(at) => self.plot(nearest_pixel(self.to_buffer * *at), ink),
            Primitive::Line(from, to) if !pen.is_wide() => {
                self.hairline(
                    &[self.to_buffer * *from, self.to_buffer * *to],
                    pen,
                    algorithm,
                    ink,
                );
            }
            shape => self.shape(shape, item, algorithm, ink),
        }
    }

    fn shape(&mut self, shape: &Primitive, item: &Item, algorithm: LineAlgorithm, ink: Ink) {
        let (pen, outlined) = (&item.pen, item.fill.is_none_or(|fill| fill.outlined));
        // A thin outline runs between whole pixels, and a fill must meet it there or leave pinholes.
        let is_snapped = outlined && !pen.is_wide() && algorithm != LineAlgorithm::Wu;
        let conic = match shape {
            Primitive::Ellipse(ellipse) if is_snapped && pen.dashes().is_none() => {
                self.snapped(*ellipse)
            }
            _ => None,
        };
        let window = pixel_bounds(self.buffer.size()).inflate(2.0, 2.0);
        let chains = match conic {
            Some(_) if item.fill.is_none() => Vec::new(),
            Some(conic) => Primitive::Ellipse(conic).chains(Affine::IDENTITY, window, TOLERANCE),
            None => shape.chains(self.to_buffer, window, TOLERANCE),
        };
        if let Some(Fill { rule, color, .. }) = item.fill {
            let snap = |point: &Point| {
                if is_snapped && conic.is_none() {
                    snap(*point)
                } else {
                    *point
                }
            };
            let rings: Vec<Chain> = chains
                .iter()
                .map(|chain| chain.iter().map(snap).collect())
                .collect();
            self.fill(&rings, rule, self.buffer.ink(color, pen.intensity));
        }
        match conic {
            _ if !outlined => {}
            Some(conic) => self.conic(conic, ink),
            None if pen.is_wide() => {
                let tolerance = TOLERANCE / self.to_buffer.determinant().sqrt();
                shape
                    .chains(Affine::IDENTITY, self.reach(pen), tolerance)
                    .iter()
                    .for_each(|chain| self.wide(chain, pen, ink));
            }
            None => chains
                .iter()
                .for_each(|chain| self.hairline(chain, pen, algorithm, ink)),
        }
    }

    #[inline]
    pub fn admits(&self, (x, y): Pixel) -> bool {
        self.columns.contains(&x)
            && self.rows.contains(&y)
            && self
                .clip
                .is_none_or(|clip| clip.contains(self.to_scene * Point::new(x as f64, y as f64)))
    }

    #[inline]
    fn plot(&mut self, pixel: Pixel, ink: Ink) {
        self.work += SLOW_PIXEL / 2;
        if self.admits(pixel) {
            self.buffer.plot(pixel, ink);
        }
    }

    /// Copies `image` a row at a time, if it lies wholly in the scene and nothing clips it.
    pub fn copy(&mut self, image: &Image, (left, bottom): Pixel) -> bool {
        let Resolution { width, height } = image.size();
        let fits = self.clip.is_none()
            && self.admits((left, bottom))
            && self.admits((left + width as i64 - 1, bottom + height as i64 - 1));
        self.work += self.buffer.span_work(4 * image.size().pixels() as u64);
        for row in (0..height).filter(|_| fits) {
            self.buffer
                .copy_row((left, bottom + row as i64), image.row(height - 1 - row));
        }
        fits
    }

    /// Lines one pixel wide between the points of `chain`, which are in frame-buffer coordinates.
    fn hairline(&mut self, chain: &[Point], pen: &Pen, algorithm: LineAlgorithm, ink: Ink) {
        // A pattern is a mask over the steps, as in hardware, so its dashes grow longer on a diagonal.
        let dashes = pen
            .dashes()
            .map(|dashes| dashes.scaled(self.to_buffer.determinant().sqrt().round().max(1.0)));
        let (mut distance, mut previous) = (0, None);
        for walk in chain
            .windows(2)
            .filter_map(|ends| Walk::new(algorithm, (ends[0], ends[1])))
        {
            if self.work >= self.allowed {
                return;
            }
            let (first, last) = if walk.swapped {
                (walk.steps(), 0)
            } else {
                (0, walk.steps())
            };
            if dashes.is_none() && algorithm != LineAlgorithm::Wu {
                match self.clip.is_none()
                    && self.admits(walk.start)
                    && self.admits(walk.end)
                    && algorithm != LineAlgorithm::Dda
                {
                    true => {
                        self.work += walk.steps() as u64;
                        self.buffer.line(&walk, ink);
                    }
                    false => walk.run(walk.visible(self.buffer.size()), |step| {
                        self.plot(step.pixel, ink)
                    }),
                }
                continue;
            }
            let range = walk.visible(self.buffer.size());
            self.work += 4 * SLOW_PIXEL * (range.end() - range.start()).max(0) as u64;
            // Blending a joint twice would make a bead of it.
            let joint = (previous.replace(walk.steep) == Some(walk.steep)).then_some(first);
            walk.run(range, |step| {
                let is_lit = dashes.is_none_or(|dashes| {
                    dashes.is_lit((distance + (step.index - first).abs()) as f64 + 0.5)
                });
                for (pixel, coverage) in [
                    (step.pixel, step.coverage),
                    (walk.beside(step.pixel), 1.0 - step.coverage),
                ] {
                    if is_lit && joint != Some(step.index) && self.admits(pixel) {
                        if coverage < 1.0 {
                            self.buffer.blend_ink(pixel, ink, coverage)
                        } else {
                            self.buffer.plot(pixel, ink)
                        }
                    }
                }
            });
            distance += (last - first).abs();
        }
    }

    /// The part of the scene's plane from which `pen` can touch the buffer.
    fn reach(&self, pen: &Pen) -> Rect {
        let width = f64::from(pen.width);
        self.to_scene
            .transform_rect_bbox(pixel_bounds(self.buffer.size()))
            .inflate(width, width)
    }

    /// A wide line through scene points: a rectangle for each segment and a disc at each joint.
    fn wide(&mut self, chain: &[Point], pen: &Pen, ink: Ink) {
        let (radius, mut previous) = (f64::from(pen.width) / 2.0, None);
        visible_pieces(chain, self.reach(pen), pen.dashes(), |(from, to)| {
            let closes = chain.len() > 2 && to == chain[0];
            for joint in [
                (previous == Some(from) || from == to).then_some(from),
                closes.then_some(to),
            ]
            .into_iter()
            .flatten()
            {
                let disc = Primitive::Ellipse(Ellipse::whole(joint, Vec2::new(radius, radius)));
                self.fill(
                    &disc.chains(
                        self.to_buffer,
                        pixel_bounds(self.buffer.size()),
                        TOLERANCE / 4.0,
                    ),
                    FillRule::NonZero,
                    ink,
                );
            }
            if from != to {
                let side = (to - from).normalize().turn_90() * radius;
                let corners = [from + side, to + side, to - side, from - side]
                    .map(|corner| self.to_buffer * corner);
                self.fill(&[corners.to_vec()], FillRule::NonZero, ink);
            }
            previous = Some(to);
        });
    }

    /// Lights the pixels whose centres are inside `rings`, or on a left or bottom edge.
    fn fill(&mut self, rings: &[Chain], rule: FillRule, ink: Ink) {
        let rows = *self.rows.start()..self.rows.end() + 1;
        let height = |point: Point| point.y.clamp(rows.start as f64, rows.end as f64);
        let edges = rings.iter().flat_map(|ring| sides(ring));
        self.work += SLOW_PIXEL
            * edges
                .map(|(a, b)| (height(a) - height(b)).abs() + 4.0)
                .sum::<f64>() as u64;
        if self.work >= self.allowed {
            return;
        }
        scan_polygon(rings, rule, rows, |y, left, right| {
            let columns = (left.ceil() as i64).max(*self.columns.start())
                ..(right.ceil() as i64).min(self.columns.end() + 1);
            let length = (columns.end - columns.start).max(0) as u64;
            self.work +=
                self.buffer.span_work(length) + if self.clip.is_some() { length } else { 0 };
            if self.clip.is_none() {
                return self.buffer.span(y, columns, ink);
            }
            // A clip window is convex, so what it leaves of a span is one span.
            let mut inside = columns.filter(|&x| self.admits((x, y)));
            if let Some((first, last)) = inside
                .next()
                .map(|first| (first, inside.next_back().unwrap_or(first)))
            {
                self.buffer.span(y, first..last + 1, ink);
            }
        });
    }

    /// `ellipse` in whole pixels, unless it is too large for the midpoint algorithms.
    fn snapped(&self, ellipse: Ellipse) -> Option<Ellipse> {
        let [x_scale, _, _, y_scale, ..] = self.to_buffer.as_coeffs();
        let center = snap(self.to_buffer * ellipse.center);
        let radii = snap(Point::new(
            ellipse.radii.x * x_scale,
            ellipse.radii.y * y_scale,
        ))
        .to_vec2();
        let fits = radii.x.max(radii.y) <= LARGEST_RADIUS as f64
            && center.x.abs().max(center.y.abs()) < 1e15;
        fits.then_some(Ellipse {
            center,
            radii,
            ..ellipse
        })
    }

    fn conic(&mut self, conic: Ellipse, ink: Ink) {
        let (center, (rx, ry)) = (
            nearest_pixel(conic.center),
            nearest_pixel(conic.radii.to_point()),
        );
        // The distances from the centre that fall in the buffer, on either side.
        let distances = |center: i64, range: &RangeInclusive<i64>| {
            let (low, high) = (range.start() - center, range.end() - center);
            low.max(-high).max(0)..=high.max(-low)
        };
        let (columns, rows) = (
            distances(center.0, &self.columns),
            distances(center.1, &self.rows),
        );
        let mut plot = |(x, y): Pixel| {
            self.work += if conic.is_whole() { 0 } else { 2 * SLOW_PIXEL };
            let angle = || (y as f64 * rx as f64).atan2(x as f64 * ry as f64);
            if conic.is_whole()
                || ((angle() - conic.start) * conic.sweep.signum() + 1e-9).rem_euclid(TAU)
                    <= conic.sweep.abs() + 2e-9
            {
                self.plot((center.0 + x, center.1 + y), ink);
            }
        };
        if rx == ry {
            circle::octant(rx, columns, |step| {
                circle::quadrants(step.pixel)
                    .into_iter()
                    .for_each(&mut plot)
            });
            circle::octant(rx, rows, |step| {
                circle::quadrants((step.pixel.1, step.pixel.0))
                    .into_iter()
                    .for_each(&mut plot)
            });
        } else {
            Quadrant::new(rx, ry).walk_within(columns, rows, |step| {
                circle::quadrants(step.pixel)
                    .into_iter()
                    .for_each(&mut plot)
            });
        }
    }
}

fn snap(point: Point) -> Point {
    Point::new(round_half_up(point.x), round_half_up(point.y))
}
