//! An ffmpeg that gives a video's pictures in order, at a steady rate, from any one of them on.

use super::container::{Container, Delivery};
use super::packets;
use super::probe::{PictureFacts, Timeline};
use crate::display_list::{DisplayList, Image};
use crate::error::Result;
use crate::host::ffmpeg::{self, Output};
use crate::host::files::cut_off;
use crate::import::enlargement::{Area, Inset};
use crate::import::hdr::ToneMapper;
use crate::selection::Trouble;
use crate::units::{Resolution, Seconds};
use std::io::Read;
use std::sync::Arc;

pub struct Decoder {
    output: Output,
    facts: PictureFacts,
    tone_mapper: Option<ToneMapper>,
    name: String,
    delivery: Delivery,
    /// After a seek, a decoder complains of what it has missed.
    has_sought: bool,
}

impl Decoder {
    pub fn start(
        container: Container,
        timeline: Timeline,
        facts: PictureFacts,
        first: u64,
    ) -> Result<Self> {
        let start = first as f64 / facts.rate.0;
        let mut command = ffmpeg::command();
        // With the file's own timestamps, and filters that outlast a change of size, time has one meaning.
        command.args(["-copyts", "-reinit_filter", "0"]);
        let entry = packets::entry_point(&container, timeline, start);
        if let Some(entry) = entry {
            command.args(["-noaccurate_seek", "-seek_timestamp", "1"]);
            command.args(["-ss", &format!("{entry:.6}")]);
        }
        container.add_to(&mut command);
        command.args(["-map", "0:V:0", "-vf", &filters(timeline, facts, start)]);
        let layout = if facts.hdr.is_some() {
            "rgb48le"
        } else {
            "rgba"
        };
        command.args(["-f", "rawvideo", "-pix_fmt", layout, "pipe:1"]);
        Ok(Self {
            facts,
            tone_mapper: facts.hdr.map(ToneMapper::new),
            name: container.name.clone(),
            delivery: container.delivery(),
            has_sought: entry.is_some(),
            output: container.start(&mut command)?,
        })
    }

    /// `None` at the end, whatever the reason for it.
    pub fn next_picture(&mut self) -> Option<Arc<DisplayList>> {
        let bitmap = self.facts.bitmap();
        let size = bitmap.pixels;
        let pixel_bytes = if self.tone_mapper.is_some() { 6 } else { 4 };
        let mut bytes = vec![0; pixel_bytes * size.pixels()];
        self.output.read_exact(&mut bytes).ok()?;
        if let Some(tone_mapper) = &self.tone_mapper {
            bytes = tone_mapper.to_rgba(&bytes);
        }
        Some(Arc::new(DisplayList::picture_over(
            bitmap.area,
            Image::from_rgba(size, bytes),
        )))
    }

    /// Fails unless it has ended because the data did, and says what it found wrong with that.
    pub fn finish(mut self) -> Result<Ending> {
        (self.delivery)()?;
        let complaints = self.output.wait();
        let complaints =
            complaints.map_err(|error| error.context(format!("cannot decode {}", self.name)))?;
        Ok(Ending {
            name: self.name,
            stated: self.facts.stated_length,
            complaints: if self.has_sought {
                String::new()
            } else {
                complaints
            },
        })
    }
}

fn filters(timeline: Timeline, facts: PictureFacts, start: f64) -> String {
    let Resolution { width, height } = facts.bitmap().pixels;
    let rate = facts.rate.0;
    let mut filters = Vec::new();
    // Each field becomes a picture, with its own lines untouched, before anything is scaled.
    if facts.is_interlaced {
        filters.push("yadif=mode=send_field".into());
    }
    // A lone picture may have no time and no length, and `fps` would drop it.
    if !facts.may_be_still || start > 0.0 {
        // A clock as coarse as the frame rate could not hold the shift.
        filters.push("settb=AVTB".into());
        let usual_step = (1.0 / rate).to_string();
        filters.push(format!(
            "setpts={}",
            timeline.expression(start, &usual_step)
        ));
        filters.push(format!("fps={rate}:start_time=0"));
    }
    let colour = if facts.hdr.is_some() {
        "+accurate_rnd+full_chroma_int:in_color_matrix=bt2020"
    } else if facts.is_untagged_hd {
        ":in_color_matrix=bt709"
    } else {
        ""
    };
    filters.extend(facts.inset.map(crop));
    let method = match facts.inset {
        // The middle of each cell, with a colour of its own.
        Some(inset) if inset.is_enlarged() => {
            "neighbor+accurate_rnd+full_chroma_int+full_chroma_inp"
        }
        _ => "area",
    };
    filters.push(format!("scale={width}:{height}:flags={method}{colour}"));
    filters.join(",")
}

/// The scaling does nothing unless the frames change their size, which `crop` could not follow.
fn crop(inset: Inset) -> String {
    let Resolution { width, height } = inset.frame;
    let Area { columns, rows } = inset.area;
    format!(
        "scale={width}:{height},crop={}:{}:{}:{}:exact=1",
        columns.length, rows.length, columns.start, rows.start
    )
}

/// How a stream that was decoded to its end turned out.
pub struct Ending {
    pub name: String,
    pub stated: Option<Seconds>,
    /// ffmpeg's own words.
    pub complaints: String,
}

impl Ending {
    /// Headers are rounded, and count what an encoder added.
    const SLACK: Seconds = Seconds(0.5);

    /// Warns if the stream, of which `found` was there, is cut off or damaged.
    pub fn report(&self, found: Seconds, trouble: &Trouble) {
        let name = &self.name;
        if let Some(stated) = self.stated.filter(|stated| found + Self::SLACK < *stated) {
            trouble.warn(cut_off(name, found, stated));
        } else if let Some(complaint) = self.complaints.lines().next() {
            // Each line starts with where in ffmpeg it came from.
            let complaint = complaint.rsplit("] ").next().unwrap_or(complaint);
            trouble.warn(format!(
                "{name} plays to {:.2} s, but part of it is damaged or missing: {complaint}",
                found.0
            ));
        }
    }
}
