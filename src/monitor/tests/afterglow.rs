//! A still picture's long afterglow, which is summed as a series and not drawn again.

use super::*;
use crate::testing::assert_close;

const TINY: Resolution = Resolution::new(64, 48);
const CIRCLE: &str = "Circle(center: (160, 120), radius: 60)";

fn lasting(name: &str, persistence: &str) -> Tube {
    tube(name, &[("phosphor", "P7"), ("persistence", persistence)])
}

#[test]
fn a_still_builds_up_on_the_phosphors_curve() {
    let phosphor = "Phosphor(layers: [(chromaticity: (0.3, 0.6), decay: [(1, 10000)])])";
    let lifetime = 10_000.0;
    for name in ["ideal-raster", "ideal-vector"] {
        let brief = tube(name, &[("phosphor", phosphor), ("persistence", "0.01")]);
        let full = Light::settled(CIRCLE, &brief, TINY).mean();
        let tube = tube(name, &[("phosphor", phosphor), ("persistence", "1000")]);
        for time in [40.0, 5e3, 2e4, 1e6_f64] {
            let light = Light::camera(&mut monitor(CIRCLE, &tube, TINY), time, 0.02);
            let expected = full * (1.0 - (-time / lifetime).exp());
            assert_close(light.mean(), expected, 0.01, &format!("{name} at {time} s"));
        }
    }
}

#[test]
fn a_late_start_on_a_still_matches_a_run_from_zero() {
    let items = format!("{FIGURE}, Line(from: (20, 20), to: (300, 40), beam: WriteThrough)");
    for name in ["ideal-raster", "tv-pal", "radar", "tek4014"] {
        for persistence in ["10", "1000"] {
            let tube = lasting(name, persistence);
            let shot = |index| Shot::of_clip(Seconds::ZERO, index, 1.0, 7.0, Shutter::Camera);
            let mut running = monitor(&items, &tube, TINY);
            for index in 0..250 {
                running.expose(&shot(index));
            }
            let mut late = monitor(&items, &tube, TINY);
            // The second frame is made from what the first left in the stores.
            for index in [250, 251] {
                let run: Vec<u32> = pixels(&mut running, shot(index));
                let apart = levels_apart(&run, &pixels(&mut late, shot(index)));
                assert!(apart <= 1, "{name} at {persistence}: {apart} levels");
            }
        }
    }
}

#[test]
fn hours_of_a_stills_afterglow_need_only_a_few_cycles_of_its_path() {
    let tube = lasting("ideal-vector", "1000");
    let mut monitor = monitor(CIRCLE, &tube, TINY);
    let shot = Shot::of_clip(monitor.settled_at(), 0, 1.0, 60.0, Shutter::Camera);
    assert!(shot.interval.start > Seconds(3600.0));
    monitor.expose(&shot);
    let exposed = monitor.development.as_ref().unwrap().exposed.unwrap();
    let mut screen = crate::monitor::vector::dark_screen(&tube, monitor.face());
    let needs = screen.open(&exposed.exposure);
    assert!(needs.length() < Seconds(0.1), "{needs:?}");
}
