//! The matrix of one parity at complex wavenumbers, on the functions that are solved.

use crate::operator::{Integrand, Operator};
use crate::space::Space;
use oseen_adapt::poles::operator::{AffineOperator, Inverse, Weights};
use oseen_elements::tetrahedron::counts;
use oseen_numerics::dense::{Mat, split_parts};
use oseen_numerics::sparse::Pattern;
use oseen_numerics::{Complex64, Result};
use oseen_revolution::modes::materials::Continuation;
use oseen_revolution::scene::SpectralPoint;
use std::sync::Arc;

/// Of each function of each cell: its whole energy, and that without its curl.
pub struct Energies([Vec<(Vec<f64>, [f64; 4])>; 2]);

impl Energies {
    pub fn new(operator: &Operator, sample: &SpectralPoint) -> Self {
        Self([true, false].map(|has_curls| {
            let weights = operator
                .terms
                .iter()
                .map(|it| it.weight(sample) * f64::from(has_curls || it.integrand != Integrand::Curls));
            operator.energies(&weights.collect::<Vec<_>>())
        }))
    }
}

pub struct BoxOperator<'a> {
    pub operator: &'a Operator<'a>,
    pub space: Space<'a>,
    pub continuation: &'a Continuation<'a>,
    pattern: Arc<Pattern>,
    metric: Vec<f64>,
    rows: Vec<Vec<usize>>,
}

impl<'a> BoxOperator<'a> {
    pub fn new(
        operator: &'a Operator,
        space: Space<'a>,
        pattern: &Pattern,
        continuation: &'a Continuation,
        energies: &Energies,
    ) -> Self {
        // Whitney functions combine to gradients, so their curls must not count toward their energy.
        let (mut is_whitney, mut metric) = (vec![false; space.solved], vec![0.0; space.solved]);
        for (entity, block) in space.topology.entities.iter().zip(&space.blocks[0]) {
            block.clone().take(usize::from(entity.vertices.len() == 2)).for_each(|row| is_whitney[row] = true);
        }
        for (cell, unknowns) in space.unknowns.iter().enumerate() {
            for (local, &row) in unknowns.iter().enumerate().filter(|it| *it.1 < space.solved) {
                metric[row] += energies.0[usize::from(is_whitney[row])][cell].0[local];
            }
        }
        let rows_of = |term: usize| {
            let all = operator.cells_of(term).flat_map(|cell| &space.unknowns[cell]);
            let mut rows: Vec<usize> = all.copied().filter(|&row| row < space.solved).collect();
            rows.sort_unstable();
            rows.dedup();
            rows
        };
        let pattern = Arc::new(pattern.resized(space.blocks[0].clone()));
        Self { rows: (0..operator.terms.len()).map(rows_of).collect(), operator, space, continuation, pattern, metric }
    }

    /// The unknowns that the order below lacks.
    pub fn highest_functions(&self) -> Vec<usize> {
        let (Space { topology, orders, blocks, .. }, mut all) = (&self.space, Vec::new());
        for ((entity, &order), block) in
            topology.entities.iter().zip(*orders).zip(&blocks[0]).filter(|it| !it.1.is_empty())
        {
            let [own, lower] = [order, order - 1].map(|it| counts(it, entity.vertices.len()));
            all.extend((block.start + lower.0..block.start + own.0).chain(block.start + own.0 + lower.1..block.end));
        }
        all
    }

    /// [`AffineOperator::images`] under the terms of any operator on the same unknowns.
    pub fn images_under(&self, operator: &Operator, x: &[Complex64]) -> Vec<Vec<Complex64>> {
        let parts = split_parts(x);
        let image = |(term, rows): (usize, &Vec<usize>)| {
            let mut sums = Mat::zeros(self.space.size, 2);
            operator.apply(&self.space, term, parts.as_ref(), sums.as_mut());
            rows.iter().map(|&row| Complex64::new(sums[(row, 0)], sums[(row, 1)])).collect()
        };
        self.rows.iter().enumerate().map(image).collect()
    }

    pub fn weights_at(&self, sample: &SpectralPoint) -> Vec<Complex64> {
        self.operator.terms.iter().map(|term| term.weight(sample)).collect()
    }
}

impl AffineOperator for BoxOperator<'_> {
    fn metric(&self) -> &[f64] {
        &self.metric
    }

    fn rows(&self) -> Vec<&[usize]> {
        self.rows.iter().map(Vec::as_slice).collect()
    }

    fn images(&self, x: &[Complex64]) -> Vec<Vec<Complex64>> {
        self.images_under(self.operator, x)
    }

    fn weights(&self, k: Complex64, _: f64) -> Weights {
        Weights {
            terms: self.weights_at(&self.continuation.sample(k)),
            waves: Vec::new(),
            log_denominator: Complex64::ZERO,
        }
    }

    fn inverse(&self, k: Complex64, sheet: f64) -> Result<Inverse<'_>> {
        let factors =
            self.operator.factor(&self.space, &self.pattern, 0..self.space.solved, &self.weights(k, sheet).terms)?;
        Ok(Box::new(move |vector| factors.solve(vector)))
    }

    fn may_be_degenerate(&self) -> bool {
        true
    }
}
