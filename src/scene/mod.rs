//! From a RON scene to its display list at any moment.

mod builtin;
mod check;
mod evaluate;
mod expression;
mod loader;
mod number;
mod shapes;
mod solids;
mod syntax;
#[cfg(test)]
mod tests;
mod unmoving;

pub use builtin::{BUILT_IN, STARTER};
pub use loader::{Loaded, Loader};
pub use syntax::Displays;

use crate::display_list::{DisplayList, Drawing, Items};
use crate::error::{Error, Result};
use crate::hardware::Tube;
use crate::notation::{BuiltIn, Document, Mark, Pair};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use evaluate::{Evaluator, Inherited, Stop};
use loader::NoFiles;
use number::Placed;
use std::sync::{Arc, Mutex};
use syntax::SceneFile;
use unmoving::Unmoving;

const DEFAULT_SIZE: Resolution = Resolution::new(320, 240);

/// A checked scene in the format of `docs/scenes.md`, ready to be shown.
#[derive(Debug)]
pub struct Scene {
    document: Document,
    file: SceneFile,
    tubes: Vec<Tube>,
    is_still: bool,
    /// The list at time 0.
    first: Arc<DisplayList>,
    unmoving: Vec<Unmoving>,
    warnings: Mutex<Warnings>,
}

#[derive(Debug, Default)]
struct Warnings {
    unread: Vec<String>,
    /// The places that have been warned about.
    given: Vec<Mark>,
}

impl Scene {
    /// One of the scenes that `glowtube list scenes` names.
    pub(crate) fn built_in(name: &str) -> Result<Self> {
        Self::new(BuiltIn::find("scene", name, BUILT_IN)?, &mut NoFiles)
    }

    pub(crate) fn new(document: Document, loader: &mut dyn Loader) -> Result<Self> {
        let file: SceneFile = document.parse()?;
        let findings =
            check::check(&file, loader).map_err(|(error, mark)| document.locate(error, mark))?;
        if let Some(Placed(duration, mark)) = &file.duration
            && !(1e-6..=1e9).contains(&duration.0)
        {
            return Err(
                document.locate(Error::new("the duration is in seconds, and above 0"), *mark)
            );
        } else if file.tubes.len() > 2 {
            return Err(document.locate(
                Error::new("a scene names at most two tubes"),
                document.field("tubes"),
            ));
        }
        let mut scene = Self {
            tubes: file
                .tubes
                .iter()
                .map(|tube| tube.build(&document))
                .collect::<Result<_>>()?,
            document,
            file,
            is_still: findings.is_still,
            first: Arc::default(),
            unmoving: Vec::new(),
            warnings: Mutex::new(Warnings {
                unread: findings.warnings,
                given: Vec::new(),
            }),
        };
        let mut ends = Vec::new();
        let (first, stopped) = scene.evaluate(Seconds::ZERO, |end| ends.push(end));
        if let Some((error, mark)) = stopped {
            return Err(scene.document.locate(error, mark));
        }
        if let Some(whole) = first.items.parts().first().filter(|_| !scene.is_still) {
            scene.unmoving = unmoving::find(&whole.items, &findings.moves, &ends);
        }
        // Made again if it can now share its parts with later lists.
        let shares = scene.unmoving.iter().any(|stretch| stretch.part.recurs);
        scene.first = Arc::new(if shares {
            scene.evaluate(Seconds::ZERO, |_| ()).0
        } else {
            first
        });
        Ok(scene)
    }

    /// The list at `time`, and the limit that cut it short if one did.
    ///
    /// `made` hears where each top-level item that is evaluated ends in it.
    fn evaluate(
        &self,
        time: Seconds,
        mut made: impl FnMut(usize),
    ) -> (DisplayList, Option<(Error, Mark)>) {
        let (mut evaluator, root) = (
            Evaluator::new(&self.file, time),
            Inherited::root(self.size().height),
        );
        let (mut items, mut unmoving, mut next) =
            (Items::default(), self.unmoving.iter().peekable(), 0);
        let mut outcome = Ok(());
        while next < self.file.items.len() && outcome.is_ok() {
            let Some(Unmoving { sources, part }) =
                unmoving.next_if(|stretch| stretch.sources.start == next)
            else {
                outcome = evaluator.items(&self.file.items[next..=next], &root);
                made(evaluator.earlier + evaluator.items.len());
                next += 1;
                continue;
            };
            if part.recurs {
                items.append(std::mem::take(&mut evaluator.items).into());
                items.append(part.clone());
                evaluator.earlier = items.len();
            } else {
                evaluator.items.extend_from_slice(&part.items);
            }
            next = sources.end;
        }
        let page = self
            .file
            .page
            .as_ref()
            .map_or(0, |page| evaluator.raw(page).floor() as i64);
        for mark in evaluator.dropped {
            self.warn(
                Error::new(format!(
                    "this is not a finite number at t = {:.3}, so its item is left out",
                    time.0
                )),
                mark,
            );
        }
        let stopped = if let Err(Stop::OverLimit(error, mark)) = outcome {
            Some((error, mark))
        } else {
            None
        };
        items.append(evaluator.items.into());
        (DisplayList { items, page }, stopped)
    }

    fn warn(&self, warning: Error, mark: Mark) {
        let mut warnings = lock(&self.warnings);
        if warnings.given.len() < 16 && !warnings.given.contains(&mark) {
            warnings.given.push(mark);
            warnings
                .unread
                .push(self.document.locate(warning, mark).summary());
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
}

impl Drawing for Scene {
    fn size(&self) -> Resolution {
        self.file
            .size
            .map_or(DEFAULT_SIZE, |Pair([width, height])| {
                Resolution::new(width.0, height.0)
            })
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        if self.is_still || time == Seconds::ZERO {
            return Arc::clone(&self.first);
        }
        let (list, stopped) = self.evaluate(time, |_| ());
        if let Some((error, mark)) = stopped {
            self.warn(
                error.help(format!("at t = {:.3} the rest is left out", time.0)),
                mark,
            );
        }
        Arc::new(list)
    }

    fn is_still(&self) -> bool {
        self.is_still
    }

    fn duration(&self) -> Option<Seconds> {
        self.file
            .duration
            .as_ref()
            .map(|duration| Seconds(duration.0.0))
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings).unread)
    }
}
