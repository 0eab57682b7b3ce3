//! Wireframes: edges in space, turned, culled, projected and dimmed with depth.

use super::evaluate::{Evaluator, Inherited, Outcome, Viewing};
use super::expression::Name;
use super::number::{Length, Number};
use super::syntax::{Mesh, Parametric, Projection, SceneItem};
use crate::display_list::Primitive;
use crate::geometry::BezPath;
use crate::geometry::space::{Camera, Vec3};
use crate::geometry::spline::de_casteljau;
use std::collections::BTreeSet;
use std::f64::consts::{PI, TAU};

const CURVE_STEPS: usize = 200;
/// Chords in a full turn of a curved grid line.
const SMOOTH: usize = 36;

/// Edges in the camera's space, in the order that they are drawn.
type Edges = Vec<(Vec3, Vec3)>;

/// How a surface is ruled along one of its two parameters.
#[derive(Clone, Copy)]
struct Ruling {
    cells: usize,
    /// The least number of chords from one side to the other.
    chords: usize,
    /// Whether the two sides meet, so that only one needs a line.
    wraps: bool,
}

impl Viewing {
    fn camera(&self) -> Camera {
        let (distance, near) = (
            self.distance,
            self.near
                .unwrap_or(self.distance / 100.0)
                .max(self.distance * 1e-9),
        );
        if self.projection == Projection::Parallel {
            Camera::Parallel
        } else {
            Camera::Perspective { distance, near }
        }
    }
}

