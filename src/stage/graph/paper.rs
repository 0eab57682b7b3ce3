//! Ruled paper with a cell for each pixel, and numbers along two of its edges.

use super::{ALGORITHM_COLORS, Theme};
use crate::display_list::Primitive;
use crate::display_list::font::Align;
use crate::geometry::{Affine, Point, Rect};
use crate::lesson::{Details, Mark, Table, center};
use crate::raster::Pixel;
use crate::stage::lettering;
use crate::stage::painter::{Painter, TextStyle};
use kurbo::Shape;
use std::ops::RangeInclusive;

/// From the outermost centres to the paper's edge, in cells: half of one, and an empty one.
const BORDER: f64 = 1.5;
/// Rules are full strength round cells of so many pixels, and are left out round those of fewer than so many.
const CLEAR_CELL: f64 = 16.0;
const SMALLEST_RULED: f64 = 3.0;
/// In ems.
const NUMBER_HEIGHT: f64 = 0.9;
const NUMBER_SPACING: f64 = 1.2;
const NUMBER_CLEARANCE: f64 = 0.6;
/// In hairlines.
pub const LINE_WIDTH: f64 = 2.0;
/// In pixels.
const CURVE_TOLERANCE: f64 = 0.05;
/// A clipped figure's pixels are only a background to it.
const CLIPPED_OPACITY: f32 = 0.45;

pub struct Paper {
    /// In pixels of the frame.
    pub area: Rect,
    pub cell: f64,
    /// From the table's coordinates.
    pub to_frame: Affine,
    pub theme: &'static Theme,
}

/// All of a table's coordinates that a graph of it shows.
pub fn extent(table: &Table) -> Rect {
    let mut bounds = table.bounds();
    for mark in &table.setting {
        if let Mark::Region(point, _) = mark {
            // It is the middle of what is shown of the region.
            let edge = table.window().map_or(*point, |window| {
                Point::new(
                    point.x.clamp(window.x0, window.x1),
                    point.y.clamp(window.y0, window.y1),
                )
            });
            bounds = bounds.union_pt(point.lerp(edge, -1.0).round());
        }
    }
    bounds.inflate(BORDER, BORDER)
}

/// The room that the numbers take to the left of `extent`, in ems.
pub fn left_margin(extent: Rect) -> f64 {
    widest_number(extent.y0, extent.y1) + 2.0 * NUMBER_CLEARANCE
}

fn widest_number(low: f64, high: f64) -> f64 {
    let width = |number: f64| lettering::width(&signed(number as i64));
    NUMBER_HEIGHT * width(low).max(width(high))
}

fn signed(number: i64) -> String {
    number.to_string().replace('-', "−")
}

/// The multiples of `step` within `range`.
fn multiples(range: RangeInclusive<f64>, step: i64) -> impl Iterator<Item = i64> {
    let count = |edge: f64| edge / step as f64;
    (count(*range.start()).ceil() as i64..=count(*range.end()).floor() as i64)
        .map(move |index| index * step)
}

impl Paper {
    /// With the table's point `middle` in the middle of `area`. Cells of a whole size lie on whole pixels.
    pub fn new(area: Rect, cell: f64, middle: Point, theme: &'static Theme) -> Self {
        let corner = area.center() - ((middle.x + 0.5) * cell, -(middle.y + 0.5) * cell);
        let origin = corner.round() + (cell / 2.0, -cell / 2.0);
        Self {
            area,
            cell,
            to_frame: Affine::new([cell, 0.0, 0.0, -cell, origin.x, origin.y]),
            theme,
        }
    }

    /// The table's coordinates that it covers.
    pub fn seen(&self) -> Rect {
        self.to_frame.inverse().transform_rect_bbox(self.area)
    }

    /// It is a pixel of the frame wide at least.
    pub fn cell_of(&self, pixel: Pixel) -> Rect {
        let side = self.cell.max(1.0);
        Rect::from_center_size(self.to_frame * center(pixel), (side, side))
    }

    /// All but the marks, with the first `done` rows of `table`.
    pub fn draw(&self, painter: &mut Painter<'_>, table: &Table, done: usize) {
        self.number_axes(painter);
        let painter = &mut painter.within(self.area);
        painter.fill(self.area, self.theme.paper, 1.0);
        for &pixel in &table.given {
            painter.fill(self.cell_of(pixel), self.theme.given, 1.0);
        }
        for index in 0..done {
            self.light_row(painter, table, index, index + 1 == done);
        }
        self.rule(painter);
        if let Some(window) = table.window() {
            self.stroke(
                painter,
                &Primitive::Path(window.to_path(0.0)),
                self.theme.window,
            );
        }
        if let Some(figure) = &table.figure {
            self.stroke(painter, figure, self.theme.figure);
        }
    }

