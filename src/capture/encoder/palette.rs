//! One palette for a whole clip, by weighted k-means, and ordered dithering onto it.
//!
//! A glowing picture is mostly near black, where a level or two shows as a band. color_quant's network
//! spends its entries by area and blurs the darkest together, so colours are counted exactly here.

use super::channels;
use glam::Vec3;

/// Bits kept of each channel when colours are counted and looked up.
const BITS: u32 = 7;
const BINS: usize = 1 << (3 * BITS);
/// The eye's rough sensitivity to each channel.
const SENSITIVITY: Vec3 = Vec3::new(0.85, 1.15, 0.7);
const ROUNDS: usize = 6;
/// Only the most common colours have a say, to bound the time.
const MOST_VOTERS: usize = 60_000;
/// A vote is this power of a count, so that a large dark area does not outvote a thin bright line.
const VOTE_POWER: f32 = 0.6;
/// Further, squared, than any two colours are apart.
const FAR: f32 = 1e12;
/// The second colour of a dither is looked for this many times the first one's error beyond the target.
const OVERSHOOT: f32 = 3.0;
const BAYER: [[u8; 4]; 4] = [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];

fn bin_of(pixel: u32) -> usize {
    let [red, green, blue] = channels(pixel).map(|level| usize::from(level >> (8 - BITS)));
    red << (2 * BITS) | green << BITS | blue
}

/// In a space where distance is roughly what the eye sees.
fn to_point(pixel: u32) -> Vec3 {
    Vec3::from(channels(pixel).map(f32::from)) * SENSITIVITY
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Bin {
    count: u32,
    /// The first pixel that fell in it, or black if any did.
    example: u32,
}

struct Voter {
    color: Vec3,
    weight: f32,
}

pub struct Histogram {
    bins: Vec<Bin>,
}

impl Histogram {
    pub fn new() -> Self {
        Self {
            bins: vec![Bin::default(); BINS],
        }
    }

    pub fn add(&mut self, pixels: &[u32]) {
        for &pixel in pixels {
            let bin = &mut self.bins[bin_of(pixel)];
            if bin.count == 0 || pixel == 0 {
                bin.example = pixel;
            }
            bin.count = bin.count.saturating_add(1);
        }
    }

    /// At most `size` colours. A clip with no more than that keeps its own.
    pub fn into_palette(self, size: usize) -> Palette {
        let voters = self.voters();
        let mut colors = spread_out(&voters, size);
        for _ in 0..ROUNDS {
            move_to_means(&mut colors, &voters);
        }
        Palette {
            colors,
            bins: self.bins,
            dithers: vec![None; BINS],
        }
    }

    fn voters(&self) -> Vec<Voter> {
        let mut bins: Vec<Bin> = self
            .bins
            .iter()
            .copied()
            .filter(|bin| bin.count > 0)
            .collect();
        bins.sort_unstable_by(|a, b| b.cmp(a));
        bins.truncate(MOST_VOTERS);
        let voter = |bin: &Bin| Voter {
            color: to_point(bin.example),
            weight: (bin.count as f32).powf(VOTE_POWER),
        };
        bins.iter().map(voter).collect()
    }
}

/// A first palette: each colour is that of the voter who is worst served by those before.
fn spread_out(voters: &[Voter], size: usize) -> Vec<Vec3> {
    let mut colors = Vec::new();
    let mut errors = vec![FAR; voters.len()];
    while colors.len() < size.min(voters.len()) {
        let grievance = |index: usize| errors[index] * voters[index].weight;
        let worst = (0..voters.len()).max_by(|&a, &b| grievance(a).total_cmp(&grievance(b)));
        let color = voters[worst.unwrap_or(0)].color;
        for (error, voter) in errors.iter_mut().zip(voters) {
            *error = error.min(voter.color.distance_squared(color));
        }
        colors.push(color);
    }
    colors
}

/// One round of k-means. Black stays black.
fn move_to_means(colors: &mut [Vec3], voters: &[Voter]) {
    let mut sums = vec![Vec3::ZERO; colors.len()];
    let mut weights = vec![0.0; colors.len()];
    for voter in voters {
        let index = nearest(colors, voter.color);
        sums[index] += voter.color * voter.weight;
        weights[index] += voter.weight;
    }
    for (index, color) in colors.iter_mut().enumerate() {
        if weights[index] > 0.0 && *color != Vec3::ZERO {
            let levels = (sums[index] / weights[index] / SENSITIVITY).round();
            *color = levels * SENSITIVITY;
        }
    }
}

fn nearest(colors: &[Vec3], point: Vec3) -> usize {
    let mut best = 0;
    let mut least = f32::INFINITY;
    for (index, color) in colors.iter().enumerate() {
        let distance = color.distance_squared(point);
        if distance < least {
            best = index;
            least = distance;
        }
    }
    best
}

/// Two entries that are dithered together.
#[derive(Clone, Copy)]
struct Dither {
    first: u8,
    second: u8,
    /// The second's share.
    sixteenths: u8,
}

impl Dither {
    fn matching(point: Vec3, colors: &[Vec3]) -> Self {
        let first = nearest(colors, point);
        let error = point - colors[first];
        let second = nearest(colors, point + error * OVERSHOOT);
        let apart = colors[second] - colors[first];
        let share = error.dot(apart) / apart.length_squared().max(1e-6);
        Self {
            first: first as u8,
            second: second as u8,
            sixteenths: (share.clamp(0.0, 1.0) * 16.0).round() as u8,
        }
    }
}

pub struct Palette {
    colors: Vec<Vec3>,
    bins: Vec<Bin>,
    /// For each bin, once it is needed.
    dithers: Vec<Option<Dither>>,
}

impl Palette {
    pub fn to_rgb(&self) -> Vec<u8> {
        let levels = |color: &Vec3| (*color / SENSITIVITY).round().to_array();
        self.colors
            .iter()
            .flat_map(levels)
            .map(|level| level as u8)
            .collect()
    }

    /// The dither is fixed to the pixel, so what does not move does not shimmer.
    pub fn entry(&mut self, pixel: u32, x: usize, y: usize) -> u8 {
        let bin = bin_of(pixel);
        let dither = self.dithers[bin].get_or_insert_with(|| {
            Dither::matching(to_point(self.bins[bin].example), &self.colors)
        });
        if BAYER[y % 4][x % 4] < dither.sixteenths {
            dither.second
        } else {
            dither.first
        }
    }
}
