//! Scan-converts whole display lists, and keeps the pixels of the parts that recur.

use super::convert::Converter;
use super::frame_buffer::FrameBuffer;
use super::layout::Layout;
use super::transfer::Transfer;
use crate::display_list::{DisplayList, Item, LineAlgorithm};
use crate::units::Resolution;
use std::sync::Arc;

/// The most work for one picture, in pixels of a line: a second or so, and thousands of times a usual one.
const MOST_WORK: u64 = 400_000_000;
pub const TOO_MANY_PIXELS: &str = "drawing this picture passes the limit of 400,000,000 pixel steps, so the raster leaves out the rest";

pub struct Compositor {
    layout: Arc<Layout>,
    scene: Resolution,
    algorithm: LineAlgorithm,
    transfer: Arc<Transfer>,
    kept: Vec<Kept>,
}

/// What a part that recurs came to.
struct Kept {
    items: Arc<Vec<Item>>,
    /// Whether it was drawn on black, and not on a clear sheet.
    is_first: bool,
    /// `None` if it blends with what lies under it, and so must be drawn each time.
    pixels: Option<FrameBuffer>,
    work: u64,
}

impl Compositor {
    pub fn new(
        layout: Arc<Layout>,
        scene: Resolution,
        algorithm: LineAlgorithm,
        gamma: f64,
    ) -> Self {
        Self {
            layout,
            scene,
            algorithm,
            transfer: Arc::new(Transfer::new(gamma)),
            kept: Vec::new(),
        }
    }

    pub fn buffer(&self) -> FrameBuffer {
        let layout = &self.layout;
        let buffer = FrameBuffer::new(
            layout.mode.resolution,
            layout.depth,
            Arc::clone(&self.transfer),
        );
        if layout.dithers {
            buffer.into_dithered()
        } else {
            buffer
        }
    }

    /// Replaces what `buffer` holds, with entries if `list` has a palette.
    ///
    /// Says whether all of `list` was drawn within the limit on work.
    pub fn paint(&mut self, list: &DisplayList, buffer: &mut FrameBuffer) -> bool {
        let mut earlier = std::mem::take(&mut self.kept);
        let mut work = 0;
        buffer.clear();
        buffer.set_palette(list.palette.clone());
        for (index, part) in list.items.parts().iter().enumerate() {
            let is_first = index == 0;
            let is_same =
                |kept: &Kept| Arc::ptr_eq(&kept.items, &part.items) && kept.is_first == is_first;
            let kept = match earlier.iter().position(is_same) {
                Some(place) => Some(earlier.swap_remove(place)),
                None if part.recurs && work < MOST_WORK => {
                    Some(self.keep(&part.items, list, is_first))
                }
                None => None,
            };
            if work < MOST_WORK
                && let Some(kept) = &kept
                && let Some(pixels) = &kept.pixels
            {
                buffer.lay_over(pixels);
                work += kept.work;
            } else {
                work += self.draw(&part.items, buffer, MOST_WORK.saturating_sub(work));
            }
            if let Some(kept) = kept {
                self.kept.push(kept);
            }
        }
        work < MOST_WORK
    }

    fn keep(&self, items: &Arc<Vec<Item>>, list: &DisplayList, is_first: bool) -> Kept {
        let mut sheet = if is_first {
            self.buffer()
        } else {
            self.buffer().into_clear_sheet()
        };
        sheet.set_palette(list.palette.clone());
        let work = self.draw(items, &mut sheet, MOST_WORK);
        Kept {
            items: Arc::clone(items),
            is_first,
            pixels: (!sheet.needs_backing()).then_some(sheet),
            work,
        }
    }

    /// Gives the work that it did.
    fn draw(&self, items: &[Item], buffer: &mut FrameBuffer, allowed: u64) -> u64 {
        let to_buffer = self.layout.scene_to_buffer;
        let mut converter = Converter::new(buffer, self.scene, to_buffer, self.algorithm);
        converter.allowed = allowed;
        converter.is_smooth = self.layout.is_converted;
        for item in items {
            converter.draw(item);
        }
        converter.work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display_list::Drawing;
    use crate::hardware::Tube;
    use crate::raster::{Placing, Subject};
    use crate::scene::Scene;
    use crate::units::Seconds;

    fn compositor(scene: &Scene, tube: &str) -> Compositor {
        let tube = Tube::preset(tube).unwrap();
        Compositor::new(
            Arc::new(Layout::new(&tube, Subject::of(scene), Placing::default())),
            Drawing::size(scene),
            LineAlgorithm::Bresenham,
            tube.gamma,
        )
    }

    fn sheet_addresses(compositor: &Compositor) -> Vec<Option<*const u32>> {
        let address = |kept: &Kept| Some(kept.pixels.as_ref()?.pixels().as_ptr());
        compositor.kept.iter().map(address).collect()
    }

    #[test]
    fn what_does_not_move_is_drawn_once_and_looks_the_same() {
        let fan = |more: &str| {
            format!(
                r#"Repeat(count: 80, items: [Line(from: ("4 * i", 0), to: (160, 230), {more})]),"#
            )
        };
        let moving = r#"Circle(center: ("60 * t", 100), radius: 70, fill: "teal"),"#;
        let under = fan("algorithm: Wu");
        let over = fan("color: \"black\", rotate: 20");
        let blended = fan("algorithm: Wu, rotate: -9");
        let text = format!("Scene(items: [{under}{moving}{over}{moving}{blended}])");
        let scene = Scene::parse(&text).unwrap();
        for tube in ["pvm", "mac"] {
            let mut keeping = compositor(&scene, tube);
            let mut plain = compositor(&scene, tube);
            let mut found = keeping.buffer();
            let mut expected = plain.buffer();
            let mut sheets = Vec::new();
            for list in [0.0, 1.0, 2.0].map(|time| scene.at(Seconds(time))) {
                let in_one_part = DisplayList {
                    items: list.items.iter().cloned().collect::<Vec<_>>().into(),
                    ..DisplayList::default()
                };
                assert!(keeping.paint(&list, &mut found));
                assert!(plain.paint(&in_one_part, &mut expected));
                assert!(found.pixels() == expected.pixels(), "{tube}");
                sheets.push(sheet_addresses(&keeping));
            }
            assert!(sheets[0][..2].iter().all(Option::is_some));
            assert!(sheets.iter().all(|later| *later == sheets[0]));
        }
    }

    #[test]
    fn endless_filling_is_cut_short() {
        let disc = r#"Circle(center: (160, 120), radius: 150, fill: "red")"#;
        let text = format!("Scene(items: [Repeat(count: 900000, items: [{disc}])])");
        let scene = Scene::parse(&text).unwrap();
        let mut compositor = compositor(&scene, "pvm");
        let mut buffer = compositor.buffer();
        assert!(!compositor.paint(&scene.poster(), &mut buffer));
        assert_eq!(buffer.row(120)[160], 0xff0000);
    }
}
