//! Places images, and drawings and videos from files, with their lower left pixel at the origin.

use super::evaluate::{Evaluator, Outcome};
use super::inherited::Inherited;
use super::syntax::{Artwork, Picture, Pixels, Xy};
use crate::display_list::{DisplayList, Fill, Pen, Primitive};
use crate::geometry::{Rect, map_rect, pixel_bounds};
use crate::units::Resolution;
use std::sync::Arc;

/// The most by which a drawing's wide lines grow with it.
const MOST_WIDENING: f64 = 1e3;
/// Each other moment of what plays may take a seek, so one list can have about a hundred.
const WORK_OF_A_MOMENT: usize = 40_000;

impl Evaluator<'_> {
    pub fn pixels(&mut self, pixels: &Pixels, state: &Inherited) -> Outcome<()> {
        let Some(image) = pixels.image.get() else {
            return Ok(());
        };
        let frame = self.frame(pixels.size.as_ref(), image.size())?;
        let primitive = Primitive::Pixels {
            image: Arc::clone(image),
            placement: map_rect(Rect::new(0.0, 0.0, 1.0, 1.0), frame),
        };
        self.emit(primitive, None, state)
    }

    pub fn picture(&mut self, picture: &Picture, outer: &Inherited) -> Outcome<()> {
        let Some(artwork) = picture.artwork.get() else {
            return Ok(());
        };
        let list = self.shown(artwork, picture)?;
        let size = artwork.file.drawing.size();
        let frame = self.frame(picture.size.as_ref(), size)?;
        let mut state = outer.clone();
        state.transform *= map_rect(pixel_bounds(size), frame);
        let scale = state.transform.determinant().abs().sqrt();
        let widening = scale.min(MOST_WIDENING) as f32;
        for item in list.items.iter() {
            state.pen = blend_pens(item.pen, outer.pen, widening);
            let fill = item.fill.map(|fill| Fill {
                color: fill.color.tinted(outer.pen.color),
                ..fill
            });
            self.emit(item.primitive.clone(), fill, &state)?;
        }
        Ok(())
    }

    fn shown(&mut self, artwork: &Artwork, picture: &Picture) -> Outcome<Arc<DisplayList>> {
        if !artwork.file.plays {
            return Ok(Arc::clone(&artwork.poster));
        }
        let time = self.playing_time(picture.time.as_ref())?;
        if !self.video_times.contains(&time) {
            self.spend(WORK_OF_A_MOMENT)?;
            self.video_times.push(time);
        }
        Ok(artwork.file.drawing.at(time))
    }

    /// The area that a picture covers.
    fn frame(&mut self, size: Option<&Xy>, natural: Resolution) -> Outcome<Rect> {
        let Some(size) = size else {
            return Ok(pixel_bounds(natural));
        };
        let size = self.point(size)?;
        Ok(Rect::new(-0.5, -0.5, size.x - 0.5, size.y - 0.5))
    }
}

/// The scene's pen tints and dims the drawing's own, and overrules it where it is wide or dashed.
fn blend_pens(own: Pen, scene: Pen, widening: f32) -> Pen {
    let overrules = scene.is_wide() || scene.dashes().is_some();
    let mut pen = if overrules { scene } else { own };
    pen.width = if scene.is_wide() {
        scene.width
    } else if own.is_wide() {
        own.width * widening
    } else {
        1.0
    };
    pen.algorithm = scene.algorithm;
    pen.is_antialiased = scene.is_antialiased;
    pen.entry = None;
    pen.beam = scene.beam;
    pen.color = own.color.tinted(scene.color);
    pen.intensity = own.intensity * scene.intensity;
    pen
}
