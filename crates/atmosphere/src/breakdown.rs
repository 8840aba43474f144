//! When and where the field first reaches the breakdown threshold.

use crate::axis::Axis;
use crate::crossing::first_crossing;
use crate::problem::{Point, Threshold};
use crate::record::Breakdown;
use crate::sampling::{Evolution, State, Total, strength};
use crate::storm::Storm;
use oseen_numerics::sort::StableSort;
use std::collections::BTreeMap;

/// The scan misses a peak by less than this share, so lower ones need no closer look.
const SCAN_LOSS: f64 = 0.12;
const MOST_CANDIDATES: usize = 8;
const MOST_WALKS: usize = 30;

/// Four points on each element: at every height, and sideways as far as the generators and clouds reach. Where the
/// threshold falls with height, the air can break down far above them, so that the lines then cover the box.
fn scan_lines(storm: &Storm, axes: &[Axis; 3], threshold: Threshold) -> [Vec<f64>; 3] {
    [0, 1, 2].map(|d| {
        let generators = storm.problem.generators.iter().map(|g| (g.position[d], 2.5 * g.radii[d]));
        let reaches = generators.chain(storm.problem.clouds.iter().map(|c| (c.center[d], 1.5 * c.semi_axes[d])));
        let half = threshold.scale_height.and(storm.problem.half_width.get(d)).map_or(0.0, |&half| half);
        let [low, high] =
            reaches.fold([-half, half], |[low, high], (at, reach)| [low.min(at - reach), high.max(at + reach)]);
        let elements = axes[d].edges.windows(2).filter(|ends| d == 2 || (ends[1] >= low && ends[0] <= high));
        let points =
            elements.flat_map(|ends| (0..=4).map(|i| (ends[0] * f64::from(4 - i) + ends[1] * f64::from(i)) / 4.0));
        let mut line: Vec<f64> = points.collect();
        line.dedup();
        line
    })
}

fn indices([_, y, z]: &[Vec<f64>; 3], at: usize) -> [usize; 3] {
    [at / (y.len() * z.len()), at / z.len() % y.len(), at % z.len()]
}

/// Of the reduced field.
fn strengths(state: &dyn State, threshold: Threshold, [x, y, z]: &[Vec<f64>; 3]) -> Vec<f64> {
    let reductions: Vec<f64> = z.iter().map(|&height| threshold.reduction(height)).collect();
    let samples = state.sample([x, y, z]).into_iter().zip(reductions.iter().cycle());
    samples.map(|(sample, reduction)| strength(sample) * reduction).collect()
}

/// Closes in on the peak next to a point of the scan, with ever smaller grids of five points a side.
fn zoom(
    state: &dyn State,
    threshold: Threshold,
    lines: &[Vec<f64>; 3],
    start: [usize; 3],
    rounds: usize,
) -> (f64, Point) {
    let around = |d: usize, offset: isize| lines[d][start[d].saturating_add_signed(offset).min(lines[d].len() - 1)];
    let mut steps = [0, 1, 2].map(|d| (around(d, 1) - around(d, 0)).max(around(d, 0) - around(d, -1)) / 2.0);
    let mut best = (0.0, [0, 1, 2].map(|d| around(d, 0)));
    let (mut shrunk, mut walked) = (0, 0);
    while shrunk < rounds {
        let centre = best.1;
        // The centre comes first, and so wins a tie.
        let grid = [0, 1, 2].map(|d| {
            let (low, high) = (lines[d][0], lines[d][lines[d].len() - 1]);
            [0.0, -1.0, 1.0, -2.0, 2.0].iter().map(|offset| (best.1[d] + offset * steps[d]).clamp(low, high)).collect()
        });
        for (at, value) in strengths(state, threshold, &grid).into_iter().enumerate() {
            if value > best.0 {
                best = (value, [0, 1, 2].map(|d| grid[d][indices(&grid, at)[d]]));
            }
        }
        // A best point on the rim means that the peak may lie outside, so the grid walks there at its present size.
        if walked < MOST_WALKS && (0..3).any(|d| (best.1[d] - centre[d]).abs() > 1.5 * steps[d]) {
            walked += 1;
        } else {
            (steps, shrunk) = (steps.map(|step| step / 3.0), shrunk + 1);
        }
    }
    best
}

