//! A set that is sent a signal: the frame buffer is encoded, and a receiver drives the guns and the deflection.
//!
//! The beam has a raster of its own, with a pixel for each sample. The picture lies where it would over RGB, and
//! the raster goes on round it to the edge of the face. Time zero is that raster's first pixel.

use super::controller::{Scan, VideoController};
use super::gun::to_current_roots;
use super::layout::Layout;
use super::packed_row::PackedRow;
use super::pipeline::field_of;
use super::timing::mode_of;
use crate::broadcast::{Standard, Waveform};
use crate::display_list::{Drawing, Origin};
use crate::geometry::Rect;
use crate::hardware::{Link, Mode, Tube};
use crate::simd::Aligned;
use crate::sync::lock;
use crate::television::{Cable, Field, Format, MonitoredLine, Receiver, Window, Wire, encode};
use crate::tube::{GUNS, Sweep, picture_bounds};
use crate::units::{Interval, Seconds};
use fearless_simd::Simd;
use std::collections::VecDeque;
use std::ops::Range;
use std::sync::{Arc, Mutex, OnceLock};

/// Fields kept so that each is received once, though its afterglow spans several frames.
const KEPT_FIELDS: usize = 4;
/// A vectorscope's afterglow shows so many lines of the field.
const LINGERING_LINES: usize = 30;

pub struct Television {
    transmitter: Transmitter,
    receiver: Receiver,
    /// What the beam shows of the signal, its scan, and the area that it covers in picture heights.
    window: Window,
    pub scan: Mode,
    pub raster: Rect,
    /// From the first pixel of that scan to the frame buffer's first.
    pub lead: Seconds,
    /// The most recently used last.
    fields: VecDeque<FieldSweep>,
    spare_rows: SpareRows,
}

/// The rows of fields that are no longer kept. New ones would have to be mapped and cleared.
type SpareRows = Arc<Mutex<Vec<PackedRow>>>;

/// All that lies before the set's socket.
struct Transmitter {
    format: Format,
    /// A signal that takes the place of the encoder's.
    recording: Option<Recording>,
    tube: Tube,
    /// The time of the tube's settings starts again after this.
    loops_after: Option<Seconds>,
}

struct Recording {
    waveform: Arc<dyn Waveform>,
    most_frames: Option<i64>,
}

/// A field on its way to the screen.
#[derive(Clone)]
pub struct FieldSweep {
    number: i64,
    start: Seconds,
    line_period: Seconds,
    gamma: f64,
    field: Arc<Field>,
    /// Each row's currents, once it has been struck. Its afterglow is struck again in the next frames.
    decoded: Arc<[OnceLock<PackedRow>]>,
    spare_rows: SpareRows,
}

/// What a waveform monitor and a vectorscope show at one moment.
pub struct Instruments {
    pub standard: &'static Standard,
    pub line: MonitoredLine,
    /// The scan line of the frame buffer that it carries, if any.
    pub scan_line: Option<usize>,
    /// The beam's place among its samples, if it is slow enough to follow.
    pub cursor: Option<f64>,
    /// Others, spread over the field.
    pub lingering: Vec<MonitoredLine>,
}

impl Television {
    /// `None` if `layout` is sent over RGB.
    pub fn new(drawing: &dyn Drawing, tube: &Tube, layout: &Layout) -> Option<Self> {
        let format = layout.format?;
        let picture = layout.raster;
        let face = picture_bounds(tube, picture.width() / picture.height());
        let window = format.seen(
            face.width() / picture.width(),
            face.height() / picture.height(),
        );
        let size = (
            picture.width() * window.width / format.picture.width,
            picture.height() * window.scan_lines as f64 / format.picture.scan_lines as f64,
        );
        let lines_before = (format.picture.top_line - window.top_line) as f64;
        let samples_before =
            lines_before * format.timing.samples_per_line + format.picture.left - window.left;
        Some(Self {
            transmitter: Transmitter::new(drawing, tube, format),
            receiver: Receiver::new(tube, format.timing, window),
            window,
            scan: mode_of(&format, window, &layout.mode),
            raster: Rect::from_center_size(picture.center(), size),
            lead: format.sample_rate.period() * samples_before,
            fields: VecDeque::new(),
            spare_rows: SpareRows::default(),
        })
    }

    pub fn format(&self) -> &Format {
        &self.transmitter.format
    }

    pub fn link_name(&self) -> String {
        let link = match self.transmitter.tube.signal {
            Link::SVideo => "S-Video",
            Link::Rf => "RF",
            Link::Rgb | Link::Composite => "composite",
        };
        format!("{} {link}", self.format().timing.standard.name)
    }

    /// The beam's pass over all of its lines that is in progress at `time`.
    pub fn cycle(&self, time: Seconds) -> Interval {
        let period = self.period();
        let index = time.steps_since(Seconds::ZERO, period).max(0.0);
        Interval::new(period * index, period * (index + 1.0))
    }

    fn period(&self) -> Seconds {
        match self.receiver.free_field() {
            Some(lines) => self.scan.line_rate().period() * (lines * self.scan.fields as f64),
            None => self.scan.cycle(),
        }
    }

    pub fn field(&self, time: Seconds) -> Interval {
        field_of(self.cycle(time), &self.scan, time)
    }

    /// The field in progress at `time`.
    pub fn sweep(&mut self, time: Seconds, controller: &mut VideoController) -> FieldSweep {
        let cycle = self.cycle(time);
        let start = self.field(time).start;
        let cycles = (cycle.start / self.period()).round() as i64;
        let number = cycles * self.scan.fields as i64 + i64::from(start > cycle.start);
        let place = self.fields.iter().position(|kept| kept.number == number);
        let sweep = match place.and_then(|place| self.fields.remove(place)) {
            Some(kept) => kept,
            None => self.receive(number, start, controller),
        };
        self.fields.push_back(sweep.clone());
        sweep
    }

