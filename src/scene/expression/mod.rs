//! Arithmetic on `t` and other named numbers, compiled to run on a stack.

mod functions;
mod parser;

use crate::error::Error;
use functions::Function;
use std::ops::Range;

pub use functions::CONSTANTS;

/// A variable's name, hashed so that looking it up costs one comparison.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name(u64);

impl Name {
    pub const TIME: Self = Self::new("t");

    /// FNV-1a.
    pub const fn new(text: &str) -> Self {
        let (mut hash, mut index) = (0xcbf2_9ce4_8422_2325_u64, 0);
        while index < text.len() {
            hash = (hash ^ text.as_bytes()[index] as u64).wrapping_mul(0x100_0000_01b3);
            index += 1;
        }
        Self(hash)
    }
}

#[derive(Clone, Copy, Debug)]
enum Operation {
    Push(f64),
    Load(Name),
    Add,
    Subtract,
    Multiply,
    Divide,
    /// With this many arguments.
    Call(Function, usize),
}

#[derive(Clone, Debug, Default)]
pub struct Expression {
    operations: Vec<Operation>,
    /// Each use of a variable, with its bytes in the source.
    pub variables: Vec<(String, Range<usize>)>,
}

/// The variables in force, innermost last.
#[derive(Default)]
pub struct Environment {
    pub variables: Vec<(Name, f64)>,
    stack: Vec<f64>,
}

impl Expression {
    /// On failure, the error and the bytes of `text` to blame.
    pub fn parse(text: &str) -> Result<Self, (Error, Range<usize>)> {
        parser::parse(text)
    }

    /// The number of operations that one evaluation takes.
    pub fn cost(&self) -> usize {
        self.operations.len()
    }

    /// NaN if a variable is missing from `scope`.
    pub fn evaluate(&self, scope: &mut Environment) -> f64 {
        let Environment { variables, stack } = scope;
        stack.clear();
        // The top of the stack lives in a register.
        let mut top = 0.0;
        for op in &self.operations {
            let mut below = || stack.pop().unwrap_or(f64::NAN);
            top = match *op {
                Operation::Add => below() + top,
                Operation::Subtract => below() - top,
                Operation::Multiply => below() * top,
                Operation::Divide => below() / top,
                Operation::Push(value) => {
                    stack.push(top);
                    value
                }
                Operation::Load(name) => {
                    stack.push(top);
                    variables
                        .iter()
                        .rfind(|variable| variable.0 == name)
                        .map_or(f64::NAN, |variable| variable.1)
                }
                Operation::Call(function, count) => {
                    stack.push(top);
                    let first = stack.len() - count;
                    let value = function(&stack[first..]);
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
        let mut scope = Environment {
            variables: vec![(Name::TIME, t)],
            ..Environment::default()
        };
        Expression::parse(text).unwrap().evaluate(&mut scope)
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

    #[test]
    fn noise_is_smooth_and_depends_on_its_seed() {
        let samples: Vec<f64> = (0..2000)
            .map(|step| value("noise(t, 7)", f64::from(step) / 100.0))
            .collect();
        assert!(
            samples
                .windows(2)
                .all(|pair| (pair[1] - pair[0]).abs() < 0.04 && pair[0].abs() <= 1.0)
        );
        assert!(
            samples.iter().any(|sample| *sample > 0.5)
                && samples.iter().any(|sample| *sample < -0.5)
        );
        assert_ne!(value("random(3, 1)", 0.0), value("random(3, 2)", 0.0));
    }

    #[test]
    fn faults_are_named_and_placed() {
        for (text, message, place) in [
            ("50 + sine(t)", "did you mean `sin`", 5..9),
            ("2 t", "write `*`", 2..3),
            ("min(1)", "takes 2 or more", 0..3),
            ("(1 + 2", "never closed", 0..1),
            ("1,5", "decimal", 1..2),
            ("1 +", "ends where a number", 3..3),
            ("t = 1", "`==`", 2..3),
            (&"(".repeat(100_000), "deeper than", 64..65),
            (&"-".repeat(100_000), "deeper than", 64..65),
        ] {
            let (error, bytes) = Expression::parse(text).unwrap_err();
            assert!(error.summary().contains(message), "{}", error.summary());
            assert_eq!(bytes, place, "{message}");
        }
    }

    proptest! {
        #![proptest_config(seeded(5000))]

        #[test]
        fn any_text_parses_or_is_blamed_within_itself(text in "([-+*/^%()<>=!&|,. 0-9eté×]|sin|keys|noise|clamp){0,14}") {
            match Expression::parse(&text) {
                Ok(expression) => prop_assert!(expression.cost() > 0 && !expression.evaluate(&mut Environment::default()).to_string().is_empty()),
                Err((_, bytes)) => prop_assert!(text.get(bytes).is_some()),
            }
        }
    }
}
