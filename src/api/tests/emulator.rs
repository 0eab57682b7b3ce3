//! What an emulator needs of the library, through its public methods alone.

use crate::{BeamPath, ChannelOrder, Crt, DisplayList, ErrorKind, Frame, Pen, Shutter, Tube};
use std::time::Duration;

const FRAME: Duration = Duration::from_nanos(16_666_667);
const WIDTH: usize = 160;
const HEIGHT: usize = 120;
const WHITE: u32 = 0xffffff;

fn tube(name: &str, settings: &[(&str, &str)]) -> Tube {
    let mut tube = Tube::preset(name).unwrap();
    for (key, value) in settings {
        tube.set(key, value).unwrap();
    }
    tube
}

fn crt(tube: &Tube) -> Crt {
    Crt::new(tube, WIDTH, HEIGHT).unwrap()
}

fn green(pixel: &u32) -> u32 {
    pixel >> 8 & 0xff
}

/// By sRGB's curve.
fn light(pixels: &[u32]) -> f64 {
    let linear = |pixel| match f64::from(green(pixel)) / 255.0 {
        level @ ..0.04045 => level / 12.92,
        level => ((level + 0.055) / 1.055).powf(2.4),
    };
    pixels.iter().map(linear).sum()
}

fn run(crt: &mut Crt, frames: usize) -> Vec<u32> {
    for _ in 1..frames {
        crt.advance(FRAME);
    }
    crt.advance(FRAME).to_vec()
}

fn disc() -> DisplayList {
    let mut list = DisplayList::new(WIDTH, HEIGHT);
    list.circle([50.0, 80.0], 12.0, Pen::new(0xc08040).width(9.0));
    list
}

#[test]
fn a_callers_buffer_gets_the_same_picture_at_any_stride_and_alignment() {
    const UNTOUCHED: u8 = 77;
    for name in ["tv-ntsc", "scope"] {
        let lit = || {
            let mut crt = crt(&tube(name, &[]));
            crt.show(&disc());
            run(&mut crt, 2);
            crt
        };
        let expected = run(&mut lit(), 1);
        for (offset, stride) in [(0, 640), (0, 700), (1, 640), (0, 643)] {
            for order in [ChannelOrder::Rgba, ChannelOrder::Bgra] {
                let mut words = vec![u32::from_ne_bytes([UNTOUCHED; 4]); stride * HEIGHT];
                let bytes = &mut bytemuck::cast_slice_mut(&mut words)[offset..]
                    [..stride * (HEIGHT - 1) + 640];
                let mut crt = lit();
                crt.advance_into(FRAME, bytes, stride, order).unwrap();
                for (row, pixels) in bytes.chunks(stride).zip(expected.chunks(WIDTH)) {
                    let (row, gap) = row.split_at(4 * WIDTH);
                    assert!(gap.iter().all(|byte| *byte == UNTOUCHED));
                    for (found, pixel) in row.chunks(4).zip(pixels) {
                        let [_, red, green, blue] = pixel.to_be_bytes();
                        match order {
                            ChannelOrder::Rgba => assert_eq!(found, [red, green, blue, 255]),
                            ChannelOrder::Bgra => assert_eq!(found, [blue, green, red, 255]),
                        }
                    }
                }
                assert_eq!(crt.advance(Duration::ZERO), expected);
            }
        }
    }
}

#[test]
fn a_buffer_that_is_too_small_is_refused_and_no_time_passes() {
    let mut crt = crt(&tube("pvm", &[]));
    let mut bytes = vec![0; 640 * HEIGHT - 1];
    for (stride, expected) in [
        (639, "the stride cannot be 639"),
        (640, "need 76800 bytes, not 76799"),
        (usize::MAX, "not 76799"),
    ] {
        let refusal = crt
            .advance_into(FRAME, &mut bytes, stride, ChannelOrder::Rgba)
            .unwrap_err();
        assert!(refusal.to_string().contains(expected), "{refusal}");
        assert_eq!(refusal.kind(), ErrorKind::Invalid);
        assert!(Frame::new(&bytes, WIDTH, HEIGHT, stride, ChannelOrder::Rgba).is_err());
    }
    assert_eq!(crt.time(), Duration::ZERO);
}

