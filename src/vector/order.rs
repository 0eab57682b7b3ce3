//! Puts figures in an order that cuts the beam's blank travel: always the nearest end next.
//!
//! A figure here is a run of vectors that the beam draws without a break.

use super::vectorizer::{Vector, reverse};
use crate::geometry::{Point, Rect, sides};

/// The most cells along a side of the grid.
const MOST_CELLS: usize = 256;
/// Where thousands of ends crowd into one cell, any of the last few is near enough.
const LOOKED_AT: usize = 64;

/// The blank travel of one refresh, including the way back to the start.
pub fn blank_travel(vectors: &[Vector]) -> f64 {
    sides(vectors)
        .map(|(last, next)| last.to.distance(next.from))
        .sum()
}

/// The same figures, which all lie in `bounds`, in a better order if one is found.
pub fn reorder(vectors: Vec<Vector>, bounds: Rect) -> Vec<Vector> {
    let figures: Vec<&[Vector]> = vectors
        .chunk_by(|last, next| last.to == next.from)
        .collect();
    let mut ends = EndGrid::new(&figures, bounds);
    let mut ordered = Vec::with_capacity(vectors.len());
    let mut beam = vectors.first().map_or(Point::ZERO, |vector| vector.from);
    for _ in 0..figures.len() {
        let Some(end) = ends.take_nearest(beam) else {
            break;
        };
        let first = ordered.len();
        ordered.extend_from_slice(figures[end.figure]);
        if end.is_far {
            reverse(&mut ordered[first..]);
        }
        beam = ordered[ordered.len() - 1].to;
    }
    if blank_travel(&ordered) < blank_travel(&vectors) {
        ordered
    } else {
        vectors
    }
}

#[derive(Clone, Copy)]
struct FigureEnd {
    at: Point,
    figure: usize,
    /// Whether the figure finishes here, so that starting here reverses it.
    is_far: bool,
}

/// The ends of the figures not yet drawn, in a square grid of cells.
struct EndGrid {
    bounds: Rect,
    side: usize,
    cells: Vec<Vec<FigureEnd>>,
    /// For each figure. The ends of those that are drawn leave their cells when next looked at.
    is_drawn: Vec<bool>,
}

impl EndGrid {
    fn new(figures: &[&[Vector]], bounds: Rect) -> Self {
        let side = figures.len().isqrt().clamp(1, MOST_CELLS);
        let mut grid = Self {
            bounds,
            side,
            cells: vec![Vec::new(); side * side],
            is_drawn: vec![false; figures.len()],
        };
        for (figure, vectors) in figures.iter().enumerate() {
            grid.insert(FigureEnd {
                at: vectors[0].from,
                figure,
                is_far: false,
            });
            grid.insert(FigureEnd {
                at: vectors[vectors.len() - 1].to,
                figure,
                is_far: true,
            });
        }
        grid
    }

    fn insert(&mut self, end: FigureEnd) {
        let (column, row) = self.cell(end.at);
        self.cells[row * self.side + column].push(end);
    }

    fn cell(&self, point: Point) -> (usize, usize) {
        let index = |offset: f64| ((offset / self.pitch()) as usize).min(self.side - 1);
        let offset = point - self.bounds.origin();
        (index(offset.x), index(offset.y))
    }

    fn pitch(&self) -> f64 {
        self.bounds.size().max_side() / self.side as f64
    }

    /// Finds the end nearest to `beam`, in ever wider rings of cells, and marks its figure as drawn.
    fn take_nearest(&mut self, beam: Point) -> Option<FigureEnd> {
        let (column, row) = self.cell(beam);
        let side = self.side as isize;
        let mut nearest = None;
        let mut least = f64::INFINITY;
        for ring in 0..side {
            for (dx, dy) in ring_of_cells(ring) {
                let (x, y) = (column as isize + dx, row as isize + dy);
                if x < 0 || y < 0 || x >= side || y >= side {
                    continue;
                }
                for end in self.candidates((y * side + x) as usize) {
                    let distance = end.at.distance(beam);
                    if nearest.is_none() || distance < least {
                        nearest = Some(*end);
                        least = distance;
                    }
                }
            }
            if least <= ring as f64 * self.pitch() {
                break;
            }
        }
        let end = nearest?;
        self.is_drawn[end.figure] = true;
        Some(end)
    }

    /// The last few ends in a cell that are still to be drawn.
    fn candidates(&mut self, cell: usize) -> impl Iterator<Item = &FigureEnd> {
        let ends = &mut self.cells[cell];
        let is_drawn = &self.is_drawn;
        for index in (ends.len().saturating_sub(LOOKED_AT)..ends.len()).rev() {
            if is_drawn[ends[index].figure] {
                ends.swap_remove(index);
            }
        }
        while ends.pop_if(|end| is_drawn[end.figure]).is_some() {}
        let last_few = ends.iter().rev().take(LOOKED_AT);
        last_few.filter(|end| !is_drawn[end.figure])
    }
}

/// The offsets of the cells on the border of a square that reaches `ring` cells each way.
fn ring_of_cells(ring: isize) -> impl Iterator<Item = (isize, isize)> {
    (-ring..=ring).flat_map(move |dy| {
        let is_whole_row = dy.abs() == ring;
        let step = if is_whole_row { 1 } else { 2 * ring as usize };
        (-ring..=ring).step_by(step).map(move |dx| (dx, dy))
    })
}
