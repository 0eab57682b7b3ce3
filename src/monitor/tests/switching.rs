//! A new source replaces the pipeline and leaves the screen. A new size does the opposite.

use super::*;
use crate::xy::{Frame, Knobs, Samples, Track};

const CORNER_POINT: &str = "Point(at: (80, 60))";
const CENTRAL_POINT: &str = "Point(at: (160, 120))";
const FRAME: f64 = 0.125;

/// An endless signal that holds the beam at the centre.
struct Silence;

impl Samples for Silence {
    fn rate(&self) -> f64 {
        8000.0
    }

    fn channels(&self) -> usize {
        2
    }

    fn read(&self, _: u64, frames: &mut [Frame]) -> usize {
        frames.fill([0.0; 3]);
        frames.len()
    }

    fn length(&self) -> Option<u64> {
        None
    }
}

fn silence() -> Source {
    Source::Signal(Track::new(Arc::new(Silence), Knobs::default()))
}

/// The light where `old` was brightest, in the frame after a switch to `new` and a resize to `size`.
///
/// The frame's size is then put back, so that the place is the same.
fn afterglow(old: Source, new: Source, tube: &Tube, size: Resolution) -> f64 {
    let mut monitor = showing(old, tube, SMALL);
    let before = Light::camera(&mut monitor, 0.0, FRAME);
    let (x, y) = places(0..SMALL.width, 0..SMALL.height)
        .max_by(|&(x, y), &(u, v)| before.at(x, y).total_cmp(&before.at(u, v)))
        .unwrap();
    monitor.switch(new);
    monitor.resize(size);
    monitor.resize(SMALL);
    Light::camera(&mut monitor, FRAME, FRAME).at(x, y)
}

#[track_caller]
fn assert_only_a_resize_ends_the_glow(old: Source, new: Source, tube: &Tube) {
    let kept = afterglow(old.clone(), new.clone(), tube, SMALL);
    assert!(kept > 1e-3, "{}: {kept}", tube.name);
    let resized = afterglow(old, new, tube, Resolution::new(80, 60));
    assert_eq!(resized, 0.0, "{}", tube.name);
}

#[test]
fn a_raster_keeps_its_glow_when_the_drawing_is_switched() {
    let tube = tube("ideal-raster", &[("phosphor", "P33")]);
    assert_only_a_resize_ends_the_glow(scene_of(CORNER_POINT), scene_of(CENTRAL_POINT), &tube);
}

#[test]
fn a_vector_tube_keeps_its_glow_or_charge_between_drawings_and_signals() {
    for setting in [("phosphor", "P33"), ("storage", "1")] {
        let tube = tube("ideal-vector", &[setting, ("spot", "0.01")]);
        let corner = scene_of(CORNER_POINT);
        assert_only_a_resize_ends_the_glow(corner.clone(), scene_of(CENTRAL_POINT), &tube);
        assert_only_a_resize_ends_the_glow(corner.clone(), silence(), &tube);
        assert_only_a_resize_ends_the_glow(silence(), corner, &tube);
    }
}
