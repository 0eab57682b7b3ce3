//! What goes wrong with an input while it is being read, perhaps on another thread.

use crate::error::Error;
use crate::sync::lock;
use std::sync::{Arc, Mutex};

/// Every clone tells the same user.
#[derive(Clone, Default)]
pub struct Trouble(Arc<Mutex<Untold>>);

#[derive(Default)]
struct Untold {
    warnings: Vec<String>,
    failure: Option<Error>,
}

impl Trouble {
    /// For an input that is imperfect, but gives all that it has.
    pub fn warn(&self, warning: impl Into<String>) {
        lock(&self.0).warnings.push(warning.into());
    }

    /// For one that has more than could be got from it. The first failure is the one that is kept.
    pub fn fail(&self, error: Error) {
        lock(&self.0).failure.get_or_insert(error);
    }

    pub fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.0).warnings)
    }

    /// Gives a failure once.
    pub fn check(&self) -> Result<(), Error> {
        lock(&self.0).failure.take().map_or(Ok(()), Err)
    }
}
