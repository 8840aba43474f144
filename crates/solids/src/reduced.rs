//! The equations of one parity, projected on a real basis. A wavelength then costs nothing of the mesh's size.

use crate::loads::Load;
use crate::operator::Operator;
use crate::space::{ABSENT, Space};
use oseen_adapt::basis::{extend, length};
use oseen_numerics::dense::{
    Mat, MatMut, MatRef, Update, add_to_rows, append_columns, column, gather_rows, joined, lu_solve_all, multiply,
    norm, paired, product,
};
use oseen_numerics::{Complex64, parallel};
use oseen_revolution::reduction::{Sketch, extend_symmetric};

/// The matrix and the loads of one parity, for all cases.
#[derive(Clone, Copy)]
pub struct Equations<'a> {
    pub operator: &'a Operator<'a>,
    pub space: &'a Space<'a>,
    pub loads: &'a [Load],
    /// Of the terms, at each wavelength.
    pub weights: &'a [Vec<Complex64>],
    /// The cases of one wavelength.
    pub parts: usize,
}

impl Equations<'_> {
    /// Takes the matrix of each case times its field from its sum. Complex vectors are pairs of real columns.
    pub fn subtract_images(&self, cases: &[usize], fields: &Mat<f64>, sums: &mut Mat<f64>) {
        let mut weighted = Mat::zeros(fields.nrows(), fields.ncols());
        for term in 0..self.operator.terms.len() {
            for (index, case) in cases.iter().enumerate() {
                let Complex64 { re, im } = -self.weights[case / self.parts][term];
                for (part, [own, other]) in [[re, -im], [im, re]].into_iter().enumerate() {
                    let entries = fields.col_as_slice(2 * index).iter().zip(fields.col_as_slice(2 * index + 1));
                    weighted
                        .col_as_slice_mut(2 * index + part)
                        .iter_mut()
                        .zip(entries)
                        .for_each(|(to, (x, y))| *to = own * x + other * y);
                }
            }
            self.operator.apply(self.space, term, weighted.as_ref(), sums.as_mut());
        }
    }

    pub fn loads_of(&self, cases: &[usize]) -> Mat<f64> {
        let mut sums = Mat::zeros(self.space.size, 2 * cases.len());
        for Load { rows, vectors, factors, .. } in self.loads {
            let own = paired(factors.nrows(), cases.len(), |row, index| factors[(row, cases[index])]);
            add_to_rows(sums.as_mut(), rows, product(vectors.as_ref(), own.as_ref()).as_ref());
        }
        sums
    }
}

/// Measures residuals against the energy of each shape function.
///
/// The gradient of a vertex's hat function is a sum of edge functions whose curls cancel. It has far less energy than they,
/// so it is measured apart (Hiptmair, SIAM J. Numer. Anal. 36, 1998).
struct ResidualNorm {
    /// Of the unknowns, and then of the hats.
    energies: Vec<f64>,
    /// The lowest function of each edge, and that edge's vertices.
    edges: Vec<(usize, [usize; 2])>,
    sketch: Sketch,
}

impl ResidualNorm {
    fn new(space: &Space, by_cell: &[(Vec<f64>, [f64; 4])]) -> Self {
        let (topology, mesh) = (space.topology, space.topology.mesh());
        let (mut energies, mut edges) = (vec![0.0; space.size + mesh.vertices.len()], Vec::new());
        for (cell, (own, of_hats)) in by_cell.iter().enumerate() {
            space.unknowns[cell]
                .iter()
                .zip(own)
                .filter(|it| *it.0 != ABSENT)
                .for_each(|(&row, energy)| energies[row] += energy);
            mesh.cells[cell]
                .vertices
                .iter()
                .zip(of_hats)
                .for_each(|(vertex, energy)| energies[space.size + vertex] += energy);
        }
        for (entity, block) in topology.entities.iter().zip(&space.blocks[0]) {
            match entity.vertices[..] {
                [from, to] if block.is_empty() => [from, to].into_iter().for_each(|it| energies[space.size + it] = 0.0),
                [from, to] => edges.push((block.start, [from, to])),
                _ => {}
            }
        }
        Self { sketch: Sketch::new(&energies), energies, edges }
    }

