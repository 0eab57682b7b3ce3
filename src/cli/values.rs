//! Reading the values of options.

use crate::hardware::LARGEST_FRAME_BUFFER;
use crate::notation::Keyword;
use crate::units::{LARGEST_OUTPUT, Resolution, Seconds};
use clap::builder::{PossibleValue, TypedValueParser};
use std::ffi::OsStr;
use std::marker::PhantomData;

/// About 115 days. Beyond it `f64` seconds cannot tell one pixel's time from the next.
const LATEST: f64 = 1e7;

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

pub fn finite(text: &str) -> Result<f64, String> {
    let hint = if text.contains(',') {
        "; write a decimal comma as a point"
    } else {
        ""
    };
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("expected a finite number{hint}"))
}

/// A number within `range`.
pub fn within(
    range: std::ops::RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        Some(finite(text)?)
            .filter(|value| range.contains(value))
            .ok_or_else(|| format!("it must be from {} to {}", range.start(), range.end()))
    }
}

/// `72`, `1:12`, `1:02:03`, or a number with a unit from `us` to `d`.
pub fn time(text: &str) -> Result<Seconds, String> {
    const UNITS: [(&str, f64); 8] = [
        ("us", 1e-6),
        ("µs", 1e-6),
        ("ms", 1e-3),
        ("s", 1.0),
        ("min", 60.0),
        ("m", 60.0),
        ("h", 3600.0),
        ("d", 86400.0),
    ];
    let text = text.trim().to_lowercase();
    let (number, unit) = UNITS
        .into_iter()
        .find_map(|(name, unit)| Some((text.strip_suffix(name)?, unit)))
        .unwrap_or((&text, 1.0));
    let parts: Option<Vec<f64>> = number
        .split(':')
        .map(|part| finite(part).ok().filter(|part| part.is_sign_positive()))
        .collect();
    let is_clock = |parts: &Vec<f64>| {
        parts.len() == 1
            || parts.len() <= 3 && unit == 1.0 && parts[1..].iter().all(|part| *part < 60.0)
    };
    match parts
        .filter(is_clock)
        .map(|parts| parts.iter().fold(0.0, |sum, part| sum * 60.0 + part) * unit)
    {
        Some(seconds @ ..=LATEST) => Ok(Seconds(seconds)),
        Some(_) => Err(format!("the limit is {LATEST} seconds")),
        None if text.starts_with('-') => Err("a time cannot be negative".into()),
        None => Err("expected a time such as 72, 1.5, 1:12 or 500ms".into()),
    }
}

pub fn duration(text: &str) -> Result<Seconds, String> {
    Some(time(text)?)
        .filter(|time| time.0 > 0.0)
        .ok_or_else(|| "the duration must be above 0".into())
}

pub fn sweep(text: &str) -> Result<Seconds, String> {
    Some(time(text)?)
        .filter(|time| (1e-5..=2.0).contains(&time.0))
        .ok_or_else(|| "a sweep is from 10us to 2s".into())
}

pub fn setting(text: &str) -> Result<(String, String), String> {
    let (key, value) = text
        .split_once('=')
        .ok_or("expected KEY=VALUE, such as glow=0.2")?;
    Ok((key.trim().into(), value.into()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::capture::FrameRate;

    #[test]
    fn times_and_rates_are_read_as_people_type_them() {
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
        assert!(
            ["-1", "1:75", "nan", "1,5", "1:2ms", "", "1e300"]
                .iter()
                .all(|text| time(text).is_err())
        );
        for (text, frames, seconds) in [
            ("59.94", 60000, 1001),
            ("30000/1001", 30000, 1001),
            ("12.5", 25, 2),
            ("100/3", 100, 3),
        ] {
            assert_eq!(text.parse(), Ok(FrameRate { frames, seconds }), "{text}");
        }
    }
}
