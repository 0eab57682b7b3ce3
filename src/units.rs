//! Physical quantities that cross module borders.

use std::ops::{Add, AddAssign, Div, Mul, Sub};

/// A moment or a span of emulated time.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Seconds(pub f64);

impl Seconds {
    /// The moment the tube is switched on, or no time at all.
    pub const ZERO: Self = Self(0.0);

    /// The largest whole n for which `origin + step * n`, as that sum rounds, is no later than this.
    pub(crate) fn steps_since(self, origin: Self, step: Self) -> f64 {
        let estimate = ((self - origin) / step).floor();
        let candidates = [estimate + 1.0, estimate, estimate - 1.0];
        candidates
            .into_iter()
            .find(|&steps| origin + step * steps <= self)
            .unwrap_or(estimate)
    }

    /// The time since the last whole `period`, if there is one.
    pub(crate) fn within(self, period: Option<Self>) -> Self {
        period.map_or(self, |period| Self(self.0 % period.0))
    }

    pub(crate) fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    pub(crate) fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

impl Add for Seconds {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl AddAssign for Seconds {
    fn add_assign(&mut self, other: Self) {
        self.0 += other.0;
    }
}

impl Sub for Seconds {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Mul<f64> for Seconds {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self(self.0 * factor)
    }
}

impl Div for Seconds {
    type Output = f64;
    fn div(self, other: Self) -> f64 {
        self.0 / other.0
    }
}

/// Events per emulated second.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Hertz(pub f64);

impl Hertz {
    pub fn period(self) -> Seconds {
        Seconds(1.0 / self.0)
    }
}

/// The half-open stretch of time `[start, end)`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub start: Seconds,
    pub end: Seconds,
}

impl Interval {
    pub fn new(start: Seconds, end: Seconds) -> Self {
        Self { start, end }
    }

    pub fn middle(self) -> Seconds {
        self.start + self.length() * 0.5
    }

    pub fn length(self) -> Seconds {
        self.end - self.start
    }
}

/// The longest side of a frame, in pixels.
pub const LARGEST_OUTPUT: usize = 16384;
/// No grid may have more pixels than this one.
const LARGEST_AREA: Resolution = Resolution::new(8192, 4320);

/// The dimensions of a grid of pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Resolution {
    pub width: usize,
    pub height: usize,
}

impl Resolution {
    pub const fn new(width: usize, height: usize) -> Self {
        Self { width, height }
    }

    pub fn pixels(self) -> usize {
        self.width * self.height
    }

    pub fn aspect(self) -> f64 {
        self.width as f64 / self.height as f64
    }

    /// Reads `WxH`, each side from 1 to `longest_side`.
    pub fn parse(text: &str, longest_side: usize) -> Result<Self, String> {
        const EXPECTED: &str = "expected WIDTHxHEIGHT, such as 640x480";
        let side = |part: &str| part.trim().parse().map_err(|_| EXPECTED);
        let (width, height) = text.split_once(['x', 'X', '×']).ok_or(EXPECTED)?;
        Self::new(side(width)?, side(height)?).checked(longest_side)
    }

    /// This, if each side is from 1 to `longest_side` and there are not too many pixels in all.
    pub fn checked(self, longest_side: usize) -> Result<Self, String> {
        let sides = 1..=longest_side;
        if !sides.contains(&self.width) || !sides.contains(&self.height) {
            return Err(format!("each side must be from 1 to {longest_side} pixels"));
        }
        if self.pixels() > LARGEST_AREA.pixels() {
            return Err(format!("the limit is as many pixels as {LARGEST_AREA}"));
        }
        Ok(self)
    }
}

impl std::fmt::Display for Resolution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}x{}", self.width, self.height)
    }
}
