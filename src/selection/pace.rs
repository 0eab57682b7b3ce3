//! `--speed auto`: a speed at which one refresh can be followed, and a vector beam that takes all of it.

use super::{Input, Sides};
use crate::hardware::{Display, Setting, Tube};
use crate::raster::Layout;
use crate::units::{Hertz, Seconds};
use crate::vector::DisplayProcessor;

/// How long a refresh is watched for, about.
const WATCHED: Seconds = Seconds(8.0);
/// The share of a refresh that a slowed beam draws for. The rest shows that it waits, and lets a scene grow.
const BUSY_SHARE: f64 = 0.9;
/// A beam is left alone if it would be slowed by less than this.
const LEAST_SLOWING: f64 = 1.1;

/// One refresh, at the speed that suits it.
pub struct Pace {
    pub speed: f64,
    /// How long it is watched for.
    pub length: Seconds,
}

impl Pace {
    /// For the slowest of the tubes on show, at `time`.
    pub fn of(sides: &Sides, input: &Input, time: Seconds) -> Self {
        let refresh = |tube: &Tube| match tube.display {
            Display::Raster => Layout::new(tube, input.subject(), sides.setup.placing())
                .mode
                .cycle(),
            Display::Vector => Hertz(tube.refresh_hz)
                .period()
                .max(draw_time(tube, input, time)),
        };
        let refresh = sides
            .visible()
            .iter()
            .map(refresh)
            .fold(Seconds::ZERO, Seconds::max);
        let speed = round_number(WATCHED / refresh).max(1.0).recip();
        Self {
            speed,
            length: refresh * speed.recip(),
        }
    }
}

/// The nearest multiple of a half of its leading power of ten, so that 480 is 500.
fn round_number(number: f64) -> f64 {
    let step = 10_f64.powf(number.log10().floor()) / 2.0;
    (number / step).round() * step
}

fn draw_time(tube: &Tube, input: &Input, time: Seconds) -> Seconds {
    let Some(drawing) = input.drawing() else {
        return Seconds::ZERO;
    };
    let processor = DisplayProcessor::new(tube, drawing.size());
    processor
        .trace(drawing.at(time).items.iter().enumerate())
        .budget()
        .draw_time()
}

/// Slows the beam of a vector `tube` until the picture at `time` nearly fills a refresh. Says by how much, if it does.
pub fn slow_beam(tube: &mut Tube, input: &Input, time: Seconds) -> Option<f64> {
    if tube.display != Display::Vector {
        return None;
    }
    let takes = draw_time(tube, input, time);
    let wanted = BUSY_SHARE * (Hertz(tube.refresh_hz).period() / takes);
    if takes == Seconds::ZERO || wanted < LEAST_SLOWING {
        return None;
    }
    let factor = if wanted < 10.0 {
        (wanted * 10.0).floor() / 10.0
    } else {
        wanted.floor()
    };
    let scale = |key: &str, value: &mut f64, factor: f64| {
        if let Some(range) = Setting::named(key)
            .ok()
            .and_then(|setting| setting.range.as_ref())
        {
            *value = (*value * factor).clamp(*range.start(), *range.end());
        }
    };
    scale("writing_speed", &mut tube.writing_speed, factor.recip());
    scale("move_speed", &mut tube.move_speed, factor.recip());
    scale("vector_us", &mut tube.vector_us, factor);
    scale("dwell_us", &mut tube.dwell_us, factor);
    scale("vertex_us", &mut tube.vertex_us, factor);
    scale("settle_us", &mut tube.settle_us, factor);
    tube.name = format!("{}, beam {factor}× slower", tube.name);
    Some(factor)
}
