//! A table's pixels as a grid, in characters or as a picture.

use super::{Row, Table};
use crate::display_list::Primitive;
use crate::display_list::font::{Align, stroke_text};
use crate::error::{Error, Result};
use crate::geometry::{Affine, Point, Rect, cover_line};
use crate::raster::Pixel;
use crate::units::Resolution;
use kurbo::Shape;
use std::collections::BTreeMap;

const WIDEST_TEXT: f64 = 64.0;
const WIDEST_PICTURE: f64 = 2000.0;

impl Table {
    fn lit(&self) -> BTreeMap<Pixel, f32> {
        self.rows.iter().flat_map(Row::lit).collect()
    }

    /// A clipping table's window.
    fn window(&self) -> Option<Rect> {
        let corner = |end: usize, axis: usize| self.data.get("window")?[end][axis].as_f64();
        Some(Rect::new(
            corner(0, 0)?,
            corner(0, 1)?,
            corner(1, 0)?,
            corner(1, 1)?,
        ))
    }

    /// The pixel centres that a grid must include.
    pub fn bounds(&self) -> Rect {
        let pixels = self
            .rows
            .iter()
            .flat_map(Row::lit)
            .map(|((x, y), _)| Rect::from_origin_size((x as f64, y as f64), (0.0, 0.0)));
        let line = if let Some(Primitive::Line(from, to)) = self.figure {
            Some(Rect::from_points(from, to))
        } else {
            None
        };
        pixels
            .chain(line)
            .chain(self.window())
            .reduce(|a, b| a.union(b))
            .unwrap_or_default()
            .round()
    }
}

/// With y up: `#` is lit, `+` partly lit. `None` if it would be too large to read.
pub fn grid_text(table: &Table) -> Option<String> {
    let (lit, bounds) = (table.lit(), table.bounds());
    if bounds.size().max_side() >= WIDEST_TEXT {
        return None;
    }
    let (columns, rows) = (
        bounds.x0 as i64..=bounds.x1 as i64,
        bounds.y0 as i64..=bounds.y1 as i64,
    );
    let widest = |a: &i64, b: &i64| a.to_string().len().max(b.to_string().len());
    let (margin, label) = (
        widest(rows.start(), rows.end()),
        widest(columns.start(), columns.end()),
    );
    let mut text = String::new();
    for y in rows.rev() {
        let cell = |x: i64| match lit.get(&(x, y)) {
            Some(0.75..) => " #",
            Some(_) => " +",
            None if table.window().is_some_and(|window| {
                window.inflate(1e-9, 1e-9).contains((x as f64, y as f64))
            }) =>
            {
                " :"
            }
            None => " .",
        };
        text += &format!(
            "{y:>margin$} |{}\n",
            columns.clone().map(cell).collect::<String>()
        );
    }
    let every = label / 2 + 1;
    let labels: String = columns
        .step_by(every)
        .map(|x| format!("{x:<0$}", 2 * every))
        .collect();
    Some(format!("{text}{:margin$}   {}\n", "", labels.trim_end()))
}

/// The lit cells on paper, with the true figure over them, as `0x00RRGGBB`.
pub fn grid_picture(table: &Table) -> Result<(Resolution, Vec<u32>)> {
    let cells = table.bounds().inflate(1.5, 1.5);
    if cells.size().max_side() > WIDEST_PICTURE {
        return Err(Error::new(format!(
            "a grid picture is at most {WIDEST_PICTURE} cells across"
        )));
    }
    let (side, margin) = (
        (1000.0 / cells.size().max_side()).clamp(2.0, 48.0).floor(),
        56.0,
    );
    let size = Resolution::new(
        (cells.width() * side + margin * 1.25) as usize,
        (cells.height() * side + margin) as usize,
    );
    let to_paper = Affine::new([
        side,
        0.0,
        0.0,
        -side,
        margin - cells.x0 * side,
        cells.y1 * side + margin * 0.25,
    ]);
    let mut paper = Paper {
        size,
        pixels: vec![0xffffff; size.pixels()],
    };
    for ((x, y), coverage) in table.lit() {
        let cell =
            to_paper.transform_rect_bbox(Rect::from_center_size((x as f64, y as f64), (1.0, 1.0)));
        for (x, y) in (cell.y0 as usize..cell.y1 as usize)
            .flat_map(|y| (cell.x0 as usize..cell.x1 as usize).map(move |x| (x, y)))
        {
            paper.tint(x, y, 0x3f7fd0, coverage);
        }
    }
    let every = [1, 2, 5, 10, 20, 50, 100]
        .into_iter()
        .find(|every| *every as f64 * side >= 40.0)
        .unwrap_or(100);
    for (is_x, range) in [(true, cells.x0..cells.x1), (false, cells.y0..cells.y1)] {
        for at in range.start.floor() as i64..=range.end.floor() as i64 {
            let edge = at as f64 + 0.5;
            let (from, to) = if is_x {
                ((edge, cells.y0), (edge, cells.y1))
            } else {
                ((cells.x0, edge), (cells.x1, edge))
            };
            paper.draw(
                &Primitive::Line(from.into(), to.into()),
                to_paper,
                (side / 16.0).min(1.0),
                0xb0b4ba,
            );
            if at % every == 0 && at as f64 > range.start {
                let (anchor, shift, align) = if is_x {
                    ((at as f64, cells.y0), (0.0, 22.0), Align::Center)
                } else {
                    ((cells.x0, at as f64), (-8.0, 5.0), Align::Right)
                };
                let place = Affine::scale_non_uniform(11.0, -11.0)
                    .then_translate((to_paper * Point::from(anchor) + shift).to_vec2());
                paper.draw(
                    &Primitive::Path(stroke_text(&at.to_string(), align)),
                    place,
                    1.3,
                    0x303030,
                );
            }
        }
    }
    table.window().iter().for_each(|window| {
        paper.draw(
            &Primitive::Path(window.to_path(0.0)),
            to_paper,
            2.0,
            0x208040,
        )
    });
    table
        .figure
        .iter()
        .for_each(|figure| paper.draw(figure, to_paper, (side / 4.0).clamp(1.0, 2.5), 0xe03020));
    Ok((size, paper.pixels))
}

struct Paper {
    size: Resolution,
    pixels: Vec<u32>,
}

impl Paper {
    fn tint(&mut self, x: usize, y: usize, color: u32, share: f32) {
        let pixel = &mut self.pixels[y * self.size.width + x];
        *pixel = crate::display_list::mix_packed(*pixel, color, share);
    }

    fn draw(&mut self, figure: &Primitive, transform: Affine, width: f64, color: u32) {
        let Resolution {
            width: columns,
            height: rows,
        } = self.size;
        for chain in figure.chains(
            transform,
            Rect::new(0.0, 0.0, columns as f64, rows as f64),
            0.05,
        ) {
            for ends in chain.windows(2) {
                cover_line(
                    (ends[0], ends[1]),
                    width,
                    0..columns,
                    0..rows,
                    |x, y, share| self.tint(x, y, color, share),
                );
            }
        }
    }
}
