//! Seed fill: spreads from one pixel to its neighbours, with a stack in place of recursion.
//!
//! A boundary fill and a flood fill differ only in which pixels they may enter.

use super::Converter;
use super::line::nearest_pixel;
use crate::display_list::{Connectivity, Seed};
use crate::raster::Pixel;
use crate::raster::frame_buffer::Ink;
use std::ops::RangeInclusive;

/// Right, left, up and down, and then the diagonals.
const NEIGHBOURS: [Pixel; 8] = [
    (1, 0),
    (-1, 0),
    (0, 1),
    (0, -1),
    (1, 1),
    (-1, 1),
    (1, -1),
    (-1, -1),
];
/// The work of looking at one neighbour, in pixels of a line.
const NEIGHBOUR_WORK: u64 = 3;

/// One pixel taken off the stack.
pub struct SeedStep<'a> {
    pub pixel: Pixel,
    /// Its neighbours that have been put on.
    pub pushed: &'a [Pixel],
    /// With those on top, at its end.
    pub stack: &'a [Pixel],
}

/// The pixels that a fill cannot leave.
#[derive(Clone, Debug)]
pub struct Grid {
    pub columns: RangeInclusive<i64>,
    pub rows: RangeInclusive<i64>,
}

impl Grid {
    pub fn contains(&self, (x, y): Pixel) -> bool {
        self.columns.contains(&x) && self.rows.contains(&y)
    }

    fn width(&self) -> i64 {
        (self.columns.end() - self.columns.start() + 1).max(0)
    }

    pub fn pixels(&self) -> usize {
        (self.width() * (self.rows.end() - self.rows.start() + 1).max(0)) as usize
    }

    fn index(&self, (x, y): Pixel) -> usize {
        ((y - self.rows.start()) * self.width() + x - self.columns.start()) as usize
    }
}

/// Visits each pixel that `is_open` and is connected to `seed` by such pixels, once.
pub fn spread(
    seed: Pixel,
    connectivity: Connectivity,
    grid: &Grid,
    is_open: impl Fn(Pixel) -> bool,
    mut visit: impl FnMut(SeedStep<'_>),
) {
    let mut is_met = vec![false; grid.pixels()];
    let mut meet = |pixel: Pixel| {
        grid.contains(pixel)
            && !std::mem::replace(&mut is_met[grid.index(pixel)], true)
            && is_open(pixel)
    };
    let mut stack = Vec::new();
    if meet(seed) {
        stack.push(seed);
    }
    while let Some(pixel @ (x, y)) = stack.pop() {
        let depth = stack.len();
        for (right, up) in &NEIGHBOURS[..connectivity.neighbours()] {
            let neighbour = (x + right, y + up);
            if meet(neighbour) {
                stack.push(neighbour);
            }
        }
        visit(SeedStep {
            pixel,
            pushed: &stack[depth..],
            stack: &stack,
        });
    }
}

impl Converter<'_> {
    pub(super) fn seed_fill(&mut self, seed: &Seed, ink: Ink) {
        let start = nearest_pixel(self.to_buffer * seed.at);
        if !self.admits(start) || !self.buffer.can_be_read() {
            return;
        }
        let grid = Grid {
            columns: self.columns.clone(),
            rows: self.rows.clone(),
        };
        let first = self.buffer.stored(start);
        let boundary = seed
            .boundary
            .map(|boundary| self.buffer.ink(boundary, 1.0).stored);
        let is_open = |pixel: Pixel| {
            let stored = self.buffer.stored(pixel);
            self.admits(pixel) && boundary.map_or(stored == first, |boundary| stored != boundary)
        };
        let mut region = Vec::new();
        spread(start, seed.connectivity, &grid, is_open, |step| {
            region.push(step.pixel)
        });
        self.work += self.buffer.span_work(grid.pixels() as u64);
        self.work += NEIGHBOUR_WORK * (seed.connectivity.neighbours() * region.len()) as u64;
        for (x, y) in region {
            self.buffer.span(y, x..x + 1, ink);
        }
    }
}
