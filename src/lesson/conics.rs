//! The tables of the midpoint circle and ellipse algorithms.

use super::{MOST_STEPS, Row, Table, number, pair};
use crate::display_list::{Ellipse, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::raster::Pixel;
use crate::raster::circle::{self, Step};
use crate::raster::ellipse::Quadrant;
use std::collections::BTreeSet;

pub fn circle_table(radius: i64) -> Result<Table> {
    let mut table = conic(
        format!("midpoint: circle of radius {radius}"),
        radius,
        radius,
    )?;
    table.constant("r", radius as f64);
    table.constant("p0 = 1 - r", (1 - radius) as f64);
    table.notes.push(
        "One octant, from (0, r). x steps by +1 every time. If p >= 0, y steps by -1 and p gains 2x + 1 - 2y; \
         otherwise p gains 2x + 1, with the new x and y. So a tie (p = 0) steps."
            .into(),
    );
    table.columns = ["k", "p", "pixel", "2x", "2y"].map(String::from).into();
    let mut steps = Vec::new();
    circle::octant(radius, 0..=radius, |step| steps.push(step));
    fill(&mut table, &steps, (2.0, 2.0), |pixel| {
        circle::octants(pixel).collect()
    });
    Ok(table)
}

pub fn ellipse_table(rx: i64, ry: i64) -> Result<Table> {
    let mut table = conic(
        format!("midpoint: ellipse with radii {rx} and {ry}"),
        rx,
        ry,
    )?;
    let (rx2, ry2) = ((rx * rx) as f64, (ry * ry) as f64);
    let mut steps = Vec::new();
    Quadrant::new(rx, ry).walk(|step| steps.push(step));
    table.constant("rx^2", rx2);
    table.constant("ry^2", ry2);
    for region in [1, 2] {
        if let Some(first) = steps
            .iter()
            .filter(|step| step.region == region)
            .find_map(|step| step.tested)
        {
            table.constant(format!("p0 of region {region}"), first);
        }
    }
    table.notes.extend(
        [
            "One quadrant, from (0, ry). Region 1 lasts while 2ry^2 x < 2rx^2 y: x steps by +1, and y by -1 if p >= 0.",
            "In region 2 y steps by -1, and x by +1 if p <= 0. So a tie (p = 0) steps diagonally in both.",
        ]
        .map(String::from),
    );
    if steps.iter().skip(1).any(|step| step.tested.is_none()) {
        table
            .notes
            .push("The textbook algorithm stops at y = 0, short of the tip; the rows marked `tip` finish it.".into());
    }
    table.columns = ["region", "k", "p", "pixel", "2ry^2 x", "2rx^2 y"]
        .map(String::from)
        .into();
    fill(&mut table, &steps, (2.0 * ry2, 2.0 * rx2), |pixel| {
        circle::quadrants(pixel).into()
    });
    for (row, step) in table.rows.iter_mut().zip(&steps) {
        row.cells.insert(0, step.region.to_string());
    }
    Ok(table)
}

fn conic(title: String, rx: i64, ry: i64) -> Result<Table> {
    let largest = MOST_STEPS / 10;
    if ![rx, ry].iter().all(|radius| (0..=largest).contains(radius)) {
        return Err(Error::new(format!(
            "a traced radius is from 0 to {largest}"
        )));
    }
    let figure = Primitive::Ellipse(Ellipse::whole(Point::ZERO, Vec2::new(rx as f64, ry as f64)));
    Ok(Table {
        algorithm: "midpoint",
        title,
        figure: Some(figure),
        ..Table::default()
    })
}

/// `factors` multiply x and y in the last two columns.
fn fill(
    table: &mut Table,
    steps: &[Step],
    factors: (f64, f64),
    mirror: impl Fn(Pixel) -> Vec<Pixel>,
) {
    let mut k = 0;
    for (
        index,
        &Step {
            pixel,
            tested,
            region,
        },
    ) in steps.iter().enumerate()
    {
        let previous = index.checked_sub(1).map(|index| steps[index]);
        k = if previous
            .is_some_and(|previous| previous.tested.is_some() && previous.region == region)
        {
            k + 1
        } else {
            0
        };
        let label = match (tested, previous) {
            (Some(_), _) => k.to_string(),
            (None, None) => "start".into(),
            (None, Some(_)) => "tip".into(),
        };
        let choices = |Step { pixel: (x, y), .. }| {
            [
                if region == 1 { (x + 1, y) } else { (x, y - 1) },
                (x + 1, y - 1),
            ]
        };
        let products = [factors.0 * pixel.0 as f64, factors.1 * pixel.1 as f64].map(number);
        table.rows.push(Row {
            cells: [label, tested.map(number).unwrap_or_default(), pair(pixel)]
                .into_iter()
                .chain(products)
                .collect(),
            decision: tested,
            candidates: previous.filter(|_| tested.is_some()).map(choices),
            plotted: vec![(pixel, 1.0)],
            mirrored: mirror(pixel)
                .into_iter()
                .filter(|image| *image != pixel)
                .collect(),
            mark: if tested == Some(0.0) { "tie" } else { "" },
        });
    }
    let lit: BTreeSet<Pixel> = table
        .rows
        .iter()
        .flat_map(Row::lit)
        .map(|(pixel, _)| pixel)
        .collect();
    table.findings.push(format!(
        "Pixels in the whole figure, by symmetry: {}",
        lit.len()
    ));
    table.data.insert("pixel_count".into(), lit.len().into());
}
