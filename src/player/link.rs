//! What is on screen, as the options that make `glowtube view` show the same.

use super::Player;
use super::recipe::{look_words, reading_words};
use crate::notation::Keyword;
use crate::selection::Choices;
use crate::stage::{Overlay, Overlays};

impl Player {
    /// They leave out what the input would have by itself, so that another input can have its own.
    pub fn view_words(&self) -> Vec<String> {
        let input = &self.showing.input;
        let sides = &self.showing.sides;
        let mut words = look_words(sides, input.needs_scaling);
        let usual = Choices::default().sides(input);
        if usual.is_ok_and(|usual| usual.visible() == sides.visible()) {
            // Those for the tubes come first.
            let pairs = words
                .chunks(2)
                .take_while(|pair| pair[0] == "--tube" || pair[0] == "--set");
            words.drain(..2 * pairs.count());
        }
        words.extend(reading_words(&self.playlist.shown_options(), input.kind));

        let mut option = |name: &str, value: String| words.extend([name.into(), value]);
        let overlays = self.view.overlays;
        if overlays != input.overlays.union(Overlays::lettering()) {
            let shown = Overlay::ALL
                .iter()
                .filter(|overlay| overlays.has(**overlay));
            let names: Vec<&str> = ["none"]
                .into_iter()
                .chain(shown.map(|overlay| overlay.name()))
                .collect();
            option("--overlay", names.join(","));
        }
        let transport = &self.transport;
        if transport.shot.shutter != Default::default() {
            option("--shutter", transport.shot.shutter.name().into());
        }
        if transport.target_speed != 1.0 {
            option("--speed", transport.target_speed.to_string());
        }
        if transport.is_paused {
            option("--start", self.place_in_input().0.to_string());
        }
        words
    }
}
