//! The video controller: reads the frame buffer out to the guns, once a refresh, on the mode's timing.

use super::compositor::Compositor;
use super::frame_buffer::FrameBuffer;
use super::layout::{Cadence, Layout};
use super::memory::{Entries, Memory};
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
/// A redraw that comes no more than this share of its period after a cycle starts counts as coming with it.
const REDRAW_SLACK: f64 = 1e-6;
/// A picture that comes no more than so many seconds after a line starts is in time for it.
const LINE_SLACK: f64 = 1e-7;

/// A frame buffer with a display list drawn into it.
pub struct BufferedPicture {
    pub list: Arc<DisplayList>,
    pub buffer: FrameBuffer,
    /// Whether the list was too much work, and the rest was left out.
    pub is_cut_short: bool,
    entries: Option<Entries>,
    lit_rows: Vec<bool>,
}

impl BufferedPicture {
    pub fn memory(&self) -> Memory<'_> {
        Memory {
            buffer: &self.buffer,
            entries: self.entries.as_ref(),
        }
    }
}

struct TimedPicture {
    time: Seconds,
    picture: Arc<BufferedPicture>,
}

pub struct VideoController {
    drawing: Arc<dyn Drawing>,
    layout: Arc<Layout>,
    compositor: Compositor,
    /// The rate at which a single buffer is redrawn, heedless of the beam.
    redraw: Option<Hertz>,
    amplifier: Arc<VideoAmplifier>,
    /// By the time of sampling, the most recently used last.
    pictures: VecDeque<TimedPicture>,
}

