//! What the user has selected: an input, the tubes that show it, and the sound that goes with it.

mod assignment;
mod choices;
mod cut;
mod footage;
mod input;
mod listening;
mod overlay_choice;
mod pace;
mod paper_tube;
mod reading;
mod sides;
#[cfg(test)]
mod tests;
mod trouble;

pub use assignment::Assignment;
pub use choices::{Choices, lock_refresh};
pub use cut::Cut;
pub use footage::Footage;
pub use input::{Input, Kind};
pub use listening::Listening;
pub use overlay_choice::OverlayChoice;
pub use pace::Pace;
pub use reading::{ReadAs, ReadOptions};
pub use sides::{Shown, Side, Sides};
pub use trouble::Trouble;
