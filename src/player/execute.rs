//! Carries out commands.

use super::Player;
use super::commands::{Command, Direction};
use super::history::Look;
use super::request::{Reason, Request};
use super::status::Marks;
use crate::display_list::Camera;
use crate::error::{Result, printable};
use crate::geometry::Rotation;
use crate::hardware::Display;
use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::selection::Side;
use crate::stage::{Overlay, Probe, Stride};
use crate::units::{Interval, Seconds};

const INSTRUMENTS: [Overlay; 7] = [
    Overlay::Clock,
    Overlay::Beam,
    Overlay::Moves,
    Overlay::Ghost,
    Overlay::Voltages,
    Overlay::Status,
    Overlay::Budget,
];
/// A seek goes as far as this many real seconds of playing would.
const SEEK_SECONDS: f64 = 2.0;
/// Just past the edge of a step, and less than the briefest pixel.
const NUDGE: Seconds = Seconds(1e-10);

impl Player {
    pub fn execute(&mut self, command: Command) {
        let before = self.look();
        if let Err(error) = self.attempt(command) {
            self.complain(&error);
        }
        self.remember(before, command);
        self.commands_done += 1;
    }

    fn remember(&mut self, before: Look, command: Command) {
        match command {
            Command::Undo | Command::Redo => {}
            // Step mode has a tube of its own.
            Command::StepMode => self.history = Default::default(),
            _ if self.look() != before => self.history.record(before, Some(command)),
            _ => {}
        }
    }

    fn attempt(&mut self, command: Command) -> Result<()> {
        if let Some(stepper) = self.stepper_after(command) {
            return self.set_stepper(stepper);
        }
        match command {
            Command::Pause => self.play_or_pause(),
            Command::Speed(direction) => self.transport.change_speed(direction),
            Command::SetSpeed(speed) => self.transport.set_speed(speed),
            Command::Step(direction) => self.step(direction),
            Command::StepUnit => self.change_stride(),
            Command::SetStride(stride) => self.dials.stride = stride,
            Command::Seek(direction) => self.seek(direction),
            Command::SeekTo(time) => self.transport.seek(time),
            Command::Restart => self.transport.seek(Seconds::ZERO),
            Command::Loop => self.toggle_loop(),
            Command::MarkHere(mark) => self.marks.set(mark, self.place_in_input()),
            Command::MarkAt(mark, time) => self.marks.set(mark, time),
            Command::ClearMarks => self.marks = Marks::default(),

            Command::Scene(direction) => self.change_scene(direction),
            Command::Advance(direction) => self.advance(direction),
            Command::Entry(entry) => self.choose_entry(entry),
            Command::BuiltIn(name) => self.requests.push_back(Request::Add(name)),
            Command::StepMode => self.toggle_step_mode()?,
            // Outside step mode there are no steps.
            Command::GoToStep(_) => {}
            Command::Overlay(overlay) => self.view.toggle(&[overlay]),
            Command::Instruments => self.view.toggle(&INSTRUMENTS),
            Command::Erase => self.erase(),
            Command::Point { place, is_down } => self.point(place, is_down),

            Command::Zoom(direction) => self.zoom(direction),
            Command::SetZoom(zoom) => self.zoom_about(zoom, None),
            Command::ResetCamera => self.showing.sides.camera = Camera::default(),
            Command::Cabinet => self.toggle_cabinet(),
            Command::Rotate => self.set_rotation(
                Direction::Forward.cycle(&Rotation::ALL, self.showing.sides.setup.rotation),
            ),
            Command::SetRotation(rotation) => self.set_rotation(rotation),
            Command::SetBackground(color) => self.set_background(color),

            Command::Display => self.change_display(),
            Command::Show(shown) => self.show(shown),
            Command::Layout => self.change_layout(),
            Command::Compare(pairing) => self.compare(pairing),
            Command::Wipe(share) => self.showing.sides.split.wipe = share.clamp(0.0, 1.0),
            Command::Swap => self.swap(),
            Command::Tubes(direction) => self.change_tubes(Display::ALL, direction)?,
            Command::TubeOf(display, direction) => self.change_tubes(&[display], direction)?,
            Command::Preset(side, name) => self.choose_preset(side, name)?,
            Command::ChooseKnob => self.choose_knob()?,
            Command::TurnKnob(direction) => self.turn_knob(direction)?,
            Command::Set(knob, value) => self.set(knob, value)?,
            Command::Reset(knob) => self.reset(knob)?,
            Command::ResetTube(side) => self.reset_tube(side),
            Command::Algorithm(direction) => self.change_algorithm(direction)?,
            Command::SetAlgorithm(algorithm) => self.set_algorithm(algorithm)?,
            Command::Resolution(direction) => self.change_resolution(direction),
            Command::SetResolution(size) => self.set_resolution(size),
            Command::Shutter => self.change_shutter(),
            Command::SetShutter(shutter) => self.transport.shot.shutter = shutter,
            Command::Release => self.history.end_gesture(),
            Command::Undo => self.undo(),
            Command::Redo => self.redo(),

            Command::Sound => self.toggle_sound(),
            Command::Volume(direction) => self.change_volume(direction),
            Command::SetVolume(volume) => self.listening.volume = Some(volume.clamp(0.0, 1.0)),

            Command::SaveTubes => self.save_tubes(self.showing.sides.visible_sides()),
            Command::SaveTube(side) => self.save_tubes(&[side]),
            Command::Screenshot => self.requests.push_back(Request::Screenshot),
            Command::Record(format) => self.requests.push_back(Request::Record(format)),
            Command::Dismiss => self.board.messages.dismiss(),
            Command::Front(_) => {}
        }
        Ok(())
    }

