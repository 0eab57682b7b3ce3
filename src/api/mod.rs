//! The library: a tube for programs that keep their own loop and window.
//!
//! These types wrap the inner ones, so that those can change while these keep their promise.

mod feed;
mod files;
mod list;
#[cfg(test)]
mod tests;

pub use list::{DisplayList, Pen};

use crate::display_list::{self, Bitmap, Image, Origin};
use crate::error::{Error, Result};
use crate::hardware::{LARGEST_FRAME_BUFFER, Tube};
use crate::monitor::{Monitor, Setup, Shot, Shutter, Source, check_memory};
use crate::raster::Subject;
use crate::scene::Scene;
use crate::tube::Canvas;
use crate::units::{Interval, LARGEST_OUTPUT, Resolution, Seconds};
use crate::xy::{FASTEST_RATE, Knobs, Track};
use feed::{ListFeed, SampleFeed};
use std::sync::Arc;
use std::time::Duration;

/// Of a longer step, only this much at the end is seen.
const LONGEST_EXPOSURE: Seconds = Seconds(0.25);
/// The clock stops here, after some thirty years.
const END_OF_TIME: Seconds = Seconds(1e9);
/// The empty picture that a new tube shows.
const BLANK_PICTURE: Subject = Subject {
    size: Resolution::new(320, 240),
    origin: Origin::Drawn,
};

/// A cathode-ray tube with its own clock.
///
/// Hand it something to show, call [`advance`](Self::advance), and put the pixels on screen. What it was
/// last given keeps being refreshed. Anything new is picked up at the start of the next refresh, as on
/// real hardware, and a frame shows the latest whole refresh, so allow up to two frames for it to appear.
pub struct Crt {
    monitor: Monitor,
    feed: Feed,
    now: Seconds,
    shutter: Shutter,
    has_cabinet: bool,
    size: Resolution,
    pixels: Vec<u32>,
}

enum Feed {
    Lists(Arc<ListFeed>),
    Samples(Arc<SampleFeed>),
    Scene,
}

impl Crt {
    /// A dark tube that gives frames of `width` by `height` pixels.
    ///
    /// # Errors
    /// If a side is 0, or there are more pixels than 8192 by 4320, or the system will not grant the memory
    /// that this tube needs for them.
    pub fn new(tube: &Tube, width: usize, height: usize) -> Result<Self> {
        let size = output(width, height)?;
        let feed = Arc::new(ListFeed::new(BLANK_PICTURE));
        let monitor = live_monitor(Source::Drawing(feed.clone()), tube, size, false);
        check_memory_for(&monitor, size)?;
        Ok(Self {
            monitor,
            feed: Feed::Lists(feed),
            now: Seconds::ZERO,
            shutter: Shutter::default(),
            has_cabinet: false,
            size,
            pixels: vec![0; size.pixels()],
        })
    }

    /// Shows `list` from now on. A raster tube scan-converts it, with one pixel for each unit.
    pub fn show(&mut self, list: &DisplayList) {
        let subject = Subject {
            size: list.size,
            origin: Origin::Drawn,
        };
        self.show_list(subject, Arc::clone(&list.list));
    }

    /// Shows a frame buffer from now on: `0x00RRGGBB` pixels, row by row from the top.
    ///
    /// At a console's size, such as 256 by 224, they have that console's shape; at any other they are square.
    ///
    /// ```
    /// # use glowtube::{Crt, Tube};
    /// let mut crt = Crt::new(&Tube::preset("tv-ntsc")?, 640, 480)?;
    /// crt.show_pixels(256, 224, &vec![0x2060ff; 256 * 224])?;
    /// let frame = crt.advance(std::time::Duration::from_millis(17));
    /// assert!(frame[240 * 640 + 320] & 0xff > 200);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a side is 0 or above 4096, or `pixels` is not `width` times `height` long.
    pub fn show_pixels(&mut self, width: usize, height: usize, pixels: &[u32]) -> Result<()> {
        let size = Resolution::new(width, height)
            .checked(LARGEST_FRAME_BUFFER)
            .map_err(Error::new)?;
        if pixels.len() != size.pixels() {
            return Err(Error::new(format!(
                "a frame buffer of {size} has {} pixels, not {}",
                size.pixels(),
                pixels.len()
            )));
        }
        let to_rgba = |pixel: &u32| (pixel << 8 | 0xff).to_be_bytes();
        let image = Image::new(size, pixels.iter().map(to_rgba).collect());
        let list = display_list::DisplayList::picture(size, image);
        let origin = Origin::Bitmap(Bitmap::whole(size));
        self.show_list(Subject { size, origin }, Arc::new(list));
        Ok(())
    }

