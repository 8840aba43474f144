//! Mie's series for a layered sphere. Nothing in the finite-element solver uses it.
//!
//! The light travels along z and is polarised along x. This module works with `exp(-i omega t)`, as the literature does.

mod field;
mod radial;

use crate::accuracy::{CrossSections, Line, Spectrum, field_distance};
use crate::problem::Problem;
use crate::scene::{Medium, Object, Scene, Solid};
use oseen_mesh::Vec3;
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};
use radial::{Admittances, cross_layer, mismatch, riccati};
use std::f64::consts::TAU;

/// The range of size parameters `|n| k r`. The work grows in proportion, and below the range squares underflow.
const SIZES: std::ops::RangeInclusive<f64> = 1e-12..=1e6;

/// A sphere at one wavelength, with lengths in units of 1 / k.
struct Sphere {
    k: f64,
    /// Outer size parameters, with (eps, mu) or `None` for a perfect conductor.
    layers: Vec<(f64, Option<(Complex64, Complex64)>)>,
}

impl Sphere {
    fn new(object: &Object, radii: &[f64], (index, k): (usize, f64), stretch: f64) -> Self {
        let k = k * stretch;
        let varied = |value: Complex64| (value + (value - 1.0) * (stretch - 1.0)).conj();
        let layer = |(region, (eps, mu)): (usize, Medium)| {
            (k * radii[region], (!object.is_conductor(region)).then(|| (varied(eps), varied(mu))))
        };
        Self { k, layers: object.media(index).into_iter().enumerate().map(layer).collect() }
    }

    fn size(&self) -> f64 {
        self.layers[self.layers.len() - 1].0
    }

    /// The admittances of a perfect conductor, for as many orders as matter.
    fn conductor(&self) -> Vec<Admittances> {
        // Absorption converges more slowly than scattering, so this is twice the usual margin.
        vec![[Some(Complex64::ZERO), None]; (self.size() + 8.0 * self.size().cbrt() + 4.0) as usize]
    }

    /// The admittances at the size parameter `end`.
    fn admittances(&self, end: f64) -> Vec<Admittances> {
        let (mut admittances, mut inner) = (self.conductor(), None);
        for &(outer, material) in &self.layers {
            if let Some(material) = material.filter(|_| inner.is_none_or(|inner| inner < end)) {
                cross_layer(&mut admittances, material, inner, outer.min(end));
            }
            inner = Some(outer);
        }
        admittances
    }

    fn cross_sections(&self) -> CrossSections {
        let admittances = self.admittances(self.size());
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
        let is_lossy = self.layers.iter().filter_map(|layer| layer.1).any(|(eps, mu)| eps.im != 0.0 || mu.im != 0.0);
        let area = TAU / self.k.powi(2);
        CrossSections {
            absorption: if is_lossy { area * absorption.max(0.0) } else { 0.0 },
            scattering: area * scattering,
        }
    }
}

fn check_sizes(scene: &Scene, radii: &[f64], index: usize) -> Result<()> {
    let (problem, sample) = (scene.problem, scene.sample(index));
    for (radius, (eps, mu)) in radii.iter().zip(&sample.media[0]) {
        for size in [1.0, (eps * mu).norm().sqrt()].map(|index| index * sample.k * radius) {
            if !SIZES.contains(&size) {
                let message = format!(
                    "a radius of {:?} nm has the size parameter |n| k r = {size:.1e} at {:?} nm, but the series takes \
                     {:e} to {:e}. Check that both are in nanometres.",
                    radius,
                    problem.wavelengths[index],
                    SIZES.start(),
                    SIZES.end(),
                );
                return Err(Error::new(if size < 1.0 { Code::InvalidInput } else { Code::TooLarge }, message));
            }
        }
    }
    Ok(())
}

/// The exact spectrum of one sphere in a plane wave.
///
/// Its error is round-off, which is estimated by changing k and the contrasts in their last digits.
pub fn mie(problem: &Problem, monitor: &dyn Monitor) -> Result<Spectrum> {
    const BATCH: usize = 256;
    let count = problem.wavelengths.len();
    let scene = Scene::new(problem)?;
    let Solid::Layered { radii, .. } = scene.objects[0].solid else {
        return Err(invalid("mie takes no mesh. Use scatter."));
    };
    (0..count).try_for_each(|index| check_sizes(&scene, radii, index))?;
    let line = |index: usize| {
        let [(cross_sections, field), others @ ..] = [0.0, 4.0, -4.0].map(|ulps| {
            let k = problem.wavenumber(index);
            let sphere = Sphere::new(&scene.objects[0], radii, (index, k), 1.0 + ulps * f64::EPSILON);
            let field_at = |probe: Vec3| {
                let field = sphere.field(scene.frame.point_in(probe));
                scene.user_field(k, [Vec3(field.map(|part| part.re)), Vec3(field.map(|part| part.im))])
            };
            (sphere.cross_sections(), problem.probes.iter().copied().flat_map(field_at).collect::<Vec<_>>())
        });
        let estimate = |changes: [f64; 2]| 1e-13 + 10.0 * changes[0].max(changes[1]);
        let error_estimate = estimate(others.each_ref().map(|other| cross_sections.distance(other.0)));
        let field_error_estimate = estimate(others.each_ref().map(|other| field_distance(&field, &other.1)));
        Line { cross_sections, error_estimate, field, field_error_estimate, ..Line::default() }
    };
    let mut lines = Vec::new();
    for first in (0..count).step_by(BATCH) {
        lines.extend(parallel::map(first..count.min(first + BATCH), line));
        monitor.progress(lines.len() as f64 / count as f64);
    }
    Spectrum::new(problem, lines)
}
