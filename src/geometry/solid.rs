//! A polyhedron as triangles, and as edges that know the faces to each side.

use super::sides;
use super::space::{Camera, Vec3};
use earcut::Earcut;

/// The bend, in degrees, of an edge that does not lie between just two faces.
const SHARPEST: f64 = 180.0;
/// Forgives a bend that arithmetic left just short of the crease angle.
const BEND_MARGIN: f64 = 1e-6;

#[derive(Debug)]
pub struct Solid {
    pub vertices: Vec<Vec3>,
    /// Each goes round the same way as its face.
    pub triangles: Vec<[usize; 3]>,
    pub edges: Vec<Edge>,
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// The lesser first.
    pub ends: [usize; 2],
    wings: [Option<Wing>; 2],
    /// By how many degrees its faces are out of one plane. `None` if it only cuts a face into triangles.
    bend: Option<f64>,
}

/// A triangle that an edge belongs to.
#[derive(Clone, Copy, Debug)]
struct Wing {
    ends: [usize; 2],
    /// The third corner.
    tip: usize,
    /// Whether the triangle goes from the edge's first end to its second.
    is_forward: bool,
}

impl Solid {
    /// Faces can be concave, and need not go round the same way. `lines` are edges whatever they lie on.
    pub fn new(vertices: Vec<Vec3>, faces: &[Vec<usize>], lines: &[[usize; 2]]) -> Self {
        let mut triangles = Vec::new();
        let mut cutter = Earcut::new();
        for face in faces {
            cut_into_triangles(face, &vertices, &mut cutter, &mut triangles);
        }
        let lines = in_order(lines.iter().map(|&[from, to]| (from, to)));
        let of_faces = faces.iter().flat_map(|face| sides(face));
        let written = in_order(of_faces.chain(lines.iter().map(|&[from, to]| (from, to))));

        // All are in the same order, so they are walked together.
        let mut lines = lines.into_iter().peekable();
        let mut written = written.into_iter().peekable();
        let mut edges = Vec::new();
        let mut faceless = Vec::new();
        for wings in wings_of(&triangles).chunk_by(|a, b| rank(a.ends) == rank(b.ends)) {
            let ends = wings[0].ends;
            while let Some(earlier) = written.next_if(|&other| rank(other) < rank(ends)) {
                faceless.push(earlier);
                lines.next_if_eq(&earlier);
            }
            let is_line = lines.next_if_eq(&ends).is_some();
            let is_written = written.next_if_eq(&ends).is_some();
            let bend = match wings {
                [first, second] if !is_line => bend(&vertices, first, second),
                _ => SHARPEST,
            };
            edges.push(Edge {
                ends,
                wings: [wings.first().copied(), wings.get(1).copied()],
                bend: is_written.then_some(bend),
            });
        }
        for ends in faceless.into_iter().chain(written) {
            edges.push(Edge {
                ends,
                wings: [None; 2],
                bend: Some(SHARPEST),
            });
        }
        Self {
            vertices,
            triangles,
            edges,
        }
    }

    /// How many edges bend by so many `degrees` or more.
    pub fn creases(&self, degrees: f64) -> usize {
        self.edges
            .iter()
            .filter(|edge| edge.is_crease(degrees))
            .count()
    }
}

impl Edge {
    pub fn is_crease(&self, degrees: f64) -> bool {
        self.bend.is_some_and(|bend| bend + BEND_MARGIN >= degrees)
    }

    /// Whether the surface folds back here, as `camera` sees it. The `vertices` are in its space.
    pub fn is_silhouette(&self, vertices: &[Vec3], camera: Camera) -> bool {
        let [Some(first), Some(second)] = self.wings else {
            return false;
        };
        first.side(vertices, camera) * second.side(vertices, camera) > 0.0
    }

    /// Whether it has faces, and they are all turned away.
    pub fn is_at_back(&self, vertices: &[Vec3], camera: Camera) -> bool {
        let faces_camera = |wing: &Wing| (wing.side(vertices, camera) > 0.0) == wing.is_forward;
        self.wings[0].is_some() && !self.wings.iter().flatten().any(faces_camera)
    }
}

impl Wing {
    /// Positive if the tip is seen to the left of the edge.
    fn side(&self, vertices: &[Vec3], camera: Camera) -> f64 {
        self.normal(vertices)
            .dot(camera.towards_eye(vertices[self.tip]))
    }

    fn normal(&self, vertices: &[Vec3]) -> Vec3 {
        let [from, to] = self.ends.map(|end| vertices[end]);
        (to - from).cross(vertices[self.tip] - from)
    }
}

/// In degrees. Wings in one plane, with their tips on opposite sides, have opposite normals.
fn bend(vertices: &[Vec3], first: &Wing, second: &Wing) -> f64 {
    let (first, second) = (first.normal(vertices), -second.normal(vertices));
    libm::atan2(first.cross(second).length(), first.dot(second) + 0.0).to_degrees()
}

/// An edge's place in the order, as one number, which is quick to compare. No solid has 2³² vertices.
#[inline(always)]
fn rank([lesser, greater]: [usize; 2]) -> u64 {
    (lesser as u64) << 32 | greater as u64
}

