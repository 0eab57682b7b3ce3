//! The inner stages, for this project's own benchmarks. Nothing here is promised.

use crate::display_list::LineAlgorithm;
use crate::error::Result;
use crate::hardware::Tube;
use crate::monitor::{Monitor, Setup, Shot, Shutter};
use crate::raster::line::Walk;
use crate::selection::ReadOptions;
use crate::tube::Canvas;
use crate::units::{Resolution, Seconds};
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

/// Draws a line into a square byte buffer, clipped to it.
#[inline]
pub fn bresenham(buffer: &mut [u8], side: usize, [x0, y0, x1, y1]: [i32; 4]) {
    let walk = Walk::between(
        LineAlgorithm::Bresenham,
        (x0.into(), y0.into()),
        (x1.into(), y1.into()),
    );
    walk.paint(buffer, Resolution::new(side, side), 255);
}

/// What [`frames`] times, in order.
pub const STAGES: [&str; 5] = [
    "scene",
    "pipeline",
    "phosphor",
    "halation",
    "spot, glow, mask and tone",
];

/// Makes the next frame of `input` at each call, and says how long each of the [`STAGES`] took.
pub fn frames(
    input: &Path,
    tube: &str,
    width: usize,
    height: usize,
) -> Result<impl FnMut() -> [Duration; 5] + use<>> {
    let (source, size) = (
        crate::open::input(input, &ReadOptions::default())?
            .input
            .source,
        Resolution::new(width, height),
    );
    let mut monitor = Monitor::new(source.clone(), Tube::preset(tube)?, Setup::default(), size);
    let (mut pixels, mut index) = (vec![0_u32; size.pixels()], 0);
    Ok(move || {
        index = (index + 1) % 240;
        let (shot, mut last) = (
            Shot::of_clip(Seconds::ZERO, index, 1.0, 60.0, Shutter::Eye),
            Instant::now(),
        );
        let mut lap = || std::mem::replace(&mut last, Instant::now()).elapsed();
        black_box(source.drawing().at(shot.interval.start));
        let scene = lap();
        monitor.pipeline().look_ahead(shot.interval);
        // The pipeline has asked for the scene again.
        let pipeline = lap().saturating_sub(scene);
        monitor.expose(&shot);
        let phosphor = lap();
        monitor.prepare::<u32>();
        let halation = lap();
        monitor.develop(Canvas {
            pixels: &mut pixels,
            stride: width,
        });
        [scene, pipeline, phosphor, halation, lap()]
    })
}
