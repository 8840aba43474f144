//! The far-field amplitude f of all sources, where `E -> f exp(-jkr) / r`.
//!
//! In the direction r it is the transverse part of the integral of `(p - jk r x m) exp(jk r . y) / (4 pi)` over the points
//! y of the particles' surfaces, with the currents `p = n x curl E` and `m = n x E`.

use super::FieldSolution;
use crate::boundary::lanes::{Lanes, dot, in_lanes, splat};
use crate::boundary::radiate::{PointSources, SOURCE_PARTS};
use crate::measured::radiated_degree;
use crate::symmetry::Parity;
use crate::system::ScatteringSystem;
use oseen_geometry::{Placement, mirrors::ALL};
use oseen_mesh::Vec3;
use oseen_numerics::dense::column;
use oseen_numerics::simd::dispatch;
use oseen_numerics::{Complex64, parallel, quadrature::gauss_legendre, trig::sin_cos};
use pulp::{Simd, WithSimd};
use std::f64::consts::PI;
use std::ops::Range;

/// Directions with their weights, which integrate the squared far field of sources within `size / k` of the origin.
///
/// They cover the positive side of `mirrors` only.
pub fn sphere_rule(size: f64, mirrors: usize) -> (Vec<Vec3>, Vec<f64>) {
    // The squared field has twice the degree of the highest multipole that matters.
    let rings = radiated_degree(size).next_multiple_of(2);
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
    /// If the sources are those of one octant alone, the parity with which the others follow from them.
    octant: Option<Parity>,
    /// For p and then m, the real and then the imaginary components, each for all rays.
    sums: &'a mut [f64],
}

/// Whether a component of p (0) or m (1) is odd in a coordinate. p is a polar vector, and m an axial one.
fn is_odd(parity: Parity, which: usize, component: usize, axis: usize) -> bool {
    (parity.sign(1 << axis) < 0.0) ^ (component == axis) ^ (which == 1)
}

/// The real and the imaginary components of p and of m.
type Sums<S> = [[[<S as Simd>::f64s; 3]; 2]; 2];

/// Over the eight images of a point, `exp(jk r . y)` sums to a product of `2 cos` or `2j sin` of each term of `k r . y`.
#[inline(always)]
fn sum_over_octants<S: Simd>(simd: S, k: f64, rays: Lanes<S>, sources: &PointSources, parity: Parity) -> Sums<S> {
    let mut sums = [[[simd.splat_f64s(0.0); 3]; 2]; 2];
    let parts: [&[f64]; 2 * SOURCE_PARTS] = std::array::from_fn(|part| column(sources.values, part));
    let odd =
        [0, 1].map(|which| [0, 1, 2].map(|part| [0, 1, 2].map(|axis| usize::from(is_odd(parity, which, part, axis)))));
    for (index, point) in sources.points.iter().enumerate() {
        let mut factors = [[simd.splat_f64s(0.0); 2]; 3];
        for (axis, factors) in factors.iter_mut().enumerate() {
            (factors[1], factors[0]) = sin_cos(simd, simd.mul_f64s(rays[axis], simd.splat_f64s(k * point[axis])));
        }
        for (which, sums) in sums.iter_mut().enumerate() {
            for (component, &[x, y, z]) in odd[which].iter().enumerate() {
                let weight = simd.mul_f64s(simd.mul_f64s(factors[0][x], factors[1][y]), factors[2][z]);
                for (part, sums) in sums.iter_mut().enumerate() {
                    let source = simd.splat_f64s(parts[SOURCE_PARTS * part + 4 * which + component][index]);
                    sums[component] = simd.mul_add_e_f64s(weight, source, sums[component]);
                }
            }
        }
    }
    for ([real, imaginary], odd) in sums.iter_mut().zip(odd) {
        for (component, odd) in odd.iter().enumerate() {
            let factor = 8.0 * Complex64::I.powu(odd.iter().sum::<usize>() as u32);
            let (re, im) = (simd.splat_f64s(factor.re), simd.splat_f64s(factor.im));
            let (a, b) = (real[component], imaginary[component]);
            real[component] = simd.sub_f64s(simd.mul_f64s(re, a), simd.mul_f64s(im, b));
            imaginary[component] = simd.mul_add_e_f64s(re, b, simd.mul_f64s(im, a));
        }
    }
    sums
}

