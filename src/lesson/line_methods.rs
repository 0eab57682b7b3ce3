//! What each line algorithm works out first, and the rule that it then follows, in words.

use super::table::Constant;
use crate::display_list::LineAlgorithm;
use crate::raster::line::Walk;

/// Where a walk goes, from its first pixel to its last.
pub struct Course {
    /// The name of the axis along which it takes a step every time.
    major: &'static str,
    /// The name of the other.
    pub minor: &'static str,
    dx: f64,
    dy: f64,
    /// The change along the major axis.
    run: f64,
    /// The change along the minor axis.
    rise: f64,
}

pub struct Method {
    pub constants: Vec<Constant>,
    pub rule: String,
    pub columns: &'static [&'static str],
}

impl Course {
    pub fn of(walk: &Walk) -> Self {
        let (major, minor) = walk.by_axis(("x", "y"));
        let (from, to) = walk.ends();
        let (dx, dy) = (to - from).into();
        let (run, rise) = walk.by_axis((dx, dy));
        Self {
            major,
            minor,
            dx,
            dy,
            run,
            rise,
        }
    }

    /// At least 1, so that it can divide.
    fn steps(&self) -> f64 {
        self.run.abs().max(1.0)
    }
}

impl Method {
    pub fn of(walk: &Walk, course: &Course) -> Self {
        match walk.algorithm {
            LineAlgorithm::Direct => direct(walk, course),
            LineAlgorithm::Dda => dda(course),
            LineAlgorithm::IntegerDda => integer_dda(course),
            LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => bresenham(course),
            LineAlgorithm::Midpoint => midpoint(course),
            LineAlgorithm::Wu => wu(course),
            LineAlgorithm::FractionalDda => fractional_dda(walk, course),
        }
    }
}

fn direct(walk: &Walk, course: &Course) -> Method {
    let Course { major, minor, .. } = course;
    let (first_major, first_minor) = walk.by_axis(walk.start);
    let slope = slope(course.run, course.rise);
    Method {
        constants: vec![
            Constant::new("dx", course.dx),
            Constant::new("dy", course.dy),
            Constant::new("m", slope),
            Constant::new("b", first_minor as f64 - slope * first_major as f64),
        ],
        rule: format!("{minor} = m {major} + b, rounded; halves round up."),
        columns: &["k", "x", "y", "pixel"],
    }
}

fn dda(course: &Course) -> Method {
    Method {
        constants: vec![
            Constant::new("dx", course.dx),
            Constant::new("dy", course.dy),
            Constant::new("steps", course.run.abs()),
            Constant::new("x increment", course.dx / course.steps()),
            Constant::new("y increment", course.dy / course.steps()),
        ],
        rule: "The increments are added in 32-bit floats, and the sums rounded; halves round up."
            .into(),
        columns: &["k", "x", "y", "pixel"],
    }
}

fn fractional_dda(walk: &Walk, course: &Course) -> Method {
    let steps = walk.steps() as f64;
    Method {
        constants: vec![
            Constant::new("dx", course.dx),
            Constant::new("dy", course.dy),
            Constant::new("steps", steps),
            Constant::new("x increment", course.dx / steps.max(1.0)),
            Constant::new("y increment", course.dy / steps.max(1.0)),
        ],
        rule: "The steps are the larger change, rounded up. The ends are kept as they are, and at each step both sums are rounded; halves round up.".into(),
        columns: &["k", "x", "y", "pixel"],
    }
}

fn integer_dda(course: &Course) -> Method {
    Method {
        constants: vec![
            Constant::new("dx", course.dx),
            Constant::new("dy", course.dy),
            Constant::new("steps", course.run.abs()),
        ],
        rule: format!(
            "Each step adds d{} to the remainder and carries at {}. \
             A remainder of half that or more rounds up.",
            course.minor,
            course.steps()
        ),
        columns: &["k", "remainder", "x", "y", "pixel"],
    }
}

fn bresenham(course: &Course) -> Method {
    let Course { major, minor, .. } = course;
    let (run, rise) = (course.run.abs(), course.rise.abs());
    let straight = format!("2d{minor}");
    let diagonal = format!("2d{minor} - 2d{major}");
    Method {
        rule: sign_test_rule(course, "p", &straight, &diagonal),
        constants: vec![
            Constant::new("dx", course.dx.abs()),
            Constant::new("dy", course.dy.abs()),
            Constant::new(straight, 2.0 * rise),
            Constant::new(diagonal, 2.0 * (rise - run)),
            Constant::new("p0", 2.0 * rise - run),
        ],
        columns: &["k", "p", "pixel"],
    }
}

fn midpoint(course: &Course) -> Method {
    let Course { major, minor, .. } = course;
    let (run, rise) = (course.run.abs(), course.rise.abs());
    let straight = format!("d{minor}");
    let diagonal = format!("d{minor} - d{major}");
    Method {
        rule: sign_test_rule(course, "d", &straight, &diagonal),
        constants: vec![
            Constant::new("dx", course.dx.abs()),
            Constant::new("dy", course.dy.abs()),
            Constant::new(diagonal, rise - run),
            Constant::new("d0", rise - run / 2.0),
        ],
        columns: &["k", "d", "pixel"],
    }
}

/// `straight` and `diagonal` are what `variable` gains with each kind of step.
fn sign_test_rule(course: &Course, variable: &str, straight: &str, diagonal: &str) -> String {
    let Course { major, minor, .. } = course;
    let direction = |change: f64| if change < 0.0 { "-1" } else { "+1" };
    let (along, across) = (direction(course.run), direction(course.rise));
    format!(
        "{major} steps by {along} every time. \
         If {variable} >= 0, {minor} steps by {across} and {variable} gains {diagonal}; \
         otherwise {variable} gains {straight}. So a tie ({variable} = 0) steps."
    )
}

fn wu(course: &Course) -> Method {
    Method {
        constants: vec![
            Constant::new("dx", course.dx),
            Constant::new("dy", course.dy),
            Constant::new("gradient", slope(course.run, course.rise)),
        ],
        rule: format!(
            "Nothing is rounded: the pixels on either side of {} share the light by their nearness.",
            course.minor
        ),
        columns: &[
            "k",
            "x",
            "y",
            "pixel",
            "coverage",
            "next pixel",
            "its coverage",
        ],
    }
}

fn slope(run: f64, rise: f64) -> f64 {
    if run == 0.0 { 0.0 } else { rise / run }
}
