//! The glow of a storage tube where nothing is written.
//!
//! Its flood guns cover the target unevenly and land best near the rim, and no two patches have aged alike.

use crate::geometry::Point;
use crate::hardware::Tube;
use crate::noise;
use crate::tube::coarse_light::Cells;
use crate::tube::face::Face;
use crate::tube::optics::halation::Halo;

/// How many patches there are in the face's height, and their depth: broad ones, then small ones.
const PATCHES: [(f64, f32); 2] = [(2.3, 0.4), (7.0, 0.15)];
/// The rim adds this much, falling by a factor of e over so many heights of the face.
const RIM: f32 = 1.8;
const RIM_WIDTH: f64 = 0.07;

/// In the form that [`Halo::add`] takes.
pub fn sample(tube: &Tube, face: &Face, halo: &Halo) -> Vec<f32> {
    let height = face.bounds.height();
    halo.sampled(|column, row| {
        let pixel = Point::new(Cells::center_x(column as f64), Cells::center_y(row as f64));
        let place = (pixel - face.bounds.center()) / height;
        let patch =
            |(count, depth): (f64, f32)| depth * noise::smooth(place.x * count, place.y * count);
        let unevenness: f32 = PATCHES.into_iter().map(patch).sum();
        let rim = RIM * (face.distance(pixel).min(0.0) / height / RIM_WIDTH).exp() as f32;
        tube.flood_glow as f32 * (1.0 + unevenness) * (1.0 + rim * (1.0 + unevenness))
    })
}
