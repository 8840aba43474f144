//! Iterative solvers for operators that are given as functions.

use crate::dense::{Scalar, norm};
use crate::{Complex64, Result, abort};

/// Where an iteration ended.
pub struct Outcome<T = Complex64> {
    pub solution: Vec<T>,
    pub iterations: usize,
    /// Relative to the right-hand side. It exceeds the tolerance if the iteration failed.
    pub residual: f64,
}

/// When an iteration stops.
#[derive(Clone, Copy)]
pub struct Stop {
    pub tolerance: f64,
    pub max_iterations: usize,
}

/// The Euclidean norm.
pub fn length<T: Scalar>(vector: &[T]) -> f64 {
    f64::dot(T::reals(vector), T::reals(vector)).sqrt()
}

/// The sum of `conj(left) right`.
pub fn inner<T: Scalar>(left: &[T], right: &[T]) -> T {
    if T::PARTS == 1 {
        return T::dot(left, right);
    }
    let mut sum = T::from(0.0);
    left.iter().zip(right).for_each(|(&a, &b)| sum += a.conjugate() * b);
    sum
}

/// Solves `apply(x) = load` by GMRES without restarts.
pub fn gmres<T: Scalar>(mut apply: impl FnMut(&[T]) -> Result<Vec<T>>, load: &[T], stop: Stop) -> Result<Outcome<T>> {
    let scale = length(load);
    let (mut basis, mut triangle) = (Vec::<Vec<T>>::new(), Vec::<Vec<T>>::new());
    let (mut rotations, mut rotated) = (Vec::<(T, f64)>::new(), vec![T::from(scale)]);
    let (mut next, mut size) = (load.to_vec(), scale);
    while rotated[basis.len()].modulus() > stop.tolerance * scale && basis.len() < stop.max_iterations {
        let step = basis.len();
        basis.push(next.iter().map(|&value| value * size.recip()).collect());
        next = apply(&basis[step])?;
        let mut column = Vec::with_capacity(step + 1);
        for vector in &basis {
            abort::poll();
            let overlap = inner(vector, &next);
            T::add_scaled(&mut next, -overlap, vector);
            column.push(overlap);
        }
        size = length(&next);
        for (row, &(cosine, sine)) in rotations.iter().enumerate() {
            let (upper, lower) = (column[row], column[row + 1]);
            (column[row], column[row + 1]) = (cosine.conjugate() * upper, cosine * lower);
            column[row] += lower * sine;
            column[row + 1] -= upper * sine;
        }
        let diagonal = column[step].modulus().hypot(size);
        let (cosine, sine) = (column[step] * diagonal.recip(), size / diagonal);
        column[step] = diagonal.into();
        rotated.push(rotated[step] * -sine);
        rotated[step] *= cosine.conjugate();
        rotations.push((cosine, sine));
        triangle.push(column);
    }
    let residual = if scale == 0.0 { 0.0 } else { rotated[basis.len()].modulus() / scale };
    let mut solution = vec![T::from(0.0); load.len()];
    for (step, column) in triangle.iter().enumerate().rev() {
        let weight = rotated[step] / column[step];
        T::add_scaled(&mut rotated[..step], -weight, &column[..step]);
        T::add_scaled(&mut solution, weight, &basis[step]);
    }
    Ok(Outcome { solution, iterations: basis.len(), residual })
}

/// Which symmetry [`conjugate_gradients`] relies on, and how it measures the residual.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variant {
    /// Hermitian and definite. The residual is measured in the Euclidean norm.
    Hermitian,
    /// The same, measured through the preconditioner. That suits rows of very different sizes.
    HermitianEnergy,
    /// Equal to its transpose: COCG.
    Symmetric,
}

