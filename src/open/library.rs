//! The files behind a playlist: reads them when the player asks, and notices when they are saved.

use crate::error::Result;
use crate::host::files::is_standard_stream;
use crate::host::watcher::Watcher;
use crate::open::{self, Opened};
use crate::player::{Player, Reason, Reopened};
use crate::selection::{Input, ReadOptions};
use std::path::{Path, PathBuf};

pub struct Library {
    inputs: Vec<PathBuf>,
    /// Presets or files.
    tubes: Vec<PathBuf>,
    /// Kept to come back to, since standard input can be read only once.
    first: Input,
    watcher: Watcher,
}

impl Library {
    /// `first` is the first of `inputs`, or what is played in place of any.
    pub fn new(first: Opened, inputs: Vec<PathBuf>, tubes: Vec<PathBuf>) -> Self {
        Self {
            watcher: watch(first.files, &tubes),
            first: first.input,
            inputs,
            tubes,
        }
    }

    pub fn has_changed(&mut self) -> bool {
        self.watcher.has_changed()
    }

    pub fn name(&self, entry: usize) -> Option<PathBuf> {
        self.inputs.get(entry).cloned()
    }

    /// Plays `name`, which joins the playlist if it can be read. A tube file goes on show instead.
    pub fn add(&mut self, player: &mut Player, name: PathBuf) -> Result<()> {
        if let Some(entry) = self.entry_of(&name) {
            player.choose_entry(entry);
            return Ok(());
        }
        match open::input(&name, &player.options_for_another()) {
            Ok(opened) => self.add_opened(player, name, opened),
            Err(error) => match open::tube(&name) {
                Ok(tube) => player.use_tube(tube),
                Err(as_tube) if as_tube.lies_beyond(&error) => return Err(as_tube),
                Err(_) => return Err(error),
            },
        }
        Ok(())
    }

    fn entry_of(&self, name: &Path) -> Option<usize> {
        self.inputs.iter().position(|known| known == name)
    }

    /// The same for an input that has just been read.
    pub fn add_opened(&mut self, player: &mut Player, name: PathBuf, opened: Opened) {
        if let Some(entry) = self.entry_of(&name) {
            return player.choose_entry(entry);
        }
        player.add(Self::title(&name));
        self.inputs.push(name);
        self.watcher = watch(opened.files, &self.tubes);
        let reopened = Reopened {
            input: Some(opened.input),
            tubes: None,
        };
        player.load(Ok(reopened), Reason::Chosen);
    }

    /// What a playlist calls the input of this `name`.
    pub fn title(name: &Path) -> String {
        let last_part = name.file_name().unwrap_or(name.as_os_str());
        last_part.to_string_lossy().into_owned()
    }

    pub fn open(
        &mut self,
        player: &mut Player,
        entry: usize,
        options: &ReadOptions,
        reason: Reason,
    ) {
        let mut files = Vec::new();
        let reopened = self.read(entry, options, reason, &mut files);
        if player.load(reopened, reason) {
            self.watcher = watch(files, &self.tubes);
        } else if reason == Reason::Chosen {
            // It is the file that could not be read whose mending is waited for.
            self.watcher = watch(vec![self.inputs[entry].clone()], &self.tubes);
        }
    }

    /// Sets `files` to those that the input was read from.
    fn read(
        &self,
        entry: usize,
        options: &ReadOptions,
        reason: Reason,
        files: &mut Vec<PathBuf>,
    ) -> Result<Reopened> {
        let input = match self.inputs.get(entry) {
            Some(name) if !is_standard_stream(name) => {
                let opened = open::input(name, options)?;
                *files = opened.files;
                Some(opened.input)
            }
            _ if reason == Reason::Chosen => Some(self.first.clone()),
            _ => None,
        };
        let has_tube_files = self.tubes.iter().any(|name| name.is_file());
        let tubes = open::tubes(&self.tubes)?;
        Ok(Reopened {
            input,
            tubes: has_tube_files.then_some(tubes),
        })
    }
}

fn watch(input_files: Vec<PathBuf>, tubes: &[PathBuf]) -> Watcher {
    let tube_files = tubes.iter().filter(|name| name.is_file()).cloned();
    Watcher::new(input_files.into_iter().chain(tube_files))
}
