//! The controls: events in; commands to the player, and pixels over its picture, out.
//!
//! They work from a copy of the player's [`Status`], so they answer at once however slow a frame is.

mod backend;
mod bars;
mod clip;
mod console;
mod event;
mod front;
mod icons;
mod input;
mod layout;
mod messages;
mod panels;
mod picker;
mod picture;
mod remote;
#[cfg(test)]
mod tests;
mod theme;
mod thumbnail;
mod widgets;
mod words;

pub use event::{Cursor, Event, KeyPress};
pub use front::{ExportState, Listed, Listing, Pick, Plan, Surroundings, Wanted, Wish};
pub use thumbnail::{Subject, Thumbnail};

use crate::player::{Chord, Command, Direction, FrontCommand, Panel, Picture, Status};
use crate::units::Resolution;
use backend::Backend;
use console::Console;
use layout::Layout;
use remote::Remote;
use std::time::Duration;

/// The sizes that the user can give the controls, as multiples of the screen's own.
const ZOOMS: [f64; 9] = [0.67, 0.8, 0.9, 1.0, 1.15, 1.33, 1.5, 2.0, 2.5];
const USUAL_ZOOM: usize = 3;

pub struct Controls {
    context: egui::Context,
    backend: Backend,
    remote: Remote,
    layout: Layout,
    /// An index of [`ZOOMS`].
    zoom: usize,
    /// What the last pass was made for.
    shown: Option<Surroundings>,
    /// When something will have changed with no event, such as a tooltip that is due.
    next_change: Duration,
    wishes: Vec<Wish>,
    cursor: Cursor,
    /// The last pass's widgets, by which tests find them.
    #[cfg(test)]
    widgets: Vec<egui::accesskit::Node>,
}

impl Controls {
    pub fn new(status: Status) -> Self {
        let context = egui::Context::default();
        theme::install(&context);
        #[cfg(test)]
        context.enable_accesskit();
        Self {
            context,
            backend: Backend::new(),
            remote: Remote::new(status),
            layout: Layout::default(),
            zoom: USUAL_ZOOM,
            shown: None,
            next_change: Duration::ZERO,
            wishes: Vec::new(),
            cursor: Cursor::Arrow,
            #[cfg(test)]
            widgets: Vec::new(),
        }
    }

    /// Hides the bars until the user next does something, though they usually show at the start.
    pub fn conceal(&mut self) {
        self.layout.conceal();
    }

    /// Takes news of the player.
    pub fn hear(&mut self, status: Status) {
        let mut before = self.remote.foreseen.clone();
        self.remote.hear(status);
        // Only the bars show these.
        if !self.layout.has_bars {
            before.time = self.remote.foreseen.time;
            before.zoom = self.remote.foreseen.zoom;
        }
        if before != self.remote.foreseen {
            self.next_change = Duration::ZERO;
        }
    }

    pub fn add_thumbnail(&mut self, thumbnail: Thumbnail) {
        let browser = &mut self.layout.panels.browser;
        browser.add_thumbnail(&self.context, thumbnail);
        self.next_change = Duration::ZERO;
    }

    /// Acts on `events`. `now` is counted from any fixed moment. Says whether the controls look different.
    pub fn update(&mut self, events: &[Event], around: &Surroundings, now: Duration) -> bool {
        let is_stale = self.shown.as_ref() != Some(around) || now >= self.next_change;
        if events.is_empty() && !is_stale {
            return false;
        }
        self.shown = Some(around.clone());
        for batch in input::batches(events) {
            self.pass(batch, around, now);
        }
        // What the events changed may have been laid out before they were seen.
        self.pass(&[], around, now);
        self.backend.paint(&self.context, around.size)
    }

    /// What the front has been asked to do since it last looked, in order.
    pub fn take_wishes(&mut self) -> Vec<Wish> {
        std::mem::take(&mut self.wishes)
    }

    /// The size that the player should draw at: whatever a panel leaves.
    pub fn picture_size(&self) -> Resolution {
        self.layout.viewport.size
    }

    pub fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// What belongs on screen: `picture`, with the controls over and beside it.
    pub fn compose<'a>(&'a mut self, picture: Picture<'a>) -> Picture<'a> {
        self.backend.compose(picture, self.layout.viewport)
    }

