//! A look at a few frames in their full size, to find the picture in them before ffmpeg is told how to scale it.

use super::container::{Container, Medium};
use super::probe::{PictureFacts, Seeking, Timeline};
use crate::display_list::Image;
use crate::host::ffmpeg;
use crate::import::enlargement::{self, Inset, MOST_FRAMES};
use crate::units::{Resolution, Seconds};
use std::io::Read;

/// A file that is longer is sought through. Decoding this much takes no longer than seeking.
const SHORT: Seconds = Seconds(1.5);
/// Between the frames that are taken from a pipe. All are among the packets that the probe has waited for.
const PIPE_STRIDE: f64 = 3.0;

struct Survey<'a> {
    container: &'a Container,
    facts: PictureFacts,
}

/// What goes wrong here is left for the decoder to report.
pub fn find_inset(container: &Container, timeline: Timeline, facts: PictureFacts) -> Option<Inset> {
    if !enlargement::may_hold_inset(facts.stored.size) {
        return None;
    }
    let survey = Survey { container, facts };
    let can_seek =
        matches!(container.medium, Medium::File(_)) && timeline.seeking != Seeking::Linear;
    let mut frames = match facts.stated_length {
        Some(length) if can_seek && length > SHORT => survey.key_frames(length),
        _ => Vec::new(),
    };
    // A lone key frame is the first, which is often black.
    if frames.len() < 2 {
        frames = survey.opening_frames();
    }
    Inset::find(&frames, facts.stored.pixel_aspect)
}

impl Survey<'_> {
    /// Different ones, from all through the file. They are the quickest to decode, and the cleanest.
    fn key_frames(&self, length: Seconds) -> Vec<Image> {
        let key_frame = |part: usize| {
            let time = length.0 * (part as f64 + 0.5) / MOST_FRAMES as f64;
            let time = format!("{time:.3}");
            let seek = ["-skip_frame", "nokey", "-noaccurate_seek", "-ss", &time];
            self.frames(&seek, None, 1)
        };
        let mut frames: Vec<Image> = std::thread::scope(|scope| {
            let spawn = |part| scope.spawn(move || key_frame(part));
            let threads = Vec::from_iter((0..MOST_FRAMES).map(spawn));
            let found = threads.into_iter().filter_map(|thread| thread.join().ok());
            found.flatten().collect()
        });
        frames.dedup();
        frames
    }

    fn opening_frames(&self) -> Vec<Image> {
        if self.facts.may_be_still {
            return self.frames(&[], None, 1);
        }
        let rate = match self.container.medium {
            Medium::File(_) => MOST_FRAMES as f64 / SHORT.0,
            Medium::Pipe(_) => self.facts.rate.0 / PIPE_STRIDE,
        };
        self.frames(&[], Some(rate), MOST_FRAMES)
    }

    /// Up to `count` frames, so many a second if there is a `rate`.
    fn frames(&self, input_options: &[&str], rate: Option<f64>, count: usize) -> Vec<Image> {
        let size = self.facts.stored.size;
        let mut command = ffmpeg::command();
        // Each further thread would wait for one more packet.
        command.args(["-threads", "1", "-reinit_filter", "0"]);
        command.args(input_options);
        self.container.add_to(&mut command);
        command.args(["-map", "0:V:0", "-vf", &self.filters(rate)]);
        command.args(["-frames:v", &count.to_string()]);
        command.args(["-f", "rawvideo", "-pix_fmt", "rgba", "pipe:1"]);
        // It is dropped rather than waited for, since it may itself be waiting for a pipe.
        let Ok(mut output) = self.container.peek(&mut command) else {
            return Vec::new();
        };
        let next = |_| {
            let mut bytes = vec![0; 4 * size.pixels()];
            output.read_exact(&mut bytes).ok()?;
            Some(Image::from_rgba(size, bytes))
        };
        (0..count).map_while(next).collect()
    }

    fn filters(&self, rate: Option<f64>) -> String {
        let Resolution { width, height } = self.facts.stored.size;
        let mut filters = vec!["setpts=PTS-STARTPTS".to_owned()];
        if self.facts.is_interlaced {
            filters.push("yadif".into());
        }
        filters.extend(rate.map(|rate| format!("fps={rate}:round=up")));
        filters.push(format!("scale={width}:{height}"));
        filters.join(",")
    }
}
