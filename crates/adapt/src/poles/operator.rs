//! The matrix whose singular points are sought: `T(k) = sum of f_j(k) A_j + C diagonal(g(k)) adjoint(C)`.
//!
//! Each sparse A_j is Hermitian, as a real symmetric matrix is. The columns of C are the traces of the waves beyond an exact
//! boundary, and g are their admittances. A mesh that ends in a matched layer has none.

use oseen_numerics::dense::Scalar;
use oseen_numerics::iteration::inner;
use oseen_numerics::{Complex64, Result};

pub struct Weights {
    /// f and g.
    pub terms: Vec<Complex64>,
    pub waves: Vec<Complex64>,
    /// The logarithm of a function whose zeros are the poles of g, on any branch.
    pub log_denominator: Complex64,
}

/// Replaces a vector by its product with the inverse of one T(k).
pub type Inverse<'a> = Box<dyn Fn(&mut [Complex64]) + 'a>;

/// A `sheet` is a real k. Where the weights have branch points, they are continued from there.
pub trait AffineOperator {
    /// The energy of each shape function. It is 0 for those that play no part.
    fn metric(&self) -> &[f64];

    /// For each A_j, the rows that are not zero.
    fn rows(&self) -> Vec<&[usize]>;

    /// For each A_j, those rows of `A_j x`.
    fn images(&self, x: &[Complex64]) -> Vec<Vec<Complex64>>;

    /// `adjoint(C) x`.
    fn traces(&self, _x: &[Complex64]) -> Vec<Complex64> {
        Vec::new()
    }

    /// `sum += C amplitudes`.
    fn add_waves(&self, _amplitudes: &[Complex64], _sum: &mut [Complex64]) {}

    fn weights(&self, k: Complex64, sheet: f64) -> Weights;

    fn inverse(&self, k: Complex64, sheet: f64) -> Result<Inverse<'_>>;

    /// Whether a symmetry that is not used may give it several modes of one k.
    fn may_be_degenerate(&self) -> bool;
}

/// A point where T is singular.
pub struct Pole {
    pub k: Complex64,
    pub sheet: f64,
    /// Its null vector, of unit length in the metric.
    pub field: Vec<Complex64>,
}

impl Pole {
    /// `x . A_j x` for each term and `(adjoint(C) x)^2` for each wave, with or without a conjugate on the left.
    pub fn forms(&self, operator: &dyn AffineOperator, is_conjugated: bool) -> [Vec<Complex64>; 2] {
        let square = |it: Complex64| it * if is_conjugated { it.conj() } else { it };
        let terms = self.products(operator, operator.images(&self.field), is_conjugated);
        [terms, operator.traces(&self.field).into_iter().map(square).collect()]
    }

    /// Of its field with an image for each term.
    pub fn products(
        &self,
        operator: &dyn AffineOperator,
        images: Vec<Vec<Complex64>>,
        is_conjugated: bool,
    ) -> Vec<Complex64> {
        let of_term = |(rows, image): (&[usize], Vec<Complex64>)| {
            let own: Vec<_> = rows.iter().map(|&row| self.field[row]).collect();
            if is_conjugated { inner(&own, &image) } else { Complex64::dot(&own, &image) }
        };
        operator.rows().into_iter().zip(images).map(of_term).collect()
    }

    /// `-x . T'(k) x / (2 k)` from its [`Self::forms`]. Without conjugates this is the norm of a quasinormal mode of a
    /// symmetric T, the integral of `(E . d(omega eps)/d omega E - H . mu H) / 2` (Sauvan et al., Phys. Rev. Lett. 110, 2013).
    pub fn norm(&self, operator: &dyn AffineOperator, [terms, waves]: &[Vec<Complex64>; 2]) -> Complex64 {
        let form = |k: Complex64| {
            let weights = operator.weights(k, self.sheet);
            weights.terms.into_iter().zip(terms).chain(weights.waves.into_iter().zip(waves)).collect::<Vec<_>>()
        };
        let step = 1e-6 * self.k.re;
        let changes =
            form(self.k + step).into_iter().zip(form(self.k - step)).map(|((a, form), (b, _))| (a - b) * form);
        -changes.sum::<Complex64>() / (4.0 * step * self.k)
    }

    /// The share of its squared length that some unknowns have.
    pub fn share(&self, metric: &[f64], unknowns: &[usize]) -> f64 {
        unknowns.iter().map(|&row| metric[row] * self.field[row].norm_sqr()).sum()
    }
}