/// Solves `apply(x) = load` by preconditioned conjugate gradients. Both functions write to their second argument.
///
/// It stops early, above the tolerance, if the recurrence breaks down.
pub fn conjugate_gradients<T: Scalar>(
    mut apply: impl FnMut(&[T], &mut [T]) -> Result<()>,
    mut precondition: impl FnMut(&[T], &mut [T]),
    load: &[T],
    variant: Variant,
    stop: Stop,
) -> Result<Outcome<T>> {
    let product = if variant == Variant::Symmetric { T::dot } else { inner };
    let measure = |residual: &[T], energy: T| match variant {
        Variant::HermitianEnergy => energy.modulus().sqrt(),
        Variant::Hermitian | Variant::Symmetric => length(residual),
    };
    let zeros = || vec![T::from(0.0); load.len()];
    let (mut residual, mut direction, mut image) = (load.to_vec(), zeros(), zeros());
    precondition(&residual, &mut direction);
    let mut energy = product(&residual, &direction);
    let scale = measure(&residual, energy);
    let mut outcome = Outcome { solution: zeros(), iterations: 0, residual: f64::from(scale != 0.0) };
    while outcome.residual > stop.tolerance && outcome.iterations < stop.max_iterations {
        abort::poll();
        apply(&direction, &mut image)?;
        let step = energy / product(&direction, &image);
        if !step.size().is_normal() {
            break;
        }
        T::add_scaled(&mut outcome.solution, step, &direction);
        T::add_scaled(&mut residual, -step, &image);
        precondition(&residual, &mut image);
        let previous = std::mem::replace(&mut energy, product(&residual, &image));
        T::add_scaled(&mut image, energy / previous, &direction);
        std::mem::swap(&mut image, &mut direction);
        outcome.residual = measure(&residual, energy) / scale;
        outcome.iterations += 1;
    }
    Ok(outcome)
}

/// Solves `apply(x) = load` by `x += load - apply(x)`. That converges if `I - apply` has a spectral radius below 1.
pub fn fixed_point(
    mut apply: impl FnMut(&[Complex64]) -> Result<Vec<Complex64>>,
    load: &[Complex64],
    stop: Stop,
) -> Result<Outcome> {
    const DIVERGED: f64 = 1e6;
    let scale = norm(load);
    let mut outcome = Outcome { solution: load.to_vec(), iterations: 0, residual: f64::from(scale > 0.0) };
    while outcome.residual > stop.tolerance && outcome.residual < DIVERGED && outcome.iterations < stop.max_iterations {
        abort::poll();
        let change: Vec<Complex64> = apply(&outcome.solution)?.iter().zip(load).map(|(image, b)| b - image).collect();
        Complex64::add_scaled(&mut outcome.solution, Complex64::ONE, &change);
        outcome.residual = norm(&change) / scale;
        outcome.iterations += 1;
    }
    Ok(outcome)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::noise;

    const STOP: Stop = Stop { tolerance: 1e-12, max_iterations: 200 };

    /// The identity plus `size` times a full matrix whose spectral radius is about 5.
    fn operator(size: f64) -> impl Fn(&[Complex64]) -> Result<Vec<Complex64>> {
        let rows = noise(30, 30, 1);
        move |x| Ok((0..30).map(|i| x[i] + size * Complex64::dot(rows.col_as_slice(i), x)).collect())
    }

    #[test]
    fn gmres_converges_where_the_fixed_point_diverges() {
        let exact = noise(30, 1, 2).col_as_slice(0).to_vec();
        let is_exact = |outcome: Outcome| outcome.solution.iter().zip(&exact).all(|(a, b)| (a - b).norm() < 1e-9);
        for (size, contracts) in [(0.05, true), (1.0, false)] {
            let load = operator(size)(&exact).unwrap();
            assert!(is_exact(gmres(operator(size), &load, STOP).unwrap()));
            let plain = fixed_point(operator(size), &load, STOP).unwrap();
            assert_eq!(plain.residual <= STOP.tolerance, contracts);
            assert_eq!(is_exact(plain), contracts);
        }
    }

    #[test]
    fn a_zero_load_needs_no_step() {
        for solve in [gmres, fixed_point] {
            let outcome = solve(operator(1.0), &[Complex64::ZERO; 30], STOP).unwrap();
            assert_eq!((outcome.iterations, outcome.residual, norm(&outcome.solution)), (0, 0.0, 0.0));
        }
    }
}
