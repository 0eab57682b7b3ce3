//! The player as a host drives it: keys and time in, frames and requests out.

use super::*;
use crate::geometry::Point;
use crate::hardware::Tube;
use crate::monitor::Shutter;
use crate::scene::Scene;
use crate::selection::{ReadOptions, Shown, Side};

const SIZE: Resolution = Resolution::new(160, 120);
const FRAME: Duration = Duration::from_nanos(16_666_667);

/// An upright line at `x`, in a picture of 32 by 24.
pub fn line_at(x: u32) -> Input {
    let line = format!("Line(from: ({x}, 4), to: ({x}, 20))");
    let text = format!("Scene(version: 1, size: (32, 24), items: [{line}])");
    Input::from_scene(Scene::parse(&text).unwrap())
}

/// Any number of `tubes`, with no overlays.
pub fn player_of(input: Input, names: &[&str], tubes: &[&str]) -> Player {
    let names = names.iter().map(ToString::to_string).collect();
    let preferences = Preferences {
        choices: Choices {
            tubes: tubes
                .iter()
                .map(|name| Tube::preset(name).unwrap())
                .collect(),
            ..Choices::default()
        },
        listening: Listening::default(),
        overlays: Overlays::default(),
        guides_slow_motion: true,
    };
    let playlist = Playlist::new(names, ReadOptions::default());
    let transport = Transport::new(Seconds::ZERO, 1.0, Shutter::Eye);
    Player::new(input, playlist, transport, preferences).unwrap()
}

fn player(names: &[&str]) -> Player {
    let mut player = player_of(line_at(8), names, &["ideal-raster"]);
    play(&mut player, 3);
    player.take_requests();
    player
}

fn command(key: Key) -> Command {
    let has_control = false;
    Chord { key, has_control }.command().unwrap()
}

fn play(player: &mut Player, frames: usize) {
    for _ in 0..frames {
        player.tick(FRAME, SIZE);
    }
}

fn press(player: &mut Player, keys: &str) {
    for key in keys.chars() {
        player.execute(command(Key::Char(key)));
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
    player.execute(command(Key::Up));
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
    press(&mut player, "sg");
    assert!(matches!(
        player.take_requests()[..],
        [Request::Screenshot, Request::Record(TakeFormat::Gif)]
    ));
    assert!(player.take_requests().is_empty());
}

#[test]
fn a_notice_goes_after_two_and_a_half_seconds() {
    let mut player = player(&["a"]);
    let has_message = |player: &Player| player.status().messages.notice.is_some();
    press(&mut player, " n");
    // However long the frame before it took, it has not been seen yet.
    player.tick(Duration::from_secs(9), SIZE);
    assert!(has_message(&player));
    player.tick(Duration::from_millis(2400), SIZE);
    assert!(has_message(&player));
    player.tick(Duration::from_millis(200), SIZE);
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

fn lasting(seconds: u32) -> Input {
    let text =
        format!("Scene(duration: {seconds}, items: [Circle(center: (0, 0), radius: \"10 + t\")])");
    Input::from_scene(Scene::parse(&text).unwrap())
}

#[test]
fn a_scene_with_a_duration_loops_until_that_is_turned_off() {
    let mut player = player_of(lasting(2), &["a"], &["ideal-raster"]);
    let time_after = |player: &mut Player, start| {
        player.execute(Command::SeekTo(Seconds(start)));
        play(player, 12);
        player.status().time.0
    };
    assert!((time_after(&mut player, 1.9) - 0.1).abs() < 0.02);
    press(&mut player, "l");
    assert!((time_after(&mut player, 1.9) - 2.1).abs() < 0.02);
}

#[test]
fn the_afterglow_outlasts_the_end_of_a_loop() {
    let text = r#"Scene(size: (32, 24), duration: 1, items: [
        Line(from: (8, 4), to: (8, 20), visible: "t > 0.5"),
    ])"#;
    let input = Input::from_scene(Scene::parse(text).unwrap());
    let mut player = player_of(input, &["a"], &["ideal-raster"]);
    let side = Side::Left;
    player.execute(Command::Set(
        Knob {
            side,
            key: "phosphor",
        },
        Value::Word("P39"),
    ));
    player.execute(Command::Set(
        Knob {
            side,
            key: "persistence",
        },
        Value::Number(5.0),
    ));
    play(&mut player, 63);
    assert!(player.status().time < Seconds(0.1));
    let greenest = player
        .picture()
        .pixels
        .iter()
        .map(|pixel| pixel >> 8 & 0xff)
        .max();
    assert!(greenest > Some(100), "{greenest:?}");
}

