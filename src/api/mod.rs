//! The library: a tube for programs that keep their own loop and window.
//!
//! These types wrap the inner ones, so that those can change while these keep their promise.

mod beam;
mod feed;
mod files;
mod frame;
mod list;
mod scene;
mod settings;
mod showing;
#[cfg(test)]
mod tests;
mod viewing;

pub use beam::BeamPath;
pub use frame::{ChannelOrder, Frame};
pub use list::{DisplayList, Pen};
pub use settings::Setting;

use crate::display_list::Drawing;
use crate::error::{Error, Result};
use crate::hardware::Tube;
use crate::monitor::{Monitor, Shot, Shutter, check_memory};
use crate::scene::Scene;
use crate::tube::Canvas;
use crate::units::{Interval, LARGEST_OUTPUT, Resolution, Seconds};
use feed::{ListFeed, SampleFeed};
use frame::Rows;
use showing::Format;
use std::sync::Arc;
use std::time::Duration;

/// Of a longer step, only this much at the end is seen.
const LONGEST_EXPOSURE: Seconds = Seconds(0.25);
/// The clock stops here, after some thirty years.
const END_OF_TIME: Seconds = Seconds(1e9);
/// The empty picture that a new tube shows.
const BLANK_PICTURE: Format = Format::drawn(Resolution::new(320, 240));

/// A cathode-ray tube with its own clock.
///
/// Hand it something to show, call [`advance`](Self::advance), and put the pixels on screen. What it was
/// last given keeps being refreshed. Anything new is picked up at the start of the next refresh, as on
/// real hardware, and a frame shows the latest whole refresh, so allow up to two frames for it to appear.
///
/// The clock and the afterglow outlast any change: of the picture's size or kind, of the tube, or of the view.
pub struct Crt {
    monitor: Monitor,
    feed: Feed,
    now: Seconds,
    /// The time of the last frame, unless the clock has been set since.
    last_frame: Option<Interval>,
    shutter: Shutter,
    has_cabinet: bool,
    size: Resolution,
    pixels: Vec<u32>,
    /// Whether the monitor has been exposed since it was made, and whether `pixels` are of that light.
    is_exposed: bool,
    is_developed: bool,
    /// What the monitor has had to say, and the caller has been told.
    told: Vec<String>,
}

enum Feed {
    Lists(Arc<ListFeed>),
    Samples(Arc<SampleFeed>),
    Scene(Arc<Scene>),
}

impl Crt {
    /// A dark tube that gives frames of `width` by `height` pixels.
    ///
    /// # Errors
    /// If a side is 0, or there are more pixels than 8192 by 4320, or the system will not grant the memory
    /// that this tube needs for them.
    pub fn new(tube: &Tube, width: usize, height: usize) -> Result<Self> {
        let size = output(width, height)?;
        let feed = Feed::Lists(Arc::new(ListFeed::new(BLANK_PICTURE)));
        let monitor = Monitor::new(feed.source(), tube.clone(), feed.setup(false), size);
        check_memory_for(&monitor, size)?;
        Ok(Self {
            monitor,
            feed,
            now: Seconds::ZERO,
            last_frame: None,
            shutter: Shutter::default(),
            has_cabinet: false,
            size,
            pixels: vec![0; size.pixels()],
            is_exposed: false,
            is_developed: true,
            told: Vec::new(),
        })
    }

    /// The tube that it has. See [`set_tube`](Self::set_tube) for an example.
    #[must_use]
    pub fn tube(&self) -> &Tube {
        self.monitor.chosen_tube()
    }

