//! `glowtube record`: turns the options into an order for the recording engine, and reports on it.

use super::arguments::RecordOptions;
use super::messages::{say, warn, wrote};
use crate::capture::{self, Format, Observer, Order, Outcome, Output, Sources, Timing};
use crate::error::{Error, Result};
use crate::host::exit;
use crate::open;
use crate::selection::{Input, Listening};
use indicatif::{ProgressBar, ProgressStyle};

const PROGRESS: &str = "{wide_bar} {pos}/{len} frames, {eta} left";

impl RecordOptions {
    fn format(&self) -> Result<Format> {
        match self.format {
            Some(format) => Ok(format),
            None => Format::of(&self.output),
        }
    }

    fn timing(&self) -> Timing {
        Timing {
            start: self.show.start,
            duration: self.clip.duration,
            frames: self.clip.frames,
            rate: self.clip.fps,
            speed: self.show.speed,
            shutter: self.show.shutter,
        }
    }

    fn order(&self, output: Output) -> Result<Order> {
        Ok(Order {
            output,
            format: self.format()?,
            quality: self.clip.quality.unwrap_or_default(),
            choices: self.tube.choices()?,
            size: self.show.size,
            overlays: self.show.overlays(),
            taps_frame_buffer: self.tap.is_some(),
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
    let read_options = options.reading.read_options();
    let opened = match &options.input {
        Some(name) => open::input(name, &read_options)?,
        None => open::microphone(&read_options)?,
    };
    let mut sources = opened.files;
    sources.extend(options.input.clone());
    sources.extend_from_slice(&options.tube.tube);
    let output = Output::named(&options.output, Sources::new(sources));
    record(&opened.input, output, options)
}

pub fn record(input: &Input, output: Output, options: &RecordOptions) -> Result<()> {
    let mut console = Console {
        progress: ProgressBar::hidden(),
    };
    let outcome = capture::record(input, &options.order(output)?, &mut console)?;
    console.progress.finish_and_clear();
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
    /// It hides itself unless standard error is a terminal.
    progress: ProgressBar,
}

impl Observer for Console {
    fn begin(&mut self, frames: u64) {
        exit::finish_when_interrupted();
        if frames > 1 {
            let style = ProgressStyle::with_template(PROGRESS);
            let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
            self.progress = ProgressBar::new(frames).with_style(style);
        }
    }

    fn frame_done(&mut self) {
        self.progress.inc(1);
    }

    fn wants_to_stop(&self) -> bool {
        exit::is_interrupted()
    }

    fn note(&mut self, text: &str) {
        self.progress.suspend(|| say(&format!("note: {text}")));
    }

    fn warn(&mut self, text: &str) {
        self.progress.suspend(|| warn(text));
    }
}
