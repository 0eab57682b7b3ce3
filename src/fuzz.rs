//! What the fuzzer in `fuzz/` does with its bytes. Nothing here is promised.
//!
//! Whatever is read is also shown, since a number that passes its check may still break a pipeline.

use crate::error::Result;
use crate::hardware::{Mode, Tube};
use crate::monitor::{Monitor, Setup, Shot, Shutter, Source};
use crate::scene::Scene;
use crate::selection::ReadOptions;
use crate::tube::Canvas;
use crate::units::{Resolution, Seconds};
use std::io::Write;
use std::sync::Arc;

const SIZE: Resolution = Resolution::new(21, 17);

/// Reads `bytes` as a `file` of any kind, an `expression`, a `tube` or a `modeline`, and panics at a fault.
pub fn run(kind: &str, bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let outcome = match kind {
        "file" => crate::open::input(saved(bytes).path(), &ReadOptions::default())
            .and_then(|opened| show_on_both(&opened.input.source)),
        "expression" => line(&text).and_then(|source| show_on_both(&source)),
        "tube" => Tube::open(saved(bytes).path())
            .and_then(|tube| line("9").map(|source| show(source, tube))),
        "modeline" => Mode::parse(&text).and_then(|mode| {
            show(
                line("9")?,
                Tube {
                    mode,
                    fixed_mode: true,
                    ..Tube::preset("ideal-raster")?
                },
            );
            Ok(())
        }),
        _ => panic!("no reader is called {kind}"),
    };
    if let Err(error) = outcome {
        let message = error.to_string();
        assert!(message.chars().count() < 2000, "too long: {message}");
        assert!(
            !message.chars().any(|c| c.is_control() && c != '\n'),
            "not printable: {message:?}"
        );
    }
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

fn show_on_both(source: &Source) -> Result<()> {
    ["ideal-raster", "ideal-vector"]
        .into_iter()
        .try_for_each(|name| {
            show(source.clone(), Tube::preset(name)?);
            Ok(())
        })
}

fn show(source: Source, tube: Tube) {
    let resolution = (!tube.fixed_mode).then_some(Resolution::new(32, 24));
    let mut monitor = Monitor::new(
        source,
        tube,
        Setup {
            resolution,
            ..Setup::default()
        },
        SIZE,
    );
    let mut light = vec![[0.0_f32; 3]; SIZE.pixels()];
    monitor.expose(&Shot::of_clip(
        Seconds::ZERO,
        0,
        1.0,
        500.0,
        Shutter::Camera,
    ));
    monitor.develop(Canvas {
        pixels: &mut light,
        stride: SIZE.width,
    });
    assert!(
        light.as_flattened().iter().all(|value| value.is_finite()),
        "the phosphor is poisoned"
    );
}
