//! The laws that `docs/architecture.md` lists.

use super::*;
use crate::testing::assert_close;
use std::f64::consts::{SQRT_2, TAU};

const LARGE: Resolution = Resolution::new(1280, 960);

#[test]
fn a_full_white_raster_is_reference_white() {
    for tube in rasters() {
        let light = Light::settled(FULL_SCREEN, &tube, Resolution::new(480, 360));
        let middle = (150..210).flat_map(|y| &light.pixels[y * 480 + 210..][..60]);
        let sums = middle.fold([0.0; 3], |sums, pixel| {
            [0, 1, 2].map(|channel| sums[channel] + f64::from(pixel[channel]) / 3600.0)
        });
        assert_close(sums.into_iter().fold(0.0, f64::max), 1.0, 0.01, &tube.name);
    }
}

#[test]
fn a_vector_is_the_closed_form_of_a_moving_gaussian_with_reference_white_at_its_centre() {
    let light = Light::settled(
        "Line(from: (100, 100), to: (130, 117))",
        &tube("ideal-vector", &[("spot", "0.002")]),
        LARGE,
    );
    let (spot, from, along) = (0.002 * 960.0_f64, (402.0, 558.0), (120.0_f64, -68.0_f64));
    let (sigma, length) = ((spot * spot + 1.0 / 12.0).sqrt(), along.0.hypot(along.1));
    for (x, y) in (470..580).flat_map(|y| (380..540).map(move |x| (x, y))) {
        let (dx, dy) = (x as f64 + 0.5 - from.0, y as f64 + 0.5 - from.1);
        let (u, w) = (
            (dx * along.0 + dy * along.1) / length,
            (dx * along.1 - dy * along.0) / length,
        );
        let ends =
            (libm::erf(u / (sigma * SQRT_2)) - libm::erf((u - length) / (sigma * SQRT_2))) / 2.0;
        let expected = spot / sigma * (-w * w / (2.0 * sigma * sigma)).exp() * ends;
        assert!(
            (light.at(x, y) / 3.0 - expected).abs() < 0.005,
            "({x}, {y}): {} for {expected}",
            light.at(x, y) / 3.0
        );
    }
}

#[test]
fn total_light_depends_on_current_and_lit_time_alone() {
    // With a constant time for each vector, a line a hundredth as long is drawn a hundredth as fast.
    let timed = |microseconds: &str| {
        tube(
            "ideal-vector",
            &[("generator", "ConstantTime"), ("vector_us", microseconds)],
        )
    };
    let line = |length: f64, intensity: f64| {
        format!(
            "Line(from: (10, 50), to: ({}, 50), intensity: {intensity})",
            10.0 + length
        )
    };
    let fast = Light::settled(&line(300.0, 1.0), &timed("100"), SMALL).mean();
    for (length, intensity, microseconds, ratio) in [
        (3.0, 1.0, "100", 1.0),
        (30.0, 0.5, "100", 0.5),
        (30.0, 4.0, "300", 12.0),
    ] {
        assert_close(
            Light::settled(&line(length, intensity), &timed(microseconds), SMALL).mean(),
            fast * ratio,
            0.01,
            "vector",
        );
    }
    // A raster's beam is a hundred times as fast at a hundred times the refresh, and lit for the same share of time.
    let raster = |megahertz: &str, intensity: f64| {
        let tube = tube(
            "ideal-raster",
            &[(
                "mode",
                &format!("{megahertz} 320 330 340 400 240 242 244 250"),
            )],
        );
        Light::settled(
            &format!(
                "Rectangle(at: (40, 40), size: (90, 70), fill: \"white\", intensity: {intensity})"
            ),
            &tube,
            SMALL,
        )
        .mean()
    };
    assert_close(raster("60", 1.0), raster("0.6", 1.0), 0.01, "raster");
    assert_close(
        raster("6", 0.5),
        raster("6", 1.0) / 2.0,
        0.01,
        "half intensity",
    );
}

#[test]
fn one_segment_or_a_hundred_give_the_same_picture() {
    let whole = "Line(from: (10, 20), to: (310, 220))";
    let pieces = r#"Repeat(count: 100, items: [Line(from: ("10 + 3 * i", "20 + 2 * i"), to: ("13 + 3 * i", "22 + 2 * i"))])"#;
    for (name, size) in [
        ("ideal-vector", SMALL),
        ("ideal-vector", LARGE),
        ("ideal-raster", SMALL),
    ] {
        let [whole, pieces] =
            [whole, pieces].map(|items| Light::settled(items, &tube(name, &[]), size));
        assert!(
            whole.distance(&pieces) < 0.01,
            "{name} at {size}: {}",
            whole.distance(&pieces)
        );
    }
}

