//! Shots: their times, cameras and knobs, and what is refused.

use super::Scene;
use crate::display_list::{Drawing, Primitive};
use crate::geometry::Point;
use crate::hardware::Tube;
use crate::units::Seconds;

fn scene(fields: &str) -> Scene {
    Scene::parse(&format!("Scene({fields})")).unwrap()
}

fn assert_points(scene: &Scene, time: f64, expected: &[(f64, f64)]) {
    let list = scene.at(Seconds(time));
    assert_eq!(list.items.len(), expected.len(), "at {time}");
    for (item, &place) in list.items.iter().zip(expected) {
        let is_there = matches!(item.primitive, Primitive::Point(point) if point.distance(place.into()) < 1e-9);
        assert!(is_there, "at {time}, {item:?} is not at {place:?}");
    }
}

#[test]
fn each_shot_has_its_own_time_and_variables_over_the_scenes_items() {
    let scene = scene(
        r#"let: {"now": "t", "y": 7}, items: [Point(at: ("t", "y"))], shots: [
            Shot(duration: 2, items: [Point(at: ("t", 1))]),
            Shot(duration: 3, let: {"y": "10 * t"}, items: [Point(at: ("now", "y")), Point(at: (5, 5))]),
        ]"#,
    );
    assert_eq!(Drawing::duration(&scene), Some(Seconds(5.0)));
    assert_points(&scene, 1.5, &[(1.5, 7.0), (1.5, 1.0)]);
    assert_points(&scene, 2.0, &[(2.0, 7.0), (2.0, 0.0), (5.0, 5.0)]);
    assert_points(&scene, 4.5, &[(4.5, 7.0), (4.5, 25.0), (5.0, 5.0)]);
    assert_points(&scene, 6.0, &[(6.0, 7.0), (6.0, 40.0), (5.0, 5.0)]);
    assert_ne!(scene.at(Seconds(1.9)).page, scene.at(Seconds(2.0)).page);
}

#[test]
fn a_speed_slows_the_items_but_not_the_camera() {
    let scene = scene(
        r#"center: (9, 9), shots: [
            Shot(duration: 1),
            Shot(duration: 4, speed: 0.01, zoom: "1 + t", items: [Point(at: ("t", 0))]),
            Shot(duration: 1, items: [Point(at: ("t", 1))]),
        ]"#,
    );
    assert_points(&scene, 4.0, &[(0.03, 0.0)]);
    assert_points(&scene, 5.5, &[(0.5, 1.0)]);
    let camera = scene.camera(Seconds(4.0));
    assert_eq!(
        (camera.zoom, camera.center),
        (Some(4.0), Some(Point::new(9.0, 9.0)))
    );
    assert_eq!(scene.camera(Seconds(5.5)).zoom, Some(1.0));
}

#[test]
fn a_shot_turns_the_knobs_of_any_tube_and_gives_them_back() {
    let scene = scene(
        r#"shots: [
            Shot(duration: 2, speed: 0.5),
            Shot(duration: 2, switch_off: 1.5, set: {"focus": "1 - t / 4", "tint": 30}),
            Shot(duration: 2),
        ]"#,
    );
    let script = scene.script().unwrap();
    let mut scope = Tube::preset("scope").unwrap();
    scope.set("glow", "t / 100").unwrap();
    let directed = scope.directed(script);
    // The tube's clock is a second behind the scene's after the first shot.
    let at = |time: f64| directed.at(Seconds(time - 1.0));
    assert_eq!([at(3.0).focus, at(5.0).focus], [0.75, scope.focus]);
    assert_eq!((at(3.0).glow, at(3.0).tint), (0.03, 0.0));
    assert_eq!(directed.switch_off_s, 2.5);
    let television = Tube::preset("tv-ntsc").unwrap().directed(script);
    assert_eq!(television.at(Seconds(2.0)).tint, 30.0);
}

#[test]
fn a_fault_in_a_shot_is_refused_at_its_line() {
    let heavy = "Shot(duration: 1, items: [Repeat(count: 999999, items: [Group(items: []), Group(items: [])])]), ";
    for (before, shot, expected) in [
        ("", "Shot(duration: 0)", "above 0"),
        ("", "Shot(items: [])", "duration"),
        (
            "",
            r#"Shot(duration: "2")"#,
            "expected a plain number, with no quotes",
        ),
        (
            "",
            r#"Shot(duration: 2, zoom: [1])"#,
            "expected a number, or an expression in double quotes, found a",
        ),
        (
            "",
            r#"Shot(duration: 2, set: {"phosphor": "P7"})"#,
            "`phosphor` cannot change in time",
        ),
        (
            "",
            r#"Shot(duration: 2, set: {"focus": "x"})"#,
            "unknown variable `x`",
        ),
        ("", "Shot(duration: 2, fade_in: 3)", "`fade_in` is 3"),
        ("", "Shot(duration: 2, speed: 0)", "`speed` is 0"),
        (
            "",
            r#"Shot(duration: 2, speed: "sqrt(1 - t)")"#,
            "not a number at t = 1.0",
        ),
        (
            "",
            r#"Shot(duration: 2, speed: "x")"#,
            "unknown variable `x`",
        ),
        (
            "",
            r#"Shot(duration: 2, set: {"focs": 1})"#,
            "did you mean `focus`",
        ),
        (
            "",
            r#"Shot(duration: 2, set: {"focus": 9})"#,
            "valid values are 0.2 to 2",
        ),
        (
            "",
            r#"Shot(duration: 2, set: {"gamma": 2})"#,
            "cannot change in time",
        ),
        ("", "Shot(duration: 2, zoom: 99)", "`zoom` is 99"),
        (
            r#"Shot(duration: 1, let: {"r": 1}),"#,
            r#"Shot(duration: 1, zoom: "r")"#,
            "unknown variable `r`",
        ),
        (
            "Shot(duration: 1, switch_on: 0),",
            "Shot(duration: 1, switch_on: 0)",
            "only one shot",
        ),
        (
            "Shot(duration: 1e9),",
            "Shot(duration: 1)",
            "seconds in all",
        ),
        (
            &"Shot(duration: 1),".repeat(1000),
            "Shot(duration: 1)",
            "limit of 1000 shots",
        ),
        (&heavy.repeat(3), heavy, "the shots pass the limit"),
    ] {
        let text = format!("Scene(shots: [{before}\n{shot}])");
        let message = Scene::parse(&text).unwrap_err().summary();
        assert!(
            message.starts_with("scene:2:") && message.contains(expected),
            "{message}"
        );
    }
    let message = Scene::parse("Scene(shots: [])").unwrap_err().summary();
    assert!(message.contains("one or more `shots`"), "{message}");
}
