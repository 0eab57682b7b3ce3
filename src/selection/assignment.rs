//! One `--set`: which tube it is for, and what it changes.

use super::Side;
use crate::error::{Error, Result};
use crate::hardware::{Setting, Tube};
use crate::notation::{Keyword, same_name};

/// The one key that is not a [`Setting`].
const NAME: &str = "name";

/// One `KEY=VALUE` for a tube.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// It may start with `left.` or `right.`.
    pub key: String,
    pub value: String,
}

/// What a key means.
pub(super) struct Target {
    /// `None` for every tube.
    pub side: Option<Side>,
    /// `None` for the tube's name.
    pub setting: Option<&'static Setting>,
}

impl Assignment {
    pub(super) fn target(&self) -> Result<Target> {
        let (side, key) = match self.key.split_once('.') {
            Some((side, key)) => (Some(Side::parse(side)?), key),
            None => (None, &*self.key),
        };
        let setting = if same_name(key, NAME) {
            None
        } else {
            Some(Setting::named(key)?)
        };
        Ok(Target { side, setting })
    }

    /// Changes a tube that is not part of a comparison.
    pub fn apply_alone(&self, tube: &mut Tube) -> Result<()> {
        let target = self.target()?;
        if target.side.is_some() {
            return Err(self.lacks_a_comparison());
        }
        target.assign(tube, &self.value)
    }

    pub(super) fn lacks_a_comparison(&self) -> Error {
        let key = &self.key;
        let error = Error::new(format!(
            "`{key}` is for one side of a comparison, but there is only one tube"
        ));
        error.help("leave out the side")
    }
}

impl Target {
    /// Whether it changes `tube`, which is on `side` or on neither.
    pub fn reaches(&self, tube: &Tube, side: Option<Side>) -> bool {
        let is_on_side = self.side.is_none() || self.side == side;
        let has = |setting: &Setting| setting.scope.covers(tube.display);
        is_on_side && self.setting.is_none_or(has)
    }

    pub fn assign(&self, tube: &mut Tube, value: &str) -> Result<()> {
        match self.setting {
            Some(setting) => tube.set(setting.key, value)?,
            None => tube.name = value.into(),
        }
        Ok(())
    }
}
