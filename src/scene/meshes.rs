//! Polyhedra, from a scene's own numbers or from a model's file: which of their edges are drawn.

use super::evaluate::{Evaluator, Outcome};
use super::hiding::Body;
use super::inherited::{Inherited, Viewing};
use super::syntax::{Mesh, VertexIndex};
use super::wireframe::{Wire, polyhedron};
use crate::geometry::solid::{Edge, Solid, chained};
use crate::geometry::space::{Affine3, Vec3};
use crate::notation::Pair;

/// A model's radius, as a share of the scene's shorter side.
const USUAL_RADIUS: f64 = 0.44;
/// In degrees. The first leaves out only what cuts up flat faces, and the second all but the sharp edges.
const FINE_CREASE: f64 = 1.0;
const COARSE_CREASE: f64 = 30.0;
/// With more edges than this a wireframe is a blur.
const MOST_READABLE: usize = 6000;
/// Finding the neighbours of a face's corner is so much work.
const CORNER_WORK: usize = 2;
/// Cutting a face into triangles can take the square of its corners, counted in lots of so many.
const CORNERS_PER_LOT: usize = 16;

impl Evaluator<'_> {
    pub fn mesh(&mut self, mesh: &Mesh, state: &Inherited) -> Outcome<()> {
        let crease = mesh
            .crease
            .as_ref()
            .map(|crease| self.within(crease))
            .transpose()?;
        if let Some(model) = mesh.model.get() {
            let radius = match &mesh.radius {
                Some(radius) => self.within(&radius.value)?,
                None => USUAL_RADIUS * self.bounds.size().min_side(),
            };
            return self.model(model, radius, crease, state.clone());
        }
        let written = mesh.vertices.as_deref().unwrap_or_default();
        let corners: usize = mesh.faces.iter().map(Vec::len).sum();
        self.spend(written.len() + mesh.edges.len() + corners)?;
        let vertices = self.vectors(written)?;
        let vertex = |index: &VertexIndex| index.value.0;
        let faces: Vec<Vec<usize>> = mesh
            .faces
            .iter()
            .map(|face| face.iter().map(vertex).collect())
            .collect();
        let edges: Vec<[usize; 2]> = mesh
            .edges
            .iter()
            .map(|Pair([from, to])| [vertex(from), vertex(to)])
            .collect();
        let body = self.faceted(&state.view, vertices, &faces, &edges, crease)?;
        self.show(body, state)
    }

    pub fn faceted(
        &mut self,
        view: &Viewing,
        vertices: Vec<Vec3>,
        faces: &[Vec<usize>],
        edges: &[[usize; 2]],
        crease: Option<f64>,
    ) -> Outcome<Body> {
        if crease.is_none() && !view.hides_lines() {
            return Ok(polyhedron(view, vertices, faces, edges).into());
        }
        for face in faces {
            self.spend(CORNER_WORK * face.len() + (face.len() / CORNERS_PER_LOT).pow(2))?;
        }
        let solid = Solid::new(vertices, faces, edges);
        Ok(creased(&solid, view, crease.unwrap_or(0.0)))
    }

    /// Its hidden lines are left out unless the scene says otherwise.
    fn model(
        &mut self,
        model: &Solid,
        radius: f64,
        crease: Option<f64>,
        mut state: Inherited,
    ) -> Outcome<()> {
        self.spend(model.edges.len())?;
        state.view.hide_lines.get_or_insert(true);
        state.view.model *= Affine3::from_scale(Vec3::splat(radius));
        let crease = crease.unwrap_or_else(|| {
            if model.creases(FINE_CREASE) <= MOST_READABLE {
                FINE_CREASE
            } else {
                COARSE_CREASE
            }
        });
        self.show(creased(model, &state.view, crease), &state)
    }
}

/// With its silhouette, and the edges that bend by so many `degrees`.
fn creased(solid: &Solid, view: &Viewing, degrees: f64) -> Body {
    let camera = view.camera();
    body_of(solid, view, |edge, vertices| {
        let is_drawn = edge.is_crease(degrees) || edge.is_silhouette(vertices, camera);
        is_drawn && !(view.hide_back && edge.is_at_back(vertices, camera))
    })
}

/// `is_drawn` is given each edge, and all the vertices in the camera's space.
pub fn body_of(solid: &Solid, view: &Viewing, is_drawn: impl Fn(&Edge, &[Vec3]) -> bool) -> Body {
    let vertices: Vec<Vec3> = solid
        .vertices
        .iter()
        .map(|vertex| view.model.transform_point3(*vertex))
        .collect();
    let drawn = solid.edges.iter().filter(|edge| is_drawn(edge, &vertices));
    let edges: Vec<[usize; 2]> = drawn.map(|edge| edge.ends).collect();
    let mut body = Body::default();
    for [from, to] in chained(&edges, vertices.len()) {
        body.wires.push(Wire {
            from: vertices[from],
            to: vertices[to],
        });
    }
    if view.hides_lines() {
        let placed = |triangle: &[usize; 3]| triangle.map(|corner| vertices[corner]);
        body.skin = solid.triangles.iter().map(placed).collect();
    }
    body
}
