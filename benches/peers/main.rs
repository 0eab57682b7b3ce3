//! glowtube beside its peers in one run, as ratios: `cargo bench --features bench --bench peers [FILTER]`.
//!
//! It needs ffmpeg. Each figure is the best of three runs, less the start-up that a shorter run shows.

mod inputs;
mod lines;
mod measure;

use measure::{Bench, Cost};

const SCOPE: &str = "--tube scope --size 1080x1080";
const AVECTORSCOPE: &str = "-filter_complex avectorscope=mode=lissajous_xy:draw=line:s=1080x1080:r=60 -an";
/// Scan lines, mask, glow and curvature in 8 bits.
const LIGHT_CHAIN: &str = "[0]format=gbrp,scale=1440:240:flags=bicubic,scale=1440:1080:flags=neighbor,split[a][b];\
    [b]scale=360:270,gblur=sigma=4,scale=1440:1080:flags=bilinear[g];[1]format=gbrp[m];[a][m]blend=all_mode=multiply[c];\
    [c][g]blend=all_mode=screen:all_opacity=0.35,lenscorrection=k1=0.04:k2=0.02:i=bilinear";

fn row(what: &str, figure: String) {
    println!("| {what} | {figure} |");
}

fn against(what: &str, ours: Cost, theirs: Cost) {
    row(
        what,
        format!("{:.2} ms against {:.2} ms: {:.1}× as fast", ours.cpu_ms, theirs.cpu_ms, theirs.cpu_ms / ours.cpu_ms),
    );
}

fn peers(bench: &Bench) {
    for (what, file) in
        [("`scope`, 192 kHz figure, 1080×1080", "figure.wav"), ("The same with white noise", "noise.wav")]
    {
        let theirs = bench.per_frame(240, |frames| {
            bench.ffmpeg(&format!("-t {} -i {file} {AVECTORSCOPE} -f null -", frames as f64 / 60.0))
        });
        against(&format!("{what}, against `avectorscope`"), bench.frame(&format!("{file} {SCOPE}"), 240), theirs);
    }
    let card = "-f rawvideo -pix_fmt bgra -s 320x240 -r 60 -stream_loop -1 -i card.bgra -i mask.png";
    let theirs = bench.per_frame(40, |frames| {
        bench.ffmpeg(&format!("{card} -filter_complex {LIGHT_CHAIN} -frames:v {frames} -f null -"))
    });
    against(
        "`tv-ntsc`, 320×240 to 1440×1080, against the light ffmpeg chain",
        bench.frame("card-320.gif --tube tv-ntsc --size 1440x1080", 240),
        theirs,
    );
}

fn rates(bench: &Bench) {
    let comparison = "tour --display both --size 1920x1080";
    for (what, options) in
        [("1920×1080 comparison", comparison), ("3840×2160 comparison", "tour --display both --size 3840x2160")]
    {
        let cost = bench.frame(options, 240);
        row(what, format!("{:.0} frames a second in {:.0} MB", 1e3 / cost.wall_ms, cost.peak_mb));
    }
    for (what, options) in [("comparison", comparison), ("`tv-ntsc`", "card-320.gif --tube tv-ntsc --size 1440x1080")] {
        let [one, two] = [1, 2].map(|threads| {
            bench.per_frame(240, |frames| bench.with_threads(bench.record(options, frames), threads)).wall_ms
        });
        row(&format!("Two threads against one, {what}"), format!("{:.2}× as fast", one / two));
    }
    let usual = bench.frame("card-320.gif --tube tv-ntsc --size 1440x1080", 120).cpu_ms;
    let unchanged = bench.frame("mask.png --tap framebuffer --resolution 1440x1080", 120).cpu_ms;
    row("Merely copying and writing a 1440×1080 frame", format!("{unchanged:.2} ms"));
    for (what, options) in [
        ("A 640×480 source", "card-640.gif"),
        ("A long phosphor, P7", "card-320.gif --phosphor P7"),
        ("Slow motion", "card-320.gif --speed 0.001"),
    ] {
        row(
            what,
            format!(
                "{:.2}× the usual raster frame",
                bench.frame(&format!("{options} --tube tv-ntsc --size 1440x1080"), 120).cpu_ms / usual
            ),
        );
    }
    let usual = bench.frame("tour --tube color-vector --size 1440x1080", 120).cpu_ms;
    for (what, options) in
        [("P7 on a vector tube", "--phosphor P7"), ("Slow motion on a vector tube", "--start 1 --speed 0.001")]
    {
        row(
            what,
            format!(
                "{:.2}× the usual vector frame",
                bench.frame(&format!("tour {options} --tube color-vector --size 1440x1080"), 120).cpu_ms / usual
            ),
        );
    }
}

fn growth(bench: &Bench) {
    for (what, small, large) in [
        ("primitives", "lines-10000.ron --display both", "lines-100000.ron --display both"),
        ("samples", "figure-19k.wav", "figure.wav"),
        ("pixels", "tour --display both --size 1214x683", "tour --display both --size 3840x2160"),
    ] {
        let [small, large] = [small, large].map(|options| bench.frame(options, 60));
        row(
            &format!("Ten times the {what}"),
            format!("{:.1}× the time, {:.1}× the memory", large.cpu_ms / small.cpu_ms, large.peak_mb / small.peak_mb),
        );
    }
    for (what, options) in [
        ("The tour", "tour --display both"),
        ("100,000 lines, one of them moving", "lines-100000.ron --display both"),
        ("An SVG of 7,000 lines", "plot.svg"),
    ] {
        let first = bench.best(|| bench.record(&format!("{options} --start 0"), 1)).wall_ms;
        row(
            what,
            format!(
                "first frame in {first:.0} ms, then {:.0} frames a second",
                1e3 / bench.frame(options, 120).wall_ms.max(0.1)
            ),
        );
    }
}

fn recording(bench: &Bench) {
    let clip = "record tour --display both --size 1920x1080 --frames 120";
    let ours = bench.best(|| bench.glowtube(&format!("{clip} -o clip.mp4"))).cpu_ms;
    bench.once(bench.glowtube(&format!("{clip} --format raw -o clip.raw")));
    let encode = "-f rawvideo -pix_fmt bgr0 -s 1920x1080 -r 60 -i clip.raw -c:v libx264 -preset veryfast -crf 17 -pix_fmt yuv420p alone.mp4";
    row(
        "Recording 1080p60 MP4, against ffmpeg alone on the same frames",
        format!("{:.2}× the CPU time", ours / bench.best(|| bench.ffmpeg(encode)).cpu_ms),
    );
    let [short, long] = [60, 600].map(|seconds| {
        bench
            .once(bench.glowtube(&format!(
                "record figure-19k.wav --loop --size 128x128 --fps 24 --duration {seconds} -o long.mp4"
            )))
            .peak_mb
    });
    row("A 10-minute MP4 against a 1-minute one, at 128×128", format!("{:.2}× the peak memory", long / short));
}

fn main() {
    let (bench, filter) = (Bench::new(), std::env::args().skip(1).find(|argument| !argument.starts_with('-')));
    inputs::make(&bench);
    println!("| Work | Result |\n|---|---|");
    type Group = fn(&Bench);
    let groups: [(&str, Group); 5] = [
        ("peers", peers),
        ("lines", |_| lines::compare(row)),
        ("rates", rates),
        ("growth", growth),
        ("recording", recording),
    ];
    groups
        .into_iter()
        .filter(|group| filter.as_ref().is_none_or(|filter| group.0 == filter))
        .for_each(|group| group.1(&bench));
}
