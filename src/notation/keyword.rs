//! Closed sets of names, read in any letter case.

use crate::error::{Error, Result};
use ron::value::RawValue;
use serde::de::{self, Deserialize, Deserializer};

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
