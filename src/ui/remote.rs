//! The player as the controls know it: its last status, and the commands that it has yet to reach.

use crate::player::{Command, Status};
use std::collections::VecDeque;

pub struct Remote {
    /// The last status, with what the waiting commands will do to it.
    pub foreseen: Status,
    waiting: VecDeque<Command>,
    sent: u64,
}

impl Remote {
    pub fn new(status: Status) -> Self {
        Self {
            sent: status.commands_done,
            foreseen: status,
            waiting: VecDeque::new(),
        }
    }

    pub fn send(&mut self, command: Command) {
        self.sent += 1;
        self.waiting.push_back(command);
        self.foreseen.foresee(command);
    }

    pub fn hear(&mut self, mut status: Status) {
        let still_waiting = self.sent.saturating_sub(status.commands_done) as usize;
        let done = self.waiting.len().saturating_sub(still_waiting);
        self.waiting.drain(..done);
        for &command in &self.waiting {
            status.foresee(command);
        }
        self.foreseen = status;
    }
}
