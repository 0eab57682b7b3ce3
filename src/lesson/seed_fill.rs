//! The table of a seed fill inside an outline, with its stack.

use super::explanation::{Explanation, Mark, short_pixel};
use super::outline::Outline;
use super::scan_fill::check_area;
use super::table::{Details, LitPixel, Row, Table, center, headings, pixel_text};
use crate::display_list::{Connectivity, LineAlgorithm};
use crate::error::{Error, Result};
use crate::geometry::sides;
use crate::notation::{Keyword, keyword};
use crate::raster::Pixel;
use crate::raster::line::{Walk, nearest_pixel};
use crate::raster::seed_fill::{Grid, spread};
use std::collections::BTreeSet;

/// The most pixels from the top of the stack that a row lists.
const MOST_LISTED: usize = 3;

keyword! {
    Filler: "fill algorithm" {
        /// It enters pixels of the seed's own colour.
        Flood = "flood",
        /// It enters any but those of the boundary's.
        Boundary = "boundary",
    }
}

#[derive(Clone, Debug)]
pub struct SeedFill {
    pub seed: Pixel,
    pub connectivity: Connectivity,
    pub pops: Vec<Pop>,
    /// Whether it got to the edge of the grid.
    pub has_leaked: bool,
}

#[derive(Clone, Debug)]
pub struct Pop {
    pixel: Pixel,
    pushed: Vec<Pixel>,
    /// Of the stack, afterwards.
    pub depth: usize,
}

pub fn seed_fill_table(
    filler: Filler,
    outline: &Outline,
    seed: Pixel,
    connectivity: Connectivity,
) -> Result<Table> {
    check_area(outline)?;
    let boundary = boundary(outline);
    let grid = grid_round(outline);
    check_seed(seed, &boundary, &grid)?;

    // The grid has two colours, so the seed's own and any but the boundary's are the same.
    let is_open = |pixel: Pixel| !boundary.contains(&pixel);
    let mut pops = Vec::new();
    let mut rows = Vec::new();
    spread(seed, connectivity, &grid, is_open, |step| {
        rows.push(Row {
            cells: vec![
                rows.len().to_string(),
                pixel_text(step.pixel),
                listed(step.pushed.iter()),
                step.stack.len().to_string(),
                top_of(step.stack),
            ],
            plotted: vec![LitPixel::full(step.pixel)],
            ..Row::default()
        });
        pops.push(Pop {
            pixel: step.pixel,
            pushed: step.pushed.to_vec(),
            depth: step.stack.len(),
        });
    });
    let corner = (*grid.columns.start(), *grid.rows.start());
    // No outline lets a 4-connected fill through.
    let mut is_outside = false;
    spread(seed, Connectivity::Four, &grid, is_open, |step| {
        is_outside |= step.pixel == corner
    });
    let fill = SeedFill {
        seed,
        connectivity,
        has_leaked: pops.iter().any(|pop| pop.pixel == corner),
        pops,
    };
    let subject = format!(
        "{}-connected from {} in the {}",
        connectivity.neighbours(),
        pixel_text(seed),
        outline.subject()
    );
    Ok(Table {
        notes: vec![filler.rule(connectivity)],
        columns: headings(&["k", "pixel", "pushed", "depth", "top of the stack"]),
        rows,
        findings: fill.findings(is_outside),
        given: boundary.into_iter().collect(),
        setting: vec![Mark::Spot(center(seed), "seed".into())],
        ..Table::new(filler.name(), &subject, Details::SeedFill(fill))
    })
}

impl Filler {
    fn rule(self, connectivity: Connectivity) -> String {
        let open = match self {
            Self::Flood => "still has the seed's old colour",
            Self::Boundary => "has neither the boundary's colour nor the fill's",
        };
        let diagonals = match connectivity {
            Connectivity::Four => "",
            Connectivity::Eight => ", and then the diagonals",
        };
        format!(
            "The outline is drawn with Bresenham's lines. The pixel on top of the stack is taken off and filled. Each \
             neighbour that {open}, and is not waiting already, is pushed: right, left, up, down{diagonals}."
        )
    }
}

impl SeedFill {
    pub fn greatest_depth(&self) -> usize {
        self.pops.iter().map(|pop| pop.depth).fold(1, usize::max)
    }

    fn findings(&self, is_seed_outside: bool) -> Vec<String> {
        let mut findings = vec![format!(
            "Pixels filled: {}. Greatest depth of the stack: {}",
            self.pops.len(),
            self.greatest_depth()
        )];
        if self.has_leaked {
            let cause = if is_seed_outside {
                "the seed is outside the outline"
            } else {
                "an 8-connected fill slips between diagonal pixels"
            };
            findings.push(format!("It reached the edge of the grid: {cause}."));
        }
        findings
    }
}

fn boundary(outline: &Outline) -> BTreeSet<Pixel> {
    let mut pixels = BTreeSet::new();
    for (from, to) in sides(&outline.corners) {
        let walk = Walk::between(
            LineAlgorithm::Bresenham,
            nearest_pixel(from),
            nearest_pixel(to),
        );
        walk.run(0..=walk.steps(), |step| _ = pixels.insert(step.pixel));
    }
    pixels
}

/// With one pixel all round, so that a leak can be seen.
fn grid_round(outline: &Outline) -> Grid {
    let bounds = outline.bounds();
    let (left, bottom) = nearest_pixel(bounds.origin());
    let (right, top) = nearest_pixel((bounds.x1, bounds.y1).into());
    Grid {
        columns: left - 1..=right + 1,
        rows: bottom - 1..=top + 1,
    }
}

fn check_seed(seed: Pixel, boundary: &BTreeSet<Pixel>, grid: &Grid) -> Result<()> {
    let place = if boundary.contains(&seed) {
        "on"
    } else if grid.contains(seed) {
        return Ok(());
    } else {
        "outside"
    };
    let error = Error::new(format!(
        "the seed {} is {place} the outline",
        pixel_text(seed)
    ));
    Err(error.help("choose a pixel inside it"))
}

fn listed<'a>(pixels: impl Iterator<Item = &'a Pixel>) -> String {
    pixels
        .copied()
        .map(pixel_text)
        .collect::<Vec<_>>()
        .join(" ")
}

fn top_of(stack: &[Pixel]) -> String {
    let more = if stack.len() > MOST_LISTED {
        " ..."
    } else {
        ""
    };
    listed(stack.iter().rev().take(MOST_LISTED)) + more
}

pub fn explain(fill: &SeedFill, index: usize) -> Explanation {
    let mut stack = vec![fill.seed];
    for pop in &fill.pops[..=index] {
        stack.pop();
        stack.extend(&pop.pushed);
    }
    let pop = &fill.pops[index];
    let pushed: Vec<String> = pop.pushed.iter().copied().map(short_pixel).collect();
    let pushes = if pushed.is_empty() {
        "no neighbour is left to push".into()
    } else {
        format!("push {}", pushed.join(", "))
    };
    let mut marks: Vec<Mark> = stack.iter().copied().map(Mark::Waiting).collect();
    marks.push(Mark::Candidate(pop.pixel));
    Explanation {
        rule: format!("Pop {} and fill it; {pushes}", short_pixel(pop.pixel)),
        aside: match stack.last() {
            Some(top) => format!(
                "The stack holds {}, which are dotted, and {} is on top",
                stack.len(),
                short_pixel(*top)
            ),
            None => "The stack is empty, so the fill is done".into(),
        },
        marks,
    }
}
