//! Lays out one or two monitors in a frame, with their overlays. The window and recordings both get their frames here.

mod annotate;
mod backdrop;
mod frame_key;
mod graph;
mod heading;
mod layout;
mod lettering;
mod overlay;
mod painter;
mod pane;
mod probe;
mod quantities;
mod split;
mod strip;
mod symbols;
#[cfg(test)]
mod tests;
mod wipe;

pub use backdrop::Background;
pub use graph::grid_picture;
pub use heading::Heading;
pub use overlay::{Overlay, Overlays};
pub use painter::Painter;
pub use pane::Pane;
pub use probe::{Probe, Stride};
pub use quantities::{bytes, duration};
#[cfg(feature = "controls")]
pub use quantities::{significant, speed};
pub use split::{Pairing, Split};

use crate::display_list::{Camera, DisplayList};
use crate::error::Result;
use crate::geometry::{Point, Rect};
use crate::lesson::Stepper;
use crate::monitor::{Clock, Monitor, Shot, check_memory};
use crate::tube::{Canvas, PixelFormat};
use crate::units::{Resolution, Seconds};
use backdrop::Backdrop;
use frame_key::FrameKey;
use kurbo::Size;
use rayon::prelude::*;
use std::sync::Arc;
use wipe::Layers;

pub struct Stage {
    pub panes: Vec<Pane>,
    pub overlays: Overlays,
    /// It may change between frames. Moving a wipe keeps the afterglow.
    pub split: Split,
    pub heading: Heading,
    /// By how much `--speed auto` has slowed a vector beam.
    pub beam_slowed: Option<f64>,
    /// Step mode, which has a page of its own.
    pub stepper: Option<Stepper>,
    /// The point of the scene under the magnifier; the centre if `None`.
    pub magnified: Option<Point>,
    /// What the user asks of the camera. It may change between frames, and all the tubes follow it.
    pub camera: Camera,
    /// Whether the tubes take all the height that there is, because the camera may close in.
    pub is_close_up: bool,
    /// Black if `None`.
    pub background: Option<Background>,
    backdrop: Option<Backdrop>,
    layers: Layers,
    /// What the tallest heading takes, and the size of frame that it was measured for.
    title_room: Option<(Resolution, Size)>,
    /// The captions that the frame's margins hold, once they and the title have been written.
    written: Option<Vec<String>>,
    /// What the frame was last drawn for, if it still holds that.
    drawn: Option<FrameKey>,
    /// Whether the tubes have changed since then.
    has_changed: bool,
    /// The warnings that have been given.
    warned: Vec<&'static str>,
}

impl Stage {
    pub fn new(monitors: Vec<Monitor>, overlays: Overlays) -> Self {
        let panes = monitors
            .into_iter()
            .map(|monitor| Pane {
                monitor,
                area: Rect::ZERO,
                strips: Rect::ZERO,
                strip_em: 1.0,
            })
            .collect();
        Self {
            panes,
            overlays,
            split: Split::default(),
            heading: Default::default(),
            beam_slowed: None,
            stepper: None,
            magnified: None,
            camera: Camera::default(),
            is_close_up: false,
            background: None,
            backdrop: None,
            layers: Layers::default(),
            title_room: None,
            written: None,
            drawn: None,
            has_changed: false,
            warned: Vec::new(),
        }
    }

    /// All the tubes have the same.
    pub fn clock(&self) -> &Clock {
        self.panes[0].monitor.clock()
    }

    /// The display list that the first tube is showing at `time`.
    pub fn list(&mut self, time: Seconds) -> Option<Arc<DisplayList>> {
        let tube_time = self.clock().tube_time(time);
        let monitor = &mut self.panes[0].monitor;
        let list = Probe::new(monitor.pipeline(), tube_time).list()?;
        Some(monitor.upright_list(time).unwrap_or(list))
    }

    /// Which tube is seen at a pixel of the frame.
    pub fn pane_at(&self, place: Point) -> Option<usize> {
        (0..self.panes.len()).find(|&pane| self.seen_area(pane).contains(place))
    }

