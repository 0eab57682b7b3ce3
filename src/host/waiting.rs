//! Waiting for another thread, while also watching for what cannot wake this one.

use std::sync::{Condvar, MutexGuard, PoisonError};
use std::time::Duration;

/// Lets go of `state` until it has `changed`, or for `longest`.
pub fn wait<'a, T>(
    changed: &Condvar,
    state: MutexGuard<'a, T>,
    longest: Duration,
) -> MutexGuard<'a, T> {
    let waited = changed.wait_timeout(state, longest);
    let (state, _) = waited.unwrap_or_else(PoisonError::into_inner);
    state
}
