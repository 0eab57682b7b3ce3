//! The tables of the two line-clipping algorithms.

use super::{Row, Table, json_number, number, point};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::geometry::Rect;
use crate::geometry::clip::{Edge, Segment, cohen_sutherland, liang_barsky, outcode};
use crate::notation::{Keyword, keyword};
use serde_json::{Value, json};

keyword! {
    Clipper: "clipping algorithm" {
        CohenSutherland = "cohen-sutherland",
        LiangBarsky = "liang-barsky",
    }
}

pub fn clip_table(clipper: Clipper, line: Segment, window: Rect) -> Table {
    let (low, high) = (point(window.origin()), point((window.x1, window.y1).into()));
    let title = format!(
        "{}: line from {} to {}, window from {low} to {high}",
        clipper.name(),
        point(line.0),
        point(line.1)
    );
    let mut table = Table {
        algorithm: clipper.name(),
        title,
        figure: Some(Primitive::Line(line.0, line.1)),
        ..Table::default()
    };
    table.constant("dx", line.1.x - line.0.x);
    table.constant("dy", line.1.y - line.0.y);
    let kept = match clipper {
        Clipper::CohenSutherland => by_outcodes(&mut table, line, window),
        Clipper::LiangBarsky => by_parameter(&mut table, line, window),
    };
    table.findings.push(
        kept.map_or("Rejected: no part is inside.".into(), |(a, b)| {
            format!("Accepted: from {} to {}.", point(a), point(b))
        }),
    );
    let coordinates = |(a, b): Segment| json!([a, b].map(|end| [end.x, end.y].map(json_number)));
    table.data.insert("accepted".into(), kept.is_some().into());
    table
        .data
        .insert("clipped".into(), kept.map_or(Value::Null, coordinates));
    table.data.insert(
        "window".into(),
        coordinates((window.origin(), (window.x1, window.y1).into())),
    );
    // Clipping must not move a pixel, so these are the whole line's own.
    if let Some((drawn, last)) = super::line_table(LineAlgorithm::Bresenham, line)
        .ok()
        .zip(table.rows.last_mut())
    {
        let is_inside =
            |((x, y), _): &((i64, i64), f32)| outcode((*x as f64, *y as f64).into(), window) == 0;
        last.plotted = drawn
            .rows
            .into_iter()
            .flat_map(|row| row.plotted)
            .filter(is_inside)
            .collect();
    }
    table
}

fn side(edge: Edge) -> String {
    format!("{edge:?}").to_lowercase()
}

fn by_outcodes(table: &mut Table, line: Segment, window: Rect) -> Option<Segment> {
    table.notes.push(
        "An outcode's bits are top, bottom, right, left. The boundary is inside. The first end that is outside \
         is moved, trying the sides in the order left, right, bottom, top."
            .into(),
    );
    table.columns = [
        "k",
        "first end",
        "first outcode",
        "second end",
        "second outcode",
        "and",
        "action",
    ]
    .map(String::from)
    .into();
    let mut outcodes = Vec::new();
    let kept = cohen_sutherland(line, window, |step| {
        let [first, second] = step.outcodes;
        let action = match step.cut {
            Some((end, edge)) => format!(
                "move the {} end to the {} side",
                ["first", "second"][end],
                side(edge)
            ),
            None if first & second != 0 => "reject".into(),
            None => "accept".into(),
        };
        let bits = |code: u8| format!("{code:04b}");
        let (a, b) = (point(step.segment.0), point(step.segment.1));
        let cells = vec![
            table.rows.len().to_string(),
            a,
            bits(first),
            b,
            bits(second),
            bits(first & second),
            action,
        ];
        table.rows.push(Row {
            cells,
            decision: Some((first & second).into()),
            ..Row::default()
        });
        outcodes.push(json!([bits(first), bits(second)]));
    });
    table.data.insert("outcodes".into(), outcodes.into());
    kept
}

fn by_parameter(table: &mut Table, line: Segment, window: Rect) -> Option<Segment> {
    table.notes.push(
        "t = q / p. With p < 0 the line enters and t may raise t1; with p > 0 it leaves and t may lower t2. \
         It is rejected if t1 > t2, or if p = 0 and q < 0. The boundary is inside."
            .into(),
    );
    table.columns = ["k", "side", "p", "q", "t", "t1", "t2"]
        .map(String::from)
        .into();
    let mut steps = Vec::new();
    let kept = liang_barsky(line, window, |step| steps.push(step));
    for (k, step) in (1..).zip(&steps) {
        let t = (step.p != 0.0).then(|| step.q / step.p);
        let values = [step.p, step.q].map(number).into_iter().chain([
            t.map_or("parallel".into(), number),
            number(step.range.0),
            number(step.range.1),
        ]);
        table.rows.push(Row {
            cells: [k.to_string(), side(step.edge)]
                .into_iter()
                .chain(values)
                .collect(),
            decision: t,
            ..Row::default()
        });
    }
    table.data.insert(
        "p".into(),
        steps.iter().map(|step| json_number(step.p)).collect(),
    );
    table.data.insert(
        "q".into(),
        steps.iter().map(|step| json_number(step.q)).collect(),
    );
    table.data.insert(
        "t".into(),
        steps.last().map_or(Value::Null, |last| {
            json!([last.range.0, last.range.1].map(json_number))
        }),
    );
    kept
}
