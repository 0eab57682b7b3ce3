//! glowtube beside its peers in one run, as ratios: `cargo bench --features bench --bench peers [FILTER]`.
//!
//! It needs ffmpeg. Each figure is the best of several runs, less the start-up that a shorter run shows.

mod inputs;
mod lines;
mod measure;
#[cfg(all(feature = "window", target_os = "linux"))]
mod window;

use measure::{Bench, Cost, ROUNDS};

const SCOPE: &str = "--tube scope --size 1080x1080";
const TELEVISION: &str = "--tube tv-ntsc --size 1440x1080";
const AVECTORSCOPE: &str =
    "-filter_complex avectorscope=mode=lissajous_xy:draw=line:s=1080x1080:r=60 -an";
/// Scan lines, mask, glow and curvature in 8 bits.
const LIGHT_CHAIN: &str = "[0]format=gbrp,scale=1440:240:flags=bicubic,scale=1440:1080:flags=neighbor,split[a][b];\
    [b]scale=360:270,gblur=sigma=4,scale=1440:1080:flags=bilinear[g];[1]format=gbrp[m];[a][m]blend=all_mode=multiply[c];\
    [c][g]blend=all_mode=screen:all_opacity=0.35,lenscorrection=k1=0.04:k2=0.02:i=bilinear";

fn row(what: &str, figure: String) {
    println!("| {what} | {figure} |");
}

fn against(what: &str, [ours, theirs]: [Cost; 2]) {
    let (ours, theirs) = (ours.cpu_ms, theirs.cpu_ms);
    row(
        what,
        format!(
            "{ours:.2} ms against {theirs:.2} ms: {:.1}× as fast",
            theirs / ours
        ),
    );
}

fn peers(bench: &Bench) {
    for (what, file) in [
        ("`scope`, 192 kHz figure, 1080×1080", "figure.wav"),
        ("The same with white noise", "noise.wav"),
    ] {
        let ours = |frames| bench.record(&format!("{file} {SCOPE}"), frames);
        let theirs = |frames| {
            bench.ffmpeg(&format!(
                "-t {} -i {file} {AVECTORSCOPE} -f null -",
                f64::from(frames) / 60.0
            ))
        };
        against(
            &format!("{what}, against `avectorscope`"),
            bench.in_turns([(240, &ours), (240, &theirs)]),
        );
    }
    let card =
        "-f rawvideo -pix_fmt bgra -s 320x240 -r 60 -stream_loop -1 -i card.bgra -i mask.png";
    let ours = |frames| bench.record(&format!("card-320.gif {TELEVISION}"), frames);
    let theirs = |frames| {
        bench.ffmpeg(&format!(
            "{card} -filter_complex {LIGHT_CHAIN} -frames:v {frames} -f null -"
        ))
    };
    against(
        "`tv-ntsc`, 320×240 to 1440×1080, against the light ffmpeg chain",
        bench.in_turns([(240, &ours), (40, &theirs)]),
    );
    let unchanged = bench
        .frame("mask.png --tap framebuffer --resolution 1440x1080", 240)
        .cpu_ms;
    row(
        "Merely copying and writing a 1440×1080 frame",
        format!("{unchanged:.2} ms"),
    );
}

fn threads(bench: &Bench) {
    let television = format!("card-320.gif {TELEVISION}");
    for (what, options) in [
        ("comparison", "tour --display both --size 1920x1080"),
        ("`tv-ntsc`", &television),
    ] {
        let on = |threads| move |frames| bench.with_threads(bench.record(options, frames), threads);
        let [one, two] = bench
            .in_turns([(200, &on(1)), (200, &on(2))])
            .map(|cost| cost.wall_ms);
        // Where the two cores share their parts, not even two programs get twice as much done.
        let both = (0..ROUNDS)
            .map(|_| bench.twice_at_once(|| on(1)(200)))
            .fold(f64::INFINITY, f64::min);
        let ceiling = 2.0 * bench.best(|| on(1)(200)).wall_ms / both;
        row(
            &format!("Two threads against one, {what}"),
            format!(
                "{:.2}× as fast; two separate programs get {ceiling:.2}× as much done",
                one / two
            ),
        );
    }
}

