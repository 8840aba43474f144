//! Bessel functions of complex argument as ratios, which neither overflow nor underflow.

use crate::exterior::waves::out_of_range;
use crate::problem::Coefficients;
use complex_bessel::hankel2_scaled;
use oseen_numerics::abort;
use oseen_numerics::{Complex64, Result};

/// One degree `m` at one argument `z`.
#[derive(Clone, Copy, Default)]
pub struct Ratios {
    /// `z J' / J`
    pub regular: Complex64,
    /// `z H' / H`
    pub outgoing: Complex64,
    /// `H_m / H_(m-1)`. For the first degree it is `H_0 exp(jz)`.
    pub step: Complex64,
}

/// The first `count` degrees, for `Im z <= 0`.
pub fn ratios(z: Complex64, count: usize) -> Result<Vec<Ratios>> {
    abort::poll();
    let hankel = |degree: f64| hankel2_scaled(degree, z).map_err(|_| out_of_range(z.norm()));
    let (mut table, inverse) = (vec![Ratios::default(); count], z.inv());
    let mut step = hankel(0.0)?;
    let mut next = hankel(1.0)? / step;
    for (m, entry) in table.iter_mut().enumerate() {
        (entry.step, entry.outgoing) = (step, m as f64 - z * next);
        (step, next) = (next, 2.0 * (m + 1) as f64 * inverse - next.inv());
    }
    // J is stable downward, and forgets its start once that lies past the turning point at |z|.
    let mut ratio = Complex64::ZERO;
    for m in (0..count.max((z.norm() + 8.0 * z.norm().cbrt()) as usize) + 20).rev() {
        let divisor = 2.0 * (m + 1) as f64 * inverse - ratio;
        ratio = if divisor == Complex64::ZERO { 1e20.into() } else { divisor.inv() };
        if let Some(entry) = table.get_mut(m) {
            entry.regular = m as f64 - z * ratio;
        }
    }
    Ok(table)
}

/// `H_m(to) / H_m(from)` for each degree, from the two arguments and their tables.
pub fn growth([from, to]: [Complex64; 2], start: &[Ratios], end: &[Ratios]) -> Vec<Complex64> {
    let mut product = (-Complex64::I * (to - from)).exp();
    let next = |(start, end): (&Ratios, &Ratios)| {
        product *= end.step / start.step;
        product
    };
    start.iter().zip(end).map(next).collect()
}

/// `a r u' / u` of one degree, which is continuous across surfaces. `None` is infinite.
pub type Admittance = Option<Complex64>;

/// `c H / J` of the function `u = J - c H` whose `z u' / u` is `slope`.
pub fn mismatch(slope: Option<Complex64>, at: Ratios) -> Complex64 {
    slope.map_or(Complex64::ONE, |slope| (slope - at.regular) / (slope - at.outgoing))
}

/// The admittances of a core of the size `kr`.
pub fn core(material: Coefficients, size: f64, count: usize) -> Result<Vec<Admittance>> {
    Ok(ratios(material.index() * size, count)?.iter().map(|at| Some(material.a * at.regular)).collect())
}

/// Carries the admittances outward between two sizes `kr`. Returns the field at the first over that at the second.
pub fn cross(admittances: &mut [Admittance], material: Coefficients, sizes: [f64; 2]) -> Result<Vec<Complex64>> {
    let arguments = sizes.map(|size| material.index() * size);
    let (inner, outer) = (ratios(arguments[0], admittances.len())?, ratios(arguments[1], admittances.len())?);
    let carry = |(m, growth): (usize, Complex64)| {
        let (inner, outer) = (inner[m], outer[m]);
        // J inside over J outside, by the Wronskian.
        let decay = growth * (outer.outgoing - outer.regular) / (inner.outgoing - inner.regular);
        let below = mismatch(admittances[m].map(|value| value / material.a), inner);
        let above = below * growth * decay;
        admittances[m] = Some(material.a * (outer.regular - above * outer.outgoing) / (1.0 - above));
        decay * (1.0 - below) / (1.0 - above)
    };
    Ok(growth(arguments, &inner, &outer).into_iter().enumerate().map(carry).collect())
}
