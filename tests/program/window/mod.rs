//! The real window, on an X server of the test's own.

mod controls;
mod desk;
mod streams;
mod system;

use crate::sandbox::{SCENE, Sandbox, eventually};
use desk::Desk;

/// A sound device that writes what it is given to `out.raw`.
#[cfg(all(feature = "sound", feature = "codecs"))]
const FILE_DEVICE: &str = r#"pcm.!default {
    type file; slave.pcm { type null }; file "out.raw"; format "raw"
}"#;

fn is_orange([red, green, blue]: [u8; 3]) -> bool {
    red > 110 && green > red / 3 && green < red - 20 && blue < 70
}

fn is_blue([red, _, blue]: [u8; 3]) -> bool {
    blue > 150 && red < 80
}

#[test]
fn a_comparison_shows_both_tubes_answers_its_keys_and_reloads() {
    let desk = Desk::open(Sandbox::new(), "compare s.ron --size 800x400", b"");
    let on_both = |test| {
        desk.count(0..400, 150..330, test) > 300 && desk.count(400..800, 150..330, test) > 100
    };
    eventually("both tubes are lit", || on_both(is_orange));
    desk.press("space", "pvm | color-vector - paused");
    desk.press("Tab", "s.ron - pvm - paused");
    desk.press(
        "t Tab Tab bracketleft period",
        "cga | color-vector - speed 0.5 - paused",
    );
    desk.press("R 0 space s w", "pvm | color-vector");

    desk.sandbox
        .write("s.ron", SCENE.replace("radius", "radious"));
    desk.await_title("error");
    assert!(on_both(is_orange), "the last good picture stays");
    std::fs::remove_file(desk.sandbox.path("s.ron")).unwrap();
    desk.sandbox.write("s.ron", SCENE.replace("orange", "blue"));
    desk.await_title("color-vector");
    eventually("the new colour shows", || {
        desk.count(0..400, 150..330, is_blue) > 300
    });

    desk.xdotool("windowsize ID 500 300");
    eventually("it is drawn at the new size", || {
        desk.count(60..140, 150..250, is_blue) > 200
    });
    let sandbox = desk.quit("q");
    assert_eq!(sandbox.image("glowtube.png").dimensions(), (800, 400));
    let saved_tube = sandbox.text("tube glowtube-tube-2.ron");
    assert!(saved_tube.contains("color-vector"));
}

#[test]
fn a_dragged_line_follows_on_both_tubes_and_can_be_stepped_through() {
    let sandbox = Sandbox::new();
    let scene = r#"Scene(size: (40, 30), items: [
        Line(from: (2, 2), to: (19.5, 14.5), color: "blue", intensity: 3),
    ])"#;
    sandbox.write("line.ron", scene);
    let arguments = "compare line.ron --size 800x300 --overlay none";
    let desk = Desk::open(sandbox, arguments, b"");
    eventually("the line shows", || {
        desk.count(0..400, 0..300, is_blue) > 100
    });

    let in_upper_right_corners =
        || [300..400, 700..800].map(|columns| desk.count(columns, 0..100, is_blue));
    assert_eq!(in_upper_right_corners(), [0, 0]);
    let drag = "mousemove 200 150 sleep 0.1 mousedown 1 sleep 0.2 \
        mousemove 370 30 sleep 0.2 mouseup 1";
    eventually("both tubes follow", || {
        desk.xdotool(drag);
        in_upper_right_corners().iter().all(|&count| count > 30)
    });
    desk.press("d period period period comma", "step 3");
    desk.press("d", "pvm | color-vector");
    desk.quit("Escape");
}

