//! What the export panel's form asks for, and the options of `glowtube record` that it comes to.

use crate::monitor::Shutter;
use crate::notation::Keyword;
use crate::player::{Marks, Status, look_words, overlay_words};
use crate::selection::{Shown, Sides};
use crate::stage::{Overlay, Overlays};
use crate::ui::clip::clip_span;
use crate::ui::front::Plan;
use crate::ui::words;
use crate::units::{Resolution, Seconds};

const RATES: [&str; 8] = ["24", "25", "29.97", "30", "50", "59.94", "60", "120"];
/// A GIF's delays are in hundredths of a second.
const GIF_RATES: [&str; 4] = ["10", "20", "25", "50"];
/// A picture of an input that has ended is taken this long before its end.
const LAST_FRAME: Seconds = Seconds(0.02);
/// The least duration that is not written as 0, which `record` would refuse.
const SHORTEST_CLIP: Seconds = Seconds(0.001);

#[derive(Debug, PartialEq)]
pub struct FileKind {
    pub name: &'static str,
    pub meaning: &'static str,
    pub extension: &'static str,
    pub content: Content,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Content {
    /// With sound, through ffmpeg.
    Video,
    Animation,
    Still,
    Sound,
}

const fn kind(
    name: &'static str,
    extension: &'static str,
    content: Content,
    meaning: &'static str,
) -> FileKind {
    FileKind {
        name,
        meaning,
        extension,
        content,
    }
}

pub const MP4: &FileKind = &kind("MP4 video", "mp4", Content::Video, "Plays anywhere");
pub const GIF: &FileKind = &kind(
    "GIF",
    "gif",
    Content::Animation,
    "For chats and slides: 256 colours, no sound",
);
pub const FILE_KINDS: [&FileKind; 7] = [
    MP4,
    &kind("WebM video", "webm", Content::Video, "For the web"),
    &kind(
        "MKV video",
        "mkv",
        Content::Video,
        "Lossless and large, for editing",
    ),
    GIF,
    &kind(
        "Animated PNG",
        "apng",
        Content::Animation,
        "Lossless, no sound",
    ),
    &kind(
        "PNG picture",
        "png",
        Content::Still,
        "The frame at the playhead",
    ),
    &kind(
        "WAV sound",
        "wav",
        Content::Sound,
        "The input's sound, or a scene as XY audio",
    ),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Size {
    Automatic,
    Listed(Resolution),
    Typed(Resolution),
}

impl Size {
    pub fn pixels(self) -> Option<Resolution> {
        match self {
            Self::Automatic => None,
            Self::Listed(size) | Self::Typed(size) => Some(size),
        }
    }
}

/// Whatever is `None` is left to `record`.
pub struct Order {
    pub kind: &'static FileKind,
    pub size: Size,
    pub chosen_rate: Option<&'static str>,
    pub overlays: Option<bool>,
    pub has_sound: bool,
    /// The file's name with no extension, if the user has given one.
    pub name: Option<String>,
    /// The last tubes that were put into words, which takes a while.
    look: Option<Look>,
}

struct Look {
    sides: Sides,
    needs_scaling: bool,
    words: Vec<String>,
}

impl Order {
    pub fn new(kind: &'static FileKind) -> Self {
        Self {
            kind,
            size: Size::Automatic,
            chosen_rate: None,
            overlays: None,
            has_sound: true,
            name: None,
            look: None,
        }
    }

    pub fn plan(&mut self, status: &Status) -> Plan {
        let mut options = status.input.reading.clone();
        options.extend_from_slice(self.look(status));
        if self.kind.content != Content::Sound {
            let overlays = if self.has_overlays(status) {
                shown_overlays(status)
            } else {
                Overlays::default()
            };
            options.extend(overlay_words(
                overlays,
                &status.sides,
                status.input.overlays,
            ));
        }
        let mut option = |name: &str, value: String| options.extend([name.into(), value]);
        self.time_options(status, &mut option);
        self.frame_options(status, &mut option);
        if matches!(self.kind.content, Content::Video | Content::Sound) {
            match status.made_sound {
                _ if !self.has_sound && self.kind.content == Content::Video => {
                    options.push("--mute".into())
                }
                Some(sound) => options.extend(["--sound".into(), sound.name().into()]),
                None => {}
            }
        }
        let name = plain_name(&self.name(status));
        let ending = format!(".{}", self.kind.extension);
        let file_name = format!("{}{ending}", name.strip_suffix(&ending).unwrap_or(&name));
        Plan { options, file_name }
    }

    /// Unless the user says, one tube with no instruments is exported clean, as `record` would.
    pub fn has_overlays(&self, status: &Status) -> bool {
        let lettering = Overlays::lettering();
        let has_instruments = status.overlays.union(lettering) != lettering;
        self.overlays
            .unwrap_or(has_instruments || status.sides.shown == Shown::Both)
    }

    /// The rates that its kind of file can have.
    pub fn rates(&self) -> &'static [&'static str] {
        if self.kind == GIF { &GIF_RATES } else { &RATES }
    }

    /// The one that was chosen, while the kind of file allows it.
    pub fn rate(&self) -> Option<&'static str> {
        self.chosen_rate.filter(|rate| self.rates().contains(rate))
    }

