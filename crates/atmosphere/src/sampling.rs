//! From values at the nodes of a tensor grid to potentials, fields and currents anywhere.

use crate::EPSILON;
use crate::axis::{Axis, Stencil};
use crate::plates::Plates;
use crate::problem::Point;
use crate::storm::Storm;
use oseen_numerics::abort;

/// `V, Ex, Ey, Ez`
pub type Sample = [f64; 4];

pub fn strength([_, x, y, z]: Sample) -> f64 {
    (x * x + y * y + z * z).sqrt()
}

/// The whole field at one time.
pub trait State {
    /// On a tensor grid, with z fastest.
    fn sample(&self, coordinates: [&[f64]; 3]) -> Vec<Sample>;

    /// In C/m^3, on the same kind of grid.
    fn charge_density(&self, coordinates: [&[f64]; 3]) -> Vec<f64>;

    /// The conduction currents into the ground and into the ionosphere, in A.
    fn currents(&self) -> [f64; 2];

    fn probe(&self, [x, y, z]: Point) -> Sample {
        self.sample([&[x], &[y], &[z]])[0]
    }
}

/// Gives the potential on the tensor product of three ascending lists of nodes, with z fastest.
pub type Gather<'a> = Box<dyn Fn([&[usize]; 3]) -> Vec<f64> + 'a>;

/// A potential that is formed only at the nodes where it is needed.
pub struct Nodal<'a> {
    pub storm: &'a Storm<'a>,
    pub axes: &'a [Axis; 3],
    pub plates: &'a Plates,
    pub gather: Gather<'a>,
    /// Into the plates, where they are known without gathering the potential beside them.
    pub currents: Option<[f64; 2]>,
}

/// The nodes that some coordinates need, and their stencils counted within that list.
fn stencils(axis: &Axis, coordinates: &[f64], stencil: fn(&Axis, f64) -> Stencil) -> (Vec<usize>, Vec<Stencil>) {
    let mut stencils: Vec<Stencil> = coordinates.iter().map(|&x| stencil(axis, x)).collect();
    let mut nodes: Vec<usize> = stencils.iter().flat_map(|s| s.first..s.first + s.weights.len()).collect();
    nodes.sort_unstable();
    nodes.dedup();
    stencils.iter_mut().for_each(|stencil| stencil.first = nodes.partition_point(|&node| node < stencil.first));
    (nodes, stencils)
}

/// Applies the value (`order` 0) or the derivative (1) of a stencil to rows as long as `target`.
fn blend(stencil: &Stencil, order: usize, rows: &[f64], target: &mut [f64]) {
    target.fill(0.0);
    for (weights, row) in stencil.weights.iter().zip(rows[stencil.first * target.len()..].chunks_exact(target.len())) {
        target.iter_mut().zip(row).for_each(|(sum, value)| *sum += weights[order] * value);
    }
}

impl Nodal<'_> {
    /// The value, and minus the derivative that `stencil` takes along each axis.
    fn differentiate(&self, coordinates: [&[f64]; 3], stencil: fn(&Axis, f64) -> Stencil) -> Vec<Sample> {
        let [(xs, along_x), (ys, along_y), (zs, along_z)] =
            [0, 1, 2].map(|d| stencils(&self.axes[d], coordinates[d], stencil));
        abort::poll();
        let values = (self.gather)([&xs, &ys, &zs]);
        let [mut plane, mut plane_slope] = [(); 2].map(|()| vec![0.0; ys.len() * zs.len()]);
        let [mut line, mut slope_x, mut slope_y] = [(); 3].map(|()| vec![0.0; zs.len()]);
        let mut samples = Vec::with_capacity(along_x.len() * along_y.len() * along_z.len());
        for x in &along_x {
            blend(x, 0, &values, &mut plane);
            blend(x, 1, &values, &mut plane_slope);
            for y in &along_y {
                abort::poll();
                blend(y, 0, &plane, &mut line);
                blend(y, 0, &plane_slope, &mut slope_x);
                blend(y, 1, &plane, &mut slope_y);
                samples.extend(along_z.iter().map(|z| {
                    (z.first..).zip(&z.weights).fold([0.0; 4], |[v, ex, ey, ez], (k, [value, slope])| {
                        [v + value * line[k], ex - value * slope_x[k], ey - value * slope_y[k], ez - slope * line[k]]
                    })
                }));
            }
        }
        samples
    }
}

impl State for Nodal<'_> {
    fn sample(&self, coordinates: [&[f64]; 3]) -> Vec<Sample> {
        self.differentiate(coordinates, Axis::stencil)
    }

    fn charge_density(&self, coordinates: [&[f64]; 3]) -> Vec<f64> {
        let samples = self.differentiate(coordinates, Axis::second_stencil);
        samples.iter().map(|[_, x, y, z]| EPSILON * (x + y + z)).collect()
    }

    fn currents(&self) -> [f64; 2] {
        self.currents.unwrap_or_else(|| self.plates.currents(&self.gather))
    }
}

/// The fair weather plus departures from it.
pub struct Total<'a>(pub Vec<Nodal<'a>>);

impl State for Total<'_> {
    fn sample(&self, coordinates: [&[f64]; 3]) -> Vec<Sample> {
        let fair = &self.0[0].storm.fair;
        let column: Vec<Sample> =
            coordinates[2].iter().map(|&z| [fair.potential(z), 0.0, 0.0, fair.field(z)]).collect();
        let mut samples = column.repeat(coordinates[0].len() * coordinates[1].len());
        for part in &self.0 {
            for (sum, sample) in samples.as_flattened_mut().iter_mut().zip(part.sample(coordinates).as_flattened()) {
                *sum += sample;
            }
        }
        samples
    }

    fn charge_density(&self, coordinates: [&[f64]; 3]) -> Vec<f64> {
        let column: Vec<f64> = coordinates[2].iter().map(|&z| self.0[0].storm.fair.charge_density(z)).collect();
        let mut densities = column.repeat(coordinates[0].len() * coordinates[1].len());
        for part in &self.0 {
            densities.iter_mut().zip(part.charge_density(coordinates)).for_each(|(sum, density)| *sum += density);
        }
        densities
    }

    fn currents(&self) -> [f64; 2] {
        let fair = self.0[0].plates.fair_currents;
        self.0.iter().map(Nodal::currents).fold(fair, |sum, part| [sum[0] + part[0], sum[1] + part[1]])
    }
}

/// The departure from fair weather at every time, without lightning.
pub trait Evolution {
    fn at(&self, time: f64) -> Nodal<'_>;

    /// The linear systems solved, or the steps of conjugate gradients.
    fn iterations(&self) -> usize;
}
