//! The commands, for a front that has no terminal. Each takes the words that follow its name.

use super::arguments::{LiveOptions, Task};
use super::{live, trace};
use crate::error::{Error, Result};
use crate::open::{self, Library, Opened};
use crate::player::Player;
use crate::selection::Input;
use crate::units::Resolution;
use std::ffi::OsString;

pub use super::record::export;

/// What a window would have been given.
pub struct Viewing {
    pub player: Player,
    pub library: Library,
    /// If one was asked for.
    pub size: Option<Resolution>,
}

pub struct Traced {
    /// As it would be printed.
    pub table: String,
    /// In step mode, if it has steps to show.
    pub viewing: Result<Viewing>,
}

pub fn command(name: &str, words: &[String]) -> Vec<OsString> {
    let start = ["glowtube", name].map(OsString::from);
    start
        .into_iter()
        .chain(words.iter().map(OsString::from))
        .collect()
}

pub fn view(words: &[String]) -> Result<Viewing> {
    match Task::parse(command("view", words))? {
        Task::View(options) if options.inputs.len() == 1 => {
            let first = open::input(&options.inputs[0], &options.read_options())?;
            viewing(first, &options)
        }
        _ => Err(Error::new("name one input")),
    }
}

/// It writes any grid that `-o` names.
pub fn trace(words: &[String]) -> Result<Traced> {
    let Task::Trace(options) = Task::parse(command("trace", words))? else {
        return Err(Error::new("name a figure"));
    };
    let lesson = trace::Lesson::of(&options)?;
    let stepped = || {
        let input = Input::from_stepper(lesson.stepper()?)?;
        if let Some(path) = &options.output {
            lesson.draw_grid(path)?;
        }
        viewing(input.into(), &LiveOptions::default())
    };
    Ok(Traced {
        table: lesson.table(),
        viewing: stepped(),
    })
}

fn viewing(first: Opened, options: &LiveOptions) -> Result<Viewing> {
    Ok(Viewing {
        player: live::player(first.input.clone(), options)?,
        library: Library::new(first, options.inputs.clone(), options.tube.tube.clone()),
        size: options.show.size,
    })
}
