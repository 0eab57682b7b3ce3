//! From the phosphor's light to the finished frame: mask, glass, outline and tone.

mod canvas;
mod compose;
mod glass;
mod graticule;
mod halation;
mod mask;
mod tone;

use crate::display_list::lighter;
use crate::hardware::Tube;
use crate::simd::{Aligned, level};
use crate::tube::emission::Emission;
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
pub use canvas::{Canvas, Pixel};
use compose::{Band, Surface, finish};
use fearless_simd::dispatch;
use glass::Glass;
use graticule::engrave;
use mask::MaskPattern;
use rayon::prelude::*;
use std::cell::RefCell;
use tone::ToneTable;

/// In slow motion the spot is thousands of times white. For display, the glass scatters no more than this.
const BRIGHTEST_SOURCE: f32 = 10.0;
/// The colour of room light after two passes through tinted glass.
const ROOM: [f32; 3] = [0.9, 1.0, 1.05];

pub struct Optics {
    optics: Surface,
    glass: Glass,
    graticule: Vec<(usize, usize, u32)>,
}

thread_local! {
    /// Room for a band's scattered light, and for its levels.
    static SPACE: RefCell<[Aligned; 2]> = RefCell::default();
}

impl Optics {
    pub fn new(tube: &Tube, face: Face) -> Self {
        let (ambient, layers) = (
            ROOM.map(|share| share * tube.ambient as f32),
            &tube.phosphor.layers[..],
        );
        let optics = Surface {
            face,
            colors: layers.iter().map(|layer| layer.color).collect(),
            mask: MaskPattern::new(tube, &face),
            direct: (1.0 - tube.glow - tube.halation) as f32,
            exposure: tube.exposure as f32,
            ambient,
            table: if let [only] = layers {
                Some(ToneTable::new(only.color, ambient))
            } else {
                None
            },
            outlines: (0..face.size.height.div_ceil(BAND))
                .map(|band| face.outlines(band))
                .collect(),
        };
        Self {
            optics,
            glass: Glass::new(tube, &face),
            graticule: engrave(tube.graticule, &face),
        }
    }

    /// Gives the glass the light that it scatters, for pixels of type `P`.
    pub fn scatter<P: Pixel>(&mut self, emission: &dyn Emission) {
        let limit = if P::FOR_DISPLAY {
            BRIGHTEST_SOURCE / self.optics.exposure
        } else {
            f32::INFINITY
        };
        self.glass.receive(emission, limit);
    }

    /// Writes the picture, which has been through [`Self::scatter`].
    pub fn develop<P: Pixel>(&self, emission: &dyn Emission, canvas: Canvas<'_, P>) {
        let (size, stride) = (self.optics.face.size, canvas.stride);
        let pixels = &mut canvas.pixels[..(size.height - 1) * stride + size.width];
        pixels
            .par_chunks_mut(BAND * stride)
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, pixels)| {
                SPACE.with_borrow_mut(|[cells, space]| {
                    let cells = self.glass.scattered(index, emission.flood(), cells);
                    let (band, canvas) = (
                        Band {
                            index,
                            emission,
                            cells,
                            space,
                        },
                        Canvas { pixels, stride },
                    );
                    dispatch!(level(), simd => match self.optics.colors.len() {
                        1 => finish::<_, P, 1>(simd, &self.optics, band, canvas),
                        2 => finish::<_, P, 2>(simd, &self.optics, band, canvas),
                        _ => finish::<_, P, 3>(simd, &self.optics, band, canvas),
                    });
                });
            });
        if let Some(pixels) = P::packed(pixels) {
            for &(y, x, color) in &self.graticule {
                pixels[y * stride + x] = lighter(pixels[y * stride + x], color);
            }
        }
    }
}
