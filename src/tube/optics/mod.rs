//! From the phosphor's light to the finished frame.
//!
//! [`Optics::scatter`] sees the whole screen at low resolution, and [`Optics::develop`] then makes the
//! pixels band by band, for whichever camera the optics are aimed at.
//!
//! | File | Job |
//! |---|---|
//! | [`glass`], [`halation`] | The light that is scattered: a close glow, and a ring |
//! | [`mask`], [`grain`] | The shadow mask's pattern; the phosphor's own texture |
//! | [`palette`] | The phosphors' colours, as the camera sees them |
//! | [`tone`], [`tone_table`] | Linear light to 8-bit sRGB; the same as a table, for a phosphor of one colour |
//! | [`compose`] | Puts those together with the direct light and the outline, a tile at a time |
//! | [`graticule`] | The etched scale that is drawn over the result |
//! | [`cabinet`] | The housing and the room, which are added last |
//! | [`speckle`] | A photograph's fine unevenness, over all of that |
//! | [`canvas`] | Where the pixels go, and the two forms that they take |

mod cabinet;
mod canvas;
mod compose;
mod glass;
mod grain;
mod graticule;
mod halation;
mod mask;
mod palette;
mod speckle;
mod tone;
mod tone_table;

use crate::geometry::Rotation;
use crate::hardware::Tube;
use crate::simd::Aligned;
use crate::tube::coarse_light;
use crate::tube::emission::Emission;
use crate::tube::face::Face;
use crate::tube::tiling::BAND;
pub use cabinet::Shape as CabinetShape;
use cabinet::{Cabinet, Spill};
pub use canvas::{Canvas, PixelFormat};
use compose::{Band, Composer};
use glass::{CloseGlass, Glass};
use graticule::Scale;
use rayon::prelude::*;
use std::cell::RefCell;

/// In slow motion the spot is thousands of times white. For display, the glass scatters no more than this.
const BRIGHTEST_SOURCE: f32 = 10.0;

/// Everything between a tube's phosphor and the eye.
pub struct Optics {
    glass: Glass,
    exposure: f32,
    speckle: f64,
    /// If the tube is in its cabinet.
    housing: Option<Housing>,
    /// For the camera that it is aimed at, and for the one before, which a magnifier takes turns with.
    view: Option<View>,
    other_view: Option<View>,
}

struct Housing {
    rotation: Rotation,
    is_on: bool,
    spill: Spill,
}

/// What depends on where the camera is.
struct View {
    composer: Composer,
    /// `None` if it sees the face just as the glass does.
    close_glass: Option<CloseGlass>,
    scale: Option<Scale>,
    cabinet: Option<Cabinet>,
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
    /// `face` is the screen's. With a `cabinet`, that is how it stands.
    pub fn new(tube: &Tube, face: Face, cabinet: Option<Rotation>) -> Self {
        let housing = |rotation| Housing {
            rotation,
            is_on: true,
            spill: Spill::new(tube),
        };
        Self {
            glass: Glass::new(tube, &face, cabinet.is_some()),
            exposure: tube.exposure as f32,
            speckle: tube.speckle,
            housing: cabinet.map(housing),
            view: None,
            other_view: None,
        }
    }

    /// About the bytes that [`Self::new`] takes.
    pub fn bytes(tube: &Tube, face: Face) -> usize {
        // For each layer, the glass has the light that it receives, and the halo's blocks and light.
        const PLANES: usize = 3;
        let cells = coarse_light::covering(face.size).pixels();
        cells * tube.phosphor.layers.len() * PLANES * size_of::<f32>()
    }

    /// Takes on those of the settings of `tube` that can change in time.
    pub fn retune(&mut self, tube: &Tube) {
        self.exposure = tube.exposure as f32;
        self.glass.retune(tube);
        for view in self.view.iter_mut().chain(&mut self.other_view) {
            view.composer.retune(tube);
            if let Some(scale) = &mut view.scale {
                scale.retune(tube);
            }
            if let Some(close_glass) = &mut view.close_glass {
                *close_glass = CloseGlass::new(&self.glass, &view.composer.face);
            }
        }
    }

