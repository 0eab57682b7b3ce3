//! The loop that takes each frame from the source to the encoder.

use super::schedule::Schedule;
use super::soundtrack::Soundtrack;
use super::source::{FrameSource, Recorded};
use super::{Observer, Order, Outcome};
use crate::capture::encoder::Encoder;
use crate::error::Result;
use crate::selection::Input;

pub struct Job<'a> {
    pub input: &'a Input,
    pub order: &'a Order,
    pub schedule: &'a Schedule,
    pub source: FrameSource,
    pub soundtrack: Option<Soundtrack>,
    pub observer: &'a mut dyn Observer,
}

impl Job<'_> {
    /// `watch` sees each frame with its number.
    pub fn run<P: Recorded>(
        &mut self,
        mut encoder: Box<dyn Encoder<P>>,
        mut watch: impl FnMut(&[P], u64) + Send,
    ) -> Result<Outcome> {
        // On one of the pool's own threads, starting parallel work puts no thread to sleep.
        let done = rayon::scope(|_| self.shoot_all(&mut *encoder, &mut watch))?;
        encoder.finish()?;

        let mut summary = self.source.size.to_string();
        if self.schedule.frames > 1 {
            let seconds = self.schedule.rate.time_of(done);
            summary += &format!(", {done} frames, {seconds:.2} s");
        }
        Ok(Outcome {
            name: self.order.name_of(done),
            summary,
            stopped_early: done < self.schedule.frames,
            warning: None,
        })
    }

    /// Says how many frames it got through.
    fn shoot_all<P: Recorded>(
        &mut self,
        encoder: &mut dyn Encoder<P>,
        watch: &mut (impl FnMut(&[P], u64) + Send),
    ) -> Result<u64> {
        let schedule = self.schedule;
        let mut frame = vec![P::default(); self.source.size.pixels()];
        for index in 0..schedule.frames {
            let next = index + 1;
            P::shoot(&mut self.source, &schedule.shot(index), &mut frame);
            let prepare_next = || {
                if next < schedule.frames {
                    self.source.prepare::<P>(&schedule.shot(next));
                }
            };
            let store = || {
                watch(&frame, index);
                encoder.frame(&frame)?;
                let Some(soundtrack) = &mut self.soundtrack else {
                    return Ok(());
                };
                let end = schedule.rate.ticks(next, soundtrack.sample_rate.into());
                soundtrack.until(end, |frames| encoder.sound(frames))
            };
            // Each of these has parts that keep only one core busy.
            let ((), stored) = rayon::join(prepare_next, store);
            stored?;

            self.pass_on_warnings();
            self.observer.frame_done();
            if self.observer.wants_to_stop() {
                return Ok(next);
            }
        }
        Ok(schedule.frames)
    }

    fn pass_on_warnings(&mut self) {
        let mut warnings = self.input.take_warnings();
        warnings.extend(self.source.take_warnings());
        for warning in warnings {
            self.observer.warn(&warning);
        }
    }
}
