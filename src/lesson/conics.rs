//! The tables of the midpoint circle and ellipse algorithms.

use super::table::{
    Constant, Details, LitPixel, MOST_STEPS, Row, TIE, Table, headings, number, pixel_text,
};
use crate::display_list::{Ellipse, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::raster::Pixel;
use crate::raster::circle::{self, ConicStep};
use crate::raster::ellipse::Quadrant;
use std::collections::BTreeSet;

const LARGEST_RADIUS: i64 = MOST_STEPS / 10;

const CIRCLE_RULE: &str = "One octant, from (0, r). x steps by +1 every time. \
    If p >= 0, y steps by -1 and p gains 2x + 1 - 2y; otherwise p gains 2x + 1, \
    with the new x and y. So a tie (p = 0) steps.";
const REGION_1_RULE: &str = "One quadrant, from (0, ry). Region 1 lasts while 2ry^2 x < 2rx^2 y: \
    x steps by +1, and y by -1 if p >= 0.";
const REGION_2_RULE: &str = "In region 2 y steps by -1, and x by +1 if p <= 0. \
    So a tie (p = 0) steps diagonally in both.";
const TIP_NOTE: &str =
    "The textbook algorithm stops at y = 0, short of the tip; the rows marked `tip` finish it.";

pub fn circle_table(radius: i64) -> Result<Table> {
    check_radius(radius)?;
    let mut steps = Vec::new();
    circle::octant(radius, 0..=radius, |step| steps.push(step));
    let rows = rows(&steps, Vec2::splat(2.0), circle::octants);
    let subject = format!("circle of radius {radius}");
    Ok(Table {
        constants: vec![
            Constant::new("r", radius as f64),
            Constant::new("p0 = 1 - r", (1 - radius) as f64),
        ],
        notes: vec![CIRCLE_RULE.into()],
        columns: headings(&["k", "p", "pixel", "2x", "2y"]),
        ..conic(&subject, Vec2::splat(radius as f64), rows)
    })
}

pub fn ellipse_table(rx: i64, ry: i64) -> Result<Table> {
    check_radius(rx)?;
    check_radius(ry)?;
    let mut steps = Vec::new();
    Quadrant::new(rx, ry).walk(|step| steps.push(step));

    let (rx2, ry2) = ((rx * rx) as f64, (ry * ry) as f64);
    let mut constants = vec![Constant::new("rx^2", rx2), Constant::new("ry^2", ry2)];
    for region in [1, 2] {
        let mut within = steps.iter().filter(|step| step.region == region);
        if let Some(first) = within.find_map(|step| step.tested) {
            constants.push(Constant::new(format!("p0 of region {region}"), first));
        }
    }

    let mut notes = vec![REGION_1_RULE.into(), REGION_2_RULE.into()];
    if steps.iter().skip(1).any(|step| step.tested.is_none()) {
        notes.push(TIP_NOTE.into());
    }

    let mut rows = rows(&steps, Vec2::new(2.0 * ry2, 2.0 * rx2), circle::quadrants);
    for (row, step) in rows.iter_mut().zip(&steps) {
        row.cells.insert(0, step.region.to_string());
    }
    let subject = format!("ellipse with radii {rx} and {ry}");
    Ok(Table {
        constants,
        notes,
        columns: headings(&["region", "k", "p", "pixel", "2ry^2 x", "2rx^2 y"]),
        ..conic(&subject, Vec2::new(rx as f64, ry as f64), rows)
    })
}

fn check_radius(radius: i64) -> Result<()> {
    if !(0..=LARGEST_RADIUS).contains(&radius) {
        let message = format!("a traced radius is from 0 to {LARGEST_RADIUS}");
        return Err(Error::new(message));
    }
    Ok(())
}

/// What the circle's table and the ellipse's have in common.
fn conic(subject: &str, radii: Vec2, rows: Vec<Row>) -> Table {
    let lit = rows.iter().flat_map(Row::lit).map(|lit| lit.pixel);
    let pixel_count = lit.collect::<BTreeSet<Pixel>>().len();
    Table {
        algorithm: "midpoint",
        title: format!("midpoint: {subject}"),
        constants: Vec::new(),
        notes: Vec::new(),
        columns: Vec::new(),
        rows,
        findings: vec![format!(
            "Pixels in the whole figure, by symmetry: {pixel_count}"
        )],
        figure: Some(Primitive::Ellipse(Ellipse::whole(Point::ZERO, radii))),
        details: Details::Conic { pixel_count },
    }
}

/// `factors` multiply x and y in the last two columns.
fn rows<Images: IntoIterator<Item = Pixel>>(
    steps: &[ConicStep],
    factors: Vec2,
    mirror: impl Fn(Pixel) -> Images,
) -> Vec<Row> {
    let mut rows = Vec::new();
    let mut previous: Option<&ConicStep> = None;
    let mut k = 0;
    for step in steps {
        // Each region counts its decisions from 0.
        let continues = previous
            .is_some_and(|previous| previous.tested.is_some() && previous.region == step.region);
        k = if continues { k + 1 } else { 0 };

        let label = match (step.tested, previous) {
            (Some(_), _) => k.to_string(),
            (None, None) => "start".into(),
            (None, Some(_)) => "tip".into(),
        };
        let candidates = match previous {
            Some(previous) if step.tested.is_some() => Some(choices(previous, step)),
            _ => None,
        };
        let (x, y) = step.pixel;
        let images = mirror(step.pixel).into_iter();
        rows.push(Row {
            cells: vec![
                label,
                step.tested.map(number).unwrap_or_default(),
                pixel_text(step.pixel),
                number(factors.x * x as f64),
                number(factors.y * y as f64),
            ],
            decision: step.tested,
            candidates,
            plotted: vec![LitPixel::full(step.pixel)],
            mirrored: images.filter(|&image| image != step.pixel).collect(),
            mark: if step.tested == Some(0.0) { TIE } else { "" },
        });
        previous = Some(step);
    }
    rows
}

/// The straight move and the diagonal one, between which `step` chose.
fn choices(previous: &ConicStep, step: &ConicStep) -> [Pixel; 2] {
    let (x, y) = previous.pixel;
    let straight = if step.region == 1 {
        (x + 1, y)
    } else {
        (x, y - 1)
    };
    [straight, (x + 1, y - 1)]
}
