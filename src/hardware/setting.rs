//! One table of settings gives a tube its fields, its file format, its range checks and its manual.

use super::named_modes::NAMED_MODES;
use super::presets::PHOSPHORS;
use super::{Display, Mode, Motion, Phosphor};
use crate::display_list::Color;
use crate::error::{Error, Result};
use crate::expression::{Amount, Formula};
use crate::notation::{Keyword, keyword};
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
        match self {
            Self::Any => true,
            Self::Raster => display == Display::Raster,
            Self::Vector => display == Display::Vector,
        }
    }
}

keyword! {
    /// Where a setting is found among the controls.
    Group: "group" {
        /// Those that change the look most.
        Main = "Main",
        Beam = "Beam",
        Mask = "Shadow mask",
        Glass = "Glass and light",
        Face = "Shape",
        Video = "Frame buffer and video",
        Signal = "Signal and receiver",
        Drawing = "Vector drawing",
        Deflection = "Deflection amplifiers",
        Storage = "Storage tube",
        Faults = "Faults",
        Cabinet = "Cabinet",
    }
}

#[derive(Debug)]
// Only the controls read `group`.
#[cfg_attr(not(any(test, feature = "controls")), expect(dead_code))]
pub struct Setting {
    pub key: &'static str,
    pub scope: Scope,
    pub group: Group,
    pub range: Option<RangeInclusive<f64>>,
    /// The words that it can be, if it is a keyword.
    pub choices: fn() -> Vec<&'static str>,
    /// The same, or what is built in of a kind that can also be written out.
    pub names: fn() -> Vec<&'static str>,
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

    /// The meaning, and the valid values if they can be listed.
    pub fn explanation(&self) -> String {
        let valid = self.valid();
        if valid.is_empty() {
            self.meaning.into()
        } else {
            format!("{} ({valid})", self.meaning)
        }
    }

    /// Refuses the setting on a display that lacks it, and a `number` outside its range.
    /// A `formula` is held within the range instead, and comes back as a motion.
    pub fn admit(
        &self,
        number: Option<f64>,
        formula: Option<&Formula>,
        display: Display,
    ) -> Result<Option<Motion>> {
        let key = self.key;
        if !self.scope.covers(display) {
            return Err(Error::new(format!(
                "a {} tube has no `{key}`",
                display.name()
            )));
        }
        if let Some(formula) = formula {
            return Motion::new(self, formula).map(Some);
        }
        if let Some(number) = number {
            self.check_range(number)?;
        }
        Ok(None)
    }

    pub fn check_range(&self, number: f64) -> Result<()> {
        if self
            .range
            .as_ref()
            .is_some_and(|range| !range.contains(&number))
        {
            let key = self.key;
            let valid = self.valid();
            return Err(Error::new(format!(
                "`{key}` is {number}, but valid values are {valid}"
            )));
        }
        Ok(())
    }
}

/// A type that a setting can have.
pub trait SettingValue: Clone {
    /// The type that is read from a file.
    type Written: Into<Self>;

    fn to_ron(&self) -> String;

    /// The expression in `t` that was written, if one was.
    fn formula(_written: &Self::Written) -> Option<&Formula> {
        None
    }

    fn number(&self) -> Option<f64> {
        None
    }

    fn choices() -> Vec<&'static str> {
        Vec::new()
    }

    fn names() -> Vec<&'static str> {
        Self::choices()
    }
}

impl SettingValue for f64 {
    type Written = Amount;

    fn formula(written: &Amount) -> Option<&Formula> {
        match written {
            Amount::Fixed(_) => None,
            Amount::Moving(formula) => Some(formula),
        }
    }

    fn to_ron(&self) -> String {
        self.to_string()
    }

    fn number(&self) -> Option<f64> {
        Some(*self)
    }
}

impl SettingValue for bool {
    type Written = Self;

    fn to_ron(&self) -> String {
        self.to_string()
    }

