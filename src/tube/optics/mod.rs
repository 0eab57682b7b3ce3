//! From the phosphor's light to the finished frame.
//!
//! [`Optics::scatter`] sees the whole screen at low resolution, and [`Optics::develop`] then makes the
//! pixels band by band.
//!
//! | File | Job |
//! |---|---|
//! | [`glass`], [`halation`] | The light that is scattered: a close glow, and a ring |
//! | [`mask`] | The shadow mask's pattern |
//! | [`palette`] | The phosphors' colours, as the camera sees them |
//! | [`tone`], [`tone_table`] | Linear light to 8-bit sRGB; the same as a table, for a phosphor of one colour |
//! | [`compose`] | Puts those together with the direct light and the outline, a tile at a time |
//! | [`graticule`] | The lit scale that is drawn over the result |
//! | [`canvas`] | Where the pixels go, and the two forms that they take |

mod canvas;
mod compose;
mod glass;
mod graticule;
mod halation;
mod mask;
mod palette;
mod tone;
mod tone_table;

use crate::display_list::lighter;
use crate::hardware::Tube;
use crate::simd::Aligned;
use crate::tube::coarse_light;
use crate::tube::emission::Emission;
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
pub use canvas::{Canvas, PixelFormat};
use compose::{Band, Composer};
use glass::Glass;
use graticule::{EngravedPixel, engrave};
use rayon::prelude::*;
use std::cell::RefCell;

/// In slow motion the spot is thousands of times white. For display, the glass scatters no more than this.
const BRIGHTEST_SOURCE: f32 = 10.0;

/// Everything between a tube's phosphor and the eye.
pub struct Optics {
    glass: Glass,
    composer: Composer,
    graticule: Vec<EngravedPixel>,
}

/// A thread's working space for one band.
#[derive(Default)]
struct BandSpace {
    scattered: Aligned,
    levels: Aligned,
}

thread_local! {
    static SPACE: RefCell<BandSpace> = RefCell::default();
}

impl Optics {
    pub fn new(tube: &Tube, face: Face) -> Self {
        Self {
            glass: Glass::new(tube, &face),
            composer: Composer::new(tube, face),
            graticule: engrave(tube.graticule, &face),
        }
    }

    /// About the bytes that [`Self::new`] takes.
    pub fn bytes(tube: &Tube, face: Face) -> usize {
        // For each layer, the glass has the light that it receives, and the halo's blocks and light.
        const PLANES: usize = 3;
        let cells = coarse_light::covering(face.size).pixels();
        cells * tube.phosphor.layers.len() * PLANES * size_of::<f32>()
    }

    /// Gives the glass the light that it scatters, for pixels of type `P`.
    pub fn scatter<P: PixelFormat>(&mut self, emission: &dyn Emission) {
        let limit = if P::FOR_DISPLAY {
            BRIGHTEST_SOURCE / self.composer.exposure
        } else {
            f32::INFINITY
        };
        self.glass.receive(emission, limit);
    }

    /// Writes the picture, which has been through [`Self::scatter`].
    pub fn develop<P: PixelFormat>(&self, emission: &dyn Emission, canvas: Canvas<'_, P>) {
        let size = self.composer.face.size;
        let stride = canvas.stride;
        let pixels = &mut canvas.pixels[..(size.height - 1) * stride + size.width];
        let bands = pixels.par_chunks_mut(BAND * stride).with_max_len(1);
        bands.enumerate().for_each(|(index, pixels)| {
            self.develop_band(emission, index, Canvas { pixels, stride });
        });
        if let Some(pixels) = P::packed(pixels) {
            for engraved in &self.graticule {
                let pixel = &mut pixels[engraved.y * stride + engraved.x];
                *pixel = lighter(*pixel, engraved.color);
            }
        }
    }

    fn develop_band<P: PixelFormat>(
        &self,
        emission: &dyn Emission,
        index: usize,
        canvas: Canvas<'_, P>,
    ) {
        SPACE.with_borrow_mut(|space| {
            let scattered = self
                .glass
                .scattered(index, emission.flood(), &mut space.scattered);
            let band = Band {
                index,
                emission,
                scattered,
                space: &mut space.levels,
            };
            self.composer.compose(band, canvas);
        });
    }
}
