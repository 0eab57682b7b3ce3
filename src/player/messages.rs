//! What the player has to tell the user.

use std::time::Duration;

/// A notice stays for this long, and a long one for as long as it takes to read.
const NOTICE_TIME: Duration = Duration::from_millis(2500);
const TIME_FOR_CHARACTER: Duration = Duration::from_millis(70);
/// Past this many, the oldest make way. The terminal has them all.
const MOST_UNREAD: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Severity {
    Warning,
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub severity: Severity,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Messages {
    /// It goes by itself.
    pub notice: Option<String>,
    /// They stay until they are dismissed. The oldest is first.
    pub unread: Vec<Message>,
}

#[derive(Default)]
pub struct MessageBoard {
    pub messages: Messages,
    /// Why the files on disk are not what is on screen.
    fault: Option<Message>,
    /// `None` until the notice has been seen, so that a slow frame does not use up its time.
    notice_age: Option<Duration>,
}

impl MessageBoard {
    pub fn notify(&mut self, text: String) {
        self.messages.notice = Some(text);
        self.notice_age = None;
    }

    pub fn post(&mut self, message: Message) {
        let unread = &mut self.messages.unread;
        if unread.contains(&message) {
            return;
        }
        if unread.len() == MOST_UNREAD {
            unread.remove(0);
        }
        unread.push(message);
    }

    /// A fault takes the place of the last, and goes by itself when it is mended.
    pub fn set_fault(&mut self, text: Option<String>) {
        if let Some(old) = self.fault.take() {
            self.messages.unread.retain(|message| *message != old);
        }
        if let Some(text) = text {
            let severity = Severity::Error;
            let fault = Message { severity, text };
            self.post(fault.clone());
            self.fault = Some(fault);
            self.messages.notice = None;
        }
    }

    pub fn has_fault(&self) -> bool {
        self.fault.is_some()
    }

    pub fn advance(&mut self, elapsed: Duration) {
        let Some(notice) = &self.messages.notice else {
            return;
        };
        let age = self.notice_age.map_or(Duration::ZERO, |age| age + elapsed);
        self.notice_age = Some(age);
        let reading_time = TIME_FOR_CHARACTER * notice.chars().count() as u32;
        if age > NOTICE_TIME.max(reading_time) {
            self.messages.notice = None;
        }
    }
}

impl Messages {
    /// The newest is the one on top.
    pub fn dismiss(&mut self) {
        self.unread.pop();
    }
}
