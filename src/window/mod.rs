//! The live window: a [`Surface`] and the controls on the main thread, and the player on another.
//!
//! So a frame is rendered while the last is presented, and the controls answer however slow a frame is.

mod audio;
mod chooser;
mod engine;
mod exporter;
mod relay;
mod session;
mod surface;
mod takes;
mod thumbnails;

pub use exporter::Recorder;

use crate::error::Result;
use crate::host::events::{self, EventWriter};
use crate::host::{exit, ffmpeg};
use crate::open::Library;
use crate::player::Player;
use crate::ui::{Controls, Cursor, Event, Surroundings, Wanted, Wish};
use crate::units::Resolution;
use chooser::{Choice, Chooser};
use engine::{Engine, Errand};
use exporter::Exporter;
use relay::Relay;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use surface::{Asked, KeyChange, Polled, Surface};
use thumbnails::Thumbnails;

/// How often the system is asked for events while the user is at the controls, and otherwise.
const ALERT_POLL: Duration = Duration::from_millis(5);
const RESTING_POLL: Duration = Duration::from_millis(25);
const ALERT_FOR: Duration = Duration::from_secs(2);
/// A change to the controls waits this long for a new picture to go with it. It is over a frame at 60 Hz.
const PATIENCE: Duration = Duration::from_millis(20);

/// What the window needs of the program round it.
pub struct Services {
    /// Takes the keys and the mouse in place of the controls.
    pub events: Option<EventWriter>,
    /// Takes what belongs in the terminal as well as in the window.
    pub report: fn(&str),
    /// Called once there is a picture.
    pub when_shown: fn(),
    pub recorder: Recorder,
}

pub struct Window(Surface);

impl Window {
    /// As [`Surface::open`].
    pub fn open(size: Resolution, is_exact: bool, is_fullscreen: bool) -> Result<Self> {
        let mut surface = Surface::open(size, is_exact)?;
        surface.set_fullscreen(is_fullscreen);
        Ok(Self(surface))
    }

    /// Plays until the user quits or interrupts.
    pub fn run(self, player: Player, library: Library, services: Services) -> Result<()> {
        exit::finish_when_interrupted();
        let relay = services.events.clone().map(Relay::new);
        let mut front = Front {
            events: services.events,
            surface: self.0,
            controls: Controls::new(player.status()),
            engine: Engine::start(player, library, relay, services.report)?,
            exporter: Exporter::new(services.recorder),
            chooser: Chooser::default(),
            thumbnails: Thumbnails::default(),
            has_ffmpeg: ffmpeg::is_installed(),
            has_quit: false,
        };
        if front.events.is_some() {
            front.controls.conceal();
        }
        let played = front.play(services.when_shown);

        // Recordings are finished however the playing ended, and the window need not wait for that.
        drop(front.surface);
        let closed = front.engine.close();
        let exported = front.exporter.close(services.report);
        played.and(closed).and(exported)
    }
}

struct Front {
    events: Option<EventWriter>,
    surface: Surface,
    controls: Controls,
    engine: Engine,
    exporter: Exporter,
    chooser: Chooser,
    thumbnails: Thumbnails,
    has_ffmpeg: bool,
    has_quit: bool,
}

impl Front {
    fn play(&mut self, when_shown: fn()) -> Result<()> {
        let start = Instant::now();
        let mut when_shown = Some(when_shown);
        let mut last_event = start;
        let mut presented = start;
        let mut have_controls_changed = false;
        while self.goes_on() {
            let is_alert =
                last_event.elapsed() < ALERT_FOR || have_controls_changed || self.events.is_some();
            let is_new_picture = self.hear(if is_alert { ALERT_POLL } else { RESTING_POLL });

            let events = self.poll();
            if !events.is_empty() {
                last_event = Instant::now();
            }
            let around = self.surroundings();
            have_controls_changed |= self.controls.update(&events, &around, start.elapsed());
            for wish in self.controls.take_wishes() {
                self.grant(wish);
            }
            self.engine.resize(self.controls.picture_size());
            self.surface.set_cursor(match self.events {
                Some(_) => Cursor::Arrow,
                None => self.controls.cursor(),
            });

            let is_overdue = have_controls_changed && presented.elapsed() >= PATIENCE;
            if is_new_picture || is_overdue || self.surface.needs_repaint() {
                presented = Instant::now();
                have_controls_changed = false;
                let frame = self.controls.compose(self.engine.picture());
                self.surface.present(frame.pixels, frame.size)?;
            }
            if is_new_picture && let Some(tell) = when_shown.take() {
                tell();
            }
        }
        Ok(())
    }

