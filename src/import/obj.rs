//! Wavefront OBJ models, of which only the shape is wanted.

use crate::error::{Error, Result};
use crate::geometry::solid::Solid;
use crate::geometry::space::Vec3;
use std::collections::HashMap;
use std::ops::Range;

pub const MOST_TRIANGLES: usize = 500_000;
/// Cutting a face into triangles can take the square of its corners.
const MOST_CORNERS: usize = 10_000;
/// Lone points, and free-form curves and surfaces.
const LEFT_OUT: [&str; 3] = ["p", "curv", "surf"];

pub struct Model {
    /// Centred, and as large as fits a sphere of radius 1.
    pub solid: Solid,
    pub warning: Option<String>,
}

/// A line, with any that continue it and without its comment.
struct Statement<'a> {
    words: Vec<&'a str>,
    bytes: Range<usize>,
}

pub fn is_obj(text: &str) -> bool {
    text.lines().any(|line| {
        let mut words = line.split_whitespace();
        let is_vertex = words.next() == Some("v");
        let numbers = words.take(3).filter(|word| word.starts_with(is_in_number));
        is_vertex && numbers.count() == 3
    })
}

fn is_in_number(character: char) -> bool {
    character.is_ascii_digit() || "+-.".contains(character)
}

pub fn read(text: &str, name: &str) -> Result<Model> {
    let fault = || {
        first_fault(text, name).unwrap_or_else(|| Error::new(format!("{name} is not an OBJ model")))
    };
    let no_materials = |_: &_| Err(tobj::LoadError::OpenFileFailed);
    let loaded = tobj::load_obj_buf(
        &mut shape_alone(text).as_bytes(),
        &tobj::LoadOptions::default(),
        no_materials,
    );
    let (models, _) = loaded.map_err(|_| fault())?;
    let mesh = models
        .into_iter()
        .next()
        .map(|model| model.mesh)
        .unwrap_or_default();
    let positions: Vec<Vec3> = mesh
        .positions
        .as_chunks()
        .0
        .iter()
        .copied()
        .map(Vec3::from)
        .collect();
    if !positions.iter().all(|position| position.is_finite()) {
        return Err(fault());
    }
    let (mut vertices, welded) = weld(&positions);
    if vertices.len() < 2 {
        return Err(Error::new(format!("{name} has no faces or lines to draw")));
    }
    normalise(&mut vertices);

    let mut indices = mesh.indices.iter().map(|index| welded[*index as usize]);
    let mut arities = mesh.face_arities;
    if arities.is_empty() {
        arities = vec![3; mesh.indices.len() / 3];
    }
    let mut faces = Vec::new();
    let mut lines = Vec::new();
    let mut triangles = 0;
    for arity in arities {
        let corners: Vec<usize> = indices.by_ref().take(arity as usize).collect();
        triangles += corners.len().saturating_sub(2).max(1);
        if triangles > MOST_TRIANGLES || corners.len() > MOST_CORNERS {
            return Err(Error::new(format!(
                "{name} passes the limit of {MOST_TRIANGLES} triangles, or {MOST_CORNERS} corners in one face"
            )));
        }
        match corners[..] {
            [from, to] => lines.push([from, to]),
            _ => faces.push(corners),
        }
    }
    let has_more = statements(text).any(|statement| LEFT_OUT.contains(&statement.words[0]));
    Ok(Model {
        solid: Solid::new(vertices, &faces, &lines),
        warning: has_more.then(|| {
            format!("{name} has points, or free-form curves or surfaces, which are left out")
        }),
    })
}

fn statements(text: &str) -> impl Iterator<Item = Statement<'_>> {
    let mut lines = text.split_inclusive('\n');
    let mut end = 0;
    let any = std::iter::from_fn(move || {
        let start = end;
        let mut words = Vec::new();
        for line in lines.by_ref() {
            end += line.len();
            let code = line.split('#').next().unwrap_or_default().trim_end();
            words.extend(code.trim_end_matches('\\').split_whitespace());
            if !code.ends_with('\\') {
                break;
            }
        }
        let bytes = start..start + text[start..end].trim_end().len();
        (end > start).then_some(Statement { words, bytes })
    });
    any.filter(|statement| !statement.words.is_empty())
}

/// The vertex's part of `7/2/5`.
fn vertex_of<'a>(corner: &&'a str) -> &'a str {
    corner.split('/').next().unwrap_or_default()
}

/// Without materials, groups, textures and normals, so that no fault in those can matter. `tobj` would close a
/// line of several points into a face, so each of its pieces is a line of its own.
fn shape_alone(text: &str) -> String {
    let mut shape = String::new();
    let mut add =
        |keyword: &str, values: &[&str]| shape += &format!("{keyword} {}\n", values.join(" "));
    for Statement { words, .. } in statements(text) {
        let corners = || words[1..].iter().map(vertex_of).collect::<Vec<_>>();
        match words[0] {
            "v" => add("v", &words[1..words.len().min(4)]),
            "f" => add("f", &corners()),
            "l" => corners().windows(2).for_each(|ends| add("l", ends)),
            _ => {}
        }
    }
    shape
}

