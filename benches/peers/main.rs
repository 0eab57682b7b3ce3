//! glowtube beside its peers in one run, as ratios: `cargo bench --features bench --bench peers [FILTER]`.
//!
//! It needs ffmpeg. Each figure is the best of several runs, less the start-up that a shorter run shows.

mod inputs;
mod lines;
mod measure;
#[cfg(all(feature = "window", target_os = "linux"))]
mod streams;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;

use measure::{Bench, Cost, Job, ROUNDS};

const SCOPE: &str = "--tube scope --size 1080x1080";
const TELEVISION: &str = "--tube tv-ntsc --set signal=Rgb --size 1440x1080";
const AVECTORSCOPE: &str =
    "-filter_complex avectorscope=mode=lissajous_xy:draw=line:s=1080x1080:r=60 -an";
/// Scan lines, mask, glow and curvature in 8 bits.
const LIGHT_CHAIN: &str = "\
    [0]format=gbrp,scale=1440:240:flags=bicubic,scale=1440:1080:flags=neighbor,split[a][b];\
    [b]scale=360:270,gblur=sigma=4,scale=1440:1080:flags=bilinear[g];\
    [1]format=gbrp[m];\
    [a][m]blend=all_mode=multiply[c];\
    [c][g]blend=all_mode=screen:all_opacity=0.35,lenscorrection=k1=0.04:k2=0.02:i=bilinear";

/// Prints one row of the table.
fn row(what: &str, figure: String) {
    println!("| {what} | {figure} |");
}

fn against(bench: &Bench, what: &str, ours: Job<'_>, theirs: Job<'_>) {
    let [ours, theirs] = bench.in_turns([ours, theirs]).map(|cost| cost.cpu_ms);
    let ratio = theirs / ours;
    row(
        what,
        format!("{ours:.2} ms against {theirs:.2} ms: {ratio:.1}× as fast"),
    );
}

fn peers(bench: &Bench) {
    against_avectorscope(bench, "`scope`, 192 kHz figure, 1080×1080", "figure.wav");
    against_avectorscope(bench, "The same with white noise", "noise.wav");
    against_the_light_chain(bench, "RGB, 320×240 to 1440×1080", TELEVISION);
    against_the_light_chain(bench, "composite", "--tube tv-ntsc --size 1440x1080");

    let unchanged = bench.frame("mask.png --tap framebuffer --resolution 1440x1080", 240);
    row(
        "Merely copying and writing a 1440×1080 frame",
        format!("{:.2} ms", unchanged.cpu_ms),
    );
}

fn against_avectorscope(bench: &Bench, what: &str, file: &str) {
    let ours = Job {
        frames: 240,
        command: &|frames| bench.record(&format!("{file} {SCOPE}"), frames),
    };
    let theirs = Job {
        frames: 240,
        command: &|frames| {
            let seconds = f64::from(frames) / 60.0;
            bench.ffmpeg(&format!("-t {seconds} -i {file} {AVECTORSCOPE} -f null -"))
        },
    };
    against(
        bench,
        &format!("{what}, against `avectorscope`"),
        ours,
        theirs,
    );
}

fn against_the_light_chain(bench: &Bench, link: &str, options: &str) {
    let card = "-f rawvideo -pix_fmt bgra -s 320x240 -r 60 -stream_loop -1 -i card.bgra";
    let chain = format!("{card} -i mask.png -filter_complex {LIGHT_CHAIN}");
    let ours = Job {
        frames: 240,
        command: &|frames| bench.record(&format!("card-320.gif {options}"), frames),
    };
    let theirs = Job {
        frames: 40,
        command: &|frames| bench.ffmpeg(&format!("{chain} -frames:v {frames} -f null -")),
    };
    let what = format!("`tv-ntsc` on {link}, against the light ffmpeg chain");
    against(bench, &what, ours, theirs);
}

fn threads(bench: &Bench) {
    two_threads(
        bench,
        "comparison",
        "tour.ron --display both --size 1920x1080",
    );
    two_threads(bench, "`tv-ntsc`", &format!("card-320.gif {TELEVISION}"));
}

