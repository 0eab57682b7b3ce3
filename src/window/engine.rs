//! The thread that plays: it takes errands, and leaves its latest picture and status to be fetched.

use super::relay::Relay;
use super::session::Session;
use crate::error::{Error, Result};
use crate::host::STACK_BYTES;
use crate::open::Library;
use crate::player::{Command, Picture, Player, Status};
use crate::sync::lock;
use crate::ui::Event;
use crate::units::Resolution;
use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

const FRAME: Duration = Duration::from_nanos(1_000_000_000 / 60);
/// The extra wait between frames while paused, when there are only files to watch and notices to take down.
const PAUSED_REST: Duration = Duration::from_millis(100);
/// The same while playing, once so many frames have had nothing new.
const STILL_REST: Duration = Duration::from_millis(35);
const STILL_AFTER: u32 = 30;

pub enum Errand {
    Command(Command),
    Resize(Resolution),
    /// For another program.
    PassOn(Event),
    /// An input or a tube.
    Open(PathBuf),
    Complain(Error),
    Warn(String),
    Saved(PathBuf),
}

pub struct News {
    pub status: Status,
    pub title: String,
    /// The name of the input that is on screen.
    pub input: Option<PathBuf>,
    recorded: Option<Duration>,
}

pub struct Heard {
    pub news: Option<News>,
    pub is_new_picture: bool,
}

struct Frame {
    pixels: Vec<u32>,
    size: Resolution,
}

impl Default for Frame {
    fn default() -> Self {
        Self {
            pixels: vec![0],
            size: Resolution::new(1, 1),
        }
    }
}

/// Whatever has not been fetched is replaced, so neither thread ever waits for the other's work.
#[derive(Default)]
struct Mailbox {
    post: Mutex<Post>,
    has_post: Condvar,
}

#[derive(Default)]
struct Post {
    news: Option<News>,
    /// Frames are exchanged, so three go round.
    frame: Frame,
    is_frame_new: bool,
}

pub struct Engine {
    errands: Sender<Errand>,
    mailbox: Arc<Mailbox>,
    thread: JoinHandle<Result<()>>,
    frame: Frame,
    size: Option<Resolution>,
    recorded: Option<Duration>,
}

impl Engine {
    /// It plays from when it is given a size.
    pub fn start(
        player: Player,
        library: Library,
        relay: Option<Relay>,
        report: fn(&str),
    ) -> Result<Self> {
        let (errands, received) = channel();
        let mailbox = Arc::new(Mailbox::default());
        let posted_to = Arc::clone(&mailbox);
        let builder = std::thread::Builder::new().name("player".into());
        let spawned = builder.stack_size(STACK_BYTES).spawn(move || {
            let mut worker = Worker {
                session: Session::new(player, library, report),
                relay,
                errands: received,
                mailbox: posted_to,
                spare: Frame::default(),
                size: None,
            };
            worker.play();
            worker.session.close()
        });
        Ok(Self {
            errands,
            mailbox,
            thread: spawned.map_err(|cause| Error::cannot("start", "the player", cause))?,
            frame: Frame::default(),
            size: None,
            recorded: None,
        })
    }

    pub fn is_running(&self) -> bool {
        !self.thread.is_finished()
    }

    pub fn send(&self, errand: Errand) {
        // `close` tells why a thread has ended.
        _ = self.errands.send(errand);
    }

    pub fn resize(&mut self, size: Resolution) {
        if self.size.replace(size) != Some(size) {
            self.send(Errand::Resize(size));
        }
    }

    /// Returns as soon as there is anything new, or after `patience`.
    pub fn wait(&mut self, patience: Duration) -> Heard {
        let mailbox = &self.mailbox;
        let waited = mailbox
            .has_post
            .wait_timeout_while(lock(&mailbox.post), patience, |post| post.news.is_none());
        let (mut post, _) = waited.unwrap_or_else(PoisonError::into_inner);
        let is_new_picture = std::mem::take(&mut post.is_frame_new);
        if is_new_picture {
            std::mem::swap(&mut post.frame, &mut self.frame);
        }
        let news = post.news.take();
        if let Some(news) = &news {
            self.recorded = news.recorded;
        }
        Heard {
            news,
            is_new_picture,
        }
    }