/// `tobj` says that something is wrong, but not where.
fn first_fault(text: &str, name: &str) -> Option<Error> {
    let is_vertex = |statement: &Statement<'_>| statement.words[0] == "v";
    let count = statements(text).filter(is_vertex).count() as i64;
    let mut so_far = 0;
    for statement in statements(text) {
        let values = &statement.words[1..];
        let message = if is_vertex(&statement) {
            so_far += 1;
            let is_number = |word: &&&str| word.parse().is_ok_and(f64::is_finite);
            (values.iter().take(3).filter(is_number).count() < 3)
                .then(|| "a vertex is three finite numbers, with decimal points".to_owned())
        } else if matches!(statement.words[0], "f" | "l") {
            let exists = |index: i64| index != 0 && (-so_far..=count).contains(&index);
            let stray = values
                .iter()
                .find(|corner| !vertex_of(corner).parse().is_ok_and(exists));
            stray.map(|_| {
                format!(
                    "this names a vertex that is not among the {count} of the model, counted from 1"
                )
            })
        } else {
            None
        };
        if let Some(message) = message {
            return Some(Error::new(message).at(name, text, statement.bytes));
        }
    }
    None
}

/// Exporters repeat a vertex at every seam. Gives each place once, and for each of `positions` which it is.
fn weld(positions: &[Vec3]) -> (Vec<Vec3>, Vec<usize>) {
    let mut vertices = Vec::new();
    let mut known = HashMap::new();
    let mut welded = Vec::new();
    for position in positions {
        // Adding 0 turns −0 into it.
        let bits = (*position + 0.0).to_array().map(f64::to_bits);
        welded.push(*known.entry(bits).or_insert_with(|| {
            vertices.push(*position);
            vertices.len() - 1
        }));
    }
    (vertices, welded)
}

fn normalise(vertices: &mut [Vec3]) {
    let least = vertices.iter().copied().fold(Vec3::MAX, Vec3::min) / 2.0;
    let most = vertices.iter().copied().fold(Vec3::MIN, Vec3::max) / 2.0;
    // In two steps, since the square of a length in the file's own units could overflow.
    let reach = (most - least).max_element().max(f64::MIN_POSITIVE);
    for vertex in vertices.iter_mut() {
        *vertex = (*vertex - (least + most)) / reach;
    }
    let radius = vertices
        .iter()
        .map(|vertex| vertex.length())
        .fold(1.0, f64::max);
    for vertex in vertices {
        *vertex /= radius;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SQUARE: &str = "v 10 10 5\nv 14 10 5\nv 14 14 5\nv 10 14 5\n";

    /// Its vertices, triangles, and edges that bend by a degree or more.
    fn counts(text: &str) -> [usize; 3] {
        let solid = read(text, "m.obj").unwrap().solid;
        [
            solid.vertices.len(),
            solid.triangles.len(),
            solid.creases(1.0),
        ]
    }

    #[test]
    fn a_square_is_the_same_however_it_is_written() {
        for faces in [
            "f 1 2 3 4",
            "f -4 -3 -2 -1\n",
            "mtllib lost.mtl\no a\nusemtl b\ns off\nvt 0\nf 1/9/9 2/9/9 3//9 4/1 # a comment",
            "g a\nf 1 2 3\ng b\nf 1 3 \\\n\t4",
            "f 1 2 3\nv 14 14 5 1\nv 10 10 5 0.2 0.3 0.4\nf 6 5 4",
        ] {
            assert_eq!(counts(&format!("{SQUARE}{faces}")), [4, 2, 4], "{faces}");
        }
    }

    #[test]
    fn a_line_through_several_points_stays_open() {
        assert_eq!(counts(&format!("{SQUARE}l 1 2 3 4")), [4, 0, 3]);
    }

    #[test]
    fn a_model_of_any_size_is_centred_in_a_unit_sphere() {
        for (near, far) in [("10", "14"), ("-1e308", "1e308"), ("1e-300", "2e-300")] {
            let model = read(
                &format!("v {near} {near} 0\nv {far} {far} 0\nl 1 2"),
                "m.obj",
            )
            .unwrap();
            let [first, second] = model.solid.vertices[..] else {
                panic!("{far}")
            };
            assert!(
                (first + second).length() < 1e-12 && (first.length() - 1.0).abs() < 1e-12,
                "{far}"
            );
        }
    }

    #[test]
    fn a_fault_is_placed_on_its_line() {
        for (line, expected) in [
            ("f 1 2 5", "not among the 4"),
            ("f 0 1 2", "not among"),
            ("f -5 1 2", "not among"),
            ("l 1 two", "not among"),
            ("v 1 2", "three finite"),
            ("v 1,5 2 3", "decimal points"),
            ("v nan 2 3\nf 1 2 5", "three finite"),
        ] {
            let error = read(&format!("{SQUARE}{line}\nf 1 2 3\n"), "m.obj")
                .err()
                .expect(line)
                .to_string();
            assert!(
                error.contains("m.obj:5:") && error.contains(expected),
                "{error}"
            );
        }
        assert!(
            read(SQUARE, "m.obj")
                .err()
                .unwrap()
                .summary()
                .contains("no faces")
        );
    }

    #[test]
    fn what_is_left_out_is_warned_of() {
        let warning = |more: &str| {
            read(&format!("{SQUARE}f 1 2 3\n{more}"), "m.obj")
                .unwrap()
                .warning
        };
        assert!(warning("curv 0 1 1 2 3 4").is_some() && warning("vn 0 0 1").is_none());
    }
}