/// One cycle of the scan, with the picture that each line finds in the buffer.
pub struct Scan {
    origin: Seconds,
    layout: Arc<Layout>,
    amplifier: Arc<VideoAmplifier>,
    /// Each with the time within the cycle from which it is read.
    pictures: Vec<TimedPicture>,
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
            amplifier: Arc::new(VideoAmplifier::new(tube, layout.mode.pixel_clock())),
            layout,
            pictures: VecDeque::new(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// Whether it drives more than one gun.
    pub fn has_colors(&self) -> bool {
        self.amplifier.guns() > 1
    }

    /// Whether the picture last used was too much work to finish.
    pub fn is_cut_short(&self) -> bool {
        let last = self.pictures.back();
        last.is_some_and(|last| last.picture.is_cut_short)
    }

    /// The cycle in progress at `time`.
    pub fn cycle(&self, time: Seconds) -> Interval {
        let period = self.layout.mode.cycle();
        let index = time.steps_since(Seconds::ZERO, period).max(0.0);
        Interval::new(period * index, period * (index + 1.0))
    }

    /// The scan of the cycle that starts at `origin`, as far as it gets before `until`.
    pub fn scan(&mut self, origin: Seconds, until: Seconds) -> Scan {
        let mut pictures = Vec::new();
        for time in self.changes(origin) {
            if pictures.is_empty() || time < until {
                pictures.push(TimedPicture {
                    time: time - origin,
                    picture: self.picture(time),
                });
            }
        }
        Scan {
            origin,
            layout: Arc::clone(&self.layout),
            amplifier: Arc::clone(&self.amplifier),
            pictures,
        }
    }

    /// The scan that has the field of this `number`, as far as the end of that field.
    pub fn scan_of_field(&mut self, number: i64) -> Scan {
        let mode = &self.layout.mode;
        let number = number.max(0) as usize;
        let origin = mode.cycle() * (number / mode.fields) as f64;
        let end = match number % mode.fields + 1 {
            next if next < mode.fields => mode.line_start(next),
            _ => mode
                .line_start(mode.scan_lines())
                .max(mode.line_start(mode.scan_lines() - 1)),
        };
        self.scan(origin, origin + end)
    }

    /// When each picture that is read in the cycle from `origin` is put in the buffer.
    fn changes(&self, origin: Seconds) -> Vec<Seconds> {
        let mode = &self.layout.mode;
        if let Some(rate) = self.redraw {
            let first = (origin.0 * rate.0 + REDRAW_SLACK) as u64;
            let last = ((origin + mode.cycle()).0 * rate.0) as u64;
            (first..=last)
                .map(|draw| rate.period() * draw as f64)
                .collect()
        } else {
            let count = match self.layout.cadence {
                Cadence::Frames => 1,
                Cadence::Drawn | Cadence::Fields => mode.fields.min(mode.scan_lines()),
            };
            (0..count)
                .map(|field| origin + mode.line_start(field))
                .collect()
        }
    }

    /// What the buffer holds at `time`.
    pub fn picture_at(&mut self, time: Seconds) -> Arc<BufferedPicture> {
        let origin = self.cycle(time).start;
        Arc::clone(self.scan(origin, time).picture(time - origin))
    }

    /// The picture that is sampled at `time`, which becomes the most recently used.
    fn picture(&mut self, time: Seconds) -> Arc<BufferedPicture> {
        let place = self.pictures.iter().position(|kept| kept.time == time);
        let picture = match place.and_then(|place| self.pictures.remove(place)) {
            Some(kept) => kept.picture,
            None => self.convert(self.drawing.at(time)),
        };
        self.pictures.push_back(TimedPicture {
            time,
            picture: Arc::clone(&picture),
        });
        picture
    }

    /// The picture of `list`, with room made for keeping it.
    fn convert(&mut self, list: Arc<DisplayList>) -> Arc<BufferedPicture> {
        let mut kept = self.pictures.iter().map(|kept| &kept.picture);
        let same = kept
            .find(|picture| Arc::ptr_eq(&picture.list, &list))
            .cloned();
        let oldest = if self.pictures.len() >= KEPT_PICTURES {
            self.pictures.pop_front()
        } else {
            None
        };
        if let Some(same) = same {
            return same;
        }
        let spare = oldest.and_then(|oldest| Arc::into_inner(oldest.picture));
        self.draw(list, spare)
    }

    /// Scan-converts `list`, into the memory of `spare` if there is one.
    pub fn draw(
        &mut self,
        list: Arc<DisplayList>,
        spare: Option<BufferedPicture>,
    ) -> Arc<BufferedPicture> {
        let mut buffer = match spare {
            Some(spare) => spare.buffer,
            None => self.compositor.buffer(),
        };
        let is_cut_short = !self.compositor.paint(&list, &mut buffer);
        let entries = buffer.look_up();
        // With no early exit, this is done many pixels at a time.
        let is_lit = |row: usize| buffer.row(row).iter().fold(0, |bits, pixel| bits | pixel) != 0;
        let lit_rows = (0..buffer.size().height).map(is_lit).collect();
        Arc::new(BufferedPicture {
            list,
            buffer,
            is_cut_short,
            entries,
            lit_rows,
        })
    }
}

impl Scan {
    /// What `line` finds in the buffer.
    pub fn pixels(&self, line: usize) -> &[u32] {
        self.source(line).buffer.row(self.row(line))
    }

    fn picture(&self, within_cycle: Seconds) -> &Arc<BufferedPicture> {
        let is_in_time = |timed: &&TimedPicture| timed.time.0 <= within_cycle.0 + LINE_SLACK;
        let latest = self.pictures.iter().rfind(is_in_time);
        &latest.unwrap_or(&self.pictures[0]).picture
    }

    /// The picture that `line` is read from.
    fn source(&self, line: usize) -> &BufferedPicture {
        self.picture(self.layout.mode.line_start(line))
    }

    fn row(&self, line: usize) -> usize {
        line / self.layout.mode.scans_per_row
    }
}

impl Sweep for Scan {
    fn start(&self, line: usize) -> Seconds {
        self.origin + self.layout.mode.line_start(line)
    }

    fn signal_id(&self, line: usize) -> Option<usize> {
        let picture = self.source(line);
        picture.lit_rows[self.row(line)].then_some(std::ptr::from_ref(picture).addr())
    }

    #[inline(always)]
    fn current_roots<S: Simd>(
        &self,
        simd: S,
        line: usize,
        gun: usize,
        roots: &mut [f32],
        energy: &[f32],
        scratch: &mut Aligned,
    ) {
        self.amplifier
            .amplify(simd, self.pixels(line), gun, roots, energy, scratch);
    }
}
