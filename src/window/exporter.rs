//! Exports in the background. An export is the very command that the window shows, so it gives the same bytes.

use super::chooser::{shortened, working_folder};
use super::engine::Errand;
use super::session::wrote;
use crate::capture::{Observer, Outcome, Output};
use crate::error::{Error, Result, printable};
use crate::host::STACK_BYTES;
use crate::host::exit;
use crate::sync::lock;
use crate::ui::{ExportState, Plan};
use os_display::Quotable;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

/// Runs a whole `glowtube record` command line, but writes to the [`Output`] that it is given.
pub type Recorder = fn(&[OsString], Output, &mut dyn Observer) -> Result<Outcome>;

pub struct Exporter {
    recorder: Recorder,
    input: Option<PathBuf>,
    plan: Option<Plan>,
    folder: PathBuf,
    /// The plan, as a shell would take it.
    command: String,
    job: Option<Job>,
    /// How the last job ended.
    ending: ExportState,
}

struct Job {
    path: PathBuf,
    progress: SharedProgress,
    thread: JoinHandle<Result<Outcome>>,
}

#[derive(Clone, Default)]
struct SharedProgress(Arc<Mutex<Progress>>);

#[derive(Default)]
struct Progress {
    done: u64,
    expected: Option<u64>,
    warnings: Vec<String>,
    is_cancelled: bool,
}

impl Exporter {
    pub fn new(recorder: Recorder) -> Self {
        Self {
            recorder,
            input: None,
            plan: None,
            folder: working_folder(),
            command: String::new(),
            job: None,
            ending: ExportState::Idle,
        }
    }

    pub fn input(&self) -> Option<&Path> {
        self.input.as_deref()
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn command(&self) -> &str {
        &self.command
    }

    pub fn state(&self) -> ExportState {
        let Some(job) = &self.job else {
            return self.ending.clone();
        };
        let Progress { done, expected, .. } = *lock(&job.progress.0);
        ExportState::Running { done, expected }
    }

    pub fn set_input(&mut self, input: Option<PathBuf>) {
        if input != self.input {
            self.input = input;
            self.write_command();
        }
    }

    pub fn set_plan(&mut self, plan: Plan) {
        self.plan = Some(plan);
        self.write_command();
    }

    pub fn set_folder(&mut self, folder: PathBuf) {
        self.folder = folder;
        self.write_command();
    }

    /// The command names a file that is free, since `record` would replace one that is not.
    fn write_command(&mut self) {
        let output = self.wanted_path().map(|path| Output::first_free(&path));
        let words = output.and_then(|output| self.words(&output));
        let quoted = |word: &OsString| word.maybe_quote().external(true).to_string();
        let quoted: Vec<String> = words.iter().flatten().map(quoted).collect();
        self.command = quoted.join(" ");
    }

    fn wanted_path(&self) -> Option<PathBuf> {
        Some(shortened(&self.folder.join(&self.plan.as_ref()?.file_name)))
    }

    fn words(&self, output: &Path) -> Option<Vec<OsString>> {
        let mut words = vec![
            "glowtube".into(),
            "record".into(),
            self.input.clone()?.into(),
        ];
        words.extend(self.plan.as_ref()?.options.iter().map(OsString::from));
        words.extend(["-o".into(), output.into()]);
        Some(words)
    }

    pub fn start(&mut self) -> Result<()> {
        let Some(wanted) = self.wanted_path().filter(|_| self.job.is_none()) else {
            return Ok(());
        };
        let output = Output::fresh(&wanted)?;
        let path = output.path.clone();
        let Some(words) = self.words(&path) else {
            return Ok(());
        };
        let progress = SharedProgress::default();
        let mut observer = progress.clone();
        let recorder = self.recorder;
        let thread = std::thread::spawn(move || {
            // In a pool of its own, it never holds up one of the player's frames.
            let pool = rayon::ThreadPoolBuilder::new()
                .stack_size(STACK_BYTES)
                .build();
            let pool = pool.map_err(|cause| Error::cannot("start", "the export", cause))?;
            pool.install(|| recorder(&words, output, &mut observer))
        });
        self.job = Some(Job {
            path,
            progress,
            thread,
        });
        Ok(())
    }

    pub fn cancel(&self) {
        if let Some(job) = &self.job {
            lock(&job.progress.0).is_cancelled = true;
        }
    }

    /// What the user should be told of the job since this was last called.
    pub fn follow(&mut self) -> Vec<Errand> {
        match self.job.take_if(|job| job.thread.is_finished()) {
            Some(job) => self.finish(job),
            None => self
                .job
                .iter()
                .flat_map(|job| job.progress.take_warnings())
                .collect(),
        }
    }

    fn finish(&mut self, job: Job) -> Vec<Errand> {
        let joined = job.thread.join();
        let outcome = joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        let mut errands = job.progress.take_warnings();
        self.ending = match outcome {
            Ok(outcome) => {
                errands.extend(outcome.warning.map(Errand::Warn));
                errands.push(Errand::Saved(job.path));
                ExportState::Done(format!(
                    "Saved {} ({})",
                    printable(&outcome.name),
                    outcome.summary
                ))
            }
            Err(_) if lock(&job.progress.0).is_cancelled => ExportState::Cancelled,
            Err(error) => {
                errands.push(Errand::Complain(error));
                ExportState::Idle
            }
        };
        self.write_command();
        errands
    }

    /// Waits for an export that is still running.
    pub fn close(mut self, report: fn(&str)) -> Result<()> {
        let Some(job) = self.job.take() else {
            return Ok(());
        };
        let name = printable(&job.path.to_string_lossy());
        report(&format!("finishing {name}; Ctrl-C stops it early"));
        for errand in self.finish(job) {
            match errand {
                Errand::Warn(text) => report(&format!("warning: {text}")),
                Errand::Saved(path) => report(&wrote(&path)),
                Errand::Complain(error) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }
}

impl SharedProgress {
    fn take_warnings(&self) -> Vec<Errand> {
        lock(&self.0).warnings.drain(..).map(Errand::Warn).collect()
    }
}

impl Observer for SharedProgress {
    fn begin(&mut self, expected: Option<u64>) {
        lock(&self.0).expected = expected;
    }

    fn advance(&mut self, done: u64) -> Result<()> {
        let mut progress = lock(&self.0);
        progress.done = done;
        if progress.is_cancelled {
            return Err(Error::new("the export was cancelled"));
        }
        Ok(())
    }

    fn wants_to_stop(&self) -> bool {
        exit::is_interrupted()
    }

    /// Notes are on how to write the command line, which the user has not done.
    fn note(&mut self, _: &str) {}

    fn warn(&mut self, text: &str) {
        lock(&self.0).warnings.push(text.into());
    }
}
