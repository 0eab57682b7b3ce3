//! Scenes as people write them, rightly and wrongly.

use super::*;
use crate::display_list::Item;
use crate::display_list::{Color, LineAlgorithm, Primitive};
use crate::geometry::{Affine, Point, Rect, Vec2, pixel_bounds};

pub fn items(text: &str, time: f64) -> Vec<Item> {
    let scene =
        Scene::parse(&format!("Scene(items: [{text}])")).unwrap_or_else(|error| panic!("{error}"));
    scene.at(Seconds(time)).items.iter().cloned().collect()
}

pub fn refusal(text: &str) -> String {
    Scene::parse(text).unwrap_err().summary()
}

pub fn points(text: &str) -> Vec<Point> {
    let everywhere = Rect::new(-1e4, -1e4, 1e4, 1e4);
    items(text, 0.0)
        .iter()
        .flat_map(|item| item.primitive.chains(Affine::IDENTITY, everywhere, 1e-3))
        .flatten()
        .collect()
}

#[test]
fn attributes_and_transforms_are_inherited() {
    let text = r#"Group(
        translate: (240, 60),
        rotate: "90 * t",
        color: "RED",
        algorithm: integer_dda,
        visible: "t < 4",
        items: [
            Line(from: (-20, 0), to: (20, 0)),
            Group(scale: (2, 3), intensity: 0.5, items: [
                Circle(center: (1, 0), radius: 5, color: Hsv(120, 1, 1)),
            ]),
        ],
    )"#;
    let [line, circle] = &items(text, 1.0)[..] else {
        panic!("expected two items");
    };
    let upright = Primitive::Line(Point::new(240.0, 40.0), Point::new(240.0, 80.0));
    assert_eq!(line.primitive, upright);
    assert_eq!(line.pen.color, Color([255, 0, 0]));
    assert_eq!(line.pen.algorithm, Some(LineAlgorithm::IntegerDda));

    let Primitive::Ellipse(ellipse) = circle.primitive else {
        panic!("expected an ellipse");
    };
    assert_eq!(ellipse.center, Point::new(240.0, 62.0));
    assert_eq!(ellipse.radii, Vec2::new(15.0, 10.0));
    assert_eq!(circle.pen.color, Color([0, 255, 0]));
    assert_eq!(circle.pen.intensity, 0.5);

    assert!(items(text, 4.0).is_empty());
}

#[test]
fn literals_keep_all_their_digits() {
    assert_eq!(
        points("Point(at: (10.48, 1_000.1))")[0],
        Point::new(10.48, 1000.1)
    );
}

#[test]
fn symbols_see_the_variables_of_their_user() {
    let scene = r#"Scene(
        let: {"gap": 10, "y": "gap * t"},
        symbols: {"dot": [Point(at: ("x", "y"))]},
        items: [
            Repeat(count: 3, index: "n", items: [Use(symbol: "dot", let: {"x": "n * gap"})]),
            Point(at: ("gap", 1)),
        ],
    )"#;
    let list = Scene::parse(scene).unwrap().at(Seconds(2.0));
    let expected = [(0.0, 20.0), (10.0, 20.0), (20.0, 20.0), (10.0, 1.0)]
        .map(|at| Primitive::Point(at.into()));
    assert_eq!(
        list.items
            .iter()
            .map(|item| item.primitive.clone())
            .collect::<Vec<_>>(),
        expected
    );
}

/// `residual` is 0 for a point that lies on the figure.
#[track_caller]
fn assert_keeps_to(item: &str, residual: fn(Point) -> f64) {
    let points = points(item);
    assert!(points.len() >= 5, "{points:?}");
    for point in points {
        assert!(residual(point).abs() < 0.01, "{point:?}");
    }
}

#[test]
fn curves_keep_to_their_equations() {
    let parabola = "Parabola(vertex: (5, 1), focus: 2, span: 20)";
    assert_keeps_to(parabola, |p| (p.x - 5.0).powi(2) / 8.0 + 1.0 - p.y);

    let hyperbola = "Hyperbola(center: (0, 0), radii: (3, 2), span: 20)";
    assert_keeps_to(hyperbola, |p| p.x.abs() - 3.0 * (p.y / 2.0).hypot(1.0));

    // The ends are at x = 9 cos 10°, and the rest lies to their right.
    let arc = "Arc(center: (0, 0), radius: 9, start: 350, end: 10)";
    assert_keeps_to(arc, |p| p.to_vec2().length() - 9.0 + (8.86 - p.x).max(0.0));

    let with_pole = r#"Parametric(x: "u", y: "1 / u", range: (-2, 2), steps: 8)"#;
    assert_keeps_to(with_pole, |p| p.x * p.y - 1.0);
}

