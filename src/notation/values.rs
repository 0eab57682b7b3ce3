//! Small values with forgiving spellings and strict meanings.

use super::Mark;
use crate::error::{Error, Result};
use ron::value::RawValue;
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, SeqAccess, Visitor};
use std::fmt;
use std::marker::PhantomData;

/// Whether two names agree apart from letter case and separators, as `IntegerDda` and `integer-dda` do.
pub fn same_name(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars()
            .filter(|c| !matches!(c, '-' | '_' | ' '))
            .map(|c| c.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// One of a closed set of names, the same in files and on the command line.
pub trait Keyword: Copy + 'static {
    /// What to call the set in a message.
    const KIND: &'static str;
    const ALL: &'static [Self];

    /// The command-line spelling.
    fn name(self) -> &'static str;
    /// The spelling in RON.
    fn variant(self) -> &'static str;

    fn parse(text: &str) -> Result<Self> {
        parse_spelled(text, Self::name)
    }
}

fn parse_spelled<K: Keyword>(text: &str, spelling: fn(K) -> &'static str) -> Result<K> {
    let found = K::ALL
        .iter()
        .copied()
        .find(|keyword| same_name(keyword.name(), text));
    found.ok_or_else(|| Error::unknown(K::KIND, text, K::ALL.iter().copied().map(spelling)))
}

pub fn deserialize_keyword<'de, K: Keyword, D: Deserializer<'de>>(
    from: D,
) -> std::result::Result<K, D::Error> {
    let raw = <&RawValue>::deserialize(from)?.trim().get_ron();
    parse_spelled(raw.trim_matches('"'), K::variant)
        .map_err(|error| de::Error::custom(error.summary()))
}

/// Defines an enum that implements [`Keyword`] and reads from RON, bare or quoted, in any letter case.
macro_rules! keyword {
    ($(#[$meta:meta])* $name:ident: $kind:literal { $($(#[$doc:meta])* $variant:ident = $text:literal,)+ }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        $(#[$meta])*
        pub enum $name { $($(#[$doc])* $variant,)+ }

        impl $crate::notation::Keyword for $name {
            const KIND: &'static str = $kind;
            const ALL: &'static [Self] = &[$(Self::$variant),+];

            fn name(self) -> &'static str {
                match self { $(Self::$variant => $text),+ }
            }

            fn variant(self) -> &'static str {
                match self { $(Self::$variant => stringify!($variant)),+ }
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
                $crate::notation::deserialize_keyword(from)
            }
        }
    };
}
pub(crate) use keyword;

/// A number that is neither NaN nor infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Finite(pub f64);

impl Finite {
    pub fn new<E: de::Error>(value: f64) -> std::result::Result<Self, E> {
        if value.is_finite() {
            Ok(Self(value))
        } else {
            Err(E::custom("a number must be finite, not NaN or infinity"))
        }
    }
}

impl<'de> Deserialize<'de> for Finite {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::new(f64::deserialize(from)?)
    }
}

/// A whole number from `MIN` to `MAX`; `320.0` will do for 320.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Whole<const MIN: usize, const MAX: usize>(pub usize);

impl<'de, const MIN: usize, const MAX: usize> Deserialize<'de> for Whole<MIN, MAX> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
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
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        Self::refusal(Whole::<1, 1_000_000>::deserialize(from)?.0)
            .map_or(Ok(Self), |why| Err(de::Error::custom(why)))
    }
}

/// A string that remembers where it was written.
#[derive(Clone, Debug, Default)]
pub struct Quoted {
    pub text: String,
    pub mark: Mark,
}

impl<'de> Deserialize<'de> for Quoted {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        // A string with escapes cannot be borrowed, but the source it was read from can.
        let raw = <&RawValue>::deserialize(from)?.trim();
        match raw.into_rust::<String>() {
            Ok(text) => Ok(Self {
                text,
                mark: Mark::of(raw.get_ron().trim_matches('"')),
            }),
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
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        struct Values<T, const N: usize>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>, const N: usize> Visitor<'de> for Values<T, N> {
            type Value = (Vec<T>, usize);

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{N} numbers in round brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(
                self,
                mut sequence: A,
            ) -> std::result::Result<Self::Value, A::Error> {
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
                Ok((values, count))
            }
        }

        let (values, count) = from.deserialize_tuple(N, Values::<T, N>(PhantomData))?;
        values
            .try_into()
            .ok()
            .filter(|_| count == N)
            .map(Pair)
            .ok_or_else(|| {
                let hint = if count > N {
                    "; write a decimal comma as a point: 1.5"
                } else {
                    ""
                };
                de::Error::custom(format!(
                    "expected {N} numbers in these brackets, found {count}{hint}"
                ))
            })
    }
}
