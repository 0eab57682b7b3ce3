//! Jobs whose memory could be out of all proportion, run with little of it.

use crate::checking::run_in_two_gigabytes;
use crate::sandbox::Sandbox;

const POINT: &str = "items: [Point(at: (9, 9))]";

#[test]
fn every_overlong_text_is_refused_at_its_place() {
    let sandbox = Sandbox::new();
    let long = "w".repeat(3_000_000);
    let layers = "layers: [(chromaticity: (0.3, 0.6), decay: [(1, 1)])]";
    for field in [
        "title: TEXT",
        "caption: TEXT",
        "let: {TEXT: 1}",
        "page: TEXT",
        "symbols: {TEXT: []}",
        r#"tubes: [(base: "pvm", name: TEXT)]"#,
        r#"tubes: [(base: "pvm", description: TEXT)]"#,
        r#"tubes: [(base: "pvm", mode: TEXT)]"#,
        &format!(r#"tubes: [(base: "pvm", phosphor: (name: TEXT, {layers}))]"#),
        &format!(r#"tubes: [(base: "pvm", phosphor: (description: TEXT, {layers}))]"#),
    ] {
        let field_with_text = field.replace("TEXT", &format!("\n\"{long}\""));
        sandbox.write("s.ron", format!("Scene({field_with_text}, {POINT})"));
        let message = run_in_two_gigabytes(&sandbox, "record s.ron --overlay all -o o.png", 1);
        for expected in ["s.ron:2:", "this text is longer than the limit"] {
            assert!(message.contains(expected), "{field}: {message}");
        }
    }
}

#[test]
fn the_longest_texts_that_are_allowed_are_shown() {
    let sandbox = Sandbox::new();
    let long = "@".repeat(1_000_000);
    let tubes = format!(r#"tubes: [(base: "pvm", name: "{long}")]"#);
    let heading = format!(r#"title: "{long}", caption: "{long}""#);
    sandbox.write("s.ron", format!("Scene({heading}, {tubes}, {POINT})"));
    run_in_two_gigabytes(
        &sandbox,
        "record s.ron --overlay all --size 320x240 -o o.png",
        0,
    );
    assert_eq!(sandbox.image("o.png").dimensions(), (320, 240));
}

#[cfg(feature = "svg")]
#[test]
fn a_long_text_in_an_svg_is_refused() {
    let sandbox = Sandbox::new();
    for (length, limit) in [(1_000_000, "4000000"), (3_000_000, "1000000 bytes")] {
        let text = format!(r#"<text y="9">{}</text>"#, "@".repeat(length));
        let attributes = r#"xmlns="http://www.w3.org/2000/svg" viewBox="0 0 99 99""#;
        sandbox.write("t.svg", format!("<svg {attributes}>{text}</svg>"));
        let message = run_in_two_gigabytes(&sandbox, "record t.svg -o o.png", 1);
        assert!(message.contains(limit), "{message}");
    }
}

#[test]
fn a_tektronix_page_of_endless_text_is_cut_short() {
    let sandbox = Sandbox::new();
    let text = "@".repeat(3_000_000);
    sandbox.write("t.tek", format!("\x1b\x0c\x1d ` @!a!A\x1f{text}"));
    let message = run_in_two_gigabytes(&sandbox, "record t.tek --size 64x48 -o o.png", 0);
    assert!(message.contains("more than 100000 characters"), "{message}");
}

#[test]
fn a_size_that_there_is_no_memory_for_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("s.ron", format!("Scene({POINT})"));
    let job = "record s.ron --tube color-vector --set persistence=1000";
    for output in ["-o o.png", "--frames 2 --format raw -o o.raw"] {
        let message =
            run_in_two_gigabytes(&sandbox, &format!("{job} --size 7680x4320 {output}"), 1);
        assert!(message.contains("not enough memory"), "{message}");
        assert_eq!(sandbox.files(), ["s.ron"]);
    }
    run_in_two_gigabytes(&sandbox, &format!("{job} --size 1920x1080 -o o.png"), 0);
}

/// The test runs itself again under the limit, which would otherwise bind every other test.
#[test]
fn the_library_refuses_such_a_size_too() {
    const IS_LIMITED: &str = "GLOWTUBE_TEST_IS_LIMITED";
    if std::env::var_os(IS_LIMITED).is_none() {
        let sandbox = Sandbox::new();
        let mut command = sandbox.program("sh", "-c");
        command
            .arg(r#"ulimit -v 2000000 && exec "$0" the_library_refuses_such_a_size_too"#)
            .arg(std::env::current_exe().unwrap())
            .env(IS_LIMITED, "1")
            .env("RAYON_NUM_THREADS", "2");
        let report = crate::sandbox::succeed(&mut command).stdout;
        assert!(String::from_utf8_lossy(&report).contains("1 passed"));
        return;
    }
    let mut tube = glowtube::Tube::preset("color-vector").unwrap();
    tube.set("persistence", "1000").unwrap();
    let refusal = glowtube::Crt::new(&tube, 7680, 4320).unwrap_err();
    assert!(refusal.to_string().contains("memory"), "{refusal}");

    let mut crt = glowtube::Crt::new(&tube, 64, 48).unwrap();
    let refusal = crt.resize(7680, 4320).unwrap_err();
    assert!(refusal.to_string().contains("memory"), "{refusal}");
    assert_eq!(
        crt.advance(std::time::Duration::from_millis(17)).len(),
        64 * 48
    );
}

#[test]
fn sound_at_a_thousand_times_its_speed_is_streamed() {
    let sandbox = Sandbox::new();
    let format = hound::WavSpec {
        channels: 2,
        sample_rate: 192_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut wav = hound::WavWriter::create(sandbox.path("a.wav"), format).unwrap();
    for _ in 0..2 * 3 * 192_000 {
        wav.write_sample(0x4000_i16).unwrap();
    }
    wav.finalize().unwrap();
    let job = "record a.wav --speed 1000 --sample-rate 1000 --duration 5 -o o.wav";
    run_in_two_gigabytes(&sandbox, job, 0);
    let heard = hound::WavReader::open(sandbox.path("o.wav")).unwrap();
    assert_eq!(heard.duration(), 5000);
    let sounding = heard
        .into_samples::<i32>()
        .filter(|sample| *sample.as_ref().unwrap() != 0);
    assert_eq!(sounding.count(), 2 * 3);
}
