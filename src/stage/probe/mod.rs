//! What an engineer would read off any pipeline: the voltages, where the beam is, and what it is doing.

mod raster;
mod vector;
mod xy;

pub use raster::RasterProbe;

use crate::display_list::DisplayList;
use crate::geometry::Point;
use crate::monitor::Pipeline;
use crate::notation::keyword;
use crate::tube::Stroke;
use crate::units::{Interval, Seconds};
use crate::vector::Program;
use std::sync::Arc;
use vector::VectorProbe;
use xy::XyProbe;

/// A plot shows at least what passes in this many frames: a few seconds of watching.
const PLOTTED_FRAMES: f64 = 240.0;
const SHORTEST_PLOT: Seconds = Seconds(2e-6);
/// The plot of a pass that draws nothing.
const EMPTY_PLOT: Seconds = Seconds(1e-9);
const MOST_PLOTTED_LINES: f64 = 6.0;
/// While the beam is idle, the plot stays at this share of the busy time, just before its end.
const LAST_MOMENT: f64 = 0.999_999;

keyword! {
    /// How far one step goes.
    Stride: "step" {
        Frame = "frame",
        Line = "scan line or vector",
        Pixel = "pixel",
    }
}

/// One refresh cycle of a pipeline.
pub enum Probe {
    Raster(Box<RasterProbe>),
    Vector(VectorProbe),
    Xy(XyProbe),
}

/// The beam at one moment.
#[derive(Clone, Copy, Default)]
pub struct BeamState {
    /// Picture heights from the centre.
    pub at: Point,
    /// The strongest of `currents`, which are each gun's.
    pub intensity: f64,
    pub currents: [f32; 3],
    /// Whether it is on its way somewhere with the gun cut off.
    pub is_blanked: bool,
}

impl BeamState {
    /// At `time` on the clock of `ramps`. After the last, the beam rests where that ends.
    fn on_ramps(ramps: &[Stroke], time: Seconds) -> Self {
        let ramp = ramps.get(ramps.partition_point(|ramp| ramp.end() <= time.0));
        let intensity = ramp.map_or(0.0, |ramp| ramp.strongest_current().into());
        let latest = ramp.or(ramps.last());
        Self {
            at: latest.map_or(Point::ZERO, |ramp| ramp.at(time.0)),
            intensity,
            currents: ramp.map_or([0.0; 3], |ramp| ramp.current),
            is_blanked: intensity == 0.0,
        }
    }
}

/// How a cycle is spent.
pub struct TimeSpent {
    pub drawing: Seconds,
    /// In blank travel.
    pub blank: Seconds,
    pub idle: Seconds,
}

impl TimeSpent {
    fn new(cycle: Interval, drawing: Seconds, blank: Seconds) -> Self {
        Self {
            drawing,
            blank,
            idle: (cycle.length() - drawing - blank).max(Seconds::ZERO),
        }
    }
}

impl Probe {
    /// Of the cycle in progress at `time`.
    pub fn new(pipeline: Pipeline<'_>, time: Seconds) -> Self {
        match pipeline {
            Pipeline::Raster(raster) => Self::Raster(Box::new(RasterProbe::new(raster, time))),
            Pipeline::Vector(refresher) => {
                Self::Vector(VectorProbe::refreshed(refresher.pass(time)))
            }
            Pipeline::Storage(refresher) => Self::Vector(VectorProbe::stored(refresher.pass(time))),
            Pipeline::Xy(driver) => Self::Xy(XyProbe::new(driver, time)),
        }
    }

    pub fn cycle(&self) -> Interval {
        match self {
            Self::Raster(raster) => raster.cycle,
            Self::Vector(vector) => vector.pass.when,
            Self::Xy(xy) => xy.cycle,
        }
    }

    pub fn list(&self) -> Option<Arc<DisplayList>> {
        match self {
            Self::Raster(raster) => Some(Arc::clone(&raster.picture.list)),
            Self::Vector(vector) => Some(Arc::clone(&vector.pass.list)),
            Self::Xy(_) => None,
        }
    }

    /// The voltages of a beam that is not on a raster, timed from the start of the cycle.
    pub fn ramps(&self) -> &[Stroke] {
        match self {
            Self::Raster(_) => &[],
            Self::Vector(vector) => vector.ramps(),
            Self::Xy(xy) => &xy.strokes,
        }
    }

    /// `None` if there is no display processor.
    pub fn program(&self) -> Option<Program> {
        match self {
            Self::Vector(vector) => Some(Program::of(&vector.pass.trace.voltages)),
            Self::Raster(_) | Self::Xy(_) => None,
        }
    }

    /// The scan line, pixel, vector or sample in progress at `time`; `None` for a frame.
    pub fn stride(&self, stride: Stride, time: Seconds) -> Option<Interval> {
        if stride == Stride::Frame {
            return None;
        }
        Some(match self {
            Self::Raster(raster) => raster.stride(stride, time),
            Self::Vector(vector) => vector.vector_at(time),
            Self::Xy(xy) => xy.sample_at(time),
        })
    }

    /// The voltages at `time`, before any amplifier.
    pub fn read(&self, time: Seconds) -> BeamState {
        match self {
            Self::Raster(raster) => raster.read(time),
            _ => BeamState::on_ramps(self.ramps(), time - self.cycle().start),
        }
    }

    /// The scan line and column, the display-list instruction, or the sample.
    pub fn status(&self, time: Seconds) -> String {
        match self {
            Self::Raster(raster) => raster.status(time),
            Self::Vector(vector) => vector.status(time),
            Self::Xy(xy) => xy.status(time),
        }
    }

    pub fn time_spent(&self) -> TimeSpent {
        match self {
            Self::Raster(raster) => raster.time_spent(),
            Self::Vector(vector) => vector.time_spent(),
            Self::Xy(xy) => TimeSpent::new(xy.cycle, xy.cycle.length(), Seconds::ZERO),
        }
    }

    /// The name of the pipeline, its refresh rate and its memory.
    pub fn facts(&self) -> String {
        match self {
            Self::Raster(raster) => raster.facts(),
            Self::Vector(vector) => vector.facts(),
            Self::Xy(xy) => xy.facts(),
        }
    }

    /// The stretch of time that a plot should show round `time`, given how much a frame covers.
    pub fn plot_window(&self, time: Seconds, frame: Seconds) -> Interval {
        let cycle = self.cycle();
        let busy = cycle.length() - self.time_spent().idle;
        let wanted = (frame * PLOTTED_FRAMES).max(SHORTEST_PLOT);
        // In steps of two, so that the plot holds still.
        let halvings = (busy / wanted).log2().floor().max(0.0);
        let longest = match self {
            Self::Raster(raster) => raster.line_period() * MOST_PLOTTED_LINES,
            _ => busy,
        };
        let length = Seconds(busy.0 / halvings.exp2())
            .min(longest)
            .max(EMPTY_PLOT);
        let within = (time - cycle.start).min(busy * LAST_MOMENT);
        let start = cycle.start + length * (within / length).floor();
        Interval::new(start, start + length)
    }
}

/// The start of the step that `time` lies in, of steps from `origin`.
fn step_start(time: Seconds, origin: Seconds, step: Seconds) -> Seconds {
    origin + step * time.steps_since(origin, step)
}
