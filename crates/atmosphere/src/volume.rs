//! The operators on a whole tensor grid, with a conductivity that varies in three dimensions. Values have z fastest.

use crate::EPSILON;
use crate::axis::{Axis, HIGHEST_DEGREE};
use crate::problem::Point;
use crate::relaxation::Network;
use crate::separable::{Modes, Separable, horizontal_modes};
use crate::storm::Storm;
use oseen_numerics::iteration::{Stop, Variant, conjugate_gradients};
use oseen_numerics::simd::widest;
use oseen_numerics::{Code, Error, Result, abort, parallel};

/// The arrays that a solve holds besides the Krylov basis.
pub const WORK_ARRAYS: usize = 14;

pub struct Volume<'a> {
    storm: &'a Storm<'a>,
    axes: &'a [Axis; 3],
    horizontal: [Modes; 2],
    /// The conductivity without clouds, by height.
    clear: Vec<f64>,
    /// At each node, the volume that it stands for and its conductivity.
    volumes: Vec<f64>,
    sigma: Vec<f64>,
}

/// Evaluates `function(indices, place)` at every node.
pub fn tabulate([x, y, z]: &[Axis; 3], function: impl Fn([usize; 3], Point) -> f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(x.size() * y.size() * z.size());
    for (i, j) in (0..x.size()).flat_map(|i| (0..y.size()).map(move |j| (i, j))) {
        values.extend((0..z.size()).map(|k| function([i, j, k], [x.nodes[i], y.nodes[j], z.nodes[k]])));
    }
    values
}

/// The entries of a whole array that lie on the given nodes.
pub fn gathered(axes: &[Axis; 3], nodes: [&[usize]; 3], whole: &[f64]) -> Vec<f64> {
    let mut values = vec![0.0; nodes.iter().map(|list| list.len()).product()];
    add_gathered(axes, nodes, 1.0, whole, &mut values);
    values
}

/// Adds `weight` times the entries of a whole array that lie on the given nodes.
pub fn add_gathered(
    [_, y, z]: &[Axis; 3],
    [xs, ys, zs]: [&[usize]; 3],
    weight: f64,
    whole: &[f64],
    target: &mut [f64],
) {
    let lines = xs.iter().flat_map(|i| ys.iter().map(move |j| &whole[(i * y.size() + j) * z.size()..][..z.size()]));
    let is_run = zs[zs.len() - 1] - zs[0] + 1 == zs.len();
    for (line, sums) in lines.zip(target.chunks_exact_mut(zs.len())) {
        if is_run {
            sums.iter_mut().zip(&line[zs[0]..]).for_each(|(sum, value)| *sum += weight * value);
        } else {
            sums.iter_mut().zip(zs).for_each(|(sum, &k)| *sum += weight * line[k]);
        }
    }
}

/// One element of [`diffuse`], on as many runs of `WIDTH` columns as fit from `start` on. Returns where they end.
///
/// `scales` turns a slope into a flux at each node. The arrays begin at the element's first row.
#[inline(always)]
fn diffuse_runs<const WIDTH: usize>(
    (slopes, scales): (&[Vec<f64>], &[f64]),
    (mut start, row): (usize, usize),
    [weighted, u]: [&[f64]; 2],
    image: &mut [f64],
) -> usize {
    let mut fluxes = [[0.0; WIDTH]; HIGHEST_DEGREE + 1];
    while start + WIDTH <= row {
        for (q, (flux, slopes)) in fluxes.iter_mut().zip(slopes).enumerate() {
            let mut sums = [0.0; WIDTH];
            for (j, slope) in slopes.iter().enumerate() {
                let values = &u[j * row + start..][..WIDTH];
                for lane in 0..WIDTH {
                    sums[lane] += slope * values[lane];
                }
            }
            let coefficients = &weighted[q * row + start..][..WIDTH];
            for lane in 0..WIDTH {
                flux[lane] = scales[q] * coefficients[lane] * sums[lane];
            }
        }
        for j in 0..slopes.len() {
            let mut sums = [0.0; WIDTH];
            for (flux, slopes) in fluxes.iter().zip(slopes) {
                let slope = slopes[j];
                for lane in 0..WIDTH {
                    sums[lane] += slope * flux[lane];
                }
            }
            let target = &mut image[j * row + start..][..WIDTH];
            for lane in 0..WIDTH {
                target[lane] += sums[lane];
            }
        }
        start += WIDTH;
    }
    start
}

/// Adds the part of `-div(c grad u)` along the slower index of rows of equal length. `weighted` is `c` times volume.
fn diffuse(axis: &Axis, weighted: &[f64], u: &[f64], image: &mut [f64]) {
    let row = u.len() / axis.size();
    let mut scales = Vec::new();
    widest(
        #[inline(always)]
        || {
            for (first, length) in axis.elements() {
                scales.clear();
                scales.extend(
                    axis.rule.iter().zip(&axis.masses[first..]).map(|((_, weight), mass)| weight / (length * mass)),
                );
                let element = (axis.slopes.as_slice(), scales.as_slice());
                let (inputs, image) = ([&weighted[first * row..], &u[first * row..]], &mut image[first * row..]);
                let done = diffuse_runs::<16>(element, (0, row), inputs, image);
                let done = diffuse_runs::<4>(element, (done, row), inputs, image);
                diffuse_runs::<1>(element, (done, row), inputs, image);
            }
        },
    );
}

