//! Running the system's ffmpeg, for video in and out.

use super::registry;
use crate::error::{Error, Result};
use crate::sync::lock;
use std::ffi::OsString;
use std::io::{self, Read};
use std::path::Path;
use std::process::{Child, ChildStderr, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

const ADVICE: &str = "install ffmpeg (Debian and Ubuntu: `sudo apt install ffmpeg`); GIF and APNG need no other program";

/// Bytes of ffmpeg's own words that are passed on.
const LONGEST_COMPLAINT: u64 = 4096;

/// ffmpeg, silent unless it fails, and reading no keys.
pub fn command() -> Command {
    let mut command = quiet("ffmpeg");
    command.arg("-nostdin");
    command
}

/// Whether it is where [`command`] would look. Running it to see takes longer than opening a window.
pub fn is_installed() -> bool {
    if cfg!(target_family = "wasm") {
        return false;
    }
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut folders: Vec<_> = std::env::split_paths(&path).collect();
    if cfg!(windows)
        && let Ok(program) = std::env::current_exe()
    {
        folders.extend(program.parent().map(Path::to_owned));
    }
    let name = format!("ffmpeg{}", std::env::consts::EXE_SUFFIX);
    folders.iter().any(|folder| folder.join(&name).is_file())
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
    #[cfg(windows)]
    {
        const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
        std::os::windows::process::CommandExt::creation_flags(
            &mut command,
            CREATE_NEW_PROCESS_GROUP,
        );
    }
    command
}

/// `path` in a form that ffmpeg cannot take for an option or another protocol.
pub fn file(path: &Path) -> OsString {
    let mut argument = OsString::from("file:");
    argument.push(path);
    argument
}

fn not_started(cause: io::Error) -> Error {
    if cfg!(target_family = "wasm") {
        return Error::new("that needs ffmpeg, which a page cannot run")
            .help("the glowtube program can");
    }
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

/// The names of its encoders.
pub fn encoders() -> Result<Vec<String>> {
    let listing = output(command().arg("-encoders"))?;
    let listing = String::from_utf8_lossy(&listing);
    // Each line has an encoder's flags, and then its name.
    let names = listing
        .lines()
        .filter_map(|line| line.split_whitespace().nth(1));
    Ok(names.map(String::from).collect())
}

/// A running ffmpeg, which is ended if it is dropped.
pub struct Process {
    child: Arc<Mutex<Child>>,
    /// Gives what ffmpeg has said, once it has ended.
    listener: Option<JoinHandle<String>>,
}

impl Process {
    pub fn start(command: &mut Command) -> Result<Self> {
        let child = registry::spawn(command.stderr(Stdio::piped())).map_err(not_started)?;
        let stderr = lock(&child).stderr.take();
        let listener = stderr.map(|stderr| std::thread::spawn(|| listen(stderr)));
        Ok(Self { child, listener })
    }

    pub fn stdin(&mut self) -> Option<ChildStdin> {
        lock(&self.child).stdin.take()
    }

    /// Waits for the end, and passes on ffmpeg's own words: as the error if it failed.
    pub fn wait(&mut self) -> Result<String> {
        // This is where the waiting is done, so that the registry can end the child meanwhile.
        let words = self
            .listener
            .take()
            .and_then(|listener| listener.join().ok());
        let words = words.unwrap_or_default();
        let status = lock(&self.child).wait().map_err(not_started)?;
        // Some versions report a full disk while closing the file, and still exit with success.
        let could_not_write = words.contains("Error writing") || words.contains("Error closing");
        if status.success() && !could_not_write {
            return Ok(words);
        }
        let colon = if words.is_empty() { "" } else { ": " };
        Err(Error::new(format!(
            "ffmpeg failed ({status}){colon}{words}"
        )))
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        registry::end(&self.child);
    }
}

/// Reads to the end, since a full pipe would block ffmpeg.
fn listen(mut stderr: ChildStderr) -> String {
    let mut bytes = Vec::new();
    _ = (&mut stderr)
        .take(LONGEST_COMPLAINT)
        .read_to_end(&mut bytes);
    _ = io::copy(&mut stderr, &mut io::sink());
    String::from_utf8_lossy(&bytes).trim().into()
}

/// What a running ffmpeg writes.
pub struct Output {
    process: Process,
    pipe: ChildStdout,
}

impl Output {
    /// Starts `command`.
    pub fn of(command: &mut Command) -> Result<Self> {
        let process = Process::start(command.stdout(Stdio::piped()))?;
        let pipe = lock(&process.child).stdout.take();
        let pipe = pipe.ok_or_else(|| Error::new("ffmpeg has no output pipe"))?;
        Ok(Self { process, pipe })
    }

    /// Starts `command`, with a thread that gives it `input` for as long as it will take it.
    pub fn fed(command: &mut Command, mut input: impl Read + Send + 'static) -> Result<Self> {
        let mut output = Self::of(command.stdin(Stdio::piped()))?;
        if let Some(mut stdin) = output.process.stdin() {
            std::thread::spawn(move || io::copy(&mut input, &mut stdin));
        }
        Ok(output)
    }

    pub fn wait(&mut self) -> Result<String> {
        self.process.wait()
    }
}

impl Read for Output {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.pipe.read(bytes)
    }
}