    fn choices() -> Vec<&'static str> {
        vec!["true", "false"]
    }
}

impl<K: Keyword> SettingValue for K {
    type Written = Self;

    fn to_ron(&self) -> String {
        self.variant().into()
    }

    fn choices() -> Vec<&'static str> {
        K::ALL.iter().map(|keyword| keyword.variant()).collect()
    }
}

impl SettingValue for Color {
    type Written = Self;

    fn to_ron(&self) -> String {
        format!("\"{self}\"")
    }
}

impl SettingValue for Mode {
    type Written = Self;

    fn to_ron(&self) -> String {
        format!("{:?}", self.source())
    }

    fn names() -> Vec<&'static str> {
        NAMED_MODES.iter().map(|mode| mode.name).collect()
    }
}

impl SettingValue for Phosphor {
    type Written = Self;

    fn to_ron(&self) -> String {
        Phosphor::to_ron(self)
    }

    fn names() -> Vec<&'static str> {
        PHOSPHORS.iter().map(|phosphor| phosphor.name).collect()
    }
}

/// Defines `Tube`, `TubePatch` and `SETTINGS` from rows of `Scope Group key: type = default, [range], "meaning";`.
macro_rules! settings {
    (@range) => { None };
    (@range $range:expr) => { Some($range) };
    ($(
        $scope:ident $group:ident $key:ident: $type:ty = $default:expr, $([$range:expr],)? $meaning:literal;
    )+) => {
        /// A description of a display: the tube, its phosphor and the electronics that drive it.
        #[derive(Clone, Debug, PartialEq)]
        pub struct Tube {
            pub(crate) name: String,
            pub(crate) description: String,
            pub(crate) display: Display,
            /// The settings that follow the time. Their fields hold their values at time 0.
            pub(crate) motions: Vec<Motion>,
            $(#[doc = $meaning] pub(crate) $key: $type,)+
        }

        /// A tube as files write it: whatever is left out comes from `base`, or from the ideal tube.
        #[derive(Clone, Debug, Default, serde::Deserialize)]
        #[serde(rename = "Tube", deny_unknown_fields)]
        pub struct TubePatch {
            #[serde(rename = "version")]
            _version: Option<Version>,
            name: Option<Words>,
            description: Option<Words>,
            base: Option<Quoted>,
            display: Option<Display>,
            $($key: Option<<$type as SettingValue>::Written>,)+
        }

        pub static SETTINGS: &[Setting] = &[$(Setting {
            key: stringify!($key),
            scope: Scope::$scope,
            group: Group::$group,
            range: settings!(@range $($range)?),
            choices: <$type as SettingValue>::choices,
            names: <$type as SettingValue>::names,
            meaning: $meaning,
        }),+];

        impl Tube {
            fn ideal(display: Display) -> Result<Self> {
                Ok(Self {
                    name: "custom".into(),
                    description: String::new(),
                    display,
                    motions: Vec::new(),
                    $($key: $default,)+
                })
            }

            /// The value of each of `SETTINGS`, as RON.
            pub(crate) fn values(&self) -> Vec<String> {
                vec![$(match self.motion(stringify!($key)) {
                    Some(motion) => motion.to_ron(),
                    None => SettingValue::to_ron(&self.$key),
                }),+]
            }
        }

        impl TubePatch {
            /// Changes what this patch names. `place` adds to the error of a key that is refused.
            fn apply(&self, tube: &mut Tube, place: impl Fn(Error, &str) -> Error) -> Result<()> {
                $(if let Some(written) = &self.$key {
                    let key = stringify!($key);
                    let value: $type = Clone::clone(written).into();
                    let motion = Setting::named(key)?
                        .admit(value.number(), <$type>::formula(written), tube.display)
                        .map_err(|error| place(error, key))?;
                    tube.$key = value;
                    tube.set_motion(key, motion);
                })+
                Ok(())
            }
        }
    };
}
pub(super) use settings;
