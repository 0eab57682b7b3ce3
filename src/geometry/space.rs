//! Three dimensions: x to the right, y up, z towards the viewer.

use super::clip::Segment;
use super::{Point, sides};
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
        let [a, b] = self.clip(a, b)?;
        Some((self.picture_of(a), self.picture_of(b)))
    }

    /// The greatest z that can be seen.
    fn near_plane(self) -> f64 {
        match self {
            Self::Perspective { distance, near } => distance - near,
            Self::Parallel => f64::INFINITY,
        }
    }

    /// What lies beyond the near plane of the edge from `a` to `b`.
    pub fn clip(self, a: Vec3, b: Vec3) -> Option<[Vec3; 2]> {
        let plane = self.near_plane();
        if a.z > plane && b.z > plane {
            return None;
        }
        let crossing = || a.lerp(b, (plane - a.z) / (b.z - a.z));
        Some([a, b].map(|end| if end.z > plane { crossing() } else { end }))
    }

    /// The same of a triangle, which leaves up to two.
    pub fn clip_triangle(self, corners: [Vec3; 3], mut keep: impl FnMut([Vec3; 3])) {
        if corners.iter().all(|corner| corner.z <= self.near_plane()) {
            return keep(corners);
        }
        let mut ring: Vec<Vec3> = sides(&corners)
            .filter_map(|(a, b)| self.clip(a, b))
            .flatten()
            .collect();
        ring.dedup();
        for index in 2..ring.len() {
            keep([ring[0], ring[index - 1], ring[index]]);
        }
    }

    fn magnification(self, point: Vec3) -> f64 {
        match self {
            Self::Perspective { distance, .. } => distance / (distance - point.z),
            Self::Parallel => 1.0,
        }
    }

    pub fn picture_of(self, point: Vec3) -> Point {
        let scale = self.magnification(point);
        Point::new(point.x * scale, point.y * scale)
    }

    /// It grows with z, and is linear across the picture of any plane.
    pub fn nearness(self, point: Vec3) -> f64 {
        point.z * self.magnification(point)
    }

    /// The point of the edge from `a` to `b` that is seen `share` of the way along its picture.
    pub fn between(self, a: Vec3, b: Vec3, share: f64) -> Vec3 {
        let of_b = share * self.magnification(b);
        let along = of_b / (of_b + (1.0 - share) * self.magnification(a));
        a * (1.0 - along) + b * along
    }

    pub fn towards_eye(self, point: Vec3) -> Vec3 {
        match self {
            Self::Perspective { distance, .. } => Vec3::Z * distance - point,
            Self::Parallel => Vec3::Z,
        }
    }

    /// Whether a face at `point` with the outward `normal` is turned towards the camera.
    pub fn sees(self, point: Vec3, normal: Vec3) -> bool {
        normal.dot(self.towards_eye(point)) > 0.0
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
