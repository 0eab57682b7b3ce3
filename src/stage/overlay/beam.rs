//! Overlays that follow the beam on the tube: a ring round it, and its blanked moves.

use crate::geometry::Point;
use crate::geometry::clip::Segment;
use crate::stage::painter::{AMBER, CYAN, Painter};
use crate::stage::pane::Placement;
use crate::stage::probe::{Probe, RasterProbe};
use crate::units::Seconds;

/// More strokes than this would only be a blur, and a slow one.
pub(super) const MOST_STROKES: usize = 20_000;
/// In ems.
const RING_RADIUS: f64 = 0.6;
const MOVE: u32 = 0x5a6e96;
/// A share of a scan line that is safely past its start.
const INTO_LINE: f64 = 1e-6;

pub fn ring(painter: &mut Painter<'_>, place: Placement, probe: &Probe, time: Seconds) {
    let beam = probe.read(time);
    let color = if beam.is_blanked { CYAN } else { AMBER };
    painter.ring(place.beam(beam.at), RING_RADIUS * painter.em, color);
}

/// Retrace and blanked moves, dashed.
pub fn moves(painter: &mut Painter<'_>, place: Placement, probe: &Probe, time: Seconds) {
    let moves = match probe {
        Probe::Raster(raster) => retraces(raster, time),
        _ => blanked_moves(probe),
    };
    for (from, to) in moves {
        for piece in place.bent(from, to) {
            painter.dashed(piece, MOVE);
        }
    }
}

/// That of the scan line in progress, if there is one, and that of the field.
fn retraces(probe: &RasterProbe, time: Seconds) -> Vec<Segment> {
    let raster = probe.layout.raster;
    let within = time - probe.cycle.start;
    let mut retraces = Vec::new();
    if probe.layout.mode.scan_at(within).line.is_some() {
        let period = probe.line_period();
        let height_of = |line: f64| {
            let start = probe.cycle.start + period * (line + INTO_LINE);
            probe.read(start).at.y
        };
        let line = (within / period).floor();
        let from = Point::new(raster.x1, height_of(line));
        let to = Point::new(raster.x0, height_of(line + 1.0));
        retraces.push((from, to));
    }
    let bottom_right = Point::new(raster.x1, raster.y0);
    let top_left = Point::new(raster.x0, raster.y1);
    retraces.push((bottom_right, top_left));
    retraces
}

fn blanked_moves(probe: &Probe) -> Vec<Segment> {
    let ramps = probe.ramps().iter();
    ramps
        .filter(|ramp| !ramp.is_lit() && ramp.from != ramp.to)
        .take(MOST_STROKES)
        .map(|ramp| ramp.ends())
        .collect()
}
