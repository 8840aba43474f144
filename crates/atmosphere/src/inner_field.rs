//! A flash that leaves an inner field, and so has a limit as the grid gets finer.
//!
//! It spreads from the strongest field through all adjoining air whose field exceeds the inner one, and there moves charge
//! along the field until that is met. Of all potentials with `|E| <= inner` there, the result is the nearest in energy to that
//! before. This is a convex problem, as in plasticity. It is solved by the method of alternating directions (Glowinski and
//! Le Tallec, 1989), at one fast solve a step. Fields are those at the centres of the cells.

use crate::EPSILON;
use crate::axis::Axis;
use crate::problem::{Point, Threshold};
use crate::record::Flash;
use crate::separable::Separable;
use oseen_numerics::dense::Scalar;
use oseen_numerics::{Code, Error, Result, abort};
use std::array::from_fn;

/// The weight of the constraint against the energy.
const PENALTY: f64 = 4.0;
/// Over the inner field: the most by which a cell may miss it, and from where on a neighbour joins the flash.
const PRECISION: f64 = 2e-3;
const JOINS: f64 = 0.999;
const MOST_STEPS: usize = 3000;
/// The channel shows the cells that carry this share of the most, and at most so many of them.
const SHOWN_SHARE: f64 = 0.2;
const MOST_SHOWN: usize = 4000;

fn norm(vector: Point) -> f64 {
    f64::dot(&vector, &vector).sqrt()
}

/// Cells are named by the indices of their lowest corner.
struct Cells<'a> {
    axes: &'a [Axis; 3],
    strides: [usize; 3],
    /// [`Threshold::reduction`] for each layer.
    reductions: Vec<f64>,
}

impl<'a> Cells<'a> {
    fn new(axes: &'a [Axis; 3], threshold: Threshold) -> Self {
        let reductions = axes[2].nodes.windows(2).map(|ends| threshold.reduction((ends[0] + ends[1]) / 2.0)).collect();
        Self { axes, strides: [axes[1].size() * axes[2].size(), axes[2].size(), 1], reductions }
    }

    fn node(&self, [i, j, k]: [usize; 3]) -> usize {
        i * self.strides[0] + j * self.strides[1] + k
    }

    fn sides(&self, cell: [usize; 3]) -> Point {
        from_fn(|d| self.axes[d].nodes[cell[d] + 1] - self.axes[d].nodes[cell[d]])
    }

    /// Each corner's node, and its weights in the gradient.
    fn corners(&self, cell: [usize; 3]) -> [(usize, Point); 8] {
        let slopes = self.sides(cell).map(|side| 0.25 / side);
        from_fn(|corner| {
            let steps: [usize; 3] = from_fn(|d| corner >> d & 1);
            (self.node(cell) + self.node(steps), from_fn(|d| if steps[d] == 1 { slopes[d] } else { -slopes[d] }))
        })
    }

    fn gradient(&self, cell: [usize; 3], potential: &[f64]) -> Point {
        let corners = self.corners(cell).into_iter();
        corners.fold([0.0; 3], |sum, (node, weights)| from_fn(|d| sum[d] + weights[d] * potential[node]))
    }

    fn reduced_field(&self, cell: [usize; 3], potential: &[f64]) -> f64 {
        norm(self.gradient(cell, potential)) * self.reductions[cell[2]]
    }

    /// Adds the charges that a polarisation of `eps0 field` leaves at the corners of a cell.
    fn add_charges(&self, cell: [usize; 3], field: Point, charges: &mut [f64]) {
        let capacity = EPSILON * self.sides(cell).iter().product::<f64>();
        for (node, weights) in self.corners(cell) {
            charges[node] += capacity * f64::dot(&weights, &field);
        }
    }

    fn neighbours(&self, cell: [usize; 3]) -> impl Iterator<Item = [usize; 3]> {
        let moved =
            move |n: usize| from_fn(|d| cell[d].wrapping_add_signed(if d == n / 2 { [-1, 1][n % 2] } else { 0 }));
        (0..6).map(moved).filter(|other: &[usize; 3]| (0..3).all(|d| other[d] < self.axes[d].size() - 1))
    }

    fn strongest(&self, potential: &[f64]) -> (f64, [usize; 3]) {
        let [nx, ny, nz] = self.axes.each_ref().map(|axis| axis.size() - 1);
        let all = (0..nx).flat_map(|i| (0..ny).flat_map(move |j| (0..nz).map(move |k| [i, j, k])));
        let fields = all.map(|cell| (self.reduced_field(cell, potential), cell));
        fields.fold((0.0, [0; 3]), |best, other| if other.0 > best.0 { other } else { best })
    }
}

