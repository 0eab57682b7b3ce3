//! The tables of the two line-clipping algorithms.

use super::lines::line_table;
use super::table::{Constant, Details, LitPixel, Row, Table, center, headings, number, point_text};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::geometry::clip::{
    Edge, OutcodeCut, OutcodeStep, ParametricStep, Segment, cohen_sutherland, liang_barsky, outcode,
};
use crate::geometry::{Point, Rect};
use crate::notation::{Keyword, keyword};

keyword! {
    Clipper: "clipping algorithm" {
        CohenSutherland = "cohen-sutherland",
        LiangBarsky = "liang-barsky",
    }
}

/// A line's encounter with a window.
#[derive(Clone, Debug)]
pub struct Clipping {
    pub window: Rect,
    /// The part of the line that is inside.
    pub kept: Option<Segment>,
    pub working: Working,
}

/// The steps that a [`Clipper`] took.
#[derive(Clone, Debug)]
pub enum Working {
    Outcodes(Vec<OutcodeStep>),
    Parameters(Vec<ParametricStep>),
}

pub fn clip_table(clipper: Clipper, line: Segment, window: Rect) -> Table {
    let (from, to) = line;
    let clipping = Clipping::new(clipper, line, window);
    let mut rows = clipping.working.rows();
    if let Some(last) = rows.last_mut() {
        last.plotted = pixels_inside(line, window);
    }
    let [low, high] = clipping.corners().map(point_text);
    Table {
        algorithm: clipper.name(),
        title: format!(
            "{}: line from {} to {}, window from {low} to {high}",
            clipper.name(),
            point_text(from),
            point_text(to)
        ),
        constants: vec![
            Constant::new("dx", to.x - from.x),
            Constant::new("dy", to.y - from.y),
        ],
        notes: vec![clipper.rule().into()],
        columns: headings(clipper.columns()),
        rows,
        findings: vec![clipping.verdict()],
        figure: Some(Primitive::Line(from, to)),
        details: Details::Clipping(clipping),
    }
}

impl Clipper {
    fn rule(self) -> &'static str {
        match self {
            Self::CohenSutherland => {
                "An outcode's bits are top, bottom, right, left. The boundary is inside. The first \
                 end that is outside is moved, trying the sides in the order left, right, bottom, top."
            }
            Self::LiangBarsky => {
                "t = q / p. With p < 0 the line enters and t may raise t1; with p > 0 it leaves \
                 and t may lower t2. It is rejected if t1 > t2, or if p = 0 and q < 0. \
                 The boundary is inside."
            }
        }
    }

    fn columns(self) -> &'static [&'static str] {
        match self {
            Self::CohenSutherland => &[
                "k",
                "first end",
                "first outcode",
                "second end",
                "second outcode",
                "and",
                "action",
            ],
            Self::LiangBarsky => &["k", "side", "p", "q", "t", "t1", "t2"],
        }
    }
}

impl Clipping {
    fn new(clipper: Clipper, line: Segment, window: Rect) -> Self {
        match clipper {
            Clipper::CohenSutherland => {
                let mut steps = Vec::new();
                Self {
                    window,
                    kept: cohen_sutherland(line, window, |step| steps.push(step)),
                    working: Working::Outcodes(steps),
                }
            }
            Clipper::LiangBarsky => {
                let mut steps = Vec::new();
                Self {
                    window,
                    kept: liang_barsky(line, window, |step| steps.push(step)),
                    working: Working::Parameters(steps),
                }
            }
        }
    }

    /// The window's lower left and upper right.
    pub fn corners(&self) -> [Point; 2] {
        let Rect { x0, y0, x1, y1 } = self.window;
        [Point::new(x0, y0), Point::new(x1, y1)]
    }

    fn verdict(&self) -> String {
        match self.kept {
            Some((from, to)) => {
                format!("Accepted: from {} to {}.", point_text(from), point_text(to))
            }
            None => "Rejected: no part is inside.".into(),
        }
    }
}

impl Working {
    fn rows(&self) -> Vec<Row> {
        match self {
            Self::Outcodes(steps) => (0..)
                .zip(steps)
                .map(|(k, step)| outcode_row(k, step))
                .collect(),
            Self::Parameters(steps) => (1..)
                .zip(steps)
                .map(|(k, step)| parameter_row(k, step))
                .collect(),
        }
    }
}

fn outcode_row(k: usize, step: &OutcodeStep) -> Row {
    let (first_end, second_end) = step.segment;
    let [first, second] = step.outcodes;
    let shared = first & second;
    let action = match step.cut {
        Some(OutcodeCut { end, edge }) => {
            let end = ["first", "second"][end];
            format!("move the {end} end to the {} side", side(edge))
        }
        None if shared != 0 => "reject".into(),
        None => "accept".into(),
    };
    Row {
        cells: vec![
            k.to_string(),
            point_text(first_end),
            outcode_text(first),
            point_text(second_end),
            outcode_text(second),
            outcode_text(shared),
            action,
        ],
        decision: Some(shared.into()),
        ..Row::default()
    }
}

fn parameter_row(k: usize, step: &ParametricStep) -> Row {
    let t = (step.p != 0.0).then(|| step.q / step.p);
    let (enters, leaves) = (step.enter, step.leave);
    Row {
        cells: vec![
            k.to_string(),
            side(step.edge),
            number(step.p),
            number(step.q),
            t.map_or("parallel".into(), number),
            number(enters),
            number(leaves),
        ],
        decision: t,
        ..Row::default()
    }
}

/// Clipping must not move a pixel, so these are the whole line's own. A line too long to trace has none.
fn pixels_inside(line: Segment, window: Rect) -> Vec<LitPixel> {
    let Ok(whole) = line_table(LineAlgorithm::Bresenham, line) else {
        return Vec::new();
    };
    whole
        .lit()
        .filter(|lit| outcode(center(lit.pixel), window) == 0)
        .collect()
}

pub fn outcode_text(outcode: u8) -> String {
    format!("{outcode:04b}")
}

fn side(edge: Edge) -> String {
    format!("{edge:?}").to_lowercase()
}