#[test]
fn the_tour_survives_any_size_and_a_thousand_keys_and_records() {
    let desk = Desk::open(Sandbox::new(), "", b"");
    desk.xdotool("windowsize ID 1 1 sleep 0.3");
    desk.xdotool("windowsize ID 9000 5000 sleep 0.5");
    desk.xdotool("windowsize ID 320 160");
    let keys = "Tab n t bracketleft period u o m a plus minus minus k Up Down d period space d \
        Left Right e h f bracketright v p comma Home 3 ";
    desk.xdotool(&format!("key --delay 0 {}", keys.repeat(34)));
    for key in ["c", "g"] {
        desk.press(key, "recording");
        desk.xdotool("sleep 0.5");
        desk.xdotool(&format!("key {key}"));
        eventually("the recording stops", || {
            !desk.title().contains("recording")
        });
    }

    let sandbox = desk.quit("q");
    let mut clips = sandbox.files();
    clips.retain(|name| name.starts_with("glowtube"));
    assert_eq!(clips, ["glowtube.gif", "glowtube.mp4"]);
    for clip in clips {
        let decode = format!("-v error -i {clip} -f rawvideo -pix_fmt gray -");
        let pixels = sandbox.tool("ffmpeg", &decode).len();
        assert_eq!(pixels % (320 * 160), 0, "{clip} is the window's size");
        assert!(pixels / (320 * 160) > 1, "{clip} has several frames");
    }
}

#[test]
fn a_tek_stream_is_drawn_as_it_arrives() {
    const ERASE_AND_LOW_LINE: &[u8] = b"\x1b\x0c\x1d$` @$`?_";
    const HIGH_LINE: &[u8] = b"\x1d4` @4`?_";
    let is_green = |[red, green, _]: [u8; 3]| green > 90 && red < 80;
    let low = |desk: &Desk| desk.count(0..400, 200..300, is_green);
    let high = |desk: &Desk| desk.count(0..400, 0..100, is_green);

    let arguments = "view - --size 400x300 --overlay none";
    let mut desk = Desk::open(Sandbox::new(), arguments, ERASE_AND_LOW_LINE);
    eventually("the first line shows", || low(&desk) > 300);
    assert_eq!(high(&desk), 0);
    desk.send(HIGH_LINE);
    eventually("the second joins it", || {
        high(&desk) > 300 && low(&desk) > 300
    });
    desk.quit("q");
}

#[cfg(all(feature = "sound", feature = "codecs"))]
#[test]
fn xy_audio_reaches_the_sound_device_sample_for_sample() {
    use crate::sandbox::floats;
    use crate::sound::synthesise;

    let sandbox = Sandbox::new();
    let chirp = "0.8*cos(2*PI*(300+50*t)*t)|0.5*sin(2*PI*200*t)";
    synthesise(&sandbox, chirp, 44100, 1.5, "-c:a pcm_f32le a.wav");
    let signal = floats(&sandbox.tool("ffmpeg", "-v error -i a.wav -f f32le -"));
    sandbox.write("alsa.conf", FILE_DEVICE);

    let desk = Desk::open(sandbox, "view a.wav --size 200x200", b"");
    let played = || -> Vec<f32> {
        let bytes = std::fs::read(desk.sandbox.path("out.raw")).unwrap_or_default();
        let is_silent = |value: &f32| *value == 0.0;
        floats(&bytes).into_iter().skip_while(is_silent).collect()
    };
    eventually("it has been played", || played().len() > signal.len());
    assert!(played().starts_with(&signal));
    assert_eq!(desk.quit("q").read("messages.txt"), b"");
}

#[cfg(all(feature = "sound", feature = "codecs"))]
#[test]
fn with_no_sound_device_the_picture_plays_on_after_one_line() {
    use crate::sound::{circle, synthesise};

    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(300), 8000, 0.2, "a.wav");
    sandbox.write("alsa.conf", "pcm.!default { type hw; card 31 }");
    let desk = Desk::open(sandbox, "view a.wav --loop --size 200x200", b"");
    let is_green = |[red, green, _]: [u8; 3]| green > 150 && red < 120;
    eventually("the circle shows", || {
        desk.count(0..200, 0..200, is_green) > 200
    });

    let messages = String::from_utf8(desk.quit("q").read("messages.txt")).unwrap();
    assert_eq!(messages.lines().count(), 1, "{messages}");
    assert!(messages.contains("no sound device"), "{messages}");
}

