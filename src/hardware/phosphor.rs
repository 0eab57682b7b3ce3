//! Phosphors: layers that each have a colour and a sum of exponential decays.

use super::presets::PHOSPHORS;
use crate::display_list::Color;
use crate::error::{Error, Result};
use crate::notation::{BuiltIn, Finite, Pair, Words};
use crate::units::Seconds;
use glam::{DMat3, DVec3};
use serde::de::{self, MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer};
use std::fmt;
use std::ops::RangeInclusive;

pub const MOST_LAYERS: usize = 3;
const MOST_TERMS: usize = 6;

const LAYER_SHARES: RangeInclusive<f64> = 1e-6..=1.0;
const TERM_SHARES: RangeInclusive<f64> = 1e-9..=1.0;
const LIFETIMES_MS: RangeInclusive<f64> = 1e-5..=1e4;
/// Of a phosphor that is given as a colour: too brief to leave a trail, until `persistence` lengthens it.
const PLAIN_LIFETIME_MS: f64 = 2.0;
/// A channel below this counts as none, so that sRGB's own primaries come out pure.
const FAINTEST_CHANNEL: f64 = 1e-5;

/// CIE XYZ to linear sRGB, by columns (IEC 61966-2-1, to the precision of its primaries).
const XYZ_TO_SRGB: DMat3 = DMat3::from_cols(
    DVec3::new(3.240_969_9, -0.969_243_6, 0.055_630_1),
    DVec3::new(-1.537_383_2, 1.875_967_5, -0.203_977_0),
    DVec3::new(-0.498_610_8, 0.041_555_1, 1.056_971_5),
);

/// The coating of a screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Phosphor {
    written: WrittenPhosphor,
    /// Scaled so that at full drive the brightest channel of their sum is 1.
    pub layers: Vec<Layer>,
}

/// Material that glows in one colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The gun that strikes it. With beam penetration, each layer's share of the one beam counts as a gun.
    pub gun: usize,
    /// Linear sRGB for unit energy.
    pub color: [f32; 3],
    /// The shares sum to 1.
    pub terms: Vec<Term>,
}

/// A share of the energy, given back exponentially.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    pub share: f64,
    /// The time to fall to 1/e.
    pub lifetime: Seconds,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Phosphor", deny_unknown_fields)]
struct WrittenPhosphor {
    #[serde(default)]
    name: Words,
    #[serde(default)]
    description: Words,
    /// Red, green and blue layers, each with a gun of its own, balanced to white.
    #[serde(default)]
    triad: bool,
    /// Two layers, one behind the other. The faster the one gun's electrons are, the more of them reach the second.
    #[serde(default)]
    penetration: bool,
    layers: Vec<WrittenLayer>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Layer", deny_unknown_fields)]
struct WrittenLayer {
    chromaticity: Pair<Finite>,
    share: Option<Finite>,
    decay: Vec<WrittenTerm>,
}

/// Written as `(share, lifetime)`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "Pair<Finite>")]
struct WrittenTerm {
    share: f64,
    lifetime_ms: f64,
}

impl From<Pair<Finite>> for WrittenTerm {
    fn from(Pair([Finite(share), Finite(lifetime_ms)]): Pair<Finite>) -> Self {
        Self { share, lifetime_ms }
    }
}

impl Phosphor {
    pub fn presets() -> impl Iterator<Item = Self> {
        PHOSPHORS
            .iter()
            .filter_map(|preset| Self::preset(preset.name).ok())
    }

    pub fn preset(name: &str) -> Result<Self> {
        Self::new(BuiltIn::find("phosphor", name, PHOSPHORS)?.parse()?)
    }

    /// A preset, or a plain colour such as `orange` or `#33ff66`.
    fn named(name: &str) -> Result<Self> {
        let unknown = match Self::preset(name) {
            Ok(preset) => return Ok(preset),
            Err(error) => error,
        };
        // CSS would read a mistyped `311` as a colour.
        let is_bare_hex = name.trim().chars().all(|c| c.is_ascii_hexdigit());
        match Color::parse(name) {
            Ok(color) if !is_bare_hex => Self::of_color(name, color),
            Err(error) if name.contains(['#', '(']) => Err(error),
            _ => Err(Error::new(format!(
                "{}; or give a colour, such as `orange` or `#33ff66`",
                unknown.summary()
            ))),
        }
    }

