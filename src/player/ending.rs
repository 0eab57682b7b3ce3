//! Inputs that arrive as they play, or that come to an end: XY audio and video.

use super::Player;
use crate::monitor::Source;
use crate::units::Seconds;

impl Player {
    pub(super) fn toggle_loop(&mut self) {
        let loops = !self.playlist.options.knobs.loops;
        let input = &mut self.showing.input;
        if let Source::Signal(track) = &mut input.source {
            track.knobs.loops = loops;
            input.soundtrack = Some(track.clone());
            self.switch();
            self.go_round();
        } else if input.footage.is_none() {
            return self.notify("only XY audio and video have an end to loop from");
        } else if !self.can_go_back() {
            return self.notify("video from a pipe cannot loop");
        }
        self.playlist.options.knobs.loops = loops;
        self.notify(if loops { "looping" } else { "not looping" });
    }

    fn can_go_back(&self) -> bool {
        let footage = self.showing.input.footage.as_ref();
        footage.is_none_or(|footage| !footage.is_piped())
    }

    /// Moves the clock to the same place in the first time through.
    fn go_round(&mut self) {
        if let Some(length) = self.showing.input.known_length()
            && length > Seconds::ZERO
        {
            let start = self.transport.shot.interval.start;
            self.transport.seek(Seconds(start.0 % length.0));
        }
    }

    /// Keeps the clock to an input that is still arriving, and acts on the end of one.
    pub(super) fn follow_input(&mut self) {
        let input = &self.showing.input;
        if let Some(arrived) = input.arrived() {
            self.transport.stay_behind(arrived);
            // A microphone has no name, and no pipe to hold back what has not been shown.
            if self.playlist.is_empty() {
                self.transport.keep_up_with(arrived);
            }
        }
        let is_video = input.footage.is_some();
        let start = self.transport.shot.interval.start;
        let is_past_end = input.known_length().is_some_and(|length| start >= length);
        let loops = self.playlist.options.knobs.loops && self.can_go_back();
        // A track goes round by itself, with no break in its sound.
        if is_past_end && loops && is_video {
            self.go_round();
        }
        let has_ended = is_past_end && !loops;
        if has_ended && !self.playlist.has_ended {
            self.notify(match (is_video, self.can_go_back()) {
                (false, _) => "the sound has ended: Home starts it again, l loops it",
                (true, true) => "the video has ended: Home starts it again, l loops it",
                (true, false) => "the video has ended",
            });
        }
        self.playlist.has_ended = has_ended;
    }
}
