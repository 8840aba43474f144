//! What a solution in the basis leaves of the equations on the whole cross section, and the functions that would mend it.
//!
//! The residual is tested with `f(x, y) psi(z)` and with the gradient of `v(x, y) psi(z)`, for all f and v:
//!
//! ```text
//! (S - k² M_eps) int e psi + M int g psi'        adjoint(G) M_eps int e psi + N_eps int u psi'
//! ```
//!
//! The functions psi are those of [`super::preconditioner`] at the faces, and within a thick layer its slow modes. In
//! the flat layers the integrals are the flux through the port, and the defect of each uniform mode under a decay at its
//! own rate. An amplitude errs by about the product of two such residuals: the solution's, and that of the solution for
//! light that comes back along its order, which is its adjoint.

use super::basis::{Basis, complex, failed_eigenvalues};
use super::preconditioner::{FaceTest, Operators, Preconditioner};
use super::reduced::{Decay, Equations, Solution};
use super::space::{Number, Space, append, combined, overlaps, rows_of};
use crate::triangle::{EDGE, NODAL};
use oseen_numerics::dense::{Mat, hermitian_eigen, product};
use oseen_numerics::sort::StableSort;
use oseen_numerics::{Complex64, Result};
use oseen_stack::harmonic::Polarization;

/// The odd function is the difference of two decays, at the rate over and times 2. Its square has this integral, over
/// that of the even one.
const ODD_SQUARE: f64 = 0.9;

#[derive(Clone, Copy)]
enum Source<'a> {
    /// A column of the solution, under a test at a face.
    Face {
        test: &'a FaceTest,
        is_odd: bool,
        column: usize,
    },
    Mode {
        layer: usize,
        mode: usize,
    },
}

impl Source<'_> {
    fn shares_test(self, other: Self) -> bool {
        let test = |source: Self| match source {
            Self::Face { test, is_odd, .. } => Some((test.depth, test.rate, is_odd)),
            Self::Mode { .. } => None,
        };
        test(self).is_some() && test(self) == test(other)
    }
}

/// One part of the residual. Its energy counts with a weight toward that of the solutions, and of the adjoints.
struct Part<'a> {
    source: Source<'a>,
    operators: Operators,
    weights: [f64; 2],
}

/// The terms of a test function on one side of its face, each as a factor and a rate.
fn terms(test: &FaceTest, is_odd: bool, is_below: bool) -> impl Iterator<Item = (f64, f64)> {
    let sign = if is_below { 1.0 } else { -1.0 };
    let all = if is_odd { [(sign, test.rate / 2.0), (-sign, 2.0 * test.rate)] } else { [(1.0, test.rate), (0.0, 0.0)] };
    all.into_iter().filter(|term| term.0 != 0.0)
}

/// Those with an edge operator come first. `classes` has the weights of each column.
fn parts<'a, T>(operators: &'a Preconditioner<T>, solution: &Solution, classes: &[[f64; 2]]) -> Vec<Part<'a>> {
    let mut all = Vec::new();
    for (test, is_odd) in operators.tests.iter().flat_map(|test| [(test, false), (test, true)]) {
        let scale = test.rate / if is_odd { ODD_SQUARE } else { 1.0 };
        for (column, class) in classes.iter().enumerate().filter(|it| *it.1 != [0.0; 2]) {
            let (source, weights) = (Source::Face { test, is_odd, column }, class.map(|weight| weight * scale));
            all.push(Part { source, operators: test.operators, weights });
        }
    }
    for (layer, own) in solution.layers.iter().enumerate().filter(|it| it.1.thickness() * operators.lowest > 1.5) {
        for (mode, decay) in own.decays.iter().enumerate().filter(|it| it.1.rate.re < operators.lowest / 2.0) {
            let ([same, opposite], mut weights) = (decay.conj().overlaps(*decay, own.thickness()), [0.0; 2]);
            for (column, class) in classes.iter().enumerate() {
                let [a, b] = [mode, own.decays.len() + mode].map(|row| solution.coefficients[layer][(row, column)]);
                let square = (a.norm_sqr() + b.norm_sqr()) * same.re + 2.0 * (a.conj() * b * opposite).re;
                (0..2).for_each(|which| weights[which] += class[which] * square.max(0.0));
            }
            all.push(Part { source: Source::Mode { layer, mode }, operators: operators.bulk[layer], weights });
        }
    }
    all.stable_sort_by_key(|part| part.operators.edge.is_none());
    all
}

