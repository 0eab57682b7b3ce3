//! One of several recordings that join into the whole clip.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Part {
    /// From 1.
    number: u64,
    pub count: u64,
}

impl Part {
    pub fn is_last(self) -> bool {
        self.number == self.count
    }

    /// Its frames, of a clip that has so many in all. The parts' lengths differ by one at most.
    pub fn frames(self, whole: u64) -> Range<u64> {
        let end_of = |number: u64| u128::from(whole) * u128::from(number) / u128::from(self.count);
        end_of(self.number - 1) as u64..end_of(self.number) as u64
    }
}

impl FromStr for Part {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let whole_number = |text: &str| text.trim().parse::<u64>().ok();
        let numbers = text
            .split_once('/')
            .and_then(|(number, count)| whole_number(number).zip(whole_number(count)));
        match numbers {
            None => Err("expected two whole numbers, such as 2/8 for the second of eight".into()),
            Some((_, 0)) => Err("there must be at least one part".into()),
            Some((number, count)) if (1..=count).contains(&number) => Ok(Self { number, count }),
            Some((_, count)) => Err(format!("the parts are numbered from 1 to {count}")),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.number, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_have_each_frame_once_and_are_as_even_as_can_be() {
        for (whole, count) in [(1, 1), (7, 7), (100, 7), (u64::MAX, 3)] {
            let mut next = 0;
            for number in 1..=count {
                let frames = Part { number, count }.frames(whole);
                assert_eq!(frames.start, next);
                assert!(frames.end - frames.start - whole / count <= 1);
                next = frames.end;
            }
            assert_eq!(next, whole);
        }
    }
}
