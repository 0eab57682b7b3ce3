//! The display list as instructions, with the program counter and the voltages. Its constants are lengths in ems.

use super::{Legend, Recollection, page_start};
use crate::display_list::font::Align;
use crate::geometry::{Point, Rect};
use crate::stage::overlay::panel::{Line, frame};
use crate::stage::painter::{AMBER, BRIGHT, CYAN, FAINT, GREEN, MUTED, Painter};
use crate::stage::probe::{BeamState, Probe};
use crate::stage::quantities::bytes;
use crate::units::Seconds;
use crate::vector::{Instruction, Operation, Program};

const ROW_HEIGHT: f64 = 1.5;
const TEXT_HEIGHT: f64 = 0.88;
/// The listing's share of the width, and where its columns end as shares of that.
const LISTING_SHARE: f64 = 0.62;
const COLUMN_ENDS: [f64; 4] = [0.13, 0.3, 0.56, 1.0];
/// The deflection amplifiers are given so many volts for a picture height, and a gun one volt for full current.
const VOLTS_PER_HEIGHT: f64 = 10.0;
const METER_HEIGHT: f64 = 3.6;
const BAR_HEIGHT: f64 = 0.7;
/// The meters show the voltages so many seconds before an instruction is done.
const READ_BEFORE_END: f64 = 1e-9;

pub fn draw(
    painter: &mut Painter<'_>,
    body: Rect,
    probe: &Probe,
    recollection: &Recollection,
) -> Legend {
    let listing = Rect {
        x1: body.x0 + LISTING_SHARE * body.width(),
        ..body
    };
    let meters = Rect {
        x0: listing.x1 + 1.5 * painter.em,
        ..body
    };
    let Some(program) = probe.program() else {
        draw_meters(painter, meters, probe.read(recollection.time));
        return Legend {
            heading: "No memory: the samples are the voltages".into(),
            reading: probe.status(recollection.time),
            writing: String::new(),
        };
    };
    let instructions = &program.instructions;
    let fresh = fresh_items(recollection);
    let is_fresh = |instruction: &Instruction| fresh.binary_search(&instruction.item).is_ok();
    let stored = instructions.iter().rposition(is_fresh);
    let counter = program.counter((recollection.time - probe.cycle().start).0);
    let focus = if recollection.is_slow {
        counter
    } else {
        stored.unwrap_or(instructions.len().saturating_sub(1))
    };
    draw_listing(painter, listing, &program, focus, recollection, is_fresh);

    let current = instructions.get(focus);
    let beam = match current {
        Some(instruction) if !recollection.is_slow => {
            probe.read(probe.cycle().start + Seconds(instruction.end - READ_BEFORE_END))
        }
        _ => probe.read(recollection.time),
    };
    draw_meters(painter, meters, beam);
    let count = instructions.len();
    Legend {
        heading: format!(
            "Display list: {count} instruction{} = {}",
            if count == 1 { "" } else { "s" },
            bytes(program.bytes)
        ),
        reading: current.map_or("Idle until the next refresh".into(), |instruction| {
            meaning(instruction, recollection.is_slow)
        }),
        writing: stored.map_or_else(String::new, |place| {
            let instruction = &instructions[place];
            let [name, operands] = words(instruction.operation, recollection);
            format!("Stored: {name} {operands} at byte {}", instruction.address)
        }),
    }
}

/// The places, in order, of the items that were not in the list a little earlier.
fn fresh_items(recollection: &Recollection) -> Vec<usize> {
    let Some([earlier, now]) = &recollection.lists else {
        return Vec::new();
    };
    now.items
        .beyond(&earlier.items)
        .map(|(place, _)| place)
        .collect()
}

fn tenths(value: f64) -> String {
    ((value * 10.0).round() / 10.0 + 0.0)
        .to_string()
        .replace('-', "−")
}

fn volts(value: f64) -> String {
    format!("{:+.2} V", (value * 100.0).round() / 100.0 + 0.0).replace('-', "−")
}

/// Its name and its operands, which are in the scene's units.
fn words(operation: Operation, recollection: &Recollection) -> [String; 2] {
    let place = |point: Point| {
        let Point { x, y } = recollection.beam_to_scene * point;
        format!("{}, {}", tenths(x), tenths(y))
    };
    match operation {
        Operation::Guns([only, 0.0, 0.0]) => ["BEAM".into(), tenths(only.into())],
        Operation::Guns(currents) => [
            "BEAM".into(),
            currents.map(|current| tenths(current.into())).join(", "),
        ],
        Operation::Move(to) => ["MOVE".into(), place(to)],
        Operation::Draw(to) => ["DRAW".into(), place(to)],
        Operation::Point(at) => ["POINT".into(), place(at)],
    }
}

