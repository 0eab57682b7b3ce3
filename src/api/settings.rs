//! A tube as text, and setting by setting.

use crate::error::Result;
use crate::hardware::{self, SETTINGS, Tube};
use crate::notation::Document;
use std::ops::RangeInclusive;

/// One setting of a [`Tube`], as [`Tube::settings`] lists it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Setting {
    /// Its name in files, and for [`Tube::set`].
    pub key: &'static str,
    /// As RON, which [`Tube::set`] takes.
    pub value: String,
    /// What it does, in a sentence.
    pub meaning: &'static str,
    /// The valid values, if it is a number.
    pub range: Option<RangeInclusive<f64>>,
    /// The names that it can have, if it has any. A phosphor or a mode can also be written out.
    pub names: Vec<&'static str>,
}

impl Tube {
    /// Reads a tube from RON text, such as [`to_ron`](Self::to_ron) gives.
    ///
    /// ```
    /// use glowtube::Tube;
    ///
    /// let tube = Tube::parse(r#"Tube(name: "mine", base: "scope", glow: 0.2)"#)?;
    /// assert_eq!(tube.name(), "mine");
    /// assert_eq!(Tube::parse(&tube.to_ron())?, tube);
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is not a valid tube. The error names the place and shows the line.
    pub fn parse(text: &str) -> Result<Self> {
        Self::from_document(&Document::new("tube", text))
    }

    /// What captions call it. See [`parse`](Self::parse) for an example.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The value of one setting, as [`set`](Self::set) takes it.
    ///
    /// ```
    /// let mut tube = glowtube::Tube::preset("pvm")?;
    /// tube.set("glow", "0.25")?;
    /// assert_eq!(tube.get("glow")?, "0.25");
    /// assert_eq!(tube.get("mask")?, "Grille");
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such setting, or this kind of tube lacks it.
    pub fn get(&self, key: &str) -> Result<String> {
        let setting = hardware::Setting::named(key)?;
        setting.admit(None, None, self.display)?;
        Ok(self.value(setting.key))
    }

    /// Every setting that this kind of tube has, for a menu or a panel.
    ///
    /// ```
    /// let tube = glowtube::Tube::preset("vectrex")?;
    /// let sliders: Vec<_> = tube.settings().filter(|setting| setting.range.is_some()).collect();
    /// assert!(sliders.iter().any(|setting| setting.key == "persistence"));
    /// # Ok::<(), glowtube::Error>(())
    /// ```
    pub fn settings(&self) -> impl Iterator<Item = Setting> + use<> {
        let display = self.display;
        let all = SETTINGS.iter().zip(self.values());
        let own = all.filter(move |(setting, _)| setting.scope.covers(display));
        own.map(|(setting, value)| Setting {
            key: setting.key,
            value,
            meaning: setting.meaning,
            range: setting.range.clone(),
            names: (setting.names)(),
        })
    }
}
