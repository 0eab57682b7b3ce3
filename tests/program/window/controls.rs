//! The controls in the real window, under a window manager, with the mouse.
//!
//! The window is 800 by 600, and the places are those of its widgets.

use super::desk::{Desk, Setup};
use super::{is_blue, is_orange};
use crate::sandbox::{Sandbox, eventually, succeed};

type Place = [i32; 2];

const PICTURE: Place = [230, 300];
const OPEN: Place = [42, 22];
const WIPE: Place = [197, 22];
const TUNE: Place = [630, 22];
const EXPORT: Place = [715, 22];
const PLAY: Place = [22, 578];
const STEP_FORWARD: Place = [118, 578];
const SCREENSHOT: Place = [712, 578];
const FULL_SCREEN: Place = [777, 578];
const TIMELINE_Y: i32 = 547;
/// In the inspector of a comparison.
const INTENSITY_Y: i32 = 304;
/// In the export panel.
const START_EXPORT: Place = [630, 503];
const CANCEL_EXPORT: Place = [755, 506];
const COPY_COMMAND: Place = [752, 391];
/// In the picker.
const FIRST_FILE: Place = [400, 152];

/// Orange for the first half of `duration` seconds, and then blue.
fn two_colors(duration: f64) -> String {
    let fill = |color, when| {
        format!(
            r#"Polygon(points: [(0, 0), (31, 0), (31, 23), (0, 23)], fill: "{color}", visible: "t {when} {duration} / 2")"#
        )
    };
    let items = [fill("orange", "<"), fill("blue", ">=")].join(", ");
    format!("Scene(size: (32, 24), duration: {duration}, items: [{items}])")
}

fn open(scene: &str, arguments: &str) -> Desk {
    let sandbox = Sandbox::new();
    sandbox.write("my scene.ron", scene);
    sandbox.write("s.ron", scene);
    let arguments = format!("{arguments} --size 800x600");
    Desk::open_on(Setup::managed(1000, 700), sandbox, &arguments, b"")
}

fn click(desk: &Desk, [x, y]: Place) {
    desk.click(x, y);
}

/// Whether most of a patch of the window at `place` passes `test`.
fn is_at(desk: &Desk, [x, y]: Place, test: fn([u8; 3]) -> bool) -> bool {
    let window = desk.geometry();
    let (left, top) = ((window.x + x) as usize, (window.y + y) as usize);
    desk.count(left..left + 20, top..top + 4, test) > 40
}

/// A file is saved for each click on the camera, so one more shows that all before it has been done.
fn settle(desk: &Desk) {
    let before = desk.sandbox.files().len();
    click(desk, SCREENSHOT);
    eventually("a screenshot is saved", || {
        desk.sandbox.files().len() > before
    });
}

#[test]
fn twenty_of_twenty_instant_clicks_land() {
    let desk = open("Scene(items: [Line(from: (0, 0), to: (99, 40))])", "s.ron");
    desk.press("d", "step 1");
    desk.point_at(STEP_FORWARD[0], STEP_FORWARD[1]);
    desk.xdotool(&"mousedown 1 mouseup 1 ".repeat(20));
    // The window manager holds clicks back for a moment, and they would follow a pointer that moved meanwhile.
    desk.await_title("step 21");
    settle(&desk);
    desk.await_title("step 21");
    desk.quit("q");
}

#[test]
fn a_double_click_and_a_button_fill_the_screen_and_escape_returns() {
    let desk = open(&two_colors(1000.0), "s.ron");
    let before = desk.geometry();
    let is_full = || [desk.geometry().width, desk.geometry().height] == [1000, 700];
    click(&desk, FULL_SCREEN);
    eventually("the button fills the screen", is_full);
    // Held down, it must not go on to quit.
    desk.xdotool("keydown Escape");
    eventually("it returns", || desk.geometry() == before);
    desk.xdotool("sleep 1.2 keyup Escape");

    desk.point_at(PICTURE[0], PICTURE[1]);
    desk.xdotool("mousedown 1 mouseup 1 mousedown 1 mouseup 1");
    eventually("a double click fills it", is_full);
    desk.await_title("s.ron - pvm");
    desk.quit("q");
}

#[test]
fn it_can_start_on_the_whole_screen() {
    let desk = open(&two_colors(1000.0), "s.ron --fullscreen");
    eventually("it fills the screen", || desk.geometry().width == 1000);
    eventually("so does the picture", || {
        is_at(&desk, [880, 350], is_orange)
    });
    desk.quit("q");
}

