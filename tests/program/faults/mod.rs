//! Inputs that are easy to get wrong.

#[cfg(target_os = "linux")]
mod cost;