#[test]
fn a_frame_of_bytes_is_shown_as_the_same_words_are() {
    let words: Vec<u32> = (0..40 * 30_u32)
        .map(|index| index.wrapping_mul(2_654_435_761) >> 8)
        .collect();
    let mut by_words = crt(&tube("pvm", &[]));
    by_words.show_pixels(40, 30, &words).unwrap();
    let expected = run(&mut by_words, 2);
    for order in [ChannelOrder::Rgba, ChannelOrder::Bgra] {
        let mut bytes = Vec::new();
        for row in words.chunks(40) {
            bytes.extend(row.iter().flat_map(|word| match order {
                ChannelOrder::Rgba => (word << 8).to_be_bytes(),
                ChannelOrder::Bgra => word.to_le_bytes(),
            }));
            bytes.extend([255; 7]);
        }
        let mut by_bytes = crt(&tube("pvm", &[]));
        by_bytes.show_frame(&Frame::new(&bytes, 40, 30, 167, order).unwrap());
        assert_eq!(run(&mut by_bytes, 2), expected);
    }
}

#[test]
fn a_frame_has_the_shape_and_the_scan_that_it_is_given() {
    let white = vec![255; 4 * 20 * 20];
    let frame = Frame::new(&white, 20, 20, 80, ChannelOrder::Rgba).unwrap();
    let one_field_of = |frame: Frame<'_>| {
        let mut crt = crt(&tube(
            "ideal-raster",
            &[("aspect", "1.3333"), ("intensity", "0.2")],
        ));
        crt.set_shutter(Shutter::Camera);
        crt.show_frame(&frame);
        run(&mut crt, 3)
    };
    let whole = one_field_of(frame);
    let narrow = one_field_of(frame.pixel_aspect(0.5));
    assert!((light(&narrow) / light(&whole) - 0.5).abs() < 0.03);

    // Each of the 20 lines is 6 pixels high.
    let lit_lines = |pixels: &[u32]| {
        let middles = (0..20).map(|line| &pixels[(6 * line + 3) * WIDTH + WIDTH / 2]);
        middles.filter(|pixel| green(pixel) > 100).count()
    };
    assert_eq!(lit_lines(&whole), 20);
    assert_eq!(lit_lines(&one_field_of(frame.interlaced(true))), 10);
}

#[test]
fn the_clock_and_the_afterglow_outlast_every_change() {
    let changes: [fn(&mut Crt); 6] = [
        |crt| crt.show(&DisplayList::new(512, 384)),
        |crt| crt.show_pixels(64, 48, &[0; 64 * 48]).unwrap(),
        |crt| crt.trace(&BeamPath::new(WIDTH, HEIGHT)),
        |crt| {
            let mut tube = crt.tube().clone();
            tube.set("halation", "0.001").unwrap();
            crt.set_tube(&tube).unwrap();
        },
        |crt| {
            crt.resize(2 * WIDTH, 2 * HEIGHT).unwrap();
            crt.advance(Duration::from_nanos(1));
            crt.resize(WIDTH, HEIGHT).unwrap();
        },
        |crt| crt.set_zoom(Some(1.0001), None),
    ];
    for name in ["ideal-raster", "ideal-vector"] {
        let fading = || {
            let mut crt = crt(&tube(name, &[("phosphor", "P7"), ("intensity", "3")]));
            crt.show(&disc());
            run(&mut crt, 30);
            crt.show(&DisplayList::new(WIDTH, HEIGHT));
            run(&mut crt, 30);
            crt
        };
        let expected = light(&run(&mut fading(), 3));
        assert!(expected > 5.0, "{name}: {expected}");
        for (number, change) in changes.into_iter().enumerate() {
            let mut crt = fading();
            change(&mut crt);
            let frame = run(&mut crt, 3);
            // The disc is in the upper half.
            let kept = light(&frame[..frame.len() / 2]) / expected;
            assert!((kept - 1.0).abs() < 0.1, "{name}, change {number}: {kept}");
            assert_eq!(crt.time().as_millis(), 1050);
        }
    }
}