#[test]
fn a_scrub_seeks() {
    let desk = open(&two_colors(1000.0), "s.ron");
    eventually("the first half shows", || is_at(&desk, PICTURE, is_orange));
    desk.point_at(150, TIMELINE_Y);
    desk.xdotool("mousedown 1");
    desk.point_at(650, TIMELINE_Y);
    eventually("the second half shows", || is_at(&desk, PICTURE, is_blue));
    desk.point_at(150, TIMELINE_Y);
    desk.xdotool("mouseup 1");
    eventually("the first is back", || is_at(&desk, PICTURE, is_orange));
    desk.await_title("s.ron - pvm");
    desk.quit("q");
}

#[test]
fn a_slider_changes_the_picture_while_it_is_held() {
    let desk = open(&two_colors(1000.0), "compare s.ron --overlay none");
    let left_tube = [100, 285];
    click(&desk, TUNE);
    eventually("the tube is lit", || is_at(&desk, left_tube, is_orange));
    desk.point_at(630, INTENSITY_Y);
    desk.xdotool("mousedown 1");
    desk.point_at(470, INTENSITY_Y);
    eventually("it goes dark", || {
        is_at(&desk, left_tube, |[red, ..]| red < 40)
    });
    desk.xdotool("mouseup 1 key ctrl+z");
    eventually("undo lights it again", || {
        is_at(&desk, left_tube, is_orange)
    });
    desk.quit("q");
}

#[test]
fn a_screenshot_has_no_controls_in_it() {
    let desk = open(
        "Scene(items: [])",
        "s.ron --overlay none --tube ideal-raster",
    );
    click(&desk, PLAY);
    desk.await_title("paused");
    settle(&desk);
    let screenshot = desk.quit("q").image("glowtube.png");
    assert_eq!(screenshot.dimensions(), (800, 600));
    assert!(screenshot.iter().all(|level| *level == 0));
}

#[test]
fn with_the_mouse_alone_a_file_is_opened_compared_tuned_and_exported_as_its_command_would() {
    let desk = open(&two_colors(0.2), "octants");
    click(&desk, OPEN);
    // `messages.txt` is first, and the scene next.
    eventually("the picker shows", || {
        is_at(&desk, [500, 400], |pixel| pixel == [0x0a, 0x0b, 0x0d])
    });
    click(&desk, [FIRST_FILE[0], FIRST_FILE[1] + 28]);
    desk.await_title("my scene.ron - pvm");
    click(&desk, WIPE);
    desk.await_title("pvm | color-vector");
    click(&desk, TUNE);
    click(&desk, [600, INTENSITY_Y]);
    click(&desk, EXPORT);
    settle(&desk);

    click(&desk, COPY_COMMAND);
    let command = desk.await_clipboard();
    for part in [
        "'my scene.ron'",
        "--layout wipe",
        "left.intensity=",
        "-o 'my scene-glowtube.mp4'",
    ] {
        assert!(command.contains(part), "{command}");
    }
    click(&desk, START_EXPORT);
    settle(&desk);
    let sandbox = desk.quit("q");
    let exported = sandbox.read("my scene-glowtube.mp4");

    std::fs::remove_file(sandbox.path("my scene-glowtube.mp4")).unwrap();
    let function = format!(
        "glowtube() {{ '{}' \"$@\"; }}",
        env!("CARGO_BIN_EXE_glowtube")
    );
    succeed(
        sandbox
            .program("sh", "-c")
            .arg(format!("{function}; {command}")),
    );
    assert!(sandbox.read("my scene-glowtube.mp4") == exported);
}

#[test]
fn a_cancelled_export_leaves_nothing() {
    let desk = open(&two_colors(100_000.0), "s.ron");
    let has_trace = || {
        desk.sandbox
            .files()
            .iter()
            .any(|name| name.contains("s-glowtube"))
    };
    click(&desk, EXPORT);
    settle(&desk);
    click(&desk, START_EXPORT);
    eventually("it is under way", has_trace);
    click(&desk, CANCEL_EXPORT);
    eventually("it is gone", || !has_trace());
    let messages = String::from_utf8(desk.quit("q").read("messages.txt")).unwrap();
    assert_eq!(messages, "wrote glowtube.png\n");
}

#[test]
fn a_held_key_saves_once() {
    let desk = open(&two_colors(1000.0), "s.ron");
    desk.xdotool("keydown w sleep 1.5 keyup w");
    desk.press("space", "paused");
    let mut saved = desk.quit("q").files();
    saved.retain(|name| name.contains("tube"));
    assert_eq!(saved, ["glowtube-tube.ron"]);
}