/// For each part, the integrals over a layer of each mode's factor in e times psi, and of that in g and u times psi'.
fn moments(solution: &Solution, layer: usize, parts: &[Part]) -> [Mat<Complex64>; 2] {
    let (own, coefficients) = (&solution.layers[layer], &solution.coefficients[layer]);
    let (size, thickness) = (own.decays.len(), own.thickness());
    let [mut plain, mut derived] = [(); 2].map(|()| Mat::zeros(size, parts.len()));
    let mut first = 0;
    for alike in parts.chunk_by(|a, b| a.source.shares_test(b.source)) {
        match alike[0].source {
            Source::Mode { layer: other, mode } if other == layer => {
                (plain[(mode, first)], derived[(mode, first)]) = (Complex64::ONE, -own.decays[mode].rate);
            }
            Source::Mode { .. } => {}
            Source::Face { test, is_odd, .. } => {
                let is_below = own.depths[0] >= test.depth;
                let (near, far) = if is_below { (0, size) } else { (size, 0) };
                for (factor, rate) in terms(test, is_odd, is_below) {
                    let start = factor * (-rate * (own.depths[usize::from(!is_below)] - test.depth).abs()).exp();
                    let decay = Decay::new(rate.into(), thickness);
                    for (mode, other) in own.decays.iter().enumerate() {
                        let [same, opposite] = decay.overlaps(*other, thickness).map(|it| it * start);
                        for (index, part) in (first..).zip(alike) {
                            let Source::Face { column, .. } = part.source else { continue };
                            let a = coefficients[(near + mode, column)] * same;
                            let b = coefficients[(far + mode, column)] * opposite;
                            plain[(mode, index)] += a + b;
                            derived[(mode, index)] += (a - b) * rate;
                        }
                    }
                }
            }
        }
        first += alike.len();
    }
    [plain, derived]
}

/// What the flat layers add to each part, as coefficients of the functions on which S, M, L and N act.
fn exterior<T: Number>(
    equations: &Equations,
    basis: &Basis<T>,
    solution: &Solution,
    parts: &[Part],
) -> [Mat<Complex64>; 4] {
    let (size, count, k) =
        (basis.size(), basis.harmonics.len(), equations.layers.cell.problem.wavenumber(solution.sample));
    let [mut on_s, mut on_m, mut on_l, mut on_n] = [(); 4].map(|()| Mat::<Complex64>::zeros(size, parts.len()));
    for (index, part) in parts.iter().enumerate() {
        let Source::Face { test, is_odd, column } = part.source else { continue };
        for (layer, side) in (0..solution.layers.len()).flat_map(|layer| [(layer, 0), (layer, 1)]) {
            let (depth, room) = (solution.layers[layer].depths[side], equations.network.gaps[layer + side].thickness());
            for (factor, rate) in terms(test, is_odd, depth > test.depth || (depth == test.depth && side == 1)) {
                let psi = factor * (-rate * (depth - test.depth).abs()).exp();
                for mode in (0..size).filter(|_| psi.abs() > 1e-12) {
                    let [a, b] = [&solution.entering, &solution.leaving]
                        .map(|all| all[layer][(side * size + mode, column)] * psi);
                    let flux = (a - b) * Complex64::new(0.0, 1.0 / k);
                    on_m[(mode, index)] -= flux * (k * k);
                    let Some(&(length, polarization)) = mode.checked_sub(count).map(|wave| &basis.waves[wave]) else {
                        on_l[(mode, index)] += flux;
                        continue;
                    };
                    let reach =
                        if room.is_finite() { -(-(length + rate) * room).exp_m1() } else { 1.0 } / (length + rate);
                    if polarization == Polarization::S {
                        on_s[(mode, index)] += (a + b) * reach;
                    } else {
                        on_l[(mode, index)] += flux * (length * reach);
                        on_n[(mode, index)] += flux * (length * length * (1.0 - length * reach));
                    }
                }
            }
        }
    }
    let [on_s, on_m, fluxes, on_n] = [on_s, on_m, on_l, on_n].map(|it| product(basis.modes.as_ref(), it.as_ref()));
    let (mut on_l, mut on_n) = (basis.potentials(fluxes.as_ref()), basis.potentials(on_n.as_ref()));
    // The uniform modes are taken to leave the harmonics alone, so their defects have no part along those.
    let leaks = product(basis.nodal_mass().as_ref(), on_n.as_ref());
    for (function, &(row, factor)) in basis.gradients.iter().enumerate().filter(|it| it.1.0 < count) {
        for index in 0..parts.len() {
            match basis.flat == Some(function) {
                true => on_n[(function, index)] = fluxes[(row, index)] * factor,
                false => on_l[(function, index)] -= leaks[(function, index)],
            }
        }
    }
    let on_m = on_m - product(basis.stiffness.as_ref(), on_s.as_ref());
    [on_s, on_m, on_l, on_n]
}