/// Each once, with the lesser end first, and none that has no length.
fn in_order(edges: impl Iterator<Item = (usize, usize)>) -> Vec<[usize; 2]> {
    let edges = edges.filter(|(from, to)| from != to);
    let mut edges: Vec<[usize; 2]> = edges
        .map(|(from, to)| [from.min(to), from.max(to)])
        .collect();
    edges.sort_unstable_by_key(|&ends| rank(ends));
    edges.dedup();
    edges
}

/// In the order of their edges. A face that is given once for each of its sides counts once.
fn wings_of(triangles: &[[usize; 3]]) -> Vec<Wing> {
    let mut wings = Vec::with_capacity(3 * triangles.len());
    for &[a, b, c] in triangles {
        for [from, to, tip] in [[a, b, c], [b, c, a], [c, a, b]] {
            wings.push(Wing {
                ends: [from.min(to), from.max(to)],
                tip,
                is_forward: from < to,
            });
        }
    }
    wings.sort_unstable_by_key(|wing| (rank(wing.ends), wing.tip, wing.is_forward));
    wings.dedup_by_key(|wing| (rank(wing.ends), wing.tip));
    wings
}

/// Newell's normal, which suits a `face` that is not quite flat. Its length is twice the face's area.
pub fn face_normal(vertices: &[Vec3], face: &[usize]) -> Vec3 {
    let offset = |corner: usize| vertices[corner] - vertices[face[0]];
    sides(face)
        .map(|(from, to)| offset(from).cross(offset(to)))
        .sum()
}

fn cut_into_triangles(
    face: &[usize],
    vertices: &[Vec3],
    cutter: &mut Earcut<f64>,
    triangles: &mut Vec<[usize; 3]>,
) {
    let mut add = |triangle @ [a, b, c]: [usize; 3]| {
        if a != b && b != c && c != a {
            triangles.push(triangle);
        }
    };
    match *face {
        [] | [_] | [_, _] => return,
        [a, b, c] => return add([a, b, c]),
        _ => {}
    }
    let offset = |corner: usize| vertices[corner] - vertices[face[0]];
    let Some(normal) = face_normal(vertices, face).try_normalize() else {
        return;
    };
    let (across, up) = normal.any_orthonormal_pair();
    let flat = face
        .iter()
        .map(|corner| [across, up].map(|axis| offset(*corner).dot(axis)));
    let mut places: Vec<usize> = Vec::new();
    cutter.earcut(flat, &[], &mut places);
    for places in places.as_chunks::<3>().0 {
        let [a, b, c] = places.map(|place| face[place]);
        let turn = (offset(b) - offset(a)).cross(offset(c) - offset(a));
        add(if turn.dot(normal) < 0.0 {
            [a, c, b]
        } else {
            [a, b, c]
        });
    }
}

/// The same `edges`, turned and ordered so that most start where the one before ends. That saves a beam its jumps.
pub fn chained(edges: &[[usize; 2]], vertex_count: usize) -> Vec<[usize; 2]> {
    // The edges at each vertex, as a linked list of their ends.
    let mut first_end = vec![None; vertex_count];
    let mut next_end = Vec::with_capacity(2 * edges.len());
    for (end, vertex) in edges.as_flattened().iter().enumerate() {
        next_end.push(first_end[*vertex].replace(end));
    }
    let mut is_taken = vec![false; edges.len()];
    let mut chain = Vec::with_capacity(edges.len());
    for &start in edges.as_flattened() {
        let mut at = start;
        while let Some(end) = first_end[at] {
            first_end[at] = next_end[end];
            if !std::mem::replace(&mut is_taken[end / 2], true) {
                let to = edges[end / 2][1 - end % 2];
                chain.push([at, to]);
                at = to;
            }
        }
    }
    chain
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_concave_face_is_covered_and_no_more() {
        let corners = [
            (0, 0),
            (4, 0),
            (4, 3),
            (3, 3),
            (3, 1),
            (1, 1),
            (1, 3),
            (0, 3),
        ];
        let vertices = corners.map(|(x, y)| Vec3::new(7.0, x.into(), y.into()));
        let solid = Solid::new(vertices.into(), &[(0..8).collect()], &[]);
        let normal = |&[a, b, c]: &[usize; 3]| {
            (vertices[b] - vertices[a])
                .cross(vertices[c] - vertices[a])
                .x
                / 2.0
        };
        assert!(
            solid
                .triangles
                .iter()
                .all(|triangle| normal(triangle) > 0.0)
        );
        assert_eq!(solid.triangles.iter().map(normal).sum::<f64>(), 8.0);
        assert_eq!(solid.creases(0.0), 8);
    }

    #[test]
    fn a_fold_has_its_angle_whichever_way_its_faces_go_round() {
        let (sine, cosine) = 40_f64.to_radians().sin_cos();
        let vertices = vec![Vec3::ZERO, Vec3::Y, -Vec3::X, Vec3::new(cosine, 0.0, sine)];
        for second in [vec![1, 0, 3], vec![0, 1, 3]] {
            let solid = Solid::new(vertices.clone(), &[vec![0, 1, 2], second], &[]);
            assert_eq!([40.0, 40.1].map(|degrees| solid.creases(degrees)), [5, 4]);
        }
    }

    #[test]
    fn a_shuffled_ring_is_chained_with_no_jump() {
        let chain = chained(&[[2, 3], [0, 1], [0, 4], [1, 2], [3, 4]], 5);
        assert_eq!(chain.len(), 5);
        assert!(sides(&chain).all(|(before, after)| before[1] == after[0]));
    }
}
