//! The camera's zoom, and the masks that it resolves.

use super::*;
use crate::sandbox::levels_apart;

const FIGURE: &str = r#"Circle(center: (160, 120), radius: 4, color: "orange"), Line(from: (100, 90), to: (220, 153)),
    Rectangle(at: (170, 100), size: (30, 12), fill: "deepskyblue"), Point(at: (158, 119), intensity: 3)"#;

#[test]
fn a_close_up_has_the_light_of_the_same_region_seen_whole() {
    let sandbox = sandbox_with(FIGURE);
    for tube in glowtube::Tube::preset_names() {
        let options = format!("a.ron --tube {tube} --size 1024x768");
        let whole = Light::measured(&sandbox, &options);
        for zoom in [2, 8, 16] {
            let (across, down) = (512 / zoom, 384 / zoom);
            let region = whole.mean_of(512 - across..512 + across, 384 - down..384 + down);
            let close = Light::measured(&sandbox, &format!("{options} --zoom {zoom}"));
            assert_near(close.mean(), region, 0.03, &format!("{tube} at {zoom}"));
        }
    }
}

#[test]
fn light_from_outside_the_view_still_glows_in_it() {
    let sandbox = sandbox_with("Line(from: (100, 130), to: (220, 130))");
    let options = "a.ron --tube scope --size 1024x768";
    let region = Light::measured(&sandbox, options).mean_of(496..528, 372..396);
    let close = Light::measured(&sandbox, &format!("{options} --zoom 32"));
    assert_near(close.mean(), region, 0.03, "glow");
}

#[test]
fn the_centre_is_a_point_of_the_scene_and_the_spot_is_drawn_anew() {
    let sandbox = sandbox_with("Point(at: (70, 170))");
    let options = "--tube ideal-vector --set height_mm=1000 --set curvature=0.05 --size 400x300 --zoom 64 --center 70,170";
    let light = Light::measured(&sandbox, &format!("a.ron {options}"));
    let (columns, rows) = light.lit_box(light.at(200, 150) / 2.0);
    let middle = |span: &Range<usize>| (span.start + span.end) as f64 / 2.0;
    assert!((middle(&columns) - 200.0).abs() < 1.0 && (middle(&rows) - 150.0).abs() < 1.0);
    // A Gaussian is 2.355 standard deviations wide at half its height. Enlarged pixels would give twice this.
    assert_near(
        columns.len() as f64,
        2.355 * 0.001 * 300.0 * 64.0,
        0.06,
        "width",
    );
}

#[test]
fn at_zoom_32_white_is_red_green_blue_or_black() {
    let sandbox = sandbox_with("");
    for tube in COLOR_RASTERS {
        let picture = sandbox.picture(&format!("white.ron --tube {tube} --size 640x480 --zoom 32"));
        let mut counts = [0_usize; 4];
        for pixel in picture.pixels() {
            let mut order = [0, 1, 2];
            order.sort_by_key(|&channel| pixel[channel]);
            let [second, first] = [order[1], order[2]].map(|channel| f64::from(pixel[channel]));
            if first < 70.0 {
                counts[3] += 1;
            } else if second < 0.4 * first {
                counts[order[2]] += 1;
            }
        }
        let shares = counts.map(|count| count as f64 / (640.0 * 480.0));
        assert!(shares.iter().sum::<f64>() > 0.85, "{tube}: {shares:?}");
        assert!(
            shares[..3].iter().all(|share| *share > 0.08) && shares[3] > 0.03,
            "{tube}: {shares:?}"
        );
    }
}

/// How many times `values` rise through half of their range.
fn cycles(values: &[f64]) -> usize {
    let middle = values.iter().copied().fold(0.0, f64::max) - spread(values) / 2.0;
    values
        .windows(2)
        .filter(|pair| pair[0] < middle && pair[1] >= middle)
        .count()
}

#[test]
fn the_pitch_is_in_millimetres_or_else_in_triads() {
    let sandbox = sandbox_with("");
    let stripes = |settings: &str| {
        let options = format!(
            "--tube pvm --set picture=1 --set height_mm=240 {settings} --size 800x600 --zoom 20"
        );
        let light = Light::measured(&sandbox, &format!("white.ron {options}"));
        let red = light.pixels[300 * 800..][..800]
            .iter()
            .map(|pixel| pixel[0]);
        cycles(&red.collect::<Vec<f64>>())
    };
    // The view is 16 mm wide.
    assert_eq!(stripes("--set pitch_mm=0.5"), 32);
    assert_eq!(stripes("--set triads=120"), 8);
    assert_eq!(stripes("--set triads=120 --set pitch_mm=1"), 16);
}

#[test]
fn a_large_grille_has_two_damper_wires_and_a_small_one_has_one() {
    let sandbox = sandbox_with("");
    let has_wire = |height_mm: u32, y: f64| {
        let even = "--set picture=1 --set line_bright=1";
        let options = format!(
            "--tube pvm {even} --set height_mm={height_mm} --size 400x300 --zoom 40 --center 160,{y}"
        );
        let light = Light::measured(&sandbox, &format!("white.ron {options}"));
        light.mean_of(0..400, 149..151) < 0.5 * light.mean()
    };
    assert!(has_wire(290, 79.5) && has_wire(290, 159.5) && !has_wire(290, 119.5));
    assert!(has_wire(200, 79.5) && !has_wire(200, 159.5));
}

