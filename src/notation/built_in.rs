//! RON files that are compiled in, and found by name.

use super::{Document, same_name};
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub struct BuiltIn {
    pub name: &'static str,
    pub text: &'static str,
}

impl BuiltIn {
    /// The one of `files` that is called `name`. `kind` says what they are, for the error.
    pub fn find(kind: &str, name: &str, files: &[Self]) -> Result<Document> {
        match files.iter().find(|file| same_name(file.name, name)) {
            Some(file) => Ok(Document::new(file.name, file.text)),
            None => Err(Error::unknown(
                kind,
                name,
                files.iter().map(|file| file.name),
            )),
        }
    }
}

/// A slice of [`BuiltIn`] from rows of `"name" => "file to include",`.
macro_rules! built_in {
    ($($name:literal => $file:literal,)+) => {
        &[$($crate::notation::BuiltIn {
            name: $name,
            text: include_str!($file),
        }),+]
    };
}
pub(crate) use built_in;
