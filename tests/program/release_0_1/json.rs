//! Every JSON key, with the type of its value.

use super::options::LINE_ALGORITHMS;
use super::sandbox;
use crate::sandbox::Sandbox;
use serde_json::{Value, json};

/// Whether `found` has the `shape`, or else the path to where it has not.
///
/// A string names a type. An object lists keys that must be there, among any others. A list of one
/// shape stands for one or more of that shape, and a longer list for exactly those.
fn compare(found: &Value, shape: &Value, path: &str) -> Result<(), String> {
    let mismatch = || Err(format!("{path} should be {shape}, but is {found}"));
    match (shape, found) {
        (Value::String(name), _) if has_type(found, name) => {}
        (Value::Null, Value::Null) => {}
        (Value::Object(shapes), Value::Object(values)) => {
            for (key, shape) in shapes {
                let path = format!("{path}.{key}");
                let value = values.get(key).ok_or(format!("{path} is missing"))?;
                compare(value, shape, &path)?;
            }
        }
        (Value::Array(shapes), Value::Array(values)) => {
            let is_repeated = shapes.len() == 1 && !values.is_empty();
            if !is_repeated && values.len() != shapes.len() {
                return mismatch();
            }
            for (value, shape) in values.iter().zip(shapes.iter().cycle()) {
                compare(value, shape, &format!("{path}[]"))?;
            }
        }
        _ => return mismatch(),
    }
    Ok(())
}

fn has_type(value: &Value, name: &str) -> bool {
    match name {
        "integer" => value.is_i64(),
        "number" => value.is_number(),
        "boolean" => value.is_boolean(),
        "string" => value.is_string(),
        "list" => value.is_array(),
        "object" => value.is_object(),
        _ => panic!("`{name}` is not a type"),
    }
}

#[track_caller]
fn assert_shape(found: &Value, shape: Value) {
    assert_eq!(compare(found, &shape, ""), Ok(()), "in {found}");
}

#[test]
fn a_shape_allows_additions_but_no_loss_or_change() {
    let shape = json!({"a": [["integer", "integer"]], "b": null});
    let fits = |found: Value| compare(&found, &shape, "").is_ok();
    assert!(fits(json!({"a": [[1, 2], [3, 4]], "b": null, "c": 0})));
    assert!(!fits(json!({"a": [[1, 2]]})));
    assert!(!fits(json!({"a": [[1, 2], [3, 4.0]], "b": null})));
    assert!(!fits(json!({"a": [[1, 2, 3]], "b": null})));
    assert!(!fits(json!({"a": [], "b": null})));
}

#[test]
fn check_reports_on_a_scene() {
    let shape = json!({
        "size": ["integer", "integer"],
        "animated": "boolean",
        "duration_s": null,
        "sound": null,
        "primitives": "integer",
        "raster": {
            "tube": "string",
            "width": "integer",
            "height": "integer",
            "refresh_hz": "number",
            "line_rate_hz": "number",
            "pixel_clock_hz": "number",
            "interlaced": "boolean",
            "frame_buffer_bytes": "integer",
        },
        "vector": {
            "tube": "string",
            "draw_time_s": "number",
            "refresh_hz": "number",
            "lit_length": "number",
            "blank_length": "number",
            "vectors": "integer",
            "display_list_bytes": "integer",
        },
        "warnings": [],
    });
    assert_shape(&sandbox().json("check figure.ron --json"), shape);
}

#[test]
fn check_reports_on_sound_reordering_and_warnings() {
    let sandbox = sandbox();
    let sound = json!({
        "duration_s": "number",
        "sound": {"channels": "integer", "sample_rate_hz": "number", "duration_s": "number"},
    });
    assert_shape(&sandbox.json("check xyz.wav --json"), sound);

    let reordered = sandbox.json("check figure.ron --set reorder=true --json");
    assert_shape(
        &reordered,
        json!({"vector": {"unordered_blank_length": "number"}}),
    );

    sandbox.write("unseen.ron", "Scene(items: [Point(at: (-900, -900))])");
    let unseen = sandbox.json("check unseen.ron --json");
    assert_shape(&unseen, json!({"warnings": ["string"]}));
}

fn trace(arguments: &str) -> Value {
    Sandbox::new().json(&format!("trace {arguments} --format json"))
}

/// The keys that every table has, with these `constants`.
#[track_caller]
fn assert_table(table: &Value, algorithm: &str, constants: &[&str]) {
    let shape = json!({
        "constants": "object",
        "pixels": [["integer", "integer"]],
        "decisions": ["number"],
        "ties": "list",
    });
    assert_shape(table, shape);
    assert_eq!(table["algorithm"], algorithm);
    for &name in constants {
        assert_shape(table, json!({"constants": {name: "number"}}));
    }
}

