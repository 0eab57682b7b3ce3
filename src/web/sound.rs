//! Sound for Web Audio, made a little ahead of its clock. As in the window, the picture leans towards what is heard.

use super::protocol::{Reply, Speaker};
use super::tell;
use crate::player::Playback;
use crate::sound::{Fader, SLOWEST_HEARD, Voice};
use crate::units::Seconds;
use crate::xy::Frame;

/// Seconds for which sound is queued, and after which it starts. Each allows for a slow frame.
const LEAD: f64 = 0.25;
const DELAY: f64 = 0.08;

#[derive(Default)]
pub struct SoundQueue {
    voice: Option<Box<dyn Voice>>,
    queued: Option<Queued>,
    /// The last block, which the page copies.
    samples: Vec<f32>,
}

struct Queued {
    /// The speaker's frame that comes next, and its emulated time.
    next: u64,
    time: Seconds,
    fader: Fader,
}

impl SoundQueue {
    /// `None` is silence.
    pub fn set_voice(&mut self, voice: Option<Box<dyn Voice>>) {
        self.voice = voice;
        self.hush();
    }

    fn hush(&mut self) {
        if self.queued.take().is_some() {
            tell(&Reply::Hush);
        }
    }

    /// Call once a frame. Gives the emulated time that is being heard, if any is.
    pub fn follow(&mut self, playback: Playback, speaker: Option<Speaker>) -> Option<Seconds> {
        let is_heard = playback.speed >= SLOWEST_HEARD;
        if playback.has_jumped || !is_heard {
            self.hush();
        }
        let voice = self.voice.as_mut().filter(|_| is_heard)?;
        let Some(speaker) = speaker else {
            tell(&Reply::WantSpeaker);
            return None;
        };
        let rate = f64::from(speaker.rate);
        self.queued
            .take_if(|queued| (queued.next as f64) < speaker.now * rate);
        let queued = self.queued.get_or_insert(Queued {
            next: ((speaker.now + DELAY) * rate) as u64,
            time: playback.now + Seconds((DELAY + speaker.latency) * playback.speed),
            fader: Fader { level: 0.0 },
        });

        let count = (((speaker.now + LEAD) * rate) as u64).saturating_sub(queued.next);
        if count > 0 {
            let step = Seconds(playback.speed / rate);
            let mut frames = vec![Frame::default(); count as usize];
            voice.render(queued.time, step, &mut frames);
            queued
                .fader
                .apply(&mut frames, playback.volume, speaker.rate);
            self.samples.clear();
            for channel in 0..2 {
                self.samples
                    .extend(frames.iter().map(|frame| frame[channel]));
            }
            tell(&Reply::Sound {
                address: self.samples.as_ptr().addr(),
                frames: frames.len(),
                at: queued.next as f64 / rate,
            });
            queued.next += count;
            queued.time += step * count as f64;
        }
        let ahead = queued.next as f64 / rate - speaker.now + speaker.latency;
        Some(queued.time - Seconds(ahead * playback.speed))
    }
}
