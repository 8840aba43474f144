//! The integrand of the Robin data: `jk E . v + curl E . (n x v)` at a point of the outer surface F, for the field E of
//! a unit source at a point of the particle's surface M. p, m and g are as in [`super`].

use super::lanes::{Lanes, cross, dot, lane_count, splat};
use oseen_elements::surface::SurfacePoint;
use oseen_mesh::Vec3;
use oseen_numerics::simd::dispatch;
use oseen_numerics::trig::sin_cos;
use pulp::{Simd, WithSimd};

/// The kinds of unit source: the two reference components of p, the two of m, div m and (div p) / k^2.
pub const COMPONENTS: usize = 6;
/// The numbers that describe a source point: its position, p and m of each reference component, div m, and its area.
const FIELDS: usize = 17;

/// A point of F, or a mirror image of one, with the weighted vectors v and n x v of its two reference components.
pub struct TestPoint {
    pub position: Vec3,
    pub vectors: [(Vec3, Vec3); 2],
}

/// The points of one face of M, laid out for SIMD: each of the [`FIELDS`] for all points in turn.
pub struct SourcePoints(Vec<f64>);

impl SourcePoints {
    /// The last point is repeated to fill the lanes.
    pub fn new(points: &[SurfacePoint]) -> Self {
        let padded = points.len().next_multiple_of(lane_count());
        let mut numbers = vec![0.0; FIELDS * padded];
        for index in 0..padded {
            let point = &points[index.min(points.len() - 1)];
            let [a, b] = point.gradients.map(|gradient| gradient * point.area);
            let vectors = [point.position, a, b, point.normal.cross(a), point.normal.cross(b)];
            // div (n x E) = -n . curl E
            let fields = vectors.iter().flat_map(|v| v.0).chain([-point.curl_factor * point.area, point.area]);
            fields.enumerate().for_each(|(field, value)| numbers[field * padded + index] = value);
        }
        Self(numbers)
    }

    /// Fills `values`: columns by receiver, its component, wavenumber and real or imaginary part; rows by the source's
    /// component and point. A receiver is a point with all its mirror images, which stand for those of the sources.
    pub fn evaluate(&self, receivers: &[Vec<TestPoint>], wavenumbers: &[f64], values: &mut [f64]) {
        dispatch(Evaluation { sources: &self.0, receivers, wavenumbers, values });
    }
}

/// What does not depend on k, between a test point and the sources in the lanes.
struct Pair<S: Simd> {
    distance: S::f64s,
    inverse: S::f64s,
    /// For each component of the test point. With `grad g = h d`, they multiply jk g, h, jk h and k^2 g.
    factors: [[S::f64s; 10]; 2],
}

#[inline(always)]
fn pair<S: Simd>(simd: S, test: &TestPoint, source: &[S::f64s; FIELDS]) -> Pair<S> {
    let vector = |first: usize| -> Lanes<S> { [source[first], source[first + 1], source[first + 2]] };
    let (x, y) = (splat(simd, test.position), vector(0));
    let d = [simd.sub_f64s(x[0], y[0]), simd.sub_f64s(x[1], y[1]), simd.sub_f64s(x[2], y[2])];
    let distance = simd.sqrt_f64s(dot(simd, d, d));
    let mut factors = [[distance; 10]; 2];
    for (factors, &(v, u)) in factors.iter_mut().zip(&test.vectors) {
        let (v, u) = (splat(simd, v), splat(simd, u));
        let (v_d, u_d) = (cross(simd, v, d), cross(simd, u, d));
        for axis in 0..2 {
            let (p, m) = (vector(3 + 3 * axis), vector(9 + 3 * axis));
            (factors[axis], factors[2 + axis]) = (dot(simd, v, p), dot(simd, u_d, p));
            (factors[4 + axis], factors[6 + axis]) = (dot(simd, v_d, m), dot(simd, u, m));
        }
        factors[8] = simd.mul_f64s(dot(simd, u, d), source[15]);
        factors[9] = simd.mul_f64s(dot(simd, v, d), source[16]);
    }
    Pair { distance, inverse: simd.div_f64s(simd.splat_f64s(1.0), distance), factors }
}

