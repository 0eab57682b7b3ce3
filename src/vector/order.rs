//! Puts strokes in an order that cuts the beam's blank travel: always the nearest end next.

use super::vectorizer::{Vector, reverse};
use crate::geometry::sides;
use crate::geometry::{Point, Rect};

/// The ends of the strokes not yet drawn, in a grid of cells.
struct Ends {
    bounds: Rect,
    side: usize,
    /// A position, its stroke, and whether it is that stroke's far end.
    cells: Vec<Vec<(Point, usize, bool)>>,
}

impl Ends {
    fn cell(&self, point: Point) -> (usize, usize) {
        let index = |at: f64, low: f64| (((at - low) / self.pitch()) as usize).min(self.side - 1);
        (
            index(point.x, self.bounds.x0),
            index(point.y, self.bounds.y0),
        )
    }

    fn pitch(&self) -> f64 {
        self.bounds.size().max_side() / self.side as f64
    }

    fn nearest(&mut self, to: Point, drawn: &[bool]) -> Option<(usize, bool)> {
        // Where thousands of ends crowd into one cell, any of the last few is near enough.
        const LOOKED_AT: usize = 64;
        let ((column, row), side) = (self.cell(to), self.side as isize);
        let mut best: Option<(f64, usize, bool)> = None;
        for ring in 0..side {
            for dy in -ring..=ring {
                for dx in (-ring..=ring).step_by(if dy.abs() == ring {
                    1
                } else {
                    2 * ring as usize
                }) {
                    let (x, y) = (column as isize + dx, row as isize + dy);
                    if x < 0 || y < 0 || x >= side || y >= side {
                        continue;
                    }
                    let cell = &mut self.cells[(y * side + x) as usize];
                    for index in (cell.len().saturating_sub(LOOKED_AT)..cell.len()).rev() {
                        if drawn[cell[index].1] {
                            cell.swap_remove(index);
                        }
                    }
                    while cell.pop_if(|end| drawn[end.1]).is_some() {}
                    for &(point, stroke, is_far) in cell
                        .iter()
                        .rev()
                        .take(LOOKED_AT)
                        .filter(|end| !drawn[end.1])
                    {
                        let distance = point.distance(to);
                        if best.is_none_or(|best| distance < best.0) {
                            best = Some((distance, stroke, is_far));
                        }
                    }
                }
            }
            if best.is_some_and(|best| best.0 <= ring as f64 * self.pitch()) {
                break;
            }
        }
        best.map(|(_, stroke, is_far)| (stroke, is_far))
    }
}

/// The blank travel of one refresh, including the way back to the start.
pub fn blank_travel(vectors: &[Vector]) -> f64 {
    sides(vectors)
        .map(|(last, next)| last.to.distance(next.from))
        .sum()
}

/// The same strokes, which all lie in `bounds`, in a better order if one is found.
pub fn reorder(vectors: Vec<Vector>, bounds: Rect) -> Vec<Vector> {
    let strokes: Vec<&[Vector]> = vectors
        .chunk_by(|last, next| last.to == next.from)
        .collect();
    let side = strokes.len().isqrt().clamp(1, 256);
    let mut ends = Ends {
        bounds,
        side,
        cells: vec![Vec::new(); side * side],
    };
    for (index, stroke) in strokes.iter().enumerate() {
        for (point, is_far) in [(stroke[0].from, false), (stroke[stroke.len() - 1].to, true)] {
            let (column, row) = ends.cell(point);
            ends.cells[row * side + column].push((point, index, is_far));
        }
    }
    let (mut ordered, mut drawn) = (
        Vec::with_capacity(vectors.len()),
        vec![false; strokes.len()],
    );
    let mut beam = vectors.first().map_or(Point::ZERO, |vector| vector.from);
    for _ in 0..strokes.len() {
        let Some((index, is_far)) = ends.nearest(beam, &drawn) else {
            break;
        };
        drawn[index] = true;
        let first = ordered.len();
        ordered.extend_from_slice(strokes[index]);
        if is_far {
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
