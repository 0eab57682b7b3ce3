//! The inner stages, for this project's own benchmarks. Nothing here is promised.

use crate::display_list::LineAlgorithm;
use crate::error::Result;
use crate::hardware::Tube;
use crate::monitor::{Monitor, Setup, Shot, Shutter};
use crate::open;
use crate::raster::line::Walk;
use crate::selection::ReadOptions;
use crate::tube::Canvas;
use crate::units::{Resolution, Seconds};
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

/// The first four seconds of an input are played round and round.
const LOOP_FRAMES: u64 = 240;
const FPS: f64 = 60.0;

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
    let source = open::input(input, &ReadOptions::default())?.input.source;
    let size = Resolution::new(width, height);
    let mut monitor = Monitor::new(source.clone(), Tube::preset(tube)?, Setup::default(), size);
    let mut pixels = vec![0_u32; size.pixels()];
    let mut index = 0;
    Ok(move || {
        index = (index + 1) % LOOP_FRAMES;
        let shot = Shot::of_clip(Seconds::ZERO, index, 1.0, FPS, Shutter::Eye);
        let scene = time(|| source.drawing().at(shot.interval.start));
        // The pipeline asks for the scene again.
        let with_scene = time(|| monitor.pipeline().look_ahead(shot.interval));
        let phosphor = time(|| monitor.expose(&shot));
        let halation = time(|| monitor.prepare::<u32>());
        let canvas = Canvas {
            pixels: &mut pixels,
            stride: width,
        };
        let rest = time(|| monitor.develop(canvas));
        [
            scene,
            with_scene.saturating_sub(scene),
            phosphor,
            halation,
            rest,
        ]
    })
}

fn time<T>(work: impl FnOnce() -> T) -> Duration {
    let began = Instant::now();
    black_box(work());
    began.elapsed()
}
