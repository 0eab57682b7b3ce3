//! Settings that follow the time, such as `intensity: "1 + t"`.

use super::{Setting, Tube};
use crate::error::{Error, Result};
use crate::expression::{CONSTANTS, Environment, Expression, Name};
use crate::notation::{Finite, check_length};
use crate::units::Seconds;
use serde::de::{self, Deserialize, Deserializer, Visitor};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

const TIME: &str = "t";

/// A setting that can change from frame to frame without a new screen or new optics.
struct Movable {
    key: &'static str,
    field: fn(&mut Tube) -> &mut f64,
}

macro_rules! movable {
    ($($key:ident),+) => {
        &[$(Movable { key: stringify!($key), field: |tube| &mut tube.$key }),+]
    };
}

const MOVABLE: &[Movable] = movable![
    intensity,
    exposure,
    focus,
    convergence,
    glow,
    halation,
    graticule_light,
    tint,
    saturation,
    noise,
    ghost,
    h_hold
];

/// A number as a tube file writes it.
#[derive(Clone, Debug)]
pub enum Amount {
    Fixed(f64),
    Moving(Formula),
}

/// An expression in `t`.
#[derive(Clone, Debug)]
pub struct Formula {
    text: String,
    expression: Arc<Expression>,
}

/// One setting's course in time.
#[derive(Clone, Debug)]
pub struct Motion {
    pub key: &'static str,
    formula: Formula,
    range: RangeInclusive<f64>,
    field: fn(&mut Tube) -> &mut f64,
}

impl Formula {
    fn at(&self, time: Seconds) -> f64 {
        let mut environment = Environment::default();
        environment.define(Name::TIME, time.0);
        self.expression.evaluate(&mut environment)
    }
}

impl Amount {
    fn parse(text: &str) -> Result<Self> {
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
        match amount {
            Amount::Fixed(value) => value,
            Amount::Moving(formula) => formula.at(Seconds::ZERO),
        }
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

impl Motion {
    /// Refuses a setting that cannot move.
    pub fn new(setting: &Setting, formula: &Formula) -> Result<Self> {
        let key = setting.key;
        let movable = MOVABLE.iter().find(|movable| movable.key == key);
        let (Some(movable), Some(range)) = (movable, &setting.range) else {
            let keys: Vec<&str> = MOVABLE.iter().map(|movable| movable.key).collect();
            let error = Error::new(format!("`{key}` cannot change in time"));
            return Err(error.help(format!("those that can are {}", keys.join(", "))));
        };
        Ok(Self {
            key,
            formula: formula.clone(),
            range: range.clone(),
            field: movable.field,
        })
    }

    /// Held within the setting's range. Where it is no number, it is the least.
    pub fn at(&self, time: Seconds) -> f64 {
        let value = self.formula.at(time);
        value.max(self.least()).min(*self.range.end())
    }

    pub fn least(&self) -> f64 {
        *self.range.start()
    }

    pub fn to_ron(&self) -> String {
        format!("{:?}", self.formula.text)
    }
}

impl PartialEq for Motion {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.formula.text == other.formula.text
    }
}

impl Tube {
    pub(crate) fn motion(&self, key: &str) -> Option<&Motion> {
        self.motions.iter().find(|motion| motion.key == key)
    }

    /// Makes `key` follow `motion`, or with none stand still. Its field holds the value at time 0.
    pub(super) fn set_motion(&mut self, key: &str, motion: Option<Motion>) {
        self.motions.retain(|old| old.key != key);
        if let Some(motion) = motion {
            *(motion.field)(self) = motion.at(Seconds::ZERO);
            self.motions.push(motion);
            self.motions.sort_by_key(|motion| motion.key);
        }
    }

    /// This tube with every setting standing still at its value at `time`.
    pub(crate) fn at(&self, time: Seconds) -> Self {
        let mut tube = self.clone();
        for motion in std::mem::take(&mut tube.motions) {
            *(motion.field)(&mut tube) = motion.at(time);
        }
        tube
    }

    /// Whether it shows a still picture the same at all times.
    pub(crate) fn is_steady(&self) -> bool {
        self.motions.is_empty() && self.switch_on_s == 0.0 && self.switch_off_s == 0.0
    }
}
