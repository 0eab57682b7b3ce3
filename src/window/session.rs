//! A player with its host: the files, the loudspeakers and the recordings that it asks for.

use super::audio::Audio;
use super::library::Library;
use crate::capture::{Destination, Finishing, Format, Take, fresh_name, write_png};
use crate::error::{Result, printable};
use crate::player::{Key, Player, Request, TakeFormat};
use crate::sound::SLOWEST_HEARD;
use crate::units::{Interval, Resolution};
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

pub struct Session {
    pub player: Player,
    pub has_quit: bool,
    library: Library,
    audio: Audio,
    /// The voice is made again at the next frame, so that many keys at once cost no more than one.
    is_voice_stale: bool,
    take: Option<Take>,
    finishing: Vec<Finishing>,
    /// Takes what belongs in the terminal as well as in the window.
    report: fn(&str),
}

impl Session {
    pub fn new(player: Player, library: Library, report: fn(&str)) -> Self {
        Self {
            player,
            has_quit: false,
            library,
            audio: Audio::default(),
            is_voice_stale: false,
            take: None,
            finishing: Vec::new(),
            report,
        }
    }

    pub fn title(&self) -> String {
        self.player.title(self.take.is_some())
    }

    pub fn press(&mut self, key: Key) {
        if let Some(command) = key.command() {
            self.player.execute(command);
            self.serve_requests();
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
        let size = self.take.as_ref().map_or(size, Take::size);
        let is_new = self.player.tick(elapsed, size);
        if let Err(error) = self.record(elapsed) {
            self.take = None;
            self.player.complain(&error);
        }
        while let Some(index) = self.finishing.iter().position(Finishing::is_done) {
            let outcome = self.finishing.remove(index).wait();
            self.tell_of(outcome);
        }
        self.serve_requests();
        is_new
    }

    /// Finishes every recording.
    pub fn close(mut self) -> Result<()> {
        if let Some(take) = self.take.take() {
            self.finishing.push(take.stop());
        }
        let finishing = std::mem::take(&mut self.finishing);
        let outcomes: Vec<_> = finishing.into_iter().map(Finishing::wait).collect();
        for outcome in outcomes {
            self.tell_of(Ok(outcome?));
            self.serve_requests();
        }
        Ok(())
    }

    /// Serving one request can lead to more.
    fn serve_requests(&mut self) {
        loop {
            let requests = self.player.take_requests();
            if requests.is_empty() {
                return;
            }
            for request in requests {
                self.serve(request);
            }
        }
    }

    fn serve(&mut self, request: Request) {
        match request {
            Request::Open {
                entry,
                options,
                reason,
            } => self.library.open(&mut self.player, entry, &options, reason),
            Request::Revoice => self.is_voice_stale = true,
            Request::Report(text) => (self.report)(&text),
            Request::SaveTube(text) => {
                let outcome = save("glowtube-tube", "ron", |file| {
                    file.write_all(text.as_bytes())
                });
                self.tell_of(outcome);
            }
            Request::Screenshot => {
                let picture = self.player.picture();
                let outcome = save("glowtube", "png", |file| {
                    write_png(file, picture.size, picture.pixels)
                });
                self.tell_of(outcome);
            }
            Request::Record(format) => {
                if let Err(error) = self.toggle_take(format) {
                    self.player.complain(&error);
                }
            }
            Request::Quit => self.has_quit = true,
        }
    }

    fn keep_sound_in_step(&mut self) {
        if std::mem::take(&mut self.is_voice_stale) {
            self.audio.set_voice(self.player.voice());
            if let Some(take) = &mut self.take {
                take.voice = self.player.voice();
            }
        }
        match self.audio.follow(self.player.playback()) {
            Ok(heard) => self.player.sound_has_followed(heard),
            Err(error) => self.player.announce(format!("note: {error}")),
        }
    }

    fn toggle_take(&mut self, format: TakeFormat) -> Result<()> {
        if let Some(take) = self.take.take() {
            self.player
                .notify(format!("finishing {}", take.path.display()));
            self.finishing.push(take.stop());
            return Ok(());
        }
        let picture = self.player.picture();
        let start = |format| Take::start(format, picture.size, self.finishing.len());
        let mut take = match format {
            // A GIF needs no ffmpeg.
            TakeFormat::Video => start(Format::Mp4).or_else(|_| start(Format::Gif))?,
            TakeFormat::Gif => start(Format::Gif)?,
        };
        take.voice = self.player.voice();
        take.add_frame(picture.pixels, Duration::ZERO)?;
        self.player
            .notify(format!("recording {}; c stops", take.path.display()));
        self.take = Some(take);
        Ok(())
    }

    /// Adds the frame on screen, and its sound, to any recording.
    fn record(&mut self, elapsed: Duration) -> Result<()> {
        let Some(take) = &mut self.take else {
            return Ok(());
        };
        take.add_frame(self.player.picture().pixels, elapsed)?;
        let playback = self.player.playback();
        let is_heard = playback.speed >= SLOWEST_HEARD;
        let volume = if is_heard { playback.volume } else { 0.0 };
        take.add_sound(Interval::new(playback.from, playback.now), volume)
    }

    fn tell_of(&mut self, saved: Result<PathBuf>) {
        match saved {
            Ok(path) => {
                let name = printable(&path.display().to_string());
                self.player.announce(format!("wrote {name}"));
            }
            Err(error) => self.player.complain(&error),
        }
    }
}

fn save(
    stem: &str,
    extension: &str,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<PathBuf> {
    let path = fresh_name(stem, extension);
    Destination::save(&path, write)?;
    Ok(path)
}
