//! Edges in space: the ones that a polyhedron shows, and their projection, dimmed with depth.

use super::evaluate::{Evaluator, Outcome};
use super::inherited::{Inherited, Viewing};
use crate::display_list::Primitive;
use crate::geometry::solid::face_normal;
use crate::geometry::space::Vec3;
use crate::geometry::{BezPath, sides};
use std::collections::BTreeSet;
use std::ops::Range;

/// Keeps a flat solid's depth cue from dividing by 0.
const LEAST_DEPTH: f64 = 1e-9;

/// An edge in the camera's space.
#[derive(Clone, Copy)]
pub struct Wire {
    pub from: Vec3,
    pub to: Vec3,
}

impl Evaluator<'_> {
    /// One path, in the order of `wires`; or with a depth cue, one line for each.
    pub fn project(
        &mut self,
        wires: &[Wire],
        depths: Range<f64>,
        state: &Inherited,
    ) -> Outcome<()> {
        if state.view.depth_cue > 0.0 {
            return self.project_dimmed(wires, depths, state);
        }
        let camera = state.view.camera();
        let mut path = BezPath::new();
        for wire in wires {
            let Some((from, to)) = camera.project(wire.from, wire.to) else {
                continue;
            };
            let last = path.elements().last().and_then(|last| last.end_point());
            if last != Some(from) {
                path.move_to(from);
            }
            path.line_to(to);
        }
        self.emit(Primitive::Path(path), None, state)
    }

    /// A line is dimmer the farther back in the solid it lies.
    fn project_dimmed(
        &mut self,
        wires: &[Wire],
        depths: Range<f64>,
        state: &Inherited,
    ) -> Outcome<()> {
        let camera = state.view.camera();
        let Range {
            start: back,
            end: front,
        } = depths;
        let thickness = (front - back).max(LEAST_DEPTH);
        let mut dimmed = state.clone();
        for wire in wires {
            let Some((from, to)) = camera.project(wire.from, wire.to) else {
                continue;
            };
            let behind = front - f64::midpoint(wire.from.z, wire.to.z);
            let nearness = 1.0 - state.view.depth_cue * behind / thickness;
            // Squared, because the eye sees light roughly by its square root.
            dimmed.pen.intensity = state.pen.intensity * (nearness * nearness).min(1.0) as f32;
            self.emit(Primitive::Line(from, to), None, &dimmed)?;
        }
        Ok(())
    }
}

/// From the least z to the greatest.
pub fn depths(wires: &[Wire]) -> Range<f64> {
    let each = || wires.iter().flat_map(|wire| [wire.from.z, wire.to.z]);
    each().fold(f64::INFINITY, f64::min)..each().fold(f64::NEG_INFINITY, f64::max)
}

/// Each edge once. A face's corners go counter-clockwise as seen from outside.
pub fn polyhedron(
    view: &Viewing,
    mut vertices: Vec<Vec3>,
    faces: &[Vec<usize>],
    edges: &[[usize; 2]],
) -> Vec<Wire> {
    for vertex in &mut vertices {
        *vertex = view.model.transform_point3(*vertex);
    }
    let mut drawn = BTreeSet::new();
    let mut wires = Vec::new();
    let mut draw = |from: usize, to: usize| {
        if drawn.insert((from.min(to), from.max(to))) {
            wires.push(Wire {
                from: vertices[from],
                to: vertices[to],
            });
        }
    };
    for face in faces {
        if !view.hide_back || faces_camera(view, &vertices, face) {
            for (from, to) in sides(face) {
                draw(from, to);
            }
        }
    }
    for &[from, to] in edges {
        draw(from, to);
    }
    wires
}

fn faces_camera(view: &Viewing, vertices: &[Vec3], face: &[usize]) -> bool {
    let Some(&corner) = face.first() else {
        return false;
    };
    view.camera()
        .sees(vertices[corner], face_normal(vertices, face))
}
