//! The shots of a scene, as the controls show them.

use crate::script::{Chapter, Script};
use crate::units::Seconds;
use std::sync::Arc;

const LONGEST_NAME: usize = 80;

/// The start of a shot.
#[derive(Clone, Debug, PartialEq)]
pub struct Cut {
    pub time: Seconds,
    /// Its title, or else its caption, or else its number.
    pub name: String,
}

impl Cut {
    pub(super) fn all(script: &Script) -> Arc<[Self]> {
        let cut = |(number, chapter): (usize, &Chapter)| {
            let mut words = [&chapter.title, &chapter.caption].into_iter().flatten();
            let name = match words.find(|words| !words.is_empty()) {
                Some(words) => words.chars().take(LONGEST_NAME).collect(),
                None => format!("Shot {number}"),
            };
            Self {
                time: chapter.span.start,
                name,
            }
        };
        (1..).zip(&script.chapters).map(cut).collect()
    }
}
