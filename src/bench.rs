//! The inner stages, for this project's own benchmarks. Nothing here is promised.

use crate::display_list::{Drawing, LineAlgorithm};
use crate::error::Result;
use crate::hardware::Tube;
use crate::monitor::{Monitor, Setup, Shot, Shutter, Source};
use crate::raster::line::Walk;
use crate::raster::{Layout, VideoController};
use crate::scene::Scene;
use crate::tube::Film;
use crate::units::{Resolution, Seconds};
use crate::vector::DisplayProcessor;
use std::hint::black_box;
use std::sync::Arc;

/// Draws a line into a square byte buffer, clipped to it.
#[inline]
pub fn bresenham(buffer: &mut [u8], side: usize, [x0, y0, x1, y1]: [i32; 4]) {
    let walk = Walk::between(LineAlgorithm::Bresenham, (x0.into(), y0.into()), (x1.into(), y1.into()));
    walk.paint(buffer, Resolution::new(side, side), 255);
}

/// A name, and one frame's work.
pub type Stage = (String, Box<dyn FnMut()>);

/// The stages of the tour at 1440 by 1080.
pub fn stages() -> Result<Vec<Stage>> {
    let (scene, size) = (Arc::new(Scene::built_in("tour")?), Resolution::new(1440, 1080));
    let (raster, vector) = (Tube::preset("tv-ntsc")?, Tube::preset("color-vector")?);
    let (list, processor) = (scene.at(Seconds(2.0)), DisplayProcessor::new(&vector, scene.size()));
    let controller = VideoController::new(
        scene.clone(),
        &raster,
        Layout::new(&raster, scene.size(), None),
        LineAlgorithm::Bresenham,
    );
    let (evaluated, converted) = (Arc::clone(&scene), Arc::clone(&list));
    let mut stages: Vec<Stage> = vec![
        ("scene".into(), Box::new(move || _ = black_box(evaluated.at(Seconds(2.0))))),
        ("scan conversion".into(), Box::new(move || _ = black_box(controller.draw(Arc::clone(&converted), None)))),
        (
            "display processor".into(),
            Box::new(move || _ = black_box(processor.trace(list.items.iter().enumerate()).path())),
        ),
    ];
    for tube in [raster, vector] {
        let monitor = || Monitor::new(Source::Drawing(scene.clone()), tube.clone(), Setup::default(), size);
        let shot = |index: u64| Shot::of_clip(Seconds::ZERO, index % 500, 1.0, 60.0, Shutter::Eye);
        let (mut exposed, mut developed, mut frames, mut pixels) =
            (monitor(), monitor(), 0.., vec![0_u32; size.pixels()]);
        developed.expose(&shot(120));
        stages.push((
            format!("{}: all up to the phosphor", tube.name),
            Box::new(move || _ = exposed.expose(&shot(frames.next().unwrap_or(0)))),
        ));
        stages.push((
            format!("{}: spot, mask, glass and tone", tube.name),
            Box::new(move || developed.develop(Film { pixels: &mut pixels, stride: size.width })),
        ));
    }
    Ok(stages)
}
