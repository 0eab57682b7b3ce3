//! Arithmetic on `t` and other named numbers, compiled to run on a stack.

mod amount;
mod functions;
mod kinds;
mod operators;
mod parser;

use crate::notation::Slip;
use functions::Body;
use std::ops::Range;

pub use amount::{Amount, Formula};
pub use functions::{CONSTANTS, NamedNumber};
pub use kinds::{Kinds, PARTS};

/// A variable's name, hashed so that looking it up costs one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(u64);

impl Name {
    pub const TIME: Self = Self::new("t");

    /// FNV-1a.
    pub const fn new(text: &str) -> Self {
        const OFFSET_BASIS: u64 = 0xcbf2_9ce4_8422_2325;
        const PRIME: u64 = 0x100_0000_01b3;

        let mut hash = OFFSET_BASIS;
        let mut index = 0;
        while index < text.len() {
            hash = (hash ^ text.as_bytes()[index] as u64).wrapping_mul(PRIME);
            index += 1;
        }
        Self(hash)
    }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Push(f64),
    /// One part of a variable, or else the part that is being worked out.
    Load(Name, Option<u8>),
    Add,
    Subtract,
    Multiply,
    Divide,
    Call {
        body: Body,
        arguments: usize,
    },
}

#[derive(Clone, Debug, Default)]
pub struct Expression {
    operations: Vec<Operation>,
    pub mentions: Vec<Mention>,
}

/// One use of a variable.
#[derive(Clone, Debug)]
pub struct Mention {
    pub name: String,
    /// In the expression's source.
    pub bytes: Range<usize>,
    /// If a part of it is named, the kind that has that part.
    pub part_of: Option<Kinds>,
}

#[derive(Clone, Copy)]
pub struct Variable {
    name: Name,
    parts: [f64; PARTS],
}

impl Variable {
    pub const fn new(name: &str, value: f64) -> Self {
        Self {
            name: Name::new(name),
            parts: [value; PARTS],
        }
    }
}

/// What expressions are evaluated in.
#[derive(Default)]
pub struct Environment {
    /// Those in force, innermost last.
    pub variables: Vec<Variable>,
    /// Kept only to save allocating it each time.
    stack: Vec<f64>,
}

impl Environment {
    pub fn define(&mut self, name: Name, value: f64) {
        self.define_parts(name, [value; PARTS]);
    }

    pub fn define_parts(&mut self, name: Name, parts: [f64; PARTS]) {
        self.variables.push(Variable { name, parts });
    }

    /// NaN if there is no such variable.
    pub fn number(&self, name: Name) -> f64 {
        let found = self
            .variables
            .iter()
            .rfind(|variable| variable.name == name);
        found.map_or(f64::NAN, |variable| variable.parts[0])
    }

    pub fn has(&self, name: Name) -> bool {
        self.variables.iter().any(|variable| variable.name == name)
    }
}

impl Expression {
    pub fn parse(text: &str) -> Result<Self, Slip> {
        parser::parse(text)
    }

    /// The number of operations that one evaluation takes.
    pub fn cost(&self) -> usize {
        self.operations.len()
    }

    pub fn is_one_variable(&self) -> bool {
        matches!(self.operations[..], [Operation::Load(_, None)])
    }

    /// NaN if a variable is missing from `environment`.
    pub fn evaluate(&self, environment: &mut Environment) -> f64 {
        self.evaluate_part(environment, 0)
    }

