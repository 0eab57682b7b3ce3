//! What a display keeps: a raster's [`values`], or a vector tube's [`instructions`]. Its constants are lengths in ems.

mod instructions;
mod values;

use super::panel::{Line, PANEL};
use crate::display_list::font::Align;
use crate::display_list::{DisplayList, Origin};
use crate::geometry::{Affine, Point, Rect};
use crate::monitor::{Monitor, Pipeline, Shot};
use crate::raster::BufferedPicture;
use crate::stage::painter::{AMBER, BRIGHT, GREEN, Painter};
use crate::stage::probe::Probe;
use crate::units::Seconds;
use std::sync::Arc;

pub const HEIGHT: f64 = 19.0;
const GAP: f64 = 0.4;
const PADDING: f64 = 0.7;
/// For the heading, and for each of the two lines at the foot.
const LINE: f64 = 1.8;
const TEXT_HEIGHT: f64 = 0.92;
/// What has been written stays marked for so long, as the viewer lives it.
const FRESH: Seconds = Seconds(0.8);

/// What is needed beyond a probe.
pub struct Recollection {
    time: Seconds,
    /// Whether the beam is slow enough to follow.
    is_slow: bool,
    /// What there was a little earlier, to tell what has just been written. Only a scene is asked.
    earlier_picture: Option<Arc<BufferedPicture>>,
    lists: Option<[Arc<DisplayList>; 2]>,
    /// The place that the user points at, in picture heights.
    pointed_at: Option<Point>,
    beam_to_scene: Affine,
}

/// The words round a panel's body.
struct Legend {
    heading: String,
    reading: String,
    writing: String,
}

impl Recollection {
    pub fn new(
        monitor: &mut Monitor,
        probe: &Probe,
        shot: &Shot,
        time: Seconds,
        pointed_at: Option<Point>,
    ) -> Self {
        let cycle = probe.cycle();
        let earlier = (time - FRESH * shot.speed)
            .min(cycle.start - cycle.length() * 0.5)
            .max(Seconds::ZERO);
        let drawing = monitor.source().drawing();
        let is_watched =
            drawing.origin() == Origin::Drawn && !drawing.is_still() && probe.list().is_some();
        let scene_to_beam = monitor.scene_to_beam();
        let mut recollection = Self {
            time,
            is_slow: shot.nominal < cycle.length() * 0.25,
            earlier_picture: None,
            lists: None,
            pointed_at: pointed_at.map(|point| scene_to_beam * point),
            beam_to_scene: scene_to_beam.inverse(),
        };
        match monitor.pipeline() {
            _ if !is_watched => {}
            Pipeline::Raster(raster) => {
                recollection.earlier_picture = Some(raster.controller.picture_at(earlier))
            }
            _ => recollection.lists = Some([earlier, cycle.start].map(|time| drawing.at(time))),
        }
        recollection
    }
}

pub fn draw(painter: &mut Painter<'_>, area: Rect, probe: &Probe, recollection: &Recollection) {
    let em = painter.em;
    let panel = area.inflate(0.0, -GAP * em);
    let inner = panel.inflate(-PADDING * em, -GAP * em);
    let body = Rect::new(
        inner.x0,
        inner.y0 + LINE * em,
        inner.x1,
        inner.y1 - 2.0 * LINE * em,
    );
    if body.width() < 8.0 * em || body.height() < 2.0 * em {
        return;
    }
    painter.fill(panel, PANEL, 1.0);
    let legend = match probe {
        Probe::Raster(raster) => values::draw(painter, body, raster, recollection),
        _ => instructions::draw(painter, body, probe, recollection),
    };
    for (text, top, color) in [
        (legend.heading, inner.y0 - GAP * em, BRIGHT),
        (legend.reading, body.y1 + GAP * em, AMBER),
        (legend.writing, body.y1 + (GAP + LINE) * em, GREEN),
    ] {
        let room = Rect::new(inner.x0, top, inner.x1, top + LINE * em);
        Line::within(room, TEXT_HEIGHT, Align::Left, em).write(painter, &text, color);
    }
}

/// The first of so many that are `shown` of `count`, in pages that overlap by half, such that `wanted` is well inside.
fn page_start(wanted: usize, shown: usize, count: usize) -> usize {
    let stride = (shown / 2).max(1);
    let start = wanted.saturating_sub(shown / 4) / stride * stride;
    start.min(count.saturating_sub(shown))
}
