//! Rules a curved surface with lines of constant u and of constant v.

use super::evaluate::{Evaluator, Outcome};
use super::hiding::Body;
use super::inherited::Viewing;
use super::meshes::body_of;
use super::wireframe::Wire;
use crate::geometry::solid::Solid;
use crate::geometry::space::Vec3;

/// The square of the shortest chord that is drawn. At a pole a whole line shrinks to a point.
const LEAST_LENGTH_SQUARED: f64 = 1e-18;
/// How far to either side of a line the surface is sampled, to find which way it faces.
const SIDESTEP: f64 = 1e-4;
/// The work of a point of the skin, with its two triangles.
const SKIN_WORK: usize = 8;

/// How a surface is ruled along one of its two parameters.
#[derive(Clone, Copy)]
pub struct Ruling {
    pub cells: usize,
    /// The least number of chords from one side to the other.
    pub chords: usize,
    /// Whether the two sides meet, so that only one needs a line.
    pub wraps: bool,
}

/// The rulings that a surface has unless the scene gives its `grid`.
#[derive(Clone, Copy)]
pub struct Rulings {
    pub u: Ruling,
    pub v: Ruling,
}

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    U,
    V,
}

/// One line across a surface.
struct GridLine {
    /// The parameter that is the same all along it.
    fixed: Parameter,
    /// That parameter's value.
    at: f64,
    chords: usize,
    is_backwards: bool,
}

impl Ruling {
    /// The chords from one side to the other, which end on the lines that cross them.
    fn steps(self) -> usize {
        self.chords.next_multiple_of(self.cells.max(1))
    }

    /// Whether two points, at so many steps, are both on one of its lines.
    fn has_line(self, [first, second]: [usize; 2]) -> bool {
        self.cells > 0 && first == second && first.is_multiple_of(self.steps() / self.cells)
    }

    fn lines(self) -> usize {
        if self.cells == 0 || self.wraps {
            self.cells
        } else {
            self.cells + 1
        }
    }
}

impl Rulings {
    fn lines(self, fixed: Parameter) -> impl Iterator<Item = GridLine> {
        let (across, along) = match fixed {
            Parameter::U => (self.u, self.v),
            Parameter::V => (self.v, self.u),
        };
        let chords = along.steps();
        (0..across.lines()).map(move |line| GridLine {
            fixed,
            at: line as f64 / across.cells as f64,
            chords,
            // Every other line is drawn backwards, to save the beam a journey.
            is_backwards: line % 2 == 1,
        })
    }
}

impl GridLine {
    /// The moving parameter, after `chords` have been drawn.
    fn moved(&self, chords: usize) -> f64 {
        let from_zero = if self.is_backwards {
            self.chords - chords
        } else {
            chords
        };
        from_zero as f64 / self.chords as f64
    }

    /// The sign that makes sideways × forwards point out of the surface.
    fn outward(&self) -> f64 {
        let sign = if self.is_backwards { -1.0 } else { 1.0 };
        match self.fixed {
            Parameter::U => sign,
            Parameter::V => -sign,
        }
    }
}

impl Evaluator<'_> {
    /// `shape` gives the point at u and v, each from 0 to 1. The outside is towards ∂u × ∂v.
    pub fn surface(
        &mut self,
        view: &Viewing,
        mut rulings: Rulings,
        mut shape: impl FnMut(&mut Self, f64, f64) -> Outcome<Vec3>,
    ) -> Outcome<Body> {
        if let Some([u, v]) = view.grid {
            rulings.u.cells = u;
            rulings.v.cells = v;
        }
        let mut wires = Vec::new();
        for fixed in [Parameter::U, Parameter::V] {
            let mut point = |at: f64, moved: f64| {
                self.spend(1)?;
                let point = match fixed {
                    Parameter::U => shape(self, at, moved)?,
                    Parameter::V => shape(self, moved, at)?,
                };
                Ok(view.model.transform_point3(point))
            };
            for line in rulings.lines(fixed) {
                follow(&line, view, &mut point, &mut wires)?;
            }
        }
        if !view.hides_lines() {
            return Ok(wires.into());
        }
        let mut body = self.skin(view, rulings, shape)?;
        body.wires.splice(0..0, wires);
        Ok(body)
    }

    /// Triangles whose sides include every chord of the grid, and those of their sides that outline the surface besides.
    fn skin(
        &mut self,
        view: &Viewing,
        rulings: Rulings,
        mut shape: impl FnMut(&mut Self, f64, f64) -> Outcome<Vec3>,
    ) -> Outcome<Body> {
        let Rulings { u, v } = rulings;
        let [columns, rows] = [u, v].map(|ruling| ruling.steps() + usize::from(!ruling.wraps));
        self.spend(SKIN_WORK.saturating_mul(columns * rows))?;
        let mut vertices = Vec::new();
        for row in 0..rows {
            for column in 0..columns {
                vertices.push(shape(
                    self,
                    column as f64 / u.steps() as f64,
                    row as f64 / v.steps() as f64,
                )?);
            }
        }
        // At a pole or a seam, points that are the same but for rounding are one corner.
        let vertex = |column: usize, row: usize| {
            let (column, row) = (column % columns, row % rows);
            let own = row * columns + column;
            let is_same = |other: &usize| {
                vertices[*other].distance_squared(vertices[own]) < LEAST_LENGTH_SQUARED
            };
            [row * columns, column]
                .into_iter()
                .find(is_same)
                .unwrap_or(own)
        };
        let mut faces = Vec::new();
        for row in 0..v.steps() {
            for column in 0..u.steps() {
                let first = vertex(column, row);
                let opposite = vertex(column + 1, row + 1);
                faces.push(vec![first, vertex(column + 1, row), opposite]);
                faces.push(vec![first, opposite, vertex(column, row + 1)]);
            }
        }
        Ok(body_of(
            &Solid::new(vertices, &faces, &[]),
            view,
            |edge, vertices| {
                let is_ruled = u.has_line(edge.ends.map(|end| end % columns))
                    || v.has_line(edge.ends.map(|end| end / columns));
                !is_ruled && edge.is_silhouette(vertices, view.camera())
            },
        ))
    }
}

/// Adds the chords of `line` that can be seen. `point` takes the fixed parameter, then the moving one.
fn follow(
    line: &GridLine,
    view: &Viewing,
    mut point: impl FnMut(f64, f64) -> Outcome<Vec3>,
    wires: &mut Vec<Wire>,
) -> Outcome<()> {
    let camera = view.camera();
    let mut from = point(line.at, line.moved(0))?;
    for chord in 1..=line.chords {
        let to = point(line.at, line.moved(chord))?;
        let mut is_seen = from.distance_squared(to) > LEAST_LENGTH_SQUARED;
        if is_seen && view.hide_back {
            let middle = f64::midpoint(line.moved(chord - 1), line.moved(chord));
            let ahead = point((line.at + SIDESTEP).min(1.0), middle)?;
            let behind = point((line.at - SIDESTEP).max(0.0), middle)?;
            let normal = (ahead - behind).cross(to - from) * line.outward();
            is_seen = camera.sees(from.midpoint(to), normal);
        }
        if is_seen {
            wires.push(Wire { from, to });
        }
        from = to;
    }
    Ok(())
}
