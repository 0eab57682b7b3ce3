//! The live window. All that it does is in [`Player`]; this file only connects that to minifb.

mod audio;
mod edits;
mod keys;
mod player;
mod recorder;
mod transport;

pub use player::{Player, Programme};
pub use transport::Transport;

use crate::error::{Error, Result};
use crate::geometry::Point;
use crate::units::Resolution;
use keys::Press;
use minifb::{InputCallback, Key, MouseButton, MouseMode, Window, WindowOptions};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Sender, channel};
use std::time::{Duration, Instant};

/// A larger window is drawn at this size, and scaled by the system.
const LARGEST: Resolution = Resolution::new(5120, 2880);
const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// After this many frames with nothing new, the keys are looked at less often.
const RESTING_AFTER: u64 = 30;
/// X11 keeps nothing for a window that was covered, and minifb does not say when one is uncovered.
const REPAINT: Duration = Duration::from_millis(1000);

/// Polling for keys loses short taps, so they are queued as they arrive.
struct Keyboard(Sender<Press>);

impl InputCallback for Keyboard {
    fn add_char(&mut self, code: u32) {
        if let Some(c) = char::from_u32(code).filter(|c| !c.is_control()) {
            _ = self.0.send(Press::Char(c));
        }
    }

    fn set_key_state(&mut self, key: Key, is_down: bool) {
        let press = match key {
            Key::Escape => Press::Escape,
            Key::Tab => Press::Tab,
            Key::Left => Press::Left,
            Key::Right => Press::Right,
            Key::Up => Press::Up,
            Key::Down => Press::Down,
            Key::Home => Press::Home,
            _ => return,
        };
        if is_down {
            _ = self.0.send(press);
        }
    }
}

/// A window on the user's screen.
pub struct Screen(Window);

impl Screen {
    pub fn open(size: Resolution) -> Result<Self> {
        let options = WindowOptions {
            resize: true,
            ..WindowOptions::default()
        };
        match Window::new("glowtube", size.width, size.height, options) {
            Ok(window) => Ok(Self(window)),
            Err(cause) => Err(Error::new(format!(
                "there is no display to open a window on ({cause:?})"
            ))),
        }
    }

    /// Plays until the user quits or `interrupted` is set.
    pub fn run(self, player: &mut Player, interrupted: &AtomicBool) -> Result<()> {
        let (Self(mut window), (keyboard, presses)) = (self, channel());
        window.set_input_callback(Box::new(Keyboard(keyboard)));
        window.set_target_fps(0);
        let (mut title, mut last, mut painted) = (String::new(), Instant::now(), Instant::now());
        let (mut due, mut unchanged) = (last, 0_u64);
        while window.is_open()
            && !interrupted.load(Ordering::Relaxed)
            && presses.try_iter().all(|press| player.press(press))
        {
            let (width, height) = window.get_size();
            let shrink = (width as f64 / LARGEST.width as f64)
                .max(height as f64 / LARGEST.height as f64)
                .max(1.0);
            let size = Resolution::new(
                ((width as f64 / shrink) as usize).max(1),
                ((height as f64 / shrink) as usize).max(1),
            );
            let mouse = window
                .get_mouse_pos(MouseMode::Discard)
                .map(|(x, y)| Point::new(f64::from(x) / shrink, f64::from(y) / shrink));
            player.point(mouse, window.get_mouse_down(MouseButton::Left));

            let now = Instant::now();
            let is_new = player.tick(now - std::mem::replace(&mut last, now), size);
            if title != player.title() {
                title = player.title();
                window.set_title(&title);
            }
            if is_new || painted.elapsed() > REPAINT {
                let (pixels, size) = player.frame();
                window
                    .update_with_buffer(pixels, size.width, size.height)
                    .map_err(|cause| Error::new(format!("cannot draw the window: {cause}")))?;
                painted = now;
            } else {
                window.update();
            }
            // A late frame is not made up for: emulated time follows the clock, so it is simply skipped.
            unchanged = if is_new { 0 } else { unchanged + 1 };
            due = (due
                + if unchanged > RESTING_AFTER {
                    3 * FRAME
                } else {
                    FRAME
                })
            .max(Instant::now());
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
        }
        player.close()
    }
}