    /// What the user should be told, each thing once.
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = Vec::new();
        for warning in self.panes.iter().filter_map(|pane| pane.monitor.overload()) {
            if !self.warned.contains(&warning) {
                self.warned.push(warning);
                warnings.push(warning.to_owned());
            }
        }
        warnings
    }

    /// What to tell the user of how the tubes have been set up.
    pub fn notes(&self) -> Vec<String> {
        let of_panes = self.panes.iter().flat_map(|pane| pane.monitor.notes());
        let mut notes: Vec<String> = of_panes.cloned().collect();
        notes.dedup();
        if let Some(factor) = self.beam_slowed {
            notes.push(format!("--speed auto has made the vector beam {factor} times slower, so that it is busy for most of a refresh"));
        }
        notes
    }

    /// Checks that there is memory for the tubes in a frame of `size`, and for `frame_bytes` besides.
    pub fn check_memory(&mut self, size: Resolution, frame_bytes: usize) -> Result<()> {
        self.arrange(size);
        let bytes = |pane: &Pane| pane.monitor.more_bytes_for(pane.monitor.size());
        let tubes: usize = self.panes.iter().map(bytes).sum();
        let wiped = self.wipe_face().map_or(0, |face| face.area() as usize);
        // The backdrop, its mattes, and the working space for scaling a picture.
        const BACKDROP_BYTES: usize = 2 * size_of::<u32>() + size_of::<[f32; 4]>();
        let behind = usize::from(self.background.is_some()) * size.pixels() * BACKDROP_BYTES;
        check_memory(
            tubes + wiped * Layers::BYTES_PER_PIXEL + behind + frame_bytes,
            size,
        )
    }

    /// For when the frame no longer holds what was last drawn in it.
    pub fn forget_frame(&mut self) {
        self.drawn = None;
    }

    /// Does all of a frame that needs no pixels to write to, so that the last frame's can still be in use.
    pub fn expose<P: PixelFormat>(&mut self, shot: &Shot, size: Resolution) {
        self.arrange(size);
        let expose = |pane: &mut Pane| {
            let has_changed = pane.monitor.expose(shot);
            pane.monitor.prepare::<P>();
            has_changed
        };
        // Unlike `any`, this visits every pane.
        let changes = self.panes.par_iter_mut().map(expose);
        self.has_changed |= changes.reduce(|| false, |a, b| a | b);
    }

    /// When all of its tubes have settled, in a frame of this `size`.
    pub fn settled_at(&mut self, size: Resolution) -> Seconds {
        self.arrange(size);
        let times = self.panes.iter_mut().map(|pane| pane.monitor.settled_at());
        times.fold(Seconds::ZERO, Seconds::max)
    }

    /// Fills `frame` with the tubes alone, unless it already holds this very picture. Says whether it did.
    pub fn develop<P: PixelFormat>(
        &mut self,
        shot: &Shot,
        size: Resolution,
        frame: &mut [P],
    ) -> bool {
        self.expose::<P>(shot, size);
        let wanted = FrameKey::new(self, shot, size);
        let drawn = self.drawn.replace(wanted);
        let has_changed = std::mem::take(&mut self.has_changed);
        if drawn == Some(wanted) && !has_changed {
            return false;
        }

        // Step mode's table is drawn on bare frame, so that must be cleared each time.
        let is_laid_out =
            drawn.is_some_and(|drawn| drawn.has_layout_of(&wanted)) && self.stepper.is_none();
        if !is_laid_out {
            self.clear(size, frame);
            self.written = None;
            self.clear_layers::<P>();
        }
        if drawn.is_some_and(|drawn| drawn.chapter != wanted.chapter) {
            self.written = None;
        }
        let canvas = Canvas {
            pixels: frame,
            stride: size.width,
        };
        if self.pairing() == Pairing::Wipe {
            if has_changed || !is_laid_out {
                self.develop_layers::<P>();
            }
            self.join_layers(canvas);
        } else {
            self.develop_panes(canvas);
        }
        if let Some(frame) = P::packed(frame) {
            self.surround_panes(frame);
        }
        true
    }

    fn clear<P: PixelFormat>(&mut self, size: Resolution, frame: &mut [P]) {
        let (Some(background), Some(packed)) = (&self.background, P::packed(frame)) else {
            return frame.fill(P::default());
        };
        self.backdrop.take_if(|backdrop| backdrop.size != size);
        let backdrop = self
            .backdrop
            .get_or_insert_with(|| Backdrop::new(background, size));
        packed.copy_from_slice(&backdrop.pixels);
    }

    fn surround_panes(&mut self, frame: &mut [u32]) {
        for index in 0..self.panes.len() {
            let area = self.seen_area(index);
            if let Some(backdrop) = &mut self.backdrop {
                backdrop.surround(index, &self.panes[index], area, frame);
            }
        }
    }

    fn develop_panes<P: PixelFormat>(&mut self, frame: Canvas<'_, P>) {
        for pane in &mut self.panes {
            let corner = pane.area.y0 as usize * frame.stride + pane.area.x0 as usize;
            pane.monitor.develop(Canvas {
                pixels: &mut frame.pixels[corner..],
                stride: frame.stride,
            });
        }
    }

    /// As [`Self::develop`], with the overlays.
    pub fn render(&mut self, shot: &Shot, size: Resolution, frame: &mut [u32]) -> bool {
        if !self.develop(shot, size, frame) {
            return false;
        }
        let mut painter = Painter::new(frame, size);
        if self.overlays != Overlays::default() || self.stepper.is_some() {
            self.annotate(shot, &mut painter);
        }
        self.draw_wipe_line(&mut painter);
        true
    }
}
