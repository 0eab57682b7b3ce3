//! A way to visit every number in an item, however its fields hold them.

use super::compound::{Coordinates, Value};
use super::number::{Dictionary, Mixture, Number, Paint, Placed, Scale, UpTo};
use super::syntax::Children;
use crate::display_list::{Color, Connectivity};
use crate::notation::{Keyword, LongQuoted, Pair, Quoted, Whole};
use std::sync::OnceLock;

/// Something that may hold numbers.
pub trait Numbers {
    fn each<'a>(&'a self, _visit: &mut dyn FnMut(&'a Number)) {}

    /// The same for those that stand for entries of the palette.
    fn each_entry<'a>(&'a self, _visit: &mut dyn FnMut(&'a Placed<Number>)) {}
}

impl Numbers for Number {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        visit(self);
    }
}

impl<const MAX: u64> Numbers for UpTo<MAX> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        visit(&self.0);
    }
}

impl<T: Numbers> Numbers for Placed<T> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        self.value.each(visit);
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        if let Some(value) = self {
            value.each(visit);
        }
    }

    fn each_entry<'a>(&'a self, visit: &mut dyn FnMut(&'a Placed<Number>)) {
        if let Some(value) = self {
            value.each_entry(visit);
        }
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        for value in self {
            value.each(visit);
        }
    }
}

impl<T: Numbers, const N: usize> Numbers for Pair<T, N> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        for value in &self.0 {
            value.each(visit);
        }
    }
}

impl<const N: usize> Numbers for Coordinates<N> {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        self.0.iter().for_each(visit);
    }
}

impl Numbers for Value {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        match self {
            Self::Number(number) | Self::Word(number, _) => visit(number),
            Self::Point(parts) => parts.iter().for_each(visit),
            Self::Color(paint) => paint.each(visit),
        }
    }
}

impl Numbers for Scale {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        match self {
            Self::Both(both) => visit(both),
            Self::Each(pair) => pair.each(visit),
        }
    }
}

impl Numbers for Paint {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        match self {
            Self::Named(_) => {}
            Self::Mixed(mixture) => mixture.each(visit),
            Self::Entry(number) => number.each(visit),
        }
    }

    fn each_entry<'a>(&'a self, visit: &mut dyn FnMut(&'a Placed<Number>)) {
        if let Self::Entry(number) = self {
            visit(number);
        }
    }
}

impl Numbers for Mixture {
    fn each<'a>(&'a self, visit: &mut dyn FnMut(&'a Number)) {
        match self {
            Self::Rgb(red, green, blue) => {
                red.each(visit);
                green.each(visit);
                blue.each(visit);
            }
            Self::Hsv(hue, saturation, value) => {
                hue.each(visit);
                saturation.each(visit);
                value.each(visit);
            }
        }
    }
}

// These hold none.
impl<K: Keyword> Numbers for K {}
impl Numbers for bool {}
impl Numbers for Connectivity {}
impl Numbers for Quoted {}
impl Numbers for LongQuoted {}
impl Numbers for Dictionary<Color> {}
impl<const MIN: usize, const MAX: usize> Numbers for Whole<MIN, MAX> {}
impl<T> Numbers for OnceLock<T> {}

// These have a scope of their own, so their numbers are not the item's.
impl Numbers for Children {}
impl Numbers for Dictionary<Value> {}
