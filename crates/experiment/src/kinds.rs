//! What each T-matrix stands for: one particle, a mesh, or several particles that are too close for spherical waves.
//!
//! A body of revolution gets coordinates whose z is its axis, and whose origin is its middle. It then loses its description
//! as a solid, unless it is a sphere.

use crate::problem::{Kind, Problem};
use crate::sizes::Solid;
use oseen_fem::light::Light;
use oseen_fem::problem::{self as fem, Geometry, Particle};
use oseen_fem::transition;
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_multipole::basis::Angles;
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use oseen_numerics::quadrature::gauss_legendre;
use oseen_revolution::problem as revolution;
use oseen_revolution::transition::Scatterer;
use std::f64::consts::{FRAC_PI_2, PI};

/// Nearer than these times the sum of their radii, two spheres and two other bodies need high degrees.
const CLOSE_SPHERES: f64 = 1.1;
const CLOSE_BODIES: f64 = 1.5;
/// Nearer than this, bodies other than spheres need more than the highest degree.
const INSEPARABLE: f64 = 1.1;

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
        (
            Kind { bodies: alone.particles, radius, centre: placement.point_in(Vec3::default()), ..Kind::default() },
            placement,
        )
    }))
}

/// The sum of the shadows of a kind's particles: along the light, or their mean over all orientations.
fn shadow(problem: &Problem, index: usize) -> Result<f64> {
    let (kind, own) = (&problem.kinds[index], problem.particles.iter().filter(|it| it.kind == index));
    let direction = match problem.light {
        Light::Wave { direction, .. } => Some(direction.unit()),
        Light::Random => None,
        Light::Electron { .. } | Light::Dipole(_) => return Ok(0.0),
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

/// Whether the spheres around two particles are nearer than a factor allows: the first for two spheres, and else the second.
fn has_close_pair(Problem { kinds, particles, .. }: &Problem, factors: [f64; 2]) -> bool {
    let is_close = |(a, b): (&Particle, &Particle)| {
        let [first, second] = [a, b].map(|it| &kinds[it.kind]);
        let factor = factors[usize::from(!(is_sphere(first) && is_sphere(second)))];
        (a.centre - b.centre).length() < factor * (first.radius + second.radius)
    };
    particles.iter().enumerate().flat_map(|(i, a)| particles[..i].iter().map(move |b| (a, b))).any(is_close)
}

/// All the particles in the user's coordinates, if each is described as a body of revolution.
pub fn placed_bodies(Problem { kinds, particles, .. }: &Problem) -> Option<Vec<revolution::Particle>> {
    let placed = |(index, particle): (usize, &Particle)| {
        let mut body = kinds[particle.kind].bodies.first()?.clone();
        for part in &mut body.parts {
            part.placement = nested(&placement_of(particle), &part.placement);
            part.path = format!("particles[{index}]{}", part.path.split_once(']').map_or("", |it| it.1));
        }
        Some(body)
    };
    particles.iter().enumerate().map(placed).collect()
}

/// All the particles as one, if that is better and they share an axis. Their forces and an electron between them need them apart.
fn joined(problem: &Problem) -> Result<Option<(Kind, Placement)>> {
    let stays_apart = problem.wanted.measured.force || matches!(problem.light, Light::Electron { .. });
    match placed_bodies(problem).filter(|_| !stays_apart && has_close_pair(problem, [CLOSE_SPHERES, CLOSE_BODIES])) {
        Some(bodies) => Ok(upright(problem, bodies)?.ok()),
        None => Ok(None),
    }
}

/// Some solids as one, and where that is.
fn grouped(solids: fem::Problem) -> Result<(Kind, Placement)> {
    let whole = transition::Scatterer::new(&solids)?;
    let (placement, radius) = (whole.frame(), whole.radius());
    Ok((Kind { group: Some(solids), radius, ..Kind::default() }, placement))
}

/// The mean over all orientations of a mesh's shadow, to about three digits.
fn mean_shadow(mesh: &fem::Problem) -> Result<f64> {
    const AZIMUTHS: usize = 15;
    let (whole, mut sum) = (transition::Scatterer::new(mesh)?, 0.0);
    for (ring, (height, weight)) in gauss_legendre(7).into_iter().enumerate() {
        // Each ring is turned on a little, so that no face of a box lines up with all of them.
        let phi = |step: usize| 2.0 * PI * (step as f64 + 0.618 * ring as f64) / AZIMUTHS as f64;
        let shadows = (0..AZIMUTHS).map(|step| whole.shadow(Angles { theta: height.acos(), phi: phi(step) }.axes()[0]));
        sum += weight * shadows.sum::<f64>() / AZIMUTHS as f64;
    }
    Ok(sum)
}

impl Problem {
    fn make_one(&mut self, (kind, Placement { centre, axes }): (Kind, Placement)) {
        (self.kinds, self.particles) = (vec![kind], vec![Particle { kind: 0, centre, axes }]);
    }
}

/// Completes the kinds, and returns the sum of the particles' shadows.
pub fn settle(problem: &mut Problem) -> Result<f64> {
    let (mut shadows, mut solids) = (0.0, problem.solids());
    if let Some(mesh) = solids.take_if(|it| matches!(it.kinds[0].geometry, Geometry::Imported { .. })) {
        let shadow = mean_shadow(&mesh)?;
        problem.make_one(grouped(mesh)?);
        return Ok(shadow);
    }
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
    // In one light the finite elements are far quicker without spherical waves, so only a random one gets a group.
    let is_dense = matches!(problem.light, Light::Random) && has_close_pair(problem, [1.0, INSEPARABLE]);
    if let Some(whole) = joined(problem)? {
        problem.make_one(whole);
    } else if let Some(solids) = solids.filter(|_| is_dense) {
        problem.make_one(grouped(solids)?);
    }
    Ok(shadows)
}