/// `4 pi` times jk g, h, jk h and k^2 g: first their real parts, then their imaginary ones.
#[inline(always)]
fn greens<S: Simd>(simd: S, k: S::f64s, pair: &Pair<S>) -> [[S::f64s; 4]; 2] {
    let (phase, inverse_square) = (simd.mul_f64s(k, pair.distance), simd.mul_f64s(pair.inverse, pair.inverse));
    let (sine, cosine) = sin_cos(simd, phase);
    // 4 pi g = g_cos - j g_sin, and h = -(1 + jkR) g / R^2.
    let (g_cos, g_sin) = (simd.mul_f64s(cosine, pair.inverse), simd.mul_f64s(sine, pair.inverse));
    let h_re = simd.neg_f64s(simd.mul_f64s(simd.mul_add_e_f64s(phase, g_sin, g_cos), inverse_square));
    let h_im = simd.mul_f64s(simd.sub_f64s(g_sin, simd.mul_f64s(phase, g_cos)), inverse_square);
    let (jk_g_re, jk_g_im, minus_k) = (simd.mul_f64s(k, g_sin), simd.mul_f64s(k, g_cos), simd.neg_f64s(k));
    [
        [jk_g_re, h_re, simd.mul_f64s(minus_k, h_im), simd.mul_f64s(k, jk_g_im)],
        [jk_g_im, h_im, simd.mul_f64s(k, h_re), simd.mul_f64s(minus_k, jk_g_re)],
    ]
}

struct Evaluation<'a> {
    sources: &'a [f64],
    receivers: &'a [Vec<TestPoint>],
    wavenumbers: &'a [f64],
    values: &'a mut [f64],
}

impl WithSimd for Evaluation<'_> {
    type Output = ();

    /// Each stage is a short loop over the images, whose steps the processor can overlap.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let (sources, values) = (S::as_simd_f64s(self.sources).0, S::as_mut_simd_f64s(self.values).0);
        let (count, knots) = (sources.len() / FIELDS, self.wavenumbers.len());
        let (mut pairs, mut weights) = (Vec::with_capacity(8), Vec::with_capacity(8));
        for index in 0..count {
            let source: [S::f64s; FIELDS] = std::array::from_fn(|field| sources[field * count + index]);
            for (receiver, images) in self.receivers.iter().enumerate() {
                pairs.clear();
                for image in images {
                    pairs.push(pair(simd, image, &source));
                }
                for (knot, &k) in self.wavenumbers.iter().enumerate() {
                    weights.clear();
                    for pair in &pairs {
                        weights.push(greens(simd, simd.splat_f64s(k), pair));
                    }
                    for component in 0..2 {
                        let mut sums = [[simd.splat_f64s(0.0); COMPONENTS]; 2];
                        for (pair, weights) in pairs.iter().zip(&weights) {
                            let f = &pair.factors[component];
                            for (sums, &[jk_g, h, jk_h, k2_g]) in sums.iter_mut().zip(weights) {
                                for axis in 0..2 {
                                    let electric = simd.mul_add_e_f64s(jk_g, f[axis], sums[axis]);
                                    sums[axis] = simd.mul_add_e_f64s(h, f[2 + axis], electric);
                                    let magnetic = simd.mul_add_e_f64s(jk_h, f[4 + axis], sums[2 + axis]);
                                    sums[2 + axis] = simd.mul_add_e_f64s(k2_g, f[6 + axis], magnetic);
                                }
                                sums[4] = simd.mul_add_e_f64s(h, f[8], sums[4]);
                                sums[5] = simd.mul_add_e_f64s(jk_h, f[9], sums[5]);
                            }
                        }
                        let first = ((2 * receiver + component) * knots + knot) * 2 * COMPONENTS;
                        for (offset, &sum) in sums.as_flattened().iter().enumerate() {
                            values[(first + offset) * count + index] = sum;
                        }
                    }
                }
            }
        }
    }
}