#[test]
fn a_drag_is_one_step_to_undo_and_a_new_change_ends_redo() {
    let mut player = player(&["a"]);
    let glow = Knob {
        side: Side::Left,
        key: "glow",
    };
    let drag = |player: &mut Player, values: &[f64]| {
        for &value in values {
            player.execute(Command::Set(glow, Value::Number(value)));
        }
        player.execute(Command::Release);
    };
    let glow_after = |player: &mut Player, command| {
        player.execute(command);
        player.status().sides.tube(Side::Left).glow
    };
    drag(&mut player, &[0.1, 0.2]);
    drag(&mut player, &[0.3, 0.4]);
    assert_eq!(glow_after(&mut player, Command::Undo), 0.2);
    assert_eq!(glow_after(&mut player, Command::Undo), 0.0);
    assert!(!player.status().can_undo);
    assert_eq!(glow_after(&mut player, Command::Redo), 0.2);
    assert_eq!(glow_after(&mut player, Command::Reset(glow)), 0.0);
    assert!(!player.status().can_redo);
}

#[test]
fn resetting_a_mode_frees_it_again() {
    let mut player = player(&["a"]);
    let before = player.status().sides;
    let mode = Knob {
        side: Side::Left,
        key: "mode",
    };
    player.execute(Command::Set(mode, Value::Word("mda")));
    assert!(player.status().sides.tube(Side::Left).fixed_mode);
    player.execute(Command::Reset(mode));
    assert_eq!(player.status().sides, before);
}

#[test]
fn a_comparison_that_the_user_chose_outlasts_the_input() {
    let mut player = player(&["a", "b"]);
    press(&mut player, "yy");
    player.load(answer(lasting(2)), Reason::Chosen);
    let sides = player.status().sides;
    assert_eq!(sides.shown, Shown::Both);
    assert_eq!(sides.split.pairing, crate::stage::Pairing::Stack);
}

#[test]
fn a_tuned_tube_is_kept_for_any_input_but_a_scene_with_its_own() {
    let mut player = player_of(line_at(8), &["a", "b"], &[]);
    player.execute(Command::Preset(Side::Left, "amber"));
    player.execute(command(Key::Up));
    let mut left_with = |input: Input| {
        player.load(answer(input), Reason::Chosen);
        let tube = player.status().sides.tube(Side::Left).clone();
        format!("{} {:.2}", tube.name, tube.intensity)
    };
    let photograph = Input {
        needs_scaling: true,
        ..line_at(9)
    };
    assert_eq!(left_with(photograph), "amber 1.15");
    assert_eq!(
        left_with(Input::built_in("brightness").unwrap()),
        "vga 1.00"
    );
    assert_eq!(left_with(line_at(9)), "amber 1.15");
}

#[test]
fn a_warning_stays_until_it_is_dismissed_and_a_fault_until_it_is_mended() {
    let mut player = player(&["a"]);
    let unread = |player: &Player| -> Vec<String> {
        let messages = player.status().messages.unread;
        messages.into_iter().map(|message| message.text).collect()
    };
    player.warn("warning", "careful".into());
    for fault in ["first", "second"] {
        player.load(Err(Error::new(fault)), Reason::Saved);
    }
    for _ in 0..2 {
        player.tick(Duration::from_secs(3600), SIZE);
    }
    assert_eq!(unread(&player), ["careful", "second"]);
    player.load(answer(line_at(9)), Reason::Saved);
    assert_eq!(unread(&player), ["careful"]);
    player.execute(Command::Dismiss);
    assert!(unread(&player).is_empty());
}

