//! The multipole sums, summed again as a series, beside the Green's function itself.

use crate::support::{at, plan, problem};
use oseen_lattice::Lattice;
use oseen_lattice::multipoles::{Floquet, MultipoleSums};
use oseen_numerics::Complex64;
use oseen_numerics::legendre::{Legendre, terms};
use std::f64::consts::PI;

/// `j_l(x) / x^l`, by its power series.
fn reduced_bessel(l: usize, x: f64) -> f64 {
    let first = (0..=l).map(|i| 1.0 / (2 * i + 1) as f64).product::<f64>();
    let next =
        |term: &mut f64, n: usize| Some(std::mem::replace(term, *term * -x * x / (2 * n * (2 * (l + n) + 1)) as f64));
    (1..60).scan(first, next).sum()
}

#[test]
fn the_series_gives_the_field_near_a_point() {
    const DEGREE: usize = 44;
    let (vectors, [x, y, z]) = ([[1.0, 0.1], [3.4, 1.3]], [0.12, -0.14, 0.09]);
    let sums = MultipoleSums::new(vectors, DEGREE).unwrap();
    for (k, bloch) in [(0.05, [0.0, 0.0]), (2.0, [0.7, -1.1]), (7.0, [5.0, 1.0]), (19.0, [-3.0, 8.0])] {
        let green = plan(&problem(Lattice::PointGrid { vectors }, k.into(), bloch));
        let floquet = |q: [f64; 2]| Floquet { q, gamma: Complex64::from(q[0] * q[0] + q[1] * q[1] - k * k).sqrt() };
        for offset in [[0.0; 3], [0.5, 0.6, 0.0], [-2.1, 0.3, 0.7], [0.0, 0.0, -0.8], [0.2, 0.1, 9.0]] {
            let r_squared = k * k * (x * x + y * y + z * z);
            let harmonics = terms(DEGREE).zip(Legendre::new(DEGREE).at(k * z, r_squared));
            let term = |(((l, m), value), [plain, conjugate]): (((usize, usize), f64), [Complex64; 2])| {
                let around = Complex64::new(k * x, k * y).powi(m as i32);
                let orders = if m == 0 { plain } else { plain * around.conj() + conjugate * around };
                4.0 * PI * (-Complex64::I).powi(l as i32) * reduced_bessel(l, r_squared.sqrt()) * value * orders
            };
            let series: Complex64 = harmonics.zip(sums.at(k, bloch, offset, floquet)).map(term).sum();
            let exact = at(&green, [offset[0] + x, offset[1] + y, offset[2] + z], offset == [0.0; 3])[0][0];
            assert!((series / exact - 1.0).norm() < 1e-10, "k {k}, offset {offset:?}: {series} for {exact}");
        }
    }
}
