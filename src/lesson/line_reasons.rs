//! Why each step of a line algorithm lights the pixel that it does.

use super::explanation::{
    Choice, Explanation, Mark, short, short_pixel, short_point, sign_test, sum,
};
use super::lines::LineSummary;
use super::table::{Table, center};
use crate::display_list::LineAlgorithm;
use crate::geometry::Point;
use crate::raster::line::Walk;

/// One step, with the line that it is on.
struct Step<'a> {
    walk: &'a Walk,
    index: i64,
    /// The names of the axes.
    major: &'static str,
    minor: &'static str,
    /// The value that it tested, and the one that the step before did.
    tested: f64,
    before: f64,
    choice: Choice,
    /// The pixel's coordinates along the major and the minor axis.
    along: f64,
    across: f64,
}

pub fn explain(line: &LineSummary, table: &Table, index: usize) -> Explanation {
    let walk = &line.walk;
    let row = &table.rows[index];
    let pixel = row.plotted[0].pixel;
    let (Some(candidates), Some(tested)) = (row.candidates, row.decision) else {
        return start(walk);
    };
    if index == 0 && !walk.algorithm.keeps_fractions() {
        return start(walk);
    }
    let (major, minor) = walk.by_axis(("x", "y"));
    let (along, across) = walk.by_axis(pixel);
    let true_minor = if walk.algorithm.keeps_fractions() {
        tested
    } else {
        walk.true_minor(index as i64)
    };
    let step = Step {
        walk,
        index: index as i64,
        major,
        minor,
        tested,
        before: table.rows[index.saturating_sub(1)].decision.unwrap_or(0.0),
        choice: Choice {
            candidates: candidates.map(center),
            crossing: Point::from(walk.by_axis((along as f64, true_minor))),
        },
        along: along as f64,
        across: across as f64,
    };
    match walk.algorithm {
        LineAlgorithm::Direct => step.direct(),
        LineAlgorithm::Dda => step.dda(),
        LineAlgorithm::FractionalDda => step.fractional_dda(),
        LineAlgorithm::IntegerDda => step.integer_dda(),
        LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => step.bresenham(),
        LineAlgorithm::Midpoint => step.midpoint(),
        LineAlgorithm::Wu => step.wu(),
    }
}

fn start(walk: &Walk) -> Explanation {
    let (run, rise) = walk.deltas();
    let (run, rise) = (run.abs() as f64, rise.abs() as f64);
    let (major, minor) = walk.by_axis(("x", "y"));
    Explanation {
        rule: format!(
            "The first pixel is the end itself, {}",
            short_pixel(walk.start)
        ),
        aside: match walk.algorithm {
            LineAlgorithm::Bresenham | LineAlgorithm::BresenhamDirected => {
                format!("p₀ = 2Δ{minor} − Δ{major} = {}", sum(&[2.0 * rise, -run]))
            }
            LineAlgorithm::Midpoint => format!(
                "d₀ = Δ{minor} − Δ{major} / 2 = {}",
                sum(&[rise, -run / 2.0])
            ),
            _ => format!(
                "{major} changes more than {minor}, or as much, so it takes a step every time"
            ),
        },
        marks: vec![Mark::Candidate(walk.start)],
    }
}

impl Step<'_> {
    fn run(&self) -> f64 {
        self.walk.steps() as f64
    }

    fn rise(&self) -> f64 {
        self.walk.deltas().1 as f64
    }

    fn explained(&self, rule: String, meaning: &str) -> Explanation {
        Explanation {
            rule,
            aside: format!("{}: {meaning}", self.choice.in_words()),
            marks: self.choice.marks(),
        }
    }

    fn rounded(&self, working: &str) -> Explanation {
        let rule = format!("{working}, which rounds to {}", short(self.across));
        self.explained(rule, "rounding takes the nearer pixel, and a half goes up")
    }

    fn direct(&self) -> Explanation {
        let slope = self.rise() / self.walk.deltas().0 as f64;
        let intercept = self.tested - slope * self.along;
        let sign = if intercept < 0.0 { '−' } else { '+' };
        let [slope, along, intercept, result] =
            [slope, self.along, intercept.abs(), self.tested].map(short);
        self.rounded(&format!(
            "{} = {slope} × {along} {sign} {intercept} = {result}",
            self.minor
        ))
    }

    fn dda(&self) -> Explanation {
        self.rounded(&format!(
            "{} ← {}",
            self.minor,
            sum(&[self.before, self.tested - self.before])
        ))
    }

    fn fractional_dda(&self) -> Explanation {
        let now = self.walk.unrounded(self.index);
        let pixel = Point::from(self.walk.by_axis((self.along, self.across)));
        let before = self.walk.unrounded(self.index - 1);
        let rule = if self.index == 0 {
            format!("The end is kept as it is, {}", short_point(now))
        } else {
            let step = now - before;
            format!(
                "x ← {}; y ← {}",
                sum(&[before.x, step.x]),
                sum(&[before.y, step.y])
            )
        };
        Explanation {
            rule,
            aside: format!("Both are rounded, to {}", short_point(pixel)),
            marks: vec![
                Mark::Candidate((pixel.x as i64, pixel.y as i64)),
                Mark::Spot(now, short_point(now)),
            ],
        }
    }

    fn integer_dda(&self) -> Explanation {
        let mut terms = vec![self.before, self.rise()];
        let carry = self.tested - self.before - self.rise();
        if carry != 0.0 {
            terms.push(carry);
        }
        let verdict = if 2.0 * self.tested >= self.run() {
            "at least half of"
        } else {
            "under half of"
        };
        let rule = format!(
            "remainder ← {}: {verdict} {}, so {} is {}",
            sum(&terms),
            short(self.run()),
            self.minor,
            short(self.across)
        );
        self.explained(rule, &format!("the remainder is {} d₁", short(self.run())))
    }

    /// `variable` gains `straight`, and loses `diagonal` if the minor axis steps.
    fn sign_tested(&self, variable: &str, straight: f64, diagonal: f64) -> String {
        let test = sign_test(variable, self.tested);
        if self.tested >= 0.0 {
            format!(
                "{test}, so {} steps; {variable} ← {}",
                self.minor,
                sum(&[self.tested, straight, -diagonal])
            )
        } else {
            format!(
                "{test}, so {} stays; {variable} ← {}",
                self.minor,
                sum(&[self.tested, straight])
            )
        }
    }

    fn bresenham(&self) -> Explanation {
        let rule = self.sign_tested("p", 2.0 * self.rise().abs(), 2.0 * self.run());
        self.explained(
            rule,
            &format!(
                "p is Δ{} (d₁ − d₂), so its sign says which pixel is nearer",
                self.major
            ),
        )
    }

    fn midpoint(&self) -> Explanation {
        let rule = self.sign_tested("d", self.rise().abs(), self.run());
        let mut explanation = self.explained(
            rule,
            "the sign of d says on which side of the midpoint M the line passes",
        );
        let [first, second] = self.choice.candidates;
        explanation
            .marks
            .push(Mark::Spot(first.midpoint(second), "M".into()));
        explanation
    }

    fn wu(&self) -> Explanation {
        let [first, second] = self.choice.candidates.map(short_point);
        let [to_first, to_second] = self.choice.distances().map(short);
        let rule = format!(
            "{} = {}, so {first} gets {to_second} of the light and {second} gets {to_first}",
            self.minor,
            short(self.tested)
        );
        self.explained(rule, "each pixel's share is the other's distance")
    }
}
