//! Real, regular vector spherical waves.
//!
//! With a real spherical harmonic Y, `Z = r grad Y / sqrt(l (l + 1))` and `X = r_hat x Z`, the magnetic wave is
//! `M = j_l(k r) X` and the electric one is `N = curl M / k`.

use oseen_geometry::Vec3;
use oseen_numerics::Complex64;
use oseen_numerics::legendre::{Legendre, place, terms};
use std::f64::consts::{PI, SQRT_2};
use std::ops::{Add, Mul};

#[derive(Clone, Copy, PartialEq)]
pub struct SphericalWave {
    pub l: usize,
    pub m: usize,
    /// Whether Y varies as `sin(m phi)`, and not as the cosine.
    pub is_sine: bool,
    pub is_magnetic: bool,
}

impl SphericalWave {
    /// Those with these [`Self::electric_walls`], by ascending degree.
    pub fn all(degree: usize, walls: usize) -> Vec<Self> {
        let kinds =
            |(l, m): (usize, usize)| (0..4).map(move |i| Self { l, m, is_sine: i > 1, is_magnetic: i % 2 == 1 });
        let exists = |wave: &Self| wave.l > 0 && !(wave.is_sine && wave.m == 0);
        terms(degree).flat_map(kinds).filter(|wave| exists(wave) && wave.electric_walls() == walls).collect()
    }

    /// The coordinate planes in which `E(R x) = -R E(x)`, as bits.
    pub fn electric_walls(self) -> usize {
        let sine = usize::from(self.is_sine);
        let odd = ((self.m + sine) % 2) | (sine << 1) | (((self.l - self.m) % 2) << 2);
        if self.is_magnetic { odd ^ 7 } else { odd }
    }

    /// The integral of X or Z times `exp(-j k u . r)` over the directions u is the wave times this.
    pub fn plane_wave_factor(self) -> Complex64 {
        let turns = [Complex64::ONE, -Complex64::I, -Complex64::ONE, Complex64::I];
        4.0 * PI * turns[(self.l + usize::from(!self.is_magnetic)) % 4]
    }

    /// Y's factor in phi, and its derivative over m, from `exp(j m phi)`.
    fn around(self, turns: &[Complex64]) -> [f64; 2] {
        let turn = turns[self.m] * if self.m == 0 { 1.0 } else { SQRT_2 };
        if self.is_sine { [turn.im, turn.re] } else { [turn.re, -turn.im] }
    }
}

/// For each (l, m), Y's factor P in theta, and `dP/dtheta` and `m P / sin(theta)` over `sqrt(l (l + 1))`.
///
/// The cosine is imaginary for an evanescent wave.
pub fn polar<T>(legendre: &Legendre, cosine: T, sine: f64) -> Vec<[T; 3]>
where
    T: Copy + From<f64> + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>,
{
    let values = legendre.at(cosine, 1.0);
    let sines: Vec<f64> =
        std::iter::successors(Some(1.0), |power| Some(power * sine)).take(legendre.degree + 2).collect();
    let functions = |(l, m): (usize, usize)| {
        let (value, norm) = (values[place(l, m)], ((l * (l + 1)).max(1) as f64).sqrt().recip());
        let across = value * (m as f64 * sines[m.max(1) - 1] * norm);
        let next = if m < l { values[place(l, m + 1)] } else { 0.0.into() };
        let slope = across * cosine + next * (-(((l - m) * (l + m + 1)) as f64).sqrt() * sines[m + 1] * norm);
        [value * sines[m], slope, across]
    };
    terms(legendre.degree).map(functions).collect()
}

/// `exp(j m phi)` from m = 0 on.
pub fn turns(phi: f64, degree: usize) -> Vec<Complex64> {
    let turn = Complex64::cis(phi);
    std::iter::successors(Some(Complex64::ONE), |power| Some(power * turn)).take(degree + 1).collect()
}

/// `(2l + 1)!! j_l(x) / x^l` from l = 0 on, by the downward recurrence from a degree whose series does not cancel.
fn reduced_bessel(x: f64, degree: usize) -> Vec<f64> {
    let top = degree.max((x * x / 4.0) as usize);
    let series = |l: usize| (1..=14).rev().fold(1.0, |tail, n| 1.0 - tail * x * x / (2 * n * (2 * (l + n) + 1)) as f64);
    let mut values = vec![0.0; top + 2];
    (values[top], values[top + 1]) = (series(top), series(top + 1));
    for l in (1..=top).rev() {
        values[l - 1] = values[l] - x * x * values[l + 1] / ((2 * l + 1) * (2 * l + 3)) as f64;
    }
    values
}

/// The waves, each divided by its [`Self::scale`]. That makes them entire in k^2, and about 1 on a sphere.
pub struct ScaledWaves {
    pub radius: f64,
    /// The wavenumber at which the magnetic waves are as large as the electric ones.
    pub reference: f64,
    pub legendre: Legendre,
}

