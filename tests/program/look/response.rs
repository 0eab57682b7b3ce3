//! The camera's response, against figures that were measured from photographs of real tubes.

use super::*;

const LARGE: &str = "--size 1440x1080";
const WIDE_VECTREX: &str = "--tube vectrex --set aspect=1.3333 --size 1440x1080";

fn line(intensity: f64) -> Sandbox {
    sandbox_with(&format!(
        "Line(from: (60, 120), to: (260, 120), intensity: {intensity})"
    ))
}

/// The levels of `channel` down from the brightest row of a level line.
fn from_the_core(picture: &RgbImage, channel: usize) -> Vec<f64> {
    let blue = row_levels(picture, 2, 680..760, 500..700);
    let core = (0..blue.len())
        .max_by(|a, b| blue[*a].total_cmp(&blue[*b]))
        .unwrap();
    row_levels(picture, channel, 680..760, 500 + core as u32..700)
}

#[test]
fn every_step_of_intensity_is_brighter_on_every_tube() {
    let sandbox = sandbox_with(r#"Line(from: (60, 120), to: (260, 120), width: 9)"#);
    for tube in glowtube::Tube::preset_names().filter(|name| *name != "tek4014") {
        let mut before = 0;
        for intensity in [0.25, 0.5, 1.0, 2.0, 4.0, 8.0] {
            let options = format!("a.ron --tube {tube} --size 240x180 --set intensity={intensity}");
            let sum = |pixel: &image::Rgb<u8>| pixel.0.map(u32::from).iter().sum::<u32>();
            let brightest = sandbox.picture(&options).pixels().map(sum).max().unwrap();
            assert!(brightest > before, "{tube} at {intensity}: {brightest}");
            before = brightest;
        }
    }
}

#[test]
fn a_bright_line_has_a_pale_peak_and_a_saturated_fringe() {
    let picture = line(1.6).picture(&format!("a.ron {WIDE_VECTREX}"));
    let [red, blue] = [0, 2].map(|channel| from_the_core(&picture, channel));
    assert!(red[0] > red[1] && red[1] > red[2], "{red:?}");
    // The photograph's lines are 5 pixels wide, with a red of 123 to a blue of 224 in the core, and of 21 to 77
    // in the fringe.
    let blues = row_levels(&picture, 2, 680..760, 500..700);
    let width = blues.iter().filter(|level| **level > blue[0] / 2.0).count();
    assert!((4..=6).contains(&width), "{width}");
    assert!((0.45..0.65).contains(&(red[0] / blue[0])), "{red:?}");
    let fringe = blue.iter().position(|level| *level < 90.0).unwrap();
    assert!(red[fringe] / blue[fringe] < 0.45, "{red:?} {blue:?}");
}

#[test]
fn the_glow_beside_a_line_falls_steadily_but_a_dot_keeps_its_ring() {
    for tube in ["vectrex --set aspect=1.3333", "scope", "arcade-vector"] {
        let light = Light::measured(&line(2.0), &format!("a.ron --tube {tube} {LARGE}"));
        let beside: Vec<f64> = (541..640)
            .map(|y| light.mean_of(700..740, y..y + 1))
            .collect();
        assert!(
            beside.is_sorted_by(|near, far| near > far),
            "{tube}: {beside:?}"
        );
    }
    let dot = sandbox_with("Point(at: (160, 120), intensity: 4)");
    let light = Light::measured(&dot, &format!("a.ron {WIDE_VECTREX}"));
    let at = |radius: usize| light.mean_of(720..724, 538 + radius..542 + radius);
    assert!(at(56) > at(36), "{} {}", at(56), at(34));
}

#[test]
fn the_tail_widens_a_line_and_keeps_its_peak() {
    let light = |tail: f64| {
        let options = format!("--tube ideal-vector --set spot=0.002 --set tail={tail} {LARGE}");
        Light::measured(&line(1.0), &format!("a.ron {options}"))
    };
    let (plain, tailed) = (light(0.0), light(0.3));
    assert_near(tailed.at(720, 537), plain.at(720, 537), 0.02, "peak");
    // 30% of the beam at 2.5 times the width holds 12% of the peak, out of 82%.
    let sigmas: f64 = (548.5 - 537.75) / (2.5 * 0.002 * 1080.0);
    assert_near(
        tailed.at(720, 548),
        0.12 / 0.82 * (-sigmas * sigmas / 2.0).exp(),
        0.1,
        "tail",
    );
}

#[test]
fn a_small_black_detail_in_white_stays_black() {
    let hole = r#"Rectangle(at: (158, 118), size: (3, 3), fill: "black")"#;
    let picture =
        sandbox_with(&format!("{WHITE}, {hole}")).picture(&format!("a.ron --tube pvm {LARGE}"));
    let levels = row_levels(&picture, 1, 716..724, 536..544);
    assert!(levels.iter().all(|level| *level < 35.0), "{levels:?}");
}

#[test]
fn white_shows_its_scan_lines_and_its_mask() {
    let sandbox = sandbox_with("");
    for tube in ["tv-ntsc", "vga", "pvm", "arcade"] {
        let picture = sandbox.picture(&format!("white.ron --tube {tube} {LARGE}"));
        let rows = row_levels(&picture, 1, 690..750, 520..560);
        assert!(spread(&rows) > 15.0, "{tube}: {rows:?}");
        for y in 520..560 {
            let along: Vec<f64> = (690..750).map(|x| picture[(x, y)][1].into()).collect();
            assert!(spread(&along) > 12.0, "{tube}: {along:?}");
        }
    }
}

#[test]
fn green_tubes_are_blue_green_and_paler_where_bright() {
    let sandbox = sandbox_with(r#"Line(from: (60, 120), to: (260, 120), width: 9)"#);
    for tube in ["mda", "scope", "tek4014"] {
        let brightest = |exposure: f64| {
            let options = format!("a.ron --tube {tube} --size 320x240 --set exposure={exposure}");
            sandbox
                .picture(&options)
                .pixels()
                .max_by_key(|pixel| pixel[1])
                .unwrap()
                .0
        };
        let [red, _, blue] = brightest(1.0);
        assert!(blue > red.saturating_add(50), "{tube}: {red} {blue}");
        assert!(brightest(30.0)[0] > red + 50, "{tube}");
    }
}

/// The ripple of flat white as it is shown, in its worst channel as a share of its brightest,
/// once scan lines and mask are blurred away.
fn moire(sandbox: &Sandbox, tube: &str, height: usize, zoom: f64) -> f64 {
    let even = "--set corner_dimming=0 --set corner_focus=0";
    let options = format!(
        "--tube {tube} {even} --size {}x{height} --zoom {zoom}",
        height * 4 / 3
    );
    let light = Light::shown(&sandbox.picture(&format!("white.ron {options}")));
    let sigma = (height as f64 * zoom / 200.0).max(3.0);
    let radius = (3.5 * sigma) as usize;
    let weight = |tap: usize| (-((tap as f64 - radius as f64) / sigma).powi(2) / 2.0).exp();
    let weights: Vec<f64> = (0..=2 * radius).map(weight).collect();
    let blurred = |values: &mut dyn Iterator<Item = f64>| -> f64 {
        weights.iter().zip(values).map(|(a, b)| a * b).sum()
    };
    // The damper wires are a third of the way from the top and the bottom.
    let half = (0.14 * height as f64 * zoom).min(height as f64 / 2.0) as usize;
    let mut worst = 0.0_f64;
    let mut brightest = 0.0_f64;
    for channel in 0..3 {
        let mut found = Vec::new();
        for step in 0..9 {
            let left = light.width / 4 + step * (light.width / 2 - 2 * radius) / 8;
            let across = |y: usize| {
                blurred(
                    &mut light.pixels[y * light.width + left..]
                        .iter()
                        .map(|pixel| pixel[channel]),
                )
            };
            let column: Vec<f64> = (height / 2 - half..height / 2 + half).map(across).collect();
            found.extend(
                column
                    .windows(weights.len())
                    .map(|window| blurred(&mut window.iter().copied())),
            );
        }
        worst = worst.max(spread(&found));
        brightest = brightest.max(found[0]);
    }
    worst / brightest
}

#[test]
fn flat_white_has_no_moire_after_the_tone_curve_at_any_size() {
    let sandbox = sandbox_with("");
    for tube in COLOR_RASTERS.into_iter().chain(["amber", "ideal-raster"]) {
        for height in [243, 357, 470, 487, 601, 720, 735, 960, 1080, 1200] {
            let moire = moire(&sandbox, tube, height, 1.0);
            assert!(moire < 0.01, "{tube} at {height} lines: {moire}");
        }
    }
}

#[test]
fn nor_at_any_zoom() {
    let sandbox = sandbox_with("");
    for tube in COLOR_RASTERS {
        for zoom in [
            1.1, 1.22, 1.6, 2.0, 2.3, 2.6, 3.0, 3.5, 4.0, 5.0, 6.0, 8.0, 11.0, 16.0,
        ] {
            let moire = moire(&sandbox, tube, 600, zoom);
            assert!(moire < 0.01, "{tube} at zoom {zoom}: {moire}");
        }
    }
}
