//! The live window: a [`Surface`] and the system's clock, round a [`Session`].

mod audio;
mod library;
mod session;
#[allow(dead_code)]
mod surface;
mod takes;

pub use library::Library;
pub use session::Session;

use crate::error::Result;
use crate::geometry::Point;
use crate::host::exit;
use crate::player::Key;
use crate::ui::Event;
use crate::units::Resolution;
use std::time::{Duration, Instant};
use surface::Surface;

const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// After this many frames with nothing new, the keys are looked at less often.
const RESTING_AFTER: u64 = 30;
const RESTING_FRAME: Duration = FRAME.saturating_mul(3);

pub struct Window {
    surface: Surface,
    pointer: Option<Point>,
    is_down: bool,
}

impl Window {
    /// As [`Surface::open`].
    pub fn open(size: Resolution, is_exact: bool) -> Result<Self> {
        Ok(Self {
            surface: Surface::open(size, is_exact)?,
            pointer: None,
            is_down: false,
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
        let mut when_shown = Some(when_shown);
        let mut pacer = Pacer::new();
        while self.surface.is_open() && !exit::is_interrupted() {
            for event in self.surface.poll() {
                self.answer(event, session);
                if session.has_quit {
                    return Ok(());
                }
            }
            let is_new = session.tick(pacer.lap(), self.surface.size());
            self.surface.set_title(&session.title());
            if is_new || self.surface.needs_repaint() {
                let frame = session.player.picture();
                self.surface.present(frame.pixels, frame.size)?;
            }
            if let Some(tell) = when_shown.take() {
                tell();
            }
            pacer.wait(is_new);
        }
        Ok(())
    }

    fn answer(&mut self, event: Event, session: &mut Session) {
        match event {
            Event::Key(press) if press.key == Key::F11 && !press.is_repeat => {
                self.surface.set_fullscreen(!self.surface.is_fullscreen());
            }
            Event::Key(press) if !press.has_control => session.press(press.key),
            Event::PointerMoved(place) => self.pointer = Some(place),
            Event::PointerLeft => self.pointer = None,
            Event::Button { is_down, .. } => self.is_down = is_down,
            _ => {}
        }
        session.player.execute(crate::player::Command::Point {
            place: self.pointer,
            is_down: self.is_down,
        });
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
