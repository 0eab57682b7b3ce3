//! `glowtube record`: turns the options into an order for the recording engine, and reports on it.

use super::arguments::RecordOptions;
use super::messages::{note, warn, wrote};
use super::progress::{self, Progress};
use crate::capture::{self, Format, Observer, Order, Outcome, Output, Sources, Tap, Timing};
use crate::error::{Error, Result};
use crate::host::exit;
use crate::open::{self, Opened};
use crate::selection::{Choices, Input, Listening, ReadOptions};
use crate::units::Hertz;

impl RecordOptions {
    fn format(&self) -> Result<Format> {
        match self.format {
            Some(format) => Ok(format),
            None if self.tap == Some(Tap::Signal) => Format::of_signal(&self.output),
            None => Format::of(&self.output),
        }
    }

    fn timing(&self) -> Timing {
        Timing {
            start: self.show.start,
            duration: self.clip.duration,
            frames: self.clip.frames,
            rate: self.clip.fps,
            speed: self.show.speed.at_most(),
            shutter: self.show.shutter,
            part: self.clip.part,
        }
    }

    fn open(&self) -> Result<Opened> {
        let read_options = ReadOptions {
            longest_exposure: self.timing().longest_exposure(),
            scene_rate: Some(Hertz(self.timing().rate_for(self.format()?).per_second())),
            keeps_pixels: self.tube.has_resolution(),
            ..self.reading.read_options()
        };
        match &self.input {
            Some(name) => open::input(name, &read_options),
            None => open::microphone(&read_options),
        }
    }

    fn order(&self, output: Output) -> Result<Order> {
        Ok(Order {
            output,
            format: self.format()?,
            quality: self.clip.quality.unwrap_or_default(),
            choices: Choices {
                paced_at: self.show.paced_at(),
                ..self.tube.choices()?
            },
            size: self.show.size,
            overlays: self.show.overlays(),
            tap: self.tap,
            timing: self.timing(),
            listening: Listening {
                has_z: self.reading.read_options().knobs.uses_z,
                ..self.sound.listening()
            },
            sample_rate: self.clip.sample_rate,
        })
    }
}

pub fn run(options: &RecordOptions) -> Result<()> {
    // The format is known before a pipe is waited for.
    options.format()?;
    if options.sound.listens && !options.timing().has_length() {
        let error = Error::new("a live input has no end");
        return Err(error.help("say how long to record with --duration"));
    }
    let _progress = Progress::start("reading");
    let opened = options.open()?;
    let mut sources = opened.files;
    sources.extend_from_slice(&options.tube.tube);
    let background = options.tube.view.background.clone();
    sources.extend(background.filter(|name| name.is_file()));
    // A pipe or a device is no file, but it is read.
    sources.extend(options.input.clone());
    let output = Output::named(&options.output, Sources::new(sources));
    record(&opened.input, output, options)
}

/// As [`run`], for the window, which has claimed the `output` that `words` name.
#[cfg(feature = "controls")]
pub fn export(
    words: &[std::ffi::OsString],
    output: Output,
    observer: &mut dyn Observer,
) -> Result<Outcome> {
    let super::arguments::Task::Record(options) = super::arguments::Task::parse(words.to_vec())?
    else {
        return Err(Error::new("only `record` can be exported"));
    };
    capture::record(&options.open()?.input, &options.order(output)?, observer)
}

pub fn record(input: &Input, output: Output, options: &RecordOptions) -> Result<()> {
    let mut console = Console { expected: None };
    progress::working("looking for the start");
    let outcome = capture::record(input, &options.order(output)?, &mut console)?;
    report(&outcome);
    Ok(())
}

fn report(outcome: &Outcome) {
    let ending = if outcome.stopped_early {
        "; stopped early"
    } else {
        ""
    };
    wrote(&outcome.name, &format!(" ({}){ending}", outcome.summary));
    if let Some(warning) = &outcome.warning {
        warn(warning);
    }
}

struct Console {
    expected: Option<u64>,
}

impl Observer for Console {
    fn begin(&mut self, expected: Option<u64>) {
        exit::finish_when_interrupted();
        self.expected = expected;
        progress::working("rendering the first frame, with all the afterglow before it");
    }

