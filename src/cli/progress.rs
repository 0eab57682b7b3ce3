//! What a long job shows on a terminal: a bar for its frames, and until it has any, what it is doing.

use crate::sync::lock;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::{LazyLock, Mutex};
use std::time::Duration;

/// A job that is over sooner than this shows nothing.
const QUIET_TIME: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(200);

const WORKING: &str = "{spinner} {msg}, {elapsed} so far";
const COUNTING: &str = "{spinner} {pos} done, {elapsed} so far";
const FILLING: &str = "{wide_bar} {percent}%, {eta} left";

static BAR: LazyLock<ProgressBar> = LazyLock::new(ProgressBar::hidden);
static IS_OVER: Mutex<bool> = Mutex::new(false);

/// Shows progress until it is dropped. Nothing is shown unless standard error is a terminal.
pub struct Progress(());

impl Progress {
    pub fn start(doing: &'static str) -> Self {
        working(doing);
        std::thread::spawn(|| {
            std::thread::sleep(QUIET_TIME);
            let is_over = lock(&IS_OVER);
            if !*is_over {
                BAR.set_draw_target(ProgressDrawTarget::stderr());
                BAR.enable_steady_tick(TICK);
            }
        });
        Self(())
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        end();
    }
}

/// Shows no more, even though the job goes on.
pub fn end() {
    *lock(&IS_OVER) = true;
    BAR.finish_and_clear();
}

fn set_style(template: &str) {
    if let Ok(style) = ProgressStyle::with_template(template) {
        BAR.set_style(style);
    }
}

/// For work that cannot be counted.
pub fn working(doing: &'static str) {
    set_style(WORKING);
    BAR.set_message(doing);
}

/// `done` frames or chunks of sound, of about so many if that is known.
pub fn count(done: u64, expected: Option<u64>) {
    if done == 1 {
        set_style(if expected.is_some() {
            FILLING
        } else {
            COUNTING
        });
        // The first frame can include a long seek.
        BAR.reset_eta();
    }
    BAR.set_length(expected.unwrap_or(0).max(done));
    BAR.set_position(done);
}

/// Takes whatever is being shown away while `write` is run.
pub fn aside<T>(write: impl FnOnce() -> T) -> T {
    BAR.suspend(write)
}