/// The loads on the edge functions of the first so many parts, and those on the nodal functions of all.
fn loads<T: Number>(
    equations: &Equations,
    space: &Space,
    basis: &Basis<T>,
    solution: &Solution,
    parts: &[Part],
    first: usize,
) -> [Mat<T>; 2] {
    let k = equations.layers.cell.problem.wavenumber(solution.sample);
    let [mut on_s, mut on_m, on_l, on_n] = exterior(equations, basis, solution, parts);
    let [mut displaced, mut nodal] = [EDGE, NODAL].map(|family| space.zeros::<T>(family, T::ROWS * parts.len()));
    let functions = |family: usize, coefficients: &Mat<Complex64>, count: usize| {
        combined(coefficients.subcols(0, count), &basis.functions[family])
    };
    for (layer, own) in solution.layers.iter().map(|layer| &layer.modes).enumerate() {
        let [plain, derived] = moments(solution, layer, parts);
        let tangential = product(own.tangential.as_ref(), plain.as_ref());
        let fields = [
            functions(EDGE, &tangential, parts.len()),
            functions(NODAL, &product(own.normal.as_ref(), derived.as_ref()), parts.len()),
        ];
        for kind in 0..basis.masses[0].len() {
            let (family, loads) = if kind == NODAL { (NODAL, &mut nodal) } else { (EDGE, &mut displaced) };
            space.add_loads(family, loads, &fields[family], |cell| (own.weights[cell.zone][kind], &cell.mass[kind]));
        }
        on_s += tangential;
        on_m += product(own.slopes.as_ref(), derived.as_ref());
    }
    let (mut edge, one) = (space.zeros::<T>(EDGE, T::ROWS * first), Complex64::ONE);
    for unknown in 0..edge.ncols() {
        T::add_weighted(edge.col_as_slice_mut(unknown), (-k * k).into(), displaced.col_as_slice(unknown));
    }
    space.add_loads(EDGE, &mut edge, &functions(EDGE, &on_s, first), |cell| (one, &cell.stiffness[EDGE]));
    space.add_loads(EDGE, &mut edge, &functions(EDGE, &on_m, first), |cell| (one, &cell.mass[EDGE]));
    space.add_loads(NODAL, &mut nodal, &functions(NODAL, &on_l, parts.len()), |cell| (one, &cell.stiffness[NODAL]));
    space.add_loads(NODAL, &mut nodal, &functions(NODAL, &on_n, parts.len()), |cell| (one, &cell.mass[NODAL]));
    nodal += space.divergence(&displaced);
    [edge, nodal]
}

/// The corrections of one operator, with their products in its energy and their weights.
struct Corrections<T> {
    operator: usize,
    functions: Mat<T>,
    gram: Mat<Complex64>,
    weights: Vec<[f64; 2]>,
}

pub struct Residual<T> {
    /// Of the solutions and of the adjoints, on the scale of an amplitude.
    pub energies: [f64; 2],
    all: Vec<Corrections<T>>,
}