    fn of_color(name: &str, color: Color) -> Result<Self> {
        let xyz = XYZ_TO_SRGB.inverse() * DVec3::from(color.to_linear());
        let total = xyz.element_sum();
        if total <= 0.0 {
            return Err(Error::new("a phosphor cannot glow black"));
        }
        Self::new(WrittenPhosphor {
            name: Words(name.into()),
            description: Words::default(),
            triad: false,
            penetration: false,
            layers: vec![WrittenLayer {
                chromaticity: Pair([Finite(xyz.x / total), Finite(xyz.y / total)]),
                share: None,
                decay: vec![WrittenTerm {
                    share: 1.0,
                    lifetime_ms: PLAIN_LIFETIME_MS,
                }],
            }],
        })
    }

    fn new(written: WrittenPhosphor) -> Result<Self> {
        let count = written.layers.len();
        if !(1..=MOST_LAYERS).contains(&count) || (written.triad && count != 3) {
            return Err(Error::new(format!(
                "a phosphor has 1 to 3 layers and a triad has 3, but this has {count}"
            )));
        }
        if written.penetration && count != 2 {
            return Err(Error::new(format!(
                "beam penetration takes 2 layers, but this has {count}"
            )));
        }
        let mut colors = written
            .layers
            .iter()
            .map(WrittenLayer::color)
            .collect::<Result<Vec<DVec3>>>()?;
        if written.triad {
            balance_to_white(&mut colors)?;
        }
        let brightest = colors.iter().sum::<DVec3>().max_element();
        let mut layers = Vec::new();
        for (index, layer) in written.layers.iter().enumerate() {
            let color = colors[index] / brightest;
            layers.push(Layer {
                gun: if written.triad || written.penetration {
                    index
                } else {
                    0
                },
                color: color.to_array().map(|channel| channel as f32),
                terms: layer.terms()?,
            });
        }
        Ok(Self { written, layers })
    }

    pub fn name(&self) -> &str {
        &self.written.name.0
    }

    pub fn description(&self) -> &str {
        &self.written.description.0
    }

    /// Whether three guns strike three colours.
    pub fn is_triad(&self) -> bool {
        self.written.triad
    }

    /// Whether one gun strikes either of two layers, by its voltage.
    pub fn is_penetrated(&self) -> bool {
        self.written.penetration
    }

    /// Whether the beam can change its colour.
    pub fn has_colors(&self) -> bool {
        self.is_triad() || self.is_penetrated()
    }

    /// How long the light takes to fall to a tenth after steady drive stops, for the slowest layer.
    pub fn time_to_tenth(&self) -> Seconds {
        // The search starts at the shortest lifetime allowed, and goes up by 0.2% at a time.
        const EARLIEST: Seconds = Seconds(1e-8);
        const GROWTH: f64 = 1.002;

        let mut time = EARLIEST;
        while self.layers.iter().any(|layer| layer.light_left(time) > 0.1) {
            time = time * GROWTH;
        }
        time
    }

    /// The light just after one strike, over the mean of strikes `period` apart, for the layer that flashes least.
    pub fn flash(&self, period: Seconds) -> f64 {
        let of_term = |term: &Term| term.share * (period / term.lifetime);
        let of_layer = |layer: &Layer| layer.terms.iter().map(of_term).sum::<f64>();
        self.layers
            .iter()
            .map(of_layer)
            .fold(f64::INFINITY, f64::min)
    }