fn two_threads(bench: &Bench, what: &str, options: &str) {
    let frames = 200;
    let on_one = |frames| bench.with_threads(bench.record(options, frames), 1);
    let on_two = |frames| bench.with_threads(bench.record(options, frames), 2);
    let [one, two] = bench.in_turns([
        Job {
            frames,
            command: &on_one,
        },
        Job {
            frames,
            command: &on_two,
        },
    ]);
    let gain = one.wall_ms / two.wall_ms;

    // Where the two cores share their parts, not even two programs get twice as much done.
    let together = (0..ROUNDS)
        .map(|_| bench.twice_at_once(|| on_one(frames)))
        .fold(f64::INFINITY, f64::min);
    let alone = bench.best(|| on_one(frames)).wall_ms;
    let ceiling = 2.0 * alone / together;
    row(
        &format!("Two threads against one, {what}"),
        format!("{gain:.2}× as fast; two separate programs get {ceiling:.2}× as much done"),
    );
}

fn rates(bench: &Bench) {
    for size in ["1920x1080", "3840x2160"] {
        let cost = bench.frame(&format!("tour.ron --display both --size {size}"), 240);
        let rate = 1e3 / cost.wall_ms;
        row(
            &format!("{} comparison", size.replace('x', "×")),
            format!("{rate:.0} frames a second in {:.0} MB", cost.peak_mb),
        );
    }
    harder_rasters(bench);
    harder_vectors(bench);
}

/// `OTHER_GLOWTUBE` names another build of the program, such as that of a release.
fn other_build(bench: &Bench) {
    let what = "3840×2160 comparison, against `$OTHER_GLOWTUBE`";
    let Ok(other) = std::env::var("OTHER_GLOWTUBE") else {
        return row(what, "not measured, as that is not set".into());
    };
    let clip = |frames: u32| {
        format!(
            "record tour.ron --display both --size 3840x2160 --frames {frames} --format raw -o -"
        )
    };
    let [ours, theirs] = bench
        .in_turns([
            Job {
                frames: 240,
                command: &|frames| bench.glowtube(&clip(frames)),
            },
            Job {
                frames: 240,
                command: &|frames| bench.command(&other, &clip(frames)),
            },
        ])
        .map(|cost| 1e3 / cost.wall_ms);
    let ratio = ours / theirs;
    row(
        what,
        format!("{ours:.0} against {theirs:.0} frames a second: {ratio:.2}× as fast"),
    );
}

/// What the encoder and the receiver add to a frame.
fn links(bench: &Bench) {
    let options = [
        "--tube tv-ntsc --set signal=Rgb",
        "--tube tv-ntsc",
        "--tube tv-ntsc --set decoder=Comb",
        "--tube tv-ntsc --set signal=Rf",
        "--tube tv-pal --set signal=Rgb --fps 50",
        "--tube tv-pal --fps 50",
    ];
    let options = options.map(|link| format!("card-320.gif --size 1440x1080 {link}"));
    let [rgb, notch, comb, rf, pal_rgb, pal] = bench.frames(options, 240).map(|cost| cost.cpu_ms);
    row(
        "`tv-ntsc` on composite, 320×240 to 1440×1080",
        format!(
            "{:.2}× the same on RGB: {:.2} ms more",
            notch / rgb,
            notch - rgb
        ),
    );
    row(
        "The same with a comb, and on RF",
        format!("{:.2}× and {:.2}×", comb / rgb, rf / rgb),
    );
    row(
        "`tv-pal` on composite",
        format!("{:.2}× the same on RGB", pal / pal_rgb),
    );
}

/// A turning model, with its hidden lines removed.
fn models(bench: &Bench) {
    for triangles in [5_000, 50_000] {
        bench.write(&format!("knot-{triangles}.obj"), &inputs::knot(triangles));
        // With no crease angle every edge is tried, so that the larger model has ten times the lines too.
        let mesh = format!(
            r#"Mesh(file: "knot-{triangles}.obj", at: (160, 120), turn: (20, "24 * t", 0), crease: 0)"#
        );
        bench.write(
            &format!("knot-{triangles}.ron"),
            &format!("Scene(items: [{mesh}])"),
        );
    }
    let inputs = [
        "knot-5000.obj --size 1440x1080",
        "knot-50000.obj --size 1440x1080",
        "knot-5000.ron --size 64x48",
        "knot-50000.ron --size 64x48",
    ];
    let [small, large, small_whole, large_whole] = bench.frames(inputs, 60);
    row(
        "A model of 5,000 triangles, turning, 1440×1080",
        format!("{:.0} frames a second", 1e3 / small.wall_ms),
    );
    row(
        "Ten times the triangles",
        format!("{:.1}× the time", large.cpu_ms / small.cpu_ms),
    );
    row(
        "The same with every edge tried, at 64×48",
        format!(
            "{:.1}× the time, from {:.1} ms",
            large_whole.cpu_ms / small_whole.cpu_ms,
            small_whole.cpu_ms
        ),
    );
}

