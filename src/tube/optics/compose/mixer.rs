//! From the light of each phosphor layer to red, green and blue.

use crate::simd::Floats;
use crate::tube::optics::palette::Palette;
use fearless_simd::prelude::*;

pub struct Mixer<const LAYERS: usize> {
    colors: [[f32; 3]; LAYERS],
    ambient: [f32; 3],
    pub burnout: f32,
    /// For each layer, the light that gives 1 in its brightest channel.
    pub per_brightest: [f32; LAYERS],
    /// Whether the first and last of three layers are pure red and pure blue, as P22's are.
    has_pure_ends: bool,
}

impl<const LAYERS: usize> Mixer<LAYERS> {
    /// `exposure` multiplies the layers' colours.
    #[inline(always)]
    pub fn new(palette: &Palette, exposure: f32) -> Self {
        let colors: [[f32; 3]; LAYERS] =
            std::array::from_fn(|layer| palette.layers[layer].map(|share| share * exposure));
        Self {
            colors,
            ambient: palette.ambient,
            burnout: palette.burnout,
            per_brightest: colors.map(|[red, green, blue]| 1.0 / red.max(green).max(blue)),
            has_pure_ends: matches!(colors[..], [[_, 0.0, 0.0], _, [0.0, 0.0, _]]),
        }
    }

    /// The same for layers whose light is `share` times as bright as it is given.
    #[inline(always)]
    pub fn scaled(&self, share: f32) -> Self {
        Self {
            colors: self.colors.map(|color| color.map(|light| light * share)),
            per_brightest: self.per_brightest.map(|light| light / share),
            ..*self
        }
    }

    #[inline(always)]
    pub fn mix<S: Simd, V: Floats<S>>(&self, simd: S, layers: &[V; LAYERS]) -> [V; 3] {
        let ambient = [
            V::splat(simd, self.ambient[0]),
            V::splat(simd, self.ambient[1]),
            V::splat(simd, self.ambient[2]),
        ];
        self.add(ambient, layers)
    }

    /// Adds the colours of `layers` to `light`.
    #[inline(always)]
    pub fn add<S: Simd, V: Floats<S>>(&self, light: [V; 3], layers: &[V; LAYERS]) -> [V; 3] {
        let middle = LAYERS / 2;
        let last = LAYERS - 1;
        let light = add_layer(light, layers[middle], self.colors[middle]);
        if LAYERS == 1 {
            light
        } else if LAYERS == 2 {
            add_layer(light, layers[0], self.colors[0])
        } else if self.has_pure_ends {
            let [red, green, blue] = light;
            [
                layers[0].mul_add(self.colors[0][0], red),
                green,
                layers[last].mul_add(self.colors[last][2], blue),
            ]
        } else {
            let light = add_layer(light, layers[0], self.colors[0]);
            add_layer(light, layers[last], self.colors[last])
        }
    }
}

#[inline(always)]
fn add_layer<S: Simd, V: Floats<S>>(light: [V; 3], layer: V, color: [f32; 3]) -> [V; 3] {
    [
        layer.mul_add(color[0], light[0]),
        layer.mul_add(color[1], light[1]),
        layer.mul_add(color[2], light[2]),
    ]
}