    /// Says whether that changes the picture.
    pub fn set_pilot_light(&mut self, is_on: bool) -> bool {
        match &mut self.housing {
            Some(housing) if housing.is_on != is_on => housing.is_on = is_on,
            _ => return false,
        }
        self.view = None;
        self.other_view = None;
        true
    }

    /// From now on it makes the pixels of `camera`.
    pub fn aim(&mut self, tube: &Tube, camera: Face) {
        let sees = |view: &Option<View>| {
            view.as_ref()
                .is_some_and(|view| view.composer.face == camera)
        };
        if !sees(&self.view) {
            std::mem::swap(&mut self.view, &mut self.other_view);
        }
        if !sees(&self.view) {
            self.view = Some(self.new_view(tube, camera));
        }
    }

    fn new_view(&self, tube: &Tube, camera: Face) -> View {
        let composer = Composer::new(tube, camera);
        let is_close = camera != *self.glass.face();
        let cabinet = |housing: &Housing| {
            Cabinet::new(tube, camera, housing.rotation, housing.is_on, composer.stop)
        };
        View {
            close_glass: is_close.then(|| CloseGlass::new(&self.glass, &camera)),
            scale: Scale::new(tube, &camera),
            cabinet: self.housing.as_ref().map(cabinet),
            composer,
        }
    }

    /// Gives the glass the light that it scatters, for pixels of type `P`.
    pub fn scatter<P: PixelFormat>(&mut self, emission: &dyn Emission) {
        if !P::FOR_DISPLAY {
            return self.glass.receive(emission, f32::INFINITY);
        }
        self.glass
            .receive(emission, BRIGHTEST_SOURCE / self.exposure);
        self.glass.add_flood_glow(emission.flood_current());
        if let Some(housing) = &mut self.housing {
            housing.spill.gather(&self.glass);
        }
    }

    /// Writes the picture, which has been through [`Self::scatter`]. The optics and `emission` must be aimed alike.
    pub fn develop<P: PixelFormat>(&self, emission: &dyn Emission, canvas: Canvas<'_, P>) {
        let view = self.view.as_ref().expect("the optics have been aimed");
        let size = view.composer.face.size;
        let stride = canvas.stride;
        let pixels = &mut canvas.pixels[..(size.height - 1) * stride + size.width];
        let bands = pixels.par_chunks_mut(BAND * stride).with_max_len(1);
        bands.enumerate().for_each(|(index, pixels)| {
            self.compose_band(view, emission, index, Canvas { pixels, stride });
            if let Some(pixels) = P::packed(pixels) {
                self.finish_band(view, emission, index, Canvas { pixels, stride });
            }
        });
    }

    fn compose_band<P: PixelFormat>(
        &self,
        view: &View,
        emission: &dyn Emission,
        index: usize,
        canvas: Canvas<'_, P>,
    ) {
        SPACE.with_borrow_mut(|space| {
            let scattered = match &view.close_glass {
                Some(close) => close.scattered(&self.glass, index, &mut space.scattered),
                None => self.glass.scattered(index, &mut space.scattered),
            };
            let flood = emission.flood();
            if flood > 0.0 {
                for cell in scattered.iter_mut() {
                    *cell += flood;
                }
            }
            let band = Band {
                index,
                emission,
                scattered,
                space: &mut space.levels,
            };
            view.composer.compose(band, canvas);
        });
    }

    /// Adds what is for display only.
    fn finish_band(
        &self,
        view: &View,
        emission: &dyn Emission,
        index: usize,
        mut canvas: Canvas<'_, u32>,
    ) {
        if let Some(scale) = &view.scale {
            scale.draw(index, &mut canvas);
        }
        if let (Some(cabinet), Some(Housing { spill, .. })) = (&view.cabinet, &self.housing) {
            cabinet.draw(index, &mut canvas, |sources| {
                let light =
                    spill.light(&self.glass, &view.composer.shown, emission.flood(), sources);
                light.map(|light| light * self.exposure)
            });
        }
        if self.speckle > 0.0 {
            speckle::apply(
                self.speckle,
                index * BAND,
                view.composer.face.size.width,
                &mut canvas,
            );
        }
    }
}
