//! A tube for a drawing that was made for paper.
//!
//! Such a drawing was never kept within a beam's budget, and its owner wants to see it.

use crate::display_list::Drawing;
use crate::error::Result;
use crate::hardware::Tube;
use crate::units::Hertz;
use crate::vector::DisplayProcessor;

/// The limit of the settings `writing_speed` and `move_speed`.
const FASTEST_BEAM: f64 = 1000.0;
/// The beam is sped up by a little more than is needed.
const HEADROOM: f64 = 1.05;
/// The width of a line's light, over the spot's standard deviation.
const LINE_WIDTH: f64 = 3.3;
/// So many lines can overlap that the whole would burn out. The mean light is held to white over this.
const WHITE_OVER_MEAN: f64 = 3.0;
const LEAST_EXPOSURE: f64 = 0.01;
const WIDEST_FACE: f64 = 16.0 / 9.0;

/// The usual colour tube with a finer spot, sped up as much as `drawing` needs not to flicker.
/// Its name says by how much.
pub fn fast_enough_for(drawing: &dyn Drawing) -> Result<Tube> {
    let tube = Tube {
        spot: 0.0008,
        exposure: 1.35,
        glow: 0.18,
        halation: 0.04,
        ..Tube::preset("color-vector")?
    };
    let list = drawing.poster();
    let processor = DisplayProcessor::new(&tube, drawing.size());
    let budget = processor.trace(list.items.iter().enumerate()).budget();
    let load = budget.draw_time() / Hertz(tube.refresh_hz).period();
    if load <= 1.0 {
        return Ok(tube);
    }

    let wanted = (load * HEADROOM).ceil();
    let factor = wanted.min(FASTEST_BEAM / tube.writing_speed).floor();
    let aspect = drawing.size().aspect();
    let area = aspect.min(WIDEST_FACE / aspect);
    let mean_light = budget.lit_length * tube.spot * LINE_WIDTH * tube.exposure / area;
    let dimming = (WHITE_OVER_MEAN * mean_light).max(1.0);
    Ok(Tube {
        name: format!("{} x{factor}", tube.name),
        writing_speed: tube.writing_speed * factor,
        move_speed: (tube.move_speed * factor).min(FASTEST_BEAM),
        settle_us: tube.settle_us / factor,
        dwell_us: tube.dwell_us / factor,
        amplifier_mhz: 0.0,
        reorder: true,
        exposure: (tube.exposure / dimming).max(LEAST_EXPOSURE),
        ..tube
    })
}
