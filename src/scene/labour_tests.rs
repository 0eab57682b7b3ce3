//! What saves a scene's author work: points and colours in variables, fades, arrows, drawing on and morphs.

use super::tests::{items, points, refusal};
use crate::display_list::Color;
use crate::geometry::Point;

fn length(text: &str) -> f64 {
    points(text)
        .windows(2)
        .map(|ends| ends[0].distance(ends[1]))
        .sum()
}

#[test]
fn a_variable_can_hold_a_point_or_a_colour() {
    let group = |bindings: &str, item: &str| {
        items(&format!("Group(let: {{{bindings}}}, items: [{item}])"), 2.0)
    };
    let bindings = r##""p": (10, "10 * t"), "q": "2 * p + 1", "ink": "red", "pale": "#8080ff", "hue": Hsv(120, 1, 1)"##;
    for (short, long) in [
        (
            r#"Line(from: "p", to: "q", color: "ink")"#,
            r#"Line(from: (10, 20), to: (21, 41), color: "red")"#,
        ),
        (
            r#"Circle(center: "lerp(p, q, 2)", radius: "q.y", fill: "pale")"#,
            r##"Circle(center: (32, 62), radius: 41, fill: "#8080ff")"##,
        ),
        (
            r#"Point(at: ("ink.r", "hue.g + p.z"), color: "mix(ink, hue, 0.2)")"#,
            r##"Point(at: (1, 1), color: "#cc3300")"##,
        ),
        (
            r#"Cuboid(size: (9, 9, 9), shift: "p")"#,
            "Cuboid(size: (9, 9, 9), shift: (10, 20, 0))",
        ),
    ] {
        assert_eq!(group(bindings, short), items(long, 0.0), "{short}");
    }
    // A variable that is called after a colour is still a variable.
    let red = group(
        r#""red": 7, "x": "red""#,
        r#"Point(at: ("x", 0), color: "red")"#,
    );
    assert_eq!(red, items(r#"Point(at: (7, 0), color: "red")"#, 0.0));
}

#[test]
fn a_variable_of_the_wrong_kind_is_refused() {
    for (item, expected) in [
        (
            r#"Circle(center: "p", radius: "2 * p")"#,
            "`p` is a point, but a number",
        ),
        (
            r#"Circle(center: "p", radius: "q")"#,
            "`p` is a point, but a number",
        ),
        (r#"Point(at: "n")"#, "`n` is a number, but a point"),
        (
            r#"Point(at: "p", color: "p")"#,
            "`p` is a point, but a colour",
        ),
        (r#"Point(at: ("c.x", 0))"#, "`c` is a colour, but a point"),
        (r#"Point(at: ("p.w", 0))"#, "x, y and z"),
        (
            r#"Point(at: "p", color: "oragne")"#,
            "did you mean `orange`",
        ),
        (r#"Point(at: "1, 2")"#, "round brackets"),
        (
            r##"Group(let: {"tan": "#fff"}, items: [])"##,
            "a colour's own name",
        ),
    ] {
        let scene = format!(
            r##"Scene(let: {{"n": 1, "p": (1, 2), "q": "p + n", "c": "#fff"}}, items: [{item}])"##
        );
        assert!(refusal(&scene).contains(expected), "{}", refusal(&scene));
    }
}

#[test]
fn fades_multiply_down_the_tree() {
    let text =
        r#"Group(fade: "t", items: [Group(fade: 0.5, items: [Point(at: (0, 0), intensity: 3)])])"#;
    assert_eq!(items(text, 0.25)[0].pen.intensity, 0.375);
    assert!(items(text, 0.0).is_empty());
}

#[test]
fn a_figure_is_drawn_on_at_an_even_pace_and_filled_when_it_is_whole() {
    let whole = 40.0 * std::f64::consts::PI;
    for share in [0.1, 0.5, 0.9] {
        let arc = length(&format!(
            "Circle(center: (0, 0), radius: 20, drawn: {share})"
        ));
        assert!((arc - share * whole).abs() < 0.05, "{arc}");
    }
    let text = r#"Group(drawn: "t", items: [Rectangle(at: (0, 0), size: (10, 5), fill: "red"), Line(from: (0, 0), to: (70, 0))])"#;
    assert!(items(text, 0.0).is_empty());
    assert!(items(text, 0.2)[0].fill.is_none());
    let [rectangle, line] = &items(text, 0.5)[..] else {
        panic!("expected two items")
    };
    assert_eq!(rectangle.fill.unwrap().color, Color([255, 0, 0]));
    assert_eq!(
        line.primitive,
        items("Line(from: (0, 0), to: (20, 0))", 0.0)[0].primitive
    );
}

#[test]
fn an_arrowhead_keeps_its_shape_and_goes_with_the_tip() {
    let head = |fields: &str| {
        points(&format!(
            "Line(from: (0, 0), to: (50, 0), arrow_size: 10, {fields})"
        ))
        .split_off(2)
    };
    let at = |tip: f64, back: f64| {
        [
            (tip + back, 0.4 * back),
            (tip, 0.0),
            (tip + back, -0.4 * back),
        ]
        .map(Point::from)
    };
    for (fields, expected) in [
        ("arrow: End", at(50.0, -10.0)),
        ("arrow: Start", at(0.0, 10.0)),
        ("arrow: End, scale: (2, 5)", at(100.0, -10.0)),
        ("arrow: End, drawn: 0.5", at(25.0, -10.0)),
    ] {
        let found = head(fields);
        assert!(
            found.len() == 3
                && found
                    .iter()
                    .zip(expected)
                    .all(|(a, b)| a.distance(b) < 1e-9),
            "{fields}: {found:?}"
        );
    }
    assert_eq!(head("arrow: Both").len(), 6);
    assert_eq!(
        items("Line(from: (3, 3), to: (3, 3), arrow: Both)", 0.0).len(),
        1
    );
}

#[test]
fn a_morph_has_both_ends_and_does_not_collapse_between_them() {
    // The second square goes the other way round, from another corner.
    let morph = |share: f64| {
        format!(r#"Morph(from: "M0 0H10V10H0Z", to: "M30 30V0H0V30Z", share: {share})"#)
    };
    for (share, perimeter) in [(0.0, 40.0), (0.5, 80.0), (1.0, 120.0)] {
        assert!((length(&morph(share)) - perimeter).abs() < 1e-6, "{share}");
    }
    let spare = |share: f64| {
        points(&format!(
            r#"Morph(from: "M0 0H9", to: "M0 0H9M20 0H29", share: {share})"#
        ))
        .len()
    };
    assert_eq!([0.0, 1.0].map(spare), [2, 4]);
}
