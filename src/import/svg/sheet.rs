//! Gathers an SVG's lines and areas as display-list items, clipped, and within a limit on the work.

use super::clip::ClipPath;
use super::ink::illuminate;
use crate::display_list::{DisplayList, Fill, Item, Pen, Primitive};
use crate::error::{Error, Result};
use crate::geometry::{BezPath, Chain, Rect, flatten, path_through};
use kurbo::Shape;

/// In scene units: a tenth of a pixel at 1080 lines.
const TOLERANCE: f64 = 0.04;
/// How far past the page things are kept, so that rounding cannot cut off a line on its edge.
const BLEED: f64 = 0.01;
const MOST_POINTS: usize = 4_000_000;
/// Tests of a point against a side of a clip path.
const MOST_WORK: usize = 200_000_000;
/// Three points whose cross product is no larger than this lie in a line.
const IN_LINE: f64 = 1e-6;

pub struct Sheet {
    page: Rect,
    /// Those in force, the outermost first.
    pub clips: Vec<ClipPath>,
    items: Vec<Item>,
    /// The area of each item.
    areas: Vec<f64>,
    points: usize,
    work: usize,
}

impl Sheet {
    pub fn new(page: Rect) -> Self {
        Self {
            page,
            clips: vec![ClipPath::rectangle(page.inflate(BLEED, BLEED))],
            items: Vec::new(),
            areas: Vec::new(),
            points: 0,
            work: 0,
        }
    }

    /// `path` as straight lines, finely enough where it is on the page.
    pub fn chains(&self, path: &BezPath) -> Vec<Chain> {
        if path.is_finite() {
            flatten(path, self.page, TOLERANCE)
        } else {
            Vec::new()
        }
    }

    pub fn add_lines(&mut self, mut chains: Vec<Chain>, pen: Pen) -> Result<()> {
        self.spend(&chains)?;
        for clip in &self.clips {
            chains = clip.cut_lines(&chains);
        }
        self.add(open_path(chains), pen, None);
        Ok(())
    }

    pub fn add_area(&mut self, rings: Vec<Chain>, pen: Pen, fill: Fill) -> Result<()> {
        self.spend(&rings)?;
        let mut path = BezPath::new();
        for mut ring in rings {
            for clip in &self.clips {
                ring = clip.cut_area(ring);
            }
            if has_inside(&ring) {
                path.extend(path_through(ring, true));
            }
        }
        self.add(path, pen, Some(fill));
        Ok(())
    }

    /// What has been drawn, as light on a dark screen.
    pub fn into_list(mut self) -> DisplayList {
        illuminate(&mut self.items, &self.areas, self.page);
        DisplayList {
            palette: None,
            items: self.items.into(),
            page: 0,
        }
    }

    fn spend(&mut self, chains: &[Chain]) -> Result<()> {
        let points: usize = chains.iter().map(Vec::len).sum();
        let sides: usize = self.clips.iter().map(ClipPath::cost).sum();
        self.points += points;
        self.work += points * sides;
        if self.points > MOST_POINTS || self.work > MOST_WORK {
            return Err(Error::new(format!(
                "the drawing expands past the limit of {MOST_POINTS} points, or fewer under intricate clip paths"
            )));
        }
        Ok(())
    }

    fn add(&mut self, path: BezPath, pen: Pen, fill: Option<Fill>) {
        let is_visible = !path.elements().is_empty() && pen.intensity > 0.0;
        let area = path.area().abs();
        let primitive = Primitive::Path(path);
        if is_visible && primitive.is_finite() {
            self.areas.push(area);
            self.items.push(Item {
                primitive,
                pen,
                fill,
                clip: None,
            });
        }
    }
}

/// One subpath for each chain.
pub fn open_path(chains: Vec<Chain>) -> BezPath {
    chains
        .into_iter()
        .flat_map(|chain| path_through(chain, false))
        .collect()
}

/// SVG fills a straight line too, unless it says otherwise, but that has no inside.
fn has_inside(ring: &Chain) -> bool {
    ring.array_windows()
        .any(|&[a, b]| (a - ring[0]).cross(b - ring[0]).abs() > IN_LINE)
}
