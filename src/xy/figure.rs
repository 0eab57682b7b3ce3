//! A track's figure as a display list, for a raster, which has no amplifiers to drive.

use super::Track;
use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::geometry::{BezPath, Point};
use crate::units::{Interval, Resolution, Seconds};
use std::sync::Arc;

/// The width and height of the scene.
const SIDE: usize = 240;
/// The seconds of the path that one list shows.
const PERIOD: f64 = 1.0 / 60.0;
/// The line is either drawn or not: it is, where the intensity is above this.
const LIT: f32 = 0.25;
const GREEN: Color = Color([70, 255, 120]);

pub struct TrackFigure(pub Track);

impl Drawing for TrackFigure {
    fn size(&self) -> Resolution {
        Resolution::new(SIDE, SIDE)
    }

    /// The path of the sixtieth of a second that starts at `time`, unless the track is held.
    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let Self(track) = self;
        let shown = track
            .held
            .unwrap_or(Interval::new(time, time + Seconds(PERIOD)));
        let first = (shown.start.0 * track.rate()) as u64;
        let end = (shown.end.0 * track.rate()).ceil() as u64;

        let mut path = BezPath::new();
        track.path(first..end, |_, deflection, intensity| {
            let [x, y] = deflection.map(|share| f64::from(share + 1.0) * SIDE as f64 / 2.0 - 0.5);
            if intensity > LIT {
                path.line_to(Point::new(x, y));
            } else {
                path.move_to(Point::new(x, y));
            }
        });

        let pen = Pen {
            color: GREEN,
            ..Pen::default()
        };
        let mut list = DisplayList::default();
        list.push(Primitive::Path(path), pen);
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        false
    }
}
