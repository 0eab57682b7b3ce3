//! The controls with no window: events in, and a real player behind them.

mod panels;
mod rig;

use super::*;
use crate::error::Error;
use crate::geometry::{Point, Vec2};
use crate::player::{Key, Request, TakeFormat};
use crate::selection::Shown;
use crate::stage::Pairing;
use rig::{Rig, key_press};

const ONE: &[&str] = &["ideal-raster"];
const TWO: &[&str] = &["ideal-raster", "ideal-vector"];
const MIDDLE: Point = Point::new(400.0, 450.0);

#[test]
fn the_bars_come_with_the_pointer_and_leave_the_picture_bare() {
    let mut rig = Rig::new(ONE);
    assert!(rig.shows("Pause"), "a newcomer sees them at once");
    rig.wait(3.0);
    assert!(rig.is_bare());
    assert_eq!(rig.controls.cursor(), Cursor::Hidden);

    rig.hover(MIDDLE);
    assert!(rig.shows("Timeline") && !rig.is_bare());
    assert_eq!(rig.controls.cursor(), Cursor::Arrow);
    rig.wait(3.0);
    assert!(rig.is_bare());
}

#[test]
fn paused_slowed_and_recording_show_without_the_bars() {
    let mut rig = Rig::new(ONE);
    rig.around.recorded = Some(Duration::from_secs(62));
    rig.type_in("[[ ");
    rig.wait(9.0);
    assert!(!rig.shows("Timeline"));
    for badge in ["Paused", "Speed 0.2×", "Recording 1:02"] {
        assert!(rig.shows(badge), "{badge}");
    }
}

#[test]
fn a_window_at_rest_needs_no_new_frame() {
    let mut rig = Rig::new(ONE);
    rig.click("Pause");
    rig.wait(9.0);
    rig.wait(9.0);
    rig.controls.hear(rig.player.status());
    assert!(
        !rig.controls
            .update(&[], &rig.around, Duration::from_secs(3600))
    );
}

#[test]
fn clicks_that_all_arrive_at_once_all_land() {
    let mut rig = Rig::new(ONE);
    rig.click("Pause");
    let before = rig.status().time;
    let place = rig.area("Step forward").center();
    let mut events = vec![Event::PointerMoved(place)];
    for _ in 0..20 {
        events.extend([true, false].map(|is_down| Event::Button { place, is_down }));
    }
    rig.feed(&events);
    // The first step goes on from the end of the rig's longer frame.
    let frames = (rig.status().time - before).0 * 60.0;
    assert_eq!(frames.round(), 20.0);
}

#[test]
fn a_scrub_seeks_as_it_goes_and_then_plays_on() {
    let mut rig = Rig::new(ONE);
    rig.button(rig.along("Timeline", 0.25), true);
    assert!((rig.status().time.0 - 2.5).abs() < 0.1);
    rig.hover(rig.along("Timeline", 0.75));
    assert!((rig.status().time.0 - 7.5).abs() < 0.1);
    assert!(rig.status().is_paused);

    // Past the end is the last moment, and not the first of the next time round.
    let beyond = rig.along("Timeline", 1.02);
    rig.hover(beyond);
    assert!((9.98..10.0).contains(&rig.status().time.0));
    rig.button(beyond, false);
    assert!(!rig.status().is_paused);
}

#[test]
fn the_speed_slider_is_logarithmic_from_single_pixels_to_sixteen() {
    let mut rig = Rig::new(ONE);
    let mut speed_at = |share| {
        rig.drag(rig.along("Speed", 0.4), rig.along("Speed", share));
        rig.status().speed
    };
    assert_eq!(speed_at(-0.1), 1e-7);
    assert_eq!(speed_at(1.1), 16.0);
    // The geometric mean of the two is 1/790.
    assert_eq!(speed_at(0.5), 0.00125);
    rig.click("Full speed");
    assert_eq!(rig.status().speed, 1.0);
}

