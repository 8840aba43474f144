//! Whether the route applies to a pattern.

use oseen_geometry::inclusion::Body;
use oseen_geometry::planar::{at_depth, in_plane};
use oseen_geometry::wording::rounded;
use oseen_stack::problem::Problem;

/// The narrowest gap to an interface, over the longest semi-axis. Between two particles it is twice that.
const NARROWEST: f64 = 0.04;
/// The longest semi-axis of an ellipsoid over its shortest.
const MOST_ASPECT: f64 = 6.0;
/// The host's wavenumber times the longest semi-axis.
const LARGEST_SPHERE: f64 = 15.0;
const LARGEST_ELLIPSOID: f64 = 6.0;

/// The depths at which a material other than `host` begins or ends.
pub fn interfaces(problem: &Problem, host: usize) -> Vec<f64> {
    let (Problem { above, below, layers, .. }, faces) = (problem, problem.faces());
    let foreign = layers.iter().zip(faces.windows(2)).filter(|(it, _)| it.material != host && it.thickness > 0.0);
    let outer = [(above, faces[0]), (below, faces[layers.len()])].into_iter().filter(|end| *end.0 != host);
    foreign.flat_map(|(_, pair)| [pair[0], pair[1]]).chain(outer.map(|end| end.1)).collect()
}

/// Those of a sphere or an ellipsoid.
fn semi_axes(body: &Body) -> Option<[f64; 3]> {
    body.shape()?.semi_axes()
}

fn radius(body: &Body) -> f64 {
    semi_axes(body).into_iter().flatten().fold(0.0, f64::max)
}

fn own_obstacle(problem: &Problem, body: &Body) -> Option<String> {
    let (path, least) = (body.path(), body.shape()?.inner_radius());
    let host = problem.materials[problem.layers[body.layer].material].as_ref();
    let Some(host) = host.filter(|it| it.eps.iter().chain(&it.mu).all(|value| value.im == 0.0 && value.re > 0.0))
    else {
        return Some(format!("the medium around {path} is not transparent"));
    };
    if radius(body) > MOST_ASPECT * least {
        return Some(format!("the axes of {path} differ by more than a factor of {MOST_ASPECT}"));
    }
    let largest = if radius(body) == least { LARGEST_SPHERE } else { LARGEST_ELLIPSOID };
    let size = |i: usize| problem.wavenumber(i) * (host.eps[i].re * host.mu[i].re).sqrt() * radius(body);
    let short = (0..problem.wavelengths.len()).find(|&i| size(i) > largest)?;
    Some(format!("{path} is too large for the wavelength of {} nm", rounded(problem.wavelengths[short], 6)))
}

fn face_obstacle([top, bottom]: [f64; 2], first: &Body, body: &Body) -> Option<String> {
    let (distance, least) = ((body.centre[2] - top).min(bottom - body.centre[2]), NARROWEST * radius(body));
    if distance < 0.0 {
        return Some(format!("an interface lies between {} and {}", first.path(), body.path()));
    }
    (distance - semi_axes(body)?[2] < least)
        .then(|| format!("{} is within {} nm of an interface", body.path(), rounded(least, 2)))
}

fn neighbour_obstacle(problem: &Problem, own: &Body, other: &Body) -> Option<String> {
    let least = 2.0 * NARROWEST * radius(own).max(radius(other));
    let (reach, height) = (radius(own) + radius(other) + least, own.centre[2] - other.centre[2]);
    if height.abs() >= reach {
        return None;
    }
    let (lattice, is_same) = (problem.plane_lattice(), std::ptr::eq(own, other));
    let offset = lattice.folded(in_plane(own.centre - other.centre));
    let mut shifts = lattice.shifts_near(-offset, reach).filter(|&shift| !is_same || shift != [0, 0]);
    shifts.any(|shift| at_depth(offset + lattice.vector(shift), height).length() < reach).then(|| {
        let neighbour = if is_same { "its copy in a neighbouring cell".into() } else { other.path() };
        format!("the spheres around {} and {neighbour} are less than {} nm apart", own.path(), rounded(least, 2))
    })
}

/// Why the route cannot solve a problem that has inclusions, as a clause; or nothing if it can.
pub fn obstacle(problem: &Problem) -> Option<String> {
    let bodies = problem.bodies();
    if let Some(body) = bodies.iter().find(|body| semi_axes(body).is_none()) {
        return Some(format!("{} is not a sphere or an ellipsoid", body.path()));
    }
    if !problem.crystals.is_empty() {
        return Some("a material is anisotropic".into());
    }
    if problem.outputs.profile.iter().any(|point| point.inclusion.is_some()) {
        return Some("it gives no generation profile within an inclusion".into());
    }
    if let Some(thick) = problem.layers.iter().position(|layer| !layer.coherent) {
        return Some(format!("layers[{thick}] is incoherent"));
    }
    let first = bodies.first()?;
    let depths = interfaces(problem, problem.layers[first.layer].material);
    let top = depths.iter().copied().filter(|&depth| depth < first.centre[2]).fold(f64::MIN, f64::max);
    let bottom = depths.iter().copied().filter(|&depth| depth > first.centre[2]).fold(f64::MAX, f64::min);
    bodies.iter().enumerate().find_map(|(index, body)| {
        own_obstacle(problem, body)
            .or_else(|| face_obstacle([top, bottom], first, body))
            .or_else(|| bodies[..=index].iter().find_map(|other| neighbour_obstacle(problem, body, other)))
    })
}
