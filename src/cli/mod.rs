//! The command line: results go to standard output, messages and progress to standard error.

mod arguments;
mod check;
mod list;
mod live;
mod messages;
mod record;
mod signals;
mod trace;
mod values;

use crate::capture::Destination;
use crate::error::{Error, Result};
use crate::open;
use crate::scene::STARTER;
use arguments::{Arguments, Command, Settings};
use clap::{CommandFactory, Parser};
use messages::{print, print_failed, say, wrote};
use std::path::Path;
use std::process::ExitCode;

/// Runs the `glowtube` program. It is public only so that the binary can call it.
pub fn run() -> ExitCode {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => dispatch(arguments.command),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => help.print().map_err(print_failed),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if error.is_closed_pipe() => ExitCode::SUCCESS,
        Err(error) => {
            say(&format!("error: {error}"));
            ExitCode::FAILURE
        }
    }
}

fn dispatch(command: Option<Command>) -> Result<()> {
    let Some(command) = command else {
        return live::tour();
    };
    match command {
        Command::View(options) => live::view(&options),
        Command::Compare(options) => live::compare(options),
        Command::Record(options) => record::run(&options),
        Command::Check(options) => check::run(&options),
        Command::Trace(options) => trace::run(&options),
        Command::List { what } => print(&list::text(what)?),
        Command::Tube { name, settings } => print_tube(&name, &settings),
        Command::New { file } => write_starter(&file),
        Command::Completions { shell } => print_completions(shell),
    }
}

fn print_tube(name: &Path, settings: &Settings) -> Result<()> {
    let mut tube = open::tube(name)?;
    for assignment in settings.assignments() {
        tube.set(&assignment.key, &assignment.value)?;
    }
    print(&tube.to_ron())
}

fn write_starter(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        let error = Error::new(format!("{} already exists", path.display()));
        return Err(error.help("name another file"));
    }
    Destination::save(path, |file| file.write_all(STARTER.as_bytes()))?;
    wrote(
        path,
        "; `glowtube compare FILE` shows it, and reloads it each time it is saved",
    );
    Ok(())
}

fn print_completions(shell: clap_complete::Shell) -> Result<()> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "glowtube", &mut script);
    print(&String::from_utf8_lossy(&script))
}
