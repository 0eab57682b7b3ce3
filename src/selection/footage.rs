//! What a video knows beyond being a drawing.

use crate::display_list::Drawing;
use crate::units::{Hertz, Seconds};

/// Pictures at a steady rate, whose end is known only when it is reached. The last one then stays.
pub trait Footage: Drawing {
    /// Frames a second, or fields if it is interlaced.
    fn rate(&self) -> Hertz;

    /// What its header says, which is fit only for a progress bar.
    fn stated_length(&self) -> Option<Seconds>;

    /// Its length, if its end has been seen.
    fn known_length(&self) -> Option<Seconds>;

    /// Its length, if it has no picture of its own at `time`. This reads as far as that.
    fn end_before(&self, time: Seconds) -> Option<Seconds>;

    /// Whether it is a single picture, and so no video at all.
    fn is_one_picture(&self) -> bool;

    /// Whether it comes from a pipe, and so cannot go back.
    fn is_piped(&self) -> bool;

    /// How much of a live input has been delivered, until it ends.
    fn arrived(&self) -> Option<Seconds> {
        None
    }
}
