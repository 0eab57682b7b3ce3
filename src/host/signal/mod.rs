//! A composite signal as raw samples, from a [`file`] or a [`pipe`].

mod file;
mod pipe;

use super::video::Medium;
use crate::broadcast::{NTSC, PAL, STEPS_PER_VOLT, Standard, Timing, Waveform};
use crate::display_list::{DisplayList, Drawing, Origin, Signal};
use crate::error::{Error, Result};
use crate::selection::{Footage, ReadOptions, Trouble};
use crate::sync::lock;
use crate::television::{Grabber, Survey};
use crate::units::{Hertz, Resolution, Seconds};
use file::SampleFile;
use pipe::SamplePipe;
use std::sync::{Arc, Mutex};

/// A frame is whole though it lacks so many lines, which are its vertical interval.
const MISSING_LINES: f64 = 6.0;
/// A time that is a frame's start, but for rounding, falls in that frame.
const ROUNDING: f64 = 1e-6;

/// Signed 16-bit samples.
trait Store: Send + Sync {
    /// Gives those that it has from `first` on, and leaves the rest of `samples` as they are.
    fn read(&self, first: u64, samples: &mut [f32]);

    /// How many there are, if that is fewer than `wanted`. A live pipe says how many have come.
    fn shortfall(&self, wanted: u64) -> Option<u64>;

    /// How many there are so far.
    fn arrived(&self) -> u64;

    /// How many there are, if the end has been seen.
    fn length(&self) -> Option<u64>;
}

/// A store's samples as volts.
struct Calibrated {
    store: Arc<dyn Store>,
    survey: Survey,
}

pub struct RecordedSignal {
    waveform: Arc<Calibrated>,
    grabber: Grabber,
    /// The last frame that was decoded, with its number.
    grabbed: Mutex<Option<(i64, Arc<DisplayList>)>>,
    is_piped: bool,
    is_live: bool,
}

impl RecordedSignal {
    pub fn open(
        name: &str,
        medium: Medium,
        standard: &'static Standard,
        options: &ReadOptions,
        trouble: &Trouble,
    ) -> Result<Self> {
        let is_piped = matches!(medium, Medium::Pipe(_));
        let wanted = Survey::samples_wanted(standard);
        let store: Arc<dyn Store> = match medium {
            Medium::File(path) => Arc::new(SampleFile::open(path, name, trouble.clone())?),
            Medium::Pipe(branch) => {
                SamplePipe::open(branch, name, wanted, options, trouble.clone())
            }
        };
        let count = store
            .shortfall(wanted as u64)
            .map_or(wanted, |all| all as usize);
        let mut first_samples = vec![0.0; count];
        store.read(0, &mut first_samples);
        trouble.check()?;
        let waveform = Calibrated {
            survey: survey(name, &first_samples, standard, trouble)?,
            store,
        };
        Ok(Self {
            grabber: Grabber::new(waveform.survey.timing)?,
            waveform: Arc::new(waveform),
            grabbed: Mutex::default(),
            is_piped,
            is_live: is_piped && options.is_live,
        })
    }

    fn timing(&self) -> &Timing {
        &self.waveform.survey.timing
    }

    fn length_of(&self, frames: i64) -> Seconds {
        self.rate().period() * (frames as f64 * self.timing().fields() as f64)
    }

    fn frame_at(&self, time: Seconds) -> i64 {
        (time / self.length_of(1) + ROUNDING) as i64
    }
}

fn survey(
    name: &str,
    samples: &[f32],
    standard: &'static Standard,
    trouble: &Trouble,
) -> Result<Survey> {
    let field = Timing::of(standard).samples_per_field();
    if (samples.len() as f64) < field - MISSING_LINES * standard.samples_per_line() {
        let count = samples.len();
        return Err(Error::new(format!(
            "{name} has {count} samples of 16 bits, but one {} field takes {field:.0}",
            standard.name
        )));
    }
    if let Some(survey) = Survey::of(samples, standard) {
        if wraps_round(samples) {
            trouble.warn(format!(
                "{name} leaps between the ends of its range, as samples do that are not signed, 16-bit and little-endian"
            ));
        }
        return Ok(survey);
    }
    let other = if *standard == NTSC { &PAL } else { &NTSC };
    if Survey::of(samples, other).is_some() {
        let error = Error::new(format!(
            "{name} seems to be {}, not {}",
            other.name, standard.name
        ));
        return Err(error.help(format!("use --as {}", other.name.to_lowercase())));
    }
    trouble.warn(format!(
        "{name} starts with no {} sync, so it may show only snow; \
         it should be signed 16-bit little-endian samples at {:.0} Hz",
        standard.name,
        standard.sample_rate().0
    ));
    Ok(Survey {
        timing: Timing::of(standard),
        offset: 0.0,
        gain: 1.0 / STEPS_PER_VOLT,
    })
}

