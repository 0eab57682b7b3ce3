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
    has_colors: bool,
    /// `None` for RGB.
    link: Option<String>,
}

impl RasterProbe {
    pub(super) fn new(pipeline: &mut RasterPipeline, time: Seconds) -> Self {
        Self {
            layout: pipeline.controller.layout().clone(),
            picture: pipeline.controller.picture_at(time),
            cycle: pipeline.buffer_cycle(time),
            has_colors: pipeline.controller.has_colors(),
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
        let pixel = scan.pixel.map_or(0, |StruckPixel { column, line }| {
            self.picture
                .buffer
                .row(line / self.layout.mode.scans_per_row)[column]
        });
        let [_, red, green, blue] = pixel.to_be_bytes().map(|level| f32::from(level) / 255.0);
        let strongest = red.max(green).max(blue);
        BeamState {
            at: Point::new(
                raster.x0 + scan.across * raster.width(),
                raster.y1 - scan.down * raster.height(),
            ),
            intensity: strongest.into(),
            currents: if self.has_colors {
                [red, green, blue]
            } else {
                [strongest, 0.0, 0.0]
            },
            is_blanked: scan.pixel.is_none(),
        }
    }

    pub(super) fn status(&self, time: Seconds) -> String {
        let mode = &self.layout.mode;
        let within = time - self.cycle.start;
        let scan = mode.scan_at(within);
        let place = match scan.pixel {
            Some(StruckPixel { column, line }) => format!("scan line {line}, column {column}"),
            None if scan.line.is_some() => "horizontal retrace".into(),
            None => "vertical retrace".into(),
        };
        match mode.fields {
            1 => place,
            _ if within < mode.line_start(1) => format!("first field (even lines): {place}"),
            _ => format!("second field (odd lines): {place}"),
        }
    }

    pub(super) fn time_spent(&self) -> TimeSpent {
        let mode = &self.layout.mode;
        let pixels = mode.resolution.width * mode.scan_lines();
        let share = mode.pixel_clock().period() * pixels as f64 / mode.cycle();
        // A set that has lost its hold has a cycle of its own, but is sent the same share of picture.
        let visible = self.cycle.length() * share;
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
            bytes(self.picture.memory().bytes())
        )
    }
}
