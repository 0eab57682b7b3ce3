//! Carries out commands.

use super::Player;
use super::commands::{Command, Direction};
use super::request::{Reason, Request};
use crate::error::Result;
use crate::hardware::Display;
use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::stage::{Overlay, Probe, Stride};
use crate::units::Seconds;

const INSTRUMENTS: [Overlay; 6] = [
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
        if let Err(error) = self.attempt(command) {
            self.complain(&error);
        }
    }

    fn attempt(&mut self, command: Command) -> Result<()> {
        if let Some(stepper) = self.stepper_after(command) {
            return self.set_stepper(stepper);
        }
        match command {
            Command::Pause => self.transport.toggle_pause(),
            Command::Speed(direction) => self.change_speed(direction),
            Command::FullSpeed => self.transport.target_speed = 1.0,
            Command::Step(direction) => self.step(direction),
            Command::StepUnit => self.change_stride(),
            Command::Seek(direction) => self.seek(direction),
            Command::Restart => self.transport.seek(Seconds::ZERO),
            Command::Shutter => self.change_shutter(),
            Command::Display => self.change_display(),
            Command::Scene(direction) => self.change_scene(direction),
            Command::Tubes(direction) => self.change_tubes(Display::ALL, direction)?,
            Command::TubeOf(display, direction) => self.change_tubes(&[display], direction)?,
            Command::Algorithm(direction) => self.change_algorithm(direction)?,
            Command::Resolution(direction) => self.change_resolution(direction),
            Command::ChooseKnob => self.choose_knob()?,
            Command::TurnKnob(direction) => self.turn_knob(direction)?,
            Command::SaveTubes => self.save_tubes(),
            Command::Erase => self.erase(),
            Command::StepMode => self.toggle_step_mode()?,
            Command::Overlay(overlay) => self.view.toggle(&[overlay]),
            Command::Instruments => self.view.toggle(&INSTRUMENTS),
            Command::Sound => self.toggle_sound(),
            Command::Volume(direction) => self.change_volume(direction),
            Command::Loop => self.toggle_loop(),
            Command::Screenshot => self.requests.push(Request::Screenshot),
            Command::Record(format) => self.requests.push(Request::Record(format)),
            Command::Help => self.board.wanted.shows_help ^= true,
            Command::Quit => self.requests.push(Request::Quit),
        }
        Ok(())
    }

    fn change_speed(&mut self, direction: Direction) {
        self.transport.change_speed(direction);
        self.notify(format!("speed {}", self.transport.target_speed as f32));
    }

    /// The first tube sets the size of a step.
    fn step(&mut self, direction: Direction) {
        let shown = self.transport.shot.interval;
        let time = match direction {
            Direction::Back => (shown.start - NUDGE).max(Seconds::ZERO),
            Direction::Forward => shown.end + NUDGE,
        };
        let pipeline = self.view.stage.panes[0].monitor.pipeline();
        match Probe::new(pipeline, time).stride(self.dials.stride, time) {
            Some(interval) => self.transport.step_to(interval),
            None => self.transport.step_frame(direction),
        }
    }

    fn change_stride(&mut self) {
        self.dials.stride = Direction::Forward.cycle(Stride::ALL, self.dials.stride);
        self.notify(format!("step by {}", self.dials.stride.name()));
    }

    fn seek(&mut self, direction: Direction) {
        let jump = SEEK_SECONDS * f64::from(direction.sign()) * self.transport.shot.speed;
        self.transport.seek(self.transport.now() + Seconds(jump));
        self.notify(format!("t = {:.3} s", self.transport.shot.interval.start.0));
    }

    fn change_shutter(&mut self) {
        let shutter = match self.transport.shot.shutter {
            Shutter::Steady => Shutter::Eye,
            _ => Shutter::Steady,
        };
        self.transport.shot.shutter = shutter;
        self.notify(format!("shutter: {}", shutter.name()));
    }

    fn change_scene(&mut self, direction: Direction) {
        if !self.playlist.has_others() {
            return self.notify("there is no other scene");
        }
        self.playlist.turn(direction);
        self.requests.push(self.playlist.request(Reason::Chosen));
    }

    fn save_tubes(&mut self) {
        for tube in self.showing.sides.visible() {
            self.requests.push(Request::SaveTube(tube.to_ron()));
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
