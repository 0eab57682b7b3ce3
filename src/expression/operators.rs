//! The operators that expressions can use, and how tightly each binds.

use super::Operation;
use super::functions::{Body, modulo, power};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Precedence {
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
}

impl Precedence {
    pub const LOOSEST: Self = Self::Or;

    /// The loosest operator that can stand in the operand to the right of one like this.
    pub fn of_right_operand(self) -> Self {
        match self {
            Self::Or => Self::And,
            Self::And => Self::Comparison,
            Self::Comparison => Self::Sum,
            Self::Sum => Self::Product,
            // Powers group from the right, and bind more tightly than a sign before them.
            Self::Product | Self::Sign | Self::Power => Self::Sign,
        }
    }
}

pub struct Operator {
    pub spelling: &'static str,
    pub precedence: Precedence,
    pub(super) operation: Operation,
}

pub(super) const AND: Operation = binary(|a| f64::from(a[0] != 0.0 && a[1] != 0.0));
const OR: Operation = binary(|a| f64::from(a[0] != 0.0 || a[1] != 0.0));

/// A longer spelling comes before its prefix.
pub static INFIX: [Operator; 15] = [
    infix("||", Precedence::Or, OR),
    infix("&&", Precedence::And, AND),
    comparison("==", |a| f64::from(a[0] == a[1])),
    comparison("!=", |a| f64::from(a[0] != a[1])),
    comparison("<=", |a| f64::from(a[0] <= a[1])),
    comparison(">=", |a| f64::from(a[0] >= a[1])),
    comparison("<", |a| f64::from(a[0] < a[1])),
    comparison(">", |a| f64::from(a[0] > a[1])),
    infix("+", Precedence::Sum, Operation::Add),
    infix("-", Precedence::Sum, Operation::Subtract),
    infix("**", Precedence::Power, binary(power)),
    infix("*", Precedence::Product, Operation::Multiply),
    infix("/", Precedence::Product, Operation::Divide),
    infix("%", Precedence::Product, binary(modulo)),
    infix("^", Precedence::Power, binary(power)),
];

pub static PREFIX: [Operator; 3] = [
    prefix("-", |a| -a[0]),
    prefix("+", |a| a[0]),
    prefix("!", |a| f64::from(a[0] == 0.0)),
];

const fn binary(body: Body) -> Operation {
    Operation::Call { body, arguments: 2 }
}

const fn infix(spelling: &'static str, precedence: Precedence, operation: Operation) -> Operator {
    Operator {
        spelling,
        precedence,
        operation,
    }
}

const fn comparison(spelling: &'static str, body: Body) -> Operator {
    infix(spelling, Precedence::Comparison, binary(body))
}

const fn prefix(spelling: &'static str, body: Body) -> Operator {
    Operator {
        spelling,
        precedence: Precedence::Sign,
        operation: Operation::Call { body, arguments: 1 },
    }
}
