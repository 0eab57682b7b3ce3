//! A box of text over everything else, for help, notices and errors.

use super::painter::{BRIGHT, PITCH, Painter};
use crate::geometry::{Point, Rect, Vec2};

const PANEL: u32 = 0x0c0e12;
const PANEL_OPACITY: f32 = 0.93;
/// Blank columns on each side.
const MARGIN: usize = 2;
/// In heights of a capital.
const LINE_SPACING: f64 = 1.7;
const FIRST_BASELINE: f64 = 2.0;
const PADDING: f64 = 1.3;
/// In bytes.
const LONGEST_LINE: usize = 100;
/// In bytes. The box shrinks to fit, and more than this could not be read.
const LONGEST_TEXT: usize = 20_000;
const CONTINUATION: &str = "     ";

/// Fixed-pitch `text` on a dark panel, whose centre is the share `down` of the way down the frame.
///
/// The first line has the colour `accent`.
pub fn text_box(painter: &mut Painter<'_>, text: &str, down: f64, accent: u32) {
    let text = &text[..text.floor_char_boundary(LONGEST_TEXT)];
    let lines: Vec<String> = text.split('\n').flat_map(wrapped).collect();
    let columns = lines.iter().map(|line| line.chars().count()).max();
    let in_capitals = Vec2::new(
        PITCH * (columns.unwrap_or(0) + 2 * MARGIN) as f64,
        LINE_SPACING * lines.len() as f64 + PADDING,
    );
    let frame = painter.bounds;
    let height = painter
        .em
        .min(frame.width() / in_capitals.x)
        .min(frame.height() / in_capitals.y);
    let size = in_capitals * height;
    let corner = Point::new(
        (frame.width() - size.x) / 2.0,
        (frame.height() - size.y) * down,
    );
    let panel = Rect::from_origin_size(corner, size.to_size());
    painter.fill(panel, PANEL, PANEL_OPACITY);
    for (index, line) in lines.iter().enumerate() {
        let baseline = FIRST_BASELINE + LINE_SPACING * index as f64;
        let at = corner + Vec2::new(MARGIN as f64 * PITCH, baseline) * height;
        let color = if index == 0 { accent } else { BRIGHT };
        painter.fixed_text(line, at, height, color);
    }
}

/// A long line broken between words. An excerpt of source is left whole, so that its marks stay under it.
fn wrapped(line: &str) -> Vec<String> {
    let is_excerpt = line.contains(" |");
    if is_excerpt {
        return vec![line.to_owned()];
    }
    let mut lines = Vec::new();
    let mut current = String::new();
    for word in line.split_inclusive(' ') {
        if !current.is_empty() && current.len() + word.len() > LONGEST_LINE {
            lines.push(current);
            current = CONTINUATION.to_owned();
        }
        current.push_str(word);
    }
    lines.push(current);
    lines
}
