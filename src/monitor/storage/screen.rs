//! A storage tube's screen: the charge that strokes leave on it, and the flash that erases it.

use super::marks::{Mark, Marks};
use crate::hardware::Tube;
use crate::tube::{Burst, Charge, Exposure, VectorScreen};
use crate::units::{Interval, Seconds};

/// The erase pulse writes the whole screen before it clears it, a little brighter than a stored trace.
const FLASH: f64 = 0.55;
/// The share of the erase time at which the flash peaks and the picture goes.
const FLASH_PEAK: f64 = 0.15;
/// A Gaussian's width at half its height, in standard deviations. A stored trace is that wide.
const HALF_HEIGHT_WIDTH: f64 = 2.355;
/// Keeps rounding from leaving out what is written at the very end of a span. In lengths of the exposure.
const ROUNDING: f64 = 1e-9;

/// Where a monitor keeps its screen. Live, what the screen holds outlasts a change of size.
#[derive(Default)]
pub struct ScreenSlot {
    screen: Option<StorageScreen>,
    /// What the next screen starts with. Only a live monitor has any.
    marks: Option<Marks>,
    marked_until: Option<Seconds>,
}

impl ScreenSlot {
    pub fn new(is_live: bool) -> Self {
        Self {
            marks: is_live.then(Marks::default),
            ..Self::default()
        }
    }

    /// The screen, which is made from a `dark` phosphor if there is none.
    pub fn screen(
        &mut self,
        tube: &Tube,
        dark: impl FnOnce() -> VectorScreen,
    ) -> &mut StorageScreen {
        self.screen.get_or_insert_with(|| {
            let mut screen = StorageScreen::new(tube, dark());
            if let Some(marks) = self.marks.take() {
                screen.restore(marks);
                screen.charged_until = self.marked_until;
            }
            screen
        })
    }

    pub fn drop_screen(&mut self) {
        if let Some(screen) = self.screen.take() {
            self.marks = screen.marks;
            self.marked_until = screen.charged_until;
        }
    }
}

pub struct StorageScreen {
    /// It glows under the writing beam as any other does.
    pub phosphor: VectorScreen,
    /// The time up to which the charge is right.
    pub charged_until: Option<Seconds>,
    /// Whether it was restored from more marks than could be remembered.
    pub lacks_marks: bool,
    /// What is charged, if that is remembered.
    marks: Option<Marks>,
    /// Of a stored trace.
    brightness: f32,
    /// The span of the exposure last opened.
    exposed: Interval,
}

impl StorageScreen {
    fn new(tube: &Tube, phosphor: VectorScreen) -> Self {
        Self {
            phosphor: phosphor.with_charge_planes(),
            charged_until: None,
            lacks_marks: false,
            marks: None,
            brightness: tube.storage as f32,
            exposed: Interval::new(Seconds::ZERO, Seconds(1.0)),
        }
    }

    /// Starts a frame, and gives the time for which the phosphor must be struck.
    pub fn open(&mut self, exposure: &Exposure) -> Interval {
        self.exposed = exposure.span();
        self.phosphor.open(exposure)
    }

    /// Ends a frame, all of whose strokes have been stored.
    pub fn close(&mut self) {
        self.phosphor.close();
        self.charged_until = Some(self.exposed.end);
    }

    /// Stores what `burst` writes during `span`.
    pub fn store(&mut self, burst: Burst<'_>, span: Interval) {
        let until = self.ahead(span.end) - ROUNDING;
        let mut lines = Vec::new();
        for stroke in burst.during(span).iter().filter(|stroke| stroke.stores) {
            let times = [stroke.start, stroke.end()];
            let ahead = times.map(|time| self.ahead(burst.origin + Seconds(time)));
            for mark in Mark::left_by(stroke) {
                self.add_lines(mark, ahead, until, &mut lines);
                if let Some(marks) = &mut self.marks {
                    marks.add(mark);
                }
            }
        }
        self.charge(&lines);
    }

    /// Charges the `marks` that a screen of another size held, and remembers all later ones with them.
    fn restore(&mut self, marks: Marks) {
        let before_the_exposure = [1.0; 2];
        let mut lines = Vec::new();
        for mark in marks.iter() {
            self.add_lines(mark, before_the_exposure, 0.0, &mut lines);
        }
        self.charge(&lines);
        self.lacks_marks = marks.is_full();
        self.marks = Some(marks);
    }

    /// `ahead` and `until` are as in a [`Charge`].
    fn add_lines(&self, mark: Mark, ahead: [f64; 2], until: f64, lines: &mut Vec<Charge>) {
        let landing = self.phosphor.landing();
        let width = HALF_HEIGHT_WIDTH * landing.sigma * f64::from(mark.spread);
        let land = |beam| landing.land(mark.gun, beam);
        let [first, last] = ahead;
        landing.cut(mark.ends, |(from, to), shares| {
            lines.push(Charge {
                gun: mark.gun,
                segment: (land(from), land(to)),
                width,
                ahead: shares.map(|share| first + (last - first) * share),
                until,
            });
        });
    }

    fn charge(&mut self, lines: &[Charge]) {
        if !lines.is_empty() {
            // As bright as asked once the spot has blurred it.
            let left_by_blur = libm::erf(HALF_HEIGHT_WIDTH / 8.0_f64.sqrt()) as f32;
            self.phosphor.charge(lines, self.brightness / left_by_blur);
        }
    }

    /// Wipes the picture at `time`.
    pub fn erase(&mut self, time: Seconds) {
        let unseen = self.ahead(time).clamp(0.0, 1.0);
        self.phosphor.discharge(unseen as f32);
        if let Some(marks) = &mut self.marks {
            marks.clear();
        }
    }

    /// Adds the flash of an erase `pulse`, and wipes the picture if it goes during `span`.
    pub fn pulse(&mut self, pulse: Interval, span: Interval) {
        let so_far = |time: Seconds| flash_so_far((time - pulse.start) / pulse.length());
        let seen = so_far(self.exposed.end) - so_far(self.exposed.start);
        let light = seen * (pulse.length() / self.exposed.length());
        self.phosphor.add_flood(light as f32 * self.brightness);

        let peak = pulse.start + pulse.length() * FLASH_PEAK;
        if (span.start..span.end).contains(&peak) {
            self.erase(peak);
        }
    }

    /// How long before the exposure's end `time` is, in lengths of the exposure.
    fn ahead(&self, time: Seconds) -> f64 {
        (self.exposed.end - time) / self.exposed.length()
    }
}

/// The light of the erase flash so far, `progress` of the way through it, in units of the erase time.
fn flash_so_far(progress: f64) -> f64 {
    // A straight rise to the peak, then a cubic fall.
    let rising = progress.clamp(0.0, FLASH_PEAK);
    let risen = rising * rising / (2.0 * FLASH_PEAK);
    let left = 1.0 - (progress.clamp(FLASH_PEAK, 1.0) - FLASH_PEAK) / (1.0 - FLASH_PEAK);
    let fallen = (1.0 - FLASH_PEAK) * (1.0 - left.powi(4)) / 4.0;
    FLASH * (risen + fallen)
}
