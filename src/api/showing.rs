//! What a [`Crt`] can be given to show.

use super::beam::{BeamPath, BeamQueue};
use super::feed::{ListFeed, SampleFeed};
use super::frame::{Frame, frame_buffer};
use super::{Crt, DisplayList, Feed};
use crate::display_list::{self, Bitmap, Image, Origin};
use crate::error::{Error, Result};
use crate::monitor::{Setup, Source};
use crate::raster::Subject;
use crate::scene::Scene;
use crate::units::{Resolution, Seconds};
use crate::xy::{self, FASTEST_RATE, Knobs, Track};
use std::sync::Arc;

/// How a picture is made and scanned. Any change is a change of mode.
#[derive(Clone, Copy, PartialEq)]
pub struct Format {
    pub subject: Subject,
    pub pixel_aspect: Option<f64>,
    pub is_interlaced: Option<bool>,
    /// Whether it times the beam itself.
    pub is_timed: bool,
}

impl Format {
    pub const fn drawn(size: Resolution) -> Self {
        Self {
            subject: Subject {
                size,
                origin: Origin::Drawn,
            },
            pixel_aspect: None,
            is_interlaced: None,
            is_timed: false,
        }
    }

    fn bitmap(size: Resolution) -> Self {
        let origin = Origin::Bitmap(Bitmap::whole(size));
        Self {
            subject: Subject { size, origin },
            ..Self::drawn(size)
        }
    }
}

impl Crt {
    /// Shows `list` from now on. A raster tube scan-converts it, with one pixel for each unit.
    pub fn show(&mut self, list: &DisplayList) {
        self.lists(Format::drawn(list.size))
            .push(self.now, Arc::clone(&list.list));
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
        let size = frame_buffer(width, height)?;
        if pixels.len() != size.pixels() {
            return Err(Error::new(format!(
                "a frame buffer of {size} has {} pixels, not {}",
                size.pixels(),
                pixels.len()
            )));
        }
        let to_rgba = |pixel: &u32| (pixel << 8 | 0xff).to_be_bytes();
        let image = Image::new(size, pixels.iter().map(to_rgba).collect());
        self.show_image(Format::bitmap(size), image);
        Ok(())
    }

    /// Shows a frame buffer of bytes from now on. See [`Frame`] for an example.
    pub fn show_frame(&mut self, frame: &Frame<'_>) {
        let format = Format {
            pixel_aspect: frame.pixel_aspect,
            is_interlaced: frame.is_interlaced,
            ..Format::bitmap(frame.rows.size)
        };
        self.show_image(format, frame.image());
    }

    /// Queues a timed path, after any that the beam has not finished yet. See [`BeamPath`] for an example.
    pub fn trace(&mut self, path: &BeamPath) {
        let feed = self.lists(Format {
            is_timed: true,
            ..Format::drawn(path.size)
        });
        if let Some(queue) = &feed.beam {
            feed.extend(self.now, BeamQueue::items(&queue.push(self.now, path)));
        }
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
        self.queue(samples.iter().map(|&[x, y]| [x, y, 1.0]), sample_rate)
    }

    /// The same with an intensity after each X and Y, from 0 for a blanked beam to 1.
    ///
    /// ```
    /// # use glowtube::{Crt, Tube};
    /// let mut crt = Crt::new(&Tube::preset("scope")?, 200, 200)?;
    /// let turn = |n| std::f32::consts::TAU * n as f32 / 200.0;
    /// let lit_on_the_right = |n| [0.8 * turn(n).cos(), 0.8 * turn(n).sin(), turn(n).cos().max(0.0)];
    /// crt.play_with_intensity(&(0..800).map(lit_on_the_right).collect::<Vec<_>>(), 48_000)?;
    /// let frame = crt.advance(std::time::Duration::from_secs(1) / 60);
    /// let green = |x: usize| frame[100 * 200 + x] >> 8 & 0xff;
    /// assert!(green(178) > 150 && green(21) < 60);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`play`](Self::play).
    pub fn play_with_intensity(&mut self, samples: &[[f32; 3]], sample_rate: u32) -> Result<()> {
        let defined = |&[x, y, z]: &[f32; 3]| [x, y, if z.is_nan() { 0.0 } else { z }];
        self.queue(samples.iter().map(defined), sample_rate)
    }

    /// Plays `scene` from its beginning, to which it sets the [clock](Self::time).
    pub fn show_scene(&mut self, scene: Scene) {
        self.now = Seconds::ZERO;
        self.last_frame = None;
        self.connect(Feed::Scene(Arc::new(scene)));
    }

    fn queue(&mut self, frames: impl Iterator<Item = xy::Frame>, sample_rate: u32) -> Result<()> {
        if !(1..=FASTEST_RATE).contains(&sample_rate) {
            return Err(Error::new(format!(
                "a sample rate is from 1 to {FASTEST_RATE} Hz, not {sample_rate}"
            )));
        }
        if !matches!(&self.feed, Feed::Samples(feed) if feed.sample_rate == sample_rate) {
            self.connect(Feed::Samples(Arc::new(SampleFeed::new(sample_rate))));
        }
        if let Feed::Samples(feed) = &self.feed {
            feed.push(self.now, frames);
        }
        Ok(())
    }

    fn show_image(&mut self, format: Format, image: Image) {
        let list = display_list::DisplayList::picture(image.size(), image);
        self.lists(format).push(self.now, Arc::new(list));
    }

    /// The feed for pictures of this `format`, which is connected if it was not.
    fn lists(&mut self, format: Format) -> Arc<ListFeed> {
        let feed = Arc::new(match &self.feed {
            Feed::Lists(feed) if feed.format == format => return Arc::clone(feed),
            Feed::Lists(feed) => feed.converted(format),
            _ => ListFeed::new(format),
        });
        self.connect(Feed::Lists(Arc::clone(&feed)));
        feed
    }

    fn connect(&mut self, feed: Feed) {
        self.feed = feed;
        self.rebuild(self.monitor.chosen_tube().clone());
    }
}

impl Feed {
    pub(super) fn source(&self) -> Source {
        match self {
            Self::Lists(feed) => Source::Drawing(feed.clone()),
            Self::Scene(scene) => Source::Drawing(scene.clone()),
            Self::Samples(feed) => {
                let knobs = Knobs {
                    uses_z: true,
                    ..Knobs::default()
                };
                Source::Signal(Track::new(feed.clone(), knobs))
            }
        }
    }

    pub(super) fn setup(&self, has_cabinet: bool) -> Setup {
        let mut setup = Setup {
            is_live: true,
            has_cabinet,
            ..Setup::default()
        };
        if let Self::Lists(feed) = self {
            setup.pixel_aspect = feed.format.pixel_aspect;
            setup.is_interlaced = feed.format.is_interlaced;
        }
        setup
    }
}
