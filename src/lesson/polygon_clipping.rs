//! The table of Sutherland and Hodgman's polygon clipping: a pass round the polygon for each side of the window.

use super::clipping::{corners, side, side_line, window_text};
use super::explanation::{Explanation, Mark, short_point};
use super::outline::Outline;
use super::scan_fill::{ScanFill, ScanLine, check_area};
use super::table::{Details, Row, Table, check_coordinates, headings, point_text};
use crate::error::Result;
use crate::geometry::clip::{Edge, Segment};
use crate::geometry::convex::{HalfPlane, clip_to_side};
use crate::geometry::{Chain, FillRule, Point, Rect};

const RULE: &str = "The polygon is cut by the left, right, bottom and top sides in turn, starting with the edge that \
    closes it. An edge gives the point where it crosses the side, if it does, and then its end, if that is inside. \
    The boundary is inside.";

#[derive(Clone, Debug)]
pub struct PolygonClipping {
    pub window: Rect,
    pub passes: Vec<Pass>,
    steps: Vec<Step>,
}

#[derive(Clone, Debug)]
pub struct Pass {
    pub side: Edge,
    pub output: Chain,
}

/// One edge in one pass.
#[derive(Clone, Debug)]
struct Step {
    pass: usize,
    edge: Segment,
    starts_inside: bool,
    ends_inside: bool,
    /// Its part of the pass's output.
    output: std::ops::Range<usize>,
}

pub fn clip_polygon_table(outline: &Outline, window: Rect) -> Result<Table> {
    check_coordinates(corners(window))?;
    let clipping = PolygonClipping::new(outline, window);
    let mut rows: Vec<Row> = clipping
        .steps
        .iter()
        .map(|step| clipping.row(step))
        .collect();
    if let Some(last) = rows.last_mut()
        && let Ok(kept) = Outline::new(clipping.kept().to_vec())
        && check_area(&kept).is_ok()
    {
        let lines = ScanFill::new(kept, FillRule::EvenOdd).lines;
        last.plotted = lines.iter().flat_map(ScanLine::pixels).collect();
    }
    let mut findings = vec![match clipping.kept() {
        [] => "Rejected: no part is inside.".into(),
        kept => format!("Clipped: {}", listed(kept)),
    }];
    for pass in &clipping.passes {
        findings.push(format!(
            "After the {} side: {}",
            side(pass.side),
            listed(&pass.output)
        ));
    }
    let subject = format!("{}, {}", outline.subject(), window_text(window));
    Ok(Table {
        notes: vec![RULE.into()],
        columns: headings(&["side", "from", "to", "case", "output"]),
        rows,
        findings,
        figure: Some(outline.figure()),
        setting: outline.marks(),
        outcome: vec![ring(clipping.kept())],
        ..Table::new(
            "sutherland-hodgman",
            &subject,
            Details::PolygonClipping(clipping),
        )
    })
}

impl PolygonClipping {
    fn new(outline: &Outline, window: Rect) -> Self {
        let mut passes: Vec<Pass> = Vec::new();
        let mut steps = Vec::new();
        for (pass, side) in Edge::ALL.into_iter().enumerate() {
            let input = passes.last().map_or(&outline.corners, |last| &last.output);
            let mut made = 0;
            let output = clip_to_side(input, HalfPlane::left_of(side_line(side, window)), |step| {
                steps.push(Step {
                    pass,
                    edge: step.edge,
                    starts_inside: step.starts_inside,
                    ends_inside: step.ends_inside,
                    output: made..made + step.output.len(),
                });
                made += step.output.len();
            });
            passes.push(Pass { side, output });
        }
        Self {
            window,
            passes,
            steps,
        }
    }

    pub fn kept(&self) -> &[Point] {
        self.passes.last().map_or(&[], |pass| &pass.output)
    }

    fn output(&self, step: &Step) -> &[Point] {
        &self.passes[step.pass].output[step.output.clone()]
    }

    fn row(&self, step: &Step) -> Row {
        let (from, to) = step.edge;
        Row {
            cells: vec![
                side(self.passes[step.pass].side),
                point_text(from),
                point_text(to),
                step.case(),
                listed(self.output(step)),
            ],
            ..Row::default()
        }
    }
}

impl Step {
    fn case(&self) -> String {
        let place = |is_inside: bool| if is_inside { "in" } else { "out" };
        format!(
            "{} to {}",
            place(self.starts_inside),
            place(self.ends_inside)
        )
    }
}

fn listed(points: &[Point]) -> String {
    if points.is_empty() {
        return "nothing".into();
    }
    points
        .iter()
        .copied()
        .map(point_text)
        .collect::<Vec<_>>()
        .join(" ")
}

fn ring(points: &[Point]) -> Mark {
    Mark::Kept(points.iter().chain(points.first()).copied().collect())
}

pub fn explain(clipping: &PolygonClipping, index: usize) -> Explanation {
    let step = &clipping.steps[index];
    let pass = &clipping.passes[step.pass];
    let output = clipping.output(step);
    let kept = match output {
        [] => "nothing is kept".into(),
        [end] if step.ends_inside => format!("keep its end, {}", short_point(*end)),
        [crossing] => format!("keep the crossing, {}", short_point(*crossing)),
        [crossing, end, ..] => format!(
            "keep the crossing, {}, and its end, {}",
            short_point(*crossing),
            short_point(*end)
        ),
    };
    let so_far = &pass.output[..step.output.end];
    let is_last = clipping
        .steps
        .get(index + 1)
        .is_none_or(|next| next.pass != step.pass);
    let mut marks = vec![
        Mark::Guide(side_line(pass.side, clipping.window)),
        if is_last {
            ring(so_far)
        } else {
            Mark::Kept(so_far.to_vec())
        },
        Mark::Focus(step.edge),
    ];
    marks.extend(
        output
            .iter()
            .map(|point| Mark::Spot(*point, short_point(*point))),
    );
    let (from, to) = step.edge;
    Explanation {
        rule: format!("The edge goes from {}, so {kept}", step.case()),
        aside: format!(
            "Against the {} side: from {} to {}",
            side(pass.side),
            short_point(from),
            short_point(to)
        ),
        marks,
    }
}