#[test]
fn every_take_gets_a_file_of_its_own() {
    let desk = Desk::open(Sandbox::new(), "view s.ron --size 160x120", b"");
    desk.press("c", "recording");
    // Each is begun while the last is still being finished.
    desk.press("c c c c c c c c space", "paused - recording");
    let sandbox = desk.quit("q");
    let mut takes = sandbox.files();
    takes.retain(|name| name.contains("glowtube"));
    let numbered = ["-2", "-3", "-4", "-5", ""].map(|number| format!("glowtube{number}.mp4"));
    assert_eq!(takes, numbered);
}

#[test]
fn a_take_is_finished_even_if_the_window_is_destroyed() {
    let desk = Desk::open(Sandbox::new(), "view s.ron --size 160x120", b"");
    desk.press("g", "recording");
    desk.xdotool("windowclose ID");
    eventually("the take is saved", || {
        desk.sandbox.path("glowtube.gif").exists()
    });
    assert_eq!(desk.sandbox.image("glowtube.gif").dimensions(), (160, 120));
}

#[test]
fn a_broken_file_that_is_reached_with_n_reloads_when_it_is_mended() {
    let sandbox = Sandbox::new();
    sandbox.write("b.ron", SCENE);
    let desk = Desk::open(sandbox, "view s.ron b.ron --size 160x120", b"");
    desk.sandbox.write("b.ron", "Scene(");
    desk.press("n", "b.ron - pvm - error");
    desk.sandbox.write("b.ron", SCENE);
    desk.await_title("b.ron - pvm");
}

/// Two seconds of orange and then a moment of blue, as ffmpeg writes it to a pipe.
fn orange_then_blue(sandbox: &Sandbox) -> Vec<u8> {
    let colors = "color=orange:s=64x48:d=2[a];color=blue:s=64x48:d=0.5[b];[a][b]concat";
    sandbox.tool(
        "ffmpeg",
        &format!("-v error -f lavfi -i {colors} -c:v ffv1 -f nut -"),
    )
}

#[test]
fn a_video_stays_on_its_last_frame_and_can_loop() {
    let sandbox = Sandbox::new();
    sandbox.write("v.nut", orange_then_blue(&sandbox));
    let desk = Desk::open(
        sandbox,
        "view v.nut --start 9 --size 160x120 --overlay none",
        b"",
    );
    eventually("the last frame shows", || {
        desk.count(0..160, 0..120, is_blue) > 5000
    });
    desk.xdotool("key l");
    eventually("it has gone round", || {
        desk.count(0..160, 0..120, is_orange) > 5000
    });
    desk.quit("q");
}

#[test]
fn video_from_a_pipe_is_shown_while_the_pipe_is_open() {
    let sandbox = Sandbox::new();
    let stream = orange_then_blue(&sandbox);
    let desk = Desk::open(sandbox, "view - --size 160x120 --overlay none", &stream);
    eventually("it has played what has come", || {
        desk.count(0..160, 0..120, is_blue) > 5000
    });
    desk.quit("q");
}

#[cfg(all(feature = "sound", feature = "codecs"))]
#[test]
fn a_sound_device_that_stops_is_opened_again_after_one_line() {
    use crate::sandbox::floats;
    use crate::sound::{circle, synthesise};

    let sandbox = Sandbox::new();
    synthesise(&sandbox, &circle(300), 48000, 0.2, "a.wav");
    sandbox.write("alsa.conf", FILE_DEVICE);
    // A pipe that nobody reads from soon takes no more.
    sandbox.tool("mkfifo", "out.raw");
    let mut options = std::fs::File::options();
    let _unread = options
        .read(true)
        .write(true)
        .open(sandbox.path("out.raw"))
        .unwrap();
    let desk = Desk::open(sandbox, "view a.wav --loop --size 200x200", b"");
    eventually("it is missed", || {
        !desk.sandbox.read("messages.txt").is_empty()
    });

    std::fs::remove_file(desk.sandbox.path("out.raw")).unwrap();
    eventually("the sound goes on", || {
        let is_file = desk.sandbox.path("out.raw").is_file();
        is_file
            && floats(&desk.sandbox.read("out.raw"))
                .iter()
                .any(|value| *value > 0.5)
    });
    let messages = String::from_utf8(desk.quit("q").read("messages.txt")).unwrap();
    assert_eq!(messages.lines().count(), 1, "{messages}");
    assert!(messages.contains("the sound device has gone"), "{messages}");
}
