//! The tables of the circle and ellipse algorithms.

use super::explanation::{Choice, Explanation, Mark, short, short_pixel, sign_test, sum};
use super::table::{
    Constant, Details, Listing, LitPixel, MOST_STEPS, Row, TIE, Table, center, check_coordinates,
    headings, number, pixel_text,
};
use crate::display_list::{Ellipse, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{Point, Vec2};
use crate::notation::{Keyword, keyword};
use crate::raster::Pixel;
use crate::raster::circle::{self, ConicStep};
use crate::raster::ellipse::Quadrant;
use std::collections::BTreeSet;

const LARGEST_RADIUS: i64 = MOST_STEPS / 10;

const CIRCLE_RULE: &str = "One octant, from (0, r). x steps by +1 every time. \
    If p >= 0, y steps by -1 and p gains 2x + 1 - 2y; otherwise p gains 2x + 1, \
    with the new x and y. So a tie (p = 0) steps.";
const BRESENHAM_RULE: &str = "One octant, from (0, r). x steps by +1 every time. \
    If d >= 0, y steps by -1 and d gains 4(x - y) + 10; otherwise d gains 4x + 6, \
    with the old x and y. d is always odd, so there are no ties.";
const REGION_1_RULE: &str = "One quadrant, from (0, ry). Region 1 lasts while 2ry^2 x < 2rx^2 y: \
    x steps by +1, and y by -1 if p >= 0.";
const REGION_2_RULE: &str = "In region 2 y steps by -1, and x by +1 if p <= 0. \
    So a tie (p = 0) steps diagonally in both.";
const TIP_NOTE: &str =
    "The textbook algorithm stops at y = 0, short of the tip; the rows marked `tip` finish it.";
/// In the order of [`circle::octants`].
const IMAGES: [&str; 8] = [
    "(x, y)", "(-x, y)", "(x, -y)", "(-x, -y)", "(y, x)", "(-y, x)", "(y, -x)", "(-y, -x)",
];

keyword! {
    CircleAlgorithm: "circle algorithm" {
        Midpoint = "midpoint",
        /// The one that starts from 3 − 2r.
        Bresenham = "bresenham",
    }
}

#[derive(Clone, Debug)]
pub struct Conic {
    /// `None` for an ellipse.
    algorithm: Option<CircleAlgorithm>,
    pub center: Pixel,
    radii: Vec2,
    /// About the centre.
    steps: Vec<ConicStep>,
    /// Mirror images included.
    pub all_pixels: BTreeSet<Pixel>,
}

pub fn circle_table(algorithm: CircleAlgorithm, radius: i64, center: Pixel) -> Result<Table> {
    check_radius(radius)?;
    let mut steps = Vec::new();
    let (first, rule, columns) = match algorithm {
        CircleAlgorithm::Midpoint => {
            circle::octant(radius, 0..=radius, |step| steps.push(step));
            (
                Constant::new("p0 = 1 - r", (1 - radius) as f64),
                CIRCLE_RULE,
                &["k", "p", "pixel", "2x", "2y"][..],
            )
        }
        CircleAlgorithm::Bresenham => {
            circle::bresenham_octant(radius, |step| steps.push(step));
            (
                Constant::new("d0 = 3 - 2r", (3 - 2 * radius) as f64),
                BRESENHAM_RULE,
                &["k", "d", "pixel"][..],
            )
        }
    };
    let conic = Conic::new(Some(algorithm), center, Vec2::splat(radius as f64), steps)?;
    Ok(Table {
        constants: vec![Constant::new("r", radius as f64), first],
        notes: vec![rule.into()],
        ..conic.into_table(&format!("circle of radius {radius}"), columns)
    })
}

pub fn ellipse_table(rx: i64, ry: i64, center: Pixel) -> Result<Table> {
    check_radius(rx)?;
    check_radius(ry)?;
    let mut steps = Vec::new();
    Quadrant::new(rx, ry).walk(|step| steps.push(step));

    let mut constants = vec![
        Constant::new("rx^2", (rx * rx) as f64),
        Constant::new("ry^2", (ry * ry) as f64),
    ];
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
    let conic = Conic::new(None, center, Vec2::new(rx as f64, ry as f64), steps)?;
    let columns = ["region", "k", "p", "pixel", "2ry^2 x", "2rx^2 y"];
    Ok(Table {
        constants,
        notes,
        ..conic.into_table(&format!("ellipse with radii {rx} and {ry}"), &columns)
    })
}

fn check_radius(radius: i64) -> Result<()> {
    if !(0..=LARGEST_RADIUS).contains(&radius) {
        let message = format!("a traced radius is from 0 to {LARGEST_RADIUS}");
        return Err(Error::new(message));
    }
    Ok(())
}

impl Conic {
    fn new(
        algorithm: Option<CircleAlgorithm>,
        middle: Pixel,
        radii: Vec2,
        steps: Vec<ConicStep>,
    ) -> Result<Self> {
        check_coordinates([center(middle)])?;
        let mut conic = Self {
            algorithm,
            center: middle,
            radii,
            steps,
            all_pixels: BTreeSet::new(),
        };
        conic.all_pixels = conic
            .steps
            .iter()
            .flat_map(|step| conic.images(step.pixel))
            .collect();
        Ok(conic)
    }

    fn placed(&self, (x, y): Pixel) -> Pixel {
        (self.center.0 + x, self.center.1 + y)
    }

    /// Eight for a circle, and four for an ellipse.
    fn symmetry(&self) -> usize {
        if self.algorithm.is_some() {
            IMAGES.len()
        } else {
            IMAGES.len() / 2
        }
    }

    /// Of a `pixel` about the centre, where they are plotted.
    fn images(&self, pixel: Pixel) -> impl Iterator<Item = Pixel> {
        circle::octants(pixel)
            .take(self.symmetry())
            .map(|image| self.placed(image))
    }

    /// What x and y are multiplied by, to give what the decision value changes by.
    fn factors(&self) -> Vec2 {
        match self.algorithm {
            Some(_) => Vec2::splat(2.0),
            None => Vec2::new(self.radii.y.powi(2), self.radii.x.powi(2)) * 2.0,
        }
    }

    fn into_table(self, shape: &str, columns: &[&str]) -> Table {
        let mut columns = headings(columns);
        let mut subject = shape.to_owned();
        if self.center != (0, 0) {
            columns.push("plotted".into());
            subject += &format!(" about {}", pixel_text(self.center));
        }
        let images = |step: &ConicStep| self.images(step.pixel).map(pixel_text).collect();
        let symmetric = Listing {
            title: "Symmetric points",
            columns: headings(&IMAGES[..self.symmetry()]),
            rows: self.steps.iter().map(images).collect(),
        };
        let name = self.algorithm.unwrap_or(CircleAlgorithm::Midpoint).name();
        Table {
            columns,
            rows: self.rows(),
            after: Some(symmetric),
            findings: vec![format!(
                "Pixels in the whole figure, by symmetry: {}",
                self.all_pixels.len()
            )],
            figure: Some(Primitive::Ellipse(Ellipse::whole(
                center(self.center),
                self.radii,
            ))),
            ..Table::new(name, &subject, Details::Conic(self))
        }
    }

    fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::new();
        let mut previous: Option<&ConicStep> = None;
        let mut k = 0;
        for step in &self.steps {
            // Each region counts its decisions from 0.
            let continues = previous.is_some_and(|previous| {
                previous.tested.is_some() && previous.region == step.region
            });
            k = if continues { k + 1 } else { 0 };
            let label = match (step.tested, previous) {
                (Some(_), _) => k.to_string(),
                (None, None) => "start".into(),
                (None, Some(_)) => "tip".into(),
            };
            let candidates = previous
                .filter(|_| step.tested.is_some())
                .map(|previous| choices(previous, step));
            let pixel = self.placed(step.pixel);
            rows.push(Row {
                cells: self.cells(label, step),
                decision: step.tested,
                candidates: candidates.map(|pixels| pixels.map(|pixel| self.placed(pixel))),
                plotted: vec![LitPixel::full(pixel)],
                mirrored: self
                    .images(step.pixel)
                    .filter(|&image| image != pixel)
                    .collect(),
                mark: if step.tested == Some(0.0) { TIE } else { "" },
            });
            previous = Some(step);
        }
        rows
    }

    fn cells(&self, label: String, step: &ConicStep) -> Vec<String> {
        let mut cells = vec![
            label,
            step.tested.map(number).unwrap_or_default(),
            pixel_text(step.pixel),
        ];
        if self.algorithm.is_none() {
            cells.insert(0, step.region.to_string());
        }
        if self.algorithm != Some(CircleAlgorithm::Bresenham) {
            let Point { x, y } = center(step.pixel);
            cells.extend([self.factors().x * x, self.factors().y * y].map(number));
        }
        if self.center != (0, 0) {
            cells.push(pixel_text(self.placed(step.pixel)));
        }
        cells
    }

    /// Where the true curve crosses the column of `step`, or in region 2 its row.
    fn crossing(&self, step: &ConicStep) -> Point {
        let Point { x, y } = center(step.pixel);
        let Vec2 { x: rx, y: ry } = self.radii;
        let other = |along: f64, own: f64, other: f64| {
            other * (1.0 - (along / own.max(1.0)).powi(2)).max(0.0).sqrt()
        };
        let about_center = if step.region == 1 {
            Vec2::new(x, other(x, rx, ry))
        } else {
            Vec2::new(other(y, ry, rx), y)
        };
        center(self.center) + about_center
    }

    fn rule(&self, before: &ConicStep, step: &ConicStep, tested: f64) -> String {
        let old = center(before.pixel);
        let new = center(step.pixel);
        let factors = self.factors();
        let is_diagonal = new.x != old.x && new.y != old.y;
        let outcome = if is_diagonal { "steps" } else { "stays" };
        if self.algorithm == Some(CircleAlgorithm::Bresenham) {
            let terms = if is_diagonal {
                [tested, 4.0 * (old.x - old.y), 10.0]
            } else {
                [tested, 4.0 * old.x, 6.0]
            };
            return format!(
                "{}, so y {outcome}; d ← {}",
                sign_test("d", tested),
                sum(&terms)
            );
        }
        if step.region == 1 {
            let terms = [
                tested,
                factors.x * new.x,
                factors.x / 2.0,
                -factors.y * new.y,
            ];
            let terms = &terms[..3 + usize::from(is_diagonal)];
            return format!(
                "{}, so y {outcome}; p ← {}",
                sign_test("p", tested),
                sum(terms)
            );
        }
        let terms = [
            tested,
            -factors.y * new.y,
            factors.y / 2.0,
            factors.x * new.x,
        ];
        let terms = &terms[..3 + usize::from(is_diagonal)];
        let relation = if is_diagonal { '≤' } else { '>' };
        format!(
            "p = {} {relation} 0, so x {outcome}; p ← {}",
            short(tested),
            sum(terms)
        )
    }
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

pub fn explain(conic: &Conic, table: &Table, index: usize) -> Explanation {
    let step = &conic.steps[index];
    let pixel = conic.placed(step.pixel);
    let symmetry = format!("each pixel is plotted {} ways", conic.symmetry());
    let (Some(candidates), Some(tested)) = (table.rows[index].candidates, step.tested) else {
        let place = if index == 0 { "top" } else { "tip" };
        return Explanation {
            rule: format!(
                "{} is at the {place}, and needs no decision",
                short_pixel(pixel)
            ),
            aside: format!("By symmetry, {symmetry}"),
            marks: vec![Mark::Candidate(pixel)],
        };
    };
    let choice = Choice {
        candidates: candidates.map(center),
        crossing: conic.crossing(step),
    };
    let mut marks = choice.marks();
    let meaning = if conic.algorithm == Some(CircleAlgorithm::Bresenham) {
        "the sign of d says which pixel is nearer to the circle"
    } else {
        marks.push(Mark::Spot(
            choice.candidates[0].midpoint(choice.candidates[1]),
            "M".into(),
        ));
        "the sign of p says whether the midpoint M is inside"
    };
    Explanation {
        rule: conic.rule(&conic.steps[index - 1], step, tested),
        aside: format!("{}: {meaning}, and {symmetry}", choice.in_words()),
        marks,
    }
}
