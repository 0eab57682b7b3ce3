//! OBJ models and ILDA shows, as inputs and in scenes.

use crate::sandbox::Sandbox;

const TETRAHEDRON: &str =
    "v 1 1 1\nv 1 -1 -1\nv -1 1 -1\nv -1 -1 1\nf 1 2 3\nf 1 4 2\nf 1 3 4\nf 2 4 3\n";

#[test]
fn a_model_turns_by_itself_whatever_its_name() {
    let sandbox = Sandbox::new();
    sandbox.write("model", TETRAHEDRON);
    assert_eq!(sandbox.json("check model --json")["duration_s"], 15.0);
    let at = |start: u32| sandbox.picture(&format!("model --size 80x60 --start {start}"));
    assert!(at(1) != at(2) && at(1).iter().any(|level| *level > 100));
}

#[test]
fn a_scenes_model_is_found_beside_it_and_blamed_at_its_line() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.ron",
        "Scene(items: [\nMesh(file: \"m.obj\", at: (160, 120))])",
    );
    sandbox.refuses("check s.ron", 1, "s.ron:2:");
    sandbox.write("m.obj", format!("{TETRAHEDRON}f 1 2 9"));
    sandbox.refuses("check s.ron", 1, "s.ron:2:");
    sandbox.refuses("check s.ron", 1, "m.obj:9:");
    sandbox.write("m.obj", TETRAHEDRON);
    assert_eq!(sandbox.json("check s.ron --json")["primitives"], 1);
    sandbox.refuses("record s.ron --format png -o m.obj", 1, "m.obj");
    assert_eq!(sandbox.read("m.obj"), TETRAHEDRON.as_bytes());
}

#[test]
fn a_laser_show_plays_its_frames_in_their_colours() {
    let frame = |blue_green_red: [u8; 3]| {
        let mut bytes = b"ILDA\0\0\0\x05name    company \0\x02\0\0\0\0\0\0".to_vec();
        for x in [-30_000_i16, 30_000] {
            bytes.extend([&x.to_be_bytes()[..], &[0; 3], &blue_green_red].concat());
        }
        bytes
    };
    let sandbox = Sandbox::new();
    sandbox.write("show", [frame([0, 0, 255]), frame([255, 0, 0])].concat());
    for (start, expected) in [(0.02, [255, 0, 0]), (0.055, [0, 0, 255])] {
        let buffer = sandbox.picture(&format!(
            "show --tube pvm --tap framebuffer --start {start}"
        ));
        assert_eq!(buffer.get_pixel(240, 239).0, expected);
    }
}

#[test]
fn a_caption_that_cannot_be_shown_is_warned_of() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "s.ron",
        r#"Scene(caption: "Δx 漢", items: [Text(at: (9, 9), text: "Δx → pₖ")])"#,
    );
    let said = sandbox.messages("check s.ron");
    assert!(
        said.lines().count() == 1 && said.contains("captions has no '漢'"),
        "{said}"
    );
}
