//! The result, and the recorder that fills it as a method passes through time.

use crate::problem::{Point, Problem};
use crate::sampling::{Sample, State};
use oseen_numerics::sort::StableSort;
use serde::Serialize;

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Breakdown {
    pub time: f64,
    pub position: Point,
    /// Of the time, relative.
    pub error_estimate: Option<f64>,
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Flash {
    pub time: f64,
    /// The two ends of each arc, in the order in which the arcs broke down.
    pub channel: Vec<[Point; 2]>,
    /// All positive charge that changed its place, in C.
    pub charge: f64,
    /// The net charge that entered the ground, in C.
    pub ground_charge: f64,
    /// The fall in stored energy, in J.
    pub energy: f64,
    /// At each probe, in V/m.
    pub field_change: Vec<Point>,
}

/// Between two solutions.
#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Difference {
    /// Relative, at the worst probe.
    pub probes: f64,
    /// Of the two currents: relative, and in A.
    pub currents: f64,
    pub amperes: f64,
}

#[oseen_numerics::wire]
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
    /// `V, Ex, Ey, Ez` by time and probe.
    pub probes: Vec<Vec<Sample>>,
    /// In C/m^3, by time and probe.
    pub charge_density: Vec<Vec<f64>>,
    /// Into the ground and into the ionosphere, by time.
    pub currents: Vec<[f64; 2]>,
    /// By time. There is none for the published scheme, or after a flash.
    pub error_estimate: Vec<Option<f64>>,
    /// The same for the currents, which the tolerance does not govern.
    pub current_error_estimate: Vec<Option<f64>>,
    /// Why the tolerance was missed, if it was.
    pub obstacle: Option<String>,
    /// What open sides would change.
    pub wall_effect: Option<Difference>,
    pub breakdown: Option<Breakdown>,
    pub flashes: Vec<Flash>,
    pub history: Vec<(f64, Vec<Sample>)>,
    /// Samples and charge densities. These are large, so the caller sends them as bytes.
    #[serde(skip)]
    pub grids: Vec<(Vec<Sample>, Vec<f64>)>,
    pub unknowns: usize,
    pub iterations: usize,
}

impl Report {
    pub(crate) fn is_finite(&self) -> bool {
        let samples = self
            .probes
            .iter()
            .chain(self.grids.iter().map(|(samples, _)| samples))
            .chain(self.history.iter().map(|(_, samples)| samples));
        samples.flat_map(|list| list.as_flattened()).chain(self.currents.as_flattened()).all(|value| value.is_finite())
    }
}

#[derive(Clone, Copy)]
enum Entry {
    Probes(usize),
    History,
    Grid(usize),
}

pub(crate) struct Recorder<'a> {
    problem: &'a Problem,
    /// The latest first.
    pending: Vec<(f64, Entry)>,
    pub report: Report,
}

impl<'a> Recorder<'a> {
    pub fn new(problem: &'a Problem, history: &[f64]) -> Self {
        let mut pending: Vec<(f64, Entry)> = history.iter().map(|&time| (time, Entry::History)).collect();
        pending.extend(problem.times.iter().enumerate().map(|(index, &time)| (time, Entry::Probes(index))));
        pending.extend(problem.grids.iter().enumerate().map(|(index, grid)| (grid.time, Entry::Grid(index))));
        pending.stable_sort_by(|a, b| b.0.total_cmp(&a.0));
        let count = problem.times.len();
        let report = Report {
            probes: vec![Vec::new(); count],
            charge_density: vec![Vec::new(); count],
            currents: vec![[0.0; 2]; count],
            error_estimate: vec![None; count],
            current_error_estimate: vec![None; count],
            grids: vec![Default::default(); problem.grids.len()],
            ..Report::default()
        };
        Self { problem, pending, report }
    }

    pub fn next_time(&self) -> Option<f64> {
        self.pending.last().map(|&(time, _)| time)
    }

    pub fn next_history_time(&self) -> Option<f64> {
        self.pending.iter().rev().find(|(_, entry)| matches!(entry, Entry::History)).map(|&(time, _)| time)
    }

    fn read_probes(&self, state: &dyn State) -> Vec<Sample> {
        self.problem.probes.iter().map(|&probe| state.probe(probe)).collect()
    }

    /// Takes the state at [`Self::next_time`].
    pub fn record(&mut self, state: &dyn State) {
        match self.pending.pop() {
            Some((_, Entry::Probes(index))) => {
                (self.report.probes[index], self.report.currents[index]) = (self.read_probes(state), state.currents());
                let densities =
                    self.problem.probes.iter().flat_map(|&[x, y, z]| state.charge_density([&[x], &[y], &[z]]));
                self.report.charge_density[index] = densities.collect();
            }
            Some((time, Entry::History)) => self.extend_history(time, state),
            Some((_, Entry::Grid(index))) => {
                let [x, y, z] = &self.problem.grids[index].coordinates;
                // A few planes at a time bound the nodes that are gathered at once.
                self.report.grids[index] = (
                    x.chunks(16).flat_map(|some| state.sample([some, y, z])).collect(),
                    x.chunks(16).flat_map(|some| state.charge_density([some, y, z])).collect(),
                );
            }
            None => {}
        }
    }

    /// Adds a reading to the history, if one is kept.
    pub fn extend_history(&mut self, time: f64, state: &dyn State) {
        if !self.problem.history.is_empty() {
            self.report.history.push((time, self.read_probes(state)));
        }
    }
}