    /// Its name if that says it all, and otherwise the whole description.
    pub fn to_ron(&self) -> String {
        let WrittenPhosphor {
            name: Words(name),
            description: Words(description),
            triad,
            penetration,
            layers,
        } = &self.written;
        if Self::named(name).is_ok_and(|named| named == *self) {
            return format!("{name:?}");
        }
        let penetration = if *penetration {
            "penetration: true, "
        } else {
            ""
        };
        let mut text = format!(
            "Phosphor(name: {name:?}, description: {description:?}, triad: {triad}, {penetration}layers: [\n"
        );
        for layer in layers {
            text += &format!("        {},\n", layer.to_ron());
        }
        text + "    ])"
    }
}

/// Scales a triad's three colours so that their sum is white.
fn balance_to_white(colors: &mut [DVec3]) -> Result<()> {
    let mixing = DMat3::from_cols(colors[0], colors[1], colors[2]);
    let drives = mixing.inverse_or_zero() * DVec3::ONE;
    if drives.min_element() <= 0.0 {
        return Err(Error::new(
            "the three colours of this triad cannot be mixed to white",
        ));
    }
    for (color, drive) in colors.iter_mut().zip(drives.to_array()) {
        *color *= drive;
    }
    Ok(())
}

impl Layer {
    /// The share of its light that is left, `time` after steady drive stops.
    fn light_left(&self, time: Seconds) -> f64 {
        let left = |term: &Term| term.share * (-time.0 / term.lifetime.0).exp();
        self.terms.iter().map(left).sum()
    }
}

impl WrittenLayer {
    /// Linear sRGB whose brightest channel is the layer's share.
    fn color(&self) -> Result<DVec3> {
        let Pair([Finite(x), Finite(y)]) = self.chromaticity;
        if x <= 0.0 || y <= 0.0 || x + y > 1.0 {
            return Err(Error::new(format!(
                "({x}, {y}) is no CIE chromaticity: x and y are positive and sum to 1 at most"
            )));
        }
        let Finite(share) = self.share.unwrap_or(Finite(1.0));
        if !LAYER_SHARES.contains(&share) {
            return Err(Error::new(format!(
                "a layer's share is above 0 and at most 1, not {share}"
            )));
        }
        let color = XYZ_TO_SRGB * DVec3::new(x, y, 1.0 - x - y);
        // A colour outside sRGB is mixed with just enough white to bring it in. That keeps its dominant
        // wavelength, where dropping the negative channel would turn every green into the same primary.
        let color = color - color.min_element().min(0.0);
        let is_faint = color.cmplt(DVec3::splat(FAINTEST_CHANNEL));
        let color = DVec3::select(is_faint, DVec3::ZERO, color);
        Ok(color * (share / color.max_element()))
    }

    fn terms(&self) -> Result<Vec<Term>> {
        let is_valid = |term: &WrittenTerm| {
            TERM_SHARES.contains(&term.share) && LIFETIMES_MS.contains(&term.lifetime_ms)
        };
        if !(1..=MOST_TERMS).contains(&self.decay.len()) || !self.decay.iter().all(is_valid) {
            return Err(Error::new(format!(
                "`decay` lists 1 to {MOST_TERMS} pairs: a share above 0 and at most 1, \
                 and a lifetime of 0.00001 to 10000 ms"
            )));
        }
        let total: f64 = self.decay.iter().map(|term| term.share).sum();
        let normalised = |term: &WrittenTerm| Term {
            share: term.share / total,
            lifetime: Seconds(term.lifetime_ms / 1000.0),
        };
        Ok(self.decay.iter().map(normalised).collect())
    }

    fn to_ron(&self) -> String {
        let Pair([Finite(x), Finite(y)]) = self.chromaticity;
        let share = match self.share {
            Some(Finite(share)) => format!("share: {share}, "),
            None => String::new(),
        };
        let terms: Vec<String> = self
            .decay
            .iter()
            .map(|term| format!("({}, {})", term.share, term.lifetime_ms))
            .collect();
        let decay = terms.join(", ");
        format!("(chromaticity: ({x}, {y}), {share}decay: [{decay}])")
    }
}

impl<'de> Deserialize<'de> for Phosphor {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct NameOrLayers;

        impl<'de> Visitor<'de> for NameOrLayers {
            type Value = Phosphor;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a phosphor's name, a colour or `Phosphor(layers: [...])`")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> std::result::Result<Phosphor, E> {
                Phosphor::named(name).map_err(|error| E::custom(error.summary()))
            }

            fn visit_map<A: MapAccess<'de>>(
                self,
                fields: A,
            ) -> std::result::Result<Phosphor, A::Error> {
                let written = WrittenPhosphor::deserialize(MapAccessDeserializer::new(fields))?;
                Phosphor::new(written).map_err(|error| de::Error::custom(error.summary()))
            }
        }

        from.deserialize_any(NameOrLayers)
    }
}
