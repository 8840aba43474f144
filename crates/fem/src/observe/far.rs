//! The far-field amplitude f of all sources, where `E -> f exp(-jkr) / r`.
//!
//! In the direction r it is the transverse part of the integral of `(p - jk r x m) exp(jk r . y) / (4 pi)` over the points
//! y of the particles' surfaces, with the currents `p = n x curl E` and `m = n x E`.

use super::FieldSolution;
use crate::boundary::lanes::{dot, in_lanes, splat};
use crate::boundary::radiate::{PointSources, SOURCE_PARTS};
use crate::system::ScatteringSystem;
use oseen_mesh::Vec3;
use oseen_numerics::dense::column;
use oseen_numerics::simd::dispatch;
use oseen_numerics::{parallel, quadrature::gauss_legendre, trig::sin_cos};
use pulp::{Simd, WithSimd};
use std::f64::consts::PI;

/// Directions with their weights, which integrate the squared far field of sources within `size / k` of the origin.
///
/// They cover the positive side of `mirrors` only.
pub fn sphere_rule(size: f64, mirrors: usize) -> (Vec<Vec3>, Vec<f64>) {
    // The squared field has twice the degree of the highest multipole that matters (Wiscombe's count).
    let rings = ((size + 4.0 * size.cbrt() + 3.0) as usize).next_multiple_of(2);
    let (copies, mut rule) = (f64::from(1 << mirrors.count_ones()), (Vec::new(), Vec::new()));
    for (height, weight) in gauss_legendre(rings) {
        let (z, radius) = (2.0 * height - 1.0, 2.0 * (height * (1.0 - height)).sqrt());
        for step in 0..2 * rings {
            let (y, x) = (PI * (step as f64 + 0.5) / rings as f64).sin_cos();
            let ray = Vec3([radius * x, radius * y, z]);
            if (0..3).all(|axis| mirrors >> axis & 1 == 0 || ray[axis] > 0.0) {
                rule.extend([(ray, 2.0 * weight * PI / rings as f64 * copies)]);
            }
        }
    }
    rule
}

struct Transform<'a> {
    k: f64,
    rays: &'a [Vec<f64>; 3],
    point_sources: &'a [PointSources<'a>],
    /// For p and then m, the real and then the imaginary components, each for all rays.
    sums: &'a mut [f64],
}

impl WithSimd for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [x, y, z] = self.rays.each_ref().map(|parts| S::as_simd_f64s(parts).0);
        let all = S::as_mut_simd_f64s(self.sums).0;
        for lane in 0..x.len() {
            let mut sums = [[[simd.splat_f64s(0.0); 3]; 2]; 2];
            for PointSources { points, values } in self.point_sources {
                let parts: [&[f64]; 2 * SOURCE_PARTS] = std::array::from_fn(|part| column(*values, part));
                for (index, &point) in points.iter().enumerate() {
                    let (sine, cosine) =
                        sin_cos(simd, dot(simd, [x[lane], y[lane], z[lane]], splat(simd, point * self.k)));
                    for (which, [real, imaginary]) in sums.iter_mut().enumerate() {
                        for axis in 0..3 {
                            let re = simd.splat_f64s(parts[4 * which + axis][index]);
                            let im = parts[SOURCE_PARTS + 4 * which + axis][index];
                            real[axis] = simd.mul_add_e_f64s(
                                sine,
                                simd.splat_f64s(-im),
                                simd.mul_add_e_f64s(cosine, re, real[axis]),
                            );
                            let sum = simd.mul_add_e_f64s(sine, re, imaginary[axis]);
                            imaginary[axis] = simd.mul_add_e_f64s(cosine, simd.splat_f64s(im), sum);
                        }
                    }
                }
            }
            for (part, &sum) in sums.as_flattened().as_flattened().iter().enumerate() {
                all[part * x.len() + lane] = sum;
            }
        }
    }
}

/// The real and imaginary parts of f in each direction, that of a point source included.
pub fn amplitudes(system: &ScatteringSystem, solution: &FieldSolution, rays: &[Vec3]) -> Vec<[Vec3; 2]> {
    const AT_ONCE: usize = 256;
    let nodes = (0..system.images.len())
        .flat_map(|body| system.operator_of(body).surface.tree.top().into_iter().map(move |node| (body, node)));
    let (point_sources, k): (Vec<_>, _) =
        (nodes.map(|(body, node)| system.point_sources(body, node, &solution.cluster_sources)).collect(), solution.k);
    let chunks = parallel::map(rays.chunks(AT_ONCE), |rays| {
        let lanes = in_lanes(rays);
        let (count, mut sums) = (lanes[0].len(), vec![0.0; 12 * lanes[0].len()]);
        dispatch(Transform { k, rays: &lanes, point_sources: &point_sources, sums: &mut sums });
        let amplitude = |(index, &ray): (usize, &Vec3)| {
            let [p_re, p_im, m_re, m_im] =
                [0, 3, 6, 9].map(|first| Vec3([0, 1, 2].map(|axis| sums[(first + axis) * count + index])));
            let (radiated, own) =
                ([p_re + ray.cross(m_im) * k, p_im - ray.cross(m_re) * k], system.background.far_field(k, ray));
            let parts = [0, 1].map(|part| radiated[part] * (0.25 / PI) + own[part]);
            parts.map(|part| part - ray * ray.dot(part))
        };
        rays.iter().enumerate().map(amplitude).collect::<Vec<_>>()
    });
    chunks.concat()
}
