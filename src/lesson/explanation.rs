//! Why a step did what it did: its rule with the numbers put in, and what to draw on the grid to show it.

use super::table::{Details, Table, number};
use super::{
    clipping, comparison, conics, line_reasons, point, polygon_clipping, scan_fill, seed_fill,
};
use crate::geometry::Point;
use crate::geometry::clip::Segment;
use crate::raster::Pixel;

/// Working is shown to the nearest 1 in so many.
const STEPS_IN_ONE: f64 = 1e3;

#[derive(Default)]
pub struct Explanation {
    pub rule: String,
    /// What that means, or what else the step finds.
    pub aside: String,
    pub marks: Vec<Mark>,
}

/// Something that is drawn over the pixels, in the table's coordinates.
#[derive(Clone, Debug)]
pub enum Mark {
    /// A pixel that the step is about.
    Candidate(Pixel),
    /// One that is on a stack.
    Waiting(Pixel),
    /// A distance, with its name and its size.
    Measure(Segment, String),
    /// A line that the step is about.
    Focus(Segment),
    /// One that only helps, and is drawn across the whole grid.
    Guide(Segment),
    /// What has been kept so far, through these points.
    Kept(Vec<Point>),
    /// A point, with its name if that is not empty.
    Spot(Point, String),
    /// The name of the region round a point.
    Region(Point, String),
}

impl Table {
    /// Of the row at `index`.
    pub fn explain(&self, index: usize) -> Explanation {
        match &self.details {
            Details::Line(line) => line_reasons::explain(line, self, index),
            Details::Conic(conic) => conics::explain(conic, self, index),
            Details::Clipping(clipping) => clipping::explain(clipping, index),
            Details::Comparison(compared) => comparison::explain(compared, self, index),
            Details::PolygonClipping(passes) => polygon_clipping::explain(passes, index),
            Details::ScanFill(scan) => scan_fill::explain(scan, index),
            Details::SeedFill(fill) => seed_fill::explain(fill, index),
            Details::Point(at) => point::explain(*at, index),
            Details::Buffer(_) => Explanation::default(),
        }
    }
}

/// With three decimals at most, and a true minus sign.
pub fn short(value: f64) -> String {
    number((value * STEPS_IN_ONE).round() / STEPS_IN_ONE).replace('-', "−")
}

pub fn short_point(point: Point) -> String {
    format!("({}, {})", short(point.x), short(point.y))
}

pub fn short_pixel((x, y): Pixel) -> String {
    short_point(Point::new(x as f64, y as f64))
}

/// Such as `2 + 16 − 20 = −2`.
pub fn sum(terms: &[f64]) -> String {
    let mut text = short(terms[0]);
    for term in &terms[1..] {
        let sign = if term.is_sign_negative() { '−' } else { '+' };
        text += &format!(" {sign} {}", short(term.abs()));
    }
    format!("{text} = {}", short(terms.iter().sum()))
}

/// Such as `p = 2 ≥ 0`.
pub fn sign_test(variable: &str, value: f64) -> String {
    let relation = if value < 0.0 { '<' } else { '≥' };
    format!("{variable} = {} {relation} 0", short(value))
}

/// A choice between two pixels that are next to each other, and a true curve that passes them.
pub struct Choice {
    pub candidates: [Point; 2],
    /// Where the curve crosses the line through them.
    pub crossing: Point,
}

impl Choice {
    /// From the first candidate to the curve, and from that to the second. One is negative if it is not between them.
    pub fn distances(&self) -> [f64; 2] {
        let [first, second] = self.candidates;
        let along = (self.crossing - first).dot(second - first);
        [along, 1.0 - along]
    }

    /// Such as `d₁ = 0.6, d₂ = 0.4`.
    pub fn in_words(&self) -> String {
        let [first, second] = self.distances().map(short);
        format!("d₁ = {first}, d₂ = {second}")
    }

    pub fn marks(&self) -> Vec<Mark> {
        let mut marks = Vec::new();
        for ((candidate, distance), name) in self
            .candidates
            .into_iter()
            .zip(self.distances())
            .zip(["d₁", "d₂"])
        {
            marks.push(Mark::Candidate((candidate.x as i64, candidate.y as i64)));
            marks.push(Mark::Measure(
                (self.crossing, candidate),
                format!("{name} = {}", short(distance)),
            ));
        }
        marks
    }
}
