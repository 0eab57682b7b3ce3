//! The items that have three dimensions, each as the edges of its wireframe.

use super::evaluate::{Evaluator, Outcome};
use super::hiding::Body;
use super::inherited::{Inherited, Viewing};
use super::surface::{Ruling, Rulings};
use super::syntax::{self, SceneItem};
use super::wireframe::Wire;
use crate::expression::Variable;
use crate::geometry::space::Vec3;
use crate::geometry::spline::de_casteljau;
use crate::geometry::{Point, Vec2};
use crate::notation::Pair;
use std::f64::consts::{PI, TAU};

const CURVE_STEPS: usize = 200;
/// Chords in a full turn of a curved grid line.
const FULL_TURN: usize = 36;

/// Round the axis of a solid of revolution.
const MERIDIANS: Ruling = closed(12, FULL_TURN);
// Along the profile of each.
const SPHERE: Ruling = open(8, FULL_TURN / 2);
const CYLINDER: Ruling = open(2, 1);
const CONE: Ruling = open(3, 1);
const QUADRIC: Ruling = open(4, FULL_TURN / 3);

const TORUS: Rulings = Rulings {
    u: closed(18, FULL_TURN),
    v: closed(8, FULL_TURN / 2),
};
const SHEET: Rulings = Rulings {
    u: open(16, 32),
    v: open(16, 32),
};
const PATCH: Rulings = Rulings {
    u: open(8, 32),
    v: open(8, 32),
};

/// Bits 0, 1 and 2 of a corner's index are set where its x, y and z are positive.
const CUBOID_FACES: [[usize; 4]; 6] = [
    [4, 5, 7, 6],
    [4, 6, 2, 0],
    [0, 2, 3, 1],
    [1, 3, 7, 5],
    [5, 4, 0, 1],
    [6, 7, 3, 2],
];

const fn open(cells: usize, chords: usize) -> Ruling {
    Ruling {
        cells,
        chords,
        wraps: false,
    }
}

const fn closed(cells: usize, chords: usize) -> Ruling {
    Ruling {
        cells,
        chords,
        wraps: true,
    }
}

/// A circle round the y axis.
struct Parallel {
    radius: f64,
    y: f64,
}

impl Parallel {
    fn at(self, turns: f64) -> Vec3 {
        let (sine, cosine) = (TAU * turns).sin_cos();
        Vec3::new(self.radius * sine, self.y, self.radius * cosine)
    }
}

