//! The player as a host drives it: keys and time in, frames and requests out.

use super::*;
use crate::geometry::Point;
use crate::hardware::Tube;
use crate::monitor::Shutter;
use crate::scene::Scene;
use crate::selection::ReadOptions;

const SIZE: Resolution = Resolution::new(160, 120);
const FRAME: Duration = Duration::from_nanos(16_666_667);

/// An upright line at `x`, in a picture of 32 by 24.
fn line_at(x: u32) -> Input {
    let line = format!("Line(from: ({x}, 4), to: ({x}, 20))");
    let text = format!("Scene(version: 1, size: (32, 24), items: [{line}])");
    Input::from_scene(Scene::parse(&text).unwrap())
}

fn player(names: &[&str]) -> Player {
    let names = names.iter().map(ToString::to_string).collect();
    let preferences = Preferences {
        choices: Choices {
            tubes: vec![Tube::preset("ideal-raster").unwrap()],
            ..Choices::default()
        },
        listening: Listening::default(),
        overlays: Overlays::default(),
        guides_slow_motion: true,
    };
    let playlist = Playlist::new(names, ReadOptions::default());
    let transport = Transport::new(Seconds::ZERO, 1.0, Shutter::Eye);
    let mut player = Player::new(line_at(8), playlist, transport, preferences).unwrap();
    play(&mut player, 3);
    player.take_requests();
    player
}

fn play(player: &mut Player, frames: usize) {
    for _ in 0..frames {
        player.tick(FRAME, SIZE);
    }
}

fn press(player: &mut Player, keys: &str) {
    for key in keys.chars() {
        player.execute(Key::Char(key).command().unwrap());
    }
}

/// The column of the scene that is brightest half way up.
fn lit_column(player: &Player) -> usize {
    let row = &player.picture().pixels[SIZE.pixels() / 2..][..SIZE.width];
    let brightest = (0..SIZE.width).max_by_key(|&x| row[x] & 0xff).unwrap();
    assert!(row[brightest] & 0xff > 100, "nothing is lit");
    brightest * 32 / SIZE.width
}

fn answer(input: Input) -> Result<Reopened> {
    Ok(Reopened {
        input: Some(input),
        tubes: None,
    })
}

#[test]
fn time_is_the_sum_of_what_has_elapsed_and_stops_while_paused() {
    let mut player = player(&["a"]);
    let before = player.playback().now;
    player.tick(Duration::from_millis(50), SIZE);
    let after = player.playback().now;
    assert!(((after - before).0 - 0.05).abs() < 1e-9);

    press(&mut player, " ");
    assert!(!player.tick(Duration::from_secs(9), SIZE));
    assert_eq!(player.playback().now, after);
    assert_eq!(player.playback().speed, 0.0);
    assert_eq!(player.title(false), "glowtube - a - ideal-raster - paused");
}

#[test]
fn the_next_scene_is_asked_for_and_plays_from_its_start() {
    let mut player = player(&["a", "b", "c"]);
    assert_eq!(lit_column(&player), 8);
    press(&mut player, "p");
    let requests = player.take_requests();
    let [
        Request::Open {
            entry: 2, reason, ..
        },
    ] = requests[..]
    else {
        panic!("{requests:?}");
    };

    assert!(player.load(answer(line_at(20)), reason));
    assert_eq!(player.playback().from, Seconds::ZERO);
    assert!(matches!(player.take_requests()[..], [Request::Revoice]));
    play(&mut player, 3);
    assert_eq!(lit_column(&player), 20);
    assert_eq!(player.title(false), "glowtube - c - ideal-raster");
}

#[test]
fn a_file_that_no_longer_reads_leaves_the_picture_and_says_why() {
    let mut player = player(&["a"]);
    assert!(!player.load(Err(Error::new("broken")), Reason::Saved));
    let requests = player.take_requests();
    assert!(matches!(&requests[..], [Request::Report(text)] if text == "error: broken"));
    play(&mut player, 3);
    assert_eq!(lit_column(&player), 8);
    assert_eq!(player.title(false), "glowtube - a - ideal-raster - error");

    let before = player.playback().now;
    assert!(player.load(answer(line_at(9)), Reason::Saved));
    assert_eq!(player.playback().now, before);
    assert_eq!(player.title(false), "glowtube - a - ideal-raster");
}

