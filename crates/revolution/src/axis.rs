//! The search for an axis that all particles and the substrate share.

use crate::problem::{Light, Part, Problem};
use oseen_geometry::{Placement, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;

/// Angles, and distances over a part's size, that count as none.
const SLACK: f64 = 1e-7;

/// The directions in space that a part's shape and materials single out.
fn directions(part: &Part) -> Result<Vec<Vec3>> {
    let optical = part.fillings.iter().filter_map(|filling| Some(filling.extraordinary.as_ref()?.0));
    Ok(part.shape.axis(&part.path)?.into_iter().chain(optical).map(|own| part.placement.turn_out(own).unit()).collect())
}

/// Coordinates whose z is the common axis, and whose half plane y = 0, x > 0 holds the light's direction, the dipole or the electron.
///
/// Their origin is the first part's centre or, on a substrate, the point of its top face under that. `sizes` are those of
/// the parts. An error says what has another axis, or none.
pub fn frame(problem: &Problem, sizes: &[f64]) -> Result<Placement> {
    let parts: Vec<&Part> = problem.parts().collect();
    let (origin, up) = (parts[0].placement.centre, Placement::AXES[2]);
    let own = parts.iter().map(|part| directions(part)).collect::<Result<Vec<_>>>()?;
    let [place, polarization] = match problem.light {
        Light::Wave { direction, polarization } => [direction, Vec3(polarization.unwrap_or_default().map(|it| it.re))],
        Light::Electron { position: [x, y], .. } => [(Vec3([x, y, origin[2]]) - origin) * (1.0 / sizes[0]), up],
        Light::Dipole(dipole) => [(dipole.position - origin) * (1.0 / sizes[0]), dipole.orientation],
    };
    let offsets = parts.iter().zip(sizes).map(|(part, size)| (part.placement.centre - origin) * (1.0 / size));
    let farthest = offsets.clone().max_by(|a, b| a.length().total_cmp(&b.length()));
    // A sphere's axis is free, and along the light it needs the fewest azimuthal orders.
    let is_upright = problem.substrate.is_some() || matches!(problem.light, Light::Electron { .. });
    let candidates = is_upright.then_some(up).into_iter().chain(own.concat()).chain(farthest).chain([place, up]);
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
    let across = [place, polarization].into_iter().chain(Placement::AXES).map(|it| it - axis * it.dot(axis));
    let x = across.into_iter().find(|it| it.length() > SLACK).unwrap_or(up).unit();
    let y = axis.cross(x).unit();
    let centre = if problem.substrate.is_some() { origin - up * origin[2] } else { origin };
    Ok(Placement { centre, axes: [y.cross(axis), y, axis] })
}