/// What is saved by keeping the parts of a scene that do not move.
fn unmoving(bench: &Bench) {
    let scene = |name: &str, radius: &str| {
        let circle = format!(
            r#"Circle(center: ("10 + 300 * random(i)", "10 + 220 * random(i, 2)"), radius: {radius})"#
        );
        let hand = r#"Line(from: (0, 0), to: ("9 * t", 200))"#;
        let group = format!("Group(items: [Repeat(count: 400, items: [{circle}]), {hand}])");
        bench.write(name, &format!("Scene(items: [{group}])"));
        format!("{name} --tube color-vector --size 320x240")
    };
    let scenes = [
        scene("kept.ron", "2"),
        scene("traced.ron", r#""2 + 0 * t""#),
    ];
    let [kept, traced] = bench.frames(scenes, 240).map(|cost| cost.cpu_ms);
    row(
        "400 still circles and a moving line in one group, on `color-vector` at 320×240",
        format!("{:.2}× the time of tracing them all", kept / traced),
    );
}

fn times_the_usual(cost: Cost, usual: Cost, kind: &str) -> String {
    format!("{:.2}× the usual {kind} frame", cost.cpu_ms / usual.cpu_ms)
}

fn harder_rasters(bench: &Bench) {
    let inputs = [
        "card-320.gif",
        "card-640.gif",
        "card-320.gif --phosphor P7",
        "card-320.gif --speed 0.001",
    ];
    let options = inputs.map(|input| format!("{input} {TELEVISION}"));
    let [usual, finer, lasting, slow] = bench.frames(options, 120);
    let ratio = |cost| times_the_usual(cost, usual, "raster");
    row("A 640×480 source", ratio(finer));
    row("A long phosphor, P7", ratio(lasting));
    row("Slow motion", ratio(slow));
}

fn harder_vectors(bench: &Bench) {
    let inputs = [
        "tour.ron",
        "tour.ron --phosphor P7",
        "tour.ron --start 1 --speed 0.001",
    ];
    let options = inputs.map(|input| format!("{input} --tube color-vector --size 1440x1080"));
    let [usual, lasting, slow] = bench.frames(options, 120);
    let ratio = |cost| times_the_usual(cost, usual, "vector");
    row("P7 on a vector tube", ratio(lasting));
    row("Slow motion on a vector tube", ratio(slow));
}

/// What a cabinet and a zoom add to a frame.
fn views(bench: &Bench) {
    let views = [
        "--no-cabinet",
        "--cabinet",
        "--zoom 1.5",
        "--zoom 4",
        "--zoom 16",
        "--zoom 64",
    ];
    // Each centre is on something bright.
    for (what, input) in [
        (
            "`tv-ntsc`",
            format!("card-320.gif {TELEVISION} --center 100,200"),
        ),
        ("`scope`", format!("figure.wav {SCOPE}")),
        (
            "`color-vector`",
            "tour.ron --tube color-vector --size 1440x1080".into(),
        ),
    ] {
        let [usual, cabinet, zooms @ ..] =
            bench.frames(views.map(|view| format!("{input} {view}")), 200);
        let ratio = |cost: Cost| format!("{:.2}×", cost.cpu_ms / usual.cpu_ms);
        row(
            &format!("{what} in its cabinet"),
            format!("{} the bare frame", ratio(cabinet)),
        );
        row(
            &format!("{what} at zoom 1.5, 4, 16 and 64"),
            zooms.map(ratio).join(", "),
        );
    }
    let moves = ["--zoom 1", "--no-cabinet", "--cabinet"]
        .map(|view| format!("close-up --size 1440x1080 --shutter camera {view}"));
    let [usual, moving, housed] = bench.frames(moves, 480).map(|cost| cost.cpu_ms);
    row(
        "The moving camera of `close-up`, bare and in its cabinet",
        format!(
            "{:.2}× and {:.2}× a bare camera that stands still",
            moving / usual,
            housed / usual
        ),
    );
}

fn growth(bench: &Bench) {
    let lines = |count: usize| format!("lines-{count}.ron --display both");
    let tour = |size: &str| format!("tour.ron --display both --size {size}");
    tenfold(bench, "primitives", &lines(10_000), &lines(100_000));
    tenfold(bench, "samples", "figure-19k.wav", "figure.wav");
    tenfold(bench, "pixels", &tour("1214x683"), &tour("3840x2160"));

    // A vector takes 0.35 ms to arrive, so each page is nearly whole by then.
    let page = |count: usize| format!("page-{count}.tek --start {} --frames 1", count / 3000);
    tenfold_job(bench, "Tektronix vectors", &page(50_000), &page(500_000));
    let video = |seconds: u32| format!("clip-{seconds}.mp4 --size 320x240");
    tenfold_job(bench, "video's length", &video(3), &video(30));
    let still = |times: u32| {
        format!("mask.png --tube vga --phosphor P7 --set persistence={times} --frames 1")
    };
    tenfold_job(bench, "persistence", &still(100), &still(1000));

    start_up(bench, "The tour", "tour --display both");
    start_up(bench, "100,000 lines, one of them moving", &lines(100_000));
    start_up(bench, "An SVG of 7,000 lines", "plot.svg");
}

fn tenfold(bench: &Bench, what: &str, small: &str, large: &str) {
    let [small, large] = bench.frames([small, large], 60);
    tenfold_row(what, small, large);
}

/// The same for whole recordings, with their start-up and their seek.
fn tenfold_job(bench: &Bench, what: &str, small: &str, large: &str) {
    let cost =
        |options| bench.best(|| bench.glowtube(&format!("record {options} --format raw -o -")));
    tenfold_row(what, cost(small), cost(large));
}

fn tenfold_row(what: &str, small: Cost, large: Cost) {
    let time = large.cpu_ms / small.cpu_ms;
    let memory = large.peak_mb / small.peak_mb;
    row(
        &format!("Ten times the {what}"),
        format!("{time:.1}× the time, {memory:.1}× the memory"),
    );
}

fn start_up(bench: &Bench, what: &str, options: &str) {
    let first_frame = || bench.record(&format!("{options} --start 0"), 1);
    let first_ms = bench.best(first_frame).wall_ms;
    let frame_ms = bench.frame(options, 120).wall_ms;
    // Quicker frames than this are lost in the noise of the start-up.
    let rate = if frame_ms < 0.5 {
        "over 2000".into()
    } else {
        format!("{:.0}", 1e3 / frame_ms)
    };
    row(
        what,
        format!("first frame in {first_ms:.0} ms, then {rate} frames a second"),
    );
}

fn recording(bench: &Bench) {
    against_encoding_alone(bench);

    let peak_mb = |seconds: u32| {
        let clip = "record figure-19k.wav --loop --size 128x128 --fps 24";
        let command = bench.glowtube(&format!("{clip} --duration {seconds} -o long.mp4"));
        bench.once(command).peak_mb
    };
    let short = peak_mb(60);
    let long = peak_mb(600);
    row(
        "A 10-minute MP4 against a 1-minute one, at 128×128",
        format!("{:.2}× the peak memory", long / short),
    );
}

fn against_encoding_alone(bench: &Bench) {
    let clip = "record tour.ron --display both --size 1920x1080 --frames 240";
    bench.once(bench.glowtube(&format!("{clip} --format raw -o clip.raw")));
    let encode = "-f rawvideo -pix_fmt bgr0 -s 1920x1080 -r 60 -i clip.raw \
        -c:v libx264 -preset veryfast -crf 17 -pix_fmt yuv420p alone.mp4";

    let mut ours = f64::INFINITY;
    let mut theirs = f64::INFINITY;
    for _ in 0..ROUNDS {
        let record = bench.glowtube(&format!("{clip} -o clip.mp4"));
        ours = ours.min(bench.once(record).cpu_ms);
        theirs = theirs.min(bench.once(bench.ffmpeg(encode)).cpu_ms);
    }
    row(
        "Recording 1080p60 MP4, against ffmpeg alone on the same frames",
        format!("{:.2}× the CPU time", ours / theirs),
    );
}

fn main() {
    let mut arguments = std::env::args().skip(1);
    let filter = arguments.find(|argument| !argument.starts_with('-'));
    let bench = Bench::new();
    inputs::make(&bench);

    let group = |name: &str, measure: fn(&Bench)| {
        if filter.as_ref().is_none_or(|filter| filter == name) {
            measure(&bench);
        }
    };
    println!("| Work | Result |\n|---|---|");
    group("peers", peers);
    group("lines", |_| lines::compare());
    group("threads", threads);
    group("rates", rates);
    group("other", other_build);
    group("links", links);
    group("models", models);
    group("unmoving", unmoving);
    group("views", views);
    group("growth", growth);
    group("recording", recording);
    #[cfg(all(feature = "window", target_os = "linux"))]
    group("window", window::measure);
    #[cfg(all(feature = "window", target_os = "linux"))]
    group("streams", streams::measure);
}
