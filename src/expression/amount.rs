//! A number, or an expression in `t` alone.

use super::{CONSTANTS, Environment, Expression, Name};
use crate::error::{Error, Result};
use crate::notation::{Finite, check_length};
use crate::units::Seconds;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use std::fmt;
use std::sync::Arc;

const TIME: &str = "t";

/// A number as a file writes it.
#[derive(Clone, Debug)]
pub enum Amount {
    Fixed(f64),
    Moving(Formula),
}

/// An expression in `t`.
#[derive(Clone, Debug)]
pub struct Formula {
    pub text: String,
    expression: Arc<Expression>,
}

impl Formula {
    pub fn at(&self, time: Seconds) -> f64 {
        let mut environment = Environment::default();
        environment.define(Name::TIME, time.0);
        self.expression.evaluate(&mut environment)
    }
}

impl Amount {
    pub fn at(&self, time: Seconds) -> f64 {
        match self {
            Self::Fixed(value) => *value,
            Self::Moving(formula) => formula.at(time),
        }
    }

    /// The number of operations that [`Self::at`] takes.
    pub fn cost(&self) -> usize {
        match self {
            Self::Fixed(_) => 0,
            Self::Moving(formula) => formula.expression.cost(),
        }
    }

    pub fn parse(text: &str) -> Result<Self> {
        check_length(text).map_err(Error::new)?;
        let expression = Expression::parse(text).map_err(|slip| slip.error)?;
        let mut mentions = expression.mentions.iter();
        if let Some(stranger) = mentions.find(|mention| mention.name != TIME) {
            let known = CONSTANTS.map(|constant| constant.name);
            let error = Error::unknown("variable", &stranger.name, known.into_iter().chain([TIME]));
            return Err(error.context("expected a number, or an expression in `t`"));
        }
        let moves = !expression.mentions.is_empty();
        let formula = Formula {
            text: text.into(),
            expression: Arc::new(expression),
        };
        let first = formula.at(Seconds::ZERO);
        if first.is_nan() || (first.is_infinite() && !moves) {
            return Err(Error::new(format!(
                "`{text}` comes to {first} at t = 0; a number must be finite"
            )));
        }
        Ok(if moves {
            Self::Moving(formula)
        } else {
            Self::Fixed(first)
        })
    }
}

impl From<Amount> for f64 {
    fn from(amount: Amount) -> Self {
        amount.at(Seconds::ZERO)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(from: D) -> std::result::Result<Self, D::Error> {
        from.deserialize_any(AmountVisitor)
    }
}

struct AmountVisitor;

impl Visitor<'_> for AmountVisitor {
    type Value = Amount;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number")
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> std::result::Result<Amount, E> {
        Ok(Amount::Fixed(Finite::new(value)?.0))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> std::result::Result<Amount, E> {
        self.visit_f64(value as f64)
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> std::result::Result<Amount, E> {
        self.visit_f64(value as f64)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> std::result::Result<Amount, E> {
        Amount::parse(text).map_err(|error| E::custom(error.summary()))
    }
}
