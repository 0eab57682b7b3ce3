//! A beam cannot paint over what it has drawn, so the lines under an opaque fill are left out beforehand.

use super::{TOLERANCE, Vectorizer};
use crate::display_list::Item;
use crate::geometry::clip::Segment;
use crate::geometry::hiding::{Area, Cover};
use crate::geometry::{Chain, Point};
use crate::vector::guns::Guns;

impl Vectorizer<'_> {
    /// Finds the fills that hide. `items` are all that will be added, each with its place in the list.
    pub fn hide_under<'a>(&mut self, items: impl Iterator<Item = (usize, &'a Item)>) {
        let areas: Vec<Area> = items
            .filter_map(|(index, item)| self.opaque_area(index, item))
            .collect();
        // Two flattenings of one curve lie within the tolerance, so neither hides the other.
        self.cover = (!areas.is_empty()).then(|| Cover::new(&areas, self.window, TOLERANCE));
    }

    fn opaque_area(&self, index: usize, item: &Item) -> Option<Area> {
        let fill = item
            .fill
            .filter(|fill| fill.hides && item.pen.intensity > 0.0)?;
        let mut rings = item.primitive.chains(self.to_beam, self.window, TOLERANCE);
        if let Some(window) = &item.clip {
            for ring in &mut rings {
                let in_scene: Chain = ring.iter().map(|&point| self.to_scene * point).collect();
                let to_beam = |point: Point| self.to_beam * point;
                *ring = window
                    .clip_area(in_scene)
                    .into_iter()
                    .map(to_beam)
                    .collect();
            }
        }
        Some(Area {
            level: index as u32,
            rings,
            rule: fill.rule,
        })
    }

    pub(super) fn push_unhidden(&mut self, line: Segment, guns: Guns) {
        let Some(cover) = &mut self.cover else {
            return self.push_whole(line, guns);
        };
        let parts: Vec<Segment> = cover.visible_parts(line, self.item).collect();
        for (from, to) in parts {
            // A scrap at a corner would be a point once it was rounded, and a point is bright.
            let is_scrap = (from, to) != line && from.distance(to) < TOLERANCE.max(self.dac_step);
            if !is_scrap {
                self.push_whole((from, to), guns);
            }
        }
    }
}
