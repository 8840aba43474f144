//! The bodies of revolution, each by its outline in the half plane `rho >= 0`. A point is `rho + j z`.

use oseen_geometry::outline::{Outline, OutlineArc, check_polygon, turn_at};
use oseen_geometry::planar::{Point, bounds, dot, length, unit};
use oseen_geometry::{Placement, Shape, Vec3};
use oseen_numerics::Result;
use oseen_numerics::error::invalid;
use serde::Deserialize;
use std::f64::consts::{FRAC_PI_2, PI};

/// A solid about its own origin. Its axis is z, unless it is an ellipsoid.
#[oseen_numerics::wire]
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase", rename_all_fields = "camelCase")]
pub enum Profile {
    /// One of the solids that every solver knows, if it has an axis.
    Solid(Shape),
    /// What is left of a sphere above a cut at the height `cut` over its centre.
    CutSphere {
        radius: f64,
        cut: f64,
    },
    Torus {
        radius: f64,
        tube_radius: f64,
    },
    /// A polygon that is turned about z, with the radius to which each corner is rounded.
    Polygon {
        corners: Vec<Point>,
        roundings: Vec<f64>,
    },
    /// An outline that is drawn out along z, with the radii of the edges at its bottom and at its top. It has no axis.
    Prism {
        vertices: Vec<Point>,
        height: f64,
        corner_radius: f64,
        roundings: [f64; 2],
    },
    /// The convex hull of some vertices, whose faces all touch one sphere about the origin. It has no axis.
    Polyhedron {
        vertices: Vec<Vec3>,
        rounding: f64,
    },
}

fn segment(from: Point, to: Point) -> OutlineArc {
    OutlineArc::Side { ends: [from, to], turns: [0.0; 2], rounding: 0.0 }
}

/// A convex arc whose outward normal starts at the angle `from`.
fn arc(center: Point, radius: f64, from: f64, turn: f64) -> OutlineArc {
    OutlineArc::Corner { center, normal: Point::cis(from), turn, rounding: radius }
}

fn polygon(corners: &[Point], roundings: &[f64], path: &str) -> Result<Vec<OutlineArc>> {
    let ([low, high], count) = (bounds(corners.iter().copied()), corners.len());
    let slack = 1e-9 * length(high - low);
    check_polygon(corners, slack, path, "profile")?;
    let mut corners: Vec<(Point, f64)> = corners.iter().copied().zip(roundings.iter().copied()).collect();
    let points = |corners: &[(Point, f64)]| corners.iter().map(|corner| corner.0).collect::<Vec<_>>();
    let given = points(&corners);
    if (0..count).map(|i| turn_at(&given, i)).sum::<f64>() < 0.0 {
        corners.reverse();
    }
    let (points, is_on_axis) = (points(&corners), |a: Point, b: Point| a.re == 0.0 && b.re == 0.0);
    // The directions into and out of a corner. A side on the axis is no surface: the mirror image goes on from there.
    let directions = |i: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| points[(i + step) % count]);
        let (into, out) = (unit(here - before), unit(after - here));
        [
            if is_on_axis(before, here) { out.conj() } else { into },
            if is_on_axis(here, after) { into.conj() } else { out },
        ]
    };
    let turn = |i: usize| (directions(i)[1] / directions(i)[0]).arg();
    let trim = |i: usize| corners[i].1 * (turn(i) / 2.0).tan().abs();
    let mut arcs = Vec::new();
    for (i, next) in (0..count).map(|i| (i, (i + 1) % count)) {
        let (from, to, into) = (points[i], points[next], directions(i)[0]);
        if turn(i).abs() > 1e-9 && into.re.abs() + from.re > 0.0 {
            let (normal, rounding) = (-Point::I * into, corners[i].1);
            let center = from - into * trim(i) - normal * rounding * turn(i).signum();
            arcs.push(OutlineArc::Corner { center, normal, turn: turn(i), rounding });
        }
        let (along, left) = (unit(to - from), length(to - from) - trim(i) - trim(next));
        if is_on_axis(from, to) {
            continue;
        } else if left < -slack {
            let share = length(to - from) / (trim(i) + trim(next));
            let most = share * corners[i].1.max(corners[next].1);
            return Err(invalid(format!(
                "{path}.rounding is too large: the side from [{}, {}] to [{}, {}] has room for at most {most:.4}. Use less.",
                from.re, from.im, to.re, to.im
            )));
        } else if left > slack {
            arcs.push(segment(from + along * trim(i), to - along * trim(next)));
        }
    }
    Ok(arcs)
}

fn without_axis(path: &str) -> oseen_numerics::Error {
    invalid(format!("{path} has flat sides, and so no axis"))
}

