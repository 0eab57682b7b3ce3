//! The options that lay out two tubes and set each by itself.

use crate::sandbox::Sandbox;

#[test]
fn a_layout_implies_two_tubes_and_a_wipe_implies_its_layout() {
    let sandbox = Sandbox::new();
    let picture = |options| sandbox.picture(&format!("s.ron --size 120x90 {options}"));
    assert_eq!(picture("--layout side"), picture("--display both"));
    assert_eq!(picture("--wipe 0.5"), picture("--layout wipe"));
    assert_ne!(picture("--wipe 0.2"), picture("--layout wipe"));
}

#[test]
fn a_layout_that_cannot_be_had_is_refused() {
    let sandbox = Sandbox::new();
    for (options, status, expected) in [
        ("--layout stack --display vector", 1, "needs two tubes"),
        ("--wipe 0.3 --display raster", 1, "needs two tubes"),
        ("--wipe 0.3 --layout stack", 1, "no line for --wipe"),
        ("--wipe 50", 2, "from 0 to 1"),
        ("--layout stak", 2, "did you mean `stack`"),
    ] {
        sandbox.refuses(
            &format!("record s.ron -o a.png {options}"),
            status,
            expected,
        );
    }
}

#[test]
fn a_sided_setting_gives_the_picture_of_a_tube_file_that_has_it() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "t.ron",
        sandbox.text("tube pvm --set glow=0.5 --set name=Hazy"),
    );
    let picture = |options| sandbox.picture(&format!("s.ron --size 240x90 --tube pvm {options}"));
    let sided = picture("--tube pvm --set right.glow=0.5 --set right.name=Hazy");
    assert_eq!(sided, picture("--tube t.ron"));
    assert_ne!(sided, picture("--tube pvm --set right.glow=0.5"));

    sandbox.refuses("tube pvm --set left.glow=0", 1, "only one tube");
}
