//! What each T-matrix stands for: one particle, or several close ones on one axis.
//!
//! A body of revolution gets coordinates whose z is its axis, and whose origin is its middle. It then loses its description
//! as a solid, unless it is a sphere.

use crate::problem::{Kind, Light, Problem};
use crate::sizes::Solid;
use oseen_fem::problem::Particle;
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_revolution::problem as revolution;
use oseen_revolution::transition::Scatterer;
use std::f64::consts::FRAC_PI_2;

/// Nearer than these times the sum of their radii, two spheres and two other bodies need high degrees.
const CLOSE_SPHERES: f64 = 1.1;
const CLOSE_BODIES: f64 = 1.5;

pub fn placement_of(particle: &Particle) -> Placement {
    Placement { centre: particle.centre, axes: particle.axes }
}

/// A placement within another, in the coordinates around that.
fn nested(outer: &Placement, inner: &Placement) -> Placement {
    Placement { centre: outer.point_out(inner.centre), axes: inner.axes.map(|axis| outer.turn_out(axis)) }
}

fn is_sphere(kind: &Kind) -> bool {
    kind.solid.as_ref().is_some_and(|it| matches!(Solid::of(it), Ok(Solid { shape: Shape::Sphere { .. }, .. })))
}

/// Some bodies about their middle and along their axis, and where that is. The inner error says why they have no axis.
fn upright(problem: &Problem, bodies: Vec<revolution::Particle>) -> Result<Result<(Kind, Placement)>> {
    let mut alone = problem.revolved(bodies);
    let found = Scatterer::new(&alone)?.map(|it| (it.placement, it.radius));
    Ok(found.map(|(placement, radius)| {
        let parts = alone.particles.iter_mut().flat_map(|body| &mut body.parts);
        parts.for_each(|part| part.placement = placement.view(&part.placement));
        (Kind { solid: None, bodies: alone.particles, radius, centre: placement.point_in(Vec3::default()) }, placement)
    }))
}

/// The sum of the shadows of a kind's particles: along the light, or their mean over all orientations.
fn shadow(problem: &Problem, index: usize) -> Result<f64> {
    let (kind, own) = (&problem.kinds[index], problem.particles.iter().filter(|it| it.kind == index));
    let direction = match problem.light {
        Light::Wave { direction, .. } => Some(direction.unit()),
        Light::Random => None,
        Light::Electron { .. } => return Ok(0.0),
    };
    let (count, directions) =
        (own.clone().count() as f64, own.filter_map(|it| Some(placement_of(it).turn_in(direction?))));
    if let Some(solid) = kind.solid.as_ref().map(Solid::of).transpose()? {
        let along = directions.map(|direction| solid.shape.shadow(direction, solid.coating));
        return Ok(if direction.is_some() { along.sum() } else { count * solid.area() / 4.0 });
    }
    let alone = problem.revolved(kind.bodies.clone());
    let body = Scatterer::new(&alone)??;
    if direction.is_some() {
        return Ok(directions.map(|it| body.shadow(it.dot(body.placement.axes[2]).clamp(-1.0, 1.0).acos())).sum());
    }
    let angles = gauss_legendre(10).into_iter().map(|(share, weight)| (FRAC_PI_2 * share, FRAC_PI_2 * weight));
    Ok(count * angles.map(|(angle, weight)| weight * angle.sin() * body.shadow(angle)).sum::<f64>())
}

/// All the particles as one, if that is better and they share an axis. Their forces and an electron between them need them apart.
fn joined(problem: &Problem) -> Result<Option<(Kind, Placement)>> {
    let Problem { kinds, particles, .. } = problem;
    let is_close = |(a, b): (&Particle, &Particle)| {
        let [first, second] = [a, b].map(|it| &kinds[it.kind]);
        let factor = if is_sphere(first) && is_sphere(second) { CLOSE_SPHERES } else { CLOSE_BODIES };
        (a.centre - b.centre).length() < factor * (first.radius + second.radius)
    };
    let mut pairs = particles.iter().enumerate().flat_map(|(i, a)| particles[..i].iter().map(move |b| (a, b)));
    let stays_apart = problem.wanted.force || matches!(problem.light, Light::Electron { .. });
    if stays_apart || kinds.iter().any(|kind| kind.bodies.is_empty()) || !pairs.any(is_close) {
        return Ok(None);
    }
    let placed = |(index, particle): (usize, &Particle)| {
        let mut body = kinds[particle.kind].bodies[0].clone();
        for part in &mut body.parts {
            part.placement = nested(&placement_of(particle), &part.placement);
            part.path = format!("particles[{index}]{}", part.path.split_once(']').map_or("", |it| it.1));
        }
        body
    };
    Ok(upright(problem, particles.iter().enumerate().map(placed).collect())?.ok())
}

/// Completes the kinds, and returns the sum of the particles' shadows.
pub fn settle(problem: &mut Problem) -> Result<f64> {
    let mut shadows = 0.0;
    for index in 0..problem.kinds.len() {
        let kind = &problem.kinds[index];
        let has_choice = !kind.bodies.is_empty() && !is_sphere(kind);
        let found = has_choice.then(|| upright(problem, kind.bodies.clone())).transpose()?;
        if let (Some(Err(fault)), None) = (&found, &kind.solid) {
            return Err(invalid(format!(
                "{}. A T-matrix needs a body of revolution, a box or an ellipsoid, so put its parts and their axes in line.",
                fault.message
            )));
        }
        shadows += shadow(problem, index)?;
        let kind = &mut problem.kinds[index];
        kind.radius = kind.solid.as_ref().map(Solid::of).transpose()?.map_or(0.0, Solid::radius);
        match found {
            Some(Ok((revolved, inner))) => {
                *kind = revolved;
                for particle in problem.particles.iter_mut().filter(|it| it.kind == index) {
                    Placement { centre: particle.centre, axes: particle.axes } =
                        nested(&placement_of(particle), &inner);
                }
            }
            Some(Err(_)) => kind.bodies.clear(),
            None => {}
        }
    }
    if let Some((kind, Placement { centre, axes })) = joined(problem)? {
        (problem.kinds, problem.particles) = (vec![kind], vec![Particle { kind: 0, centre, axes }]);
    }
    Ok(shadows)
}