fn rates(bench: &Bench) {
    for size in ["1920x1080", "3840x2160"] {
        let cost = bench.frame(&format!("tour --display both --size {size}"), 240);
        row(
            &format!("{} comparison", size.replace('x', "×")),
            format!(
                "{:.0} frames a second in {:.0} MB",
                1e3 / cost.wall_ms,
                cost.peak_mb
            ),
        );
    }
    let rasters = [
        "card-320.gif",
        "card-640.gif",
        "card-320.gif --phosphor P7",
        "card-320.gif --speed 0.001",
    ];
    let [usual, others @ ..] = bench.frames(
        rasters
            .map(|options| format!("{options} {TELEVISION}"))
            .each_ref()
            .map(String::as_str),
        120,
    );
    for (what, cost) in ["A 640×480 source", "A long phosphor, P7", "Slow motion"]
        .into_iter()
        .zip(others)
    {
        row(
            what,
            format!("{:.2}× the usual raster frame", cost.cpu_ms / usual.cpu_ms),
        );
    }
    let vectors = ["tour", "tour --phosphor P7", "tour --start 1 --speed 0.001"];
    let vectors = vectors.map(|options| format!("{options} --tube color-vector --size 1440x1080"));
    let [usual, others @ ..] = bench.frames(vectors.each_ref().map(String::as_str), 120);
    for (what, cost) in ["P7 on a vector tube", "Slow motion on a vector tube"]
        .into_iter()
        .zip(others)
    {
        row(
            what,
            format!("{:.2}× the usual vector frame", cost.cpu_ms / usual.cpu_ms),
        );
    }
}

fn growth(bench: &Bench) {
    for (what, small, large) in [
        (
            "primitives",
            "lines-10000.ron --display both",
            "lines-100000.ron --display both",
        ),
        ("samples", "figure-19k.wav", "figure.wav"),
        (
            "pixels",
            "tour --display both --size 1214x683",
            "tour --display both --size 3840x2160",
        ),
    ] {
        let [small, large] = bench.frames([small, large], 60);
        row(
            &format!("Ten times the {what}"),
            format!(
                "{:.1}× the time, {:.1}× the memory",
                large.cpu_ms / small.cpu_ms,
                large.peak_mb / small.peak_mb
            ),
        );
    }
    for (what, options) in [
        ("The tour", "tour --display both"),
        (
            "100,000 lines, one of them moving",
            "lines-100000.ron --display both",
        ),
        ("An SVG of 7,000 lines", "plot.svg"),
    ] {
        let first = bench
            .best(|| bench.record(&format!("{options} --start 0"), 1))
            .wall_ms;
        // Quicker frames than this are lost in the noise of the start-up.
        let rate = match bench.frame(options, 120).wall_ms {
            ..0.5 => "over 2000".into(),
            frame_ms => format!("{:.0}", 1e3 / frame_ms),
        };
        row(
            what,
            format!("first frame in {first:.0} ms, then {rate} frames a second"),
        );
    }
}

fn recording(bench: &Bench) {
    let clip = "record tour --display both --size 1920x1080 --frames 240";
    bench.once(bench.glowtube(&format!("{clip} --format raw -o clip.raw")));
    let encode = "-f rawvideo -pix_fmt bgr0 -s 1920x1080 -r 60 -i clip.raw -c:v libx264 -preset veryfast -crf 17 -pix_fmt yuv420p alone.mp4";
    let round = || {
        [
            bench.once(bench.glowtube(&format!("{clip} -o clip.mp4"))),
            bench.once(bench.ffmpeg(encode)),
        ]
    };
    let [ours, theirs] = (1..ROUNDS)
        .map(|_| round())
        .fold(round(), |[a, b], [c, d]| [a.least(c), b.least(d)]);
    row(
        "Recording 1080p60 MP4, against ffmpeg alone on the same frames",
        format!("{:.2}× the CPU time", ours.cpu_ms / theirs.cpu_ms),
    );
    let [short, long] = [60, 600].map(|seconds| {
        bench
            .once(bench.glowtube(&format!(
                "record figure-19k.wav --loop --size 128x128 --fps 24 --duration {seconds} -o long.mp4"
            )))
            .peak_mb
    });
    row(
        "A 10-minute MP4 against a 1-minute one, at 128×128",
        format!("{:.2}× the peak memory", long / short),
    );
}

type Group = (&'static str, fn(&Bench));

const GROUPS: &[Group] = &[
    ("peers", peers),
    ("lines", |_| lines::compare(row)),
    ("threads", threads),
    ("rates", rates),
    ("growth", growth),
    ("recording", recording),
    #[cfg(all(feature = "window", target_os = "linux"))]
    ("window", |bench| window::measure(bench, row)),
];

fn main() {
    let filter = std::env::args()
        .skip(1)
        .find(|argument| !argument.starts_with('-'));
    #[cfg(all(feature = "window", target_os = "linux"))]
    if filter.as_deref() == Some(window::PRESENT) {
        return window::present();
    }
    let bench = Bench::new();
    inputs::make(&bench);
    println!("| Work | Result |\n|---|---|");
    GROUPS
        .iter()
        .filter(|group| filter.as_ref().is_none_or(|filter| group.0 == filter))
        .for_each(|group| group.1(&bench));
}