    /// An input that has ended plays again from its start.
    fn play_or_pause(&mut self) {
        if self.can_replay() {
            self.transport.is_paused = false;
            self.transport.seek(Seconds::ZERO);
        } else {
            self.transport.toggle_pause();
        }
    }

    /// The first tube sets the size of a step.
    fn step(&mut self, direction: Direction) {
        let clock = self.view.stage.clock().clone();
        let shown = clock.tube_shot(&self.transport.shot).interval;
        let time = match direction {
            Direction::Back => (shown.start - NUDGE).max(Seconds::ZERO),
            Direction::Forward => shown.end + NUDGE,
        };
        let pipeline = self.view.stage.panes[0].monitor.pipeline();
        match Probe::new(pipeline, time).stride(self.dials.stride, time) {
            Some(Interval { start, end }) => {
                let interval = Interval::new(clock.source_time(start), clock.source_time(end));
                self.transport.step_to(interval);
            }
            None => self.transport.step_frame(direction),
        }
    }

    fn change_stride(&mut self) {
        self.dials.stride = Direction::Forward.cycle(Stride::ALL, self.dials.stride);
        self.notify(format!("Step by {}", self.dials.stride.name()));
    }

    fn seek(&mut self, direction: Direction) {
        let jump = SEEK_SECONDS * f64::from(direction.sign()) * self.transport.shot.speed;
        let from = self.ended_at().unwrap_or(self.transport.now());
        self.transport.seek(from + Seconds(jump));
        self.notify(format!("t = {:.3} s", self.place_in_input().0));
    }

    fn change_shutter(&mut self) {
        let shutter = match self.transport.shot.shutter {
            Shutter::Steady => Shutter::Eye,
            _ => Shutter::Steady,
        };
        self.transport.shot.shutter = shutter;
        self.notify(format!("Shutter: {}", shutter.name()));
    }

    fn change_scene(&mut self, direction: Direction) {
        if !self.playlist.has_others() {
            return self.notify("There is no other input");
        }
        self.playlist.turn(direction);
        self.requests
            .push_back(self.playlist.request(Reason::Chosen));
    }

    fn advance(&mut self, direction: Direction) {
        if self.playlist.has_others() {
            self.change_scene(direction);
        } else if self.showing.input.cuts.len() > 1 {
            self.change_shot(direction);
        } else {
            self.seek(direction);
        }
    }

    /// It goes round at each end.
    fn change_shot(&mut self, direction: Direction) {
        let cuts = self.showing.input.cuts.clone();
        let now = self.place_in_input() + NUDGE;
        let current = cuts.partition_point(|cut| cut.time <= now) as isize - 1;
        let next = (current + isize::from(direction.sign())).rem_euclid(cuts.len() as isize);
        let cut = &cuts[next as usize];
        self.transport.seek(cut.time);
        self.notify(printable(&cut.name));
    }

    pub fn choose_entry(&mut self, entry: usize) {
        if self.playlist.choose(entry) {
            self.transport.is_paused = false;
            self.requests
                .push_back(self.playlist.request(Reason::Chosen));
        }
    }

    fn save_tubes(&mut self, sides: &[Side]) {
        for &side in sides {
            let text = self.showing.sides.tube(side).to_ron();
            self.requests.push_back(Request::SaveTube(text));
        }
    }

    /// A drawing's erasures are edits, and so outlast a change of tube. A signal has no edits.
    fn erase(&mut self) {
        let now = self.transport.now();
        if let Some(edits) = self.showing.edit() {
            edits.erasures.push(now);
            self.switch();
        } else {
            for pane in &mut self.view.stage.panes {
                pane.monitor.erase(now);
            }
        }
    }
}
