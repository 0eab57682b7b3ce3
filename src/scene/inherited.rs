//! What an item takes from the groups round it, and how its own attributes change that.

use super::attributes::{Attributes, Spatial};
use super::evaluate::{Evaluator, Outcome};
use super::syntax::{Projection, Xy};
use crate::display_list::{ClipWindow, Pen};
use crate::geometry::Affine;
use crate::geometry::space::{Affine3, Camera, rotation};
use crate::notation::Pair;
use std::sync::Arc;

const LEAST_DISTANCE: f64 = 1e-6;
/// The nearest that the near plane can be, as a share of the camera's distance.
const LEAST_NEAR: f64 = 1e-9;

#[derive(Clone, Debug, PartialEq)]
pub struct Inherited {
    pub pen: Pen,
    /// Whether a colour has been given, here or above.
    pub is_colored: bool,
    /// The share of its light that is left.
    pub fade: f32,
    pub transform: Affine,
    pub clip: Option<Arc<ClipWindow>>,
    pub view: Viewing,
}

/// What a solid inherits as well.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewing {
    pub model: Affine3,
    projection: Projection,
    distance: f64,
    near: Option<f64>,
    pub depth_cue: f64,
    pub hide_back: bool,
    /// `None` if the scene has not said.
    pub hide_lines: Option<bool>,
    /// Cells along a surface's u and v.
    pub grid: Option<[usize; 2]>,
}

impl Inherited {
    /// The camera stands twice the scene's height away.
    pub fn root(scene_height: usize) -> Self {
        let view = Viewing {
            model: Affine3::IDENTITY,
            projection: Projection::Perspective,
            distance: 2.0 * scene_height as f64,
            near: None,
            depth_cue: 0.0,
            hide_back: false,
            hide_lines: None,
            grid: None,
        };
        Self {
            pen: Pen::default(),
            is_colored: false,
            fade: 1.0,
            transform: Affine::IDENTITY,
            clip: None,
            view,
        }
    }
}

impl Viewing {
    pub fn hides_lines(&self) -> bool {
        self.hide_lines == Some(true)
    }

    /// The near plane is a hundredth of the way to the scene, unless it is given.
    pub fn camera(&self) -> Camera {
        let distance = self.distance;
        let near = self.near.unwrap_or(distance / 100.0);
        match self.projection {
            Projection::Parallel => Camera::Parallel,
            Projection::Perspective => Camera::Perspective {
                distance,
                near: near.max(distance * LEAST_NEAR),
            },
        }
    }
}

impl Evaluator<'_> {
    /// Scaling comes first, then rotation, both about the item's anchor, then translation.
    pub fn inherit(
        &mut self,
        outer: &Inherited,
        own: &Attributes<'_>,
        anchor: Option<&Xy>,
    ) -> Outcome<Inherited> {
        let mut state = outer.clone();
        let pen = &mut state.pen;
        if let Some(paint) = own.color {
            let shade = self.shade(paint)?;
            pen.color = shade.color;
            pen.entry = shade.entry;
            state.is_colored = true;
        }
        if let Some(intensity) = own.intensity {
            pen.intensity = self.within(intensity)? as f32;
        }
        if let Some(fade) = own.fade {
            state.fade *= self.within(fade)? as f32;
        }
        if let Some(width) = own.width {
            pen.width = self.within(width)? as f32;
        }
        pen.algorithm = own.algorithm.or(pen.algorithm);
        pen.is_antialiased = own.antialias.unwrap_or(pen.is_antialiased);
        pen.style = own.style.unwrap_or(pen.style);
        pen.beam = own.beam.unwrap_or(pen.beam);

        if let Some(offset) = own.translate {
            state.transform *= Affine::translate(self.point(offset)?.to_vec2());
        }
        if let Some(anchor) = anchor {
            state.transform *= Affine::translate(self.point(anchor)?.to_vec2());
        }
        if let Some(degrees) = own.rotate {
            state.transform *= turn(self.number(degrees)?);
        }
        if let Some(scale) = own.scale {
            let scale = self.scale(scale)?;
            state.transform *= Affine::scale_non_uniform(scale.x, scale.y);
        }
        Ok(state)
    }

    pub fn inherit_view(&mut self, mut view: Viewing, own: &Spatial<'_>) -> Outcome<Viewing> {
        if let Some(shift) = own.shift {
            view.model *= Affine3::from_translation(self.vector(shift)?);
        }
        if let Some(turn) = own.turn {
            view.model *= rotation(self.vector(turn)?);
        }
        if let Some(distance) = own.distance {
            view.distance = self.within(distance)?.max(LEAST_DISTANCE);
        }
        if let Some(near) = own.near {
            view.near = Some(self.within(near)?);
        }
        if let Some(depth_cue) = own.depth_cue {
            view.depth_cue = self.within(depth_cue)?;
        }
        if let Some(Pair([u, v])) = own.grid {
            view.grid = Some([self.count(u)?, self.count(v)?]);
        }
        view.projection = own.camera.unwrap_or(view.projection);
        view.hide_back = own.hide_back.unwrap_or(view.hide_back);
        view.hide_lines = own.hide_lines.or(view.hide_lines);
        Ok(view)
    }
}

/// A rotation that is exact at every right angle, so that a half still rounds up after one.
fn turn(degrees: f64) -> Affine {
    let (mut sine, mut cosine) = degrees.rem_euclid(360.0).to_radians().sin_cos();
    if degrees % 90.0 == 0.0 {
        sine = sine.round();
        cosine = cosine.round();
    }
    Affine::new([cosine, sine, -sine, cosine, 0.0, 0.0])
}
