//! `glowtube check`: what each pipeline makes of an input.

mod raster;
mod vector;

use super::arguments::CheckOptions;
use super::messages::{note, print, warn};
use super::progress::Progress;
use crate::display_list::Drawing;
use crate::error::{Result, counted, printable};
use crate::hardware::Display;
use crate::open;
use crate::scene::Displays;
use crate::selection::{Choices, Input, ReadOptions};
use crate::units::{Resolution, Seconds};
use crate::xy::Track;
use raster::RasterReport;
use serde::Serialize;
use serde_json::json;
use std::time::{Duration, Instant};
use vector::VectorReport;

/// So many later moments are looked at, for as long as this takes, over this length if none is stated.
const SAMPLES: u32 = 20;
const SAMPLING_TIME: Duration = Duration::from_millis(300);
const SAMPLED_LENGTH: Seconds = Seconds(10.0);

struct Report {
    size: Resolution,
    is_animated: bool,
    duration: Option<Seconds>,
    sound: Option<SoundReport>,
    primitives: usize,
    raster: RasterReport,
    vector: VectorReport,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct SoundReport {
    channels: usize,
    sample_rate_hz: f64,
    duration_s: f64,
}

pub fn run(options: &CheckOptions) -> Result<()> {
    let progress = Progress::start("checking");
    let read_options = ReadOptions {
        keeps_pixels: options.tube.has_resolution(),
        ..options.reading.read_options()
    };
    let input = open::input(&options.input, &read_options)?.input;
    let report = Report::new(&input, options)?;
    drop(progress);
    for text in &report.raster.notes {
        note(text);
    }
    for warning in &report.warnings {
        warn(warning);
    }
    if options.json {
        return print(&format!("{:#}\n", report.to_json()));
    }
    let mut text = String::new();
    for line in report.lines(&options.input.display().to_string(), &input) {
        text += &printable(&line);
        text += "\n";
    }
    print(&text)
}

impl Report {
    fn new(input: &Input, options: &CheckOptions) -> Result<Self> {
        let choices = Choices {
            displays: Some(Displays::Both),
            ..options.tube.choices()?
        };
        let sides = choices.sides(input)?;
        let tube = |display: Display| match sides.first(display) {
            Some(tube) => Ok(tube.clone()),
            None => choices.default_tube(display, input),
        };
        let drawing = input.source.drawing();
        let list = match options.start {
            Some(time) => drawing.at(time),
            None => drawing.poster(),
        };
        let raster = RasterReport::new(tube(Display::Raster)?, sides.setup, &drawing, &list);
        let vector = VectorReport::new(tube(Display::Vector)?, drawing.size(), &list);
        let duration = input.duration();
        if input.footage.is_none() {
            look_at_later_moments(&*drawing);
        }
        let sound = input.soundtrack.as_ref().map(SoundReport::of);
        input.trouble.check()?;
        Ok(Self {
            size: drawing.size(),
            is_animated: !drawing.is_still(),
            duration,
            sound,
            primitives: list.items.len(),
            warnings: [raster.warnings(), vector.warnings(), input.take_warnings()].concat(),
            raster,
            vector,
        })
    }

    fn to_json(&self) -> serde_json::Value {
        json!({
            "size": [self.size.width, self.size.height],
            "animated": self.is_animated,
            "duration_s": self.duration.map(|duration| duration.0),
            "sound": self.sound,
            "primitives": self.primitives,
            "raster": self.raster.to_json(),
            "vector": self.vector.to_json(),
            "warnings": self.warnings,
        })
    }

    fn lines(&self, name: &str, input: &Input) -> Vec<String> {
        let mut lines = Vec::new();
        if input.signal().is_some() {
            lines.push(format!("{name}: ok; XY audio"));
        } else {
            let motion = if self.is_animated {
                "animated"
            } else {
                "still"
            };
            let primitives = counted(self.primitives, "primitive");
            lines.push(format!("{name}: ok; {}, {motion}, {primitives}", self.size));
            lines.push(self.raster.line());
            lines.push(self.vector.line());
        }
        if let Some(sound) = &self.sound {
            lines.push(sound.line());
        }
        lines
    }
}

impl SoundReport {
    fn of(track: &Track) -> Self {
        Self {
            channels: track.samples.channels(),
            sample_rate_hz: track.rate(),
            duration_s: track.duration().unwrap_or_default().0,
        }
    }

    fn line(&self) -> String {
        let channels = counted(self.channels, "channel");
        format!(
            "sound: {channels} at {} Hz for {:.3} s",
            self.sample_rate_hz, self.duration_s
        )
    }
}

/// Some numbers go wrong only later, and leave a warning when they do.
fn look_at_later_moments(drawing: &dyn Drawing) {
    let length = drawing.duration().unwrap_or(SAMPLED_LENGTH);
    let began = Instant::now();
    for sample in 1..=SAMPLES {
        if began.elapsed() >= SAMPLING_TIME {
            return;
        }
        drawing.at(length * (f64::from(sample) / f64::from(SAMPLES)));
    }
}
