//! Values in a scene that may be expressions, and a way to visit all of them.

use super::expression::{Environment, Expression};
use crate::display_list::Color;
use crate::error::Error;
use crate::notation::{Finite, Keyword, Mark, Pair, Quoted, Whole};
use ron::value::RawValue;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;
use std::marker::PhantomData;

/// A number, or an expression in quotes.
#[derive(Debug)]
pub enum Number {
    Literal(f64),
    Formula(Box<(Expression, Mark)>),
    /// Reported after parsing, when the fault's place inside the quotes can be given.
    Broken(Box<(Error, Mark)>),
}

impl Number {
    fn from_text(text: &str, mark: Mark) -> Self {
        match Expression::parse(text) {
            Ok(expression) if !expression.variables.is_empty() => {
                Self::Formula(Box::new((expression, mark)))
            }
            Ok(constant) => match constant.evaluate(&mut Environment::default()) {
                value if value.is_finite() => Self::Literal(value),
                value => Self::Broken(Box::new((
                    Error::new(format!("this comes to {value}; a number must be finite")),
                    mark,
                ))),
            },
            Err((error, bytes)) => Self::Broken(Box::new((error, mark.part(bytes)))),
        }
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct NumberOrText;

        impl<'de> Visitor<'de> for NumberOrText {
            type Value = Number;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a number, or an expression in double quotes")
            }

            fn visit_f64<E: de::Error>(self, value: f64) -> Result<Number, E> {
                Ok(Number::Literal(Finite::new(value)?.0))
            }

            fn visit_i64<E: de::Error>(self, value: i64) -> Result<Number, E> {
                self.visit_f64(value as f64)
            }

            fn visit_u64<E: de::Error>(self, value: u64) -> Result<Number, E> {
                self.visit_f64(value as f64)
            }

            fn visit_bool<E: de::Error>(self, value: bool) -> Result<Number, E> {
                self.visit_f64(value.into())
            }

            fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Number, E> {
                Ok(Number::from_text(text, Mark::of(text)))
            }

            /// Text with escapes is a copy, with no place in the file, so its fault is reported at once.
            fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
                match Number::from_text(text, Mark::default()) {
                    Number::Broken(broken) => Err(E::custom(broken.0.summary())),
                    number => Ok(number),
                }
            }
        }

        from.deserialize_any(NumberOrText)
    }
}

/// A number from 0 to `MAX`. A literal outside that is an error; an expression is held within it.
#[derive(Debug)]
pub struct UpTo<const MAX: u64>(pub Number);

/// A radius, a width or the like.
pub type Length = UpTo<{ u64::MAX }>;

impl<'de, const MAX: u64> Deserialize<'de> for UpTo<MAX> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        match Number::deserialize(from)? {
            Number::Literal(value) if value < 0.0 => Err(de::Error::custom(format!(
                "this cannot be negative, but is {value}"
            ))),
            Number::Literal(value) if MAX < u64::MAX && value > MAX as f64 => Err(
                de::Error::custom(format!("{value} is above the limit of {MAX}")),
            ),
            number => Ok(Self(number)),
        }
    }
}

/// A value with its place in the file.
#[derive(Debug)]
pub struct Placed<T>(pub T, pub Mark);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Placed<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        Ok(Self(nested(raw)?, Mark::of(raw.get_ron())))
    }
}

fn nested<'de, T: Deserialize<'de>, E: de::Error>(raw: &'de RawValue) -> Result<T, E> {
    raw.into_rust().map_err(|fault| E::custom(fault.code))
}

/// One number for both axes, or one for each.
#[derive(Debug)]
pub enum Scale {
    Both(Number),
    Each(Pair<Number>),
}

impl<'de> Deserialize<'de> for Scale {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        if raw.get_ron().starts_with('(') {
            nested(raw).map(Self::Each)
        } else {
            nested(raw).map(Self::Both)
        }
    }
}

/// A colour's name, or three numbers that make one.
#[derive(Debug)]
pub enum Paint {
    Named(Color),
    Mixed(Box<Mixture>),
}

#[derive(Debug, Deserialize)]
pub enum Mixture {
    /// Each from 0 to 1.
    Rgb(UpTo<1>, UpTo<1>, UpTo<1>),
    /// Hue in degrees; saturation and value from 0 to 1.
    Hsv(Number, UpTo<1>, UpTo<1>),
}

impl<'de> Deserialize<'de> for Paint {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        match raw.get_ron() {
            text if text.starts_with(['"', 'r']) && text.ends_with(['"', '#']) => {
                nested(raw).map(Self::Named)
            }
            text if text.starts_with("Rgb") || text.starts_with("Hsv") => {
                nested(raw).map(Self::Mixed)
            }
            text => Err(de::Error::custom(format!(
                "expected a colour in double quotes, Rgb(r, g, b) or Hsv(h, s, v), found {text}"
            ))),
        }
    }
}

/// `{"name": value, ...}`, in the order written.
#[derive(Debug)]
pub struct Dictionary<T>(pub Vec<(Quoted, T)>);

impl<T> Default for Dictionary<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Dictionary<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        struct Entries<T>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>> Visitor<'de> for Entries<T> {
            type Value = Dictionary<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("{\"name\": value, ...}")
            }

            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Dictionary<T>, A::Error> {
                let (mut entries, mut names) = (Vec::new(), std::collections::HashSet::new());
                while let Some(name) = map.next_key::<Quoted>()? {
                    if !names.insert(name.text.clone()) {
                        return Err(de::Error::custom(format!(
                            "`{}` is defined twice",
                            name.text
                        )));
                    }
                    entries.push((name, map.next_value()?));
                }
                Ok(Dictionary(entries))
            }
        }

        from.deserialize_map(Entries(PhantomData))
    }
}

/// Something that may hold numbers.
pub trait Numbers {
    fn each<'a>(&'a self, _visit: &mut dyn FnMut(&'a Number)) {}
}

impl Numbers for Number {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        visit(self);
    }
}

/// Implements [`Numbers`] for types, given the parts of `this` that hold them.
macro_rules! numbers_in {
    ($([$($generics:tt)*] $type:ty: |$this:ident| $parts:expr;)+) => {$(
        impl<$($generics)*> Numbers for $type {
            fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
                let $this = self;
                for part in $parts {
                    part.each(visit);
                }
            }
        }
    )+};
}

numbers_in! {
    [const MAX: u64] UpTo<MAX>: |this| [&this.0];
    [T: Numbers] Placed<T>: |this| [&this.0];
    [T: Numbers] Option<T>: |this| this.iter();
    [T: Numbers] Vec<T>: |this| this;
    [T: Numbers, const N: usize] Pair<T, N>: |this| &this.0;
    [] Scale: |this| match this {
        Scale::Both(both) => std::slice::from_ref(both),
        Scale::Each(each) => &each.0[..],
    };
    [] Paint: |this| match this {
        Paint::Named(_) => Vec::new(),
        Paint::Mixed(mixture) => match &**mixture {
            Mixture::Rgb(red, green, blue) => vec![&red.0, &green.0, &blue.0],
            Mixture::Hsv(hue, saturation, value) => vec![hue, &saturation.0, &value.0],
        },
    };
}

impl<K: Keyword> Numbers for K {}
impl Numbers for bool {}
impl Numbers for Quoted {}
impl Numbers for Dictionary<Color> {}
impl<const MIN: usize, const MAX: usize> Numbers for Whole<MIN, MAX> {}
impl<T> Numbers for std::sync::OnceLock<T> {}
