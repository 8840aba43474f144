//! The warning of sharp edges at which eps or mu changes sign by a critical ratio.

use crate::problem::{Geometry, Kind, Particle};
use oseen_geometry::wording::rounded;
use oseen_numerics::Complex64;
use serde::Deserialize;

/// The part of a problem that decides it.
#[oseen_numerics::wire]
#[derive(Deserialize)]
pub struct Bodies {
    wavelengths: Vec<f64>,
    medium: Vec<f64>,
    kinds: Vec<Kind>,
    particles: Vec<Particle>,
}

/// Of the particle at `path`, whose contrast lies between `lowest` and -1/3 at the `critical` wavelengths, if at any.
pub fn warning(path: &str, lowest: f64, critical: &[f64]) -> Option<String> {
    let all = || critical.iter().copied();
    let [from, to] = [all().reduce(f64::min)?, all().reduce(f64::max)?].map(|end| rounded(end, 6));
    let band = if from == to { format!("at {from}") } else { format!("from {from} to {to}") };
    Some(format!(
        "{path} has sharp edges, and {band} nm its eps or mu is between {lowest} and -1/3 times that around it. There \
         the result depends on the finest detail of the edges, and without loss it has no limit. Give the particle a \
         rounding, such as a tenth of its shortest side."
    ))
}

/// One for each kind of particle that has such edges.
pub fn warnings(Bodies { wavelengths, medium, kinds, particles }: &Bodies) -> Vec<String> {
    let of_kind = |(number, kind): (usize, &Kind)| {
        let Geometry::Layered { shape, .. } = kind.geometry else { return None };
        let (lowest, core) = (shape.lowest_critical_contrast()?, kind.materials[0].as_ref()?);
        let is_critical = |&i: &usize| {
            let coating = kind.materials.get(1).and_then(Option::as_ref);
            let (eps, mu) = coating.map_or((medium[i].powi(2).into(), Complex64::ONE), |it| (it.eps[i], it.mu[i]));
            [core.eps[i] / eps, core.mu[i] / mu].iter().any(|ratio| (lowest..=-1.0 / 3.0).contains(&ratio.re))
        };
        let critical: Vec<f64> = (0..wavelengths.len()).filter(is_critical).map(|i| wavelengths[i]).collect();
        let first = particles.iter().position(|particle| particle.kind == number)?;
        warning(&format!("particles[{first}]"), lowest, &critical)
    };
    kinds.iter().enumerate().filter_map(of_kind).collect()
}
