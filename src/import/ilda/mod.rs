//! ILDA laser shows: frames of points that a pair of mirrors visits in turn.

mod palette;
mod sections;
#[cfg(test)]
mod tests;

use crate::display_list::{Color, DisplayList, Drawing, Pen, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{Point, path_through};
use crate::sync::lock;
use crate::units::{Resolution, Seconds};
use sections::{Contents, Frame, Sample};
use std::sync::{Arc, Mutex};

const SIDE: usize = 480;
/// The scene's units that the mirrors' whole travel takes, which leaves the corners on a tube's face.
const TRAVEL: f64 = 0.94 * SIDE as f64;
/// A file has no pace of its own. Projectors scan so many points a second, and repeat a frame that is too short.
const POINTS_PER_SECOND: f64 = 30_000.0;
const SHORTEST_FRAME: usize = 1000;
/// A time that is a frame's start, but for rounding, falls in that frame. In points.
const ROUNDING: f64 = 1e-3;

pub struct LaserShow {
    file: Vec<u8>,
    frames: Vec<Frame>,
    /// For each frame, the points that have been scanned by its end.
    ends: Vec<usize>,
    /// The one with the most lit points.
    fullest: usize,
    /// The frame last asked for, with its list.
    latest: Mutex<Option<(usize, Arc<DisplayList>)>>,
    warnings: Mutex<Vec<String>>,
}

pub fn is_ilda(head: &[u8]) -> bool {
    head.strip_prefix(sections::SIGNATURE)
        .is_some_and(|rest| rest.first() == Some(&0))
}

pub fn read(file: Vec<u8>, name: &str) -> Result<LaserShow> {
    let Contents { frames, fault } = sections::read(&file);
    if frames.is_empty() {
        let fault = fault.map_or(String::new(), |fault| format!(": it {fault}"));
        return Err(Error::new(format!("{name} has no ILDA frame{fault}")));
    }
    let mut warnings = Vec::new();
    if let Some(fault) = fault {
        warnings.push(format!(
            "{name} {fault}, so it ends with frame {}",
            frames.len()
        ));
    }
    if frames.iter().any(|frame| frame.outruns_palette(&file)) {
        warnings.push(format!(
            "{name} uses colours that its palette lacks; they are white"
        ));
    }
    let mut ends = Vec::new();
    for frame in &frames {
        ends.push(ends.last().unwrap_or(&0) + frame.points().max(SHORTEST_FRAME));
    }
    let lit = |index: &usize| {
        frames[*index]
            .samples(&file)
            .filter(|sample| sample.color.is_some())
            .count()
    };
    Ok(LaserShow {
        fullest: (0..frames.len()).rev().max_by_key(lit).unwrap_or(0),
        file,
        frames,
        ends,
        latest: Mutex::default(),
        warnings: Mutex::new(warnings),
    })
}

impl LaserShow {
    fn frame(&self, index: usize) -> Arc<DisplayList> {
        let mut latest = lock(&self.latest);
        latest.take_if(|(kept, _)| *kept != index);
        let (_, list) = latest.get_or_insert_with(|| {
            let samples = self.frames[index].samples(&self.file);
            (index, Arc::new(list_of(samples)))
        });
        Arc::clone(list)
    }

    fn all_points(&self) -> f64 {
        self.ends[self.ends.len() - 1] as f64
    }
}

impl Drawing for LaserShow {
    fn size(&self) -> Resolution {
        Resolution::new(SIDE, SIDE)
    }

    fn at(&self, time: Seconds) -> Arc<DisplayList> {
        let scanned = (time.0 * POINTS_PER_SECOND + ROUNDING) % self.all_points();
        self.frame(self.ends.partition_point(|end| *end <= scanned as usize))
    }

    /// A show often starts in the dark.
    fn poster(&self) -> Arc<DisplayList> {
        self.frame(self.fullest)
    }

    fn is_still(&self) -> bool {
        self.frames.len() == 1
    }

    fn duration(&self) -> Option<Seconds> {
        (!self.is_still()).then(|| Seconds(self.all_points() / POINTS_PER_SECOND))
    }

    fn take_warnings(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.warnings))
    }
}

fn position(sample: Sample) -> Point {
    let middle = (SIDE - 1) as f64 / 2.0;
    let along = |steps: i16| middle + f64::from(steps) * TRAVEL / f64::from(u16::MAX);
    Point::new(along(sample.x), along(sample.y))
}

/// Each run of one colour is a path from the point before it. One that goes nowhere is a dot, unless it is the end of a line.
fn list_of(samples: impl Iterator<Item = Sample>) -> DisplayList {
    let samples: Vec<Sample> = samples.collect();
    let runs: Vec<&[Sample]> = samples.chunk_by(|a, b| a.color == b.color).collect();
    let mut list = DisplayList::default();
    for (index, run) in runs.iter().enumerate() {
        let Some(color) = run[0].color else { continue };
        let before = index.checked_sub(1).and_then(|index| runs[index].last());
        let mut points: Vec<Point> = before
            .into_iter()
            .chain(*run)
            .copied()
            .map(position)
            .collect();
        points.dedup();
        if points.len() > 1 {
            list.push(Primitive::Path(path_through(points, false)), pen(color));
        } else if before.is_none_or(|before| before.color.is_none()) {
            list.push(Primitive::Point(points[0]), pen(color));
        }
    }
    list
}

fn pen(color: Color) -> Pen {
    Pen {
        color,
        ..Pen::default()
    }
}
