//! A stream of frames.

use super::{Begun, Bytes, Supply};
use crate::error::{Error, Result};
use crate::host::stream::{Arrivals, Picture, Rewind};
use crate::import::frames::{Flaw, Layout, Y4m};
use crate::open::candidate::Candidate;
use crate::open::content::Reader;
use crate::selection::{Input, Trouble};
use crate::units::Hertz;
use std::sync::Arc;
use std::time::{Duration, Instant};

pub fn open(reader: Reader<'_>, candidate: Candidate, layout: Layout) -> Result<Input> {
    let Supply {
        name,
        bytes,
        reopen,
    } = Supply::of(candidate)?;
    let source = FrameSource {
        name,
        layout,
        trouble: reader.trouble.clone(),
    };
    let mut rest = source.clone().frames(bytes);
    let Some(Some(first)) = rest.next() else {
        reader.trouble.check()?;
        return Err(Error::new(format!("{} has no whole frame", source.name)));
    };
    let rewind = reopen.map(|reopen| -> Rewind {
        Box::new(move || match reopen() {
            Ok(bytes) => source.clone().frames(bytes),
            Err(cause) => {
                source
                    .trouble
                    .fail(Error::cannot("read", &source.name, cause));
                Box::new(std::iter::empty())
            }
        })
    });
    let mut begun = Begun {
        skipped: 0,
        first,
        rest,
        rate: layout.rate(),
        rewind,
    };
    if begun.is_live(reader) && matches!(layout, Layout::Y4m(y4m) if y4m.is_converted) {
        begun.rest = paced(begun.rest, begun.rate);
    }
    Input::from_video(begun.footage(reader)?, None)
}

#[derive(Clone)]
struct FrameSource {
    name: String,
    layout: Layout,
    trouble: Trouble,
}

impl FrameSource {
    /// Nothing marks where a frame starts, so they end at the first that cannot be read.
    fn frames(self, mut bytes: Bytes) -> Arrivals {
        if let Layout::Y4m(_) = self.layout
            && let Err(error) = Y4m::read_header(&mut bytes)
        {
            self.trouble
                .fail(error.context(format!("cannot read {}", self.name)));
            return Box::new(std::iter::empty());
        }
        Box::new((1..).map_while(move |number| self.read(&mut bytes, number).map(Some)))
    }

    fn read(&self, bytes: &mut Bytes, number: u64) -> Option<Picture> {
        let name = &self.name;
        match self.layout.read(bytes) {
            Ok(frame) => return Some(Arc::new(frame?)),
            Err(Flaw::CutShort) => self
                .trouble
                .warn(format!("{name} ends inside frame {number}")),
            Err(Flaw::Damaged(error)) => {
                self.trouble
                    .fail(error.context(format!("cannot read frame {number} of {name}")));
            }
        }
        None
    }
}

/// No faster than `rate`.
fn paced(arrivals: Arrivals, rate: Hertz) -> Arrivals {
    let mut due = Instant::now();
    Box::new(arrivals.inspect(move |_| {
        due += Duration::from_secs_f64(rate.period().0);
        std::thread::sleep(due.saturating_duration_since(Instant::now()));
    }))
}
