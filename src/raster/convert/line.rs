//! The seven line algorithms. The frame buffer and `glowtube trace` both take their steps from here.

use crate::display_list::LineAlgorithm;
use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect, round_half_up};
use crate::raster::Pixel;
use crate::units::Resolution;
use std::hint::select_unpredictable;
use std::ops::RangeInclusive;

/// Ends beyond this are first moved in along the line, so that decision values fit in 64 bits.
const FARTHEST: f64 = (1_u64 << 40) as f64;
/// `dda` walks a line up to this long from its very start, so that its drift is real.
const LONGEST_DRIFT: i64 = 1 << 20;

/// One pixel of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Step {
    /// Steps from the start.
    pub index: i64,
    pub pixel: Pixel,
    /// What was tested to choose the pixel: a decision value, a remainder or an unrounded coordinate.
    pub tested: f64,
    /// The pixel's share of the light. With `wu`, its next neighbour along the minor axis has the rest.
    pub coverage: f32,
}

/// A line set up for stepping along its major axis.
#[derive(Clone, Copy, Debug)]
pub struct Walk {
    pub algorithm: LineAlgorithm,
    /// Whether it starts from the second end given.
    pub swapped: bool,
    pub start: Pixel,
    pub end: Pixel,
    /// Whether y is the major axis.
    pub steep: bool,
    /// The unrounded ends, which only `wu` uses.
    exact: Segment,
}

impl Walk {
    pub fn new(algorithm: LineAlgorithm, ends: Segment) -> Option<Self> {
        let ends = clip_line(ends, Rect::new(-FARTHEST, -FARTHEST, FARTHEST, FARTHEST))?;
        let mut walk = Self::between(algorithm, nearest_pixel(ends.0), nearest_pixel(ends.1));
        walk.exact = if walk.swapped { (ends.1, ends.0) } else { ends };
        if algorithm == LineAlgorithm::Wu {
            walk.steep = (ends.1.y - ends.0.y).abs() > (ends.1.x - ends.0.x).abs();
        }
        Some(walk)
    }

    #[inline]
    pub fn between(algorithm: LineAlgorithm, first: Pixel, second: Pixel) -> Self {
        let from_left = matches!(
            algorithm,
            LineAlgorithm::Bresenham | LineAlgorithm::Midpoint | LineAlgorithm::Wu
        );
        let swapped =
            from_left & ((second.0 < first.0) | (second.0 == first.0) & (second.1 < first.1));
        let (start, end) = select_unpredictable(swapped, (second, first), (first, second));
        let exact = [start, end]
            .map(|(x, y)| Point::new(x as f64, y as f64))
            .into();
        Self {
            algorithm,
            swapped,
            start,
            end,
            steep: (end.1 - start.1).abs() > (end.0 - start.0).abs(),
            exact,
        }
    }

    /// Sets the line's pixels to `value` in `memory`, which holds the rows of `size` from the top.
    #[inline]
    pub fn paint<T: Copy>(&self, memory: &mut [T], size: Resolution, value: T) {
        let (width, height) = (size.width as i64, size.height as i64);
        let is_inside = |(x, y): Pixel| ((x as u64) < width as u64) & ((y as u64) < height as u64);
        let address = |(x, y): Pixel| (height - 1 - y) * width + x;
        if self.algorithm != LineAlgorithm::Bresenham
            || !is_inside(self.start)
            || !is_inside(self.end)
        {
            return self.run(self.visible(size), |step| {
                if is_inside(step.pixel) {
                    memory[address(step.pixel) as usize] = value;
                }
            });
        }
        // A line is the same from either end but for its ties, so each decision gives two pixels. No
        // processor can guess those decisions, so both outcomes are worked out and one is picked.
        let (right, up) = (self.end.0 - self.start.0, self.end.1 - self.start.1);
        let (sideways, upwards) = (
            (right, 1),
            (up.abs(), select_unpredictable(up < 0, width, -width)),
        );
        let ((run, along), (rise, across)) =
            select_unpredictable(self.steep, (upwards, sideways), (sideways, upwards));
        let (mut near, both, mut p) = (
            address(self.start),
            address(self.start) + address(self.end),
            2 * rise - run,
        );
        let tie = 2 * (rise - run) - i64::from(run == 0);
        for _ in 0..run / 2 + 1 {
            memory[near as usize] = value;
            memory[(select_unpredictable(p == tie, both + across, both) - near) as usize] = value;
            near += select_unpredictable(p >= 0, along + across, along);
            p += select_unpredictable(p >= 0, 2 * (rise - run), 2 * rise);
        }
    }