    /// With each point or colour standing for this `part` of itself.
    pub fn evaluate_part(&self, environment: &mut Environment, part: usize) -> f64 {
        let Environment { variables, stack } = environment;
        stack.clear();
        // The top of the stack lives in a register.
        let mut top = 0.0;
        for operation in &self.operations {
            let mut below = || stack.pop().unwrap_or(f64::NAN);
            top = match *operation {
                Operation::Add => below() + top,
                Operation::Subtract => below() - top,
                Operation::Multiply => below() * top,
                Operation::Divide => below() / top,
                Operation::Push(value) => {
                    stack.push(top);
                    value
                }
                Operation::Load(name, named) => {
                    stack.push(top);
                    variables
                        .iter()
                        .rfind(|variable| variable.name == name)
                        .map_or(f64::NAN, |variable| {
                            variable.parts[named.map_or(part, usize::from)]
                        })
                }
                Operation::Call { body, arguments } => {
                    stack.push(top);
                    let first = stack.len() - arguments;
                    let value = body(&stack[first..]);
                    stack.truncate(first);
                    value
                }
            };
        }
        top
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn value(text: &str, t: f64) -> f64 {
        let mut environment = Environment::default();
        environment.define(Name::TIME, t);
        Expression::parse(text).unwrap().evaluate(&mut environment)
    }

    #[test]
    fn arithmetic_is_that_of_a_maths_book() {
        for (text, expected) in [
            ("1 + 2 * 3 - 8 / 4 / 2", 6.0),
            ("-2^2", -4.0),
            ("2^3^2", 512.0),
            ("2**-1", 0.5),
            ("1e-3 * 1E3 + .5", 1.5),
            ("-1 % 4", 3.0),
            ("t < 4 && !(t == 3) || 0", 1.0),
            ("1 < t < 1.5", 0.0),
            ("if(t >= 2, max(1, 7, 3), 0)", 7.0),
            ("SIN(pi / 2) + round(-2.5)", -1.0),
            ("keys(t, 0, 10, 1, 20, 5, 60)", 30.0),
            ("glide(t, 0, 0, 4, 10) + keys(9, 0, 1, 1, 2)", 7.0),
            ("ease(ramp(t, 1, 3)) + tri(0.25) + lerp(2, 4, 0.5)", 4.0),
        ] {
            assert_eq!(value(text, 2.0), expected, "{text}");
        }
    }

    /// Scenes depend on these very values, which were worked out from SplitMix64's definition.
    #[test]
    fn random_numbers_are_fixed_by_their_index_and_seed() {
        assert_eq!(value("random(3)", 0.0), 0.009898220940596558);
        assert_eq!(value("random(3, 1)", 0.0), 0.08932826491966561);
        assert_eq!(value("random(3, 2)", 0.0), 0.008795309122386685);
        assert_eq!(value("random(-0.5, 2)", 0.0), 0.5151158179894526);
        assert_eq!(value("random(-0, -0)", 0.0), value("random(0, 0)", 0.0));
    }

    #[test]
    fn noise_eases_from_one_random_value_to_the_next() {
        // 3s² − 2s³ is 0, 5/32 and 1/2 at these shares of the way.
        for (share, eased) in [(0.0, 0.0), (0.25, 0.156_25), (0.5, 0.5)] {
            for whole in -3..20 {
                let whole = f64::from(whole);
                let left = value("2 * random(t, 7) - 1", whole);
                let right = value("2 * random(t + 1, 7) - 1", whole);
                let expected = left + (right - left) * eased;
                let found = value("noise(t, 7)", whole + share);
                assert!((found - expected).abs() < 1e-12, "at {whole} + {share}");
            }
        }
    }

    #[test]
    fn noise_is_smooth_and_spans_its_range() {
        let samples: Vec<f64> = (0..2000)
            .map(|step| value("noise(t, 7)", f64::from(step) / 100.0))
            .collect();
        for pair in samples.windows(2) {
            assert!((pair[1] - pair[0]).abs() < 0.04, "{pair:?}");
        }
        let highest = samples.iter().copied().fold(0.0, f64::max);
        let lowest = samples.iter().copied().fold(0.0, f64::min);
        assert!(0.5 < highest && highest <= 1.0, "{highest}");
        assert!((-1.0..-0.5).contains(&lowest), "{lowest}");
    }

    #[test]
    fn faults_are_named_and_placed() {
        for (text, message, place) in [
            ("50 + sine(t)", "did you mean `sin`", 5..9),
            ("2 t", "write `*`", 2..3),
            ("min(1)", "takes 2 or more", 0..3),
            ("sin(1, 2)", "takes 1 arguments, not 2", 0..3),
            ("hypot(1)", "takes 2 or 3", 0..5),
            ("keys(t)", "takes 3 or more", 0..4),
            ("keys(t, 0, 1, 2)", "takes a time and then pairs", 0..4),
            ("1.2.3e4", "`1.2.3e4` is not a finite number", 0..7),
            ("(1 + 2", "never closed", 0..1),
            ("1,5", "decimal", 1..2),
            ("1 +", "ends where a number", 3..3),
            ("t = 1", "`==`", 2..3),
            (&"(".repeat(100_000), "deeper than", 64..65),
            (&"-".repeat(100_000), "deeper than", 64..65),
        ] {
            let Slip { error, bytes } = Expression::parse(text).unwrap_err();
            assert!(error.summary().contains(message), "{}", error.summary());
            assert_eq!(bytes, place, "{message}");
        }
    }

    const TOKENS: &str = "([-+*/^%()<>=!&|,. 0-9eté×]|sin|keys|noise|clamp){0,14}";

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn any_text_parses_or_is_blamed_within_itself(text in TOKENS) {
            let expression = match Expression::parse(&text) {
                Ok(expression) => expression,
                Err(slip) => {
                    prop_assert!(text.get(slip.bytes).is_some());
                    return Ok(());
                }
            };
            for mention in &expression.mentions {
                prop_assert_eq!(&text[mention.bytes.clone()], &mention.name);
            }
            // Every operand is used up, which leaves only what the first one pushed down.
            let mut environment = Environment::default();
            expression.evaluate(&mut environment);
            prop_assert_eq!(environment.stack, [0.0]);

            let plain = value(&text, 2.0);
            let bracketed = value(&format!("( {text} )"), 2.0);
            prop_assert!(plain == bracketed || (plain.is_nan() && bracketed.is_nan()));
        }
    }
}
