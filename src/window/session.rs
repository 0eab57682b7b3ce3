//! A player with its host: the files, the loudspeakers and the recordings that it asks for.

use super::audio::Audio;
use super::takes::Takes;
use crate::capture::{Destination, Format, Output, Take, write_png};
use crate::error::{Result, printable};
use crate::host::exit;
use crate::open::Library;
use crate::player::{Player, Request, TakeFormat};
use crate::sound::SLOWEST_HEARD;
use crate::sync::lock;
use crate::units::{Interval, Resolution};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

pub struct Session {
    pub player: Player,
    library: Library,
    audio: Audio,
    /// The voice is made again at the next frame, so that many keys at once cost no more than one.
    is_voice_stale: bool,
    /// Shared with what finishes them if the window system ends the program.
    takes: Arc<Mutex<Takes>>,
    /// Takes what belongs in the terminal as well as in the window.
    report: fn(&str),
}

impl Session {
    pub fn new(player: Player, library: Library, report: fn(&str)) -> Self {
        let takes = Arc::new(Mutex::new(Takes::default()));
        let rescued = Arc::clone(&takes);
        exit::before_sudden_exit(move || {
            if let Err(error) = finish(&mut lock(&rescued), report) {
                report(&format!("error: {error}"));
            }
        });
        Self {
            player,
            library,
            audio: Audio::default(),
            is_voice_stale: false,
            takes,
            report,
        }
    }

    pub fn title(&self) -> String {
        self.player.title(lock(&self.takes).current.is_some())
    }

    /// The name of the input that is on screen.
    pub fn input_name(&self) -> Option<PathBuf> {
        self.library.name(self.player.shown_entry()?)
    }

    /// How long the window has been recorded for in whole seconds, if it is being.
    pub fn recorded(&self) -> Option<Duration> {
        let length = lock(&self.takes).current.as_ref()?.length();
        Some(Duration::from_secs(length.as_secs()))
    }

    /// Whether nothing moves or is recorded until there is another command.
    pub fn is_resting(&self) -> bool {
        self.player.playback().speed == 0.0 && self.recorded().is_none()
    }

    /// Plays an input, or shows a tube.
    pub fn open(&mut self, name: PathBuf) {
        if let Err(error) = self.library.add(&mut self.player, name) {
            self.player.complain(&error);
        }
    }

    /// As [`Player::tick`].
    pub fn tick(&mut self, elapsed: Duration, size: Resolution) -> bool {
        if self.library.has_changed() {
            self.player.files_have_changed();
        }
        self.serve_requests();
        self.keep_sound_in_step();
        // A recording keeps the size that it began with.
        let size = lock(&self.takes).current.as_ref().map_or(size, Take::size);
        let is_new = self.player.tick(elapsed, size);
        if let Err(error) = self.record(elapsed) {
            lock(&self.takes).current = None;
            self.player.complain(&error);
        }
        let finished = lock(&self.takes).finished();
        for outcome in finished {
            self.tell_of(outcome);
        }
        self.serve_requests();
        is_new
    }

    /// Finishes every recording.
    pub fn close(self) -> Result<()> {
        finish(&mut lock(&self.takes), self.report)
    }

    /// Serving one request can lead to more.
    pub fn serve_requests(&mut self) {
        while let Some(request) = self.player.next_request() {
            self.serve(request);
        }
    }

    fn serve(&mut self, request: Request) {
        match request {
            Request::Open {
                entry,
                options,
                reason,
            } => self.library.open(&mut self.player, entry, &options, reason),
            Request::Add(name) => self.open(name.into()),
            Request::Revoice => self.is_voice_stale = true,
            Request::Report(text) => (self.report)(&text),
            Request::SaveTube(text) => {
                let outcome = save(Request::TUBE_FILE, |file| file.write_all(text.as_bytes()));
                self.tell_of(outcome);
            }
            Request::Screenshot => {
                let picture = self.player.picture();
                let outcome = save(Request::SCREENSHOT_FILE, |file| {
                    write_png(file, picture.size, picture.pixels)
                });
                self.tell_of(outcome);
            }
            Request::Record(format) => {
                if let Err(error) = self.toggle_take(format) {
                    self.player.complain(&error);
                }
            }
        }
    }

    fn keep_sound_in_step(&mut self) {
        self.is_voice_stale |= self.audio.is_due_to_reopen();
        if std::mem::take(&mut self.is_voice_stale) {
            self.audio.set_voice(self.player.voice());
            if let Some(take) = &mut lock(&self.takes).current {
                take.voice = self.player.voice();
            }
        }
        match self.audio.follow(self.player.playback()) {
            Ok(heard) => self.player.sound_has_followed(heard),
            Err(error) => self.player.warn("note", error.to_string()),
        }
    }

    fn toggle_take(&mut self, format: TakeFormat) -> Result<()> {
        let mut takes = lock(&self.takes);
        if let Some(path) = takes.stop() {
            self.player.notify(format!("Finishing {}", path.display()));
            return Ok(());
        }
        let picture = self.player.picture();
        let start = |format| Take::start(format, picture.size);
        let mut take = match format {
            // A GIF needs no ffmpeg.
            TakeFormat::Video => start(Format::Mp4).or_else(|_| start(Format::Gif))?,
            TakeFormat::Gif => start(Format::Gif)?,
        };
        take.voice = self.player.voice();
        take.add_frame(picture.pixels, Duration::ZERO)?;
        self.player
            .notify(format!("Recording to {}", take.path.display()));
        takes.current = Some(take);
        Ok(())
    }

    /// Adds the frame on screen, and its sound, to any recording.
    fn record(&mut self, elapsed: Duration) -> Result<()> {
        let Some(take) = &mut lock(&self.takes).current else {
            return Ok(());
        };
        take.add_frame(self.player.picture().pixels, elapsed)?;
        let playback = self.player.playback();
        let is_heard = playback.speed >= SLOWEST_HEARD;
        let volume = if is_heard { playback.volume } else { 0.0 };
        take.add_sound(Interval::new(playback.from, playback.now), volume)
    }

    pub fn tell_of(&mut self, saved: Result<PathBuf>) {
        match saved {
            Ok(path) => {
                (self.report)(&wrote(&path));
                let whole = std::path::absolute(&path).unwrap_or(path);
                self.player
                    .notify(format!("Saved {}", printable(&whole.to_string_lossy())));
            }
            Err(error) => self.player.complain(&error),
        }
    }
}

pub fn wrote(path: &Path) -> String {
    format!("wrote {}", printable(&path.display().to_string()))
}

/// Every take that was saved is reported, even after one that was not.
fn finish(takes: &mut Takes, report: fn(&str)) -> Result<()> {
    let mut outcome = Ok(());
    for finished in takes.finish() {
        match finished {
            Ok(path) => report(&wrote(&path)),
            Err(error) => outcome = Err(error),
        }
    }
    outcome
}

/// Under `name`, or the next one like it that is free.
fn save(name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<PathBuf> {
    let output = Output::fresh(name.as_ref())?;
    Destination::save(&output, write)?;
    Ok(output.path)
}
