//! Every method as a correction that is repeated on the true residual, so the residual reported is never a recurrence's.

use super::direct::{Lu, singular};
use super::precondition::Sweeps;
use super::{Matrix, Preconditioner};
use crate::dense::Scalar;
use crate::error::invalid;
use crate::iteration::{Outcome, Stop, Variant, conjugate_gradients, gmres, length};
use crate::{Code, Complex64, Error, Monitor, Result, abort};
use serde::Deserialize;

#[oseen_numerics::wire("SparseMethod")]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Method {
    Cg,
    Cocg,
    Gmres,
    Jacobi,
    GaussSeidel,
    Direct,
}

#[oseen_numerics::wire]
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Settings {
    pub method: Method,
    /// For CG, COCG and GMRES. Without one, ILU is tried, and then none if that fails.
    pub preconditioner: Option<Preconditioner>,
    /// On `|load - A x| / |load|`.
    pub tolerance: f64,
    pub max_iterations: usize,
    /// The steps of GMRES between restarts.
    pub restart: usize,
    /// Bytes that the direct method may use.
    pub memory_limit: f64,
}

/// Solves a real system. The residual is above the tolerance if the iteration ran out or stalled.
#[inline(never)]
pub fn solve_real(
    matrix: &Matrix<f64>,
    load: &[f64],
    settings: Settings,
    monitor: &dyn Monitor,
) -> Result<Outcome<f64>> {
    solve(matrix, None, load, settings, monitor)
}

/// [`solve_real`] for complex numbers.
#[inline(never)]
pub fn solve_complex(
    matrix: &Matrix<Complex64>,
    load: &[Complex64],
    settings: Settings,
    monitor: &dyn Monitor,
) -> Result<Outcome> {
    solve(matrix, None, load, settings, monitor)
}

/// The direct method uses `factors`, if there are any.
pub fn solve<T: Scalar>(
    matrix: &Matrix<T>,
    factors: Option<&Lu<T>>,
    load: &[T],
    settings: Settings,
    monitor: &dyn Monitor,
) -> Result<Outcome<T>> {
    check(matrix, load, settings.method)?;
    // Scaling by a power of two is exact, and keeps the squares in the norms within range.
    let largest = T::reals(load).iter().fold(f64::MIN_POSITIVE, |largest, value| largest.max(value.abs()));
    let unit = largest.log2().floor().min(1023.0).exp2();
    let load: Vec<T> = load.iter().map(|&value| value * unit.recip()).collect();
    let system = LinearSystem { matrix, load: &load, settings, monitor };
    let mut outcome = match (settings.method, settings.preconditioner) {
        (Method::Direct, _) => match factors {
            Some(factors) => system.direct(factors)?,
            None => system.direct(&Lu::new(matrix, settings.memory_limit)?)?,
        },
        (Method::Jacobi | Method::GaussSeidel, _) => system.stationary()?,
        (_, Some(kind)) => system.krylov(kind)?,
        (_, None) => match system.krylov(Preconditioner::Ilu) {
            Ok(outcome) if outcome.residual <= settings.tolerance => outcome,
            Ok(first) => {
                let second = system.krylov(Preconditioner::None)?;
                let iterations = first.iterations + second.iterations;
                Outcome { iterations, ..if first.residual < second.residual { first } else { second } }
            }
            Err(_) => system.krylov(Preconditioner::None)?,
        },
    };
    outcome.solution.iter_mut().for_each(|value| *value = *value * unit);
    if outcome.residual < 1.0 && outcome.solution.iter().all(|value| value.size().is_finite()) {
        return Ok(outcome);
    }
    let needs = match settings.method {
        Method::Direct => return Err(singular()),
        Method::Jacobi | Method::GaussSeidel => "a dominant diagonal",
        Method::Cg => "a definite matrix",
        Method::Cocg | Method::Gmres => "a regular matrix, and may need more steps or another preconditioner",
    };
    let message = format!(
        "The iteration diverged or made no progress in {} steps. This method needs {needs}. The method \"direct\" \
         solves any regular matrix.",
        outcome.iterations
    );
    Err(Error::new(Code::NotConverged, message))
}

fn check<T: Scalar>(matrix: &Matrix<T>, load: &[T], method: Method) -> Result<()> {
    if load.len() != matrix.size() {
        return Err(invalid(format!("rhs has {} entries, but the matrix has {} rows.", load.len(), matrix.size())));
    }
    if let Some(at) = T::reals(load).iter().position(|value| !value.is_finite()) {
        return Err(invalid(format!("rhs[{at}] is not finite. Check the calculation that produced it.")));
    }
    let (place, symmetry, others) = match method {
        Method::Cg if T::PARTS == 2 => (matrix.asymmetry(T::conjugate), "Hermitian", "\"cocg\", \"gmres\""),
        Method::Cg | Method::Cocg => (matrix.asymmetry(|value| value), "symmetric", "\"gmres\""),
        _ => return Ok(()),
    };
    place.map_or(Ok(()), |(row, column)| {
        Err(invalid(format!(
            "This method needs a {symmetry} matrix, but the entries ({row}, {column}) and ({column}, {row}) do not \
             match. Store both triangles, or use the method {others} or \"direct\"."
        )))
    })
}

