//! The real window, on an X server of the test's own.

use crate::running::Running;
use crate::sandbox::{SCENE, Sandbox, eventually, succeed};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const SCREEN: (usize, usize) = (800, 500);

struct Desk {
    program: Running,
    _server: Running,
    sandbox: Sandbox,
    display: String,
    window: String,
}

impl Desk {
    /// Messages go to `messages.txt`, the sound device is what `alsa.conf` says, and `input` is sent down a pipe.
    fn open(sandbox: Sandbox, arguments: &str, input: &[u8]) -> Self {
        let options = format!(
            "-displayfd 1 -screen 0 {}x{}x24 -fbdir . -nolisten tcp -noreset",
            SCREEN.0, SCREEN.1
        );
        let mut server = Running(
            sandbox
                .program("Xvfb", &options)
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("`scripts/test` installs Xvfb"),
        );
        let display = format!(
            ":{}",
            BufReader::new(server.0.stdout.take().unwrap())
                .lines()
                .next()
                .unwrap()
                .unwrap()
        );
        let mut command = sandbox.command(arguments);
        command
            .env("DISPLAY", &display)
            .env("XMODIFIERS", "@im=ibus")
            .env("ALSA_CONFIG_PATH", sandbox.path("alsa.conf"));
        let messages = std::fs::File::create(sandbox.path("messages.txt")).unwrap();
        let mut program = Running(
            command
                .stdin(Stdio::piped())
                .stdout(Stdio::null())
                .stderr(messages)
                .spawn()
                .unwrap(),
        );
        program.0.stdin.as_mut().unwrap().write_all(input).unwrap();
        let mut desk = Self {
            program,
            _server: server,
            sandbox,
            display,
            window: String::new(),
        };
        let search = || {
            desk.sandbox
                .program("xdotool", "search --onlyvisible --name ^glowtube.-")
                .env("DISPLAY", &desk.display)
                .output()
                .unwrap()
                .stdout
        };
        eventually("the window opens", || !search().is_empty());
        desk.window = String::from_utf8(search()).unwrap().trim().into();
        desk.xdotool("windowmove ID 0 0 windowfocus ID");
        desk
    }

    fn xdotool(&self, arguments: &str) -> String {
        let mut command = self
            .sandbox
            .program("xdotool", &arguments.replace("ID", &self.window));
        String::from_utf8(succeed(command.env("DISPLAY", &self.display)).stdout).unwrap()
    }

    /// Presses `keys`, and waits for the title to say `expected`.
    #[track_caller]
    fn press(&self, keys: &str, expected: &str) {
        self.xdotool(&format!("key --delay 2 {keys}"));
        self.await_title(expected);
    }

    #[track_caller]
    fn await_title(&self, expected: &str) {
        eventually(&format!("the title ends with `{expected}`"), || {
            self.xdotool("getwindowname ID")
                .trim_end()
                .ends_with(expected)
        });
    }

    /// How many pixels on screen, in the given columns and rows, pass `test` on red, green and blue.
    fn count(
        &self,
        columns: std::ops::Range<usize>,
        rows: std::ops::Range<usize>,
        test: fn([u8; 3]) -> bool,
    ) -> usize {
        let dump = self.sandbox.read("Xvfb_screen0");
        let pixels = &dump[dump.len() - 4 * SCREEN.0 * SCREEN.1..];
        let places = rows.flat_map(|y| columns.clone().map(move |x| 4 * (y * SCREEN.0 + x)));
        places
            .filter(|&at| test([pixels[at + 2], pixels[at + 1], pixels[at]]))
            .count()
    }

    fn quit(mut self, key: &str) -> Sandbox {
        self.xdotool(&format!("keydown {key}"));
        eventually("it exits", || self.program.0.try_wait().unwrap().is_some());
        assert!(self.program.0.wait().unwrap().success());
        self.sandbox
    }
}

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
    assert_eq!(
        image::open(sandbox.path("glowtube.png"))
            .unwrap()
            .into_rgb8()
            .dimensions(),
        (800, 400)
    );
    assert!(
        sandbox
            .text("tube glowtube-tube-2.ron")
            .contains("color-vector")
    );
}

#[test]
fn a_dragged_line_follows_on_both_tubes_and_can_be_stepped_through() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "line.ron",
        r#"Scene(size: (40, 30), items: [Line(from: (2, 2), to: (19.5, 14.5), color: "blue", intensity: 3)])"#,
    );
    let desk = Desk::open(
        sandbox,
        "compare line.ron --size 800x300 --overlay none",
        b"",
    );
    eventually("the line shows", || {
        desk.count(0..400, 0..300, is_blue) > 100
    });
    assert_eq!(
        desk.count(300..400, 0..100, is_blue) + desk.count(700..800, 0..100, is_blue),
        0
    );
    eventually("both tubes follow", || {
        desk.xdotool("mousemove 200 150 sleep 0.1 mousedown 1 sleep 0.2 mousemove 370 30 sleep 0.2 mouseup 1");
        desk.count(300..400, 0..100, is_blue) > 30 && desk.count(700..800, 0..100, is_blue) > 30
    });
    desk.press("d period period period comma", "step 3");
    desk.press("d", "pvm | color-vector");
    desk.quit("Escape");
}

