//! Small values with forgiving spellings and strict meanings.

use super::Bookmark;
use ron::value::RawValue;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::fmt;
use std::marker::PhantomData;

/// In bytes. Far more than can be shown, so that it stops only what is a mistake.
const LONGEST_WORDS: usize = 1_000_000;

/// A number that is neither NaN nor infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finite(pub f64);

impl Finite {
    pub fn new<E: de::Error>(value: f64) -> Result<Self, E> {
        if value.is_finite() {
            Ok(Self(value))
        } else {
            Err(E::custom("a number must be finite, not NaN or infinity"))
        }
    }
}

impl<'de> Deserialize<'de> for Finite {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Self::new(f64::deserialize(from)?)
    }
}

/// A whole number from `MIN` to `MAX`; `320.0` will do for 320.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Whole<const MIN: usize, const MAX: usize>(pub usize);

impl<'de, const MIN: usize, const MAX: usize> Deserialize<'de> for Whole<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&RawValue>::deserialize(from)?.trim();
        match raw.into_rust::<f64>() {
            Ok(value) if value.fract() == 0.0 && (MIN as f64..=MAX as f64).contains(&value) => {
                Ok(Self(value as usize))
            }
            _ => Err(de::Error::custom(format!(
                "expected a whole number from {MIN} to {MAX}, found {raw}"
            ))),
        }
    }
}

/// The `version` field of a file, which only has to be one that this release can read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Version;

impl Version {
    pub const NEWEST: usize = 1;

    /// Why a file of format `version` cannot be read, if it is too new.
    pub fn refusal(version: usize) -> Option<String> {
        (version > Self::NEWEST).then(|| {
            format!(
                "format version {version} is newer than this glowtube, which reads version {}; upgrade glowtube",
                Self::NEWEST
            )
        })
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let Whole(version) = Whole::<1, 1_000_000>::deserialize(from)?;
        match Self::refusal(version) {
            Some(why) => Err(de::Error::custom(why)),
            None => Ok(Self),
        }
    }
}

/// Refuses a name, a title or any other words that are longer than [`LONGEST_WORDS`].
pub fn check_length(words: &str) -> Result<(), String> {
    if words.len() > LONGEST_WORDS {
        return Err(format!(
            "this text is longer than the limit of {LONGEST_WORDS} bytes"
        ));
    }
    Ok(())
}

/// A string that is not overlong.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Words(pub String);

impl<'de> Deserialize<'de> for Words {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let words = String::deserialize(from)?;
        check_length(&words).map_err(de::Error::custom)?;
        Ok(Self(words))
    }
}

/// A string that is not overlong, and remembers where it was written.
#[derive(Clone, Debug, Default)]
pub struct Quoted {
    pub text: String,
    pub mark: Bookmark,
}

impl<'de> Deserialize<'de> for Quoted {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let LongQuoted(quoted) = LongQuoted::deserialize(from)?;
        check_length(&quoted.text).map_err(de::Error::custom)?;
        Ok(quoted)
    }
}

/// The same of any length, for data.
#[derive(Debug)]
pub struct LongQuoted(pub Quoted);

impl<'de> Deserialize<'de> for LongQuoted {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        // A string with escapes cannot be borrowed, but the source it was read from can.
        let raw = <&RawValue>::deserialize(from)?.trim();
        match raw.into_rust::<String>() {
            Ok(text) => Ok(Self(Quoted {
                text,
                mark: Bookmark::of(raw.get_ron().trim_matches('"')),
            })),
            Err(_) => Err(de::Error::custom(format!(
                "expected text in double quotes, found {raw}"
            ))),
        }
    }
}

/// `N` values in round brackets: two unless said otherwise.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pair<T, const N: usize = 2>(pub [T; N]);

impl<'de, T: Deserialize<'de>, const N: usize> Deserialize<'de> for Pair<T, N> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_tuple(N, BracketVisitor::<T, N>(PhantomData))?
            .into_pair()
    }
}

impl<T, const N: usize> Bracketed<T, N> {
    pub fn read<'de, A: SeqAccess<'de>>(sequence: A) -> Result<Self, A::Error>
    where
        T: Deserialize<'de>,
    {
        BracketVisitor(PhantomData).visit_seq(sequence)
    }

    /// Called once the brackets are closed, so that a wrong count is blamed on all of them.
    pub fn into_pair<E: de::Error>(self) -> Result<Pair<T, N>, E> {
        let Self { values, count } = self;
        if count == N
            && let Ok(values) = values.try_into()
        {
            return Ok(Pair(values));
        }
        let hint = if count > N {
            "; write a decimal comma as a point: 1.5"
        } else {
            ""
        };
        Err(de::Error::custom(format!(
            "expected {N} numbers in these brackets, found {count}{hint}"
        )))
    }
}

/// What stood between a pair of round brackets.
pub struct Bracketed<T, const N: usize> {
    /// No more than were expected.
    values: Vec<T>,
    /// With any that were left over.
    count: usize,
}

struct BracketVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Deserialize<'de>, const N: usize> Visitor<'de> for BracketVisitor<T, N> {
    type Value = Bracketed<T, N>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{N} numbers in round brackets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Self::Value, A::Error> {
        let mut values = Vec::with_capacity(N);
        while values.len() < N
            && let Some(value) = sequence.next_element()?
        {
            values.push(value);
        }
        let mut count = values.len();
        while count >= N && sequence.next_element::<IgnoredAny>()?.is_some() {
            count += 1;
        }
        Ok(Bracketed { values, count })
    }
}