#[test]
fn the_picture_takes_a_click_a_double_click_and_the_wheel() {
    let mut rig = Rig::new(ONE);
    rig.click("Picture");
    assert!(rig.status().is_paused);
    assert_eq!(rig.wishes, []);

    rig.click_at(MIDDLE);
    rig.click_at(MIDDLE);
    assert_eq!(rig.wishes, [Wish::Fullscreen(true)]);
    assert!(rig.status().is_paused);

    for notches in [1.0, 0.5, 0.5, 1.0] {
        rig.turn_wheel(MIDDLE, notches);
    }
    assert_eq!(rig.status().zoom, 2.0);
}

#[test]
fn a_close_up_is_dragged_and_a_button_goes_back_to_the_whole_tube() {
    let mut rig = Rig::new(ONE);
    rig.turn_wheel(MIDDLE, 6.0);
    rig.wait(1.0);
    let center = |rig: &Rig| rig.status().sides.camera.center.unwrap();
    let before = center(&rig);
    rig.drag(MIDDLE, MIDDLE + (90.0, 0.0));
    let moved = center(&rig) - before;
    assert!(moved.x < -0.1 && moved.y.abs() < 0.01, "{moved:?}");
    assert!(!rig.status().is_paused);

    rig.click("4×");
    assert_eq!(rig.status().sides.camera, Default::default());
}

#[test]
fn the_wheel_over_the_speed_slider_changes_the_speed() {
    let mut rig = Rig::new(ONE);
    rig.turn_wheel(rig.along("Speed", 0.5), -2.0);
    assert_eq!(rig.status().speed, 0.2);
}

#[test]
fn the_buttons_ask_for_what_they_say() {
    let mut rig = Rig::new(ONE);
    for name in [
        "Loop",
        "Screenshot",
        "Record the window as it plays",
        "Open",
        "Full screen",
    ] {
        rig.click(name);
    }
    assert!(matches!(
        rig.requests[..],
        [.., Request::Screenshot, Request::Record(TakeFormat::Video)]
    ));
    assert_eq!(
        rig.wishes,
        [Wish::Ask(Wanted::File), Wish::Fullscreen(true)]
    );
    assert_eq!(rig.status().loops, Some(false));

    rig.click_at(rig.along("Volume", 0.5));
    assert!(rig.status().is_audible && (rig.status().volume - 0.5).abs() < 0.05);
}

#[test]
fn a_busy_player_does_not_hold_the_controls_up() {
    let mut rig = Rig::new(ONE);
    rig.is_stalled = true;
    rig.click("Pause");
    assert!(rig.shows("Play") && !rig.status().is_paused);
    // A status from before the click does not take it back.
    rig.controls.hear(rig.status());
    rig.feed(&[]);
    assert!(rig.shows("Play"));
    rig.is_stalled = false;
    rig.feed(&[]);
    assert!(rig.shows("Play") && rig.status().is_paused);
}

#[test]
fn the_end_of_a_line_lights_up_and_is_dragged_without_pausing() {
    let mut rig = Rig::of_size(ONE, Resolution::new(800, 600));
    // A pixel of the scene is 25 of the window's, and y goes up.
    let [end, goal] = [8.5, 12.5].map(|column| Point::new(25.0 * column, 600.0 - 25.0 * 4.5));
    let amber = |rig: &mut Rig| {
        rig.frame()[800 * 470..800 * 505]
            .iter()
            .filter(|pixel| **pixel == 0xffb840)
            .count()
    };
    assert_eq!(amber(&mut rig), 0);
    rig.hover(end + Vec2::new(3.0, 3.0));
    assert!(amber(&mut rig) > 20);
    assert_eq!(rig.controls.cursor(), Cursor::Hand);

    rig.drag(end, goal);
    assert_eq!(rig.status().messages.notice.unwrap(), "(12, 4)");
    assert!(!rig.status().is_paused && rig.status().input.is_edited);
    rig.press_with_control('z');
    assert!(!rig.status().input.is_edited);
}

