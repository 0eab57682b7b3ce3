//! Running the system's ffmpeg, for video in and out.

use crate::error::{Error, Result};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

const ADVICE: &str = "install ffmpeg (Debian and Ubuntu: `sudo apt install ffmpeg`); GIF and APNG need no other program";

/// Bytes of ffmpeg's own words that are passed on.
const LONGEST_COMPLAINT: u64 = 4096;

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

fn not_started(cause: io::Error) -> Error {
    Error::new(format!("ffmpeg could not be run: {cause}")).help(ADVICE)
}

/// Runs `command` to its end, and gives what it wrote.
pub fn output(command: &mut Command) -> Result<Vec<u8>> {
    let mut output = Output::of(command)?;
    let mut bytes = Vec::new();
    output.read_to_end(&mut bytes).map_err(not_started)?;
    output.wait()?;
    Ok(bytes)
}

pub fn require_encoders(names: &[&str]) -> Result<()> {
    let listing = output(command().arg("-encoders"))?;
    let listing = String::from_utf8_lossy(&listing);
    // Each line has an encoder's flags, and then its name.
    let present: Vec<&str> = listing
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1))
        .collect();
    match names.iter().find(|name| !present.contains(name)) {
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
        let failed = |cause| Error::cannot("make", "a temporary file", cause);
        let complaints = tempfile::tempfile().map_err(failed)?;
        command.stderr(complaints.try_clone().map_err(failed)?);
        let child = command.spawn().map_err(not_started)?;
        Ok(Self { child, complaints })
    }

    pub fn stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    /// Waits for the end, and passes on ffmpeg's own words if it failed.
    pub fn wait(&mut self) -> Result<()> {
        let status = self.child.wait().map_err(not_started)?;
        let words = self.read_complaints().unwrap_or_default();
        // Some versions report a full disk while closing the file, and still exit with success.
        let could_not_write = words.contains("Error writing") || words.contains("Error closing");
        if status.success() && !could_not_write {
            return Ok(());
        }
        Err(Error::new(format!(
            "ffmpeg failed ({status}): {}",
            words.trim()
        )))
    }

    fn read_complaints(&mut self) -> io::Result<String> {
        self.complaints.rewind()?;
        let mut bytes = Vec::new();
        (&self.complaints)
            .take(LONGEST_COMPLAINT)
            .read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}

/// What a running ffmpeg writes.
pub struct Output {
    process: Process,
    pipe: ChildStdout,
}

impl Output {
    /// Starts `command`.
    pub fn of(command: &mut Command) -> Result<Self> {
        let mut process = Process::start(command.stdout(Stdio::piped()))?;
        let pipe = process.child.stdout.take();
        let pipe = pipe.ok_or_else(|| Error::new("ffmpeg has no output pipe"))?;
        Ok(Self { process, pipe })
    }

    pub fn wait(&mut self) -> Result<()> {
        self.process.wait()
    }
}

impl Read for Output {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.pipe.read(bytes)
    }
}
