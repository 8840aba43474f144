//! The materials of particles and layers at complex wavenumbers.

use crate::scene::{Constants, Region, SpectralPoint};
use oseen_adapt::poles::dispersion::Dispersion;
use oseen_numerics::Complex64;
use oseen_stack::problem::Medium;
use serde::Deserialize;
use std::f64::consts::TAU;

/// `None` is a perfect conductor.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Materials {
    /// The medium, and then the substrate from the top down.
    pub layers: Vec<Option<Dispersion>>,
    /// Of each core and coating, or each region of a mesh: along its three principal axes.
    pub fillings: Vec<Option<[Dispersion; 3]>>,
}

pub struct Continuation<'a> {
    layers: &'a [Option<Dispersion>],
    fillings: Vec<Option<&'a [Dispersion; 3]>>,
    /// It has what stands for a perfect conductor.
    conductors: SpectralPoint,
}

impl<'a> Continuation<'a> {
    /// For a scene that has some `sample`, and whose fillings are at these places of the list.
    pub fn new(materials: &'a Materials, places: impl Iterator<Item = usize>, sample: SpectralPoint) -> Self {
        let fillings = places.map(|place| materials.fillings[place].as_ref()).collect();
        Self { layers: &materials.layers, fillings, conductors: sample }
    }

    /// Along the three axes.
    pub fn of(&self, region: Region) -> Option<[&'a Dispersion; 3]> {
        match region.filling {
            Some(filling) => self.fillings[filling].map(|all| all.each_ref()),
            None => self.layers[region.layer].as_ref().map(|it| [it; 3]),
        }
    }

    /// The real part of eps across the axis at `Re k`, and 0 in a perfect conductor.
    pub fn real_eps(&self, region: Region, k: Complex64) -> f64 {
        self.of(region).map_or(0.0, |[it, ..]| it.eps(k.re.into()).re)
    }

    pub fn has_metal(&self, k: Complex64) -> bool {
        let mut all = self.layers.iter().flatten().chain(self.fillings.iter().flatten().copied().flatten());
        all.any(|it| it.is_metal(k))
    }

    /// The equations have k only in `k^2 eps`. So a sample at `Re k` stands for a complex k if its eps takes up the rest.
    pub fn sample(&self, k: Complex64) -> SpectralPoint {
        self.sample_of(k, |it| Medium { eps: it.eps(k), mu: it.mu })
    }

    fn sample_of(&self, k: Complex64, medium: impl Fn(&Dispersion) -> Medium) -> SpectralPoint {
        let rest = (k / k.re).powu(2);
        let layer = |(own, conductor): (&Option<Dispersion>, &Medium)| {
            let Medium { eps, mu } = own.as_ref().map_or(*conductor, &medium);
            Medium { eps: eps * rest, mu }
        };
        let filling = |(own, conductor): (&Option<&[Dispersion; 3]>, &Constants)| {
            let at = |all: &[Dispersion; 3]| Constants {
                eps: all.each_ref().map(|it| medium(it).eps),
                mu: medium(&all[0]).mu,
            };
            let Constants { eps, mu } = own.map_or(*conductor, at);
            Constants { eps: eps.map(|it| it * rest), mu }
        };
        SpectralPoint {
            index: self.conductors.index,
            wavelength: TAU / k.re,
            k: k.re,
            layers: self.layers.iter().zip(&self.conductors.layers).map(layer).collect(),
            fillings: self.fillings.iter().zip(&self.conductors.fillings).map(filling).collect(),
        }
    }

    /// The share of a mode's `Im k` that does not grow with the losses of the materials. `form` gives `x . T x` for a sample.
    ///
    /// A change of T moves the pole by `x . dT x / (2 k norm)`. Unlike a flux, this does not depend on where the mesh ends.
    pub fn radiated(&self, k: Complex64, norm: Complex64, form: impl Fn(&SpectralPoint) -> Complex64) -> f64 {
        const STEP: f64 = 1e-3;
        let lossier = |it: &Dispersion| {
            let more = it.with_losses(1.0 + STEP);
            Medium { eps: more.eps(k), mu: more.mu }
        };
        let absorbed = ((form(&self.sample_of(k, lossier)) - form(&self.sample(k))) / (2.0 * k * norm * STEP)).im;
        if absorbed > 0.0 { 1.0 - absorbed / k.im.max(absorbed) } else { 1.0 }
    }
}
