//! Three dimensions: x to the right, y up, z towards the viewer.

use super::Point;
use super::clip::Segment;
pub use glam::{DAffine3 as Affine3, DVec3 as Vec3};

/// A view down the z axis. Both projections keep the size of things in the plane z = 0.
#[derive(Clone, Copy, Debug)]
pub enum Camera {
    /// From the point (0, 0, `distance`); anything less than `near` in front of it is cut away.
    Perspective {
        distance: f64,
        near: f64,
    },
    Parallel,
}

impl Camera {
    /// The picture of the edge from `a` to `b`, clipped at the near plane.
    pub fn project(self, a: Vec3, b: Vec3) -> Option<Segment> {
        let Self::Perspective { distance, near } = self else {
            return Some((Point::new(a.x, a.y), Point::new(b.x, b.y)));
        };
        let plane = distance - near;
        if a.z > plane && b.z > plane {
            return None;
        }
        let project = |end: Vec3| {
            let end = if end.z > plane {
                a.lerp(b, (plane - a.z) / (b.z - a.z))
            } else {
                end
            };
            let scale = distance / (distance - end.z);
            Point::new(end.x * scale, end.y * scale)
        };
        Some((project(a), project(b)))
    }

    /// Whether a face at `point` with the outward `normal` is turned towards the camera.
    pub fn sees(self, point: Vec3, normal: Vec3) -> bool {
        match self {
            Self::Perspective { distance, .. } => normal.dot(Vec3::Z * distance - point) > 0.0,
            Self::Parallel => normal.z > 0.0,
        }
    }
}

/// Turns by the given degrees about x, then y, then z, each counter-clockwise seen from its positive end.
pub fn rotation(degrees: Vec3) -> Affine3 {
    Affine3::from_rotation_z(degrees.z.to_radians())
        * Affine3::from_rotation_y(degrees.y.to_radians())
        * Affine3::from_rotation_x(degrees.x.to_radians())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_edge_through_the_camera_is_cut_at_the_near_plane() {
        let camera = Camera::Perspective {
            distance: 100.0,
            near: 10.0,
        };
        let edge =
            |from: f64, to: f64| camera.project(Vec3::new(2.0, 0.0, from), Vec3::new(2.0, 0.0, to));
        assert_eq!(
            edge(-100.0, 280.0),
            Some((Point::new(1.0, 0.0), Point::new(20.0, 0.0)))
        );
        assert_eq!(edge(95.0, 280.0), None);
    }
}
