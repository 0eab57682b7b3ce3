//! The picture within a screenshot or a capture: without its black bars, and in its own pixels.
//!
//! Enlarging leaves every edge on a grid. `grid` looks for one along each axis, `framing` decides which of its
//! cells are picture, and `bars` deals with a frame that has no grid. Whatever is in doubt is left alone.

mod area;
mod bars;
mod framing;
mod grid;
mod rhythm;
mod sampling;
#[cfg(test)]
mod tests;
mod traces;

pub use area::Area;

use crate::display_list::{Bitmap, Image};
use crate::geometry::{Rect, map_rect, pixel_bounds};
use crate::hardware::{console_pixel_aspect, console_sizes};
use crate::units::Resolution;
use grid::Grid;
use traces::Traces;

/// More frames than this add time, and little evidence.
pub const MOST_FRAMES: usize = 3;
/// Twice the Game Boy's 160 by 144. Anything smaller is taken to be in its own pixels.
const SMALLEST_FRAME: Resolution = Resolution::new(320, 288);
/// A 5K screen. Anything larger comes from a camera or a scanner.
const LARGEST_FRAME: Resolution = Resolution::new(5120, 2880);
/// The lines of the arcade boards whose monitors stood on their sides.
const ARCADE_LINES: usize = 224;

/// The part of a frame that is picture, and the pixels that it was made from.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Inset {
    pub frame: Resolution,
    pub area: Area,
    pub pixels: Resolution,
}

/// Whether a frame of this size is worth looking at.
pub fn may_hold_inset(frame: Resolution) -> bool {
    (SMALLEST_FRAME.width..=LARGEST_FRAME.width).contains(&frame.width)
        && (SMALLEST_FRAME.height..=LARGEST_FRAME.height).contains(&frame.height)
}

/// With the likeliest first.
fn known_sizes() -> Vec<Resolution> {
    let arcade = console_sizes().filter(|size| size.height == ARCADE_LINES);
    let on_their_sides = arcade.map(|size| Resolution::new(size.height, size.width));
    console_sizes().chain(on_their_sides).collect()
}

impl Inset {
    /// What `frames` have in common, or `None` if they are best shown as they are.
    ///
    /// They are all of one size, and their pixels are `pixel_aspect` times as wide as high.
    pub fn find(frames: &[Image], pixel_aspect: f64) -> Option<Self> {
        let frame = frames.first()?.size();
        if !may_hold_inset(frame) {
            return None;
        }
        Self::on_a_grid(frames).or_else(|| {
            // A machine's own border is part of its picture.
            if console_pixel_aspect(frame).is_some() {
                return None;
            }
            let area = bars::within(frames, pixel_aspect)?;
            let pixels = area.size();
            Some(Self {
                frame,
                area,
                pixels,
            })
        })
    }

    fn on_a_grid(frames: &[Image]) -> Option<Self> {
        let down = Grid::candidates(&Traces::down(frames));
        let lines_are_sharp = down.first()?.is_sharp;
        let mut across = Grid::candidates(&Traces::across(frames));
        // Lines alone may have been repeated, as from 640 by 200.
        let width = frames[0].size().width;
        let may_be_own = width <= framing::LARGEST.width;
        if lines_are_sharp && may_be_own && !across.iter().any(|grid| grid.is_sharp) {
            across.push(Grid::of_pixels(width));
        }
        framing::choose(frames, &across, &down, &known_sizes())
    }

    pub fn is_enlarged(&self) -> bool {
        self.pixels != self.area.size()
    }

    /// The picture's own pixels, each taken from the middle of its cell in `frame`.
    pub fn restore(&self, frame: &Image) -> Image {
        let columns = Vec::from_iter(self.area.columns.centres(self.pixels.width));
        let mut pixels = Vec::with_capacity(self.pixels.pixels());
        for y in self.area.rows.centres(self.pixels.height) {
            let row = frame.row(y);
            pixels.extend(columns.iter().map(|x| row[*x]));
        }
        Image::new(self.pixels, pixels)
    }

    /// Its place in a `scene` that the frame covers. The frame's pixels have `pixel_aspect`.
    pub fn bitmap(&self, scene: Resolution, pixel_aspect: f64) -> Bitmap {
        let Area { columns, rows } = self.area;
        // A scene's rows are counted from the bottom.
        let corner = (
            columns.start as f64,
            (self.frame.height - rows.end()) as f64,
        );
        let area = Rect::from_origin_size(corner, (columns.length as f64, rows.length as f64));
        let frame = Rect::new(0.0, 0.0, self.frame.width as f64, self.frame.height as f64);
        let shape = self.area.size().aspect() * pixel_aspect;
        let is_known = console_pixel_aspect(self.pixels).is_some();
        Bitmap {
            area: map_rect(frame, pixel_bounds(scene)).transform_rect_bbox(area),
            pixels: self.pixels,
            pixel_aspect: (!is_known).then_some(shape / self.pixels.aspect()),
            rate: None,
        }
    }

    /// What the user is told about the input called `name`.
    pub fn note(&self, name: &str) -> String {
        let Self { frame, pixels, .. } = self;
        let has_bars = self.area.size() != *frame;
        let finding = match (self.is_enlarged(), has_bars) {
            (true, true) => format!("an enlargement of {pixels} within black bars"),
            (true, false) => format!("an enlargement of {pixels}"),
            (false, _) => format!("{pixels} within black bars"),
        };
        format!(
            "{name} is {frame}, but seems to be {finding}, and is shown as that; --resolution overrules"
        )
    }
}
