//! That the rendered light shows the hardware's published behaviour.

use super::*;
use crate::display_list::{DisplayList, Pen, Primitive, Still};
use crate::hardware::Group;
use crate::hardware::{DescribedMode, Mode, SETTINGS};
use crate::testing::assert_close;
use std::f64::consts::PI;

const TINY: Resolution = Resolution::new(32, 24);

const RED: usize = 0;
const GREEN: usize = 1;
const BLUE: usize = 2;

/// `milliseconds` are those to 10%, 1% and 0.1% after steady drive stops, as seen in `channel`.
fn assert_decays(phosphor: &str, channel: usize, milliseconds: &[f64]) {
    // A point that fills its whole refresh is steady drive.
    let settings = [
        ("phosphor", phosphor),
        ("refresh_hz", "1000"),
        ("dwell_us", "999.999"),
    ];
    let stops = (milliseconds[milliseconds.len() - 1] * 4e-3).ceil();
    let point = format!(r#"Point(at: (160, 120), visible: "t < {stops} - 0.0005")"#);
    let mut monitor = monitor(&point, &tube("ideal-vector", &settings), TINY);
    let mut light = |time: f64| Light::camera(&mut monitor, time, 1e-6).total(channel);
    let steady = light(stops - 0.0005);
    for (time, left) in milliseconds.iter().zip([0.1, 0.01, 0.001]) {
        let what = format!("{phosphor} after {time} ms");
        assert_close(light(stops + time / 1e3) / steady, left, 0.05, &what);
    }
}

#[test]
fn each_phosphor_decays_through_its_published_points() {
    assert_decays("P1", GREEN, &[24.0, 48.0]);
    assert_decays("P3", RED, &[19.0, 45.0, 74.0]);
    assert_decays("P4", BLUE, &[0.32, 3.3, 20.0]);
    assert_decays("P7", GREEN, &[300.0, 3000.0]);
    assert_decays("P11", BLUE, &[0.274, 2.6, 17.0]);
    assert_decays("P19", RED, &[220.0]);
    assert_decays("P31", GREEN, &[0.34, 4.5, 32.0]);
    assert_decays("P33", RED, &[3800.0]);
    assert_decays("P39", GREEN, &[150.0]);
}

/// Kuhn's impulse responses for P22's red, green and blue, `t` seconds after the impulse.
fn kuhn(t: f64) -> [f64; 3] {
    let decay = |hertz: f64| (-2.0 * PI * hertz * t).exp();
    [
        4.0 * decay(360.0) + 1.75 * decay(1.6e3) + 2.0 * decay(8e3) + 2.25 * decay(25e3),
        210e-6 * (t + 5.5e-6).powf(-1.1),
        190e-6 * (t + 5e-6).powf(-1.11),
    ]
}

#[test]
fn p22_follows_kuhns_impulse_responses() {
    let tube = tube("ideal-vector", &[("phosphor", "P22")]);
    for (channel, color) in ["red", "lime", "blue"].into_iter().enumerate() {
        let point = format!("Point(at: (160, 120), color: {color:?})");
        let mut monitor = monitor(&point, &tube, TINY);
        let ratios = [1e-4, 3e-4, 1e-3, 2e-3]
            .map(|time| Light::camera(&mut monitor, time, 1e-6).mean() / kuhn(time)[channel]);
        let mean = ratios.iter().sum::<f64>() / 4.0;
        // Red is his own formula. Five exponentials can follow a power law over four decades only to 10%.
        let tolerance = if channel == RED { 0.01 } else { 0.1 };
        for ratio in ratios {
            assert_close(ratio, mean, tolerance, color);
        }
    }
}

#[test]
fn p7_flashes_blue_and_leaves_yellow_green() {
    let point = r#"Point(at: (160, 120), visible: "t < 0.01")"#;
    let mut monitor = monitor(point, &tube("ideal-vector", &[("phosphor", "P7")]), TINY);
    let flash = Light::camera(&mut monitor, 0.0, 0.002);
    assert!(flash.total(BLUE) > 10.0 * flash.total(GREEN));
    let afterglow = Light::camera(&mut monitor, 0.5, 0.002);
    assert!(afterglow.total(GREEN) > afterglow.total(RED));
    assert!(afterglow.total(RED) > 3.0 * afterglow.total(BLUE));
}

/// When a still picture first gives light after `start`, found by halving the exposure.
fn first_light(monitor: &mut Monitor, start: f64) -> f64 {
    let mut dark = 0.0;
    let mut lit = 0.1;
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

struct PublishedRates {
    line_khz: f64,
    refresh_hz: f64,
}

const fn rates(line_khz: f64, refresh_hz: f64) -> PublishedRates {
    PublishedRates {
        line_khz,
        refresh_hz,
    }
}

/// In the order of [`Mode::named`].
const PUBLISHED_RATES: [PublishedRates; 26] = [
    rates(31.469, 59.940),
    rates(31.469, 70.087),
    rates(31.469, 70.086),
    rates(37.879, 60.317),
    rates(48.363, 60.004),
    rates(15.700, 59.923),
    rates(15.700, 59.923),
    rates(18.432, 49.816),
    rates(21.851, 60.030),
    rates(15.734, 59.940),
    rates(15.734, 60.054),
    rates(15.625, 50.000),
    rates(15.625, 50.080),
    rates(22.255, 60.147),
    rates(15.746, 60.099),
    rates(15.602, 50.007),
    rates(15.746, 60.099),
    rates(15.700, 59.923),
    rates(15.700, 59.923),
    rates(15.700, 59.923),
    rates(15.734, 59.826),
    rates(15.639, 50.125),
    rates(15.625, 50.080),
    rates(15.734, 59.826),
    rates(15.625, 49.920),
    rates(15.734, 59.826),
];

/// A picture of `size` with one lit pixel, `row` rows from the top.
fn one_pixel(size: Resolution, row: usize) -> Source {
    let at = Point::new(20.0, (size.height - 1 - row) as f64);
    let mut list = DisplayList::default();
    list.push(Primitive::Point(at), Pen::default());
    let list = Arc::new(list);
    Source::Drawing(Arc::new(Still { size, list }))
}

#[test]
fn each_mode_lights_its_pixels_at_its_published_rates() {
    assert_eq!(Mode::named().count(), PUBLISHED_RATES.len());
    for (DescribedMode { name, mode, .. }, published) in Mode::named().zip(PUBLISHED_RATES) {
        let line_hz = published.line_khz * 1e3;
        let tube = tube("ideal-raster", &[("mode", name), ("persistence", "0.01")]);
        let lit_at = |row: usize, after: f64| {
            let source = one_pixel(mode.resolution, row);
            first_light(&mut showing(source, &tube, TINY), after)
        };
        let upper = lit_at(20, 0.0);
        let lower = lit_at(120, 0.0);
        let lines = (100 * mode.scans_per_row / mode.fields) as f64;
        assert_close(lines / (lower - upper), line_hz, 1e-4, name);

        let cycle = lit_at(20, upper + 0.001) - upper;
        assert_close(mode.fields as f64 / cycle, published.refresh_hz, 1e-4, name);
        if mode.fields == 2 {
            let expected = 1.0 / published.refresh_hz + 0.5 / line_hz;
            let what = "the other field, half a line late";
            assert_close(lit_at(21, 0.0) - upper, expected, 1e-4, what);
        }
    }
}

#[test]
fn interlace_twitters_for_a_camera_but_not_for_the_eye() {
    let tube = tube("tv-ntsc", &[("mode", "480i")]);
    let two_fields = |shutter| {
        let mut monitor = monitor("Line(from: (0, 120), to: (319, 120))", &tube, SMALL);
        [4, 5].map(|field| {
            let shot = Shot::of_clip(Seconds::ZERO, field, 1.0, 60.0 / 1.001, shutter);
            Light::of(&mut monitor, shot).mean()
        })
    };
    let [even, odd] = two_fields(Shutter::Camera);
    assert!(even.max(odd) > 20.0 * even.min(odd));
    let [even, odd] = two_fields(Shutter::Eye);
    assert_close(even, odd, 0.001, "eye");
}

#[test]
fn an_overlong_list_halves_the_refresh_and_the_brightness_as_it_doubles() {
    let tube = tube("ideal-vector", &[("persistence", "0.01")]);
    // Only the marker is bright enough to count as light in `first_light`.
    let items = |lines: usize| {
        let line = "Line(from: (10, 9), to: (310, 9), intensity: 1e-12)";
        format!("Point(at: (160, 200)), Repeat(count: {lines}, items: [{line}])")
    };
    let refresh = |lines| {
        let mut monitor = monitor(&items(lines), &tube, TINY);
        let first = first_light(&mut monitor, 0.0);
        1.0 / (first_light(&mut monitor, first + 0.001) - first)
    };
    let brightness = |lines| Light::settled(&items(lines), &tube, TINY).mean();
    assert_close(refresh(10), 60.0, 1e-3, "a list that fits");
    // A line is 1.25 picture heights long.
    let drawing_and_travel = 200.0 * 1.25 * (1e-4 + 2e-5);
    assert_close(refresh(200), 1.0 / drawing_and_travel, 0.01, "a long list");
    assert_close(refresh(400), refresh(200) / 2.0, 0.01, "refresh");
    assert_close(brightness(400), brightness(200) / 2.0, 0.01, "brightness");
}

/// The beam's x in the scene, `time` after it is sent from 200 to 100, on a tube with `settings`.
fn step_response(settings: &[(&str, &str)], time: f64) -> f64 {
    // The cycle begins with the step from the last point to the first.
    let points = "Point(at: (100, 120)), Point(at: (200, 120))";
    let quick = [
        ("move_speed", "1000"),
        ("dwell_us", "1000"),
        ("persistence", "0.01"),
    ];
    let tube = tube("ideal-vector", &[&quick, settings].concat());
    let mut monitor = monitor(points, &tube, Resolution::new(320, 240));
    Light::camera(&mut monitor, time, 1e-7).centroid().x - 0.5
}

#[test]
fn amplifiers_overshoot_by_the_second_order_formula_and_keep_to_their_slew() {
    for damping in [0.2_f64, 0.4, 0.6] {
        let root = (1.0 - damping * damping).sqrt();
        let settings = [
            ("amplifier_mhz", "0.002"),
            ("damping", &damping.to_string()),
        ];
        let peak = step_response(&settings, 1.0 / (2.0 * 2000.0 * root));
        let overshoot = (100.0 - peak) / 100.0;
        assert_close(overshoot, (-PI * damping / root).exp(), 0.01, "overshoot");
    }
    let [early, late] = [2e-4, 3e-4].map(|time| step_response(&[("slew", "1")], time));
    let speed = (early - late) / 240.0 / 0.1;
    assert_close(speed, 1.0, 0.01, "picture heights a millisecond");
}

#[test]
fn the_textbook_generator_dims_diagonals() {
    let tube = tube("ideal-vector", &[("generator", "MajorAxis")]);
    let mean = |degrees: f64| {
        let line =
            format!("Line(from: (0, 0), to: (100, 0), translate: (90, 60), rotate: {degrees})");
        Light::settled(&line, &tube, SMALL).mean()
    };
    assert_close(mean(45.0), mean(0.0) / 2.0_f64.sqrt(), 0.01, "diagonal");
}

#[test]
fn reordering_keeps_the_picture() {
    let scattered = r#"Repeat(count: 200, translate: ("300 * random(i)", "220 * random(i, 1)"),
        items: [Line(from: (2, 2), to: (9, 5))])"#;
    let [given, ordered] = ["false", "true"].map(|reorder| {
        let tube = tube("ideal-vector", &[("reorder", reorder)]);
        Light::settled(scattered, &tube, SMALL)
    });
    assert!(given.distance(&ordered) < 0.01);
}

/// The brightest light on each of two lines, and between them.
#[derive(Debug, Default, PartialEq)]
struct TwoLines {
    stored: f64,
    write_through: f64,
    between: f64,
}

#[test]
fn a_storage_tube_writes_brightly_keeps_the_trace_and_flashes_to_erase() {
    let scene = r#"Scene(page: "t / 4", items: [
        Line(from: (20, 160), to: (300, 160), visible: "t < 1"),
        Line(from: (20, 80), to: (300, 80), visible: "t < 1", beam: WriteThrough),
    ])"#;
    let mut monitor = showing(parsed(scene), &tube("tek4014", &[]), SMALL);
    let mut at = |time: f64| {
        let light = Light::camera(&mut monitor, time, 1.0 / 60.0);
        let brightest = |rows: Range<usize>| rows.map(|y| light.at(80, y)).fold(0.0, f64::max);
        TwoLines {
            stored: brightest(38..44),
            write_through: brightest(77..83),
            between: brightest(58..62),
        }
    };
    let writing = at(0.0);
    let refreshed = at(0.5);
    let kept = at(3.5);
    let flash = at(4.08);
    let erased = at(5.0);
    assert!(writing.stored > 1.5 * kept.stored, "{writing:?} {kept:?}");
    assert!(kept.stored > 0.05, "{kept:?}");
    assert!(refreshed.write_through > 0.05, "{refreshed:?}");
    assert!(kept.write_through < 0.002, "{kept:?}");
    assert!(flash.between > 0.3, "{flash:?}");
    assert_eq!(erased, TwoLines::default());
}