    /// Puts the major coordinate first, or back again.
    pub fn by_axis<T>(&self, (x, y): (T, T)) -> (T, T) {
        if self.steep { (y, x) } else { (x, y) }
    }

    /// The signed change along the major and the minor axis.
    pub fn deltas(&self) -> (i64, i64) {
        self.by_axis((self.end.0 - self.start.0, self.end.1 - self.start.1))
    }

    pub fn steps(&self) -> i64 {
        self.deltas().0.abs()
    }

    /// The minor coordinate of the true line between the rounded ends, at step `index`.
    pub fn true_minor(&self, index: i64) -> f64 {
        // Multiplying before dividing keeps an exact half exact, as it is in a table worked by hand.
        self.by_axis(self.start).1 as f64
            + self.deltas().1 as f64 * index as f64 / self.steps().max(1) as f64
    }

    /// The steps whose major coordinate lies in a frame buffer of `size`.
    pub fn visible(&self, size: Resolution) -> RangeInclusive<i64> {
        let (start, last) = (
            self.by_axis(self.start).0,
            self.by_axis((size.width, size.height)).0 as i64 - 1,
        );
        let (first, last) = if self.deltas().0 >= 0 {
            (-start, last - start)
        } else {
            (start - last, start)
        };
        first.max(0)..=last.min(self.steps())
    }

