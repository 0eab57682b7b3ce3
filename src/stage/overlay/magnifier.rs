//! A round lens that enlarges the frame's own pixels.

use crate::geometry::{Point, Rect, Vec2};
use crate::stage::painter::{MUTED, Painter};

const MAGNIFICATION: f64 = 5.0;
/// The height of a pane over the radius of its lens.
const RADII_IN_PANE: f64 = 4.5;

/// The `painter` covers what is seen of one tube, and `hidden` gives that tube's other pixels.
pub fn draw(painter: &mut Painter<'_>, center: Point, hidden: impl Fn(Point) -> u32) {
    let radius = painter.bounds.height() / RADII_IN_PANE;
    // The lens covers the pixels that it shows, so they are copied first.
    let reach = (radius / MAGNIFICATION).ceil() + 1.0;
    let corner = center.floor() - Vec2::splat(reach);
    let side = 2 * reach as usize + 1;
    let patch: Vec<u32> = (0..side * side)
        .map(|at| corner + ((at % side) as f64, (at / side) as f64))
        .map(|place| painter.pixel(place).unwrap_or_else(|| hidden(place)))
        .collect();

    let lens = Rect::from_center_size(center, (2.0 * radius, 2.0 * radius));
    painter.shade(lens, |pixel, old| {
        let offset = pixel - center;
        if offset.hypot2() < radius * radius {
            let source = center + offset / MAGNIFICATION - corner;
            patch[source.y as usize * side + source.x as usize]
        } else {
            old
        }
    });
    painter.ring(center, radius, MUTED);
}