impl<T: Number> Residual<T> {
    /// `classes` has the weights of each column of the solution among the solutions, and among the adjoints.
    pub fn new(
        equations: &Equations,
        space: &Space,
        operators: &Preconditioner<T>,
        basis: &Basis<T>,
        solution: &Solution,
        classes: &[[f64; 2]],
    ) -> Self {
        let (parts, k) =
            (parts(operators, solution, classes), equations.layers.cell.problem.wavenumber(solution.sample));
        let loads =
            loads(equations, space, basis, solution, &parts, parts.partition_point(|it| it.operators.edge.is_some()));
        let mut residual = Self { energies: [0.0; 2], all: Vec::new() };
        for (index, operator) in operators.all.iter().enumerate() {
            let own = |row: &usize| parts[row / T::ROWS].operators;
            let rows: Vec<usize> =
                (0..T::ROWS * parts.len()).filter(|it| own(it).edge == Some(index) || own(it).nodal == index).collect();
            let scale = |row: &usize| if operator.family == EDGE { 0.5 / k } else { 0.5 * k / own(row).scale };
            let weights: Vec<[f64; 2]> =
                rows.iter().map(|row| parts[row / T::ROWS].weights.map(|it| it * scale(row))).collect();
            let loads = rows_of(&loads[operator.family], &rows);
            let functions = operator.solve(loads.clone());
            let gram = complex(&overlaps(&loads, functions.as_ref()));
            for (row, weights) in weights.iter().enumerate() {
                (0..2).for_each(|which| residual.energies[which] += weights[which] * gram[(row, row)].re);
            }
            residual.all.push(Corrections { operator: index, functions, gram, weights });
        }
        residual
    }

    /// The edge functions and the nodal functions that would take most off the product of the two energies: all
    /// that take at least `share` of what the best one does.
    pub fn candidates(&self, space: &Space, operators: &Preconditioner<T>, share: f64) -> Result<[Mat<T>; 2]> {
        let totals = [self.energies[0], self.energies[0].max(self.energies[1])].map(|it| it.max(f64::MIN_POSITIVE));
        let mut spectra = Vec::new();
        for Corrections { gram, weights, .. } in &self.all {
            let roots: Vec<f64> = weights.iter().map(|it| (it[0] / totals[0] + it[1] / totals[1]).sqrt()).collect();
            let weighted = Mat::from_fn(roots.len(), roots.len(), |i, j| gram[(i, j)] * (roots[i] * roots[j]));
            spectra.push((hermitian_eigen(weighted.as_ref()).ok_or_else(failed_eigenvalues)?, roots));
        }
        let least = share * spectra.iter().flat_map(|it| it.0.0.last().copied()).fold(f64::MIN_POSITIVE, f64::max);
        let mut all = [EDGE, NODAL].map(|family| space.zeros(family, 0));
        for (own, ((values, vectors), roots)) in self.all.iter().zip(spectra) {
            let (first, operator) = (values.partition_point(|&value| value < least), &operators.all[own.operator]);
            let mixing = Mat::from_fn(values.len() - first, values.len(), |i, j| {
                T::of(vectors[(j, first + i)].conj() * roots[j])
            });
            let chosen = product(mixing.as_ref(), own.functions.as_ref());
            if operator.family == NODAL || chosen.nrows() == 0 {
                append(&mut all[operator.family], chosen.as_ref());
                continue;
            }
            // An edge function has a part without divergence and a gradient, and either may be negligible.
            let potentials = operators.laplace.solve(space.divergence(&space.mass(EDGE, &chosen)));
            let gradients = space.gradient(&potentials);
            let rest = chosen - &gradients;
            for (family, edge, functions) in [(EDGE, &rest, &rest), (NODAL, &gradients, &potentials)] {
                let energies = overlaps(&space.apply(operator, edge), edge.as_ref());
                let kept: Vec<usize> =
                    (0..edge.nrows()).filter(|&row| energies[(row, row)].complex().re >= 0.4 * least).collect();
                append(&mut all[family], rows_of(functions, &kept).as_ref());
            }
        }
        Ok(all)
    }
}
