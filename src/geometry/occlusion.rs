//! Finds exactly which parts of a line lie behind triangles. A grid over the picture says which are worth asking.

use super::{Point, Rect};
use std::ops::Range;

/// A triangle with less area than this, beside the square of its size, is seen edge on and hides nothing.
const EDGE_ON: f64 = 1e-7;
/// A triangle reaches so far past its sides, as a share of itself, so that nothing shows between two neighbours.
const OVERLAP: f64 = 1e-9;
/// A line must be so far behind a triangle, as a share of its size and depth, not to count as lying on it.
const THICKNESS: f64 = 1e-7;
/// A shorter share of a line is only what rounding has left between two hidden parts.
const LEAST_SEEN: f64 = 1e-4;

const MOST_CELLS_ACROSS: usize = 512;
/// The grid is made coarser until a triangle is listed in no more than so many cells, on average.
const MOST_LISTINGS: usize = 16;

/// A point of the picture, with a depth that varies linearly across it.
#[derive(Clone, Copy, Debug)]
pub struct Seen {
    pub at: Point,
    pub nearness: f64,
}

struct Facet {
    corners: [Seen; 3],
    /// One over twice its signed area.
    per_area: f64,
    thickness: f64,
}

/// What is enough to rule a facet out.
#[derive(Clone, Copy)]
struct Extent {
    bounds: Rect,
    nearest: f64,
}

pub struct Occluders {
    facets: Vec<Facet>,
    extents: Vec<Extent>,
    grid: Grid,
    /// The facets of each cell, one cell after another, and where those of each start.
    listings: Vec<u32>,
    starts: Vec<usize>,
    /// For each facet, the last line that it was tried against.
    tried: Vec<usize>,
    lines: usize,
    hidden: Vec<Range<f64>>,
}

#[derive(Clone, Copy)]
struct Grid {
    bounds: Rect,
    across: usize,
}

impl Facet {
    fn new(corners @ [a, b, c]: [Seen; 3]) -> Option<(Self, Extent)> {
        let bounds = Rect::from_points(a.at, b.at).union_pt(c.at);
        let size = bounds.size().max_side();
        let area = (b.at - a.at).cross(c.at - a.at);
        let depths = corners.map(|corner| corner.nearness);
        let depth = depths.into_iter().map(f64::abs).fold(0.0, f64::max);
        let facet = Self {
            corners,
            per_area: area.recip(),
            thickness: THICKNESS * (size + depth),
        };
        let nearest = depths.into_iter().fold(f64::MIN, f64::max) - facet.thickness;
        (area.abs() > EDGE_ON * size * size && area.is_finite())
            .then_some((facet, Extent { bounds, nearest }))
    }

    /// Four measures that are all positive where `point` is hidden, and that vary linearly along a line.
    #[inline(always)]
    fn cover(&self, point: &Seen) -> [f64; 4] {
        let [a, b, c] = &self.corners;
        let share =
            |from: &Seen, to: &Seen| (to.at - from.at).cross(point.at - from.at) * self.per_area;
        let [of_a, of_b, of_c] = [share(b, c), share(c, a), share(a, b)];
        let nearness = of_a * a.nearness + of_b * b.nearness + of_c * c.nearness;
        let lead = nearness - point.nearness - self.thickness;
        [of_a + OVERLAP, of_b + OVERLAP, of_c + OVERLAP, lead]
    }

    /// The shares of the way from `from` to `to` that it hides.
    fn hides(&self, from: &Seen, to: &Seen) -> Option<Range<f64>> {
        let mut part = 0.0..1.0_f64;
        for (&first, &last) in self.cover(from).iter().zip(&self.cover(to)) {
            match (first > 0.0, last > 0.0) {
                (false, false) => return None,
                (false, true) => part.start = (first / (first - last)).max(part.start),
                (true, false) => part.end = (first / (first - last)).min(part.end),
                (true, true) => {}
            }
        }
        (part.start < part.end).then_some(part)
    }
}

impl Extent {
    /// For a line within `bounds`, no part of which is further than `farthest`.
    #[inline(always)]
    fn may_hide(&self, bounds: &Rect, farthest: f64) -> bool {
        let own = &self.bounds;
        // `&` makes one branch of tests that cannot be foreseen.
        let meets_across = (own.x0 <= bounds.x1) & (own.x1 >= bounds.x0);
        let meets_up = (own.y0 <= bounds.y1) & (own.y1 >= bounds.y0);
        (self.nearest > farthest) & meets_across & meets_up
    }
}

impl Grid {
    /// What lies outside belongs to the nearest cell.
    fn cell(self, offset: f64, length: f64) -> usize {
        ((offset / length * self.across as f64) as usize).min(self.across - 1)
    }