    fn advance(&mut self, done: u64) -> Result<()> {
        progress::count(done, self.expected);
        Ok(())
    }

    fn wants_to_stop(&self) -> bool {
        exit::is_interrupted()
    }

    fn note(&mut self, text: &str) {
        note(text);
    }

    fn warn(&mut self, text: &str) {
        warn(text);
    }
}

#[cfg(test)]
mod tests {
    use super::super::arguments::{Arguments, Task};
    use crate::display_list::{Camera, Color};
    use crate::geometry::{Point, Rotation};
    use crate::hardware::{SETTINGS, Tube};
    use crate::player::look_words;
    use crate::raster::Fit;
    use crate::scene::BUILT_IN;
    use crate::selection::{Choices, Input, Shown, Sides};
    use crate::stage::{Background, Pairing, Split};
    use crate::units::Resolution;
    use clap::Parser;

    /// Puts `sides` into words as the window does, and reads them as `record` does.
    #[track_caller]
    fn assert_survives(sides: &Sides, input: &Input) {
        let words = look_words(sides, input.needs_scaling);
        let start = ["glowtube", "record", "x", "-o", "x.gif"].map(String::from);
        let arguments = Arguments::try_parse_from(start.iter().chain(&words)).unwrap();
        let Some(Task::Record(options)) = arguments.command else {
            panic!("{words:?}");
        };
        let read = options.tube.choices().unwrap().sides(input).unwrap();
        assert_eq!(read.visible().len(), sides.visible().len(), "{words:?}");
        for (read, wanted) in read.visible().iter().zip(sides.visible()) {
            let description = wanted.description.clone();
            assert_eq!(
                Tube {
                    description,
                    ..read.clone()
                },
                *wanted,
                "{words:?}"
            );
        }
        assert_eq!((read.split, read.setup), (sides.split, sides.setup));
        assert_eq!(
            (read.camera, &read.background),
            (sides.camera, &sides.background)
        );
    }

    #[test]
    fn the_tubes_of_every_scene_can_be_said_in_options() {
        for scene in BUILT_IN {
            let input = Input::built_in(scene.name).unwrap();
            let mut sides = Choices::default().sides(&input).unwrap();
            for shown in [Shown::Left, Shown::Right, Shown::Both] {
                sides.shown = shown;
                assert_survives(&sides, &input);
            }
        }
    }

    #[test]
    fn so_can_every_setting_on_either_side() {
        let mut input = Input::built_in("tour").unwrap();
        for needs_scaling in [false, true] {
            input.needs_scaling = needs_scaling;
            let mut sides = Choices::default().sides(&input).unwrap();
            sides.split = Split {
                pairing: Pairing::Wipe,
                wipe: 0.125,
            };
            sides.setup.resolution = Some(Resolution::new(80, 60));
            sides.setup.fit = Some(Fit::Crop);
            sides.setup.pixel_aspect = Some(8.0 / 7.0);
            sides.setup.has_cabinet = true;
            sides.setup.rotation = Rotation::ThreeQuarters;
            sides.camera = Camera {
                zoom: Some(2.52),
                center: Some(Point::new(-0.25, 7.0)),
            };
            sides.background = Some(Background::Color(Color([1, 2, 3])));
            for setting in SETTINGS {
                let value = match &setting.range {
                    Some(range) => {
                        (range.start() + (range.end() - range.start()) / 3.0).to_string()
                    }
                    None => (*(setting.names)().get(1).unwrap_or(&"#123456")).into(),
                };
                let mut tubes = sides.tubes.iter_mut();
                let tube = tubes
                    .rfind(|tube| setting.scope.covers(tube.display))
                    .unwrap();
                tube.set(setting.key, &value).unwrap();
                assert_survives(&sides, &input);
            }
            let own =
                "Phosphor(name: \"a b\", layers: [(chromaticity: (0.3, 0.6), decay: [(1, 20)])])";
            sides.tubes[0].set("phosphor", own).unwrap();
            sides.tubes[0]
                .set("mode", "25.175 640 656 752 800 480 490 492 525")
                .unwrap();
            sides.tubes[1].set("focus", "1 + sin(t)").unwrap();
            sides.tubes[1].name = "-my \"own\" = 'tube'".into();
            assert_survives(&sides, &input);
        }
    }
}
