//! The complementary error function of a complex argument. The Faddeeva function `w(z)` is `erfcx(-jz)`.

use super::{ComplexLanes, half_plane};
use pulp::Simd;
use std::f64::consts::FRAC_2_SQRT_PI;
use std::sync::LazyLock;

const TERMS: usize = 40;
/// Weideman's choice for this many terms: `sqrt(TERMS / sqrt(2))`.
const SCALE: f64 = 5.318;

static SERIES: LazyLock<[f64; TERMS]> = LazyLock::new(|| {
    let all: [f64; TERMS + 1] = half_plane::coefficients(SCALE, |t| (-t * t).exp() * (SCALE * SCALE + t * t));
    std::array::from_fn(|n| all[n + 1])
});

/// `exp(u^2) erfc(u)` for `Re u >= 0`, with a relative error near 1e-15.
#[inline(always)]
pub fn erfcx<S: Simd>(u: ComplexLanes<S>) -> ComplexLanes<S> {
    let inverse = (u + SCALE).recip();
    let disc = (-u + SCALE) * inverse;
    (disc.polynomial(&SERIES) * inverse + 0.5 * FRAC_2_SQRT_PI) * inverse
}

/// `exp(p) erfc(u)` for any `u`, given `gaussian = exp(p - u^2)`. The two factors alone may overflow.
#[inline(always)]
pub fn exp_times_erfc<S: Simd>(p: ComplexLanes<S>, u: ComplexLanes<S>, gaussian: ComplexLanes<S>) -> ComplexLanes<S> {
    let tail = gaussian * erfcx(ComplexLanes::if_below(u.re, 0.0, -u, u));
    // erfc(u) = 2 - erfc(-u)
    if u.re.lowest() < 0.0 { ComplexLanes::if_below(u.re, 0.0, p.exp() * 2.0 - tail, tail) } else { tail }
}
