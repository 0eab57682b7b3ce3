//! The `glowtube` program.

fn main() -> std::process::ExitCode {
    #[cfg(all(feature = "window", unix))]
    ignore_input_methods();
    glowtube::run_command_line()
}

/// minifb crashes on opening a window if `XMODIFIERS` names an input method that is not running.
#[cfg(all(feature = "window", unix))]
#[allow(unsafe_code)]
fn ignore_input_methods() {
    // SAFETY: this is the first thing that the program does, so no other thread can be reading the environment.
    unsafe { std::env::set_var("XMODIFIERS", "@im=none") };
}