    /// The latest that has been fetched.
    pub fn picture(&self) -> Picture<'_> {
        Picture {
            pixels: &self.frame.pixels,
            size: self.frame.size,
        }
    }

    /// How long the window has been recorded for, if it is being.
    pub fn recorded(&self) -> Option<Duration> {
        self.recorded
    }

    /// Waits for the errands that have been sent, and for every recording to be finished.
    pub fn close(self) -> Result<()> {
        drop(self.errands);
        let joined = self.thread.join();
        joined.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}

struct Worker {
    session: Session,
    relay: Option<Relay>,
    errands: Receiver<Errand>,
    mailbox: Arc<Mailbox>,
    spare: Frame,
    size: Option<Resolution>,
}

impl Worker {
    /// A late frame is not made up for: emulated time follows the clock.
    fn play(&mut self) {
        let mut last_tick = Instant::now();
        let mut due = last_tick;
        let mut unchanged_frames: u32 = 0;
        loop {
            let was_paused = self.session.is_resting();
            let rest = if was_paused {
                PAUSED_REST
            } else if unchanged_frames > STILL_AFTER && self.relay.is_none() {
                STILL_REST
            } else {
                Duration::ZERO
            };
            if !self.run_errands(due, due + rest) {
                return;
            }
            let now = Instant::now();
            let mut elapsed = now - std::mem::replace(&mut last_tick, now);
            // Time that was spent paused is not played.
            if was_paused && !self.session.is_resting() {
                elapsed = elapsed.min(FRAME);
            }
            due = (due + FRAME).max(now + FRAME / 2);
            if let Some(size) = self.size {
                // The other program makes its next picture while this one is rendered.
                if let Some(relay) = &self.relay {
                    relay.before_frame(&self.session.player);
                }
                let is_new = self.session.tick(elapsed, size);
                self.post(is_new);
                if let Some(relay) = &mut self.relay {
                    relay.after_frame(&self.session.player);
                }
                unchanged_frames = if is_new {
                    0
                } else {
                    unchanged_frames.saturating_add(1)
                };
            }
        }
    }

    /// Runs errands until `latest`, or only until `earliest` if there are any. Says whether more may come.
    fn run_errands(&mut self, earliest: Instant, latest: Instant) -> bool {
        let mut deadline = latest;
        loop {
            let patience = deadline.saturating_duration_since(Instant::now());
            match self.errands.recv_timeout(patience) {
                Ok(errand) => self.run(errand),
                Err(RecvTimeoutError::Timeout) => return true,
                Err(RecvTimeoutError::Disconnected) => return false,
            }
            deadline = earliest;
        }
    }

    fn run(&mut self, errand: Errand) {
        let session = &mut self.session;
        match errand {
            Errand::Command(command) => session.player.execute(command),
            Errand::Resize(size) => self.size = Some(size),
            Errand::PassOn(event) => {
                if let Some(relay) = &mut self.relay {
                    relay.pass_on(event, &session.player);
                }
            }
            Errand::Open(name) => session.open(name),
            Errand::Complain(error) => session.player.complain(&error),
            Errand::Warn(text) => session.player.warn("warning", text),
            Errand::Saved(path) => session.tell_of(Ok(path)),
        }
        session.serve_requests();
    }

    fn post(&mut self, is_new_picture: bool) {
        let session = &self.session;
        let news = News {
            status: session.player.status(),
            title: session.title(),
            input: session.input_name(),
            recorded: session.recorded(),
        };
        if is_new_picture {
            let picture = session.player.picture();
            picture.pixels.clone_into(&mut self.spare.pixels);
            self.spare.size = picture.size;
        }
        let mut post = lock(&self.mailbox.post);
        post.news = Some(news);
        if is_new_picture {
            std::mem::swap(&mut post.frame, &mut self.spare);
            post.is_frame_new = true;
        }
        drop(post);
        self.mailbox.has_post.notify_one();
    }
}
