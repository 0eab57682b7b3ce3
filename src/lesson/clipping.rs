//! The tables of the two line-clipping algorithms.

use super::explanation::{Explanation, Mark, short, short_point};
use super::lines::line_table;
use super::table::{
    Constant, Details, LitPixel, Row, Table, center, check_coordinates, headings, number,
    point_text,
};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::error::Result;
use crate::geometry::clip::{
    Edge, OutcodeCut, OutcodeStep, ParametricStep, Segment, cohen_sutherland, liang_barsky, outcode,
};
use crate::geometry::{Point, Rect, Vec2};
use crate::notation::{Keyword, keyword};

/// The regions round a window are shown out to this share of its longer side.
const REGION_SHARE: f64 = 0.4;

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
    line: Segment,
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

pub fn clip_table(clipper: Clipper, line: Segment, window: Rect) -> Result<Table> {
    let (from, to) = line;
    let [low, high] = corners(window);
    check_coordinates([from, to, low, high])?;
    let clipping = Clipping::new(clipper, line, window);
    let mut rows = clipping.working.rows();
    if let Some(last) = rows.last_mut() {
        last.plotted = pixels_inside(line, window);
    }
    let subject = format!(
        "line from {} to {}, {}",
        point_text(from),
        point_text(to),
        window_text(window)
    );
    Ok(Table {
        constants: vec![
            Constant::new("dx", to.x - from.x),
            Constant::new("dy", to.y - from.y),
        ],
        notes: vec![clipper.rule().into()],
        columns: headings(clipper.columns()),
        rows,
        findings: vec![clipping.verdict()],
        figure: Some(Primitive::Line(from, to)),
        setting: regions(window),
        outcome: clipping.kept_marks(),
        ..Table::new(clipper.name(), &subject, Details::Clipping(clipping))
    })
}

/// The lower left and the upper right.
pub fn corners(Rect { x0, y0, x1, y1 }: Rect) -> [Point; 2] {
    [Point::new(x0, y0), Point::new(x1, y1)]
}

pub fn window_text(window: Rect) -> String {
    let [low, high] = corners(window).map(point_text);
    format!("window from {low} to {high}")
}

/// One unit of a side of `window`, with the inside on its left.
pub fn side_line(edge: Edge, window: Rect) -> Segment {
    let (corner, along) = match edge {
        Edge::Left => ((window.x0, window.y0), -Vec2::new(0.0, 1.0)),
        Edge::Right => ((window.x1, window.y0), Vec2::new(0.0, 1.0)),
        Edge::Bottom => ((window.x0, window.y0), Vec2::new(1.0, 0.0)),
        Edge::Top => ((window.x0, window.y1), -Vec2::new(1.0, 0.0)),
    };
    (corner.into(), Point::from(corner) + along)
}