/// A value for each setting that is far from any preset's.
const CHANGES: &str = "phosphor=P1 persistence=30 intensity=2 exposure=3 gamma=1.5 spot=0.004 focus=0.5 mask=Grille triads=60 mask_depth=0.1 \
    convergence=0.004 glow=0.4 glow_radius=0.02 halation=0.25 halation_radius=0.12 aspect=1 curvature=0.1 corner=0.4 picture=0.8 \
    ambient=0.02 graticule=Grid mode=288p fixed_mode=true depth=OneBit redraw_hz=200 video_mhz=1 line_dim=0.9 line_bright=0.9 \
    refresh_hz=20 generator=MajorAxis writing_speed=0.1 move_speed=0.01 vector_us=90 point_spacing=0.03 dwell_us=9 vertex_us=9 \
    settle_us=900 dac_bits=5 amplifier_mhz=0.05 damping=0.05 slew=1 overdrive=2 hatch=0.04 reorder=true storage=1 erase_s=0.05 \
    white_balance=2500 burnout=0.3 height_mm=40 pitch_mm=5 ambient_color=red speckle=1 graticule_light=1 tail=0.5 flood_glow=0.2 \
    corner_focus=1 corner_convergence=0.005 corner_dimming=0.8 swell=0.05 switch_on_s=1 switch_off_s=0.1 cabinet_color=white \
    cabinet_margin=0.2 cabinet_chin=0.5 cabinet_side=0.5 cabinet_corner=0.3 bezel_width=0.2 bezel_color=white bezel_gloss=0 \
    wood=0.3 knobs=7 vents=3 sheen=0 dither=true signal=SVideo decoder=Comb delay_line=false tint=60 saturation=0.2 \
    sharpness=3 noise=0.3 ghost=0.5 h_hold=4 v_hold=20";