#[test]
fn solids_keep_to_their_equations() {
    let end_on = "Cylinder(radius: 7, height: 3, turn: (90, 0, 0), camera: Parallel, grid: (4, 6))";
    assert_keeps_to(end_on, |p| p.to_vec2().length() - 7.0);

    let trough = r#"HeightField(size: (8, 8), height: "x^2", camera: Parallel)"#;
    assert_keeps_to(trough, |p| p.x * p.x - p.y);

    let front_face = "Cuboid(size: (20, 20, 20), distance: 30, hide_back: true)";
    assert_keeps_to(front_face, |p| p.x.abs() + p.y.abs() - 30.0);
}

#[test]
fn hiding_the_back_leaves_the_near_side_of_a_surface() {
    let near = points("Sphere(radius: 10, hide_back: true, distance: 20, grid: (12, 0))");
    let widest = near.iter().map(|point| point.x).fold(0.0, f64::max);
    assert!((widest - 20.0 / 3.0_f64.sqrt()).abs() < 0.3, "{widest}");
    assert!(near.len() < points("Sphere(radius: 10, distance: 20, grid: (12, 0))").len() / 3);
}

#[test]
fn an_item_that_turns_nan_is_dropped_with_one_warning() {
    let scene = Scene::parse(
        "Scene(items: [Point(at: (1, 1)),\n Circle(center: (0, 0), radius: \"sqrt(1 - t)\")])",
    )
    .unwrap();
    assert_eq!(
        [0.5, 2.0, 3.0].map(|time| scene.at(Seconds(time)).items.len()),
        [2, 1, 1]
    );
    let warnings = scene.take_warnings();
    let expected = "scene:2:34: this is not a finite number at t = 2.000, so its item is left out";
    assert_eq!(warnings, [expected]);
}

/// `item` stands alone on a scene's second line, and the message starts with `expected`.
#[track_caller]
fn assert_refused(item: &str, expected: &str) {
    let message = refusal(&format!("Scene(items: [\n{item},\n])"));
    assert!(
        message.starts_with(&format!("scene:{expected}")),
        "{message}"
    );
}

#[test]
fn a_wrong_name_is_placed_and_corrected() {
    assert_refused(
        "Circle(center: (1, 2), radious: 5)",
        "2:24: in `Circle`: unknown field `radious`; did you mean `radius`?",
    );
    assert_refused(
        "Cirle(center: (1, 2))",
        "2:1: unknown item `Cirle`; did you mean `Circle`?",
    );
    assert_refused(
        "Circle(center: (1, 2))",
        "2:22: `Circle` needs the field `radius`",
    );
    assert_refused(
        r#"Circle(center: (1, 2), radius: "5 + sni(t)")"#,
        "2:37: unknown function `sni`; did you mean `sin`?",
    );
    assert_refused(
        r#"Circle(center: (1, 2), radius: "5 + T")"#,
        "2:37: unknown variable `T`; did you mean `t`?",
    );
    assert_refused(
        r#"Point(at: (1, 2), color: "ornage")"#,
        "2:27: unknown colour `ornage`; did you mean `orange`?",
    );
    assert_refused(
        "Point(at: (1, 2), algorithm: Bresenam)",
        "2:30: unknown algorithm `Bresenam`; did you mean `Bresenham`?",
    );
    assert_refused(
        r#"Parametric(x: "u", y: 0, intensity: "u")"#,
        "2:38: unknown variable `u`",
    );
    assert_refused(
        r#"Use(symbol: "nothing")"#,
        "2:14: unknown symbol `nothing`",
    );
}

#[test]
fn a_wrong_number_is_placed_and_explained() {
    assert_refused(
        "Circle(center: (1, 2), radius: NaN)",
        "2:32: a number must be finite",
    );
    assert_refused(
        "Circle(center: (1, 2), radius: 1e999)",
        "2:32: a number must be finite",
    );
    assert_refused(
        "Circle(center: (1, 2), radius: -3)",
        "2:32: this cannot be negative",
    );
    assert_refused(
        r#"Circle(center: (1, 2), radius: "1 / 0")"#,
        "2:33: this comes to inf",
    );
    assert_refused(
        "Repeat(count: 9000, items: [Repeat(count: 9000, items: [])])",
        "2:43: the scene expands past the limit",
    );
}

#[test]
fn wrong_punctuation_is_placed_and_explained() {
    assert_refused(
        "Circle(center: (1, 2), radius: t)",
        "2:32: expected a number, or an expression in double quotes",
    );
    assert_refused(
        "Circle(center: (1, 2), radius: 5 * t)",
        "2:34: expected comma; expressions go in double quotes",
    );
    assert_refused(
        "Circle(center: (1, 2), radius: 2,5)",
        "2:34: a decimal comma",
    );
    assert_refused(
        "Point(at: (1,5, 2,5))",
        "2:11: expected 2 numbers in these brackets, found 4; write a decimal comma",
    );
    assert_refused(
        "Ellipse(radii: [1, 2])",
        "2:16: square brackets make a list, not a point",
    );
    assert_refused("Point(at: (1, 2), color: “red”)", "2:26: curly quotes");
}

