//! Where a recording's frames come from: the tubes, or the frame buffer of one.

use crate::error::{Error, Result};
use crate::monitor::{Pipeline, Shot};
use crate::raster::{BufferedPicture, RasterPipeline};
use crate::stage::Stage;
use crate::tube::PixelFormat;
use crate::units::{Resolution, Seconds};
use std::sync::Arc;

pub struct FrameSource {
    stage: Stage,
    pub size: Resolution,
    is_tap: bool,
}

/// Pixels that can be recorded.
pub trait Recorded: PixelFormat {
    fn shoot(source: &mut FrameSource, shot: &Shot, frame: &mut [Self]);
}

impl FrameSource {
    pub fn of(stage: Stage, size: Resolution) -> Self {
        Self {
            stage,
            size,
            is_tap: false,
        }
    }

    /// On the frame buffer of the first raster.
    pub fn tap(mut stage: Stage) -> Result<Self> {
        while let Some(pane) = stage.panes.first_mut() {
            if let Pipeline::Raster(raster) = pane.monitor.pipeline() {
                return Ok(Self {
                    size: raster.controller.layout().mode.resolution,
                    stage,
                    is_tap: true,
                });
            }
            stage.panes.remove(0);
        }
        Err(Error::new("a vector display has no frame buffer to tap").help("use a raster tube"))
    }

    /// Does ahead of time what it can of `shot`.
    pub fn prepare<P: PixelFormat>(&mut self, shot: &Shot) {
        if self.tapped(shot).is_none() {
            self.stage.expose::<P>(shot, self.size);
        }
    }

    /// How long its tubes take to come within a thousandth of their brightness.
    pub fn settling_time(&mut self) -> Seconds {
        if self.is_tap {
            return Seconds::ZERO;
        }
        self.stage.settled_at(self.size)
    }

    pub fn notes(&self) -> Vec<String> {
        self.stage.notes()
    }

    pub fn take_warnings(&mut self) -> Vec<String> {
        self.stage.take_warnings()
    }

    /// What the frame buffer holds half way through `shot`, or while it has the shot's picture of a video.
    fn tapped(&mut self, shot: &Shot) -> Option<Arc<BufferedPicture>> {
        let shot = self.stage.clock().tube_shot(shot);
        let Pipeline::Raster(RasterPipeline { controller, .. }) =
            self.stage.panes[0].monitor.pipeline()
        else {
            return None;
        };
        if !self.is_tap {
            return None;
        }
        // Each field of an interlaced cycle has a picture of its own.
        let is_progressive = controller.layout().mode.fields == 1;
        let cycle = shot.latest_cycle_of_subject(&mut |time| controller.cycle(time));
        let interval = cycle.filter(|_| is_progressive).unwrap_or(shot.interval);
        Some(controller.picture_at(interval.middle()))
    }
}

impl Recorded for u32 {
    fn shoot(source: &mut FrameSource, shot: &Shot, frame: &mut [Self]) {
        match source.tapped(shot) {
            Some(picture) => frame.copy_from_slice(picture.buffer.pixels()),
            None => _ = source.stage.render(shot, source.size, frame),
        }
    }
}

impl Recorded for [f32; 3] {
    fn shoot(source: &mut FrameSource, shot: &Shot, frame: &mut [Self]) {
        match source.tapped(shot) {
            Some(picture) => picture.buffer.to_light(frame),
            None => _ = source.stage.develop(shot, source.size, frame),
        }
    }
}