#[test]
fn the_wipe_is_dragged() {
    let mut rig = Rig::new(ONE);
    rig.click("Wipe");
    let sides = rig.status().sides;
    assert_eq!(
        (sides.shown, sides.split.pairing),
        (Shown::Both, Pairing::Wipe)
    );

    let face = rig.status().wipe_face.unwrap();
    rig.hover(face.center());
    assert_eq!(rig.controls.cursor(), Cursor::LeftRight);
    rig.drag(
        face.center(),
        face.center() - Vec2::new(0.3 * face.width(), 0.0),
    );
    assert_eq!(rig.status().sides.split.wipe, 0.2);
}

#[test]
fn a_held_key_repeats_a_step_but_not_a_toggle_or_a_save() {
    let mut rig = Rig::new(ONE);
    for key in [' ', 's', '['] {
        let mut press = key_press(Key::Char(key));
        rig.feed(&[Event::Key(press)]);
        press.is_repeat = true;
        rig.feed(&[Event::Key(press); 3]);
    }
    assert!(rig.status().is_paused);
    let is_screenshot = |request: &&Request| matches!(request, Request::Screenshot);
    assert_eq!(rig.requests.iter().filter(is_screenshot).count(), 1);
    assert_eq!(rig.status().speed, 0.05);
}

#[test]
fn escape_leaves_one_level_at_a_time() {
    let mut rig = Rig::new(ONE);
    rig.around.is_fullscreen = true;
    rig.type_in("di");
    rig.player.complain(&Error::new("it broke"));
    rig.wait(3600.0);
    rig.click("Phosphor");
    for innermost in ["P7", "it broke", "Close the panel", "Leave step mode"] {
        assert!(rig.shows(innermost), "{innermost}");
        rig.press(Key::Escape);
        assert!(!rig.shows(innermost), "{innermost}");
    }
    assert_eq!(rig.wishes, []);
    rig.press(Key::Escape);
    rig.around.is_fullscreen = false;
    rig.press(Key::Escape);
    assert_eq!(rig.wishes, [Wish::Fullscreen(false), Wish::Quit]);
}

#[test]
fn a_tooltip_shows_the_key_and_leaves_no_trace() {
    let mut rig = Rig::new(ONE);
    rig.click("Pause");
    rig.hover(MIDDLE);
    rig.wait(1.0);
    let before = rig.frame();
    rig.hover(rig.area("Full screen").center());
    rig.wait(1.0);
    rig.wait(1.0);
    assert!(rig.shows("F11"));
    rig.hover(MIDDLE);
    rig.wait(1.0);
    assert!(rig.frame() == before);
}

#[test]
fn the_controls_follow_the_screens_scale_and_the_users() {
    let mut rig = Rig::of_size(ONE, Resolution::new(1700, 1100));
    let height = |rig: &Rig| rig.area("Pause").height().round();
    assert_eq!(height(&rig), 28.0);
    rig.around.scale = 2.0;
    rig.feed(&[]);
    assert_eq!(height(&rig), 56.0);
    rig.press_with_control('+');
    assert_eq!(height(&rig), 64.0);
    rig.press_with_control('0');
    rig.press_with_control('-');
    assert_eq!(height(&rig), 50.0);
}

#[test]
fn every_panel_survives_any_size() {
    for (width, height) in [
        (1, 1),
        (2, 700),
        (700, 2),
        (160, 120),
        (448, 280),
        (640, 400),
    ] {
        let mut rig = Rig::of_size(TWO, Resolution::new(width, height));
        rig.player.complain(&Error::new("long ".repeat(5000)));
        for key in ['b', 'e'] {
            rig.press_with_control(key);
            assert_eq!(rig.frame().len(), width * height);
        }
        for key in "ihyy".chars() {
            rig.press(Key::Char(key));
            rig.click_at(Point::ZERO);
            assert_eq!(rig.frame().len(), width * height);
        }
    }
}
