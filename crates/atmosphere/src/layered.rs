//! The storm in air whose conductivity depends on height alone.
//!
//! The horizontal modes are then independent, and the vertical problem of each depends only on its wavenumber `k`.
//! A few dozen are solved and interpolated in `ln k`, so no three-dimensional array is ever formed.

use crate::EPSILON;
use crate::axis::Axis;
use crate::plates::Plates;
use crate::relaxation::{Drive, Goal, MOST_VECTORS, Network, Relaxation};
use crate::sampling::{Evolution, Nodal};
use crate::storm::Storm;
use oseen_numerics::chebyshev::Knots;
use oseen_numerics::dense::{Mat, MatMut, Scalar, Update, column_mut, gather_rows, multiply, product};
use oseen_numerics::{Result, parallel};
use std::f64::consts::PI;

/// A symmetric band: `[i * (degree + 1) + d]` is the entry `d` places left of the diagonal in row `i`.
struct Band {
    width: usize,
    entries: Vec<f64>,
}

impl Band {
    /// `-(weight u')' + k^2 weight u`
    fn new(z: &Axis, weight: &[f64], k: f64) -> Self {
        let width = z.degree + 1;
        let mut entries = vec![0.0; z.size() * width];
        z.stiffness(weight, |i, j, value| entries[i * width + i - j] += value);
        (0..z.size()).for_each(|i| entries[i * width] += k * k * weight[i] * z.masses[i]);
        Self { width, entries }
    }
}

/// The vertical problem of one wavenumber.
struct Column {
    capacitance: Band,
    conductance: Band,
}

impl Column {
    fn combined(&self, capacitive: f64, conductive: f64) -> Vec<f64> {
        let pairs = self.capacitance.entries.iter().zip(&self.conductance.entries);
        pairs.map(|(a, k)| capacitive * a + conductive * k).collect()
    }
}

impl Network for Column {
    fn apply(&self, capacitive: f64, conductive: f64, vector: &[f64]) -> Vec<f64> {
        let mut image = vec![0.0; vector.len()];
        for (i, row) in self.combined(capacitive, conductive).chunks_exact(self.capacitance.width).enumerate() {
            let mut sum = row[0] * vector[i];
            for ((entry, value), target) in
                row[1..].iter().zip(vector[..i].iter().rev()).zip(image[..i].iter_mut().rev())
            {
                sum += entry * value;
                *target += entry * vector[i];
            }
            image[i] = sum;
        }
        image
    }

    /// Gaussian elimination from the top down. A row reaches no further than its element.
    fn solve(&self, shift: f64, load: &[f64], _tolerance: f64) -> Result<(Vec<f64>, usize)> {
        let (width, top) = (self.capacitance.width, load.len() - 1);
        let (mut band, mut solution) = (self.combined(shift, 1.0), load.to_vec());
        let reach = |i: usize| ((i - 1) % (width - 1) + 1).min(i - 1);
        for i in (1..top).rev() {
            let (below, row) = band.split_at_mut(i * width);
            let row = &mut row[..=reach(i)];
            let inverse = row[0].recip();
            for d in 1..row.len() {
                let factor = row[d] * inverse;
                below[(i - d) * width..].iter_mut().zip(&row[d..]).for_each(|(entry, value)| *entry -= factor * value);
                solution[i - d] -= factor * solution[i];
                row[d] = factor;
            }
            solution[i] *= inverse;
        }
        (solution[0], solution[top]) = (0.0, 0.0);
        for i in 1..top {
            solution[i] -= (1..=reach(i)).map(|d| band[i * width + d] * solution[i - d]).sum::<f64>();
        }
        Ok((solution, 1))
    }
}

/// Chebyshev points in `ln k`. The response has its poles at imaginary `k`, so it is analytic within `pi / 2` of the real
/// axis of `ln k`.
fn logarithmic_knots([least, greatest]: [f64; 2], tolerance: f64) -> Knots {
    let count = (-tolerance.ln() / (PI / (greatest / least).ln()).asinh()).ceil() as usize + 2;
    Knots::between(least.ln(), greatest.ln(), count)
}

pub struct Layered<'a> {
    storm: &'a Storm<'a>,
    axes: &'a [Axis; 3],
    /// One for each knot and generator, the generators counting fastest.
    columns: Vec<Relaxation>,
    /// What multiplies each of them, at each horizontal node.
    footprints: Mat<f64>,
    plates: Plates,
    /// For each plate and column, the integral of the footprint times the conductivity over the plate.
    conductances: [Vec<f64>; 2],
}

