//! Settings that follow the time, such as `intensity: "1 + t"`.

use super::{Setting, Tube};
use crate::error::{Error, Result};
use crate::expression::{Amount, Formula};
use crate::script::Script;
use crate::units::Seconds;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// A setting that can change from frame to frame without a new screen or new optics.
struct Movable {
    key: &'static str,
    field: fn(&mut Tube) -> &mut f64,
}

macro_rules! movable {
    ($($key:ident),+) => {
        &[$(Movable { key: stringify!($key), field: |tube| &mut tube.$key }),+]
    };
}

const MOVABLE: &[Movable] = movable![
    intensity,
    exposure,
    focus,
    convergence,
    glow,
    halation,
    graticule_light,
    tint,
    saturation,
    noise,
    ghost,
    h_hold
];

/// One setting's course in time.
#[derive(Clone, Debug)]
pub struct Motion {
    pub key: &'static str,
    amount: Amount,
    /// Its shots overrule `amount`, whose `t` is then the scene's time.
    script: Option<Arc<Script>>,
    range: RangeInclusive<f64>,
    field: fn(&mut Tube) -> &mut f64,
}

impl Motion {
    /// Refuses a setting that cannot move.
    pub fn new(setting: &Setting, formula: &Formula) -> Result<Self> {
        Self::of_amount(setting, Amount::Moving(formula.clone()))
    }

    /// The same for an `amount` that need not move.
    pub fn of_amount(setting: &Setting, amount: Amount) -> Result<Self> {
        let (movable, range) = Self::movable(setting)?;
        Ok(Self {
            key: setting.key,
            amount,
            script: None,
            range: range.clone(),
            field: movable.field,
        })
    }

    fn movable(setting: &Setting) -> Result<(&'static Movable, &RangeInclusive<f64>)> {
        let key = setting.key;
        let movable = MOVABLE.iter().find(|movable| movable.key == key);
        movable.zip(setting.range.as_ref()).ok_or_else(|| {
            let keys: Vec<&str> = MOVABLE.iter().map(|movable| movable.key).collect();
            Error::new(format!("`{key}` cannot change in time"))
                .help(format!("those that can are {}", keys.join(", ")))
        })
    }

    /// It must be one that can move. For a name that is no setting at all, it suggests only those.
    pub fn setting_named(key: &str) -> Result<&'static Setting> {
        let movable = MOVABLE.iter().map(|movable| movable.key);
        let setting = Setting::named(key).map_err(|_| Error::unknown("setting", key, movable))?;
        Self::movable(setting)?;
        Ok(setting)
    }

    /// Held within the setting's range. Where it is no number, it is the least.
    pub fn at(&self, time: Seconds) -> f64 {
        let value = match &self.script {
            Some(script) => {
                let time = script.tempo.scene_time(time);
                script
                    .setting(self.key, time)
                    .unwrap_or_else(|| self.amount.at(time))
            }
            None => self.amount.at(time),
        };
        value.max(self.least()).min(*self.range.end())
    }

    pub fn least(&self) -> f64 {
        *self.range.start()
    }

    pub fn to_ron(&self) -> String {
        match &self.amount {
            Amount::Fixed(value) => value.to_string(),
            Amount::Moving(formula) => format!("{:?}", formula.text),
        }
    }
}

impl PartialEq for Motion {
    fn eq(&self, other: &Self) -> bool {
        self.key == other.key && self.to_ron() == other.to_ron()
    }
}

impl Tube {
    pub(crate) fn motion(&self, key: &str) -> Option<&Motion> {
        self.motions.iter().find(|motion| motion.key == key)
    }

    /// The most that `exposure` can come to. Light is taken as too faint to matter only if it would be at that.
    pub(crate) fn highest_exposure(&self) -> f64 {
        let motion = self.motion("exposure");
        motion.map_or(self.exposure, |motion| *motion.range.end())
    }

    /// Makes `key` follow `motion`, or with none stand still. Its field holds the value at time 0.
    pub(super) fn set_motion(&mut self, key: &str, motion: Option<Motion>) {
        self.motions.retain(|old| old.key != key);
        if let Some(motion) = motion {
            *(motion.field)(self) = motion.at(Seconds::ZERO);
            self.motions.push(motion);
            self.motions.sort_by_key(|motion| motion.key);
        }
    }

    /// This tube with every setting standing still at its value at `time`.
    pub(crate) fn at(&self, time: Seconds) -> Self {
        let mut tube = self.clone();
        for motion in std::mem::take(&mut tube.motions) {
            *(motion.field)(&mut tube) = motion.at(time);
        }
        tube
    }

    /// This tube with its knobs and its switch in the hands of `script`.
    pub(crate) fn directed(&self, script: &Arc<Script>) -> Self {
        let mut tube = self.clone();
        for Movable { key, field } in MOVABLE {
            let amount = match self.motion(key) {
                Some(motion) => motion.amount.clone(),
                None if script.turns(key) => Amount::Fixed(*field(&mut tube)),
                None => continue,
            };
            if let Ok(setting) = Setting::named(key)
                && setting.scope.covers(self.display)
                && let Ok(mut motion) = Motion::of_amount(setting, amount)
            {
                motion.script = Some(Arc::clone(script));
                tube.set_motion(key, Some(motion));
            }
        }
        let switches = [
            (&mut tube.switch_on_s, script.switch_on),
            (&mut tube.switch_off_s, script.switch_off),
        ];
        for (seconds, directed) in switches {
            // To a tube, 0 is never.
            let own = (*seconds > 0.0).then_some(Seconds(*seconds));
            if let Some(time) = directed.or(own) {
                *seconds = script.tempo.tube_time(time).0.max(f64::MIN_POSITIVE);
            }
        }
        tube
    }

    /// Whether it shows a still picture the same at all times.
    pub(crate) fn is_steady(&self) -> bool {
        self.motions.is_empty() && self.switch_on_s == 0.0 && self.switch_off_s == 0.0
    }
}