#[test]
fn a_vector_of_no_length_is_a_round_dot() {
    let light = Light::settled(
        "Line(from: (100.1, 100.2), to: (100.1, 100.2))",
        &tube("ideal-vector", &[]),
        LARGE,
    );
    let (cx, cy) = light.centroid();
    assert!(
        (cx - 402.4).abs() < 0.01 && (cy - 557.2).abs() < 0.01,
        "({cx}, {cy})"
    );
    let spread = |angle: f64| -> f64 {
        let near = (545..570).flat_map(|y| (390..415).map(move |x| (x, y)));
        near.map(|(x, y)| {
            light.at(x, y)
                * ((x as f64 + 0.5 - cx) * angle.cos() + (y as f64 + 0.5 - cy) * angle.sin())
                    .powi(2)
        })
        .sum()
    };
    (1..8).for_each(|step| {
        assert_close(
            spread(TAU * f64::from(step) / 16.0),
            spread(0.0),
            0.01,
            "spread",
        )
    });
}

#[test]
fn a_vector_is_equally_bright_at_any_angle_but_a_raster_diagonal_is_dimmer() {
    let turned = |name: &str, degrees: f64| {
        let line =
            format!("Line(from: (0, 0), to: (141.42, 0), translate: (90, 60), rotate: {degrees})");
        Light::settled(&line, &tube(name, &[]), Resolution::new(320, 240)).mean()
    };
    for degrees in [7.0, 30.0, 45.0, 90.0] {
        assert_close(
            turned("ideal-vector", degrees),
            turned("ideal-vector", 0.0),
            0.02,
            "vector",
        );
    }
    assert_close(
        turned("ideal-raster", 45.0),
        turned("ideal-raster", 0.0) / SQRT_2,
        0.02,
        "raster",
    );
}

