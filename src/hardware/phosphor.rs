//! Phosphors: layers that each have a colour and a sum of exponential decays.

use super::presets::PHOSPHORS;
use crate::error::{Error, Result};
use crate::notation::{Document, Finite, Pair, same_name};
use crate::units::Seconds;
use glam::{DMat3, DVec3};
use serde::de::{self, MapAccess, Visitor, value::MapAccessDeserializer};
use serde::{Deserialize, Deserializer};
use std::fmt;

pub const MOST_LAYERS: usize = 3;
const MOST_TERMS: usize = 6;

/// CIE XYZ to linear sRGB, by columns (IEC 61966-2-1, to the precision of its primaries).
const XYZ_TO_SRGB: DMat3 = DMat3::from_cols_array(&[
    3.240_969_9,
    -0.969_243_6,
    0.055_630_1,
    -1.537_383_2,
    1.875_967_5,
    -0.203_977_0,
    -0.498_610_8,
    0.041_555_1,
    1.056_971_5,
]);

/// The coating of a screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Phosphor {
    written: Written,
    /// Scaled so that at full drive the brightest channel of their sum is 1.
    pub layers: Vec<Layer>,
}

/// Material that glows in one colour.
#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// The gun that strikes it.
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
struct Written {
    #[serde(default)]
    name: String,
    #[serde(default)]
    description: String,
    /// Red, green and blue layers, each with a gun of its own, balanced to white.
    #[serde(default)]
    triad: bool,
    layers: Vec<WrittenLayer>,
}

#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename = "Layer", deny_unknown_fields)]
struct WrittenLayer {
    chromaticity: Pair<Finite>,
    share: Option<Finite>,
    /// Share of the energy, and lifetime in milliseconds.
    decay: Vec<Pair<Finite>>,
}

impl Phosphor {
    pub fn presets() -> impl Iterator<Item = Self> {
        PHOSPHORS
            .into_iter()
            .filter_map(|(name, _)| Self::preset(name).ok())
    }

    pub fn preset(name: &str) -> Result<Self> {
        match PHOSPHORS.iter().find(|preset| same_name(preset.0, name)) {
            Some((name, text)) => Self::new(Document::new(*name, *text).parse()?),
            None => Err(Error::unknown(
                "phosphor",
                name,
                PHOSPHORS.map(|preset| preset.0),
            )),
        }
    }

    fn new(written: Written) -> Result<Self> {
        let count = written.layers.len();
        if !(1..=MOST_LAYERS).contains(&count) || (written.triad && count != 3) {
            return Err(Error::new(format!(
                "a phosphor has 1 to 3 layers and a triad has 3, but this has {count}"
            )));
        }
        let mut colors = written
            .layers
            .iter()
            .map(WrittenLayer::color)
            .collect::<Result<Vec<DVec3>>>()?;
        if written.triad {
            let drives =
                DMat3::from_cols(colors[0], colors[1], colors[2]).inverse_or_zero() * DVec3::ONE;
            if drives.min_element() <= 0.0 {
                return Err(Error::new(
                    "the three colours of this triad cannot be mixed to white",
                ));
            }
            colors
                .iter_mut()
                .zip(drives.to_array())
                .for_each(|(color, drive)| *color *= drive);
        }
        let brightest = colors.iter().sum::<DVec3>().max_element();
        let layer = |(index, (layer, color)): (usize, (&WrittenLayer, DVec3))| {
            let color = (color / brightest).to_array().map(|channel| channel as f32);
            Ok(Layer {
                gun: if written.triad { index } else { 0 },
                color,
                terms: layer.terms()?,
            })
        };
        let layers = written
            .layers
            .iter()
            .zip(colors)
            .enumerate()
            .map(layer)
            .collect::<Result<_>>()?;
        Ok(Self { written, layers })
    }

    pub fn name(&self) -> &str {
        &self.written.name
    }

    pub fn description(&self) -> &str {
        &self.written.description
    }

    /// Whether three guns strike three colours.
    pub fn is_triad(&self) -> bool {
        self.written.triad
    }

