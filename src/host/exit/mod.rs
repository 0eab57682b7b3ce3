//! The ways out of the program, each of which leaves no temporary file and no child behind.

#[cfg(windows)]
mod console;
#[cfg(unix)]
mod signals;

use super::registry;
use crate::sync::lock;
use std::io::{Write, stderr};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

/// A second Ctrl-C as soon as this is a slip of the finger.
const DOUBLE_TAP: Duration = Duration::from_secs(1);
/// What shells give for a program that Ctrl-C ended.
const INTERRUPTED_STATUS: i32 = 130;

static CAN_FINISH: AtomicBool = AtomicBool::new(false);
static FIRST_INTERRUPTION: OnceLock<Instant> = OnceLock::new();
/// Held for good by a thread that is ending the program.
static ENDING: Mutex<()> = Mutex::new(());
static RESCUE: Mutex<Option<Box<dyn FnOnce() + Send>>> = Mutex::new(None);

/// Takes over the ways out. Only a program may do that, and never the library on a caller's behalf.
#[allow(unsafe_code)]
pub fn guard() {
    // Xlib calls `exit` when it loses a window or its server, and so does Cmd-Q on macOS.
    // SAFETY: `at_exit` has the type that C expects, and lives as long as the process.
    unsafe { libc::atexit(at_exit) };
    #[cfg(windows)]
    console::catch();
    #[cfg(unix)]
    signals::catch();
}

extern "C" fn at_exit() {
    let rescue = lock(&RESCUE).take();
    if let Some(rescue) = rescue {
        rescue();
    }
    registry::clean_up();
}

/// `rescue` is run if the window system ends the program, before the temporary files go.
#[cfg(feature = "window")]
pub fn before_sudden_exit(rescue: impl FnOnce() + Send + 'static) {
    *lock(&RESCUE) = Some(Box::new(rescue));
}

/// From now on the first Ctrl-C only asks, so that a recording can be finished.
pub fn finish_when_interrupted() {
    CAN_FINISH.store(true, Ordering::Relaxed);
}

pub fn is_interrupted() -> bool {
    FIRST_INTERRUPTION.get().is_some()
}

/// Never returns if the program is being ended, so that the failures which that causes go unreported.
pub fn yield_to_ending() {
    drop(lock(&ENDING));
}

fn can_finish() -> bool {
    CAN_FINISH.load(Ordering::Relaxed)
}

/// Drops whatever is unfinished. The caller then ends the process.
fn abandon() {
    std::mem::forget(lock(&ENDING));
    std::mem::forget(lock(&RESCUE).take());
    registry::clean_up();
}

/// Acts on a Ctrl-C.
fn interrupt() {
    if can_finish() && FIRST_INTERRUPTION.get_or_init(Instant::now).elapsed() < DOUBLE_TAP {
        return;
    }
    abandon();
    _ = writeln!(stderr(), "stopped without finishing");
    std::process::exit(INTERRUPTED_STATUS);
}