impl Evaluator<'_> {
    pub fn solid(&mut self, item: &SceneItem, state: &Inherited) -> Outcome<()> {
        let view = &state.view;
        let mut sizes = |sizes: [&Length; 2]| Ok((self.within(sizes[0])?, self.within(sizes[1])?));
        let edges = match item {
            SceneItem::Sphere(sphere) => {
                let radii = Vec3::splat(self.within(&sphere.radius)?);
                self.revolve(view, 8, SMOOTH / 2, radii, |v| {
                    ((PI * v).sin(), -(PI * v).cos())
                })
            }
            SceneItem::Ellipsoid(shape) => {
                let [x, y, z] = shape.radii.0.each_ref().map(|radius| self.within(radius));
                self.revolve(view, 8, SMOOTH / 2, Vec3::new(x?, y?, z?), |v| {
                    ((PI * v).sin(), -(PI * v).cos())
                })
            }
            SceneItem::Cylinder(shape) => {
                let (radius, height) = sizes([&shape.radius, &shape.height])?;
                self.revolve(view, 2, 1, Vec3::ONE, |v| (radius, height * (v - 0.5)))
            }
            SceneItem::Cone(shape) => {
                let (radius, height) = sizes([&shape.radius, &shape.height])?;
                self.revolve(view, 3, 1, Vec3::ONE, |v| {
                    (radius * (1.0 - v), height * (v - 0.5))
                })
            }
            SceneItem::Paraboloid(shape) => {
                let (radius, height) = sizes([&shape.radius, &shape.height])?;
                self.revolve(view, 4, SMOOTH / 3, Vec3::ONE, |v| {
                    (radius * v, height * (v * v - 0.5))
                })
            }
            SceneItem::Hyperboloid(shape) => {
                let ((radius, height), waist) = (
                    sizes([&shape.radius, &shape.height])?,
                    self.within(&shape.waist)?,
                );
                let across =
                    |up: f64| (waist * waist + (radius * radius - waist * waist) * up * up).sqrt();
                self.revolve(view, 4, SMOOTH / 3, Vec3::ONE, |v| {
                    (across(2.0 * v - 1.0), height * (v - 0.5))
                })
            }
            SceneItem::Torus(torus) => {
                let (radius, tube) = sizes([&torus.radius, &torus.tube])?;
                let rulings = [(18, SMOOTH), (8, SMOOTH / 2)].map(|(cells, chords)| Ruling {
                    cells,
                    chords,
                    wraps: true,
                });
                self.surface(view, rulings, |_, u, v| {
                    Ok(round_axis(
                        u,
                        (radius + tube * (TAU * v).cos(), tube * (TAU * v).sin()),
                    ))
                })
            }
            SceneItem::HeightField(field) => {
                let (width, depth) = sizes([&field.size.0[0], &field.size.0[1]])?;
                self.surface(view, sheet(16), |this, u, v| {
                    let (x, z) = (width * (u - 0.5), depth * (0.5 - v));
                    Ok(Vec3::new(
                        x,
                        this.with([("x", x), ("z", z)], &field.height)?,
                        z,
                    ))
                })
            }
            SceneItem::Surface(surface) => self.surface(view, sheet(16), |this, u, v| {
                let [x, y, z] = [&surface.x, &surface.y, &surface.z]
                    .map(|axis| this.with([("u", u), ("v", v)], axis));
                Ok(Vec3::new(x?, y?, z?))
            }),
            SceneItem::Patch(patch) => {
                let row = |row: &Vec<_>| {
                    row.iter()
                        .map(|point| self.vector(point))
                        .collect::<Outcome<Vec<Vec3>>>()
                };
                let rows = patch
                    .points
                    .0
                    .iter()
                    .map(row)
                    .collect::<Outcome<Vec<_>>>()?;
                self.surface(view, sheet(8), |this, u, v| {
                    this.spend(rows.len())?;
                    Ok(de_casteljau(
                        rows.iter()
                            .map(|row| de_casteljau(row.clone(), u))
                            .collect(),
                        v,
                    ))
                })
            }
            SceneItem::Cuboid(cuboid) => {
                let size = self.vector(&cuboid.size)?.abs();
                let corner = |bits: u8| {
                    size * (Vec3::from([1, 2, 4].map(|bit| f64::from(bits & bit != 0))) - 0.5)
                };
                let faces = [
                    [4, 5, 7, 6],
                    [4, 6, 2, 0],
                    [0, 2, 3, 1],
                    [1, 3, 7, 5],
                    [5, 4, 0, 1],
                    [6, 7, 3, 2],
                ]
                .map(Vec::from);
                Ok(polyhedron(view, (0..8).map(corner).collect(), &faces, &[]))
            }
            SceneItem::Mesh(mesh) => self.mesh(view, mesh),
            SceneItem::Parametric(curve) => self.curve(view, curve),
            _ => Ok(Vec::new()),
        }?;
        self.project(&edges, state)
    }

    fn with<const N: usize>(
        &mut self,
        variables: [(&str, f64); N],
        number: &Number,
    ) -> Outcome<f64> {
        self.scope
            .variables
            .extend(variables.map(|(name, value)| (Name::new(name), value)));
        let value = self.number(number);
        self.scope
            .variables
            .truncate(self.scope.variables.len() - N);
        value
    }

    /// A curve is broken wherever it is not finite, as at a pole, and dropped only if it is so everywhere.
    fn curve(&mut self, view: &Viewing, curve: &Parametric) -> Outcome<Edges> {
        let range = curve
            .range
            .as_ref()
            .map_or(Ok((0.0, 1.0).into()), |range| self.point(range))?;
        let steps = curve
            .steps
            .as_ref()
            .map_or(Ok(CURVE_STEPS), |steps| self.count(steps))?
            .max(1);
        let mut points = Vec::new();
        for step in 0..=steps {
            self.spend(1)?;
            let u = [(
                "u",
                range.x + (range.y - range.x) * step as f64 / steps as f64,
            )];
            let (x, y, z) = (
                self.with(u, &curve.x),
                self.with(u, &curve.y),
                curve.z.as_ref().map_or(Ok(0.0), |z| self.with(u, z)),
            );
            points.push(x.and_then(|x| Ok(view.model.transform_point3(Vec3::new(x, y?, z?)))));
        }
        let edges: Edges = points
            .windows(2)
            .filter_map(|pair| pair[0].clone().ok().zip(pair[1].clone().ok()))
            .collect();
        match points.into_iter().find_map(Result::err) {
            Some(stop) if edges.is_empty() => Err(stop),
            _ => Ok(edges),
        }
    }

    fn mesh(&mut self, view: &Viewing, mesh: &Mesh) -> Outcome<Edges> {
        self.spend(
            mesh.vertices.len() + mesh.edges.len() + mesh.faces.iter().map(Vec::len).sum::<usize>(),
        )?;
        let vertices = mesh
            .vertices
            .iter()
            .map(|vertex| self.vector(vertex))
            .collect::<Outcome<_>>()?;
        let faces: Vec<Vec<usize>> = mesh
            .faces
            .iter()
            .map(|face| face.iter().map(|index| index.0.0).collect())
            .collect();
        let edges: Vec<[usize; 2]> = mesh
            .edges
            .iter()
            .map(|edge| edge.0.each_ref().map(|index| index.0.0))
            .collect();
        Ok(polyhedron(view, vertices, &faces, &edges))
    }

    /// Turns `profile`, a radius and a height for each v from 0 to 1, about the y axis.
    fn revolve(
        &mut self,
        view: &Viewing,
        cells: usize,
        chords: usize,
        stretch: Vec3,
        profile: impl Fn(f64) -> (f64, f64),
    ) -> Outcome<Edges> {
        let rulings = [
            Ruling {
                cells: 12,
                chords: SMOOTH,
                wraps: true,
            },
            Ruling {
                cells,
                chords,
                wraps: false,
            },
        ];
        self.surface(view, rulings, |_, u, v| {
            Ok(round_axis(u, profile(v)) * stretch)
        })
    }

    /// The lines of constant u and of constant v on a surface whose outside is towards ∂u × ∂v.
    fn surface(
        &mut self,
        view: &Viewing,
        mut rulings: [Ruling; 2],
        mut at: impl FnMut(&mut Self, f64, f64) -> Outcome<Vec3>,
    ) -> Outcome<Edges> {
        for (ruling, cells) in rulings.iter_mut().zip(view.grid.into_iter().flatten()) {
            ruling.cells = cells;
        }
        let (camera, mut edges) = (view.camera(), Vec::new());
        for (across, along, is_u_fixed) in [
            (rulings[0], rulings[1], true),
            (rulings[1], rulings[0], false),
        ] {
            // Chords end on the lines that cross them.
            let chords = along.chords.next_multiple_of(along.cells.max(1));
            for line in 0..if across.cells == 0 {
                0
            } else {
                across.cells + usize::from(!across.wraps)
            } {
                let mut point = |this: &mut Self, fixed: f64, moving: f64| {
                    this.spend(1)?;
                    let (u, v) = if is_u_fixed {
                        (fixed, moving)
                    } else {
                        (moving, fixed)
                    };
                    Ok(view.model.transform_point3(at(this, u, v)?))
                };
                let fixed = line as f64 / across.cells as f64;
                // Every other line is drawn backwards, to save the beam a journey.
                let share = |chord: usize| if line % 2 == 0 { chord } else { chords - chord } as f64 / chords as f64;
                let mut from = point(self, fixed, share(0))?;
                for chord in 1..=chords {
                    let to = point(self, fixed, share(chord))?;
                    let mut is_seen = from.distance_squared(to) > 1e-18;
                    if view.hide_back && is_seen {
                        let middle = f64::midpoint(share(chord - 1), share(chord));
                        let sideways = point(self, (fixed + 1e-4).min(1.0), middle)?
                            - point(self, (fixed - 1e-4).max(0.0), middle)?;
                        let outward = if is_u_fixed == (line % 2 == 0) {
                            1.0
                        } else {
                            -1.0
                        };
                        is_seen =
                            camera.sees(from.midpoint(to), sideways.cross(to - from) * outward);
                    }
                    edges.extend(is_seen.then_some((from, to)));
                    from = to;
                }
            }
        }
        Ok(edges)
    }

    /// One path, or with a depth cue one line for each edge, dimmer the farther back in the solid it lies.
    fn project(&mut self, edges: &Edges, state: &Inherited) -> Outcome<()> {
        let camera = state.view.camera();
        let lines = edges
            .iter()
            .filter_map(|&(a, b)| Some((camera.project(a, b)?, f64::midpoint(a.z, b.z))));
        if state.view.depth_cue > 0.0 {
            let depths = || edges.iter().flat_map(|(a, b)| [a.z, b.z]);
            let (back, front) = (
                depths().fold(f64::INFINITY, f64::min),
                depths().fold(f64::NEG_INFINITY, f64::max),
            );
            let mut dimmed = state.clone();
            for ((from, to), depth) in lines {
                let nearness =
                    1.0 - state.view.depth_cue * (front - depth) / (front - back).max(1e-9);
                // Squared, because the eye sees light roughly by its square root.
                dimmed.pen.intensity = state.pen.intensity * (nearness * nearness).min(1.0) as f32;
                self.emit(Primitive::Line(from, to), None, &dimmed)?;
            }
            return Ok(());
        }
        let mut path = BezPath::new();
        for ((from, to), _) in lines {
            if path.elements().last().and_then(|last| last.end_point()) != Some(from) {
                path.move_to(from);
            }
            path.line_to(to);
        }
        self.emit(Primitive::Path(path), None, state)
    }
}

