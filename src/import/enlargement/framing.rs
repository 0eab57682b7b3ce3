//! Which of an enlargement's cells are picture, and which are bars.
//!
//! A game's own black looks just like a bar, so where no solid edge tells them apart a console's size does.

use super::Inset;
use super::area::{Area, Span};
use super::bars::LitBox;
use super::grid::Grid;
use crate::display_list::Image;
use crate::units::Resolution;

/// The least that a picture is taken to have been: a little under the smallest handhelds'.
const SMALLEST: Resolution = Resolution::new(96, 64);
/// The most: standard definition.
pub const LARGEST: Resolution = Resolution::new(768, 576);
/// Pixels by which bars may differ, since video is padded by even numbers.
const OFF_CENTRE: usize = 4;
/// A solid box with this part of a console's width and height is that console's picture, with a black border.
const WITHIN_BORDER: f64 = 0.8;
/// How near to 4:3 a picture is that was stretched to it.
const SHAPE_TOLERANCE: f64 = 0.015;

struct Lattice {
    frame: Resolution,
    across: Grid,
    down: Grid,
}

/// What one pair of grids makes of the frames.
struct Reading {
    inset: Inset,
    is_sharp: bool,
    /// Whether it has a console's size, and the frame or solid bars confirm that.
    is_consoles: bool,
}

/// The likeliest picture of low resolution on any of the grids, which come with the likeliest first.
///
/// Much has a faint rhythm, and ordinary video is enlarged smoothly too. So a grid that is not sharp must give
/// a console's size. Of the `consoles` that fit equally well, the first is taken.
pub fn choose(
    frames: &[Image],
    across: &[Grid],
    down: &[Grid],
    consoles: &[Resolution],
) -> Option<Inset> {
    let frame = frames[0].size();
    let mut sharp = None;
    for &down in down {
        for &across in across {
            let lattice = Lattice {
                frame,
                across,
                down,
            };
            match lattice.read(frames, consoles) {
                Some(reading) if reading.is_consoles => return Some(reading.inset),
                Some(reading) if reading.is_sharp => sharp = sharp.or(Some(reading.inset)),
                _ => {}
            }
        }
    }
    sharp
}

impl Lattice {
    fn read(&self, frames: &[Image], consoles: &[Resolution]) -> Option<Reading> {
        let whole = self.inset(self.all());
        let restored = Vec::from_iter(frames.iter().map(|frame| whole.restore(frame)));
        let lit = LitBox::of(&restored)?;
        let cells = self.picture(lit, consoles);
        let size = cells.size();
        let is_plausible = (SMALLEST.width..=LARGEST.width).contains(&size.width)
            && (SMALLEST.height..=LARGEST.height).contains(&size.height);
        let all = self.all();
        let is_sure_across = cells.columns == all.columns
            || lit.is_pillarboxed && cells.columns == lit.area.columns
            || self.is_four_by_three(cells);
        let is_sure_down =
            cells.rows == all.rows || lit.is_letterboxed && cells.rows == lit.area.rows;
        is_plausible.then(|| Reading {
            inset: self.inset(cells),
            is_sharp: self.across.is_sharp && self.down.is_sharp,
            is_consoles: consoles.contains(&size) && is_sure_across && is_sure_down,
        })
    }

    fn all(&self) -> Area {
        Area::whole(Resolution::new(self.across.cells, self.down.cells))
    }

    fn inset(&self, cells: Area) -> Inset {
        Inset {
            frame: self.frame,
            area: Area {
                columns: self.across.pixels(cells.columns),
                rows: self.down.pixels(cells.rows),
            },
            pixels: cells.size(),
        }
    }

    /// The cells that are picture.
    fn picture(&self, lit: LitBox, consoles: &[Resolution]) -> Area {
        let all = self.all();
        let mut boxed = all;
        if lit.is_pillarboxed {
            boxed.columns = lit.area.columns;
        }
        if lit.is_letterboxed {
            boxed.rows = lit.area.rows;
        }
        if lit.is_pillarboxed && consoles.contains(&boxed.size()) {
            return boxed;
        }
        if consoles.contains(&all.size()) {
            return all;
        }

        let is_windowboxed = lit.is_pillarboxed && lit.is_letterboxed;
        let is_likely = |cells: &Area| {
            !is_windowboxed || self.spans_frame(*cells) || nearly_fills(boxed, *cells)
        };
        let fitting = consoles.iter().filter_map(|size| self.centred(*size));
        let fitting = fitting.filter(|cells| cells.contains(lit.area));
        let best = fitting.filter(is_likely).min_by_key(|cells| {
            let spans = self.spans_frame(*cells);
            (!spans, !(spans && self.is_four_by_three(*cells)))
        });
        best.unwrap_or(boxed)
    }

    /// So many cells in the middle of the frame, if the grid has lines there.
    fn centred(&self, size: Resolution) -> Option<Area> {
        Some(Area {
            columns: centred(&self.across, size.width, self.frame.width)?,
            rows: centred(&self.down, size.height, self.frame.height)?,
        })
    }

    fn spans_frame(&self, cells: Area) -> bool {
        let all = self.all();
        cells.columns == all.columns || cells.rows == all.rows
    }

    fn is_four_by_three(&self, cells: Area) -> bool {
        let shape = self.inset(cells).area.size().aspect();
        (shape - 4.0 / 3.0).abs() < SHAPE_TOLERANCE
    }
}

fn centred(grid: &Grid, length: usize, room: usize) -> Option<Span> {
    let lopsidedness = |cells: &Span| {
        let pixels = grid.pixels(*cells);
        pixels.start.abs_diff(room - pixels.end())
    };
    let spans = (0..=grid.cells.checked_sub(length)?).map(|start| Span { start, length });
    let best = spans.min_by_key(lopsidedness);
    best.filter(|cells| lopsidedness(cells) <= OFF_CENTRE)
}

fn nearly_fills(inner: Area, outer: Area) -> bool {
    let fills =
        |inner: Span, outer: Span| inner.length as f64 >= WITHIN_BORDER * outer.length as f64;
    fills(inner.columns, outer.columns) && fills(inner.rows, outer.rows)
}