fn transposed(values: &[f64], row: usize) -> Vec<f64> {
    let (mut result, rows) = (vec![0.0; values.len()], values.len() / row);
    for (i, line) in values.chunks_exact(row).enumerate() {
        result[i..].iter_mut().step_by(rows).zip(line).for_each(|(slot, value)| *slot = *value);
    }
    result
}

impl<'a> Volume<'a> {
    pub fn new(storm: &'a Storm<'a>, axes: &'a [Axis; 3]) -> Result<Self> {
        let [x, y, z] = axes;
        let clear: Vec<f64> = z.nodes.iter().map(|&height| storm.problem.conductivity.at(height)).collect();
        let volumes = tabulate(axes, |[i, j, k], _| x.masses[i] * y.masses[j] * z.masses[k]);
        let sigma = tabulate(axes, |[_, _, k], point| clear[k] * storm.cloudiness(point));
        Ok(Self { storm, axes, horizontal: horizontal_modes(axes)?, clear, volumes, sigma })
    }

    /// The inverse of the capacitance.
    pub fn electrostatics(&self) -> Result<Separable<'_>> {
        Separable::new(&self.horizontal, &self.axes[2], &vec![EPSILON; self.clear.len()])
    }

    /// The current that the fair-weather field drives into each node, where clouds disturb its balance.
    pub fn fair_weather_load(&self) -> Vec<f64> {
        let [x, y, z] = self.axes;
        let mut load = vec![0.0; self.sigma.len()];
        for (at, (line, sigma)) in load.chunks_mut(z.size()).zip(self.sigma.chunks(z.size())).enumerate() {
            let clear_current = self.storm.fair.current_density * x.masses[at / y.size()] * y.masses[at % y.size()];
            for (first, _) in z.elements() {
                for (q, slopes) in z.slopes.iter().enumerate() {
                    let missing = clear_current * z.rule[q].1 * (1.0 - sigma[first + q] / self.clear[first + q]);
                    line[first..].iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += missing * slope);
                }
            }
        }
        load
    }

    fn weighted(&self, capacitive: f64, conductive: f64) -> Vec<f64> {
        self.volumes
            .iter()
            .zip(&self.sigma)
            .map(|(volume, sigma)| volume * (capacitive * EPSILON + conductive * sigma))
            .collect()
    }

    fn divergence(&self, weighted: &[f64], u: &[f64], image: &mut [f64]) {
        let [x, y, z] = self.axes;
        let plane = y.size() * z.size();
        // The SIMD lanes run along the faster index, so z is treated on the transposed plane.
        parallel::map(
            image.chunks_mut(plane).zip(weighted.chunks(plane).zip(u.chunks(plane))),
            |(image, (weighted, u))| {
                let mut vertical = vec![0.0; plane];
                diffuse(z, &transposed(weighted, z.size()), &transposed(u, z.size()), &mut vertical);
                image.copy_from_slice(&transposed(&vertical, y.size()));
                diffuse(y, weighted, u, image);
            },
        );
        diffuse(x, weighted, u, image);
    }
}

impl Network for Volume<'_> {
    fn apply(&self, capacitive: f64, conductive: f64, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; vector.len()];
        self.divergence(&self.weighted(capacitive, conductive), vector, &mut image);
        image
    }

    /// Conjugate gradients, preconditioned by the cloudless operator.
    ///
    /// Scaling that by the root of the ratio of the coefficients leaves only a smooth remainder (Concus and Golub).
    fn solve(&self, shift: f64, load: &[f64], tolerance: f64) -> Result<(Vec<f64>, usize)> {
        let clear: Vec<f64> = self.clear.iter().map(|sigma| shift * EPSILON + sigma).collect();
        let mut fast = Separable::new(&self.horizontal, &self.axes[2], &clear)?;
        abort::poll();
        if self.storm.problem.clouds.is_empty() {
            let mut solution = load.to_vec();
            fast.solve(&mut solution);
            return Ok((solution, 1));
        }
        let ratios =
            self.sigma.iter().zip(clear.iter().cycle()).map(|(sigma, clear)| clear / (shift * EPSILON + sigma));
        let (scales, weighted): (Vec<f64>, _) = (ratios.map(f64::sqrt).collect(), self.weighted(shift, 1.0));
        let apply = |vector: &[f64], image: &mut [f64]| {
            self.divergence(&weighted, vector, image);
            Ok(())
        };
        let precondition = |residual: &[f64], result: &mut [f64]| {
            result
                .iter_mut()
                .zip(residual.iter().zip(&scales))
                .for_each(|(slot, (value, scale))| *slot = value * scale);
            fast.solve(result);
            result.iter_mut().zip(&scales).for_each(|(value, scale)| *value *= scale);
        };
        let stop = Stop { tolerance, max_iterations: 1000 };
        let outcome = conjugate_gradients(apply, precondition, load, Variant::HermitianEnergy, stop)?;
        if outcome.residual <= tolerance {
            return Ok((outcome.solution, outcome.iterations));
        }
        let message =
            "Conjugate gradients stalled in the clouds. Bring their factors closer to 1, or loosen tolerance.";
        Err(Error::new(Code::NotConverged, message))
    }
}