impl<'a> Layered<'a> {
    pub fn new(storm: &'a Storm<'a>, axes: &'a [Axis; 3], tolerance: f64) -> Result<Self> {
        let ([x, y, z], generators) = (axes, &storm.problem.generators);
        let [nx, ny, nz] = [x, y, z].map(|axis| axis.size() as f64);
        let check_memory = |knots: usize| {
            let numbers = (knots * generators.len()) as f64 * (nx * ny + 40.0 * nz) + 8.0 * (nx * nx + ny * ny);
            storm.check_memory([nx, ny, nz], 8.0 * numbers, "Use fewer or wider generators, loosen tolerance")
        };
        check_memory(20)?;
        let modes = parallel::try_map([x, y], |axis| axis.modes(&vec![1.0; axis.size()]))?;
        let [(x_values, x_modes), (y_values, y_modes)] = [&modes[0], &modes[1]];
        let wavenumber = |p: usize, q: usize| (x_values[p].abs() + y_values[q].abs()).sqrt();
        let knots =
            logarithmic_knots([wavenumber(0, 0), wavenumber(x_values.len() - 1, y_values.len() - 1)], tolerance);
        let count = knots.points.len();
        check_memory(count)?;

        // Interpolating k times the response evens out its size.
        let logarithms = Mat::from_fn(y_values.len(), x_values.len(), |q, p| wavenumber(p, q).ln());
        let divisors = Mat::from_fn(y_values.len(), x_values.len(), |q, p| {
            wavenumber(p, q) * (0..count).map(|knot| knots.term(knot, logarithms[(q, p)])).sum::<f64>()
        });
        // For each generator and axis, the modes times their share of its bell.
        let excited = |axis: usize, modes: &Mat<f64>| -> Vec<Mat<f64>> {
            let shapes = generators.iter().map(|generator| {
                let load = axes[axis].load(|at| generator.bell(axis, at));
                let shares: Vec<f64> = (0..modes.ncols()).map(|p| f64::dot(modes.col_as_slice(p), &load)).collect();
                Mat::from_fn(modes.nrows(), modes.ncols(), |i, p| modes[(i, p)] * shares[p])
            });
            shapes.collect()
        };
        let (along_x, along_y) = (excited(0, x_modes), excited(1, y_modes));

        let sigma: Vec<f64> = z.nodes.iter().map(|&height| storm.problem.conductivity.at(height)).collect();
        let goal = Goal { span: storm.span(), tolerance, most_vectors: MOST_VECTORS };
        let mut footprints = Mat::zeros(x.size() * y.size(), count * generators.len());
        let shares = column_groups(footprints.as_mut(), generators.len());
        let columns = parallel::try_map(shares.into_iter().enumerate(), |(knot, mut share)| {
            let k = knots.points[knot].exp();
            let column =
                Column { capacitance: Band::new(z, &vec![EPSILON; z.size()], k), conductance: Band::new(z, &sigma, k) };
            let weight = |q, p| k * knots.term(knot, logarithms[(q, p)]) / divisors[(q, p)];
            let weights = Mat::from_fn(y_values.len(), x_values.len(), weight);
            let relaxations = generators.iter().enumerate().map(|(index, generator)| {
                let footprint = column_mut(share.as_mut(), index);
                let target = MatMut::from_column_major_slice_mut(footprint, y.size(), x.size());
                let half = product(along_y[index].as_ref(), weights.as_ref());
                multiply(target, Update::Replace, half.as_ref(), along_x[index].transpose());
                let load = z.load(|at| generator.density() * generator.bell(2, at));
                Relaxation::new(&column, Drive::of(&generator.current, load), goal)
            });
            relaxations.collect::<Result<Vec<Relaxation>>>()
        })?;
        let plates = Plates::new(storm, axes);
        let conductances = plates.plates.each_ref().map(|plate| {
            (0..footprints.ncols()).map(|index| f64::dot(footprints.col_as_slice(index), &plate.conductances)).collect()
        });
        Ok(Self { storm, axes, columns: columns.into_iter().flatten().collect(), footprints, plates, conductances })
    }
}

fn column_groups(mut rest: MatMut<'_, f64>, size: usize) -> Vec<MatMut<'_, f64>> {
    let mut groups = Vec::new();
    while rest.ncols() > 0 {
        let (group, others) = rest.split_at_col_mut(size);
        groups.push(group);
        rest = others;
    }
    groups
}

impl Evolution for Layered<'_> {
    fn at(&self, time: f64) -> Nodal<'_> {
        let mut profiles = Mat::zeros(self.axes[2].size(), self.columns.len());
        for ((index, column), generator) in
            self.columns.iter().enumerate().zip(self.storm.problem.generators.iter().cycle())
        {
            column.add_to(profiles.col_as_slice_mut(index), |rate| generator.current.response(rate, time));
        }
        let currents = [0, 1].map(|side| {
            let plate = &self.plates.plates[side];
            let slope = |index: usize| plate.slope(&profiles.col_as_slice(index)[plate.levels[0]..]);
            self.conductances[side].iter().enumerate().map(|(index, conductance)| conductance * slope(index)).sum()
        });
        let gather = move |[xs, ys, zs]: [&[usize]; 3]| {
            let places: Vec<usize> =
                xs.iter().flat_map(|i| ys.iter().map(move |j| i * self.axes[1].size() + j)).collect();
            let (vertical, horizontal) =
                (gather_rows(profiles.as_ref(), zs), gather_rows(self.footprints.as_ref(), &places));
            let mut values = vec![0.0; zs.len() * places.len()];
            let target = MatMut::from_column_major_slice_mut(&mut values, zs.len(), places.len());
            multiply(target, Update::Replace, vertical.as_ref(), horizontal.transpose());
            values
        };
        Nodal {
            storm: self.storm,
            axes: self.axes,
            plates: &self.plates,
            gather: Box::new(gather),
            currents: Some(currents),
        }
    }

    fn iterations(&self) -> usize {
        self.columns.iter().map(|column| column.iterations).sum()
    }
}