/// Whether it leaps further than video could, about once a line or more.
fn wraps_round(samples: &[f32]) -> bool {
    const LEAP: f32 = 0.85 * u16::MAX as f32;
    const SAMPLES_PER_LEAP: usize = 1200;
    let leaps = samples
        .windows(2)
        .filter(|pair| (pair[1] - pair[0]).abs() > LEAP);
    leaps.count() * SAMPLES_PER_LEAP > samples.len()
}

impl Calibrated {
    /// There is always one, even if its second field is missing.
    fn frames_in(&self, samples: u64) -> i64 {
        let timing = &self.survey.timing;
        let frames = (samples as f64 - timing.place(-MISSING_LINES)) / timing.samples_per_frame();
        (frames as i64).max(1)
    }
}

impl Waveform for Calibrated {
    fn read(&self, first: i64, volts: &mut [f32]) {
        let Survey { offset, gain, .. } = self.survey;
        let before_start = (first.min(0).unsigned_abs() as usize).min(volts.len());
        volts.fill(offset);
        let (missing, recorded) = volts.split_at_mut(before_start);
        self.store.read(first.max(0) as u64, recorded);
        // A recording may start inside a vertical sync. The next frame's is the same, and makes it whole.
        let frame = self.survey.timing.samples_per_frame().round() as i64;
        if !missing.is_empty() {
            self.store.read((first + frame).max(0) as u64, missing);
        }
        for volt in volts {
            *volt = (*volt - offset) * gain;
        }
    }

    fn frames_before(&self, until: i64) -> Option<i64> {
        // A frame that is cut short is not shown, so the end must be known a frame ahead.
        let wanted = until.max(0) as u64 + self.survey.timing.samples_per_frame() as u64;
        self.store
            .shortfall(wanted)
            .map(|samples| self.frames_in(samples))
    }
}

impl Drawing for RecordedSignal {
    fn size(&self) -> Resolution {
        let lines = 2 * self.timing().standard.picture_lines;
        Resolution::new(lines * 4 / 3, lines)
    }

    fn origin(&self) -> Origin {
        Origin::Signal(Signal {
            timing: *self.timing(),
            is_held: false,
        })
    }

    fn waveform(&self) -> Option<Arc<dyn Waveform>> {
        Some(self.waveform.clone())
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let last = self
            .known_length()
            .map_or(i64::MAX, |length| self.frame_at(length) - 1);
        let number = self.frame_at(time).min(last);
        let mut grabbed = lock(&self.grabbed);
        grabbed.take_if(|(kept, _)| *kept != number);
        let (_, list) = grabbed.get_or_insert_with(|| {
            let image = self.grabber.frame(&*self.waveform, number);
            (number, Arc::new(DisplayList::picture(self.size(), image)))
        });
        Arc::clone(list)
    }

    fn is_still(&self) -> bool {
        false
    }

    /// Unless the input is live, this uses all of a pipe up.
    fn duration(&self) -> Option<Seconds> {
        self.waveform
            .store
            .shortfall(if self.is_live { 0 } else { u64::MAX });
        self.known_length()
    }
}

impl Footage for RecordedSignal {
    fn rate(&self) -> Hertz {
        self.timing().field_rate()
    }

    fn stated_length(&self) -> Option<Seconds> {
        self.known_length()
    }

    fn known_length(&self) -> Option<Seconds> {
        let samples = self.waveform.store.length()?;
        Some(self.length_of(self.waveform.frames_in(samples)))
    }

    fn end_before(&self, time: Seconds) -> Option<Seconds> {
        let samples = time.0 * self.timing().standard.sample_rate().0;
        self.waveform
            .frames_before((self.timing().origin + samples) as i64);
        self.known_length()
            .filter(|length| self.frame_at(*length) <= self.frame_at(time))
    }

    fn is_one_picture(&self) -> bool {
        false
    }

    fn is_piped(&self) -> bool {
        self.is_piped
    }

    fn arrived(&self) -> Option<Seconds> {
        let store = &self.waveform.store;
        if !self.is_live || store.length().is_some() {
            return None;
        }
        Some(self.length_of(self.waveform.frames_in(store.arrived())))
    }
}

fn to_samples(bytes: &[u8]) -> impl Iterator<Item = i16> {
    bytes.as_chunks().0.iter().copied().map(i16::from_le_bytes)
}