#[test]
fn afterglow_passes_between_a_raster_and_a_vector_tube() {
    let [raster, vector] =
        ["ideal-raster", "ideal-vector"].map(|name| tube(name, &[("phosphor", "P7")]));
    for (first, second) in [(&raster, &vector), (&vector, &raster)] {
        let mut crt = crt(first);
        crt.show(&disc());
        run(&mut crt, 30);
        crt.show(&DisplayList::new(WIDTH, HEIGHT));
        let before = light(&run(&mut crt, 30));
        crt.set_tube(second).unwrap();
        let kept = light(&run(&mut crt, 1)) / before;
        assert!((0.8..1.1).contains(&kept), "{kept}");
    }
}

#[test]
fn a_change_of_mode_has_no_dark_frame() {
    let mut crt = crt(&tube("tv-ntsc", &[]));
    let mut lights = Vec::new();
    for (width, height) in [(256, 224), (512, 224), (512, 448), (320, 224), (256, 224)] {
        for _ in 0..5 {
            crt.show_pixels(width, height, &vec![0x808080; width * height])
                .unwrap();
            lights.push(light(crt.advance(FRAME)));
        }
    }
    for found in &lights[2..] {
        assert!((found / lights[2] - 1.0).abs() < 0.2, "{lights:?}");
    }
}

#[test]
fn a_storage_tube_keeps_its_picture_through_a_change_of_setting() {
    let mut crt = crt(&tube("tek4014", &[("spot", "0.008")]));
    crt.show(&disc());
    run(&mut crt, 30);
    crt.show(&DisplayList::new(WIDTH, HEIGHT));
    let before = run(&mut crt, 60);
    crt.set_tube(&tube("tek4014", &[("spot", "0.0081")]))
        .unwrap();
    let after = run(&mut crt, 2);
    let lit = |pixels: &[u32]| pixels.iter().filter(|pixel| green(pixel) > 100).count();
    assert!(lit(&before) > 100);
    assert!(lit(&after).abs_diff(lit(&before)) < lit(&before) / 10);
}

fn timed_line(microseconds: u64, intensity: f32) -> BeamPath {
    let mut path = BeamPath::new(WIDTH, HEIGHT);
    path.move_to([20.0, 60.0], Duration::from_micros(50));
    let pen = Pen::new(WHITE).intensity(intensity);
    path.draw_to([140.0, 60.0], Duration::from_micros(microseconds), pen);
    path
}

#[test]
fn a_timed_beams_light_is_its_intensity_times_its_time() {
    let light_of = |path: &BeamPath| {
        let mut crt = crt(&tube("ideal-vector", &[("writing_speed", "10")]));
        crt.trace(path);
        light(crt.advance(FRAME))
    };
    let brief = light_of(&timed_line(20, 1.0));
    assert!(brief > 1.0, "{brief}");
    for (microseconds, intensity, times) in [(60, 1.0, 3.0), (80, 0.5, 2.0), (40, 0.0, 0.0)] {
        let ratio = light_of(&timed_line(microseconds, intensity)) / brief;
        assert!(
            (ratio - times).abs() <= 0.1 * times,
            "{microseconds}: {ratio}"
        );
    }
}

#[test]
fn a_timed_path_is_drawn_once_and_when_its_turn_comes() {
    let mut crt = crt(&tube("ideal-vector", &[]));
    let mut pause = BeamPath::new(WIDTH, HEIGHT);
    pause.dwell(FRAME * 5 / 2, Pen::new(WHITE).intensity(0.0));
    pause.draw_to([f32::NAN, 0.0], Duration::ZERO, Pen::new(WHITE));
    crt.trace(&pause);
    crt.trace(&timed_line(200, 1.0));
    let lit = [(); 5].map(|()| light(crt.advance(FRAME)) > 5.0);
    assert_eq!(lit, [false, false, true, false, false]);
}

