//! Stopping a recording from outside: Ctrl-C finishes it, and being killed leaves nothing of it behind.

use super::messages::say;
use crate::host::scratch::remove_scratch_files;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A second Ctrl-C as soon as this is a slip of the finger.
const DOUBLE_TAP: Duration = Duration::from_secs(1);

/// From now on the first Ctrl-C sets the flag, so that a recording can be finished; a later one ends the program.
pub fn interruption() -> &'static AtomicBool {
    static INTERRUPTED: AtomicBool = AtomicBool::new(false);
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(|| {
        let mut first = None;
        // Without its handler a signal still ends the program, only less tidily.
        _ = ctrlc::set_handler(move || {
            INTERRUPTED.store(true, Ordering::Relaxed);
            if first.get_or_insert_with(Instant::now).elapsed() > DOUBLE_TAP {
                remove_scratch_files();
                say("stopped without finishing");
                std::process::exit(130);
            }
        });
        #[cfg(unix)]
        tidy_up_when_killed();
    });
    &INTERRUPTED
}

#[cfg(unix)]
fn tidy_up_when_killed() {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    use std::io::IsTerminal;

    // `nohup` takes standard error off the terminal, and its job must go on ignoring a hang-up.
    let caught = [SIGTERM]
        .into_iter()
        .chain(std::io::stderr().is_terminal().then_some(SIGHUP));
    let Ok(mut signals) = signal_hook::iterator::Signals::new(caught) else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            remove_scratch_files();
            _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}