    fn receive(
        &mut self,
        number: i64,
        start: Seconds,
        controller: &mut VideoController,
    ) -> FieldSweep {
        if self.fields.len() == KEPT_FIELDS
            && let Some(mut oldest) = self.fields.pop_front()
            && let Some(rows) = Arc::get_mut(&mut oldest.decoded)
        {
            lock(&self.spare_rows).extend(rows.iter_mut().filter_map(OnceLock::take));
        }
        let tube = self.transmitter.tuned(start);
        let fetch = |lines| self.transmitter.send(lines, &tube, controller);
        let field = self.receiver.field(number, &tube, fetch);
        FieldSweep {
            number,
            start,
            line_period: self.scan.line_rate().period(),
            gamma: tube.gamma,
            decoded: (0..field.rows()).map(|_| OnceLock::new()).collect(),
            spare_rows: Arc::clone(&self.spare_rows),
            field: Arc::new(field),
        }
    }

    /// What arrives at the socket during `lines`, less a few samples at each end. The settings are those at `time`.
    pub fn tap(&self, lines: Range<i64>, time: Seconds, controller: &mut VideoController) -> Wire {
        self.transmitter
            .send(lines, &self.transmitter.tuned(time), controller)
    }

    pub fn instruments(&mut self, time: Seconds, controller: &mut VideoController) -> Instruments {
        let timing = self.format().timing;
        // A field's stretch of signal starts at its vertical sync, which is before its sweep does.
        let to_sync = self.window.top_line as f64 * timing.samples_per_line + self.window.left;
        let sweep = self.sweep(
            time + self.scan.pixel_clock().period() * to_sync,
            controller,
        );
        let samples = (time - sweep.start).0 * self.scan.pixel_clock().0 + self.window.left;
        let row = (samples / timing.samples_per_line).floor();
        let line = sweep.field.monitor(row as i64);
        let rows = self.window.scan_lines / timing.fields();
        // An odd step shows both kinds of PAL line.
        let spread = (0..rows as i64).step_by((rows / LINGERING_LINES) | 1);
        let picture = self.format().picture;
        let from_top = usize::try_from(row as i64 + self.window.top_line - picture.top_line).ok();
        let scan_line = from_top.map(|row| row * timing.fields() + sweep.field.parity);
        Instruments {
            standard: timing.standard,
            scan_line: scan_line.filter(|line| *line < picture.scan_lines),
            cursor: Some(line.sync + samples - row * timing.samples_per_line),
            line,
            lingering: spread.map(|row| sweep.field.monitor(row)).collect(),
        }
    }
}

impl Transmitter {
    fn new(drawing: &dyn Drawing, tube: &Tube, format: Format) -> Self {
        let recording = match (drawing.origin(), drawing.waveform()) {
            (Origin::Signal(signal), Some(waveform)) if format == Format::whole(signal.timing) => {
                Some(Recording {
                    waveform,
                    most_frames: signal.is_held.then_some(1),
                })
            }
            _ => None,
        };
        let mut tube = tube.clone();
        if recording.is_some() && tube.signal != Link::Rf {
            tube.signal = Link::Composite;
        }
        Self {
            format,
            recording,
            tube,
            loops_after: drawing.period(),
        }
    }

    fn tuned(&self, time: Seconds) -> Tube {
        self.tube.at(time.within(self.loops_after))
    }

    fn send(&self, lines: Range<i64>, tube: &Tube, controller: &mut VideoController) -> Wire {
        let timing = &self.format.timing;
        let wire = if let Some(recording) = &self.recording {
            Wire::read(&*recording.waveform, timing, recording.most_frames, lines)
        } else {
            let fields = self.format.fields_in(&lines);
            let scans: Vec<Scan> = fields
                .clone()
                .map(|field| controller.scan_of_field(field))
                .collect();
            let row = |field: i64, line| scans[(field - fields.start) as usize].pixels(line);
            encode(&self.format, lines, tube.signal == Link::SVideo, row)
        };
        Cable::new(tube, timing.standard).carry(wire)
    }
}

impl FieldSweep {
    /// The mean current that it asks of the guns, as a share of white's.
    pub fn load(&self) -> f64 {
        self.field.load(self.gamma)
    }

    /// The roots of each gun's currents along `row`, for so many `pixels`.
    #[inline(always)]
    fn decode<S: Simd>(
        &self,
        simd: S,
        row: usize,
        pixels: usize,
        energy: &[f32],
        scratch: &mut Aligned,
    ) -> PackedRow {
        let mut packed = lock(&self.spare_rows).pop().unwrap_or_default();
        packed.prefetch(simd, 0..GUNS * pixels);
        let drives = self.field.decode(simd, row, pixels, scratch);
        to_current_roots(simd, self.gamma as f32, drives, energy);
        packed.set(simd, drives);
        packed
    }
}

impl Sweep for FieldSweep {
    fn start(&self, line: usize) -> Seconds {
        self.start + self.line_period * self.field.row(line).unwrap_or(0) as f64
    }

    fn signal_id(&self, line: usize) -> Option<usize> {
        self.field.row(line).map(|_| self.number as usize)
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
        let Some(row) = self.field.row(line) else {
            return roots.fill(0.0);
        };
        let decoded = match self.decoded[row].get() {
            Some(decoded) => decoded,
            None => {
                let decoded = self.decode(simd, row, roots.len(), energy, scratch);
                self.decoded[row].get_or_init(|| decoded)
            }
        };
        let next = self.decoded.get(row + 1).and_then(OnceLock::get);
        decoded.get(simd, gun * roots.len(), roots, next.unwrap_or(decoded));
    }
}
