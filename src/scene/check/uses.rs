//! The variables that a part of a scene uses without defining them, and what it needs each to hold.

use crate::display_list::Color;
use crate::error::Error;
use crate::expression::Kinds;
use crate::notation::{Bookmark, Fault};
use crate::scene::compound::Value;
use crate::scene::number::{Formula, Number};
use crate::scene::visit::Numbers;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Default)]
pub struct Uses<'a>(BTreeMap<&'a str, Vec<Need>>);

/// The first place where a variable must be one of some kinds.
#[derive(Clone, Copy)]
pub struct Need {
    pub kinds: Kinds,
    pub mark: Bookmark,
}

impl<'a> Uses<'a> {
    /// Fails on the first expression that could not be parsed.
    pub fn of(numbers: &'a (impl Numbers + ?Sized)) -> Result<Self, Fault> {
        let mut uses = Self::default();
        let mut first_fault = None;
        numbers.each(&mut |number| match number {
            Number::Literal(_) => {}
            Number::Formula(formula) => uses.add_formula(formula, formula.gives),
            Number::Broken(fault) => _ = first_fault.get_or_insert(fault),
        });
        match first_fault {
            Some(fault) => Err(Fault::clone(fault)),
            None => Ok(uses),
        }
    }

    /// In arithmetic, numbers can mix with what the formula `gives`.
    fn add_formula(&mut self, formula: &'a Formula, gives: Kinds) {
        let whole = if formula.expression.is_one_variable() {
            gives
        } else {
            gives | Kinds::NUMBER
        };
        for mention in &formula.expression.mentions {
            let need = Need {
                kinds: mention.part_of.unwrap_or(whole),
                mark: formula.mark.part(mention.bytes.clone()),
            };
            self.add(&mention.name, need);
        }
    }

    pub fn merge(&mut self, later: Self) {
        for (name, needs) in later.0 {
            for need in needs {
                self.add(name, need);
            }
        }
    }

    pub fn includes_any(&self, names: &BTreeSet<&str>) -> bool {
        self.0.keys().any(|used| names.contains(used))
    }

    pub fn add(&mut self, name: &'a str, need: Need) {
        let needs = self.0.entry(name).or_default();
        if needs.iter().all(|known| known.kinds != need.kinds) {
            needs.push(need);
        }
    }

    /// `name` holds one of this `kind`, which must suit every use of it.
    pub fn define(&mut self, name: &str, kind: Kinds) -> Result<(), Fault> {
        let needs = self.0.remove(name).unwrap_or_default();
        let Some(need) = needs.iter().find(|need| !need.kinds.has(kind)) else {
            return Ok(());
        };
        let mut error = Error::new(format!(
            "`{name}` is {}, but {} is wanted here",
            kind.name(),
            need.kinds.name()
        ));
        if need.kinds == Kinds::NUMBER {
            let part = if kind == Kinds::POINT { "x" } else { "r" };
            error = error.help(format!("name one of its parts, such as `{name}.{part}`"));
        }
        Err(Fault::new(error, need.mark))
    }

    /// The same for a `value`, which has uses of its own. An expression passes on to them what is needed of it.
    pub fn bind(&mut self, name: &str, value: &'a Value) -> Result<(), Fault> {
        let (formula, is_word) = match value {
            Value::Number(Number::Formula(formula)) => (formula, false),
            Value::Word(Number::Formula(formula), _) => (formula, true),
            _ => {
                let own = Self::of(value)?;
                self.define(name, value.kind())?;
                self.merge(own);
                return Ok(());
            }
        };
        let needs = self.0.remove(name).unwrap_or_default();
        for kinds in needs.iter().map(|need| need.kinds).chain([Kinds::ANYTHING]) {
            // A word needs no variable if its colour will do. The variable itself is there in any case.
            let can_be_color = is_word && kinds.has(Kinds::COLOR);
            let kinds = if can_be_color {
                kinds | Kinds::NOTHING
            } else {
                kinds.without(Kinds::NOTHING)
            };
            self.add_formula(formula, kinds);
        }
        Ok(())
    }

    /// The first that has to be there.
    pub fn first_missing(&self) -> Option<(&'a str, Need)> {
        self.0.iter().find_map(|(name, needs)| {
            let need = needs.iter().find(|need| !need.kinds.has(Kinds::NOTHING))?;
            Some((*name, *need))
        })
    }
}

impl Value {
    /// As far as that can be told from the value alone.
    fn kind(&self) -> Kinds {
        match self {
            Self::Number(_) => Kinds::NUMBER,
            Self::Point(_) => Kinds::POINT,
            Self::Color(_) | Self::Word(..) => Kinds::COLOR,
        }
    }

    /// Whether a colour of this `name` could never be used, since the name is taken for a colour itself.
    pub fn is_shadowed(&self, name: &str) -> bool {
        matches!(self, Self::Color(_)) && Color::parse(name).is_ok()
    }
}
