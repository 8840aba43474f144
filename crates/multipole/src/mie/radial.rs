//! The radial functions u(k r) of the multipoles, carried through the layers in ratios that cannot overflow.

use oseen_numerics::{Complex64, abort};

/// What is needed of the Riccati-Bessel functions psi and xi of one order and argument.
#[derive(Clone, Copy)]
pub struct Riccati {
    /// psi' / psi and xi' / xi.
    pub regular: Complex64,
    pub outgoing: Complex64,
    /// xi over the xi of the order below.
    pub step: Complex64,
}

/// The orders from 1 to `count`, for `Im z >= 0`, with `regular` left at zero.
pub fn outgoing(z: Complex64, count: usize) -> Vec<Riccati> {
    abort::poll();
    let mut outgoing = Complex64::I;
    let next = |order: usize| {
        let ratio = order as f64 / z;
        let step = ratio - outgoing;
        outgoing = step.inv() - ratio;
        Riccati { regular: Complex64::ZERO, outgoing, step }
    };
    (1..=count).map(next).collect()
}

/// The orders from 1 to `count`, for `Im z >= 0`. The work grows with |z|.
pub fn riccati(z: Complex64, count: usize) -> Vec<Riccati> {
    let mut table = outgoing(z, count);
    let inverse = z.inv();
    // The downward recurrence forgets its start once that is well past the turning point at |z|.
    let mut regular = Complex64::ZERO;
    for order in (1..count.max((z.norm() + 8.0 * z.norm().cbrt()) as usize) + 16).rev() {
        let ratio = (order + 1) as f64 * inverse;
        // The sum is zero where psi is. Any value near zero gives the same series.
        let sum = regular + ratio;
        regular = ratio - if sum == Complex64::ZERO { 1e20.into() } else { sum.inv() };
        if order <= count {
            table[order - 1].regular = regular;
        }
    }
    table
}

/// u' / u of an electric and a magnetic multipole, scaled to be continuous across surfaces. `None` is infinite.
pub type Admittances = [Option<Complex64>; 2];

/// Carries the admittances through a layer between two size parameters of the medium. The core has no `inner`.
///
/// Returns u at the inner surface over u at the outer one, which for the core is empty.
pub fn cross_layer(
    admittances: &mut [Admittances],
    (eps, mu): (Complex64, Complex64),
    inner: Option<f64>,
    outer: f64,
) -> Vec<[Complex64; 2]> {
    let root = (eps * mu).sqrt();
    let index = if root.im < 0.0 { -root } else { root };
    let (scales, top) = ([index / eps, index / mu], riccati(index * outer, admittances.len()));
    let Some(inner) = inner else {
        admittances.iter_mut().zip(top).for_each(|(pair, top)| *pair = scales.map(|scale| Some(scale * top.regular)));
        return Vec::new();
    };
    let bottom = riccati(index * inner, admittances.len());
    let mut growth = (Complex64::I * index * (outer - inner)).exp();
    let carry = |((pair, top), bottom): ((&mut Admittances, Riccati), Riccati)| {
        growth *= top.step / bottom.step;
        // psi at the bottom over psi at the top, by the Wronskian psi xi = i / (xi' / xi - psi' / psi).
        let decay = growth * (top.outgoing - top.regular) / (bottom.outgoing - bottom.regular);
        [0, 1].map(|kind| {
            // With u = psi - c xi, this is c xi / psi at the bottom and at the top.
            let low = mismatch(pair[kind].map(|y| y / scales[kind]), bottom);
            let high = low * decay * growth;
            pair[kind] = Some(scales[kind] * (top.regular - high * top.outgoing) / (1.0 - high));
            decay * (1.0 - low) / (1.0 - high)
        })
    };
    admittances.iter_mut().zip(top).zip(bottom).map(carry).collect()
}

/// `c xi / psi` of the function `u = psi - c xi` whose logarithmic derivative is `slope`.
pub fn mismatch(slope: Option<Complex64>, at: Riccati) -> Complex64 {
    slope.map_or(Complex64::ONE, |y| (y - at.regular) / (y - at.outgoing))
}
