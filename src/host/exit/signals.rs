//! The Unix signals that would end the program.

use libc::c_int;
use signal_hook::consts::{
    SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ,
};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

const FATAL: [c_int; 7] = [SIGHUP, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];

pub fn catch() {
    // What was being ignored stays so, as a hang-up is under `nohup`.
    let fatal = FATAL.into_iter().filter(|signal| !is_ignored(*signal));
    // Without its handler a signal still ends the program, only less tidily.
    let Ok(mut signals) = Signals::new(fatal.chain([SIGINT, SIGXFSZ])) else {
        return;
    };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            match signal {
                // The write that passed the limit on a file's size fails, and is reported.
                SIGXFSZ => {}
                // A shell stops a loop only if its command died of the signal.
                SIGINT if !super::can_finish() => die_of(signal),
                SIGINT => super::interrupt(),
                _ => die_of(signal),
            }
        }
    });
}

fn die_of(signal: c_int) {
    super::abandon();
    _ = emulate_default_handler(signal);
}

#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
