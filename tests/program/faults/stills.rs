//! Pictures open with no ffmpeg, and a still of XY audio has the whole figure.

use crate::sandbox::{Sandbox, floats, succeed};
use image::{Rgb, RgbImage, Rgba, RgbaImage};
use std::f64::consts::TAU;

#[test]
fn common_pictures_open_with_no_ffmpeg() {
    let sandbox = Sandbox::new();
    let ramp = RgbImage::from_fn(40, 30, |x, y| Rgb([27 + x as u8, 8 * y as u8, 29]));
    for extension in ["bmp", "webp", "tiff", "tga", "ppm"] {
        let name = format!("a.{extension}");
        ramp.save(sandbox.path(&name)).unwrap();
        let arguments = format!("record {name} --tap framebuffer -o o.png");
        succeed(sandbox.command(&arguments).env("PATH", ""));
        assert!(sandbox.image("o.png") == ramp, "{name}");
    }
    sandbox.write("notes", "BMW and P1 are not pictures");
    sandbox.refuses("check notes", 1, "seems to be plain text");
    sandbox.refuses("check s.ron --as picture", 1, "is not a PNG, JPEG");
}

#[test]
fn a_black_logo_glows_alone_but_stays_black_in_a_scene() {
    let sandbox = Sandbox::new();
    let ink = |x: u32, _| Rgba([0, 0, 0, if x < 20 { 255 } else { 0 }]);
    RgbaImage::from_fn(40, 30, ink)
        .save(sandbox.path("logo.png"))
        .unwrap();
    let alone = sandbox.picture("logo.png --tap framebuffer");
    assert_eq!([10, 30].map(|x| alone[(x, 15)].0), [[255; 3], [0; 3]]);

    let scene = r#"Scene(size: (40, 30), items: [
        Polygon(points: [(0, 0), (39, 0), (39, 29), (0, 29)], fill: "red"),
        Picture(file: "logo.png"),
    ])"#;
    sandbox.write("s.ron", scene);
    let placed = sandbox.picture("s.ron --tap framebuffer");
    assert_eq!([10, 30].map(|x| placed[(x, 15)].0), [[0; 3], [255, 0, 0]]);
}

const RATE: u32 = 8000;
const SIDE: usize = 120;
const RADIUS: f64 = 0.7;

/// Writes `seconds` of a signal with `N` channels as `a.wav`.
fn write_wav<const N: usize>(sandbox: &Sandbox, seconds: f64, signal: impl Fn(f64) -> [f64; N]) {
    let format = hound::WavSpec {
        channels: N as u16,
        sample_rate: RATE,
        bits_per_sample: 32,
        sample_format: hound::SampleFormat::Float,
    };
    let mut writer = hound::WavWriter::create(sandbox.path("a.wav"), format).unwrap();
    for frame in 0..(seconds * f64::from(RATE)) as u32 {
        for value in signal(f64::from(frame) / f64::from(RATE)) {
            writer.write_sample(value as f32).unwrap();
        }
    }
    writer.finalize().unwrap();
}

fn circle(turns: f64) -> [f64; 2] {
    [RADIUS * (TAU * turns).cos(), RADIUS * (TAU * turns).sin()]
}

/// The linear light of each pixel of a still of `a.wav`.
fn still(sandbox: &Sandbox, options: &str) -> Vec<f32> {
    sandbox.run(&format!(
        "record a.wav --size {SIDE}x{SIDE} {options} -o o.pfm"
    ));
    let file = sandbox.read("o.pfm");
    let light = floats(&file[file.len() - 12 * SIDE * SIDE..]);
    light.chunks(3).map(|pixel| pixel[1]).collect()
}

/// The light in each quarter of the screen.
fn quarters(light: &[f32]) -> [f32; 4] {
    let mut sums = [0.0; 4];
    for (index, light) in light.iter().enumerate() {
        let [column, row] = [index % SIDE, index / SIDE].map(|place| 2 * place / SIDE);
        sums[2 * row + column] += light;
    }
    sums
}

#[test]
fn a_still_has_the_whole_figure_evenly_lit_whatever_its_rate_and_the_silence_round_it() {
    let sandbox = Sandbox::new();
    // Any frame holds exactly one turn of this.
    write_wav(&sandbox, 1.0, |time| circle(60.0 * time));
    let expected = quarters(&still(&sandbox, "--tube ideal-vector --start 0.5"));

    for (hertz, sounding) in [
        (40.0, 0.0..3.0),
        (3.0, 0.0..3.0),
        (73.7, 0.0..3.0),
        (220.0, 0.6..3.0),
        (25.0, 2.513..2.7),
    ] {
        write_wav(&sandbox, 3.0, |time| match time {
            _ if sounding.contains(&time) => circle(hertz * time),
            // A click, and hum.
            0.2..0.201 => [0.5; 2],
            _ => [0.002 * (TAU * 50.0 * time).sin(); 2],
        });
        let found = quarters(&still(&sandbox, "--tube ideal-vector"));
        for (found, expected) in found.into_iter().zip(expected) {
            assert!(
                (found / expected - 1.0).abs() < 0.02,
                "{hertz} Hz: {found}, not {expected}"
            );
        }
        let on_a_raster = quarters(&still(&sandbox, "--tube ideal-raster"));
        let mean = on_a_raster.iter().sum::<f32>() / 4.0;
        let is_even = on_a_raster
            .iter()
            .all(|light| (light / mean - 1.0).abs() < 0.1);
        assert!(is_even, "{hertz} Hz: {on_a_raster:?}");
    }
}

#[test]
fn a_slow_figure_made_of_a_fast_one_is_whole() {
    let sandbox = Sandbox::new();
    // A small circle, which stands in each quarter in turn for a fortieth of a second.
    write_wav(&sandbox, 2.0, |time| {
        let [x, y] = circle(((40.0 * time).floor() + 0.5) / 4.0);
        let [across, up] = circle(400.0 * time);
        [x + 0.2 * across, y + 0.2 * up]
    });
    let found = quarters(&still(&sandbox, "--tube ideal-vector"));
    assert!(
        found
            .iter()
            .all(|light| (light / found[0] - 1.0).abs() < 0.02),
        "{found:?}"
    );
}

#[test]
fn a_still_of_one_channel_has_whole_sweeps() {
    let sandbox = Sandbox::new();
    write_wav(&sandbox, 2.0, |time| {
        [RADIUS * (TAU * 10.0 * (time - 0.5).max(0.0)).sin()]
    });
    // One cycle across: the left half is above the middle, and the right half below.
    let [lower_left, lower_right, upper_left, upper_right] =
        quarters(&still(&sandbox, "--tube ideal-vector --sweep 0.1"));
    assert!(
        (upper_left / lower_right - 1.0).abs() < 0.05,
        "{upper_left}, {lower_right}"
    );
    assert!(lower_left + upper_right < 0.05 * upper_left);
}

#[test]
fn a_white_shape_beside_a_black_one_stays_white() {
    let sandbox = Sandbox::new();
    let shapes = RgbaImage::from_fn(30, 10, |x, _| match x {
        0..10 => Rgba([255; 4]),
        10..20 => Rgba([0; 4]),
        _ => Rgba([0, 0, 0, 255]),
    });
    shapes.save(sandbox.path("logo.png")).unwrap();
    let shown = sandbox.picture("logo.png --tap framebuffer");
    assert_eq!([5, 15, 25].map(|x| shown[(x, 5)][1]), [255, 0, 255]);
}