    /// The user's, or else the input's own.
    pub fn name(&self, status: &Status) -> String {
        if let Some(name) = &self.name {
            return name.clone();
        }
        let entry = status.entry.and_then(|entry| status.entries.get(entry));
        let entry = entry.map_or("", String::as_str);
        let stem = entry.rsplit_once('.').map_or(entry, |(stem, _)| stem);
        format!("{stem}-glowtube")
    }

    fn look(&mut self, status: &Status) -> &[String] {
        let needs_scaling = status.input.needs_scaling;
        self.look
            .take_if(|look| look.sides != status.sides || look.needs_scaling != needs_scaling);
        let look = self.look.get_or_insert_with(|| Look {
            sides: status.sides.clone(),
            needs_scaling,
            words: look_words(&status.sides, needs_scaling),
        });
        &look.words
    }

    fn time_options(&self, status: &Status, option: &mut impl FnMut(&str, String)) {
        let tidy = |time: Seconds, speed: f64| {
            let text = format!("{:.*}", words::decimals(speed) + 1, time.0);
            text.trim_end_matches('0').trim_end_matches('.').to_owned()
        };
        // Sound is never slowed.
        let speed = if self.kind.content == Content::Sound {
            1.0
        } else {
            status.speed
        };
        if speed != 1.0 {
            option("--speed", speed.to_string());
        }
        if self.kind.content == Content::Still {
            let back = if status.has_ended {
                LAST_FRAME
            } else {
                Seconds::ZERO
            };
            return option(
                "--start",
                tidy((status.time - back).max(Seconds::ZERO), speed),
            );
        }
        let clip = clip_span(status);
        if clip.start > Seconds::ZERO {
            option("--start", tidy(clip.start, status.speed));
        }
        // A file's header may be wrong about its length, and `record` finds the true end.
        let is_whole =
            status.marks == Marks::default() && status.input.length == Some(clip.length());
        if !is_whole || speed < 1.0 {
            let duration = (clip.length() * (1.0 / speed)).max(SHORTEST_CLIP);
            option("--duration", tidy(duration, 1.0));
        }
    }

    fn frame_options(&self, status: &Status, option: &mut impl FnMut(&str, String)) {
        if self.kind.content == Content::Sound {
            return;
        }
        if status.shutter != Shutter::default() {
            option("--shutter", status.shutter.name().into());
        }
        if let Some(size) = self.size.pixels() {
            option("--size", size.to_string());
        }
        if let Some(rate) = self.rate().filter(|_| self.kind.content != Content::Still) {
            option("--fps", rate.into());
        }
    }
}

/// A title is left out if there is none to show.
fn shown_overlays(status: &Status) -> Overlays {
    let has_title = status.overlays.has(Overlay::Title) && status.input.has_heading;
    status.overlays.with(Overlay::Title, has_title)
}

/// Without what would make it a path, a pattern, a hidden file or an option, on any system.
fn plain_name(name: &str) -> String {
    let is_unfit = |c: char| c.is_control() || r#"/\:*?"<>|%"#.contains(c);
    let name = name.replace(is_unfit, "_");
    match name.trim().trim_start_matches(['.', '-']) {
        "" => "glowtube".into(),
        name => name.into(),
    }
}
