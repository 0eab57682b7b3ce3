//! The parts of the model that several plain formulas need: the face, the spot and the phosphor's colour.

use crate::geometry::{Point, Vec2};
use crate::hardware::Tube;
use crate::units::Resolution;
use std::f64::consts::TAU;
use std::ops::Range;

/// The face of a tube, as large as fits in the middle of a frame. Lengths are in output pixels.
pub struct PlainFace {
    pub center: Point,
    /// Half its width and half its height.
    pub half: Vec2,
    /// One picture height.
    pub scale: f64,
    curvature: f64,
    corner: f64,
}

impl PlainFace {
    pub fn new(tube: &Tube, size: Resolution) -> Self {
        let frame = Vec2::new(size.width as f64, size.height as f64);
        let aspect = if tube.aspect > 0.0 {
            tube.aspect
        } else {
            frame.x / frame.y
        };
        let height = frame.y.min(frame.x / aspect);
        Self {
            center: (frame / 2.0).to_point(),
            half: Vec2::new(aspect * height, height) / 2.0,
            scale: height * tube.picture,
            curvature: tube.curvature,
            corner: tube.corner * height,
        }
    }

    /// What the bulge leaves of a width, `y` from the centre.
    pub fn width_share(&self, y: f64) -> f64 {
        self.bulge(y / self.half.y)
    }

    /// What it leaves of a height, `x` from the centre.
    pub fn height_share(&self, x: f64) -> f64 {
        self.bulge(x / self.half.x)
    }

    /// A parabola, which levels off well beyond the face so that the picture cannot fold over.
    fn bulge(&self, off_center: f64) -> f64 {
        1.0 - self.curvature * off_center.powi(2).min(2.0)
    }

    /// Where the beam lands, from the centre with y down, when aimed at `beam` picture heights with y up.
    pub fn landing(&self, beam: Point) -> Vec2 {
        let flat = Vec2::new(beam.x, -beam.y) * self.scale;
        let x = flat.x * self.width_share(flat.y);
        Vec2::new(x, flat.y * self.height_share(x))
    }

    /// The middle of a pixel, from the centre of the face.
    pub fn offset(&self, x: i32, y: i32) -> Vec2 {
        Point::new(f64::from(x) + 0.5, f64::from(y) + 0.5) - self.center
    }

    /// How far inside the outline a pixel is. With the bulge undone, that is a rounded rectangle.
    pub fn depth(&self, x: usize, y: usize) -> f64 {
        let bent = self.offset(x as i32, y as i32);
        let flat_y = bent.y / self.height_share(bent.x);
        let flat_x = bent.x / self.width_share(flat_y);
        let from_side = self.half.x - flat_x.abs();
        let from_top = self.half.y - flat_y.abs();
        if from_side < self.corner && from_top < self.corner {
            self.corner - (self.corner - from_side).hypot(self.corner - from_top)
        } else {
            from_side.min(from_top)
        }
    }

    /// The share of a pixel that lies on the face, taking the outline as straight within it.
    pub fn coverage(&self, x: usize, y: usize) -> f64 {
        (self.depth(x, y) + 0.5).clamp(0.0, 1.0)
    }
}

/// Each gun's light at each pixel of a frame and of a margin round it, before outline, mask and glass.
pub struct PlainLight {
    pub columns: Range<i32>,
    pub rows: Range<i32>,
    guns: Vec<[f64; 3]>,
}

impl PlainLight {
    const MARGIN: i32 = 12;

    pub fn dark(size: Resolution) -> Self {
        let columns = -Self::MARGIN..size.width as i32 + Self::MARGIN;
        let rows = -Self::MARGIN..size.height as i32 + Self::MARGIN;
        Self {
            guns: vec![[0.0; 3]; columns.len() * rows.len()],
            columns,
            rows,
        }
    }

    fn index(&self, x: i32, y: i32) -> Option<usize> {
        let is_held = self.columns.contains(&x) && self.rows.contains(&y);
        is_held.then(|| {
            (y - self.rows.start) as usize * self.columns.len() + (x - self.columns.start) as usize
        })
    }

    pub fn add(&mut self, x: i32, y: i32, gun: usize, light: f64) {
        if let Some(index) = self.index(x, y) {
            self.guns[index][gun] += light;
        }
    }

    pub fn at(&self, x: i32, y: i32) -> [f64; 3] {
        self.index(x, y).map_or([0.0; 3], |index| self.guns[index])
    }

    /// The red, green and blue that clear glass shows at each pixel of the frame.
    pub fn seen(&self, tube: &Tube, size: Resolution) -> Vec<[f64; 3]> {
        let face = PlainFace::new(tube, size);
        let seen = |(x, y): (usize, usize)| {
            colored(tube, self.at(x as i32, y as i32)).map(|light| light * face.coverage(x, y))
        };
        super::each_pixel(size).map(seen).collect()
    }
}

/// The red, green and blue of the phosphor under each gun's light.
pub fn colored(tube: &Tube, guns: [f64; 3]) -> [f64; 3] {
    std::array::from_fn(|channel| {
        let layers = tube.phosphor.layers.iter();
        layers
            .map(|layer| f64::from(layer.color[channel]) * guns[layer.gun])
            .sum()
    })
}

/// How far to the right `gun` lands, in picture heights.
pub fn misconvergence(tube: &Tube, gun: usize) -> f64 {
    if tube.phosphor.is_triad() {
        [-1.0, 0.0, 1.0][gun] * tube.convergence
    } else {
        0.0
    }
}

/// A pixel's own variance of 1/12 is added to the spot's, which is kept to 0.6 pixel or more.
pub fn spot_variance(sigma: f64) -> f64 {
    (sigma.powi(2) + 1.0 / 12.0).max(0.36)
}

pub fn gaussian(distance: f64, variance: f64) -> f64 {
    (-distance * distance / (2.0 * variance)).exp() / (TAU * variance).sqrt()
}

/// The pixels within `reach` of the coordinate `middle`.
pub fn near(middle: f64, reach: f64) -> Range<i32> {
    (middle - reach).floor() as i32..(middle + reach).ceil() as i32
}