#[test]
fn a_monochrome_screen_has_grain_only_from_close_up() {
    let sandbox = sandbox_with("");
    let unevenness = |zoom: u32| {
        let light = Light::measured(
            &sandbox,
            &format!("white.ron --tube amber --size 640x480 --zoom {zoom}"),
        );
        let along: Vec<f64> = (300..340).map(|x| light.at(x, 240)).collect();
        spread(&along) / along[0]
    };
    assert!(unevenness(1) < 0.01 && unevenness(48) > 0.2);
}

#[test]
fn a_scene_moves_the_camera_with_no_pop_and_keeps_the_afterglow() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.ron",
        format!(r#"Scene(zoom: "2 ^ t", center: (160, 120), items: [{WHITE}])"#),
    );
    for tube in ["tv-ntsc", "pvm", "vga"] {
        let options = format!("--tube {tube} --size 800x600 --fps 16 --duration 5");
        let clip = sandbox
            .run(&format!("record a.ron {options} --format raw -o -"))
            .stdout;
        let green = |frame: &[u8]| {
            let rows = frame.chunks(4 * 800).skip(100).take(400);
            let levels = rows.flat_map(|row| row[4 * 200..4 * 600].iter().skip(1).step_by(4));
            levels.map(|level| f64::from(*level).powi(2)).sum::<f64>()
        };
        let lights: Vec<f64> = clip.chunks(4 * 800 * 600).map(green).collect();
        for (index, pair) in lights.windows(2).enumerate() {
            assert_near(pair[1], pair[0], 0.08, &format!("{tube} at frame {index}"));
        }
    }

    let fading = format!(r#"Group(visible: "t < 0.3", items: [{FIGURE}])"#);
    sandbox.write(
        "b.ron",
        format!(r#"Scene(zoom: "1 + 14 * t", items: [{fading}])"#),
    );
    let clip = "record b.ron --tube radar --size 200x150 --fps 10 --format raw -o -";
    let moved = sandbox.run(&format!("{clip} --frames 6")).stdout;
    let standing = sandbox.run(&format!("{clip} --frames 6 --zoom 8")).stdout;
    let last = moved.len() * 5 / 6;
    assert!(levels_apart(&moved[last..], &standing[last..]) <= 1);
}

#[test]
fn in_slow_motion_a_close_up_shows_the_beam_and_no_glare() {
    let moment = "--start 7.014654 --speed 0.0000003 --size 400x300";
    let picture = Sandbox::new().picture(&format!("close-up {moment}"));
    for channel in 0..3 {
        let is_pure = |pixel: &&image::Rgb<u8>| {
            pixel[channel] > 150 && pixel[(channel + 1) % 3] < pixel[channel] - 30
        };
        assert!(picture.pixels().filter(is_pure).count() > 300, "{channel}");
    }
    let dark = picture
        .pixels()
        .filter(|pixel| pixel.0.iter().all(|level| *level < 45));
    assert!(dark.count() > 400 * 300 / 2);
}

#[test]
fn two_tubes_zoom_together() {
    let sandbox = sandbox_with("Point(at: (100, 80))");
    let options = "--display both --overlay none --size 400x150 --zoom 20 --center 100,80";
    let light = Light::measured(&sandbox, &format!("a.ron {options}"));
    for middle in [100, 300] {
        assert!(light.mean_of(middle - 4..middle + 4, 71..79) > 10.0 * light.mean());
    }
}

#[test]
fn a_close_up_fills_a_tall_frame_with_captions_and_a_wipe_has_one_outline() {
    let sandbox = sandbox_with("");
    let lit_box = |options: &str| {
        Light::shown(&sandbox.picture(&format!("white.ron --zoom 3 {options}"))).lit_box(0.15)
    };
    let picture = sandbox.picture("white.ron --zoom 4 --size 180x320 --overlay captions");
    assert!(picture[(90, 20)][1] > 100 && picture[(90, 250)][1] > 100);

    let wipe =
        "--tube tv-ntsc --tube mac --cabinet --overlay none --size 400x300 --set phosphor=ideal";
    let (left, right) = (
        lit_box(&format!("{wipe} --wipe 1")),
        lit_box(&format!("{wipe} --wipe 0")),
    );
    assert!(
        left.0.len().abs_diff(right.0.len()) <= 2,
        "{left:?} {right:?}"
    );
}

#[test]
fn a_bad_camera_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.refuses("record s.ron --zoom 65 -o a.png", 2, "64");
    sandbox.refuses("record s.ron --center 3 -o a.png", 2, "two numbers");
    sandbox.refuses("record s.ron --rotate 45 -o a.png", 2, "90, 180 or 270");
    sandbox.write("a.ron", "Scene(\nzoom: 0.5, items: [])");
    sandbox.refuses("check a.ron", 1, "valid values are 1 to 64");
    sandbox.write("a.ron", r#"Scene(center: ("x", 0), items: [])"#);
    sandbox.refuses("check a.ron", 1, "unknown variable `x`");
}
