//! The library, through its public methods alone.

mod emulator;

use crate::{Crt, DisplayList, Pen, Scene, Shutter, Tube};
use std::ops::Range;
use std::time::Duration;

const FRAME: Duration = Duration::from_nanos(16_666_667);
const WIDTH: usize = 80;
const HEIGHT: usize = 60;
const WHITE: u32 = 0xffffff;

fn crt(tube: &str) -> Crt {
    Crt::new(&Tube::preset(tube).unwrap(), WIDTH, HEIGHT).unwrap()
}

fn upright_line(x: f32, pen: Pen) -> DisplayList {
    let mut list = DisplayList::new(WIDTH, HEIGHT);
    list.line([x, 10.0], [x, 50.0], pen);
    list
}

fn green(pixel: &u32) -> u32 {
    pixel >> 8 & 0xff
}

/// The greenest level among these `columns` of the middle row.
fn peak(frame: &[u32], width: usize, columns: Range<usize>) -> u32 {
    let row = &frame[frame.len() / 2..][..width];
    row[columns].iter().map(green).max().unwrap()
}

/// Where the light of the middle row is, as a share of the width.
fn centre_of_light(frame: &[u32], width: usize) -> f64 {
    let row = &frame[frame.len() / 2..][..width];
    let mut moment = 0.0;
    let mut total = 0.0;
    for (x, pixel) in row.iter().enumerate() {
        moment += (x as f64 + 0.5) * f64::from(green(pixel));
        total += f64::from(green(pixel));
    }
    moment / total / width as f64
}

fn frame_after(crt: &mut Crt, frames: usize) -> Vec<u32> {
    for _ in 1..frames {
        crt.advance(FRAME);
    }
    crt.advance(FRAME).to_vec()
}

#[test]
fn a_moving_picture_is_followed_on_every_kind_of_tube() {
    for name in ["pvm", "arcade-vector", "tek4014"] {
        let mut crt = crt(name);
        for frame in 0..120 {
            let x = if frame < 20 { 20.0 } else { 60.0 };
            let mut list = upright_line(x, Pen::new(WHITE).intensity(20.0));
            list.line(
                [f32::NAN, 0.0],
                [1.0, f32::INFINITY],
                Pen::new(WHITE).intensity(f32::NAN),
            );
            crt.show(&list);
            if frame == 20 {
                crt.erase();
            }
            crt.advance(FRAME);
        }
        let frame = crt.advance(Duration::ZERO);
        assert!(peak(frame, WIDTH, 15..25) < 40, "{name}");
        assert!(peak(frame, WIDTH, 55..65) > 60, "{name}");
    }
}

#[test]
fn wrong_sizes_and_rates_are_refused_by_name() {
    let tube = Tube::preset("scope").unwrap();
    let refusal = |width, height| Crt::new(&tube, width, height).unwrap_err().to_string();
    for width in [0, usize::MAX] {
        assert_eq!(
            refusal(width, 5),
            "each side must be from 1 to 16384 pixels"
        );
    }

    let mut crt = crt("scope");
    assert_eq!(
        crt.show_pixels(2, 2, &[0; 3]).unwrap_err().to_string(),
        "a frame buffer of 2x2 has 4 pixels, not 3"
    );
    assert_eq!(
        crt.play(&[], 0).unwrap_err().to_string(),
        "a sample rate is from 1 to 3072000 Hz, not 0"
    );
}

#[test]
fn wild_samples_and_an_endless_step_leave_a_dark_screen() {
    let mut crt = crt("ideal-vector");
    crt.play(&[[f32::NAN, 9e30]; 9], 8000).unwrap();
    assert_eq!(crt.advance(Duration::MAX), [0; WIDTH * HEIGHT]);
}

#[test]
fn after_a_resize_the_frame_is_that_of_a_tube_made_at_that_size() {
    for name in ["ideal-raster", "ideal-vector"] {
        let mut resized = crt(name);
        let mut made = Crt::new(&Tube::preset(name).unwrap(), 120, 90).unwrap();
        for crt in [&mut resized, &mut made] {
            crt.show(&upright_line(19.5, Pen::new(WHITE)));
            frame_after(crt, 5);
            crt.resize(120, 90).unwrap();
            assert!(crt.resize(0, 90).is_err());
        }
        let frame = frame_after(&mut resized, 1);
        assert_eq!(frame, frame_after(&mut made, 1), "{name}");
        assert!((centre_of_light(&frame, 120) - 0.25).abs() < 0.02, "{name}");
    }
}