    fn light_row(&self, painter: &mut Painter<'_>, table: &Table, index: usize, is_latest: bool) {
        let row = &table.rows[index];
        for &pixel in &row.mirrored {
            painter.fill(self.cell_of(pixel), self.theme.mirrored, 1.0);
        }
        let color = if is_latest && table.window().is_none() {
            self.theme.latest
        } else {
            self.theme.lit
        };
        for lit in &row.plotted {
            let cell = self.cell_of(lit.pixel);
            match &table.details {
                Details::Comparison(comparison) if lit.coverage < 1.0 => {
                    share_out(painter, cell, &comparison.choosers(index, lit.pixel));
                }
                _ if table.window().is_some() => painter.fill(cell, color, CLIPPED_OPACITY),
                _ => painter.fill(cell, color, lit.coverage),
            }
        }
    }

    fn rule(&self, painter: &mut Painter<'_>) {
        if self.cell < SMALLEST_RULED {
            return;
        }
        let strength = (self.cell / CLEAR_CELL).min(1.0) as f32;
        let seen = self.seen();
        for column in multiples(seen.x0 - 1.0..=seen.x1 + 1.0, 1) {
            let x = self.cell_of((column, 0)).x0.min(self.area.x1 - 1.0);
            painter.fill(
                Rect::new(x, self.area.y0, x + 1.0, self.area.y1),
                self.theme.rule,
                strength,
            );
        }
        for row in multiples(seen.y0 - 1.0..=seen.y1 + 1.0, 1) {
            let y = self.cell_of((0, row)).y0.min(self.area.y1 - 1.0);
            painter.fill(
                Rect::new(self.area.x0, y, self.area.x1, y + 1.0),
                self.theme.rule,
                strength,
            );
        }
    }

    fn number_axes(&self, painter: &mut Painter<'_>) {
        let em = painter.em;
        let seen = self.seen();
        let style = |align| TextStyle {
            align,
            height: NUMBER_HEIGHT * em,
            room: f64::INFINITY,
            color: self.theme.text,
        };
        let width = widest_number(seen.x0, seen.x1) * em;
        let clear = width / 2.0 / self.cell;
        for column in multiples(
            seen.x0 + clear..=seen.x1 - clear,
            self.round_step(width + NUMBER_SPACING * em),
        ) {
            let at = Point::new(
                self.cell_of((column, 0)).center().x,
                self.area.y1 + (NUMBER_CLEARANCE + NUMBER_HEIGHT) * em,
            );
            painter.text(&signed(column), at, style(Align::Center));
        }
        let height = NUMBER_HEIGHT * em;
        let clear = height / 2.0 / self.cell;
        for row in multiples(
            seen.y0 + clear..=seen.y1 - clear,
            self.round_step(height + NUMBER_SPACING * em),
        ) {
            let at = Point::new(
                self.area.x0 - NUMBER_CLEARANCE * em,
                self.cell_of((0, row)).center().y + height / 2.0,
            );
            painter.text(&signed(row), at, style(Align::Right));
        }
    }

    /// The least round number of cells that is so many `pixels` long.
    fn round_step(&self, pixels: f64) -> i64 {
        let mut steps = (0..18).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_i64.pow(power)));
        steps
            .find(|&cells| cells as f64 * self.cell >= pixels)
            .unwrap_or(i64::MAX)
    }

    fn stroke(&self, painter: &mut Painter<'_>, figure: &Primitive, color: u32) {
        let width = LINE_WIDTH * painter.hairline();
        for chain in figure.chains(self.to_frame, self.area, CURVE_TOLERANCE) {
            for ends in chain.windows(2) {
                painter.stroke((ends[0], ends[1]), width, color);
            }
        }
    }
}

/// A stripe of `cell` for each of the `algorithms` that chose it.
fn share_out(painter: &mut Painter<'_>, cell: Rect, algorithms: &[usize]) {
    let edge = |stripe: usize| cell.x0 + cell.width() * stripe as f64 / algorithms.len() as f64;
    for (stripe, algorithm) in algorithms.iter().enumerate() {
        let area = Rect::new(edge(stripe), cell.y0, edge(stripe + 1), cell.y1);
        painter.fill(
            area,
            ALGORITHM_COLORS[algorithm % ALGORITHM_COLORS.len()],
            1.0,
        );
    }
}
