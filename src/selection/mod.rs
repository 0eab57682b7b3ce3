//! From what the user names and chooses to a stage that is ready to play.

mod choices;
mod input;
mod listening;

pub use choices::{Choices, Shown, Sides};
pub use input::{Input, Reading};
pub use listening::Listening;
