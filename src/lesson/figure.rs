//! A table's pixels as a grid, in characters or as a picture.

use super::table::{Table, center};
use crate::display_list::font::{Align, stroke_text};
use crate::display_list::{Primitive, mix_packed};
use crate::error::{Error, Result};
use crate::geometry::{Affine, Point, Rect, Vec2, cover_line};
use crate::raster::Pixel;
use crate::units::Resolution;
use kurbo::Shape;
use std::collections::BTreeMap;

// In cells.
const WIDEST_TEXT: f64 = 64.0;
const WIDEST_PICTURE: f64 = 2000.0;
/// From the outermost centres to the grid's edge: half a cell, and an empty one.
const BORDER: f64 = 1.5;
/// A `Rect` leaves out its far sides, but a window's boundary is inside it.
const BOUNDARY_SLACK: f64 = 1e-9;

/// The least coverage that text shows as lit, rather than partly lit.
const MOSTLY_LIT: f32 = 0.75;

// In pixels of the picture.
const PREFERRED_GRID_SIDE: f64 = 1000.0;
const SMALLEST_CELL: f64 = 2.0;
const LARGEST_CELL: f64 = 48.0;
/// Room for the labels, at the left. There is a quarter as much at the top and at the right.
const MARGIN: f64 = 56.0;
/// At the top and the right, where there are no numbers.
const SLIM_MARGIN: f64 = MARGIN / 4.0;
/// The true figure is drawn this share of a cell wide, up to so many pixels.
const FIGURE_SHARE: f64 = 0.25;
const HEAVIEST_FIGURE: f64 = 2.5;
const LEAST_LABEL_SPACING: f64 = 40.0;
const LABEL_HEIGHT: f64 = 11.0;
const LABEL_WEIGHT: f64 = 1.3;
const COLUMN_LABEL_OFFSET: Vec2 = Vec2::new(0.0, 22.0);
const ROW_LABEL_OFFSET: Vec2 = Vec2::new(-8.0, 5.0);
const WINDOW_WEIGHT: f64 = 2.0;
const CURVE_TOLERANCE: f64 = 0.05;

const PAPER_COLOR: u32 = 0xffffff;
const LIT_COLOR: u32 = 0x3f7fd0;
const RULE_COLOR: u32 = 0xb0b4ba;
const LABEL_COLOR: u32 = 0x303030;
const WINDOW_COLOR: u32 = 0x208040;
const FIGURE_COLOR: u32 = 0xe03020;

/// A pixel that is lit twice has its later coverage.
fn coverages(table: &Table) -> BTreeMap<Pixel, f32> {
    table.lit().map(|lit| (lit.pixel, lit.coverage)).collect()
}

/// With y up: `#` is lit, `+` partly lit, `:` in the window. `None` if it would be too large to read.
pub fn grid_text(table: &Table) -> Option<String> {
    let bounds = table.bounds();
    if bounds.size().max_side() >= WIDEST_TEXT {
        return None;
    }
    let coverages = coverages(table);
    let is_in_window = |pixel: Pixel| {
        table.window().is_some_and(|window| {
            let closed = window.inflate(BOUNDARY_SLACK, BOUNDARY_SLACK);
            closed.contains(center(pixel))
        })
    };
    let cell = |pixel: Pixel| match coverages.get(&pixel) {
        Some(MOSTLY_LIT..) => " #",
        Some(_) => " +",
        None if is_in_window(pixel) => " :",
        None => " .",
    };

    let (left, right) = (bounds.x0 as i64, bounds.x1 as i64);
    let (bottom, top) = (bounds.y0 as i64, bounds.y1 as i64);
    let margin = widest_label(bottom, top);
    let mut text = String::new();
    for y in (bottom..=top).rev() {
        let cells: String = (left..=right).map(|x| cell((x, y))).collect();
        text += &format!("{y:>margin$} |{cells}\n");
    }
    text += &format!("{:margin$}   {}\n", "", column_labels(left, right));
    Some(text)
}

/// As many as fit with a space between them, under cells that are two characters wide.
fn column_labels(left: i64, right: i64) -> String {
    let every = widest_label(left, right) / 2 + 1;
    let width = 2 * every;
    let labels: String = (left..=right)
        .step_by(every)
        .map(|x| format!("{x:<width$}"))
        .collect();
    labels.trim_end().into()
}

fn widest_label(first: i64, last: i64) -> usize {
    first.to_string().len().max(last.to_string().len())
}

