//! Reading the values of options.

use crate::broadcast::{NTSC, PAL};
use crate::capture::FrameRate;
use crate::error::Error;
use crate::hardware::LARGEST_FRAME_BUFFER;
use crate::notation::Keyword;
use crate::selection::{Assignment, ReadAs};
use crate::units::{LARGEST_OUTPUT, Resolution, Seconds};
use clap::builder::{PossibleValue, TypedValueParser};
use std::ffi::OsStr;
use std::marker::PhantomData;
use std::ops::RangeInclusive;

/// About 115 days. Beyond it `f64` seconds cannot tell one pixel's time from the next.
const LATEST: f64 = 1e7;
const SWEEPS: RangeInclusive<f64> = 1e-5..=2.0;

struct Unit {
    suffix: &'static str,
    seconds: f64,
}

/// Each comes before any that it ends with.
const UNITS: [Unit; 8] = [
    Unit::new("us", 1e-6),
    Unit::new("µs", 1e-6),
    Unit::new("ms", 1e-3),
    Unit::new("s", 1.0),
    Unit::new("min", 60.0),
    Unit::new("m", 60.0),
    Unit::new("h", 3600.0),
    Unit::new("d", 86400.0),
];

impl Unit {
    const fn new(suffix: &'static str, seconds: f64) -> Self {
        Self { suffix, seconds }
    }
}

/// Reads a [`Keyword`] in any letter case, and lists its spellings in help and completions.
#[derive(Clone)]
pub struct Words<K>(PhantomData<fn() -> K>);

pub fn words<K>() -> Words<K> {
    Words(PhantomData)
}

impl<K: Keyword + Send + Sync> TypedValueParser for Words<K> {
    type Value = K;

    fn parse_ref(
        &self,
        command: &clap::Command,
        argument: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<K, clap::Error> {
        let parse = |text: &str| K::parse(text).map_err(|error| error.summary());
        parse.parse_ref(command, argument, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(
            K::ALL
                .iter()
                .map(|keyword| PossibleValue::new(keyword.name())),
        ))
    }
}

pub fn size(text: &str) -> Result<Resolution, String> {
    Resolution::parse(text, LARGEST_OUTPUT)
}

pub fn resolution(text: &str) -> Result<Resolution, String> {
    Resolution::parse(text, LARGEST_FRAME_BUFFER)
}

/// `8:7`, `8/7` or `1.143`.
pub fn pixel_aspect(text: &str) -> Result<f64, String> {
    const ASPECTS: RangeInclusive<f64> = 0.125..=8.0;
    let (width, height) = text.split_once([':', '/']).unwrap_or((text, "1"));
    let side = |side: &str| finite(side).ok().filter(|side| *side > 0.0);
    let (Some(width), Some(height)) = (side(width), side(height)) else {
        return Err("expected a pixel's width and height, such as 8:7".into());
    };
    Some(width / height)
        .filter(|aspect| ASPECTS.contains(aspect))
        .ok_or_else(|| "it must be from 1:8 to 8:1".into())
}

/// One keyword, or `all` of them.
pub fn one_or_all<K: Keyword + PartialEq>(name: &str) -> Result<&'static [K], String> {
    if name.eq_ignore_ascii_case("all") {
        return Ok(K::ALL);
    }
    let found = K::parse(name).map_err(|error| error.summary())?;
    Ok(K::ALL
        .chunks(1)
        .find(|one| one[0] == found)
        .unwrap_or_default())
}

pub fn finite(text: &str) -> Result<f64, String> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.is_finite() => Ok(value),
        _ if text.contains(',') => {
            Err("expected a finite number; write a decimal comma as a point".into())
        }
        _ => Err("expected a finite number".into()),
    }
}

/// A number within `range`.
pub fn within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| match finite(text)? {
        value if range.contains(&value) => Ok(value),
        _ => Err(format!(
            "it must be from {} to {}",
            range.start(),
            range.end()
        )),
    }
}

/// `72`, `1:12`, `1:02:03`, or a number with a unit from `us` to `d`.
pub fn time(text: &str) -> Result<Seconds, String> {
    let text = text.trim().to_lowercase();
    match seconds(&text) {
        Some(seconds @ ..=LATEST) => Ok(Seconds(seconds)),
        Some(_) => Err(format!("the limit is {LATEST} seconds")),
        None if text.starts_with('-') => Err("a time cannot be negative".into()),
        None => Err("expected a time such as 72, 1.5, 1:12 or 500ms".into()),
    }
}

