//! `glowtube record`: turns the options into an order for the recording engine, and reports on it.

use super::arguments::RecordOptions;
use super::messages::{say, warn, wrote};
use super::signals::interruption;
use crate::capture::{self, Format, Observer, Order, Outcome, Timing};
use crate::error::{Error, Result};
use crate::open::{self, Opened};
use crate::selection::Listening;
use indicatif::{ProgressBar, ProgressStyle};
use std::path::Path;
use std::sync::atomic::Ordering;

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

    fn order(&self) -> Result<Order> {
        Ok(Order {
            output: self.output.clone(),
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
    record(&opened, options)
}

pub fn record(opened: &Opened, options: &RecordOptions) -> Result<()> {
    let output = &options.output;
    if opened.files.iter().any(|file| is_same_file(file, output)) {
        let error = Error::new(format!(
            "{} is the input, and would be lost",
            output.display()
        ));
        return Err(error.help("name another output"));
    }
    let mut console = Console {
        progress: ProgressBar::hidden(),
    };
    let outcome = capture::record(&opened.input, &options.order()?, &mut console)?;
    console.progress.finish_and_clear();
    report(output, &outcome);
    Ok(())
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    match (one.canonicalize(), other.canonicalize()) {
        (Ok(one), Ok(other)) => one == other,
        _ => false,
    }
}

fn report(output: &Path, outcome: &Outcome) {
    let ending = if outcome.stopped_early {
        "; stopped early"
    } else {
        ""
    };
    wrote(output, &format!(" ({}){ending}", outcome.summary));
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
        interruption();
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
        interruption().load(Ordering::Relaxed)
    }

    fn note(&mut self, text: &str) {
        self.progress.suspend(|| say(&format!("note: {text}")));
    }

    fn warn(&mut self, text: &str) {
        self.progress.suspend(|| warn(text));
    }
}