/// `x^(l - 1) (l + 1) / (2l + 1)!!`, the size of N at `k r = x`.
pub fn electric_size(l: usize, x: f64) -> f64 {
    (2..=l).map(|i| x / (2 * i + 1) as f64).product::<f64>() * (l + 1) as f64 / 3.0
}

impl ScaledWaves {
    pub fn scale(&self, wave: SphericalWave, k: f64) -> f64 {
        electric_size(wave.l, k * self.radius) * if wave.is_magnetic { k / self.reference } else { 1.0 }
    }

    /// (E, curl E) of some waves at a point off the origin, at each wavenumber in turn.
    pub fn fields(&self, waves: &[SphericalWave], point: Vec3, wavenumbers: &[f64]) -> Vec<(Vec3, Vec3)> {
        let (r, outward, degree) = (point.length(), point.unit(), self.legendre.degree);
        let (polar, turns) =
            (polar(&self.legendre, outward[2], outward[0].hypot(outward[1])), turns(point[1].atan2(point[0]), degree));
        let east = Vec3([-turns[1].im, turns[1].re, 0.0]);
        let south = east.cross(outward);
        let angular = |&wave: &SphericalWave| {
            let ([value, slope, across], [plain, turned]) = (polar[place(wave.l, wave.m)], wave.around(&turns));
            let size = (r / self.radius).powi(wave.l as i32 - 1) / (wave.l + 1) as f64;
            let tangent = (south * (slope * plain) + east * (across * turned)) * size;
            let radial = outward * (((wave.l * (wave.l + 1)) as f64).sqrt() * value * plain * size);
            (wave, radial, tangent, outward.cross(tangent))
        };
        let angular: Vec<_> = waves.iter().map(angular).collect();
        let mut fields = Vec::with_capacity(waves.len() * wavenumbers.len());
        for &k in wavenumbers {
            let bessel = reduced_bessel(k * r, degree);
            fields.extend(angular.iter().map(|&(SphericalWave { l, is_magnetic, .. }, radial, z, x)| {
                let electric = z * (l as f64 * bessel[l] - (2 * l + 1) as f64 * bessel[l - 1]) - radial * bessel[l];
                let magnetic = x * (r * bessel[l]);
                if is_magnetic {
                    (magnetic * self.reference, electric * self.reference)
                } else {
                    (electric, magnetic * (k * k))
                }
            }));
        }
        fields
    }
}

/// A plane wave's direction, as the functions of it that give the amplitudes of the waves.
pub struct Direction {
    polar: Vec<[Complex64; 3]>,
    turns: Vec<Complex64>,
}

impl Direction {
    pub fn new(legendre: &Legendre, (cosine, sine): (Complex64, f64), phi: f64) -> Self {
        Self { polar: polar(legendre, cosine, sine), turns: turns(phi, legendre.degree) }
    }

    /// The amplitude of an unscaled wave in the plane waves whose E is the unit vector of phi (s), and of theta (p).
    pub fn amplitudes(&self, wave: SphericalWave) -> [Complex64; 2] {
        let ([_, slope, across], [plain, turned]) = (self.polar[place(wave.l, wave.m)], wave.around(&self.turns));
        let (south, east) = (slope * plain, across * turned);
        (if wave.is_magnetic { [south, -east] } else { [east, south] }).map(|part| part * wave.plane_wave_factor())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_waves_add_up_to_an_evanescent_plane_wave() {
        let (k, sine, phi, point) = (0.05, 1.6f64, 2.2f64, Vec3([31.0, -52.0, 44.0]));
        let cosine = -Complex64::from(1.0 - sine * sine).sqrt();
        let scaled = ScaledWaves { radius: 80.0, reference: 0.03, legendre: Legendre::new(36) };
        let waves: Vec<_> = (0..8).flat_map(|walls| SphericalWave::all(36, walls)).collect();
        let (direction, fields) =
            (Direction::new(&scaled.legendre, (cosine, sine), phi), scaled.fields(&waves, point, &[k]));
        let phase =
            (-Complex64::I * k * (sine * (phi.cos() * point[0] + phi.sin() * point[1]) + cosine * point[2])).exp();
        let s = [-phi.sin(), phi.cos(), 0.0].map(Complex64::from);
        let p = [cosine * phi.cos(), cosine * phi.sin(), (-sine).into()];
        for (polarization, (e, curl)) in [(s, p.map(|x| -x)), (p, s)].into_iter().enumerate() {
            for axis in 0..3 {
                let mut sums = [-e[axis] * phase, Complex64::I * curl[axis] * phase];
                for (&wave, field) in waves.iter().zip(&fields) {
                    let amplitude = direction.amplitudes(wave)[polarization] * scaled.scale(wave, k);
                    sums = [sums[0] + amplitude * field.0[axis], sums[1] + amplitude * field.1[axis] / k];
                }
                assert!(sums[0].norm() + sums[1].norm() < 1e-10, "{sums:?}");
            }
        }
    }
}
