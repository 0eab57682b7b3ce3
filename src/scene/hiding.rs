//! Solids that hide one another's lines, and their own.

use super::evaluate::{Evaluator, Outcome};
use super::inherited::Inherited;
use super::wireframe::{Wire, depths};
use crate::geometry::occlusion::{Occluders, Seen};
use crate::geometry::space::Vec3;

/// Looking at so many triangles is one unit of work.
const LOOKS_PER_UNIT: usize = 32;

/// A solid in the camera's space.
#[derive(Default)]
pub struct Body {
    pub wires: Vec<Wire>,
    /// Empty unless it is to hide lines.
    pub skin: Vec<[Vec3; 3]>,
}

/// One that cannot be drawn until all that might be in front of it is known.
pub struct Waiting {
    body: Body,
    state: Inherited,
}

impl From<Vec<Wire>> for Body {
    fn from(wires: Vec<Wire>) -> Self {
        Self {
            wires,
            skin: Vec::new(),
        }
    }
}

impl Inherited {
    /// `point` must be beyond the near plane.
    fn seen(&self, point: Vec3) -> Seen {
        let camera = self.view.camera();
        Seen {
            at: self.transform * camera.picture_of(point),
            nearness: camera.nearness(point),
        }
    }
}

impl Evaluator<'_> {
    /// Draws `body` now, or once the others round it are known.
    pub fn show(&mut self, body: Body, state: &Inherited) -> Outcome<()> {
        if !state.view.hides_lines() {
            return self.project(&body.wires, depths(&body.wires), state);
        }
        let waiting = Waiting {
            body,
            state: state.clone(),
        };
        match &mut self.waiting {
            Some(others) => others.push(waiting),
            None => self.show_unhidden(&[waiting])?,
        }
        Ok(())
    }

    /// The solids that `work` draws hide one another, and no others.
    pub fn together(&mut self, work: impl FnOnce(&mut Self) -> Outcome<()>) -> Outcome<()> {
        let outer = self.waiting.replace(Vec::new());
        let outcome = work(self);
        let gathered = std::mem::replace(&mut self.waiting, outer);
        outcome?;
        self.show_unhidden(&gathered.unwrap_or_default())
    }

    fn show_unhidden(&mut self, solids: &[Waiting]) -> Outcome<()> {
        let mut triangles = Vec::new();
        for Waiting { body, state } in solids.iter().filter(|solid| solid.state.fade > 0.0) {
            for triangle in &body.skin {
                state.view.camera().clip_triangle(*triangle, |part| {
                    triangles.push(part.map(|corner| state.seen(corner)));
                });
            }
        }
        let mut occluders = Occluders::new(triangles, self.bounds);
        for Waiting { body, state } in solids {
            let camera = state.view.camera();
            let mut wires = Vec::new();
            let mut looks = 0;
            for [from, to] in body
                .wires
                .iter()
                .filter_map(|wire| camera.clip(wire.from, wire.to))
            {
                looks += occluders.visible(state.seen(from), state.seen(to), |part| {
                    wires.push(Wire {
                        from: camera.between(from, to, part.start),
                        to: camera.between(from, to, part.end),
                    });
                });
                self.spend(looks / LOOKS_PER_UNIT)?;
                looks %= LOOKS_PER_UNIT;
            }
            self.project(&wires, depths(&body.wires), state)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use crate::display_list::Drawing;
    use crate::geometry::clip::Segment;
    use crate::geometry::space::Vec3;
    use crate::geometry::{Affine, Point, Rect};
    use crate::scene::Scene;
    use crate::testing::seeded;
    use crate::units::Seconds;
    use kurbo::{Line, ParamCurveNearest};
    use proptest::prelude::*;

    const DISTANCE: f64 = 130.0;
    /// The depth buffer's pixels are so wide.
    const PIXEL: f64 = 0.02;

    fn segments(items: &str) -> Vec<Segment> {
        let scene = Scene::parse(&format!("Scene(items: [{items}])"))
            .unwrap_or_else(|error| panic!("{error}"));
        let everywhere = Rect::new(-1e9, -1e9, 1e9, 1e9);
        let mut segments = Vec::new();
        for item in scene.at(Seconds::ZERO).items.iter() {
            for chain in item.primitive.chains(Affine::IDENTITY, everywhere, 1e-3) {
                segments.extend(chain.windows(2).map(|ends| (ends[0], ends[1])));
            }
        }
        segments
    }

    fn length(items: &str) -> f64 {
        segments(items)
            .iter()
            .map(|(from, to)| from.distance(*to))
            .sum()
    }

    fn is_drawn(segments: &[Segment], point: Point, within: f64) -> bool {
        segments.iter().any(|(from, to)| {
            Line::new(*from, *to).nearest(point, 1e-9).distance_sq < within * within
        })
    }

    /// The z of the nearest triangle at one pixel, by casting its ray.
    fn depth_buffer(triangles: &[[Vec3; 3]], pixel: Point, is_parallel: bool) -> f64 {
        let through = Vec3::new(pixel.x, pixel.y, 0.0);
        let eye = if is_parallel {
            through + Vec3::Z * 1e3
        } else {
            Vec3::Z * DISTANCE
        };
        let mut nearest = f64::MIN;
        for &[a, b, c] in triangles {
            let normal = (b - a).cross(c - a);
            let hit = eye + (through - eye) * (normal.dot(a - eye) / normal.dot(through - eye));
            let is_inside = [(a, b), (b, c), (c, a)]
                .iter()
                .all(|(from, to)| (*to - *from).cross(hit - *from).dot(normal) >= 0.0);
            if is_inside {
                nearest = nearest.max(hit.z);
            }
        }
        nearest
    }

    fn triangle() -> impl Strategy<Value = [Vec3; 3]> {
        let corner = || prop::array::uniform3(-40.0..40.0).prop_map(Vec3::from);
        (corner(), prop::array::uniform3(corner()))
            .prop_map(|(middle, corners)| corners.map(|corner| middle + corner))
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn what_is_drawn_is_what_a_depth_buffer_shows(triangles in prop::collection::vec(triangle(), 2..40), is_parallel: bool) {
            let mesh = |corners: &[Vec3; 3]| {
                let [a, b, c] = corners.map(|corner| (corner.x, corner.y, corner.z));
                format!("Mesh(vertices: [{a:?}, {b:?}, {c:?}], faces: [[0, 1, 2]]),")
            };
            let drawn = segments(&format!(
                "Group(translate: (160, 120), hide_lines: true, distance: {DISTANCE}, camera: {}, items: [{}])",
                if is_parallel { "Parallel" } else { "Perspective" },
                triangles.iter().map(mesh).collect::<String>(),
            ));
            let (mut asked, mut undecided) = (0, 0);
            for (index, &[a, b, c]) in triangles.iter().enumerate() {
                let others = [&triangles[..index], &triangles[index + 1..]].concat();
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    for step in 0..12 {
                        let point = from.lerp(to, (f64::from(step) + 0.5) / 12.0);
                        let scale = if is_parallel { 1.0 } else { DISTANCE / (DISTANCE - point.z) };
                        let pixel = Point::new(point.x * scale, point.y * scale);
                        let shows = [(-PIXEL, -PIXEL), (-PIXEL, PIXEL), (PIXEL, -PIXEL), (PIXEL, PIXEL)]
                            .map(|corner| depth_buffer(&others, pixel + corner, is_parallel) < point.z);
                        asked += 1;
                        if shows.contains(&!shows[0]) {
                            undecided += 1;
                        } else {
                            prop_assert_eq!(is_drawn(&drawn, pixel + (160.0, 120.0), 1e-7), shows[0]);
                        }
                    }
                }
            }
            prop_assert!(20 * undecided < asked);
        }
    }

    #[test]
    fn a_convex_solid_loses_just_its_back() {
        for turn in ["(0, 0, 0)", "(0, 45, 0)", "(20, 30, 10)"] {
            let cuboid = |hiding: &str| {
                length(&format!(
                    "Cuboid(size: (50, 60, 70), turn: {turn}, {hiding}: true)"
                ))
            };
            assert!(
                (cuboid("hide_lines") - cuboid("hide_back")).abs() < 1e-3,
                "{turn}"
            );
        }
    }

    #[test]
    fn a_smooth_solid_keeps_its_silhouette() {
        let outline = length(
            "Sphere(radius: 50, grid: (0, 0), turn: (20, 10, 0), camera: Parallel, hide_lines: true)",
        );
        crate::testing::assert_close(outline, 100.0 * std::f64::consts::PI, 0.01, "the outline");
    }

    #[test]
    fn a_ridge_hides_the_ground_behind_it() {
        let ground = |hides: bool| {
            segments(&format!(
                r#"HeightField(size: (100, 100), height: "if(abs(z) < 7, 60, 0)", grid: (0, 16), turn: (10, 0, 0), camera: Parallel, hide_lines: {hides})"#
            ))
        };
        let rise = 50.0 * 10_f64.to_radians().sin();
        let [far, near] = [rise, -rise].map(|y| Point::new(3.0, y));
        assert!(is_drawn(&ground(false), far, 1e-6));
        assert!(!is_drawn(&ground(true), far, 1e-6) && is_drawn(&ground(true), near, 1e-6));
    }

    #[test]
    fn a_floor_that_passes_the_camera_still_hides() {
        let floor = "Mesh(vertices: [(-900, -20, -900), (900, -20, -900), (0, -20, 2000)], faces: [[0, 1, 2]], color: \"black\")";
        let alone = length(&format!("Group(hide_lines: true, items: [{floor}])"));
        let cellar = "Cuboid(size: (9, 9, 9), shift: (0, -50, 0))";
        assert_eq!(
            length(&format!(
                "Group(hide_lines: true, items: [{floor}, {cellar}])"
            )),
            alone
        );
        let shown = "Cuboid(size: (9, 9, 9), shift: (0, -50, 0), hide_lines: false)";
        assert!(
            length(&format!(
                "Group(hide_lines: true, items: [{floor}, {shown}])"
            )) > alone + 50.0
        );
    }

    #[test]
    fn a_crease_angle_leaves_out_the_gentler_edges() {
        let roof = |crease: u32| {
            let vertices = "[(0, 0, 10), (0, 40, 10), (-30, 0, 0), (30, 0, 0)]";
            length(&format!(
                "Mesh(vertices: {vertices}, faces: [[0, 1, 2], [1, 0, 3]], camera: Parallel, crease: {crease})"
            ))
        };
        assert_eq!([roof(36), roof(37)], [200.0, 160.0]);
    }
}