fn meaning(instruction: &Instruction, is_slow: bool) -> String {
    let target = |point: Point| {
        format!(
            "X {}, Y {}",
            volts(point.x * VOLTS_PER_HEIGHT),
            volts(point.y * VOLTS_PER_HEIGHT)
        )
    };
    let action = match instruction.operation {
        Operation::Guns(_) => "sets the beam's current".into(),
        Operation::Move(to) => format!("goes to {}, dark", target(to)),
        Operation::Draw(to) => format!("ramps to {}, lit", target(to)),
        Operation::Point(at) => format!("goes to {}, and flashes", target(at)),
    };
    let subject = if is_slow { "Counter at" } else { "Byte" };
    format!("{subject} {}: {action}", instruction.address)
}

fn draw_listing(
    painter: &mut Painter<'_>,
    area: Rect,
    program: &Program,
    focus: usize,
    recollection: &Recollection,
    is_fresh: impl Fn(&Instruction) -> bool,
) {
    let em = painter.em;
    // After the last comes the jump that starts the next refresh.
    let count = program.instructions.len() + 1;
    let shown = ((area.height() / (ROW_HEIGHT * em)) as usize).clamp(1, count);
    let first = page_start(focus, shown, count);
    for place in first..first + shown {
        let top = area.y0 + (place - first) as f64 * ROW_HEIGHT * em;
        let row = Rect::new(area.x0, top, area.x1, top + ROW_HEIGHT * em).round();
        let edge = |column: usize| area.x0 + COLUMN_ENDS[column] * area.width();
        let cell =
            |x0: f64, x1: f64, align| Line::within(Rect { x0, x1, ..row }, TEXT_HEIGHT, align, em);
        let (address, [name, operands], color) = match program.instructions.get(place) {
            Some(instruction) => (
                instruction.address,
                words(instruction.operation, recollection),
                if is_fresh(instruction) { GREEN } else { BRIGHT },
            ),
            None => (
                program.bytes,
                ["WAIT".into(), "then back to 0".into()],
                MUTED,
            ),
        };
        cell(edge(0), edge(1) - em, Align::Right).write(painter, &address.to_string(), MUTED);
        cell(edge(1), edge(2), Align::Left).write(painter, &name, color);
        cell(edge(2), edge(3) - em / 2.0, Align::Left).write(painter, &operands, color);
        if place == focus {
            frame(painter, row, AMBER);
            if recollection.is_slow {
                cell(area.x0 + em / 3.0, edge(0), Align::Left).write(painter, "PC", AMBER);
            }
        }
    }
}

fn draw_meters(painter: &mut Painter<'_>, area: Rect, beam: BeamState) {
    let em = painter.em;
    // Each with its volts, and how far its bar goes from the middle as a share of the width.
    let deflection = |heights: f64| (heights * VOLTS_PER_HEIGHT, heights * 0.7);
    let meters = [
        ("X", AMBER, deflection(beam.at.x)),
        ("Y", CYAN, deflection(beam.at.y)),
        ("Z", GREEN, (beam.intensity, beam.intensity / 2.0)),
    ];
    let pitch = (METER_HEIGHT * em).min(area.height() / meters.len() as f64);
    for (index, (name, color, (level, share))) in meters.into_iter().enumerate() {
        let top = area.y0 + index as f64 * pitch;
        let label = Rect::new(area.x0, top, area.x1, top + ROW_HEIGHT * em);
        Line::within(label, TEXT_HEIGHT, Align::Left, em).write(painter, name, color);
        Line::within(label, TEXT_HEIGHT, Align::Right, em).write(painter, &volts(level), BRIGHT);
        let track = Rect::new(area.x0, label.y1, area.x1, label.y1 + BAR_HEIGHT * em);
        painter.fill(track, FAINT, 1.0);
        let middle = track.center().x;
        let end = middle + share.clamp(-0.5, 0.5) * track.width();
        painter.fill(
            Rect::new(
                middle.min(end) - 0.5,
                track.y0,
                middle.max(end) + 0.5,
                track.y1,
            ),
            color,
            1.0,
        );
    }
}