    /// How long the light takes to fall to a tenth after steady drive stops, for the slowest layer.
    pub fn time_to_tenth(&self) -> Seconds {
        let left = |layer: &Layer, time: f64| -> f64 {
            layer
                .terms
                .iter()
                .map(|term| term.share * (-time / term.lifetime.0).exp())
                .sum()
        };
        let mut times = std::iter::successors(Some(1e-8), |time| Some(time * 1.002));
        Seconds(
            times
                .find(|&time| self.layers.iter().all(|layer| left(layer, time) <= 0.1))
                .unwrap_or_default(),
        )
    }

    /// The preset's name if this is one, and otherwise the whole description.
    pub fn to_ron(&self) -> String {
        let Written {
            name,
            description,
            triad,
            layers,
        } = &self.written;
        if Self::preset(name).is_ok_and(|preset| preset == *self) {
            return format!("{name:?}");
        }
        let pair = |Pair([a, b]): &Pair<Finite>| format!("({}, {})", a.0, b.0);
        let layer = |layer: &WrittenLayer| {
            let decay: Vec<String> = layer.decay.iter().map(pair).collect();
            let share = layer
                .share
                .map(|share| format!("share: {}, ", share.0))
                .unwrap_or_default();
            format!(
                "        (chromaticity: {}, {share}decay: [{}]),\n",
                pair(&layer.chromaticity),
                decay.join(", ")
            )
        };
        let layers: String = layers.iter().map(layer).collect();
        format!(
            "Phosphor(name: {name:?}, description: {description:?}, triad: {triad}, layers: [\n{layers}    ])"
        )
    }
}

impl WrittenLayer {
    /// Linear sRGB whose brightest channel is the layer's share.
    fn color(&self) -> Result<DVec3> {
        let Pair([Finite(x), Finite(y)]) = self.chromaticity;
        let share = self.share.map_or(1.0, |share| share.0);
        if x <= 0.0 || y <= 0.0 || x + y > 1.0 {
            return Err(Error::new(format!(
                "({x}, {y}) is no CIE chromaticity: x and y are positive and sum to 1 at most"
            )));
        } else if !(1e-6..=1.0).contains(&share) {
            return Err(Error::new(format!(
                "a layer's share is above 0 and at most 1, not {share}"
            )));
        }
        // A colour outside sRGB loses its negative channel, which keeps it as saturated as a display allows.
        let color = (XYZ_TO_SRGB * DVec3::new(x, y, 1.0 - x - y)).max(DVec3::ZERO);
        let color = DVec3::select(color.cmplt(DVec3::splat(1e-5)), DVec3::ZERO, color);
        Ok(color * (share / color.max_element()))
    }

    fn terms(&self) -> Result<Vec<Term>> {
        let total: f64 = self.decay.iter().map(|Pair([share, _])| share.0).sum();
        let is_valid = |Pair([share, lifetime]): &Pair<Finite>| {
            (1e-9..=1.0).contains(&share.0) && (1e-5..=1e4).contains(&lifetime.0)
        };
        if !(1..=MOST_TERMS).contains(&self.decay.len()) || !self.decay.iter().all(is_valid) {
            return Err(Error::new(format!(
                "`decay` lists 1 to {MOST_TERMS} pairs: a share above 0 and at most 1, and a lifetime of 0.00001 to 10000 ms"
            )));
        }
        let term = |Pair([share, ms]): &Pair<Finite>| Term {
            share: share.0 / total,
            lifetime: Seconds(ms.0 / 1000.0),
        };
        Ok(self.decay.iter().map(term).collect())
    }
}

impl<'de> Deserialize<'de> for Phosphor {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct NameOrLayers;

        impl<'de> Visitor<'de> for NameOrLayers {
            type Value = Phosphor;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a phosphor's name or `Phosphor(layers: [...])`")
            }

            fn visit_str<E: de::Error>(self, name: &str) -> std::result::Result<Phosphor, E> {
                Phosphor::preset(name).map_err(|error| E::custom(error.summary()))
            }

            fn visit_map<A: MapAccess<'de>>(
                self,
                fields: A,
            ) -> std::result::Result<Phosphor, A::Error> {
                let written = Written::deserialize(MapAccessDeserializer::new(fields))?;
                Phosphor::new(written).map_err(|error| de::Error::custom(error.summary()))
            }
        }

        from.deserialize_any(NameOrLayers)
    }
}