fn seconds(text: &str) -> Option<f64> {
    let Some(unit) = UNITS.iter().find(|unit| text.ends_with(unit.suffix)) else {
        return clock_seconds(text);
    };
    let number = text.strip_suffix(unit.suffix)?;
    if unit.suffix == "s" {
        return clock_seconds(number);
    }
    Some(unsigned(number)? * unit.seconds)
}

/// Seconds, with minutes and hours before them if there are any.
fn clock_seconds(text: &str) -> Option<f64> {
    const MOST_PARTS: usize = 3;
    let mut sum = 0.0;
    for (index, part) in text.split(':').enumerate() {
        let value = unsigned(part)?;
        if index == MOST_PARTS || index > 0 && value >= 60.0 {
            return None;
        }
        sum = sum * 60.0 + value;
    }
    Some(sum)
}

fn unsigned(text: &str) -> Option<f64> {
    finite(text).ok().filter(|value| value.is_sign_positive())
}

pub fn duration(text: &str) -> Result<Seconds, String> {
    match time(text)? {
        time if time > Seconds::ZERO => Ok(time),
        _ => Err("the duration must be above 0".into()),
    }
}

pub fn sweep(text: &str) -> Result<Seconds, String> {
    match time(text)? {
        // 10 × 1e-6 is a hair under 1e-5.
        time if SWEEPS.contains(&time.0) || SWEEPS.contains(&time.0.next_up()) => Ok(time),
        _ => Err("a sweep is from 10us to 2s".into()),
    }
}

pub fn read_as(text: &str) -> Result<ReadAs, String> {
    const KINDS: [&str; 11] = [
        "scene",
        "svg",
        "tek",
        "obj",
        "ilda",
        "picture",
        "video",
        "sound",
        "ntsc",
        "pal",
        "raw:WxH@FPS",
    ];
    let text = text.trim().to_lowercase();
    match &*text {
        "scene" => Ok(ReadAs::Scene),
        "svg" => Ok(ReadAs::Svg),
        "tek" => Ok(ReadAs::Tek),
        "obj" => Ok(ReadAs::Obj),
        "ilda" => Ok(ReadAs::Ilda),
        "picture" => Ok(ReadAs::Picture),
        "video" => Ok(ReadAs::Video),
        "sound" => Ok(ReadAs::Sound),
        "ntsc" => Ok(ReadAs::Signal(&NTSC)),
        "pal" => Ok(ReadAs::Signal(&PAL)),
        _ if text.starts_with("raw") => raw_frames(&text),
        _ => Err(Error::unknown("kind", &text, KINDS).summary()),
    }
}

fn raw_frames(text: &str) -> Result<ReadAs, String> {
    let parts = text
        .strip_prefix("raw:")
        .and_then(|rest| rest.split_once('@'));
    let (frame_size, rate) =
        parts.ok_or("raw frames need a size and a rate, as in raw:320x240@60")?;
    Ok(ReadAs::Raw {
        size: size(frame_size)?,
        rate: rate.parse::<FrameRate>()?.per_second(),
    })
}

pub fn setting(text: &str) -> Result<Assignment, String> {
    let (key, value) = text
        .split_once('=')
        .ok_or("expected KEY=VALUE, such as glow=0.2")?;
    Ok(Assignment {
        key: key.trim().into(),
        value: value.into(),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sweep_can_be_at_either_limit() {
        assert!(sweep("10us").is_ok() && sweep("0.01ms").is_ok() && sweep("2s").is_ok());
        assert!(sweep("9.99us").is_err() && sweep("2.001").is_err());
    }

    #[test]
    fn times_are_read_as_people_type_them() {
        for (text, seconds) in [
            ("72", 72.0),
            ("1:12", 72.0),
            ("1:01:12.5", 3672.5),
            ("500ms", 0.5),
            ("2 S", 2.0),
            ("30d", 2_592_000.0),
        ] {
            assert_eq!(time(text), Ok(Seconds(seconds)), "{text}");
        }
        for text in ["-1", "1:75", "nan", "1,5", "1:2ms", "1:2:3:4", "", "1e300"] {
            assert!(time(text).is_err(), "{text}");
        }
    }
}
