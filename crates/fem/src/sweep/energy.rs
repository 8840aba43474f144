//! A diagonal stand-in for the energy norm, which makes residuals of different functions comparable.

use crate::scene::SpectralPoint;
use crate::system::{GlobalTerm, ScatteringSystem, particle::ParticleOperator};
use oseen_numerics::{Complex64, dense::runs};
use std::ops::Range;

pub struct EnergyNorm<'a> {
    system: &'a ScatteringSystem<'a>,
    /// For each term, its diagonal at the rows of one block.
    diagonals: Vec<Vec<f64>>,
    /// For each term, the [`runs`] of its rows in one block.
    runs: Vec<Vec<(usize, Range<usize>)>>,
    /// 1 for the unknowns that are free.
    mask: Vec<f64>,
}

/// For each unknown of a block, whether its function is a Whitney function.
fn whitney(operator: &ParticleOperator) -> Vec<bool> {
    let mut is_whitney = vec![false; operator.space.size];
    let edges = operator.space.entities.iter().filter(|entity| entity.vertices.len() == 2);
    edges.for_each(|edge| is_whitney[edge.unknowns.start] = true);
    is_whitney.iter().copied().chain(operator.traces().iter().map(|&row| is_whitney[row])).collect()
}

impl<'a> EnergyNorm<'a> {
    pub fn new(system: &'a ScatteringSystem<'a>) -> Self {
        let is_whitney: Vec<_> = system.operators.iter().map(whitney).collect();
        let diagonal = |term: &GlobalTerm| {
            let affine_term = system.affine_term(term);
            // Whitney functions combine to gradients, so their stiffness must not count.
            let counts = |row: usize| !(affine_term.is_stiffness && is_whitney[term.kind][row]);
            let entries = affine_term.matrix.diagonal().into_iter().zip(&affine_term.matrix.rows.unknowns);
            entries.map(|(value, &row)| value.abs() * f64::from(counts(row))).collect()
        };
        Self {
            system,
            diagonals: system.terms.iter().map(diagonal).collect(),
            runs: system.terms.iter().map(|term| runs(&system.affine_term(term).matrix.rows.unknowns)).collect(),
            mask: system.per_unknown(|sector| &sector.mask),
        }
    }

    /// The energy of each basis function.
    pub fn diagonal(&self, sample: &SpectralPoint) -> Vec<f64> {
        let mut sums = vec![0.0; self.mask.len()];
        for (index, (term, weight)) in self.system.terms.iter().zip(self.system.weights(sample)).enumerate() {
            let (size, diagonal) = (weight.norm(), &self.diagonals[index]);
            for &block in &term.blocks {
                let sums = &mut sums[self.system.blocks[block].offset..];
                for (first, rows) in &self.runs[index] {
                    sums[rows.clone()]
                        .iter_mut()
                        .zip(&diagonal[*first..])
                        .for_each(|(sum, value)| *sum += size * value);
                }
            }
        }
        sums[self.system.size - self.system.point_source_count()..].fill(1.0);
        sums
    }

    /// The dual norm of a load on the free unknowns.
    pub fn dual_norm(&self, sample: &SpectralPoint, load: &[Complex64]) -> f64 {
        let weights = self.diagonal(sample).into_iter().zip(&self.mask);
        load.iter().zip(weights).map(|(value, (energy, keep))| keep * value.norm_sqr() / energy).sum::<f64>().sqrt()
    }
}
