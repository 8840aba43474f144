//! Random problems, and the measure of an error.

use oseen_lattice::{Convention, Green, Lattice, Method, Output, Problem, Request};
use oseen_numerics::Complex64;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::TAU;
use std::ops::Range;

/// The value, the gradient and the Hessian at one point.
pub type Derivatives = [Vec<Complex64>; 3];

/// `PROPTEST_CASES` raises the number of cases.
pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(2008),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

pub fn problem(lattice: Lattice, k: Complex64, bloch: [f64; 2]) -> Problem {
    let (convention, method) = (Convention::Engineering, Method::Planned { split: None });
    Problem {
        lattice,
        k,
        bloch,
        bloch_imag: [0.0; 2],
        bloch_z: Complex64::ZERO,
        convention,
        digits: 13,
        method,
        memory_limit: 1e9,
    }
}

pub fn plan(problem: &Problem) -> Green {
    Green::new(problem).unwrap()
}

pub fn evaluate(green: &Green, points: &[[f64; 3]], derivatives: usize, regular: bool) -> Derivatives {
    let mut numbers = [0, 1, 2].map(|n| vec![0.0; if n <= derivatives { points.len() * [2, 6, 18][n] } else { 0 }]);
    let output = Output(numbers.each_mut().map(Vec::as_mut_slice));
    green.evaluate(points.as_flattened(), Request { derivatives, regular }, output).unwrap();
    numbers.map(|numbers| numbers.chunks(2).map(|pair| Complex64::new(pair[0], pair[1])).collect())
}

pub fn at(green: &Green, point: [f64; 3], regular: bool) -> Derivatives {
    evaluate(green, &[point], 2, regular)
}

pub fn norm(values: &[Complex64]) -> f64 {
    values.iter().fold(0.0, |sum, value| value.norm().hypot(sum))
}

/// The largest relative error of the three. One that nearly vanishes is measured against its size nearby.
pub fn error(got: &Derivatives, exact: &Derivatives, problem: &Problem) -> f64 {
    let [value, gradient, hessian] = exact.each_ref().map(|values| norm(values));
    let wave = problem.k.norm() + 1.0;
    let nearby = [gradient / (wave + hessian / gradient), value * wave, gradient * wave];
    let errors = (0..3).map(|order| {
        let difference: Vec<_> = got[order].iter().zip(&exact[order]).map(|(a, b)| a - b).collect();
        norm(&difference) / norm(&exact[order]).max(0.3 * nearby[order])
    });
    errors.max_by(f64::total_cmp).unwrap()
}

pub fn vectors(lattice: Lattice) -> [[f64; 2]; 2] {
    match lattice {
        Lattice::LineSources { period } | Lattice::PointChain { period } => [[period, 0.0], [0.0; 2]],
        Lattice::PointGrid { vectors } => vectors,
        Lattice::PointCrystal { .. } => unreachable!("crystals are tested through the package"),
    }
}

/// The lattice point with these indices, and its phase `exp(-j kt.a)`.
pub fn source(problem: &Problem, i: i32, j: i32) -> ([f64; 2], Complex64) {
    let [a, b] = vectors(problem.lattice);
    let place = [0, 1].map(|axis| f64::from(i) * a[axis] + f64::from(j) * b[axis]);
    let angle: Complex64 = (0..2).map(|n| Complex64::new(problem.bloch[n], problem.bloch_imag[n]) * place[n]).sum();
    (place, (-Complex64::I * angle).exp())
}

/// Cells near unit size. Grids are turned, sheared by up to two cells, and up to three times as long as wide.
fn lattices() -> impl Strategy<Value = Lattice> {
    let grids = (0.0..TAU, -2.0..2.0, 0.6..1.8).prop_map(|(angle, shear, aspect): (f64, f64, f64)| {
        let a = Complex64::from_polar(1.0 / aspect, angle);
        let b = a * Complex64::new(shear, aspect * aspect.sqrt());
        Lattice::PointGrid { vectors: [[a.re, a.im], [b.re, b.im]] }
    });
    prop_oneof![
        (0.7..1.4).prop_map(|period| Lattice::LineSources { period }),
        (0.7..1.4).prop_map(|period| Lattice::PointChain { period }),
        grids,
    ]
}

/// Problems with `Re k` between these powers of ten. A third have a complex Bloch vector.
pub fn problems(exponents: Range<f64>, losses: impl Strategy<Value = f64>) -> impl Strategy<Value = Problem> {
    let leaks = prop_oneof![2 => Just([0.0; 2]), 1 => [-0.4..0.4, -0.4..0.4]];
    (lattices(), exponents, losses, [-1.3..1.3, -1.3..1.3], leaks).prop_map(|(lattice, exponent, loss, slant, leak)| {
        let k = 10f64.powf(exponent);
        let across = if matches!(lattice, Lattice::PointGrid { .. }) { 1.0 } else { 0.0 };
        let bloch = [(k + 1.0) * slant[0], (k + 1.0) * slant[1] * across];
        Problem { bloch_imag: [leak[0], leak[1] * across], ..problem(lattice, Complex64::new(k, -loss), bloch) }
    })
}

pub fn light_losses() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), 0.0..1.5]
}

/// Points around the central cell, in the plane of the lattice or off it, and points very near the origin.
pub fn points() -> impl Strategy<Value = [f64; 3]> {
    let around = || [-1.0..1.0, -1.0..1.0, -1.0..1.0];
    prop_oneof![
        3 => around(),
        1 => (-1.0..1.0).prop_map(|x| [x, 0.0, 0.0]),
        2 => (around(), -8.0..0.0).prop_map(|(point, exponent)| point.map(|x| x * 10f64.powf(exponent))),
    ]
}
