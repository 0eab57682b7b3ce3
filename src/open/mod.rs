//! From a name that the user gave to what it holds. This is where `import` and `host` meet.

pub mod content;
mod folder;

pub use folder::Folder;
