//! Where a scene, or its shot, points the camera.

use super::Scene;
use super::compound::Coordinates;
use super::evaluate::Evaluator;
use super::number::{Number, Placed};
use super::syntax::Xy;
use crate::display_list::Camera;
use crate::error::Error;
use crate::geometry::Point;
use crate::units::Seconds;

impl Scene {
    /// The camera is not slowed with the tube, so its `t` goes at full speed.
    pub(super) fn camera_at(&self, time: Seconds) -> Camera {
        let file = &self.file;
        if file.zoom.is_none() && file.center.is_none() && file.shots.is_empty() {
            return Camera::default();
        }
        let mut evaluator = Evaluator::new(file, time);
        let usual = self.aim(
            &mut evaluator,
            file.zoom.as_ref(),
            file.center.as_ref(),
            time,
        );
        let Some(number) = self.script.number_at(time) else {
            return usual;
        };
        let shot = &file.shots[number];
        evaluator.enter(shot, self.script.chapters[number].elapsed(time));
        let own = self.aim(
            &mut evaluator,
            shot.zoom.as_ref(),
            shot.center.as_ref(),
            time,
        );
        // The frame is laid out once, so it must be ready for a close-up from the first shot on.
        let is_ever_close = file.shots.iter().any(|shot| shot.zoom.is_some());
        own.or(usual).or(Camera {
            zoom: is_ever_close.then_some(1.0),
            center: None,
        })
    }

    fn aim(
        &self,
        evaluator: &mut Evaluator<'_>,
        zoom: Option<&Placed<Number>>,
        center: Option<&Xy>,
        time: Seconds,
    ) -> Camera {
        let mut value = |number: &Number| {
            let value = evaluator.unchecked(number);
            if !value.is_finite()
                && let Number::Formula(formula) = number
            {
                let message = format!(
                    "this is not a finite number at t = {:.3}, so the camera goes without it",
                    time.0
                );
                self.warn(Error::new(message), formula.mark);
            }
            Some(value).filter(|value| value.is_finite())
        };
        let zoom = zoom.and_then(|zoom| value(&zoom.value));
        let point = |Coordinates([x, y]): &Xy| Some(Point::new(value(x)?, value(y)?));
        Camera {
            zoom: zoom.map(Camera::held_zoom),
            center: center.and_then(point),
        }
    }
}
