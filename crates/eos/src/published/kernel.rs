//! The innermost loops: the field that the past of one element makes at one target, for all mirror images at once.

use super::grid::{Field, halves, joined};
use super::history::Images;
use super::interior::Medium;
use super::weights::Tap;
use crate::mirrors::IMAGES;
use oseen_geometry::Vec3;
use pulp::Simd;

/// One element as a target sees it.
pub struct View<'a, const WIDTH: usize> {
    /// For the mirror image of the element that lies toward +x, +y and +z.
    pub taps: &'a [Tap],
    /// The signs of its true offset.
    pub signs: [f64; 3],
    /// From the first tap's lag on.
    pub past: &'a [[Images; WIDTH]],
    /// The axis of a panel's outward normal, which is positive in the first octant.
    pub normal: usize,
}

/// How a density makes a field.
pub trait Kernel<const WIDTH: usize>: Copy + Sync {
    fn add<S: Simd>(self, simd: S, view: &View<'_, WIDTH>, field: &mut [Images; 6]);
}

#[inline(always)]
fn register<S: Simd>(lanes: &Images, index: usize) -> S::f64s {
    S::as_simd_f64s(&lanes.0).0[index]
}

#[inline(always)]
fn add_to<S: Simd>(simd: S, lanes: &mut Images, index: usize, term: S::f64s) {
    let register = &mut S::as_mut_simd_f64s(&mut lanes.0).0[index];
    *register = simd.add_f64s(*register, term);
}

/// The surface integral: E gains A n×B + (n×E)×V + (n·E)V, and B gains −A n×E/c² + (n×B)×V + (n·B)V.
#[derive(Clone, Copy)]
pub struct Surface {
    pub inverse_speed_squared: f64,
}

/// The surface integral of a density at rest, which no medium changes: (n×s)×V + (n·s)V for s = E and s = B.
#[inline(always)]
pub fn static_field(normal: Vec3, density: &Field, weight: Vec3) -> Field {
    let [electric, magnetic] = halves(density);
    let field = |half: Vec3| normal.cross(half).cross(weight) + weight * normal.dot(half);
    joined([field(electric), field(magnetic)])
}

impl Surface {
    /// The normal is along `N`, and `P` and `Q` follow it in cyclic order.
    #[inline(always)]
    fn add_facing<S: Simd, const N: usize, const P: usize, const Q: usize>(
        self,
        simd: S,
        view: &View<'_, 6>,
        field: &mut [Images; 6],
    ) {
        for index in 0..IMAGES / S::F64_LANES {
            let mut sums = [simd.splat_f64s(0.0); 6];
            for (tap, past) in view.taps.iter().zip(view.past) {
                let vn = simd.splat_f64s(tap[1 + N] * view.signs[N]);
                let vp = simd.splat_f64s(tap[1 + P] * view.signs[P]);
                let vq = simd.splat_f64s(tap[1 + Q] * view.signs[Q]);
                for (own, other, a) in [(0, 3, -tap[0] * self.inverse_speed_squared), (3, 0, tap[0])] {
                    let a = simd.splat_f64s(a);
                    let un = register::<S>(&past[own + N], index);
                    let up = register::<S>(&past[own + P], index);
                    let uq = register::<S>(&past[own + Q], index);
                    let along = simd.negate_mul_add_e_f64s(vp, up, simd.mul_add_e_f64s(vn, un, sums[own + N]));
                    sums[own + N] = simd.negate_mul_add_e_f64s(vq, uq, along);
                    sums[own + P] = simd.mul_add_e_f64s(vp, un, simd.mul_add_e_f64s(vn, up, sums[own + P]));
                    sums[own + Q] = simd.mul_add_e_f64s(vq, un, simd.mul_add_e_f64s(vn, uq, sums[own + Q]));
                    sums[other + P] = simd.negate_mul_add_e_f64s(a, uq, sums[other + P]);
                    sums[other + Q] = simd.mul_add_e_f64s(a, up, sums[other + Q]);
                }
            }
            for (lanes, sum) in field.iter_mut().zip(sums) {
                add_to(simd, lanes, index, sum);
            }
        }
    }
}

impl Kernel<6> for Surface {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, view: &View<'_, 6>, field: &mut [Images; 6]) {
        match view.normal {
            0 => self.add_facing::<S, 0, 1, 2>(simd, view, field),
            1 => self.add_facing::<S, 1, 2, 0>(simd, view, field),
            _ => self.add_facing::<S, 2, 0, 1>(simd, view, field),
        }
    }
}

/// The volume integral: E gains −μ A J − V ρ/ε, and B gains μ V×J.
#[derive(Clone, Copy)]
pub struct Volume(pub Medium);

impl Kernel<4> for Volume {
    #[inline(always)]
    fn add<S: Simd>(self, simd: S, view: &View<'_, 4>, field: &mut [Images; 6]) {
        let (mu, elastance) = (simd.splat_f64s(self.0.mu), simd.splat_f64s(1.0 / self.0.eps));
        for index in 0..IMAGES / S::F64_LANES {
            let [mut induced, mut charged, mut magnetic] = [[simd.splat_f64s(0.0); 3]; 3];
            for (tap, past) in view.taps.iter().zip(view.past) {
                let charge = register::<S>(&past[3], index);
                for a in 0..3 {
                    let (b, c) = ((a + 1) % 3, (a + 2) % 3);
                    let v = simd.splat_f64s(tap[1 + a] * view.signs[a]);
                    let current = register::<S>(&past[a], index);
                    induced[a] = simd.negate_mul_add_e_f64s(simd.splat_f64s(tap[0]), current, induced[a]);
                    charged[a] = simd.negate_mul_add_e_f64s(v, charge, charged[a]);
                    magnetic[c] = simd.mul_add_e_f64s(v, register::<S>(&past[b], index), magnetic[c]);
                    magnetic[b] = simd.negate_mul_add_e_f64s(v, register::<S>(&past[c], index), magnetic[b]);
                }
            }
            for a in 0..3 {
                let electric = simd.mul_add_e_f64s(mu, induced[a], simd.mul_f64s(elastance, charged[a]));
                add_to(simd, &mut field[a], index, electric);
                add_to(simd, &mut field[3 + a], index, simd.mul_f64s(mu, magnetic[a]));
            }
        }
    }
}
