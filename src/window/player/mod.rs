//! Everything that the window does, with no window in it: what is playing, and the frame that results.

mod actions;
mod mouse;

use super::audio::Audio;
use super::edits::{Edited, Handle};
use super::keys;
use super::recorder::{Finishing, Recorder};
use super::transport::Transport;
use crate::error::{Error, Result, printable};
use crate::geometry::Point;
use crate::host::watcher::Watcher;
use crate::monitor::Source;
use crate::selection::{Choices, Input, Listening, ReadOptions, Sides};
use crate::sound::{SAMPLE_RATE, SLOWEST_HEARD, Voice};
use crate::stage::{AMBER, Overlay, Overlays, Painter, RED, Stage, Stride, text_box};
use crate::units::Resolution;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

const NOTICE_TIME: Duration = Duration::from_millis(2500);
/// Below this speed the screen is mostly dark, so the beam and a ghost of the picture are shown.
const SLOW: f64 = 0.03;

/// What there is to play.
pub struct Programme {
    pub names: Vec<PathBuf>,
    /// The first of them, already open.
    pub first: Input,
    /// The files that the open input was read from.
    pub files: Vec<PathBuf>,
    pub tube_names: Vec<PathBuf>,
    pub reading: ReadOptions,
    pub choices: Choices,
    pub listening: Listening,
    pub overlays: Overlays,
    /// Whether the beam's overlays come on by themselves in slow motion.
    pub guides_slow_motion: bool,
    /// Takes what belongs in the terminal as well as in the window.
    pub report: fn(&str),
}

pub struct Player {
    programme: Programme,
    index: usize,
    input: Input,
    sides: Sides,
    /// The scene and tubes to go back to after step mode.
    interrupted: Option<(Input, Sides)>,
    stage: Stage,
    /// The stage is made again at the next frame, so that many keys at once cost no more than one.
    is_stale: bool,
    transport: Transport,
    audio: Audio,
    /// Whether the user has been told that the sound is over.
    has_ended: bool,
    watcher: Watcher,
    edits: Option<Edited>,
    mouse: Option<Point>,
    /// The end being dragged, and the pane that it was picked up in.
    held: Option<(Handle, usize)>,
    /// The item last dragged.
    chosen: Option<usize>,
    stride: Stride,
    knob: usize,
    recorder: Option<Recorder>,
    finishing: Vec<Finishing>,
    frame: Vec<u32>,
    size: Resolution,
    shows_help: bool,
    notice: Option<(String, Instant)>,
    /// Why the files on disk are not what is on screen.
    fault: Option<String>,
    /// The help, fault, notice and handle that the frame carries.
    decorations: (bool, Option<String>, Option<String>, Vec<Point>),
    /// The frame with them.
    decorated: Option<Vec<u32>>,
}

impl Player {
    pub fn new(programme: Programme, transport: Transport) -> Result<Self> {
        let (input, size) = (programme.first.clone(), Resolution::new(1, 1));
        let sides = programme.choices.sides(&input)?;
        let mut player = Self {
            stage: sides.stage(&input, programme.overlays),
            watcher: watcher(&programme),
            programme,
            index: 0,
            input,
            sides,
            interrupted: None,
            is_stale: false,
            transport,
            audio: Audio::default(),
            has_ended: false,
            edits: None,
            mouse: None,
            held: None,
            chosen: None,
            stride: Stride::Frame,
            knob: 0,
            recorder: None,
            finishing: Vec::new(),
            frame: vec![0],
            size,
            shows_help: false,
            notice: None,
            fault: None,
            decorations: Default::default(),
            decorated: None,
        };
        player.revoice();
        if player.programme.names.len() > 1 || player.input.stepper.is_some() {
            player.notify(if player.input.stepper.is_some() {
                "`.` makes one decision, Space plays, h lists the keys"
            } else {
                "h lists the keys, n is the next scene"
            });
        }
        Ok(player)
    }

    pub fn natural_size(&self) -> Resolution {
        self.sides.natural_size(&self.input)
    }

    pub fn frame(&self) -> (&[u32], Resolution) {
        (self.decorated.as_ref().unwrap_or(&self.frame), self.size)
    }

