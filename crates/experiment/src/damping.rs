//! The damping of a metal's free electrons at the surface of a small particle.
//!
//! They meet the surface after a mean path of `L = 4 V / S`, which adds `A v_F / L` to their rate of collisions. So the
//! Drude term `-w_p^2 / (w^2 + i gamma w)` of the bulk is replaced by one with that larger gamma. `v_F` is that of free
//! electrons with the plasma frequency `w_p`.

use crate::sizes::Solid;
use oseen_geometry::Shape;
use oseen_numerics::Complex64;
use serde::Deserialize;
use std::f64::consts::{PI, TAU};

/// In eV nm, in eV, and the fine-structure constant.
const HBAR_C: f64 = 197.326_980_459_302_5;
const ELECTRON_MASS: f64 = 510_998.950_69;
const FINE_STRUCTURE: f64 = 7.297_352_564_3e-3;

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum FreePath {
    /// In nm.
    Given(f64),
    /// That of a core, or with `inner` that of the coating between two offsets from the shape.
    Within { shape: Shape, inner: Option<f64>, outer: f64 },
}

#[oseen_numerics::wire]
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Metal {
    pub wavelengths: Vec<f64>,
    /// Of the bulk at each wavelength, with `exp(+j omega t)`.
    pub eps: Vec<Complex64>,
    /// `hbar w_p` and `hbar gamma` of the bulk, in eV.
    pub plasma_energy: f64,
    pub damping: f64,
    /// A
    pub factor: f64,
    pub path: FreePath,
}

impl FreePath {
    fn length(&self) -> f64 {
        match *self {
            Self::Given(length) => length,
            Self::Within { shape, inner, outer } => {
                let [outer, inner] = [Some(outer), inner].map(|offset| {
                    offset.map(|coating| Solid { shape, coating }).map_or([0.0; 2], |it| [it.volume(), it.area()])
                });
                4.0 * (outer[0] - inner[0]) / (outer[1] + inner[1])
            }
        }
    }
}

/// n and k at each wavelength.
pub fn damped(metal: &Metal) -> Vec<[f64; 2]> {
    let Metal { plasma_energy, damping, .. } = *metal;
    let density = plasma_energy.powi(2) * ELECTRON_MASS / (4.0 * PI * FINE_STRUCTURE * HBAR_C.powi(3));
    // hbar v_F, in eV nm.
    let velocity = HBAR_C.powi(2) * (3.0 * PI * PI * density).cbrt() / ELECTRON_MASS;
    let raised = damping + metal.factor * velocity / metal.path.length();
    let index = |(wavelength, eps): (&f64, &Complex64)| {
        let energy = TAU * HBAR_C / wavelength;
        let drude = |damping: f64| -plasma_energy.powi(2) / (energy * Complex64::new(energy, damping));
        let eps = eps.conj() + drude(raised) - drude(damping);
        // Far in the infrared the measured loss may be less than the Drude term that is taken out. It cannot turn to gain.
        let root = Complex64::new(eps.re, if eps.im > 0.0 { eps.im } else { 0.0 }).sqrt();
        [root.re, root.im]
    };
    metal.wavelengths.iter().zip(&metal.eps).map(index).collect()
}
