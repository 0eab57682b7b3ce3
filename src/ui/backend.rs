//! From egui's shapes to pixels. Only this file knows the software renderer.

use super::layout::Viewport;
use crate::player::Picture;
use crate::units::Resolution;
use egui::epaint::{ClippedShape, Primitive};
use egui::{ClippedPrimitive, Color32, FullOutput, Mesh, Pos2, Rect, TexturesDelta, vec2};
use egui_software_backend::{BufferMutRef, ColorFieldOrder, EguiSoftwareRender};
use std::time::Duration;

pub struct Backend {
    /// It keeps the controls on a canvas of its own, and draws again only the meshes that change.
    renderer: EguiSoftwareRender,
    shapes: Vec<ClippedShape>,
    textures: TexturesDelta,
    scale: f32,
    /// What the canvas holds.
    painted: Vec<ClippedShape>,
    paintings: u8,
    frame: Vec<u32>,
    size: Resolution,
}

impl Backend {
    pub fn new() -> Self {
        Self {
            // The bytes of `0x00RRGGBB` on a little-endian machine.
            renderer: EguiSoftwareRender::new(ColorFieldOrder::Bgra),
            shapes: Vec::new(),
            textures: TexturesDelta::default(),
            scale: 1.0,
            painted: Vec::new(),
            paintings: 0,
            frame: Vec::new(),
            size: Resolution::new(0, 0),
        }
    }

    /// Of several passes only the last is painted, but with the textures of them all.
    pub fn keep(&mut self, output: FullOutput) {
        self.shapes = output.shapes;
        self.textures.append(output.textures_delta);
        self.scale = output.pixels_per_point;
    }

    /// Says whether the canvas has changed.
    pub fn paint(&mut self, context: &egui::Context, size: Resolution) -> bool {
        let mut shapes = std::mem::take(&mut self.shapes);
        shapes.retain(|clipped| {
            clipped
                .shape
                .visual_bounding_rect()
                .intersects(clipped.clip_rect)
        });
        if shapes == self.painted && size == self.size && self.textures.is_empty() {
            return false;
        }
        self.painted.clone_from(&shapes);
        self.size = size;
        let mut meshes = context.tessellate(shapes, self.scale);
        meshes.push(self.nudge());
        let textures = std::mem::take(&mut self.textures);
        self.renderer
            .render_to_canvas(size.width, size.height, &meshes, &textures, self.scale);
        true
    }

    /// An invisible mesh that is never the same twice running.
    /// The renderer wipes away a mesh that has gone only if another is new.
    fn nudge(&mut self) -> ClippedPrimitive {
        self.paintings = self.paintings.wrapping_add(1);
        let side = 1.0 + f32::from(self.paintings) / 256.0;
        let mut mesh = Mesh::default();
        mesh.add_colored_rect(
            Rect::from_min_size(Pos2::ZERO, vec2(side, side)),
            Color32::TRANSPARENT,
        );
        ClippedPrimitive {
            clip_rect: Rect::from_min_size(Pos2::ZERO, vec2(1.0, 1.0) / self.scale),
            primitive: Primitive::Mesh(mesh),
        }
    }

    pub fn compose<'a>(&'a mut self, picture: Picture<'a>, viewport: Viewport) -> Picture<'a> {
        let size = self.size;
        if size.pixels() == 0 || self.painted.is_empty() && picture.size == size {
            return picture;
        }
        self.frame.resize(size.pixels(), 0);
        place(picture, viewport.fit(picture.size), &mut self.frame, size);
        let bytes = bytemuck::cast_slice_mut(&mut self.frame);
        let mut buffer = BufferMutRef::new(bytes, size.width, size.height);
        self.renderer.blit_canvas_to_buffer(&mut buffer);
        Picture {
            pixels: &self.frame,
            size,
        }
    }
}

/// Fills `frame` with `picture` in `area`, and black round it.
///
/// The picture has another size only while the window is resized or recorded, so the nearest pixel will do.
fn place(picture: Picture<'_>, area: Viewport, frame: &mut [u32], size: Resolution) {
    let rows = area.top..area.top + area.size.height;
    let left = area.left.min(size.width);
    let right = (area.left + area.size.width).min(size.width);
    for (y, row) in frame.chunks_exact_mut(size.width).enumerate() {
        if !rows.contains(&y) {
            row.fill(0);
            continue;
        }
        row[..left].fill(0);
        row[right..].fill(0);
        let source_y = (y - area.top) * picture.size.height / area.size.height;
        let source = &picture.pixels[source_y * picture.size.width..][..picture.size.width];
        let shown = &mut row[left..right];
        if shown.len() == source.len() {
            shown.copy_from_slice(source);
            continue;
        }
        for (x, pixel) in shown.iter_mut().enumerate() {
            *pixel = source[x * source.len() / area.size.width];
        }
    }
}

/// How long the controls will stay as they are if nothing happens.
pub fn repaint_delay(output: &FullOutput) -> Duration {
    let delays = output
        .viewport_output
        .values()
        .map(|viewport| viewport.repaint_delay);
    delays.min().unwrap_or(Duration::MAX)
}
