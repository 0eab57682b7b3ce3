//! Everything that release 0.1 offered, used as it was offered.
//!
//! Later releases may add to it, so nothing here asks for a complete list. A failure means that
//! someone's program or script would break: mend the product, and leave these lists as they are.

mod commands;
mod json;
mod library;
mod names;
mod options;

use crate::sandbox::Sandbox;

/// A still scene that is quick to draw.
const FIGURE: &str = "Scene(size: (32, 24), items: [Line(from: (2, 3), to: (29, 20))])";
/// One page of a Tektronix stream, with one vector on it.
const STREAM: &[u8] = b"\x1b\x0c\x1d ` @?\x7f?_\x1f";

/// With `figure.ron`, `stream.tek`, `tube.ron` and the three channels of `xyz.wav`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("figure.ron", FIGURE);
    sandbox.write("stream.tek", STREAM);
    sandbox.write("tube.ron", r#"Tube(base: "scope")"#);
    write_sound(&sandbox);
    sandbox
}

/// A twentieth of a second at 8 kHz.
fn write_sound(sandbox: &Sandbox) {
    let format = hound::WavSpec {
        channels: 3,
        sample_rate: 8000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut file = hound::WavWriter::create(sandbox.path("xyz.wav"), format).unwrap();
    for step in 0..400_i16 {
        for sample in [step * 50, step * -50, i16::MAX] {
            file.write_sample(sample).unwrap();
        }
    }
    file.finalize().unwrap();
}

/// Records one small frame, and expects a picture of that size.
#[track_caller]
fn assert_draws(sandbox: &Sandbox, arguments: &str) {
    let picture = sandbox.picture(&format!("{arguments} --size 64x48"));
    assert_eq!(picture.dimensions(), (64, 48), "{arguments}");
}