/// The lit cells on paper, with the true figure over them, as `0x00RRGGBB`.
pub fn grid_picture(table: &Table) -> Result<(Resolution, Vec<u32>)> {
    let cells = table.bounds().inflate(BORDER, BORDER);
    if cells.size().max_side() > WIDEST_PICTURE {
        let message = format!("a grid picture is at most {WIDEST_PICTURE} cells across");
        return Err(Error::new(message));
    }
    let mut paper = GraphPaper::new(cells);
    for (pixel, coverage) in coverages(table) {
        paper.shade(pixel, coverage);
    }
    paper.rule_columns();
    paper.rule_rows();
    if let Some(window) = table.window() {
        let outline = Primitive::Path(window.to_path(0.0));
        paper.draw(&outline, paper.from_cells, WINDOW_WEIGHT, WINDOW_COLOR);
    }
    if let Some(figure) = &table.figure {
        let weight = (paper.cell_side * FIGURE_SHARE).clamp(1.0, HEAVIEST_FIGURE);
        paper.draw(figure, paper.from_cells, weight, FIGURE_COLOR);
    }
    Ok((paper.size, paper.pixels))
}

struct GraphPaper {
    /// The area that is ruled, in the table's coordinates.
    cells: Rect,
    /// In pixels of the picture.
    cell_side: f64,
    from_cells: Affine,
    size: Resolution,
    pixels: Vec<u32>,
}

impl GraphPaper {
    fn new(cells: Rect) -> Self {
        let side = (PREFERRED_GRID_SIDE / cells.size().max_side())
            .clamp(SMALLEST_CELL, LARGEST_CELL)
            .floor();
        let size = Resolution::new(
            (cells.width() * side + (MARGIN + SLIM_MARGIN)) as usize,
            (cells.height() * side + MARGIN) as usize,
        );
        let origin = Point::new(MARGIN - cells.x0 * side, cells.y1 * side + SLIM_MARGIN);
        Self {
            cells,
            cell_side: side,
            from_cells: Affine::new([side, 0.0, 0.0, -side, origin.x, origin.y]),
            size,
            pixels: vec![PAPER_COLOR; size.pixels()],
        }
    }

    fn shade(&mut self, pixel: Pixel, coverage: f32) {
        let cell = Rect::from_center_size(center(pixel), (1.0, 1.0));
        let area = self.from_cells.transform_rect_bbox(cell);
        for y in area.y0 as usize..area.y1 as usize {
            for x in area.x0 as usize..area.x1 as usize {
                self.tint(x, y, LIT_COLOR, coverage);
            }
        }
    }

    fn rule_columns(&mut self) {
        let Rect { x0, y0, x1, y1 } = self.cells;
        for column in x0.floor() as i64..=x1.floor() as i64 {
            let x = column as f64;
            self.rule(Point::new(x + 0.5, y0), Point::new(x + 0.5, y1));
            if column % self.cells_per_label() == 0 && x > x0 {
                let foot = self.from_cells * Point::new(x, y0);
                self.label(column, foot + COLUMN_LABEL_OFFSET, Align::Center);
            }
        }
    }

    fn rule_rows(&mut self) {
        let Rect { x0, y0, x1, y1 } = self.cells;
        for row in y0.floor() as i64..=y1.floor() as i64 {
            let y = row as f64;
            self.rule(Point::new(x0, y + 0.5), Point::new(x1, y + 0.5));
            if row % self.cells_per_label() == 0 && y > y0 {
                let start = self.from_cells * Point::new(x0, y);
                self.label(row, start + ROW_LABEL_OFFSET, Align::Right);
            }
        }
    }

    /// The least round number that keeps the labels apart.
    fn cells_per_label(&self) -> i64 {
        [1, 2, 5, 10, 20, 50]
            .into_iter()
            .find(|&cells| cells as f64 * self.cell_side >= LEAST_LABEL_SPACING)
            .unwrap_or(100)
    }

    /// Rules grow fainter as the cells grow small, so as not to hide them.
    fn rule(&mut self, from: Point, to: Point) {
        let weight = (self.cell_side / 16.0).min(1.0);
        self.draw(
            &Primitive::Line(from, to),
            self.from_cells,
            weight,
            RULE_COLOR,
        );
    }

    fn label(&mut self, coordinate: i64, at: Point, align: Align) {
        let digits = Primitive::Path(stroke_text(&coordinate.to_string(), align));
        let upright = Affine::scale_non_uniform(LABEL_HEIGHT, -LABEL_HEIGHT);
        let placement = upright.then_translate(at.to_vec2());
        self.draw(&digits, placement, LABEL_WEIGHT, LABEL_COLOR);
    }

    fn draw(&mut self, figure: &Primitive, transform: Affine, weight: f64, color: u32) {
        let Resolution { width, height } = self.size;
        let sheet = Rect::new(0.0, 0.0, width as f64, height as f64);
        for chain in figure.chains(transform, sheet, CURVE_TOLERANCE) {
            for ends in chain.windows(2) {
                let tint = |x, y, share| self.tint(x, y, color, share);
                cover_line((ends[0], ends[1]), weight, 0..width, 0..height, tint);
            }
        }
    }

    fn tint(&mut self, x: usize, y: usize, color: u32, share: f32) {
        let pixel = &mut self.pixels[y * self.size.width + x];
        *pixel = mix_packed(*pixel, color, share);
    }
}
