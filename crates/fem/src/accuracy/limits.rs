//! What is refused before the first solve.

use crate::light::{Light, check_decay, electron_hits};
use crate::scene::{Scene, Silhouette};
use oseen_multipole::incident::{electron_speed, lorentz_factor};
use oseen_numerics::error::invalid;
use oseen_numerics::{Code, Error, Result};
use std::f64::consts::TAU;

/// The least gap between an electron and a particle, over that particle's inner radius.
pub const NEAREST_PATH: f64 = 0.02;

/// Refuses a particle so far below the wavelength that [`super::estimate::round_off`] would exceed 1e-3, and a scene so wide
/// that its far field would need millions of directions.
fn check_size(scene: &Scene) -> Result<()> {
    const SMALLEST: f64 = 1e-5;
    const WIDEST: f64 = 150.0;
    let (problem, size) = (scene.problem, |index: usize| scene.size_parameter(index));
    let spread =
        (0..problem.wavelengths.len()).map(|i| problem.wavenumber(i) * scene.spread() / TAU).fold(0.0, f64::max);
    if spread > WIDEST {
        let message = format!(
            "the particles and any dipole lie up to {spread:.0} wavelengths from their middle, but the limit is {WIDEST}. \
             Check that positions are in nanometres, or solve distant particles one by one."
        );
        return Err(Error::new(Code::TooLarge, message));
    }
    let Some(index) = (0..problem.wavelengths.len()).find(|&index| size(index) < SMALLEST) else { return Ok(()) };
    let message = format!(
        "the particle is too small for wavelengths[{index}]: k r is {:.1e}, but must be at least {SMALLEST:e}. \
         Check that sizes and wavelengths are in nanometres, or use mie for a sphere.",
        size(index)
    );
    Err(invalid(message))
}

/// Refuses cells that the user has fixed, if they are too wide for any order to follow the wave. The open boundary
/// would be sized by the wavelength all the same, and so could take any amount of memory.
fn check_cells(scene: &Scene) -> Result<()> {
    /// The highest order that can be asked for is 16, and a wave needs more than two unknowns for each wavelength.
    const MOST_WAVELENGTHS: f64 = 8.0;
    let problem = scene.problem;
    let size = scene.objects.iter().filter_map(|object| object.fixed_cell_size()).fold(0.0, f64::max);
    let waves = |index: usize| problem.wavenumber(index) * size / TAU;
    let Some(index) = (0..problem.wavelengths.len()).find(|&index| waves(index) > MOST_WAVELENGTHS) else {
        return Ok(());
    };
    let remedy = if scene.imported().is_some() { "use a finer mesh" } else { "lower method.meshSize" };
    let message = format!(
        "at wavelengths[{index}] a cell of {size:.1} nm is {:.1e} wavelengths wide, but the limit is {MOST_WAVELENGTHS}. \
         Check that sizes and wavelengths are in nanometres, or {remedy}.",
        waves(index)
    );
    Err(Error::new(Code::TooLarge, message))
}

/// Refuses light that the mesh cannot follow, and what cannot be measured on these particles.
fn check_experiment(scene: &Scene) -> Result<()> {
    let (problem, k) = (scene.problem, scene.problem.wavenumbers().fold(0.0, f64::max));
    problem.wanted.check(scene.extent(k, scene.objects.iter().map(|it| it.outer_radius()).fold(0.0, f64::max)))?;
    problem.light.check_speed(&problem.wavelengths, &problem.medium)?;
    problem.probes.iter().try_for_each(|&probe| problem.light.check_reach(k, probe, "a probe"))?;
    for (index, body) in scene.bodies.iter().enumerate() {
        let name = scene.name_of(index);
        problem.light.check_reach(k, scene.frame.point_out(body.placement.centre), &name)?;
        if problem.surface && scene.objects[body.kind].has_sharp_core() && scene.objects[body.kind].fillings.len() == 1
        {
            return Err(invalid(format!(
                "surface is given, but {name} has a sharp edge, and there the field has no largest value. Give it a rounding."
            )));
        }
    }
    let Light::Electron { energy, position } = problem.light else { return Ok(()) };
    let nearest = Silhouette::new(scene).approach(position);
    let least = NEAREST_PATH * scene.objects[scene.bodies[nearest.body].kind].radius;
    if nearest.gap < least {
        return Err(electron_hits(&scene.name_of(nearest.body), least));
    }
    (0..problem.wavelengths.len()).try_for_each(|index| {
        let speed = problem.medium[index] * electron_speed(energy);
        check_decay(
            nearest.gap * problem.wavenumber(index) / (speed * lorentz_factor(speed)),
            problem.wavelengths[index],
        )
    })
}

pub fn check(scene: &Scene) -> Result<()> {
    check_size(scene)?;
    check_cells(scene)?;
    check_experiment(scene)
}
