//! Everything here is measured from rendered linear light.

mod afterglow;
mod fuzz;
mod hardware;
mod laws;
mod storage;
mod switching;
mod television;

use super::{Monitor, Setup, Shot, Shutter, Source};
use crate::geometry::{Point, Vec2};
use crate::hardware::{Display, Link, Tube};
use crate::scene::Scene;
use crate::tube::{Canvas, PixelFormat};
use crate::units::{Resolution, Seconds};
use std::ops::Range;
use std::sync::Arc;

const SMALL: Resolution = Resolution::new(160, 120);
const FULL_SCREEN: &str = "Rectangle(at: (-9, -9), size: (999, 999), fill: \"white\")";
/// Several colours, corners, a curve, a point and an area.
const FIGURE: &str = r#"Polyline(points: [(90, 60), (230, 75), (150, 190)], color: "orange"), Point(at: (110, 150)),
    Circle(center: (190, 130), radius: 25), Polygon(points: [(120, 90), (160, 95), (140, 125)], fill: "deepskyblue")"#;

fn tube(name: &str, settings: &[(&str, &str)]) -> Tube {
    let mut tube = Tube::preset(name).unwrap();
    for (key, value) in settings {
        tube.set(key, value).unwrap();
    }
    tube
}

fn presets() -> impl Iterator<Item = Tube> {
    Tube::preset_names().map(|name| tube(name, &[]))
}

/// For the laws on still pictures, which a subcarrier's dots and a channel's noise keep moving.
fn presets_on_rgb() -> impl Iterator<Item = Tube> {
    presets().map(|tube| Tube {
        signal: Link::Rgb,
        ..tube
    })
}

fn rasters() -> impl Iterator<Item = Tube> {
    presets_on_rgb().filter(|tube| tube.display == Display::Raster)
}

fn parsed(scene: &str) -> Source {
    let scene = Scene::parse(scene).unwrap_or_else(|error| panic!("{error}"));
    Source::Drawing(Arc::new(scene))
}

/// A 320 by 240 scene of `items`.
fn scene_of(items: &str) -> Source {
    parsed(&format!("Scene(items: [{items}])"))
}

fn showing(source: Source, tube: &Tube, size: Resolution) -> Monitor {
    Monitor::new(source, tube.clone(), Setup::default(), size)
}

fn monitor(items: &str, tube: &Tube, size: Resolution) -> Monitor {
    showing(scene_of(items), tube, size)
}

fn four_by_three(height: usize) -> Resolution {
    Resolution::new(height * 4 / 3, height)
}

/// Each (x, y) in `columns` and `rows`.
fn places(columns: Range<usize>, rows: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    rows.flat_map(move |y| columns.clone().map(move |x| (x, y)))
}

fn center_of(x: usize, y: usize) -> Point {
    Point::new(x as f64 + 0.5, y as f64 + 0.5)
}

/// The largest difference in any channel of any pixel.
fn levels_apart(a: &[u32], b: &[u32]) -> u8 {
    let a = a.iter().flat_map(|pixel| pixel.to_le_bytes());
    let b = b.iter().flat_map(|pixel| pixel.to_le_bytes());
    a.zip(b).map(|(a, b)| a.abs_diff(b)).fold(0, u8::max)
}

fn pixels<P: PixelFormat>(monitor: &mut Monitor, shot: Shot) -> Vec<P> {
    let mut pixels = vec![P::default(); monitor.size.pixels()];
    monitor.expose(&shot);
    monitor.develop(Canvas {
        pixels: &mut pixels,
        stride: monitor.size.width,
    });
    pixels
}

#[derive(Clone, PartialEq)]
struct Light {
    pixels: Vec<[f32; 3]>,
    size: Resolution,
}

impl Light {
    fn of(monitor: &mut Monitor, shot: Shot) -> Self {
        Self {
            pixels: pixels(monitor, shot),
            size: monitor.size,
        }
    }

    /// Exactly what is given off from `start` for `length` seconds.
    fn camera(monitor: &mut Monitor, start: f64, length: f64) -> Self {
        let shot = Shot::of_clip(Seconds(start), 0, length, 1.0, Shutter::Camera);
        Self::of(monitor, shot)
    }

    fn settled(items: &str, tube: &Tube, size: Resolution) -> Self {
        let mut monitor = monitor(items, tube, size);
        let shot = Shot::of_clip(monitor.settled_at(), 0, 1.0, 60.0, Shutter::Steady);
        Self::of(&mut monitor, shot)
    }

    fn values(&self) -> impl Iterator<Item = f64> {
        self.pixels
            .as_flattened()
            .iter()
            .map(|value| f64::from(*value))
    }

    fn mean(&self) -> f64 {
        self.values().sum::<f64>() / (3 * self.pixels.len()) as f64
    }

    /// The sum of one channel over all pixels.
    fn total(&self, channel: usize) -> f64 {
        self.pixels
            .iter()
            .map(|pixel| f64::from(pixel[channel]))
            .sum()
    }

    fn peak(&self) -> f64 {
        self.values().fold(0.0, f64::max)
    }

    /// The largest difference at any pixel, as a share of the peak.
    fn distance(&self, other: &Self) -> f64 {
        self.values()
            .zip(other.values())
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
            / self.peak()
    }

    /// The sum of a pixel's channels.
    fn at(&self, x: usize, y: usize) -> f64 {
        self.pixels[y * self.size.width + x]
            .iter()
            .map(|value| f64::from(*value))
            .sum()
    }

    /// The light's centre of mass, in pixels from the top left.
    fn centroid(&self) -> Point {
        let mut moment = Vec2::ZERO;
        for (x, y) in places(0..self.size.width, 0..self.size.height) {
            moment += center_of(x, y).to_vec2() * self.at(x, y);
        }
        (moment / self.values().sum::<f64>()).to_point()
    }
}
