//! What the fuzzer in `examples/fuzz.rs` does with its bytes. Nothing here is promised.
//!
//! Whatever is read is also shown, since a number that passes its check may still break a pipeline.

use crate::error::Result;
use crate::hardware::{Mode, Tube};
use crate::import::frames::{Layout, Y4m};
use crate::monitor::{Monitor, Setup, Shot, Shutter, Source};
use crate::notation::Splitter;
use crate::open;
use crate::scene::Scene;
use crate::selection::ReadOptions;
use crate::sound::{Plotter, SAMPLE_RATE, Voice};
use crate::tube::Canvas;
use crate::units::{Hertz, Resolution, Seconds};
use std::io::Write;
use std::sync::Arc;

const SIZE: Resolution = Resolution::new(21, 17);
const FRAME_BUFFER: Resolution = Resolution::new(32, 24);
/// A short exposure, which takes little time.
const FPS: f64 = 500.0;
const LONGEST_MESSAGE: usize = 2000;
/// Any expression that is known to be good.
const PLAIN_NUMBER: &str = "9";

/// Reads `bytes` as a `file` of any kind, an `expression`, a `tune`, a `stream`, a `tube` or a `modeline`,
/// and panics at a fault.
pub fn run(kind: &str, bytes: &[u8]) {
    let Err(error) = read_and_show(kind, bytes) else {
        return;
    };
    let message = error.to_string();
    assert!(
        message.chars().count() < LONGEST_MESSAGE,
        "too long: {message}"
    );
    let is_control = |c: char| c.is_control() && c != '\n';
    assert!(!message.contains(is_control), "not printable: {message:?}");
}

fn read_and_show(kind: &str, bytes: &[u8]) -> Result<()> {
    let text = String::from_utf8_lossy(bytes);
    match kind {
        "file" => {
            let opened = open::input(saved(bytes).path(), &ReadOptions::default())?;
            show_on_both(&opened.input.source)?;
        }
        "expression" => show_on_both(&line(&text)?)?,
        "tune" => play(&text)?,
        "stream" => split(bytes),
        "tube" => show(line(PLAIN_NUMBER)?, Tube::open(saved(bytes).path())?),
        "modeline" => {
            let tube = Tube {
                mode: Mode::parse(&text)?,
                fixed_mode: true,
                ..Tube::preset("ideal-raster")?
            };
            show(line(PLAIN_NUMBER)?, tube);
        }
        _ => panic!("no reader is called {kind}"),
    }
    Ok(())
}

fn saved(bytes: &[u8]) -> tempfile::NamedTempFile {
    let mut file = tempfile::NamedTempFile::new().expect("a scratch file");
    file.write_all(bytes).expect("room for a scratch file");
    file
}

/// A line that ends at the value of `expression`.
fn line(expression: &str) -> Result<Source> {
    let text = format!(
        "Scene(version: 1, size: (16, 12), items: [Line(from: (1, 1), to: ({expression:?}, 9))])"
    );
    Ok(Source::Drawing(Arc::new(Scene::parse(&text)?)))
}

/// As scenes, and as frames.
fn split(mut bytes: &[u8]) {
    let mut splitter = Splitter::new(bytes);
    while let Ok(Some(_)) = splitter.next_piece() {}
    let layout = match Y4m::starts(bytes).then(|| Y4m::read_header(&mut bytes)) {
        Some(Ok(y4m)) => Layout::Y4m(y4m),
        _ => Layout::Pnm { rate: Hertz(FPS) },
    };
    while let Ok(Some(_)) = layout.read(&mut bytes) {}
}

fn play(tune: &str) -> Result<()> {
    let text = format!("Scene(tune: {tune:?}, items: [Line(from: (1, 1), to: (9, 9))])");
    let scene = Arc::new(Scene::parse(&text)?);
    let mut plotter = Plotter::new(scene, &Tube::preset("scope")?, SAMPLE_RATE, false);
    let mut frames = [[0.0; 3]; 16];
    plotter.render(Seconds::ZERO, Seconds(0.3), &mut frames);
    let is_in_range = frames
        .as_flattened()
        .iter()
        .all(|value| value.abs() <= 1.001);
    assert!(is_in_range, "{frames:?}");
    Ok(())
}

fn show_on_both(source: &Source) -> Result<()> {
    for name in ["ideal-raster", "ideal-vector"] {
        show(source.clone(), Tube::preset(name)?);
    }
    Ok(())
}

fn show(source: Source, tube: Tube) {
    let setup = Setup {
        resolution: (!tube.fixed_mode).then_some(FRAME_BUFFER),
        ..Setup::default()
    };
    let mut monitor = Monitor::new(source, tube, setup, SIZE);
    let shot = Shot::of_clip(Seconds::ZERO, 0, 1.0, FPS, Shutter::Camera);
    let mut light = vec![[0.0_f32; 3]; SIZE.pixels()];
    monitor.expose(&shot);
    monitor.develop(Canvas {
        pixels: &mut light,
        stride: SIZE.width,
    });
    let is_finite = light.as_flattened().iter().all(|value| value.is_finite());
    assert!(is_finite, "the phosphor is poisoned");
}
