//! What can be learnt from a picture's packets without decoding them: key frames, and the true end.

use super::container::Container;
use super::probe::{Seeking, Timeline};
use crate::error::Result;
use crate::host::ffmpeg::{self, Output};
use crate::units::{Hertz, Seconds};
use std::io::{BufRead, BufReader};

/// A seek aims this many seconds early, and so many times earlier again until it finds a key frame.
const FIRST_LEAD: f64 = 1.0;
const LEAD_GROWTH: f64 = 4.0;

#[derive(Default)]
struct Packet {
    /// When it is shown, or failing that when it is decoded.
    timestamp: Option<f64>,
    duration: Option<f64>,
    is_key: bool,
    /// An edit has cut it out.
    is_discarded: bool,
}

impl Packet {
    /// From `pts_time=0.5|dts_time=N/A|duration_time=0.04|flags=K_`.
    fn parse(line: &str) -> Option<Self> {
        let field = |key: &str| line.split('|').find_map(|field| field.strip_prefix(key));
        let number = |key: &str| field(key)?.parse::<f64>().ok();
        let flags = field("flags=")?;
        Some(Self {
            timestamp: number("pts_time=").or(number("dts_time=")),
            duration: number("duration_time=").filter(|duration| *duration > 0.0),
            is_key: flags.contains('K'),
            is_discarded: flags.contains('D'),
        })
    }
}

/// Calls `visit` for each packet within `interval`, which is as ffprobe takes it.
fn each_packet(container: &Container, interval: &str, mut visit: impl FnMut(Packet)) -> Result<()> {
    let mut command = ffmpeg::probe();
    command.args(["-select_streams", "V:0", "-read_intervals", interval]);
    command.args([
        "-show_entries",
        "packet=pts_time,dts_time,duration_time,flags",
    ]);
    command.args(["-of", "compact=p=0"]);
    container.add_to(&mut command);
    let mut output = Output::of(&mut command)?;
    for line in BufReader::new(&mut output)
        .lines()
        .map_while(std::io::Result::ok)
    {
        if let Some(packet) = Packet::parse(&line) {
            visit(packet);
        }
    }
    output.wait()?;
    Ok(())
}

/// The time at which the last picture ends. This reads the whole file.
pub fn length(container: &Container, timeline: Timeline, frame_rate: Hertz) -> Result<Seconds> {
    let mut end = 0.0_f64;
    let mut shift = -timeline.zero;
    // Where the next packet would start if it followed on.
    let mut expected = None;
    each_packet(container, "%", |packet| {
        let mut time = match packet.timestamp {
            Some(timestamp) => timestamp + shift,
            None => expected.unwrap_or(0.0),
        };
        if let Some(expected) = expected
            && timeline.can_jump
            && !Timeline::STEPS.contains(&(time - expected))
        {
            shift += end - time;
            time = end;
        }
        let next = time + packet.duration.unwrap_or(frame_rate.period().0);
        expected = Some(next);
        if !packet.is_discarded {
            end = end.max(next);
        }
    })?;
    Ok(Seconds(end))
}

/// A timestamp to seek to, such that the picture at `time` is among those decoded. `None` is the start.
pub fn entry_point(container: &Container, timeline: Timeline, time: f64) -> Option<f64> {
    let wanted = timeline.zero + time;
    let mut lead = FIRST_LEAD;
    while lead < time && timeline.seeking != Seeking::Linear {
        let entry = wanted - lead;
        if timeline.seeking == Seeking::Indexed || has_key_frame(container, entry, wanted) {
            return Some(entry);
        }
        lead *= LEAD_GROWTH;
    }
    None
}

/// Whether a seek to `entry` meets a key frame early enough to show `wanted`.
fn has_key_frame(container: &Container, entry: f64, wanted: f64) -> bool {
    // The pictures just after a key frame can lean on those before it.
    let latest = wanted - FIRST_LEAD / 2.0;
    let mut is_found = false;
    let mut is_reached = false;
    let listed = each_packet(container, &format!("{entry:.6}%{wanted:.6}"), |packet| {
        let Some(timestamp) = packet.timestamp else {
            return;
        };
        is_found |= packet.is_key && timestamp <= latest;
        // It is not if the file has ended, or its timestamps have started again.
        is_reached |= timestamp > latest;
    });
    listed.is_ok() && is_found && is_reached
}
