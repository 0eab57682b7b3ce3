//! One run of an algorithm, from which text, JSON, the grid and step mode are all made.

use super::buffer::Answers;
use super::clipping::Clipping;
use super::comparison::Comparison;
use super::conics::Conic;
use super::explanation::Mark;
use super::lines::LineSummary;
use super::polygon_clipping::PolygonClipping;
use super::scan_fill::ScanFill;
use super::seed_fill::SeedFill;
use crate::display_list::Primitive;
use crate::error::{Error, Result};
use crate::geometry::{Point, Rect};
use crate::raster::Pixel;
use kurbo::Shape;

/// The most rows in a table.
pub const MOST_STEPS: i64 = 1_000_000;
pub const LARGEST_COORDINATE: f64 = 1e12;

/// The mark of a row whose two candidates are equally near.
pub const TIE: &str = "tie";
/// The mark of a row on which the compared algorithms disagree.
pub const DIFFERS: &str = "differs";

#[derive(Clone, Debug)]
pub struct Table {
    /// The algorithm's name on the command line.
    pub algorithm: &'static str,
    pub title: String,
    /// What is worked out before the first step.
    pub constants: Vec<Constant>,
    /// The rules that were followed.
    pub notes: Vec<String>,
    /// What is set out before the steps, and after them.
    pub before: Option<Listing>,
    pub after: Option<Listing>,
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
    /// What was found, after the last step.
    pub findings: Vec<String>,
    /// The exact figure that the pixels stand for.
    pub figure: Option<Primitive>,
    /// The pixels that are lit before the first step.
    pub given: Vec<Pixel>,
    /// What a grid shows all along, and what it shows once every step is done.
    pub setting: Vec<Mark>,
    pub outcome: Vec<Mark>,
    pub details: Details,
}

/// A lesser table, whose rows are no steps.
#[derive(Clone, Debug)]
pub struct Listing {
    pub title: &'static str,
    pub columns: Vec<String>,
    pub rows: Vec<Vec<String>>,
}

/// What only one kind of table has.
#[derive(Clone, Debug)]
pub enum Details {
    Line(LineSummary),
    Conic(Conic),
    Clipping(Clipping),
    Comparison(Comparison),
    PolygonClipping(PolygonClipping),
    ScanFill(ScanFill),
    SeedFill(SeedFill),
    Point(Point),
    Buffer(Answers),
}

#[derive(Clone, Debug)]
pub struct Constant {
    pub name: String,
    pub value: f64,
}

#[derive(Clone, Debug, Default)]
pub struct Row {
    pub cells: Vec<String>,
    /// The value tested.
    pub decision: Option<f64>,
    /// The two pixels between which it chose.
    pub candidates: Option<[Pixel; 2]>,
    /// The pixels that the step finds.
    pub plotted: Vec<LitPixel>,
    /// Their mirror images, which are lit with them.
    pub mirrored: Vec<Pixel>,
    /// [`TIE`], [`DIFFERS`] or nothing.
    pub mark: &'static str,
}

#[derive(Clone, Copy, Debug)]
pub struct LitPixel {
    pub pixel: Pixel,
    /// Its share of full light.
    pub coverage: f32,
}

impl Table {
    /// With nothing in it yet.
    pub(super) fn new(algorithm: &'static str, subject: &str, details: Details) -> Self {
        Self {
            algorithm,
            title: format!("{algorithm}: {subject}"),
            constants: Vec::new(),
            notes: Vec::new(),
            before: None,
            after: None,
            columns: Vec::new(),
            rows: Vec::new(),
            findings: Vec::new(),
            figure: None,
            given: Vec::new(),
            setting: Vec::new(),
            outcome: Vec::new(),
            details,
        }
    }

    /// Every pixel that is lit, step by step.
    pub fn lit(&self) -> impl Iterator<Item = LitPixel> {
        self.rows.iter().flat_map(Row::lit)
    }

    /// Whether its steps each choose among a few pixels.
    pub fn chooses_pixels(&self) -> bool {
        matches!(
            self.details,
            Details::Line(_) | Details::Conic(_) | Details::Comparison(_)
        )
    }

    /// The window that the line or the polygon is clipped to, if it is.
    pub fn window(&self) -> Option<Rect> {
        match &self.details {
            Details::Clipping(clipping) => Some(clipping.window),
            Details::PolygonClipping(clipping) => Some(clipping.window),
            _ => None,
        }
    }

    /// The pixel centres that a grid must include.
    pub fn bounds(&self) -> Rect {
        let pixels = self
            .lit()
            .map(|lit| lit.pixel)
            .chain(self.given.iter().copied());
        let pixels = pixels.map(|pixel| Rect::from_origin_size(center(pixel), (0.0, 0.0)));
        let mut bounds = pixels.reduce(|a, b| a.union(b));
        let mut include = |more: Rect| {
            bounds = Some(bounds.map_or(more, |bounds| bounds.union(more)));
        };
        match &self.figure {
            Some(Primitive::Line(from, to)) => include(Rect::from_points(*from, *to)),
            Some(Primitive::Path(path)) => include(path.bounding_box()),
            _ => {}
        }
        if let Some(window) = self.window() {
            include(window);
        }
        bounds.unwrap_or_default().round()
    }

    pub fn constants_line(&self) -> String {
        let equations: Vec<String> = self
            .constants
            .iter()
            .map(|constant| format!("{} = {}", constant.name, number(constant.value)))
            .collect();
        equations.join(", ")
    }
}

impl Constant {
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self {
            name: name.into(),
            value,
        }
    }
}

impl Row {
    pub fn lit(&self) -> impl Iterator<Item = LitPixel> {
        let mirrored = self.mirrored.iter().copied().map(LitPixel::full);
        self.plotted.iter().copied().chain(mirrored)
    }
}

impl LitPixel {
    pub fn full(pixel: Pixel) -> Self {
        Self {
            pixel,
            coverage: 1.0,
        }
    }
}

pub fn check_coordinates(points: impl IntoIterator<Item = Point>) -> Result<()> {
    if points
        .into_iter()
        .any(|point| point.x.abs().max(point.y.abs()) > LARGEST_COORDINATE)
    {
        return Err(Error::new(format!(
            "traced coordinates are at most {LARGEST_COORDINATE:e}"
        )));
    }
    Ok(())
}

pub fn center((x, y): Pixel) -> Point {
    Point::new(x as f64, y as f64)
}

pub fn headings(names: &[&str]) -> Vec<String> {
    names.iter().map(|&name| name.into()).collect()
}

/// Up to six decimals, with no trailing zeros.
pub fn number(value: f64) -> String {
    let text = format!("{value:.6}");
    match text.trim_end_matches('0').trim_end_matches('.') {
        "-0" => "0".into(),
        trimmed => trimmed.into(),
    }
}

pub fn pixel_text((x, y): Pixel) -> String {
    format!("({x}, {y})")
}

pub fn point_text(point: Point) -> String {
    format!("({}, {})", number(point.x), number(point.y))
}