    /// Visits the steps in `range`. Starting part-way gives the same pixels as walking there.
    #[inline]
    pub fn run(&self, range: RangeInclusive<i64>, mut visit: impl FnMut(Step)) {
        let (major, direction) = (self.by_axis(self.start).0, self.deltas().0.signum());
        let mut plot = |index: i64, minor: i64, tested: f64, coverage: f32| {
            visit(Step {
                index,
                pixel: self.by_axis((major + direction * index, minor)),
                tested,
                coverage,
            });
        };
        let solid = |index: i64, minor: i64, tested: f64| plot(index, minor, tested, 1.0);
        match self.algorithm {
            _ if range.is_empty() => {}
            LineAlgorithm::Direct => self.direct(range, solid),
            LineAlgorithm::Dda => self.dda(range, solid),
            LineAlgorithm::IntegerDda => self.integer_dda(range, solid),
            LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
                self.bresenham(range, solid)
            }
            LineAlgorithm::Midpoint => self.midpoint(range, solid),
            LineAlgorithm::Wu => self.wu(range, plot),
        }
    }

    fn direct(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        for index in range {
            let minor = self.true_minor(index);
            plot(index, round_half_up(minor) as i64, minor);
        }
    }

    fn dda(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        let first = if self.steps() > LONGEST_DRIFT {
            *range.start()
        } else {
            0
        };
        let increment = self.deltas().1 as f32 / self.steps().max(1) as f32;
        let mut minor = self.true_minor(first) as f32;
        for index in first..range.end() + 1 {
            if index >= *range.start() {
                plot(index, round_half_up(minor.into()) as i64, minor.into());
            }
            minor += increment;
        }
    }

    /// The minor coordinate is `whole + remainder / steps`, with the remainder from 0 to steps − 1.
    fn integer_dda(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        let (steps, rise) = (self.steps().max(1), self.deltas().1);
        let (whole, mut remainder) = divide(rise, *range.start(), 0, steps);
        let mut whole = whole + self.by_axis(self.start).1;
        for index in range {
            plot(
                index,
                whole + i64::from(2 * remainder >= steps),
                remainder as f64,
            );
            remainder += rise;
            let carry = i64::from(remainder >= steps) - i64::from(remainder < 0);
            whole += carry;
            remainder -= carry * steps;
        }
    }

    /// The minor steps taken by step `index`, and Bresenham's decision value for the step after it.
    #[inline]
    fn resume(&self, index: i64) -> (i64, i64) {
        let (run, rise) = (self.steps(), self.deltas().1.abs());
        let (risen, error) = divide(2 * rise, index, run, (2 * run).max(1));
        (risen, error + 2 * rise - 2 * run)
    }

    #[inline]
    fn bresenham(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        let (run, rise, direction) = (
            self.steps(),
            self.deltas().1.abs(),
            self.deltas().1.signum(),
        );
        let (risen, mut p) = self.resume(*range.start());
        let mut minor = self.by_axis(self.start).1 + risen * direction;
        plot(*range.start(), minor, f64::NAN);
        for index in range.start() + 1..range.end() + 1 {
            let tested = p;
            minor += select_unpredictable(p >= 0, direction, 0);
            p = select_unpredictable(p >= 0, p + 2 * (rise - run), p + 2 * rise);
            plot(index, minor, tested as f64);
        }
    }

    /// F(x, y) = rise·x − run·y is positive where the line passes beyond the point.
    fn midpoint(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        let (run, rise, direction) = (
            self.steps() as f64,
            self.deltas().1.abs() as f64,
            self.deltas().1.signum(),
        );
        let (risen, twice) = self.resume(*range.start());
        let mut minor = self.by_axis(self.start).1 + risen * direction;
        let mut at_midpoint = twice as f64 / 2.0;
        plot(*range.start(), minor, f64::NAN);
        for index in range.start() + 1..range.end() + 1 {
            let tested = at_midpoint;
            if tested >= 0.0 {
                minor += direction;
                at_midpoint += rise - run;
            } else {
                at_midpoint += rise;
            }
            plot(index, minor, tested);
        }
    }

    fn wu(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64, f32)) {
        let [from, to] = [self.exact.0, self.exact.1].map(|end| self.by_axis((end.x, end.y)));
        let run = if to.0 == from.0 { 1.0 } else { to.0 - from.0 };
        for index in range {
            let major = self.by_axis(self.start).0 + self.deltas().0.signum() * index;
            let minor = from.1 + (to.1 - from.1) * (major as f64 - from.0) / run;
            plot(
                index,
                minor.floor() as i64,
                minor,
                (1.0 - (minor - minor.floor())) as f32,
            );
        }
    }

    /// The pixel after `pixel` along the minor axis.
    pub fn beside(&self, pixel: Pixel) -> Pixel {
        let (dx, dy) = self.by_axis((0, 1));
        (pixel.0 + dx, pixel.1 + dy)
    }
}

/// The floor and the remainder of (a·b + c) / divisor, whose numerator may need 128 bits.
#[inline]
fn divide(a: i64, b: i64, c: i64, divisor: i64) -> (i64, i64) {
    if b == 0 && c < divisor {
        return (0, c);
    }
    let (numerator, divisor) = (
        i128::from(a) * i128::from(b) + i128::from(c),
        i128::from(divisor),
    );
    (
        numerator.div_euclid(divisor) as i64,
        numerator.rem_euclid(divisor) as i64,
    )
}

pub fn nearest_pixel(point: Point) -> Pixel {
    (round_half_up(point.x) as i64, round_half_up(point.y) as i64)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn painting_from_both_ends_lights_the_pixels_of_the_plain_walk() {
        let size = Resolution::new(13, 11);
        let pixels = || (-1..14).flat_map(|x| (-1..12).map(move |y| (x, y)));
        for (from, to) in pixels().flat_map(|from| pixels().map(move |to| (from, to))) {
            let (walk, mut found, mut expected) = (
                Walk::between(LineAlgorithm::Bresenham, from, to),
                [0; 143],
                [0; 143],
            );
            walk.paint(&mut found, size, 1);
            walk.run(0..=walk.steps(), |Step { pixel: (x, y), .. }| {
                if (0..13).contains(&x) && (0..11).contains(&y) {
                    expected[((10 - y) * 13 + x) as usize] = 1;
                }
            });
            assert_eq!(found, expected, "{from:?} to {to:?}");
        }
    }
}
