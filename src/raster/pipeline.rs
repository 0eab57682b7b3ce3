//! A video controller and its link to the set, as a screen sees them.

use super::controller::VideoController;
use super::layout::Layout;
use super::television::{Instruments, Television};
use crate::display_list::{Drawing, LineAlgorithm};
use crate::geometry::Rect;
use crate::hardware::{Mode, Tube};
use crate::units::{Interval, Seconds};
use std::sync::Arc;

pub struct RasterPipeline {
    pub controller: VideoController,
    /// `None` if the controller drives the guns and the deflection itself, over RGB.
    pub television: Option<Television>,
}

impl RasterPipeline {
    pub fn new(
        drawing: Arc<dyn Drawing>,
        tube: &Tube,
        layout: Layout,
        algorithm: LineAlgorithm,
    ) -> Self {
        Self {
            television: Television::new(&*drawing, tube, &layout),
            controller: VideoController::new(drawing, tube, layout, algorithm),
        }
    }

    /// The beam's own scan.
    pub fn scan(&self) -> &Mode {
        match &self.television {
            Some(television) => &television.scan,
            None => &self.controller.layout().mode,
        }
    }

    /// The area that it covers, in picture heights.
    pub fn raster(&self) -> Rect {
        match &self.television {
            Some(television) => television.raster,
            None => self.controller.layout().raster,
        }
    }

    /// The beam's pass over all of its lines that is in progress at `time`.
    pub fn cycle(&self, time: Seconds) -> Interval {
        match &self.television {
            Some(television) => television.cycle(time),
            None => self.controller.cycle(time),
        }
    }

    /// Its vertical sweep that is in progress at `time`.
    pub fn field(&self, time: Seconds) -> Interval {
        match &self.television {
            Some(television) => television.field(time),
            None => field_of(self.cycle(time), self.scan(), time),
        }
    }

    /// [`Self::cycle`], counted from when the beam gets to the frame buffer's first pixel.
    pub fn buffer_cycle(&self, time: Seconds) -> Interval {
        let lead = self
            .television
            .as_ref()
            .map_or(Seconds::ZERO, |television| television.lead);
        let cycle = self.cycle(time - lead);
        let before_first = if time < lead {
            cycle.length()
        } else {
            Seconds::ZERO
        };
        Interval::new(
            cycle.start + lead - before_first,
            cycle.end + lead - before_first,
        )
    }

    /// The mean current that the picture at `time` asks of the guns, as a share of white's.
    pub fn load(&mut self, time: Seconds) -> f64 {
        match &mut self.television {
            Some(television) => television.sweep(time, &mut self.controller).load(),
            None => self.controller.picture_at(time).buffer.load(),
        }
    }

    /// What instruments on the cable show at `time`. `None` for RGB.
    pub fn instruments(&mut self, time: Seconds) -> Option<Instruments> {
        let television = self.television.as_mut()?;
        Some(television.instruments(time, &mut self.controller))
    }

    /// Such as "NTSC composite". `None` for RGB.
    pub fn link_name(&self) -> Option<String> {
        self.television.as_ref().map(Television::link_name)
    }
}

/// The field of a `cycle` of `scan` that `time` lies in.
pub(super) fn field_of(cycle: Interval, scan: &Mode, time: Seconds) -> Interval {
    if scan.fields == 1 {
        return cycle;
    }
    let second = cycle.start + scan.line_start(1) * (cycle.length() / scan.cycle());
    if time < second {
        Interval::new(cycle.start, second)
    } else {
        Interval::new(second, cycle.end)
    }
}
