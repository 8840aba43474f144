//! The inverse of a body's matrix at one wavelength, by factorisation or by COCG.

use super::{Body, TermKind, TermWeights};
use crate::problem::Solver;
use oseen_numerics::csr::{self, Matrix};
use oseen_numerics::sparse::Factors;
use oseen_numerics::{Code, Complex64, Error, Result};

const MOST_STEPS: usize = 5000;
/// COCG may stall at this residual, for round-off.
const STALL: f64 = 1e-10;

pub enum Inverse {
    Direct(Factors<Complex64>),
    /// `dirichlet` has each node that a conductor holds, with its diagonal entry.
    Iterative {
        matrix: Matrix<Complex64>,
        dirichlet: Vec<(usize, Complex64)>,
        tolerance: f64,
    },
}

fn compressed_rows(body: &Body, weights: &TermWeights) -> Result<Matrix<Complex64>> {
    let mut rows = vec![Vec::new(); body.size()];
    for term in body.terms() {
        let weight = weights.of(term.kind);
        for (index, &row) in term.nodes.iter().enumerate() {
            let entries = term.nodes.iter().zip(term.matrix.col_as_slice(index));
            rows[row].extend(entries.map(|(&column, value)| (column as u32, weight * value)));
        }
    }
    let (mut starts, mut columns, mut values) = (vec![0], Vec::new(), Vec::new());
    for row in rows {
        columns.extend(row.iter().map(|entry| entry.0));
        values.extend(row.iter().map(|entry| entry.1));
        starts.push(columns.len() as u32);
    }
    Matrix::new(&starts, &columns, &values)
}

impl Inverse {
    /// `tolerance` is the relative residual at which COCG stops.
    pub fn new(body: &Body, weights: &TermWeights, solver: Solver, tolerance: f64) -> Result<Self> {
        if solver == Solver::Cocg {
            let ones = vec![Complex64::ONE; body.size()];
            let diagonal = body.apply(|kind| (kind == TermKind::Dirichlet).then(|| weights.of(kind)), &ones);
            let dirichlet = diagonal.into_iter().enumerate().filter(|(_, entry)| entry.re != 0.0).collect();
            return Ok(Self::Iterative { matrix: compressed_rows(body, weights)?, dirichlet, tolerance });
        }
        let factors = body.pattern.factor(|element, front| {
            for term in &body.elements[element].1 {
                front.add(&term.nodes, weights.of(term.kind), term.matrix.as_ref());
            }
        });
        Ok(Self::Direct(factors?))
    }

    /// Returns the solution and the number of steps that it took.
    pub fn solve(&self, mut vector: Vec<Complex64>) -> Result<(Vec<Complex64>, usize)> {
        let (matrix, dirichlet, tolerance) = match self {
            Self::Direct(factors) => {
                factors.solve(&mut vector);
                return Ok((vector, 0));
            }
            Self::Iterative { matrix, dirichlet, tolerance } => (matrix, dirichlet, *tolerance),
        };
        // The Dirichlet rows are solved first, because their huge entries would be all that the residual sees.
        let (mut known, mut image) = (vec![Complex64::ZERO; vector.len()], vec![Complex64::ZERO; vector.len()]);
        dirichlet.iter().for_each(|&(node, diagonal)| known[node] = vector[node] / diagonal);
        matrix.apply(&known, &mut image);
        vector.iter_mut().zip(image).for_each(|(value, known)| *value -= known);
        dirichlet.iter().for_each(|&(node, _)| vector[node] = Complex64::ZERO);
        let settings = csr::Settings {
            method: csr::Method::Cocg,
            preconditioner: None,
            tolerance,
            max_iterations: MOST_STEPS,
            restart: 0,
            memory_limit: f64::INFINITY,
        };
        match csr::solve_complex(matrix, &vector, settings, &oseen_numerics::monitor::Unwatched) {
            Ok(outcome) if outcome.residual <= tolerance.max(STALL) => {
                Ok((outcome.solution.iter().zip(known).map(|(a, b)| a + b).collect(), outcome.iterations))
            }
            Err(error) if error.code != Code::NotConverged => Err(error),
            _ => Err(Error::new(
                Code::NotConverged,
                format!("COCG did not converge in {MOST_STEPS} steps. Use method.solver \"direct\"."),
            )),
        }
    }
}