#[test]
fn a_turned_knob_outlasts_a_reload_and_is_saved() {
    let mut player = player(&["a"]);
    player.execute(Key::Up.command().unwrap());
    player.load(answer(line_at(9)), Reason::Saved);
    player.take_requests();
    press(&mut player, "w");
    let requests = player.take_requests();
    let [Request::SaveTube(text)] = &requests[..] else {
        panic!("{requests:?}");
    };
    // (1 + 0.01) × 1.15 − 0.01, to three places.
    assert!(text.contains("intensity: 1.15"), "{text}");
}

#[test]
fn what_needs_a_host_is_requested_in_order() {
    let mut player = player(&["a"]);
    press(&mut player, "sgq");
    assert!(matches!(
        player.take_requests()[..],
        [
            Request::Screenshot,
            Request::Record(TakeFormat::Gif),
            Request::Quit
        ]
    ));
    assert!(player.take_requests().is_empty());
}

#[test]
fn a_notice_is_on_the_frame_alone_and_goes_after_two_and_a_half_seconds() {
    let mut player = player(&["a"]);
    let has_message = |player: &Player| player.frame().pixels != player.picture().pixels;
    press(&mut player, " n");
    // However long the frame before it took, it has not been seen yet.
    player.tick(Duration::from_secs(9), SIZE);
    assert!(has_message(&player));
    player.tick(Duration::from_millis(2400), SIZE);
    assert!(has_message(&player));
    assert!(player.tick(Duration::from_millis(200), SIZE));
    assert!(!has_message(&player));
}

#[test]
fn the_ends_of_a_line_can_be_dragged() {
    let mut player = player(&["a"]);
    for y in [4.0, 20.0] {
        let placement = player.view.stage.panes[0].placement();
        let [from, to] = [8.0, 25.0].map(|x| placement.scene(Point::new(x, y)));
        player.point(Some(from), true);
        player.point(Some(to), true);
        player.point(Some(to), false);
        play(&mut player, 3);
    }
    assert_eq!(lit_column(&player), 25);
}

#[test]
fn step_mode_takes_over_the_time_keys_until_it_is_left() {
    let mut player = player(&["a"]);
    press(&mut player, "d");
    play(&mut player, 1);
    let step = |player: &Player| {
        let stepper = player.showing.input.stepper.as_ref().unwrap();
        stepper.done_at(player.playback().now)
    };
    let first = step(&player);
    press(&mut player, "...,");
    assert_eq!(step(&player), first + 2);

    press(&mut player, "d");
    play(&mut player, 3);
    assert_eq!(lit_column(&player), 8);
    assert_eq!(player.title(false), "glowtube - a - ideal-raster");
}

#[test]
fn sound_is_made_from_a_scene_when_it_is_asked_for() {
    let mut player = player(&["a"]);
    assert!(player.voice().is_none());
    press(&mut player, "b");
    assert!(matches!(player.take_requests()[..], [Request::Revoice]));
    assert!(player.voice().is_some());
    assert_eq!(player.playback().volume, 0.15);
    press(&mut player, "b");
    assert!(player.voice().is_none());
}

/// A beam that rests on the left for a tenth of a second, and from then on in the middle.
struct LeftThenMiddle;

impl crate::xy::Samples for LeftThenMiddle {
    fn rate(&self) -> f64 {
        8000.0
    }

    fn channels(&self) -> usize {
        2
    }

    fn read(&self, first: u64, frames: &mut [crate::xy::Frame]) -> usize {
        for (frame, number) in frames.iter_mut().zip(first..) {
            *frame = [if number < 800 { -0.8 } else { 0.0 }, 0.0, 0.0];
        }
        frames.len()
    }

    fn length(&self) -> Option<u64> {
        Some(80_000)
    }
}

#[test]
fn e_erases_a_signal_from_a_storage_tube() {
    let mut player = player(&["a"]);
    let mut tube = Tube::preset("tek4014").unwrap();
    tube.set("spot", "0.008").unwrap();
    let signal = Input::from_sound(std::sync::Arc::new(LeftThenMiddle), Default::default());
    let reopened = Reopened {
        input: Some(signal.unwrap()),
        tubes: Some(vec![tube]),
    };
    player.load(Ok(reopened), Reason::Chosen);
    let green_on_the_left = |player: &Player| {
        let row = &player.picture().pixels[SIZE.pixels() / 2..];
        row[..SIZE.width / 3]
            .iter()
            .map(|pixel| pixel >> 8 & 0xff)
            .max()
            .unwrap()
    };
    play(&mut player, 40);
    assert!(green_on_the_left(&player) > 100);
    press(&mut player, "e");
    play(&mut player, 50);
    assert!(green_on_the_left(&player) < 40);
}
