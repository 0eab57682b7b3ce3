//! The midpoint ellipse algorithm, in its two regions.
//!
//! Decision values are kept at four times their textbook size, which makes them whole numbers.

use super::circle::ConicStep;
use crate::raster::Pixel;
use std::ops::RangeInclusive;

/// The largest radius whose decision values fit in 128 bits.
pub const LARGEST_RADIUS: i64 = 1 << 30;
/// Near the change of region the walk can lag behind the curve, so jumps land this far ahead of their aim.
const RUN_UP: i64 = 8;

/// The quadrant of an ellipse from (0, ry) to (rx, 0).
#[derive(Clone, Copy)]
pub struct Quadrant {
    rx: i64,
    ry: i64,
    rx2: i128,
    ry2: i128,
}

impl Quadrant {
    pub fn new(rx: i64, ry: i64) -> Self {
        Self {
            rx,
            ry,
            rx2: i128::from(rx).pow(2),
            ry2: i128::from(ry).pow(2),
        }
    }

    /// Four times ry²x² + rx²y² − rx²ry², given twice x and twice y: negative inside the ellipse.
    fn implicit(&self, twice_x: i64, twice_y: i64) -> i128 {
        self.ry2 * i128::from(twice_x).pow(2) + self.rx2 * i128::from(twice_y).pow(2)
            - 4 * self.rx2 * self.ry2
    }

    /// Whether the slope at a pixel is still flatter than −1.
    fn in_region_1(&self, x: i64, y: i64) -> bool {
        self.ry2 * i128::from(x) < self.rx2 * i128::from(y)
    }

    /// The row that region 1 reaches in column `x`.
    fn row_at(&self, x: i64) -> i64 {
        first_where(0, self.ry, |y| self.implicit(2 * x, 2 * y + 1) >= 0)
    }

    /// Visits every pixel, in order.
    pub fn walk(&self, visit: impl FnMut(ConicStep)) {
        self.walk_within(0..=self.rx, 0..=self.ry, visit);
    }

    /// Visits at least the pixels in both `columns` and `rows`, at a cost that follows their size.
    pub fn walk_within(
        &self,
        columns: RangeInclusive<i64>,
        rows: RangeInclusive<i64>,
        mut visit: impl FnMut(ConicStep),
    ) {
        let turning_column = first_where(0, self.rx, |x| !self.in_region_1(x, self.row_at(x)));
        let near_turn = (turning_column - RUN_UP).max(0);
        let turn = self.region_1(near_turn, self.rx, |_| ());
        let first_column = (*columns.start()).clamp(0, near_turn);
        self.region_1(first_column, *columns.end(), &mut visit);
        self.region_2(turn, &rows, &mut visit);
        // A flat ellipse reaches y = 0 early, where the textbook stops short of the tip.
        if rows.contains(&0) {
            let mut reached = turn.0;
            self.region_2(turn, &(0..=0), |step| reached = step.pixel.0);
            for x in (reached + 1).max(*columns.start())..=self.rx.min(*columns.end()) {
                visit(ConicStep {
                    pixel: (x, 0),
                    tested: None,
                    region: 2,
                });
            }
        }
    }

    /// Steps right from column `x` until the slope reaches −1 or `last` is passed; gives the final pixel.
    fn region_1(&self, mut x: i64, last: i64, mut visit: impl FnMut(ConicStep)) -> Pixel {
        let mut y = if x == 0 { self.ry } else { self.row_at(x) };
        let mut p = self.implicit(2 * x + 2, 2 * y - 1);
        visit(ConicStep {
            pixel: (x, y),
            tested: None,
            region: 1,
        });
        while self.in_region_1(x, y) && x < last {
            let tested = Some(p as f64 / 4.0);
            x += 1;
            if p >= 0 {
                y -= 1;
                p -= 8 * self.rx2 * i128::from(y);
            }
            p += 8 * self.ry2 * i128::from(x) + 4 * self.ry2;
            visit(ConicStep {
                pixel: (x, y),
                tested,
                region: 1,
            });
        }
        (x, y)
    }

    /// Steps down from `turn` through `rows`.
    fn region_2(&self, turn: Pixel, rows: &RangeInclusive<i64>, mut visit: impl FnMut(ConicStep)) {
        let (mut x, mut y) = turn;
        if rows.end() + 2 * RUN_UP < y {
            y = (rows.end() + RUN_UP).max(0);
            x = first_where(x, self.rx, |x| self.implicit(2 * x + 1, 2 * y) > 0);
        }
        let mut p = self.implicit(2 * x + 1, 2 * y - 2);
        while y > (*rows.start()).max(0) {
            let tested = Some(p as f64 / 4.0);
            y -= 1;
            if p <= 0 && x < self.rx {
                x += 1;
                p += 8 * self.ry2 * i128::from(x);
            }
            p += 4 * self.rx2 - 8 * self.rx2 * i128::from(y);
            visit(ConicStep {
                pixel: (x, y),
                tested,
                region: 2,
            });
        }
    }
}

/// The first value from `low` at which `test`, once true always true, holds; `high` if none before it does.
fn first_where(mut low: i64, mut high: i64, test: impl Fn(i64) -> bool) -> i64 {
    while low < high {
        let middle = low.midpoint(high);
        if test(middle) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    low
}
