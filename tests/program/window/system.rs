//! What the window asks of the window system: its size, its pixels and its keys.

use super::desk::{Desk, Geometry, Setup};
use super::{is_blue, is_orange};
use crate::sandbox::{Sandbox, eventually};

/// Orange on the left and blue on the right, out to the edges of a 4:3 tube.
const HALVES: &str = "view halves.png --tube ideal-raster --overlay none";

fn open_halves(setup: Setup, options: &str) -> Desk {
    let sandbox = Sandbox::new();
    let color = |x, _| image::Rgb(if x < 32 { [230, 120, 0] } else { [0, 0, 255] });
    let picture = image::RgbImage::from_fn(64, 48, color);
    picture.save(sandbox.path("halves.png")).unwrap();
    Desk::open_on(setup, sandbox, &format!("{HALVES} {options}"), b"")
}

/// Looks at a strip in each half, halfway down.
#[track_caller]
fn await_halves_in(desk: &Desk, window: Geometry) {
    eventually("the window is in its place", || desk.geometry() == window);
    let (left, top) = (window.x as usize, window.y as usize);
    let eighth = window.width / 8;
    let middle = top + window.height / 2;
    let is_filled = |from: usize, test| {
        let columns = left + from * eighth..left + (from + 2) * eighth;
        desk.count(columns, middle..middle + 10, test) > 10 * eighth
    };
    eventually("the picture fills it", || {
        is_filled(1, is_orange) && is_filled(5, is_blue)
    });
}

const WHOLE_SCREEN: Geometry = Geometry {
    x: 0,
    y: 0,
    width: 640,
    height: 480,
};

#[test]
fn full_screen_fills_the_screen_and_returns_with_or_without_a_window_manager() {
    for has_window_manager in [true, false] {
        let setup = Setup {
            has_window_manager,
            ..Setup::managed(640, 480)
        };
        let desk = open_halves(setup, "--size 240x180");
        let before = desk.geometry();
        assert_eq!([before.width, before.height], [240, 180]);
        desk.xdotool("key F11");
        await_halves_in(&desk, WHOLE_SCREEN);
        desk.xdotool("key F11");
        await_halves_in(&desk, before);
        desk.quit("q");
    }
}

#[test]
fn the_picture_shows_without_shared_memory() {
    let setup = Setup {
        can_share_memory: false,
        ..Setup::managed(640, 480)
    };
    let desk = open_halves(setup, "--size 240x180");
    await_halves_in(&desk, desk.geometry());
    desk.xdotool("key F11");
    await_halves_in(&desk, WHOLE_SCREEN);
}

#[test]
fn a_paused_picture_comes_back_when_it_is_uncovered() {
    let desk = open_halves(Setup::BARE, "--size 240x180");
    desk.press("space", "paused");
    desk.xdotool("windowunmap --sync ID windowmap --sync ID");
    await_halves_in(&desk, desk.geometry());
}

#[test]
fn the_scale_of_the_screen_sizes_the_window_unless_a_size_is_given() {
    let size_on = |width, dpi, options| {
        let setup = Setup {
            dpi,
            ..Setup::managed(width, 1800)
        };
        let window = open_halves(setup, options).geometry();
        [window.width, window.height]
    };
    let usual = size_on(2400, None, "");
    let half_as_large_again = usual.map(|side| side * 3 / 2);
    assert_eq!(size_on(2400, Some(144), ""), half_as_large_again);
    assert_eq!(size_on(2400, Some(144), "--size 240x180"), [240, 180]);
    assert_eq!(size_on(600, Some(144), "")[0], 540);
}

/// Presses whatever gives `[`, `0`, `t` and `T`, as key codes where xdotool would choose other keys.
#[track_caller]
fn try_keys(desk: &Desk, [slower, full_speed, next, previous]: [&str; 4]) {
    desk.press(slower, "pvm - speed 0.5");
    desk.press(full_speed, "pvm");
    desk.press(next, "cga");
    desk.press(previous, "pvm");
}

#[test]
fn the_keys_work_on_any_layout_and_with_caps_lock() {
    let setup = Setup::managed(640, 480);
    let desk = Desk::open_on(setup, Sandbox::new(), "view s.ron --size 160x120", b"");
    // 108 is AltGr, and 50 is Shift.
    for (layout, keys) in [
        ("ru", ["34", "19", "28", "50+28"]),
        ("us,ru", ["Cyrillic_ha", "0", "Cyrillic_ie", "Cyrillic_IE"]),
        ("de", ["108+17", "19", "28", "50+28"]),
        ("fr", ["108+14", "50+19", "28", "50+28"]),
        ("us -variant dvorak", ["20", "19", "45", "50+45"]),
    ] {
        desk.tool("setxkbmap", &format!("-layout {layout}"));
        try_keys(&desk, keys);
        desk.xdotool("key Caps_Lock");
        try_keys(&desk, keys);
        desk.xdotool("key Caps_Lock");
    }
    // The keypad's 0, with Num Lock.
    desk.press("20 Num_Lock space", "speed 0.5 - paused");
    desk.press("90", "pvm - paused");

    // Greek has a semicolon in the place of Q.
    desk.tool("setxkbmap", "-layout gr -variant basic");
    desk.quit("24");
}

#[test]
fn a_key_that_was_let_go_in_another_window_is_not_stuck() {
    let desk = open_halves(Setup::managed(640, 480), "--size 240x180");
    desk.xdotool("keydown F11");
    await_halves_in(&desk, WHOLE_SCREEN);
    desk.xdotool("keydown Control_L windowminimize --sync ID keyup F11 keyup Control_L");
    desk.activate();
    desk.press("F11 space", "paused");
    eventually("it has left full screen", || desk.geometry().width == 240);
}

#[test]
fn the_window_manager_can_set_full_screen_and_close_the_window() {
    let desk = open_halves(Setup::managed(640, 480), "--size 240x180");
    let before = desk.geometry();
    desk.tool("wmctrl", "-i -r ID -b add,fullscreen");
    await_halves_in(&desk, WHOLE_SCREEN);
    desk.xdotool("key F11");
    await_halves_in(&desk, before);
    desk.quit("alt+F4");
}