#[test]
fn a_scene_plays_from_its_beginning_whenever_it_is_given() {
    let text = r#"Scene(version: 1, size: (80, 60), items: [
        Line(from: ("19.5 + 40 * floor(t)", 10), to: ("19.5 + 40 * floor(t)", 50)),
    ])"#;
    let mut crt = crt("ideal-vector");
    crt.advance(Duration::from_secs(7));
    crt.show_scene(Scene::parse(text).unwrap());
    assert!((centre_of_light(&frame_after(&mut crt, 5), WIDTH) - 0.25).abs() < 0.02);
    assert!((centre_of_light(&frame_after(&mut crt, 60), WIDTH) - 0.75).abs() < 0.02);
}

#[test]
fn a_camera_sees_the_band_that_the_beam_is_in_and_a_steady_shutter_sees_it_all() {
    for (shutter, shares) in [(Shutter::Camera, 0.15..0.45), (Shutter::Steady, 0.99..1.01)] {
        let mut crt = crt("ideal-raster");
        crt.set_shutter(shutter);
        crt.show_pixels(WIDTH, HEIGHT, &[WHITE; WIDTH * HEIGHT])
            .unwrap();
        frame_after(&mut crt, 3);
        crt.advance(FRAME / 4);
        // A quarter of a refresh, in the middle of one.
        let frame = crt.advance(FRAME / 4);
        let lit = frame
            .chunks(WIDTH)
            .filter(|row| green(&row[WIDTH / 2]) > 128);
        let share = lit.count() as f64 / HEIGHT as f64;
        assert!(shares.contains(&share), "{shutter:?}: {share}");
    }
}

/// Samples that draw an upright line at `x`, for a twentieth of a second at 48 kHz.
fn upright_signal(x: f32) -> Vec<[f32; 2]> {
    (0..2400)
        .map(|n| [x, 0.6 * (n as f32 * 0.05).sin()])
        .collect()
}

/// A storage tube that was given a line on the left long ago, in each way that there is, and then one on the right.
fn written_left_then_right() -> [Crt; 3] {
    let [mut lists, mut scene, mut samples] = ["tek4014"; 3].map(|name| {
        let mut tube = Tube::preset(name).unwrap();
        tube.set("spot", "0.008").unwrap();
        Crt::new(&tube, WIDTH, HEIGHT).unwrap()
    });
    lists.show(&upright_line(20.0, Pen::new(WHITE)));
    frame_after(&mut lists, 6);
    for _ in 0..60 {
        lists.show(&upright_line(60.0, Pen::new(WHITE)));
        lists.advance(FRAME);
    }

    let text = r#"Scene(size: (80, 60), let: {"x": "20 + 40 * (t > 0.1)"}, items: [
        Line(from: ("x", 10), to: ("x", 50)),
    ])"#;
    scene.show_scene(Scene::parse(text).unwrap());
    frame_after(&mut scene, 60);

    for x in [-0.67, 0.67, 0.67] {
        samples.play(&upright_signal(x), 48_000).unwrap();
        frame_after(&mut samples, 30);
    }
    [lists, scene, samples]
}

#[test]
fn an_erase_flashes_and_clears_whatever_the_tube_is_showing() {
    for (way, mut crt) in written_left_then_right().into_iter().enumerate() {
        assert!(peak(crt.advance(FRAME), WIDTH, 15..25) > 100, "way {way}");
        crt.erase();
        assert!(
            peak(&frame_after(&mut crt, 7), WIDTH, 35..45) > 100,
            "way {way}"
        );
        assert!(
            peak(&frame_after(&mut crt, 60), WIDTH, 15..25) < 40,
            "way {way}"
        );
    }
}

#[test]
fn a_still_scene_is_erased_and_drawn_again() {
    let mut crt = crt("tek4014");
    let text = "Scene(size: (80, 60), items: [Line(from: (20, 10), to: (20, 50))])";
    crt.show_scene(Scene::parse(text).unwrap());
    let before = frame_after(&mut crt, 120);
    crt.erase();
    assert!(peak(&frame_after(&mut crt, 7), WIDTH, 35..45) > 100);
    assert!(peak(&frame_after(&mut crt, 28), WIDTH, 15..25) < 40);
    assert_eq!(frame_after(&mut crt, 60), before);
}

#[test]
fn a_resize_keeps_what_a_storage_tube_holds_and_not_what_was_erased() {
    for (way, mut crt) in written_left_then_right().into_iter().enumerate() {
        for width in [16, 400, 160] {
            crt.resize(width, width * 3 / 4).unwrap();
            crt.advance(FRAME);
        }
        let frame = crt.advance(FRAME);
        assert!(peak(frame, 160, 30..50) > 100, "way {way}");
        assert!(peak(frame, 160, 50..110) < 40, "way {way}");
        assert!(peak(frame, 160, 110..130) > 100, "way {way}");

        crt.erase();
        frame_after(&mut crt, 60);
        crt.resize(WIDTH, HEIGHT).unwrap();
        assert!(peak(crt.advance(FRAME), WIDTH, 15..25) < 40, "way {way}");
    }
}
