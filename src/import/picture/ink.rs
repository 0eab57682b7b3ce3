//! Makes dark ink on transparency glow, as an SVG's does.
//!
//! The picture is cut into shapes that transparency separates. A letter of a black logo is dark throughout,
//! and would be lost on a dark screen. A sprite's dark outline is part of a shape that shows.

use super::animation::TimedImage;
use crate::display_list::Color;
use crate::import::lightness::{reversed, strongest};
use image::{Rgba, RgbaImage};
use std::collections::VecDeque;

/// A pixel with no more opacity than this is part of the background.
const CLEAR: u8 = 16;
/// With less background than this, transparency only rounds a picture's corners.
const LEAST_CLEAR_SHARE: f64 = 0.05;
/// A colour with no level above this gives under 7% of white's light.
const DARK: u8 = 72;
/// A shape shows if more than this share of it is not dark.
const SHOWING_SHARE: f64 = 0.005;
/// Shapes that do not show are reversed if they have more than this share of the ink.
const MOST_LOST_SHARE: f64 = 0.2;

/// Amounts of opacity.
#[derive(Default)]
struct Ink {
    whole: f64,
    lost: f64,
}

/// All the frames are treated alike, so that an animation does not flash.
pub fn illuminate(frames: &mut [TimedImage]) {
    if !has_background(frames) {
        return;
    }
    let mut ink = Ink::default();
    let lost: Vec<Vec<usize>> = frames
        .iter()
        .map(|frame| ink.add_shapes(&frame.picture))
        .collect();
    if ink.lost <= MOST_LOST_SHARE * ink.whole {
        return;
    }
    for (frame, lost) in frames.iter_mut().zip(lost) {
        let (pixels, _) = frame.picture.as_chunks_mut::<4>();
        for index in lost {
            let Color(levels) = reversed(color(&Rgba(pixels[index])));
            pixels[index][..3].copy_from_slice(&levels);
        }
    }
}

fn has_background(frames: &[TimedImage]) -> bool {
    let mut clear = 0;
    let mut all = 0;
    for TimedImage { picture, .. } in frames {
        clear += picture.pixels().filter(|pixel| is_clear(pixel)).count();
        all += picture.pixels().len();
    }
    clear as f64 >= LEAST_CLEAR_SHARE * all as f64
}

impl Ink {
    /// Gives the numbers of the pixels of the shapes that do not show.
    fn add_shapes(&mut self, picture: &RgbaImage) -> Vec<usize> {
        let mut lost = Vec::new();
        let mut search = ShapeSearch {
            picture,
            is_taken: picture.pixels().map(is_clear).collect(),
            waiting: VecDeque::new(),
        };
        for (x, y, _) in picture.enumerate_pixels() {
            search.reach(x, y);
            let mut whole = 0.0;
            let mut showing = 0.0;
            let before = lost.len();
            while let Some((x, y)) = search.next_pixel() {
                let pixel = picture[(x, y)];
                lost.push(y as usize * picture.width() as usize + x as usize);
                let opacity = f64::from(pixel[3]);
                whole += opacity;
                if strongest(color(&pixel)) > DARK {
                    showing += opacity;
                }
            }
            self.whole += whole;
            if showing <= SHOWING_SHARE * whole {
                self.lost += whole;
            } else {
                lost.truncate(before);
            }
        }
        lost
    }
}

/// A flood fill, which gives each pixel of a shape once.
struct ShapeSearch<'a> {
    picture: &'a RgbaImage,
    is_taken: Vec<bool>,
    waiting: VecDeque<(u32, u32)>,
}

impl ShapeSearch<'_> {
    fn reach(&mut self, x: u32, y: u32) {
        let index = y as usize * self.picture.width() as usize + x as usize;
        if !self.is_taken[index] {
            self.is_taken[index] = true;
            self.waiting.push_back((x, y));
        }
    }

    /// Pixels that meet at a corner are joined, as those of a sprite's outline do.
    fn next_pixel(&mut self) -> Option<(u32, u32)> {
        let (x, y) = self.waiting.pop_front()?;
        for row in y.saturating_sub(1)..self.picture.height().min(y + 2) {
            for column in x.saturating_sub(1)..self.picture.width().min(x + 2) {
                self.reach(column, row);
            }
        }
        Some((x, y))
    }
}

fn is_clear(pixel: &Rgba<u8>) -> bool {
    pixel[3] <= CLEAR
}

fn color(&Rgba([red, green, blue, _]): &Rgba<u8>) -> Color {
    Color([red, green, blue])
}
