//! The command line: results go to standard output, messages and progress to standard error.

mod arguments;
mod check;
#[cfg(feature = "web")]
pub mod embedded;
mod list;
mod live;
mod messages;
mod progress;
mod record;
mod trace;
mod values;

use crate::capture::{Destination, Output};
use crate::error::Result;
use crate::host::exit;
use crate::open;
use crate::scene::STARTER;
use arguments::{Arguments, Settings, Task};
use clap::CommandFactory;
use messages::{print, print_failed, say, wrote};
use std::path::Path;
use std::process::ExitCode;

/// Runs the `glowtube` program. It is public only so that the binary can call it.
pub fn run() -> ExitCode {
    exit::guard();
    let outcome = match Task::from_words(std::env::args_os().collect()) {
        Ok(task) => dispatch(task),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => help.print().map_err(print_failed),
    };
    exit::yield_to_ending();
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            say(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn dispatch(task: Task) -> Result<()> {
    match task {
        Task::Tour(options) => live::tour(options),
        Task::View(options) => live::view(&options),
        Task::Compare(options) => live::compare(options),
        Task::Record(options) => record::run(&options),
        Task::Check(options) => check::run(&options),
        Task::Trace(options) => trace::run(&options),
        Task::List { what } => print(&list::text(what)?),
        Task::Tube { name, settings } => print_tube(&name, &settings),
        Task::New { file } => write_starter(&file),
        Task::Completions { shell } => print_completions(shell),
    }
}

fn print_tube(name: &Path, settings: &Settings) -> Result<()> {
    let mut tube = open::tube(name)?;
    for assignment in settings.assignments() {
        assignment.apply_alone(&mut tube)?;
    }
    print(&tube.to_ron())
}

fn write_starter(path: &Path) -> Result<()> {
    let output = Output::new_file(path)?;
    Destination::save(&output, |file| file.write_all(STARTER.as_bytes()))?;
    wrote(
        path.display(),
        "; `glowtube compare FILE` shows it, and reloads it each time it is saved",
    );
    Ok(())
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "glowtube", &mut script);
    print(&String::from_utf8_lossy(&script))
}
