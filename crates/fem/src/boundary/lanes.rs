//! Vectors of space, side by side in SIMD registers.

use oseen_mesh::Vec3;
use oseen_numerics::simd::dispatch;
use pulp::{Simd, WithSimd};

/// The doubles in a SIMD vector of this machine.
pub fn lane_count() -> usize {
    struct Count;
    impl WithSimd for Count {
        type Output = usize;

        fn with_simd<S: Simd>(self, _: S) -> usize {
            size_of::<S::f64s>() / size_of::<f64>()
        }
    }
    dispatch(Count)
}

/// Three-dimensional vectors, one per SIMD lane.
pub type Lanes<S> = [<S as Simd>::f64s; 3];

#[inline(always)]
pub fn splat<S: Simd>(simd: S, vector: Vec3) -> Lanes<S> {
    [simd.splat_f64s(vector[0]), simd.splat_f64s(vector[1]), simd.splat_f64s(vector[2])]
}

#[inline(always)]
pub fn dot<S: Simd>(simd: S, a: Lanes<S>, b: Lanes<S>) -> S::f64s {
    simd.mul_add_e_f64s(a[0], b[0], simd.mul_add_e_f64s(a[1], b[1], simd.mul_f64s(a[2], b[2])))
}

#[inline(always)]
pub fn cross<S: Simd>(simd: S, a: Lanes<S>, b: Lanes<S>) -> Lanes<S> {
    [
        simd.sub_f64s(simd.mul_f64s(a[1], b[2]), simd.mul_f64s(a[2], b[1])),
        simd.sub_f64s(simd.mul_f64s(a[2], b[0]), simd.mul_f64s(a[0], b[2])),
        simd.sub_f64s(simd.mul_f64s(a[0], b[1]), simd.mul_f64s(a[1], b[0])),
    ]
}

/// Each coordinate of some points, with the last point repeated to fill the lanes.
pub fn in_lanes(points: &[Vec3]) -> [Vec<f64>; 3] {
    let padded = 0..points.len().next_multiple_of(lane_count());
    [0, 1, 2].map(|axis| padded.clone().map(|index| points[index.min(points.len() - 1)][axis]).collect())
}