#[test]
fn every_tube_shows_a_timed_path_however_wild() {
    for name in Tube::preset_names() {
        let mut crt = crt(&tube(name, &[]));
        let dark = light(&run(&mut crt, 4));
        let mut frame = Vec::new();
        for _ in 0..6 {
            crt.trace(&timed_line(2000, 1.0));
            frame = run(&mut crt, 1);
        }
        assert!(light(&frame) > dark + 1.0, "{name}");

        let mut wild = BeamPath::new(WIDTH, HEIGHT);
        wild.draw_to([3e38, -3e38], Duration::from_nanos(1), Pen::new(WHITE));
        wild.draw_to([0.0, 0.0], Duration::MAX, Pen::new(WHITE));
        wild.dwell(Duration::MAX, Pen::new(WHITE));
        crt.trace(&wild);
        run(&mut crt, 2);
    }
}

#[test]
fn a_lit_pixel_is_located_where_it_was_drawn() {
    for (name, zoom) in [("tv-pal", None), ("color-vector", None), ("pvm", Some(3.0))] {
        let mut crt = Crt::new(&tube(name, &[]), 400, 300).unwrap();
        crt.set_cabinet(zoom.is_none());
        let mut list = DisplayList::new(WIDTH, HEIGHT);
        list.point([30.0, 95.0], Pen::new(WHITE).intensity(5.0));
        let dark = {
            crt.show(&DisplayList::new(WIDTH, HEIGHT));
            crt.set_zoom(zoom, Some([40.0, 90.0]));
            run(&mut crt, 3)
        };
        crt.show(&list);
        let frame = run(&mut crt, 4);
        let added = |index: &usize| green(&frame[*index]).saturating_sub(green(&dark[*index]));
        let brightest = (0..frame.len()).max_by_key(added).unwrap();
        let [x, y] = crt
            .locate([(brightest % 400) as f32, (brightest / 400) as f32])
            .unwrap();
        assert!((x - 30.0).hypot(y - 95.0) < 1.0, "{name}: {x}, {y}");
        assert_eq!(crt.locate([f32::NAN, 5.0]), None);
    }
}

#[test]
fn every_setting_of_every_preset_reads_back_as_it_is_set() {
    for name in Tube::preset_names() {
        let tube = tube(name, &[]);
        for setting in tube.settings() {
            assert_eq!(tube.get(setting.key).unwrap(), setting.value);
            let mut copy = tube.clone();
            copy.set(setting.key, &setting.value).unwrap();
            assert_eq!(copy.get(setting.key).unwrap(), setting.value);
        }
    }
    assert!(tube("pvm", &[]).get("writing_speed").is_err());
}

#[test]
fn samples_whose_intensity_keeps_changing_get_through_slow_amplifiers() {
    let mut crt = crt(&tube("scope", &[("amplifier_mhz", "0.02")]));
    let sample = |n: u16| [(f32::from(n) * 0.03).sin(), 0.0, f32::from(n % 7) / 6.0];
    crt.play_with_intensity(&Vec::from_iter((0..2000).map(sample)), 44_100)
        .unwrap();
    assert!(light(&run(&mut crt, 2)) > 5.0);
}

#[test]
fn a_paused_picture_follows_a_resize() {
    let mut crt = crt(&tube("pvm", &[]));
    crt.show(&disc());
    let before = light(&run(&mut crt, 3));
    crt.resize(2 * WIDTH, 2 * HEIGHT).unwrap();
    let ratio = light(crt.advance(Duration::ZERO)) / before;
    assert!((ratio - 4.0).abs() < 0.4, "{ratio}");
}
