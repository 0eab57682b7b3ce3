//! What a course uses: traced algorithms, their clips, and the two displays opened up.

mod displays;
mod scenes;
mod steps;
mod tracing;
