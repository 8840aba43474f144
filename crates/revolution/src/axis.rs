//! The search for an axis that all particles and the substrate share.

use crate::problem::{Part, Problem};
use oseen_fem::light::Light;
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// Angles, and distances over a part's size, that count as none.
const SLACK: f64 = 1e-7;

/// The directions in space that a part's shape and materials single out.
pub fn directions(part: &Part) -> Result<Vec<Vec3>> {
    if part.fillings.iter().any(|filling| filling.along_y.is_some()) {
        return Err(invalid(format!("{} has a biaxial material", part.path)));
    }
    let optical = part.fillings.iter().filter_map(|filling| Some(filling.extraordinary.as_ref()?.0));
    Ok(part.shape.axis(&part.path)?.into_iter().chain(optical).map(|own| part.placement.turn_out(own).unit()).collect())
}

/// Coordinates whose z is the common axis, and whose half plane y = 0, x > 0 holds the light's direction, the focus, the dipole or the electron.
///
/// Their origin is the first part's centre or, on a substrate, the point of its top face under that. `sizes` are those of
/// the parts. An error says what has another axis, or none.
pub fn frame(problem: &Problem, sizes: &[f64]) -> Result<Placement> {
    let parts: Vec<&Part> = problem.parts().collect();
    let (origin, up) = (parts[0].placement.centre, Placement::AXES[2]);
    let own = parts.iter().map(|part| directions(part)).collect::<Result<Vec<_>>>()?;
    let offset = |point: Vec3| (point - origin) * (1.0 / sizes[0]);
    // What the light singles out, the most important first.
    let of_light = match &problem.light {
        Light::Wave { direction, polarizations, focus } => {
            [*direction, focus.map_or(up * 0.0, |it| offset(it.point)), Vec3(polarizations[0].map(|it| it.re))]
        }
        &Light::Electron { position: [x, y], .. } => [offset(Vec3([x, y, origin[2]])), up, up],
        Light::Dipole(dipole) => [offset(dipole.position), dipole.orientation, dipole.orientation],
        Light::Random => [up; 3],
    };
    let offsets = parts.iter().zip(sizes).map(|(part, size)| (part.placement.centre - origin) * (1.0 / size));
    let farthest = offsets.clone().max_by(|a, b| a.length().total_cmp(&b.length()));
    // A sphere's axis is free, and along the light it needs the fewest azimuthal orders.
    let is_upright = problem.substrate.is_some() || matches!(problem.light, Light::Electron { .. });
    let candidates = is_upright.then_some(up).into_iter().chain(own.concat()).chain(farthest).chain([of_light[0], up]);
    let axis = candidates.into_iter().find(|it| it.length() > SLACK).unwrap_or(up).unit();
    for ((part, own), offset) in parts.iter().zip(&own).zip(offsets) {
        if own.iter().any(|direction| direction.cross(axis).length() > SLACK) {
            let other = match problem.light {
                _ if problem.substrate.is_some() => "the substrate's normal",
                Light::Electron { .. } => "the electron's path",
                _ => "the first one",
            };
            return Err(invalid(format!("an axis of {} or of its material is tilted from {other}", part.path)));
        } else if offset.cross(axis).length() > SLACK {
            return Err(invalid(format!("{} lies off the axis of {}", part.path, parts[0].path)));
        }
    }
    let across = of_light.into_iter().chain(Placement::AXES).map(|it| it - axis * it.dot(axis));
    let x = across.into_iter().find(|it| it.length() > SLACK).unwrap_or(up).unit();
    let y = axis.cross(x).unit();
    let centre = if problem.substrate.is_some() { origin - up * origin[2] } else { origin };
    Ok(Placement { centre, axes: [y.cross(axis), y, axis] })
}
