//! A T-matrix that the user gives, as from another program's file. It counts as exact, with zeros beyond its degree.

use super::sphere::HIGHEST_DEGREE;
use super::{Demand, Graded, Source};
use crate::problem::{Kind, Problem};
use crate::reply::Work;
use crate::sizes::degree_in_range;
use oseen_adapt::estimate::Convergence;
use oseen_multipole::tmatrix::{TMatrix, WaveMatrix};
use oseen_numerics::dense::Mat;
use oseen_numerics::packed::unpack;
use oseen_numerics::{Complex64, Monitor, Result};

pub struct Given<'a> {
    kind: &'a Kind,
    /// The least k r.
    size: f64,
    degree: usize,
}

impl<'a> Given<'a> {
    pub fn new(problem: &Problem, kind: &'a Kind) -> Self {
        Self { kind, size: problem.least_wavenumber() * kind.radius, degree: 0 }
    }
}

impl Source for Given<'_> {
    fn highest_degree(&self) -> usize {
        degree_in_range(self.size, HIGHEST_DEGREE)
    }

    fn prepare(&mut self, demand: &Demand, _: &dyn Monitor) -> Result<Work> {
        self.degree = demand.degree;
        Ok(Work::default())
    }

    fn graded(&self, sample: usize) -> Result<Graded> {
        let parts = unpack(self.kind.given[sample].clone(), f64::from_le_bytes);
        let size = (parts.len() / 2).isqrt();
        let entry = |row: usize, column: usize| {
            Complex64::new(parts[2 * (row * size + column)], parts[2 * (row * size + column) + 1])
        };
        let whole = WaveMatrix::dense(Mat::from_fn(size, size, entry));
        let matrix = TMatrix::from_balance(whole.truncated(self.degree.min(whole.degree))).truncated(self.degree);
        Ok(Graded { matrices: vec![matrix], convergence: Convergence::SMOOTH, residual: 0.0 })
    }

    fn refine(&mut self, _: f64) -> bool {
        false
    }
}
