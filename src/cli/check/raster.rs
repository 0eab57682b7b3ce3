//! What the raster pipeline makes of a display list.

use crate::display_list::{DisplayList, Drawing};
use crate::hardware::Tube;
use crate::monitor::Setup;
use crate::raster::{Layout, RasterPipeline, Subject, TOO_MANY_PIXELS, notes};
use crate::stage::bytes;
use serde_json::{Value, json};
use std::sync::Arc;

pub struct RasterReport {
    tube: Tube,
    layout: Layout,
    bytes: usize,
    is_cut_short: bool,
    /// Such as "NTSC composite". `None` for RGB.
    link: Option<String>,
    pub notes: Vec<String>,
}

impl RasterReport {
    pub fn new(
        tube: Tube,
        setup: Setup,
        drawing: &Arc<dyn Drawing>,
        list: &Arc<DisplayList>,
    ) -> Self {
        let subject = Subject::of(&**drawing);
        let layout = Layout::new(&tube, subject, setup.placing());
        let mut pipeline =
            RasterPipeline::new(drawing.clone(), &tube, layout.clone(), setup.algorithm);
        let picture = pipeline.controller.draw(list.clone(), None);
        Self {
            link: pipeline.link_name(),
            notes: notes(&tube, subject, setup.placing(), &layout),
            tube,
            layout,
            bytes: picture.memory().bytes(),
            is_cut_short: picture.is_cut_short,
        }
    }

    pub fn warnings(&self) -> Vec<String> {
        if self.is_cut_short {
            vec![TOO_MANY_PIXELS.into()]
        } else {
            Vec::new()
        }
    }

    pub fn to_json(&self) -> Value {
        let mode = &self.layout.mode;
        json!({
            "tube": self.tube.name,
            "width": mode.resolution.width,
            "height": mode.resolution.height,
            "refresh_hz": mode.field_rate().0,
            "line_rate_hz": mode.line_rate().0,
            "pixel_clock_hz": mode.pixel_clock().0,
            "interlaced": mode.fields == 2,
            "frame_buffer_bytes": self.bytes,
            "signal": self.link.as_deref().unwrap_or("RGB"),
        })
    }

    pub fn line(&self) -> String {
        let mode = &self.layout.mode;
        let link = self
            .link
            .as_ref()
            .map_or(String::new(), |link| format!(", as {link}"));
        format!(
            "raster ({}): {} at {:.2} Hz, lines at {:.3} kHz{link}; frame buffer {}",
            self.tube.name,
            mode.resolution,
            mode.field_rate().0,
            mode.line_rate().0 / 1e3,
            bytes(self.bytes)
        )
    }
}
