//! Everything here is measured from rendered linear light.

mod fuzz;
mod hardware;
mod laws;

use super::{Monitor, Setup, Shot, Shutter, Source};
use crate::hardware::{Display, Tube};
use crate::scene::Scene;
use crate::tube::{Canvas, PixelFormat};
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

const SMALL: Resolution = Resolution::new(160, 120);
const FULL_SCREEN: &str = "Rectangle(at: (-9, -9), size: (999, 999), fill: \"white\")";
/// Several colours, corners, a curve, a point and an area.
const FIGURE: &str = r#"Polyline(points: [(90, 60), (230, 75), (150, 190)], color: "orange"), Point(at: (110, 150)),
    Circle(center: (190, 130), radius: 25), Polygon(points: [(120, 90), (160, 95), (140, 125)], fill: "deepskyblue")"#;

fn tube(name: &str, settings: &[(&str, &str)]) -> Tube {
    let mut tube = Tube::preset(name).unwrap();
    settings
        .iter()
        .for_each(|(key, value)| tube.set(key, value).unwrap());
    tube
}

fn presets() -> impl Iterator<Item = Tube> {
    Tube::preset_names().map(|name| tube(name, &[]))
}

fn rasters() -> impl Iterator<Item = Tube> {
    presets().filter(|tube| tube.display == Display::Raster)
}

/// A 320 by 240 scene of `items`.
fn monitor(items: &str, tube: &Tube, size: Resolution) -> Monitor {
    let scene =
        Scene::parse(&format!("Scene(items: [{items}])")).unwrap_or_else(|error| panic!("{error}"));
    Monitor::new(
        Source::Drawing(Arc::new(scene)),
        tube.clone(),
        Setup::default(),
        size,
    )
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
        Self::of(
            monitor,
            Shot::of_clip(Seconds(start), 0, length, 1.0, Shutter::Camera),
        )
    }

    fn settled(items: &str, tube: &Tube, size: Resolution) -> Self {
        let mut monitor = monitor(items, tube, size);
        let start = monitor.settled_at();
        Self::of(
            &mut monitor,
            Shot::of_clip(start, 0, 1.0, 60.0, Shutter::Steady),
        )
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
    fn centroid(&self) -> (f64, f64) {
        let places =
            || (0..self.size.height).flat_map(|y| (0..self.size.width).map(move |x| (x, y)));
        let moment = |arm: fn(usize, usize) -> usize| {
            places()
                .map(|(x, y)| (arm(x, y) as f64 + 0.5) * self.at(x, y))
                .sum::<f64>()
        };
        let total: f64 = self.values().sum();
        (moment(|x, _| x) / total, moment(|_, y| y) / total)
    }
}
