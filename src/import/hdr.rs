//! From high-dynamic-range video to the signal that a tube takes. The curves are those of ITU-R BT.2100.

use std::sync::LazyLock;

/// The luminance of diffuse white, in cd/m², from ITU-R BT.2408.
const REFERENCE_WHITE: f64 = 203.0;
const HLG_PEAK: f64 = 1000.0;
const HLG_SYSTEM_GAMMA: f64 = 1.2;
const PQ_PEAK: f64 = 10_000.0;
/// Of a display for ordinary video, from ITU-R BT.1886.
const DISPLAY_GAMMA: f32 = 2.4;
/// Light up to this share of white is kept as it is, and all that is brighter is bent in under white.
const KNEE: f32 = 0.7;
/// From BT.2020's primaries to BT.709's, as ITU-R BT.2407 gives it.
const TO_BT709: [[f32; 3]; 3] = [
    [1.6605, -0.5876, -0.0728],
    [-0.1246, 1.1329, -0.0083],
    [-0.0182, -0.1006, 1.1187],
];

const TABLE_BITS: u32 = 12;
const ENTRIES: usize = 1 << TABLE_BITS;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Transfer {
    /// Hybrid log-gamma, as phones and broadcasters use.
    Hlg,
    /// The perceptual quantiser of HDR10.
    Pq,
}

impl Transfer {
    /// In cd/m², for a `signal` from 0 to 1.
    fn luminance(self, signal: f64) -> f64 {
        match self {
            Self::Hlg => {
                let (a, b, c) = (0.178_832_77, 0.284_668_92, 0.559_910_73);
                let scene = if signal <= 0.5 {
                    signal * signal / 3.0
                } else {
                    (((signal - c) / a).exp() + b) / 12.0
                };
                // On each channel, as a tube would apply it, rather than on their luminance.
                HLG_PEAK * scene.powf(HLG_SYSTEM_GAMMA)
            }
            Self::Pq => {
                let (m1, m2) = (2610.0 / 16384.0, 2523.0 / 32.0);
                let (c1, c2, c3) = (3424.0 / 4096.0, 2413.0 / 128.0, 2392.0 / 128.0);
                let root = signal.powf(1.0 / m2);
                PQ_PEAK * ((root - c1).max(0.0) / (c2 - c3 * root)).powf(1.0 / m1)
            }
        }
    }
}

/// The 8-bit level for each square root of light, which spends the entries where the eye needs them.
static LEVELS: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let level = |index: usize| {
        let root = index as f32 / (ENTRIES - 1) as f32;
        (255.0 * root.powf(2.0 / DISPLAY_GAMMA)).round() as u8
    };
    (0..ENTRIES).map(level).collect()
});

pub struct ToneMapper {
    /// For each signal level, as a share of reference white.
    lights: Vec<f32>,
}

impl ToneMapper {
    pub fn new(transfer: Transfer) -> Self {
        let light = |index: usize| {
            let signal = index as f64 / (ENTRIES - 1) as f64;
            (transfer.luminance(signal) / REFERENCE_WHITE) as f32
        };
        Self {
            lights: (0..ENTRIES).map(light).collect(),
        }
    }

    /// From 16-bit little-endian R′G′B′ on BT.2020's primaries to 8-bit RGBA.
    pub fn to_rgba(&self, bytes: &[u8]) -> Vec<u8> {
        let (words, _) = bytes.as_chunks::<2>();
        let (pixels, _) = words.as_chunks::<3>();
        let levels = &*LEVELS;
        let mut rgba = Vec::with_capacity(4 * pixels.len());
        for pixel in pixels {
            let light = self.light(pixel.map(u16::from_le_bytes));
            let [red, green, blue] =
                light.map(|light| levels[(light.sqrt() * (ENTRIES - 1) as f32) as usize]);
            rgba.extend([red, green, blue, u8::MAX]);
        }
        rgba
    }

    /// Each from 0 to 1.
    fn light(&self, signal: [u16; 3]) -> [f32; 3] {
        let wide = signal.map(|level| self.lights[usize::from(level >> (u16::BITS - TABLE_BITS))]);
        let mix = |row: [f32; 3]| (row[0] * wide[0] + row[1] * wide[1] + row[2] * wide[2]).max(0.0);
        let light = TO_BT709.map(mix);
        let brightest = light[0].max(light[1]).max(light[2]);
        if brightest <= KNEE {
            return light;
        }
        // All three are scaled alike, which keeps the hue.
        let excess = (brightest - KNEE) / (1.0 - KNEE);
        let bent = KNEE + (1.0 - KNEE) * excess / (1.0 + excess);
        light.map(|light| (light * bent / brightest).min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::assert_close;

    #[test]
    fn reference_white_is_at_the_signal_levels_of_bt2408() {
        assert_close(Transfer::Hlg.luminance(0.75), 203.0, 0.005, "HLG");
        assert_close(Transfer::Pq.luminance(0.58), 203.0, 0.01, "PQ");
        assert_close(Transfer::Pq.luminance(1.0), 10_000.0, 1e-9, "PQ's peak");
    }

    #[test]
    fn greys_stay_grey_and_in_order_from_black_to_white() {
        let ramp: Vec<u8> = (0..=255).flat_map(|level| [level; 6]).collect();
        for transfer in [Transfer::Hlg, Transfer::Pq] {
            let rgba = ToneMapper::new(transfer).to_rgba(&ramp);
            let (pixels, _) = rgba.as_chunks::<4>();
            assert!(
                pixels
                    .iter()
                    .all(|[red, _, blue, _]| red.abs_diff(*blue) <= 1)
            );
            assert!(pixels.is_sorted_by_key(|[_, green, ..]| *green));
            assert_eq!(pixels[0], [0, 0, 0, 255]);
            assert!(pixels[255][1] >= 252);
        }
    }
}