#[inline(always)]
fn sum_over_points<S: Simd>(simd: S, k: f64, rays: Lanes<S>, point_sources: &[PointSources]) -> Sums<S> {
    let mut sums = [[[simd.splat_f64s(0.0); 3]; 2]; 2];
    for PointSources { points, values } in point_sources {
        let parts: [&[f64]; 2 * SOURCE_PARTS] = std::array::from_fn(|part| column(*values, part));
        for (index, &point) in points.iter().enumerate() {
            let (sine, cosine) = sin_cos(simd, dot(simd, rays, splat(simd, point * k)));
            for (which, [real, imaginary]) in sums.iter_mut().enumerate() {
                for axis in 0..3 {
                    let re = simd.splat_f64s(parts[4 * which + axis][index]);
                    let im = parts[SOURCE_PARTS + 4 * which + axis][index];
                    let sum = simd.mul_add_e_f64s(cosine, re, real[axis]);
                    real[axis] = simd.mul_add_e_f64s(sine, simd.splat_f64s(-im), sum);
                    let sum = simd.mul_add_e_f64s(sine, re, imaginary[axis]);
                    imaginary[axis] = simd.mul_add_e_f64s(cosine, simd.splat_f64s(im), sum);
                }
            }
        }
    }
    sums
}

impl WithSimd for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let [x, y, z] = self.rays.each_ref().map(|parts| S::as_simd_f64s(parts).0);
        let all = S::as_mut_simd_f64s(self.sums).0;
        for lane in 0..x.len() {
            let rays = [x[lane], y[lane], z[lane]];
            let sums = match self.octant {
                Some(parity) => sum_over_octants(simd, self.k, rays, &self.point_sources[0], parity),
                None => sum_over_points(simd, self.k, rays, self.point_sources),
            };
            for (part, &sum) in sums.as_flattened().as_flattened().iter().enumerate() {
                all[part * x.len() + lane] = sum;
            }
        }
    }
}

/// The real and imaginary parts of f in each direction, that of a point source included.
pub fn amplitudes(system: &ScatteringSystem, solution: &FieldSolution, rays: &[Vec3]) -> Vec<[Vec3; 2]> {
    of_bodies(system, solution, 0..system.images.len(), rays)
}

/// The same with the currents of some bodies alone.
pub fn of_bodies(
    system: &ScatteringSystem,
    solution: &FieldSolution,
    bodies: Range<usize>,
    rays: &[Vec3],
) -> Vec<[Vec3; 2]> {
    const AT_ONCE: usize = 256;
    let (scene, k, own) = (system.scene, solution.k, &system.operators[0].surface.quadrature);
    let is_lone = scene.mirrors == ALL && scene.bodies.len() == 1 && scene.bodies[0].placement.axes == Placement::AXES;
    let in_octant = is_lone.then(|| own.sources(solution.currents[0].as_ref(), &system.sectors[0].finder.scalars));
    let of_body = |body: usize| {
        let nodes = system.operator_of(body).surface.tree.top().into_iter();
        nodes.map(move |node| system.point_sources(body, node, solution.sources(system)))
    };
    let point_sources: Vec<_> = match &in_octant {
        Some(values) => vec![PointSources { points: own.positions(), values: values.as_ref() }],
        None => bodies.flat_map(of_body).collect(),
    };
    let octant = is_lone.then_some(system.parity);
    let chunks = parallel::map(rays.chunks(AT_ONCE), |rays| {
        let lanes = in_lanes(rays);
        let (count, mut sums) = (lanes[0].len(), vec![0.0; 12 * lanes[0].len()]);
        dispatch(Transform { k, rays: &lanes, point_sources: &point_sources, octant, sums: &mut sums });
        let amplitude = |(index, &ray): (usize, &Vec3)| {
            let [p_re, p_im, m_re, m_im] =
                [0, 3, 6, 9].map(|first| Vec3([0, 1, 2].map(|axis| sums[(first + axis) * count + index])));
            let (radiated, own) = (
                [p_re + ray.cross(m_im) * k, p_im - ray.cross(m_re) * k],
                system.backgrounds[solution.light].far_field(k, ray),
            );
            let parts = [0, 1].map(|part| radiated[part] * (0.25 / PI) + own[part]);
            parts.map(|part| part - ray * ray.dot(part))
        };
        rays.iter().enumerate().map(amplitude).collect::<Vec<_>>()
    });
    chunks.concat()
}
