//! `glowtube`, `view` and `compare`.

use super::arguments::{ClipOptions, LiveOptions, RecordOptions};
use super::messages::say;
use super::record;
use crate::capture::{FrameRate, fresh_name};
use crate::error::{Error, Result};
use crate::open::Opened;
use crate::scene::{BUILT_IN, Displays};
use crate::selection::{Input, ReadOptions};
use crate::units::Seconds;

impl LiveOptions {
    fn reading(&self) -> ReadOptions {
        ReadOptions {
            is_for_several: self.inputs.len() > 1,
            ..self.reading.reading(true)
        }
    }
}

/// Plays the built-in scenes, or with no display records the start of the first.
pub fn tour() -> Result<()> {
    let mut options = LiveOptions {
        inputs: BUILT_IN.iter().map(|scene| scene.0.into()).collect(),
        ..LiveOptions::default()
    };
    let input = Opened::from(Input::built_in(BUILT_IN[0].0)?);
    options.tube.display = Some(Displays::Both);
    let Err(no_display) = play(input.clone(), &options)? else {
        return Ok(());
    };
    let output = fresh_name("glowtube-tour", "gif");
    say(&format!(
        "{no_display}, so the start of the tour is being recorded to {}",
        output.display()
    ));
    let clip = ClipOptions {
        duration: Some(Seconds(6.0)),
        fps: Some(FrameRate::whole(50)),
        ..ClipOptions::default()
    };
    record::record(
        &input,
        &RecordOptions {
            output,
            tube: options.tube,
            clip,
            ..RecordOptions::default()
        },
    )
}

pub fn view(mut options: LiveOptions, compares: bool) -> Result<()> {
    if compares {
        options.tube.display = options.tube.display.or(Some(Displays::Both));
    }
    let reading = options.reading();
    // A fault in a later file is better heard of now than in front of a class.
    for name in options.inputs.iter().skip(1) {
        if name.as_os_str() == "-" {
            return Err(Error::new("standard input must be the first input"));
        }
        crate::open::input(name, &reading)?;
    }
    watch(super::open(options.inputs.first(), reading)?, &options)
}

/// Plays `first`, and then the other inputs, in a window.
pub fn watch(first: Opened, options: &LiveOptions) -> Result<()> {
    play(first, options)?
        .map_err(|error| error.help("`glowtube record INPUT -o clip.gif` needs no display"))
}

/// The inner error is that no window could be opened.
#[cfg(feature = "window")]
fn play(first: Opened, options: &LiveOptions) -> Result<Result<()>> {
    use crate::stage::{Overlay, Overlays};
    use crate::window::{Player, Programme, Screen, Transport};

    let LiveOptions {
        inputs,
        tube,
        show,
        sound,
        ..
    } = options;
    let mut choices = tube.choices()?;
    choices.setup.is_live = true;
    let overlays = show.overlays(Overlays::from_iter([Overlay::Captions, Overlay::Title]));
    let (reading, mut listening) = (options.reading(), sound.listening());
    // Playing a microphone through the loudspeakers would howl.
    listening.is_muted |= sound.listens;
    let programme = Programme {
        names: inputs.clone(),
        first: first.input,
        files: first.files,
        tube_names: tube.tube.clone(),
        reading,
        choices,
        listening,
        overlays,
        guides_slow_motion: !show.names_overlays(),
        report: say,
    };
    let mut player = Player::new(
        programme,
        Transport::new(show.start.unwrap_or_default(), show.speed, show.shutter),
    )?;
    match Screen::open(show.size.unwrap_or(player.natural_size())) {
        Ok(screen) => screen
            .run(&mut player, super::signals::interruption())
            .map(Ok),
        Err(error) => Ok(Err(error)),
    }
}

#[cfg(not(feature = "window"))]
fn play(_: Opened, _: &LiveOptions) -> Result<Result<()>> {
    Ok(Err(Error::new(
        "this glowtube was built without the `window` feature and has no display",
    )))
}
