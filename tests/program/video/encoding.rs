//! What is written through ffmpeg.

use crate::sandbox::Sandbox;

fn stream(sandbox: &Sandbox, name: &str, key: &str) -> String {
    let arguments = format!(
        "-v error -select_streams v -show_entries stream={key} -of default=nw=1:nk=1 {name}"
    );
    String::from_utf8(sandbox.tool("ffprobe", &arguments))
        .unwrap()
        .trim()
        .into()
}

#[test]
fn mp4_and_webm_are_tagged_bt709_throughout() {
    for name in ["out.mp4", "out.webm"] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!(
            "record s.ron --size 64x48 --frames 3 --sound xy -o {name}"
        ));
        for key in ["color_space", "color_transfer", "color_primaries"] {
            assert_eq!(stream(&sandbox, name, key), "bt709", "{name}: {key}");
        }
    }
}

#[test]
fn mkv_is_exact_at_any_size() {
    for size in [
        "1x1", "2x2", "40x1", "1x40", "3x5", "17x33", "32x32", "33x47",
    ] {
        let sandbox = Sandbox::new();
        let record = format!("record tour --size {size} --frames 3");
        sandbox.run(&format!("{record} -o out.mkv"));
        let mut decoded = sandbox.ffmpeg("-i out.mkv -f rawvideo -pix_fmt bgr0 -");
        for pixel in decoded.chunks_mut(4) {
            pixel[3] = 0;
        }
        assert_eq!(
            decoded,
            sandbox.run(&format!("{record} --format raw -o -")).stdout,
            "{size}"
        );
    }
}

#[test]
fn a_tiny_mp4_or_webm_is_padded_or_refused() {
    for name in ["out.mp4", "out.webm"] {
        let sandbox = Sandbox::new();
        let record = format!("record tour --size 1x3 --frames 3 -o {name}");
        if name == "out.mp4" && !sandbox.has_encoder("libx264") {
            sandbox.refuses(&record, 1, "at least 16x16");
            continue;
        }
        assert!(sandbox.messages(&record).contains("padded to 2x4"));
        assert_eq!(
            ["width", "height"].map(|key| stream(&sandbox, name, key)),
            ["2", "4"]
        );
    }
}

#[cfg(unix)]
#[test]
fn with_no_h264_encoder_the_advice_is_another_format() {
    let sandbox = Sandbox::new();
    let script = r#""$REAL" "$@" | grep -v 264"#;
    let output = sandbox
        .with_fake_ffmpeg(script, "record s.ron -o out.mp4")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("record `.webm`"));
}
