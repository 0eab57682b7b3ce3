//! `glowtube`, `view` and `compare`.

use super::arguments::{ClipOptions, LiveOptions, RecordOptions};
use super::messages::say;
use super::progress::Progress;
use super::record;
use crate::capture::{FrameRate, Output};
use crate::error::{Error, Result};
use crate::host::files::is_standard_stream;
use crate::open::{self, Opened};
use crate::scene::{BUILT_IN, Displays};
use crate::selection::{Input, ReadOptions};
use crate::units::Seconds;

/// How much of the tour is recorded when there is no display.
const TOUR_LENGTH: Seconds = Seconds(6.0);
const TOUR_RATE: FrameRate = FrameRate::whole(50);

/// What the window exposes of a stall, in real time.
const LONGEST_LIVE_EXPOSURE: Seconds = Seconds(0.1);

/// How an attempt to play in a window ended.
enum Played {
    #[cfg(feature = "window")]
    UntilClosed,
    NoDisplay(Error),
}

impl LiveOptions {
    /// Standard output has only one, which is started by the first call.
    #[cfg(feature = "window")]
    fn event_writer(&self) -> Option<crate::host::events::EventWriter> {
        use crate::host::events::EventWriter;
        use std::sync::LazyLock;

        static WRITER: LazyLock<EventWriter> = LazyLock::new(EventWriter::start);
        self.events.then(|| WRITER.clone())
    }

    pub fn read_options(&self) -> ReadOptions {
        ReadOptions {
            is_live: true,
            longest_exposure: LONGEST_LIVE_EXPOSURE * self.show.speed.at_most(),
            is_for_several: self.inputs.len() > 1,
            keeps_pixels: self.tube.has_resolution(),
            ..self.reading.read_options()
        }
    }
}

/// Plays the built-in scenes, or with no display records the start of the first.
pub fn tour(mut options: LiveOptions) -> Result<()> {
    options.inputs = BUILT_IN.iter().map(|scene| scene.name.into()).collect();
    options.tube.display.get_or_insert(Displays::Both);
    let first = Opened::from(Input::built_in(BUILT_IN[0].name)?);
    let as_given = options.tube.clone();
    options.tube.view.prefer_cabinet();
    match play(first.clone(), &options)? {
        #[cfg(feature = "window")]
        Played::UntilClosed => Ok(()),
        Played::NoDisplay(cause) => record_tour(
            &first,
            LiveOptions {
                tube: as_given,
                ..options
            },
            &cause,
        ),
    }
}

fn record_tour(first: &Opened, live: LiveOptions, cause: &Error) -> Result<()> {
    let output = Output::fresh("glowtube-tour.gif".as_ref())?;
    say(&format!(
        "{cause}, so the start of the tour is being recorded to {}",
        output.path.display()
    ));
    let clip = ClipOptions {
        duration: Some(TOUR_LENGTH),
        fps: Some(TOUR_RATE),
        ..ClipOptions::default()
    };
    let options = RecordOptions {
        output: output.path.clone(),
        tube: live.tube,
        show: live.show,
        clip,
        ..RecordOptions::default()
    };
    let _progress = Progress::start("recording");
    record::record(&first.input, output, &options)
}

pub fn compare(mut options: LiveOptions) -> Result<()> {
    options.tube.display.get_or_insert(Displays::Both);
    view(&options)
}

pub fn view(options: &LiveOptions) -> Result<()> {
    let _progress = Progress::start("opening");
    #[cfg(feature = "window")]
    options.event_writer();
    let read_options = options.read_options();
    // An enlargement is looked for, and noted, when its turn comes.
    let trial_options = ReadOptions {
        keeps_pixels: true,
        ..read_options
    };
    // A fault in a later file is better heard of now than in front of a class.
    for name in options.inputs.iter().skip(1) {
        if is_standard_stream(name) {
            return Err(Error::new("standard input must be the first input"));
        }
        open::input(name, &trial_options)?;
    }
    let first = match options.inputs.first() {
        Some(name) => open::input(name, &read_options)?,
        None => open::microphone(&read_options)?,
    };
    watch(first, options)
}

/// Plays `first`, and then the other inputs, in a window.
pub fn watch(first: Opened, options: &LiveOptions) -> Result<()> {
    match play(first, options)? {
        #[cfg(feature = "window")]
        Played::UntilClosed => Ok(()),
        Played::NoDisplay(cause) => {
            Err(cause.help("`glowtube record INPUT -o clip.gif` needs no display"))
        }
    }
}

#[cfg(feature = "window")]
fn play(first: Opened, options: &LiveOptions) -> Result<Played> {
    use crate::window::{Services, Window};

    let player = player(first.input.clone(), options)?;
    let asked_size = options.show.size;
    let size = asked_size.unwrap_or(player.natural_size());
    let window = match Window::open(size, asked_size.is_some(), options.fullscreen) {
        Ok(window) => window,
        Err(cause) => return Ok(Played::NoDisplay(cause)),
    };
    let library = open::Library::new(first, options.inputs.clone(), options.tube.tube.clone());
    let services = Services {
        events: options.event_writer(),
        report: say,
        when_shown: super::progress::end,
        recorder: record::export,
    };
    window.run(player, library, services)?;
    Ok(Played::UntilClosed)
}

#[cfg(feature = "controls")]
pub fn player(first: Input, options: &LiveOptions) -> Result<crate::player::Player> {
    use crate::player::{Player, Playlist, Preferences, Transport};
    use crate::selection::Pace;
    use crate::stage::Overlays;

    let show = &options.show;
    let overlays = show.overlays();
    let mut preferences = Preferences {
        choices: options.tube.choices()?,
        listening: options.sound.listening(),
        overlays: overlays.added_to(Overlays::lettering().union(first.overlays)),
        guides_slow_motion: overlays == Default::default(),
    };
    preferences.choices.setup.is_live = true;
    preferences.choices.paced_at = show.paced_at();
    // Playing a microphone through the loudspeakers would howl.
    preferences.listening.is_muted |= options.sound.listens;

    let names = options.inputs.iter().map(|name| open::Library::title(name));
    let playlist = Playlist::new(names.collect(), options.read_options());
    let speed = match show.paced_at() {
        Some(time) => Pace::of(&preferences.choices.sides(&first)?, &first, time).speed,
        None => show.speed.at_most(),
    };
    let transport = Transport::new(show.start.unwrap_or_default(), speed, show.shutter);
    Player::new(first, playlist, transport, preferences)
}

#[cfg(not(feature = "window"))]
fn play(_: Opened, _: &LiveOptions) -> Result<Played> {
    Ok(Played::NoDisplay(Error::new(
        "this glowtube was built without the `window` feature and has no display",
    )))
}
