//! Two tubes in one place, each seen on its own side of a line.

use super::painter::{MUTED, Painter};
use super::{Pairing, Stage};
use crate::geometry::{Point, Rect};
use crate::tube::{Canvas, PixelFormat};
use bytemuck::{cast_slice, cast_slice_mut};
use rayon::prelude::*;

/// Both tubes' whole pictures, so that the line can move without their being developed again.
#[derive(Default)]
pub struct Layers {
    /// The pixels of the frame that each covers.
    area: Rect,
    /// Pixels of any format, which are all made of 32-bit words.
    words: [Vec<u32>; 2],
}

impl Layers {
    /// The most that a pixel of the frame can take.
    pub const BYTES_PER_PIXEL: usize = 2 * size_of::<[f32; 3]>();

    fn black<P>(area: Rect) -> Self {
        let count = area.area() as usize * size_of::<P>() / size_of::<u32>();
        Self {
            area,
            words: [vec![0; count], vec![0; count]],
        }
    }

    fn stride(&self) -> usize {
        self.area.width() as usize
    }

    fn index_of(&self, place: Point) -> usize {
        let offset = place - self.area.origin();
        offset.y as usize * self.stride() + offset.x as usize
    }
}

impl Stage {
    /// The pixels across which the wipe runs from 0 to 1, if two tubes are wiped.
    pub fn wipe_face(&self) -> Option<Rect> {
        let is_wiped = self.pairing() == Pairing::Wipe;
        is_wiped.then(|| self.panes[0].area.union(self.panes[1].area))
    }

    /// The first column of `face` that shows the right tube.
    fn wipe_column(&self, face: Rect) -> f64 {
        face.x0 + (face.width() * self.split.wipe.clamp(0.0, 1.0)).round()
    }

    /// The pixels in which a pane is seen.
    pub(super) fn seen_area(&self, pane: usize) -> Rect {
        let Some(face) = self.wipe_face() else {
            return self.panes[pane].area;
        };
        let column = self.wipe_column(face);
        match pane {
            0 => Rect { x1: column, ..face },
            _ => Rect { x0: column, ..face },
        }
    }

    /// Makes the layers fit the layout. Only a wipe has any.
    pub(super) fn clear_layers<P>(&mut self) {
        self.layers = Layers::black::<P>(self.wipe_face().unwrap_or_default());
    }

    pub(super) fn develop_layers<P: PixelFormat>(&mut self) {
        let stride = self.layers.stride();
        for (index, pane) in self.panes.iter_mut().enumerate() {
            let corner = self.layers.index_of(pane.area.origin());
            let pixels: &mut [P] = cast_slice_mut(&mut self.layers.words[index]);
            pane.monitor.develop(Canvas {
                pixels: &mut pixels[corner..],
                stride,
            });
        }
    }

    /// Copies each layer's side of the line into `frame`.
    pub(super) fn join_layers<P: PixelFormat>(&self, frame: Canvas<'_, P>) {
        let area = self.layers.area;
        let width = self.layers.stride();
        let line = (self.wipe_column(area) - area.x0) as usize;
        let rows_of = |pane: usize| cast_slice::<_, P>(&self.layers.words[pane]).par_chunks(width);
        let rows = frame.pixels[area.y0 as usize * frame.stride..].par_chunks_mut(frame.stride);
        rows.zip(rows_of(0).zip(rows_of(1)))
            .for_each(|(row, (left, right))| {
                let row = &mut row[area.x0 as usize..][..width];
                row[..line].copy_from_slice(&left[..line]);
                row[line..].copy_from_slice(&right[line..]);
            });
    }

    pub(super) fn draw_wipe_line(&self, painter: &mut Painter<'_>) {
        let Some(face) = self.wipe_face() else {
            return;
        };
        let width = painter.hairline().round();
        // At either end the line stays on the face, where it can be found again.
        let centered = self.wipe_column(face) - (width / 2.0).floor();
        let left = centered.min(face.x1 - width).max(face.x0);
        let line = Rect::new(left, face.y0, left + width, face.y1);
        painter.within(face).fill(line, MUTED, 1.0);
    }
}