#[test]
fn one_camera_frame_is_the_mean_of_shorter_ones() {
    let moving = format!(r#"Group(translate: ("40 * t", 0), items: [{FIGURE}])"#);
    for (tube, start, length) in
        presets().flat_map(|tube| [(tube.clone(), 0.105, 0.04), (tube, 0.0003, 2e-5)])
    {
        let items = format!("Line(from: (100, 235), to: (220, 235), width: 4), {moving}");
        let whole = Light::camera(&mut monitor(&items, &tube, SMALL), start, length);
        let (mut monitor, mut mean) = (
            monitor(&items, &tube, SMALL),
            vec![[0.0; 3]; SMALL.pixels()],
        );
        for index in 0..8 {
            let part = Light::of(
                &mut monitor,
                Shot::of_clip(Seconds(start), index, length, 8.0, Shutter::Camera),
            );
            mean.as_flattened_mut()
                .iter_mut()
                .zip(part.pixels.as_flattened())
                .for_each(|(sum, part)| *sum += part / 8.0);
        }
        let distance = whole.distance(&Light {
            pixels: mean,
            size: SMALL,
        });
        assert!(distance < 0.01, "{} over {length} s: {distance}", tube.name);
    }
}

#[test]
fn a_screen_ends_exactly_as_one_never_lit() {
    for tube in presets().filter(|tube| tube.storage == 0.0) {
        let mut monitor = monitor(
            &format!(r#"Group(visible: "t < 0.2", items: [{FIGURE}])"#),
            &tube,
            Resolution::new(48, 36),
        );
        let frames = (3.0 * monitor.settled_at().0 * 2.0).ceil() as u64 + 2;
        let lights: Vec<Light> = (0..frames)
            .map(|index| {
                Light::of(
                    &mut monitor,
                    Shot::of_clip(Seconds::ZERO, index, 1.0, 2.0, Shutter::Camera),
                )
            })
            .collect();
        assert!(
            lights[0].peak() > 0.0 && lights[lights.len() - 1].peak() == 0.0,
            "{}",
            tube.name
        );
    }
}

#[test]
fn mean_light_depends_on_neither_size_nor_mask() {
    for tube in presets() {
        let mean = |tube: &Tube, height: usize| {
            Light::settled(FIGURE, tube, Resolution::new(height * 4 / 3, height)).mean()
        };
        let large = mean(&tube, 900);
        // A stored trace has no width below a pixel to add up, so it is compared at sizes that resolve it.
        for height in if tube.storage > 0.0 {
            [768, 1080]
        } else {
            [150, 601]
        } {
            assert_close(
                mean(&tube, height),
                large,
                0.02,
                &format!("{} at {height} lines", tube.name),
            );
        }
        if tube.mask != crate::hardware::Mask::None {
            assert_close(
                mean(
                    &Tube {
                        mask_depth: 0.0,
                        ..tube.clone()
                    },
                    900,
                ),
                large,
                0.02,
                &format!("{} unmasked", tube.name),
            );
        }
    }
}

/// The ripple of each channel in the middle of the picture, under a Gaussian blur of `sigma` pixels.
fn ripple(light: &Light, sigma: f64) -> f64 {
    let (Resolution { width, height }, radius) = (light.size, (4.0 * sigma) as usize);
    let weights: Vec<f64> = (0..=2 * radius)
        .map(|tap| (-(tap as f64 - radius as f64).powi(2) / (2.0 * sigma * sigma)).exp())
        .collect();
    let ripple = |channel: usize| {
        let mut blurred = Vec::new();
        for x in (width * 3 / 10..width * 7 / 10).step_by(23) {
            let across = |y: usize| {
                weights
                    .iter()
                    .zip(&light.pixels[y * width + x - radius..])
                    .map(|(weight, pixel)| weight * f64::from(pixel[channel]))
                    .sum()
            };
            let column: Vec<f64> = (height / 5..height * 4 / 5).map(across).collect();
            blurred.extend(
                column
                    .windows(weights.len())
                    .map(|window| window.iter().zip(&weights).map(|(a, b)| a * b).sum::<f64>()),
            );
        }
        let (low, high) = blurred
            .iter()
            .fold((f64::INFINITY, 0.0_f64), |(low, high), &value| {
                (low.min(value), high.max(value))
            });
        if high > 0.0 { (high - low) / high } else { 0.0 }
    };
    (0..3).map(ripple).fold(0.0, f64::max)
}

#[test]
fn flat_grey_has_no_moire() {
    for (mut tube, height) in rasters()
        .flat_map(|tube| [243, 357, 487, 601, 768, 900].map(|height| (tube.clone(), height)))
    {
        // One bit would make a pattern of the grey itself.
        tube.depth = crate::hardware::Depth::TrueColor;
        let light = Light::settled(
            &FULL_SCREEN.replace("white", "gray"),
            &tube,
            Resolution::new(height * 4 / 3, height),
        );
        let ripple = ripple(&light, (height as f64 / 200.0).max(3.0));
        assert!(ripple < 0.01, "{} at {height} lines: {ripple}", tube.name);
    }
}

#[test]
fn the_eye_sees_a_still_scene_steadily_at_any_frame_rate() {
    for tube in presets() {
        // Short enough for the slowest tube to refresh at 45 Hz.
        let items =
            "Circle(center: (160, 120), radius: 40), Point(at: (160, 120), visible: \"t >= 0\")";
        let (mut monitor, expected) = (
            monitor(items, &tube, SMALL),
            Light::settled(items, &tube, SMALL).mean(),
        );
        let start = monitor.settled_at() + Seconds(0.2);
        for (fps, index) in [7.0, 24.0, 50.0, 60.0, 144.0]
            .into_iter()
            .flat_map(|fps| (0..6).map(move |index| (fps, index)))
        {
            let mean = Light::of(
                &mut monitor,
                Shot::of_clip(start, index, 1.0, fps, Shutter::Eye),
            )
            .mean();
            assert_close(mean, expected, 0.01, &format!("{} at {fps} fps", tube.name));
        }
    }
}

fn levels_apart(a: &[u32], b: &[u32]) -> u8 {
    let bytes = |pixels: &[u32]| {
        pixels
            .iter()
            .flat_map(|pixel| pixel.to_le_bytes())
            .collect::<Vec<u8>>()
    };
    bytes(a)
        .into_iter()
        .zip(bytes(b))
        .map(|(a, b)| a.abs_diff(b))
        .max()
        .unwrap_or(0)
}

#[test]
fn starting_late_matches_a_run_from_zero() {
    // The second part grows until it overloads a vector tube, so that the refresh's phase wanders.
    let items = format!(
        r#"Group(translate: ("9 * t", 0), items: [{FIGURE}]),
        Repeat(count: "150 * t", items: [Line(from: (20, "i % 40"), to: (300, "i % 40"), intensity: 0.05)])"#
    );
    for (tube, shutter) in
        presets().flat_map(|tube| [(tube.clone(), Shutter::Eye), (tube, Shutter::Camera)])
    {
        let mut running = monitor(&items, &tube, SMALL);
        (0..50).for_each(|index| {
            _ = running.expose(&Shot::of_clip(Seconds::ZERO, index, 1.0, 25.0, shutter))
        });
        let run: Vec<u32> = pixels(
            &mut running,
            Shot::of_clip(Seconds::ZERO, 50, 1.0, 25.0, shutter),
        );
        let late = Shot::of_clip(Seconds(2.0), 0, 1.0, 25.0, shutter);
        let apart = levels_apart(&run, &pixels(&mut monitor(&items, &tube, SMALL), late));
        assert!(apart <= 1, "{} with {shutter:?}: {apart} levels", tube.name);

        running.expose(&Shot::of_clip(Seconds(3.0), 0, 1.0, 25.0, shutter));
        assert!(
            levels_apart(&run, &pixels(&mut running, late)) <= 1,
            "{} after seeking back",
            tube.name
        );
    }
}

#[test]
fn a_still_scene_looks_the_same_on_day_30() {
    for tube in presets() {
        let at = |start: f64| -> Vec<u32> {
            pixels(
                &mut monitor(FIGURE, &tube, SMALL),
                Shot::of_clip(Seconds(start), 0, 1.0, 60.0, Shutter::Steady),
            )
        };
        assert!(
            levels_apart(&at(60.0), &at(30.0 * 86400.0)) <= 1,
            "{}",
            tube.name
        );
    }
}
