//! The field of an electron that passes the bodies, or flies through a hole in them, parallel to their axis.
//!
//! At a distance R from its path it is `exp(-j k_z z) (grad psi / q - j psi z_hat / gamma)` with `psi = K_0(q R)`,
//! `k_z = omega / v` and `q = k_z / gamma`, up to the factor in [`Scene::power_unit`] (García de Abajo, Rev. Mod. Phys. 82,
//! 2010). By Graf's theorem psi is the sum over m of `e_m I_m(q rho_<) K_m(q rho_>) cos m phi`, where e_m is 1 for m = 0 and
//! else 2. The electron radiates nothing by itself, so it loses what the bodies absorb and scatter.

use crate::excitation::{Background, Excitation};
use crate::sampling::{SampledRegion, knot_count};
use crate::scene::{Electron, Grid, Scene, SpectralPoint};
use oseen_geometry::planar::Point;
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result};

/// The decay of the field from the path to the nearest surface, in nepers, beyond which its square would underflow.
const MOST_DECAY: f64 = 200.0;

/// The logarithm of `I_m(x)`, and `I_m' / I_m`, by the power series. Its terms are all positive.
fn modified_i(m: usize, x: f64) -> [f64; 2] {
    let (mut term, mut sum, mut slope, mut step) = (1.0, 1.0, m as f64, 0.0);
    let mut logarithm: f64 = (1..=m).map(|n| (x / (2 * n) as f64).ln()).sum();
    while term > 1e-16 * sum {
        step += 1.0;
        term *= x * x / (4.0 * step * (step + m as f64));
        (sum, slope) = (sum + term, slope + (m as f64 + 2.0 * step) * term);
        if sum > 1e200 {
            (logarithm, term, slope, sum) = (logarithm + sum.ln(), term / sum, slope / sum, 1.0);
        }
    }
    [logarithm + sum.ln(), slope / (x * sum)]
}

/// The same for `K_m`. `K_n` is the integral of `exp(-x cosh t) cosh(n t)` from 0 on, for which the trapezoidal rule
/// converges exponentially. That gives the orders 0 and 1, and the recurrence the others.
fn modified_k(m: usize, x: f64) -> [f64; 2] {
    let (step, mut sums) = (0.25 / (1.0 + x / 8.0).sqrt(), [0.5, 0.5]);
    for cosh in (1..).map(|n| (step * f64::from(n)).cosh()).take_while(|cosh| x * (cosh - 1.0) < 40.0) {
        let value = (x * (1.0 - cosh)).exp();
        sums = [sums[0] + value, sums[1] + value * cosh];
    }
    let (mut logarithm, mut ratio) = ((step * sums[0]).ln() - x, sums[1] / sums[0]);
    for n in 1..=m {
        (logarithm, ratio) = (logarithm + ratio.ln(), ratio.recip() + 2.0 * n as f64 / x);
    }
    [logarithm, m as f64 / x - ratio]
}

impl Electron {
    /// The size of `k_z`.
    pub fn wavenumber(self, sample: &SpectralPoint) -> f64 {
        sample.k / self.velocity.abs()
    }

    /// The point of a surface that is nearest to the path. It refuses what this field does not describe.
    pub fn nearest_surface(self, scene: &Scene, samples: &[SpectralPoint]) -> Result<Point> {
        let (mut nearest, gap) = (Point::ONE * f64::MAX, |point: Point| (point.re - self.distance).abs());
        for body in &scene.bodies {
            let (points, path) = (body.segments().concat(), &body.part.path);
            let own = points.iter().copied().fold(points[0], |a, b| if gap(b) < gap(a) { b } else { a });
            let is_crossed = points.iter().any(|it| (it.re < self.distance) != (own.re < self.distance));
            if is_crossed || gap(own) < 1e-2 * body.outline.radius {
                return Err(invalid(format!(
                    "the electron hits {path}, or passes within {:.2} nm of it. The loss inside a material depends on the \
                     microscope's aperture, and is not computed. Move light.position beside the particle, or into a hole.",
                    1e-2 * body.outline.radius
                )));
            } else if body.part.fillings.iter().any(|filling| filling.material.is_none()) {
                return Err(invalid(format!(
                    "{path} has a perfect conductor, which needs the electron outside a sphere around it. Give it a real metal."
                )));
            }
            nearest = if gap(own) < gap(nearest) { own } else { nearest };
        }
        for sample in samples {
            let (decay, wavelength) =
                (gap(nearest) * self.wavenumber(sample) / self.lorentz_factor(sample), sample.wavelength);
            if decay.is_nan() || decay == 0.0 {
                return Err(invalid(format!(
                    "at {wavelength} nm the electron is faster than light in the medium, and would radiate by itself. Lower \
                     light.energy or the medium's index."
                )));
            } else if decay > MOST_DECAY {
                return Err(invalid(format!(
                    "at {wavelength} nm the electron's field falls by exp(-{decay:.0}) before it reaches a particle. Check that \
                     light.energy is in keV and light.position in nanometres."
                )));
            }
        }
        Ok(nearest)
    }

