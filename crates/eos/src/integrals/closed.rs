//! Blocks of about unit size in the target's first octant, by the divergence theorem.
//!
//! A cuboid reduces to its faces, and a face to its edges (Lin and Jakobsen, section 3). All the line integrals but one
//! are elementary.

use super::{Block, Integrals, Span, length};

/// Below this height the normal part of the second integral, about `h ln h`, is taken as zero: `h²` would underflow.
const FLAT: f64 = 1e-150;

/// `factor * value`, for a value that may be logarithmically infinite where the factor vanishes.
fn vanishing(factor: f64, value: f64) -> f64 {
    if value.is_finite() { factor * value } else { 0.0 }
}

/// `h t ∫ ln(1 + ρ²/h²) / (2 ρ²) ds` from 0 to `end`, where `ρ² = t² + s²`.
///
/// With `s = sqrt(t² + h²) sinh w` the integrand is smooth on a scale of 1 in `w`, however small `t` and `h` are.
fn normal_edge_integral(h: f64, t: f64, end: f64, rule: &[(f64, f64)]) -> f64 {
    if h < FLAT || t == 0.0 || end == 0.0 {
        return 0.0;
    }
    let closest = t.hypot(h);
    let range = (end / closest).asinh();
    let panels = range.ceil().max(1.0);
    let step = range / panels;
    let mut sum = 0.0;
    for panel in 0..panels as usize {
        for &(share, weight) in rule {
            let w = (panel as f64 + share) * step;
            let ratio = (t.hypot(closest * w.sinh()) / h).powi(2);
            sum += weight * w.cosh() * if ratio > 0.0 { ratio.ln_1p() / ratio } else { 1.0 };
        }
    }
    sum * step * (closest / h) * t / 2.0
}

/// Functions whose mixed derivative in `u` and `v` is each integrand at `r = (h, u, v)`.
fn antiderivatives(h: f64, u: f64, v: f64, rule: &[(f64, f64)]) -> Integrals {
    let r = length([h, u, v]);
    let solid_angle = if h > 0.0 { (u * (v / r)).atan2(h) } else { 0.0 };
    let potential = |u: f64, v: f64| vanishing(u, (v / u.hypot(h)).asinh());
    let logarithm = |u: f64, v: f64| vanishing(v, r.ln()) + u.hypot(h) * v.atan2(u.hypot(h));
    let normal = normal_edge_integral(h, u, v, rule) + normal_edge_integral(h, v, u, rule);
    Integrals {
        first: potential(u, v) + potential(v, u) - h * solid_angle,
        second: [normal, logarithm(u, v), logarithm(v, u)],
        third: [solid_angle, -(v + r).ln(), -(u + r).ln()],
    }
}

fn ends(span: Span) -> [(f64, f64); 2] {
    [(span.start, -1.0), (span.start + span.width, 1.0)]
}

/// A rectangle at `x = height`. The third integral is infinite in its plane if the target is its corner.
pub fn rectangle(height: f64, [y, z]: [Span; 2], rule: &[(f64, f64)]) -> Integrals {
    let mut sum = Integrals::default();
    for (u, u_sign) in ends(y) {
        for (v, v_sign) in ends(z) {
            sum.add(&antiderivatives(height, u, v, rule), [u_sign * v_sign; 3]);
        }
    }
    sum
}

/// An integrand of degree `-k` has the volume integral `Σ (n·r) ∫ dS / (3 - k)` over the faces.
pub fn cuboid(block: &Block, rule: &[(f64, f64)]) -> Integrals {
    let mut sum = Integrals::default();
    for axis in 0..3 {
        for (height, sign) in ends(block[axis]).into_iter().filter(|&(height, _)| height > 0.0) {
            let mut face = rectangle(height, [block[(axis + 1) % 3], block[(axis + 2) % 3]], rule);
            face.second.rotate_right(axis);
            face.third.rotate_right(axis);
            sum.add(&face, [0.5, 0.5, 1.0].map(|share| share * sign * height));
        }
    }
    sum
}
