//! What the benchmarks are run on.

use crate::measure::Bench;

/// Evenly spread numbers from 0 to `range`: a Weyl sequence for each `axis`.
pub fn scattered(index: usize, axis: usize, range: f64) -> f64 {
    (index as f64 * [2.0_f64, 3.0, 5.0, 7.0][axis].sqrt()).fract() * range
}

pub fn make(bench: &Bench) {
    // That of release 0.1, which never changes and is at full brightness from the start.
    bench.write(
        "tour.ron",
        include_str!("../../tests/format-1/scenes/tour.ron"),
    );
    make_with_ffmpeg(bench);
    for count in [10_000, 100_000] {
        bench.write(&format!("lines-{count}.ron"), &scene_of_lines(count));
    }
    for count in [50_000, 500_000] {
        bench.write(&format!("page-{count}.tek"), &tektronix_page(count));
    }
    bench.write("plot.svg", &svg_of_lines(7000));
}

fn make_with_ffmpeg(bench: &Bench) {
    let make = |recipe: &str| bench.once(bench.ffmpeg(&format!("-f lavfi -i {recipe}")));

    let figure = "aevalsrc=0.8*sin(2*PI*300*t)|0.8*sin(2*PI*200.25*t)";
    make(&format!("{figure}:s=192000:d=5 figure.wav"));
    make(&format!("{figure}:s=19200:d=5 figure-19k.wav"));

    // Noise made at 48 kHz and resampled, as `sox -n -r 192000 ... synth whitenoise` makes it.
    let noise = "anoisesrc=r=48000:d=5:a=0.8";
    make(&format!(
        "{noise}:seed=1[l];{noise}:seed=2[r];[l][r]amerge -ar 192000 noise.wav"
    ));

    // Bright all over, and new at almost every refresh, so that nothing can be skipped or reused.
    make("testsrc2=s=320x240:r=50:d=0.4 card-320.gif");
    make("testsrc2=s=640x480:r=50:d=0.4 card-640.gif");
    make("testsrc2=s=320x240 -frames:v 1 -f rawvideo -pix_fmt bgra card.bgra");

    for seconds in [3, 30] {
        make(&format!(
            "testsrc2=s=320x240:r=30:d={seconds} clip-{seconds}.mp4"
        ));
    }

    // An aperture grille and scan lines, for ffmpeg to multiply by.
    let stripes =
        |shift: usize| format!("'(1-.3*gt(mod(X+{shift},3),0))*(165-90*cos(2*PI*(Y+.5)/4.5))'");
    let [red, green, blue] = [0, 2, 1].map(stripes);
    make(&format!(
        "color=s=1440x1080,format=gbrp,geq=r={red}:g={green}:b={blue} -frames:v 1 mask.png"
    ));
}

/// Short lines, of which the last moves.
fn scene_of_lines(count: usize) -> String {
    let line = |index: usize| {
        let x0 = scattered(index, 0, 300.0);
        let y0 = scattered(index, 1, 220.0);
        let x1 = x0 + scattered(index, 2, 20.0);
        let y1 = y0 + scattered(index, 3, 20.0);
        format!("Line(from: ({x0:.1}, {y0:.1}), to: ({x1:.1}, {y1:.1})),\n")
    };
    let still: String = (1..count).map(line).collect();
    let moving = r#"Line(from: (0, 0), to: ("9 * t", 200), color: "red")"#;
    format!("Scene(items: [{still}{moving}])")
}

fn svg_of_lines(count: usize) -> String {
    let line = |index: usize| {
        let [x1, y1, x2, y2] = [0, 1, 2, 3].map(|axis| scattered(index, axis, 378.0));
        format!(r#"<line x1="{x1}" y1="{y1}" x2="{x2}" y2="{y2}"/>"#)
    };
    let lines: String = (0..count).map(line).collect();
    let attributes = r#"xmlns="http://www.w3.org/2000/svg" viewBox="0 0 378 378" stroke="blue""#;
    format!("<svg {attributes}>{lines}</svg>")
}

/// One line of `count` short vectors, which wanders over the whole page.
fn tektronix_page(count: usize) -> String {
    let mut page = String::from("\x1b\x0c\x1d");
    for index in 0..=count {
        let x = (512.0 + 500.0 * (index as f64 / 101.0).sin()) as u32;
        let y = (390.0 + 380.0 * (index as f64 / 139.0).sin()) as u32;
        let address = [0x20 | y >> 5, 0x60 | y & 31, 0x20 | x >> 5, 0x40 | x & 31];
        page.extend(address.map(|byte| char::from(byte as u8)));
    }
    page
}

/// An OBJ model of a tube that winds round itself, in so many `triangles`.
pub fn knot(triangles: usize) -> String {
    let round = (triangles / 20).isqrt();
    let along = triangles.div_ceil(2 * round);
    let mut text = String::new();
    for ring in 0..along {
        let u = std::f64::consts::TAU * ring as f64 / along as f64;
        for corner in 0..round {
            let v = std::f64::consts::TAU * corner as f64 / round as f64;
            let radius = 2.0 + (3.0 * u).cos() + 0.5 * v.cos();
            let height = (3.0 * u).sin() + 0.5 * v.sin();
            text += &format!(
                "v {} {} {height}\n",
                radius * (2.0 * u).cos(),
                radius * (2.0 * u).sin()
            );
            let vertex = |next_ring: usize, next_corner: usize| {
                1 + (ring + next_ring) % along * round + (corner + next_corner) % round
            };
            text += &format!("f {} {} {}\n", vertex(0, 0), vertex(1, 0), vertex(1, 1));
            text += &format!("f {} {} {}\n", vertex(0, 0), vertex(1, 1), vertex(0, 1));
        }
    }
    text
}
