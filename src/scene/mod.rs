//! From a RON scene to its display list at any moment.

mod builtin;
mod check;
mod evaluate;
mod expression;
mod number;
mod shapes;
mod solids;
mod syntax;
#[cfg(test)]
mod tests;

pub use builtin::{BUILT_IN, STARTER};
pub use syntax::Displays;

use crate::display_list::{DisplayList, Drawing, Item};
use crate::error::{Error, Result};
use crate::hardware::Tube;
use crate::notation::{Document, Mark, Pair, same_name};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use evaluate::{Evaluator, State, Stop};
use number::Placed;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use syntax::SceneFile;

const DEFAULT_SIZE: Resolution = Resolution::new(320, 240);

/// A checked scene in the format of `docs/scenes.md`, ready to be shown.
#[derive(Debug)]
pub struct Scene {
    document: Document,
    file: SceneFile,
    tubes: Vec<Tube>,
    files: Vec<PathBuf>,
    is_still: bool,
    /// The list at time 0.
    first: Arc<DisplayList>,
    /// For each top-level item that does not move, its part of `first`.
    unmoving: Vec<Option<Range<usize>>>,
    warnings: Mutex<Warnings>,
}

#[derive(Debug, Default)]
struct Warnings {
    unread: Vec<String>,
    /// The places that have been warned about.
    given: Vec<Mark>,
}

impl Scene {
    /// Reads a scene file. The pictures that it names are found beside it.
    ///
    /// # Errors
    /// If the file cannot be read or is not a valid scene. The error names the place and shows the line.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        Self::new(Document::read(path)?, path.parent().unwrap_or(path))
    }

    /// Reads a scene from RON text. The pictures that it names are found in the working directory.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn parse(text: &str) -> Result<Self> {
        Self::new(Document::new("scene", text), Path::new(""))
    }

    /// One of the scenes that `glowtube list scenes` names.
    pub(crate) fn built_in(name: &str) -> Result<Self> {
        match BUILT_IN.iter().find(|scene| same_name(scene.0, name)) {
            Some((name, text)) => Self::new(Document::new(*name, *text), Path::new("")),
            None => Err(Error::unknown("scene", name, BUILT_IN.iter().map(|scene| scene.0))),
        }
    }

    pub(crate) fn new(document: Document, folder: &Path) -> Result<Self> {
        let file: SceneFile = document.parse()?;
        let findings = check::check(&file, folder).map_err(|(error, mark)| document.locate(error, mark))?;
        if let Some(Placed(duration, mark)) = &file.duration
            && !(1e-6..=1e9).contains(&duration.0)
        {
            return Err(document.locate(Error::new("the duration is in seconds, and above 0"), *mark));
        } else if file.tubes.len() > 2 {
            return Err(document.locate(Error::new("a scene names at most two tubes"), document.field("tubes")));
        }
        let mut scene = Self {
            tubes: file.tubes.iter().map(|tube| tube.build(&document)).collect::<Result<_>>()?,
            document,
            file,
            files: findings.files,
            is_still: findings.is_still,
            first: Arc::default(),
            unmoving: Vec::new(),
            warnings: Mutex::new(Warnings { unread: findings.warnings, given: Vec::new() }),
        };
        let mut parts = Vec::new();
        let (first, stopped) = scene.evaluate(Seconds::ZERO, |part| parts.push(part));
        if let Some((error, mark)) = stopped {
            return Err(scene.document.locate(error, mark));
        }
        scene.first = Arc::new(first);
        scene.unmoving = parts.into_iter().zip(findings.moves).map(|(part, moves)| (!moves).then_some(part)).collect();
        Ok(scene)
    }

    /// The list at `time`, and the limit that cut it short if one did. `made` hears of each item's part of it.
    fn evaluate(&self, time: Seconds, mut made: impl FnMut(Range<usize>)) -> (DisplayList, Option<(Error, Mark)>) {
        let (mut evaluator, root) = (Evaluator::new(&self.file, time), State::root(self.size().height));
        evaluator.items.reserve(self.first.items.len());
        let outcome = self.file.items.iter().enumerate().try_for_each(|(index, item)| {
            let start = evaluator.items.len();
            match self.unmoving.get(index) {
                Some(Some(part)) => evaluator.items.extend(self.first.items[part.clone()].iter().map(Item::clone)),
                _ => evaluator.items(std::slice::from_ref(item), &root)?,
            }
            made(start..evaluator.items.len());
            Ok(())
        });
        let page = self.file.page.as_ref().map_or(0, |page| evaluator.raw(page).floor() as i64);
        for mark in evaluator.dropped {
            self.warn(
                Error::new(format!("this is not a finite number at t = {:.3}, so its item is left out", time.0)),
                mark,
            );
        }
        let stopped = if let Err(Stop::OverLimit(error, mark)) = outcome { Some((error, mark)) } else { None };
        (DisplayList { items: evaluator.items, page }, stopped)
    }

    fn warn(&self, warning: Error, mark: Mark) {
        let mut warnings = lock(&self.warnings);
        if warnings.given.len() < 16 && !warnings.given.contains(&mark) {
            warnings.given.push(mark);
            warnings.unread.push(self.document.locate(warning, mark).summary());
        }
    }

    pub(crate) fn title(&self) -> Option<&str> {
        self.file.title.as_deref()
    }

    /// What to notice.
    pub(crate) fn caption(&self) -> Option<&str> {
        self.file.caption.as_deref()
    }

    pub(crate) fn displays(&self) -> Option<Displays> {
        self.file.display
    }

    pub(crate) fn tubes(&self) -> &[Tube] {
        &self.tubes
    }

    /// The other files that it was made from.
    pub(crate) fn files(&self) -> &[PathBuf] {
        &self.files
    }
}

impl Drawing for Scene {
    fn size(&self) -> Resolution {
        self.file.size.map_or(DEFAULT_SIZE, |Pair([width, height])| Resolution::new(width.0, height.0))
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        if self.is_still || time == Seconds::ZERO {
            return Arc::clone(&self.first);
        }
        let (list, stopped) = self.evaluate(time, |_| ());
        if let Some((error, mark)) = stopped {
            self.warn(error.help(format!("at t = {:.3} the rest is left out", time.0)), mark);
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        self.is_still
    }

    fn duration(&self) -> Option<Seconds> {
        self.file.duration.as_ref().map(|duration| Seconds(duration.0.0))
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings).unread)
    }
}