impl Evaluator<'_> {
    pub fn solid(&mut self, item: &SceneItem, state: &Inherited) -> Outcome<()> {
        let view = &state.view;
        let body = match item {
            SceneItem::Sphere(sphere) => {
                let radius = self.within(&sphere.radius)?;
                self.ellipsoid(view, Vec3::splat(radius))?
            }
            SceneItem::Ellipsoid(ellipsoid) => {
                let Pair(radii) = &ellipsoid.radii;
                let [x, y, z] = radii.each_ref().map(|radius| self.within(radius));
                self.ellipsoid(view, Vec3::new(x?, y?, z?))?
            }
            SceneItem::Cylinder(cylinder) => self.cylinder(view, cylinder)?,
            SceneItem::Cone(cone) => self.cone(view, cone)?,
            SceneItem::Paraboloid(paraboloid) => self.paraboloid(view, paraboloid)?,
            SceneItem::Hyperboloid(hyperboloid) => self.hyperboloid(view, hyperboloid)?,
            SceneItem::Torus(torus) => self.torus(view, torus)?,
            SceneItem::HeightField(field) => self.height_field(view, field)?,
            SceneItem::Surface(surface) => self.parametric_surface(view, surface)?,
            SceneItem::Patch(patch) => self.patch(view, patch)?,
            SceneItem::Cuboid(cuboid) => self.cuboid(view, cuboid)?,
            SceneItem::Mesh(mesh) => return self.mesh(mesh, state),
            SceneItem::Parametric(curve) => self.curve(view, curve)?,
            _ => Body::default(),
        };
        self.show(body, state)
    }

    /// `profile` gives the circle at each v from 0 to 1.
    fn revolve(
        &mut self,
        view: &Viewing,
        along: Ruling,
        profile: impl Fn(f64) -> Parallel,
    ) -> Outcome<Body> {
        let rulings = Rulings {
            u: MERIDIANS,
            v: along,
        };
        self.surface(view, rulings, |_, u, v| Ok(profile(v).at(u)))
    }

    fn ellipsoid(&mut self, view: &Viewing, radii: Vec3) -> Outcome<Body> {
        let rulings = Rulings {
            u: MERIDIANS,
            v: SPHERE,
        };
        self.surface(view, rulings, |_, u, v| {
            let on_unit_sphere = Parallel {
                radius: (PI * v).sin(),
                y: -(PI * v).cos(),
            };
            Ok(on_unit_sphere.at(u) * radii)
        })
    }

    fn cylinder(&mut self, view: &Viewing, cylinder: &syntax::Cylinder) -> Outcome<Body> {
        let radius = self.within(&cylinder.radius)?;
        let height = self.within(&cylinder.height)?;
        self.revolve(view, CYLINDER, |v| Parallel {
            radius,
            y: height * (v - 0.5),
        })
    }

    fn cone(&mut self, view: &Viewing, cone: &syntax::Cone) -> Outcome<Body> {
        let radius = self.within(&cone.radius)?;
        let height = self.within(&cone.height)?;
        self.revolve(view, CONE, |v| Parallel {
            radius: radius * (1.0 - v),
            y: height * (v - 0.5),
        })
    }

    fn paraboloid(&mut self, view: &Viewing, paraboloid: &syntax::Paraboloid) -> Outcome<Body> {
        let radius = self.within(&paraboloid.radius)?;
        let height = self.within(&paraboloid.height)?;
        self.revolve(view, QUADRIC, |v| Parallel {
            radius: radius * v,
            y: height * (v * v - 0.5),
        })
    }

    fn hyperboloid(&mut self, view: &Viewing, hyperboloid: &syntax::Hyperboloid) -> Outcome<Body> {
        let radius = self.within(&hyperboloid.radius)?;
        let height = self.within(&hyperboloid.height)?;
        let waist = self.within(&hyperboloid.waist)?;
        let flare = radius * radius - waist * waist;
        self.revolve(view, QUADRIC, |v| {
            let up = 2.0 * v - 1.0;
            Parallel {
                radius: (waist * waist + flare * up * up).sqrt(),
                y: height * (v - 0.5),
            }
        })
    }

    fn torus(&mut self, view: &Viewing, torus: &syntax::Torus) -> Outcome<Body> {
        let radius = self.within(&torus.radius)?;
        let tube = self.within(&torus.tube)?;
        self.surface(view, TORUS, |_, u, v| {
            let parallel = Parallel {
                radius: radius + tube * (TAU * v).cos(),
                y: tube * (TAU * v).sin(),
            };
            Ok(parallel.at(u))
        })
    }

    fn height_field(&mut self, view: &Viewing, field: &syntax::HeightField) -> Outcome<Body> {
        let Vec2 { x: width, y: depth } = self.lengths(&field.size)?;
        self.surface(view, SHEET, |this, u, v| {
            let (x, z) = (width * (u - 0.5), depth * (0.5 - v));
            let place = [Variable::new("x", x), Variable::new("z", z)];
            Ok(Vec3::new(x, this.number_with(place, &field.height)?, z))
        })
    }

    fn parametric_surface(&mut self, view: &Viewing, surface: &syntax::Surface) -> Outcome<Body> {
        self.surface(view, SHEET, |this, u, v| {
            let place = [Variable::new("u", u), Variable::new("v", v)];
            let x = this.number_with(place, &surface.x);
            let y = this.number_with(place, &surface.y);
            let z = this.number_with(place, &surface.z);
            Ok(Vec3::new(x?, y?, z?))
        })
    }

    fn patch(&mut self, view: &Viewing, patch: &syntax::Patch) -> Outcome<Body> {
        let mut rows = Vec::new();
        for row in &patch.points.value {
            rows.push(self.vectors(row)?);
        }
        self.surface(view, PATCH, |this, u, v| {
            this.spend(rows.len())?;
            let column = rows.iter().map(|row| de_casteljau(row.clone(), u));
            Ok(de_casteljau(column.collect(), v))
        })
    }

    fn cuboid(&mut self, view: &Viewing, cuboid: &syntax::Cuboid) -> Outcome<Body> {
        let size = self.vector(&cuboid.size)?.abs();
        let corner = |index: u8| {
            let of_unit_cube = [0, 1, 2].map(|bit| f64::from((index >> bit) & 1));
            size * (Vec3::from(of_unit_cube) - 0.5)
        };
        let corners = (0..8).map(corner).collect();
        self.faceted(view, corners, &CUBOID_FACES.map(Vec::from), &[], None)
    }

    /// A curve is broken wherever it is not finite, as at a pole, and dropped only if it is so everywhere.
    fn curve(&mut self, view: &Viewing, curve: &syntax::Parametric) -> Outcome<Body> {
        let Point { x: first, y: last } = match &curve.range {
            Some(range) => self.point(range)?,
            None => Point::new(0.0, 1.0),
        };
        let steps = match &curve.steps {
            Some(steps) => self.count(steps)?.max(1),
            None => CURVE_STEPS,
        };
        let mut wires = Vec::new();
        let mut previous = None;
        let mut first_break = None;
        for step in 0..=steps {
            self.spend(1)?;
            let u = first + (last - first) * step as f64 / steps as f64;
            match self.point_on_curve(curve, u) {
                Ok(point) => {
                    let to = view.model.transform_point3(point);
                    if let Some(from) = previous {
                        wires.push(Wire { from, to });
                    }
                    previous = Some(to);
                }
                Err(stop) => {
                    first_break.get_or_insert(stop);
                    previous = None;
                }
            }
        }
        match first_break {
            Some(stop) if wires.is_empty() => Err(stop),
            _ => Ok(wires.into()),
        }
    }

    fn point_on_curve(&mut self, curve: &syntax::Parametric, u: f64) -> Outcome<Vec3> {
        let place = [Variable::new("u", u)];
        let x = self.number_with(place, &curve.x);
        let y = self.number_with(place, &curve.y);
        let z = match &curve.z {
            Some(z) => self.number_with(place, z),
            None => Ok(0.0),
        };
        Ok(Vec3::new(x?, y?, z?))
    }
}
