//! Mie's series for a layered sphere (Bohren and Huffman, chapter 4 and section 8.1).
//!
//! The light travels along z and is polarised along x. This module works with `exp(-i omega t)`, as that book does.

mod field;
mod radial;
mod response;

use oseen_numerics::Complex64;
use radial::{Admittances, cross_layer, mismatch, riccati};
use std::f64::consts::TAU;

/// A sphere at one wavelength.
pub struct Sphere {
    /// The medium's wavenumber.
    pub k: f64,
    /// From the core outward, k times the outer radius, and (eps, mu) relative to the medium. `None` is a perfect
    /// conductor. Loss makes the imaginary parts positive.
    pub layers: Vec<(f64, Option<(Complex64, Complex64)>)>,
}

impl Sphere {
    fn size(&self) -> f64 {
        self.layers[self.layers.len() - 1].0
    }

    /// The last degree that matters in a plane wave.
    pub fn degree(&self) -> usize {
        // Absorption converges more slowly than scattering, so this is twice the usual margin.
        (self.size() + 8.0 * self.size().cbrt() + 4.0) as usize
    }

    /// The admittances at the size parameter `end`.
    fn admittances(&self, end: f64, degree: usize) -> Vec<Admittances> {
        // They begin as those of a perfect conductor.
        let (mut admittances, mut inner) = (vec![[Some(Complex64::ZERO), None]; degree], None);
        for &(outer, material) in &self.layers {
            if let Some(material) = material.filter(|_| inner.is_none_or(|inner| inner < end)) {
                cross_layer(&mut admittances, material, inner, outer.min(end));
            }
            inner = Some(outer);
        }
        admittances
    }

    fn is_lossy(&self) -> bool {
        self.layers.iter().filter_map(|layer| layer.1).any(|(eps, mu)| eps.im != 0.0 || mu.im != 0.0)
    }

    /// Absorption and scattering.
    pub fn cross_sections(&self) -> [f64; 2] {
        let admittances = self.admittances(self.size(), self.degree());
        let (mut absorption, mut scattering, mut inverse_xi_squared) = (0.0, 0.0, 1.0);
        for (index, (pair, outside)) in
            admittances.iter().zip(riccati(self.size().into(), admittances.len())).enumerate()
        {
            inverse_xi_squared /= outside.step.norm_sqr();
            let (weight, ratio) =
                ((2 * index + 3) as f64, inverse_xi_squared / (outside.outgoing - outside.regular).norm());
            for &admittance in pair {
                scattering += weight * (ratio * mismatch(admittance, outside).norm()).powi(2);
                // The inward flux, which unlike extinction minus scattering does not cancel.
                absorption -=
                    admittance.map_or(0.0, |y| weight * inverse_xi_squared * y.im / (y - outside.outgoing).norm_sqr());
            }
        }
        let area = TAU / self.k.powi(2);
        [if self.is_lossy() { area * absorption.max(0.0) } else { 0.0 }, area * scattering]
    }
}
