//! The Robin data that the sources on the particle's surface M put on the shell's outer surface F.
//!
//! The load on a function v is `-(U, v)` with `U = n x curl E - jk E_t`, which is the integral over F of
//! `jk E . v + curl E . (n x v)`. M and F never meet, so plain Gauss rules serve. p, m and g are as in [`super`].

use super::lanes::{cross, dot, splat};
use super::sources::{Entries, Kernel, SourceLanes, Sources};
use oseen_elements::surface::{FaceQuadrature, SurfacePoint};
use oseen_mesh::Vec3;
use oseen_numerics::dense::{Mat, MatRef, add_to_rows, product};
use oseen_numerics::{abort, parallel, trig::sin_cos};
use pulp::Simd;
use std::f64::consts::PI;

/// A point of F, or a mirror image of one, with the weighted vectors v and n x v of its two reference components.
struct TestPoint {
    position: Vec3,
    vectors: [(Vec3, Vec3); 2],
}

struct RobinKernel<'a> {
    wavenumbers: &'a [f64],
}

impl Kernel for RobinKernel<'_> {
    /// Reflecting the receiver has the effect of reflecting all sources.
    type Receiver = Vec<TestPoint>;

    #[inline(always)]
    fn evaluate<S: Simd>(&self, simd: S, images: &Vec<TestPoint>, source: &SourceLanes<S>, entries: &mut [Entries<S>]) {
        let zero = simd.splat_f64s(0.0);
        entries.fill([[[zero; 6]; 2]; 2]);
        for image in images {
            let (x, y) = (splat(simd, image.position), source.position);
            let d = [simd.sub_f64s(x[0], y[0]), simd.sub_f64s(x[1], y[1]), simd.sub_f64s(x[2], y[2])];
            let distance = simd.sqrt_f64s(dot(simd, d, d));
            let inverse = simd.div_f64s(simd.splat_f64s(1.0), distance);
            let inverse_square = simd.mul_f64s(inverse, inverse);
            // With grad g = h d, these real factors multiply jk g, h, jk h and k^2 g.
            let mut factors = [[zero; 10]; 2];
            for (factors, &(v, u)) in factors.iter_mut().zip(&image.vectors) {
                let (v, u) = (splat(simd, v), splat(simd, u));
                let (v_d, u_d) = (cross(simd, v, d), cross(simd, u, d));
                for axis in 0..2 {
                    let (p, m) = (source.electric[axis], source.magnetic[axis]);
                    (factors[axis], factors[2 + axis]) = (dot(simd, v, p), dot(simd, u_d, p));
                    (factors[4 + axis], factors[6 + axis]) = (dot(simd, v_d, m), dot(simd, u, m));
                }
                factors[8] = simd.mul_f64s(dot(simd, u, d), source.divergence);
                factors[9] = simd.mul_f64s(dot(simd, v, d), source.area);
            }
            for (entries, &k) in entries.iter_mut().zip(self.wavenumbers) {
                let k = simd.splat_f64s(k);
                let phase = simd.mul_f64s(k, distance);
                let (sine, cosine) = sin_cos(simd, phase);
                // 4 pi g = g_cos - j g_sin, and h = -(1 + jkR) g / R^2.
                let (g_cos, g_sin) = (simd.mul_f64s(cosine, inverse), simd.mul_f64s(sine, inverse));
                let minus_h_re = simd.mul_f64s(simd.mul_add_e_f64s(phase, g_sin, g_cos), inverse_square);
                let h = [
                    simd.neg_f64s(minus_h_re),
                    simd.mul_f64s(simd.sub_f64s(g_sin, simd.mul_f64s(phase, g_cos)), inverse_square),
                ];
                let jk_g = [simd.mul_f64s(k, g_sin), simd.mul_f64s(k, g_cos)];
                let jk_h = [simd.neg_f64s(simd.mul_f64s(k, h[1])), simd.mul_f64s(k, h[0])];
                let k2_g = [simd.mul_f64s(k, jk_g[1]), simd.neg_f64s(simd.mul_f64s(k, jk_g[0]))];
                for (entries, f) in entries.iter_mut().zip(&factors) {
                    for (part, sums) in entries.iter_mut().enumerate() {
                        for axis in 0..2 {
                            let electric = simd.mul_add_e_f64s(jk_g[part], f[axis], sums[axis]);
                            sums[axis] = simd.mul_add_e_f64s(h[part], f[2 + axis], electric);
                            let magnetic = simd.mul_add_e_f64s(jk_h[part], f[4 + axis], sums[2 + axis]);
                            sums[2 + axis] = simd.mul_add_e_f64s(k2_g[part], f[6 + axis], magnetic);
                        }
                        sums[4] = simd.mul_add_e_f64s(h[part], f[8], sums[4]);
                        sums[5] = simd.mul_add_e_f64s(jk_h[part], f[9], sums[5]);
                    }
                }
            }
        }
    }
}

/// For each wavenumber a real and an imaginary matrix, whose columns give the loads on F from the source coefficients.
pub fn load_matrices(
    sources: &Sources,
    outer: &FaceQuadrature,
    images: &[(usize, f64)],
    wavenumbers: &[f64],
) -> Vec<Mat<f64>> {
    /// Faces of F that are integrated side by side. More would only hold more memory.
    const AT_ONCE: usize = 16;
    let kernel = RobinKernel { wavenumbers };
    let (parts, functions) = (2 * wavenumbers.len(), outer.values.nrows());
    let on_face = |face: usize| {
        let reflect = |point: &SurfacePoint, &(planes, sign): &(usize, f64)| {
            let vectors = point.gradients.map(|gradient| gradient.reflected(planes) * (sign * point.area / (4.0 * PI)));
            let normal = point.normal.reflected(planes);
            TestPoint { position: point.position.reflected(planes), vectors: vectors.map(|v| (v, normal.cross(v))) }
        };
        let receivers: Vec<_> =
            outer.points[face].iter().map(|p| images.iter().map(|image| reflect(p, image)).collect()).collect();
        let mut blocks = vec![Mat::zeros(sources.size(), functions); parts];
        for source in 0..sources.faces() {
            abort::poll();
            let (integrals, places) = (sources.integrate(&kernel, &receivers, source), sources.places(source));
            let by_test = MatRef::from_column_major_slice(&integrals, places.len() * parts, outer.values.ncols());
            let tested = product(by_test, outer.values.transpose());
            for (part, block) in blocks.iter_mut().enumerate() {
                add_to_rows(block.as_mut(), &places, tested.subrows(part * places.len(), places.len()));
            }
        }
        (face, blocks)
    };
    let mut matrices = vec![Mat::zeros(sources.size(), outer.traces.unknowns.len()); parts];
    for first in (0..outer.faces.len()).step_by(AT_ONCE) {
        for (face, blocks) in parallel::map(first..outer.faces.len().min(first + AT_ONCE), on_face) {
            for (matrix, block) in matrices.iter_mut().zip(&blocks) {
                for (local, &place) in outer.traces.places[face].iter().enumerate() {
                    matrix
                        .col_as_slice_mut(place)
                        .iter_mut()
                        .zip(block.col_as_slice(local))
                        .for_each(|(sum, x)| *sum += x);
                }
            }
        }
    }
    matrices
}
