//! The Stratton-Chu integral of [`super`] as a direct sum: the field of point sources at other points.

use super::lanes::{dot, in_lanes};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, column};
use oseen_numerics::simd::dispatch;
use oseen_numerics::trig::sin_cos;
use pulp::{Simd, WithSimd};
use std::f64::consts::PI;

/// Columns per set of real sources: p, (div p) / k^2, m and div m, each times its point's area.
pub const SOURCE_PARTS: usize = 8;
/// Columns per field: E and curl E, first their real parts and then their imaginary ones.
pub const FIELD_PARTS: usize = 12;
/// Sources whose kernel values stay in the first-level cache.
const TILE: usize = 48;

/// Points with one row of `values` each.
pub struct PointSources<'a> {
    pub points: Vec<Vec3>,
    pub values: MatRef<'a, f64>,
}

/// `4 pi` times g, k^2 g and h, where `grad g = h d`; and the vector d from source to target.
#[derive(Clone, Copy)]
struct Pair<S: Simd> {
    direct: [[S::f64s; 2]; 2],
    slope: [S::f64s; 2],
    offset: [S::f64s; 3],
}

#[inline(always)]
fn pair<S: Simd>(simd: S, k: f64, target: [S::f64s; 3], source: Vec3) -> Pair<S> {
    let d = [
        simd.sub_f64s(target[0], simd.splat_f64s(source[0])),
        simd.sub_f64s(target[1], simd.splat_f64s(source[1])),
        simd.sub_f64s(target[2], simd.splat_f64s(source[2])),
    ];
    let distance = simd.sqrt_f64s(dot(simd, d, d));
    let inverse = simd.div_f64s(simd.splat_f64s(1.0), distance);
    let (phase, inverse_square) = (simd.mul_f64s(simd.splat_f64s(k), distance), simd.mul_f64s(inverse, inverse));
    let (sine, cosine) = sin_cos(simd, phase);
    let (g_cos, g_sin, square) = (simd.mul_f64s(cosine, inverse), simd.mul_f64s(sine, inverse), simd.splat_f64s(k * k));
    let g = [g_cos, simd.neg_f64s(g_sin)];
    let slope = [
        simd.neg_f64s(simd.mul_f64s(simd.mul_add_e_f64s(phase, g_sin, g_cos), inverse_square)),
        simd.mul_f64s(simd.sub_f64s(g_sin, simd.mul_f64s(phase, g_cos)), inverse_square),
    ];
    Pair { direct: [g, [simd.mul_f64s(square, g[0]), simd.mul_f64s(square, g[1])]], slope, offset: d }
}

/// The sum of `g a + grad g s + grad g x b`, where `own` holds a and s. That is E, or with k^2 g it is curl E.
#[inline(always)]
fn sum_over<S: Simd>(simd: S, pairs: &[Pair<S>], which: usize, own: [&[f64]; 4], b: [&[f64]; 3]) -> [[S::f64s; 3]; 2] {
    let mut sums = [[simd.splat_f64s(0.0); 3]; 2];
    let count = pairs.len();
    let own = [&own[0][..count], &own[1][..count], &own[2][..count], &own[3][..count]];
    let b = [&b[0][..count], &b[1][..count], &b[2][..count]];
    for (index, Pair { direct, slope, offset }) in pairs.iter().enumerate() {
        for (axis, next, last) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
            let mut turned = simd.mul_f64s(offset[axis], simd.splat_f64s(own[3][index]));
            turned = simd.mul_add_e_f64s(offset[next], simd.splat_f64s(b[last][index]), turned);
            turned = simd.mul_add_e_f64s(offset[last], simd.splat_f64s(-b[next][index]), turned);
            let a = simd.splat_f64s(own[axis][index]);
            for part in 0..2 {
                let sum = simd.mul_add_e_f64s(direct[which][part], a, sums[part][axis]);
                sums[part][axis] = simd.mul_add_e_f64s(slope[part], turned, sum);
            }
        }
    }
    sums
}

struct Sum<'a> {
    k: f64,
    targets: &'a [Vec<f64>; 3],
    point_sources: &'a [PointSources<'a>],
    with_curl: bool,
    /// Column by column.
    fields: &'a mut [f64],
}

impl WithSimd for Sum<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [x, y, z] = self.targets.each_ref().map(|coordinates| S::as_simd_f64s(coordinates).0);
        let (fields, mut pairs) = (S::as_mut_simd_f64s(self.fields).0, Vec::with_capacity(TILE));
        for PointSources { points, values } in self.point_sources {
            for (tile, points) in points.chunks(TILE).enumerate() {
                let parts: Vec<&[f64]> =
                    (0..values.ncols()).map(|part| &column(*values, part)[tile * TILE..]).collect();
                for lane in 0..x.len() {
                    pairs.clear();
                    for &point in points {
                        pairs.push(pair(simd, self.k, [x[lane], y[lane], z[lane]], point));
                    }
                    for (set, parts) in parts.chunks_exact(SOURCE_PARTS).enumerate() {
                        for (which, own, other) in [(0, &parts[..4], &parts[4..]), (1, &parts[4..], &parts[..4])] {
                            if which == 1 && !self.with_curl {
                                break;
                            }
                            let own = [own[0], own[1], own[2], own[3]];
                            let sums = sum_over(simd, &pairs, which, own, [other[0], other[1], other[2]]);
                            for (index, &sum) in sums.as_flattened().iter().enumerate() {
                                let part = FIELD_PARTS * set + 6 * (index / 3) + 3 * which + index % 3;
                                let field = &mut fields[part * x.len() + lane];
                                *field = simd.add_f64s(*field, sum);
                            }
                        }
                    }
                }
            }
        }
    }
}

/// One row per target, with the field of each of the `sets` of sources. The curl may be left at zero.
pub fn radiate(k: f64, targets: &[Vec3], point_sources: &[PointSources], sets: usize, with_curl: bool) -> Mat<f64> {
    let lanes = in_lanes(targets);
    let rows = lanes[0].len();
    let mut fields = vec![0.0; rows * FIELD_PARTS * sets];
    dispatch(Sum { k, targets: &lanes, point_sources, with_curl, fields: &mut fields });
    Mat::from_fn(targets.len(), FIELD_PARTS * sets, |row, part| fields[part * rows + row] / (4.0 * PI))
}
