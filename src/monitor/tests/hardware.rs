//! That the rendered light shows the hardware's published behaviour.

use super::*;
use crate::display_list::DisplayList;
use crate::hardware::{DescribedMode, Mode, SETTINGS};
use crate::testing::assert_close;
use std::f64::consts::PI;

const TINY: Resolution = Resolution::new(32, 24);

#[test]
fn each_phosphor_decays_through_its_published_points() {
    // Milliseconds to 10%, 1% and 0.1% after steady drive stops, and the channel that shows it.
    let curves: [(&str, usize, &[f64]); 9] = [
        ("P1", 1, &[24.0, 48.0]),
        ("P3", 0, &[19.0, 45.0, 74.0]),
        ("P4", 2, &[0.32, 3.3, 20.0]),
        ("P7", 1, &[300.0, 3000.0]),
        ("P11", 2, &[0.274, 2.6, 17.0]),
        ("P19", 0, &[220.0]),
        ("P31", 1, &[0.34, 4.5, 32.0]),
        ("P33", 0, &[3800.0]),
        ("P39", 1, &[150.0]),
    ];
    for (name, channel, times) in curves {
        // A point that fills its whole refresh is steady drive.
        let tube = tube(
            "ideal-vector",
            &[
                ("phosphor", name),
                ("refresh_hz", "1000"),
                ("dwell_us", "999.999"),
            ],
        );
        let stops = (times[times.len() - 1] * 4e-3).ceil();
        let mut monitor = monitor(
            &format!(r#"Point(at: (160, 120), visible: "t < {stops} - 0.0005")"#),
            &tube,
            TINY,
        );
        let mut light = |time: f64| {
            Light::camera(&mut monitor, time, 1e-6)
                .pixels
                .iter()
                .map(|pixel| f64::from(pixel[channel]))
                .sum::<f64>()
        };
        let steady = light(stops - 0.0005);
        for (time, left) in times.iter().zip([0.1, 0.01, 0.001]) {
            assert_close(
                light(stops + time / 1e3) / steady,
                left,
                0.05,
                &format!("{name} after {time} ms"),
            );
        }
    }
}

#[test]
fn p22_follows_kuhns_impulse_responses() {
    let e = |hertz: f64, t: f64| (-2.0 * PI * hertz * t).exp();
    let kuhn = |t: f64| {
        let red = 4.0 * e(360.0, t) + 1.75 * e(1.6e3, t) + 2.0 * e(8e3, t) + 2.25 * e(25e3, t);
        [
            red,
            210e-6 * (t + 5.5e-6).powf(-1.1),
            190e-6 * (t + 5e-6).powf(-1.11),
        ]
    };
    for (channel, color) in ["red", "lime", "blue"].into_iter().enumerate() {
        let mut monitor = monitor(
            &format!("Point(at: (160, 120), color: {color:?})"),
            &tube("ideal-vector", &[("phosphor", "P22")]),
            TINY,
        );
        let ratios = [1e-4, 3e-4, 1e-3, 2e-3]
            .map(|time| Light::camera(&mut monitor, time, 1e-6).mean() / kuhn(time)[channel]);
        let mean = ratios.iter().sum::<f64>() / 4.0;
        // Red is his own formula. Five exponentials can follow a power law over four decades only to 10%.
        ratios.iter().for_each(|ratio| {
            assert_close(*ratio, mean, if channel == 0 { 0.01 } else { 0.1 }, color)
        });
    }
}

#[test]
fn p7_flashes_blue_and_leaves_yellow_green() {
    let mut monitor = monitor(
        r#"Point(at: (160, 120), visible: "t < 0.01")"#,
        &tube("ideal-vector", &[("phosphor", "P7")]),
        TINY,
    );
    let mut sums = |start: f64| {
        Light::camera(&mut monitor, start, 0.002)
            .pixels
            .iter()
            .fold([0.0; 3], |a, b| [a[0] + b[0], a[1] + b[1], a[2] + b[2]])
    };
    let ([_, green, blue], [late_red, late_green, late_blue]) = (sums(0.0), sums(0.5));
    assert!(blue > 10.0 * green && late_green > late_red && late_red > 3.0 * late_blue);
}

/// When a still picture first gives light after `start`, found by halving the exposure.
fn first_light(monitor: &mut Monitor, start: f64) -> f64 {
    let (mut dark, mut lit) = (0.0, 0.1);
    for _ in 0..28 {
        let length = f64::midpoint(dark, lit);
        if Light::camera(monitor, start, length).mean() * length > 1e-13 {
            lit = length
        } else {
            dark = length
        }
    }
    start + lit
}

#[test]
fn each_mode_lights_its_pixels_at_its_published_rates() {
    let published = [
        (31.469, 59.940),
        (31.469, 70.087),
        (31.469, 70.086),
        (37.879, 60.317),
        (48.363, 60.004),
        (15.700, 59.923),
        (15.700, 59.923),
        (18.432, 49.816),
        (21.851, 60.030),
        (15.734, 59.940),
        (15.734, 60.054),
        (15.625, 50.000),
        (15.625, 50.080),
        (22.255, 60.147),
    ];
    assert_eq!(Mode::named().count(), published.len());
    for (DescribedMode { name, mode, .. }, (line_khz, refresh_hz)) in Mode::named().zip(published) {
        let tube = tube("ideal-raster", &[("mode", name), ("persistence", "0.01")]);
        let with_row = |row: usize| {
            let (size, mut list) = (mode.resolution, DisplayList::default());
            list.push(
                crate::display_list::Primitive::Point(
                    (20.0, (size.height - 1 - row) as f64).into(),
                ),
                Default::default(),
            );
            Monitor::new(
                Source::Drawing(Arc::new(crate::display_list::Still {
                    size,
                    list: Arc::new(list),
                })),
                tube.clone(),
                Setup::default(),
                TINY,
            )
        };
        let (upper, lower) = (
            first_light(&mut with_row(20), 0.0),
            first_light(&mut with_row(120), 0.0),
        );
        let lines = (100 * mode.scans_per_row / mode.fields) as f64;
        assert_close(lines / (lower - upper), line_khz * 1e3, 1e-4, name);
        assert_close(
            mode.fields as f64 / (first_light(&mut with_row(20), upper + 0.001) - upper),
            refresh_hz,
            1e-4,
            name,
        );
        if mode.fields == 2 {
            let next_row = first_light(&mut with_row(21), 0.0);
            assert_close(
                next_row - upper,
                1.0 / refresh_hz + 0.5 / (line_khz * 1e3),
                1e-4,
                "the other field, half a line late",
            );
        }
    }
}

#[test]
fn interlace_twitters_for_a_camera_but_not_for_the_eye() {
    let means = |shutter| {
        let mut monitor = monitor(
            "Line(from: (0, 120), to: (319, 120))",
            &tube("tv-ntsc", &[("mode", "480i")]),
            SMALL,
        );
        [4, 5].map(|field| {
            Light::of(
                &mut monitor,
                Shot::of_clip(Seconds::ZERO, field, 1.0, 60.0 / 1.001, shutter),
            )
            .mean()
        })
    };
    let (camera, eye) = (means(Shutter::Camera), means(Shutter::Eye));
    assert!(camera[0].max(camera[1]) > 20.0 * camera[0].min(camera[1]));
    assert_close(eye[0], eye[1], 0.001, "eye");
}

#[test]
fn an_overlong_list_halves_the_refresh_and_the_brightness_as_it_doubles() {
    let measure = |lines: usize| {
        // Only the marker is bright enough to count as light in `first_light`.
        let items = format!(
            "Point(at: (160, 200)), Repeat(count: {lines}, items: [Line(from: (10, 9), to: (310, 9), intensity: 1e-12)])"
        );
        let tube = tube("ideal-vector", &[("persistence", "0.01")]);
        let mut monitor = monitor(&items, &tube, TINY);
        let first = first_light(&mut monitor, 0.0);
        (
            1.0 / (first_light(&mut monitor, first + 0.001) - first),
            Light::settled(&items, &tube, TINY).mean(),
        )
    };
    let (fits, long, longer) = (measure(10), measure(200), measure(400));
    assert_close(fits.0, 60.0, 1e-3, "a list that fits");
    assert_close(
        long.0,
        1.0 / (200.0 * 1.25 * (1e-4 + 2e-5)),
        0.01,
        "drawing and blank travel",
    );
    assert_close(longer.0, long.0 / 2.0, 0.01, "refresh");
    assert_close(longer.1, long.1 / 2.0, 0.01, "brightness");
}

#[test]
fn amplifiers_overshoot_by_the_second_order_formula_and_keep_to_their_slew() {
    let step = "Point(at: (100, 120)), Point(at: (200, 120))";
    let position = |settings: &[(&str, &str)], time: f64| {
        let quick = [
            ("move_speed", "1000"),
            ("dwell_us", "1000"),
            ("persistence", "0.01"),
        ];
        let light = Light::camera(
            &mut monitor(
                step,
                &tube("ideal-vector", &[&quick, settings].concat()),
                Resolution::new(320, 240),
            ),
            time,
            1e-7,
        );
        light.centroid().0 - 0.5
    };
    for damping in [0.2_f64, 0.4, 0.6] {
        // The cycle begins with the step from the last point to the first.
        let root = (1.0 - damping * damping).sqrt();
        let peak = position(
            &[
                ("amplifier_mhz", "0.002"),
                ("damping", &damping.to_string()),
            ],
            1.0 / (2.0 * 2000.0 * root),
        );
        assert_close(
            (100.0 - peak) / 100.0,
            (-PI * damping / root).exp(),
            0.01,
            "overshoot",
        );
    }
    let [early, late] = [2e-4, 3e-4].map(|time| position(&[("slew", "1")], time));
    assert_close(
        (early - late) / 240.0 / 0.1,
        1.0,
        0.01,
        "picture heights a millisecond",
    );
}

#[test]
fn the_textbook_generator_dims_diagonals_and_reordering_keeps_the_picture() {
    let mean = |degrees: f64| {
        let line =
            format!("Line(from: (0, 0), to: (100, 0), translate: (90, 60), rotate: {degrees})");
        Light::settled(
            &line,
            &tube("ideal-vector", &[("generator", "MajorAxis")]),
            SMALL,
        )
        .mean()
    };
    assert_close(mean(45.0), mean(0.0) / 2.0_f64.sqrt(), 0.01, "diagonal");
    let scattered = r#"Repeat(count: 200, translate: ("300 * random(i)", "220 * random(i, 1)"), items: [Line(from: (2, 2), to: (9, 5))])"#;
    let [given, ordered] = ["false", "true"].map(|reorder| {
        Light::settled(
            scattered,
            &tube("ideal-vector", &[("reorder", reorder)]),
            SMALL,
        )
    });
    assert!(given.distance(&ordered) < 0.01);
}

#[test]
fn a_storage_tube_writes_brightly_keeps_the_trace_and_flashes_to_erase() {
    let scene = r#"Scene(page: "t / 4", items: [
        Line(from: (20, 160), to: (300, 160), visible: "t < 1"),
        Line(from: (20, 80), to: (300, 80), visible: "t < 1", beam: WriteThrough),
    ])"#;
    let mut monitor = Monitor::new(
        Source::Drawing(Arc::new(Scene::parse(scene).unwrap())),
        tube("tek4014", &[]),
        Setup::default(),
        SMALL,
    );
    let mut rows = |time: f64| {
        let light = Light::camera(&mut monitor, time, 1.0 / 60.0);
        [38..44, 77..83, 58..62].map(|rows| rows.map(|y| light.at(80, y)).fold(0.0, f64::max))
    };
    let (writing, refreshed, kept, flash, erased) =
        (rows(0.0), rows(0.5), rows(3.5), rows(4.08), rows(5.0));
    assert!(
        writing[0] > 1.5 * kept[0] && kept[0] > 0.05,
        "{writing:?} {kept:?}"
    );
    assert!(
        refreshed[1] > 0.05 && kept[1] < 0.002,
        "write-through: {refreshed:?} {kept:?}"
    );
    assert!(flash[2] > 0.3 && erased == [0.0; 3], "{flash:?} {erased:?}");
}