    /// Short vectors as long as some residuals. Their first half stands for the solved unknowns, and the second for the surplus.
    fn shorten(&self, space: &Space, vectors: MatRef<'_, f64>) -> Mat<f64> {
        let mut on_hats = Mat::zeros(self.energies.len() - space.size, vectors.ncols());
        for index in 0..vectors.ncols() {
            let (vector, sums) = (column(vectors, index), on_hats.col_as_slice_mut(index));
            for &(row, [from, to]) in &self.edges {
                (sums[from], sums[to]) = (sums[from] - vector[row], sums[to] + vector[row]);
            }
        }
        let [solved, surplus] = [0..space.solved, space.solved..space.size]
            .map(|rows| self.sketch.apply(rows.clone(), vectors.subrows(rows.start, rows.len())));
        let solved = solved + self.sketch.apply(space.size..self.energies.len(), on_hats.as_ref());
        Mat::from_fn(2 * Sketch::ROWS, vectors.ncols(), |row, index| {
            if row < Sketch::ROWS { solved[(row, index)] } else { surplus[(row - Sketch::ROWS, index)] }
        })
    }
}

/// The Galerkin solution at one wavelength.
#[derive(Clone)]
pub struct Projected {
    /// In the basis as it was then, with a column for each case.
    pub coordinates: Mat<Complex64>,
    /// For each case, the length of its residual on the solved unknowns and on the surplus.
    pub residuals: Vec<[f64; 2]>,
}

impl Projected {
    /// Over all cases.
    pub fn residual(&self, kind: usize) -> f64 {
        self.residuals.iter().map(|it| it[kind] * it[kind]).sum::<f64>().sqrt()
    }
}

pub struct ReducedSystem<'a> {
    pub equations: Equations<'a>,
    norm: ResidualNorm,
    pub basis: Mat<f64>,
    /// For each term, its projection and its short images.
    pub projections: Vec<Mat<f64>>,
    images: Vec<Mat<f64>>,
    /// For each load, the products of its vectors with the basis, and its short vectors.
    pub load_projections: Vec<Mat<f64>>,
    short_loads: Vec<Mat<f64>>,
}

/// The sum of some real matrices, each times a weight, in the first columns of a complex one.
fn combine(sum: &mut Mat<Complex64>, matrices: &[Mat<f64>], weights: &[Complex64]) {
    for (matrix, weight) in matrices.iter().zip(weights) {
        for index in 0..matrix.ncols() {
            sum.col_as_slice_mut(index)
                .iter_mut()
                .zip(matrix.col_as_slice(index))
                .for_each(|(to, value)| *to += weight * value);
        }
    }
}

/// A real matrix times a complex one.
pub fn mixed_product(real: MatRef<'_, f64>, complex: MatRef<'_, Complex64>) -> Mat<Complex64> {
    joined(&product(real, paired(complex.nrows(), complex.ncols(), |row, index| complex[(row, index)]).as_ref()))
}

impl<'a> ReducedSystem<'a> {
    /// With no basis yet. `energies` are those of [`Operator::energies`].
    pub fn new(equations: Equations<'a>, energies: &[(Vec<f64>, [f64; 4])]) -> Self {
        let (space, terms) = (equations.space, equations.operator.terms.len());
        let norm = ResidualNorm::new(space, energies);
        let shorten = |load: &Load| {
            let mut short = Mat::zeros(2 * Sketch::ROWS, 0);
            for first in (0..load.vectors.ncols()).step_by(8) {
                let some = load.vectors.subcols(first, (load.vectors.ncols() - first).min(8));
                let mut whole = Mat::zeros(space.size, some.ncols());
                add_to_rows(whole.as_mut(), &load.rows, some);
                append_columns(&mut short, norm.shorten(space, whole.as_ref()).as_ref());
            }
            short
        };
        Self {
            basis: Mat::zeros(space.size, 0),
            projections: vec![Mat::new(); terms],
            images: vec![Mat::zeros(2 * Sketch::ROWS, 0); terms],
            load_projections: equations.loads.iter().map(|load| Mat::zeros(load.vectors.ncols(), 0)).collect(),
            short_loads: equations.loads.iter().map(shorten).collect(),
            equations,
            norm,
        }
    }

