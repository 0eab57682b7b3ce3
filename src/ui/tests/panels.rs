//! The browser, the inspector, the export form and the picker.

use super::rig::Rig;
use super::{ONE, TWO};
use crate::hardware::{Group, SETTINGS};
use crate::notation::Keyword;
use crate::player::{Key, Request};
use crate::selection::Side;
use crate::stage::Overlay;
use crate::ui::{ExportState, Listed, Listing, Pick, Subject, Wanted, Wish, words};
use crate::units::Resolution;
use std::sync::Arc;

fn light(rig: &Rig) -> u64 {
    let pixels = rig.player.picture().pixels;
    pixels.iter().map(|pixel| u64::from(pixel & 0xff)).sum()
}

#[test]
fn a_panel_stands_beside_the_picture_and_never_in_it() {
    let mut rig = Rig::new(ONE);
    rig.click("Tune");
    // Less a panel of 340, and bars of 44 and 72.
    assert_eq!(rig.player.picture().size, Resolution::new(460, 784));
    let corner = 784 * 460 - 1;
    assert_eq!(rig.player.picture().pixels[corner], 0);
    rig.click("Close the panel");
    assert_eq!(rig.player.picture().size, Resolution::new(800, 900));
}

#[test]
fn the_bars_stand_clear_of_step_mode() {
    let mut rig = Rig::new(ONE);
    rig.press(Key::Char('d'));
    rig.wait(5.0);
    assert!(rig.shows("Step forward"));
    assert_eq!(rig.player.picture().size, Resolution::new(800, 784));
}

#[test]
fn every_setting_of_either_tube_has_a_control_and_a_reset() {
    let mut rig = Rig::of_size(TWO, Resolution::new(800, 3200));
    rig.click("Tune");
    for (side, tab) in [
        (Side::Left, "Left: ideal-raster"),
        (Side::Right, "Right: ideal-vector"),
    ] {
        rig.click(tab);
        let display = rig.status().sides.tube(side).display;
        for setting in SETTINGS {
            let label = words::setting(setting.key);
            let is_its_own = setting.scope.covers(display);
            if is_its_own && setting.group != Group::Main && !rig.shows(&label) {
                rig.click(setting.group.name());
            }
            assert_eq!(rig.shows(&label), is_its_own, "{label}");
            assert_eq!(
                rig.shows(&format!("Reset {}", label.to_lowercase())),
                is_its_own
            );
        }
    }
}

#[test]
fn a_slider_changes_the_picture_while_it_is_dragged_and_is_undone_whole() {
    let mut rig = Rig::new(ONE);
    rig.click("Pause");
    rig.click("Tune");
    let usual = light(&rig);
    rig.button(rig.along("Intensity", 0.4), true);
    let dimmer = light(&rig);
    let place = rig.along("Intensity", 0.2);
    rig.hover(place);
    assert!(light(&rig) < dimmer && dimmer < usual);

    rig.button(place, false);
    rig.click("Undo");
    assert_eq!(light(&rig), usual);
    rig.click("Redo");
    assert!(light(&rig) < dimmer);
    rig.click("Reset intensity");
    assert_eq!(light(&rig), usual);
}

#[test]
fn only_the_chosen_tube_is_tuned_and_saved() {
    let mut rig = Rig::new(TWO);
    let left = rig.status().sides.tube(Side::Left).clone();
    for name in [
        "Tune",
        "Right: ideal-vector",
        "Phosphor",
        "P7",
        "Glow as a number",
    ] {
        rig.click(name);
    }
    // As keys these would change the speed, step and turn overlays on.
    rig.type_in("0.345");
    rig.press(Key::Enter);
    assert!(!rig.status().is_paused && !rig.status().overlays.has(Overlay::Beam));

    rig.turn_wheel(rig.along("Overlays", 0.5), -20.0);
    rig.wait(1.0);
    rig.click("Save as a tube file");
    let Some(Request::SaveTube(text)) = rig.requests.last() else {
        panic!("{:?}", rig.requests);
    };
    assert!(
        text.contains("phosphor: \"P7\",") && text.contains("glow: 0.345,"),
        "{text}"
    );
    assert_eq!(*rig.status().sides.tube(Side::Left), left);
}

#[test]
fn the_picture_and_the_overlays_are_set_from_the_inspector() {
    let mut rig = Rig::new(ONE);
    let clicks = [
        "Tune",
        "Overlays",
        "Voltages",
        "Picture and shutter",
        "Resolution",
        "16x12",
        "Line algorithm",
        "wu",
        "Shutter",
        "camera",
    ];
    for name in clicks {
        rig.click(name);
    }
    let status = rig.status();
    assert!(status.overlays.has(Overlay::Voltages));
    assert_eq!(status.sides.setup.resolution, Some(Resolution::new(16, 12)));
    assert_eq!(status.sides.setup.algorithm.name(), "wu");
    assert_eq!(status.shutter.name(), "camera");
}

#[test]
fn the_browser_opens_scenes_and_lessons_and_fits_tubes() {
    let mut rig = Rig::new(TWO);
    for name in [
        "Browse",
        "clock",
        "Lessons",
        "octants",
        "Tubes",
        "Right: ideal-vector",
        "cga",
    ] {
        rig.click(name);
    }
    assert_eq!(rig.wishes, [Wish::Thumbnails]);
    assert!(matches!(
        rig.requests[..],
        [.., Request::Add("clock"), Request::Add("octants")]
    ));
    assert!(rig.player.title(false).ends_with("ideal-raster | cga"));
}

