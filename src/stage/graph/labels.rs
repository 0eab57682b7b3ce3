//! Finds each label a place beside what it names, where it covers no other.

use crate::geometry::clip::{Segment, clip_line};
use crate::geometry::{Point, Rect, Vec2};
use kurbo::Size;

/// Where a label is tried, from its point: the sides first, and then the corners.
const DIRECTIONS: [(f64, f64); 8] = [
    (1.0, 0.0),
    (-1.0, 0.0),
    (0.0, -1.0),
    (0.0, 1.0),
    (1.0, -1.0),
    (-1.0, 1.0),
    (-1.0, -1.0),
    (1.0, 1.0),
];
/// How many gaps away it may go.
const FARTHEST: u32 = 12;
/// So many, to get off a line.
const FARTHEST_DETOUR: u32 = 3;

pub struct Labels {
    bounds: Rect,
    /// Between a label and its point, in pixels.
    gap: f64,
    taken: Vec<Rect>,
    lines: Vec<Segment>,
}

impl Labels {
    pub fn new(bounds: Rect, gap: f64) -> Self {
        Self {
            bounds,
            gap,
            taken: Vec::new(),
            lines: Vec::new(),
        }
    }

    pub fn keep_clear(&mut self, area: Rect) {
        self.taken.push(area);
    }

    /// A label lies over `line` only if it has nowhere else to go.
    pub fn avoid(&mut self, line: Segment) {
        self.lines.extend(clip_line(line, self.bounds));
    }

    /// The nearest room for a label of `size` by `point`, trying the side `towards` first. `None` if there is none.
    pub fn place(&mut self, point: Point, size: Size, towards: Vec2) -> Option<Rect> {
        let mut directions = DIRECTIONS.map(Vec2::from);
        directions.sort_by(|a, b| {
            b.normalize()
                .dot(towards)
                .total_cmp(&a.normalize().dot(towards))
        });
        for (farthest, avoids_lines) in [(FARTHEST_DETOUR, true), (FARTHEST, false)] {
            for gaps in 1..=farthest {
                let reach = size.to_vec2() / 2.0 + Vec2::splat(self.gap * f64::from(gaps));
                for direction in directions {
                    let center = point + (direction.x * reach.x, direction.y * reach.y);
                    let area = Rect::from_center_size(center, size);
                    let is_crossed = || {
                        self.lines
                            .iter()
                            .any(|line| clip_line(*line, area).is_some())
                    };
                    if !(avoids_lines && is_crossed()) && self.take(area).is_some() {
                        return Some(area);
                    }
                }
            }
        }
        None
    }

    /// `area` itself, if it is free.
    pub fn take(&mut self, area: Rect) -> Option<Rect> {
        let is_free = self.bounds.contains_rect(area)
            && self
                .taken
                .iter()
                .all(|other| other.intersect(area).is_zero_area());
        is_free.then(|| {
            self.taken.push(area);
            area
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_keeps_off_a_line_through_its_point() {
        let line = (Point::new(0.0, 100.0), Point::new(300.0, 100.0));
        let mut labels = Labels::new(Rect::new(0.0, 0.0, 300.0, 200.0), 6.0);
        labels.avoid(line);
        let area = labels.place(
            Point::new(150.0, 100.0),
            Size::new(50.0, 14.0),
            Vec2::new(1.0, 0.0),
        );
        assert!(clip_line(line, area.unwrap()).is_none());
    }

    #[test]
    fn labels_of_one_point_neither_collide_nor_leave_the_paper() {
        let bounds = Rect::new(0.0, 0.0, 300.0, 200.0);
        for point in [Point::new(150.0, 100.0), Point::new(2.0, 3.0)] {
            let mut labels = Labels::new(bounds, 6.0);
            let mut placed: Vec<Rect> = Vec::new();
            for _ in 0..4 {
                let area = labels
                    .place(point, Size::new(50.0, 14.0), Vec2::new(-1.0, 0.0))
                    .unwrap();
                assert!(bounds.contains_rect(area) && !area.contains(point));
                assert!(
                    placed
                        .iter()
                        .all(|other| other.intersect(area).is_zero_area())
                );
                placed.push(area);
            }
        }
    }
}
