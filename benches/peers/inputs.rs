//! What the benchmarks are run on.

use crate::measure::Bench;

/// Evenly spread numbers from 0 to `range`: a Weyl sequence for each `axis`.
pub fn scattered(index: usize, axis: usize, range: f64) -> f64 {
    (index as f64 * [2.0_f64, 3.0, 5.0, 7.0][axis].sqrt()).fract() * range
}

pub fn make(bench: &Bench) {
    let figure = "aevalsrc=0.8*sin(2*PI*300*t)|0.8*sin(2*PI*200.25*t)";
    let stripes =
        |shift: usize| format!("'(1-.3*gt(mod(X+{shift},3),0))*(165-90*cos(2*PI*(Y+.5)/4.5))'");
    for recipe in [
        format!("{figure}:s=192000:d=5 figure.wav"),
        format!("{figure}:s=19200:d=5 figure-19k.wav"),
        // Noise made at 48 kHz and resampled, as `sox -n -r 192000 ... synth whitenoise` makes it.
        "anoisesrc=r=48000:d=5:a=0.8:seed=1[l];anoisesrc=r=48000:d=5:a=0.8:seed=2[r];[l][r]amerge -ar 192000 noise.wav"
            .into(),
        // Bright all over, and new at almost every refresh, so that nothing can be skipped or reused.
        "testsrc2=s=320x240:r=50:d=0.4 card-320.gif".into(),
        "testsrc2=s=640x480:r=50:d=0.4 card-640.gif".into(),
        "testsrc2=s=320x240 -frames:v 1 -f rawvideo -pix_fmt bgra card.bgra".into(),
        format!(
            "color=s=1440x1080,format=gbrp,geq=r={}:g={}:b={} -frames:v 1 mask.png",
            stripes(0),
            stripes(2),
            stripes(1)
        ),
    ] {
        bench.once(bench.ffmpeg(&format!("-f lavfi -i {recipe}")));
    }
    for count in [10_000, 100_000] {
        let line = |n: usize| {
            let (x, y) = (scattered(n, 0, 300.0), scattered(n, 1, 220.0));
            format!(
                "Line(from: ({x:.1}, {y:.1}), to: ({:.1}, {:.1})),\n",
                x + scattered(n, 2, 20.0),
                y + scattered(n, 3, 20.0)
            )
        };
        let lines: String = (1..count).map(line).collect();
        bench.write(
            &format!("lines-{count}.ron"),
            &format!(
                "Scene(items: [{lines}Line(from: (0, 0), to: (\"9 * t\", 200), color: \"red\")])"
            ),
        );
    }
    let line = |n: usize| {
        let [x1, y1, x2, y2] = [0, 1, 2, 3].map(|axis| scattered(n, axis, 378.0));
        format!(r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#)
    };
    let lines: String = (0..7000).map(line).collect();
    bench.write(
        "plot.svg",
        &format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 378 378" stroke="blue">{lines}</svg>"#),
    );
}