    /// Adds what some real vectors have beyond the basis.
    pub fn extend(&mut self, vectors: &Mat<f64>) {
        let (Equations { operator, space, loads, .. }, first) = (self.equations, self.basis.ncols());
        let metric = &self.norm.energies[..space.size];
        extend(metric, &mut self.basis, vectors.as_ref(), 1e-12 * length(metric, vectors.as_ref()));
        let (basis, new) = (self.basis.as_ref(), self.basis.get(.., first..));
        // A few terms share one pass over the basis.
        for terms in Vec::from_iter(0..operator.terms.len()).chunks(8).filter(|_| new.ncols() > 0) {
            let mut images = Mat::zeros(space.size, terms.len() * new.ncols());
            let apply = |(&term, own)| operator.apply(space, term, new, own);
            parallel::map(terms.iter().zip(split_columns(images.as_mut(), new.ncols())), apply);
            let (overlaps, short) = parallel::join(
                || product(basis.transpose(), images.as_ref()),
                || self.norm.shorten(space, images.as_ref()),
            );
            for (place, &term) in terms.iter().enumerate() {
                extend_symmetric(
                    &mut self.projections[term],
                    &overlaps.subcols(place * new.ncols(), new.ncols()).to_owned(),
                );
                append_columns(&mut self.images[term], short.subcols(place * new.ncols(), new.ncols()));
            }
        }
        for (load, projection) in loads.iter().zip(&mut self.load_projections) {
            append_columns(
                projection,
                product(load.vectors.transpose(), gather_rows(new, &load.rows).as_ref()).as_ref(),
            );
        }
    }

    /// Where the projected matrix is singular the coordinates stay zero, and the residual tells.
    pub fn solve(&self, sample: usize) -> Projected {
        let (Equations { loads, weights, parts, .. }, count) = (self.equations, self.basis.ncols());
        let (mut system, mut short) = (Mat::zeros(count, count + parts), Mat::zeros(2 * Sketch::ROWS, parts));
        combine(&mut system, &self.projections, &weights[sample]);
        for ((load, projection), short_load) in loads.iter().zip(&self.load_projections).zip(&self.short_loads) {
            let factors = load.factors.subcols(sample * parts, parts);
            let own = system.subcols(count, parts) + mixed_product(projection.transpose(), factors);
            system.as_mut().subcols_mut(count, parts).copy_from(own);
            short += mixed_product(short_load.as_ref(), factors);
        }
        let is_solved = count > 0 && lu_solve_all(system.as_mut()).is_some();
        let coordinates = if is_solved { system.subcols(count, parts).to_owned() } else { Mat::zeros(count, parts) };
        let mut images = Mat::zeros(2 * Sketch::ROWS, count);
        combine(&mut images, &self.images, &weights[sample]);
        multiply(short.as_mut(), Update::Subtract, images.as_ref(), coordinates.as_ref());
        let lengths =
            |case: usize| [0, 1].map(|half| norm(&short.col_as_slice(case)[half * Sketch::ROWS..][..Sketch::ROWS]));
        Projected { residuals: (0..parts).map(lengths).collect(), coordinates }
    }
}

/// Groups of so many columns.
fn split_columns(mut matrix: MatMut<'_, f64>, count: usize) -> Vec<MatMut<'_, f64>> {
    let mut groups = Vec::new();
    while matrix.ncols() > 0 {
        let (group, rest) = matrix.split_at_col_mut(count);
        groups.push(group);
        matrix = rest;
    }
    groups
}
