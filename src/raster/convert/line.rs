//! The line algorithms. The frame buffer and `glowtube trace` both take their steps from here.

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
/// A length that is this little over a whole number takes no further step.
const LENGTH_ROUNDING: f64 = 1e-9;

/// One pixel of a line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LineStep {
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
    /// The unrounded ends, which only `wu` and `fractional-dda` use.
    exact: Segment,
}

impl Walk {
    pub fn new(algorithm: LineAlgorithm, ends: Segment) -> Option<Self> {
        let within_reach = Rect::new(-FARTHEST, -FARTHEST, FARTHEST, FARTHEST);
        let (from, to) = clip_line(ends, within_reach)?;
        let mut walk = Self::between(algorithm, nearest_pixel(from), nearest_pixel(to));
        walk.exact = if walk.swapped { (to, from) } else { (from, to) };
        if algorithm.keeps_fractions() {
            walk.steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        }
        Some(walk)
    }

    #[inline]
    pub fn between(algorithm: LineAlgorithm, first: Pixel, second: Pixel) -> Self {
        let from_left = matches!(
            algorithm,
            LineAlgorithm::Bresenham | LineAlgorithm::Midpoint | LineAlgorithm::Wu
        );
        // No short circuits: the processor could not guess them.
        let is_backwards = (second.0 < first.0) | ((second.0 == first.0) & (second.1 < first.1));
        let swapped = from_left & is_backwards;
        let (start, end) = select_unpredictable(swapped, (second, first), (first, second));
        let point = |(x, y): Pixel| Point::new(x as f64, y as f64);
        Self {
            algorithm,
            swapped,
            start,
            end,
            steep: (end.1 - start.1).abs() > (end.0 - start.0).abs(),
            exact: (point(start), point(end)),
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
        // Lengths along the major and the minor axis, and the change of address for a step along each.
        let run = select_unpredictable(self.steep, up.abs(), right);
        let rise = select_unpredictable(self.steep, right, up.abs());
        let vertical = select_unpredictable(up < 0, width, -width);
        let along = select_unpredictable(self.steep, vertical, 1);
        let across = select_unpredictable(self.steep, 1, vertical);
        let both_ends = address(self.start) + address(self.end);
        let tie = 2 * (rise - run) - i64::from(run == 0);
        let mut near = address(self.start);
        let mut p = 2 * rise - run;
        for _ in 0..run / 2 + 1 {
            memory[near as usize] = value;
            let far = select_unpredictable(p == tie, both_ends + across, both_ends) - near;
            memory[far as usize] = value;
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
        if self.algorithm == LineAlgorithm::FractionalDda {
            let along = self.exact.1 - self.exact.0;
            return (along.x.abs().max(along.y.abs()) - LENGTH_ROUNDING).ceil() as i64;
        }
        self.major_change().abs()
    }

    /// The ends that it goes between, in its own order.
    pub fn ends(&self) -> Segment {
        if self.algorithm.keeps_fractions() {
            return self.exact;
        }
        let point = |(x, y): Pixel| Point::new(x as f64, y as f64);
        (point(self.start), point(self.end))
    }

    /// Where `fractional-dda` is at step `index`, before it rounds.
    pub fn unrounded(&self, index: i64) -> Point {
        let (from, to) = self.exact;
        from + (to - from) * index as f64 / self.steps().max(1) as f64
    }

    fn major_change(&self) -> i64 {
        self.deltas().0
    }

    fn minor_change(&self) -> i64 {
        self.deltas().1
    }

    fn major_start(&self) -> i64 {
        self.by_axis(self.start).0
    }

    fn minor_start(&self) -> i64 {
        self.by_axis(self.start).1
    }

    /// The minor coordinate of the true line between the rounded ends, at step `index`.
    pub fn true_minor(&self, index: i64) -> f64 {
        // Multiplying before dividing keeps an exact half exact, as it is in a table worked by hand.
        let risen = self.minor_change() as f64 * index as f64 / self.steps().max(1) as f64;
        self.minor_start() as f64 + risen
    }

    /// The steps whose major coordinate lies in a frame buffer of `size`.
    pub fn visible(&self, size: Resolution) -> RangeInclusive<i64> {
        let start = self.major_start();
        let (length, _) = self.by_axis((size.width, size.height));
        let edge = length as i64 - 1;
        let (first, last) = if self.major_change() >= 0 {
            (-start, edge - start)
        } else {
            (start - edge, start)
        };
        // Steps that are shorter than a pixel fall behind it, by less than two in all.
        let slack = 2 * i64::from(self.algorithm == LineAlgorithm::FractionalDda);
        (first - slack).max(0)..=(last + slack).min(self.steps())
    }

    /// Visits the steps in `range`. Starting part-way gives the same pixels as walking there.
    #[inline]
    pub fn run(&self, range: RangeInclusive<i64>, mut visit: impl FnMut(LineStep)) {
        if range.is_empty() {
            return;
        }
        if self.algorithm == LineAlgorithm::FractionalDda {
            return range.for_each(|index| visit(self.fractional_step(index)));
        }
        let major = self.major_start();
        let direction = self.major_change().signum();
        let mut plot = |index: i64, minor: i64, tested: f64, coverage: f32| {
            visit(LineStep {
                index,
                pixel: self.by_axis((major + direction * index, minor)),
                tested,
                coverage,
            });
        };
        let solid = |index: i64, minor: i64, tested: f64| plot(index, minor, tested, 1.0);
        match self.algorithm {
            LineAlgorithm::Direct | LineAlgorithm::FractionalDda => self.direct(range, solid),
            LineAlgorithm::Dda => self.dda(range, solid),
            LineAlgorithm::IntegerDda => self.integer_dda(range, solid),
            LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
                self.bresenham(range, solid)
            }
            LineAlgorithm::Midpoint => self.midpoint(range, solid),
            LineAlgorithm::Wu => self.wu(range, plot),
        }
    }

    fn fractional_step(&self, index: i64) -> LineStep {
        let point = self.unrounded(index);
        let (_, minor) = self.by_axis((point.x, point.y));
        LineStep {
            index,
            pixel: nearest_pixel(point),
            tested: minor,
            coverage: 1.0,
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
        let increment = self.minor_change() as f32 / self.steps().max(1) as f32;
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
        let steps = self.steps().max(1);
        let rise = self.minor_change();
        let (whole, mut remainder) = divide(rise, *range.start(), 0, steps);
        let mut whole = whole + self.minor_start();
        for index in range {
            let rounded = whole + i64::from(2 * remainder >= steps);
            plot(index, rounded, remainder as f64);
            remainder += rise;
            let carry = i64::from(remainder >= steps) - i64::from(remainder < 0);
            whole += carry;
            remainder -= carry * steps;
        }
    }

    /// The minor steps taken by step `index`, and Bresenham's decision value for the step after it.
    #[inline]
    fn resume(&self, index: i64) -> (i64, i64) {
        let (run, rise) = (self.steps(), self.minor_change().abs());
        let (risen, error) = divide(2 * rise, index, run, (2 * run).max(1));
        (risen, error + 2 * rise - 2 * run)
    }

    #[inline]
    fn bresenham(&self, range: RangeInclusive<i64>, mut plot: impl FnMut(i64, i64, f64)) {
        let (run, rise) = (self.steps(), self.minor_change().abs());
        let direction = self.minor_change().signum();
        let (risen, mut p) = self.resume(*range.start());
        let mut minor = self.minor_start() + risen * direction;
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
        let (run, rise) = (self.steps() as f64, self.minor_change().abs() as f64);
        let direction = self.minor_change().signum();
        let (risen, twice) = self.resume(*range.start());
        let mut minor = self.minor_start() + risen * direction;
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
        let (from, to) = self.exact;
        let (from_major, from_minor) = self.by_axis((from.x, from.y));
        let (to_major, to_minor) = self.by_axis((to.x, to.y));
        let rise = to_minor - from_minor;
        let run = if to_major == from_major {
            1.0
        } else {
            to_major - from_major
        };
        for index in range {
            let major = self.major_start() + self.major_change().signum() * index;
            let minor = from_minor + rise * (major as f64 - from_major) / run;
            let coverage = 1.0 - (minor - minor.floor());
            plot(index, minor.floor() as i64, minor, coverage as f32);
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
    let numerator = i128::from(a) * i128::from(b) + i128::from(c);
    let floor = numerator.div_euclid(divisor.into());
    let remainder = numerator.rem_euclid(divisor.into());
    (floor as i64, remainder as i64)
}

pub fn nearest_pixel(point: Point) -> Pixel {
    (round_half_up(point.x) as i64, round_half_up(point.y) as i64)
}