    /// Queues X and Y samples, from −1 to 1, after any that have not been played yet.
    ///
    /// ```
    /// # use glowtube::{Crt, Tube};
    /// let mut crt = Crt::new(&Tube::preset("scope")?, 200, 200)?;
    /// let turn = |n| std::f32::consts::TAU * n as f32 / 200.0;
    /// let circle: Vec<[f32; 2]> = (0..800).map(|n| [0.8 * turn(n).cos(), 0.8 * turn(n).sin()]).collect();
    /// crt.play(&circle, 48_000)?;
    /// let frame = crt.advance(std::time::Duration::from_secs(1) / 60);
    /// assert!(frame[100 * 200 + 178] >> 8 & 0xff > 150);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If `sample_rate` is 0 or above 3,072,000.
    pub fn play(&mut self, samples: &[[f32; 2]], sample_rate: u32) -> Result<()> {
        if !(1..=FASTEST_RATE).contains(&sample_rate) {
            return Err(Error::new(format!(
                "a sample rate is from 1 to {FASTEST_RATE} Hz, not {sample_rate}"
            )));
        }
        if !matches!(&self.feed, Feed::Samples(feed) if feed.sample_rate == sample_rate) {
            let feed = Arc::new(SampleFeed::new(sample_rate));
            let track = Track::new(feed.clone(), Knobs::default());
            self.connect(Source::Signal(track), Feed::Samples(feed));
        }
        if let Feed::Samples(feed) = &self.feed {
            feed.push(self.now, samples);
        }
        Ok(())
    }

    /// Plays `scene` from its beginning.
    pub fn show_scene(&mut self, scene: Scene) {
        self.connect(Source::Drawing(Arc::new(scene)), Feed::Scene);
    }

    /// Erases a storage tube, with its flash. Other tubes take no notice.
    pub fn erase(&mut self) {
        self.monitor.erase(self.now);
    }

    /// Chooses which light a frame gathers. It starts as [`Shutter::Eye`].
    pub fn set_shutter(&mut self, shutter: Shutter) {
        self.shutter = shutter;
    }

    /// Shows the tube in its housing, or bare, as it starts. A change loses the afterglow, so choose early.
    pub fn set_cabinet(&mut self, has_cabinet: bool) {
        if has_cabinet != self.has_cabinet {
            self.has_cabinet = has_cabinet;
            let source = self.monitor.source().clone();
            self.monitor = live_monitor(source, self.monitor.chosen_tube(), self.size, has_cabinet);
        }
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
            self.monitor.resize(size);
        }
        Ok(())
    }

    /// Lets `elapsed` pass, and gives the frame for that time: `0x00RRGGBB` pixels, row by row from the top.
    pub fn advance(&mut self, elapsed: Duration) -> &[u32] {
        let end = (self.now + Seconds(elapsed.as_secs_f64())).min(END_OF_TIME);
        let interval = Interval::new(self.now.max(end - LONGEST_EXPOSURE), end);
        self.now = end;
        let shot = Shot {
            interval,
            speed: 1.0,
            nominal: interval.length(),
            shutter: self.shutter,
            subject: None,
        };
        if interval.length() > Seconds::ZERO && self.monitor.expose(&shot) {
            self.monitor.develop(Canvas {
                pixels: &mut self.pixels,
                stride: self.size.width,
            });
        }
        &self.pixels
    }

    fn show_list(&mut self, subject: Subject, list: Arc<display_list::DisplayList>) {
        if !matches!(&self.feed, Feed::Lists(feed) if Subject::of(&**feed) == subject) {
            let feed = Arc::new(ListFeed::new(subject));
            self.connect(Source::Drawing(feed.clone()), Feed::Lists(feed));
        }
        if let Feed::Lists(feed) = &self.feed {
            feed.push(self.now, list);
        }
    }

    /// Another kind or size of picture is a change of mode: the tube starts again from dark.
    fn connect(&mut self, source: Source, feed: Feed) {
        self.monitor = live_monitor(
            source,
            self.monitor.chosen_tube(),
            self.size,
            self.has_cabinet,
        );
        self.feed = feed;
        self.now = Seconds::ZERO;
    }
}

impl std::fmt::Debug for Crt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Crt")
            .field("tube", &self.monitor.chosen_tube().name)
            .field("size", &self.size)
            .finish_non_exhaustive()
    }
}

fn live_monitor(source: Source, tube: &Tube, size: Resolution, has_cabinet: bool) -> Monitor {
    let setup = Setup {
        is_live: true,
        has_cabinet,
        ..Setup::default()
    };
    Monitor::new(source, tube.clone(), setup, size)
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