fn changed_value(key: &str) -> &'static str {
    let mut changes = CHANGES.split_whitespace();
    let value = changes.find_map(|change| change.strip_prefix(key)?.strip_prefix('='));
    value.expect(key)
}

/// Another setting and its value, without which `key` may do nothing.
fn prerequisite(key: &str) -> (&'static str, &'static str) {
    match key {
        "vector_us" => ("generator", "ConstantTime"),
        "point_spacing" => ("generator", "Points"),
        "reorder" => ("move_speed", "0.05"),
        "erase_s" | "flood_glow" => ("storage", "1"),
        "corner_focus" => ("spot", "0.004"),
        "height_mm" => ("pitch_mm", "1"),
        "graticule_light" => ("graticule", "Grid"),
        "knobs" | "vents" => ("cabinet_chin", "0.4"),
        "dither" => ("depth", "Cga"),
        "delay_line" => ("mode", "288p"),
        "wood" => ("cabinet_color", "white"),
        "ambient_color" => ("ambient", "0.05"),
        _ => ("triads", "100"),
    }
}

#[test]
fn every_setting_changes_the_picture() {
    let items = format!("{FIGURE}, Point(at: (60, 60), intensity: 9)");
    let moving = format!(r#"Group(translate: ("300 * t", 0), items: [{items}])"#);
    let source = parsed(&format!(r#"Scene(page: "t / 0.09", items: [{moving}])"#));
    let picture = |tube: &Tube, has_cabinet: bool| -> Vec<u32> {
        let setup = Setup {
            has_cabinet,
            ..Setup::default()
        };
        let mut monitor = Monitor::new(
            source.clone(),
            tube.clone(),
            setup,
            Resolution::new(400, 300),
        );
        let shot = Shot::of_clip(Seconds(0.16), 0, 1.0, 60.0, Shutter::Eye);
        pixels(&mut monitor, shot)
    };
    for setting in SETTINGS {
        let key = setting.key;
        for name in ["tv-ntsc", "color-vector"] {
            if !setting.scope.covers(tube(name, &[]).display) {
                continue;
            }
            let before = tube(name, &[prerequisite(key)]);
            let after = tube(name, &[prerequisite(key), (key, changed_value(key))]);
            let has_cabinet = setting.group == Group::Cabinet;
            let apart = levels_apart(
                &picture(&before, has_cabinet),
                &picture(&after, has_cabinet),
            );
            assert!(apart > 3, "{key} does nothing on {name}");
        }
    }
}

#[test]
fn a_faint_line_is_whole_once_the_exposure_has_risen() {
    let line = "Line(from: (20, 120), to: (300, 120), intensity: 0.04)";
    let [risen, fixed] = ["min(10, 10 * t)", "10"].map(|exposure| {
        let tube = tube("ideal-vector", &[("spot", "0.004"), ("exposure", exposure)]);
        let shot = Shot::of_clip(Seconds(2.0), 0, 1.0, 60.0, Shutter::Steady);
        pixels::<u32>(&mut monitor(line, &tube, four_by_three(480)), shot)
    });
    assert!(fixed.iter().any(|pixel| pixel & 0xff > 100));
    assert!(levels_apart(&risen, &fixed) <= 1);
}
