//! What is written over the tubes.

use super::lettering;
use crate::display_list::font::boxes_warning;
use crate::script::{Chapter, Script};
use std::collections::BTreeSet;
use unicode_normalization::UnicodeNormalization;

#[derive(Clone, Default, PartialEq)]
pub struct Heading {
    pub title: String,
    /// What to notice.
    pub caption: String,
    /// What takes its place during each shot. It is empty if no shot has words of its own.
    pub of_shots: Vec<Heading>,
}

impl Heading {
    /// A shot of `script` keeps whichever of the two it does not replace.
    pub fn new(title: &str, caption: &str, script: &Script) -> Self {
        let plain = |title: &str, caption: &str| Self {
            title: title.into(),
            caption: caption.into(),
            of_shots: Vec::new(),
        };
        let mut heading = plain(title, caption);
        let has_words = |chapter: &Chapter| chapter.title.is_some() || chapter.caption.is_some();
        if script.chapters.iter().any(has_words) {
            for chapter in &script.chapters {
                let title = chapter.title.as_deref().unwrap_or(shown_part(title));
                let caption = chapter.caption.as_deref().unwrap_or(shown_part(caption));
                heading.of_shots.push(plain(title, caption));
            }
        }
        heading
    }

    pub(super) fn during(&self, shot: Option<usize>) -> &Self {
        shot.and_then(|shot| self.of_shots.get(shot))
            .unwrap_or(self)
    }

    /// Each that is ever shown.
    pub(super) fn shown(&self) -> &[Self] {
        if self.of_shots.is_empty() {
            std::slice::from_ref(self)
        } else {
            &self.of_shots
        }
    }

    /// If it has characters that cannot be shown.
    pub fn warning(&self) -> Option<String> {
        let mut missing = BTreeSet::new();
        for heading in self.shown() {
            let characters = heading.title.nfc().chain(heading.caption.nfc());
            missing.extend(characters.filter(|character| lettering::lacks(*character)));
        }
        (!missing.is_empty())
            .then(|| boxes_warning("the typeface of titles and captions", &missing))
    }
}

/// No more than could ever be read, since every shot has a copy.
fn shown_part(text: &str) -> &str {
    const MOST_BYTES: usize = 2000;
    &text[..text.floor_char_boundary(MOST_BYTES)]
}
