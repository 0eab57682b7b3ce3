use super::*;
use crate::hardware::Tube;
use crate::lesson::line_table;
use crate::monitor::{Setup, Shutter, Source};
use crate::notation::Keyword;
use crate::scene::Scene;

const SIZE: Resolution = Resolution::new(160, 120);
const SCENE: &str = r#"Scene(size: (64, 48), items: [
    Circle(center: ("32 + 9 * t", 24), radius: 15),
    Line(from: (0, 40), to: (63, 40)),
])"#;

fn stage(tubes: &[&str], pairing: Pairing, overlays: Overlays) -> Stage {
    let source = Source::Drawing(Arc::new(Scene::parse(SCENE).unwrap()));
    let monitor = |name: &&str| {
        let tube = Tube::preset(name).unwrap();
        Monitor::new(source.clone(), tube, Setup::default(), SIZE)
    };
    let mut stage = Stage::new(tubes.iter().map(monitor).collect(), overlays);
    stage.split.pairing = pairing;
    stage
}

fn ideal_pair(pairing: Pairing, overlays: Overlays) -> Stage {
    stage(&["ideal-raster", "ideal-vector"], pairing, overlays)
}

fn every_overlay() -> Overlays {
    Overlay::ALL.iter().copied().collect()
}

fn shot() -> Shot {
    Shot::of_clip(Seconds(0.1), 0, 1.0, 60.0, Shutter::Eye)
}

fn rendered(stage: &mut Stage, size: Resolution) -> Vec<u32> {
    let mut frame = vec![0; size.pixels()];
    assert!(stage.render(&shot(), size, &mut frame));
    frame
}

fn light(stage: &mut Stage) -> Vec<[f32; 3]> {
    let mut frame = vec![[0.0; 3]; SIZE.pixels()];
    assert!(stage.develop(&shot(), SIZE, &mut frame));
    frame
}

#[test]
fn each_side_of_a_wipe_has_the_light_of_its_own_tube() {
    let bare = Overlays::default();
    let left = light(&mut stage(&["ideal-raster"], Pairing::Side, bare));
    let right = light(&mut stage(&["ideal-vector"], Pairing::Side, bare));
    assert_ne!(left, right);
    for (wipe, column) in [(0.0, 0), (0.4, 64), (1.0, 160)] {
        let mut stage = ideal_pair(Pairing::Wipe, bare);
        stage.split.wipe = wipe;
        for (at, pixel) in light(&mut stage).into_iter().enumerate() {
            let tube = if at % SIZE.width < column {
                &left
            } else {
                &right
            };
            assert_eq!(pixel, tube[at], "{wipe} at {at}");
        }
    }
}

#[test]
fn a_split_changed_while_paused_looks_as_if_it_had_always_been_so() {
    let tubes = ["pvm", "radar"];
    let mut changing = stage(&tubes, Pairing::Side, every_overlay());
    let mut frame = rendered(&mut changing, SIZE);
    for (pairing, wipe) in [
        (Pairing::Wipe, 0.9),
        (Pairing::Wipe, 0.1),
        (Pairing::Stack, 0.1),
        (Pairing::Side, 0.1),
    ] {
        let mut fresh = stage(&tubes, pairing, every_overlay());
        fresh.split.wipe = wipe;
        changing.split = fresh.split;
        assert!(changing.render(&shot(), SIZE, &mut frame));
        assert!(frame == rendered(&mut fresh, SIZE), "{pairing:?} {wipe}");
        assert!(!changing.render(&shot(), SIZE, &mut frame));
    }
}

#[test]
fn moving_a_wipe_exposes_nothing_again() {
    let mut stage = ideal_pair(Pairing::Wipe, Overlays::default());
    rendered(&mut stage, SIZE);
    stage.split.wipe = 0.2;
    stage.expose::<u32>(&shot(), SIZE);
    assert!(!stage.has_changed);
}

#[test]
fn wiped_pictures_meet_at_the_line_whatever_the_tubes() {
    for other in Tube::preset_names() {
        let mut stage = stage(&["pvm", other], Pairing::Wipe, every_overlay());
        stage.arrange(Resolution::new(1280, 720));
        for y in [0.0, 20.0, 47.0] {
            let on = |pane: usize| stage.panes[pane].placement().scene(Point::new(31.5, y));
            let apart = on(0).distance(on(1));
            assert!(apart < 1.0, "{other}: {apart} pixels at {y}");
        }
    }
}

#[test]
fn a_pixel_belongs_to_the_tube_that_is_seen_there() {
    for (pairing, expected) in [
        (Pairing::Side, [0, 0, 1]),
        (Pairing::Stack, [0, 1, 0]),
        (Pairing::Wipe, [0, 1, 1]),
    ] {
        let mut stage = ideal_pair(pairing, Overlays::default());
        stage.split.wipe = 0.25;
        stage.arrange(SIZE);
        let places = [(39.5, 10.0), (40.5, 100.0), (150.0, 10.0)];
        let found = places.map(|place| stage.pane_at(place.into()));
        assert_eq!(found, expected.map(Some), "{pairing:?}");
        assert_eq!(stage.pane_at(Point::new(160.0, 10.0)), None);

        let whole = Rect::new(0.0, 0.0, 160.0, 120.0);
        assert_eq!(
            stage.wipe_face(),
            (pairing == Pairing::Wipe).then_some(whole)
        );
    }
}

#[test]
fn every_layout_stays_within_a_frame_of_any_shape() {
    for (width, height) in [(1, 1), (2, 3), (9, 200), (400, 5), (33, 31), (301, 97)] {
        let frame = Rect::new(0.0, 0.0, width as f64, height as f64);
        for &pairing in Pairing::ALL {
            for overlays in [Overlays::default(), every_overlay()] {
                let mut stage = stage(&["mac", "vectrex"], pairing, overlays);
                stage.heading.title = "Title".into();
                rendered(&mut stage, Resolution::new(width, height));
                for Pane { area, .. } in &stage.panes {
                    let fits = frame.contains_rect(*area) && area.area() >= 1.0;
                    assert!(fits, "{pairing:?}: {area:?} in {frame:?}");
                }
            }
        }
    }
}

#[test]
fn step_mode_follows_a_long_line_and_fits_any_frame() {
    let ends = (Point::new(-1200.0, -1800.0), Point::new(200.0, -1000.0));
    let stepper = Stepper::new(line_table(Default::default(), ends).unwrap()).unwrap();
    let frame = |steps: isize, size: Resolution| {
        let stepper = stepper.stepped(Seconds(-1.0), steps);
        let source = Source::Drawing(Arc::new(stepper.clone()));
        let monitor = Monitor::new(source, Tube::preset("pvm").unwrap(), Setup::default(), size);
        let mut stage = Stage::new(vec![monitor], Overlays::default());
        stage.stepper = Some(stepper);
        rendered(&mut stage, size)
    };
    for steps in [1, 700, 1400] {
        let candidates = frame(steps, Resolution::new(640, 360))
            .into_iter()
            .filter(|pixel| *pixel == painter::CYAN);
        assert!(candidates.count() > 100, "{steps}");
    }
    for (width, height) in [(1, 1), (3, 200), (200, 3), (40, 30)] {
        assert_eq!(
            frame(5, Resolution::new(width, height)).len(),
            width * height
        );
    }
}