    fn columns(self, left: f64, right: f64) -> Range<usize> {
        let column = |x: f64| self.cell(x - self.bounds.x0, self.bounds.width());
        column(left)..column(right) + 1
    }

    fn rows(self, area: Rect) -> Range<usize> {
        let row = |y: f64| self.cell(y - self.bounds.y0, self.bounds.height());
        row(area.y0)..row(area.y1) + 1
    }

    /// Calls `visit` with each cell that `area` touches.
    #[inline(always)]
    fn each_cell(self, area: Rect, mut visit: impl FnMut(usize)) {
        let columns = self.columns(area.x0, area.x1);
        for row in self.rows(area) {
            for column in columns.clone() {
                visit(row * self.across + column);
            }
        }
    }

    /// The columns that the line from `low` up to `high` passes through in `row`, one of its `rows`.
    fn crossed(self, low: Point, high: Point, row: usize, rows: &Range<usize>) -> Range<usize> {
        let x_at = |row: usize| {
            let y = self.bounds.y0 + self.bounds.height() * row as f64 / self.across as f64;
            low.lerp(high, ((y - low.y) / (high.y - low.y)).clamp(0.0, 1.0))
                .x
        };
        let enters = if row == rows.start { low.x } else { x_at(row) };
        let leaves = if row + 1 == rows.end {
            high.x
        } else {
            x_at(row + 1)
        };
        self.columns(enters.min(leaves), enters.max(leaves))
    }
}

impl Occluders {
    /// Lines are answered for anywhere, but soonest within `window`.
    pub fn new(triangles: impl IntoIterator<Item = [Seen; 3]>, window: Rect) -> Self {
        let (facets, extents): (Vec<Facet>, Vec<Extent>) =
            triangles.into_iter().filter_map(Facet::new).unzip();
        let areas = || extents.iter().map(|extent| extent.bounds);
        let mut grid = Grid {
            bounds: areas()
                .reduce(|a, b| a.union(b))
                .unwrap_or(window)
                .intersect(window),
            across: facets.len().isqrt().clamp(1, MOST_CELLS_ACROSS),
        };
        let listings_in = |grid: Grid| -> usize {
            areas()
                .map(|area| grid.rows(area).count() * grid.columns(area.x0, area.x1).count())
                .sum()
        };
        while listings_in(grid) > MOST_LISTINGS * facets.len() {
            grid.across = grid.across.div_ceil(2);
        }

        // A counting sort. Each start is at first its cell's end.
        let mut starts = vec![0; grid.across * grid.across + 1];
        for area in areas() {
            grid.each_cell(area, |cell| starts[cell] += 1);
        }
        for cell in 1..starts.len() {
            starts[cell] += starts[cell - 1];
        }
        let mut listings = vec![0; starts[starts.len() - 1]];
        for (facet, area) in (0..).zip(areas()) {
            grid.each_cell(area, |cell| {
                starts[cell] -= 1;
                listings[starts[cell]] = facet;
            });
        }
        Self {
            tried: vec![0; facets.len()],
            facets,
            extents,
            grid,
            listings,
            starts,
            lines: 0,
            hidden: Vec::new(),
        }
    }

    /// Gives `show` each part of a line that is not hidden, in order, as shares of the way across the picture.
    /// Says how many triangles it looked at.
    pub fn visible(&mut self, from: Seen, to: Seen, mut show: impl FnMut(Range<f64>)) -> usize {
        let work = self.find_hidden(from, to);
        self.hidden
            .sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
        let mut start = 0.0;
        for part in self.hidden.iter().chain([&(1.0..1.0)]) {
            if part.start - start > LEAST_SEEN {
                show(start..part.start);
            }
            start = part.end.max(start);
        }
        work
    }

    fn find_hidden(&mut self, from: Seen, to: Seen) -> usize {
        self.hidden.clear();
        self.lines += 1;
        let bounds = Rect::from_points(from.at, to.at);
        let farthest = from.nearness.min(to.nearness);
        let (low, high) = if from.at.y <= to.at.y {
            (from.at, to.at)
        } else {
            (to.at, from.at)
        };
        let rows = self.grid.rows(bounds);
        let mut work = 0;
        for row in rows.clone() {
            let columns = self.grid.crossed(low, high, row, &rows);
            let starts = &self.starts[row * self.grid.across..];
            let listed = &self.listings[starts[columns.start]..starts[columns.end]];
            work += 1 + listed.len();
            for facet in listed.iter().map(|facet| *facet as usize) {
                if self.extents[facet].may_hide(&bounds, farthest)
                    && std::mem::replace(&mut self.tried[facet], self.lines) != self.lines
                    && let Some(part) = self.facets[facet].hides(&from, &to)
                {
                    self.hidden.push(part);
                }
            }
        }
        work
    }
}
