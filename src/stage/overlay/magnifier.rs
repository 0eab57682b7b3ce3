//! A round lens. It is a second camera, closer to the same screen.

use crate::geometry::{Point, Rect, Vec2};
use crate::stage::painter::{MUTED, Painter};
use crate::stage::pane::Pane;

const MAGNIFICATION: f64 = 5.0;
/// The height of a pane over the radius of its lens.
const RADII_IN_PANE: f64 = 4.5;

/// The `painter` covers what is seen of `pane`, and `center` is a pixel of the frame.
pub fn draw(painter: &mut Painter<'_>, pane: &mut Pane, center: Point) {
    let radius = painter.bounds.height() / RADII_IN_PANE;
    let half = radius.ceil() + 1.0;
    let corner = center.round() - Vec2::splat(half);
    let lens = Rect::from_origin_size(corner, (2.0 * half, 2.0 * half));
    if !lens.overlaps(painter.bounds) {
        return;
    }
    let side = lens.width() as usize;
    let seen = pane
        .monitor
        .magnify(MAGNIFICATION, center - pane.area.origin().to_vec2(), side);
    painter.shade(lens, |pixel, old| {
        if pixel.distance_squared(center) < radius * radius {
            let source = pixel - corner;
            seen[source.y as usize * side + source.x as usize]
        } else {
            old
        }
    });
    painter.ring(center, radius, MUTED);
}
