//! The names of what can be drawn round the tubes, which a scene can ask for.

use crate::notation::keyword;

keyword! {
    Overlay: "overlay" {
        /// Under each tube: its name, refresh rate and memory.
        Captions = "captions",
        /// The scene's title, and what to notice.
        Title = "title",
        Beam = "beam",
        /// Retrace and blanked moves.
        Moves = "moves",
        /// The whole picture, faintly.
        Ghost = "ghost",
        Voltages = "voltages",
        /// The scan line and column, or the instruction.
        Status = "status",
        Budget = "budget",
        Magnifier = "magnifier",
        /// The video signal of the line under the beam.
        Waveform = "waveform",
        /// The time and the speed.
        Clock = "clock",
        /// The frame buffer's values, or the display list's instructions.
        Memory = "memory",
        /// The tube from the side.
        Inside = "inside",
    }
}
