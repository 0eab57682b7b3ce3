//! What scene, tube and phosphor files share: reading text, RON, and the values both are written in.

mod diagnosis;
mod document;
mod encoding;
mod values;

pub use document::{Document, Mark};
pub use encoding::{decode_text, read_limited};
pub(crate) use values::keyword;
pub use values::{Finite, Keyword, Pair, Quoted, Version, Whole, deserialize_keyword, same_name};