    fn pass(&mut self, events: &[Event], around: &Surroundings, now: Duration) {
        let scale = layout::scale(around, ZOOMS[self.zoom]);
        let is_typing = self.context.text_edit_focused();
        if !is_typing {
            for event in events {
                if let Event::Key(press) = event {
                    self.press(*press, around);
                }
            }
        }
        let raw = input::translate(events, is_typing, around.size, scale, now);
        let mut console = Console::new(&self.remote.foreseen, around);
        let mut output = self
            .context
            .run_ui(raw, |ui| self.layout.show(ui, &mut console));
        for wish in console.into_wishes() {
            self.grant(wish, around);
        }

        for command in output.platform_output.commands.drain(..) {
            if let egui::OutputCommand::CopyText(text) = command {
                self.wishes.push(Wish::Copy(text));
            }
        }
        self.cursor = input::cursor(output.platform_output.cursor_icon);
        self.next_change = now.saturating_add(backend::repaint_delay(&output));
        #[cfg(test)]
        if let Some(tree) = output.platform_output.accesskit_update.take() {
            self.widgets = tree.nodes.into_iter().map(|(_, node)| node).collect();
        }
        self.backend.keep(output);
    }

    fn press(&mut self, press: KeyPress, around: &Surroundings) {
        let chord = Chord {
            key: press.key,
            has_control: press.has_control,
        };
        if let Some(command) = chord.command()
            && (command.repeats() || !press.is_repeat)
        {
            self.grant(Wish::Command(command), around);
        }
    }

    fn grant(&mut self, wish: Wish, around: &Surroundings) {
        match wish {
            Wish::Command(Command::Front(command)) => self.execute(command, around),
            Wish::Command(command) => {
                self.remote.send(command);
                self.wishes.push(wish);
            }
            _ => self.wishes.push(wish),
        }
    }

    fn execute(&mut self, command: FrontCommand, around: &Surroundings) {
        match command {
            FrontCommand::Open => self.wishes.push(Wish::Ask(Wanted::File)),
            FrontCommand::Toggle(panel) => self.toggle(panel, around),
            FrontCommand::Fullscreen => self.wishes.push(Wish::Fullscreen(!around.is_fullscreen)),
            FrontCommand::Scale(Direction::Back) => self.zoom = self.zoom.saturating_sub(1),
            FrontCommand::Scale(Direction::Forward) => {
                self.zoom = (self.zoom + 1).min(ZOOMS.len() - 1)
            }
            FrontCommand::UsualScale => self.zoom = USUAL_ZOOM,
            FrontCommand::Back => self.go_back(around),
            FrontCommand::Quit => self.wishes.push(Wish::Quit),
        }
        if matches!(command, FrontCommand::Scale(_) | FrontCommand::UsualScale) {
            self.layout.reveal();
        }
    }

    fn toggle(&mut self, panel: Panel, around: &Surroundings) {
        self.layout.panels.toggle(panel);
        // In slow motion the clip is the part near the playhead, which should hold still to be marked.
        let status = &self.remote.foreseen;
        let is_marking = self.layout.panels.open == Some(Panel::Export);
        if is_marking && clip::is_close_up(status) && !status.is_paused && status.steps.is_none() {
            self.grant(Wish::Command(Command::Pause), around);
        }
    }

    /// Leaves the innermost of all that is open.
    fn go_back(&mut self, around: &Surroundings) {
        let status = &self.remote.foreseen;
        if egui::Popup::is_any_open(&self.context) {
            egui::Popup::close_all(&self.context);
        } else if around.listing.is_some() {
            self.wishes.push(Wish::Pick(Pick::Cancel));
        } else if !status.messages.unread.is_empty() {
            self.grant(Wish::Command(Command::Dismiss), around);
        } else if self.layout.panels.open.is_some() {
            self.layout.panels.open = None;
        } else if status.steps.is_some_and(|steps| steps.can_leave) {
            self.grant(Wish::Command(Command::StepMode), around);
        } else if around.is_fullscreen {
            self.wishes.push(Wish::Fullscreen(false));
        } else {
            self.wishes.push(Wish::Quit);
        }
    }
}
