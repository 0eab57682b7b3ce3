//! The values that a scene's fields can have, most of which may be expressions.

use super::compound::{Coordinates, parts};
use crate::display_list::Color;
use crate::expression::{Environment, Expression, Kinds};
use crate::notation::{Bookmark, Fault, Finite, Quoted, Slip, check_length, plainly};
use ron::value::RawValue;
use serde::de::{self, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::collections::HashSet;
use std::fmt;
use std::marker::PhantomData;

/// A number, or an expression in quotes.
#[derive(Debug)]
pub enum Number {
    Literal(f64),
    Formula(Box<Formula>),
    /// Reported after parsing, when the fault's place inside the quotes can be given.
    Broken(Box<Fault>),
}

/// An expression that has variables.
#[derive(Debug)]
pub struct Formula {
    pub expression: Expression,
    pub mark: Bookmark,
    /// What the expression is to give, and the part of that which this number is.
    pub gives: Kinds,
    pub part: usize,
}

impl Number {
    /// An expression with no variables is worked out at once.
    pub fn parse(text: &str, mark: Bookmark) -> Result<Self, Fault> {
        check_length(text).map_err(|message| Fault::saying(message, mark))?;
        let expression = Expression::parse(text)
            .map_err(|Slip { error, bytes }| Fault::new(error, mark.part(bytes)))?;
        if !expression.mentions.is_empty() {
            return Ok(Self::Formula(Box::new(Formula {
                expression,
                mark,
                gives: Kinds::NUMBER,
                part: 0,
            })));
        }
        let value = expression.evaluate(&mut Environment::default());
        if !value.is_finite() {
            let message = format!("this comes to {value}; a number must be finite");
            return Err(Fault::saying(message, mark));
        }
        Ok(Self::Literal(value))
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
                let number = Number::parse(text, Bookmark::of(text));
                Ok(number.unwrap_or_else(|fault| Number::Broken(Box::new(fault))))
            }

            /// Text with escapes is a copy, with no place in the file, so its fault is reported at once.
            fn visit_str<E: de::Error>(self, text: &str) -> Result<Number, E> {
                Number::parse(text, Bookmark::default())
                    .map_err(|fault| E::custom(fault.error.summary()))
            }
        }

        from.deserialize_any(NumberOrText)
    }
}

/// A number from 0 to `MAX`. A literal outside that is an error; an expression is held within it.
#[derive(Debug)]
pub struct UpTo<const MAX: u64>(pub Number);

/// The `MAX` of an [`UpTo`] that has no upper limit.
pub const UNLIMITED: u64 = u64::MAX;

/// A radius, a width or the like.
pub type Length = UpTo<UNLIMITED>;

impl<'de, const MAX: u64> Deserialize<'de> for UpTo<MAX> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let number = Number::deserialize(from)?;
        if let Number::Literal(value) = number {
            if value < 0.0 {
                let message = format!("this cannot be negative, but is {value}");
                return Err(de::Error::custom(message));
            }
            if MAX != UNLIMITED && value > MAX as f64 {
                let message = format!("{value} is above the limit of {MAX}");
                return Err(de::Error::custom(message));
            }
        }
        Ok(Self(number))
    }
}

/// A value with its place in the file.
#[derive(Debug)]
pub struct Placed<T> {
    pub value: T,
    pub mark: Bookmark,
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Placed<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        Ok(Self {
            value: nested(raw)?,
            mark: Bookmark::of(raw.get_ron()),
        })
    }
}

/// A value whose fault waits until it is asked for, since that of its name may say more.
#[derive(Debug)]
pub struct Deferred<T>(Placed<Result<T, String>>);

impl<T> Deferred<T> {
    pub fn get(&self) -> Result<&T, Fault> {
        let Placed { value, mark } = &self.0;
        value
            .as_ref()
            .map_err(|message| Fault::saying(message, *mark))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Deferred<T> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        Ok(Self(Placed {
            value: raw.into_rust().map_err(|fault| plainly(&fault.code)),
            mark: Bookmark::of(raw.get_ron()),
        }))
    }
}

/// Parses a value whose source has already been taken whole.
pub fn nested<'de, T: Deserialize<'de>, E: de::Error>(raw: &'de RawValue) -> Result<T, E> {
    raw.into_rust()
        .map_err(|fault| E::custom(plainly(&fault.code)))
}

/// One number for both axes, or one for each.
#[derive(Debug)]
pub enum Scale {
    Both(Number),
    Each(Coordinates<2>),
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
    /// The number of one in the scene's palette.
    Entry(Box<Placed<Number>>),
}

#[derive(Deserialize)]
enum Reference {
    Entry(Placed<Number>),
}

#[derive(Debug, Deserialize)]
pub enum Mixture {
    /// Each from 0 to 1.
    Rgb(UpTo<1>, UpTo<1>, UpTo<1>),
    /// Hue in degrees; saturation and value from 0 to 1.
    Hsv(Number, UpTo<1>, UpTo<1>),
}

impl Paint {
    /// Text that is no colour may be an expression that gives one. With a hyphen alone, it is a misspelt name.
    fn of_variables(raw: &RawValue) -> Option<Self> {
        let Quoted { text, mark } = raw.into_rust().ok()?;
        if text.contains('-') && !text.contains(['(', '*', ' ']) {
            return None;
        }
        let [red, green, blue] = parts(&text, mark, Kinds::COLOR)?.map(UpTo);
        Some(Self::Mixed(Box::new(Mixture::Rgb(red, green, blue))))
    }
}

impl<'de> Deserialize<'de> for Paint {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        let text = raw.get_ron();
        // A raw string, `r#"..."#`, counts too.
        let is_string = text.starts_with(['"', 'r']) && text.ends_with(['"', '#']);
        if is_string {
            nested(raw)
                .map(Self::Named)
                .or_else(|error| Self::of_variables(raw).ok_or(error))
        } else if text.starts_with("Rgb") || text.starts_with("Hsv") {
            nested(raw).map(Self::Mixed)
        } else if text.starts_with("Entry") {
            nested(raw).map(|Reference::Entry(number)| Self::Entry(Box::new(number)))
        } else {
            Err(de::Error::custom(format!(
                "expected a colour in double quotes, Rgb(r, g, b), Hsv(h, s, v) or Entry(n), found {text}"
            )))
        }
    }
}

/// `{"name": value, ...}`, in the order written.
#[derive(Debug)]
pub struct Dictionary<T> {
    pub entries: Vec<Definition<T>>,
}

#[derive(Debug)]
pub struct Definition<T> {
    pub name: Quoted,
    pub value: T,
}

impl<T> Default for Dictionary<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
        }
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
                let mut entries = Vec::new();
                let mut names = HashSet::new();
                while let Some(name) = map.next_key::<Quoted>()? {
                    if !names.insert(name.text.clone()) {
                        return Err(de::Error::custom(format!(
                            "`{}` is defined twice",
                            name.text
                        )));
                    }
                    let value = map.next_value()?;
                    entries.push(Definition { name, value });
                }
                Ok(Dictionary { entries })
            }
        }

        from.deserialize_map(Entries(PhantomData))
    }
}
