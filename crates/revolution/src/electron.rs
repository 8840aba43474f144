//! The field of an electron that passes the bodies, or flies through a hole in them, parallel to their axis.
//!
//! At a distance R from its path it is `exp(-j k_z z) (grad psi / q - j psi z_hat / gamma)` with `psi = K_0(q R)`,
//! `k_z = omega / v` and `q = k_z / gamma`, up to the factor in [`Scene::power_unit`] (García de Abajo, Rev. Mod. Phys. 82,
//! 2010). By Graf's theorem psi is the sum over m of `e_m I_m(q rho_<) K_m(q rho_>) cos m phi`, where e_m is 1 for m = 0 and
//! else 2. The electron radiates nothing by itself, so it loses what the bodies absorb and scatter. [`crate::crossing`] is for one
//! that meets a substrate.

use crate::excitation::{Background, Excitation};
use crate::sampling::{SampledRegion, knot_count};
use crate::scene::{Electron, Grid, Scene, SpectralPoint};
use oseen_fem::light::{check_decay, electron_hits};
use oseen_geometry::planar::Point;
use oseen_multipole::bessel::{log_modified_i, log_modified_k};
use oseen_numerics::error::invalid;
use oseen_numerics::{Complex64, Result};

/// The logarithm of `I_m(x)`, and `I_m' / I_m`.
fn modified_i(m: usize, x: f64) -> [f64; 2] {
    let logarithms = log_modified_i(x, m + 1);
    [logarithms[m], m as f64 / x + (logarithms[m + 1] - logarithms[m]).exp()]
}

/// The same for `K_m`.
fn modified_k(m: usize, x: f64) -> [f64; 2] {
    let logarithms = log_modified_k(x, m + 1);
    [logarithms[m], m as f64 / x - (logarithms[m + 1] - logarithms[m]).exp()]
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
                return Err(electron_hits(path, 1e-2 * body.outline.radius));
            } else if body.part.fillings.iter().any(|filling| filling.material.is_none()) {
                return Err(invalid(format!(
                    "{path} has a perfect conductor, which needs the electron outside a sphere around it. Give it a real metal."
                )));
            }
            nearest = if gap(own) < gap(nearest) { own } else { nearest };
        }
        scene.problem.light.check_speed(&scene.problem.wavelengths, &scene.problem.medium)?;
        for sample in samples {
            check_decay(gap(nearest) * self.wavenumber(sample) / self.lorentz_factor(sample), sample.wavelength)?;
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
        let mut axial = knot_count([low.im, high.im], k_z, accuracy);
        // Where the path crosses a face the field is singular too, at worst level with an end of the box.
        if samples[0].layers.len() > 1 {
            let gap = (self.distance - high.re).max(low.re - self.distance);
            let rate = Complex64::new(1.0, 2.0 * gap / (high.im - low.im)).acosh().re;
            axial = axial.max((-accuracy.ln() / rate) as usize);
        }
        [radial, axial].map(|count| count.saturating_sub(2))
    }
}