impl Profile {
    /// Its axis among its own. The error is for a solid that has none, and a sphere gives `None`.
    pub fn axis(&self, path: &str) -> Result<Option<Vec3>> {
        let along = |axis: usize| Ok(Some(Placement::AXES[axis]));
        let shape = match self {
            Self::Solid(shape) => shape,
            Self::Prism { .. } | Self::Polyhedron { .. } => return Err(without_axis(path)),
            _ => return along(2),
        };
        match (shape, shape.half_sizes()) {
            (Shape::Rod { .. } | Shape::Cylinder { .. }, _) => along(2),
            (Shape::Sphere { .. } | Shape::Ellipsoid { .. }, [a, b, c]) if a == b || b == c || a == c => {
                if a == b && b == c { Ok(None) } else { along(usize::from(a == c) + 2 * usize::from(a == b)) }
            }
            (Shape::Ellipsoid { .. }, _) => Err(invalid(format!("{path} has three different semi-axes"))),
            _ => Err(invalid(format!("{path} is a {}, which has no axis", shape.name()))),
        }
    }

    /// Counterclockwise, without what lies on the axis. Some arcs may reach across it. `path` names it in messages.
    pub fn outline(&self, path: &str) -> Result<Outline> {
        let on_axis = |z: f64| Point::new(0.0, z);
        let arcs = match *self {
            Self::Solid(Shape::Cylinder { radius, height, rounding }) => {
                let corners = [(0.0, -0.5), (radius, -0.5), (radius, 0.5), (0.0, 0.5)];
                polygon(&corners.map(|(rho, z)| Point::new(rho, z * height)), &[0.0, rounding, rounding, 0.0], path)?
            }
            Self::Solid(shape @ Shape::Ellipsoid { semi_axes: [a, b, c] }) if a != b || b != c => {
                let along = Vec3(shape.half_sizes()).dot(self.axis(path)?.unwrap_or_default());
                vec![OutlineArc::Ellipse([if a == b || a == c { a } else { b }, along])]
            }
            Self::Solid(shape) => {
                let radius = shape.inner_radius();
                let half = if shape.straight() > 1e-6 * radius { shape.straight() } else { 0.0 };
                let side = (half > 0.0).then(|| segment(Point::new(radius, -half), Point::new(radius, half)));
                let caps =
                    [arc(on_axis(-half), radius, -FRAC_PI_2, FRAC_PI_2), arc(on_axis(half), radius, 0.0, FRAC_PI_2)];
                caps.into_iter().chain(side).collect()
            }
            Self::CutSphere { radius, cut } => {
                let latitude = (cut / radius).asin();
                let rim = Point::new(radius * latitude.cos(), cut);
                let edge = arc(rim, 0.0, -FRAC_PI_2, FRAC_PI_2 + latitude);
                vec![segment(on_axis(cut), rim), edge, arc(Point::ZERO, radius, latitude, FRAC_PI_2 - latitude)]
            }
            Self::Torus { radius, tube_radius } => (0..4)
                .map(|quarter| arc(radius.into(), tube_radius, f64::from(quarter) * PI / 2.0, FRAC_PI_2))
                .collect(),
            Self::Polygon { ref corners, ref roundings } => polygon(corners, roundings, path)?,
            Self::Prism { .. } | Self::Polyhedron { .. } => return Err(without_axis(path)),
        };
        let mut outline = Outline { arcs, middle: Point::ZERO, radius: 0.0 };
        let reach = |direction: Point| support(&outline, direction);
        outline.radius = reach(Point::ONE).hypot(reach(Point::I).max(reach(-Point::I)));
        Ok(outline)
    }
}

/// How far a profile's outline extends along a unit direction.
pub fn support(outline: &Outline, direction: Point) -> f64 {
    let ends = outline.arcs.iter().map(|arc| dot(arc.at(1.0, 0.0), direction));
    ends.fold(outline.support(direction), f64::max)
}

/// The area of the shadow of a body whose surface is made by turning some polylines, in light at an angle to its axis.
///
/// At the distance x from the plane of the axis and the light, a circle (rho, z) of the surface is seen at
/// `z sin(angle) +- sqrt(rho^2 - x^2) cos(angle)`. The shadow is the union of what the segments sweep there.
pub fn shadow(segments: &[[Point; 2]], angle: f64) -> f64 {
    const SLICES: usize = 200;
    let widest = segments.iter().flatten().map(|point| point.re).fold(0.0, f64::max);
    let (sine, cosine) = angle.sin_cos();
    let slice = |index: usize| {
        // Crowding the slices toward the rim follows the square root there.
        let (share, width) = (FRAC_PI_2 * (index as f64 + 0.5) / SLICES as f64).sin_cos();
        let x = widest * share;
        let mut spans = Vec::new();
        for &[a, b] in segments.iter().filter(|[a, b]| a.re.max(b.re) > x) {
            let ends = [a, b].map(|end| if end.re < x { a + (b - a) * (x - a.re) / (b.re - a.re) } else { end });
            for side in [-cosine, cosine] {
                let [u, v] = ends.map(|end| end.im * sine + side * (end.re * end.re - x * x).max(0.0).sqrt());
                spans.push((u.min(v), u.max(v)));
            }
        }
        spans.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let cover = |(sum, reached): (f64, f64), &(from, to): &(f64, f64)| {
            (sum + (to - from.max(reached)).max(0.0), reached.max(to))
        };
        spans.iter().fold((0.0, f64::MIN), cover).0 * width
    };
    (0..SLICES).map(slice).sum::<f64>() * PI * widest / SLICES as f64
}