/// The nine that the sides of `window` make, each with its outcode.
fn regions(window: Rect) -> Vec<Mark> {
    let mut marks = Vec::from(Edge::ALL.map(|edge| Mark::Guide(side_line(edge, window))));
    let beyond = (REGION_SHARE * window.size().max_side()).max(1.0) / 2.0;
    for y in [window.y0 - beyond, window.center().y, window.y1 + beyond] {
        for x in [window.x0 - beyond, window.center().x, window.x1 + beyond] {
            let point = Point::new(x, y);
            marks.push(Mark::Region(point, outcode_text(outcode(point, window))));
        }
    }
    marks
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
                    line,
                    kept: cohen_sutherland(line, window, |step| steps.push(step)),
                    working: Working::Outcodes(steps),
                }
            }
            Clipper::LiangBarsky => {
                let mut steps = Vec::new();
                Self {
                    window,
                    line,
                    kept: liang_barsky(line, window, |step| steps.push(step)),
                    working: Working::Parameters(steps),
                }
            }
        }
    }

    fn kept_marks(&self) -> Vec<Mark> {
        let Some((from, to)) = self.kept else {
            return Vec::new();
        };
        let spot = |end: Point| Mark::Spot(end, short_point(end));
        vec![Mark::Kept(vec![from, to]), spot(from), spot(to)]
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
    Row {
        cells: vec![
            k.to_string(),
            side(step.edge),
            number(step.p),
            number(step.q),
            t.map_or("parallel".into(), number),
            number(step.enter),
            number(step.leave),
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

pub fn side(edge: Edge) -> String {
    format!("{edge:?}").to_lowercase()
}

pub fn explain(clipping: &Clipping, index: usize) -> Explanation {
    match &clipping.working {
        Working::Outcodes(steps) => explain_outcodes(&steps[index], steps.get(index + 1)),
        Working::Parameters(steps) => explain_parameter(clipping, steps, index),
    }
}

fn explain_outcodes(step: &OutcodeStep, next: Option<&OutcodeStep>) -> Explanation {
    let (from, to) = step.segment;
    let [first, second] = step.outcodes.map(outcode_text);
    let shared = step.outcodes[0] & step.outcodes[1];
    let test = format!("{first} and {second} = {}", outcode_text(shared));
    let mut marks = vec![
        Mark::Focus(step.segment),
        Mark::Spot(from, first),
        Mark::Spot(to, second),
    ];
    let (rule, aside) = match (step.cut, next) {
        (Some(OutcodeCut { end, edge }), Some(next)) => {
            let moved = <[Point; 2]>::from(next.segment)[end];
            marks.push(Mark::Spot(moved, short_point(moved)));
            let rule = format!(
                "{test}, so it may be partly inside; cut it at the {} side",
                side(edge)
            );
            (
                rule,
                format!(
                    "{} moves along the line to {}",
                    short_point([from, to][end]),
                    short_point(moved)
                ),
            )
        }
        _ if step.outcodes == [0; 2] => {
            marks[0] = Mark::Kept(vec![from, to]);
            (
                "Both outcodes are 0000, so it is accepted".into(),
                "Both ends are inside, and so is all that is between them".into(),
            )
        }
        _ => (
            format!("{test}, so it is rejected"),
            "Both ends are beyond the same side".into(),
        ),
    };
    Explanation { rule, aside, marks }
}

fn explain_parameter(clipping: &Clipping, steps: &[ParametricStep], index: usize) -> Explanation {
    let ParametricStep {
        edge,
        p,
        q,
        enter,
        leave,
    } = steps[index];
    let before = index.checked_sub(1).map(|index| &steps[index]);
    let (from, to) = clipping.line;
    let mut marks = vec![Mark::Guide(side_line(edge, clipping.window))];
    if enter <= leave {
        marks.push(Mark::Focus((from.lerp(to, enter), from.lerp(to, leave))));
    }
    let rule = if p == 0.0 {
        let place = if q < 0.0 {
            "< 0, so it is outside"
        } else {
            "≥ 0, so it is inside"
        };
        format!(
            "p = 0, so it runs along the {} side; q = {} {place}",
            side(edge),
            short(q)
        )
    } else {
        let t = short(q / p);
        marks.push(Mark::Spot(from.lerp(to, q / p), format!("t = {t}")));
        let update = if p < 0.0 {
            format!(
                "< 0, so it enters; t₁ ← max({}, {t}) = {}",
                short(before.map_or(0.0, |step| step.enter)),
                short(enter)
            )
        } else {
            format!(
                "> 0, so it leaves; t₂ ← min({}, {t}) = {}",
                short(before.map_or(1.0, |step| step.leave)),
                short(leave)
            )
        };
        format!("p = {} {update}", short(p))
    };
    let left = if enter <= leave {
        format!("t from {} to {} is left", short(enter), short(leave))
    } else {
        "t₁ > t₂, so nothing is left".into()
    };
    Explanation {
        rule,
        aside: format!(
            "The {} side has q = {}, and t = q / p: {left}",
            side(edge),
            short(q)
        ),
        marks,
    }
}
