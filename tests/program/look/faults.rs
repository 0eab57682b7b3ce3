//! What real tubes get wrong. Each fault is tried alone, on an ideal tube.

use super::*;

const IDEAL: [&str; 2] = ["ideal-raster", "ideal-vector"];
/// In the middle, and 90% of the way to a corner, where the square of the distance is 0.81.
const DOTS: &str = "Point(at: (159.5, 119.5)), Point(at: (303.5, 227.5))";

/// The light of the dot in the middle and of the one in the corner: its sum, and its variance in x and y.
fn dots(tube: &str, setting: &str) -> [Moments; 2] {
    let options = format!("a.ron --tube {tube} --set spot=0.003 --set {setting} --size 1280x960");
    let light = Light::measured(&sandbox_with(DOTS), &options);
    [(640, 480), (1216, 48)].map(|(x, y)| Moments::of(&light, x, y))
}

struct Moments {
    total: f64,
    /// The standard deviation down, and how far blue's middle is to the right of red's.
    height: f64,
    fringe: f64,
}

impl Moments {
    fn of(light: &Light, x: usize, y: usize) -> Self {
        let places = || (y - 40..y + 40).flat_map(|y| (x - 40..x + 40).map(move |x| (x, y)));
        let mean = |channel: usize, value: &dyn Fn(f64, f64) -> f64| {
            let weight = |(x, y): (usize, usize)| light.pixels[y * light.width + x][channel];
            let sum: f64 = places()
                .map(|place| weight(place) * value(place.0 as f64, place.1 as f64))
                .sum();
            sum / places().map(weight).sum::<f64>()
        };
        let middle = mean(1, &|_, y| y);
        Self {
            total: places().map(|(x, y)| light.at(x, y)).sum(),
            height: mean(1, &|_, y| (y - middle).powi(2)).sqrt(),
            fringe: mean(2, &|x, _| x) - mean(0, &|x, _| x),
        }
    }
}

#[test]
fn focus_convergence_and_brightness_worsen_towards_the_corners() {
    for tube in IDEAL {
        let [middle, corner] = dots(tube, "corner_focus=0.5");
        assert_near(
            corner.height / middle.height,
            1.0 / (1.0 - 0.81 / 3.0),
            0.04,
            tube,
        );
        assert_near(corner.total, middle.total, 0.02, tube);

        let [middle, corner] = dots(tube, "corner_convergence=0.003");
        assert!(middle.fringe.abs() < 0.1, "{tube}: {}", middle.fringe);
        assert_near(corner.fringe, 2.0 * 0.003 * 960.0 * 0.81, 0.08, tube);

        let [middle, corner] = dots(tube, "corner_dimming=0.5");
        assert_near(
            corner.total / middle.total,
            1.0 - 0.5 * 0.81 * 0.81,
            0.02,
            tube,
        );
    }
}

#[test]
fn a_bright_picture_swells_and_a_dark_one_does_not() {
    let sandbox = sandbox_with("Rectangle(at: (0, 0), size: (319, 239))");
    let width = |scene: &str| {
        let options = "--tube ideal-raster --set picture=0.8 --set swell=0.05 --size 1000x750";
        Light::measured(&sandbox, &format!("{scene} {options}"))
            .lit_box(0.4)
            .0
            .len()
    };
    assert!(width("a.ron").abs_diff(800) <= 2);
    assert!(width("white.ron").abs_diff(840) <= 2);
}

#[test]
fn a_television_hides_the_edge_of_its_picture() {
    let sandbox = sandbox_with("Rectangle(at: (0, 0), size: (319, 239))");
    let mean = |tube: &str| {
        Light::measured(&sandbox, &format!("a.ron --tube {tube} --size 640x480")).mean()
    };
    assert!(mean("tv-ntsc") < 0.1 * mean("pvm") && mean("tv-pal") < 0.1 * mean("pvm"));
}

#[test]
fn a_storage_tube_glows_green_where_nothing_is_written_and_most_at_its_rim() {
    let sandbox = sandbox_with("");
    let options = "a.ron --tube tek4014 --set ambient=0 --size 400x300";
    let picture = sandbox.picture(options);
    let Light { pixels, .. } = Light::shown(&picture);
    let green = |x: usize, y: usize| pixels[y * 400 + x][1];
    assert!(green(200, 150) > 0.003 && picture[(200, 150)][0] == 0);
    assert!(green(200, 6) + green(12, 150) > 3.0 * green(200, 150));
    assert_eq!(Light::measured(&sandbox, options).mean(), 0.0);
}

#[test]
fn a_graticule_is_dark_unless_it_is_lit() {
    let sandbox = sandbox_with("");
    let on_and_off_the_axis = |light: f64| {
        let picture = sandbox.picture(&format!(
            "a.ron --tube scope --set graticule_light={light} --size 801x601"
        ));
        (picture[(430, 300)][1], picture[(430, 330)][1])
    };
    let (line, face) = on_and_off_the_axis(0.0);
    assert!(f64::from(line) < 0.8 * f64::from(face), "{line} on {face}");
    let (line, face) = on_and_off_the_axis(1.0);
    assert!(line > face + 80, "{line} on {face}");
}

#[test]
fn switched_off_the_picture_collapses_to_a_line_and_then_a_fading_dot() {
    let sandbox = sandbox_with(r#"Circle(center: (159.5, 119.5), radius: 100, width: 6)"#);
    for tube in IDEAL {
        let at = |time: f64| {
            let switch = "--set switch_on_s=1 --set switch_off_s=10";
            Light::measured(
                &sandbox,
                &format!("a.ron --tube {tube} {switch} --size 320x240 --start {time}"),
            )
        };
        let size = |light: &Light| {
            let (columns, rows) = light.lit_box(0.2);
            (columns.len(), rows.len())
        };
        assert_eq!(at(0.5).mean(), 0.0, "{tube}");
        assert!(at(1.3).mean() < 0.5 * at(9.0).mean(), "{tube}");
        assert!(size(&at(9.0)).1 > 200, "{tube}");
        let (width, height) = size(&at(10.1));
        assert!(width > 50 && height < 20, "{tube}: {width} by {height}");
        let (width, height) = size(&at(10.8));
        assert!(width < 10 && height < 10, "{tube}: {width} by {height}");
        assert!(at(11.5).mean() < 0.2 * at(10.8).mean(), "{tube}");
        assert_eq!(at(17.0).mean(), 0.0, "{tube}");
    }
}