#[test]
fn a_clicker_moves_through_inputs_or_decisions_or_else_time() {
    let mut several = player(&["a", "b"]);
    several.execute(command(Key::PageDown));
    assert!(matches!(
        several.take_requests()[..],
        [Request::Open { entry: 1, .. }]
    ));
    press(&mut several, "d");
    several.execute(command(Key::PageDown));
    assert_eq!(several.status().steps.unwrap().done, 2);

    let mut one = player(&["a"]);
    one.execute(command(Key::PageDown));
    assert!(one.status().time > Seconds(2.0));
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
fn an_input_that_has_ended_seeks_back_from_its_end_and_plays_again() {
    let signal = Input::from_sound(std::sync::Arc::new(LeftThenMiddle), Default::default());
    let mut player = player_of(signal.unwrap(), &["a"], &["ideal-vector"]);
    player.execute(Command::SeekTo(Seconds(500.0)));
    player.execute(command(Key::Left));
    assert_eq!(player.status().time, Seconds(8.0));

    player.execute(Command::SeekTo(Seconds(500.0)));
    assert!(player.status().is_paused);
    assert_eq!(player.status().time, Seconds(10.0));
    press(&mut player, " ");
    assert!(!player.status().is_paused);
    assert_eq!(player.status().time, Seconds::ZERO);
}

#[test]
fn slowing_down_while_paused_shows_the_beam_at_once() {
    let mut player = player(&["a"]);
    press(&mut player, " ");
    player.execute(Command::SetSpeed(0.001));
    assert!(player.tick(FRAME, SIZE));
    assert!(player.status().overlays.has(crate::stage::Overlay::Beam));
}

#[test]
fn e_erases_a_signal_from_a_storage_tube() {
    let mut player = player(&["a"]);
    let mut tube = Tube::preset("tek4014").unwrap();
    tube.set("spot", "0.008").unwrap();
    tube.set("flood_glow", "0").unwrap();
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

#[test]
fn zooming_keeps_what_is_under_the_pointer_and_can_be_undone() {
    for turns in ["", "JJ", "jJ"] {
        let mut player = player(&["a"]);
        press(&mut player, turns);
        play(&mut player, 1);
        let place = Point::new(70.0, 45.0);
        let under = |player: &Player| player.view.stage.panes[0].placement().to_scene(place);
        let before = under(&player);
        player.execute(Command::Point {
            place: Some(place),
            is_down: false,
        });
        press(&mut player, "zzzzzzzzz");
        play(&mut player, 3);
        let on_the_way = player.view.stage.panes[0].monitor.face().zoom;
        assert!(1.0 < on_the_way && on_the_way < 8.0, "{on_the_way}");
        play(&mut player, 40);
        assert_eq!(player.view.stage.panes[0].monitor.face().zoom, 8.0);
        assert!(under(&player).distance(before) < 0.01, "{turns}");

        player.execute(Command::Undo);
        assert_eq!(player.status().zoom, 1.0);
    }
}

fn three_shots() -> Player {
    let shot = |x: u32, more: &str| {
        format!("Shot(duration: 1, {more} items: [Line(from: ({x}, 4), to: ({x}, 20))])")
    };
    let shots = [
        shot(8, ""),
        shot(16, r#"caption: "Slow", speed: 0.001,"#),
        shot(24, ""),
    ]
    .join(", ");
    let scene = Scene::parse(&format!("Scene(size: (32, 24), shots: [{shots}])")).unwrap();
    player_of(Input::from_scene(scene), &["a"], &["ideal-raster"])
}

#[test]
fn a_clicker_goes_through_the_shots() {
    let mut player = three_shots();
    let cuts = player.status().input.cuts;
    let names: Vec<&str> = cuts.iter().map(|cut| &*cut.name).collect();
    assert_eq!(names, ["Shot 1", "Slow", "Shot 3"]);
    for (key, time) in [
        (Key::PageDown, 1.0),
        (Key::PageDown, 2.0),
        (Key::PageDown, 0.0),
        (Key::PageUp, 2.0),
    ] {
        player.execute(command(key));
        assert_eq!(player.status().time, Seconds(time));
    }
}

#[test]
fn shots_with_speeds_go_round() {
    let mut player = three_shots();
    for round in 0..3 {
        player.transport.seek(Seconds(3.0 * f64::from(round) + 2.5));
        play(&mut player, 3);
        assert_eq!(lit_column(&player), 24);
        play(&mut player, 60);
        assert_eq!(lit_column(&player), 8);
    }
}
