//! The player and its controls, a frame at a time, with the page for their host.

use super::captures::{self, Captures};
use super::governor::Governor;
use super::protocol::{Frame, Play, Reply, Start};
use super::sound::SoundQueue;
use super::{events, sources, tell};
use crate::capture::write_png;
use crate::cli::embedded::{self, Viewing};
use crate::error::{Error, Result};
use crate::open::{self, Library};
use crate::player::{Command, Player, Reason, Reopened, Request};
use crate::scene::BUILT_IN;
use crate::ui::{Controls, Cursor, Subject, Surroundings, Wanted, Wish};
use crate::units::{Resolution, Seconds};
use std::path::Path;
use std::time::{Duration, Instant};

/// The tour starts with its set switched off, so it is paused at this time instead.
const WARM: Seconds = Seconds(2.0);
const GRID: &str = "trace-grid.png";
/// A link is looked at this often, since putting the tubes into words takes a while.
const LINK_INTERVAL: Duration = Duration::from_millis(300);

pub struct Page {
    player: Player,
    library: Library,
    controls: Controls,
    /// The frame's, if a link has fixed it.
    size: Option<Resolution>,
    governor: Governor,
    sound: SoundQueue,
    captures: Captures,
    /// Those that are still to be rendered, one with each frame.
    thumbnails: Vec<Subject>,
    clock: Duration,
    told: Told,
    /// The last picture as RGBA, which the page copies.
    pixels: Vec<[u8; 4]>,
}

/// What the page has last been told.
#[derive(Default)]
struct Told {
    input: Option<String>,
    link: Option<(Vec<String>, bool)>,
    link_due: Duration,
    cursor: Cursor,
}

impl Page {
    /// What cannot be shown of `start` is complained of, and left out.
    pub fn start(start: Start) -> Self {
        sources::provide_ship();
        sources::tell_menu();
        let tour = BUILT_IN[0].name;
        let mut options = start.options;
        if start.input.is_none() && options.is_empty() {
            options.push("--cabinet".into());
            if start.is_upright {
                options.push("--layout=stack".into());
            }
        }
        let input = start.input.unwrap_or(tour.into());
        let view = |input: &str, options: &[String]| {
            embedded::view(&[options, &["--".into(), input.into()]].concat())
        };
        let mut page = match view(&input, &options) {
            Ok(viewing) => Self::new(viewing),
            Err(error) => Self::despite(error, &input, |input| view(input, &[])),
        };
        if start.is_paused {
            if input == tour && !options.iter().any(|word| word.starts_with("--start")) {
                page.player.execute(Command::SeekTo(WARM));
            }
            page.player.execute(Command::Pause);
        }
        page
    }

    /// Shows `input` with no options, or else the first built-in scene that can be.
    fn despite(error: Error, input: &str, view: impl Fn(&str) -> Result<Viewing>) -> Self {
        if let Ok(viewing) = view(input) {
            let mut page = Self::new(viewing);
            page.player.complain(&error);
            return page;
        }
        let fallback = BUILT_IN.iter().find_map(|scene| view(scene.name).ok());
        let mut page = Self::new(fallback.expect("not every built-in scene has been edited"));
        if Path::new(input).exists() {
            page.told.input = page.input();
            page.offer(input, &error);
            // This message goes once the scene is mended.
            page.player.load(Err(error), Reason::Typed);
        } else {
            let missing = Error::new(format!("this page has no scene called `{input}`"));
            page.player
                .complain(&missing.help("choose one from the menu"));
        }
        page
    }

    fn new(viewing: Viewing) -> Self {
        Self {
            controls: Controls::new(viewing.player.status()),
            player: viewing.player,
            library: viewing.library,
            size: viewing.size,
            governor: Governor::default(),
            sound: SoundQueue::default(),
            captures: Captures::default(),
            thumbnails: Vec::new(),
            clock: Duration::ZERO,
            told: Told::default(),
            pixels: Vec::new(),
        }
    }

