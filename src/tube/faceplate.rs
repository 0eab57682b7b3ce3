//! From the phosphor's light to the finished frame: mask, glass, outline and tone.

use super::band::{BAND, Emission};
use super::face::Face;
use super::film::{Film, Pixel};
use super::finish::{Band, Optics, finish};
use super::glass::Glass;
use super::graticule::engrave;
use super::mask::MaskPattern;
use super::tone::ToneTable;
use crate::display_list::lighter;
use crate::hardware::Tube;
use crate::simd::{Aligned, level};
use fearless_simd::dispatch;
use rayon::prelude::*;
use std::cell::RefCell;

/// In slow motion the spot is thousands of times white. For display, the glass scatters no more than this.
const BRIGHTEST_SOURCE: f32 = 10.0;
/// The colour of room light after two passes through tinted glass.
const ROOM: [f32; 3] = [0.9, 1.0, 1.05];

pub struct Faceplate {
    optics: Optics,
    glass: Glass,
    graticule: Vec<(usize, usize, u32)>,
}

thread_local! {
    /// Room for a band's scattered light, and for its levels.
    static SPACE: RefCell<[Aligned; 2]> = RefCell::default();
}

impl Faceplate {
    pub fn new(tube: &Tube, face: Face) -> Self {
        let (ambient, layers) = (
            ROOM.map(|share| share * tube.ambient as f32),
            &tube.phosphor.layers[..],
        );
        let optics = Optics {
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
    pub fn develop<P: Pixel>(&self, emission: &dyn Emission, film: Film<'_, P>) {
        let (size, stride) = (self.optics.face.size, film.stride);
        let pixels = &mut film.pixels[..(size.height - 1) * stride + size.width];
        pixels
            .par_chunks_mut(BAND * stride)
            .with_max_len(1)
            .enumerate()
            .for_each(|(index, pixels)| {
                SPACE.with_borrow_mut(|[cells, space]| {
                    let cells = self.glass.scattered(index, emission.flood(), cells);
                    let (band, film) = (
                        Band {
                            index,
                            emission,
                            cells,
                            space,
                        },
                        Film { pixels, stride },
                    );
                    dispatch!(level(), simd => match self.optics.colors.len() {
                        1 => finish::<_, P, 1>(simd, &self.optics, band, film),
                        2 => finish::<_, P, 2>(simd, &self.optics, band, film),
                        _ => finish::<_, P, 3>(simd, &self.optics, band, film),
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