#[test]
fn the_tour_survives_any_size_and_a_thousand_keys_and_records() {
    let desk = Desk::open(Sandbox::new(), "", b"");
    desk.xdotool(
        "windowsize ID 1 1 sleep 0.3 windowsize ID 9000 5000 sleep 0.5 windowsize ID 320 160",
    );
    let keys = "Tab n t bracketleft period u o m a plus minus minus k Up Down d period space d Left Right e h f bracketright v p comma Home 3 ";
    desk.xdotool(&format!("key --delay 0 {}", keys.repeat(34)));
    for key in ["c", "g"] {
        desk.press(key, "recording");
        desk.xdotool("sleep 0.5");
        desk.xdotool(&format!("key {key}"));
        eventually("the recording stops", || {
            !desk.xdotool("getwindowname ID").contains("recording")
        });
    }
    let sandbox = desk.quit("q");
    let clips: Vec<String> = sandbox
        .files()
        .into_iter()
        .filter(|name| name.starts_with("glowtube"))
        .collect();
    assert_eq!(clips.len(), 2, "{clips:?}");
    for clip in clips {
        assert!(
            sandbox
                .tool(
                    "ffmpeg",
                    &format!("-v error -i {clip} -f rawvideo -pix_fmt gray -")
                )
                .len()
                > 320 * 160
        );
    }
}

#[test]
fn a_tek_stream_is_drawn_as_it_arrives() {
    let mut desk = Desk::open(
        Sandbox::new(),
        "view - --size 400x300 --overlay none",
        b"\x1b\x0c\x1d$` @$`?_",
    );
    let is_green = |[red, green, _]: [u8; 3]| green > 90 && red < 80;
    eventually("the first line shows", || {
        desk.count(0..400, 200..300, is_green) > 300
    });
    assert_eq!(desk.count(0..400, 0..100, is_green), 0);
    desk.program
        .0
        .stdin
        .as_mut()
        .unwrap()
        .write_all(b"\x1d4` @4`?_")
        .unwrap();
    eventually("the second joins it", || {
        desk.count(0..400, 0..100, is_green) > 300 && desk.count(0..400, 200..300, is_green) > 300
    });
    desk.quit("q");
}

#[cfg(all(feature = "sound", feature = "codecs"))]
#[test]
fn xy_audio_reaches_the_sound_device_sample_for_sample() {
    use crate::sound::{samples, synthesise};
    let sandbox = Sandbox::new();
    synthesise(
        &sandbox,
        "0.8*cos(2*PI*(300+50*t)*t)|0.5*sin(2*PI*200*t)",
        44100,
        1.5,
        "-c:a pcm_f32le a.wav",
    );
    let signal = samples(&sandbox.tool("ffmpeg", "-v error -i a.wav -f f32le -"));
    sandbox.write(
        "alsa.conf",
        r#"pcm.!default { type file; slave.pcm { type null }; file "out.raw"; format "raw" }"#,
    );
    let desk = Desk::open(sandbox, "view a.wav --size 200x200", b"");
    let played = || -> Vec<f32> {
        samples(&std::fs::read(desk.sandbox.path("out.raw")).unwrap_or_default())
            .into_iter()
            .skip_while(|value| *value == 0.0)
            .collect()
    };
    eventually("it has been played", || played().len() > signal.len());
    assert!(played()[..signal.len()] == signal);
    assert_eq!(desk.quit("q").read("messages.txt"), b"");
}

#[cfg(all(feature = "sound", feature = "codecs"))]
#[test]
fn with_no_sound_device_the_picture_plays_on_after_one_line() {
    let sandbox = Sandbox::new();
    crate::sound::synthesise(
        &sandbox,
        "0.8*cos(2*PI*300*t)|0.8*sin(2*PI*300*t)",
        8000,
        0.2,
        "a.wav",
    );
    sandbox.write("alsa.conf", "pcm.!default { type hw; card 31 }");
    let desk = Desk::open(sandbox, "view a.wav --loop --size 200x200", b"");
    eventually("the circle shows", || {
        desk.count(0..200, 0..200, |[red, green, _]| green > 150 && red < 120) > 200
    });
    let messages = String::from_utf8(desk.quit("q").read("messages.txt")).unwrap();
    assert!(
        messages.lines().count() == 1 && messages.contains("no sound device"),
        "{messages}"
    );
}