    pub fn serve(&mut self, request: Play) {
        match request {
            Play::Frame(frame) => self.frame(frame),
            Play::Open { name } => self.open(&name),
            Play::Edited { name } => self.reload(&name),
            Play::Trace { words } => self.trace(words),
            Play::Exported(news) => self.captures.hear(news, &mut self.player),
        }
        self.serve_player();
    }

    /// The name of what is on screen.
    fn input(&self) -> Option<String> {
        let name = self.library.name(self.player.shown_entry()?)?;
        Some(name.to_string_lossy().into())
    }

    fn open(&mut self, name: &str) {
        let added = self.library.add(&mut self.player, name.into());
        if let Err(error) = &added {
            self.player.complain(error);
        }
        self.serve_player();
        if self.input().is_some_and(|input| input == name) {
            self.told.input = None;
        } else if sources::scene_text(name).is_some()
            && let Err(error) = added
        {
            self.offer(name, &error);
        }
    }

    /// Puts a scene that cannot be played in the editor, to be mended.
    fn offer(&self, name: &str, error: &Error) {
        let text = sources::scene_text(name);
        tell(&Reply::Source {
            name: name.into(),
            text,
        });
        sources::tell_fault(name, Some(error));
    }

    /// A fault is for the editor alone, and the last good picture plays on.
    fn reload(&mut self, name: &str) {
        let opened = open::input(name.as_ref(), &self.player.options_for_another());
        sources::tell_fault(name, opened.as_ref().err());
        let Ok(mut opened) = opened else { return };
        if self.input().is_some_and(|input| input == name) {
            // Typing in a built-in scene is no asking for its sound.
            opened.input.sings &= open::built_in_scene(name.as_ref()).is_none();
            let reopened = Reopened {
                input: Some(opened.input),
                tubes: None,
            };
            self.player.load(Ok(reopened), Reason::Typed);
        } else {
            self.library
                .add_opened(&mut self.player, name.into(), opened);
        }
        self.told.input = Some(name.into());
    }

    fn trace(&mut self, mut words: Vec<String>) {
        _ = std::fs::remove_file(GRID);
        words.extend(["-o".into(), GRID.into()]);
        let traced = match embedded::trace(&words) {
            Ok(traced) => traced,
            Err(error) => {
                return tell(&Reply::TraceFailed {
                    text: error.summary(),
                });
            }
        };
        tell(&Reply::Traced {
            table: traced.table,
            grid: traced.viewing.is_ok().then_some(GRID),
        });
        if let Ok(viewing) = traced.viewing {
            self.controls = Controls::new(viewing.player.status());
            self.player = viewing.player;
            self.library = viewing.library;
            self.told.input = None;
        }
    }

    fn frame(&mut self, frame: Frame) {
        let elapsed = Duration::try_from_secs_f64(frame.seconds).unwrap_or_default();
        self.clock += elapsed;
        let scale = match self.size {
            Some(size) => size.width as f64 / frame.width,
            None => self
                .governor
                .scale(frame.width, frame.height, frame.pixel_ratio),
        };
        let pixels = |length: f64| ((length * scale).round() as usize).max(1);
        let around = Surroundings {
            size: self
                .size
                .unwrap_or(Resolution::new(pixels(frame.width), pixels(frame.height))),
            scale,
            is_fullscreen: frame.is_fullscreen,
            recorded: self.captures.recorded(),
            listing: None,
            export: self.captures.export.clone(),
            export_folder: "Downloads".into(),
            export_command: self.captures.command(&self.input().unwrap_or_default()),
            has_ffmpeg: false,
        };
        if let Some(thumbnail) = self
            .thumbnails
            .pop()
            .and_then(|subject| subject.render().ok())
        {
            self.controls.add_thumbnail(thumbnail);
        }
        let began = Instant::now();
        let events = events::translate(frame.events, scale);
        let have_controls_changed = self.controls.update(&events, &around, self.clock);
        for wish in self.controls.take_wishes() {
            self.grant(wish);
        }
        self.serve_player();

        let heard = self.sound.follow(self.player.playback(), frame.speaker);
        self.player.sound_has_followed(heard);
        let size = self
            .captures
            .take_size()
            .unwrap_or(self.controls.picture_size());
        let is_new_picture = self.player.tick(elapsed, size);
        self.controls.hear(self.player.status());
        if is_new_picture || have_controls_changed {
            self.present();
        }
        if around.recorded.is_none() {
            self.governor.note(began.elapsed());
        }
        if let Err(error) = self.captures.record(&mut self.player, elapsed) {
            self.player.complain(&error);
        }
        self.tell_changes();
    }