#[test]
fn every_setting_changes_the_picture() {
    let changes = "phosphor=P1 persistence=30 intensity=2 exposure=3 gamma=1.5 spot=0.004 focus=0.5 mask=Grille triads=60 mask_depth=0.1 \
        convergence=0.004 glow=0.4 glow_radius=0.02 halation=0.25 halation_radius=0.12 aspect=1 curvature=0.1 corner=0.4 picture=0.8 \
        ambient=0.02 graticule=Grid mode=288p fixed_mode=true depth=OneBit redraw_hz=200 video_mhz=1 line_dim=0.9 line_bright=0.9 \
        refresh_hz=20 generator=MajorAxis writing_speed=0.1 move_speed=0.01 vector_us=90 point_spacing=0.03 dwell_us=9 vertex_us=9 \
        settle_us=900 dac_bits=5 amplifier_mhz=0.05 damping=0.05 slew=1 overdrive=2 hatch=0.04 reorder=true storage=1 erase_s=0.05";
    let scene = format!(
        r#"Scene(page: "t / 0.09", items: [Group(translate: ("300 * t", 0), items: [{FIGURE}, Point(at: (60, 60), intensity: 9)])])"#
    );
    let scene = Arc::new(Scene::parse(&scene).unwrap());
    for setting in SETTINGS {
        let value = changes
            .split_whitespace()
            .find_map(|change| change.strip_prefix(setting.key)?.strip_prefix('='))
            .expect(setting.key);
        let needs = match setting.key {
            "vector_us" => ("generator", "ConstantTime"),
            "point_spacing" => ("generator", "Points"),
            "reorder" => ("move_speed", "0.05"),
            "erase_s" => ("storage", "1"),
            _ => ("triads", "100"),
        };
        for name in ["tv-ntsc", "color-vector"]
            .into_iter()
            .filter(|name| setting.scope.covers(tube(name, &[]).display))
        {
            let [before, after] =
                [&[needs][..], &[needs, (setting.key, value)]].map(|settings| -> Vec<u32> {
                    let mut monitor = Monitor::new(
                        Source::Drawing(scene.clone()),
                        tube(name, settings),
                        Setup::default(),
                        Resolution::new(400, 300),
                    );
                    pixels(
                        &mut monitor,
                        Shot::of_clip(Seconds(0.16), 0, 1.0, 60.0, Shutter::Eye),
                    )
                });
            let differs = |(a, b): (&u32, &u32)| {
                a.to_le_bytes()
                    .into_iter()
                    .zip(b.to_le_bytes())
                    .any(|(a, b)| a.abs_diff(b) > 3)
            };
            assert!(
                before.iter().zip(&after).any(differs),
                "{} does nothing on {name}",
                setting.key
            );
        }
    }
}