    /// The first so many of the six amplitudes of order m, each at the points of a grid.
    fn on_grid(self, m: usize, sample: &SpectralPoint, grid: &Grid, components: usize) -> Vec<Complex64> {
        let (gamma, k_z) = (self.lorentz_factor(sample), sample.k / self.velocity);
        let (q, along) = (k_z.abs() / gamma, -Complex64::I * k_z.signum());
        let [at_path, at_grid] =
            if grid.radii[0] < self.distance { [modified_k, modified_i] } else { [modified_i, modified_k] };
        let weight = at_path(m, q * self.distance)[0];
        let amplitudes = |&rho: &f64| {
            let [logarithm, slope] = at_grid(m, q * rho);
            let psi = (logarithm + weight).exp() * if m == 0 { 1.0 } else { 2.0 };
            let (radial, around, curl) = (psi * slope, psi * m as f64 / (q * rho), along * q * (gamma - gamma.recip()));
            [radial.into(), around.into(), along * psi / gamma, curl * around, curl * radial, Complex64::ZERO]
        };
        let amplitudes: Vec<[Complex64; 6]> = grid.radii.iter().map(amplitudes).collect();
        let phases: Vec<_> = grid.heights.iter().map(|&(z, _)| Complex64::cis(-k_z * z)).collect();
        let by_radius = (0..components).flat_map(|i| amplitudes.iter().map(move |all| all[i]));
        by_radius.flat_map(|amplitude| phases.iter().map(move |phase| amplitude * phase)).collect()
    }
}

impl Excitation for Electron {
    fn parities(&self, _: usize) -> Vec<bool> {
        vec![false]
    }

    /// That of order 0 stands for all, which errs toward a finer sweep.
    fn load_size(&self, sample: &SpectralPoint, regions: &[SampledRegion]) -> f64 {
        let of = |region: &SampledRegion| {
            let grid = Grid { radii: region.grid.radii.clone(), heights: vec![(0.0, 0)] };
            let (values, count) = (self.on_grid(0, sample, &grid, 6), grid.radii.len());
            let mean =
                |i: usize| values[i * count..][..count].iter().map(Complex64::norm_sqr).sum::<f64>() / count as f64;
            region.load_size(sample, std::array::from_fn(mean))
        };
        regions.iter().map(of).sum()
    }

    fn background(&self, m: usize, samples: &[SpectralPoint], grid: &Grid, components: usize) -> Option<Background> {
        Some(Background::of_cases(&samples.iter().map(|it| self.on_grid(m, it, grid, components)).collect::<Vec<_>>()))
    }

    /// Along rho the interpolation converges as the ellipse through the path, where the field is singular.
    fn more_knots(&self, samples: &[SpectralPoint], [low, high]: [Point; 2], accuracy: f64) -> [usize; 2] {
        let k_z = samples.iter().map(|sample| self.wavenumber(sample)).fold(0.0, f64::max);
        let rate = ((2.0 * self.distance - low.re - high.re).abs() / (high.re - low.re)).acosh();
        let radial = knot_count([low.re, high.re], k_z, accuracy).max((-accuracy.ln() / rate) as usize);
        [radial, knot_count([low.im, high.im], k_z, accuracy)].map(|count| count.saturating_sub(2))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_modified_bessel_functions_have_their_wronskian_and_known_values() {
        for (m, x) in [0, 1, 7, 300].into_iter().flat_map(|m| [1e-4, 0.3, 9.0, 900.0].map(|x| (m, x))) {
            let ([i, i_slope], [k, k_slope]) = (modified_i(m, x), modified_k(m, x));
            assert!(((i + k).exp() * (i_slope - k_slope) * x - 1.0).abs() < 1e-10, "order {m} at {x}");
        }
        assert!((modified_i(0, 1.0)[0].exp() - 1.266_065_878).abs() < 1e-9);
        assert!((modified_k(1, 1.0)[0].exp() - 0.601_907_230).abs() < 1e-9);
    }
}
