//! One palette for a whole clip, by weighted k-means, and ordered dithering onto it.
//!
//! A glowing picture is mostly near black, where a level or two shows as a band. color_quant's network
//! spends its entries by area and blurs the darkest together, so colours are counted exactly here.

use glam::Vec3;

/// Bits kept of each channel when colours are counted and looked up.
const BITS: u32 = 7;
/// The eye's rough sensitivity to each channel.
const SENSITIVITY: Vec3 = Vec3::new(0.85, 1.15, 0.7);
const ROUNDS: usize = 6;
/// Only the most common colours have a say, to bound the time.
const MOST_VOTERS: usize = 60_000;
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

fn bin(pixel: u32) -> usize {
    let channel = |shift: u32| (pixel >> (shift + 8 - BITS)) & ((1 << BITS) - 1);
    (channel(16) << (2 * BITS) | channel(8) << BITS | channel(0)) as usize
}

fn to_point(pixel: u32) -> Vec3 {
    Vec3::from([16, 8, 0].map(|shift| f32::from((pixel >> shift) as u8))) * SENSITIVITY
}

/// For each bin of colours, how many pixels fell in it and the first that did.
pub struct Histogram(Vec<[u32; 2]>);

impl Histogram {
    pub fn new() -> Self {
        Self(vec![[0; 2]; 1 << (3 * BITS)])
    }

    pub fn add(&mut self, pixels: &[u32]) {
        for &pixel in pixels {
            let [count, example] = &mut self.0[bin(pixel)];
            // Black stands for its bin if it is there at all.
            *example = if *count == 0 || pixel == 0 {
                pixel
            } else {
                *example
            };
            *count = count.saturating_add(1);
        }
    }

    /// At most `size` colours. A clip with no more than that keeps its own.
    pub fn into_palette(self, size: usize) -> Palette {
        let mut bins: Vec<[u32; 2]> = self.0.iter().copied().filter(|bin| bin[0] > 0).collect();
        bins.sort_unstable_by(|a, b| b.cmp(a));
        bins.truncate(MOST_VOTERS);
        // A root of the count keeps a large dark area from outvoting a thin bright line.
        let voters: Vec<(Vec3, f32)> = bins
            .iter()
            .map(|&[count, pixel]| (to_point(pixel), (count as f32).powf(0.6)))
            .collect();

        let mut colors: Vec<Vec3> = Vec::new();
        let mut errors = vec![1e12_f32; voters.len()];
        while colors.len() < size.min(voters.len()) {
            let worst = (0..voters.len())
                .max_by(|&a, &b| (errors[a] * voters[a].1).total_cmp(&(errors[b] * voters[b].1)));
            let color = voters[worst.unwrap_or(0)].0;
            errors
                .iter_mut()
                .zip(&voters)
                .for_each(|(error, voter)| *error = error.min(voter.0.distance_squared(color)));
            colors.push(color);
        }
        for _ in 0..ROUNDS {
            let mut sums = vec![(Vec3::ZERO, 0.0); colors.len()];
            for &(point, weight) in &voters {
                let sum = &mut sums[nearest(&colors, point)];
                *sum = (sum.0 + point * weight, sum.1 + weight);
            }
            for (color, (sum, weight)) in colors
                .iter_mut()
                .zip(sums)
                .filter(|(color, sum)| sum.1 > 0.0 && **color != Vec3::ZERO)
            {
                *color = (sum / weight / SENSITIVITY).round() * SENSITIVITY;
            }
        }
        Palette {
            colors,
            examples: self,
            mixtures: vec![[0; 3]; 1 << (3 * BITS)],
        }
    }
}

fn nearest(colors: &[Vec3], point: Vec3) -> usize {
    let distances = colors
        .iter()
        .map(|color| color.distance_squared(point))
        .enumerate();
    distances
        .fold((0, f32::INFINITY), |best, next| {
            if next.1 < best.1 { next } else { best }
        })
        .0
}

pub struct Palette {
    colors: Vec<Vec3>,
    examples: Histogram,
    /// For each bin: two entries, and one more than the sixteenths that the second gets; 0 until needed.
    mixtures: Vec<[u8; 3]>,
}

impl Palette {
    pub fn to_rgb(&self) -> Vec<u8> {
        self.colors
            .iter()
            .flat_map(|color| {
                (*color / SENSITIVITY)
                    .round()
                    .to_array()
                    .map(|channel| channel as u8)
            })
            .collect()
    }

    /// The dither is fixed to the pixel, so what does not move does not shimmer.
    pub fn index(&mut self, pixel: u32, x: usize, y: usize) -> u8 {
        let mixture = &mut self.mixtures[bin(pixel)];
        if mixture[2] == 0 {
            let point = to_point(self.examples.0[bin(pixel)][1]);
            let first = nearest(&self.colors, point);
            let second = nearest(&self.colors, point + (point - self.colors[first]) * 3.0);
            let apart = self.colors[second] - self.colors[first];
            let share = (point - self.colors[first]).dot(apart) / apart.length_squared().max(1e-6);
            *mixture = [
                first as u8,
                second as u8,
                (share.clamp(0.0, 1.0) * 16.0).round() as u8 + 1,
            ];
        }
        mixture[usize::from(BAYER[y % 4][x % 4] + 1 < mixture[2])]
    }
}
