//! What scene, tube and phosphor files share: reading text, RON, and the values both are written in.

mod built_in;
mod diagnosis;
mod document;
mod encoding;
mod fault;
mod keyword;
mod outline;
mod splitter;
mod values;

pub use built_in::BuiltIn;
pub(crate) use built_in::built_in;
pub use diagnosis::plainly;
pub use document::{Bookmark, Document};
pub use encoding::{LARGEST_FILE, decode_text, read_limited};
pub use fault::{Fault, Slip};
pub(crate) use keyword::keyword;
pub use keyword::{Keyword, deserialize_keyword, same_name};
pub use outline::overruns_a_value;
pub use splitter::{Piece, Splitter};
pub use values::{
    Bracketed, Finite, LongQuoted, Pair, Quoted, Version, Whole, Words, check_length,
};
