//! Settings that follow `t`.

use super::*;
use crate::sandbox::levels_apart;

const RING: &str = "Circle(center: (160, 120), radius: 60)";

#[test]
fn a_setting_that_moves_is_at_each_moment_the_one_that_stands_there() {
    let sandbox = sandbox_with(RING);
    for tube in ["tv-ntsc", "color-vector --set graticule=Grid"] {
        for (key, formula, at_two) in [
            ("intensity", "1~+~floor(t)", 3.0),
            ("exposure", "min(t~+~2,~2.5)", 2.5),
            ("focus", "1~-~t~/~5", 0.5),
            ("convergence", "t~/~1000", 0.0025),
            ("graticule_light", "t", 1.0),
        ] {
            let last_frame = |value: &str| {
                let options = format!(
                    "--tube {tube} --set {key}={value} --size 240x180 --start 2.4 --fps 50 --frames 6"
                );
                let clip = sandbox
                    .run(&format!("record a.ron {options} --format raw -o -"))
                    .stdout;
                clip[clip.len() * 5 / 6..].to_vec()
            };
            let apart = levels_apart(&last_frame(formula), &last_frame(&at_two.to_string()));
            assert!(apart <= 2, "{key} on {tube}: {apart} levels");
        }
    }
}

#[test]
fn a_scenes_tube_fades_and_its_afterglow_outlasts_the_beam() {
    let sandbox = Sandbox::new();
    let scene = |tube: &str, visible: &str| {
        format!(
            r#"Scene(tubes: [Tube(base: "radar", {tube})], items: [Group(visible: "{visible}", items: [{RING}])])"#
        )
    };
    sandbox.write("faded.ron", scene(r#"intensity: "t < 1""#, "1"));
    sandbox.write("hidden.ron", scene("intensity: 1", "t < 0.999"));
    let left = |name: &str| {
        Light::measured(&sandbox, &format!("{name} --size 160x120 --start 1.5")).mean()
    };
    assert_near(left("faded.ron"), left("hidden.ron"), 0.01, "afterglow");
}

#[test]
fn starting_late_matches_a_run_from_zero() {
    let sandbox = sandbox_with(RING);
    let moving = "--set intensity=1+sin(9*t) --set focus=0.4+t --set glow=t/4 --set halation=t/9 --set switch_off_s=0.9";
    for tube in ["mda", "pdp1", "tek4014"] {
        let clip = format!(
            "record a.ron --tube {tube} {moving} --size 160x120 --fps 20 --format raw -o -"
        );
        let whole = sandbox.run(&format!("{clip} --frames 20")).stdout;
        let late = sandbox
            .run(&format!("{clip} --start 0.75 --frames 5"))
            .stdout;
        let apart = levels_apart(&whole[whole.len() - late.len()..], &late);
        assert!(apart <= 1, "{tube}: {apart} levels");
    }
}

#[test]
fn a_formula_is_printed_and_one_that_cannot_be_followed_is_refused_by_name() {
    let sandbox = Sandbox::new();
    assert!(
        sandbox
            .text("tube scope --set intensity=1~+~t")
            .contains(r#"intensity: "1 + t","#)
    );
    sandbox.refuses(
        "tube scope --set curvature=t",
        1,
        "`curvature` cannot change in time",
    );
    sandbox.refuses("tube scope --set intensity=1+x", 1, "unknown variable `x`");
    sandbox.write(
        "a.ron",
        "Scene(items: [], tubes: [(base: \"pvm\",\n  gamma: \"2 + t\")])",
    );
    sandbox.refuses("check a.ron", 1, "a.ron:2:3");
}
