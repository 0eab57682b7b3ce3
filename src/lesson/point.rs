//! The table of plotting one point, which is rounding.

use super::explanation::{Explanation, Mark, short, short_point, sum};
use super::table::{
    Details, LitPixel, Row, TIE, Table, center, check_coordinates, headings, number, pixel_text,
    point_text,
};
use crate::error::Result;
use crate::geometry::Point;
use crate::raster::line::nearest_pixel;

const RULE: &str = "A frame buffer has only whole positions, so each coordinate is rounded: a half is added, and the \
    sum is taken down to a whole number. So halves round up.";
const AXES: [&str; 2] = ["x", "y"];

pub fn point_table(at: Point) -> Result<Table> {
    check_coordinates([at])?;
    let pixel = nearest_pixel(at);
    let row = |axis: &str, value: f64, rounded: i64| Row {
        cells: vec![
            axis.into(),
            number(value),
            number(value + 0.5),
            rounded.to_string(),
        ],
        decision: Some(value),
        mark: if rounded as f64 - value == 0.5 {
            TIE
        } else {
            ""
        },
        ..Row::default()
    };
    let mut rows = vec![row(AXES[0], at.x, pixel.0), row(AXES[1], at.y, pixel.1)];
    rows[1].plotted.push(LitPixel::full(pixel));
    Ok(Table {
        notes: vec![RULE.into()],
        columns: headings(&["axis", "value", "plus a half", "rounded"]),
        rows,
        findings: vec![format!(
            "The pixel is {}, which is {} from the point.",
            pixel_text(pixel),
            number(at.distance(center(pixel)))
        )],
        setting: vec![Mark::Spot(at, short_point(at))],
        ..Table::new("point", &point_text(at), Details::Point(at))
    })
}

pub fn explain(at: Point, index: usize) -> Explanation {
    let pixel = nearest_pixel(at);
    let nearest = center(pixel);
    let (value, rounded) = [(at.x, nearest.x), (at.y, nearest.y)][index];
    let moved = [Point::new(nearest.x, at.y), Point::new(at.x, nearest.y)][index];
    Explanation {
        rule: format!(
            "{}: {}, which is taken down to {}",
            AXES[index],
            sum(&[value, 0.5]),
            short(rounded)
        ),
        aside: "A vector display would put its beam on the point itself".into(),
        marks: vec![
            Mark::Candidate(pixel),
            Mark::Measure((at, moved), short((value - rounded).abs())),
        ],
    }
}
