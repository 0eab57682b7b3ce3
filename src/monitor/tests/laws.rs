//! The laws that `docs/architecture.md` lists.

use super::*;
use crate::hardware::{Depth, Mask};
use crate::testing::assert_close;
use std::f64::consts::{SQRT_2, TAU};

const LARGE: Resolution = Resolution::new(1280, 960);

#[test]
fn a_full_white_raster_is_reference_white() {
    for tube in rasters() {
        let light = Light::settled(FULL_SCREEN, &tube, Resolution::new(480, 360));
        let mean_in_middle = |channel: usize| {
            let level = |(x, y): (usize, usize)| f64::from(light.pixels[y * 480 + x][channel]);
            places(210..270, 150..210).map(level).sum::<f64>() / (60.0 * 60.0)
        };
        let brightest = (0..3).map(mean_in_middle).fold(0.0, f64::max);
        assert_close(brightest, 1.0, 0.01, &tube.name);
    }
}

#[test]
fn a_vector_is_the_closed_form_of_a_moving_gaussian_with_reference_white_at_its_centre() {
    let tube = tube("ideal-vector", &[("spot", "0.002")]);
    let light = Light::settled("Line(from: (100, 100), to: (130, 117))", &tube, LARGE);
    // The same in output pixels.
    let from = Point::new(402.0, 558.0);
    let line = Vec2::new(120.0, -68.0);
    let spot = 0.002 * 960.0_f64;

    let sigma = (spot * spot + 1.0 / 12.0).sqrt();
    let erf = |distance: f64| libm::erf(distance / (sigma * SQRT_2));
    for (x, y) in places(380..540, 470..580) {
        let offset = center_of(x, y) - from;
        let along = offset.dot(line.normalize());
        let across = offset.cross(line.normalize());
        let ends = (erf(along) - erf(along - line.length())) / 2.0;
        let expected = spot / sigma * (-across * across / (2.0 * sigma * sigma)).exp() * ends;
        let found = light.at(x, y) / 3.0;
        assert!(
            (found - expected).abs() < 0.005,
            "({x}, {y}): {found} for {expected}"
        );
    }
}

#[test]
fn total_light_of_a_vector_depends_on_current_and_lit_time_alone() {
    // With a constant time for each vector, a line a hundredth as long is drawn a hundredth as fast.
    let mean = |length: f64, intensity: f64, microseconds: &str| {
        let settings = [("generator", "ConstantTime"), ("vector_us", microseconds)];
        let end = 10.0 + length;
        let line = format!("Line(from: (10, 50), to: ({end}, 50), intensity: {intensity})");
        Light::settled(&line, &tube("ideal-vector", &settings), SMALL).mean()
    };
    let fast = mean(300.0, 1.0, "100");
    assert_close(mean(3.0, 1.0, "100"), fast, 0.01, "slow");
    assert_close(mean(30.0, 0.5, "100"), fast / 2.0, 0.01, "half intensity");
    assert_close(
        mean(30.0, 4.0, "300"),
        fast * 12.0,
        0.01,
        "brighter for longer",
    );
}

#[test]
fn total_light_of_a_raster_depends_on_current_and_lit_time_alone() {
    // The beam is a hundred times as fast at a hundred times the refresh, and lit for the same share of time.
    let mean = |megahertz: f64, intensity: f64| {
        let mode = format!("{megahertz} 320 330 340 400 240 242 244 250");
        let area = format!(
            "Rectangle(at: (40, 40), size: (90, 70), fill: \"white\", intensity: {intensity})"
        );
        Light::settled(&area, &tube("ideal-raster", &[("mode", &mode)]), SMALL).mean()
    };
    assert_close(mean(60.0, 1.0), mean(0.6, 1.0), 0.01, "fast");
    assert_close(mean(6.0, 0.5), mean(6.0, 1.0) / 2.0, 0.01, "half intensity");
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
        let distance = whole.distance(&pieces);
        assert!(distance < 0.01, "{name} at {size}: {distance}");
    }
}

