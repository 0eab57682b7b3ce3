//! The state of the electron guns while a vector is drawn.

use crate::display_list::{Beam, Color};
use crate::hardware::Tube;

/// Space charge widens the spot as d² = d₀² + k·Iⁿ. This n is in the middle of what is measured.
const SPACE_CHARGE_EXPONENT: f64 = 0.7;
/// The width of a defocused spot over that of a focused one.
const DEFOCUSED_WIDTH: f32 = 2.2;
/// The share of the beam that reaches the inner layer at each of four voltages: red, orange, yellow and green.
const DEPTHS: [f32; 4] = [0.0, 0.22, 0.5, 1.0];

/// The fields are those of a [`Stroke`](crate::tube::Stroke).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Guns {
    pub current: [f32; 3],
    pub defocus: f32,
    pub stores: bool,
}

impl Guns {
    pub const BLANK: Self = Self {
        current: [0.0; 3],
        defocus: 1.0,
        stores: false,
    };

    pub fn for_color(color: Color, intensity: f32, beam: Beam, tube: &Tube) -> Self {
        let light = |level: u8| match level {
            0 => 0.0,
            255 => intensity,
            _ => (f32::from(level) / 255.0).powf(tube.gamma as f32) * intensity,
        };
        Self::new(color.0.map(light), beam, tube)
    }

    /// `light` is linear red, green and blue. One gun takes the strongest, so that no colour vanishes.
    pub fn new(light: [f32; 3], beam: Beam, tube: &Tube) -> Self {
        let strongest = light.into_iter().fold(0.0, f32::max);
        let growth = spot_growth(strongest, tube.overdrive);
        Self {
            current: if tube.phosphor.is_triad() {
                light
            } else if tube.phosphor.is_penetrated() {
                penetrating(light, strongest)
            } else {
                [strongest, 0.0, 0.0]
            },
            defocus: if beam == Beam::Defocused {
                DEFOCUSED_WIDTH * growth
            } else {
                growth
            },
            stores: beam != Beam::WriteThrough && strongest > 0.0,
        }
    }

    pub fn are_lit(&self) -> bool {
        self.current != [0.0; 3]
    }

    pub fn dimmed(self, share: f32) -> Self {
        Self {
            current: self.current.map(|current| current * share),
            ..self
        }
    }
}

/// The current that stops in each layer, at whichever voltage comes nearest to `light`. Blue counts as green.
fn penetrating([red, green, blue]: [f32; 3], strongest: f32) -> [f32; 3] {
    let inner = green.max(blue);
    let depth = inner / (red + inner).max(f32::MIN_POSITIVE);
    let miss = |voltage: &f32| (voltage - depth).abs();
    let nearest = DEPTHS
        .into_iter()
        .min_by(|a, b| miss(a).total_cmp(&miss(b)));
    let depth = nearest.unwrap_or(0.0);
    [1.0 - depth, depth, 0.0].map(|share| strongest * share / depth.max(1.0 - depth))
}

/// The spot's width over its usual width: 1 up to full current, and 1 + `overdrive` at twice that.
fn spot_growth(current: f32, overdrive: f64) -> f32 {
    let beyond_full = |current: f64| current.powf(SPACE_CHARGE_EXPONENT) - 1.0;
    let excess = beyond_full(f64::from(current.max(1.0))) / beyond_full(2.0);
    (1.0 + overdrive * (2.0 + overdrive) * excess).sqrt() as f32
}
