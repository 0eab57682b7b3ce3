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
use crate::scene::STARTER;
use arguments::{Arguments, Command};
use clap::{CommandFactory, Parser};
use messages::{print, say};
use std::path::Path;
use std::process::ExitCode;

/// Runs the `glowtube` program. It is public only so that the binary can call it.
pub fn run() -> ExitCode {
    let outcome = match Arguments::try_parse() {
        Ok(arguments) => dispatch(arguments.command),
        Err(misuse) if misuse.use_stderr() => misuse.exit(),
        Err(help) => help.print().map_err(|cause| {
            crate::host::files::write_failed(Path::new("standard output"), &cause)
        }),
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
    match command {
        None => live::tour(),
        Some(Command::View(options)) => live::view(&options),
        Some(Command::Compare(options)) => live::compare(options),
        Some(Command::Record(options)) => record::run(&options),
        Some(Command::Check(options)) => check::run(&options),
        Some(Command::Trace(options)) => trace::run(&options),
        Some(Command::List { what }) => print(&list::text(what)?),
        Some(Command::Tube { name, settings }) => {
            let mut tube = crate::open::tube(&name)?;
            for (key, value) in settings.pairs() {
                tube.set(&key, &value)?;
            }
            print(&tube.to_ron())
        }
        Some(Command::New { file }) => write_starter(&file),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "glowtube", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}

fn write_starter(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        return Err(
            Error::new(format!("{} already exists", path.display())).help("name another file")
        );
    }
    Destination::save(path, |file| file.write_all(STARTER.as_bytes()))?;
    messages::wrote(
        path,
        "; `glowtube compare FILE` shows it, and reloads it each time it is saved",
    );
    Ok(())
}