    pub fn title(&self) -> String {
        let name = self
            .programme
            .names
            .get(self.index)
            .and_then(|name| name.file_name())
            .map(|name| name.to_string_lossy().into_owned());
        let tubes: Vec<&str> = self
            .sides
            .visible()
            .iter()
            .map(|tube| &*tube.name)
            .collect();
        let speed = self.transport.target_speed;
        let parts = [
            name,
            Some(tubes.join(" | ")),
            (speed != 1.0).then(|| format!("speed {}", speed as f32)),
            self.input
                .stepper
                .as_ref()
                .map(|stepper| format!("step {}", stepper.done_at(self.transport.now()))),
            self.transport.is_paused.then(|| "paused".into()),
            self.recorder.as_ref().map(|_| "recording".into()),
            self.fault.as_ref().map(|_| "error".into()),
        ];
        printable(
            &parts
                .into_iter()
                .flatten()
                .fold("glowtube".into(), |title: String, part| {
                    title + " - " + &part
                }),
        )
    }

    /// Lets real time pass and draws a frame of `size`. Says whether it differs from the last.
    pub fn tick(&mut self, elapsed: Duration, size: Resolution) -> bool {
        if self.watcher.has_changed() {
            self.reload();
        }
        if std::mem::take(&mut self.is_stale) {
            // Only a made sound depends on the tubes.
            if self.programme.listening.sound.is_some() {
                self.revoice();
            }
            self.stage = self.sides.stage(
                &self.input.with_source(self.source()),
                self.programme.overlays,
            );
        }
        // A recording keeps the size that it began with.
        self.size = self
            .recorder
            .as_ref()
            .map_or(size, |recorder| recorder.clip.size);
        self.frame.resize(self.size.pixels(), 0);
        self.keep_time(elapsed);
        let is_guided = self.programme.guides_slow_motion && self.transport.shot.speed < SLOW;
        let guides = [Overlay::Beam, Overlay::Ghost]
            .into_iter()
            .filter(|_| is_guided);
        self.stage.overlays = guides.fold(self.programme.overlays, |overlays, guide| {
            overlays.with(guide, true)
        });
        let is_new = self
            .stage
            .render(&self.transport.shot, self.size, &mut self.frame);

        for warning in self
            .input
            .take_warnings()
            .into_iter()
            .chain(self.stage.take_warnings())
        {
            self.announce(&format!("warning: {warning}"));
        }
        let (shot, is_heard) = (
            self.transport.shot,
            !self.transport.is_paused && self.transport.shot.speed >= SLOWEST_HEARD,
        );
        let volume = if is_heard {
            self.programme.listening.volume(&self.input)
        } else {
            0.0
        };
        let record = |recorder: &mut Recorder| {
            recorder
                .add(&self.frame, elapsed.as_secs_f64())
                .and_then(|()| recorder.add_sound(shot.interval, volume))
        };
        if let Some(Err(error)) = self.recorder.as_mut().map(record) {
            self.recorder = None;
            self.complain(&error);
        }
        for finished in self
            .finishing
            .extract_if(.., |finishing| finishing.is_done())
            .collect::<Vec<_>>()
        {
            self.saved(finished.wait());
        }
        self.decorate(is_new)
    }

    /// Moves the clock on, in step with the sound and with a live input.
    fn keep_time(&mut self, elapsed: Duration) {
        let (voice, volume) = (
            std::mem::take(&mut self.audio.is_stale).then(|| self.voice()),
            self.programme.listening.volume(&self.input),
        );
        if let Err(error) = self.audio.follow(&mut self.transport, volume, voice) {
            self.announce(&format!("note: {error}"));
        }
        self.transport.advance(elapsed.as_secs_f64());
        let Some(track) = self.input.signal() else {
            return;
        };
        if let Some(arrived) = track.samples.arrived() {
            // A microphone has no name, and no pipe to hold back what has not been shown.
            self.transport
                .keep_within(track.time_of(arrived), self.programme.names.is_empty());
        }
        let has_ended = !track.knobs.loops
            && track
                .known_duration()
                .is_some_and(|length| self.transport.now() > length);
        if has_ended && !self.has_ended {
            self.notify("the sound has ended: Home starts it again, l loops it");
        }
        self.has_ended = has_ended;
    }

    fn voice(&self) -> Option<Box<dyn Voice>> {
        self.programme.listening.voice(
            &self.input.with_source(self.source()),
            &self.sides,
            SAMPLE_RATE,
        )
    }

    /// Says that what should be heard has changed.
    fn revoice(&mut self) {
        self.audio.is_stale = true;
        let voice = self.recorder.as_ref().and_then(|_| self.voice());
        self.recorder
            .iter_mut()
            .zip([voice])
            .for_each(|(recorder, voice)| recorder.voice = voice);
    }

