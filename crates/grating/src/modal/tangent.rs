//! The equations in a basis after a small step of the geometry, from which derivatives follow by one more small solve.
//!
//! The functions keep their coefficients while the cross section moves with a velocity v. With `G = grad v`, an edge function
//! then changes by `-transpose(G) e`, a curl by `-trace(G) curl`, and the area by `trace G`. That gives the change of each
//! projected matrix. The basis is then turned by `1 + step X`, so that it is orthonormal again, keeps its gradients, and has
//! the harmonics where they were. It spans the solutions and their adjoints, so nothing of the mesh's size is solved.

use super::basis::{Basis, complex};
use super::motion::{Motion, Velocity};
use super::real::times;
use super::section::SectionCell;
use super::space::{Number, Space, times_real};
use crate::parity::Mode;
use crate::triangle::{EDGE, NODAL};
use oseen_geometry::planar::{Point, dot};
use oseen_numerics::dense::{Mat, MatRef, Update, multiply};
use oseen_numerics::{Complex64, Result, abort};
use oseen_stack::network::Network;

/// The derivatives of a basis's matrices, and the products of its edge functions with the derivatives of the harmonics.
struct Slopes<T> {
    stiffness: Mat<T>,
    /// By group of zones, and then as in [`SectionCell::mass`].
    masses: Vec<Vec<Mat<T>>>,
    harmonics: Mat<T>,
}

/// The harmonics that a basis stands for.
#[derive(Clone, Copy)]
pub struct Waves<'a> {
    pub network: &'a Network<'a>,
    /// For each row of the cells.
    pub modes: &'a [Vec<Mode>; 2],
}

/// The rows of `values`, whose columns are x parts and then y parts, times a symmetric tensor at each point.
fn times_tensor<T: Number>(values: &Mat<T>, tensors: impl Iterator<Item = [f64; 3]>) -> Mat<T> {
    let (mut image, count) = (Mat::zeros(values.nrows(), values.ncols()), values.ncols() / 2);
    for (point, [xx, xy, yy]) in tensors.enumerate() {
        for (column, [of_x, of_y]) in [(point, [xx, xy]), (count + point, [xy, yy])] {
            T::add_weighted(image.col_as_slice_mut(column), of_x.into(), values.col_as_slice(point));
            T::add_weighted(image.col_as_slice_mut(column), of_y.into(), values.col_as_slice(count + point));
        }
    }
    image
}

fn times_factors<T: Number>(values: &Mat<T>, factors: impl Iterator<Item = f64>) -> Mat<T> {
    let mut image = Mat::zeros(values.nrows(), values.ncols());
    for (point, factor) in factors.enumerate() {
        T::add_weighted(image.col_as_slice_mut(point), factor.into(), values.col_as_slice(point));
    }
    image
}

/// `sum += left adjoint(right)`.
fn add_products<T: Number>(sum: &mut Mat<T>, left: &Mat<T>, right: &Mat<T>) {
    let conjugate =
        (T::PARTS == 2).then(|| Mat::from_fn(right.nrows(), right.ncols(), |i, j| right[(i, j)].conjugate()));
    multiply(sum.as_mut(), Update::Add, left.as_ref(), conjugate.as_ref().unwrap_or(right).transpose());
}

/// `trace(G) K - G K - K transpose(G)` for the tensor K of one kind of mass.
fn tensor_slope(kind: usize, &[_, by_x, by_y]: &Velocity) -> [f64; 3] {
    let [xx, xy, yy] = [[1.0, 0.0, 1.0], [0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]][kind];
    let (trace, first, second) = (by_x.re + by_y.im, by_x * xx + by_y * xy, by_x * xy + by_y * yy);
    [trace * xx - 2.0 * first.re, trace * xy - first.im - second.re, trace * yy - 2.0 * second.im]
}

impl Waves<'_> {
    /// How each mode changes for one who moves with v, as a row like those of [`SectionCell::values`].
    fn slopes<T: Number>(&self, cell: &SectionCell, velocities: &[Velocity], phasor: Complex64) -> Mat<T> {
        let (network, count) = (self.network, velocities.len());
        let mut all = Mat::zeros(self.modes[cell.row].len(), 2 * count);
        let directions: Vec<_> =
            (0..network.waves()).map(|it| network.direction(it)).map(|[x, y]| Point::new(x, y)).collect();
        for (index, (&(point, root), &[velocity, by_x, by_y])) in cell.points.iter().zip(velocities).enumerate() {
            let phases: Vec<_> = network.harmonics.iter().map(|it| it.phase_at(point.re, point.im) * root).collect();
            for (row, mode) in self.modes[cell.row].iter().enumerate() {
                let mut sums = [Complex64::ZERO; 2];
                for &(wave, share) in mode {
                    let ([x, y], along, factor) =
                        (network.harmonics[wave / 2].q, directions[wave], share * phases[wave / 2]);
                    let turn = -dot(Point::new(x, y), velocity);
                    sums[0] += factor * Complex64::new(dot(by_x, along), turn * along.re);
                    sums[1] += factor * Complex64::new(dot(by_y, along), turn * along.im);
                }
                (all[(row, index)], all[(row, count + index)]) = (T::of(sums[0]), T::of(sums[1] * phasor.conj()));
            }
        }
        all
    }
}