/// The largest reduced field in any cell.
pub fn strongest(axes: &[Axis; 3], threshold: Threshold, potential: &[f64]) -> f64 {
    Cells::new(axes, threshold).strongest(potential).0
}

/// A cell of the flash, with its scaled multiplier. `-PENALTY eps0` times that is the polarisation that the flash leaves.
struct Member {
    cell: [usize; 3],
    multiplier: Point,
}

/// Returns the change of potential too.
pub fn flash(
    axes: &[Axis; 3],
    fast: &mut Separable,
    before: &[f64],
    threshold: Threshold,
    inner: f64,
    time: f64,
) -> Result<(Flash, Vec<f64>)> {
    let cells = Cells::new(axes, threshold);
    let start = cells.strongest(before).1;
    let (mut members, mut is_member) = (vec![Member { cell: start, multiplier: [0.0; 3] }], vec![false; before.len()]);
    is_member[cells.node(start)] = true;
    let (mut potential, mut load) = (before.to_vec(), vec![0.0; before.len()]);
    for _ in 0..MOST_STEPS {
        abort::poll();
        load.fill(0.0);
        let (mut index, mut worst) = (0, 0.0f64);
        while let Some(Member { cell, multiplier }) = members.get_mut(index) {
            let (cell, limit) = (*cell, inner / cells.reductions[cell[2]]);
            let gradient = cells.gradient(cell, &potential);
            let trial: Point = from_fn(|d| gradient[d] + multiplier[d]);
            let excess = trial.map(|part| part * (1.0 - limit / norm(trial)).max(0.0));
            worst = worst.max(norm(from_fn(|d| excess[d] - multiplier[d])) / limit);
            cells.add_charges(cell, from_fn(|d| multiplier[d] - 2.0 * excess[d]), &mut load);
            *multiplier = excess;
            for other in cells.neighbours(cell).filter(|_| excess != [0.0; 3]) {
                if !is_member[cells.node(other)] && cells.reduced_field(other, &potential) > JOINS * inner {
                    is_member[cells.node(other)] = true;
                    members.push(Member { cell: other, multiplier: [0.0; 3] });
                }
            }
            index += 1;
        }
        if worst < PRECISION {
            return Ok(describe(&cells, &members, fast, before, time));
        }
        fast.solve(&mut load);
        for ((value, old), step) in potential.iter_mut().zip(before).zip(&load) {
            *value = (old + PENALTY * (*value + step)) / (1.0 + PENALTY);
        }
    }
    let message = format!("The flash at {time:.4} s does not settle at its inner field. Raise lightning.innerField.");
    Err(Error::new(Code::NotConverged, message))
}

fn describe(cells: &Cells, members: &[Member], fast: &mut Separable, before: &[f64], time: f64) -> (Flash, Vec<f64>) {
    let mut gains = vec![0.0; before.len()];
    members.iter().for_each(|it| cells.add_charges(it.cell, it.multiplier.map(|part| -PENALTY * part), &mut gains));
    let mut change = gains.clone();
    fast.solve(&mut change);

    let least = SHOWN_SHARE * members.iter().map(|it| norm(it.multiplier)).fold(f64::MIN_POSITIVE, f64::max);
    let shown: Vec<&Member> = members.iter().filter(|it| norm(it.multiplier) >= least).collect();
    let arc = |&&Member { cell, multiplier }: &&Member| {
        let along = |d: usize, end: f64| (0.5 + end * multiplier[d] / norm(multiplier)) * cells.sides(cell)[d];
        [0.5, -0.5].map(|end| from_fn(|d| cells.axes[d].nodes[cell[d]] + along(d, end)))
    };
    // The ground is one conductor, so only its net gain counts.
    let columns = || gains.chunks(cells.strides[1]);
    let ground_charge: f64 = columns().map(|column| column[0]).sum();
    let flash = Flash {
        time,
        channel: shown.iter().step_by(shown.len().div_ceil(MOST_SHOWN).max(1)).map(arc).collect(),
        charge: columns().flat_map(|column| &column[1..]).chain([&ground_charge]).map(|gain| gain.max(0.0)).sum(),
        ground_charge,
        energy: -f64::dot(&gains, before) - f64::dot(&gains, &change) / 2.0,
        field_change: Vec::new(),
    };
    (flash, change)
}