    /// Messages go on a copy, so that screenshots and recordings are clean.
    fn decorate(&mut self, is_new: bool) -> bool {
        self.notice
            .take_if(|notice| notice.1.elapsed() > NOTICE_TIME);
        let wanted = (
            self.shows_help,
            self.fault.clone(),
            self.notice.as_ref().map(|notice| notice.0.clone()),
            self.handle_marks(),
        );
        if !is_new && wanted == self.decorations {
            return false;
        }
        let mut copy = self.decorated.take().unwrap_or_default();
        if wanted != Default::default() {
            copy.clone_from(&self.frame);
            let painter = &mut Painter::new(&mut copy, self.size);
            wanted
                .3
                .iter()
                .for_each(|mark| painter.ring(*mark, 0.8 * painter.em, AMBER));
            let boxes = [
                (wanted.2.clone(), 0.8, AMBER),
                (wanted.1.clone(), 0.1, RED),
                (wanted.0.then(keys::help), 0.5, AMBER),
            ];
            boxes.into_iter().for_each(|(text, down, accent)| {
                text.iter()
                    .for_each(|text| text_box(painter, text, down, accent))
            });
            self.decorated = Some(copy);
        }
        self.decorations = wanted;
        true
    }

    /// Finishes any recording.
    pub fn close(&mut self) -> Result<()> {
        self.finishing
            .extend(self.recorder.take().map(Recorder::stop));
        let outcomes: Vec<Result<PathBuf>> =
            self.finishing.drain(..).map(Finishing::wait).collect();
        outcomes
            .into_iter()
            .try_for_each(|outcome| outcome.map(|path| self.saved(Ok(path))))
    }

    /// The input with the user's edits.
    fn source(&self) -> Source {
        self.edits
            .clone()
            .filter(|_| self.input.stepper.is_none())
            .map_or_else(
                || self.input.source.clone(),
                |edits| Source::Drawing(Arc::new(edits)),
            )
    }

    /// Shows the source as it now is, keeping what the phosphor holds.
    fn switch(&mut self) {
        let source = self.source();
        self.revoice();
        self.stage.stepper.clone_from(&self.input.stepper);
        self.stage
            .panes
            .iter_mut()
            .for_each(|pane| pane.monitor.switch(source.clone()));
    }

    /// A file that no longer reads leaves the last good picture playing.
    fn reload(&mut self) {
        let name = self
            .programme
            .names
            .get(self.index)
            .filter(|name| name.as_os_str() != "-");
        let input = name.map_or_else(
            || Ok(self.input.clone().into()),
            |name| crate::open::input(name, &self.programme.reading),
        );
        match input.and_then(|input| self.load(input)) {
            Ok(()) => self.notify("reloaded"),
            Err(error) => self.show_fault(&error),
        }
    }

    /// Keeps the tubes as the user has set them, unless the files now say something else.
    fn load(&mut self, opened: crate::open::Opened) -> Result<()> {
        let input = opened.input;
        self.programme.choices.tubes = crate::open::tubes(&self.programme.tube_names)?;
        let mut sides = self.programme.choices.sides(&input)?;
        if let Some(interrupted) = self.interrupted.take() {
            (self.input, self.sides) = interrupted;
        }
        if input.tubes == self.input.tubes
            && input.needs_scaling == self.input.needs_scaling
            && !self.programme.tube_names.iter().any(|name| name.is_file())
        {
            sides.tubes = self.sides.tubes.clone();
        }
        sides.setup.algorithm = self.sides.setup.algorithm;
        self.programme.files = opened.files;
        self.watcher = watcher(&self.programme);
        (
            self.input,
            self.sides,
            self.edits,
            self.held,
            self.chosen,
            self.fault,
            self.is_stale,
        ) = (input, sides, None, None, None, None, true);
        self.revoice();
        Ok(())
    }

    fn show_fault(&mut self, error: &Error) {
        let fault = format!("error: {error}");
        (self.programme.report)(&fault);
        self.fault = Some(fault);
    }

    fn notify(&mut self, text: impl Into<String>) {
        self.notice = Some((text.into(), Instant::now()));
    }

    fn announce(&mut self, text: &str) {
        (self.programme.report)(text);
        self.notify(text);
    }

    fn complain(&mut self, error: &Error) {
        self.announce(&format!("error: {}", error.summary()));
    }

    fn saved(&mut self, outcome: Result<PathBuf>) {
        match outcome {
            Ok(path) => self.announce(&format!("wrote {}", printable(&path.display().to_string()))),
            Err(error) => self.complain(&error),
        }
    }
}

fn watcher(programme: &Programme) -> Watcher {
    let tubes = programme.tube_names.iter().filter(|name| name.is_file());
    Watcher::new(programme.files.iter().chain(tubes).cloned())
}
