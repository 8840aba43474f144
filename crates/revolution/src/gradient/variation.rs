//! Which variations of a problem have adjoint derivatives: those of waves and beams that keep the axis and the parities.

use crate::axis::directions;
use crate::problem::Variation;
use crate::scene::{Scene, Source, Varied};
use oseen_fem::light::Light;

/// How far each part is from the axis and how much it is tilted, in which round-off alone may differ. Then the same for what
/// the scene rounds to zero of a beam's focus.
fn asymmetries(scene: &Scene) -> Vec<f64> {
    let (frame, size, mut all) = (&scene.frame, scene.bodies[0].outline.radius, Vec::new());
    for part in scene.problem.parts() {
        let centre = frame.point_in(part.placement.centre);
        all.push(centre[0].hypot(centre[1]) / size);
        all.extend(directions(part).into_iter().flatten().map(|it| it.cross(frame.axes[2]).length()));
    }
    if let (Light::Wave { focus: Some(given), .. }, Source::Beam(beam)) = (&scene.problem.light, scene.source) {
        all.push((frame.point_in(given.point) - beam.focus).length() / size);
    }
    all
}

/// The numbers of a wave or a beam.
fn lighting(scene: &Scene) -> Vec<f64> {
    let mut all: Vec<f64> = scene.direction().into_iter().flat_map(|it| [it.sine, it.cosine]).collect();
    if let Source::Beam(beam) = scene.source {
        all.extend(beam.focus.0.into_iter().chain([beam.waist]));
    }
    let amplitudes = scene.parities.iter().flat_map(|it| it.polarization.into_iter().chain([it.amplitude]));
    all.into_iter().chain(amplitudes.flat_map(|it| [it.re, it.im])).collect()
}

/// `None` if the varied problem does not fall into the same equations.
pub fn varied<'a>(scene: &Scene, variation: &'a Variation) -> Option<Varied<'a>> {
    let own = Scene::new(&variation.problem).ok()?.ok()?;
    let is_near = |of: fn(&Scene) -> Vec<f64>, margin: f64| {
        let [before, after] = [scene, &own].map(of);
        before.len() == after.len() && before.iter().zip(after).all(|(a, b)| (a - b).abs() <= margin * a.abs().max(1.0))
    };
    let is_alike = scene.direction().is_some()
        && own.parities.iter().map(|it| it.is_odd).eq(scene.parities.iter().map(|it| it.is_odd))
        && (own.frame.axes[2] - scene.frame.axes[2]).length() < 1e-4
        && is_near(asymmetries, 1e-12)
        && is_near(lighting, 1e-3);
    let changes_layers = own.faces != scene.faces
        || (0..scene.problem.wavelengths.len()).any(|index| own.sample(index).layers != scene.sample(index).layers);
    let changes_light = !is_near(lighting, 0.0);
    is_alike.then_some(Varied { variation, scene: own, changes_layers, changes_light })
}
