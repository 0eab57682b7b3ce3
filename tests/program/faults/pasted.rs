//! Text as other programs really write it.

use crate::sandbox::Sandbox;

#[test]
fn a_modeline_from_a_log_or_a_configuration_is_taken_whole() {
    let numbers = "25.18 640 656 752 800 480 490 492 525";
    for line in [
        format!(r#"(II) intel(0): Modeline "640x480"x59.9 {numbers} -hsync -vsync (31.5 kHz e)"#),
        format!(r#"ModeLine "vga" {numbers} "-HSync""#),
    ] {
        let sandbox = Sandbox::new();
        let report = sandbox.json(&format!(
            "check s.ron --json --mode {}",
            line.replace(' ', "~")
        ));
        assert_eq!(report["raster"]["pixel_clock_hz"], 25.18e6, "{line}");
    }
}

#[test]
fn a_tektronix_plot_can_have_a_label_in_latin_1() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "plot",
        b"\x1b\x0c\x1d#d#D#d<D5|<D\x1d,p&H\x1f25\xb0C caf\xe9",
    );
    assert_eq!(
        sandbox.json("check plot --json")["vector"]["tube"],
        "tek4014"
    );
}
