//! Scan-converts whole display lists, and keeps the pixels of the parts that recur.

use super::convert::Canvas;
use super::frame_buffer::{FrameBuffer, Transfer};
use super::layout::Layout;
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
        FrameBuffer::new(
            self.layout.mode.resolution,
            self.layout.depth,
            Arc::clone(&self.transfer),
        )
    }

    /// Replaces what `buffer` holds. Says whether all of `list` was drawn within the limit on work.
    pub fn paint(&mut self, list: &DisplayList, buffer: &mut FrameBuffer) -> bool {
        let (mut earlier, mut work) = (std::mem::take(&mut self.kept), 0);
        buffer.clear();
        for (index, part) in list.items.parts().iter().enumerate() {
            let is_same = |kept: &Kept| {
                Arc::ptr_eq(&kept.items, &part.items) && kept.is_first == (index == 0)
            };
            let kept = match earlier.iter().position(is_same) {
                Some(place) => Some(earlier.swap_remove(place)),
                None => {
                    (part.recurs && work < MOST_WORK).then(|| self.keep(&part.items, index == 0))
                }
            };
            work += match &kept {
                Some(Kept {
                    pixels: Some(pixels),
                    work: own,
                    ..
                }) if work < MOST_WORK => {
                    buffer.lay_over(pixels);
                    *own
                }
                _ => self.draw(&part.items, buffer, MOST_WORK.saturating_sub(work)),
            };
            self.kept.extend(kept);
        }
        work < MOST_WORK
    }

    fn keep(&self, items: &Arc<Vec<Item>>, is_first: bool) -> Kept {
        let mut sheet = if is_first {
            self.buffer()
        } else {
            self.buffer().into_clear_sheet()
        };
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
        let mut canvas = Canvas::new(
            buffer,
            self.scene,
            self.layout.scene_to_buffer,
            self.algorithm,
        );
        canvas.allowed = allowed;
        items.iter().for_each(|item| canvas.draw(item));
        canvas.work
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display_list::Drawing;
    use crate::hardware::Tube;
    use crate::scene::Scene;
    use crate::units::Seconds;

    fn compositor(scene: &Scene, tube: &str) -> Compositor {
        let tube = Tube::preset(tube).unwrap();
        Compositor::new(
            Arc::new(Layout::new(&tube, scene.size(), None)),
            scene.size(),
            LineAlgorithm::Bresenham,
            tube.gamma,
        )
    }

    #[test]
    fn what_does_not_move_is_drawn_once_and_looks_the_same() {
        let fan = |more: &str| {
            format!(
                r#"Repeat(count: 80, items: [Line(from: ("4 * i", 0), to: (160, 230), {more})]),"#
            )
        };
        let moving = r#"Circle(center: ("60 * t", 100), radius: 70, fill: "teal"),"#;
        let (under, over, blended) = (
            fan("algorithm: Wu"),
            fan("color: \"black\", rotate: 20"),
            fan("algorithm: Wu, rotate: -9"),
        );
        let scene = Scene::parse(&format!(
            "Scene(items: [{under}{moving}{over}{moving}{blended}])"
        ))
        .unwrap();
        for tube in ["pvm", "mac"] {
            let (mut keeping, mut plain) = (compositor(&scene, tube), compositor(&scene, tube));
            let (mut found, mut expected, mut sheets) =
                (keeping.buffer(), plain.buffer(), Vec::new());
            for list in [0.0, 1.0, 2.0].map(|time| scene.at(Seconds(time))) {
                let whole = DisplayList {
                    items: list.items.iter().cloned().collect::<Vec<_>>().into(),
                    page: 0,
                };
                assert!(keeping.paint(&list, &mut found) && plain.paint(&whole, &mut expected));
                assert!(found.pixels() == expected.pixels(), "{tube}");
                sheets.push(
                    keeping
                        .kept
                        .iter()
                        .map(|kept| Some(kept.pixels.as_ref()?.pixels().as_ptr()))
                        .collect::<Vec<_>>(),
                );
            }
            assert!(
                sheets[0][..2].iter().all(Option::is_some)
                    && sheets.iter().all(|later| *later == sheets[0])
            );
        }
    }

    #[test]
    fn endless_filling_is_cut_short() {
        let scene = Scene::parse(
            r#"Scene(items: [Repeat(count: 900000, items: [Circle(center: (160, 120), radius: 150, fill: "red")])])"#,
        );
        let (scene, mut compositor) = scene
            .map(|scene| (scene.poster(), compositor(&scene, "pvm")))
            .unwrap();
        let mut buffer = compositor.buffer();
        assert!(!compositor.paint(&scene, &mut buffer));
        assert_eq!(buffer.row(120)[160], 0xff0000);
    }
}
