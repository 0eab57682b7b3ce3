//! `glowtube INPUT... [OPTIONS]`, which is `view` with the command left out.

use super::{Arguments, LiveOptions, Task};
use crate::cli::trace::{self, exercise::Exercise};
use crate::open;
use clap::builder::Resettable;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, Subcommand};
use std::ffi::OsString;
use std::path::Path;

/// The options that `glowtube` has by itself.
const OWN_OPTIONS: [&str; 4] = ["-h", "--help", "-V", "--version"];

/// View the inputs, or with none play the tour
#[derive(Parser)]
#[command(name = "glowtube", version)]
#[command(mut_arg("inputs", |inputs| inputs.required_unless_present(Resettable::Reset)))]
struct Shorthand {
    #[command(flatten)]
    options: LiveOptions,
}

impl Task {
    /// As [`Self::from_words`], for a command that no terminal has given.
    #[cfg(feature = "controls")]
    pub fn parse(words: Vec<OsString>) -> crate::error::Result<Self> {
        Self::from_words(words).map_err(|misuse| {
            let text = misuse.to_string();
            let cause = text.lines().take_while(|line| !line.is_empty());
            let cause: Vec<&str> = cause.map(str::trim).collect();
            crate::error::Error::new(cause.join(" ").trim_start_matches("error: "))
        })
    }

    /// `words` start with the program's name.
    pub fn from_words(mut words: Vec<OsString>) -> Result<Self, clap::Error> {
        if words.get(1).is_some_and(|first| first == "trace") {
            let mut rest = words.split_off(2);
            trace::shorthand::expand(&mut rest);
            words.extend(rest);
        }
        if words
            .get(1)
            .is_none_or(|first| !starts_shorthand(first.as_ref()))
        {
            let command = Arguments::try_parse_from(words)?.command;
            if let Some(Self::Trace(options)) = &command {
                let misuse = |why| clap::Error::raw(ErrorKind::ValueValidation, why + "\n");
                Exercise::of(&options.figure).map_err(misuse)?;
            }
            return Ok(command.unwrap_or_else(|| Self::Tour(LiveOptions::default())));
        }
        let options = Shorthand::try_parse_from(words)?.options;
        match options.inputs.first() {
            Some(first) if is_command(first) && !first.is_file() => {
                let message = format!("the command `{}` must come first", first.display());
                Err(Arguments::command().error(ErrorKind::InvalidSubcommand, message))
            }
            None if !options.sound.listens => Ok(Self::Tour(options)),
            _ => Ok(Self::View(options)),
        }
    }
}

fn is_command(word: &Path) -> bool {
    word.to_str()
        .is_some_and(|word| word == "help" || Task::has_subcommand(word))
}

/// A bare word that names nothing is more likely a misspelt command.
fn starts_shorthand(word: &Path) -> bool {
    let text = word.to_string_lossy();
    if is_command(word) || OWN_OPTIONS.contains(&&*text) {
        return false;
    }
    let looks_like_a_path = text.contains('.') || text.contains(std::path::is_separator);
    let exists = word.exists() && !word.is_dir();
    text.starts_with('-') || looks_like_a_path || exists || open::built_in_scene(word).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn task(line: &str) -> Result<Task, clap::Error> {
        Task::from_words(
            format!("glowtube {line}")
                .split_whitespace()
                .map(Into::into)
                .collect(),
        )
    }

    #[test]
    fn inputs_with_no_command_are_viewed() {
        for (line, expected) in [
            ("clock radar", &["clock", "radar"][..]),
            ("--tube scope a.wav", &["a.wav"]),
            ("missing.ron --fullscreen", &["missing.ron"]),
            ("LICENSE-MIT", &["LICENSE-MIT"]),
            ("-", &["-"]),
            ("--input", &[]),
        ] {
            let Ok(Task::View(options)) = task(line) else {
                panic!("{line}");
            };
            assert_eq!(
                options.inputs,
                expected.iter().map(Path::new).collect::<Vec<_>>()
            );
        }
    }

    #[test]
    fn options_with_no_input_are_the_tours() {
        assert!(matches!(task(""), Ok(Task::Tour(options)) if !options.fullscreen));
        assert!(matches!(task("--fullscreen"), Ok(Task::Tour(options)) if options.fullscreen));
    }

    #[test]
    fn misuse_and_help_are_not_taken_for_inputs() {
        for (line, status, expected) in [
            ("recrod clock", 2, "'record'"),
            ("--tube scope record clock", 2, "`record` must come first"),
            ("--fulscreen", 2, "'--fullscreen'"),
            ("view", 2, "<INPUT>"),
            ("--help", 0, "Commands:"),
            ("help", 0, "Commands:"),
            ("--version", 0, env!("CARGO_PKG_VERSION")),
        ] {
            let error = task(line).err().expect(line);
            assert_eq!(error.exit_code(), status, "{line}");
            assert!(error.to_string().contains(expected), "{line}: {error}");
        }
    }
}
