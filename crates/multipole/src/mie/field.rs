//! The field of the series at a point, as the sum of `E_n (M_o1n - i N_e1n)` with `E_n = i^n (2n + 1) / (n (n + 1))`.

use super::Sphere;
use super::radial::{Admittances, Riccati, cross_layer, mismatch, outgoing, riccati};
use oseen_geometry::Vec3;
use oseen_numerics::Complex64;

/// Per order, u of the electric multipole and u' / eps, and then u of the magnetic one and u' / mu.
type Radial = Vec<[Complex64; 4]>;

impl Sphere {
    /// For each order at the surface: the admittances, 1 / xi, and the other Riccati-Bessel ratios.
    pub(super) fn at_surface(&self, degree: usize) -> impl Iterator<Item = (Admittances, Complex64, Riccati)> {
        let admittances = self.admittances(self.size(), degree);
        let mut inverse_xi = Complex64::I * Complex64::cis(-self.size());
        riccati(self.size().into(), admittances.len()).into_iter().zip(admittances).map(move |(at, pair)| {
            inverse_xi /= at.step;
            (pair, inverse_xi, at)
        })
    }

    /// Of the scattered field alone.
    pub(super) fn outside(&self, size: f64, degree: usize) -> Radial {
        let mut growth = Complex64::cis(size - self.size());
        let orders = self.at_surface(degree).zip(outgoing(size.into(), degree));
        let radial = orders.map(|((pair, inverse_xi, at), here)| {
            growth *= here.step / at.step;
            let psi = Complex64::I * inverse_xi / (at.outgoing - at.regular);
            let [electric, magnetic] = pair.map(|admittance| -psi * mismatch(admittance, at) * growth);
            [electric, electric * here.outgoing, magnetic, magnetic * here.outgoing]
        });
        radial.collect()
    }

    /// Of the total field, in a layer that is no conductor.
    pub(super) fn inside(&self, size: f64, degree: usize) -> Radial {
        let here = self.admittances(size, degree);
        let at_surface = |(pair, inverse_xi, at): (Admittances, Complex64, Riccati)| {
            pair.map(|admittance| admittance.map_or(Complex64::ZERO, |y| Complex64::I * inverse_xi / (at.outgoing - y)))
        };
        let mut values: Vec<[Complex64; 2]> = self.at_surface(degree).map(at_surface).collect();
        let (mut carried, mut inner) = (here.clone(), size);
        for (outer, material) in
            self.layers.iter().filter(|layer| layer.0 > size).filter_map(|layer| Some((layer.0, layer.1?)))
        {
            for (value, ratio) in values.iter_mut().zip(cross_layer(&mut carried, material, Some(inner), outer)) {
                *value = [value[0] * ratio[0], value[1] * ratio[1]];
            }
            inner = outer;
        }
        values
            .iter()
            .zip(here)
            .map(|(&[electric, magnetic], [y, z])| {
                [electric, electric * y.unwrap_or_default(), magnetic, magnetic * z.unwrap_or_default()]
            })
            .collect()
    }

    /// The total field under `exp(+j omega t)`. A point on a surface lies just outside it.
    pub fn field(&self, point: Vec3) -> [Complex64; 3] {
        let size = (self.k * point.length()).max(1e-14 * self.layers[0].0) * (1.0 + 1e-14);
        let (radial, eps, incident) = match self.layers.iter().find(|layer| layer.0 > size) {
            None => (self.outside(size, self.degree()), Complex64::ONE, Complex64::cis(self.k * point[2])),
            Some((_, Some((eps, _)))) => (self.inside(size, self.degree()), *eps, Complex64::ZERO),
            Some((_, None)) => return [Complex64::ZERO; 3],
        };
        let (sin_theta, cos_theta) = point[0].hypot(point[1]).atan2(point[2]).sin_cos();
        let (sin_phi, cos_phi) = point[1].atan2(point[0]).sin_cos();
        let [mut along_r, mut along_theta, mut along_phi] = [Complex64::ZERO; 3];
        let (mut previous, mut pi, mut phase) = (0.0, 1.0, Complex64::I);
        for (index, [electric, slope, magnetic, _]) in radial.into_iter().enumerate() {
            let n = (index + 1) as f64;
            let (tau, weight) =
                (n * cos_theta * pi - (n + 1.0) * previous, phase * (2.0 * n + 1.0) / (n * (n + 1.0) * size));
            along_r -= weight * Complex64::I * cos_phi * n * (n + 1.0) * sin_theta * pi * electric / (eps * size);
            along_theta += weight * cos_phi * (pi * magnetic - Complex64::I * tau * slope);
            along_phi -= weight * sin_phi * (tau * magnetic - Complex64::I * pi * slope);
            (previous, pi) = (pi, ((2.0 * n + 1.0) * cos_theta * pi - (n + 1.0) * previous) / n);
            phase *= Complex64::I;
        }
        let from_axis = along_r * sin_theta + along_theta * cos_theta;
        [
            incident + from_axis * cos_phi - along_phi * sin_phi,
            from_axis * sin_phi + along_phi * cos_phi,
            along_r * cos_theta - along_theta * sin_theta,
        ]
        .map(|value| value.conj())
    }
}
