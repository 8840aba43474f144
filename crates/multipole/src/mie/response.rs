//! A sphere's answer to any regular waves about its centre.

use super::Sphere;
use super::radial::mismatch;
use crate::bessel::spherical;
use crate::near::Radial;
use crate::tmatrix::{TMatrix, WaveMatrix};
use oseen_numerics::Complex64;

fn radial(
    [electric, slope, magnetic, other]: [Complex64; 4],
    size: f64,
    (eps, mu): (Complex64, Complex64),
) -> [Radial; 2] {
    [(electric, slope, eps), (magnetic, other, mu)].map(|(value, slope, constant)| Radial {
        value: value / size,
        slope: slope / size,
        normal: value / (constant * size * size),
    })
}

const MEDIUM: (Complex64, Complex64) = (Complex64::ONE, Complex64::ONE);

impl Sphere {
    /// The electric and the magnetic entry of T for each l from 1 on, and the same of [`TMatrix::absorption`].
    pub fn entries(&self, degree: usize) -> [Vec<[Complex64; 2]>; 2] {
        let (mut scattering, mut absorption, loss) = (Vec::new(), Vec::new(), f64::from(self.is_lossy()));
        for (pair, inverse_xi, at) in self.at_surface(degree) {
            let ratio = Complex64::I * inverse_xi * inverse_xi / (at.outgoing - at.regular);
            let inflow = |y: Complex64| -loss * y.im * (inverse_xi / (y - at.outgoing)).norm_sqr();
            let absorbed = pair.map(|admittance| admittance.map_or(0.0, inflow));
            // In a small sphere the real part is far below the imaginary one, so it is taken from the balance of power.
            scattering.push([0, 1].map(|kind| {
                let entry = -ratio * mismatch(pair[kind], at);
                Complex64::new(-entry.norm_sqr() - absorbed[kind], entry.im)
            }));
            absorption.push(absorbed.map(Complex64::from));
        }
        [scattering, absorption]
    }

    pub fn t_matrix(&self, degree: usize) -> TMatrix {
        let [scattering, absorption] = self.entries(degree).map(|entries| WaveMatrix::diagonal(&entries));
        TMatrix { scattering, absorption }
    }

    /// Whether a distance from the centre lies in the medium. One on the surface does.
    pub fn is_outside(&self, distance: f64) -> bool {
        self.k * distance * (1.0 + 1e-14) >= self.size()
    }

    /// The radial functions at a distance from the centre, for incident coefficients of 1. In the medium they are those
    /// of the scattered field, and within the sphere those of the whole one.
    pub fn radial(&self, distance: f64, degree: usize) -> Vec<[Radial; 2]> {
        let size = (self.k * distance).max(1e-14 * self.layers[0].0) * (1.0 + 1e-14);
        let (values, material) = match self.layers.iter().find(|layer| layer.0 > size) {
            None => (self.outside(size, degree), MEDIUM),
            Some(&(_, Some(material))) => (self.inside(size, degree), material),
            Some((_, None)) => return vec![Default::default(); degree],
        };
        values.into_iter().map(|values| radial(values, size, material)).collect()
    }

    /// Those of the whole field just outside the surface.
    pub fn radial_on_surface(&self, degree: usize) -> Vec<[Radial; 2]> {
        let (size, bessel) = (self.size(), spherical(self.size(), degree));
        let whole = |(below, scattered): (usize, [Complex64; 4])| {
            let incident = [size * bessel[below + 1], size * bessel[below] - (below + 1) as f64 * bessel[below + 1]];
            radial(std::array::from_fn(|i| scattered[i] + incident[i % 2]), size, MEDIUM)
        };
        self.outside(size, degree).into_iter().enumerate().map(whole).collect()
    }
}
