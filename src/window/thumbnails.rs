//! Renders the browser's pictures in the background.

use crate::host::STACK_BYTES;
use crate::ui::{Subject, Thumbnail};
use std::sync::mpsc::{Receiver, channel};

#[derive(Default)]
pub struct Thumbnails(Option<Receiver<Thumbnail>>);

impl Thumbnails {
    /// With no thread to be had, the browser has its names alone.
    pub fn start(&mut self) {
        let (sender, receiver) = channel();
        self.0 = Some(receiver);
        // In a pool of their own, they never hold up one of the player's frames.
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(1)
            .stack_size(STACK_BYTES)
            .build();
        let Ok(pool) = pool else { return };
        pool.spawn(move || {
            for thumbnail in Subject::all().filter_map(|subject| subject.render().ok()) {
                if sender.send(thumbnail).is_err() {
                    return;
                }
            }
        });
    }

    /// Those that have been finished since this was last called.
    pub fn finished(&self) -> impl Iterator<Item = Thumbnail> {
        self.0.iter().flat_map(Receiver::try_iter)
    }
}