/// For a line whose major axis is x.
#[track_caller]
fn assert_line(table: &Value, algorithm: &str) {
    let constants: &[&str] = match algorithm {
        "direct" => &["m", "b"],
        "dda" => &["steps", "x increment", "y increment"],
        "integer-dda" => &["steps"],
        "bresenham" | "bresenham-directed" => &["2dy", "2dy - 2dx", "p0"],
        "midpoint" => &["dy - dx", "d0"],
        _ => &["gradient"],
    };
    assert_table(table, algorithm, constants);
    let shape = json!({
        "constants": {"dx": "integer", "dy": "integer"},
        "swapped": "boolean",
        "greatest_distance": "number",
        "operations_per_step": "string",
    });
    assert_shape(table, shape);
    if algorithm == "wu" {
        assert_shape(table, json!({"coverage": ["number"]}));
    } else {
        assert_shape(table, json!({"ties": ["integer"]}));
    }
}

#[test]
fn a_line_is_traced_by_each_algorithm() {
    for algorithm in LINE_ALGORITHMS.split(' ') {
        let table = trace(&format!("line 0 0 4 2 --algorithm {algorithm}"));
        assert_line(&table, algorithm);
    }
    let by_default = trace("line 0 0 4 2");
    assert_line(&by_default, "bresenham");
    assert_shape(&by_default, json!({"decisions": ["integer"]}));
}

#[test]
fn a_steep_line_names_its_constants_the_other_way_round() {
    assert_table(&trace("line 0 0 2 4"), "bresenham", &["2dx", "2dx - 2dy"]);
    assert_table(
        &trace("line 0 0 2 4 --algorithm midpoint"),
        "midpoint",
        &["dx - dy"],
    );
}

#[test]
fn several_algorithms_are_compared() {
    let two = trace("line 4 2 0 0 --algorithm bresenham,bresenham-directed");
    assert_line(&two, "bresenham");
    assert_line(&two["algorithms"][0], "bresenham");
    assert_line(&two["algorithms"][1], "bresenham-directed");
    assert_shape(&two, json!({"differing_rows": ["integer"]}));

    let all = trace("line 0 0 4 2 --algorithm all");
    let tables = all["algorithms"].as_array().unwrap();
    for algorithm in LINE_ALGORITHMS.split(' ') {
        let table = tables.iter().find(|table| table["algorithm"] == algorithm);
        assert_line(table.expect(algorithm), algorithm);
    }
}

#[test]
fn conics_are_traced() {
    let circle = trace("circle 4");
    assert_table(&circle, "midpoint", &["r", "p0 = 1 - r"]);
    assert_shape(
        &circle,
        json!({"pixel_count": "integer", "ties": ["integer"]}),
    );

    let ellipse = trace("ellipse 8 6");
    let constants = ["rx^2", "ry^2", "p0 of region 1", "p0 of region 2"];
    assert_table(&ellipse, "midpoint", &constants);
    assert_shape(&ellipse, json!({"pixel_count": "integer"}));
}

#[test]
fn clipping_is_traced() {
    let clip = |options: &str| trace(&format!("clip -5 3 15 9 0 0 10 10 {options}"));
    let outcodes = clip("--algorithm cohen-sutherland");
    assert_table(&outcodes, "cohen-sutherland", &["dx", "dy"]);
    assert_shape(&outcodes, json!({"outcodes": [["string", "string"]]}));

    let parametric = clip("--algorithm liang-barsky");
    assert_table(&parametric, "liang-barsky", &["dx", "dy"]);
    let working = json!({"p": ["number"], "q": ["number"], "t": ["number", "number"]});
    assert_shape(&parametric, working);

    let two_points = json!([["number", "number"], ["number", "number"]]);
    for table in [&outcodes, &parametric] {
        let verdict = json!({"accepted": "boolean", "clipped": two_points, "window": two_points});
        assert_shape(table, verdict);
    }
    for options in [
        "",
        "--algorithm all",
        "--algorithm cohen-sutherland,liang-barsky",
    ] {
        let both = clip(options);
        assert_eq!(both["algorithm"], "cohen-sutherland");
        assert_eq!(both["algorithms"][0], outcodes);
        assert_eq!(both["algorithms"][1], parametric);
    }

    let rejected = trace("clip 20 20 30 30 0 0 10 10");
    assert_shape(&rejected, json!({"accepted": "boolean", "clipped": null}));
}
