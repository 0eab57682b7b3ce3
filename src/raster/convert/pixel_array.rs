//! Copies a pixel array into the frame buffer, at any size and angle.

use super::{Canvas, SLOW_PIXEL};
use crate::display_list::{Color, Image, Pen};
use crate::geometry::{Affine, Point, Rect, map_rect, pixel_bounds};
use crate::raster::Pixel;

/// The most samples averaged along each side of a pixel when a picture is shrunk.
const MOST_SAMPLES: f64 = 8.0;

/// Enlarging repeats pixels, so that pixel art stays sharp. Shrinking averages them in linear light.
pub fn draw(canvas: &mut Canvas<'_>, image: &Image, placement: Affine, pen: &Pen) {
    let (unit, size) = (Rect::new(0.0, 0.0, 1.0, 1.0), image.size());
    let to_buffer = canvas.to_buffer * placement;
    let to_image = map_rect(
        unit,
        Rect::new(0.0, 0.0, size.width as f64, size.height as f64),
    ) * to_buffer.inverse();
    if !to_image.is_finite() {
        return;
    }
    let is_plain = pen.color == Color::WHITE && pen.intensity == 1.0;
    if let Some(corner) = offset(to_image).filter(|_| is_plain)
        && canvas.copy(image, corner)
    {
        return;
    }
    let [a, b, c, d, ..] = to_image.as_coeffs();
    let [across, up] =
        [a.hypot(b), c.hypot(d)].map(|step| (step - 0.05).ceil().clamp(1.0, MOST_SAMPLES) as u32);
    let sample = |x: f64, y: f64| {
        let at = to_image * Point::new(x, y);
        let is_inside =
            at.x >= 0.0 && at.y >= 0.0 && at.x < size.width as f64 && at.y < size.height as f64;
        if is_inside {
            image.row(size.height - 1 - at.y as usize)[at.x as usize]
        } else {
            [0; 4]
        }
    };
    let area = to_buffer
        .transform_rect_bbox(unit)
        .intersect(pixel_bounds(canvas.buffer.size()))
        .expand();
    canvas.work += area.area() as u64 * u64::from(across * up) * SLOW_PIXEL;
    for (x, y) in (area.y0 as i64..=area.y1 as i64)
        .flat_map(|y| (area.x0 as i64..=area.x1 as i64).map(move |x| (x, y)))
    {
        if !canvas.admits((x, y)) {
            continue;
        }
        let transfer = canvas.buffer.transfer();
        let (color, opacity) = if across * up == 1 {
            let [red, green, blue, opacity] = sample(x as f64, y as f64);
            (Color([red, green, blue]), f32::from(opacity))
        } else {
            let offset = |index: u32, count: u32| (f64::from(index) + 0.5) / f64::from(count) - 0.5;
            let (mut light, mut opacity) = ([0.0; 3], 0.0);
            for (i, j) in (0..up).flat_map(|j| (0..across).map(move |i| (i, j))) {
                let [red, green, blue, alpha] =
                    sample(x as f64 + offset(i, across), y as f64 + offset(j, up));
                light
                    .iter_mut()
                    .zip(transfer.decode(Color([red, green, blue])))
                    .for_each(|(sum, part)| *sum += part * f32::from(alpha));
                opacity += f32::from(alpha);
            }
            (
                transfer.encode(light.map(|sum| sum / opacity.max(1.0))),
                opacity / (across * up) as f32,
            )
        };
        let color = transfer.dimmed(color.tinted(pen.color), pen.intensity);
        canvas.buffer.blend((x, y), color, opacity / 255.0);
    }
}

/// Where the picture's lower left pixel lands, if its pixels fall one for one on the buffer's.
fn offset(to_image: Affine) -> Option<Pixel> {
    let [a, b, c, d, x, y] = to_image.as_coeffs();
    let is_upright = (a - 1.0).abs() + b.abs() + c.abs() + (d - 1.0).abs() < 1e-9;
    (is_upright && x.abs().max(y.abs()) < 1e9).then(|| (-x.floor() as i64, -y.floor() as i64))
}
