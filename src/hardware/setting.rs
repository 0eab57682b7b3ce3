//! One table of settings gives a tube its fields, its file format, its range checks and its manual.

use super::{Display, Mode, Phosphor};
use crate::notation::{Finite, Keyword};
use std::ops::RangeInclusive;

/// The displays on which a setting has an effect.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scope {
    Any,
    Raster,
    Vector,
}

impl Scope {
    pub fn covers(self, display: Display) -> bool {
        matches!(
            (self, display),
            (Self::Any, _) | (Self::Raster, Display::Raster) | (Self::Vector, Display::Vector)
        )
    }
}

#[derive(Debug)]
pub struct Setting {
    pub key: &'static str,
    pub scope: Scope,
    pub range: Option<RangeInclusive<f64>>,
    /// The words that it can be, if it is a keyword.
    pub choices: fn() -> Vec<&'static str>,
    pub meaning: &'static str,
}

impl Setting {
    /// The valid values in words, or nothing if they cannot be listed.
    pub fn valid(&self) -> String {
        match &self.range {
            Some(range) => format!("{} to {}", range.start(), range.end()),
            None => (self.choices)().join(", "),
        }
    }
}

/// A type that a setting can have.
pub trait Value: Clone {
    /// The type that is read from a file.
    type Written: Into<Self>;

    fn to_ron(&self) -> String;

    fn number(&self) -> Option<f64> {
        None
    }

    fn choices() -> Vec<&'static str> {
        Vec::new()
    }
}

impl From<Finite> for f64 {
    fn from(value: Finite) -> Self {
        value.0
    }
}

impl Value for f64 {
    type Written = Finite;

    fn to_ron(&self) -> String {
        self.to_string()
    }

    fn number(&self) -> Option<f64> {
        Some(*self)
    }
}

impl Value for bool {
    type Written = Self;

    fn to_ron(&self) -> String {
        self.to_string()
    }

    fn choices() -> Vec<&'static str> {
        vec!["true", "false"]
    }
}

impl<K: Keyword> Value for K {
    type Written = Self;

    fn to_ron(&self) -> String {
        self.variant().into()
    }

    fn choices() -> Vec<&'static str> {
        K::ALL.iter().map(|keyword| keyword.variant()).collect()
    }
}

impl Value for Mode {
    type Written = Self;

    fn to_ron(&self) -> String {
        format!("{:?}", self.source())
    }
}

impl Value for Phosphor {
    type Written = Self;

    fn to_ron(&self) -> String {
        Phosphor::to_ron(self)
    }
}

/// Defines `Tube`, `TubePatch` and `SETTINGS` from rows of `Scope key: type = default, range, "meaning";`.
macro_rules! settings {
    ($($scope:ident $key:ident: $type:ty = $default:expr, $([$range:expr],)? $meaning:literal;)+) => {
        /// A description of a display: the tube, its phosphor and the electronics that drive it.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Tube {
            pub(crate) name: String,
            pub(crate) description: String,
            pub(crate) display: Display,
            $(#[doc = $meaning] pub(crate) $key: $type,)+
        }

        /// A tube as files write it: whatever is left out comes from `base`, or from the ideal tube.
        #[derive(Clone, Debug, Default, serde::Deserialize)]
        #[serde(rename = "Tube", deny_unknown_fields)]
        pub struct TubePatch {
            #[serde(rename = "version")]
            _version: Option<Version>,
            name: Option<String>,
            description: Option<String>,
            base: Option<Quoted>,
            display: Option<Display>,
            $($key: Option<<$type as Value>::Written>,)+
        }

        pub static SETTINGS: &[Setting] = &[$(Setting {
            key: stringify!($key),
            scope: Scope::$scope,
            range: { let _range: Option<std::ops::RangeInclusive<f64>> = None; $(let _range = Some($range);)? _range },
            choices: <$type as Value>::choices,
            meaning: $meaning,
        }),+];

        impl Tube {
            fn ideal(display: Display) -> Result<Self> {
                Ok(Self { name: "custom".into(), description: String::new(), display, $($key: $default,)+ })
            }

            /// The value of each of `SETTINGS`, as RON.
            pub(crate) fn values(&self) -> Vec<String> {
                vec![$(Value::to_ron(&self.$key)),+]
            }
        }

        impl TubePatch {
            /// Changes what this patch names, once `admit` has passed each setting and its number.
            fn apply(&self, tube: &mut Tube, admit: impl Fn(&str, Option<f64>) -> Result<()>) -> Result<()> {
                $(if let Some(written) = &self.$key {
                    let value: $type = Clone::clone(written).into();
                    admit(stringify!($key), value.number())?;
                    tube.$key = value;
                })+
                Ok(())
            }
        }
    };
}
pub(super) use settings;