#[test]
fn a_vector_of_no_length_is_a_round_dot() {
    let light = Light::settled(
        "Line(from: (100.1, 100.2), to: (100.1, 100.2))",
        &tube("ideal-vector", &[]),
        LARGE,
    );
    let center = light.centroid();
    let miss = center - Point::new(402.4, 557.2);
    assert!(miss.x.abs() < 0.01 && miss.y.abs() < 0.01, "{center}");
    let spread = |angle: f64| -> f64 {
        let arm = |x, y| (center_of(x, y) - center).dot(Vec2::from_angle(angle));
        let near = places(390..415, 545..570);
        near.map(|(x, y)| light.at(x, y) * arm(x, y).powi(2)).sum()
    };
    for step in 1..8 {
        let angle = TAU * f64::from(step) / 16.0;
        assert_close(spread(angle), spread(0.0), 0.01, "spread");
    }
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

/// The mean of eight frames that together last from `start` for `length` seconds.
pub(super) fn mean_of_eight(monitor: &mut Monitor, start: f64, length: f64) -> Light {
    let size = monitor.size;
    let mut pixels = vec![[0.0; 3]; size.pixels()];
    for index in 0..8 {
        let shot = Shot::of_clip(Seconds(start), index, length, 8.0, Shutter::Camera);
        let part = Light::of(monitor, shot);
        let sums = pixels.as_flattened_mut().iter_mut();
        for (sum, value) in sums.zip(part.pixels.as_flattened()) {
            *sum += value / 8.0;
        }
    }
    Light { pixels, size }
}

#[test]
fn one_camera_frame_is_the_mean_of_shorter_ones() {
    let moving = format!(r#"Group(translate: ("40 * t", 0), items: [{FIGURE}])"#);
    let items = format!("Line(from: (100, 235), to: (220, 235), width: 4), {moving}");
    for tube in presets() {
        for (start, length) in [(0.105, 0.04), (0.0003, 2e-5)] {
            let whole = Light::camera(&mut monitor(&items, &tube, SMALL), start, length);
            let mean = mean_of_eight(&mut monitor(&items, &tube, SMALL), start, length);
            let distance = whole.distance(&mean);
            assert!(distance < 0.01, "{} over {length} s: {distance}", tube.name);
        }
    }
}

#[test]
fn a_screen_ends_exactly_as_one_never_lit() {
    const FPS: f64 = 2.0;
    let items = format!(r#"Group(visible: "t < 0.2", items: [{FIGURE}])"#);
    for tube in presets_on_rgb().filter(|tube| tube.storage == 0.0) {
        let mut monitor = monitor(&items, &tube, Resolution::new(48, 36));
        let frames = (3.0 * monitor.settled_at().0 * FPS).ceil() as u64 + 2;
        let peaks: Vec<f64> = (0..frames)
            .map(|index| Shot::of_clip(Seconds::ZERO, index, 1.0, FPS, Shutter::Camera))
            .map(|shot| Light::of(&mut monitor, shot).peak())
            .collect();
        assert!(peaks[0] > 0.0, "{}", tube.name);
        assert_eq!(peaks.last(), Some(&0.0), "{}", tube.name);
    }
}

#[test]
fn mean_light_depends_on_neither_size_nor_mask() {
    let mean = |tube: &Tube, height| Light::settled(FIGURE, tube, four_by_three(height)).mean();
    for mut tube in presets() {
        let large = mean(&tube, 900);
        // A stored trace has no width below a pixel to add up, so it is compared at sizes that resolve it.
        let heights = if tube.storage > 0.0 {
            [768, 1080]
        } else {
            [150, 601]
        };
        for height in heights {
            let what = format!("{} at {height} lines", tube.name);
            assert_close(mean(&tube, height), large, 0.02, &what);
        }
        if tube.mask != Mask::None {
            tube.mask_depth = 0.0;
            let what = format!("{} unmasked", tube.name);
            assert_close(mean(&tube, 900), large, 0.02, &what);
        }
    }
}

/// The ripple of one channel in the middle of the picture, under a Gaussian blur of `sigma` pixels.
fn ripple(light: &Light, channel: usize, sigma: f64) -> f64 {
    let Resolution { width, height } = light.size;
    let radius = (4.0 * sigma) as usize;
    let weights: Vec<f64> = (0..=2 * radius)
        .map(|tap| (-(tap as f64 - radius as f64).powi(2) / (2.0 * sigma * sigma)).exp())
        .collect();
    let mut lowest = f64::INFINITY;
    let mut highest = 0.0_f64;
    for x in (width * 3 / 10..width * 7 / 10).step_by(23) {
        let blurred_across = |y: usize| {
            let row = light.pixels[y * width + x - radius..].iter();
            weighted_sum(&weights, row.map(|pixel| f64::from(pixel[channel])))
        };
        let column: Vec<f64> = (height / 5..height * 4 / 5).map(blurred_across).collect();
        for window in column.windows(weights.len()) {
            let blurred = weighted_sum(&weights, window.iter().copied());
            lowest = lowest.min(blurred);
            highest = highest.max(blurred);
        }
    }
    if highest > 0.0 {
        (highest - lowest) / highest
    } else {
        0.0
    }
}

fn weighted_sum(weights: &[f64], values: impl Iterator<Item = f64>) -> f64 {
    let pairs = weights.iter().zip(values);
    pairs.map(|(weight, value)| weight * value).sum()
}

#[test]
fn flat_grey_has_no_moire() {
    let grey = FULL_SCREEN.replace("white", "gray");
    for mut tube in rasters() {
        // One bit would make a pattern of the grey itself.
        tube.depth = Depth::TrueColor;
        tube.corner_dimming = 0.0;
        for height in [243, 357, 487, 601, 768, 900] {
            let light = Light::settled(&grey, &tube, four_by_three(height));
            let sigma = (height as f64 / 200.0).max(3.0);
            for channel in 0..3 {
                let ripple = ripple(&light, channel, sigma);
                assert!(ripple < 0.01, "{} at {height} lines: {ripple}", tube.name);
            }
        }
    }
}

#[test]
fn the_eye_sees_a_still_scene_steadily_at_any_frame_rate() {
    // Short enough for the slowest tube to refresh at 45 Hz.
    let items =
        r#"Circle(center: (160, 120), radius: 40), Point(at: (160, 120), visible: "t >= 0")"#;
    for tube in presets_on_rgb() {
        let expected = Light::settled(items, &tube, SMALL).mean();
        let mut monitor = monitor(items, &tube, SMALL);
        let start = monitor.settled_at() + Seconds(0.2);
        for fps in [7.0, 24.0, 50.0, 60.0, 144.0] {
            for index in 0..6 {
                let shot = Shot::of_clip(start, index, 1.0, fps, Shutter::Eye);
                let mean = Light::of(&mut monitor, shot).mean();
                assert_close(mean, expected, 0.01, &format!("{} at {fps} fps", tube.name));
            }
        }
    }
}

#[test]
fn starting_late_matches_a_run_from_zero() {
    // The second part grows until it overloads a vector tube, so that the refresh's phase wanders.
    let items = format!(
        r#"Group(translate: ("9 * t", 0), items: [{FIGURE}]),
        Repeat(count: "150 * t", items: [Line(from: (20, "i % 40"), to: (300, "i % 40"), intensity: 0.05)])"#
    );
    for tube in presets() {
        for shutter in [Shutter::Eye, Shutter::Camera] {
            let shot = |start: f64, index| Shot::of_clip(Seconds(start), index, 1.0, 25.0, shutter);
            let mut running = monitor(&items, &tube, SMALL);
            for index in 0..50 {
                running.expose(&shot(0.0, index));
            }
            let run: Vec<u32> = pixels(&mut running, shot(0.0, 50));

            let late = pixels(&mut monitor(&items, &tube, SMALL), shot(2.0, 0));
            let apart = levels_apart(&run, &late);
            assert!(apart <= 1, "{} with {shutter:?}: {apart} levels", tube.name);

            running.expose(&shot(3.0, 0));
            let apart = levels_apart(&run, &pixels(&mut running, shot(2.0, 0)));
            assert!(apart <= 1, "{} after seeking back", tube.name);
        }
    }
}

#[test]
fn a_still_scene_looks_the_same_on_day_30() {
    for tube in presets_on_rgb() {
        let at = |start: f64| -> Vec<u32> {
            let shot = Shot::of_clip(Seconds(start), 0, 1.0, 60.0, Shutter::Steady);
            pixels(&mut monitor(FIGURE, &tube, SMALL), shot)
        };
        let apart = levels_apart(&at(60.0), &at(30.0 * 86400.0));
        assert!(apart <= 1, "{}", tube.name);
    }
}
