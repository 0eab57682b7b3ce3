//! Whether a grid's cells are a picture's pixels: one sample of each must keep the detail, and be needed for it.

use super::traces::Traces;

/// A change of so many levels from one cell to the next is an edge.
const EDGE: u8 = 20;
const FEWEST_EDGES: usize = 12;
/// Without some edges a single cell apart, the grid is finer than anything that is drawn on it.
const FEWEST_NEIGHBOURS: usize = 4;
/// An edge with less than this part of its neighbour's energy may be only its ringing.
const RINGING: f64 = 0.03;
/// The energy of the detail between the cells' middles, beside that of the edges.
const MOST_LOST: f64 = 0.03;
/// In a chequerboard, cells two apart differ by less than this part of the edges' energy.
const LEAST_VARIETY: f64 = 0.05;

/// What becomes of the traces if only the middle of each cell is kept.
struct Sampling {
    /// From each cell to the next.
    changes: Vec<Change>,
    /// The energy of whatever is lighter or darker than the middles on both sides of it.
    lost: f64,
    /// The energy of the changes from each cell to the next but one.
    variety: f64,
}

#[derive(Clone, Copy, Default)]
struct Change {
    energy: f64,
    is_edge: bool,
}

/// `centres` has the pixel in the middle of each cell.
pub fn is_faithful(traces: &Traces, centres: &[usize]) -> bool {
    let sampling = Sampling::of(traces, centres);
    let changes = &sampling.changes;
    let kept: f64 = changes.iter().map(|change| change.energy).sum();
    let edges = changes.iter().filter(|change| change.is_edge);
    let neighbours = changes
        .windows(2)
        .filter(|pair| pair[0].is_peer_of(pair[1]));
    edges.count() >= FEWEST_EDGES
        && neighbours.count() >= FEWEST_NEIGHBOURS
        && sampling.lost <= MOST_LOST * kept
        && sampling.variety >= LEAST_VARIETY * kept
}

impl Sampling {
    fn of(traces: &Traces, centres: &[usize]) -> Self {
        let energy = |difference: u8| f64::from(difference).powi(2);
        let mut sampling = Self {
            changes: vec![Change::default(); centres.len() - 1],
            lost: 0.0,
            variety: 0.0,
        };
        for trace in traces.iter() {
            for (change, pair) in sampling.changes.iter_mut().zip(centres.windows(2)) {
                let difference = trace[pair[0]].abs_diff(trace[pair[1]]);
                change.energy += energy(difference);
                change.is_edge |= difference >= EDGE;
                sampling.lost += energy(overshoot(&trace[pair[0]..=pair[1]]));
            }
            for three in centres.windows(3) {
                sampling.variety += energy(trace[three[0]].abs_diff(trace[three[2]]));
            }
        }
        sampling
    }
}

impl Change {
    fn is_peer_of(self, other: Self) -> bool {
        let weaker = self.energy.min(other.energy);
        let stronger = self.energy.max(other.energy);
        self.is_edge && other.is_edge && weaker >= RINGING * stronger
    }
}

/// How far `levels` stray beyond their first and their last.
fn overshoot(levels: &[u8]) -> u8 {
    let first = levels[0];
    let last = levels[levels.len() - 1];
    let beyond = |level: &u8| level.abs_diff((*level).clamp(first.min(last), first.max(last)));
    levels.iter().map(beyond).max().unwrap_or(0)
}
