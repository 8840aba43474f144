//! The light without the particles: a plane wave in the bare substrate, and its parts of each azimuthal order.
//!
//! The wave is `F(z) exp(-j q x)`. By Jacobi and Anger, `exp(-j q rho cos phi)` is the sum over m of
//! `e_m b_m cos m phi`, where `b_m = (-j)^m J_m(q rho)`, and e_m is 1 for m = 0 and else 2. A p wave has even parity, and
//! an s wave odd parity, in the sense of [`crate::space`].

use crate::scene::{Direction, Grid, Parity, SpectralPoint};
use complex_bessel::{Scaling, besselj_seq};
use oseen_numerics::Complex64;
use oseen_stack::harmonic::Polarization;
use oseen_stack::transfer_matrix::{CoherentStack, Field, Slice, Wave};

/// The x, y and z components of E, and then of curl E.
pub type Components = [Complex64; 6];

/// The unit plane waves that travel in one direction. The s wave has E along y, and the p wave along `y x direction`.
/// The phase of each is zero at the origin, as if the half-space that it comes from reached there.
pub struct PlaneWaves<'a> {
    /// The heights of the substrate's faces.
    pub faces: &'a [f64],
    pub sample: &'a SpectralPoint,
    pub direction: Direction,
    /// Of the half-space that they come from.
    pub index: f64,
}

impl PlaneWaves<'_> {
    /// q.
    pub fn radial_wavenumber(&self) -> f64 {
        self.sample.k * self.index * self.direction.sine
    }

    /// The tangential fields at some heights, in the convention of [`oseen_stack::transfer_matrix`].
    fn tangential(&self, is_s: bool, heights: &[(f64, usize)]) -> Vec<Field> {
        let (SpectralPoint { k, layers, .. }, Direction { sine, cosine }, n) =
            (self.sample, self.direction, self.index);
        let arriving = |height: f64| Complex64::cis(-k * n * cosine * height);
        if self.faces.is_empty() {
            let unit = if is_s { [1.0, -n * cosine] } else { [cosine, -n] };
            return heights.iter().map(|&(height, _)| unit.map(|part| arriving(height) * part)).collect();
        }
        let mut stops: Vec<f64> = heights.iter().map(|it| it.0).chain(self.faces.iter().copied()).collect();
        stops.sort_unstable_by(|a, b| b.total_cmp(a));
        stops.dedup();
        let slice = |pair: &[f64]| {
            let layer = self.faces.partition_point(|&face| face >= pair[0]);
            Slice { medium: Some(layers[layer]), thickness: pair[0] - pair[1] }
        };
        // At grazing incidence the two waves of a half-space are one.
        let tangential = n * sine.min(1.0 - 1e-12);
        let wave = Wave { k: *k, tangential, polarization: if is_s { Polarization::S } else { Polarization::P } };
        let ends = [layers[0], layers[layers.len() - 1]].map(|medium| wave.half_space(Some(medium)));
        let (stack, is_below) = (CoherentStack::new(wave, ends, stops.windows(2).map(slice).collect()), cosine > 0.0);
        let amplitude =
            arriving(stops[if is_below { stops.len() - 1 } else { 0 }]) * if is_s { 1.0 } else { n * cosine.signum() };
        let at = |height: f64| stack.fields(usize::from(is_below))[stops.partition_point(|&stop| stop > height)];
        heights.iter().map(|&(height, _)| at(height).map(|part| part * amplitude)).collect()
    }

    /// F at some heights, each with the layer that it lies in.
    pub fn profile(&self, is_s: bool, heights: &[(f64, usize)]) -> Vec<Components> {
        let (jk, tangential, zero) = (Complex64::I * self.sample.k, self.index * self.direction.sine, Complex64::ZERO);
        let whole = |([e, h], &(_, layer)): (Field, &(f64, usize))| {
            let medium = self.sample.layers[layer];
            match is_s {
                true => [zero, e, zero, -jk * medium.mu * h, zero, -jk * tangential * e],
                false => [e, zero, tangential * h / medium.eps, zero, jk * medium.mu * h, zero],
            }
        };
        self.tangential(is_s, heights).into_iter().zip(heights).map(whole).collect()
    }

    /// The first so many of the six amplitudes of order m, each at the points of a grid.
    pub fn on_grid(&self, m: usize, parity: Parity, grid: &Grid, components: usize) -> Vec<Complex64> {
        let factors = |rho: &f64| {
            let values = bessel(m.saturating_sub(1), 3, self.radial_wavenumber() * rho);
            radial_factors(
                m,
                if m == 0 { [values[1], values[0], values[1]] } else { [values[0], values[1], values[2]] },
            )
        };
        let (radial, profile): (Vec<_>, _) =
            (grid.radii.iter().map(factors).collect(), self.profile(parity.is_odd, &grid.heights));
        let mut values = Vec::with_capacity(components * radial.len() * profile.len());
        for (part, factor, sign) in amplitude_recipe(parity.is_odd).into_iter().take(components) {
            for radial in radial.iter().map(|factors| factors[factor] * sign * parity.amplitude) {
                values.extend(profile.iter().map(|field| radial * field[part]));
            }
        }
        values
    }
}

/// `J_n(x)` for `count` orders from `first` on.
pub fn bessel(first: usize, count: usize, x: f64) -> Vec<f64> {
    if x > 8.0 {
        let values =
            besselj_seq(first as f64, x.into(), count, Scaling::Unscaled).expect("the mesh bounds the argument");
        return values.values.iter().map(|value| value.re).collect();
    }
    // The power series is many times faster than the library, and loses at most two digits here.
    let mut leading = (1..=first).fold(1.0, |product, n| product * x / (2 * n) as f64);
    let series = |n: usize| {
        let (mut term, mut sum, mut step) = (leading, leading, 0.0);
        while term.abs() > 1e-15 * leading {
            step += 1.0;
            term *= -x * x / (4.0 * step * (step + n as f64));
            sum += term;
        }
        leading *= x / (2 * n + 2) as f64;
        sum
    };
    (first..first + count).map(series).collect()
}

/// The factors of order m on the components of F, given J of the orders `|m - 1|`, m and `m + 1`: on those along their own
/// direction, on those that are turned between rho and phi, and on those along z.
pub fn radial_factors(m: usize, [below, own, above]: [f64; 3]) -> [Complex64; 3] {
    let power = [Complex64::ONE, -Complex64::I, -Complex64::ONE, Complex64::I][m % 4] * if m == 0 { 1.0 } else { 2.0 };
    let (below, turned) = (if m == 0 { -below } else { below }, power * Complex64::I);
    [turned * (below - above) / 2.0, turned * (below + above) / 2.0, power * own]
}

/// For each of the six amplitudes a and c of one order: the component of F, the radial factor and the sign that make it.
pub fn amplitude_recipe(is_s: bool) -> [(usize, usize, f64); 6] {
    match is_s {
        true => [(1, 1, 1.0), (1, 0, 1.0), (2, 2, 0.0), (3, 0, -1.0), (3, 1, -1.0), (5, 2, -1.0)],
        false => [(0, 0, 1.0), (0, 1, 1.0), (2, 2, 1.0), (4, 1, 1.0), (4, 0, 1.0), (5, 2, 0.0)],
    }
}
