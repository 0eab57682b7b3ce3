//! What the raster pipeline makes of a display list.

use crate::display_list::{DisplayList, Drawing};
use crate::hardware::Tube;
use crate::monitor::Setup;
use crate::raster::{Layout, Subject, TOO_MANY_PIXELS, VideoController};
use crate::stage::bytes;
use serde_json::{Value, json};
use std::sync::Arc;

pub struct RasterReport {
    tube: Tube,
    layout: Layout,
    is_cut_short: bool,
}

impl RasterReport {
    pub fn new(
        tube: Tube,
        setup: Setup,
        drawing: &Arc<dyn Drawing>,
        list: &Arc<DisplayList>,
    ) -> Self {
        let layout = Layout::new(&tube, Subject::of(&**drawing), setup.placing());
        let mut controller =
            VideoController::new(drawing.clone(), &tube, layout.clone(), setup.algorithm);
        let picture = controller.draw(list.clone(), None);
        Self {
            tube,
            layout,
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
            "frame_buffer_bytes": self.layout.memory(),
        })
    }

    pub fn line(&self) -> String {
        let mode = &self.layout.mode;
        format!(
            "raster ({}): {} at {:.2} Hz, lines at {:.3} kHz; frame buffer {}",
            self.tube.name,
            mode.resolution,
            mode.field_rate().0,
            mode.line_rate().0 / 1e3,
            bytes(self.layout.memory())
        )
    }
}