#[test]
fn no_thumbnail_is_dark_or_the_same_as_another() {
    let mut seen = Vec::new();
    for subject in Subject::all() {
        let pixels = subject.render().unwrap().pixels;
        let is_lit = |pixel: &&u32| pixel.to_be_bytes().iter().any(|level| *level > 80);
        assert!(pixels.iter().filter(is_lit).count() > 200, "{subject:?}");
        assert!(!seen.contains(&pixels), "{subject:?}");
        seen.push(pixels);
    }
}

#[test]
fn an_export_is_planned_from_the_marks_the_form_and_the_tubes() {
    let mut rig = Rig::new(TWO);
    rig.click("Export");
    assert_eq!(rig.last_plan().file_name, "s-glowtube.mp4");
    let tubes = "--tube ideal-raster --tube ideal-vector";
    assert_eq!(
        rig.last_plan().options.join(" "),
        format!("{tubes} --overlay none")
    );

    let [start, end] = ["Start of the clip", "End of the clip"].map(|name| rig.area(name).center());
    // The handles are 8 wide, and stand outside the clip.
    let second = crate::geometry::Vec2::new((end.x - start.x - 8.0) / 10.0, 0.0);
    rig.drag(start, start + 2.0 * second);
    rig.drag(end, end - 5.0 * second);
    for name in [
        "Format",
        "GIF",
        "Size",
        "640 × 480, VGA",
        "Frames",
        "25 a second",
        "Stacked",
        "File name",
    ] {
        rig.click(name);
    }
    rig.press_with_control('a');
    rig.type_in("../q%d");
    rig.press(Key::Enter);
    rig.type_in("[");
    let expected =
        "--layout stack --overlay none --speed 0.5 --start 2 --duration 6 --size 640x480 --fps 25";
    assert_eq!(
        rig.last_plan().options.join(" "),
        format!("{tubes} {expected}")
    );
    assert_eq!(rig.last_plan().file_name, "_q_d.gif");
    assert!(!rig.wishes.contains(&Wish::Quit));

    for name in ["Size", "Another size", "Height"] {
        rig.click(name);
    }
    rig.type_in("200");
    rig.press(Key::Enter);
    assert!(rig.last_plan().options.contains(&"640x200".into()));
}

#[test]
fn slow_motion_holds_still_to_be_marked_and_a_clip_of_hours_can_be_cut_short() {
    let mut rig = Rig::new(ONE);
    rig.type_in("I");
    rig.click_at(rig.along("Timeline", 0.5));
    rig.type_in("O[[[[[[[[[");
    rig.click("Export");
    assert!(rig.status().is_paused);
    assert!(rig.area("End of the clip").x0 - rig.area("Start of the clip").x0 > 300.0);
    rig.click("Keep ten seconds");
    let options = rig.last_plan().options.join(" ");
    assert!(
        options.contains("--speed 0.001") && options.ends_with("--duration 10"),
        "{options}"
    );
}

#[test]
fn one_tube_is_exported_clean_unless_asked_and_a_name_keeps_one_extension() {
    let mut rig = Rig::new(ONE);
    rig.type_in("1");
    rig.click("Export");
    assert_eq!(rig.last_plan().options, ["--tube", "ideal-raster"]);
    rig.click("Captions and overlays");
    assert_eq!(rig.last_plan().options[2..], ["--overlay", "captions"]);
    rig.click("File name");
    rig.type_in(".mp4");
    assert_eq!(rig.last_plan().file_name, "s-glowtube.mp4");
}

#[test]
fn an_export_is_started_cancelled_and_copied() {
    let mut rig = Rig::new(ONE);
    rig.around.export_command = "glowtube record s.ron".into();
    rig.click("Export");
    rig.wishes.clear();
    rig.click("Export MP4 video");
    rig.around.export = ExportState::Running {
        done: 30,
        expected: Some(120),
    };
    rig.feed(&[]);
    assert!(rig.shows("Exporting 25%") && !rig.shows("Export MP4 video"));
    rig.click("Cancel");
    rig.click("Copy");
    assert_eq!(
        rig.wishes,
        [
            Wish::Export,
            Wish::CancelExport,
            Wish::Copy("glowtube record s.ron".into())
        ]
    );
}

#[test]
fn with_no_ffmpeg_the_export_is_a_gif() {
    let mut rig = Rig::new(ONE);
    rig.around.has_ffmpeg = false;
    rig.click("Export");
    assert!(rig.shows("Export GIF"));
}

#[test]
fn the_picker_tells_the_front_what_is_clicked() {
    let mut rig = Rig::new(ONE);
    let listed = |name: &str, is_folder| Listed {
        name: name.into(),
        is_folder,
    };
    rig.around.listing = Some(Arc::new(Listing {
        wanted: Wanted::File,
        folder: "scenes".into(),
        entries: vec![listed("old", true), listed("a.ron", false)],
        places: vec!["Home".into()],
        trouble: None,
    }));
    rig.wait(1.0);
    for name in ["a.ron", "Home", "Up a folder"] {
        rig.click(name);
    }
    rig.press(Key::Escape);
    let picks = [Pick::Entry(1), Pick::Place(0), Pick::Parent, Pick::Cancel];
    assert_eq!(rig.wishes, picks.map(Wish::Pick));
}

#[test]
fn help_is_in_groups() {
    let mut rig = Rig::new(ONE);
    rig.press(Key::F1);
    for text in ["TIME", "TUBES", "Play, pause", "Space"] {
        assert!(rig.shows(text), "{text}");
    }
}
