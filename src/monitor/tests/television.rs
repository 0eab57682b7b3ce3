//! A set that is sent a signal, seen on its screen.

use super::*;

/// Snow, an echo, and neither oscillator locked.
const LOST: [(&str, &str); 3] = [("noise", "0.2"), ("h_hold", "9"), ("v_hold", "-13")];
const FIELD_RATE: f64 = 60.0 / 1.001;

#[test]
fn past_the_field_holds_range_the_picture_rolls_at_the_difference_frequency() {
    let stripe = r#"Rectangle(at: (0, 118), size: (320, 3), fill: "white")"#;
    // The stripe's height in each of the set's own sweeps, as a share of a field's lines.
    let heights = |off: f64| {
        let settings = [
            ("mode", "240p"),
            ("phosphor", "ideal"),
            ("persistence", "0.01"),
            ("signal", "Composite"),
        ];
        let mut tube = tube("ideal-raster", &settings);
        tube.v_hold = off;
        let mut monitor = monitor(stripe, &tube, Resolution::new(32, 240));
        let period = monitor.kind.cycle(Seconds::ZERO).length().0;
        let height = |sweep: u32| {
            Light::camera(&mut monitor, period * f64::from(sweep), period)
                .centroid()
                .y
        };
        let heights: Vec<f64> = (0..4).map(height).collect();
        // The face is 24 pixels tall.
        (heights[3] - heights[0]) / 24.0 * 240.0 / 262.0 / (3.0 * period)
    };
    for off in [-7.0, 0.0, 7.0] {
        assert!(heights(off).abs() < 0.01, "{off}");
    }
    for off in [-10.0, 8.0, 12.0] {
        crate::testing::assert_close(heights(off), 60.054 * off / 100.0, 0.02, "rolls a second");
    }
}

#[test]
fn a_rolling_picture_has_its_blanking_bar() {
    let tube = tube("tv-ntsc", &[("v_hold", "-20"), ("curvature", "0")]);
    let mut monitor = monitor(FULL_SCREEN, &tube, Resolution::new(320, 240));
    let period = 1.25 / FIELD_RATE;
    let light = Light::camera(&mut monitor, 2.0 * period, period);
    let dark_rows = (10..230).filter(|y| light.at(160, *y) < 0.5).count();
    assert!((21..=24).contains(&dark_rows), "{dark_rows}");
}

#[test]
fn dots_crawl_over_a_still_picture_and_come_round_in_four_fields() {
    let mut monitor = monitor(FIGURE, &tube("tv-ntsc", &[]), Resolution::new(640, 480));
    let mut field = |number| {
        Light::of(
            &mut monitor,
            Shot::of_clip(Seconds::ZERO, number, 1.0, FIELD_RATE, Shutter::Steady),
        )
    };
    let [first, third, fifth] = [20, 22, 24].map(&mut field);
    assert!(first.distance(&third) > 0.05);
    assert!(first.distance(&fifth) < 1e-3);
}

#[test]
fn a_seek_and_slow_motion_hold_with_noise_on_and_sync_lost() {
    for (name, mode) in [("tv-worn", "240p"), ("tv-pal", "576i")] {
        let mut tube = tube(name, &LOST);
        tube.set("mode", mode).unwrap();
        tube.set("tint", "90 * t").unwrap();
        let shot =
            |start: f64, index| Shot::of_clip(Seconds(start), index, 1.0, 25.0, Shutter::Eye);
        let mut running = monitor(FIGURE, &tube, SMALL);
        for index in 0..25 {
            running.expose(&shot(0.0, index));
        }
        let run: Vec<u32> = pixels(&mut running, shot(0.0, 25));
        let late = pixels(&mut monitor(FIGURE, &tube, SMALL), shot(1.0, 0));
        assert!(levels_apart(&run, &late) <= 1, "{name}");

        // A frame swells as a whole, by the load of one of its fields.
        tube.swell = 0.0;
        for length in [0.03, 2e-5] {
            let whole = Light::camera(&mut monitor(FIGURE, &tube, SMALL), 0.505, length);
            let mean = laws::mean_of_eight(&mut monitor(FIGURE, &tube, SMALL), 0.505, length);
            assert!(whole.distance(&mean) < 0.01, "{name} over {length} s");
        }
    }
}

#[test]
fn a_picture_lies_where_it_does_over_rgb() {
    for size in [
        "(320, 240)",
        "(200, 200)",
        "(300, 100)",
        "(64, 48)",
        "(640, 480)",
    ] {
        let scene = format!(
            r#"Scene(size: {size}, items: [Rectangle(at: (10, 10), size: (30, 20), fill: "white")])"#
        );
        for name in ["tv-ntsc", "tv-pal"] {
            let [rgb, composite] = ["Rgb", "Composite"].map(|signal| {
                let mut monitor = showing(
                    parsed(&scene),
                    &tube(name, &[("signal", signal)]),
                    Resolution::new(640, 480),
                );
                assert!(monitor.notes().is_empty());
                Light::of(
                    &mut monitor,
                    Shot::of_clip(Seconds(0.2), 0, 1.0, 60.0, Shutter::Steady),
                )
            });
            let miss = rgb.centroid().distance(composite.centroid());
            assert!(miss < 0.5, "{name}, {size}: {miss}");
        }
    }
}

#[test]
fn no_size_or_setting_is_too_odd() {
    let sizes = [
        "(1, 1)",
        "(4096, 1)",
        "(1, 243)",
        "(3000, 243)",
        "(5, 486)",
        "(330, 250)",
        "(700, 582)",
    ];
    let extremes = [
        ("noise", "1"),
        ("ghost", "1"),
        ("h_hold", "-50"),
        ("v_hold", "50"),
        ("sharpness", "3"),
        ("video_mhz", "0.01"),
    ];
    for size in sizes {
        let scene = format!("Scene(size: {size}, items: [{FULL_SCREEN}])");
        for name in ["tv-worn", "tv-pal"] {
            for settings in [
                &extremes[..],
                &[("v_hold", "-50"), ("decoder", "Comb")],
                &[("signal", "SVideo")],
            ] {
                let mut monitor = showing(
                    parsed(&scene),
                    &tube(name, settings),
                    Resolution::new(64, 48),
                );
                for start in [0.0, 1e7] {
                    assert!(Light::camera(&mut monitor, start, 0.05).mean().is_finite());
                }
            }
        }
    }
}
