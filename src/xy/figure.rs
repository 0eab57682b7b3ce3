//! A track's figure as a display list, for a raster, which has no amplifiers to drive.

use super::Track;
use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::geometry::{BezPath, Point};
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

const SIDE: usize = 240;
const PERIOD: f64 = 1.0 / 60.0;

pub struct Figure(pub Track);

impl Drawing for Figure {
    fn size(&self) -> Resolution {
        Resolution::new(SIDE, SIDE)
    }

    /// The path of the sixtieth of a second that starts at `time`.
    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let (mut path, mut list) = (BezPath::new(), DisplayList::default());
        self.0.path(
            (time.0 * self.0.rate()) as u64..((time.0 + PERIOD) * self.0.rate()).ceil() as u64,
            |_, at, intensity| {
                let [x, y] = at.map(|share| f64::from(share + 1.0) * SIDE as f64 / 2.0 - 0.5);
                if intensity > 0.25 {
                    path.line_to(Point::new(x, y))
                } else {
                    path.move_to(Point::new(x, y))
                }
            },
        );
        list.push(
            Primitive::Path(path),
            Pen {
                color: Color([70, 255, 120]),
                ..Pen::default()
            },
        );
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        false
    }
}
