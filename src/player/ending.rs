//! Inputs that arrive as they play, or that come to an end.

use super::Player;
use crate::monitor::Source;
use crate::selection::Kind;
use crate::units::Seconds;

impl Player {
    /// The input's length, as far as that can be told without waiting.
    pub(super) fn length(&self) -> Option<Seconds> {
        let footage = self.showing.input.footage.as_ref();
        self.end().or_else(|| footage?.stated_length())
    }

    /// Where the input is sure to end.
    fn end(&self) -> Option<Seconds> {
        let input = &self.showing.input;
        let end = match input.kind {
            _ if input.stepper.is_some() => None,
            Kind::Video | Kind::Sound => input.known_length(),
            // More may be on its way.
            Kind::Tek if input.is_piped => None,
            _ => input.duration(),
        };
        end.filter(|end| *end > Seconds::ZERO)
    }

    /// Whether the input comes from a pipe or a device.
    pub(super) fn is_stream(&self) -> bool {
        let input = &self.showing.input;
        input.is_piped || input.kind == Kind::Sound && self.playlist.shown.is_none()
    }

    /// `None` if the user has no say in it.
    pub(super) fn loops(&self) -> Option<bool> {
        let input = &self.showing.input;
        let is_piped_video = input.footage.as_ref().is_some_and(|video| video.is_piped());
        match input.kind {
            Kind::Scene => self.end().map(|_| self.showing.loops_scenes),
            Kind::Tek => self.end().map(|_| self.playlist.loops),
            Kind::Video if is_piped_video => None,
            Kind::Video | Kind::Sound => Some(self.playlist.loops),
            Kind::Picture | Kind::Svg | Kind::Model | Kind::Laser => None,
        }
    }

    /// Whether its source goes round while the clock goes on. An animated picture, a model and a laser show always do.
    fn goes_round_by_itself(&self) -> bool {
        match self.showing.input.kind {
            Kind::Sound => self.playlist.loops,
            Kind::Scene => self.showing.loops_scenes,
            kind => matches!(kind, Kind::Picture | Kind::Model | Kind::Laser),
        }
    }

    /// The start of the frame, within the first time through.
    pub(super) fn place_in_input(&self) -> Seconds {
        let start = self.transport.shot.interval.start;
        match self.end() {
            Some(end) if self.goes_round_by_itself() => Seconds(start.0 % end.0),
            _ => self.ended_at().unwrap_or(start),
        }
    }

    pub(super) fn toggle_loop(&mut self) {
        let Some(looped) = self.loops() else {
            return self.notify(match self.showing.input.kind {
                Kind::Video => "Video from a pipe cannot loop",
                _ => "This has no end to loop from",
            });
        };
        let loops = !looped;
        if self.starts_past_end() {
            self.go_round();
        }
        let input = &mut self.showing.input;
        if input.kind == Kind::Scene {
            self.showing.loops_scenes = loops;
        } else {
            self.playlist.loops = loops;
        }
        if let Source::Signal(track) = &mut input.source {
            track.knobs.loops = loops;
            input.soundtrack = Some(track.clone());
        }
        self.switch();
        self.notify(if loops { "Looping" } else { "Not looping" });
    }

    /// Moves the clock to the same place in the first time through.
    fn go_round(&mut self) {
        if let Some(end) = self.end() {
            let start = self.transport.shot.interval.start;
            self.transport.seek(Seconds(start.0 % end.0));
        }
    }

    /// Its end, if the input has stopped there. The clock goes on, for the phosphor's sake.
    pub(super) fn ended_at(&self) -> Option<Seconds> {
        let stops = self.showing.input.kind != Kind::Scene && !self.goes_round_by_itself();
        self.end().filter(|_| stops && self.starts_past_end())
    }

    pub(super) fn can_replay(&self) -> bool {
        self.ended_at().is_some() && !self.is_stream()
    }

    /// A scene that is started after its duration is meant to be seen there.
    pub(super) fn starts_past_end(&self) -> bool {
        let start = self.transport.shot.interval.start;
        self.end().is_some_and(|end| start >= end)
    }

    /// Keeps the clock to an input that is still arriving, and acts on the end of one.
    pub(super) fn follow_input(&mut self) {
        if let Some(arrived) = self.showing.input.arrived() {
            self.transport.stay_behind(arrived);
            // A microphone has no name, and no pipe to hold back what has not been shown.
            if self.playlist.shown.is_none() {
                self.transport.keep_up_with(arrived);
            }
        }
        let is_past_end = self.starts_past_end();
        let loops = self.loops() == Some(true);
        if is_past_end && loops && !self.goes_round_by_itself() {
            self.go_round();
        }
        let has_ended = is_past_end && !loops;
        if has_ended && !self.playlist.has_ended {
            match self.showing.input.kind {
                Kind::Sound => self.notify("The sound has ended"),
                Kind::Video => self.notify("The video has ended"),
                _ => {}
            }
        }
        self.playlist.has_ended = has_ended;
    }
}
