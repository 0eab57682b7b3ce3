//! What we do not read ourselves, ffmpeg is asked about.

use super::{assert_color, numbered, onset, tone_from};
use crate::sandbox::Sandbox;

#[test]
fn sound_in_any_format_opens_whatever_its_name() {
    for options in [
        "-f adts",
        "-f ac3",
        "-f caf",
        "-f au",
        "-f wv",
        "-c:a adpcm_ms -f wav",
        "-f w64",
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!("{} {options} file", tone_from(0.5, 1.0)));
        sandbox.run("record file -o out.wav");
        let expected = onset(&sandbox.sound_of("file"));
        assert_eq!(onset(&sandbox.sound_of("out.wav")), expected, "{options}");
        sandbox.piped("file", "record - -o piped.wav");
        assert_eq!(onset(&sandbox.sound_of("piped.wav")), expected, "{options}");
    }
}

/// Mono FLAC of 32 bits at 48 kHz: one frame of 4096 samples, all at half of full scale.
fn flac_of_32_bits() -> Vec<u8> {
    fn crc(bytes: &[u8], width: u32, polynomial: u32) -> u32 {
        let mut crc = 0;
        for byte in bytes {
            crc ^= u32::from(*byte) << (width - 8);
            for _ in 0..8 {
                let carries = crc >> (width - 1) & 1;
                crc = (crc << 1 ^ (carries * polynomial)) & ((1 << width) - 1);
            }
        }
        crc
    }
    let mut file = b"fLaC\x80\0\0\x22\x10\0\x10\0\0\0\0\0\0\0".to_vec();
    file.extend((48_000_u64 << 44 | 31 << 36 | 4096).to_be_bytes());
    file.extend([0; 16]);
    let mut frame = vec![0xff, 0xf8, 0xca, 0x0e, 0x00];
    frame.push(crc(&frame, 8, 0x07) as u8);
    frame.extend([0x00, 0x40, 0, 0, 0]);
    frame.extend((crc(&frame, 16, 0x8005) as u16).to_be_bytes());
    [file, frame].concat()
}

#[test]
fn flac_of_32_bits_opens_if_ffmpeg_reads_it_and_is_otherwise_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("a.flac", flac_of_32_bits());
    // ffmpeg has read it since version 6.
    let theirs = sandbox
        .program("ffmpeg", "-v error -i a.flac -f f32le -")
        .output()
        .unwrap();
    if theirs.stdout.is_empty() {
        sandbox.refuses("record a.flac -o out.wav", 1, "seems to be FLAC");
    } else {
        sandbox.run("record a.flac -o out.wav");
        assert_eq!(sandbox.sound_of("out.wav"), [0.5; 4096]);
    }
}

#[cfg(feature = "codecs")]
#[test]
fn aiff_needs_no_ffmpeg() {
    for codec in ["pcm_s16be", "pcm_s24be", "pcm_s16le"] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!("{} -c:a {codec} a.aiff", tone_from(0.5, 1.0)));
        crate::sandbox::succeed(sandbox.command("record a.aiff -o out.wav").env("PATH", ""));
        assert_eq!(sandbox.sound_of("out.wav").len(), 48_000, "{codec}");
        assert_eq!(
            onset(&sandbox.sound_of("out.wav")),
            onset(&sandbox.sound_of("a.aiff"))
        );
    }
}

#[test]
fn a_picture_that_only_ffmpeg_reads_is_a_still() {
    for (codec, format) in [
        ("pcx", "image2pipe"),
        ("sgi", "image2pipe"),
        ("dpx", "image2pipe"),
        ("png", "ico"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.ffmpeg(&format!(
            "{} -frames:v 1 -pix_fmt rgba -c:v {codec} -f {format} file",
            numbered("1", 1.0)
        ));
        assert_eq!(
            sandbox.json("check file --json")["animated"],
            false,
            "{codec}"
        );
        assert_color(
            sandbox.tapped("file --frames 1").color(0, 0.5, 0.8),
            [200, 110, 50],
            0,
            codec,
        );
    }
}

#[test]
fn numbered_pictures_are_a_video_that_cannot_be_written_over() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} -start_number 17 in%04d.png",
        numbered("25", 0.4)
    ));
    assert_eq!(
        sandbox.tapped("in%04d.png --fps 25").numbers(),
        Vec::from_iter(0..10)
    );
    sandbox.refuses("record in%04d.png -o in0020.png", 1, "is the input");
    sandbox.refuses("record in%04d.png -o in%04d.png", 1, "is the input");
    std::fs::remove_file(sandbox.path("in0021.png")).unwrap();
    assert!(
        sandbox
            .messages("check in%04d.png")
            .contains("there is no in0021.png")
    );
}

#[test]
fn a_playlist_is_never_followed() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!("{} v.ts", numbered("25", 0.4)));
    sandbox.write(
        "list.m3u8",
        "#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\nv.ts\n#EXT-X-ENDLIST\n",
    );
    sandbox.write("list.txt", "ffconcat version 1.0\nfile v.ts\n");
    for name in ["list.m3u8", "list.txt"] {
        sandbox.refuses(&format!("check {name}"), 1, "plain text");
        sandbox.refuses(&format!("check {name} --as video"), 1, "cannot be read");
    }
}

#[test]
fn the_user_can_overrule_the_guess() {
    let sandbox = Sandbox::new();
    sandbox.ffmpeg(&format!(
        "{} {} v.mkv",
        numbered("25", 0.4),
        tone_from(0.0, 0.4)
    ));
    assert!(sandbox.text("check v.mkv --as sound").contains("XY audio"));
    sandbox.write("words", "only words");
    sandbox.refuses("check words", 1, "--as");
    assert_eq!(sandbox.json("check words --as TEK --json")["size"][0], 1024);
    sandbox.refuses("check s.ron --as picture", 1, "picture");
    sandbox.refuses("check s.ron --as vidoe", 2, "did you mean `video`");
    sandbox.refuses("check s.ron --as raw:64x48", 2, "raw:320x240@60");
}
