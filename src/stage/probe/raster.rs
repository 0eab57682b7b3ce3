//! A probe on a video controller.

use super::{BeamState, Stride, TimeSpent, step_start};
use crate::geometry::Point;
use crate::hardware::StruckPixel;
use crate::raster::{BufferedPicture, Layout, RasterPipeline};
use crate::stage::quantities::bytes;
use crate::units::{Interval, Seconds};
use std::sync::Arc;

pub struct RasterProbe {
    pub layout: Layout,
    pub picture: Arc<BufferedPicture>,
    pub cycle: Interval,
    /// `None` for RGB.
    link: Option<String>,
}

impl RasterProbe {
    pub(super) fn new(pipeline: &mut RasterPipeline, time: Seconds) -> Self {
        Self {
            layout: pipeline.controller.layout().clone(),
            picture: pipeline.controller.picture_at(time),
            cycle: pipeline.buffer_cycle(time),
            link: pipeline.link_name(),
        }
    }

    pub fn line_period(&self) -> Seconds {
        self.layout.mode.line_rate().period()
    }

    /// The scan line or the pixel in progress at `time`.
    pub(super) fn stride(&self, stride: Stride, time: Seconds) -> Interval {
        let line = self.line_period();
        let step = if stride == Stride::Line {
            line
        } else {
            self.layout.mode.pixel_clock().period()
        };
        let line_start = step_start(time, self.cycle.start, line);
        let start = step_start(time, line_start, step);
        let end = (start + step).min(line_start + line);
        Interval::new(start, end.min(self.cycle.end))
    }

    pub fn read(&self, time: Seconds) -> BeamState {
        let scan = self.layout.mode.scan_at(time - self.cycle.start);
        let raster = self.layout.raster;
        let level = match scan.pixel {
            Some(StruckPixel { column, line }) => self.brightest_level(column, line),
            None => 0,
        };
        BeamState {
            at: Point::new(
                raster.x0 + scan.across * raster.width(),
                raster.y1 - scan.down * raster.height(),
            ),
            intensity: f64::from(level) / 255.0,
            is_blanked: scan.pixel.is_none(),
        }
    }

    fn brightest_level(&self, column: usize, line: usize) -> u8 {
        let row = self
            .picture
            .buffer
            .row(line / self.layout.mode.scans_per_row);
        row[column].to_le_bytes().into_iter().fold(0, u8::max)
    }

    pub(super) fn status(&self, time: Seconds) -> String {
        let scan = self.layout.mode.scan_at(time - self.cycle.start);
        if scan.line.is_none() {
            "vertical retrace".into()
        } else if let Some(StruckPixel { column, line }) = scan.pixel {
            format!("scan line {line}, column {column}")
        } else {
            "horizontal retrace".into()
        }
    }

    pub(super) fn time_spent(&self) -> TimeSpent {
        let mode = &self.layout.mode;
        let pixels = mode.resolution.width * mode.scan_lines();
        let visible = mode.pixel_clock().period() * pixels as f64;
        TimeSpent::new(self.cycle, visible, self.cycle.length() - visible)
    }

    pub(super) fn facts(&self) -> String {
        let mode = &self.layout.mode;
        let interlaced = if mode.fields == 2 { " interlaced" } else { "" };
        let link = self
            .link
            .as_ref()
            .map_or(String::new(), |link| format!(" · {link}"));
        format!(
            "raster {}×{}{interlaced}{link} · {:.1} Hz · frame buffer {}",
            mode.resolution.width,
            mode.resolution.height,
            mode.field_rate().0,
            bytes(self.layout.memory())
        )
    }
}