/// Each matrix is the transpose of what it stands for. `groups` has the group of each zone.
fn slopes<T: Number>(space: &Space, basis: &Basis<T>, waves: Waves, motion: &Motion, groups: &[usize]) -> Slopes<T> {
    let (sizes, kinds) = ([basis.size(), basis.gradients.len()], basis.masses[0].len());
    let blank = |kind: usize| Mat::zeros(sizes[usize::from(kind == NODAL)], sizes[usize::from(kind == NODAL)]);
    let mut all = Slopes {
        stiffness: blank(EDGE),
        masses: vec![(0..kinds).map(blank).collect(); groups.iter().max().map_or(0, |last| last + 1)],
        harmonics: Mat::zeros(waves.modes[0].len(), sizes[EDGE]),
    };
    let (mut local, mut image) = (Vec::new(), Vec::new());
    for (index, (cell, velocities)) in
        space.section.cells.iter().zip(motion).enumerate().filter(|it| !it.1.1.is_empty())
    {
        abort::poll();
        let [edge, curls, nodal] =
            [(EDGE, &cell.values[EDGE]), (EDGE, &cell.curls), (NODAL, &cell.values[NODAL])].map(|(family, table)| {
                if sizes[family] == 0 {
                    return Mat::zeros(0, table.ncols());
                }
                space.gather(family, index, &basis.functions[family], sizes[family], &mut local);
                times_real(&mut image, &local, sizes[family], table.as_ref());
                MatRef::from_column_major_slice(&image, sizes[family], table.ncols()).to_owned()
            });
        let traces = || velocities.iter().map(|[_, by_x, by_y]| by_x.re + by_y.im);
        add_products(&mut all.stiffness, &times_factors(&curls, traces().map(|it| -it)), &curls);
        for (kind, sum) in all.masses[groups[cell.zone]].iter_mut().enumerate() {
            match kind {
                NODAL => add_products(sum, &times_factors(&nodal, traces()), &nodal),
                _ => add_products(sum, &times_tensor(&edge, velocities.iter().map(|it| tensor_slope(kind, it))), &edge),
            }
        }
        add_products(&mut all.harmonics, &waves.slopes(cell, velocities, space.section.phasor), &edge);
    }
    all
}

/// X for the edge functions and for the nodal ones, from the derivatives of M and N.
fn turns<T: Number>(
    basis: &Basis<T>,
    [mass, nodal_mass]: &[Mat<Complex64>; 2],
    harmonics: &Mat<T>,
) -> [Mat<Complex64>; 2] {
    let (size, mut is_gradient, mut modes) = (basis.size(), vec![false; basis.size()], vec![None; basis.size()]);
    let true_gradients = basis.gradients.iter().enumerate().filter(|it| basis.flat != Some(it.0));
    true_gradients.for_each(|(_, &(row, _))| is_gradient[row] = true);
    basis.harmonics.iter().enumerate().for_each(|(mode, &row)| modes[row] = Some(mode));
    let along = |mode: usize, function: usize| harmonics[(mode, function)].complex();
    let edge = Mat::from_fn(size, size, |i, j| match ([i, j].map(|it| is_gradient[it]), modes[i], modes[j]) {
        ([false, true], ..) => Complex64::ZERO,
        ([true, false], ..) => -mass[(i, j)],
        (_, Some(first), Some(second)) => (along(second, i) - along(first, j).conj() - mass[(i, j)]) / 2.0,
        (_, None, Some(second)) => along(second, i),
        (_, Some(first), None) => -mass[(i, j)] - along(first, j).conj(),
        (_, None, None) => -mass[(i, j)] / 2.0,
    });
    let (count, before) = (basis.gradients.len(), basis.nodal_mass());
    // The other potentials stay free of the flat one.
    let nodal = Mat::from_fn(count, count, |i, j| match basis.flat {
        Some(flat) if j == flat => Complex64::ZERO,
        Some(flat) if i == flat => -nodal_mass[(i, j)] / before[(i, i)],
        _ => edge[(basis.gradients[i].0, basis.gradients[j].0)],
    });
    [edge, nodal]
}

/// The basis after a step of a motion, with its zones joined into `groups`. It has its matrices, but no functions.
pub fn moved<T: Number>(
    space: &Space,
    basis: &Basis<T>,
    waves: Waves,
    (motion, step): (&Motion, f64),
    groups: &[usize],
) -> Result<Basis<T>> {
    let Slopes { stiffness, masses, harmonics } = slopes(space, basis, waves, motion, groups);
    let upright = |matrix: &Mat<T>| complex(matrix).transpose().to_owned();
    let slopes: Vec<Vec<_>> = masses.iter().map(|group| group.iter().map(upright).collect()).collect();
    let whole =
        [EDGE, NODAL].map(|family| slopes[1..].iter().fold(slopes[0][family].clone(), |sum, it| sum + &it[family]));
    let (turns, is_still) = (turns(basis, &whole, &harmonics), motion.iter().all(Vec::is_empty));
    let stepped = |before: Mat<Complex64>, slope: &Mat<Complex64>, kind: usize| {
        if is_still {
            return before;
        }
        let turned = times(&before, &turns[usize::from(kind == NODAL)]);
        Mat::from_fn(before.nrows(), before.ncols(), |i, j| {
            before[(i, j)] + (slope[(i, j)] + turned[(i, j)] + turned[(j, i)].conj()) * step
        })
    };
    let of_group = |(group, slopes): (usize, &Vec<Mat<Complex64>>)| {
        let of_kind = |(kind, slope): (usize, &Mat<Complex64>)| {
            let zones = basis.masses.iter().zip(groups).filter(|it| *it.1 == group);
            stepped(zones.fold(Mat::zeros(slope.nrows(), slope.ncols()), |sum, it| sum + &it.0[kind]), slope, kind)
        };
        slopes.iter().enumerate().map(of_kind).collect()
    };
    let masses = slopes.iter().enumerate().map(of_group).collect();
    basis.with_matrices(stepped(basis.stiffness.clone(), &upright(&stiffness), EDGE), masses, is_still)
}