    fn present(&mut self) {
        let picture = self.controls.compose(self.player.picture());
        let to_rgba = |pixel: &u32| (pixel << 8 | 0xff).to_be_bytes();
        self.pixels.clear();
        self.pixels.extend(picture.pixels.iter().map(to_rgba));
        tell(&Reply::Picture {
            address: self.pixels.as_ptr().addr(),
            width: picture.size.width,
            height: picture.size.height,
        });
    }

    fn tell_changes(&mut self) {
        let cursor = self.controls.cursor();
        if std::mem::replace(&mut self.told.cursor, cursor) != cursor {
            let name = events::cursor_name(cursor);
            tell(&Reply::Cursor { name });
        }
        let Some(input) = self.input() else { return };
        if self.told.input.as_ref() != Some(&input) {
            let text = sources::scene_text(&input);
            tell(&Reply::Source {
                name: input.clone(),
                text,
            });
            self.told = Told {
                input: Some(input.clone()),
                cursor,
                ..Told::default()
            };
        }
        if self.clock >= self.told.link_due {
            self.told.link_due = self.clock + LINK_INTERVAL;
            let options = self.player.view_words();
            let is_paused = self.player.playback().speed == 0.0;
            let link = Some((options.clone(), is_paused));
            if self.told.link != link {
                self.told.link = link;
                tell(&Reply::Showing {
                    input,
                    options,
                    is_paused,
                });
            }
        }
    }

    fn grant(&mut self, wish: Wish) {
        match wish {
            Wish::Command(command) => self.player.execute(command),
            Wish::Fullscreen(is_on) => tell(&Reply::Fullscreen { is_on }),
            Wish::Copy(text) => tell(&Reply::Copy { text }),
            Wish::Ask(Wanted::File) => tell(&Reply::PickFile),
            Wish::Ask(Wanted::Folder) => {
                self.player.notify("The browser chooses where downloads go")
            }
            Wish::Thumbnails => {
                self.thumbnails = Subject::all().collect();
                self.thumbnails.reverse();
            }
            Wish::Plan(plan) => self.captures.plan = Some(plan),
            Wish::Export => self
                .captures
                .start_export(&self.input().unwrap_or_default()),
            Wish::CancelExport => self.captures.cancel_export(),
            Wish::Pick(_) | Wish::Quit => {}
        }
    }

    /// Serving one request can lead to more.
    fn serve_player(&mut self) {
        while let Some(request) = self.player.next_request() {
            if let Err(error) = self.serve_request(request) {
                self.player.complain(&error);
            }
        }
    }

    fn serve_request(&mut self, request: Request) -> Result<()> {
        match request {
            Request::Open {
                entry,
                options,
                reason,
            } => self.library.open(&mut self.player, entry, &options, reason),
            Request::Add(name) => self.open(name),
            Request::Revoice => self.sound.set_voice(self.player.voice()),
            // It is on screen, and there is no terminal.
            Request::Report(_) => {}
            Request::SaveTube(text) => {
                captures::save(Request::TUBE_FILE, |file| file.write_all(text.as_bytes()))?
            }
            Request::Screenshot => {
                let picture = self.player.picture();
                captures::save(Request::SCREENSHOT_FILE, |file| {
                    write_png(file, picture.size, picture.pixels)
                })?;
            }
            Request::Record(_) => self.captures.toggle_take(&mut self.player)?,
        }
        Ok(())
    }
}
