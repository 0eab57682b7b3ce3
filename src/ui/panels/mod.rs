//! What stands beside the picture.

#![allow(dead_code, unused_imports)]

mod help;
mod order;
mod settings;
