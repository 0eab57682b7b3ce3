//! Things drawn over everything else: the magnifier, and boxes of text.

use super::painter::{BRIGHT, MUTED, PITCH, Painter};
use crate::geometry::{Point, Rect, Vec2};

const MAGNIFICATION: f64 = 5.0;

/// A round lens over `center` that enlarges the frame's own pixels.
pub fn magnifier(painter: &mut Painter<'_>, center: Point, radius: f64) {
    let reach = (radius / MAGNIFICATION).ceil() + 1.0;
    let (corner, side) = (center.floor() - Vec2::splat(reach), 2 * reach as usize + 1);
    let patch: Vec<u32> = (0..side * side)
        .map(|at| painter.pixel(corner + ((at % side) as f64, (at / side) as f64)))
        .collect();
    painter.shade(
        Rect::from_center_size(center, (2.0 * radius, 2.0 * radius)),
        |pixel, old| {
            let source = center + (pixel - center) / MAGNIFICATION - corner;
            if (pixel - center).hypot2() < radius * radius {
                patch[source.y as usize * side + source.x as usize]
            } else {
                old
            }
        },
    );
    painter.ring(center, radius, MUTED);
}

/// Fixed-pitch `text` on a dark panel, whose centre is the share `down` of the way down the frame.
pub fn text_box(painter: &mut Painter<'_>, text: &str, down: f64, accent: u32) {
    let lines: Vec<String> = text.split('\n').flat_map(wrapped).collect();
    let columns = lines
        .iter()
        .map(|line| line.chars().count())
        .max()
        .unwrap_or(0);
    let (frame, size) = (
        painter.bounds,
        Vec2::new(PITCH * (columns + 4) as f64, 1.7 * lines.len() as f64 + 1.3),
    );
    let height = painter
        .em
        .min(frame.width() / size.x)
        .min(frame.height() / size.y);
    let size = size * height;
    let corner = Point::new(
        (frame.width() - size.x) / 2.0,
        (frame.height() - size.y) * down,
    );
    painter.fill(
        Rect::from_origin_size(corner, size.to_size()),
        0x0c0e12,
        0.93,
    );
    for (index, line) in lines.iter().enumerate() {
        let at = corner + (2.0 * PITCH * height, (2.0 + 1.7 * index as f64) * height);
        painter.fixed_text(line, at, height, if index == 0 { accent } else { BRIGHT });
    }
}

/// A long line broken between words. An excerpt of source is left whole, so that its marks stay under it.
fn wrapped(line: &str) -> Vec<String> {
    let widest = if line.contains(" |") { usize::MAX } else { 100 };
    line.split_inclusive(' ')
        .fold(vec![String::new()], |mut lines, word| {
            match lines.last_mut() {
                Some(last) if last.len() + word.len() <= widest || last.is_empty() => {
                    last.push_str(word)
                }
                _ => lines.push(format!("     {word}")),
            }
            lines
        })
}
