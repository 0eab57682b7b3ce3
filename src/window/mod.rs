//! The live window: minifb and the system's clock, round a [`Session`].

mod audio;
mod keyboard;
mod library;
mod session;
mod takes;

pub use library::Library;
pub use session::Session;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::host::exit;
use crate::player::Picture;
use crate::units::Resolution;
use minifb::{MouseButton, MouseMode, WindowOptions};
use std::time::{Duration, Instant};

/// A larger window is drawn at this size, and scaled by the system.
const LARGEST: Resolution = Resolution::new(5120, 2880);
const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// After this many frames with nothing new, the keys are looked at less often.
const RESTING_AFTER: u64 = 30;
const RESTING_FRAME: Duration = FRAME.saturating_mul(3);
/// X11 keeps nothing for a window that was covered, and minifb does not say when one is uncovered.
const REPAINT: Duration = Duration::from_secs(1);

pub struct Window {
    inner: minifb::Window,
    title: String,
    painted: Instant,
}

impl Window {
    pub fn open(size: Resolution) -> Result<Self> {
        let options = WindowOptions {
            resize: true,
            ..WindowOptions::default()
        };
        let opened = minifb::Window::new("glowtube", size.width, size.height, options);
        let mut inner = opened.map_err(|cause| {
            Error::new(format!(
                "there is no display to open a window on ({cause:?})"
            ))
        })?;
        // The pacer keeps time instead.
        inner.set_target_fps(0);
        Ok(Self {
            inner,
            title: String::new(),
            painted: Instant::now(),
        })
    }

    /// Plays until the user quits or interrupts. `when_shown` is called once there is a picture.
    pub fn run(mut self, mut session: Session, when_shown: fn()) -> Result<()> {
        let played = self.play(&mut session, when_shown);
        // Recordings are finished however the playing ended.
        let closed = session.close();
        played.and(closed)
    }

    fn play(&mut self, session: &mut Session, when_shown: fn()) -> Result<()> {
        exit::finish_when_interrupted();
        let keys = keyboard::listen(&mut self.inner);
        let mut when_shown = Some(when_shown);
        let mut pacer = Pacer::new();
        while self.inner.is_open() && !exit::is_interrupted() {
            for key in keys.try_iter() {
                session.press(key);
                if session.has_quit {
                    return Ok(());
                }
            }
            let is_down = self.inner.get_mouse_down(MouseButton::Left);
            session.player.point(self.mouse(), is_down);

            let is_new = session.tick(pacer.lap(), self.frame_size());
            self.set_title(session.title());
            if is_new || self.painted.elapsed() > REPAINT {
                self.paint(session.player.frame())?;
            } else {
                self.inner.update();
            }
            if let Some(tell) = when_shown.take() {
                tell();
            }
            pacer.wait(is_new);
        }
        Ok(())
    }

    /// The window's pixels to each of the frame's.
    fn scale(&self) -> f64 {
        let (width, height) = self.inner.get_size();
        let across = width as f64 / LARGEST.width as f64;
        let down = height as f64 / LARGEST.height as f64;
        across.max(down).max(1.0)
    }

    fn frame_size(&self) -> Resolution {
        let (width, height) = self.inner.get_size();
        let scaled = |side: usize| ((side as f64 / self.scale()) as usize).max(1);
        Resolution::new(scaled(width), scaled(height))
    }

    /// In the frame's pixels.
    fn mouse(&self) -> Option<Point> {
        let (x, y) = self.inner.get_mouse_pos(MouseMode::Discard)?;
        let scale = self.scale();
        Some(Point::new(f64::from(x) / scale, f64::from(y) / scale))
    }

    fn set_title(&mut self, title: String) {
        if title != self.title {
            self.inner.set_title(&title);
            self.title = title;
        }
    }

    fn paint(&mut self, frame: Picture<'_>) -> Result<()> {
        self.painted = Instant::now();
        self.inner
            .update_with_buffer(frame.pixels, frame.size.width, frame.size.height)
            .map_err(|cause| Error::cannot("draw", "the window", cause))
    }
}

/// Keeps the frame rate. A late frame is not made up for: emulated time follows the clock.
struct Pacer {
    last_lap: Instant,
    due: Instant,
    unchanged_frames: u64,
}

impl Pacer {
    fn new() -> Self {
        let now = Instant::now();
        Self {
            last_lap: now,
            due: now,
            unchanged_frames: 0,
        }
    }

    /// The time since this was last called.
    fn lap(&mut self) -> Duration {
        let now = Instant::now();
        now - std::mem::replace(&mut self.last_lap, now)
    }

    /// Sleeps until the next frame is due.
    fn wait(&mut self, was_new: bool) {
        self.unchanged_frames = if was_new {
            0
        } else {
            self.unchanged_frames + 1
        };
        let is_resting = self.unchanged_frames > RESTING_AFTER;
        let period = if is_resting { RESTING_FRAME } else { FRAME };
        let now = Instant::now();
        self.due = (self.due + period).max(now);
        std::thread::sleep(self.due - now);
    }
}
