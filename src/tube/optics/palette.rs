//! The colours that the camera sees: each phosphor layer's, and the unlit face's.

use crate::hardware::Tube;

/// The second radiation constant, in micrometre kelvins.
const RADIATION_CONSTANT: f64 = 14_388.0;
/// The dominant wavelengths of sRGB's primaries, in micrometres.
const WAVELENGTHS: [f64; 3] = [0.611, 0.549, 0.464];
/// sRGB's own white, in kelvins.
const DAYLIGHT: f64 = 6500.0;
/// The shares of red, green and blue in luminance (ITU-R BT.709).
const LUMINANCE: [f64; 3] = [0.2126, 0.7152, 0.0722];

/// Linear sRGB.
pub struct Palette {
    /// For unit light in each layer.
    pub layers: Vec<[f32; 3]>,
    /// The room light that the unlit face gives back.
    pub ambient: [f32; 3],
    /// The light at which they start to turn white.
    pub burnout: f32,
}

impl Palette {
    /// The light itself, for measuring.
    pub fn measured(tube: &Tube) -> Self {
        let layers = tube.phosphor.layers.iter();
        Self {
            layers: layers.map(|layer| layer.color).collect(),
            ambient: [0.0; 3],
            burnout: f32::INFINITY,
        }
    }

    /// Through the camera's white balance, in a lit room.
    pub fn shown(tube: &Tube) -> Self {
        let mut layers = Self::measured(tube).layers;
        let gains = balance(tube.white_balance);
        let total = |channel: usize| layers.iter().map(|color| color[channel]).sum::<f32>();
        // The brightest channel of full drive stays 1.
        let brightest = (0..3).map(|channel| total(channel) * gains[channel]);
        let brightest = brightest.fold(0.0, f32::max);
        for color in &mut layers {
            *color = std::array::from_fn(|channel| color[channel] * gains[channel] / brightest);
        }
        Self {
            layers,
            ambient: ambient(tube),
            burnout: tube.burnout as f32,
        }
    }
}

/// What makes a glowing body at `kelvins` look like daylight, by Wien's law.
fn balance(kelvins: f64) -> [f32; 3] {
    let warmth = 1.0 / kelvins - 1.0 / DAYLIGHT;
    WAVELENGTHS.map(|wavelength| (RADIATION_CONSTANT / wavelength * warmth).exp() as f32)
}

/// `ambient` is its luminance, whatever its colour.
fn ambient(tube: &Tube) -> [f32; 3] {
    let color = tube.ambient_color.to_linear();
    let luminance: f64 = (0..3).map(|at| color[at] * LUMINANCE[at]).sum();
    if luminance == 0.0 {
        return [0.0; 3];
    }
    color.map(|share| (share / luminance * tube.ambient) as f32)
}
