//! Running the system's ffmpeg, for video in and out.

use crate::error::{Error, Result};
use std::ffi::OsString;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

const ADVICE: &str = "install ffmpeg (Debian and Ubuntu: `sudo apt install ffmpeg`); GIF and APNG need no other program";

/// ffmpeg, silent unless it fails, and reading no keys.
pub fn command() -> Command {
    let mut command = quiet("ffmpeg");
    command.arg("-nostdin");
    command
}

pub fn probe() -> Command {
    quiet("ffprobe")
}

fn quiet(program: &str) -> Command {
    let mut command = Command::new(program);
    command
        .args(["-hide_banner", "-v", "error"])
        .stdin(Stdio::null())
        .stdout(Stdio::null());
    // In a group of its own it does not hear Ctrl-C, so it is still there to finish the file.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    command
}

/// `path` in a form that ffmpeg cannot take for an option or another protocol.
pub fn file(path: &Path) -> OsString {
    let mut argument = OsString::from("file:");
    argument.push(path);
    argument
}

fn not_started(cause: std::io::Error) -> Error {
    Error::new(format!("ffmpeg could not be run: {cause}")).help(ADVICE)
}

/// Runs `command` to its end, and gives what it wrote.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let ((mut process, mut pipe), mut bytes) = (Process::piped(command)?, Vec::new());
    pipe.read_to_end(&mut bytes).map_err(not_started)?;
    process.wait().map(|()| bytes)
}

pub fn require_encoders(names: &[&str]) -> Result<()> {
    let listing = output(command().arg("-encoders"))?;
    let listing = String::from_utf8_lossy(&listing);
    match names.iter().find(|name| {
        !listing
            .lines()
            .any(|line| line.split_whitespace().nth(1) == Some(name))
    }) {
        Some(name) => Err(Error::new(format!("this ffmpeg has no `{name}` encoder")).help(ADVICE)),
        None => Ok(()),
    }
}

/// A running ffmpeg, which is ended if it is dropped.
pub struct Process {
    child: Child,
    /// A file rather than a pipe, which would block ffmpeg once it was full.
    complaints: File,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self> {
        let log = tempfile::tempfile().and_then(|file| Ok((file.try_clone()?, file)));
        let (theirs, complaints) =
            log.map_err(|cause| Error::new(format!("cannot make a temporary file: {cause}")))?;
        Ok(Self {
            child: command.stderr(theirs).spawn().map_err(not_started)?,
            complaints,
        })
    }

    /// Starts `command`, and gives its output as well.
    pub fn piped(command: &mut Command) -> Result<(Self, ChildStdout)> {
        let mut process = Self::start(command.stdout(Stdio::piped()))?;
        let pipe = process
            .child
            .stdout
            .take()
            .ok_or_else(|| Error::new("ffmpeg has no output pipe"))?;
        Ok((process, pipe))
    }

    pub fn stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    /// Waits for the end, and passes on ffmpeg's own words if it failed.
    pub fn wait(&mut self) -> Result<()> {
        let status = self.child.wait().map_err(not_started)?;
        let mut words = Vec::new();
        _ = self
            .complaints
            .rewind()
            .and_then(|()| (&self.complaints).take(4096).read_to_end(&mut words));
        let words = String::from_utf8_lossy(&words);
        // Some versions report a full disk while closing the file, and still exit with success.
        if status.success() && !words.contains("Error writing") && !words.contains("Error closing")
        {
            return Ok(());
        }
        Err(Error::new(format!(
            "ffmpeg failed ({status}): {}",
            words.trim()
        )))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