    /// Changes the tube, or any of its settings, while the picture goes on.
    ///
    /// ```
    /// # use glowtube::{Crt, DisplayList, Pen, Tube};
    /// # use std::time::Duration;
    /// let mut crt = Crt::new(&Tube::preset("radar")?, 200, 200)?;
    /// let mut list = DisplayList::new(200, 200);
    /// list.line([100.0, 20.0], [100.0, 180.0], Pen::new(0xffffff).width(8.0));
    /// crt.show(&list);
    /// crt.advance(Duration::from_secs(1));
    /// list.clear();
    /// crt.show(&list);
    /// crt.advance(Duration::from_millis(500));
    ///
    /// let mut tube = crt.tube().clone();
    /// tube.set("glow", "0.1")?;
    /// crt.set_tube(&tube)?;
    /// let frame = crt.advance(Duration::from_millis(17));
    /// assert!(frame[70 * 200 + 100] >> 8 & 0xff > 60, "the line still glows");
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the system will not grant the memory that it needs. The tube is then unchanged.
    pub fn set_tube(&mut self, tube: &Tube) -> Result<()> {
        if tube != self.tube() {
            let monitor = self.monitor_with(tube.clone());
            check_memory_for(&monitor, self.size)?;
            self.replace_monitor(monitor);
        }
        Ok(())
    }

    /// Erases a storage tube, with its flash. Other tubes take no notice.
    pub fn erase(&mut self) {
        self.monitor.erase(self.now);
    }

    /// Chooses which light a frame gathers. It starts as [`Shutter::Eye`].
    pub fn set_shutter(&mut self, shutter: Shutter) {
        self.shutter = shutter;
    }

    /// Changes the size of the frames. A storage tube keeps what it holds.
    ///
    /// # Errors
    /// As for [`new`](Self::new). The size is then unchanged.
    pub fn resize(&mut self, width: usize, height: usize) -> Result<()> {
        let size = output(width, height)?;
        if size != self.size {
            check_memory_for(&self.monitor, size)?;
            self.size = size;
            self.pixels = vec![0; size.pixels()];
            self.rebuild(self.tube().clone());
        }
        Ok(())
    }

    /// Its clock: the sum of all steps since the last scene or [`seek`](Self::seek), which has an example.
    #[must_use]
    pub fn time(&self) -> Duration {
        Duration::from_secs_f64(self.now.0)
    }

