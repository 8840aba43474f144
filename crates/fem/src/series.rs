//! The spectrum of a layered sphere by Mie's series, with its round-off. The finite elements do not use it.

use crate::accuracy::{CrossSections, SpectralResult, Spectrum, field_distance};
use crate::problem::Problem;
use crate::scene::{Medium, Scene, Solid};
use oseen_mesh::Vec3;
use oseen_multipole::mie::Sphere;
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Complex64, Error, Monitor, Result, parallel};

/// The range of size parameters `|n| k r`. The work grows in proportion, and below the range squares underflow.
const SIZES: std::ops::RangeInclusive<f64> = 1e-12..=1e6;

/// The sphere at the wavelength of that index, with k and its contrasts changed by the relative `perturbation`.
fn sphere_at(scene: &Scene, radii: &[f64], index: usize, perturbation: f64) -> Sphere {
    let (object, k) = (&scene.objects[0], scene.problem.wavenumber(index) * (1.0 + perturbation));
    let varied = |value: Complex64| (value + (value - 1.0) * perturbation).conj();
    let layer = |(region, (eps, mu)): (usize, Medium)| {
        (k * radii[region], (!object.is_conductor(region)).then(|| (varied(eps), varied(mu))))
    };
    Sphere { k, layers: object.media(index).into_iter().enumerate().map(layer).collect() }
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

/// The exact spectrum of one sphere in a plane wave, and its geometric cross section.
///
/// Its error is round-off, which is estimated by changing k and the contrasts in their last digits.
pub fn mie(problem: &Problem, monitor: &dyn Monitor) -> Result<(Spectrum, f64)> {
    const BATCH: usize = 256;
    let count = problem.wavelengths.len();
    let scene = Scene::new(problem)?;
    let Solid::Layered { radii, .. } = scene.objects[0].solid else {
        return Err(invalid("mie takes no mesh. Use scatter."));
    };
    (0..count).try_for_each(|index| check_sizes(&scene, radii, index))?;
    let line = |index: usize| {
        let [(cross_sections, field), others @ ..] = [0.0, 4.0, -4.0].map(|ulps| {
            let sphere = sphere_at(&scene, radii, index, ulps * f64::EPSILON);
            let field_at = |&probe: &Vec3| {
                let field = sphere.field(scene.frame.point_in(probe));
                [Vec3(field.map(|part| part.re)), Vec3(field.map(|part| part.im))]
            };
            let ([absorption, scattering], fields) =
                (sphere.cross_sections(), problem.probes.iter().map(field_at).collect::<Vec<_>>());
            (CrossSections { absorption, scattering }, scene.user_field(index, &fields))
        });
        let estimate = |changes: [f64; 2]| 1e-13 + 10.0 * changes[0].max(changes[1]);
        let error_estimate = estimate(others.each_ref().map(|other| cross_sections.distance(other.0)));
        let field_error_estimate = estimate(others.each_ref().map(|other| field_distance(&field, &other.1)));
        SpectralResult { cross_sections, error_estimate, field, field_error_estimate, ..SpectralResult::default() }
    };
    let mut lines = Vec::new();
    for first in (0..count).step_by(BATCH) {
        lines.extend(parallel::map(first..count.min(first + BATCH), line));
        monitor.progress(lines.len() as f64 / count as f64);
    }
    Ok((Spectrum::of(&problem.wavelengths, problem.tolerance, lines)?, scene.shadow()))
}