#[test]
fn wrong_contents_are_placed_and_explained() {
    assert_refused(
        "Mesh(vertices: [(0, 0, 0)], edges: [(0, 1)])",
        "2:41: there is no vertex 1",
    );
    assert_refused(
        r#"Pixels(at: (0, 0), rows: ["ab"], palette: {"a": "red"})"#,
        "2:29: `b` is not in the palette",
    );
    assert_refused(r#"Path(d: "M 0 0 Q")"#, "2:10: this is not SVG path data");
    assert_refused(
        r#"Path(d: "M 0 0 a 6 6 0 1 0 0 8e49")"#,
        "2:10: arcs so large pass the limit",
    );
    assert_refused(
        r#"Path(d: "M 0 1e30 A 1e-4 1e20 0 1 0 0 0")"#,
        "2:10: arcs so large pass the limit",
    );
    assert_refused(
        r#"Picture(file: "no such.png")"#,
        "2:16: cannot read no such.png",
    );
}

#[test]
fn a_symbol_cannot_use_itself() {
    let scene = r#"Scene(symbols: {"a": [Use(symbol: "b")], "b": [Use(symbol: "a")]}, items: [])"#;
    assert!(refusal(scene).contains("refers to itself"));
}

#[test]
fn symbols_that_double_are_stopped() {
    let mut symbols = String::new();
    for level in 0..60 {
        let next = format!(r#"Use(symbol: "s{}")"#, level + 1);
        symbols += &format!(r#""s{level}": [{next}, {next}], "#);
    }
    let scene = format!(r#"Scene(symbols: {{{symbols} "s60": []}}, items: [Use(symbol: "s0")])"#);
    assert!(refusal(&scene).contains("past the limit"));
}

#[test]
fn groups_nest_only_so_deep() {
    let nested = |levels: usize| {
        let opening = "Group(items: [".repeat(levels);
        let closing = "])".repeat(levels);
        format!("Scene(items: [{opening}{closing}])")
    };
    assert!(Scene::parse(&nested(50)).is_ok());
    assert!(refusal(&nested(10_000)).contains("deeper than the limit"));
}

#[test]
fn a_fault_in_the_whole_file_names_its_cause() {
    for (text, expected) in [
        ("", "1:1: the file is empty"),
        (" // nothing\n", "the file is empty but for comments"),
        ("# mine\nScene(items: [])", "comments start with //"),
        (
            "Scene(items: [Text(at: (0, 0), text: 'hi')])",
            "single quotes cannot enclose text",
        ),
        (
            "Scene(items: [Blob(at: (1, 2))], version: 2)",
            "1:43: format version 2 is newer",
        ),
        (
            "Scene(title: \"version: 2\", items: [Blob(at: (1, 2))])",
            "unknown item `Blob`",
        ),
    ] {
        let message = refusal(text);
        assert!(message.contains(expected), "{text}\n{message}");
    }
}

#[test]
fn every_built_in_scene_is_described_and_plays_without_a_warning() {
    for BuiltIn { name, text } in BUILT_IN {
        let scene = Scene::built_in(name).unwrap_or_else(|error| panic!("{error}"));
        assert!(text.starts_with("//"), "{name} has no opening comment");
        assert!(scene.title().is_some(), "{name} has no title");
        assert!(scene.caption().is_some(), "{name} has no caption");
        let picture = pixel_bounds(Drawing::size(&scene));
        for step in 0..130 {
            let time = Seconds(f64::from(step) / 2.0);
            let list = scene.at(time);
            let is_seen = list.items.iter().any(|item| is_lit_within(item, picture));
            assert!(is_seen, "{name} is dark at {time:?}");
        }
        assert_eq!(scene.take_warnings(), Vec::<String>::new());
    }
}

fn is_lit_within(item: &Item, picture: Rect) -> bool {
    let chains = item.primitive.chains(Affine::IDENTITY, picture, 1.0);
    let mut points = chains.into_iter().flatten();
    item.pen.intensity > 0.0 && points.any(|point| picture.contains(point))
}

#[test]
fn the_lessons_are_the_scenes_of_their_folder() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/lessons");
    let name_of = |file: std::fs::DirEntry| file.file_name().into_string().unwrap();
    let mut files: Vec<String> = std::fs::read_dir(folder)
        .unwrap()
        .flatten()
        .map(name_of)
        .collect();
    let mut lessons = super::LESSONS.map(|name| format!("{name}.ron"));
    files.sort();
    lessons.sort();
    assert_eq!(files, lessons);
}