    /// Sets the clock. A scene goes on from there; a picture stays, and anything that is queued is dropped.
    ///
    /// ```
    /// # use glowtube::{Crt, Scene, Tube};
    /// # use std::time::Duration;
    /// let mut crt = Crt::new(&Tube::preset("pvm")?, 160, 120)?;
    /// crt.show_scene(Scene::parse(r#"Scene(items: [
    ///     Circle(center: (160, 120), radius: 50, fill: "white", visible: "t > 60"),
    /// ])"#)?);
    /// crt.seek(Duration::from_secs(90));
    /// assert!(crt.advance(Duration::from_millis(20))[60 * 160 + 80] & 0xff > 200);
    /// assert_eq!(crt.time().as_millis(), 90_020);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    pub fn seek(&mut self, time: Duration) {
        self.now = Seconds(time.as_secs_f64()).min(END_OF_TIME);
        self.last_frame = None;
        match &self.feed {
            Feed::Scene(_) => return,
            Feed::Lists(feed) => self.feed = Feed::Lists(Arc::new(feed.held())),
            Feed::Samples(feed) => {
                self.feed = Feed::Samples(Arc::new(SampleFeed::new(feed.sample_rate)));
            }
        }
        self.rebuild(self.tube().clone());
    }

    /// Lets `elapsed` pass, and gives the frame for that time: `0x00RRGGBB` pixels, row by row from the top.
    ///
    /// With no time at all it is the last frame again, through any change of size, tube or view.
    pub fn advance(&mut self, elapsed: Duration) -> &[u32] {
        self.expose(elapsed);
        self.developed()
    }

    /// The same into the caller's `bytes`, four to a pixel and opaque. Rows start `stride` bytes apart, and whatever
    /// is between them is left alone.
    ///
    /// If `bytes` and `stride` are aligned to four, the picture is rendered in place.
    ///
    /// ```
    /// # use glowtube::{ChannelOrder, Crt, Tube};
    /// # use std::time::Duration;
    /// let mut crt = Crt::new(&Tube::preset("pvm")?, 160, 120)?;
    /// crt.show_pixels(4, 3, &[0xff0000; 12])?;
    /// let stride = 1024;
    /// let mut texture = vec![0_u8; stride * 120];
    /// crt.advance_into(Duration::from_millis(17), &mut texture, stride, ChannelOrder::Rgba)?;
    /// let [red, _, blue, alpha] = texture[60 * stride + 4 * 80..][..4] else { panic!() };
    /// assert!(red > 150 && blue < 100 && alpha == 255);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `stride` is less than a row, or `bytes` ends before the last row does. No time passes then.
    pub fn advance_into(
        &mut self,
        elapsed: Duration,
        bytes: &mut [u8],
        stride: usize,
        order: ChannelOrder,
    ) -> Result<()> {
        let rows = Rows::new(self.size, stride, bytes.len())?;
        self.expose(elapsed);
        match rows.as_canvas(bytes) {
            Some(canvas) if self.is_exposed => self.monitor.develop(canvas),
            _ => rows.copy(self.developed(), bytes),
        }
        rows.reorder(bytes, order);
        Ok(())
    }

    /// What the user should be told of the picture and of how the tube takes it, each thing once.
    ///
    /// ```
    /// # use glowtube::{Crt, Scene, Tube};
    /// let mut crt = Crt::new(&Tube::preset("scope")?, 64, 48)?;
    /// crt.show_scene(Scene::parse(r#"Scene(items: [Point(at: ("sqrt(1 - t)", 0))])"#)?);
    /// crt.advance(std::time::Duration::from_secs(2));
    /// assert!(crt.take_warnings()[0].contains("not a finite number"));
    /// assert!(crt.take_warnings().is_empty());
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    pub fn take_warnings(&mut self) -> Vec<String> {
        let mut warnings = self.monitor.source().drawing().take_warnings();
        let mut notes = self.monitor.notes().to_vec();
        notes.extend(self.monitor.overload().map(String::from));
        warnings.extend(
            notes
                .iter()
                .filter(|note| !self.told.contains(note))
                .cloned(),
        );
        self.told = notes;
        warnings
    }

    fn expose(&mut self, elapsed: Duration) {
        let end = (self.now + Seconds(elapsed.as_secs_f64())).min(END_OF_TIME);
        if end > self.now {
            self.last_frame = Some(Interval::new(self.now.max(end - LONGEST_EXPOSURE), end));
        }
        self.now = end;
        let Some(interval) = self.last_frame else {
            return;
        };
        let shot = Shot {
            interval,
            speed: 1.0,
            nominal: interval.length(),
            shutter: self.shutter,
            subject: None,
        };
        if self.monitor.expose(&shot) {
            self.is_exposed = true;
            self.is_developed = false;
        }
    }

    fn developed(&mut self) -> &[u32] {
        if self.is_exposed && !std::mem::replace(&mut self.is_developed, true) {
            self.monitor.develop(Canvas {
                pixels: &mut self.pixels,
                stride: self.size.width,
            });
        }
        &self.pixels
    }

    /// For after any change that a monitor is built round.
    fn rebuild(&mut self, tube: Tube) {
        self.replace_monitor(self.monitor_with(tube));
    }

    fn monitor_with(&self, tube: Tube) -> Monitor {
        let setup = self.feed.setup(self.has_cabinet);
        let mut monitor = Monitor::new(self.feed.source(), tube, setup, self.size);
        monitor.asked_camera = self.monitor.asked_camera;
        monitor
    }

    fn replace_monitor(&mut self, monitor: Monitor) {
        let old = std::mem::replace(&mut self.monitor, monitor);
        self.is_exposed = false;
        // The afterglow of a still scene is worked out exactly.
        let is_replayed = matches!(&self.feed, Feed::Scene(scene) if scene.is_still());
        if !is_replayed || self.now == Seconds::ZERO {
            self.monitor.succeed(old);
        }
    }
}

impl std::fmt::Debug for Crt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Crt")
            .field("tube", &self.tube().name)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

fn check_memory_for(monitor: &Monitor, size: Resolution) -> Result<()> {
    let frame = size.pixels() * size_of::<u32>();
    check_memory(monitor.more_bytes_for(size) + frame, size)
}

fn output(width: usize, height: usize) -> Result<Resolution> {
    Resolution::new(width, height)
        .checked(LARGEST_OUTPUT)
        .map_err(Error::new)
}