fn sheet(cells: usize) -> [Ruling; 2] {
    [Ruling {
        cells,
        chords: SMOOTH - 4,
        wraps: false,
    }; 2]
}

fn round_axis(turns: f64, (radius, height): (f64, f64)) -> Vec3 {
    let (sine, cosine) = (TAU * turns).sin_cos();
    Vec3::new(radius * sine, height, radius * cosine)
}

/// Each edge once. A face's corners go counter-clockwise as seen from outside.
fn polyhedron(
    view: &Viewing,
    mut vertices: Vec<Vec3>,
    faces: &[Vec<usize>],
    edges: &[[usize; 2]],
) -> Edges {
    vertices
        .iter_mut()
        .for_each(|vertex| *vertex = view.model.transform_point3(*vertex));
    let sides = |face: &[usize]| -> Vec<[usize; 2]> {
        crate::geometry::sides(face).map(Into::into).collect()
    };
    let is_seen = |face: &&Vec<usize>| {
        // Newell's normal suits a face that is not quite flat.
        let normal: Vec3 = sides(face)
            .iter()
            .map(|&[a, b]| vertices[a].cross(vertices[b]))
            .sum();
        !view.hide_back
            || face
                .first()
                .is_some_and(|&corner| view.camera().sees(vertices[corner], normal))
    };
    let mut drawn = BTreeSet::new();
    let all = faces
        .iter()
        .filter(is_seen)
        .flat_map(|face| sides(face))
        .chain(edges.iter().copied());
    all.filter(|&[a, b]| drawn.insert((a.min(b), a.max(b))))
        .map(|[a, b]| (vertices[a], vertices[b]))
        .collect()
}
