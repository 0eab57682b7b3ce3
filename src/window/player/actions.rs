//! What the keys do.

use super::Player;
use crate::capture::{Destination, Format, fresh_name, write_png};
use crate::display_list::{LineAlgorithm, Primitive};
use crate::error::{Error, Result};
use crate::hardware::{Display, LARGEST_FRAME_BUFFER, Setting, Tube};
use crate::lesson::{Stepper, circle_table, ellipse_table, line_table};
use crate::monitor::{Shutter, Source};
use crate::notation::Keyword;
use crate::raster::Layout;
use crate::raster::line::nearest_pixel;
use crate::selection::{Choices, Input, Shown};
use crate::stage::{Overlay, Probe, Stride};
use crate::units::{Resolution, Seconds};
use crate::window::edits::Edited;
use crate::window::keys::{self, Action, Press};
use crate::window::recorder::Recorder;
use std::io::Write;
use std::path::PathBuf;

/// A setting, how to reach it, and the factor of one click.
type Knob = (&'static str, fn(&mut Tube) -> &mut f64, f64);

const KNOBS: [Knob; 4] = [
    ("intensity", |tube| &mut tube.intensity, 1.15),
    ("focus", |tube| &mut tube.focus, 1.1),
    ("persistence", |tube| &mut tube.persistence, 1.6),
    ("glow", |tube| &mut tube.glow, 1.25),
];
const INSTRUMENTS: [Overlay; 6] = [
    Overlay::Beam,
    Overlay::Moves,
    Overlay::Ghost,
    Overlay::Voltages,
    Overlay::Status,
    Overlay::Budget,
];

/// The neighbour of `current` in a circle of `all`.
fn cycled<T: PartialEq + Copy>(all: &[T], current: T, direction: i8) -> T {
    let index = all
        .iter()
        .position(|item| *item == current)
        .map_or(0, |index| index as isize + isize::from(direction));
    all[index.rem_euclid(all.len() as isize) as usize]
}

impl Player {
    /// Acts on a key. False means quit.
    pub fn press(&mut self, press: Press) -> bool {
        let action = keys::action(press);
        if let Some(Err(error)) = action.map(|action| self.act(action)) {
            self.complain(&error);
        }
        action != Some(Action::Quit)
    }

    fn act(&mut self, action: Action) -> Result<()> {
        let now = self.transport.now();
        match (action, &self.input.stepper) {
            (Action::Pause, Some(stepper)) => self.restep(if stepper.is_playing() {
                stepper.stepped(now, 0)
            } else {
                stepper.playing(now)
            })?,
            (Action::Step(direction), Some(stepper)) => {
                self.restep(stepper.stepped(now, direction.into()))?
            }
            (Action::Restart, Some(stepper)) => self.restep(stepper.stepped(now, isize::MIN))?,
            (Action::Pause, None) => self.transport.toggle_pause(),
            (Action::Step(direction), None) => self.step(direction),
            (Action::Restart, None) => self.transport.seek(Seconds::ZERO),
            (Action::Speed(direction), _) => {
                self.transport.change_speed(direction);
                self.notify(format!("speed {}", self.transport.target_speed as f32));
            }
            (Action::FullSpeed, _) => self.transport.target_speed = 1.0,
            (Action::StepUnit, _) => {
                self.stride = cycled(Stride::ALL, self.stride, 1);
                self.notify(format!("step by {}", self.stride.name()));
            }
            (Action::Seek(direction), _) => {
                self.transport
                    .seek(now + Seconds(2.0 * f64::from(direction) * self.transport.shot.speed));
                self.notify(format!("t = {:.3} s", self.transport.shot.interval.start.0));
            }
            (Action::Shutter, _) => {
                self.transport.shot.shutter = cycled(
                    &[Shutter::Steady, Shutter::Eye],
                    self.transport.shot.shutter,
                    1,
                );
                self.notify(format!("shutter: {}", self.transport.shot.shutter.name()));
            }
            (Action::Display, _) => {
                self.sides.shown = cycled(
                    &[Shown::Both, Shown::Left, Shown::Right],
                    self.sides.shown,
                    1,
                );
                self.is_stale = true;
            }
            (Action::Scene(direction), _) => self.change_scene(direction),
            (Action::Tube(direction), _) => self.change_tubes(None, direction)?,
            (Action::RasterTube(direction), _) => {
                self.change_tubes(Some(Display::Raster), direction)?
            }
            (Action::VectorTube(direction), _) => {
                self.change_tubes(Some(Display::Vector), direction)?
            }
            (Action::Algorithm(direction), _) => self.change_algorithm(direction)?,
            (Action::Resolution(direction), _) => self.change_resolution(direction),
            (Action::Knob, _) => {
                self.knob = (self.knob + 1) % KNOBS.len();
                self.turn(0)?;
            }
            (Action::Turn(direction), _) => self.turn(direction)?,
            (Action::SaveTube, _) => {
                for text in self
                    .sides
                    .visible()
                    .iter()
                    .map(Tube::to_ron)
                    .collect::<Vec<_>>()
                {
                    self.saved(save("glowtube-tube", "ron", |file| {
                        file.write_all(text.as_bytes())
                    }));
                }
            }
            (Action::Erase, _) => {
                if let Some(drawing) = self.input.drawing() {
                    self.edits
                        .get_or_insert_with(|| Edited::new(drawing.clone()))
                        .erasures
                        .push(now);
                    self.switch();
                }
            }
            (Action::Decisions, _) => self.toggle_step_mode()?,
            (Action::Overlay(overlay), _) => self.show(&[overlay]),
            (Action::Instruments, _) => self.show(&INSTRUMENTS),
            (Action::Sound, _) => self.toggle_sound(),
            (Action::Volume(direction), _) => {
                let volume = (self.programme.listening.volume(&self.input).max(0.01)
                    * 1.4_f32.powi(direction.into()))
                .min(1.0);
                self.programme.listening.volume = Some(volume);
                self.notify(format!("volume {:.0}%", 100.0 * volume));
            }
            (Action::Loop, _) => self.toggle_loop(),
            (Action::Screenshot, _) => self.saved(save("glowtube", "png", |file| {
                write_png(file, self.size, &self.frame)
            })),
            (Action::Record { as_gif }, _) => self.toggle_recording(as_gif)?,
            (Action::Help, _) => self.shows_help ^= true,
            (Action::Quit, _) => {}
        }
        Ok(())
    }

    /// Turns `overlays` off if they are all showing, and otherwise on.
    fn show(&mut self, overlays: &[Overlay]) {
        let is_on = !overlays
            .iter()
            .all(|overlay| self.stage.overlays.has(*overlay));
        // From here on the user decides about these.
        self.programme.guides_slow_motion &= !overlays
            .iter()
            .any(|overlay| matches!(overlay, Overlay::Beam | Overlay::Ghost));
        for &overlay in overlays {
            self.programme.overlays = self.programme.overlays.with(overlay, is_on);
            self.stage.overlays = self.stage.overlays.with(overlay, is_on);
        }
    }

    /// The first tube sets the size of a step.
    fn step(&mut self, direction: i8) {
        let (shot, stride, pipeline) = (
            self.transport.shot,
            self.stride,
            self.stage.panes[0].monitor.pipeline(),
        );
        let time = if direction > 0 {
            shot.interval.end + Seconds(1e-10)
        } else {
            (shot.interval.start - Seconds(1e-10)).max(Seconds::ZERO)
        };
        match Probe::new(pipeline, time).stride(stride, time) {
            Some(interval) => self.transport.step_to(interval),
            None => self.transport.step_frame(direction),
        }
    }

    fn change_scene(&mut self, direction: i8) {
        let count = self.programme.names.len();
        if count < 2 {
            return self.notify("there is no other scene");
        }
        self.index = (self.index + count).saturating_add_signed(direction.into()) % count;
        let input = if self.programme.names[self.index].as_os_str() == "-" {
            Ok(self.programme.first.clone().into())
        } else {
            crate::open::input(&self.programme.names[self.index], &self.programme.reading)
        };
        match input.and_then(|input| self.load(input)) {
            Ok(()) => self.transport.seek(Seconds::ZERO),
            Err(error) => self.show_fault(&error),
        }
    }

    fn change_tubes(&mut self, only: Option<Display>, direction: i8) -> Result<()> {
        let presets = Tube::preset_names()
            .map(Tube::preset)
            .collect::<Result<Vec<Tube>>>()?;
        for tube in self
            .sides
            .visible_mut()
            .iter_mut()
            .filter(|tube| only.is_none_or(|only| only == tube.display))
        {
            let names: Vec<&str> = presets
                .iter()
                .filter(|preset| preset.display == tube.display)
                .map(|preset| &*preset.name)
                .collect();
            *tube = Tube::preset(cycled(&names, &tube.name, direction))?;
            self.programme.choices.adjust(tube, &self.input)?;
        }
        self.notify(
            self.sides
                .visible()
                .iter()
                .map(|tube| format!("{}: {}", tube.name, tube.description))
                .collect::<Vec<_>>()
                .join("\n"),
        );
        self.is_stale = true;
        Ok(())
    }

    fn change_algorithm(&mut self, direction: i8) -> Result<()> {
        let algorithm = cycled(LineAlgorithm::ALL, self.sides.setup.algorithm, direction);
        (self.sides.setup.algorithm, self.is_stale) = (algorithm, true);
        self.notify(format!("lines: {}", algorithm.name()));
        match self
            .input
            .stepper
            .as_ref()
            .and_then(|stepper| stepper.table.figure.clone())
        {
            Some(Primitive::Line(from, to)) => {
                self.restep(Stepper::new(line_table(algorithm, (from, to))?))
            }
            _ => Ok(()),
        }
    }

    fn change_resolution(&mut self, direction: i8) {
        let raster = self
            .sides
            .tubes
            .iter()
            .find(|tube| tube.display == Display::Raster);
        let Some((tube, drawing)) = raster.zip(self.input.drawing()) else {
            return;
        };
        let [own, now] = [None, self.sides.setup.resolution]
            .map(|size| Layout::new(tube, drawing.size(), size).mode.resolution);
        // Always from the buffer's own size, so that halving and doubling come back to it exactly.
        let scale =
            ((now.height as f64 / own.height as f64).log2().round() + f64::from(direction)).exp2();
        let [width, height] =
            [own.width, own.height].map(|side| (side as f64 * scale).round() as usize);
        if width.min(height) >= 4 && width.max(height) <= LARGEST_FRAME_BUFFER / 2 {
            (self.sides.setup.resolution, self.is_stale) = (
                Some(Resolution::new(width, height)).filter(|size| *size != own),
                true,
            );
            self.notify(format!("frame buffer {width}x{height}"));
        }
    }

    fn turn(&mut self, direction: i8) -> Result<()> {
        let (key, knob, click) = KNOBS[self.knob];
        let range = Setting::named(key)?.range.clone().unwrap_or(0.0..=1.0);
        let mut readings = Vec::new();
        for value in self.sides.visible_mut().iter_mut().map(knob) {
            // Multiplying could never leave zero, so the scale is shifted a little.
            let turned = (*value + 0.01) * click.powi(direction.into()) - 0.01;
            *value = ((turned * 1e3).round() / 1e3).clamp(*range.start(), *range.end());
            readings.push(value.to_string());
        }
        self.is_stale |= direction != 0;
        self.notify(format!("{key} {}", readings.join(" | ")));
        Ok(())
    }

    /// Steps through the line last dragged, or the first line, circle or ellipse, in the buffer's pixels.
    fn toggle_step_mode(&mut self) -> Result<()> {
        if let Some(interrupted) = self.interrupted.take() {
            ((self.input, self.sides), self.is_stale) = (interrupted, true);
            return Ok(());
        }
        let list = self
            .stage
            .list(self.transport.shot.interval.start)
            .unwrap_or_default();
        let table = self
            .chosen
            .and_then(|index| list.items.get(index))
            .into_iter()
            .chain(list.items.iter())
            .find_map(|item| match item.primitive {
                Primitive::Line(from, to) => Some(line_table(
                    item.pen.algorithm.unwrap_or(self.sides.setup.algorithm),
                    (from, to),
                )),
                Primitive::Ellipse(ellipse) if ellipse.is_whole() => {
                    Some(match nearest_pixel(ellipse.radii.to_point()) {
                        (rx, ry) if rx == ry => circle_table(rx),
                        (rx, ry) => ellipse_table(rx, ry),
                    })
                }
                _ => None,
            });
        let input = Input::from_stepper(Stepper::new(table.ok_or_else(|| {
            Error::new("there is no line, circle or ellipse to step through")
        })??))?;
        let mut sides = Choices::default().sides(&input)?;
        sides.setup.algorithm = self.sides.setup.algorithm;
        self.interrupted = Some((
            std::mem::replace(&mut self.input, input),
            std::mem::replace(&mut self.sides, sides),
        ));
        (self.is_stale, self.transport.is_paused) = (true, false);
        self.notify("`.` makes one decision, Space plays, d goes back");
        Ok(())
    }

    fn toggle_sound(&mut self) {
        let is_on = self.voice().is_none();
        let listening = &mut self.programme.listening;
        listening.is_muted = !is_on;
        listening.sound = listening.sound.or(self
            .input
            .soundtrack
            .is_none()
            .then(|| self.sides.natural_sound()));
        self.revoice();
        self.notify(if is_on { "sound on" } else { "sound off" });
    }

    fn toggle_loop(&mut self) {
        let Source::Signal(track) = &mut self.input.source else {
            return self.notify("only XY audio has an end to loop from");
        };
        track.knobs.loops ^= true;
        let (loops, length) = (
            track.knobs.loops,
            track
                .known_duration()
                .filter(|length| *length > Seconds::ZERO),
        );
        (self.programme.reading.knobs.loops, self.input.soundtrack) = (loops, Some(track.clone()));
        length.into_iter().for_each(|length| {
            self.transport
                .seek(Seconds(self.transport.now().0 % length.0))
        });
        self.switch();
        self.notify(if loops { "looping" } else { "not looping" });
    }

    fn restep(&mut self, stepper: Stepper) -> Result<()> {
        self.input = Input::from_stepper(stepper)?;
        self.switch();
        Ok(())
    }

    fn toggle_recording(&mut self, as_gif: bool) -> Result<()> {
        if let Some(recorder) = self.recorder.take() {
            self.notify(format!("finishing {}", recorder.path.display()));
            self.finishing.push(recorder.stop());
            return Ok(());
        }
        let start = |format| Recorder::start(format, self.size, self.finishing.len(), self.voice());
        let mut recorder = start(if as_gif { Format::Gif } else { Format::Mp4 })
            .or_else(|_| start(Format::Gif))?;
        recorder.add(&self.frame, 0.0)?;
        self.notify(format!("recording {}; c stops", recorder.path.display()));
        self.recorder = Some(recorder);
        Ok(())
    }
}

fn save(
    stem: &str,
    extension: &str,
    write: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<PathBuf> {
    let path = fresh_name(stem, extension);
    Destination::save(&path, write).map(|()| path)
}
