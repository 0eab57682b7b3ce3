//! The video controller: reads the frame buffer out to the guns, once a refresh, on the mode's timing.

use super::compositor::Compositor;
use super::frame_buffer::FrameBuffer;
use super::layout::Layout;
use super::video_amplifier::VideoAmplifier;
use crate::display_list::{DisplayList, Drawing, LineAlgorithm};
use crate::hardware::Tube;
use crate::simd::Aligned;
use crate::tube::Sweep;
use crate::units::{Hertz, Interval, Seconds};
use fearless_simd::Simd;
use std::collections::VecDeque;
use std::sync::Arc;

/// Frame buffers kept so that a picture is converted once, though its afterglow spans several frames.
const KEPT_PICTURES: usize = 8;

/// A frame buffer with a display list drawn into it.
pub struct Picture {
    pub list: Arc<DisplayList>,
    pub buffer: FrameBuffer,
    /// Whether the list was too much work, and the rest was left out.
    pub is_cut_short: bool,
    lit_rows: Vec<bool>,
}

pub struct VideoController {
    drawing: Arc<dyn Drawing>,
    layout: Arc<Layout>,
    compositor: Compositor,
    /// The rate at which a single buffer is redrawn, heedless of the beam.
    redraw: Option<Hertz>,
    video: Arc<VideoAmplifier>,
    /// By the time of sampling, the most recently used last.
    pictures: VecDeque<(Seconds, Arc<Picture>)>,
}

/// One cycle of the scan, with the picture that each line finds in the buffer.
pub struct Scan {
    origin: Seconds,
    layout: Arc<Layout>,
    video: Arc<VideoAmplifier>,
    /// Each with the time within the cycle from which it is read.
    pictures: Vec<(Seconds, Arc<Picture>)>,
}

impl VideoController {
    pub fn new(
        drawing: Arc<dyn Drawing>,
        tube: &Tube,
        layout: Layout,
        algorithm: LineAlgorithm,
    ) -> Self {
        let layout = Arc::new(layout);
        Self {
            compositor: Compositor::new(Arc::clone(&layout), drawing.size(), algorithm, tube.gamma),
            drawing,
            redraw: (tube.redraw_hz > 0.0).then_some(Hertz(tube.redraw_hz)),
            video: Arc::new(VideoAmplifier::new(tube, layout.mode.pixel_clock())),
            layout,
            pictures: VecDeque::new(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Whether the picture last used was too much work to finish.
    pub fn is_cut_short(&self) -> bool {
        self.pictures
            .back()
            .is_some_and(|entry| entry.1.is_cut_short)
    }

    /// The cycle in progress at `time`.
    pub fn cycle(&self, time: Seconds) -> Interval {
        let period = self.layout.mode.cycle();
        let index = time.steps_since(Seconds::ZERO, period).max(0.0);
        Interval::new(period * index, period * (index + 1.0))
    }

    /// The scan of the cycle that starts at `origin`, as far as it gets before `until`.
    pub fn scan(&mut self, origin: Seconds, until: Seconds) -> Scan {
        let mode = &self.layout.mode;
        let changes: Vec<Seconds> = match self.redraw {
            Some(rate) => {
                let draws =
                    (origin.0 * rate.0 + 1e-6) as u64..=((origin + mode.cycle()).0 * rate.0) as u64;
                draws.map(|draw| rate.period() * draw as f64).collect()
            }
            None => (0..mode.fields.min(mode.scan_lines()))
                .map(|field| origin + mode.line_start(field))
                .collect(),
        };
        let begun = changes
            .into_iter()
            .enumerate()
            .filter(|&(index, time)| index == 0 || time < until);
        let pictures = begun
            .map(|(_, time)| (time - origin, self.picture(time)))
            .collect();
        Scan {
            origin,
            layout: Arc::clone(&self.layout),
            video: Arc::clone(&self.video),
            pictures,
        }
    }

    /// What the buffer holds at `time`.
    pub fn picture_at(&mut self, time: Seconds) -> Arc<Picture> {
        let origin = self.cycle(time).start;
        Arc::clone(self.scan(origin, time).picture(time - origin))
    }

    fn picture(&mut self, time: Seconds) -> Arc<Picture> {
        let known = self
            .pictures
            .iter()
            .position(|entry| entry.0 == time)
            .and_then(|index| self.pictures.remove(index));
        let picture = known.map_or_else(|| self.convert(self.drawing.at(time)), |entry| entry.1);
        self.pictures.push_back((time, Arc::clone(&picture)));
        picture
    }

    fn convert(&mut self, list: Arc<DisplayList>) -> Arc<Picture> {
        let same = self
            .pictures
            .iter()
            .find(|entry| Arc::ptr_eq(&entry.1.list, &list))
            .map(|entry| Arc::clone(&entry.1));
        let oldest = if self.pictures.len() >= KEPT_PICTURES {
            self.pictures.pop_front()
        } else {
            None
        };
        same.unwrap_or_else(|| self.draw(list, oldest.and_then(|entry| Arc::into_inner(entry.1))))
    }

    /// Scan-converts `list`, into the memory of `spare` if there is one.
    pub fn draw(&mut self, list: Arc<DisplayList>, spare: Option<Picture>) -> Arc<Picture> {
        let mut buffer = spare.map_or_else(|| self.compositor.buffer(), |spare| spare.buffer);
        let (is_cut_short, size) = (!self.compositor.paint(&list, &mut buffer), buffer.size());
        let lit_rows = (0..size.height)
            .map(|row| buffer.row(row).iter().fold(0, |bits, pixel| bits | pixel) != 0)
            .collect();
        Arc::new(Picture {
            list,
            buffer,
            is_cut_short,
            lit_rows,
        })
    }
}

impl Scan {
    fn picture(&self, within_cycle: Seconds) -> &Arc<Picture> {
        &self
            .pictures
            .iter()
            .rfind(|entry| entry.0.0 <= within_cycle.0 + 1e-7)
            .unwrap_or(&self.pictures[0])
            .1
    }

    fn source(&self, line: usize) -> (&Picture, usize) {
        (
            self.picture(self.layout.mode.line_start(line)),
            line / self.layout.mode.scans_per_row,
        )
    }
}

impl Sweep for Scan {
    fn start(&self, line: usize) -> Seconds {
        self.origin + self.layout.mode.line_start(line)
    }

    fn signal_id(&self, line: usize) -> Option<usize> {
        let (picture, row) = self.source(line);
        picture.lit_rows[row].then_some(std::ptr::from_ref(picture).addr())
    }

    #[inline(always)]
    fn currents<S: Simd>(
        &self,
        simd: S,
        line: usize,
        gun: usize,
        currents: &mut [f32],
        scratch: &mut Aligned,
    ) {
        let (picture, row) = self.source(line);
        self.video
            .amplify(simd, picture.buffer.row(row), gun, currents, scratch);
    }
}