/// The strongest reduced field on the lines, and the local maxima that come close to it, the highest first.
struct Scan {
    top: f64,
    summits: Vec<[usize; 3]>,
}

impl Scan {
    fn new(state: &dyn State, threshold: Threshold, lines: &[Vec<f64>; 3]) -> Self {
        let values = strengths(state, threshold, lines);
        let top = values.iter().copied().fold(0.0, f64::max);
        let strides = [lines[1].len() * lines[2].len(), lines[2].len(), 1];
        let is_summit = |at: usize| {
            indices(lines, at).into_iter().enumerate().all(|(d, index)| {
                (index == 0 || values[at - strides[d]] <= values[at])
                    && (index + 1 == lines[d].len() || values[at + strides[d]] <= values[at])
            })
        };
        let mut summits: Vec<usize> =
            (0..values.len()).filter(|&at| values[at] >= (1.0 - SCAN_LOSS) * top && is_summit(at)).collect();
        summits.stable_sort_by(|&a, &b| values[b].total_cmp(&values[a]));
        Self { top, summits: summits.iter().take(MOST_CANDIDATES).map(|&at| indices(lines, at)).collect() }
    }
}

/// A rough solution, which is cheap to scan as a whole. It tells the accurate ones where to look.
pub struct Scout<'a> {
    storm: &'a Storm<'a>,
    rough: Box<dyn Evolution + 'a>,
    threshold: Threshold,
    lines: [Vec<f64>; 3],
    /// By time, so that later searches reuse them.
    scans: BTreeMap<u64, Scan>,
}

impl<'a> Scout<'a> {
    pub fn new(storm: &'a Storm<'a>, axes: &[Axis; 3], rough: Box<dyn Evolution + 'a>, threshold: Threshold) -> Self {
        Self { storm, rough, threshold, lines: scan_lines(storm, axes, threshold), scans: BTreeMap::new() }
    }

    /// The strongest reduced field and its place. Far below the threshold, it is only that of the scan.
    fn peak(&mut self, evolution: &dyn Evolution, time: f64, rounds: usize) -> (f64, Point) {
        // Times between which the field cannot change by a thousandth of the threshold share a scan.
        let (storm, threshold) = (self.storm, self.threshold);
        let thousandths = (1e3 * time * storm.charging_rate / threshold.sea_level).round();
        let key = if storm.has_charges() { time } else { thousandths }.to_bits();
        let scan = self
            .scans
            .entry(key)
            .or_insert_with(|| Scan::new(&Total(vec![self.rough.at(time)]), threshold, &self.lines));
        if scan.top < (1.0 - SCAN_LOSS) * threshold.sea_level {
            return (scan.top, [0.0; 3]);
        }
        let state = Total(vec![evolution.at(time)]);
        let peaks = scan.summits.iter().map(|&summit| zoom(&state, threshold, &self.lines, summit, rounds));
        peaks.fold((0.0, [0.0; 3]), |best, other| if other.0 > best.0 { other } else { best })
    }

    /// The field at the time found is within a share `precision` of the threshold.
    pub fn find(&mut self, evolution: &dyn Evolution, precision: f64) -> Option<Breakdown> {
        // A round takes a factor of nine off the error in the height of a peak.
        let rounds = (-precision.ln() / 9f64.ln()).ceil().max(5.0) as usize;
        let (storm, threshold) = (self.storm, self.threshold.sea_level);
        let time = first_crossing(storm, 0.0, threshold, precision, |time| self.peak(evolution, time, rounds).0);
        time.map(|time| Breakdown { time, position: self.peak(evolution, time, rounds).1, error_estimate: None })
    }
}
