//! Points and colours in variables. An expression that gives one is worked out once for each of its parts.

use super::number::{Mixture, Number, Paint, nested};
use crate::display_list::Color;
use crate::expression::{Kinds, PARTS};
use crate::notation::{Bookmark, Bracketed, Pair, Quoted};
use ron::value::RawValue;
use serde::de::{self, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use std::fmt;

/// `N` numbers in brackets, or an expression that gives a point.
#[derive(Debug)]
pub struct Coordinates<const N: usize>(pub [Number; N]);

/// What `let` gives a name to.
#[derive(Debug)]
pub enum Value {
    /// A number, unless the variables that it uses make it more.
    Number(Number),
    Point([Number; PARTS]),
    Color(Paint),
    /// A word such as "red", which is the colour unless there is a variable of that name.
    Word(Number, Color),
}

/// The parts of `text`, if it is an expression with variables, where one of this `kind` is wanted.
pub fn parts<const N: usize>(text: &str, mark: Bookmark, kind: Kinds) -> Option<[Number; N]> {
    let mut numbers = Vec::new();
    for part in 0..N {
        let Ok(Number::Formula(mut formula)) = Number::parse(text, mark) else {
            return None;
        };
        formula.part = part;
        formula.gives = kind;
        numbers.push(Number::Formula(formula));
    }
    numbers.try_into().ok()
}

impl<'de, const N: usize> Deserialize<'de> for Coordinates<N> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        enum Written<const N: usize> {
            Brackets(Bracketed<Number, N>),
            Expression([Number; N]),
        }

        struct BracketsOrText<const N: usize>;

        impl<'de, const N: usize> Visitor<'de> for BracketsOrText<N> {
            type Value = Written<N>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{N} numbers in round brackets")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, sequence: A) -> Result<Self::Value, A::Error> {
                Bracketed::read(sequence).map(Written::Brackets)
            }

            fn visit_borrowed_str<E: de::Error>(self, text: &'de str) -> Result<Self::Value, E> {
                let parts = parts(text, Bookmark::of(text), Kinds::POINT);
                parts.map(Written::Expression).ok_or_else(|| {
                    E::custom(format!("expected {N} numbers in round brackets, or an expression in variables that hold points"))
                })
            }
        }

        Ok(Self(match from.deserialize_any(BracketsOrText)? {
            Written::Brackets(numbers) => numbers.into_pair()?.0,
            Written::Expression(parts) => parts,
        }))
    }
}

impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let raw = <&'de RawValue>::deserialize(from)?.trim();
        let text = raw.get_ron();
        if text.starts_with('(') {
            if let Ok(Pair(numbers)) = raw.into_rust() {
                return Ok(Self::Point(numbers));
            }
            let Pair([x, y]) = nested(raw)?;
            return Ok(Self::Point([x, y, Number::Literal(0.0)]));
        }
        if text.starts_with("Rgb") || text.starts_with("Hsv") {
            return nested::<Box<Mixture>, _>(raw)
                .map(|mixture| Self::Color(Paint::Mixed(mixture)));
        }
        let number = nested(raw)?;
        let color = raw
            .into_rust::<Quoted>()
            .ok()
            .and_then(|quoted| Color::parse(&quoted.text).ok());
        Ok(match (number, color) {
            (Number::Broken(_), Some(color)) => Self::Color(Paint::Named(color)),
            (word @ Number::Formula(_), Some(color)) => Self::Word(word, color),
            (number, _) => Self::Number(number),
        })
    }
}