    /// The events for the controls.
    fn poll(&mut self) -> Vec<Event> {
        let Polled { mut events, keys } = self.surface.poll();
        if let Some(writer) = &self.events {
            for KeyChange { name, is_down } in keys {
                writer.send(events::Event::Key { name, is_down });
            }
            for event in events.extract_if(.., |event| !relay::stays_ours(event)) {
                self.engine.send(Errand::PassOn(event));
            }
        }
        events
    }

    fn goes_on(&self) -> bool {
        let is_stopped = self.has_quit || exit::is_interrupted();
        !is_stopped && self.surface.is_open() && self.engine.is_running()
    }

    /// Takes what the other threads have done, waiting no longer than `patience`. Says whether there is a new picture.
    fn hear(&mut self, patience: Duration) -> bool {
        let heard = self.engine.wait(patience);
        if let Some(news) = heard.news {
            self.surface.set_title(&news.title);
            self.exporter.set_input(news.input);
            self.controls.hear(news.status);
        }
        for thumbnail in self.thumbnails.finished() {
            self.controls.add_thumbnail(thumbnail);
        }
        for errand in self.exporter.follow() {
            self.engine.send(errand);
        }
        heard.is_new_picture
    }

    fn surroundings(&self) -> Surroundings {
        Surroundings {
            size: self.surface.size(),
            scale: self.surface.scale(),
            is_fullscreen: self.surface.is_fullscreen(),
            recorded: self.engine.recorded(),
            listing: self.chooser.listing(),
            export: self.exporter.state(),
            export_folder: self.exporter.folder().display().to_string(),
            export_command: self.exporter.command().into(),
            has_ffmpeg: self.has_ffmpeg,
        }
    }

    fn grant(&mut self, wish: Wish) {
        match wish {
            Wish::Command(command) => self.engine.send(Errand::Command(command)),
            Wish::Fullscreen(is_on) => self.surface.set_fullscreen(is_on),
            Wish::Copy(text) => {
                let copied = self.surface.copy(&text);
                self.complain_of(copied);
            }
            Wish::Ask(wanted) => self.ask_for(wanted),
            Wish::Pick(pick) => {
                if let Some(choice) = self.chooser.pick(pick) {
                    self.accept(choice);
                }
            }
            Wish::Thumbnails => self.thumbnails.start(),
            Wish::Plan(plan) => self.exporter.set_plan(plan),
            Wish::Export => {
                let started = self.exporter.start();
                self.complain_of(started);
            }
            Wish::CancelExport => self.exporter.cancel(),
            Wish::Quit => self.has_quit = true,
        }
    }

    fn complain_of(&self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.engine.send(Errand::Complain(error));
        }
    }

    fn ask_for(&mut self, wanted: Wanted) {
        let folder: PathBuf = match wanted {
            Wanted::File => self.chooser.starting_folder(self.exporter.input()),
            Wanted::Folder => self.exporter.folder().into(),
        };
        match self.surface.ask_for(wanted, &folder) {
            Asked::Chosen(path) => self.accept(Choice { wanted, path }),
            Asked::Cancelled => {}
            Asked::NoDialog => self.chooser.list(wanted, folder),
        }
    }

    fn accept(&mut self, choice: Choice) {
        match choice.wanted {
            Wanted::File => {
                self.chooser.remember(&choice.path);
                self.engine
                    .send(Errand::Open(chooser::shortened(&choice.path)));
            }
            Wanted::Folder => self.exporter.set_folder(choice.path),
        }
    }
}
