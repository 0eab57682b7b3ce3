//! Checks what a scene and its shots say besides their items, and makes the script of it.

use super::{DURATIONS, check_duration};
use crate::error::Error;
use crate::expression::Amount;
use crate::hardware::Motion;
use crate::notation::{Fault, Finite, Quoted, Slip, Words};
use crate::scene::number::{Deferred, Definition, Placed};
use crate::scene::syntax::{SceneFile, Shot};
use crate::script::{Chapter, Knob, Melody, PITCHES, SPEEDS, Script, Tune};
use crate::units::{Interval, Seconds};
use std::ops::RangeInclusive;

const MOST_SHOTS: usize = 1000;
/// In an expression that is worked out for many moments ahead.
const MOST_OPERATIONS: usize = 1000;

pub fn script(scene: &SceneFile) -> Result<Script, Fault> {
    if let Some(extra) = scene.shots.get(MOST_SHOTS) {
        let message = format!("this is past the limit of {MOST_SHOTS} shots");
        return Err(Fault::saying(message, extra.duration.mark));
    }
    let mut script = Script {
        melody: melody(scene.pitch.as_ref(), scene.tune.as_ref())?,
        ..Script::default()
    };
    for shot in &scene.shots {
        let chapter = chapter(shot, script.length().unwrap_or_default())?;
        let span = chapter.span;
        if let Some(speed) = &shot.speed {
            check_amount("speed", speed, SPEEDS)?;
            let added = script.tempo.add(span, &speed.value);
            added.map_err(|error| Fault::new(error, speed.mark))?;
        }
        throw_switch(
            &mut script.switch_on,
            "switch_on",
            shot.switch_on.as_ref(),
            span,
        )?;
        throw_switch(
            &mut script.switch_off,
            "switch_off",
            shot.switch_off.as_ref(),
            span,
        )?;
        script.chapters.push(chapter);
    }
    Ok(script)
}

fn chapter(shot: &Shot, start: Seconds) -> Result<Chapter, Fault> {
    check_duration(&shot.duration)?;
    let Finite(duration) = shot.duration.value;
    let span = Interval::new(start, start + Seconds(duration));
    if span.end.0 > *DURATIONS.end() {
        let message = format!(
            "the shots pass the limit of {} seconds in all",
            DURATIONS.end()
        );
        return Err(Fault::saying(message, shot.duration.mark));
    }
    let fade = |key: &str, seconds: &Option<Placed<Finite>>| match seconds {
        Some(seconds) => within_shot(key, seconds, duration),
        None => Ok(Seconds::ZERO),
    };
    let text = |words: &Option<Words>| Some(words.as_ref()?.0.clone());
    Ok(Chapter {
        span,
        title: text(&shot.title),
        caption: text(&shot.caption),
        fade_in: fade("fade_in", &shot.fade_in)?,
        fade_out: fade("fade_out", &shot.fade_out)?,
        knobs: shot
            .set
            .entries
            .iter()
            .map(knob)
            .collect::<Result<_, _>>()?,
        melody: melody(shot.pitch.as_ref(), shot.tune.as_ref())?,
    })
}

fn within_shot(key: &str, seconds: &Placed<Finite>, duration: f64) -> Result<Seconds, Fault> {
    /// A duration that is worked out from a shot's two ends can be this much short.
    const ROUNDING: f64 = 1e-6;
    let Finite(value) = seconds.value;
    if !(0.0..=duration + ROUNDING).contains(&value) {
        let message =
            format!("`{key}` is {value}, but it is in seconds, from 0 to the shot's duration");
        return Err(Fault::saying(message, seconds.mark));
    }
    Ok(Seconds(value))
}

fn throw_switch(
    switch: &mut Option<Seconds>,
    key: &str,
    written: Option<&Placed<Finite>>,
    span: Interval,
) -> Result<(), Fault> {
    let Some(written) = written else {
        return Ok(());
    };
    let time = span.start + within_shot(key, written, span.length().0)?;
    match switch.replace(time) {
        Some(_) => Err(Fault::saying(
            format!("only one shot can have `{key}`"),
            written.mark,
        )),
        None => Ok(()),
    }
}

fn knob(Definition { name, value }: &Definition<Deferred<Amount>>) -> Result<Knob, Fault> {
    let at_name = |error: Error| Fault::new(error, name.mark);
    let setting = Motion::setting_named(&name.text).map_err(at_name)?;
    let value = value.get()?;
    if let Amount::Fixed(number) = value {
        setting.check_range(*number).map_err(at_name)?;
    }
    Ok(Knob {
        key: setting.key,
        amount: value.clone(),
    })
}

fn melody(pitch: Option<&Placed<Amount>>, tune: Option<&Quoted>) -> Result<Option<Melody>, Fault> {
    match (pitch, tune) {
        (None, None) => Ok(None),
        (Some(pitch), None) => {
            if !matches!(pitch.value, Amount::Fixed(0.0)) {
                check_amount("pitch", pitch, PITCHES)?;
            }
            Ok(Some(Melody::Pitch(pitch.value.clone())))
        }
        (None, Some(tune)) => match Tune::parse(&tune.text) {
            Ok(tune) => Ok(Some(Melody::Tune(tune))),
            Err(Slip { error, bytes }) => Err(Fault::new(error, tune.mark.part(bytes))),
        },
        (Some(_), Some(tune)) => Err(Fault::saying(
            "give a `pitch` or a `tune`, not both",
            tune.mark,
        )),
    }
}

fn check_amount(
    key: &str,
    amount: &Placed<Amount>,
    valid: RangeInclusive<f64>,
) -> Result<(), Fault> {
    if let Amount::Fixed(value) = amount.value
        && !valid.contains(&value)
    {
        let (least, most) = valid.into_inner();
        let message = format!("`{key}` is {value}, but valid values are {least} to {most}");
        return Err(Fault::saying(message, amount.mark));
    }
    if amount.value.cost() > MOST_OPERATIONS {
        let message = format!("this expression is past the limit of {MOST_OPERATIONS} operations");
        return Err(Fault::saying(message, amount.mark));
    }
    Ok(())
}