struct LinearSystem<'a, T> {
    matrix: &'a Matrix<T>,
    load: &'a [T],
    settings: Settings,
    monitor: &'a dyn Monitor,
}

impl<T: Scalar> LinearSystem<'_, T> {
    /// Adds `correct(residual, stop)` until the tolerance is met, or the residual has not fallen `patience` times.
    fn refine(
        &self,
        patience: usize,
        mut correct: impl FnMut(&[T], Stop) -> Result<(Vec<T>, usize)>,
    ) -> Result<Outcome<T>> {
        const DIVERGED: f64 = 1e30;
        let Settings { tolerance, max_iterations, .. } = self.settings;
        let (scale, mut residual) = (length(self.load), self.load.to_vec());
        let solution = vec![T::from(0.0); self.load.len()];
        let mut outcome = Outcome { solution, iterations: 0, residual: f64::from(scale > 0.0) };
        let (mut best, mut stalls, mut reported) = (outcome.residual, 0, 0.0);
        while outcome.residual > tolerance && outcome.residual < DIVERGED {
            if outcome.iterations >= max_iterations || stalls >= patience {
                break;
            }
            abort::poll();
            let remaining = max_iterations - outcome.iterations;
            let stop =
                Stop { tolerance: 0.9 * tolerance.max(f64::EPSILON) / outcome.residual, max_iterations: remaining };
            let (change, steps) = correct(&residual, stop)?;
            T::add_scaled(&mut outcome.solution, T::from(1.0), &change);
            self.matrix.apply(&outcome.solution, &mut residual);
            for (value, &(mut difference)) in residual.iter_mut().zip(self.load) {
                difference -= *value;
                *value = difference;
            }
            outcome.residual = length(&residual) / scale;
            outcome.iterations += steps.max(1);
            (best, stalls) = if outcome.residual < 0.9999 * best { (outcome.residual, 0) } else { (best, stalls + 1) };
            let fraction = (best.ln() / tolerance.ln()).min(1.0);
            if fraction > reported + 0.02 {
                reported = fraction;
                self.monitor.progress(fraction);
            }
        }
        Ok(outcome)
    }

    fn direct(&self, factors: &Lu<T>) -> Result<Outcome<T>> {
        self.refine(1, |residual, _| Ok((factors.solve(residual), 1)))
    }

    fn sweeps(&self, kind: Preconditioner) -> Result<Sweeps<'_, T>> {
        Sweeps::new(self.matrix, kind, self.settings.method == Method::Cg).map_err(|row| {
            invalid(format!(
                "Row {row} of the matrix has a zero or unusable pivot on the diagonal. Use the method \"direct\", or \
                 \"gmres\" with the preconditioner \"none\"."
            ))
        })
    }

    fn stationary(&self) -> Result<Outcome<T>> {
        let mut sweeps = self.sweeps(Preconditioner::Jacobi)?;
        if self.settings.method == Method::GaussSeidel {
            sweeps = sweeps.with_forward_sweep();
        }
        self.refine(usize::MAX, |residual, _| Ok((precondition(&sweeps, residual), 1)))
    }

    fn krylov(&self, kind: Preconditioner) -> Result<Outcome<T>> {
        let sweeps = self.sweeps(kind)?;
        let apply = |vector: &[T], image: &mut [T]| {
            self.matrix.apply(vector, image);
            Ok(())
        };
        self.refine(2, |residual, stop| {
            if self.settings.method == Method::Gmres {
                // Preconditioning on the right leaves the residual that GMRES minimises the true one.
                let operator = |vector: &[T]| {
                    let mut image = vec![T::from(0.0); vector.len()];
                    apply(&precondition(&sweeps, vector), &mut image).map(|()| image)
                };
                let max_iterations = stop.max_iterations.min(self.settings.restart).min(residual.len());
                let cycle = gmres(operator, residual, Stop { max_iterations, ..stop })?;
                return Ok((precondition(&sweeps, &cycle.solution), cycle.iterations));
            }
            let variant = if self.settings.method == Method::Cg { Variant::Hermitian } else { Variant::Symmetric };
            let run = conjugate_gradients(apply, |from, to| sweeps.apply(from, to), residual, variant, stop)?;
            Ok((run.solution, run.iterations))
        })
    }
}

fn precondition<T: Scalar>(sweeps: &Sweeps<'_, T>, residual: &[T]) -> Vec<T> {
    let mut result = vec![T::from(0.0); residual.len()];
    sweeps.apply(residual, &mut result);
    result
}
