//! The loop that takes each frame from the source to the encoder.

use super::schedule::Schedule;
use super::soundtrack::Soundtrack;
use super::source::{FrameSource, Recorded};
use super::{Observer, Order, Outcome};
use crate::capture::encoder::Encoder;
use crate::error::{Result, counted};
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
        let (done, is_whole) = rayon::scope(|_| self.shoot_all(&mut *encoder, &mut watch))?;
        encoder.finish()?;

        let mut summary = self.source.size.to_string();
        if self.schedule.frames > 1 || self.order.timing.is_split() {
            let seconds = self.schedule.rate.time_of(done);
            summary += &format!(", {}, {seconds:.2} s", counted(done as usize, "frame"));
        }
        Ok(Outcome {
            name: self
                .order
                .name_of(self.schedule.skipped..self.schedule.skipped + done),
            summary,
            stopped_early: !is_whole,
            warning: None,
        })
    }

    /// Says how many frames it got through, and whether that was all of them.
    fn shoot_all<P: Recorded>(
        &mut self,
        encoder: &mut dyn Encoder<P>,
        watch: &mut (impl FnMut(&[P], u64) + Send),
    ) -> Result<(u64, bool)> {
        let schedule = self.schedule;
        let mut frame = vec![P::default(); self.source.size.pixels()];
        if schedule.skipped > 0 {
            for shot in schedule.run_up(self.source.settling_time()) {
                if self.observer.wants_to_stop() {
                    break;
                }
                self.source.prepare::<P>(&shot);
            }
        }
        let mut index = 0;
        loop {
            let next = index + 1;
            P::shoot(&mut self.source, &schedule.shot(index), &mut frame);
            // A frame that a failed decoder has had a part in is not passed on.
            self.input.trouble.check()?;
            let prepare_next = || {
                let has_next = schedule.has_frame(next, self.order, self.input);
                if has_next {
                    self.source.prepare::<P>(&schedule.shot(next));
                }
                has_next
            };
            let store = || {
                watch(&frame, index);
                encoder.frame(&frame)?;
                let Some(soundtrack) = &mut self.soundtrack else {
                    return Ok(());
                };
                let end = schedule.samples_before(next, soundtrack.sample_rate);
                soundtrack.until(end, |frames| encoder.sound(frames))
            };
            // Each of these has parts that keep only one core busy.
            // Storing comes first, so that with one thread it does not wait for a pipe's next picture.
            let (stored, has_next) = rayon::join(store, prepare_next);
            stored?;
            self.input.trouble.check()?;

            self.pass_on_warnings();
            self.observer.advance(next)?;
            if !has_next || self.observer.wants_to_stop() {
                return Ok((next, !has_next));
            }
            index = next;
        }
    }

    fn pass_on_warnings(&mut self) {
        let mut warnings = self.input.take_warnings();
        warnings.extend(self.source.take_warnings());
        for warning in warnings {
            self.observer.warn(&warning);
        }
    }
}
